//! A classifier behind each stage, and the tournament among them.

use learn::{Classifier, Fitted, Labels, Preparation, Prepared, Random, Rows, Training, split};
use serde::{Deserialize, Serialize};

use super::{Stage, Study};

/// Part of a decoder's file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decoder {
    classes: usize,
    judges: Vec<(Stage, Prepared, Fitted)>,
}

/// Log-odds beyond this are compressed. With more features than trials they reach millions, and would all round to certainty.
const SURE: f64 = 4.0;

/// From 0 to 1. Shares of votes stay as they are; the margins of an SVM, or of least squares, count as log-odds.
fn shares(fitted: &Fitted, row: &[f32]) -> Vec<f64> {
    let scores = fitted.logits(row).unwrap_or_else(|| fitted.scores(row));
    if scores.iter().all(|own| (0.0..=1.0).contains(own)) && (scores.iter().sum::<f64>() - 1.0).abs() < 1e-9 {
        return scores;
    }
    let tamed = |behind: f64| behind.min(SURE) + libm::log1p(libm::log1p((behind - SURE).max(0.0)));
    let odds: Vec<f64> = scores.iter().map(|own| libm::exp(-tamed(scores[learn::best(&scores)] - own))).collect();
    odds.iter().map(|own| own / odds.iter().sum::<f64>()).collect()
}

/// The first meets the second and the third the fourth, and then the winners meet. `chance` is that of the first of two.
fn winner(classes: &[usize], chance: &impl Fn(usize, usize) -> f64) -> usize {
    if let [only] = classes {
        return *only;
    }
    let [a, b] = <[_; 2]>::from(classes.split_at(classes.len().div_ceil(2))).map(|half| winner(half, chance));
    if chance(a, b) >= 0.5 { a } else { b }
}

impl Decoder {
    /// `stages` come with every trial's features. Of several `candidates`, each stage takes the best within `train`.
    /// Returns it with the first stage's choice.
    pub fn fit(
        study: &Study,
        stages: &[(Stage, Rows)],
        train: &[usize],
        (candidates, preparation): (&[Classifier], Preparation),
        random: &mut Random,
    ) -> (Self, usize) {
        let mut choices = Vec::new();
        let judge = |(stage, rows): &(Stage, Rows)| {
            let place = |class: usize| {
                if stage.classes.is_empty() { Some(class) } else { stage.classes.iter().position(|&own| own == class) }
            };
            let (taught, of_rows): (Vec<usize>, Vec<usize>) =
                train.iter().filter_map(|&trial| Some((trial, place(study.labels[trial])?))).unzip();
            let (rows, labels) = (
                rows.select(&taught),
                Labels { of_rows: &of_rows, classes: if stage.classes.is_empty() { study.classes } else { 2 } },
            );
            let choice = if candidates.len() > 1 {
                split::search(candidates, preparation, &rows, labels, &taught, random)
            } else {
                0
            };
            let prepared = preparation.fit(&rows);
            let fitted = candidates[choice].fit(&Training::new(prepared.apply_all(&rows)), labels, random);
            choices.push(choice);
            (stage.clone(), prepared, fitted)
        };
        (Self { classes: study.classes, judges: stages.iter().map(judge).collect() }, choices[0])
    }

    pub fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.judges.iter().map(|judge| &judge.0)
    }

    /// For each class, from 0 to 1; the highest is the winner's. `features` are for each stage.
    pub fn scores(&self, features: &[impl AsRef<[f32]>]) -> Vec<f64> {
        let judged = self
            .judges
            .iter()
            .zip(features)
            .map(|((_, prepared, fitted), own)| shares(fitted, &prepared.apply(own.as_ref())));
        let mut shares: Vec<Vec<f64>> = judged.collect();
        if shares.len() == 1 {
            return shares.swap_remove(0);
        }
        let chance = |a: usize, b: usize| {
            let duel = self.stages().position(|stage| stage.classes == [a.min(b), a.max(b)]);
            duel.map_or(0.0, |duel| shares[duel][usize::from(a > b)])
        };
        let winner = winner(&Vec::from_iter(0..self.classes), &chance);
        let mean =
            |class: usize| (0..self.classes).map(|other| chance(class, other)).sum::<f64>() / (self.classes - 1) as f64;
        (0..self.classes).map(|class| 0.5 * (mean(class) + f64::from(class == winner))).collect()
    }

    /// Whether one that was read from a file can be run.
    pub fn suits(&self, classes: usize, channels: usize, rate: f64) -> bool {
        let each = if self.judges.len() == 1 { classes } else { 2 };
        let fits = |(stage, prepared, fitted): &(Stage, Prepared, Fitted)| {
            let width =
                stage.width(channels, rate).filter(|&width| width > 0).and_then(|width| prepared.width_from(width));
            width.is_some_and(|width| width > 0 && fitted.suits(width, each))
        };
        self.classes == classes
            && (2..=5).contains(&classes)
            && (1..=10).contains(&self.judges.len())
            && self.judges.iter().all(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::winner;

    #[test]
    fn only_the_winners_of_the_first_round_meet() {
        // The first beats all but the second, who then loses to the third.
        let wins = [(1, 0), (0, 2), (0, 3), (2, 1), (3, 1), (2, 3)];
        assert_eq!(winner(&[0, 1, 2, 3], &|a, b| f64::from(wins.contains(&(a, b)))), 2);
    }
}
