//! Stepwise discriminant analysis: the column that parts the two nearest classes most enters, while F tests allow.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::Labels;
use crate::{Preparation, Rows, stats::f_test};

const MOST_CHOSEN: usize = 30;
/// A column that the chosen ones explain but for this share of its variance adds nothing.
const TOLERANCE: f64 = 1e-3;

/// Sums of products about some mean. Only those with a column that has been chosen are worked out.
struct Scatter {
    /// A row for each example.
    centred: DMatrix<f64>,
    squares: Vec<f64>,
    with: Vec<Option<DVector<f64>>>,
}

impl Scatter {
    fn new(centred: DMatrix<f64>) -> Self {
        Self {
            squares: centred.column_iter().map(|own| own.norm_squared()).collect(),
            with: vec![None; centred.ncols()],
            centred,
        }
    }

    fn admit(&mut self, column: usize) {
        self.with[column] = Some(self.centred.tr_mul(&self.centred.column(column)));
    }

    /// All but the last of the columns must have been admitted.
    fn factors(&self, columns: &[usize]) -> Option<Cholesky<f64, Dyn>> {
        let product = |a: usize, b: usize| {
            self.with[columns[a.min(b)]].as_ref().map_or(self.squares[columns[a]], |with| with[columns[a.max(b)]])
        };
        DMatrix::from_fn(columns.len(), columns.len(), product).cholesky()
    }
}

struct Analysis {
    within: Scatter,
    total: Scatter,
    /// A column for each class.
    means: DMatrix<f64>,
}

impl Analysis {
    fn new(rows: &Rows, labels: Labels) -> Self {
        let (mut z, counts) =
            (Preparation { scale: true, components: None }.fit(rows).apply_all(rows).matrix(), labels.counts());
        let (total, mut means) = (Scatter::new(z.transpose()), DMatrix::zeros(rows.width(), labels.classes));
        z.column_iter()
            .zip(labels.of_rows)
            .for_each(|(example, &class)| means.column_mut(class).axpy(1.0 / counts[class], &example, 1.0));
        z.column_iter_mut().zip(labels.of_rows).for_each(|(mut example, &class)| example -= means.column(class));
        // A column that parts the classes perfectly has no spread within them, and must still be able to enter.
        let mut within = Scatter::new(z.transpose());
        within.squares.iter_mut().for_each(|square| *square = square.max(1e-9));
        Self { within, total, means }
    }

    /// Of adding `column` to the `others`: its F test's p, and the least squared distance between two classes.
    fn gain(&self, others: &[usize], column: usize) -> Option<(f64, f64)> {
        let (columns, classes) = ([others, &[column]].concat(), self.means.ncols());
        let (within, total) = (self.within.factors(&columns)?, self.total.factors(&columns)?);
        let [left_within, left_in_all] =
            [&within, &total].map(|factors| factors.l_dirty()[(others.len(), others.len())].powi(2));
        (left_within > TOLERANCE * self.within.squares[column]).then_some(())?;
        let freedom =
            [classes - 1, self.total.centred.nrows().checked_sub(classes + others.len())?].map(|count| count as f64);
        let test = f_test((left_in_all / left_within - 1.0).max(0.0) * freedom[1] / freedom[0], freedom)?;
        let distance = |(a, b): (usize, usize)| {
            let apart =
                DVector::from_fn(columns.len(), |row, _| self.means[(columns[row], a)] - self.means[(columns[row], b)]);
            apart.dot(&within.solve(&apart))
        };
        Some((test.p, (0..classes).flat_map(|a| (0..a).map(move |b| (a, b))).map(distance).fold(f64::MAX, f64::min)))
    }
}

/// In the order in which they entered. The best is taken even if it passes no test, so that there is one.
pub(super) fn choose(rows: &Rows, labels: Labels, p_to_enter: f64) -> Vec<usize> {
    let (mut analysis, mut chosen) = (Analysis::new(rows, labels), Vec::new());
    for _ in 0..2 * MOST_CHOSEN {
        let open = (0..rows.width()).filter(|column| !chosen.contains(column) && chosen.len() < MOST_CHOSEN);
        let passing = open.filter_map(|column| {
            Some((column, analysis.gain(&chosen, column).filter(|(p, _)| *p < p_to_enter || chosen.is_empty())?.1))
        });
        let Some((best, _)) = passing.min_by(|a, b| b.1.total_cmp(&a.1)) else { break };
        chosen.push(best);
        analysis.within.admit(best);
        analysis.total.admit(best);
        let p_of = |place: usize| {
            analysis.gain(&[&chosen[..place], &chosen[place + 1..]].concat(), chosen[place]).map_or(1.0, |(p, _)| p)
        };
        let all: Vec<f64> = (0..chosen.len() - 1).map(p_of).collect();
        if all.iter().any(|&p| p > 2.0 * p_to_enter) {
            chosen.remove(super::best(&all));
        }
    }
    if chosen.is_empty() { vec![0] } else { chosen }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Random, stats::anova};

    fn classes(count: usize) -> Vec<usize> {
        (0..count).map(|row| row % 2).collect()
    }

    #[test]
    fn the_first_test_is_a_one_way_anova() {
        let (mut random, of_rows) = (Random::new(1), classes(40));
        let rows: Rows = of_rows.iter().map(|&class| [random.normal() + 0.5 * class as f32]).collect();
        let groups =
            [0, 1].map(|class| rows.iter().skip(class).step_by(2).map(|row| f64::from(row[0])).collect::<Vec<_>>());
        let (p, _) = Analysis::new(&rows, Labels { of_rows: &of_rows, classes: 2 }).gain(&[], 0).unwrap();
        assert!((p - anova(&groups).unwrap().p).abs() < 1e-5);
    }

    #[test]
    fn noise_and_copies_stay_out_and_a_column_leaves_once_others_say_it_better() {
        let (mut random, of_rows) = (Random::new(2), classes(600));
        let row = |&class: &usize| {
            let [a, b] = [random.normal() + class as f32, random.normal() + class as f32];
            [random.normal(), a, 3.0 * a, b, a + b + 0.8 * random.normal(), 5.0]
        };
        let (rows, labels): (Rows, _) = (of_rows.iter().map(row).collect(), Labels { of_rows: &of_rows, classes: 2 });
        let analysis = Analysis::new(&rows, labels);
        assert!(
            (0..4).all(|other| analysis.gain(&[], other).unwrap().1 < analysis.gain(&[], 4).unwrap().1),
            "the sum enters first"
        );
        let mut chosen = choose(&rows, labels, 0.02);
        chosen.sort_unstable();
        assert!(chosen == [1, 3] || chosen == [2, 3], "{chosen:?}");
    }
}
