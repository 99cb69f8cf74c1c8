use std::sync::LazyLock;

use methods::{
    Simulation,
    artifact::{Class, Explained, Huang, Model},
    prepare::RATE,
};
use plots::{
    Scale,
    chart::{ACCENT, Axis, BLUE, Chart, INK, Picture},
};
use recording::{Recording, Span, montage::Lead};

use super::{Knobs, Lesson, Selection, knobs::steps, smote};
use crate::{
    Block, Error, Table,
    subjects::one_lead,
    view::{percent, timed},
};

/// Each with its name, its title, and the mark that it is cut from; a clean second has none.
const EXAMPLES: [(&str, &str, Option<&str>); 4] = [
    ("blinks", "A blink", Some("blink")),
    ("muscle", "Chewing", Some("chewing")),
    ("pop", "An electrode's pop", Some("electrode pop")),
    ("clean", "Clean", Some("")),
];
const SIMULATED_S: usize = 120;

pub(super) const LESSON: Lesson = Lesson {
    name: "artifacts",
    title: "Naming an artifact, and SMOTE",
    source: "Silva (Federal University of Pará, 2022); Szegedy and others, Going deeper with convolutions (2015); Chawla and others, SMOTE (2002).",
    show,
};

/// The first second that has this mark and no other.
fn example(mark: &str) -> Result<(Recording, Lead, f64), Error> {
    static EDF: LazyLock<Vec<u8>> =
        LazyLock::new(|| Simulation::of_artifacts(SIMULATED_S, 1).into_edf().flatten().collect());
    let recording = Recording::open(EDF.clone())?;
    let notes = recording.annotations()?.annotations;
    let marked =
        notes.iter().filter(|note| note.text == mark).map(|note| note.onset + note.duration.unwrap_or(0.0) / 2.0 - 0.5);
    let is_alone = |&onset: &f64| {
        onset > 2.0
            && notes.iter().all(|note| note.text == mark || !note.touches(Span { onset: onset - 1.0, duration: 3.0 }))
    };
    let onset =
        marked.chain((0..SIMULATED_S - 2).map(|second| second as f64).filter(|_| mark.is_empty())).find(is_alone);
    let lead = one_lead::lead(recording.info(), if mark == "chewing" { "F7-T7" } else { "Fp1-F7" })?;
    Ok((recording, lead, onset.ok_or("The simulation has no such second.")?))
}

fn time() -> Axis {
    Axis::new("Time (s)", 0.0..1.0)
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let (recording, lead, onset) = match (knobs.built_in(EXAMPLES.into()), knobs.selection.clone()) {
        (None, Some(Selection { recording, lead, span })) => (recording.clone(), lead, span.onset),
        (mark, _) => example(mark.unwrap_or_default())?,
    };
    let onset = onset + knobs.slider("shift", "Move the second by", steps(-1.0, 1.0, 0.1), 0.0, "s");
    let explained = Model::shipped().explain(&recording, &lead, onset)?;
    let explained = explained
        .ok_or("The model needs a whole second from there, which is not flat and is sampled at 100 Hz or more.")?;
    let source = if recording.info().simulated { "simulated" } else { "from Review" };
    let (unit, samples) = (if lead.in_microvolts { "µV" } else { "units" }, &explained.samples);
    let y = Axis::around(unit, samples.iter().map(|&sample| sample.into()));
    let signal = Chart::new(&format!("{}, {source}", lead.name), (Chart::HALF, 290), time(), y)
        .line(INK, timed(samples, RATE as f64));
    let opening = [
        Block::heading("Signal and modes"),
        Block::text(
            "This is the pretrained model at work. It reads a second at 100 Hz, and sifts it into modes, from the fastest to the slowest. Muscle lies in the first; a blink is in the last ones.",
        ),
        signal.into(),
        modes(samples, unit).into(),
    ];
    Ok([&opening[..], &polar(&explained, unit), &network(knobs, &explained), &smote::show(knobs)?].concat())
}

fn modes(samples: &[f32], unit: &str) -> Chart {
    let modes = Huang::all_modes(samples);
    let apart = modes.iter().flatten().fold(1e-9, |most: f64, value| most.max(value.abs())) / 0.7;
    let names = (1..modes.len()).map(|number| format!("mode {number}")).chain(["rest".into()]).collect();
    let title = format!("Its modes. Rows are {apart:.0} {unit} apart");
    let chart = Chart::new(&title, (Chart::HALF, 290), time(), Axis::of_names("", names).reversed());
    (0..).map(f64::from).zip(&modes).fold(chart, |chart, (row, mode)| {
        chart.line(INK, timed(mode, RATE as f64).map(|(time, value)| (time, row - value / apart)))
    })
}

fn polar(explained: &Explained, unit: &str) -> [Block; 4] {
    let parts = Huang::new(RATE, explained.modes).polar(&explained.samples);
    let chart = |title: &str, side: usize, y: Axis| {
        let lines = parts.iter().zip([(BLUE, "the first mode"), (ACCENT, "all the rest")]);
        let chart = lines.fold(Chart::new(title, (Chart::HALF, 230), time(), y), |chart, (part, (colour, name))| {
            chart.line(colour, timed(&part.iter().map(|own| own[side]).collect::<Vec<_>>(), RATE as f64)).named(name)
        });
        Block::from(chart)
    };
    [
        Block::heading("Amplitude and phase"),
        Block::text(
            "The Hilbert transform says how large a mode is at each sample, and where in its cycle. The first mode alone has lost the eyes' slow waves, so the network is given the sum of the rest as well.",
        ),
        chart("Amplitude", 0, Axis::around(unit, parts.iter().flatten().map(|own| own[0]).chain([0.0]))),
        chart("Phase", 1, Axis::new("Radians", -3.3..3.3)),
    ]
}

fn network(knobs: &mut Knobs, Explained { maps, features, chances, is_doubtful, .. }: &Explained) -> Vec<Block> {
    let block = knobs.count("block", "The block that is shown", 1..=maps.len(), maps.len());
    let (map, filters) = (&maps[block - 1], features.len());
    let (width, top) = (map.len() / filters, map.iter().copied().fold(1e-6, f32::max));
    let pixel = |place: usize| Scale::Rising.rgba((map[place % width * filters + place / width] / top).into());
    let picture =
        Picture { width, rgba: (0..map.len()).map(pixel).collect(), scale: Some(["0".into(), format!("{top:.1}")]) };
    let filter = || Axis::new("Filter", 0.0..filters as f64);
    let heat = Chart::new(&format!("Feature maps of block {block}"), (Chart::HALF, 330), time(), filter().reversed())
        .over(picture);
    let means = Axis::new("Mean over time", 0.0..1.05 * f64::from(features.iter().copied().fold(1e-6, f32::max)));
    let bars = (0..).map(f64::from).zip(features).fold(
        Chart::new(&format!("The {filters} features"), (Chart::HALF, 330), means, filter().reversed()),
        |chart, (place, &value)| chart.rectangle(BLUE, 0.0..value.into(), place + 0.1..place + 0.9, 0.8),
    );
    let judges = [
        "Trees on the network's features (the thesis)",
        "First stage: trees on spectrum and shape",
        "Second stage: trees on both",
    ];
    let row = |(name, chances): (&str, &Vec<f64>)| {
        [name.into()].into_iter().chain(chances.iter().map(|&own| percent(own))).collect()
    };
    let head = [&["Judge"][..], &Class::ALL.map(Class::label)].concat();
    let (stage, why) = if *is_doubtful {
        (2, "is in doubt, so the second decides")
    } else {
        (0, "is sure, so the network would be spared")
    };
    let verdict = Class::ALL[learn::best(&chances[stage])].label();
    vec![
        Block::heading("Feature maps and class"),
        Block::text(
            "Each filter slides along the second and lights up where it meets its pattern. From the top, the four quarters are a short, a middling and a long convolution, and a pooled one. The last block's mean over time is what the trees get.",
        ),
        heat.into(),
        bars.into(),
        Table::new(
            "Chance of each class (%)",
            &head,
            judges.into_iter().zip([1, 0, 2].map(|judge| &chances[judge])).map(row),
        )
        .into(),
        Block::Text(format!(
            "The first stage {why}. The class is “{verdict}”. Review also sees the other leads, and may differ."
        )),
    ]
}
