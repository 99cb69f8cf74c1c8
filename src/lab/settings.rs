//! The form's fields for features that have settings.

use engine::artifact::Modes;
use leptos::prelude::*;

use super::{Lab, blocks::field};
use crate::components::fields::{checkbox, choices, select};

const MOST_LAGS: u32 = 5;

/// A field for one number of the experiment, be it whole or not.
macro_rules! figure {
    ($lab:expr, $title:literal, $($field:ident).+) => {
        $lab.figure_field($title, |own| own.$($field).+ as _, |own, value| own.$($field).+ = value as _)
    };
}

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
        vec![field("Cues", cues.into_any()), field("Channels", channels.into_any()), figure!(self, "Highest rate (Hz)", rate), view! { <div class="line" role="group" aria-label="Lags">"Lags"{(0..=MOST_LAGS).map(lag).collect_view()}</div> }.into_any()]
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
            figure!(self, "Filters", network.filters),
            figure!(self, "Kernel", network.kernel),
            figure!(self, "Blocks", network.blocks),
            figure!(self, "Dropout", network.dropout),
            figure!(self, "Batch", network.batch),
            figure!(self, "Training epochs", network.epochs),
            figure!(self, "Learning rate", network.rate),
            figure!(self, "Bayesian trials (0 for none)", network.trials),
        ]
    }

    pub(super) fn kernel_fields(self) -> Vec<AnyView> {
        vec![
            figure!(self, "Order of LPC", kernel.order),
            figure!(self, "RBF, inter: sigma (µV)", kernel.sigma_inter),
            figure!(self, "RBF, inter: M", kernel.size_inter),
            figure!(self, "RBF, intra: sigma (µV)", kernel.sigma_intra),
            figure!(self, "RBF and covariance, intra: p", kernel.lags),
            figure!(self, "RBF, intra, k-means: M", kernel.size_means),
            figure!(self, "RBF, intra, Renyi: M", kernel.size_renyi),
            figure!(self, "Polynomial: degree", kernel.degree),
            figure!(self, "Polynomial: c", kernel.offset),
            figure!(self, "Polynomial: p", kernel.lags_polynomial),
            figure!(self, "Polynomial: M", kernel.size_polynomial),
            figure!(self, "Renyi swaps", kernel.swaps),
            self.switch(
                "Put each dictionary in order",
                |own| own.kernel.is_canonical,
                |own, is_on| own.kernel.is_canonical = is_on,
            ),
        ]
    }
}
