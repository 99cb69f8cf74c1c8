//! The two stored formats of the page: the user's settings, and where they were in a recording.

use engine::{
    Display, Montage,
    stored::{self, StoredError},
};
use serde::{Deserialize, Serialize};

use super::{gain, view::Timebase};

const SETTINGS: (&str, u32) = ("afterwave-settings", 1);
const PLACE: (&str, u32) = ("afterwave-place", 1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Trend {
    Spectrogram,
    Amplitude,
    Asymmetry,
    Score,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: Theme,
    /// Device pixels, so that it holds at any zoom of the browser. `None` until the screen has been calibrated.
    pub device_px_per_mm: Option<f64>,
    pub positive_up: bool,
    pub time_of_day: bool,
    pub hide_patient: bool,
    /// Of automatic paging. Zero is the recording's own pace.
    pub pages_per_s: f64,
    pub trends: Vec<Trend>,
    pub montages: Vec<Montage>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hide_artifacts: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::System,
            device_px_per_mm: None,
            positive_up: false,
            time_of_day: false,
            hide_patient: false,
            pages_per_s: 1.0,
            trends: vec![Trend::Spectrogram, Trend::Score],
            montages: Vec::new(),
            hide_artifacts: false,
        }
    }
}

impl Settings {
    pub fn from_json(json: &str) -> Result<Self, StoredError> {
        stored::read(json, SETTINGS.0, SETTINGS.1)
    }

    pub fn to_json(&self) -> String {
        stored::write(self, SETTINGS.0, SETTINGS.1)
    }

    /// In CSS pixels, each of which has `ratio` device pixels.
    pub fn px_per_mm(&self, ratio: f64) -> f64 {
        self.device_px_per_mm.map_or(gain::CSS_PX_PER_MM, |device| (device / ratio).clamp(1.0, 20.0))
    }
}

/// Each recording has its own, so that a new one always opens at the clinic's usual settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub onset: f64,
    pub timebase: Timebase,
    pub uv_per_mm: Option<f64>,
    pub display: Display,
    /// The lead whose spectrogram stands in place of the sides'.
    pub spectrogram: Option<String>,
}

impl Place {
    pub fn from_json(json: &str) -> Result<Self, StoredError> {
        stored::read(json, PLACE.0, PLACE.1)
    }

    pub fn to_json(&self) -> String {
        stored::write(self, PLACE.0, PLACE.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_in_format_1_open_whole() {
        let json = include_str!("../../tests/fixtures/settings-1.json").trim_end();
        let settings = Settings::from_json(json).unwrap();
        assert_eq!((settings.px_per_mm(2.0), settings.montages[0].chains[0][1].name()), (4.5, "T8-Avg".into()));
        assert_eq!(settings.to_json(), json);
    }

    #[test]
    fn a_place_in_format_1_opens_whole() {
        let json = include_str!("../../tests/fixtures/place-1.json").trim_end();
        assert_eq!(Place::from_json(json).unwrap().to_json(), json);
    }
}
