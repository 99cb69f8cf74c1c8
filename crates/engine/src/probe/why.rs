//! How a finding differs from the signal around it. These are measurements for the reader, not the detector's own.

use dsp::Density;
use methods::prepare::eeg_leads;
use recording::{Error, Recording, Span, Timeline};
use serde::{Deserialize, Serialize};

use super::{Excerpt, ScalpMap, Spectrum, scalp};

/// Where seizures outweigh blinks and muscle.
const BAND_HZ: [f64; 2] = [2.0, 20.0];
const SHOWN_HZ: f64 = 30.0;
/// Seizures spread, so only this much of the beginning is held against the background.
const ONSET_S: f64 = 20.0;
const BACKGROUND_S: f64 = 30.0;
const SHORTEST_S: f64 = 3.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Why {
    pub sentences: Vec<String>,
    pub during: Spectrum,
    /// "before" or "after", and the lead's spectrum then.
    pub background: Option<(String, Spectrum)>,
    /// Decibels above the background, or without one, power.
    pub map: Option<ScalpMap>,
}

/// Just before the finding, or else just after it.
fn background(timeline: &Timeline, span: Span) -> Option<(&'static str, Span)> {
    let before = Span::between(span.onset - 1.0 - BACKGROUND_S, span.onset - 1.0);
    let places = [("before", before), ("after", Span { onset: span.end() + 2.0, duration: BACKGROUND_S })];
    places.into_iter().find(|(_, place)| timeline.cut(*place).duration_s() >= SHORTEST_S)
}

pub(super) fn measure(recording: &Recording, bad: &[String], span: Span, name: &str) -> Result<Option<Why>, Error> {
    let Some(lead) = eeg_leads(recording.info(), bad).leads.into_iter().find(|lead| lead.name == name) else {
        return Ok(None);
    };
    let density = |span: Span| Ok::<_, Error>(Excerpt::read(recording, std::slice::from_ref(&lead), span)?.density(0));
    let (onset, quiet) =
        (Span { duration: span.duration.min(ONSET_S), ..span }, background(&recording.info().timeline, span));
    let Some(during) = density(onset)? else { return Ok(None) };
    let usual = quiet.map(|(_, span)| density(span)).transpose()?.flatten();

    let size = |density: &Density| density.band(BAND_HZ[0], BAND_HZ[1]).sqrt();
    let unit = if lead.in_microvolts { " µV" } else { "" };
    let mut sentences = vec![match quiet.zip(usual.as_ref().map(size).filter(|&size| size > 0.0)) {
        Some(((when, _), usual)) => format!(
            "{name} is {:.1} times as large as {when}: {:.0} against {usual:.0}{unit} at 2–20 Hz.",
            size(&during) / usual,
            size(&during)
        ),
        None => {
            format!("{name} is {:.0}{unit} at 2–20 Hz. There is no other signal nearby to compare with.", size(&during))
        }
    }];
    let third = (span.duration / 3.0).clamp(SHORTEST_S.min(span.duration), ONSET_S);
    // EEG falls off as about 1/f; undoing that lets a rhythm stand out at any frequency.
    let rhythm = |onset: f64| {
        Ok::<_, Error>(
            density(Span { onset, duration: third })?.and_then(|density| density.peak_hz(1.5, BAND_HZ[1], 1.0)),
        )
    };
    sentences.extend(rhythm(span.onset)?.zip(rhythm(span.end() - third)?).map(
        |(first, last)| match (first - last).abs() {
            ..1.0 => format!("Its strongest rhythm stays near {first:.1} Hz."),
            _ => format!("Its strongest rhythm goes from {first:.1} Hz to {last:.1} Hz."),
        },
    ));

    let electrodes = scalp::leads_for_power(recording, bad);
    let powers =
        |span: Span| Ok::<_, Error>(Excerpt::read(recording, &electrodes, span)?.bands(BAND_HZ[0], BAND_HZ[1]));
    let values = match (powers(onset)?, quiet.filter(|_| usual.is_some())) {
        (Some(now), Some((_, quiet))) => {
            powers(quiet)?.map(|then| now.iter().zip(then).map(|(now, then)| 10.0 * (now / then).log10()).collect())
        }
        (now, _) => now,
    };
    Ok(Some(Why {
        sentences,
        during: Spectrum::up_to(SHOWN_HZ, &during),
        background: quiet.zip(usual).map(|((when, _), usual)| (when.into(), Spectrum::up_to(SHOWN_HZ, &usual))),
        map: values.and_then(|values: Vec<f32>| ScalpMap::new(&electrodes, &values)),
    }))
}
