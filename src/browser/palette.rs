//! The style sheet's colours, for what is drawn.

use engine::Side;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::layout::settings::Theme;

/// As `#rrggbb`.
#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    pub paper: String,
    pub rule: String,
    pub ink: String,
    pub muted: String,
    pub accent: String,
    pub mark: String,
    /// Of the reader's own marks.
    pub own: String,
    left: String,
    right: String,
}

pub fn rgb(hex: &str) -> [u8; 3] {
    let [_, rgb @ ..] = u32::from_str_radix(hex.trim_start_matches('#'), 16).unwrap_or(0).to_be_bytes();
    rgb
}

impl Palette {
    /// Sets the page's theme, which may follow the system's.
    pub fn watch(theme: Signal<Theme>) -> Memo<Self> {
        let system = window().match_media("(prefers-color-scheme: dark)").ok().flatten();
        let is_dark = RwSignal::new(system.as_ref().is_some_and(|query| query.matches()));
        if let Some(query) = system {
            let watched = query.clone();
            query.set_onchange(Some(
                Closure::<dyn Fn()>::new(move || is_dark.set(watched.matches())).into_js_value().unchecked_ref(),
            ));
            StoredValue::new_local(query);
        }
        let palette =
            Memo::new(move |_| Self::set(theme.get() == Theme::Dark || theme.get() == Theme::System && is_dark.get()));
        Effect::new(move |_| drop(palette.get()));
        palette
    }

    /// For pictures that leave the screen.
    pub fn of_paper() -> Self {
        let was_dark = document().document_element().is_some_and(|root| root.has_attribute("data-dark"));
        let light = Self::set(false);
        Self::set(was_dark);
        light
    }

    fn set(is_dark: bool) -> Self {
        let root =
            document().document_element().inspect(|root| drop(root.toggle_attribute_with_force("data-dark", is_dark)));
        let style = root.and_then(|root| window().get_computed_style(&root).ok()?);
        let colour = |name: &str| {
            let value = style.as_ref().and_then(|style| style.get_property_value(&format!("--{name}")).ok());
            value.unwrap_or_default().trim().to_owned()
        };
        let [paper, rule, ink, muted, accent, mark, own, left, right] =
            ["paper", "rule", "ink", "muted", "accent", "mark", "own", "left", "right"].map(colour);
        Self { paper, rule, ink, muted, accent, mark, own, left, right }
    }

    pub fn of_side(&self, side: Side) -> &str {
        match side {
            Side::Left => &self.left,
            Side::Midline => &self.ink,
            Side::Right => &self.right,
        }
    }
}
