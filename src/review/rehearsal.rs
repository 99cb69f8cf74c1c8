//! A browser compiles each wasm function when it is first called, which is a good part of the wait for a first page.
//! So a moment of simulated signal is opened, unseen, while the user looks for a file.

use engine::{Display, Overrides, PageRequest, Reply, Request, Span};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Blob;

use super::Desk;
use crate::{browser::Leaf, layout::ink::Size};

const SECONDS: usize = 2;

impl Desk {
    pub(super) async fn rehearse(self) -> Option<()> {
        let ask = async |request: Request, files: &[Blob]| {
            // The worker must not be taken away from a real recording.
            self.document.read_untracked().is_none().then_some(())?;
            self.reader().ask_with(&request, files).await.ok()
        };
        let (_, file) = ask(Request::Simulate { seconds: SECONDS }, &[]).await?;
        let given = vec!["rehearsal.edf".into()];
        ask(Request::List { given: given.clone() }, &file).await?;
        let open = Request::Open { paths: given.clone(), given, overrides: Overrides::default() };
        let (Reply::Opened { opened, .. }, handle) = ask(open, &file).await? else { return None };
        ask(Request::TakeUp { bad: Vec::new() }, &handle).await?;
        let display = Display::first_for(&opened.info);
        let leads = 0..display.layout(&opened.info).leads.len();
        ask(Request::Page(PageRequest { display, leads, span: Span::between(0.0, 1.0), columns: 100 }), &[]).await?;
        // The first text on a canvas waits for its font to be found.
        let canvas = document().create_element("canvas").ok()?.unchecked_into();
        Leaf::draw(&canvas, Size { width: 1.0, height: 1.0, ratio: 1.0 }, "#ffffff", |ink| {
            ink.line(&mut [(0.0, 0.0), (1.0, 1.0)].into_iter(), "#000000", 1.0);
            ink.text("−0 µV", 0.0, 0.0, "#000000");
        })
    }
}
