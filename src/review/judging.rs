//! What the reader decides: verdicts, marks and bad electrodes.

use engine::{
    DEFAULT_THRESHOLD, Span,
    review::{Answer, Candidate, Item, Mark},
};
use leptos::prelude::*;

use super::{Ledger, Review, Tab};

/// Names in the ledger.
pub const THRESHOLD: &str = "threshold";
pub const NOTES: &str = "notes";
pub const UNIT: &str = "unit";
pub const RATE: &str = "rate";

/// A reader looks this far before and after a finding, and then answers it.
const NEAR_S: f64 = 180.0;

impl Review {
    /// The finding that a key answers: one on the page, the chosen one first, or else the chosen one while it is near.
    pub fn finding_at_hand(self) -> Option<Candidate> {
        if self.spike_at_hand().is_some() {
            return None;
        }
        let (page, candidates) = (self.view.get().span(), self.candidates.read());
        let mut on_page = candidates.iter().filter(|candidate| candidate.span.overlaps(&page));
        let (chosen, near) = (self.chosen_finding.read(), Span::between(page.onset - NEAR_S, page.end() + NEAR_S));
        let chosen = candidates.iter().find(|own| Some(&own.name) == chosen.as_ref() && own.span.overlaps(&near));
        chosen.filter(|own| own.span.overlaps(&page)).or(on_page.next()).or(chosen).cloned()
    }

    pub fn go_to_finding(self, candidate: &Candidate) {
        self.is_playing.set(false);
        self.spikes.close();
        self.chosen_finding.set(Some(candidate.name.clone()));
        self.show(candidate.span.onset);
    }

    pub fn step_finding(self, forwards: bool) {
        if self.spikes.open.read_untracked().is_some() || self.candidates.read_untracked().is_empty() {
            return self.step_in_group(forwards);
        }
        let (candidates, page) = (self.candidates.get_untracked(), self.view.get_untracked().span());
        let at_hand = untrack(|| self.finding_at_hand()).filter(|at_hand| {
            at_hand.span.overlaps(&page) && Some(&at_hand.name) == self.chosen_finding.read_untracked().as_ref()
        });
        let next = match (
            at_hand.and_then(|at_hand| candidates.iter().position(|other| other.name == at_hand.name)),
            forwards,
        ) {
            (Some(place), true) => candidates.get(place + 1),
            (Some(place), false) if candidates[place].span.onset >= page.onset => candidates[..place].last(),
            (None, true) => candidates.iter().find(|candidate| candidate.span.onset >= page.onset),
            _ => candidates.iter().rfind(|candidate| candidate.span.onset < page.onset),
        };
        next.inspect(|next| self.go_to_finding(next));
    }

    /// Goes on to the next finding that has no answer. Giving the same answer again takes it back.
    pub fn answer(self, answer: Answer) {
        if let Some(spike) = untrack(|| self.spike_at_hand()) {
            return self.answer_spike(spike, answer);
        }
        let Some(finding) = untrack(|| self.finding_at_hand()) else { return };
        self.chosen_finding.set(Some(finding.name.clone()));
        // What was said of the other detector's finding of it changes too.
        let is_same = |other: &&Candidate| {
            other.name == finding.name
                || other.label != finding.label
                    && other.span.overlaps(&finding.span)
                    && untrack(|| self.ledger.get(&other.name)).is_some()
        };
        let change =
            |other: &Candidate| (other.name.clone(), (finding.answer != Some(answer)).then(|| other.verdict(answer)));
        let changes = self.candidates.read_untracked().iter().filter(is_same).map(change).collect();
        self.ledger.set_all(changes);
        let candidates = self.candidates.get_untracked();
        let next = candidates.iter().find(|other| other.answer.is_none() && other.span.onset > finding.span.onset);
        next.filter(|_| finding.answer.is_none()).inspect(|next| self.go_to_finding(next));
    }

    /// Chooses the mark that stands for a confirmed finding, so that its start and end can be corrected.
    pub fn adjust(self, finding: &Candidate) {
        let (name, mark) = finding.as_mark();
        if untrack(|| self.mark(&name)).is_none() {
            self.ledger.set(&name, Some(Item::Mark(mark)));
        }
        self.choose_mark(name);
    }

    pub fn set_threshold(self, threshold: f64) {
        self.ledger.set_for_good(THRESHOLD, (threshold != DEFAULT_THRESHOLD).then_some(Item::Threshold(threshold)));
    }

    /// Of the selection, or else of the instant at the cursor.
    pub fn add_mark(self) {
        let selection = self.selection.get_untracked();
        let (span, channels) = selection
            .map_or((Span { onset: self.here(), duration: 0.0 }, Vec::new()), |chosen| (chosen.span, chosen.leads));
        let label = if span.duration >= 5.0 {
            "seizure"
        } else if span.duration < 0.3 {
            "spike"
        } else {
            "event"
        };
        let name = Ledger::new_name();
        self.ledger.set(&name, Some(Item::Mark(Mark { span, label: label.into(), channels, doubtful: false })));
        self.selection.set(None);
        self.choose_mark(name);
        crate::browser::focus("#mark-label");
    }

    pub fn mark(self, name: &str) -> Option<Mark> {
        if let Some(Item::Mark(mark)) = self.ledger.get(name) { Some(mark) } else { None }
    }

    pub fn choose_mark(self, name: String) {
        if let Some(Mark { span, .. }) = untrack(|| self.mark(&name)) {
            let is_shown = span.overlaps(&self.view.get_untracked().span());
            self.change_view(|view, timeline| if is_shown { view } else { view.keeping(span.onset, timeline) });
            self.chosen_mark.set(Some(name));
            self.tab.set(Tab::Marks);
        }
    }

    pub fn step_mark(self, forwards: bool) {
        let (marks, onset) = (self.marks.get_untracked(), self.view.get_untracked().onset);
        let chosen = marks.iter().position(|(name, _)| Some(name) == self.chosen_mark.read_untracked().as_ref());
        let first_after = chosen
            .map_or(marks.partition_point(|(_, mark)| mark.span.onset < onset), |place| place + usize::from(forwards));
        let next = if forwards { marks.get(first_after) } else { marks[..first_after].last() };
        next.inspect(|(name, _)| self.choose_mark(name.clone()));
    }

    /// Changes the chosen mark, and keeps it within the recording.
    pub fn change_mark(self, change: impl FnOnce(&mut Mark)) {
        if let Some((name, mut mark)) =
            self.chosen_mark.get_untracked().and_then(|name| Some((name.clone(), untrack(|| self.mark(&name))?)))
        {
            change(&mut mark);
            let rounded = |seconds: f64| (seconds * 1e3).round() / 1e3;
            mark.span.onset = rounded(mark.span.onset.clamp(0.0, self.span_s()));
            mark.span.duration = rounded(mark.span.duration.min(self.span_s() - mark.span.onset).max(0.0));
            self.ledger.set(&name, Some(Item::Mark(mark)));
        }
    }

    pub fn delete_mark(self) {
        if let Some(name) = self.chosen_mark.get_untracked() {
            self.chosen_mark.set(None);
            self.ledger.set(&name, None);
        }
    }

    /// Goes to what has changed, so that it is seen.
    pub fn step_history(self, redo: bool) {
        if let Some(name) = self.ledger.step(redo) {
            self.candidates
                .get_untracked()
                .iter()
                .find(|candidate| candidate.name == name)
                .inspect(|found| self.go_to_finding(found));
            self.return_to_spike(&name);
            self.choose_mark(name);
        }
    }

    pub fn set_bad(self, contact: &str, is_bad: bool) {
        self.ledger.set(&format!("bad {contact}"), is_bad.then(|| Item::BadElectrode(contact.into())));
    }

    pub fn notes(self) -> String {
        if let Some(Item::Notes(notes)) = self.ledger.get(NOTES) { notes } else { String::new() }
    }

    pub fn set_notes(self, notes: String) {
        self.ledger.set_for_good(NOTES, Some(Item::Notes(notes)));
    }
}
