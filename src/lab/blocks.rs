//! Text, tables and figures, and the small controls that the Lab's parts share.

use engine::lab::{Block, Table};
use leptos::{ev, html::Input, prelude::*, task::spawn_local};
use web_sys::HtmlInputElement;

use super::{Lab, is_saved};
use crate::browser::{files, save};

/// The rest are in the file.
const MOST_ROWS: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Files,
    Folder,
    /// An experiment or a model.
    Saved,
}

/// A caption above a control.
pub fn field(title: impl Into<String>, control: AnyView) -> AnyView {
    view! { <label class="field"><span>{title.into()}</span>{control}</label> }.into_any()
}

pub fn saver(text: &'static str, title: &str, act: impl Fn() + 'static) -> AnyView {
    view! { <button class="link" aria-label=format!("Save {title} as {text}") on:click=move |_| act()>{text}</button> }
        .into_any()
}

impl Lab {
    /// Each keeps its element while it changes, so that nothing jumps as a slider moves.
    pub fn blocks(self, all: impl Fn() -> Vec<Block> + Send + Sync + 'static) -> AnyView {
        let all = Memo::new(move |_| all());
        let count = Memo::new(move |_| all.read().len());
        let one = move |index: usize| {
            let own = Memo::new(move |_| all.read().get(index).cloned());
            move || own.get().map(|block| self.block(block))
        };
        view! { <div class="blocks">{move || (0..count.get()).map(one).collect_view()}</div> }.into_any()
    }

    fn block(self, block: Block) -> AnyView {
        match block {
            Block::Heading(text) => view! { <h3>{text}</h3> }.into_any(),
            Block::Text(text) => view! { <p>{text}</p> }.into_any(),
            Block::Warning(text) => view! { <p class="warning">{text}</p> }.into_any(),
            Block::Table(table) => self.table(table),
            Block::Figure { title, svg, is_wide } => self.figure(title, svg, is_wide),
        }
    }

    pub fn csv_saver(self, table: Table) -> AnyView {
        saver("CSV", &table.title.clone(), move || {
            self.saved(save::download_text(&(Block::file_name(&table.title) + ".csv"), &table.csv()))
        })
    }

    fn table(self, table: Table) -> AnyView {
        let (mut rows, count) = (table.rows.iter().take(MOST_ROWS + 1).cloned(), table.rows.len() - 1);
        let title = if count > MOST_ROWS {
            format!("{}: the first {MOST_ROWS} of {count}", table.title)
        } else {
            table.title.clone()
        };
        let (is_wide, shown) =
            (table.rows[0].len() > 4, crate::components::table(rows.next().unwrap_or_default(), rows));
        view! { <figure class:wide=is_wide class="tabled"><figcaption><span>{title}</span>{self.csv_saver(table)}</figcaption>{shown}</figure> }.into_any()
    }

    /// The worker has escaped every text in the SVG.
    fn figure(self, title: String, svg: String, is_wide: bool) -> AnyView {
        let file = StoredValue::new((Block::file_name(&title), svg.clone()));
        let as_svg =
            move || file.with_value(|(name, svg)| self.saved(save::download_text(&format!("{name}.svg"), svg)));
        let as_png = move || {
            let (name, svg) = file.get_value();
            spawn_local(async move { self.saved(save::download_as_png(&(name + ".png"), &svg).await) });
        };
        let savers = [saver("SVG", &title, as_svg), saver("PNG", &title, as_png)];
        view! { <figure class:wide=is_wide class="chart"><div role="img" aria-label=title inner_html=svg /><figcaption>{savers}</figcaption></figure> }.into_any()
    }

    pub fn file_button(self, label: &'static str, wanted: Wanted) -> AnyView {
        let on_change = move |event: ev::Event| {
            let input: HtmlInputElement = event_target(&event);
            let given = files::chosen(input.files());
            self.receive(std::future::ready(if wanted == Wanted::Saved && !given.iter().all(is_saved) {
                Err("That is no saved experiment or model: their names end in .json.".into())
            } else {
                Ok(given)
            }));
            input.set_value("");
        };
        let input = NodeRef::<Input>::new();
        input.on_load(move |input| input.set_webkitdirectory(wanted == Wanted::Folder));
        view! { <label class="file-button">{label}<input type="file" title="" accept=(wanted == Wanted::Saved).then_some(".json") multiple node_ref=input on:change=on_change /></label> }.into_any()
    }
}
