//! The signal that a lesson runs on.

use methods::{Scene, Simulation};
use plots::chart::{Axis, Chart, INK};
use recording::{
    Recording, Span,
    montage::{self, Lead},
};

use super::Knobs;
use crate::{Block, Error, ensure, subjects::one_lead, view::timed};

/// More could not be redrawn as a slider moves.
const MOST_SAMPLES: f64 = 4096.0;
const FEWEST_SAMPLES: usize = 128;

/// Each with its name, its title and the lead that shows it best.
const SCENES: [(&str, &str, Scene, &str); 5] = [
    ("alpha", "Eyes closed", Scene::EyesClosed, "P8-O2"),
    ("blinks", "Eyes open, blinking", Scene::EyesOpen, "Fp2-F8"),
    ("sleep", "Asleep", Scene::Asleep, "C4-A1"),
    ("spikes", "Spikes", Scene::Spikes, "T8-P8"),
    ("seizure", "A seizure", Scene::Seizure, "T8-P8"),
];

/// The negative and the positive class, each with its name.
pub(super) type Classes<T> = [(&'static str, Vec<T>); 2];

/// What is selected in Review.
#[derive(Clone)]
pub struct Selection<'a> {
    pub recording: &'a Recording,
    pub lead: Lead,
    pub span: Span,
}

pub(super) struct Signal {
    pub recording: Recording,
    pub lead: Lead,
    pub rate: f64,
    /// Less their mean.
    pub samples: Vec<f64>,
    span: Span,
    is_selected: bool,
}

fn simulated(scene: Scene, seconds: usize) -> Result<Recording, Error> {
    Ok(Recording::open(Simulation::of_scene(scene, seconds, 3).into_edf().collect::<Vec<_>>().concat())?)
}

/// Up to the first gap, and each less its mean.
fn read(recording: &Recording, leads: &[Lead], span: Span) -> Result<Vec<Vec<f64>>, Error> {
    let stretch = recording.info().timeline.within(span).first().ok_or("There is no signal there.")?;
    let centred = |samples: montage::Samples| {
        let mean = f64::from(dsp::mean(&samples.values));
        samples.values.into_iter().map(|value| f64::from(value) - mean).collect()
    };
    Ok(montage::read_leads(recording, leads, stretch, span)?.into_iter().map(centred).collect())
}

impl Knobs<'_> {
    /// `None` for the selection in Review, which is offered after those.
    pub fn built_in<T: Copy>(&mut self, mut options: Vec<(&str, &str, Option<T>)>) -> Option<T> {
        options.extend(self.selection.is_some().then_some(("review", "The selection in Review", None)));
        if self.selection.is_none() && self.given("signal") == Some("review") {
            self.notes.push(Block::Warning(
                "This link is for a selection in Review, and nothing is selected. A simulated signal is shown.".into(),
            ));
        }
        self.choice("signal", "Signal", &options)
    }

    /// A built-in one lasts so many `seconds`.
    pub fn signal(&mut self, usual: Scene, seconds: usize) -> Result<Signal, Error> {
        let mut options: Vec<_> =
            SCENES.iter().map(|&(name, title, scene, lead)| (name, title, Some((scene, lead)))).collect();
        options.sort_by_key(|option| option.2.map(|(scene, _)| scene) != Some(usual));

        let built_in = self.built_in(options);
        let (recording, lead, mut span) = match (built_in, self.selection.clone()) {
            (None, Some(Selection { recording, lead, span })) => (recording.clone(), lead, span),
            _ => {
                let (scene, lead) = built_in.unwrap_or((usual, ""));
                let recording = simulated(scene, seconds)?;
                let lead = one_lead::lead(recording.info(), lead)?;
                (recording, lead, Span::between(0.0, seconds as f64))
            }
        };
        let (rate, is_selected) = (lead.sample_rate, built_in.is_none());
        if is_selected && span.duration > MOST_SAMPLES / rate {
            span.duration = MOST_SAMPLES / rate;
            self.notes.push(Block::Text(format!("The first {:.1} s of the selection are used.", span.duration)));
        }
        let samples = read(&recording, std::slice::from_ref(&lead), span)?.swap_remove(0);
        ensure(
            samples.len() >= FEWEST_SAMPLES,
            format!("Select at least {:.1} s in Review.", FEWEST_SAMPLES as f64 / rate + 0.05),
        )?;
        ensure(samples.iter().any(|&sample| sample != samples[0]), "The selection is flat.")?;
        Ok(Signal { recording, lead, rate, samples, span, is_selected })
    }
}

impl Signal {
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }

    pub fn title(&self) -> String {
        format!("{}, {}", self.lead.name, if self.recording.info().simulated { "simulated" } else { "from Review" })
    }

    pub fn unit(&self) -> &'static str {
        if self.lead.in_microvolts { "µV" } else { "units" }
    }

    pub fn time_axis(&self) -> Axis {
        Axis::new("Time (s)", 0.0..self.seconds())
    }

    /// With room for these values.
    pub fn paper(&self, title: &str, height: u32, values: impl IntoIterator<Item = f64>) -> Chart {
        Chart::new(title, (Chart::WIDE, height), self.time_axis(), Axis::around(self.unit(), values))
    }

    pub fn chart(&self) -> Chart {
        self.paper(&self.title(), 170, self.samples.iter().copied()).line(INK, timed(&self.samples, self.rate))
    }

    /// Other leads, over the same time.
    pub fn read(&self, leads: &[Lead]) -> Result<Vec<Vec<f64>>, Error> {
        read(&self.recording, leads, self.span)
    }

    /// Each below the one before, negative down, on one scale.
    pub fn stack(&self, title: &str, rows: &[(String, Vec<f64>, f64)]) -> Chart {
        let reach = |values: &[f64]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let scale = 0.7 / rows.iter().map(|row| reach(&row.1)).fold(1e-9, f64::max);
        let (title, size) = (
            format!("{title}. Rows are {:.0} {} apart", 1.0 / scale, self.unit()),
            (Chart::WIDE, 70 + 34 * rows.len() as u32),
        );
        let chart = Chart::new(
            &title,
            size,
            self.time_axis(),
            Axis::of_names("", rows.iter().map(|row| row.0.clone()).collect()).reversed(),
        );
        (0..).map(f64::from).zip(rows).fold(chart, |chart, (row, (_, values, rate))| {
            chart.line(INK, timed(values, *rate).map(|(time, value)| (time, row - scale * value)))
        })
    }

    /// What it might be told from, and that one's name: the same lead nearby, or at rest.
    pub fn background(&self) -> Result<(&'static str, Vec<f64>), Error> {
        let lead = std::slice::from_ref(&self.lead);
        if !self.is_selected {
            return Ok((
                "drowsy",
                read(&simulated(Scene::Drowsy, self.span.duration as usize)?, lead, self.span)?.swap_remove(0),
            ));
        }
        let places = [("before", self.span.onset - self.span.duration), ("after", self.span.end())];
        let found = places.into_iter().filter_map(|(name, onset)| {
            Some((name, read(&self.recording, lead, Span { onset, ..self.span }).ok()?.pop()?))
        });
        found
            .into_iter()
            .find(|(_, samples)| 2 * samples.len() >= self.samples.len())
            .ok_or("There is too little signal beside the selection to compare it with.".into())
    }

    /// For the background and then the signal: a name, and the logarithms of each half second's size and line length.
    pub fn against_background(&self) -> Result<Classes<[f32; 2]>, Error> {
        let length = ((self.rate / 2.0) as usize).clamp(4, self.samples.len() / 4);
        let measure = |epoch: &[f64]| {
            let line = epoch.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>() / length as f64;
            [dsp::Moments::of(epoch).variance.sqrt(), line].map(|value| value.max(1e-6).log10() as f32)
        };
        let all = [self.background()?, (if self.is_selected { "selection" } else { "signal" }, self.samples.clone())];
        Ok(all.map(|(name, samples)| (name, samples.chunks_exact(length).map(measure).collect())))
    }
}
