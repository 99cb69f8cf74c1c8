//! Training and testing for imagined movement, whose features are learned from each split's trials.

use learn::{Classifier, Labels, Random, Rows};
use methods::motor::{Decoder, MOST_LAGS, Method, Stage, Study, Variant};
use recording::Electrode;
use web_time::Instant;

use crate::{
    Dataset, Error, Experiment, Pick, Trial, ensure,
    splits::Scheme,
    subjects::{self, every_lead::lead_names},
    trial::Fold,
};

pub(crate) const SUBJECT: &str = "motor-imagery";
/// Each channel's log power, which is only shown.
pub(crate) const POWER: &str = "power";
/// What an example holds. The second is each channel's samples.
pub(crate) const MEASURED: [&str; 2] = [POWER, "trial"];
const ILL_CONDITIONED: f64 = 1e9;

pub(crate) fn measure(kind: &str, channels: &[Vec<f32>], rate: f64) -> Vec<f32> {
    if kind != POWER {
        return channels.concat();
    }
    let view = &Method::Tangent.views(1, 0)[0];
    let filtered = view.filter(&channels.iter().map(Vec::as_slice).collect::<Vec<_>>(), rate, false).swap_remove(0);
    let power = |own: &Vec<f64>| {
        dsp::Moments::of(&own[view.first(rate)..][..view.samples(rate)]).variance.max(1e-6).log10() as f32
    };
    filtered.iter().map(power).collect()
}

/// Each method with its lags, as in `csp:2`. A search has none.
pub(crate) fn sets(experiment: &Experiment) -> Vec<String> {
    let mut sets = Vec::new();
    for name in &experiment.features {
        let is_whole = name.contains(':') || name == "csp-search";
        for set in experiment.lags.iter().map(|lags| if is_whole { name.clone() } else { format!("{name}:{lags}") }) {
            sets.extend((!sets.contains(&set)).then_some(set));
        }
    }
    sets
}

/// With its name and its lags.
pub(crate) fn method_of(set: &str) -> Option<(Method, &str, Option<usize>)> {
    let (name, lags) = match set.split_once(':') {
        Some((name, lags)) => (name, Some(lags.parse().ok().filter(|&lags| lags <= MOST_LAGS)?)),
        None => (set, None),
    };
    Method::ALL
        .iter()
        .find(|own| own.1 == name && (own.0 == Method::Search) == lags.is_none())
        .map(|own| (own.0, name, lags))
}

impl Dataset {
    /// Its channels' names, and their rate.
    pub(crate) fn montage(&self, scheme: &Scheme) -> (Vec<String>, f64) {
        let experiment = self.plan.experiment_of(self.examples[scheme.members[0]].item);
        (lead_names(&experiment), experiment.rate)
    }

    /// For each of its members, each channel's samples.
    pub(crate) fn trials_of(&self, scheme: &Scheme) -> Vec<Vec<&[f32]>> {
        let of_member = |&member: &usize| {
            let values = &self.examples[member].features.values;
            values[1].chunks(values[1].len() / values[0].len()).collect()
        };
        scheme.members.iter().map(of_member).collect()
    }

    /// The other people who have the same task, channels and rate.
    fn peers<'a>(&'a self, scheme: &'a Scheme) -> impl Iterator<Item = &'a Scheme> {
        let is_peer =
            move |other: &&Scheme| other.person != scheme.person && other.tasks == scheme.tasks && !other.is_mixed;
        self.schemes.iter().filter(is_peer).filter(|other| self.montage(other) == self.montage(scheme))
    }

    fn positions(&self, scheme: &Scheme) -> Option<Vec<[f32; 3]>> {
        self.montage(scheme).0.iter().map(|name| Some(Electrode::parse(name)?.position())).collect()
    }

    /// Each with a warning that says why.
    pub(crate) fn drop_what_cannot_be_run(&mut self) -> Result<(), Error> {
        let obstacle = |set: &str, scheme: &Scheme| match method_of(set)? {
            (Method::Csp(variant), ..) if variant.borrows() && self.peers(scheme).next().is_none() => Some(
                "it borrows from other people with the same task, channels and rate, and not everyone has such".into(),
            ),
            (Method::Csp(Variant::Srcsp), ..) if self.positions(scheme).is_none() => {
                Some("not every channel's place is known".into())
            }
            (method, _, lags) => method.obstacle(self.montage(scheme).0.len(), lags.unwrap_or(0)),
        };
        let (about, mut dropped) = (self.plan.experiment.subject()?.about(), Vec::<(String, Vec<String>)>::new());
        let mut sets = self.plan.sets.clone();
        sets.retain(|set| {
            let Some(why) = self.schemes.iter().find_map(|scheme| obstacle(set, scheme)) else { return true };
            dropped.extend(dropped.iter().all(|own| own.0 != why).then(|| (why.clone(), Vec::new())));
            dropped
                .iter_mut()
                .filter(|own| own.0 == why)
                .for_each(|own| own.1.push(subjects::title_of_features(&about, set)));
            false
        });
        let warnings: Vec<String> =
            dropped.into_iter().map(|(why, titles)| format!("Not run, since {why}: {}.", titles.join("; "))).collect();
        ensure(!sets.is_empty(), warnings.join(" "))?;
        self.plan.sets = sets;
        self.warnings.extend(warnings);
        Ok(())
    }

    fn study_alone(&self, scheme: &Scheme, method: Method, lags: usize) -> Study {
        let task = &self.plan.survey.tasks[scheme.tasks.start];
        let of_rows: Vec<usize> =
            scheme.members.iter().map(|&member| task.merged[self.examples[member].class]).collect();
        Study::new(
            method,
            lags,
            &self.trials_of(scheme),
            Labels { of_rows: &of_rows, classes: task.classes.len() },
            self.montage(scheme).1,
        )
    }

    /// Its trials are the scheme's members.
    pub(crate) fn study(&self, scheme: &Scheme, set: &str) -> Result<Study, Error> {
        let (method, _, lags) = method_of(set).ok_or("There is no such method.")?;
        let mut study = self.study_alone(scheme, method, lags.unwrap_or(0));
        study.positions = self.positions(scheme).unwrap_or_default();
        for peer in self.peers(scheme).filter(|_| matches!(method, Method::Csp(variant) if variant.borrows())) {
            study.borrow_from(&self.study_alone(peer, method, lags.unwrap_or(0)));
        }
        Ok(study)
    }

    fn random(&self, split: usize) -> Random {
        Random::new(u64::from(self.plan.experiment.seed) << 32 | split as u64)
    }

    /// Each with every trial's features.
    pub(crate) fn stages(&self, study: &Study, train: &[usize], split: usize) -> Vec<(Stage, Rows)> {
        let with_features = |stage: Stage| (study.features(&stage), stage);
        study
            .stages(train, &mut self.random(split))
            .into_iter()
            .map(with_features)
            .map(|(rows, stage)| (stage, rows))
            .collect()
    }

    /// With the setting that was used.
    pub(crate) fn decoder(
        &self,
        study: &Study,
        stages: &[(Stage, Rows)],
        train: &[usize],
        pick: &Pick,
        split: usize,
    ) -> Result<(Decoder, f64), Error> {
        let kind = pick.kind()?;
        let settings = if self.plan.experiment.search { kind.grid } else { &[pick.setting] };
        let candidates: Vec<Classifier> = settings.iter().map(|&setting| (kind.make)(setting)).collect();
        let (decoder, choice) =
            Decoder::fit(study, stages, train, (&candidates, self.preparation()), &mut self.random(split));
        Ok((decoder, settings[choice]))
    }

    /// Every split of one scheme by one method. Its classifiers share the time that the features took.
    pub(crate) fn decode(&self, place: usize, set: usize) -> Result<Trial, Error> {
        let (scheme, picks, mut start) = (&self.schemes[place], &self.plan.experiment.classifiers, Instant::now());
        let (study, mut trial) = (self.study(scheme, &self.plan.sets[set])?, Trial::default());
        for (index, split) in self.all_splits(scheme).enumerate() {
            let [train, test] = [split.train, split.test].map(|side| {
                side.iter().map(|own| scheme.members.partition_point(|member| member < own)).collect::<Vec<_>>()
            });
            let stages = self.stages(&study, &train, index);
            let shared = start.elapsed().as_secs_f64() / picks.len() as f64;
            for (row, pick) in ((place * self.plan.sets.len() + set) * picks.len()..).zip(picks) {
                start = Instant::now();
                let (decoder, setting) = self.decoder(&study, &stages, &train, pick, index)?;
                let judge =
                    |&trial: &usize| decoder.scores(&stages.iter().map(|own| own.1.row(trial)).collect::<Vec<_>>());
                let scores = test.iter().flat_map(judge).map(|score| score as f32).collect();
                trial.folds.push((
                    row,
                    Fold {
                        scores,
                        setting,
                        variant: 0,
                        seconds: shared + start.elapsed().as_secs_f64(),
                        was_cut_short: false,
                    },
                ));
            }
            start = Instant::now();
        }
        let has_lags = !self.plan.sets[set].ends_with(":0");
        trial.warning = (study.condition() > ILL_CONDITIONED).then(|| match has_lags {
            true => "With lags the covariances are ill-conditioned, since delayed copies of a band-passed signal are nearly alike. They were regularised, and directions with no signal play no part.",
            false => "The channels depend on each other, as after an average reference or with a flat one. The covariances were regularised, and directions with no signal play no part.",
        }.into());
        Ok(trial)
    }
}
