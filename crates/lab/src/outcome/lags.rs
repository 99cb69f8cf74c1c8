//! Imagined movement: each person's accuracy, against chance and against the lags.

use learn::metrics::Metric;
use methods::motor::Method as Decoding;
use plots::chart::{Axis, Chart, Layer, MUTED, colour_of};

use super::{Method, Outcome, figures::SIZE};
use crate::{Block, Table, decoding, view::percent};

/// The share of so many trials that guessing reaches or passes less than one time in twenty.
pub(crate) fn beyond_chance(trials: usize, classes: usize) -> f64 {
    let (chance, count) = (1.0 / classes as f64, trials as f64);
    let (mut log_mass, mut below) = (count * (1.0 - chance).ln(), 0.0);
    for right in (0..trials).map(|right| right as f64) {
        below += log_mass.exp();
        if below > 0.95 {
            return (right + 1.0) / count;
        }
        log_mass += ((count - right) / (right + 1.0) * chance / (1.0 - chance)).ln();
    }
    1.0
}

impl Method<'_> {
    fn accuracy(self) -> f64 {
        self.matrix().get(Metric::Accuracy).unwrap_or(0.0)
    }

    fn limit(self) -> f64 {
        beyond_chance(self.scheme.members.len(), self.task.classes.len())
    }

    fn person(self) -> String {
        self.scheme.person.clone().unwrap_or_default()
    }
}

/// `people` have each the same rows, of which those of the first method and classifier are drawn.
fn chart(people: &[&[Method]]) -> Option<Block> {
    let (first, name) = (people[0][0], decoding::method_of(people[0][0].features)?.1);
    let lags = |method: &Method| {
        decoding::method_of(method.features).filter(|own| own.1 == name && method.pick == first.pick)?.2
    };
    let most = people[0].iter().filter_map(lags).max().filter(|&most| most > 0)? as f64;
    let (chance, title) = (
        100.0 / first.task.classes.len() as f64,
        format!("{}: {}", first.task.name, Decoding::ALL.iter().find(|own| own.1 == name)?.2),
    );
    let x = Axis::of_names("Lags, L", (0..=most as usize).map(|lags| lags.to_string()).collect());
    let mut chart = Chart::new(&title, SIZE, x, Axis::new("Accuracy (%)", chance - 15.0..101.0))
        .line(MUTED, [(-0.5, chance), (most + 0.5, chance)])
        .named("chance");
    for (place, methods) in people.iter().enumerate() {
        let mut points: Vec<(f64, f64)> =
            methods.iter().filter_map(|own| Some((lags(own)? as f64, 100.0 * own.accuracy()))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let significant = points.iter().copied().filter(|point| point.1 >= 100.0 * methods[0].limit()).collect();
        chart = chart
            .with(colour_of(place), Layer::Dots { points: significant, radius: 4.0 })
            .line(colour_of(place), points);
        chart = if people.len() <= 7 { chart.named(&methods[0].person()) } else { chart };
    }
    Some(chart.into())
}

impl Outcome {
    pub(super) fn by_lags(&self) -> Vec<Block> {
        let experiment = &self.dataset.plan.experiment;
        let Some(subject) = experiment.subject().ok().filter(|_| experiment.is_of_imagery()) else { return Vec::new() };
        let methods: Vec<Method> = self.methods().filter(|method| !method.scheme.is_mixed).collect();
        let (mut charts, mut tables) = (Vec::new(), Vec::new());
        for task in &self.dataset.plan.survey.tasks {
            let people: Vec<&[Method]> = methods
                .chunks(self.folds.len() / self.dataset.schemes.len())
                .filter(|own| own[0].task == task)
                .collect();
            let Some(first) = people.first() else { continue };
            let head: Vec<String> = ["Method".into()]
                .into_iter()
                .chain(people.iter().map(|own| own[0].person()))
                .chain(["Mean".into()])
                .collect();
            let row = |place: usize| {
                let cell = |own: &&[Method]| {
                    percent(own[place].accuracy()) + if own[place].accuracy() >= own[place].limit() { " *" } else { "" }
                };
                let mean = people.iter().map(|own| own[place].accuracy()).sum::<f64>() / people.len() as f64;
                [first[place].title()].into_iter().chain(people.iter().map(cell)).chain([percent(mean)]).collect()
            };
            let limits = ["Beyond chance from".into()]
                .into_iter()
                .chain(people.iter().map(|own| percent(own[0].limit())))
                .chain([String::new()])
                .collect();
            tables.push(
                Table::new(&format!("{}: accuracy (%)", task.name), &head, (0..first.len()).map(row).chain([limits]))
                    .into(),
            );
            charts.extend(chart(&people));
        }
        let pairs: Vec<&[Method]> = methods
            .chunks(self.folds.len() / self.dataset.schemes.len())
            .filter(|own| own[0].task.classes.len() == 2)
            .collect();
        if pairs.len() > 1 {
            let mean = |place: usize| pairs.iter().map(|own| own[place].accuracy()).sum::<f64>() / pairs.len() as f64;
            let row = |(place, method): (usize, &Method)| {
                vec![method.title() + if method.is_default() { " (default)" } else { "" }, percent(mean(place))]
            };
            let title = "All people and two-class tasks";
            tables.insert(
                0,
                Table::new(title, &["Method", "Mean accuracy (%)"], pairs[0].iter().enumerate().map(row)).into(),
            );
        }
        let marks = "A dot or a star marks an accuracy that guessing would reach less than one time in twenty, given that person's number of trials. \
                     That is for one figure; among many, some will have it by luck. Where classes come from different runs, as PhysioNet's four do, \
                     a decoder can also score by knowing the run.";
        [
            vec![Block::heading("Each person, at each lag"), Block::text(marks)],
            charts,
            tables,
            vec![Block::text(subject.about_quotations())],
        ]
        .concat()
    }
}

#[cfg(test)]
mod tests {
    use super::beyond_chance;

    #[test]
    fn the_limits_are_those_of_the_binomial_distribution() {
        // One more than scipy.stats.binom.ppf(0.95, trials, 1 / classes).
        assert_eq!(
            [(45, 2), (90, 4), (2000, 2)]
                .map(|(trials, classes)| (beyond_chance(trials, classes) * trials as f64).round()),
            [29.0, 30.0, 1038.0]
        );
    }
}
