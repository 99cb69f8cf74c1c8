//! The groups of discharges, ranked by what the reader's verdicts and marks have taught.

use std::{collections::BTreeMap, sync::Arc};

use methods::spike::{self, Average, Discharge, MARK_TOLERANCE_S, Match, Spot, Teaching};
use recording::{Annotation, Span, export::Event};

use super::{
    Answer, Candidate, Item, Mark, Review, Sorting, Verdict,
    sorting::{Wave, nearest},
};

/// Two peaks this near are one discharge, as after a change of the model or of the leads.
const SAME_S: f64 = 0.1;
/// A longer mark is of a run, and not of one wave.
const LONGEST_MARK_S: f64 = 2.0;
/// A wave that was not raised is listed once answers have lifted it to this.
const LIFTED: f64 = 0.9;
/// Of marks on waves that the detector has not kept, only the latest are measured and teach it.
const MOST_MEASURED: usize = 200;
/// With the time, the name of a verdict.
const VERDICT: &str = "verdict spike ";

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spike {
    pub time: f64,
    /// The detector's.
    pub score: f64,
    /// That score, after what the reader has taught.
    pub rank: f64,
    pub answer: Option<Answer>,
    /// To the wave that was searched for, if it is a match.
    pub likeness: Option<f32>,
    /// `None` for a match that is nothing else.
    pub group: Option<GroupName>,
    /// Whether its own score reaches the threshold.
    pub is_raised: bool,
    /// The group that it joins if it is answered or lifted.
    kind: Option<u8>,
    /// Of the verdict on it, if that was given at another time.
    judged_at: Option<f64>,
    wave: Arc<Wave>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum GroupName {
    /// Of the last search. They may be in other groups too.
    Matches,
    /// The largest is 0.
    Alike(u8),
    /// Raised, and like none of the groups.
    Others,
    /// Like none of them, and not raised, but answered or lifted by answers.
    Taught,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    pub name: GroupName,
    pub title: String,
    /// Places in [`Spikes::all`]: those to answer first, the likeliest foremost.
    pub members: Vec<usize>,
    pub average: Average,
    /// The members' mean.
    pub rank: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spikes {
    /// By time.
    pub all: Vec<Spike>,
    /// The matches, and then the likeliest first.
    pub groups: Vec<Group>,
    /// Marked or judged waves that have not been measured. `Probe::Waves` does that.
    pub unmeasured: Vec<Spot>,
    lead_names: Vec<String>,
}

/// As [`spike::weight_of`]. Marks may be very many, and their texts are few.
fn weigher<'a>() -> impl FnMut(&'a str) -> f32 {
    let mut known = BTreeMap::new();
    move |text| *known.entry(text).or_insert_with(|| spike::weight_of(text))
}

impl Spike {
    /// Under which its verdict is kept.
    pub fn name(&self) -> String {
        format!("{VERDICT}{}", self.judged_at.unwrap_or(self.time))
    }

    /// `None` if it is not the name of a verdict on a spike.
    pub fn time_in_name(name: &str) -> Option<f64> {
        name.strip_prefix(VERDICT)?.parse().ok()
    }

    pub fn discharge(&self) -> &Discharge {
        &self.wave.discharge
    }
}

impl Mark {
    /// Where the wave that it marks is.
    pub fn spot(&self) -> Spot {
        let room = (0.2 - self.span.duration).max(0.0) / 2.0;
        Spot { span: Span::between(self.span.onset - room, self.span.end() + room), channels: self.channels.clone() }
    }
}

impl Review {
    /// `measured` are waves beside the detector's, in any order.
    pub fn spikes(&self, sorting: &Sorting, measured: &[Discharge], matches: &[Match]) -> Spikes {
        let spike = |wave: Arc<Wave>, kind: Option<u8>, is_raised: bool| {
            let Discharge { time, score, .. } = wave.discharge;
            let group = is_raised.then(|| kind.map_or(GroupName::Others, GroupName::Alike));
            Spike {
                time,
                score,
                rank: score,
                answer: None,
                likeness: None,
                group,
                is_raised,
                kind,
                judged_at: None,
                wave,
            }
        };
        let found = sorting
            .waves
            .iter()
            .map(|(wave, kind)| spike(wave.clone(), *kind, wave.discharge.score >= sorting.threshold));
        let extra = measured.iter().chain(matches.iter().map(|found| &found.discharge));
        let mut extra: Vec<&Discharge> = extra.filter(|own| sorting.nearest(own.time, SAME_S).is_none()).collect();
        extra.sort_by(|a, b| a.time.total_cmp(&b.time));
        extra.dedup_by(|next, last| next.time - last.time <= SAME_S);
        let mut all: Vec<Spike> = found
            .chain(extra.into_iter().map(|own| {
                let wave = Wave::new(own);
                let kind = sorting.kinds.of(&wave.signature);
                spike(wave, kind.map(|kind| kind as u8), false)
            }))
            .collect();
        all.sort_by(|a, b| a.time.total_cmp(&b.time));

        let mut spikes = Spikes { all, lead_names: sorting.lead_names.clone(), ..Spikes::default() };
        for found in matches {
            spikes
                .at(found.discharge.time)
                .into_iter()
                .for_each(|place| spikes.all[place].likeness = Some(found.likeness));
        }
        let marked = self.answer(&mut spikes);
        spikes.teach(&marked, sorting);
        spikes.all.retain(|spike| spike.group.is_some() || spike.likeness.is_some());
        spikes.gather(sorting);
        spikes
    }

    /// Gives each spike its verdict. Returns those that the reader has marked, with what the mark amounts to.
    fn answer(&self, spikes: &mut Spikes) -> BTreeMap<usize, Answer> {
        let (mut marked, mut room, mut weight_of) = (BTreeMap::new(), MOST_MEASURED + 1, weigher());
        for item in self.entries.values().rev().filter_map(|entry| entry.item.as_ref()) {
            match item {
                Item::Verdict(Verdict { label, span, answer, .. }) if label == spike::LABEL => {
                    match spikes.at(span.onset) {
                        Some(place) => {
                            (spikes.all[place].answer, spikes.all[place].judged_at) = (Some(*answer), Some(span.onset))
                        }
                        None => spikes.unmeasured.push(Spot::around(span.onset, 0.02)),
                    }
                }
                Item::Mark(mark) if mark.span.duration <= LONGEST_MARK_S && weight_of(&mark.label) > 0.0 => {
                    let (spot, is_certain) = (mark.spot(), !mark.doubtful && weight_of(&mark.label) == 1.0);
                    room = room.saturating_sub(1);
                    let reach_s = spot.span.duration / 2.0 + SAME_S;
                    match nearest(&spikes.all, |spike| spike.time, spot.span.onset.midpoint(spot.span.end()), reach_s) {
                        Some(place) => _ = marked.insert(place, if is_certain { Answer::Yes } else { Answer::Maybe }),
                        None => spikes.unmeasured.extend((room > 0).then_some(spot)),
                    }
                }
                _ => {}
            }
        }
        marked
    }
}

impl Spikes {
    /// The place of the spike whose peak is then.
    pub fn at(&self, time: f64) -> Option<usize> {
        nearest(&self.all, |spike| spike.time, time, SAME_S)
    }

    pub fn within(&self, span: Span) -> &[Spike] {
        let [first, end] = [span.onset, span.end()].map(|time| self.all.partition_point(|spike| spike.time < time));
        &self.all[first..end]
    }

    pub fn group(&self, name: GroupName) -> Option<&Group> {
        self.groups.iter().find(|group| group.name == name)
    }

    pub fn members<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = &'a Spike> + Clone {
        group.members.iter().map(|&member| &self.all[member])
    }

    /// It keeps its title.
    pub fn without_rejected(&self, group: &Group) -> Group {
        let members: Vec<usize> =
            group.members.iter().copied().filter(|&member| self.all[member].answer != Some(Answer::No)).collect();
        Group { average: self.average(&members), members, ..group.clone() }
    }

    fn average(&self, members: &[usize]) -> Average {
        Wave::average(&members.iter().map(|&member| &self.all[member].wave).collect::<Vec<_>>())
    }

    /// All but the matches that are nothing else.
    pub fn findings(&self) -> impl Iterator<Item = &Spike> + Clone {
        self.all.iter().filter(|spike| spike.group.is_some())
    }

    pub fn candidate(&self, spike: &Spike) -> Candidate {
        Candidate {
            name: spike.name(),
            label: spike::LABEL.into(),
            span: Span { onset: spike.judged_at.unwrap_or(spike.time), duration: 0.0 },
            channels: spike.discharge().channels(&self.lead_names),
            score: spike.score,
            answer: spike.answer,
            is_raised: spike.is_raised,
        }
    }

    pub fn events(&self) -> impl Iterator<Item = (Option<Answer>, Event)> {
        self.findings().map(|spike| {
            let mut event = self.candidate(spike).event();
            if !spike.is_raised && spike.answer.is_none() {
                event.source = "detector, lifted by answers".into();
            }
            (spike.answer, event)
        })
    }

    /// How many of the discharges that the annotations mark the detector raises, and how many they mark.
    pub fn against(&self, annotations: &[Annotation]) -> [usize; 2] {
        let mut weight_of = weigher();
        let marks: Vec<&Annotation> = annotations.iter().filter(|note| weight_of(&note.text) > 0.0).collect();
        let is_found = |note: &&&Annotation| {
            let near = Span::between(
                note.onset - MARK_TOLERANCE_S,
                note.onset + note.duration.unwrap_or(0.0) + MARK_TOLERANCE_S,
            );
            self.within(near).iter().any(|spike| spike.is_raised)
        };
        [marks.iter().filter(is_found).count(), marks.len()]
    }

    fn teach(&mut self, marked: &BTreeMap<usize, Answer>, sorting: &Sorting) {
        let examples = |wanted: Answer| {
            let judged = self
                .all
                .iter()
                .enumerate()
                .filter(|(place, spike)| spike.answer.or(marked.get(place).copied()) == Some(wanted));
            judged.map(|(_, spike)| (&spike.wave.signature, spike.score)).collect::<Vec<_>>()
        };
        let teaching = Teaching::new(&examples(Answer::Yes), &examples(Answer::Maybe), &examples(Answer::No));
        for (place, spike) in self.all.iter_mut().enumerate() {
            spike.rank = teaching.score(&spike.wave.signature, spike.score);
            // A marked wave is in the review already, and the matches of a search are the reader's to keep or let go.
            let is_lifted = spike.rank >= sorting.threshold.max(LIFTED)
                && !marked.contains_key(&place)
                && sorting.nearest(spike.time, 0.0).is_some();
            spike.group =
                spike.group.or((is_lifted || spike.answer.is_some())
                    .then_some(spike.kind.map_or(GroupName::Taught, GroupName::Alike)));
        }
    }

    fn gather(&mut self, sorting: &Sorting) {
        let mut members: BTreeMap<GroupName, Vec<usize>> = BTreeMap::new();
        for (place, spike) in self.all.iter().enumerate() {
            spike
                .group
                .into_iter()
                .chain(spike.likeness.map(|_| GroupName::Matches))
                .for_each(|name| members.entry(name).or_default().push(place));
        }
        for (name, mut members) in members {
            let average = self.average(&members);
            let order = |member: usize| {
                let Spike { answer, rank, likeness, .. } = self.all[member];
                let merit = likeness.filter(|_| name == GroupName::Matches).map_or(rank, f64::from);
                merit - f64::from(answer.map_or(0, |answer| 3 * [1, 3, 2][answer as usize]))
            };
            members.sort_by(|&a, &b| order(b).total_cmp(&order(a)));
            let title = match name {
                GroupName::Matches => "Like the one you chose".into(),
                GroupName::Alike(group) => sorting.titles[usize::from(group)].clone(),
                GroupName::Others => "In no group".into(),
                GroupName::Taught => "Added by answers, in no group".into(),
            };
            let rank = members.iter().map(|&member| self.all[member].rank).sum::<f64>() / members.len() as f64;
            self.groups.push(Group { name, title, members, average, rank });
        }
        // A wave that recurs is better evidence than one that does not, so a group counts as if it had one more of 0.
        let merit = |group: &Group| match group.name {
            GroupName::Matches => 2.0,
            GroupName::Alike(_) => group.rank * group.members.len() as f64 / (group.members.len() + 1) as f64,
            GroupName::Others | GroupName::Taught => 0.5 * group.rank,
        };
        self.groups.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    }
}
