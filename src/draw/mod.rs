//! Drawing on canvases. Nothing here keeps state.

pub mod overview;
pub mod paper;
pub mod traces;
