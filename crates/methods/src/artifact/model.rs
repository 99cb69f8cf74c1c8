//! A trained artifact model, and its file.

use std::sync::LazyLock;

use learn::{Inception, Trees};
use recording::{Error, Recording, Span, montage::Lead};
use serde::{Deserialize, Serialize};

use super::{
    Cell, Class, Huang, Labelled, Modes,
    features::{FEATURES, Survey},
};
use crate::{
    Card,
    prepare::{self, Piece, Prepared, RATE},
    stored::{self, StoredError},
};

static SHIPPED_JSON: &str = include_str!("../../models/artifact.json");
const FORMAT: &str = "afterwave-artifact-model";
/// It stands for the features too.
const FORMAT_VERSION: u32 = 1;
/// The first stage settles a second if it gives one class this much.
pub(super) const SURE: f64 = 0.85;
/// No more than the most doubtful fifth of a block goes on, which bounds the time; of a small block, all may.
const MOST_DOUBTFUL: (usize, usize) = (5, 1000);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(super) card: Card,
    pub(super) first: Trees,
    pub(super) modes: Modes,
    pub(super) network: Inception,
    /// On the network's features alone, as in the thesis. The analysis does not use them.
    pub(super) thesis: Trees,
    /// On the first stage's features and the network's.
    pub(super) second: Trees,
}

/// One second on its way through the model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explained {
    /// At 100 Hz.
    pub samples: Vec<f32>,
    pub modes: Modes,
    /// For each block, with each step's filters side by side.
    pub maps: Vec<Vec<f32>>,
    pub features: Vec<f32>,
    /// For each of [`Class::ALL`]: by the first stage, by the thesis's model, and by the second stage.
    pub chances: [Vec<f64>; 3],
    pub is_doubtful: bool,
}

pub(super) fn sureness(chances: &[f64]) -> f64 {
    chances[learn::best(chances)]
}

impl Model {
    /// The model that comes with Afterwave.
    pub fn shipped() -> &'static Self {
        static SHIPPED: LazyLock<Model> =
            LazyLock::new(|| Model::from_json(SHIPPED_JSON).expect("a test reads the shipped model"));
        &SHIPPED
    }

    /// Tells the shipped model from that of any other release, without reading it.
    pub fn shipped_version() -> String {
        static VERSION: LazyLock<String> =
            LazyLock::new(|| stored::version_of(SHIPPED_JSON.as_bytes(), FORMAT_VERSION));
        VERSION.clone()
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(FORMAT)
    }

    pub fn from_json(json: &str) -> Result<Self, StoredError> {
        let model: Self = stored::read(json, FORMAT, FORMAT_VERSION)?;
        let learned = model.network.shape().filters;
        let is_sound = model.network.accepts(model.modes.channels())
            && [(&model.first, FEATURES), (&model.thesis, learned), (&model.second, FEATURES + learned)]
                .iter()
                .all(|(trees, width)| trees.suits(*width, Class::ALL.len()));
        is_sound.then_some(model).ok_or(StoredError::Damaged("its parts do not fit together".into()))
    }

    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    pub fn card(&self) -> &Card {
        &self.card
    }

    /// For each piece of one block.
    pub fn label(&self, pieces: &[Piece], prepared: &[Prepared], leads: &[Lead]) -> Vec<Labelled> {
        self.label_counting(pieces, prepared, leads).0
    }

    /// With the number of lead-seconds that went through the network.
    pub(super) fn label_counting(
        &self,
        pieces: &[Piece],
        prepared: &[Prepared],
        leads: &[Lead],
    ) -> (Vec<Labelled>, usize) {
        let survey = Survey::of(prepared, leads);
        let (mut cells, mut doubtful) = (vec![vec![Cell::default(); survey.seconds.len()]; leads.len()], Vec::new());
        for second in 0..survey.seconds.len() {
            for ((lead, row), cells) in survey.rows(second).into_iter().enumerate().zip(&mut cells) {
                let Some(row) = row else { continue };
                let chances = self.first.chances(&row);
                cells[second] = Cell::new(&chances);
                doubtful.extend((sureness(&chances) < SURE).then(|| (sureness(&chances), lead, second, row)));
            }
        }
        doubtful.sort_by(|a, b| a.0.total_cmp(&b.0));
        doubtful.truncate((leads.len() * survey.seconds.len() / MOST_DOUBTFUL.0).max(MOST_DOUBTFUL.1));
        let huang = Huang::new(RATE, self.modes);
        for &(_, lead, second, ref row) in &doubtful {
            let learned = self.network.features(&huang.input(survey.samples(lead, second), survey.usual[lead].size()));
            cells[lead][second] = Cell::new(&self.second.chances(&[&row[..], &learned].concat()));
        }
        let of_piece = |first: &mut usize, (piece, prepared): (&Piece, &Prepared)| {
            let own = std::mem::replace(first, *first + prepared.core.len())..*first;
            Some(Labelled::new(piece, prepared, cells.iter().map(|lead| &lead[own.clone()])))
        };
        (pieces.iter().zip(prepared).scan(0, of_piece).collect(), doubtful.len())
    }

    /// The second that begins at `onset`, judged from this one lead and the half minute around it. `None` if it is flat,
    /// or too short or slow.
    pub fn explain(&self, recording: &Recording, lead: &Lead, onset: f64) -> Result<Option<Explained>, Error> {
        let (leads, within) =
            (std::slice::from_ref(lead), recording.info().timeline.within(Span { onset, duration: 0.01 }));
        let Some(&stretch) = within.first().filter(|_| lead.sample_rate > RATE as f64 - 0.5) else { return Ok(None) };
        // Seconds are counted from the onset, wherever that lies.
        let before = (onset - stretch.span.onset).min(15.0) as usize;
        let seconds = before + (stretch.span.end() - onset + 1e-6).min(16.0) as usize;
        if seconds <= before {
            return Ok(None);
        }
        let prepared = [Prepared::from_resampled(prepare::resample(
            recording,
            leads,
            &stretch,
            onset - before as f64,
            seconds,
            1.0,
        )?)];
        let survey = Survey::of(&prepared, leads);
        let (Some(row), samples) = (survey.rows(before)[0], survey.samples(0, before)) else { return Ok(None) };
        let input = Huang::new(RATE, self.modes).input(samples, survey.usual[0].size());
        let (features, first) = (self.network.features(&input), self.first.chances(&row));
        Ok(Some(Explained {
            samples: samples.into(),
            modes: self.modes,
            maps: self.network.maps(&input),
            is_doubtful: sureness(&first) < SURE,
            chances: [first, self.thesis.chances(&features), self.second.chances(&[&row[..], &features].concat())],
            features,
        }))
    }
}
