//! Canvases that are sharp at any pixel ratio and follow the theme.

use engine::Side;
use leptos::{html::Div, prelude::*};
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

/// In CSS pixels, with the device pixels that each one has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub ratio: f64,
}

impl Size {
    pub fn device(self) -> (u32, u32) {
        ((self.width * self.ratio).round() as u32, (self.height * self.ratio).round() as u32)
    }
}

/// `None` until the element has been laid out.
pub fn watch_size(element: NodeRef<Div>) -> Memo<Option<Size>> {
    let size = RwSignal::new(None);
    element.on_load(move |element| {
        let watched = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            let (bounds, ratio) = (watched.get_bounding_client_rect(), window().device_pixel_ratio());
            size.try_set(Some(Size { width: bounds.width(), height: bounds.height(), ratio }));
        });
        if let Ok(observer) = ResizeObserver::new(measure.as_ref().unchecked_ref()) {
            observer.observe(&element);
            StoredValue::new_local(Observing { observer, _callback: measure });
        }
    });
    Memo::new(move |_| size.get().filter(|size| size.width >= 1.0 && size.height >= 1.0))
}

/// Lives as long as the component.
struct Observing {
    observer: ResizeObserver,
    _callback: Closure<dyn Fn()>,
}

impl Drop for Observing {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

/// A cleared canvas whose coordinates are device pixels.
pub struct Surface {
    pub context: CanvasRenderingContext2d,
    pub size: Size,
}

impl Surface {
    pub fn cleared(canvas: &HtmlCanvasElement, size: Size) -> Option<Self> {
        let (width, height) = size.device();
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.dyn_into().ok()?;
        context.clear_rect(0.0, 0.0, width.into(), height.into());
        context.set_font(&format!("{}px system-ui, sans-serif", 11.0 * size.ratio));
        context.set_text_baseline("middle");
        Some(Self { context, size })
    }

    /// Takes CSS pixels, and covers whole device pixels so that edges stay crisp.
    pub fn fill(&self, [left, top, width, height]: [f64; 4], colour: &str, opacity: f64) {
        let snap = |css_px: f64| (css_px * self.size.ratio).round();
        self.context.set_fill_style_str(colour);
        self.context.set_global_alpha(opacity);
        self.context.fill_rect(snap(left), snap(top), snap(width).max(1.0), snap(height).max(1.0));
        self.context.set_global_alpha(1.0);
    }

    /// From `left`, centred on `middle`, in CSS pixels.
    pub fn text(&self, text: &str, left: f64, middle: f64, colour: &str) {
        self.context.set_fill_style_str(colour);
        // This fails only for coordinates that are not finite, where there is nothing to draw.
        let _ = self.context.fill_text(text, left * self.size.ratio, middle * self.size.ratio);
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width() / self.size.ratio)
    }
}

/// The style sheet's colours, as `#rrggbb`.
#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    pub paper: String,
    pub rule: String,
    pub ink: String,
    pub muted: String,
    pub accent: String,
    pub mark: String,
    left: String,
    right: String,
}

impl Palette {
    /// Changes with the system's light or dark setting.
    pub fn watch() -> ReadSignal<Self> {
        let (palette, set_palette) = signal(Self::current());
        if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
            let on_change = Closure::<dyn Fn()>::new(move || set_palette.set(Self::current()));
            query.set_onchange(Some(on_change.into_js_value().unchecked_ref()));
            StoredValue::new_local(query);
        }
        palette
    }

    fn current() -> Self {
        let style = document().document_element().and_then(|root| window().get_computed_style(&root).ok()?);
        let colour = |name: &str| {
            let value = style.as_ref().and_then(|style| style.get_property_value(&format!("--{name}")).ok());
            value.unwrap_or_default().trim().to_owned()
        };
        let [paper, rule, ink, muted, accent, mark, left, right] =
            ["paper", "rule", "ink", "muted", "accent", "mark", "left", "right"].map(colour);
        Self { paper, rule, ink, muted, accent, mark, left, right }
    }

    pub fn of_side(&self, side: Side) -> &str {
        match side {
            Side::Left => &self.left,
            Side::Midline => &self.ink,
            Side::Right => &self.right,
        }
    }
}
