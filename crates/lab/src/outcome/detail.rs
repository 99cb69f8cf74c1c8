//! One method, closely.

use std::collections::{BTreeMap, BTreeSet};

use dsp::Moments;
use learn::{
    metrics::Metric,
    stats::{self, Test},
};
use plots::chart::{Axis, Chart, INK, colour_of};
use serde::{Deserialize, Serialize};

use super::{Method, Outcome, confusion_chart, figures::SIZE, roc_chart};
use crate::{
    Block, Error, Shelf, Table, decoding,
    network::LEARNED,
    subjects::Wanted,
    trial::Fold,
    view::{percent, timed},
};

const MOST_DOTS: usize = 2000;
/// Of more, those that part the classes best are on offer.
const MOST_FEATURES: usize = 300;
const SIGNALS_AT_ONCE: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Focus {
    pub row: usize,
    /// One of [`Detail::rivalries`].
    pub rivalry: usize,
    /// Of [`Detail::feature_names`]; `None` for those that part the classes best.
    pub scatter: Option<[usize; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Detail {
    pub title: String,
    pub classes: Vec<String>,
    pub confusion: Vec<Vec<u64>>,
    pub scores: Vec<Block>,
    /// Figures whose only polygons are the cells, row by row.
    pub matrices: Vec<Block>,
    pub rivalries: Vec<String>,
    pub comparison: Vec<Block>,
    pub feature_names: Vec<String>,
    pub scatter: [usize; 2],
    pub features: Vec<Block>,
}

/// What a straight line through `known` leaves of `values`, which are in the same groups.
fn unexplained(mut values: Vec<Vec<f64>>, known: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (known, Moments { mean, variance, .. }) = (known.concat(), Moments::of(&known.concat()));
    let together: f64 = values.iter().flatten().zip(&known).map(|(value, known)| value * (known - mean)).sum();
    let slope = together / (variance * known.len() as f64).max(1e-300);
    values.iter_mut().flatten().zip(known).for_each(|(value, known)| *value -= slope * known);
    values
}

impl Method<'_> {
    pub(crate) fn score_table(self) -> Table {
        let row = self.row();
        let names =
            Metric::ALL.into_iter().map(|(_, name, title)| (name, title)).chain([("auc", "Area under the ROC curve")]);
        let line = |(name, title): (&str, &str)| {
            let is_share = !["kappa", "mcc", "auc"].contains(&name);
            let figure = |value: Option<f64>| {
                if is_share { percent(value) } else { value.map_or(String::new(), |value| format!("{value:.3}")) }
            };
            let ends = [0, 1].map(|end| figure(row.intervals[name].map(|ends| ends[end])));
            [format!("{title}{}", if is_share { " (%)" } else { "" }), figure(row.scores[name])]
                .into_iter()
                .chain(ends)
                .collect()
        };
        Table::new("Scores, with 95 % intervals", &["Score", "Value", "From", "To"], names.map(line))
    }

    fn scores(self) -> Vec<Block> {
        let (classes, curves) = (&self.task.classes, self.curves());
        let sense = match &classes[..] {
            [_, positive] => format!("The positive class is “{positive}”."),
            _ => "Scores that need a positive class are the mean over each class against the rest.".into(),
        };
        let tally = |name: &dyn Fn(&Fold) -> String| {
            let mut chosen: BTreeMap<String, usize> = BTreeMap::new();
            self.folds.iter().for_each(|fold| *chosen.entry(name(fold)).or_default() += 1);
            chosen.into_iter().map(|(setting, count)| format!("{setting} in {count}")).collect::<Vec<_>>().join(", ")
        };
        let variants = self.outcome.dataset.plan.experiment.variants(self.features);
        let of_features = if variants.len() < 2 {
            String::new()
        } else {
            format!(" For the features it chose {}.", tally(&|fold| variants[fold.variant].0.clone()))
        };
        let setting = self.pick.kind().map_or("", |kind| kind.setting);
        let searched = self.outcome.dataset.plan.experiment.search.then(|| {
            format!(
                " For “{setting}”, the search chose {} of the splits.{of_features}",
                tally(&|fold| fold.setting.to_string())
            )
        });
        let (sources, labels) = (self.outcome.dataset.sources(), self.outcome.dataset.labels(self.task));
        let of_class = |class: usize| {
            BTreeSet::from_iter(
                self.scheme.members.iter().filter(|&&own| labels[own] == class).map(|&own| sources[own]),
            )
            .len()
        };
        let doubt = if (0..classes.len()).any(|class| of_class(class) < 3) {
            " A class here comes from fewer than three, so they are far too narrow."
        } else {
            ""
        };
        vec![
            self.score_table().into(),
            roc_chart(curves.iter().map(|(class, roc)| (*class, classes[*class].as_str(), roc))).into(),
            Block::Text(format!(
                "{sense} Intervals are over people, recordings or trials, so repeats do not narrow them.{doubt}{}",
                searched.unwrap_or_default()
            )),
        ]
    }

    /// With the names of those that are on offer.
    fn features(self, chosen: Option<[usize; 2]>) -> (Vec<String>, [usize; 2], Vec<Block>) {
        let (dataset, classes) = (&self.outcome.dataset, &self.task.classes);
        let shown = if dataset.plan.experiment.is_of_imagery() { decoding::POWER } else { self.features };
        let (members, all_labels) = (&self.scheme.members, dataset.labels(self.task));
        let (rows, labels): (_, Vec<usize>) =
            (dataset.rows(shown, members), members.iter().map(|&own| all_labels[own]).collect());
        let of_column = |column: usize| {
            let mut groups = vec![Vec::new(); classes.len()];
            rows.iter().zip(&labels).for_each(|(row, &class)| groups[class].push(f64::from(row[column])));
            groups
        };
        let strength = |groups: Vec<Vec<f64>>| stats::anova(&groups).map_or(0.0, |test| test.statistic);
        let mut columns: Vec<(usize, f64)> =
            (0..rows.width()).map(|column| (column, strength(of_column(column)))).collect();
        columns.sort_by(|a, b| b.1.total_cmp(&a.1));
        columns.truncate(MOST_FEATURES);
        columns.sort_by_key(|own| own.0);
        let (all_names, by_class) = (dataset.names(shown, members[0]), |place: usize| of_column(columns[place].0));
        let names: Vec<String> = columns.iter().map(|own| all_names[own.0].clone()).collect();
        let parting = |column: usize| stats::anova(&by_class(column));
        let [x, y] = chosen.filter(|chosen| chosen.iter().all(|&column| column < names.len())).unwrap_or_else(|| {
            let first = learn::best(&columns.iter().map(|own| own.1).collect::<Vec<_>>());
            // The next best is often the same feature again, so the second is the best beyond what the first says.
            let beyond = |column: usize| {
                if column == first { -1.0 } else { strength(unexplained(by_class(column), &by_class(first))) }
            };
            [first, learn::best(&(0..names.len()).map(beyond).collect::<Vec<_>>())]
        });
        let [across, up] = [x, y].map(by_class);
        let mut scatter = Chart::new(
            "Two features",
            SIZE,
            Axis::around(&names[x], across.concat()),
            Axis::around(&names[y], up.concat()),
        );
        for (class, name) in classes.iter().enumerate() {
            let points =
                across[class].iter().copied().zip(up[class].iter().copied()).step_by(labels.len().div_ceil(MOST_DOTS));
            scatter = scatter.dots(colour_of(class), points).named(name);
        }
        let test = parting(x).map_or("does not vary within the classes".into(), |Test { statistic, p }| {
            format!("has F = {statistic:.1} over the classes, {}, by one-way ANOVA of all epochs", Test::p_in_words(p))
        });
        let violins =
            Chart::violins("One feature, by class", SIZE, &names[x], classes.iter().cloned().zip(across).collect());
        let offered = if names.len() < all_names.len() {
            format!(" Of {} features, the {} that part the classes best are on offer.", all_names.len(), names.len())
        } else {
            String::new()
        };
        let words = Block::Text(format!("“{}” {test}.{offered}", names[x]));
        (names, [x, y], vec![scatter.into(), violins.into(), words])
    }
}

impl Outcome {
    pub fn detail(&self, focus: Focus) -> Detail {
        let method = self.method(focus.row);
        let rivalries = method.rivalries();
        let (feature_names, scatter, mut features) = method.features(focus.scatter);
        if let Some(schooling) = self.schooling.as_ref().filter(|_| method.features.contains(LEARNED)) {
            features.push(Block::text("Each split has a network of its own. The features above are the first's, which has learned from most of these epochs."));
            features.extend(schooling.blocks());
        }
        if self.dataset.plan.experiment.is_of_imagery() {
            features.push(Block::text(
                "These are the channels' own powers. The classifier sees other features, which each split learns anew.",
            ));
        }
        let alone = [(method.title(), method)];
        Detail {
            title: format!("{}: {}", method.task_title(), method.title()),
            classes: method.task.classes.clone(),
            confusion: method.matrix().0,
            scores: [method.scores(), method.patterns()].concat(),
            matrices: [false, true]
                .map(|as_rates| confusion_chart(&method.task.classes, &method.matrix(), as_rates).into())
                .into(),
            comparison: [
                method.compare(rivalries.get(focus.rivalry).map_or(&alone[..], |(_, rivals)| rivals)),
                self.agreement(focus.row),
            ]
            .concat(),
            rivalries: rivalries.into_iter().map(|(name, _)| name).collect(),
            feature_names,
            scatter,
            features,
        }
    }

    /// A few of the epochs in a cell of a row's confusion matrix, and how many pages of them there are.
    pub fn signals(
        &self,
        shelf: &Shelf,
        row: usize,
        cell: [usize; 2],
        page: usize,
    ) -> Result<(Vec<Block>, usize), Error> {
        let (plan, mut tally) = (&self.dataset.plan, BTreeMap::<usize, [usize; 2]>::new());
        for made in self.method(row).predictions() {
            let [here, tested] = tally.entry(made.example).or_default();
            (*here, *tested) = (*here + usize::from([made.truth, made.predicted] == cell), *tested + 1);
        }
        let mut found: Vec<_> = tally.into_iter().filter(|(_, [here, _])| *here > 0).collect();
        found.sort_by_key(|(_, [here, _])| std::cmp::Reverse(*here));
        let chart = |&(example, [here, tested]): &(usize, [usize; 2])| {
            let example = &self.dataset.examples[example];
            let recording = plan.open(shelf, example.item)?;
            let wanted = Wanted { onset: Some(example.onset), lead: example.lead.clone(), ..Wanted::default() };
            let mut epochs =
                plan.experiment.subject()?.epochs(&plan.experiment_of(example.item), &recording, wanted)?;
            let epoch = epochs
                .find(|epoch| epoch.as_ref().map_or(true, |epoch| epoch.onset == example.onset))
                .ok_or("A file has changed.")??;
            let often = if tested > 1 { format!(", called so in {here} of {tested} repeats") } else { String::new() };
            let (rate, lead) =
                (epoch.rate, if plan.survey.readers.is_empty() { String::new() } else { format!(", {}", epoch.lead) });
            let title = format!("{} from {:.1} s{lead}{often}", plan.name_of(example.item), example.onset);
            let x = Axis::new("Time (s)", 0.0..epoch.samples.len() as f64 / rate);
            let y = Axis::around("µV, or as stored", epoch.samples.iter().map(|&value| value.into()));
            Ok(Chart::new(&title, (Chart::WIDE, 170), x, y).line(INK, timed(&epoch.samples, rate)).into())
        };
        let blocks = found
            .iter()
            .skip(page.saturating_mul(SIGNALS_AT_ONCE))
            .take(SIGNALS_AT_ONCE)
            .map(chart)
            .collect::<Result<_, Error>>()?;
        Ok((blocks, found.len().div_ceil(SIGNALS_AT_ONCE)))
    }
}
