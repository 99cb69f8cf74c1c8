//! A lesson asks for each value as it needs it, and thereby says what its controls are.

use serde::{Deserialize, Serialize};

use super::Selection;
use crate::{Block, Offer};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Control {
    pub offer: Offer,
    pub options: Vec<Offer>,
    pub chosen: usize,
    pub is_slider: bool,
}

pub(super) struct Knobs<'a> {
    settings: &'a str,
    pub selection: Option<Selection<'a>>,
    pub controls: Vec<Control>,
    /// To stand above the lesson.
    pub notes: Vec<Block>,
}

impl<'a> Knobs<'a> {
    pub fn new(settings: &'a str, selection: Option<Selection<'a>>) -> Self {
        Self { settings, selection, controls: Vec::new(), notes: Vec::new() }
    }

    pub fn given(&self, name: &str) -> Option<&'a str> {
        self.settings.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    fn add(&mut self, name: &str, title: &str, options: Vec<Offer>, chosen: usize, is_slider: bool) {
        self.controls.push(Control {
            offer: Offer { name: name.into(), title: title.into() },
            options,
            chosen,
            is_slider,
        });
    }

    /// Each option is a name, a title and a value. The first is the usual one.
    pub fn choice<T: Copy>(&mut self, name: &str, title: &str, options: &[(&str, &str, T)]) -> T {
        let chosen = options.iter().position(|option| Some(option.0) == self.given(name)).unwrap_or(0);
        self.add(
            name,
            title,
            options.iter().map(|option| Offer { name: option.0.into(), title: option.1.into() }).collect(),
            chosen,
            false,
        );
        options[chosen].2
    }

    /// `values` must not be empty. `unit` follows each.
    pub fn slider(
        &mut self,
        name: &str,
        title: &str,
        values: impl IntoIterator<Item = f64>,
        usual: f64,
        unit: &str,
    ) -> f64 {
        let values: Vec<f64> = values.into_iter().map(|value| (value * 1e4).round() / 1e4 + 0.0).collect();
        let wanted = self
            .given(name)
            .and_then(|text| text.parse().ok())
            .filter(|value: &f64| value.is_finite())
            .unwrap_or(usual);
        let chosen = learn::best(&values.iter().map(|value| -(value - wanted).abs()).collect::<Vec<_>>());
        let offer = |value: &f64| Offer { name: value.to_string(), title: format!("{value} {unit}").trim_end().into() };
        self.add(name, title, values.iter().map(offer).collect(), chosen, true);
        values[chosen]
    }

    pub fn count(&mut self, name: &str, title: &str, values: impl IntoIterator<Item = usize>, usual: usize) -> usize {
        self.slider(name, title, values.into_iter().map(|value| value as f64), usual as f64, "") as usize
    }

    /// A slider whose zero is "off".
    pub fn filter(&mut self, name: &str, title: &str, values: &[f64], usual: f64) -> Option<f64> {
        let hz = self.slider(name, title, values.iter().copied(), usual, "Hz");
        let options = self.controls.last_mut().into_iter().flat_map(|control| &mut control.options);
        options.filter(|option| option.name == "0").for_each(|option| option.title = "off".into());
        Some(hz).filter(|&hz| hz > 0.0)
    }
}

pub(super) fn steps(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> {
    (0..=((to - from) / step).round() as u32).map(move |index| from + f64::from(index) * step)
}
