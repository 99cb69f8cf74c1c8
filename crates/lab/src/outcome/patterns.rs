//! Imagined movement: what the filters are, and what the rhythms do.

use dsp::Periodogram;
use methods::{
    motor::{self, BEFORE_S, Csp, Spread},
    scalp::ScalpMap,
};
use plots::{
    Scale,
    chart::{ACCENT, Axis, BLUE, Chart, INK, Layer, MUTED, Picture},
};
use recording::Electrode;

use super::{
    Method,
    figures::{SIZE, responses},
};
use crate::{Block, decoding};

const MOST_FILTERS: usize = 6;
/// Of the maps of desynchronisation: the middles of their windows of a second, from the cue.
const TIMES_S: [f64; 3] = [-1.0, 4.0, 0.125];
const BAND_HZ: std::ops::Range<usize> = 4..36;
const REACH_DB: f64 = 6.0;

/// Side by side, each on its own scale. `None` if too few of the channels' places are known.
fn heads(patterns: &[(String, Vec<f64>)], channels: &[String]) -> Option<Block> {
    let map = |(_, values): &(String, Vec<f64>)| {
        let reach = values[..channels.len()].iter().fold(1e-100, |most: f64, own| most.max(own.abs()));
        let place = |(name, value): (&String, &f64)| {
            Some((name.clone(), Electrode::parse(name)?.position(), (value / reach) as f32))
        };
        ScalpMap::through(channels.iter().zip(values).filter_map(place), false)
    };
    let (maps, side) = (patterns.iter().map(map).collect::<Option<Vec<_>>>()?, ScalpMap::SIZE);
    let pixel = |place: usize| {
        let (row, head, column) = (place / (MOST_FILTERS * side), place / side % MOST_FILTERS, place % side);
        let [x, down] = [column, row].map(|index| (2 * index + 1) as f32 / side as f32 - 1.0);
        // Far from any electrode, a map would be a guess.
        let is_known = |map: &&ScalpMap| {
            x.hypot(down) < 0.95 && map.sites.iter().any(|site| (site.x - x).hypot(site.y + down) < 0.2)
        };
        maps.get(head)
            .filter(is_known)
            .map_or([0; 4], |map| Scale::Signed.rgba(0.5 + 0.5 * f64::from(map.grid[row * side + column])))
    };
    let picture =
        Picture { width: MOST_FILTERS * side, rgba: (0..MOST_FILTERS * side * side).map(pixel).collect(), scale: None };
    let names = (0..MOST_FILTERS).map(|head| patterns.get(head).map_or(String::new(), |own| own.0.clone())).collect();
    let mut chart = Chart::new(
        "Patterns, with the nose up",
        (Chart::WIDE, 230),
        Axis::of_names("Filter", names),
        Axis::of_names("", vec![String::new()]),
    )
    .over(picture);
    for (head, map) in (0..).map(f64::from).zip(&maps) {
        let rim = (0..=60)
            .map(|step| (f64::from(step) * std::f64::consts::TAU / 60.0).sin_cos())
            .map(|(x, y)| (head + 0.45 * x, 0.45 * y));
        let points = map.sites.iter().map(|site| (head + 0.5 * f64::from(site.x), 0.5 * f64::from(site.y))).collect();
        let nose = [(head - 0.07, 0.445), (head, 0.5), (head + 0.07, 0.445)];
        chart = chart.line(MUTED, rim).line(MUTED, nose).with(INK, Layer::Dots { points, radius: 1.0 });
    }
    Some(chart.into())
}

impl Method<'_> {
    /// Learned from all the person's trials. A tangent space has no filters, and is shown CSP's at its lags.
    fn filters(self) -> Option<Vec<Block>> {
        let (dataset, (method, _, lags)) = (&self.outcome.dataset, decoding::method_of(self.features)?);
        let set = if method.is_tangent() { format!("csp:{}", lags?) } else { self.features.into() };
        let (study, (channels, rate), classes) =
            (dataset.study(self.scheme, &set).ok()?, dataset.montage(self.scheme), &self.task.classes);
        let (stage, _) = dataset.stages(&study, &Vec::from_iter(0..self.scheme.members.len()), 0).swap_remove(0);
        let filters = &stage.filters()[..stage.filters().len().min(MOST_FILTERS)];
        let name = |place: usize| {
            let [low, high] = stage.view.bands_hz[filters[place].0];
            let band = if stage.view.bands_hz.len() > 1 { format!(", {low}-{high} Hz") } else { String::new() };
            format!("{} {}{band}", classes[place % 2], 1 + place / 2)
        };
        let pattern = |(place, (band, filter)): (usize, &(usize, Vec<f64>))| {
            let mean = Spread::mean(&study.first_classes(&stage, *band).concat());
            (
                name(place),
                mean.column_iter().map(|column| column.iter().zip(filter).map(|(a, b)| a * b).sum()).collect(),
            )
        };
        let [first, second] = study.first_classes(&stage, filters.first()?.0);
        let values = Csp::eigenvalues([&first, &second]);
        let (x, y) = (
            Axis::new("Filter", 0.0..values.len() as f64 + 1.0),
            Axis::new(&format!("Share of the variance that is “{}”", classes[0]), 0.0..1.0),
        );
        let eigenvalues = Chart::new(&format!("Eigenvalues, unregularised, at L = {}", stage.view.lags), SIZE, x, y)
            .line(MUTED, [(0.0, 0.5), (values.len() as f64 + 1.0, 0.5)])
            .dots(BLUE, (1..).map(f64::from).zip(values));
        let named: Vec<_> = filters.iter().enumerate().map(|(place, own)| (name(place), &own.1[..])).collect();
        let what = match method {
            motor::Method::Search => format!(
                "On all trials the search chose an offset of {} s, L = {} and {} pairs. ",
                stage.view.offset_s,
                stage.view.lags,
                stage.filters().len() / 2
            ),
            _ if method.is_tangent() => "A tangent space has no filters, so these are CSP's. ".into(),
            _ => String::new(),
        };
        let words = format!(
            "{what}The filters part “{}” from “{}”, and have seen every trial. A filter is named after the class in which it gives most, and its pattern is where that comes from; red and blue are opposite signs. The channels are {}.",
            classes[0],
            classes[1],
            channels.join(", ")
        );
        let heads = heads(&filters.iter().enumerate().map(pattern).collect::<Vec<_>>(), &channels);
        let heads =
            heads.unwrap_or(Block::text("There are no maps, since fewer than six channels have a known place."));
        Some(vec![
            Block::heading("The filters"),
            Block::Text(words),
            heads,
            eigenvalues.into(),
            match stage.view.lags {
                0 => Block::text(
                    "Without lags, a filter treats all frequencies alike. Choose a row with lags to see each filter's frequency response.",
                ),
                _ => responses(&named, channels.len(), rate).into(),
            },
        ])
    }

    /// For each class, at C3 and at C4.
    fn desynchronisation(self) -> Vec<Block> {
        let (dataset, [from, to, step]) = (&self.outcome.dataset, TIMES_S);
        let ((channels, rate), trials, labels) =
            (dataset.montage(self.scheme), dataset.trials_of(self.scheme), dataset.labels(self.task));
        let (mut periodogram, columns) =
            (Periodogram::new(rate as usize, rate as usize, rate as f32), ((to - from) / step) as usize + 1);
        let mut maps = Vec::new();
        for (channel, name) in
            ["C3", "C4"].into_iter().filter_map(|name| Some((channels.iter().position(|own| own == name)?, name)))
        {
            // By class, column and hertz.
            let (mut sums, mut counts) = (
                vec![vec![[0.0_f64; BAND_HZ.end]; columns]; self.task.classes.len()],
                vec![0.0; self.task.classes.len()],
            );
            for (trial, &member) in trials.iter().zip(&self.scheme.members) {
                counts[labels[member]] += 1.0;
                for (column, sums) in sums[labels[member]].iter_mut().enumerate() {
                    let (first, mut power) =
                        (((BEFORE_S + from + column as f64 * step - 0.5) * rate) as usize, [0.0; BAND_HZ.end]);
                    periodogram.density(&trial[channel][first..][..rate as usize], &mut power);
                    sums.iter_mut().zip(power).for_each(|(sum, power)| *sum += f64::from(power));
                }
            }
            let before = ((-0.5 - from) / step) as usize + 1;
            let rest = |hz: usize| {
                sums.iter().flat_map(|own| &own[..before]).map(|own| own[hz]).sum::<f64>()
                    / (before * trials.len()) as f64
            };
            for (class, (sums, count)) in sums.iter().zip(&counts).enumerate() {
                let colour = |hz: usize, own: &[f64; BAND_HZ.end]| {
                    Scale::Signed.rgba(0.5 + 5.0 * ((own[hz] / count + 1e-30) / (rest(hz) + 1e-30)).log10() / REACH_DB)
                };
                let rgba = BAND_HZ.rev().flat_map(|hz| sums.iter().map(move |own| colour(hz, own))).collect();
                let (x, y) = (
                    Axis::new("Time from the cue (s)", from..to),
                    Axis::new("Hz", BAND_HZ.start as f64 - 0.5..BAND_HZ.end as f64 - 0.5),
                );
                let chart = Chart::new(&format!("{name}, {}", self.task.classes[class]), (Chart::HALF, 230), x, y)
                    .over(Picture { width: columns, rgba, scale: None });
                maps.push((class, Block::from(chart.line(ACCENT, [(0.0, 0.0), (0.0, 40.0)]))));
            }
        }
        maps.sort_by_key(|own| own.0);
        let words = match maps.is_empty() {
            true => "There are no maps of it, since neither C3 nor C4 is among the channels.".into(),
            false => format!(
                "Mean power against that before the cues, from {REACH_DB} dB less in blue to {REACH_DB} dB more in red. Imagining a hand weakens the rhythm near 10 Hz on the other side: C3 for the right, and C4 for the left."
            ),
        };
        [Block::heading("Desynchronisation"), Block::Text(words)]
            .into_iter()
            .chain(maps.into_iter().map(|own| own.1))
            .collect()
    }

    /// Empty for other subjects.
    pub(super) fn patterns(self) -> Vec<Block> {
        if !self.outcome.dataset.plan.experiment.is_of_imagery() {
            return Vec::new();
        }
        [self.filters().unwrap_or_default(), self.desynchronisation()].concat()
    }
}
