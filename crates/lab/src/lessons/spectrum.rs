use dsp::{Frames, Taper};
use methods::Scene;
use plots::{
    Scale,
    chart::{ACCENT, Axis, BLUE, Chart, Layer, MUTED, Picture},
};

use super::{Knobs, Lesson};
use crate::{Block, Error};

const SHOWN_DB: f64 = 45.0;

pub(super) const LESSON: Lesson = Lesson {
    name: "spectrum",
    title: "Welch's spectrum and the spectrogram",
    source: "Welch, The use of fast Fourier transform for the estimation of power spectra (1967).",
    show,
};

fn decibels(power: f64) -> f64 {
    10.0 * power.max(1e-12).log10()
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let signal = knobs.signal(Scene::Seizure, 16)?;
    let (samples, rate) = (&signal.samples, signal.rate);
    let length = knobs.count(
        "window",
        "Samples in a window",
        (5..=11).map(|power| 1 << power).filter(|&length| length <= samples.len()),
        256,
    );
    let overlap = knobs.slider("overlap", "Overlap", [0.0, 25.0, 50.0, 75.0, 87.5], 50.0, "%");
    let taper = knobs.choice(
        "taper",
        "Taper",
        &[("hamming", "Hamming", Taper::Hamming), ("hann", "Hann", Taper::Hann), ("none", "None", Taper::Rectangle)],
    );
    let top = knobs.slider("top", "Show up to", [20.0, 30.0, 45.0, 70.0, 128.0], 45.0, "Hz").min(rate / 2.0);
    let frames = Frames { taper, length, step: (length as f64 * (1.0 - overlap / 100.0)) as usize };
    let (each, mean, hz_per_bin) =
        (frames.spectrogram(samples, rate), frames.welch(samples, rate), rate / length as f64);
    let shown = knobs.count("which", "Window to show", 1..=each.len(), each.len() / 2) - 1;

    let bins = ((top / hz_per_bin) as usize + 1).max(2).min(mean.len());
    let curve = |powers: &[f64]| -> Vec<_> {
        powers[..bins].iter().enumerate().map(|(bin, &power)| (bin as f64 * hz_per_bin, decibels(power))).collect()
    };
    let (one, all) = (curve(&each[shown]), curve(&mean));
    let y = Axis::around(&format!("dB of {}²/Hz", signal.unit()), one.iter().chain(&all).map(|point| point.1));
    let spectra = Chart::new("Spectrum", (Chart::WIDE, 230), Axis::new("Frequency (Hz)", 0.0..top), y)
        .line(MUTED, one)
        .named("one window");

    let highest = decibels(each.iter().flat_map(|frame| &frame[..bins]).copied().fold(0.0, f64::max)).ceil();
    let rgba = (0..bins)
        .rev()
        .flat_map(|bin| {
            each.iter().map(move |frame| Scale::Rising.rgba(1.0 + (decibels(frame[bin]) - highest) / SHOWN_DB))
        })
        .collect();
    let picture =
        Picture { width: each.len(), rgba, scale: Some([highest - SHOWN_DB, highest].map(|db| format!("{db} dB"))) };
    let first = (length as f64 - frames.step as f64) / 2.0 / rate;
    let (x, y) = (
        Axis::new("Time (s)", first..first + (each.len() * frames.step) as f64 / rate),
        Axis::new("Frequency (Hz)", -hz_per_bin / 2.0..(bins as f64 - 0.5) * hz_per_bin),
    );

    let reach = samples.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let outline = taper.weights(length).into_iter().chain([0.0]).enumerate().map(|(n, weight)| (n, weight * reach));
    let corners = [(0, 0.0)]
        .into_iter()
        .chain(outline)
        .map(|(n, height)| ((shown * frames.step + n) as f64 / rate, height))
        .collect();
    Ok(vec![
        Block::text(
            "The spectrum of one window is as ragged as the signal itself, however long the window. Welch's method cuts the signal into many, tapers each so that its edges leak less power into other frequencies, and takes the mean.",
        ),
        signal.chart().with(ACCENT, Layer::Shape { corners, opacity: 0.25 }).named("the window and its taper").into(),
        Block::Text(format!(
            "Here there are {} windows of {:.2} s, which tell frequencies {hz_per_bin:.2} Hz apart. A longer window tells finer ones, and leaves fewer to average.",
            each.len(),
            length as f64 / rate
        )),
        spectra.with(BLUE, Layer::Line { points: all, width: 2.0 }).named("the mean of all").into(),
        Block::text(
            "Set side by side, the same windows are a spectrogram. It can be sharp in time or in frequency, but never in both.",
        ),
        Chart::new("Spectrogram", (Chart::WIDE, 250), x, y).over(picture).into(),
    ])
}
