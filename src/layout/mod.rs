//! Where things go on the page, what they are called, and what is remembered of that. Nothing here needs a browser.

pub mod gain;
pub mod ink;
pub mod rows;
pub mod settings;
pub mod sketch;
pub mod svg;
pub mod view;
pub mod words;
