//! Parting examples into those to learn from and those to be tested on. A *stratum* is a class to spread evenly, and a
//! *group* is examples that must stay together.

use std::collections::BTreeMap;

use crate::{Classifier, Labels, Preparation, Random, Rows, Training};

const INNER_FOLDS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    pub train: Vec<usize>,
    pub test: Vec<usize>,
}

impl Split {
    pub fn testing(count: usize, is_test: impl Fn(usize) -> bool) -> Self {
        let (test, train) = (0..count).partition(|&example| is_test(example));
        Self { train, test }
    }

    /// Whether a group is on both sides.
    pub fn divides(&self, groups: &[Option<usize>]) -> bool {
        let tested: std::collections::BTreeSet<usize> =
            self.test.iter().filter_map(|&example| groups[example]).collect();
        self.train.iter().any(|&example| groups[example].is_some_and(|group| tested.contains(&group)))
    }
}

pub(crate) fn members(groups: &[usize]) -> Vec<Vec<usize>> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    groups.iter().enumerate().for_each(|(example, &group)| members.entry(group).or_default().push(example));
    members.into_values().collect()
}

/// Each stratum of two or more has an example on both sides.
pub fn hold_out(strata: &[usize], test_share: f64, random: &mut Random) -> Split {
    let mut is_test = vec![false; strata.len()];
    for mut stratum in members(strata) {
        random.shuffle(&mut stratum);
        let tested = ((stratum.len() as f64 * test_share).round() as usize).max(1).min(stratum.len() - 1);
        stratum[..tested].iter().for_each(|&example| is_test[example] = true);
    }
    Split::testing(strata.len(), |example| is_test[example])
}

/// Each group, largest first, joins the fold that has least of its strata. There are no more folds than groups.
pub fn k_fold(strata: &[usize], groups: &[usize], folds: usize, random: &mut Random) -> Vec<Split> {
    let (mut groups, kinds) = (members(groups), strata.iter().max().map_or(0, |last| last + 1));
    random.shuffle(&mut groups);
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    let (mut held, mut fold_of) = (vec![vec![0_u64; kinds]; folds.min(groups.len())], vec![0; strata.len()]);
    for group in groups {
        let crowding = |fold: &usize| {
            (group.iter().map(|&example| held[*fold][strata[example]]).sum::<u64>(), held[*fold].iter().sum::<u64>())
        };
        let fold = (0..held.len()).min_by_key(crowding).unwrap_or(0);
        for example in group {
            held[fold][strata[example]] += 1;
            fold_of[example] = fold;
        }
    }
    (0..held.len()).map(|fold| Split::testing(strata.len(), |example| fold_of[example] == fold)).collect()
}

/// The candidate that is right most often in a cross-validation within these rows, which are a training fold's. A tie
/// goes to the first.
pub fn search(
    candidates: &[Classifier],
    preparation: Preparation,
    rows: &Rows,
    labels: Labels,
    groups: &[usize],
    random: &mut Random,
) -> usize {
    crate::best(&hits(candidates, preparation, rows, labels, groups, random))
}

/// How often each candidate is right in that cross-validation.
pub fn hits(
    candidates: &[Classifier],
    preparation: Preparation,
    rows: &Rows,
    labels: Labels,
    groups: &[usize],
    random: &mut Random,
) -> Vec<usize> {
    let mut right = vec![0; candidates.len()];
    for Split { train, test } in
        k_fold(labels.of_rows, groups, INNER_FOLDS, random).into_iter().filter(|split| !split.train.is_empty())
    {
        let (taught, of_rows): (_, Vec<usize>) =
            (rows.select(&train), train.iter().map(|&row| labels.of_rows[row]).collect());
        let prepared = preparation.fit(&taught);
        let (training, unseen) = (Training::new(prepared.apply_all(&taught)), prepared.apply_all(&rows.select(&test)));
        for (candidate, right) in candidates.iter().zip(&mut right) {
            let fitted = candidate.fit(&training, Labels { of_rows: &of_rows, ..labels }, random);
            *right +=
                unseen.iter().zip(&test).filter(|&(row, &index)| fitted.predict(row) == labels.of_rows[index]).count();
        }
    }
    right
}
