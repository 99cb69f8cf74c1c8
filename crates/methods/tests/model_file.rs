use afterwave_methods::{
    seizure::{Model, ModelError},
    spike,
    stored::StoredError,
};

const SHIPPED: &str = include_str!("../models/seizure.json");

#[test]
fn the_shipped_model_is_stored_whole() {
    assert!(Model::shipped().to_json() == SHIPPED.trim_end());
}

#[test]
fn the_card_in_the_docs_is_the_shipped_models() {
    let docs = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/seizure-detector.md")).unwrap();
    assert!(docs == Model::shipped().card().to_string(), "`make model` writes both");
}

#[test]
fn a_file_that_cannot_be_used_says_why() {
    let error = |json: &str| Model::from_json(json.as_bytes()).unwrap_err();
    assert!(matches!(error("onset\tduration"), ModelError::NotAModel));
    assert!(matches!(error(&SHIPPED.replace("\"format_version\":1", "\"format_version\":99")), ModelError::TooNew(99)));
    for damaged in [
        &SHIPPED[..5000],
        &SHIPPED.replace("\"window_s\":4", "\"window_s\":2"),
        &SHIPPED.replace("\"outputs\":1,", "\"outputs\":2,"),
    ] {
        assert!(matches!(error(damaged), ModelError::Damaged(_)));
    }
}

#[test]
fn the_spike_model_is_stored_whole_with_the_card_that_is_in_the_docs() {
    let (json, model) = (include_str!("../models/spike.json"), spike::Model::shipped());
    assert!(model.to_json() == json.trim_end());
    let docs = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/spike-detector.md")).unwrap();
    assert!(docs == model.card().to_string(), "`make model` writes both");

    for damaged in [&json[..5000], &json.replace("\"inputs\":126,", "\"inputs\":125,")] {
        assert!(matches!(spike::Model::from_json(damaged), Err(StoredError::Damaged(_))));
    }
    assert!(spike::Model::from_json(SHIPPED).is_err());
}
