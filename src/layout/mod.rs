//! Where things go and how they are worded.

pub mod gain;
pub mod rows;
pub mod view;
pub mod words;
