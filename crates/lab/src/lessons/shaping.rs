//! The parts of the lesson on spikes that are about preparing the signal.

use dsp::{Biquad, Resampler};
use methods::{
    Scene,
    spike::thesis::{BlandAltman, Described, NAMES, RATE, Shaper, to_1_khz},
};
use plots::chart::{ACCENT, Axis, BLUE, Chart, INK, MUTED};

use super::{Knobs, knobs::steps};
use crate::{Block, Error, Table, view::timed};

/// The blink is in the middle one of three seconds.
fn a_blink() -> Vec<f32> {
    let at =
        |since: f32| if since > 0.0 { 200.0 * (since / 70.0).powi(2) * (2.0 - 2.0 * since / 70.0).exp() } else { 0.0 };
    (0..3 * RATE).map(|ms| at(ms as f32 - 1300.0)).collect()
}

pub(super) fn blink(knobs: &mut Knobs) -> Vec<Block> {
    let hz = knobs.slider("high-pass", "High-pass on the blink", steps(0.5, 8.0, 0.5), 5.0, "Hz");
    let (blink, mut filtered, mut shaped) = (a_blink(), a_blink(), a_blink());
    // Two sections and one direction, as in an amplifier.
    (0..2).for_each(|_| Biquad::high_pass(hz, RATE as f64).run(filtered.iter_mut()));
    Shaper::new(RATE as f64).apply(&mut shaped);
    let chart = |title: &str, colour, after: &[f32]| {
        let [before, after] = [&blink, after].map(|own| timed(&own[RATE..2 * RATE], 1.0));
        let chart = Chart::new(
            title,
            (Chart::HALF, 230),
            Axis::new("Time (ms)", 0.0..RATE as f64),
            Axis::new("µV", -90.0..215.0),
        );
        Block::from(chart.line(MUTED, before).named("a blink").line(colour, after).named("after"))
    };
    let row = |(name, signal): (&str, &Vec<f32>)| {
        let values = Described::of(signal, RATE).map_or(Vec::new(), |described| described.values);
        let of = |wanted: &str| {
            NAMES
                .iter()
                .zip(&values)
                .filter(|((symbol, _), _)| *symbol == wanted)
                .map(|(_, value)| format!("{value:.0}"))
                .collect()
        };
        vec![name.into(), of("dbase"), of("Tdif_pts"), of("Amax"), of("Bmin")]
    };
    let rows = [("As it is", &blink), ("After the high-pass", &filtered), ("After the shaping", &shaped)].map(row);
    vec![
        Block::heading("A blink is not a spike"),
        Block::text(
            "Slow waves are in the way, and a high-pass at 5 Hz removes them. But what it leaves of a blink is brief and two-phased, as a spike is. The thesis shapes the spectrum instead: it only lowers what is below 5 Hz, to 0.6 of its size, and the blink stays a blink. A discharge lasts 20 to 200 ms.",
        ),
        chart(&format!("A high-pass at {hz} Hz"), ACCENT, &filtered),
        chart("The shaping", BLUE, &shaped),
        Table::new(
            "The blink's descriptors",
            &["Blink", "Base of the main peak (ms)", "From maximum to minimum (ms)", "Maximum (µV)", "Minimum (µV)"],
            rows,
        )
        .into(),
    ]
}

pub(super) fn resampling(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let wanted = knobs.slider("rate", "Rate before resampling", [100.0, 128.0, 200.0, 256.0], 100.0, "Hz");
    let signal = knobs.signal(Scene::Spikes, 30)?;
    let (rate, samples): (f64, Vec<f32>) =
        (wanted.min(signal.rate), signal.samples.iter().map(|&value| value as f32).collect());
    let coarse = Resampler::new(signal.rate, 0.35 * rate, 0.45 * rate).at(
        &samples,
        0.0,
        signal.rate / rate,
        (signal.seconds() * rate) as usize,
    );
    let fine = to_1_khz(&coarse, rate);
    let mut blocks = vec![
        Block::heading("Does resampling change the peaks?"),
        Block::text(
            "Times and angles need fine steps, so every signal is brought to 1 kHz. A Bland-Altman plot checks that this does no harm: each dot is the extreme of half a second, measured both ways. Ratios lie a little below 1, since the true peak falls between the slow samples. At 100 Hz, the thesis found limits of 0.92 and 1.04.",
        ),
    ];
    for (name, sign) in [("Maxima", 1.0), ("Minima", -1.0)] {
        let extreme = |samples: &[f32], rate: f64, half: usize| {
            let edge = |half: usize| ((half as f64 / 2.0 * rate).ceil() as usize).min(samples.len());
            let within = &samples[edge(half)..edge(half + 1)];
            f64::from(within.iter().fold(0.0, |most: f32, value| most.max(sign * value)))
        };
        let pairs = (0..(2.0 * signal.seconds()) as usize)
            .map(|half| (extreme(&coarse, rate, half), extreme(&fine, RATE as f64, half)));
        let BlandAltman { points, bias, limits, .. } =
            BlandAltman::of(pairs).ok_or("Select more seconds in Review.")?;
        let (x, y) = (
            Axis::around(&format!("Mean of the two ({})", signal.unit()), points.iter().map(|point| point.0)),
            Axis::around(&format!("At {rate:.0} Hz over at 1 kHz"), points.iter().map(|point| point.1).chain(limits)),
        );
        let level = |ratio: f64| [(f64::MIN, ratio), (f64::MAX, ratio)];
        let chart = Chart::new(&format!("{name} of {}", signal.title()), (Chart::HALF, 250), x, y)
            .line(INK, level(bias))
            .named(&format!("mean {bias:.3}"));
        let chart = chart
            .line(ACCENT, level(limits[0]))
            .line(ACCENT, level(limits[1]))
            .named(&format!("95 % limits, {:.3} and {:.3}", limits[0], limits[1]));
        blocks.push(chart.dots(BLUE, points).into());
    }
    Ok(blocks)
}
