//! The page: state, components and drawing. All signal processing happens in workers.

// `layout` needs no browser, so it is tested natively, where nothing else calls it.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
mod layout;

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(target_arch = "wasm32")]
mod components;
#[cfg(target_arch = "wasm32")]
mod draw;
#[cfg(target_arch = "wasm32")]
mod lab;
#[cfg(target_arch = "wasm32")]
mod review;

#[cfg(target_arch = "wasm32")]
fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(components::App);
}

#[cfg(not(target_arch = "wasm32"))]
fn main() {
    eprintln!("This is Afterwave's page, which runs in a browser: try `make run`. The command line is `-p afterwave`.");
}
