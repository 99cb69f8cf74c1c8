//! Cuts one person's recordings together anew.
//!
//! The public clips mostly begin at a seizure's onset and end a minute after it. Taken as they are, they would teach
//! that seizures begin where files do, and that half of any recording is seizure.

use std::f32::consts::FRAC_PI_2;

use dsp::ZeroPhase;
use learn::Random;
use recording::{
    Span, Stretch,
    montage::{self, Lead},
};

use super::{
    TrainError,
    corpus::{File, Person},
};
use crate::prepare::{RATE, resample};

const MOST_LEADS: usize = 18;
const LONGEST_SEIZURE_S: f64 = 100.0;
/// Two cuts overlap by this many samples.
const CROSS_FADE: usize = RATE / 2;

/// Signal at the prepared rate, and whether each second is seizure.
pub(super) struct Reel {
    pub leads: Vec<Lead>,
    pub signals: Vec<Vec<f32>>,
    pub ictal: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Cut<'a> {
    file: &'a File,
    stretch: &'a Stretch,
    span: Span,
}

/// Most often with the person's own background before it and its true aftermath behind it; sometimes alone.
pub(super) fn around_seizure(
    person: &Person,
    file: &File,
    seizure: Span,
    random: &mut Random,
) -> Result<Option<Reel>, TrainError> {
    let Some(stretch) = file.stretches.iter().find(|stretch| stretch.span.overlaps(&seizure)) else { return Ok(None) };
    let (mut onset, mut end) = (seizure.onset.max(stretch.span.onset), seizure.end().min(stretch.span.end()));
    if end - onset > LONGEST_SEIZURE_S {
        onset += f64::from(random.uniform(-0.2, 1.2).clamp(0.0, 1.0)) * (end - onset - LONGEST_SEIZURE_S);
        end = onset + LONGEST_SEIZURE_S;
    }
    let mut cuts = Vec::new();
    if random.chance(0.75) {
        let (before, after) = (random.below(4), random.below(2));
        onset -= if onset <= seizure.onset { f64::from(random.uniform(0.0, 30.0)) } else { 0.0 };
        end += if end >= seizure.end() { f64::from(random.uniform(5.0, 60.0)) } else { 0.0 };
        cuts.extend((0..before).filter_map(|_| quiet_cut(person, file, 60.0, random)));
        cuts.push(Cut {
            file,
            stretch,
            span: Span::between(onset.max(stretch.span.onset), end.min(stretch.span.end())),
        });
        cuts.extend((0..after).filter_map(|_| quiet_cut(person, file, 60.0, random)));
    } else {
        cuts.push(Cut { file, stretch, span: Span::between(onset, end) });
    }
    join(&cuts, random)
}

/// A seizure after the person's other signal and before its own aftermath, played as it was recorded.
pub(super) fn embedded(
    person: &Person,
    file: &File,
    seizure: Span,
    random: &mut Random,
) -> Result<Option<Reel>, TrainError> {
    let Some(stretch) = file.stretches.iter().find(|stretch| stretch.span.overlaps(&seizure)) else { return Ok(None) };
    let next = file.seizures.iter().map(|other| other.onset).filter(|&onset| onset >= seizure.end());
    let end = next.fold(stretch.span.end().min(seizure.end() + 60.0), f64::min);
    let mut cuts: Vec<_> = (0..4).filter_map(|_| quiet_cut(person, file, 60.0, random)).collect();
    cuts.push(Cut { file, stretch, span: Span::between(seizure.onset.max(stretch.span.onset), end) });
    play(&cuts, file.leads.clone(), 1.0, 0.2).map(Some)
}

/// Signal with no seizure in it. It has joins too, so that a join says nothing.
pub(super) fn without_seizure(person: &Person, random: &mut Random) -> Result<Option<Reel>, TrainError> {
    let file = random.pick(&person.files);
    let longest = if random.chance(0.3) {
        random.log_uniform(8.0, 60.0)
    } else {
        130.0 * (MOST_LEADS as f32 / file.leads.len() as f32).sqrt()
    };
    let cuts: Vec<_> = (0..1 + random.below(2)).filter_map(|_| quiet_cut(person, file, longest, random)).collect();
    join(&cuts, random)
}

/// From any of the person's files that has the same leads as `like`.
fn quiet_cut<'a>(person: &'a Person, like: &File, longest_s: f32, random: &mut Random) -> Option<Cut<'a>> {
    let names = |file: &File| file.leads.iter().map(|lead| lead.name.clone()).collect::<Vec<_>>();
    let mut quiet = Vec::new();
    for file in person.files.iter().filter(|file| names(file) == names(like)) {
        for stretch in &file.stretches {
            let mut onset = stretch.span.onset;
            for seizure in file.seizures.iter().filter(|seizure| seizure.overlaps(&stretch.span)) {
                quiet.push(Cut { file, stretch, span: Span::between(onset, seizure.onset) });
                onset = seizure.end() + 2.0;
            }
            quiet.push(Cut { file, stretch, span: Span::between(onset, stretch.span.end()) });
        }
    }
    quiet.retain(|cut| cut.span.duration >= 4.0);
    let cut = *quiet.get(random.below(quiet.len()))?;
    let duration = cut.span.duration.min(random.uniform(0.5 * longest_s, longest_s).into());
    let onset = cut.span.onset + f64::from(random.uniform(0.0, 1.0)) * (cut.span.duration - duration);
    Some(Cut { span: Span { onset, duration }, ..cut })
}

/// The usual leads most often; otherwise the signals as recorded, or pairs far apart, as in a referential montage.
fn choose_leads(file: &File, random: &mut Random) -> Vec<Lead> {
    let recording = file.recording();
    let electrodes: Vec<_> = file.leads.iter().flat_map(|lead| lead.electrodes.clone()).collect();
    let mut leads = match random.below(10) {
        0 | 1 if electrodes.len() > 4 => {
            let pair = |_| {
                let (first, second) = (*random.pick(&electrodes), *random.pick(&electrodes));
                (first != second).then(|| montage::derive(recording.info(), first, second))?
            };
            (0..MOST_LEADS).filter_map(pair).collect()
        }
        2 | 3 => {
            let on_scalp =
                |lead: &Lead| lead.electrodes.first().is_some_and(|e| !e.is_ear()) && lead.sample_rate >= RATE as f64;
            montage::as_recorded(recording.info()).into_iter().filter(on_scalp).collect()
        }
        _ => Vec::new(),
    };
    if leads.is_empty() {
        leads.clone_from(&file.leads);
    }
    random.shuffle(&mut leads);
    leads.truncate(MOST_LEADS);
    leads
}

/// The same leads in another file, whose signals may be in another order or at another rate.
fn find_leads(wanted: &[Lead], recording: &recording::Recording) -> Option<Vec<Lead>> {
    let recorded = montage::as_recorded(recording.info());
    let find = |lead: &Lead| match (recorded.iter().find(|other| other.name == lead.name), &lead.electrodes[..]) {
        (Some(same), _) => Some(same.clone()),
        (None, &[first, second]) => montage::derive(recording.info(), first, second),
        _ => None,
    };
    wanted.iter().map(find).collect()
}

/// Plays the cuts a little faster or slower than they were recorded, through an amplifier with another low filter.
fn join(cuts: &[Cut], random: &mut Random) -> Result<Option<Reel>, TrainError> {
    let Some(first) = cuts.first() else { return Ok(None) };
    let leads = choose_leads(first.file, random);
    play(cuts, leads, random.log_uniform(0.82, 1.22).into(), random.log_uniform(0.2, 1.5).into()).map(Some)
}

/// The low filter also takes away each cut's offset, which would make a step at the join.
fn play(cuts: &[Cut], leads: Vec<Lead>, speed: f64, low_filter_hz: f64) -> Result<Reel, TrainError> {
    let low_filter = ZeroPhase::new(Some(low_filter_hz), None, RATE as f64);
    let mut reel = Reel { signals: vec![Vec::new(); leads.len()], leads, ictal: Vec::new() };
    for Cut { file, stretch, span } in cuts {
        let recording = file.recording();
        let seconds = (span.duration / speed) as usize;
        let Some(leads) = find_leads(&reel.leads, recording).filter(|_| seconds >= 2) else { continue };
        let signals =
            resample(recording, &leads, stretch, span.onset, seconds, speed).map_err(|e| file.unreadable(e))?;
        for (joined, mut signal) in reel.signals.iter_mut().zip(signals) {
            low_filter.apply(&mut signal);
            append(joined, &signal);
        }
        let middle = |second: usize| Span { onset: span.onset + (second as f64 + 0.5) * speed, duration: 0.0 };
        reel.ictal.extend((0..seconds).map(|second| file.seizures.iter().any(|s| s.overlaps(&middle(second)))));
    }
    Ok(reel)
}

/// Fades from a mirror image of what came before, which keeps every second in its place.
fn append(joined: &mut Vec<f32>, next: &[f32]) {
    let end = joined.len();
    joined.extend(next);
    for index in 0..CROSS_FADE.min(end) {
        let (rising, falling) = (FRAC_PI_2 * index as f32 / CROSS_FADE as f32).sin_cos();
        joined[end + index] = rising * joined[end + index] + falling * joined[end - 1 - index];
    }
}
