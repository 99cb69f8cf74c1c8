//! Figures for any plotters back end, and traces as pixels.

pub mod chart;
mod heat;
mod pen;
mod raster;
mod spectrum;
mod time;
mod trends;

pub use heat::{Heat, LevelRange, Scale};
pub use pen::{Area, Colours, Frame};
pub use raster::{Paint, Raster};
pub use spectrum::{Curve, Spectra};
pub use time::{Clock, TimeAxis, elapsed, time_step};
pub use trends::{Row, Series, Trends};
