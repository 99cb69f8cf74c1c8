//! Discharges that are alike in field and shape, so that many can be judged at once.

use recording::Side;

use super::{
    Discharge, Signature, Site,
    discharge::sum,
    sites::{FEWEST_FOR_A_FIELD, focus},
};

/// How like a group's mean a discharge must be to belong to it.
const BELONGS: f32 = 0.6;
/// Groups whose means are this alike are one.
const SAME: f32 = 0.8;
/// Bounds the time that a recording full of odd waves takes.
const MOST_SEEDS: usize = 32;
const MOST_GROUPS: usize = 8;
const ROUNDS: usize = 3;

fn nearest(means: &[Signature], signature: &Signature) -> Option<usize> {
    let near =
        means.iter().map(|mean| mean.likeness(signature)).enumerate().filter(|(_, likeness)| *likeness >= BELONGS);
    near.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(place, _)| place)
}

fn assign(means: &[Signature], all: &[&Signature]) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); means.len()];
    for (index, signature) in all.iter().enumerate() {
        nearest(means, signature).into_iter().for_each(|group| groups[group].push(index));
    }
    groups.retain(|members| !members.is_empty());
    groups.sort_by_key(|members| std::cmp::Reverse(members.len()));
    groups
}

/// The members of each group, the largest group first. Those that come first in `all` found the groups, so they should
/// be the clearest. A discharge that is like no other is in none, unless there are few groups.
pub fn group(all: &[&Signature]) -> Vec<Vec<usize>> {
    let mut means: Vec<Signature> = Vec::new();
    for &signature in all {
        if means.len() < MOST_SEEDS && nearest(&means, signature).is_none() {
            means.push(signature.clone());
        }
    }
    for _ in 0..ROUNDS {
        for members in assign(&std::mem::take(&mut means), all) {
            let mean = Signature::mean(members.iter().map(|&member| all[member]));
            if means.iter().all(|larger| larger.likeness(&mean) < SAME) {
                means.push(mean);
            }
        }
    }
    let mut groups = assign(&means, all);
    let are_few = groups.len() <= MOST_GROUPS / 2;
    groups.retain(|members| are_few || members.len() > 1);
    groups.truncate(MOST_GROUPS);
    groups
}

/// What each group is like.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kinds(Vec<Signature>);

impl Kinds {
    pub fn add<'a>(&mut self, members: impl Iterator<Item = &'a Signature>) {
        self.0.push(Signature::mean(members));
    }

    /// In the order in which they were added. `None` for a wave that is like none.
    pub fn of(&self, signature: &Signature) -> Option<usize> {
        nearest(&self.0, signature)
    }
}

/// The mean of some discharges.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Average {
    /// As [`Discharge::wave`].
    pub wave: Vec<f32>,
    /// As [`Discharge::field`].
    pub field: Vec<f32>,
}

impl Average {
    pub fn of(discharges: &[&Discharge]) -> Self {
        let mean = |part: fn(&Discharge) -> Vec<f32>| {
            sum(discharges.iter().map(|discharge| part(discharge)))
                .into_iter()
                .map(|sum| sum / discharges.len() as f32)
                .collect()
        };
        Self { wave: mean(Discharge::wave), field: mean(Discharge::field) }
    }

    /// Where it is greatest, such as "Left temporal, T7". `sites` are those of its field.
    pub fn place(&self, sites: &[Site]) -> String {
        let own = focus(&self.field);
        let Some(Site { name, electrode }) = sites.get(own) else { return String::new() };
        let shares =
            sites.iter().zip(&self.field).filter_map(|(site, value)| Some((site.electrode?, value / self.field[own])));
        let shares: Vec<_> = shares.collect();
        let Some(electrode) = electrode.filter(|_| shares.len() >= FEWEST_FOR_A_FIELD) else {
            return format!("Near {name}");
        };
        let on = |side: Side| {
            shares.iter().filter(|(other, _)| other.side() == side).fold(0.0, |most: f32, (_, share)| most.max(*share))
        };
        let side = match electrode.side() {
            _ if on(Side::Left).min(on(Side::Right)) > 0.7 => "Bilateral",
            Side::Left => "Left",
            Side::Right => "Right",
            Side::Midline => "Midline",
        };
        let region = match electrode.position() {
            [_, y, _] if y < -0.85 => "occipital",
            [x, _, z] if x.abs() > 0.75 && z < 0.35 => "temporal",
            [_, y, _] if y > 0.4 => "frontal",
            [_, y, _] if y < -0.4 => "parietal",
            _ => "central",
        };
        format!("{side} {region}, {name}{}", if self.field[own] > 0.0 { " positive" } else { "" })
    }
}
