//! A browser compiles each wasm function when it is first called, which is a good part of the wait for a first page.
//! So a moment of simulated signal is opened, unseen, while the user looks for a file.

use engine::{Display, Overrides, PageRequest, Reply, Request, Span};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Blob, HtmlCanvasElement};

use super::Desk;
use crate::{browser::Leaf, layout::ink::Size};

const SECONDS: usize = 2;
/// Enough drawing for the browser to compile it for speed.
const ROWS: u32 = 20;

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
        let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
        // Nearly as large as the traces will be, since memory is slow when it is first touched.
        let [width, height] = [window().inner_width(), window().inner_height()].map(|own| own.ok()?.as_f64());
        let size = Size { width: 0.8 * width?, height: 0.8 * height?, ratio: window().device_pixel_ratio() };
        Leaf::draw(&canvas, size, "#ffffff", |ink| {
            for row in 0..ROWS {
                let point = |x: u32| (f64::from(x), f64::from(row * 5 + x % 7));
                ink.fill([0.0, f64::from(row * 5), size.width, 5.0], "#000000", 0.1);
                ink.line(&mut (0..size.width as u32).map(point), "#000000", 1.0);
            }
            // The first text on a canvas waits for its font to be found.
            ink.text("−0 µV", 0.0, 0.0, "#000000");
        })?;
        // That frees its pixels at once.
        canvas.set_width(0);
        Some(())
    }
}
