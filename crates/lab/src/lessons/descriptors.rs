use std::f64::consts::{PI, TAU};

use methods::spike::thesis::{Described, NAMES, RATE, UV_PER_MS};
use plots::chart::{ACCENT, Axis, BLUE, Chart, GREEN, INK, Layer, Point, RULE, VIOLET};

use super::{Knobs, Lesson, knobs::steps, shaping};
use crate::{Block, Error, Table};

const PEAK_MS: f64 = 400.0;

pub(super) const LESSON: Lesson = Lesson {
    name: "spikes",
    title: "The shape of a spike",
    source: "A doctoral thesis of the Federal University of Santa Catarina, on morphological descriptors of the EEG. Bland and Altman, Statistical methods for assessing agreement between two methods of clinical measurement (1986).",
    show,
};

#[derive(Clone, Copy)]
enum Family {
    Sizes,
    Angles,
    Beside,
}

fn show(knobs: &mut Knobs) -> Result<Vec<Block>, Error> {
    let wave = reshaped(knobs);
    let families = [
        ("angles", "Bases, sides and angles", Family::Angles),
        ("sizes", "Extremes and durations", Family::Sizes),
        ("beside", "Before and after the wave", Family::Beside),
    ];
    let (family, described) = (
        knobs.choice("drawn", "Descriptors drawn", &families),
        Described::of(&wave, 0).ok_or("The wave is too short.")?,
    );
    let cells = |index: usize| {
        NAMES.get(index).map_or(vec![String::new(); 3], |(symbol, name)| {
            vec![(*symbol).into(), (*name).into(), format!("{:.2}", described.values[index])]
        })
    };
    let half = NAMES.len().div_ceil(2);
    let table = Table::new(
        "All 43 descriptors, in µV, ms and degrees",
        &["Symbol", "Descriptor", "Value"].repeat(2),
        (0..half).map(|row| [cells(row), cells(half + row)].concat()),
    );
    let blocks = vec![
        Block::Text(format!(
            "A reader knows a spike by its shape, and these numbers try to say the same. Lengthen its sides, and its angles open until it is any slow wave. Make it taller, and they close, though its shape is the same: angles take 1 ms for {UV_PER_MS} µV, so they depend on the amplifier's gain. This wave is drawn, not recorded. In the Lab, positive is up."
        )),
        chart(&wave, &described, family).into(),
        Block::text("The legend has the thesis's symbols, which the table explains."),
        table.into(),
    ];
    Ok([blocks, shaping::blink(knobs), shaping::resampling(knobs)?].concat())
}

fn reshaped(knobs: &mut Knobs) -> Vec<f32> {
    let height = knobs.slider("height", "Height", steps(-200.0, 200.0, 10.0).filter(|&uv| uv != 0.0), 100.0, "µV");
    let rise = knobs.slider("rise", "Rise", steps(10.0, 120.0, 5.0), 30.0, "ms");
    let fall = knobs.slider("fall", "Fall", steps(10.0, 160.0, 5.0), 60.0, "ms");
    let trough = knobs.slider("trough", "Trough after it", steps(0.0, 90.0, 10.0), 50.0, "%") / 100.0;
    let slow = knobs.slider("slow", "Slow wave", steps(0.0, 120.0, 10.0), 50.0, "%") / 100.0;
    let alpha = knobs.slider("alpha", "Alpha rhythm", steps(0.0, 60.0, 2.0), 6.0, "µV");
    // Each has a time, a value, and whether the wave has a corner there.
    let knots = [
        (-rise - 50.0, 0.0, false),
        (-rise, -0.12, false),
        (0.0, 1.0, true),
        (fall, -trough, false),
        (fall + 150.0, slow, false),
        (fall + 350.0, 0.0, false),
    ];
    let at = |ms: f64| {
        let Some(&[(from, first, leaves), (to, last, arrives)]) =
            knots.windows(2).find(|pair| (pair[0].0..pair[1].0).contains(&ms))
        else {
            return 0.0;
        };
        let along = (ms - from) / (to - from);
        first
            + (last - first)
                * match (leaves, arrives) {
                    (true, _) => (PI / 2.0 * along).sin(),
                    (_, true) => 1.0 - (PI / 2.0 * along).cos(),
                    _ => 0.5 - 0.5 * (PI * along).cos(),
                }
    };
    (0..RATE)
        .map(|ms| ms as f64)
        .map(|ms| (height * at(ms - PEAK_MS) + alpha * (TAU * ms / 103.0).sin()) as f32)
        .collect()
}

fn chart(wave: &[f32], described: &Described, family: Family) -> Chart {
    let Described { epoch, segment, wave: [start, peak, end], base, peaks, beside, .. } = described;
    let point = |sample: usize| (sample as f64, f64::from(wave[sample]));
    let reach = epoch.clone().fold(1.0, |most: f64, sample| most.max(point(sample).1.abs()));
    let y = Axis::around("µV", epoch.clone().flat_map(|sample| [-0.2, 0.2].map(|room| point(sample).1 + room * reach)));
    let mut chart =
        Chart::new("The wave, and its descriptors", (Chart::WIDE, 330), Axis::new("Time (ms)", 0.0..RATE as f64), y)
            .line(RULE, [(0.0, 0.0), (RATE as f64, 0.0)])
            .with(INK, Layer::Line { points: epoch.clone().map(point).collect(), width: 1.6 });
    let said = |symbols: &[&str]| {
        let own = NAMES.iter().zip(&described.values).filter(|((symbol, _), _)| symbols.contains(symbol));
        own.map(|((symbol, _), value)| format!("{symbol} {value:.0}")).collect::<Vec<_>>().join(", ")
    };
    let outside = |(x, y): Point| (x, y + 0.12 * reach * y.signum());
    let corner = |from: Point, to: Point| [from, (to.0, from.1), to];
    match family {
        Family::Angles => {
            let symbols = [["dpos", "trp", "ang_pos"], ["dneg", "trn", "ang_neg"]];
            for ((&(own, foot), colour), symbols) in peaks.iter().zip([ACCENT, BLUE]).zip(symbols) {
                let corners = corner((foot.into(), 0.0), point(own));
                chart = chart
                    .with(colour, Layer::Shape { corners: corners.into(), opacity: 0.25 })
                    .line(colour, corners.into_iter().chain([corners[0]]))
                    .named(&said(&symbols));
            }
            let feet = base.map(|foot| (f64::from(foot), 0.0));
            chart
                .with(GREEN, Layer::Line { points: feet.into(), width: 3.0 })
                .named(&said(&["dbase"]))
                .with(GREEN, Layer::Text(outside(point(*peak)), said(&["ang_pico"]) + "°"))
        }
        Family::Sizes => {
            let [high, low] = peaks.map(|(own, _)| point(own));
            chart
                .rectangle(BLUE, segment.start as f64..segment.end as f64, -2.0 * reach..2.0 * reach, 0.07)
                .named("the 300 ms")
                .line(ACCENT, corner(low, high))
                .named(&said(&["DifAB_pts", "Tdif_pts"]))
                .with(ACCENT, Layer::Text(outside(high), said(&["Amax_pts"])))
                .with(ACCENT, Layer::Text(outside(low), said(&["Bmin_pts"])))
                .with(GREEN, Layer::Rings(vec![point(*start), point(*end)]))
                .named(&format!("start and end: {}", said(&["T"])))
        }
        Family::Beside => {
            let by_value = |a: &usize, b: &usize| wave[*a].total_cmp(&wave[*b]);
            let own = [(*start..=*end).max_by(by_value), (*start..=*end).min_by(by_value)]
                .map(|own| point(own.unwrap_or(*peak)));
            let symbols = [
                ["Amax_i", "DifA_i", "tA_i"],
                ["Bmin_i", "DifB_i", "tB_i"],
                ["Amax_f", "DifA_f", "tA_f"],
                ["Bmin_f", "DifB_f", "tB_f"],
            ];
            for (index, (&other, colour)) in beside.as_flattened().iter().zip([ACCENT, BLUE, GREEN, VIOLET]).enumerate()
            {
                chart = chart
                    .line(colour, corner(own[index % 2], point(other)))
                    .with(colour, Layer::Rings(vec![point(other)]))
                    .named(&said(&symbols[index]));
            }
            chart
        }
    }
}
