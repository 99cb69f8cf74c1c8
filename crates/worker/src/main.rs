//! The engine behind `postMessage`. A message is `[request, file]` or `[reply, file]`, where the file may be absent.

#[cfg(target_arch = "wasm32")]
mod blob;
#[cfg(target_arch = "wasm32")]
mod serve;

fn main() {
    #[cfg(target_arch = "wasm32")]
    serve::start();
}
