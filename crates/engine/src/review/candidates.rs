//! The detector's findings together with the reader's verdicts.

use methods::{Finding, personal, spike};
use recording::{Span, export::Event};

use super::{Answer, Item, Mark, Review, Verdict, event};

/// A finding counts as judged if a verdict covers this much of it.
const SAME_SHARE: f64 = 0.5;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Under which its verdict is kept.
    pub name: String,
    pub label: String,
    pub span: Span,
    pub channels: Vec<String>,
    pub score: f64,
    pub answer: Option<Answer>,
    /// False for one that was judged, and that the detector does not raise as it is now set.
    pub is_raised: bool,
}

impl Candidate {
    /// Whether a patient's own detector raised it.
    pub fn is_personal(&self) -> bool {
        self.label == personal::LABEL
    }

    pub fn verdict(&self, answer: Answer) -> Item {
        let Self { label, span, channels, score, .. } = self.clone();
        Item::Verdict(Verdict { label, span, channels, score, answer })
    }

    pub fn event(&self) -> Event {
        // The text carries the answer too, since it may be all that a reader of the table looks at.
        let (text, source) = match self.answer {
            None => (self.label.clone(), "detector"),
            Some(Answer::Yes) => (self.label.clone(), "detector, confirmed"),
            Some(Answer::No) => (format!("not {}", self.label), "detector, rejected"),
            Some(Answer::Maybe) => (format!("{}?", self.label), "detector, doubtful"),
        };
        event(self.span, &text, &self.channels, source, Some(self.score))
    }

    /// Under this name, the mark takes the place of the finding among the reader's events.
    pub fn as_mark(&self) -> (String, Mark) {
        let (label, channels) = (self.label.clone(), self.channels.clone());
        (name_of_bounds(&self.name), Mark { span: self.span, label, channels, doubtful: false })
    }
}

pub(super) fn name_of_bounds(verdict: &str) -> String {
    format!("bounds of {verdict}")
}

/// One that lies within what was judged adds nothing to judge. One that reaches far beyond it does.
fn is_covered(finding: Span, judged: Span) -> bool {
    finding.end().min(judged.end()) - finding.onset.max(judged.onset) >= SAME_SHARE * finding.duration
}

impl Review {
    /// The seizures, by onset. A verdict stays as it was given, whatever becomes of its finding.
    pub fn candidates(&self, findings: &[Finding]) -> Vec<Candidate> {
        let covers = |verdict: &Verdict, finding: &Finding| {
            verdict.label == finding.label && is_covered(finding.span, verdict.span)
        };
        let verdicts: Vec<(&str, &Verdict)> =
            self.verdicts().filter(|(_, verdict)| verdict.label != spike::LABEL).collect();
        let judged = verdicts.iter().map(|&(name, verdict)| {
            let Verdict { label, span, channels, score, answer } = verdict.clone();
            let is_raised = findings.iter().any(|finding| finding.label == label && finding.span.overlaps(&span));
            Candidate { name: name.into(), label, span, channels, score, answer: Some(answer), is_raised }
        });
        let open = findings.iter().filter(|finding| !verdicts.iter().any(|(_, verdict)| covers(verdict, finding))).map(
            |finding| Candidate {
                name: format!("verdict {} {} {}", finding.label, finding.span.onset, finding.span.duration),
                label: finding.label.into(),
                span: finding.span,
                channels: finding.channels.clone(),
                score: finding.score,
                // What has been said of the other detector's finding holds for this one.
                answer: verdicts
                    .iter()
                    .find(|(_, verdict)| is_covered(finding.span, verdict.span))
                    .map(|own| own.1.answer),
                is_raised: true,
            },
        );
        let mut all: Vec<Candidate> = judged.chain(open).collect();
        all.sort_by(|a, b| a.span.onset.total_cmp(&b.span.onset));
        all
    }
}
