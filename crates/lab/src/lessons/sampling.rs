use std::f64::consts::TAU;

use dsp::{Resampler, ZeroPhase};
use methods::Scene;
use plots::chart::{ACCENT, Axis, BLUE, Chart, MUTED};
use recording::montage;

use super::{Knobs, Lesson, knobs::steps, signal::Signal};
use crate::{Block, Error, view::timed};

const MAINS_HZ: f64 = 50.0;
const MOST_LEADS: usize = 10;

pub(super) const LESSON: Lesson = Lesson {
    name: "sampling",
    title: "Sampling, filters and montages",
    source: "Shannon, Communication in the presence of noise (1949). The montages are those of the American Clinical Neurophysiology Society's Guideline 3 (2016).",
    show,
};

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let signal = knobs.signal(Scene::Spikes, 6)?;
    let mains = knobs.slider("mains", "50 Hz mains added", steps(0.0, 60.0, 5.0), 10.0, signal.unit());
    let hummed: Vec<f32> = timed(&signal.samples, signal.rate)
        .map(|(time, value)| (value + mains * (TAU * MAINS_HZ * time).sin()) as f32)
        .collect();
    Ok([sampling(knobs, &signal, &hummed), filters(knobs, &signal, &hummed), montages(knobs, &signal)?].concat())
}

fn sampling(knobs: &mut Knobs, signal: &Signal, hummed: &[f32]) -> Vec<Block> {
    let every = knobs.count("every", "Keep one sample in", 1..=16, 6);
    let is_guarded = knobs.choice(
        "guard",
        "Before samples are dropped",
        &[("off", "No filter", false), ("on", "An anti-alias filter", true)],
    );
    let (rate, shown) = (signal.rate / every as f64, &hummed[..hummed.len().min((2.0 * signal.rate) as usize).max(2)]);
    let kept = match is_guarded {
        true => Resampler::new(signal.rate, 0.4 * rate, 0.5 * rate).at(
            hummed,
            0.0,
            every as f64,
            shown.len().div_ceil(every),
        ),
        false => shown.iter().copied().step_by(every).collect(),
    };
    let fate = match (MAINS_HZ < rate / 2.0, is_guarded) {
        (true, _) => "Mains is below that, and stays at 50 Hz.".into(),
        (false, true) => "The filter has removed mains before it could be mistaken for anything else.".into(),
        (false, false) => format!(
            "Mains is above that, so any of it passes for a wave of {:.1} Hz.",
            (MAINS_HZ - rate * (MAINS_HZ / rate).round()).abs()
        ),
    };
    let (x, y) = (
        Axis::new("Time (s)", 0.0..shown.len() as f64 / signal.rate),
        Axis::around(signal.unit(), shown.iter().map(|&value| value.into())),
    );
    let chart = Chart::new(&signal.title(), (Chart::WIDE, 210), x, y)
        .line(MUTED, timed(shown, signal.rate))
        .named("as recorded");
    vec![
        Block::heading("Sampling"),
        Block::Text(format!(
            "At {rate:.1} samples a second, only what is slower than {:.1} Hz can be known. Anything faster is folded down, and no later filter can undo that. {fate}",
            rate / 2.0
        )),
        chart.line(ACCENT, timed(&kept, rate)).dots(ACCENT, timed(&kept, rate)).named("kept").into(),
    ]
}

fn filters(knobs: &mut Knobs, signal: &Signal, hummed: &[f32]) -> Vec<Block> {
    let low = knobs.filter("low", "Low filter", &[0.0, 0.3, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0], 1.0);
    let high = knobs.filter("high", "High filter", &[5.0, 10.0, 15.0, 20.0, 30.0, 35.0, 50.0, 70.0, 100.0, 0.0], 70.0);
    let notch = knobs.choice(
        "notch",
        "Notch",
        &[("50", "50 Hz", Some(50.0)), ("60", "60 Hz", Some(60.0)), ("off", "Off", None)],
    );
    let (filter, mut filtered) =
        (ZeroPhase::new(low, high, signal.rate).with_notch(notch, signal.rate), hummed.to_vec());
    filter.apply(&mut filtered);
    let top = (signal.rate / 2.0).min(120.0);
    let gains = (1..600).map(|step| top * f64::from(step) / 600.0).map(|hz| (hz, 100.0 * filter.gain(hz, signal.rate)));
    let response = Chart::new(
        "What the filters let through",
        (Chart::WIDE, 170),
        Axis::new("Frequency (Hz)", 0.0..top),
        Axis::new("Size kept (%)", 0.0..105.0),
    );
    let chart = signal.paper(&signal.title(), 210, hummed.iter().chain(&filtered).map(|&value| value.into()));
    vec![
        Block::heading("Filters"),
        Block::text(
            "A filter leaves 71 % of a wave at its stated frequency. These run forwards and then backwards, so that no wave is moved. Bring the high filter down, and a spike becomes a small, blunt wave; bring the low filter up, and the slow wave after it goes.",
        ),
        chart
            .line(MUTED, timed(hummed, signal.rate))
            .named("before")
            .line(BLUE, timed(&filtered, signal.rate))
            .named("after")
            .into(),
        response.line(BLUE, gains).into(),
    ]
}

fn montages(knobs: &mut Knobs, signal: &Signal) -> Result<Vec<Block>, Error> {
    let info = signal.recording.info();
    let mut leads = match knobs.choice(
        "montage",
        "Montage",
        &[("bipolar", "Longitudinal bipolar", 0), ("average", "Average reference", 1), ("recorded", "As recorded", 2)],
    ) {
        0 => montage::longitudinal_bipolar(info).map_or(Vec::new(), |montage| montage.leads),
        1 => montage::average_reference(info, &[]),
        _ => montage::as_recorded(info),
    };
    if leads.len() > MOST_LEADS {
        leads.retain(|lead| lead.side() == signal.lead.side() || signal.lead.side() == recording::Side::Midline);
        leads.truncate(MOST_LEADS);
    }
    let rows: Vec<_> = leads
        .iter()
        .zip(signal.read(&leads)?)
        .map(|(lead, values)| (lead.name.clone(), values, lead.sample_rate))
        .collect();
    Ok(vec![
        Block::heading("Montages"),
        Block::text(
            "Every lead is one potential less another. Against a reference, a discharge is largest at its focus. Along a bipolar chain it points opposite ways on the two sides of the focus, which is called a phase reversal. In the Lab, positive is up.",
        ),
        if rows.is_empty() {
            Block::Warning("The recording lacks the electrodes for this montage.".into())
        } else {
            signal.stack("One side of the head", &rows).into()
        },
    ])
}
