//! Saving a file that arrives in pieces.

use std::time::Duration;

use js_sys::{Array, Object, Promise, Reflect};
use leptos::prelude::{document, set_timeout};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, HtmlCanvasElement, HtmlImageElement, Url};

use super::Surface;
use crate::layout::ink::Size;

/// A browser holds a download until it is whole, so a larger file is written straight to disk where that is offered.
const LARGEST_DOWNLOAD: f64 = 1e9;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_name = showSaveFilePicker)]
    async fn show_save_file_picker(options: &Object) -> Result<JsValue, JsValue>;

    type FileHandle;
    #[wasm_bindgen(method, js_name = createWritable)]
    fn create_writable(this: &FileHandle) -> Promise;

    pub type Writable;
    #[wasm_bindgen(method)]
    fn write(this: &Writable, data: &Blob) -> Promise;
    #[wasm_bindgen(method)]
    fn close(this: &Writable) -> Promise;
}

/// Nothing is saved unless it is finished.
pub enum Sink {
    Download { name: String, pieces: Array },
    Disk(Writable),
}

impl Sink {
    /// `None` if the user declined to choose a place.
    pub async fn open(name: &str, size: f64) -> Option<Self> {
        let on_disk = async {
            let options = Object::new();
            Reflect::set(&options, &"suggestedName".into(), &name.into())?;
            JsFuture::from(show_save_file_picker(&options).await?.unchecked_into::<FileHandle>().create_writable())
                .await
        };
        if size > LARGEST_DOWNLOAD {
            match on_disk.await {
                Ok(writable) => return Some(Self::Disk(writable.unchecked_into())),
                Err(error) if Reflect::get(&error, &"name".into()).is_ok_and(|name| name == "AbortError") => {
                    return None;
                }
                Err(_) => {}
            }
        }
        Some(Self::Download { name: name.into(), pieces: Array::new() })
    }

    pub async fn write(&self, piece: &Blob) -> Result<(), JsValue> {
        match self {
            Self::Download { pieces, .. } => drop(pieces.push(piece)),
            Self::Disk(writable) => drop(JsFuture::from(writable.write(piece)).await?),
        }
        Ok(())
    }

    pub async fn finish(self) -> Result<(), JsValue> {
        match self {
            Self::Download { name, pieces } => download(&name, &pieces),
            Self::Disk(writable) => JsFuture::from(writable.close()).await.map(drop),
        }
    }
}

pub fn download_text(name: &str, text: &str) -> Result<(), JsValue> {
    download(name, &Array::of1(&Blob::new_with_str_sequence(&Array::of1(&text.into()))?.into()))
}

pub fn download_blob(name: &str, blob: &Blob) -> Result<(), JsValue> {
    download(name, &Array::of1(blob))
}

/// An address under which a picture can be shown, until it is dropped.
pub struct PictureUrl(pub String);

impl PictureUrl {
    pub fn of_svg(svg: &str) -> Result<Self, JsValue> {
        let options = BlobPropertyBag::new();
        options.set_type("image/svg+xml");
        Url::create_object_url_with_blob(&Blob::new_with_str_sequence_and_options(&Array::of1(&svg.into()), &options)?)
            .map(Self)
    }
}

impl Drop for PictureUrl {
    fn drop(&mut self) {
        drop(Url::revoke_object_url(&self.0));
    }
}

/// With twice the picture's own pixels each way.
pub async fn download_as_png(name: &str, svg: &str) -> Result<(), JsValue> {
    let (url, image) = (PictureUrl::of_svg(svg)?, HtmlImageElement::new()?);
    image.set_src(&url.0);
    JsFuture::from(image.decode()).await?;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    let size = Size { width: image.natural_width().into(), height: image.natural_height().into(), ratio: 2.0 };
    let (surface, (width, height)) = (Surface::cleared(&canvas, size).ok_or(JsValue::NULL)?, size.device());
    surface.context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width.into(), height.into())?;
    let encoded = Promise::new(&mut |done, failed| {
        drop(canvas.to_blob(&done).or_else(|error| failed.call1(&JsValue::NULL, &error).map(drop)))
    });
    download(name, &Array::of1(JsFuture::from(encoded).await?.dyn_into::<Blob>()?.as_ref()))
}

fn download(name: &str, pieces: &Array) -> Result<(), JsValue> {
    // With a type of text, or none, some browsers add .txt to the name.
    let options = BlobPropertyBag::new();
    options.set_type("application/octet-stream");
    let url = Url::create_object_url_with_blob(&Blob::new_with_blob_sequence_and_options(pieces, &options)?)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
    Ok(())
}
