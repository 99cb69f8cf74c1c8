mod agreement;
mod annotations;
mod app;
mod findings;
mod keys;
mod overview;
mod room;
mod sheets;
mod toolbar;
mod traces;
mod welcome;

pub use app::App;
