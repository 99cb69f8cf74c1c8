//! Turns the pages of the manual that the app shows into HTML, so that each is written once.

use std::{env, error::Error, fs, path::Path};

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

fn main() -> Result<(), Box<dyn Error>> {
    for name in ["reading", "lab", "privacy"] {
        let source = format!("docs/{name}.md");
        println!("cargo::rerun-if-changed={source}");
        let markdown = fs::read_to_string(source)?;
        // The dialog has the title, and the other pages are not there to link to.
        let events = Parser::new_ext(&markdown, Options::ENABLE_TABLES)
            .skip_while(|event| *event != Event::End(TagEnd::Heading(HeadingLevel::H1)))
            .skip(1)
            .filter(|event| !matches!(event, Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link)));
        let mut page = String::new();
        html::push_html(&mut page, events);
        fs::write(Path::new(&env::var("OUT_DIR")?).join(format!("{name}.html")), page)?;
    }
    Ok(())
}
