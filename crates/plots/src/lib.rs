//! Figures for any plotters back end.

mod heat;
mod overview;
mod time;

pub use heat::{Heat, LevelRange};
pub use overview::{Area, Colours, Overview};
pub use time::{TimeAxis, elapsed, time_step};
