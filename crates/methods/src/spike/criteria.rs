//! The six criteria of the International Federation of Clinical Neurophysiology, measured on one wave. The Federation
//! gives no numbers, so the limits are ours. They explain a finding, and play no part in its score.

use dsp::{Resampler, ZeroPhase};
use recording::{Error, Recording, Span, montage::read_leads};
use serde::{Deserialize, Serialize};

use super::{
    Located, dipole,
    points::{RATE, Wave, samples, slow_part},
    sites::{FEWEST_FOR_A_FIELD, Scalp},
};

/// To each side of the wave.
const BACKGROUND_S: f64 = 4.0;
/// What is drawn, before the peak and after it.
const SHOWN_MS: [usize; 2] = [300, 800];
const LONGEST_SIDE_MS: usize = 180;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Criterion {
    pub name: String,
    /// `None` if it cannot be judged.
    pub is_met: Option<bool>,
    /// What was measured, and what it takes.
    pub measured: String,
    pub rule: String,
}

/// A wave in the lead that shows it best, at 0.5-40 Hz.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Examined {
    pub lead: String,
    /// 2 ms apart.
    pub samples: Vec<f32>,
    /// Which of them are the start, the peak and the end, and then, if there is one, the slow wave's peak and end.
    pub points: Vec<usize>,
    /// Of the longer side, with its unit.
    pub height: String,
    pub criteria: Vec<Criterion>,
}

fn criterion(name: &str, rule: &str, outcome: Result<(bool, String), &str>) -> Criterion {
    let (is_met, measured) =
        outcome.map_or_else(|why| (None, why.into()), |(is_met, measured)| (Some(is_met), measured));
    Criterion { name: name.into(), is_met, measured, rule: rule.into() }
}

fn ratio(a: f32, b: f32) -> f32 {
    a.max(b) / a.min(b).max(1e-9 * a.max(b)).max(f32::MIN_POSITIVE)
}

/// The median over the larger half of the waves, which are those that the eye takes for the background.
fn usual(waves: &[Wave], signal: &[f32], measure: impl Fn(Wave) -> f32) -> Option<f32> {
    let least = dsp::quantile(&mut waves.iter().map(|wave| wave.height(signal)).collect::<Vec<_>>(), 0.5)?;
    let larger = waves.iter().filter(|wave| wave.height(signal) >= least);
    dsp::quantile(&mut larger.map(|&wave| measure(wave)).collect::<Vec<_>>(), 0.5).filter(|&usual| usual > 0.0)
}

/// The greatest change of slow or of fast activity just before or just after the `complex`, as a ratio to the usual.
fn disturbance(signal: &[f32], slow: &[f32], complex: [usize; 2]) -> Option<(f32, String)> {
    let (length, fast): (_, Vec<f32>) = (samples(700), signal.iter().zip(slow).map(|(all, slow)| all - slow).collect());
    let places = [("before", complex[0].checked_sub(length + samples(60))), ("after", Some(complex[1] + samples(60)))];
    let mut changes = Vec::new();
    for (band, part) in [("slow", slow), ("fast", &fast[..])] {
        let mut sizes: Vec<f32> = part.chunks_exact(length).map(dsp::rms).collect();
        let usual = dsp::quantile(&mut sizes, 0.5).filter(|&usual| usual > 0.0)?;
        for (when, first) in places {
            let size = first.and_then(|first| part.get(first..first + length)).map(dsp::rms);
            changes.extend(size.map(|size| (ratio(size, usual), format!("{band} {when} ×{:.1}", size / usual))));
        }
    }
    changes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
}

/// The first five criteria, and the slow wave if it is one. `wave` points up.
fn of_shape(signal: &[f32], wave: Wave) -> (Vec<Criterion>, Option<Wave>) {
    const UNSEEN: &str = "too little background";
    let (slow, following) = (slow_part(signal), wave.slow_wave(signal));
    let is_apart = |other: &Wave| other.end + samples(50) < wave.start || other.start > wave.end + samples(600);
    let others =
        |signal: &[f32], ms: usize| Wave::all(signal, samples(ms)).into_iter().filter(is_apart).collect::<Vec<_>>();
    let (waves, ms) = (others(signal, LONGEST_SIDE_MS), wave.ms());

    let pointed = usual(&waves, signal, |other| other.point(signal)).map(|usual| wave.point(signal) / usual);
    let pointed = pointed
        .map(|times| ((20.0..=200.0).contains(&ms) && times >= 1.5, format!("{ms:.0} ms, ×{times:.1} as sharp")));
    let unlike = usual(&waves, signal, Wave::ms)
        .map(|usual| (ratio(ms, usual) >= 1.25, format!("{ms:.0} against {usual:.0} ms")));
    let ([rise, fall], [up, down]) =
        ([wave.peak - wave.start, wave.end - wave.peak].map(|side| (side * 1000 / RATE) as f32), wave.sides(signal));
    let uneven = match ratio(up, down) {
        times if times >= 1.5 && ratio(rise, fall) < 1.3 => (true, format!("one side ×{times:.1} as tall")),
        _ => (ratio(rise, fall) >= 1.3, format!("up {rise:.0}, down {fall:.0} ms")),
    };
    let usual_slow = usual(&others(&slow, 400), &slow, |other| other.height(&slow)).unwrap_or(0.0);
    let is_slow_wave = |after: &Wave| {
        after.ms() >= (1.2 * ms).max(120.0)
            && after.height(signal) >= (0.25 * wave.height(signal)).max(1.3 * usual_slow)
    };
    let following = following.filter(is_slow_wave);
    let after = following.map_or((false, "none stands out".into()), |after| (true, format!("{:.0} ms", after.ms())));
    let disturbed = disturbance(signal, &slow, [wave.start, following.unwrap_or(wave).end])
        .map(|(times, what)| (times >= 1.6, what));
    let criteria = vec![
        criterion(
            "Pointed",
            "It lasts 20-200 ms, and its peak is 1.5 times as sharp as the background's waves.",
            pointed.ok_or(UNSEEN),
        ),
        criterion(
            "Duration differs",
            "It lasts a quarter longer than the background's waves, or they than it.",
            unlike.ok_or(UNSEEN),
        ),
        criterion("Asymmetric", "One side is 1.3 times as long as the other, or 1.5 times as tall.", Ok(uneven)),
        criterion(
            "Slow wave",
            "A longer wave follows, a quarter as tall or more, and 1.3 times the background's slow waves.",
            Ok(after),
        ),
        criterion(
            "Disrupts EEG",
            "In 0.7 s before or after it, activity below or above 7 Hz rises or falls 1.6-fold.",
            disturbed.ok_or(UNSEEN),
        ),
    ];
    (criteria, following)
}

fn of_field(scalp: &Scalp, heights: &[f32]) -> Criterion {
    let outcome = (scalp.placed() >= FEWEST_FOR_A_FIELD).then(|| match dipole::explained(scalp, heights) {
        [by_dipole, by_electrode] if by_electrode >= by_dipole.max(0.75) => (false, "one electrode alone".into()),
        [by_dipole, _] => (by_dipole >= 0.75, format!("a dipole fits {:.0} %", (100.0 * by_dipole).floor())),
    });
    criterion(
        "Brain field",
        "One dipole in the brain explains 75 % of the field, and more than any one electrode does.",
        outcome.ok_or("too few electrodes"),
    )
}

impl Examined {
    pub fn of(recording: &Recording, located: &Located) -> Result<Self, Error> {
        let (clearest, time, whole) = (located.peak.clearest()[0].0, located.time(), located.stretch.span);
        let (lead, sign) = (&located.leads[clearest], located.peak.heights[clearest].signum());
        let span = Span::between((time - BACKGROUND_S).max(whole.onset), (time + BACKGROUND_S).min(whole.end()));
        let read = read_leads(recording, std::slice::from_ref(lead), &located.stretch, span)?.swap_remove(0);
        let (rate, count) = (lead.sample_rate, ((span.duration * RATE as f64) as usize).max(1));
        let mut signal = Resampler::new(rate, 40.0, 49.0).at(&read.values, 0.0, rate / RATE as f64, count);
        ZeroPhase::new(Some(0.5), None, RATE as f64).apply(&mut signal);
        signal.iter_mut().for_each(|value| *value *= sign);

        let given = (((time - read.onset) * RATE as f64) as usize).min(count - 1);
        let near = given.saturating_sub(samples(25))..count.min(given + samples(25) + 1);
        let wave = Wave::around(&signal, near.start + learn::best(&signal[near]), samples(LONGEST_SIDE_MS));
        let (mut criteria, slow_wave) = of_shape(&signal, wave);
        criteria.push(of_field(&Scalp::new(located.leads), &located.peak.heights));

        let points = [wave.start, wave.peak, wave.end]
            .into_iter()
            .chain(slow_wave.into_iter().flat_map(|slow| [slow.peak, slow.end]));
        let shown = wave.peak.saturating_sub(samples(SHOWN_MS[0]))..count.min(wave.peak + samples(SHOWN_MS[1]));
        let [up, down] = wave.sides(&signal);
        Ok(Self {
            lead: lead.name.clone(),
            samples: signal[shown.clone()].iter().map(|value| sign * value).collect(),
            points: points.map(|sample| sample.min(shown.end - 1) - shown.start).collect(),
            height: format!("{:.0} {}", up.max(down), if lead.in_microvolts { "µV" } else { "units" }),
            criteria,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::{PI, TAU};

    use super::*;

    const PEAK: usize = 2000;

    /// Alpha of 10 µV that pauses while `wave`, of milliseconds from the peak, is not zero.
    fn in_alpha(wave: impl Fn(f32) -> f32) -> Vec<f32> {
        let alpha = |ms: f32| if (-100.0..400.0).contains(&ms) { 0.0 } else { 10.0 * (TAU * ms / 100.0).sin() };
        (0..2 * PEAK).map(|sample| 2.0 * (sample as f32 - PEAK as f32)).map(|ms| alpha(ms) + wave(ms)).collect()
    }

    fn spike(ms: f32) -> f32 {
        (100.0 * (1.0 - if ms < 0.0 { -ms / 20.0 } else { ms / 40.0 })).max(0.0)
    }

    fn met(signal: &[f32]) -> Vec<bool> {
        of_shape(signal, Wave::around(signal, PEAK, samples(LONGEST_SIDE_MS)))
            .0
            .iter()
            .map(|own| own.is_met.unwrap())
            .collect()
    }

    #[test]
    fn a_spike_and_wave_has_its_points_at_its_corners_and_meets_four() {
        let signal = in_alpha(|ms| {
            spike(ms) + if (40.0..340.0).contains(&ms) { 60.0 * (PI * (ms - 40.0) / 300.0).sin() } else { 0.0 }
        });
        let wave = Wave::around(&signal, PEAK, samples(LONGEST_SIDE_MS));
        assert_eq!((wave.start, wave.end, wave.ms()), (PEAK - 10, PEAK + 20, 60.0));
        let slow = wave.slow_wave(&signal).unwrap();
        assert!(slow.peak.abs_diff(PEAK + 95) <= 2 && slow.end.abs_diff(PEAK + 170) <= 20, "{slow:?}");
        assert_eq!(met(&signal), [true, true, true, true, false]);
    }

    #[test]
    fn a_wave_of_the_background_meets_none() {
        let alpha: Vec<f32> = (0..2 * PEAK).map(|sample| 10.0 * (TAU * sample as f32 / 50.0).cos()).collect();
        assert_eq!(met(&alpha), [false; 5]);
    }

    #[test]
    fn a_flattening_after_a_spike_disturbs_the_background() {
        let mut signal = in_alpha(spike);
        signal[PEAK + 20..PEAK + 500].iter_mut().for_each(|value| *value *= 0.2);
        assert_eq!(met(&signal)[3..], [false, true]);
    }
}
