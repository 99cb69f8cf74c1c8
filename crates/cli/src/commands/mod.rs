pub mod analyze;
pub mod card;
pub mod info;
pub mod score;
pub mod simulate;
pub mod train;
