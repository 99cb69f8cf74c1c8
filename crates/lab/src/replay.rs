//! One person's decoder of imagined movement, and a run played through it. The decoder is a stored format.

use std::path::{Path, PathBuf};

use methods::{Card, motor, stored};
use recording::{AnnotationFile, Overrides, Recording, Stretch, catalog::Catalog};
use serde::{Deserialize, Serialize};

use crate::{
    Block, Dataset, Error, Experiment, Outcome, Plan, Shelf, Table, ensure,
    outcome::beyond_chance,
    plan,
    subjects::{
        self, cues,
        imagery::{self, Reader},
    },
    view::percent,
};

const FORMAT: &str = "afterwave-decoder";
const FORMAT_VERSION: u32 = 1;
const STEP_S: f64 = 0.25;
const LONGEST_S: f64 = 2.0 * 3600.0;
/// Steps that are filtered together, and the seconds before them in which the filters settle.
const AT_ONCE: usize = 240;
const SETTLING_S: f64 = 4.0;
/// About what the causal filters are late by.
const DELAY_S: f64 = 0.25;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decoder {
    pub card: Card,
    classes: Vec<String>,
    channels: Vec<String>,
    rate: f64,
    /// As its experiment mapped them.
    cues: String,
    decoder: motor::Decoder,
    /// The names of the files that it learned from.
    #[serde(default)]
    runs: Vec<String>,
}

/// No score has seen any signal that comes after its time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replay {
    pub classes: Vec<String>,
    /// Times, each with a score from 0 to 1 for each class.
    pub steps: Vec<(f64, Vec<f32>)>,
    pub cues: Vec<Cue>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cue {
    pub onset: f64,
    pub class: String,
    /// When the decoder's window has been filled with the trial, and what it then says.
    pub judged_at: f64,
    pub decoded: String,
}

impl Outcome {
    /// That row's method, trained on all its person's trials.
    pub fn decoder(&self, row: usize) -> Result<Decoder, Error> {
        let (method, dataset) = (self.method(row), &self.dataset);
        ensure(dataset.plan.experiment.is_of_imagery(), "Only imagined movement gives a decoder.")?;
        let (study, all) =
            (dataset.study(method.scheme, method.features)?, Vec::from_iter(0..method.scheme.members.len()));
        let (decoder, _) = dataset.decoder(&study, &dataset.stages(&study, &all, 0), &all, method.pick, 0)?;
        let ((channels, rate), classes) = (dataset.montage(method.scheme), method.task.classes.clone());
        let mut runs: Vec<String> =
            method.scheme.members.iter().map(|&member| dataset.plan.name_of(dataset.examples[member].item)).collect();
        runs.dedup();
        let what = format!(
            "Its classes are {}, and it reads {} channels. Its method is {}, and it learned from {} trials of {}.",
            classes.join(", "),
            channels.len(),
            method.title(),
            all.len(),
            runs.join(", ")
        );
        let card = Card::new("A decoder of imagined movement").with("The decoder", vec![what], Vec::new()).with(
            "How well its method did within those runs",
            vec![self.what_was_done()],
            method.score_table().rows,
        );
        let runs = runs.iter().filter_map(|run| Some(Path::new(run).file_name()?.to_string_lossy().into())).collect();
        Ok(Decoder { runs, card, classes, channels, rate, cues: dataset.plan.experiment.cues.clone(), decoder })
    }
}

impl Decoder {
    /// Left or right, of PhysioNet's S002.
    pub fn shipped() -> Result<Self, Error> {
        let mut decoder = Self::from_json(include_str!("../models/decoder.json"))?;
        let credit = "This is Afterwave's own, of one person in the EEG Motor Movement/Imagery set (Schalk and others, 2004; PhysioNet). Their run S002R12.edf is one that it has not seen.";
        decoder.card = decoder.card.with("Source", vec![credit.into()], Vec::new());
        Ok(decoder)
    }

    /// The experiment whose one method that is.
    pub fn recipe() -> Experiment {
        imagery::of_shipped_decoder()
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(FORMAT)
    }

    pub fn to_json(&self) -> String {
        stored::write(self, FORMAT, FORMAT_VERSION)
    }

    pub fn from_json(json: &str) -> Result<Self, Error> {
        let own: Self =
            stored::read(json, FORMAT, FORMAT_VERSION).map_err(|error| Error(format!("The file {error}")))?;
        let is_whole = (100.0..=512.0).contains(&own.rate)
            && own.channels.len() <= 64
            && own.decoder.suits(own.classes.len(), own.channels.len(), own.rate);
        ensure(is_whole, "The file is damaged: the decoder's parts do not fit together.").map(|()| own)
    }

    /// A simulated person's, on a run of theirs that it has not seen.
    pub fn replay_simulated() -> Result<Replay, Error> {
        let files = recording::FileSet::default();
        let (shelf, experiment) = (Shelf::new(&files), Experiment { simulated: true, repeats: 10, ..Self::recipe() });
        let mut plan = Plan::new(experiment, &shelf, &[])?;
        plan.survey.items.truncate(3);
        let parts = (0..plan.parts()).map(|part| plan.extract(&shelf, part)).collect::<Result<_, _>>()?;
        let dataset = Dataset::join(plan, parts)?;
        let trials = vec![dataset.try_out(0)?];
        let (decoder, run) =
            (Outcome::new(dataset, trials).decoder(0)?, Recording::open(methods::imagery(1, 99, ["left", "right"]))?);
        let mut replay =
            decoder.play(&run, cues::cues(&run, Path::new(""), run.annotations()?.annotations, &[], ""))?;
        replay
            .blocks
            .insert(0, Block::Warning("This is simulated signal, so its figures say nothing of real EEG.".into()));
        Ok(replay)
    }

    /// Of the one recording among those files, with any annotation files and class list that go with it.
    pub fn replay(&self, shelf: &Shelf, given: &[PathBuf]) -> Result<Replay, Error> {
        let all = shelf.list(given)?;
        let list = all.iter().find_map(|path| imagery::class_list(path, &all));
        let catalog = Catalog::of(shelf, &all.iter().filter(|path| Some(*path) != list).cloned().collect::<Vec<_>>())?;
        let listed = match catalog.recordings().collect::<Vec<_>>()[..] {
            [only] => only,
            [] => {
                return Err(Error(
                    catalog
                        .others
                        .first()
                        .map_or("There is no recording among these files.".into(), |own| own.1.clone()),
                ));
            }
            _ => return Err("One run is replayed at a time.".into()),
        };
        let recording = plan::open(shelf, &listed.path, self.rate, &None)?;
        let mut notes = recording.annotations()?.annotations;
        for path in &listed.annotation_files {
            notes
                .extend(AnnotationFile::read(shelf, path, &Overrides::default())?.place(recording.info())?.annotations);
        }
        let classes = list.map_or(Ok(Vec::new()), |list| subjects::read_class_list(shelf, list))?;
        let cues = |mapped: &str| cues::cues(&recording, &listed.path, notes.clone(), &classes, mapped);
        let mut replay = self.play(&recording, cues(&self.cues).or_else(|_| cues("")))?;
        let name = listed.path.file_name().unwrap_or_default().to_string_lossy();
        if self.runs.iter().any(|run| *run == name) {
            replay.blocks.insert(
                0,
                Block::Warning("The decoder learned from a run of this name, so this score proves nothing.".into()),
            );
        }
        Ok(replay)
    }

    fn steps(&self, reader: &Reader, stretch: &Stretch) -> Result<Vec<(f64, Vec<f32>)>, Error> {
        let (rate, views): (_, Vec<_>) = (self.rate, self.decoder.stages().map(|stage| &stage.view).collect());
        let longest = views.iter().map(|view| view.samples(rate)).max().unwrap_or(0);
        let end_of = |step: usize| (step as f64 * STEP_S * rate).round() as usize;
        let ends: Vec<usize> =
            (0..=(stretch.span.duration / STEP_S) as usize).map(end_of).filter(|&end| end >= longest).collect();
        let mut steps = Vec::new();
        for ends in ends.chunks(AT_ONCE) {
            let first = (ends[0] - longest).saturating_sub((SETTLING_S * rate) as usize);
            let channels =
                reader.read(stretch, stretch.span.onset + first as f64 / rate, ends[ends.len() - 1] - first)?;
            let filter =
                |view: &&motor::View| view.filter(&channels.iter().map(Vec::as_slice).collect::<Vec<_>>(), rate, true);
            let filtered: Vec<_> = views.iter().map(filter).collect();
            for end in ends {
                let of_stage = |(stage, filtered): (&motor::Stage, &Vec<_>)| {
                    stage.features(&stage.view.spreads(filtered, end - first - stage.view.samples(rate), rate))
                };
                let scores =
                    self.decoder.scores(&self.decoder.stages().zip(&filtered).map(of_stage).collect::<Vec<_>>());
                steps.push((
                    stretch.span.onset + *end as f64 / rate,
                    scores.into_iter().map(|own| own as f32).collect(),
                ));
            }
        }
        Ok(steps)
    }

    /// A run whose cues cannot be read is played all the same.
    fn play(&self, recording: &Recording, cues: Result<Vec<(f64, usize)>, Error>) -> Result<Replay, Error> {
        let (timeline, reader) = (&recording.info().timeline, Reader::new(recording, &self.channels, self.rate)?);
        ensure(
            timeline.duration_s() <= LONGEST_S,
            "A run of more than two hours is not replayed. Export a part of it from Review.",
        )?;
        let steps = timeline
            .stretches()
            .iter()
            .map(|stretch| self.steps(&reader, stretch))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        ensure(!steps.is_empty(), "The run is shorter than the decoder's window.")?;
        let wait_s =
            self.decoder.stages().map(|stage| stage.view.offset_s + stage.view.length_s).fold(0.0, f64::max) + DELAY_S;
        let judge = |&(onset, class): &(f64, usize)| {
            // A run may end with its last trial, before the filters have caught up.
            let due = steps.partition_point(|step| step.0 < onset + wait_s + STEP_S / 2.0).checked_sub(1)?;
            let (judged_at, scores) = Some(&steps[due]).filter(|step| step.0 > onset + wait_s - DELAY_S - STEP_S)?;
            Some(Cue {
                onset,
                class: cues::CLASSES[class].into(),
                judged_at: *judged_at,
                decoded: self.classes[learn::best(scores)].clone(),
            })
        };
        let judged: Vec<Cue> = cues.iter().flatten().filter_map(judge).collect();
        let known = judged.iter().filter(|cue| self.classes.contains(&cue.class)).count();
        let right = judged.iter().filter(|cue| cue.class == cue.decoded).count();
        let outcome = match cues {
            Err(why) => format!("It cannot be scored. {why}"),
            Ok(_) if known == 0 => {
                "None of this run's cues is of the decoder's classes, so it cannot be scored.".into()
            }
            Ok(_) => format!(
                "Over the whole run it decodes {right} of {known} cues correctly ({} %), each judged {wait_s} s after it. Guessing gives {} %, and reaches {:.0} of {known} less than one time in twenty.",
                percent(right as f64 / known as f64),
                percent(1.0 / self.classes.len() as f64),
                known as f64 * beyond_chance(known, self.classes.len())
            ),
        };
        let row = |cue: &Cue| vec![format!("{:.1}", cue.onset), cue.class.clone(), cue.decoded.clone()];
        let table = (!judged.is_empty())
            .then(|| Table::new("Each cue", &["At (s)", "Cue", "Decoded"], judged.iter().map(row)).into());
        let blocks = [Block::Text(outcome)]
            .into_iter()
            .chain(self.blocks())
            .chain(table.into_iter().flat_map(|table| [Block::heading("This run"), table]))
            .collect();
        Ok(Replay { classes: self.classes.clone(), steps, cues: judged, blocks })
    }

    pub fn blocks(&self) -> Vec<Block> {
        [vec![Block::Warning(subjects::Subject::limits(&imagery::Imagery).into())], Block::of_card(&self.card)].concat()
    }
}
