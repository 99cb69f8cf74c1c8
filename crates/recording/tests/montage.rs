use afterwave_recording::{Electrode, Recording, Span, montage};
use testkit::Edf;

/// Each signal is a constant.
fn recording(signals: &[(&str, f64)]) -> Recording {
    Recording::open(signals.iter().fold(Edf::new(1), |edf, &(label, uv)| edf.signal(label, 4, move |_| uv)).bytes())
        .unwrap()
}

fn derived(recording: &Recording, first: &str, second: &str) -> Option<f32> {
    let lead = montage::derive(recording.info(), Electrode::parse(first)?, Electrode::parse(second)?)?;
    let stretch = &recording.info().timeline.stretches()[0];
    Some(montage::read_leads(recording, &[lead], stretch, Span::between(0.0, 1.0)).unwrap()[0].values[0])
}

#[test]
fn referential_signals_are_subtracted_under_old_or_new_names() {
    assert_eq!(derived(&recording(&[("EEG T3-REF", 30.0), ("EEG T5-Ref", 12.0)]), "T7", "P7"), Some(18.0));
}

#[test]
fn a_bipolar_chain_is_summed_along_and_against_its_direction() {
    let chain = recording(&[("Fp1-F7", 1.0), ("T7-F7", 20.0), ("T7-P7", 300.0), ("Fz-Cz", 5.0)]);
    assert_eq!(derived(&chain, "Fp1", "P7"), Some(281.0));
    assert_eq!(derived(&chain, "Fp1", "Cz"), None);
}

#[test]
fn signals_with_different_references_or_rates_are_not_subtracted() {
    assert_eq!(derived(&recording(&[("C3-A2", 1.0), ("P3-A1", 2.0)]), "C3", "P3"), None);
    assert_eq!(derived(&recording(&[("C3-LE", 1.0), ("P3-AVG", 2.0)]), "C3", "P3"), None);
    let mixed = Recording::open(Edf::new(1).signal("C3", 4, |_| 1.0).signal("P3", 8, |_| 1.0).bytes()).unwrap();
    assert_eq!(derived(&mixed, "C3", "P3"), None);
}

#[test]
fn units_are_made_the_same_first() {
    let edf = Edf::new(1).signal("C3", 4, |_| 2.0).whose("unit", "mV").signal("P3", 4, |_| 500.0);
    assert_eq!(derived(&Recording::open(edf.bytes()).unwrap(), "C3", "P3"), Some(1500.0));
}

#[test]
fn longitudinal_bipolar_names_what_is_missing_and_gives_way_when_most_is() {
    let labels =
        "Fp1 F3 C3 P3 F7 T3 T5 Fz Cz Pz Fp2 F4 C4 P4 F8 T4 T6".split(' ').map(|label| (label, 0.0)).collect::<Vec<_>>();
    let bipolar = montage::longitudinal_bipolar(recording(&labels).info()).unwrap();
    assert_eq!((bipolar.leads.len(), bipolar.missing.join(" ").as_str()), (14, "P7-O1 P8-O2 P3-O1 P4-O2"));
    assert!(montage::longitudinal_bipolar(recording(&labels[..4]).info()).is_none());
}
