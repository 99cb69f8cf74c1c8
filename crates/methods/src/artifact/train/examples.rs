//! Seconds with their classes: real signal labelled by rule, with simulated events laid into it.

use dsp::{Biquad, Resampler};
use learn::Random;
use recording::{SignalKind, Span, montage};

use super::{corpus::Person, events, rules};
use crate::{
    artifact::{
        Class,
        features::{ABOVE_THE_EYES, FEATURES, Survey},
    },
    prepare::{Prepared, RATE, resampler},
    training::{TrainError, file::File, scene::Scene, waves::RENDER_RATE},
};

const SCENE_S: usize = 30;
/// From one scene, of the clean seconds and of the others.
const MOST_TAKEN: [usize; 2] = [30, 24];

pub(super) struct Example {
    pub row: [f32; FEATURES],
    pub samples: [f32; RATE],
    /// Of the lead when it is quiet.
    pub size: f32,
    pub class: Class,
    /// Whether the class is that of a simulated event.
    pub is_simulated: bool,
}

/// By lead, then second.
type Truth = Vec<Vec<Option<(Class, bool)>>>;

/// With a few leads as they were recorded after the analysed ones, since small devices have such.
fn labelled(file: &File, seizures: &[Span], random: &mut Random) -> Result<(Scene, Truth), TrainError> {
    let (mut leads, mut recorded) = (file.leads.clone(), montage::as_recorded(file.recording.info()));
    recorded.retain(|lead| {
        lead.kind == SignalKind::Eeg && lead.sample_rate == leads[0].sample_rate && !leads.contains(lead)
    });
    let chosen = |lead: &montage::Lead| {
        lead.electrodes.first().is_some_and(|own| own.position()[1] > ABOVE_THE_EYES) || random.chance(0.2)
    };
    recorded.retain(chosen);
    leads.extend(recorded);
    let stretch = file.any_stretch(random);
    let seconds = SCENE_S.min(stretch.span.duration as usize);
    let onset = stretch.span.onset + f64::from(random.uniform(0.0, 1.0)) * (stretch.span.duration - seconds as f64);
    let scene = Scene::cut(file, leads, stretch, (onset, seconds, 1.0), random)?;
    let (prepared, mut truth) = ([scene.prepared()], vec![Vec::new(); scene.leads.len()]);
    let survey = Survey::of(&prepared, &scene.leads);
    for second in 0..seconds {
        let is_seizure =
            seizures.iter().any(|seizure| seizure.overlaps(&Span { onset: onset + second as f64, duration: 1.0 }));
        let classes = rules::label(&survey, &scene.leads, second, is_seizure);
        // Beside a seizure, a large slow wave may well be the brain's.
        let is_trusted = |class: &Class| seizures.is_empty() || *class != Class::Electrode;
        truth
            .iter_mut()
            .zip(classes)
            .for_each(|(truth, class)| truth.push(class.filter(is_trusted).map(|class| (class, false))));
    }
    Ok((scene, truth))
}

/// All the analysed leads, or as a smaller device has: a few, or one, which is mostly on the forehead.
fn some_leads(scene: &Scene, analysed: usize, random: &mut Random) -> Vec<usize> {
    let mut all = Vec::from_iter(0..scene.leads.len());
    random.shuffle(&mut all);
    match random.below(10) {
        0..5 => return (0..analysed).collect(),
        5..7 => all.truncate(2 + random.below(7)),
        _ => {
            if random.chance(0.65) {
                let rank = |&lead: &usize| {
                    scene.leads[lead].electrodes.first().is_none_or(|own| own.position()[1] < ABOVE_THE_EYES)
                };
                all.sort_by_key(rank);
            }
            all.truncate(1);
        }
    }
    all
}

/// Lays in one class, and relabels each second by how large that is against what was there.
fn add(scene: &mut Scene, truth: &mut Truth, class: Class, resampler: &Resampler, random: &mut Random) {
    let (before, places, mut layer) = (scene.prepared(), scene.places(), scene.clone());
    layer.signals.iter_mut().for_each(|signal| signal.fill(0.0));
    let (pause, mut onset) = (random.log_uniform(0.5, 20.0), random.uniform(-1.0, 4.0_f32.min(scene.seconds())));
    while onset < scene.seconds() {
        let event = events::artifact(class, &places, random);
        let length = (event.sources[0].wave.len() as f32 / RENDER_RATE).min(8.0);
        layer.lay(event, onset, resampler);
        onset += length + pause * random.uniform(0.2, 1.8);
    }
    let is_slow = matches!(class, Class::Eye | Class::Electrode);
    let size = |second: &[f32]| {
        if is_slow { second.iter().fold(0.0, |most: f32, own| most.max(own.abs())) / 2.5 } else { dsp::rms(second) }
    };
    // What is seen, what may be, and what is lost in the background.
    let [seen, lost] = if is_slow { [1.5, 0.6] } else { [0.55, 0.2] };
    for (lead, added) in layer.prepared().leads.iter().enumerate() {
        let there: Vec<f32> = before.leads[lead].chunks(RATE).map(size).collect();
        let usual = dsp::quantile(&mut there.clone(), 0.3).unwrap_or(0.0);
        for ((truth, added), there) in truth[lead].iter_mut().zip(added.chunks(RATE).map(size)).zip(there) {
            let is_clean = truth.is_some_and(|(class, _)| class == Class::Clean);
            *truth = match added {
                _ if added < lost * usual => *truth,
                _ if added > seen * usual && (is_clean && added > 0.7 * seen * there || added > 1.5 * there) => {
                    Some((class, true))
                }
                _ => truth.filter(|(own, _)| *own == class || !is_clean && added < 0.4 * there),
            };
        }
        scene.signals[lead].iter_mut().zip(&layer.signals[lead]).for_each(|(sample, added)| *sample += added);
    }
}

/// Another gain, and perhaps a device that cuts at 40 or 50 Hz, or has no unit.
fn change_device(scene: &mut Scene, random: &mut Random) {
    scene.change_amplifier(random);
    let (gain, cut) = (libm::expf(0.5 * random.normal()), random.chance(0.3).then(|| random.uniform(33.0, 47.0)));
    let has_unit = random.chance(0.95);
    for (signal, lead) in scene.signals.iter_mut().zip(&mut scene.leads) {
        signal.iter_mut().for_each(|sample| *sample *= gain);
        cut.inspect(|&hz| Biquad::low_pass(hz.into(), RATE as f64).run(signal.iter_mut()));
        lead.in_microvolts &= has_unit;
    }
}

/// The whole, or its seconds each on their own as between gaps, or only its first few.
fn pieces(scene: &Scene, random: &mut Random) -> Vec<Prepared> {
    let seconds = if random.chance(0.12) { 1 + random.below(5) } else { SCENE_S }.min(scene.seconds() as usize);
    let each = if random.chance(if scene.leads.len() < 4 { 0.35 } else { 0.08 }) { 1 } else { seconds };
    let piece = |first: usize| {
        Prepared::from_resampled(scene.signals.iter().map(|own| own[first * RATE..][..each * RATE].into()).collect())
    };
    (0..seconds).step_by(each).map(piece).collect()
}

pub(super) fn of_person(person: &Person, scenes: usize, random: &mut Random) -> Result<Vec<Example>, TrainError> {
    let (resampler, mut examples) = (resampler(RENDER_RATE.into()), Vec::new());
    for _ in 0..scenes {
        let (file, marks) = random.pick(&person.files);
        let (whole, truth) = labelled(file, &recording::Annotation::seizures(marks), random)?;
        let kept = some_leads(&whole, file.leads.len(), random);
        let (mut scene, mut truth): (_, Truth) =
            (whole.only(&kept), kept.iter().map(|&lead| truth[lead].clone()).collect());
        let places = scene.places();
        // One lead on the forehead cannot tell the brain's slow waves from the eyes', and there the eyes are far likelier.
        let is_blind = places.len() < 4 && places.iter().any(|place| place[1] > ABOVE_THE_EYES);
        for _ in 0..if random.chance(if is_blind { 0.1 } else { 0.5 }) { 1 + random.below(10) } else { 0 } {
            let (event, onset) = (events::brain(&places, random), random.uniform(-1.0, scene.seconds()));
            scene.lay(event, onset, &resampler);
        }
        for (class, chance) in [
            (Class::Eye, 0.35),
            (Class::Muscle, 0.35),
            (Class::Electrode, if is_blind { 0.12 } else { 0.3 }),
            (Class::Shiver, 0.08),
        ] {
            if random.chance(chance) {
                add(&mut scene, &mut truth, class, &resampler, random);
            }
        }
        change_device(&mut scene, random);
        let prepared = pieces(&scene, random);
        let (survey, mut own) = (Survey::of(&prepared, &scene.leads), [Vec::new(), Vec::new()]);
        for second in 0..survey.seconds.len() {
            for ((lead, row), truth) in survey.rows(second).into_iter().enumerate().zip(&truth) {
                if let (Some(row), Some((class, is_simulated)), Ok(samples)) =
                    (row, truth[second], survey.samples(lead, second).try_into())
                {
                    own[usize::from(class != Class::Clean)].push(Example {
                        row,
                        samples,
                        size: survey.usual[lead].size(),
                        class,
                        is_simulated,
                    });
                }
            }
        }
        for (mut own, most) in own.into_iter().zip(MOST_TAKEN) {
            random.shuffle(&mut own);
            examples.extend(own.into_iter().take(if kept.len() > 8 { 2 * most } else { most }));
        }
    }
    Ok(examples)
}
