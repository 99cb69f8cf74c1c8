//! The form's fields for features that have settings.

use engine::artifact::Modes;
use leptos::prelude::*;

use super::{Lab, blocks::field};
use crate::components::fields::{checkbox, choices, select};

const MOST_LAGS: u32 = 5;

impl Lab {
    pub(super) fn imagery_fields(self) -> Vec<AnyView> {
        let lag = |lag: u32| {
            let set = move |is_on: bool| {
                self.edit(|own| {
                    own.lags = (0..=MOST_LAGS)
                        .filter(|other| if *other == lag { is_on } else { own.lags.contains(other) })
                        .collect()
                })
            };
            checkbox(lag.to_string(), move || self.read(|own| own.lags.contains(&lag)), set)
        };
        let cues = view! { <input placeholder="As recognised, or 1=left, 2=right" prop:value=move || self.read(|own| own.cues.clone()) on:change=move |event| self.edit(|own| own.cues = event_target_value(&event)) /> };
        let channels = view! { <input placeholder="All, or C3, Cz, C4" prop:value=move || self.read(|own| own.lead.clone()) on:change=move |event| self.edit(|own| own.lead = event_target_value(&event)) /> };
        vec![field("Cues", cues.into_any()), field("Channels", channels.into_any()), self.figure_field("Highest rate (Hz)", |own| own.rate, |own, rate| own.rate = rate), view! { <div class="line" role="group" aria-label="Lags">"Lags"{(0..=MOST_LAGS).map(lag).collect_view()}</div> }.into_any()]
    }

    pub(super) fn network_fields(self) -> Vec<AnyView> {
        let modes = select(
            "The network's input",
            || choices(0..Modes::ALL.len(), |&index| Modes::ALL[index].1.into()),
            move || self.read(|own| Modes::ALL.iter().position(|modes| modes.0 == own.network.modes).unwrap_or(0)),
            move |index| self.edit(|own| own.network.modes = Modes::ALL[index].0),
        );
        vec![
            modes,
            self.figure_field(
                "Filters",
                |own| own.network.filters.into(),
                |own, value| own.network.filters = value as u32,
            ),
            self.figure_field(
                "Kernel",
                |own| own.network.kernel.into(),
                |own, value| own.network.kernel = value as u32,
            ),
            self.figure_field(
                "Blocks",
                |own| own.network.blocks.into(),
                |own, value| own.network.blocks = value as u32,
            ),
            self.figure_field("Dropout", |own| own.network.dropout, |own, value| own.network.dropout = value),
            self.figure_field("Batch", |own| own.network.batch.into(), |own, value| own.network.batch = value as u32),
            self.figure_field(
                "Training epochs",
                |own| own.network.epochs.into(),
                |own, value| own.network.epochs = value as u32,
            ),
            self.figure_field("Learning rate", |own| own.network.rate, |own, value| own.network.rate = value),
            self.figure_field(
                "Bayesian trials (0 for none)",
                |own| own.network.trials.into(),
                |own, value| own.network.trials = value as u32,
            ),
        ]
    }

    pub(super) fn kernel_fields(self) -> Vec<AnyView> {
        vec![
            self.figure_field(
                "Order of LPC",
                |own| own.kernel.order.into(),
                |own, value| own.kernel.order = value as u32,
            ),
            self.figure_field(
                "RBF, inter: sigma (µV)",
                |own| own.kernel.sigma_inter,
                |own, value| own.kernel.sigma_inter = value,
            ),
            self.figure_field(
                "RBF, inter: M",
                |own| own.kernel.size_inter.into(),
                |own, value| own.kernel.size_inter = value as u32,
            ),
            self.figure_field(
                "RBF, intra: sigma (µV)",
                |own| own.kernel.sigma_intra,
                |own, value| own.kernel.sigma_intra = value,
            ),
            self.figure_field(
                "RBF and covariance, intra: p",
                |own| own.kernel.lags.into(),
                |own, value| own.kernel.lags = value as u32,
            ),
            self.figure_field(
                "RBF, intra, k-means: M",
                |own| own.kernel.size_means.into(),
                |own, value| own.kernel.size_means = value as u32,
            ),
            self.figure_field(
                "RBF, intra, Renyi: M",
                |own| own.kernel.size_renyi.into(),
                |own, value| own.kernel.size_renyi = value as u32,
            ),
            self.figure_field(
                "Polynomial: degree",
                |own| own.kernel.degree.into(),
                |own, value| own.kernel.degree = value as u32,
            ),
            self.figure_field("Polynomial: c", |own| own.kernel.offset, |own, value| own.kernel.offset = value),
            self.figure_field(
                "Polynomial: p",
                |own| own.kernel.lags_polynomial.into(),
                |own, value| own.kernel.lags_polynomial = value as u32,
            ),
            self.figure_field(
                "Polynomial: M",
                |own| own.kernel.size_polynomial.into(),
                |own, value| own.kernel.size_polynomial = value as u32,
            ),
            self.figure_field(
                "Renyi swaps",
                |own| own.kernel.swaps.into(),
                |own, value| own.kernel.swaps = value as u32,
            ),
            self.switch(
                "Put each dictionary in order",
                |own| own.kernel.is_canonical,
                |own, is_on| own.kernel.is_canonical = is_on,
            ),
        ]
    }
}
