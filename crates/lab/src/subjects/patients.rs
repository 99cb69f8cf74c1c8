//! One patient's seizures by kernel-matrix features (Barbosa, Federal University of Ceará, 2021).

use std::path::PathBuf;

use learn::Random;
use methods::{Simulation, personal::Marks, prepare::eeg_leads};
use recording::{Info, Recording, montage::Lead};

use super::{About, Epoch, Epochs, Measurer, Offer, Preset, Subject, Survey, Wanted, every_lead, readers, screening};
use crate::{Error, Experiment, Shelf, Table, Validation, dataset::Example, ensure};

/// Which of the epochs without a seizure are learned from.
const TASKS: [(&str, &str); 5] = [
    ("all-epochs", "Learn from all other epochs"),
    ("as-many-beside", "As many as of seizure, next to it"),
    ("thrice-beside", "Three times as many, next to it"),
    ("thrice-random", "Three times as many, at random"),
    ("thrice-spread", "Three times as many, spread evenly"),
];
const DEFAULT: [&str; 2] = [every_lead::BANDS, "mahalanobis"];
const OF_THESIS: [&str; 4] = ["chb01", "chb03", "chb14", "chb18"];
const SIMULATED_PEOPLE: usize = 2;
const SIMULATED_EACH: usize = 3;
/// The longer is for telling the tasks apart.
const SIMULATED_S: [usize; 2] = [120, 1200];

pub(super) struct Patients;

fn presets() -> Vec<Preset> {
    let of = |tasks: &[&str], features: &[&str], classifiers: &[&str]| Experiment {
        subject: "patient-seizures".into(),
        rate: 256.0,
        epoch_s: 2.0,
        validation: Validation::RecordingOut,
        people: OF_THESIS.map(String::from).into(),
        ..screening::experiment(tasks, features, classifiers, 1)
    };
    let (offers, tasks) = (every_lead::offers(), TASKS.map(|task| task.0));
    let sets: Vec<&str> = offers.iter().map(|offer| offer.name.as_str()).collect();
    let search =
        Experiment { search: true, ..of(&tasks[..1], &["lpc", "cov-intra", "kernel-intra-rbf-renyi"], &DEFAULT[1..]) };
    let all = [
        (
            ("patient-seizures", "A patient's seizures: 15 feature sets, and ours"),
            of(&tasks[..1], &sets, &["least-squares", DEFAULT[1]]),
        ),
        (
            ("patient-epochs", "A patient's seizures: which epochs to learn from"),
            of(&tasks, &["lpc", DEFAULT[0]], &DEFAULT[1..]),
        ),
        (("patient-search", "A patient's seizures: searching the settings"), search),
    ];
    all.into_iter().map(|(offer, experiment)| Preset { offer: Offer::new(offer), experiment }).collect()
}

fn usual_leads(info: &Info) -> Vec<Lead> {
    Some(eeg_leads(info, &[])).filter(|eeg| eeg.fast_enough).map_or(Vec::new(), |eeg| eeg.leads)
}

pub(super) fn choose_people(survey: &mut Survey, wanted: &[String]) {
    let is_wanted = |person: &Option<String>| {
        wanted.iter().any(|name| person.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name)))
    };
    let (people, before): (Vec<_>, _) =
        (survey.items.iter().map(|item| item.person.clone()).collect(), survey.items.len());
    if people.iter().any(is_wanted) {
        survey.items.retain(|item| is_wanted(&item.person));
        let left = before - survey.items.len();
        survey.warnings.extend((left > 0).then(|| {
            format!("Only the people who are named in the experiment are run, which leaves {left} recordings out.")
        }));
    } else if !wanted.is_empty() && wanted != OF_THESIS {
        survey.warnings.push("None of the people who are named is in the data, so everyone is run.".into());
    }
    let again = survey
        .items
        .extract_if(.., |item| {
            item.person.as_deref() == Some("chb01")
                && item.path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("chb21"))
        })
        .count();
    survey.warnings.extend((again > 0).then(|| {
        "The chb21 files, which are of chb01 a year and a half later, are left out, as in the thesis.".into()
    }));
    survey.items.iter_mut().for_each(|item| _ = item.person.get_or_insert("the patient".into()));
}

impl Subject for Patients {
    fn about(&self) -> About {
        let data = [
            "The thesis used CHB-MIT (Shoeb 2009; Guttag 2010; physionet.org/content/chbmit, ODC-By 1.0). Give a folder for each patient, \
             with seizures marked in the recordings or in annotation files. Each needs two recordings with a seizure; those without are left out.",
            "A patient's recordings are brought to their lowest rate, and read in the leads that they share.",
        ];
        About {
            offer: Offer::new(("patient-seizures", "One patient's seizures")),
            summary: "Which features of 2 s of every lead best tell one patient's seizures from the rest of their signal? After Barbosa \
                      (Federal University of Ceará, 2021).".into(),
            data: data.map(String::from).into(),
            tasks: TASKS.map(Offer::new).into(),
            features: every_lead::offers(),
            presets: presets(),
        }
    }

    fn check(&self, experiment: &Experiment) -> Result<(), Error> {
        ensure(
            !matches!(experiment.validation, Validation::PeopleApart { .. }),
            "Each patient has a model of their own, so people cannot be kept apart. Leave one recording out.",
        )?;
        every_lead::check(experiment)
    }

    fn survey(&self, experiment: &Experiment, shelf: &Shelf, paths: &[PathBuf]) -> Result<Survey, Error> {
        let mut survey = readers::blank(&["other", "seizure"], &TASKS);
        if experiment.simulated {
            survey = readers::stand_in(
                survey,
                SIMULATED_PEOPLE * SIMULATED_EACH,
                "Two patients have three recordings, each with one seizure.",
            );
            (0..)
                .zip(&mut survey.items)
                .for_each(|(index, item)| item.person = Some(format!("patient {}", 1 + index / SIMULATED_EACH)));
            every_lead::agree_on_simulated(&mut survey, experiment, true, usual_leads);
            return Ok(survey);
        }
        survey = readers::survey(shelf, paths, survey, None)?;
        choose_people(&mut survey, &experiment.people);
        ensure(!survey.items.is_empty(), survey.warnings.join(" "))?;
        every_lead::agree_on_files(&mut survey, experiment, shelf, true, (usual_leads, every_lead::ANY_LEAD));
        Ok(survey)
    }

    fn simulate(&self, experiment: &Experiment, index: usize) -> Result<Recording, Error> {
        let seconds = SIMULATED_S[usize::from(experiment.tasks != [TASKS[0].0])];
        let simulation = Simulation::of_patient((index / SIMULATED_EACH) as u64, seconds, index as u64);
        Ok(Recording::open(simulation.into_edf().collect::<Vec<_>>().concat())?)
    }

    fn epochs<'a>(
        &self,
        experiment: &Experiment,
        recording: &'a Recording,
        wanted: Wanted,
    ) -> Result<Epochs<'a>, Error> {
        let seizures = Marks::of(&wanted.marks.into_iter().flatten().flatten().collect::<Vec<_>>()).seizures;
        ensure(wanted.recordings == 0 || !seizures.is_empty(), "It marks no seizure.")?;
        every_lead::epochs(experiment, recording, move |time| {
            usize::from(seizures.iter().any(|own| (own.onset..own.end()).contains(&time)))
        })
    }

    fn feature_names(&self, experiment: &Experiment, kind: &str) -> Vec<String> {
        every_lead::feature_names(experiment, kind)
    }

    fn measurer<'a>(&self, experiment: &Experiment, epoch: &'a Epoch) -> Measurer<'a> {
        every_lead::measurer(experiment, epoch)
    }

    fn is_for_each_person(&self) -> bool {
        true
    }

    fn thinned(&self, task: &str, examples: &[Example], train: &[usize], random: &mut Random) -> Option<Vec<usize>> {
        let (times, way) = task
            .rsplit_once('-')
            .filter(|_| task != TASKS[0].0)
            .map(|(times, way)| (if times == "thrice" { 3 } else { 1 }, way))?;
        let mut kept = Vec::new();
        for recording in train.chunk_by(|&a, &b| examples[a].item == examples[b].item) {
            let (seizure, mut others): (Vec<usize>, Vec<usize>) =
                recording.iter().partition(|&&example| examples[example].class == 1);
            let wanted = others.len().min(times * seizure.len());
            let distance = |&other: &usize| {
                seizure.iter().map(|&own| ((examples[own].onset - examples[other].onset).abs() * 1e3) as u64).min()
            };
            match way {
                "beside" => others.sort_by_cached_key(distance),
                "random" => random.shuffle(&mut others),
                _ => others = (0..wanted).map(|place| others[(2 * place + 1) * others.len() / (2 * wanted)]).collect(),
            }
            kept.extend(seizure.iter().chain(&others[..wanted]));
        }
        kept.sort_unstable();
        Some(kept).filter(|kept| !kept.is_empty())
    }

    fn default_method(&self) -> [&'static str; 2] {
        DEFAULT
    }

    fn quoted(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }

    fn quoted_people(&self) -> Option<Table> {
        let rows = [
            ["Thesis, quoted: its best", "98.9", "96.8", "91.6", "83.3"],
            ["Thesis, quoted: its best kernel set", "93.8", "95.0", "87.4", "83.3"],
        ];
        Some(Table::new("", &[&[""][..], &OF_THESIS].concat(), rows.map(|row| row.map(String::from).into())))
    }

    fn about_quotations(&self) -> &'static str {
        "The geometric mean is the cube root of accuracy, sensitivity and specificity multiplied, with epochs pooled over the folds. The \
         thesis's figures are of whole recordings, and it tuned its settings on chb01. Its best was LPC, except for chb18, where it was RBF, \
         intra, Renyi. Band powers see 10 s around each epoch, and the thesis's sets only the epoch; excerpts that are cut at a seizure's ends favour that. Inter takes rows across the leads, and intra along each. Each set's time is its own."
    }

    fn too_few_classes(&self) -> &'static str {
        "There must be epochs with and without a marked seizure."
    }

    fn judged(&self) -> &'static str {
        "all leads"
    }

    fn limits(&self) -> &'static str {
        "This model is for teaching, and belongs to one patient. To search recordings, use “Learn this patient” in Review."
    }
}
