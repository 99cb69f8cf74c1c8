//! Canvases that are sharp at any pixel ratio.

use leptos::{html::Div, prelude::*};
use wasm_bindgen::{Clamped, prelude::*};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData, ResizeObserver};

use crate::layout::ink::{Size, TEXT_PX};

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
    pub fn opaque(canvas: &HtmlCanvasElement, size: Size) -> Option<Self> {
        let options = js_sys::Object::new();
        js_sys::Reflect::set(&options, &"alpha".into(), &false.into()).ok()?;
        canvas.get_context_with_context_options("2d", &options).ok()?;
        Self::sized(canvas, size)
    }

    /// Rows of RGBA, at a place in device pixels.
    pub fn picture(&self, rgba: &[u8], width: i32, left: i32, top: i32) -> Option<()> {
        let picture = ImageData::new_with_u8_clamped_array(Clamped(rgba), width as u32).ok()?;
        self.context.put_image_data(&picture, left.into(), top.into()).ok()
    }
}
