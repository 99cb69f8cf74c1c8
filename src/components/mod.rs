mod agreement;
mod annotations;
mod app;
mod details;
mod dialog;
mod export;
mod findings;
mod intake;
mod keys;
mod library;
mod overview;
mod room;
mod sheets;
mod toolbar;
mod traces;
mod welcome;

pub use app::App;
