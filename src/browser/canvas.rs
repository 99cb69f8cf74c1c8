//! Canvases that are sharp at any pixel ratio.

use leptos::{html::Div, prelude::*};
use wasm_bindgen::{Clamped, prelude::*};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData, ResizeObserver};

use super::shell;
use crate::layout::ink::{Ink, Size, TEXT_PX};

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
        let (surface, (width, height)) = (Self::sized(canvas, size)?, size.device());
        surface.context.clear_rect(0.0, 0.0, width.into(), height.into());
        Some(surface)
    }

    fn sized(canvas: &HtmlCanvasElement, size: Size) -> Option<Self> {
        let (width, height) = size.device();
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.dyn_into().ok()?;
        // As the style sheet enlarges the rest of the text on a very wide screen.
        let text_px = if size.width > 2000.0 { 1.4 * TEXT_PX } else { TEXT_PX };
        context.set_font(&format!("{}px system-ui, sans-serif", text_px * size.ratio));
        context.set_text_baseline("middle");
        Some(Self { context, size })
    }

    /// A canvas that nothing shows through is quicker to put on screen. It must never have been `cleared`.
    pub fn opaque(canvas: &HtmlCanvasElement, size: Size, colour: &str) -> Option<Self> {
        let options = js_sys::Object::new();
        js_sys::Reflect::set(&options, &"alpha".into(), &false.into()).ok()?;
        canvas.get_context_with_context_options("2d", &options).ok()?;
        let surface = Self::sized(canvas, size)?;
        surface.fill([0.0, 0.0, size.width, size.height], colour, 1.0);
        Some(surface)
    }

    /// Rows of RGBA, at a place in device pixels.
    pub fn picture(&self, rgba: &[u8], width: i32, left: i32, top: i32) -> Option<()> {
        let picture = ImageData::new_with_u8_clamped_array(Clamped(rgba), width as u32).ok()?;
        self.context.put_image_data(&picture, left.into(), top.into()).ok()
    }
}

impl Ink for Surface {
    fn size(&self) -> Size {
        self.size
    }

    /// Covers whole device pixels, so that edges stay crisp.
    fn fill(&self, [left, top, width, height]: [f64; 4], colour: &str, opacity: f64) {
        let snap = |css_px: f64| (css_px * self.size.ratio).round();
        self.context.set_fill_style_str(colour);
        self.context.set_global_alpha(opacity);
        self.context.fill_rect(snap(left), snap(top), snap(width).max(1.0), snap(height).max(1.0));
        self.context.set_global_alpha(1.0);
    }

    fn text(&self, text: &str, left: f64, middle: f64, colour: &str) {
        self.context.set_fill_style_str(colour);
        // This fails only for coordinates that are not finite, where there is nothing to draw.
        let _ = self.context.fill_text(text, left * self.size.ratio, middle * self.size.ratio);
    }

    fn text_width(&self, text: &str) -> f64 {
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width() / self.size.ratio)
    }

    fn line(&self, points: &mut dyn Iterator<Item = (f64, f64)>, colour: &str, opacity: f64) {
        let Self { context, size: Size { ratio, .. } } = self;
        // A line of one device pixel is drawn several times faster than any wider one.
        context.set_line_width(if *ratio < 2.0 { 1.0 } else { 0.75 * ratio });
        context.set_line_join("bevel");
        context.set_stroke_style_str(colour);
        context.set_global_alpha(opacity);
        let mut path = Vec::with_capacity(2 * points.size_hint().0);
        for (x, y) in points {
            path.push((x * ratio) as f32);
            path.push((y * ratio) as f32);
        }
        shell::stroke(context, &path);
        context.set_global_alpha(1.0);
    }
}
