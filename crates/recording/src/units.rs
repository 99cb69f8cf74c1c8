//! Units of voltage, and noticing one that cannot be right.

use serde::{Deserialize, Serialize};

use crate::{Error, Info, Recording, Signal, SignalKind};

/// The units of voltage, with the microvolts in each.
pub const UNITS: [(&str, f64); 4] = [("µV", 1.0), ("mV", 1e3), ("V", 1e6), ("nV", 1e-3)];

/// Scalp and intracranial EEG, as root mean square over two seconds, lie well within these; a unit that is wrong moves
/// them by a factor of 1000, and so outside.
const PLAUSIBLE_UV: std::ops::Range<f64> = 0.15..2500.0;
const USUAL_UV: f64 = 25.0;
const WINDOW_S: f64 = 2.0;
const WINDOW_PLACES: [f64; 5] = [0.05, 0.3, 0.5, 0.7, 0.95];
const MOST_SIGNALS: usize = 16;

/// Microvolts in one of `unit`, if it is a voltage.
pub fn uv_per_unit(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u").replace("âu", "u");
    match unit.trim_end_matches('s').replace("volt", "v").as_str() {
        "v" => Some(1e6),
        "mv" | "milliv" => Some(1e3),
        "uv" | "microv" | "mcv" | "мкв" => Some(1.0),
        "nv" | "nanov" => Some(1e-3),
        _ => None,
    }
}

pub(crate) fn unit_name(uv_per_unit: f64) -> Option<&'static str> {
    UNITS.iter().find(|(_, uv)| *uv == uv_per_unit).map(|(name, _)| *name)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitDoubt {
    /// The header's unit; `None` if it gives none that is a voltage.
    pub claimed: Option<String>,
    /// The unit in which the numbers are most like EEG.
    pub plausible: String,
    /// For the user. It is among the warnings too.
    pub reason: String,
}

/// The signals that are EEG, or if no label says so, those that may be.
fn eeg_signals(info: &Info) -> Vec<usize> {
    let of_kind = |kind: SignalKind| -> Vec<usize> {
        let fits = |signal: &Signal| signal.calibrated && signal.n_samples > 0 && signal.meaning().kind == kind;
        (0..info.signals.len()).filter(|&index| fits(&info.signals[index])).collect()
    };
    Some(of_kind(SignalKind::Eeg)).filter(|eeg| !eeg.is_empty()).unwrap_or_else(|| of_kind(SignalKind::Unknown))
}

/// Gives the EEG the unit, and with it the ECG, EOG and EMG that the header has in the EEG's unit.
pub(crate) fn correct(info: &mut Info, unit: &str) {
    let claimed = eeg_signals(info).first().map(|&index| info.signals[index].unit.clone());
    for signal in &mut info.signals {
        let follows = match signal.meaning().kind {
            SignalKind::Eeg | SignalKind::Unknown => true,
            SignalKind::Ecg | SignalKind::Eog | SignalKind::Emg => Some(&signal.unit) == claimed.as_ref(),
            _ => false,
        };
        if follows {
            signal.uv_per_unit = uv_per_unit(unit);
        }
    }
    if let Some(doubt) = info.unit_doubt.take() {
        info.warnings.retain(|warning| *warning != doubt.reason);
    }
}

/// Looks at a few seconds from all through the recording.
pub(crate) fn doubt(recording: &Recording) -> Result<Option<UnitDoubt>, Error> {
    let (info, eeg) = (recording.info(), eeg_signals(recording.info()));
    let Some(first) = eeg.first().map(|&index| &info.signals[index]) else { return Ok(None) };
    if eeg.iter().any(|&index| info.signals[index].uv_per_unit != first.uv_per_unit) {
        return Ok(None);
    }
    let size = typical_size(recording, &eeg)?;
    let misfit = |(_, uv): &&(&str, f64)| size.map_or(0.0, |size| (size * uv / USUAL_UV).ln().abs());
    let (plausible, plausible_uv) = *UNITS.iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(&UNITS[0]);
    let reason = match (first.uv_per_unit, size) {
        (None, _) => "The unit is missing or is not a voltage, so the true size of the EEG is unknown.".into(),
        (Some(uv), Some(size))
            if !PLAUSIBLE_UV.contains(&(size * uv)) && PLAUSIBLE_UV.contains(&(size * plausible_uv)) =>
        {
            let [claimed_size, plausible_size] = [uv, plausible_uv].map(|uv| in_words(size * uv));
            format!(
                "The header's unit, {}, cannot be right: it makes the EEG about {claimed_size}. In {plausible} it \
                 would be about {plausible_size}.",
                first.unit
            )
        }
        _ => return Ok(None),
    };
    let claimed = first.uv_per_unit.and_then(unit_name).map(String::from);
    Ok(Some(UnitDoubt { claimed, plausible: plausible.into(), reason }))
}

/// Microvolts to two figures.
fn in_words(uv: f64) -> String {
    let step = 10_f64.powf(uv.log10().floor() - 1.0);
    format!("{:.*} µV", (-step.log10()).round().max(0.0) as usize, (uv / step).round() * step)
}

/// The median over signals and windows that are not flat, in the file's own unit.
fn typical_size(recording: &Recording, eeg: &[usize]) -> Result<Option<f64>, Error> {
    let signals = &recording.info().signals;
    let chosen: Vec<usize> = eeg.iter().copied().step_by(eeg.len().div_ceil(MOST_SIGNALS)).collect();
    let mut sizes = Vec::new();
    for place in WINDOW_PLACES {
        let window = |&index: &usize| {
            let length = ((WINDOW_S * signals[index].sample_rate) as u64).min(signals[index].n_samples);
            let first = (place * (signals[index].n_samples - length) as f64) as u64;
            (index, first..first + length)
        };
        let windows = recording.read(&chosen.iter().map(window).collect::<Vec<_>>())?;
        sizes.extend(windows.iter().zip(&chosen).filter_map(|(values, &i)| size(values, signals[i].sample_rate)));
    }
    sizes.sort_by(f64::total_cmp);
    Ok(sizes.get(sizes.len() / 2).copied())
}

/// The root mean square without offset, drift and mains, any of which can dwarf the EEG.
fn size(values: &[f32], rate: f64) -> Option<f64> {
    let mut smooth: Vec<f64> = values.iter().map(|&value| f64::from(value - values[0])).collect();
    for mains_hz in [50.0, 60.0] {
        let period = ((rate / mains_hz).round() as usize).max(1);
        let sums = smooth.iter().scan(0.0, |sum, value| Some(std::mem::replace(sum, *sum + value)));
        let sums: Vec<f64> = sums.collect();
        smooth = sums.iter().zip(sums.iter().skip(period)).map(|(from, to)| (to - from) / period as f64).collect();
    }
    let count = smooth.len() as f64;
    let time = |index: usize| index as f64 - (count - 1.0) / 2.0;
    let mean = smooth.iter().sum::<f64>() / count;
    let slope =
        smooth.iter().enumerate().map(|(i, value)| time(i) * value).sum::<f64>() * 12.0 / (count.powi(3) - count);
    let power = smooth.iter().enumerate().map(|(i, value)| (value - mean - slope * time(i)).powi(2)).sum::<f64>();
    let spread = smooth.iter().fold(0.0, |spread: f64, value| spread.max((value - mean).abs()));
    // What is left of a straight line is rounding, not signal.
    Some((power / count).sqrt()).filter(|&size| count >= 16.0 && size > 1e-4 * spread)
}
