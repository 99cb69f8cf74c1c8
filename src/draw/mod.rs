//! Drawing, on canvases and into pictures. Nothing here keeps state.

pub mod figures;
pub mod paper;
pub mod picture;
pub mod quality;
pub mod traces;
