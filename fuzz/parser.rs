//! Fuzzes the parser that `PARSER` names, starting from its sound files. `make fuzz` runs each in turn.

#![no_main]

#[path = "../crates/recording/tests/any_input/parsers.rs"]
mod parsers;

use std::{fs, sync::LazyLock};

static PARSER: LazyLock<String> = LazyLock::new(|| {
    let named = std::env::var("PARSER").ok().filter(|name| parsers::PARSERS.contains(&name.as_str()));
    named.unwrap_or_else(|| panic!("set PARSER to one of {:?}", parsers::PARSERS))
});

fn write_seeds() {
    for (index, seed) in parsers::seeds(&PARSER).into_iter().enumerate() {
        fs::write(format!("{}/corpus/{}/seed-{index}", env!("CARGO_MANIFEST_DIR"), *PARSER), seed)
            .expect("the corpus has a folder");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    parsers::exercise(&PARSER, input);
});
