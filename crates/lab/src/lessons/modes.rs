use dsp::Emd;
use methods::{
    Scene,
    screening::{BANDS_HZ, Grey, Image},
};
use plots::{
    Scale,
    chart::{ACCENT, Axis, BLUE, Chart, GREEN, INK, Layer, Picture, RULE},
};

use super::{Knobs, Lesson, signal::Signal};
use crate::{Block, Error, Table, ensure, view::timed};

const PICTURE: [usize; 2] = [384, 100];

pub(super) const LESSON: Lesson = Lesson {
    name: "emd",
    title: "EMD and the Hilbert-Huang image",
    source: "Huang and others, The empirical mode decomposition and the Hilbert spectrum (1998). The image's features are those of Rodrigues and Barros (University of São Paulo, 2017).",
    show,
};

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let signal = knobs.signal(Scene::EyesClosed, 3)?;
    let emd = Emd {
        change: knobs.slider(
            "change",
            "Stop sifting below",
            [0.001, 0.003, 0.01, 0.03, 0.1, 0.3],
            0.1,
            "of the energy",
        ),
        ..Emd::default()
    };
    let (modes, rest) = emd.decompose(&signal.samples);
    ensure(!modes.is_empty(), "The selection has too few peaks to be sifted.")?;
    let mode = knobs.count("mode", "Mode", 1..=modes.len(), 2);
    let left: Vec<f64> = (0..rest.len())
        .map(|n| modes[..mode - 1].iter().fold(signal.samples[n], |left, mode| left - mode[n]))
        .collect();
    let sifts: Vec<_> = emd.sifts(&left).collect();
    let number = knobs.count("sift", "Sift", 1..=sifts.len(), 1);
    let (sift, before) = (&sifts[number - 1], if number == 1 { &left } else { &sifts[number - 2].after });
    let mean: Vec<f64> = sift.upper.iter().zip(&sift.lower).map(|(upper, lower)| upper.midpoint(*lower)).collect();
    let chart = (signal.paper(
        &format!("{}: mode {mode}, sift {number}", signal.title()),
        250,
        [&sift.upper, &sift.lower, before].into_iter().flatten().copied(),
    ))
    .line(INK, timed(before, signal.rate))
    .line(BLUE, timed(&sift.upper, signal.rate))
    .named("through the peaks")
    .line(GREEN, timed(&sift.lower, signal.rate))
    .named("through the troughs")
    .with(ACCENT, Layer::Line { points: timed(&mean, signal.rate).collect(), width: 2.0 })
    .named("their mean");
    let verdict = match number == sifts.len() {
        false => "It is not yet a mode, so it is sifted again.",
        true if number == emd.most_sifts => "That is the most sifts allowed, so it is taken as the mode.",
        true => "It is taken as the mode, and what is left of the signal is sifted for the next.",
    };
    let named = (1..).map(|number| format!("mode {number}")).zip(modes.iter().cloned()).chain([("rest".into(), rest)]);
    let rows: Vec<_> = named.map(|(name, values)| (name, values, signal.rate)).collect();
    let mut blocks = vec![
        Block::heading("Sifting"),
        Block::Text(format!(
            "Draw a spline through the peaks and one through the troughs, and subtract their mean. This sift changes {:.3} of the energy, and leaves {} extrema and {} zero crossings, which in a mode differ by one at most. {verdict}",
            sift.change,
            sift.extrema(),
            sift.zero_crossings()
        )),
        chart.into(),
        signal.stack("The modes, which add up to the signal", &rows).into(),
    ];
    blocks.extend(image(knobs, &signal, &Image::new(&modes, signal.rate)));
    Ok(blocks)
}

fn image(knobs: &mut Knobs, signal: &Signal, image: &Image) -> [Block; 4] {
    let grey = knobs.choice(
        "grey",
        "Grey scale",
        &[("band", "Each band's own", Grey::OfBand), ("fixed", "Fixed", Grey::Fixed)],
    );
    let ([width, height], top) = (PICTURE, BANDS_HZ[BANDS_HZ.len() - 1][1]);
    let mut greys = vec![0.0_f64; width * height];
    for (pixel, value) in BANDS_HZ.into_iter().flat_map(|band| image.band(band, grey)) {
        let place = (height - 1 - (pixel.hz / top * height as f64) as usize) * width
            + pixel.sample * width / signal.samples.len();
        greys[place] = greys[place].max(value);
    }
    let picture = Picture {
        width,
        rgba: greys.into_iter().map(|value| Scale::Rising.rgba(value / 255.0)).collect(),
        scale: Some(["0", "255"].map(String::from)),
    };
    let chart = Chart::new(
        "The Hilbert-Huang image",
        (Chart::WIDE, 290),
        signal.time_axis(),
        Axis::new("Frequency (Hz)", 0.0..top),
    )
    .over(picture);
    let features = image.features(grey);
    let row = |([low, high], values): ([f64; 2], &[f64])| {
        [format!("{low}-{high} Hz")].into_iter().chain(values.iter().map(|value| format!("{value:.2}"))).collect()
    };
    [
        Block::heading("The image and its 20 features"),
        Block::text(
            "The Hilbert transform gives each mode an amplitude and a frequency at every sample. The image is cut into five bands, and each band's lit pixels are scaled to 256 greys, drawn here from purple to yellow, and summed up in four numbers. Scaling each band by its own brightest pixel loses the signal's size; the fixed scale keeps it.",
        ),
        BANDS_HZ[1..]
            .iter()
            .fold(chart, |chart, [hz, _]| chart.line(RULE, [(0.0, *hz), (signal.seconds(), *hz)]))
            .into(),
        Table::new(
            "The 20 features",
            &["Band", "Mean", "Variance", "Skewness", "Kurtosis"],
            BANDS_HZ.into_iter().zip(features.chunks(4)).map(row),
        )
        .into(),
    ]
}
