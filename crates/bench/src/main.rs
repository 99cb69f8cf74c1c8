//! What `make bench` times in the browser. `benchmarks/peers.py` makes the inputs, and does the same work in Python.

#[cfg(target_arch = "wasm32")]
mod works;

fn main() {}
