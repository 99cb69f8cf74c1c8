use std::collections::BTreeMap;

use afterwave_recording::{
    Electrode, Recording, Span,
    montage::{self, Derived, LeadSpec, Montage, Standard},
};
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

/// `make references` writes mne.json.
fn mne(name: &str) -> BTreeMap<String, f64> {
    serde_json::from_str::<BTreeMap<String, BTreeMap<String, f64>>>(include_str!("mne.json"))
        .unwrap()
        .remove(name)
        .unwrap()
}

fn ten_twenty(value: impl Fn(&str, f64) -> f64) -> Recording {
    recording(&mne("recorded").iter().map(|(name, &uv)| (name.as_str(), value(name, uv))).collect::<Vec<_>>())
}

fn values(recording: &Recording, derived: Derived) -> Vec<(String, f64)> {
    let samples = montage::read_leads(
        recording,
        &derived.leads,
        &recording.info().timeline.stretches()[0],
        Span::between(0.0, 1.0),
    );
    derived
        .leads
        .into_iter()
        .zip(samples.unwrap())
        .map(|(lead, samples)| (lead.name, samples.values[0].into()))
        .collect()
}

#[test]
fn every_standard_montage_has_its_leads_in_order_and_agrees_with_mne() {
    use Standard::*;
    let cases = [
        (Bipolar, 18, "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8", "pairs", vec![]),
        (BipolarAcross, 18, "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp1-F3 F3-C3 C3-P3 P3-O1 Fz-Cz Cz-Pz Fp2-F4", "pairs", vec![]),
        (Transverse, 18, "F7-Fp1 Fp1-Fp2 Fp2-F8 F7-F3 F3-Fz Fz-F4 F4-F8 T7-C3", "pairs", vec![]),
        (Tcp, 22, "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8 F8-T8 T8-P8 P8-O2 A1-T7 T7-C3", "pairs", vec![]),
        (Ears, 19, "F7-A1 T7-A1 P7-A1 F8-A2", "pairs", vec![]),
        (Cz, 18, "F7-Cz", "pairs", vec![]),
        (Average, 19, "F7-Avg", "average", vec![]),
        (Average, 19, "F7-Avg", "average without T7", vec!["T7".into()]),
    ];
    let recording = ten_twenty(|_, uv| uv);
    for (standard, count, first, reference, bad) in cases {
        let (leads, expected) = (values(&recording, standard.derive(recording.info(), &bad)), mne(reference));
        assert!(
            leads.len() == count && leads.iter().map(|lead| &*lead.0).collect::<Vec<_>>().join(" ").starts_with(first),
            "{leads:?}"
        );
        assert!(leads.iter().all(|(name, uv)| (uv - expected[name]).abs() < 1e-3), "{standard:?}");
    }
}

#[test]
fn the_laplacian_is_hjorths_and_leaves_out_a_bad_neighbour() {
    let (recording, uv) = (ten_twenty(|_, uv| uv), mne("recorded"));
    let laplacian = |recording: &Recording, bad: &[String]| -> BTreeMap<_, _> {
        values(recording, Standard::Laplacian.derive(recording.info(), bad)).into_iter().collect()
    };
    let expected = uv["Cz"] - (uv["Fz"] + uv["Pz"] + uv["C3"] + uv["C4"]) / 4.0;
    assert!((laplacian(&recording, &[])["Cz-Lap"] - expected).abs() < 1e-2);
    let popped = laplacian(&ten_twenty(|name, _| if name == "C3" { 900.0 } else { 40.0 }), &["C3".into()]);
    assert!(
        popped.iter().all(|(name, uv)| (uv - if name == "C3-Lap" { 860.0 } else { 0.0 }).abs() < 1e-2),
        "{popped:?}"
    );
}

#[test]
fn the_average_is_recovered_from_a_bipolar_file() {
    let recording = recording(&[("F7-T7", 3.0), ("T7-P7", 6.0), ("Fz-Cz", 50.0)]);
    let leads = values(&recording, Standard::Average.derive(recording.info(), &[]));
    assert_eq!(
        leads.iter().map(|(name, uv)| (&**name, uv.round())).collect::<Vec<_>>(),
        [("F7-Avg", 4.0), ("T7-Avg", 1.0), ("P7-Avg", -5.0)]
    );
}

#[test]
fn a_users_montage_takes_labels_as_well_as_electrodes() {
    let spec =
        |input: &str, reference: Option<&str>| LeadSpec { input: input.into(), reference: reference.map(String::from) };
    let chains = vec![vec![spec("Ch1", Some("Ch2")), spec("t3", None)], vec![spec("O1", Some("T7"))]];
    let recording = recording(&[("Ch1", 5.0), ("Ch2", 2.0), ("EEG T3-REF", 9.0)]);
    let derived = Montage { name: String::new(), chains }.derive(recording.info(), &[]);
    assert_eq!(derived.missing, ["O1-T7"]);
    assert_eq!(values(&recording, derived), [("Ch1-Ch2".into(), 3.0), ("EEG T3-REF".into(), 9.0)]);
}
