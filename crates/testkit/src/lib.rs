//! Builds small recordings for the tests, sharing no code with the reader.

mod edf;
mod gdf;
pub mod samples;

use std::{io::Write, path::PathBuf};

pub use edf::Edf;
pub use gdf::Gdf;

/// A path in the folder of real recordings, or `None` after saying that the test is skipped.
pub fn real_data(path: &str) -> Option<PathBuf> {
    let workspace = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..");
    let path = workspace.join(std::env::var_os("AFTERWAVE_DATA").unwrap_or("../shared/data".into())).join(path);
    if !path.exists() {
        // Written directly, because the test harness hides what a passing test prints.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let _ = writeln!(std::io::stderr(), "skipped {test}: the real recordings are absent (see AFTERWAVE_DATA)");
    }
    path.exists().then_some(path)
}
