use afterwave_lab::{
    Block,
    lessons::{self, Selection, Shown},
};
use learn::Random;
use recording::{Recording, Span, montage};
use testkit::Edf;

fn text_of(shown: &Shown) -> String {
    let text = |block: &Block| match block {
        Block::Table(table) => table.csv(),
        Block::Figure { title: text, .. } | Block::Heading(text) | Block::Text(text) | Block::Warning(text) => {
            text.clone()
        }
    };
    shown.blocks.iter().map(text).collect::<Vec<_>>().join("\n")
}

fn draws(shown: &Shown) -> bool {
    let is_sound = |block: &Block| !matches!(block, Block::Figure { svg, .. } if svg.contains("\nNaN") || !svg.trim_end().ends_with("</svg>"));
    assert!(shown.blocks.iter().all(is_sound) && !text_of(shown).contains("NaN"), "{}", text_of(shown));
    shown.blocks.iter().any(|block| matches!(block, Block::Figure { .. }))
}

fn address(shown: &Shown, mut pick: impl FnMut(&lessons::Control) -> usize) -> String {
    shown
        .controls
        .iter()
        .map(|control| format!("{}={}&", control.offer.name, control.options[pick(control)].name))
        .collect()
}

#[test]
fn every_control_changes_its_lesson_and_an_address_brings_it_back() {
    for lesson in lessons::offers() {
        let usual = lessons::show(&lesson.name, "", None).unwrap();
        assert!(
            draws(&usual)
                && usual.controls.iter().any(|control| control.is_slider)
                && text_of(&usual).contains("Source: ")
        );
        for control in usual.controls.iter().filter(|control| control.options.len() > 1) {
            let other = &control.options[if control.chosen == 0 { control.options.len() - 1 } else { 0 }];
            let moved = lessons::show(&lesson.name, &format!("{}={}", control.offer.name, other.name), None).unwrap();
            assert!(moved.blocks != usual.blocks, "{}: {}", lesson.name, control.offer.name);
            assert!(
                lessons::show(&lesson.name, &address(&moved, |control| control.chosen), None).unwrap().blocks
                    == moved.blocks
            );
        }
    }
}

#[test]
fn any_settings_on_any_selection_give_figures_or_a_reason() {
    let mut random = Random::new(1);
    for round in 0..120 {
        let (rate, gain) = (*random.pick(&[10, 100, 256, 2000]), *random.pick(&[0.0, 1.0, 1.0, 1.0]));
        let edf = Edf::new(20).signal("C3", rate, |n| gain * ((n * n * 7919) % 211) as f64);
        let recording = Recording::open(edf.bytes()).unwrap();
        let span = Span { onset: random.uniform(0.0, 19.0).into(), duration: random.log_uniform(0.1, 30.0).into() };
        let selection =
            Some(Selection { recording: &recording, lead: montage::as_recorded(recording.info()).remove(0), span });
        let (name, signal) =
            (&lessons::offers()[round % lessons::offers().len()].name, if round < 80 { "signal=review&" } else { "" });
        let first = lessons::show(name, signal, selection.clone()).unwrap();
        let shown = lessons::show(
            name,
            &(signal.to_owned() + &address(&first, |control| random.below(control.options.len()))),
            selection,
        )
        .unwrap();
        assert!(draws(&shown) || matches!(shown.blocks[shown.blocks.len() - 2], Block::Warning(_)), "{name}");
    }
}

#[test]
fn a_link_that_is_off_gets_the_nearest_settings() {
    let shown = lessons::show("spectrum", "window=300&taper=<b>&overlap=NaN&signal=review&=&", None).unwrap();
    assert!(
        address(&shown, |control| control.chosen).starts_with("signal=seizure&window=256&overlap=50&taper=hamming")
    );
    assert!(text_of(&shown).starts_with("This link is for a selection"));
    assert!(lessons::show("nothing", "", None).is_err());
}

#[test]
fn what_the_lessons_say_is_so() {
    let says = |name: &str, settings: &str, words: &str| {
        let text = text_of(&lessons::show(name, settings, None).unwrap());
        assert!(text.contains(words), "{text}");
    };
    says("sampling", "every=4", "passes for a wave of 14.0 Hz");
    says("spectrum", "window=512&overlap=50", "15 windows of 2.00 s, which tell frequencies 0.50 Hz apart");
    says("threshold", "threshold=100&prevalence=1", "Accuracy,99.0\r\nBalanced accuracy,50.0\r\nSensitivity,0.0");
    says("spikes", "height=150&alpha=0", "Amax,Maximum,150.00");
    says("boundaries", "splits=20", "Tree: 100.0 % of these");
}
