//! Which annotations mark a discharge, and how surely.

/// A mark that is this near to a peak is of that peak.
pub const MARK_TOLERANCE_S: f64 = 0.25;
pub const DOUBTFUL: f32 = 0.5;

/// With Temple's codes.
const WORDS: [&str; 16] = [
    "spike",
    "spikes",
    "polyspike",
    "polyspikes",
    "spikewave",
    "sharp",
    "sharps",
    "discharge",
    "discharges",
    "epileptiform",
    "ied",
    "ieds",
    "spsw",
    "gped",
    "pled",
    "spk",
];
/// "Candidate" is how findings are written into a recording, where they must not pass for somebody's marks.
const DENIALS: [&str; 9] = ["candidate", "no", "non", "not", "without", "vertex", "wicket", "benign", "artifact"];
const DOUBTS: [&str; 7] = ["doubtful", "maybe", "possible", "possibly", "probable", "questionable", "uncertain"];

/// 1 for a certain mark of a discharge, [`DOUBTFUL`] for one with a question mark or a word of doubt, and otherwise 0.
pub fn weight_of(text: &str) -> f32 {
    let says = |wanted: &[&str]| {
        text.split(|c: char| !c.is_alphabetic())
            .any(|word| wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(word)))
    };
    match () {
        () if !says(&WORDS) || says(&DENIALS) => 0.0,
        () if text.contains('?') || says(&DOUBTS) => DOUBTFUL,
        () => 1.0,
    }
}
