//! Epochs of all leads together, and their features.

use std::{cell::RefCell, rc::Rc};

use dsp::Resampler;
use methods::{
    kernel::Set,
    personal::{self, BANDS_HZ, Bands, CONTEXT},
};
use recording::{
    Info, Recording, Span, Stretch,
    montage::{Lead, read_leads},
};

use super::{Epoch, Epochs, Measurer, Offer, Survey};
use crate::{Error, Experiment, Shelf, ensure, plan, view::some_of};

pub(super) const BANDS: &str = "bands";
const MOST_LEADS: usize = 64;
const READ_AT_ONCE: usize = 30;

pub(super) fn offers() -> Vec<Offer> {
    let ours = Offer::new((BANDS, "Band powers, in context"));
    Set::all().into_iter().map(|(_, name, title)| Offer { name, title }).chain([ours]).collect()
}

pub(super) fn check(experiment: &Experiment) -> Result<(), Error> {
    ensure((1.0..=10.0).contains(&experiment.epoch_s), "An epoch must be from 1 to 10 s.")?;
    ensure((100.0..=512.0).contains(&experiment.rate), "The sample rate must be from 100 to 512 Hz.")?;
    ensure(lead_names(experiment).len() <= MOST_LEADS, format!("No more than {MOST_LEADS} leads can be read."))
}

pub(crate) fn lead_names(experiment: &Experiment) -> Vec<String> {
    experiment.lead.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

pub(super) type Finder = dyn Fn(&Info, &String) -> Option<Lead>;

/// As recorded, or derived.
pub(super) const ANY_LEAD: &Finder = &|info, name| personal::leads_named(info, std::slice::from_ref(name)).ok()?.pop();

/// `None` if it has that rate.
pub(super) fn resampler(lead: &Lead, rate: f64) -> Option<Resampler> {
    let (own, lower) = (lead.sample_rate, lead.sample_rate.min(rate));
    ((own / rate - 1.0).abs() > 1e-6).then(|| Resampler::new(own, 0.45 * lower, 0.5 * lower))
}

/// Gives the survey its montages: one for each person, or one for all. `usual` are a recording's leads where the
/// experiment names none. A recording that cannot be opened is left to be reported when it is read.
pub(super) fn agree_on_leads(
    survey: &mut Survey,
    experiment: &Experiment,
    open: impl Fn(usize, &std::path::Path) -> Result<Recording, Error>,
    is_for_each_person: bool,
    (usual, find): (fn(&Info) -> Vec<Lead>, &Finder),
) {
    let (named, mut dropped) = (lead_names(experiment), Vec::new());
    for (index, item) in survey.items.iter().enumerate() {
        let Ok(recording) = open(index, &item.path) else { continue };
        let (info, person) = (recording.info(), item.person.clone().filter(|_| is_for_each_person));
        let first = || {
            if named.is_empty() {
                usual(info).into_iter().map(|lead| lead.name).take(MOST_LEADS).collect()
            } else {
                named.clone()
            }
        };
        let (leads, rate) = survey.montages.entry(person).or_insert((Vec::new(), experiment.rate.round()));
        if leads.is_empty() {
            *leads = first();
        }
        let found: Vec<Option<Lead>> = leads.iter().map(|name| find(info, name)).collect();
        // One that lacks most of them is of another montage, and is left out instead, unless it has a fair part and no other.
        let shared = found.iter().flatten().count();
        let is_part = shared == usual(info).len() && 4 * shared >= leads.len();
        if named.is_empty() && (2 * shared > leads.len() || is_part) {
            let mut is_found = found.iter().map(Option::is_some);
            dropped.extend(leads.extract_if(.., |_| is_found.next() == Some(false)));
        }
        *rate = found.iter().flatten().map(|lead| lead.sample_rate.round()).fold(*rate, f64::min);
    }
    survey.warnings.extend(
        (!dropped.is_empty()).then(|| format!("Leads that some recordings lack are left out: {}.", some_of(&dropped))),
    );
}

pub(super) fn agree_on_files(
    survey: &mut Survey,
    experiment: &Experiment,
    shelf: &Shelf,
    is_for_each_person: bool,
    finders: (fn(&Info) -> Vec<Lead>, &Finder),
) {
    let open = |_, path: &_| plan::open(shelf, path, experiment.rate, &experiment.unit);
    agree_on_leads(survey, experiment, open, is_for_each_person, finders);
}

/// For the simulator's recordings, which are all alike.
pub(super) fn agree_on_simulated(
    survey: &mut Survey,
    experiment: &Experiment,
    is_for_each_person: bool,
    usual: fn(&Info) -> Vec<Lead>,
) {
    let open = |_, _: &_| Ok(Recording::open(methods::Simulation::new(1, 0).into_edf().flatten().collect::<Vec<_>>())?);
    agree_on_leads(survey, experiment, open, is_for_each_person, (usual, ANY_LEAD));
}

struct Cutter<'a> {
    recording: &'a Recording,
    leads: Vec<(Lead, Option<Resampler>)>,
    rate: f64,
    length: usize,
}

impl Cutter<'_> {
    /// Those epochs of a stretch, by lead.
    fn read(&self, stretch: &Stretch, epochs: std::ops::Range<usize>) -> Result<Vec<Rc<Vec<Vec<f32>>>>, Error> {
        let time = |epoch: usize| stretch.span.onset + (epoch * self.length) as f64 / self.rate;
        let leads: Vec<Lead> = self.leads.iter().map(|own| own.0.clone()).collect();
        let read = read_leads(
            self.recording,
            &leads,
            stretch,
            Span::between(time(epochs.start) - 1.0, time(epochs.end) + 1.0),
        )?;
        let (count, mut signals) = (epochs.len() * self.length, Vec::new());
        for ((lead, resampler), samples) in self.leads.iter().zip(read) {
            ensure(samples.values.iter().all(|sample| sample.abs() < 1e9), "It has samples too large to be EEG.")?;
            let first = (time(epochs.start) - samples.onset) * lead.sample_rate;
            let mut signal: Vec<f32> = match resampler {
                Some(resampler) => resampler.at(&samples.values, first, lead.sample_rate / self.rate, count),
                None => samples.values.into_iter().skip(first.round() as usize).collect(),
            };
            signal.resize(count, signal.last().copied().unwrap_or(0.0));
            signals.push(signal);
        }
        let centred = |samples: &[f32]| -> Vec<f32> {
            let mean = dsp::mean(samples);
            samples.iter().map(|sample| sample - mean).collect()
        };
        Ok((0..epochs.len())
            .map(|epoch| {
                Rc::new(signals.iter().map(|own| centred(&own[epoch * self.length..][..self.length])).collect())
            })
            .collect())
    }
}

/// `class_of` is given an epoch's middle.
pub(super) fn epochs<'a>(
    experiment: &Experiment,
    recording: &'a Recording,
    class_of: impl Fn(f64) -> usize + 'a,
) -> Result<Epochs<'a>, Error> {
    let (names, rate) = (lead_names(experiment), experiment.rate.round());
    ensure(!names.is_empty(), "It has no EEG sampled at 100 Hz or more.")?;
    let leads = personal::leads_named(recording.info(), &names).map_err(|error| match error {
        personal::Error::MissingLeads(missing) => Error(format!("It lacks the leads {}.", some_of(&missing))),
        other => Error(other.to_string()),
    })?;
    let with_resampler = |lead: Lead| (lead.clone(), resampler(&lead, rate));
    let length = (experiment.epoch_s * rate).round() as usize;
    let cutter = Cutter { recording, leads: leads.into_iter().map(with_resampler).collect(), rate, length };
    let count = move |stretch: &Stretch| ((stretch.span.duration * rate + 0.5) / length as f64) as usize;
    let stretches = recording.info().timeline.stretches();
    ensure(stretches.iter().any(|stretch| count(stretch) > 0), "It is shorter than an epoch.")?;
    let chunks = stretches
        .iter()
        .flat_map(move |stretch| (0..count(stretch)).step_by(READ_AT_ONCE).map(move |first| (stretch, first)));
    let of_chunk = move |(stretch, first): (&Stretch, usize)| {
        let around = |epochs: std::ops::Range<usize>| {
            epochs.start.saturating_sub(CONTEXT)..count(stretch).min(epochs.end + CONTEXT)
        };
        let own = first..count(stretch).min(first + READ_AT_ONCE);
        let (start, read) = match cutter.read(stretch, around(own.clone())) {
            Ok(read) => (around(own.clone()).start, read),
            Err(error) => return vec![Err(error)],
        };
        let epoch = |epoch: usize| {
            let onset = stretch.span.onset + (epoch * length) as f64 / rate;
            let near = [epoch].into_iter().chain(around(epoch..epoch + 1).filter(|&other| other != epoch));
            let every_lead: Vec<_> = near.map(|own| read[own - start].clone()).collect();
            let largest = learn::best(&every_lead[0].iter().map(|lead| dsp::rms(lead)).collect::<Vec<_>>());
            let (class, samples) = (Some(class_of(onset + length as f64 / rate / 2.0)), every_lead[0][largest].clone());
            Ok(Epoch { onset, lead: names[largest].clone(), samples, rate, class, every_lead, ..Epoch::default() })
        };
        own.map(epoch).collect()
    };
    Ok(Box::new(chunks.flat_map(of_chunk)))
}

pub(super) fn feature_names(experiment: &Experiment, kind: &str) -> Vec<String> {
    let leads = lead_names(experiment);
    let bands = || {
        leads
            .iter()
            .flat_map(|lead| BANDS_HZ.windows(2).map(move |band| format!("{lead} {}-{} Hz", band[0], band[1])))
            .collect()
    };
    experiment.kernel_of(kind).map_or_else(bands, |(set, settings)| set.feature_names(&settings, &leads))
}

pub(super) fn measurer<'a>(experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
    let (experiment, bands) = (experiment.clone(), RefCell::new(Bands::new(epoch.rate as usize)));
    let of_lead = move |lead: usize| {
        let each = epoch.every_lead.iter().map(|near| bands.borrow_mut().of(&near[lead]));
        let sums = each.reduce(|sums, own| std::array::from_fn(|band| sums[band] + own[band]));
        sums.unwrap_or_default().map(|sum| sum / epoch.every_lead.len() as f32)
    };
    Box::new(move |kind| match experiment.kernel_of(kind) {
        Some((set, settings)) => set.measure(&settings, &epoch.every_lead[0]),
        None => (0..epoch.every_lead[0].len()).flat_map(&of_lead).collect(),
    })
}
