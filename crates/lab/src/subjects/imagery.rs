//! Imagined movement by CSP with time lags (Gubert, Federal University of Santa Catarina, 2019).

use std::{
    path::{Path, PathBuf},
    rc::Rc,
};

use dsp::Resampler;
use methods::{
    MOTOR_ELECTRODES,
    motor::{AFTER_S, BEFORE_S, LAST_S, MOST_LAGS, Method},
};
use recording::{
    Recording, Span, Stretch,
    montage::{Lead, read_leads},
};

use super::{
    About, Epoch, Epochs, Measurer, Offer, Preset, Subject, Survey, Task, Wanted, cues, every_lead, readers, screening,
};
use crate::{Error, Experiment, Pick, Shelf, Validation, decoding, ensure};

/// Each with its title, and its classes.
const TASKS: [(&str, &str, &[usize]); 4] = [
    ("left-right", "Left or right hand", &[0, 1]),
    ("fists-feet", "Both fists or both feet", &[2, 3]),
    ("feet-tongue", "Feet or tongue", &[3, 4]),
    ("4-class", "Four classes", &[0, 1, 2, 3, 4]),
];
const DEFAULT: [&str; 2] = ["tangent-long:0", "logistic"];
const DEFAULT_C: f64 = 100.0;
const SIMULATED_PEOPLE: usize = 2;
const SIMULATED_RUNS: usize = 4;

pub(crate) struct Imagery;

fn pick(name: &str, setting: f64) -> Pick {
    Pick { name: name.into(), setting }
}

fn experiment(tasks: usize, features: &[&str], classifiers: Vec<Pick>, repeats: u32) -> Experiment {
    Experiment {
        subject: decoding::SUBJECT.into(),
        rate: 250.0,
        epoch_s: 2.0,
        scale: false,
        classifiers,
        validation: Validation::HoldOut { test_share: 0.5 },
        lags: (0..=MOST_LAGS as u32).collect(),
        ..screening::experiment(&["left-right", "fists-feet", "4-class"][..tasks], features, &[], repeats)
    }
}

/// The default method alone.
fn of_decoder() -> Experiment {
    experiment(3, &DEFAULT[..1], vec![pick(DEFAULT[1], DEFAULT_C)], 20)
}

/// On the channels that every one of PhysioNet's runs has in the public excerpts too.
pub(crate) fn of_shipped_decoder() -> Experiment {
    Experiment { tasks: vec![TASKS[0].0.into()], lead: MOTOR_ELECTRODES.join(", "), repeats: 100, ..of_decoder() }
}

fn presets() -> Vec<Preset> {
    let lda = || pick("lda", 0.0);
    let regularised: Vec<&str> =
        Method::ALL.iter().filter(|own| matches!(own.0, Method::Csp(_))).map(|own| own.1).collect();
    let search = experiment(2, &["csp:0", "csp-search"], vec![lda()], 10);
    let all = [
        (
            "motor-imagery",
            "CSP with lags, and its rivals",
            experiment(
                3,
                &["csp", "filter-bank:0", "tangent:0", "tangent:1", DEFAULT[0]],
                vec![lda(), pick(DEFAULT[1], DEFAULT_C)],
                100,
            ),
        ),
        ("motor-lags", "the thesis's lags alone", experiment(1, &["csp"], vec![lda()], 100)),
        (
            "motor-regularised",
            "regularised CSP",
            Experiment { lags: vec![0, 2], ..experiment(2, &regularised, vec![lda(), Pick::usual("svm-linear")], 20) },
        ),
        ("motor-search", "searching offset, lags and pairs", search.clone()),
        ("motor-strip", "the same on 7 channels", Experiment { lead: MOTOR_ELECTRODES[7..14].join(", "), ..search }),
        ("motor-decoder", "a decoder to replay", of_decoder()),
    ];
    all.into_iter()
        .map(|(name, title, experiment)| Preset { offer: Offer::new((name, &format!("Imagery: {title}"))), experiment })
        .collect()
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

/// Of a competition's recording, among those paths.
pub(crate) fn class_list<'a>(recording: &Path, paths: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_its = |path: &&PathBuf| has_ending(path, &["mat", "txt"]) && stem(path).ends_with(&stem(recording));
    Some(paths).filter(|_| has_ending(recording, &["gdf"]))?.iter().find(is_its)
}

/// The competition's files lie in one folder, and are named as A01T or k3b.
fn competitor(path: &Path) -> Option<String> {
    let name = path.file_stem().filter(|_| has_ending(path, &["gdf"]))?.to_string_lossy();
    matches!(name.as_bytes(), [b'A' | b'B', b'0'..=b'9', b'0'..=b'9', ..] | [b'k' | b'l', b'0'..=b'9', b'b'])
        .then(|| name[..3].into())
}

pub(crate) fn simulated_run(index: usize) -> Result<Recording, Error> {
    let cues = [["left", "right"], ["fists", "feet"]][index % 2];
    Ok(Recording::open(methods::imagery(1 + (index / SIMULATED_RUNS) as u64, index as u64, cues))?)
}

/// Brings channels to one rate.
pub(crate) struct Reader<'a> {
    recording: &'a Recording,
    leads: Vec<Lead>,
    resamplers: Vec<Option<Resampler>>,
    rate: f64,
}

impl<'a> Reader<'a> {
    pub fn new(recording: &'a Recording, names: &[String], rate: f64) -> Result<Self, Error> {
        ensure(names.len() >= 2, "It needs two EEG channels or more, sampled at 100 Hz or more.")?;
        let leads = cues::channels_named(recording.info(), names)?;
        Ok(Self {
            recording,
            resamplers: leads.iter().map(|lead| every_lead::resampler(lead, rate)).collect(),
            leads,
            rate,
        })
    }

    /// So many samples from a time. Beyond the stretch, its first or last sample is held.
    pub fn read(&self, stretch: &Stretch, onset: f64, count: usize) -> Result<Vec<Vec<f32>>, Error> {
        let read = read_leads(
            self.recording,
            &self.leads,
            stretch,
            Span::between(onset - 1.0, onset + count as f64 / self.rate + 1.0),
        )?;
        ensure(
            read.iter().flat_map(|own| &own.values).all(|sample| sample.abs() < 1e9),
            "It has samples too large to be EEG.",
        )?;
        let of_channel = |((lead, resampler), samples): ((&Lead, &Option<Resampler>), recording::montage::Samples)| {
            let (first, values) = ((onset - samples.onset) * lead.sample_rate, samples.values);
            let held = |index: usize| {
                values.get((first.round() + index as f64) as usize).or(values.last()).copied().unwrap_or(0.0)
            };
            resampler.as_ref().map_or_else(
                || (0..count).map(held).collect(),
                |own| own.at(&values, first, lead.sample_rate / self.rate, count),
            )
        };
        Ok(self.leads.iter().zip(&self.resamplers).zip(read).map(of_channel).collect())
    }
}

impl Subject for Imagery {
    fn about(&self) -> About {
        let data = [
            "Give one person's runs, or a folder for each person. PhysioNet's (Schalk and others, 2004; physionet.org/content/eegmmidb) are \
             recognised by their names, and so are the GDF files of BCI Competition IV 2a and 2b and III IIIa, with any lists of true classes beside them.",
            "Other cues are read from annotations or BDF triggers that say left, right, fists, feet or tongue, or are mapped under “Cues”. \
             A person's runs are read in the channels that they share, or in those named under “Channels”.",
            "CCSP1, CCSP2 and GLRCSP blend in other people's covariances. DLCSP shrinks them towards a sphere: by Ledoit and Wolf's rule (auto), \
             by cross-validation (cv), or by that for each class (cvd). SRCSP prefers filters that are smooth over the scalp, and WTRCSP channels that served other people.",
        ];
        About {
            offer: Offer::new((decoding::SUBJECT, "Imagined movement")),
            summary: "Can the EEG tell which limb a person imagines moving, and does CSP do better if it is given delayed copies of each \
                      channel? After Gubert (Federal University of Santa Catarina, 2019).".into(),
            data: data.map(String::from).into(),
            tasks: TASKS.map(|(name, title, _)| Offer::new((name, title))).into(),
            features: Method::ALL.map(|(_, name, title)| Offer::new((name, title))).into(),
            presets: presets(),
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        ensure(
            !matches!(experiment.validation, Validation::PeopleApart { .. }),
            "A decoder belongs to one person, so people cannot be kept apart.",
        )?;
        ensure(
            experiment.epoch_s == 2.0 && !experiment.smote,
            "Each method has its own window here, and SMOTE is not used. Leave the epoch at 2 s, and SMOTE off.",
        )?;
        let is_sound = !experiment.lags.is_empty()
            && decoding::sets(experiment).iter().all(|set| decoding::method_of(set).is_some());
        ensure(is_sound, format!("Give lags from 0 to {MOST_LAGS}. Methods cannot be joined."))?;
        cues::mapping(&experiment.cues).and(every_lead::check(experiment))
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        let mut survey = readers::blank(&cues::CLASSES, &[]);
        let task = |(name, _, own): (&str, &str, &[usize])| Task {
            name: name.into(),
            classes: own.iter().map(|&class| cues::CLASSES[class].into()).collect(),
            merged: (0..cues::CLASSES.len())
                .map(|class| own.iter().position(|&own| own == class).unwrap_or(Task::NONE))
                .collect(),
        };
        survey.tasks = TASKS.map(task).into();
        let named = |info: &_, name: &String| cues::channels_named(info, std::slice::from_ref(name)).ok()?.pop();
        if experiment.simulated {
            survey = readers::stand_in(survey, SIMULATED_PEOPLE * SIMULATED_RUNS, "Two people have four runs each.");
            (0..)
                .zip(&mut survey.items)
                .for_each(|(index, item)| item.person = Some(format!("person {}", 1 + index / SIMULATED_RUNS)));
            every_lead::agree_on_leads(
                &mut survey,
                experiment,
                |_, _| simulated_run(0),
                true,
                (cues::channels, &named),
            );
            return Ok(survey);
        }
        let lists: Vec<&PathBuf> = paths.iter().filter_map(|path| class_list(path, paths)).collect();
        // PhysioNet repeats each run's annotations in a file beside it.
        let others: Vec<PathBuf> =
            paths.iter().filter(|path| !lists.contains(path) && !has_ending(path, &["event"])).cloned().collect();
        survey = readers::survey(shelf, &others, survey, None)?;
        for item in &mut survey.items {
            item.class_list = class_list(&item.path, paths).cloned();
            item.person = competitor(&item.path).or(item.person.take()).or(Some("the person".into()));
        }
        super::patients::choose_people(&mut survey, &experiment.people);
        every_lead::agree_on_files(&mut survey, experiment, shelf, true, (cues::channels, &named));
        Ok(survey)
    }

    fn simulate(&self, _: &Experiment, index: usize) -> Result<Recording, Error> {
        simulated_run(index)
    }

    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error> {
        let (names, rate) = (every_lead::lead_names(experiment), experiment.rate);
        let notes = wanted.marks.into_iter().flatten().flatten().collect();
        let cues = wanted.onset.map_or_else(
            || cues::cues(recording, &wanted.path, notes, &wanted.listed, &experiment.cues),
            |onset| Ok(vec![(onset, 0)]),
        )?;
        let (reader, shown) =
            (Reader::new(recording, &names, rate)?, names.iter().position(|name| name == "C3").unwrap_or(0));
        let before = (BEFORE_S * rate).round() as usize;
        let trial = move |(onset, class): (f64, usize)| {
            let stretch = recording.info().timeline.within(Span { onset, duration: 1e-3 }).first();
            let stretch = stretch.filter(|own| onset + LAST_S <= own.span.end())?;
            Some(reader.read(stretch, onset - before as f64 / rate, before + (AFTER_S * rate) as usize).map(
                |channels| {
                    let samples = channels[shown][before..][..(LAST_S * rate) as usize].into();
                    Epoch {
                        onset,
                        lead: names[shown].clone(),
                        samples,
                        rate,
                        class: Some(class),
                        every_lead: vec![Rc::new(channels)],
                        ..Epoch::default()
                    }
                },
            ))
        };
        Ok(Box::new(cues.into_iter().filter_map(trial)))
    }

    fn feature_names(&self, experiment: &Experiment, _: &str) -> Vec<String> {
        every_lead::lead_names(experiment).iter().map(|name| format!("{name}, log power at 8-30 Hz")).collect()
    }

    fn measurer<'a>(&self, _: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        Box::new(|kind| decoding::measure(kind, &epoch.every_lead[0], epoch.rate))
    }

    fn is_for_each_person(&self) -> bool {
        true
    }

    fn default_method(&self) -> [&'static str; 2] {
        DEFAULT
    }

    fn default_setting(&self) -> Option<f64> {
        Some(DEFAULT_C)
    }

    fn quoted(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }

    fn about_quotations(&self) -> &'static str {
        "On BCI Competition IV 2a and III IIIa, the thesis has 79.9 % at L = 0 and 83.2 % at L = 2, and for four classes 61.7 and 64.4 %. Those \
         have several times the trials of PhysioNet's runs, and it chose its settings by the test scores."
    }

    fn too_few_classes(&self) -> &'static str {
        "There must be cues of every class of one of the chosen tasks."
    }

    fn limits(&self) -> &'static str {
        "A decoder belongs to one person. On anyone else, or with the cap put on anew, expect it to be at chance."
    }
}
