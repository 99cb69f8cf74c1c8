//! Cuts the seconds that are marked as artifacts, or as clean, each from the lead that its mark names.

use std::collections::{BTreeMap, BTreeSet};

use methods::artifact::{Class, Measurer, Usual};
use recording::{Annotation, Recording, Span, Timeline};

use super::{
    Epoch, Epochs, Wanted,
    one_lead::{self, Cutter},
    seconds,
};
use crate::{Error, Experiment, ensure};

pub(super) const CLASSES: [&str; 6] = ["clean", "eye", "muscle", "movement", "electrode", "shiver"];
const MOVEMENT: [&str; 4] = ["eyebrow", "head", "movement", "rocking"];
/// What is usual for a lead is taken from no more seconds than this, whatever their marks.
const USUAL_SECONDS: usize = 200;

/// A lead as it is named, which is empty for the first, and an onset.
type Place<'a> = (&'a str, f64);

/// Places in [`CLASSES`].
fn classes_in(text: &str) -> Vec<usize> {
    let named = Class::named_in(text);
    let is_movement = text.split(|c: char| !c.is_alphabetic()).any(|word| MOVEMENT.contains(&&*word.to_lowercase()));
    let place = |class: &Class| CLASSES.iter().position(|name| *name == class.label());
    // "Eye movement" is the eyes'.
    if named.is_empty() && is_movement { vec![3] } else { named.iter().filter_map(place).collect() }
}

fn every_second(timeline: &Timeline) -> Vec<f64> {
    let of_stretch = |span: Span| (0..(span.duration + 1e-6) as u32).map(move |second| span.onset + f64::from(second));
    timeline.stretches().iter().flat_map(|stretch| of_stretch(stretch.span)).collect()
}

fn evenly<T: Copy>(all: &[T], most: usize) -> impl Iterator<Item = T> {
    let count = all.len().min(most);
    (0..count).map(move |index| all[((2 * index + 1) as u64 * all.len() as u64 / (2 * count) as u64) as usize])
}

fn holds(timeline: &Timeline, onset: f64) -> bool {
    let is_around = |span: Span| span.onset <= onset + 1e-6 && onset + 1.0 <= span.end() + 1e-6;
    timeline.within(Span { onset, duration: 1.0 }).iter().any(|stretch| is_around(stretch.span))
}

/// For each class, no more than its share of the `room`.
fn choose<'a>(notes: &[&'a Annotation], lead: &'a str, timeline: &Timeline, room: usize) -> Vec<(Place<'a>, usize)> {
    let classes: Vec<Vec<usize>> = notes.iter().map(|note| classes_in(&note.text)).collect();
    let mut places: [Vec<Place>; CLASSES.len()] = Default::default();
    for (note, classes) in notes.iter().zip(&classes) {
        let &[class] = &classes[..] else { continue };
        let length = note.duration.unwrap_or(0.0).min(timeline.span_s());
        let count = ((length + 1e-6) as usize).max(1);
        let first = note.onset + (length - count as f64) / 2.0;
        let onsets = (0..count).step_by(count.div_ceil(room)).map(|second| first + second as f64);
        for onset in onsets.filter(|&onset| holds(timeline, onset)) {
            places[class].extend(note.channels.iter().map(|name| (name.as_str(), onset)));
            places[class].extend(note.channels.is_empty().then_some((lead, onset)));
        }
    }
    if places[0].is_empty() {
        // In the artifacts' leads, or the lead would give the class away.
        let leads: Vec<&str> = places.iter().flatten().map(|place| place.0).collect();
        let is_unmarked =
            |onset: &f64| !notes.iter().any(|note| note.touches(Span { onset: onset - 0.5, duration: 2.0 }));
        let unmarked: Vec<f64> = evenly(&every_second(timeline), room.max(2000)).filter(is_unmarked).collect();
        let lead_of = |index: usize| leads.get(index * leads.len() / unmarked.len()).copied().unwrap_or(lead);
        places[0] = unmarked.iter().enumerate().map(|(index, &onset)| (lead_of(index), onset)).collect();
    }
    let each = (room / places.iter().filter(|own| !own.is_empty()).count().max(1)).max(1);
    let is_plain = |&((lead, onset), class): &(Place, usize)| {
        let inner = Span { onset: onset + 0.01, duration: 0.98 };
        let is_here = |note: &Annotation| {
            note.touches(inner) && (note.channels.is_empty() || note.channels.iter().any(|name| name == lead))
        };
        notes.iter().zip(&classes).all(|(note, own)| own.iter().all(|&own| own == class || own == 0) || !is_here(note))
    };
    let of_class =
        |(class, own): (usize, &Vec<Place<'a>>)| evenly(own, each).map(|place| (place, class)).collect::<Vec<_>>();
    let mut seen = BTreeSet::new();
    places
        .iter()
        .enumerate()
        .flat_map(of_class)
        .filter(is_plain)
        .filter(|((lead, onset), _)| seen.insert((*lead, onset.to_bits())))
        .collect()
}

pub(super) fn epochs<'a>(
    experiment: &Experiment,
    recording: &'a Recording,
    wanted: Wanted,
) -> Result<Epochs<'a>, Error> {
    let (info, rate) = (recording.info(), experiment.rate as usize);
    let (all, notes) = (every_second(&info.timeline), wanted.marks.iter().flatten().flatten().collect::<Vec<_>>());
    ensure(!all.is_empty(), "It is shorter than a second.")?;
    let chosen: Vec<(Place, usize)> = match wanted.onset {
        Some(onset) => vec![((&wanted.lead, onset), 0)],
        None if wanted.recordings == 0 => all.iter().map(|&onset| ((&*experiment.lead, onset), 0)).collect(),
        None => choose(&notes, &experiment.lead, &info.timeline, seconds::room(wanted.recordings)),
    };
    let cut = move |cutter: &Cutter, onset: f64| {
        let stretch = info
            .timeline
            .within(Span { onset: onset + 0.25, duration: 0.5 })
            .first()
            .ok_or("There is no signal there.")?;
        let mut epoch = cutter.cut(recording, stretch, onset)?;
        let mean = dsp::mean(&epoch.samples);
        epoch.samples.iter_mut().for_each(|sample| *sample -= mean);
        epoch.samples.resize(rate, 0.0);
        Ok::<_, Error>(epoch)
    };
    let (mut leads, mut lacking, mut measurer) = (BTreeMap::new(), None, Measurer::new(rate));
    for name in BTreeSet::from_iter(chosen.iter().map(|((name, _), _)| *name)) {
        // Some of Temple's montages have no ears, though their marks name them.
        let Ok(lead) = one_lead::lead(info, name).map_err(|error| lacking = Some(error)) else { continue };
        ensure(lead.sample_rate > 99.5, "It has no EEG sampled at 100 Hz or more.")?;
        let cutter = Cutter::new(lead, experiment.rate, rate);
        let measures = evenly(&all, USUAL_SECONDS).map(|onset| Ok(measurer.measure(&cut(&cutter, onset)?.samples)));
        let usual = Usual::of(measures.collect::<Result<Vec<_>, Error>>()?.iter());
        leads.insert(name.to_owned(), (cutter, usual));
    }
    if leads.is_empty() {
        return Err(lacking.unwrap_or("No second of it has one plain mark.".into()));
    }
    let chosen: Vec<_> = chosen.into_iter().map(|((name, onset), class)| (name.to_owned(), onset, class)).collect();
    Ok(Box::new(chosen.into_iter().filter_map(move |(name, onset, class)| {
        let (cutter, usual) = leads.get(&name)?;
        Some(cut(cutter, onset).map(|epoch| Epoch { class: Some(class), usual: Some(usual.clone()), ..epoch }))
    })))
}
