//! The simulated EEG has the properties that its annotations claim.

use afterwave_methods::Simulation;
use dsp::{Periodogram, rms};
use recording::{Annotation, Recording};

struct Simulated(Recording, Vec<Annotation>);

impl Simulated {
    fn new(seed: u64) -> Self {
        let recording = Recording::open(bytes(Simulation::new(900, seed))).unwrap();
        let annotations = recording.annotations().unwrap().annotations;
        Self(recording, annotations)
    }

    fn first(&self, text: &str) -> &Annotation {
        self.1.iter().find(|note| note.text == text).unwrap_or_else(|| panic!("no {text}"))
    }

    fn samples(&self, electrode: &str, onset: f64, seconds: f64) -> Vec<f32> {
        let signal =
            self.0.info().signals.iter().position(|signal| signal.label == format!("EEG {electrode}")).unwrap();
        self.0.read(&[(signal, (onset * 256.0) as u64..((onset + seconds) * 256.0) as u64)]).unwrap().remove(0)
    }

    /// Mean power in bins of 1 Hz.
    fn spectrum(&self, electrode: &str, onset: f64, seconds: f64) -> [f32; 60] {
        let (mut periodogram, mut power, mut mean) = (Periodogram::new(256, 256, 256.0), [0.0; 60], [0.0; 60]);
        for window in self.samples(electrode, onset, seconds).chunks_exact(256) {
            periodogram.density(window, &mut power);
            mean.iter_mut().zip(power).for_each(|(mean, power)| *mean += power / seconds as f32);
        }
        mean
    }
}

fn bytes(simulation: Simulation) -> Vec<u8> {
    simulation.into_edf().flatten().collect()
}

fn band(spectrum: [f32; 60], hz: std::ops::Range<usize>) -> f32 {
    spectrum[hz].iter().sum()
}

#[test]
fn a_seed_gives_one_recording_at_any_length() {
    for seconds in [1, 7, 45] {
        let file = bytes(Simulation::new(seconds, 5));
        assert!(file == bytes(Simulation::new(seconds, 5)) && file != bytes(Simulation::new(seconds, 6)));
        let info = Recording::open(file).unwrap().info().clone();
        assert_eq!((info.signals.len(), info.timeline.duration_s(), info.warnings.len()), (21, seconds as f64, 0));
    }
}

#[test]
fn each_hour_has_a_seizure_unless_the_person_has_no_epilepsy() {
    assert_eq!(Annotation::seizures(&Simulation::new(3 * 3600, 1).annotations()).len(), 3);
    let healthy = Simulation::without_epilepsy(3600, 1).annotations();
    assert!(healthy.iter().all(|note| !note.names_a_seizure() && note.text != "spike"));
}

#[test]
fn rhythms_follow_the_state_and_lie_where_they_should() {
    for simulated in (1..4).map(Simulated::new) {
        let at = |electrode, state| simulated.spectrum(electrode, simulated.first(state).onset + 15.0, 30.0);
        let alpha = |electrode, state| band(at(electrode, state), 8..13);
        assert!(alpha("O1", "awake, eyes closed") > 4.0 * alpha("Fp1", "awake, eyes closed"));
        assert!(alpha("O1", "awake, eyes closed") > 4.0 * alpha("O1", "awake, eyes open"));
        assert!(band(at("Cz", "asleep, N3"), 1..4) > 5.0 * band(at("Cz", "awake, eyes closed"), 1..4));
        let awake = at("Cz", "awake, eyes closed");
        let slope = (band(awake, 40..44) / band(awake, 3..7)).ln() / (41.5_f32 / 4.5).ln();
        assert!((-2.5..-0.8).contains(&slope), "the background falls as f^{slope}");
    }
}

#[test]
fn blinks_are_frontal_and_positive_and_spikes_are_focal_and_negative() {
    for simulated in (1..4).map(Simulated::new) {
        let mean_at = |text: &str, electrode: &str, delay: f64| {
            let events = simulated.1.iter().filter(|note| note.text == text);
            dsp::mean(&events.map(|note| simulated.samples(electrode, note.onset + delay, 0.01)[0]).collect::<Vec<_>>())
        };
        assert!(mean_at("blink", "Fp1", 0.16) > 60.0 && mean_at("blink", "O1", 0.16).abs() < 15.0);
        let [left, right] = ["T7", "T8"].map(|electrode| mean_at("spike", electrode, 0.0));
        assert!(left.min(right) < -40.0 && left.max(right) > -20.0, "{left} {right}");
    }
}

#[test]
fn the_seizure_is_focal_and_slows_as_it_grows() {
    for simulated in (1..4).map(Simulated::new) {
        let seizure = simulated.first("seizure");
        let (early, late) = (seizure.onset + 1.0, seizure.onset + seizure.duration.unwrap() - 9.0);
        let size = |electrode, onset| rms(&simulated.samples(electrode, onset, 8.0));
        let (focus, other) = if size("T7", late) > size("T8", late) { ("T7", "T8") } else { ("T8", "T7") };
        assert!(size(focus, late) > 1.5 * size(other, late) && size(focus, late) > 1.5 * size(focus, early));
        let peak_hz = |onset| {
            let spectrum = simulated.spectrum(focus, onset, 8.0);
            (2..20).max_by(|&a, &b| spectrum[a].total_cmp(&spectrum[b])).unwrap()
        };
        assert!(peak_hz(early) >= peak_hz(late) + 2, "{} {}", peak_hz(early), peak_hz(late));
    }
}
