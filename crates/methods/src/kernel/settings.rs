use serde::{Deserialize, Serialize};

use super::{Choice, Set, Way};

const MOST_LAGS: u32 = 32;
const LARGEST: u32 = 48;

/// Part of an experiment's file. A *size* is a dictionary's M, and *lags* are the samples in a row, p.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Of LPC.
    pub order: u32,
    pub sigma_inter: f64,
    pub size_inter: u32,
    pub sigma_intra: f64,
    /// For covariance too.
    pub lags: u32,
    pub size_means: u32,
    pub size_renyi: u32,
    pub degree: u32,
    pub offset: f64,
    pub lags_polynomial: u32,
    pub size_polynomial: u32,
    pub swaps: u32,
    pub is_canonical: bool,
}

/// The thesis's, for seizures. The order of LPC and that of a dictionary are ours.
impl Default for Settings {
    fn default() -> Self {
        Self {
            order: 4,
            sigma_inter: 500.0,
            size_inter: 23,
            sigma_intra: 150.0,
            lags: 5,
            size_means: 17,
            size_renyi: 23,
            degree: 1,
            offset: 0.01,
            lags_polynomial: 12,
            size_polynomial: 5,
            swaps: 500,
            is_canonical: true,
        }
    }
}

impl Settings {
    pub const FEWEST_SAMPLES: usize = 96;

    pub fn for_alcoholism() -> Self {
        Self { sigma_intra: 100.0, lags: 20, size_means: 10, size_renyi: 10, ..Self::default() }
    }

    /// A sentence, if one is beyond what can be worked out.
    pub fn fault(&self) -> Option<String> {
        let sizes = [self.size_inter, self.size_means, self.size_renyi, self.size_polynomial].map(f64::from);
        let limits: [(&str, &[f64], f64, f64); 6] = [
            (
                "The order of LPC, and p,",
                &[self.order, self.lags, self.lags_polynomial].map(f64::from),
                1.0,
                MOST_LAGS.into(),
            ),
            ("M", &sizes, 2.0, LARGEST.into()),
            ("Sigma", &[self.sigma_inter, self.sigma_intra], 0.01, 1e5),
            ("The degree", &[self.degree.into()], 1.0, 3.0),
            ("The offset c", &[self.offset], 0.0, 1e6),
            ("Swaps", &[self.swaps.into()], 0.0, 20_000.0),
        ];
        let broken =
            limits.into_iter().find(|(_, values, low, high)| values.iter().any(|value| !(low..=high).contains(&value)));
        broken.map(|(name, _, low, high)| format!("{name} must be from {low} to {high}."))
    }

    /// What a search tries for a set: these settings, and then one thing changed at a time. Each is said in words.
    pub fn variants(self, set: Set) -> Vec<(String, Self)> {
        let mut all = vec![("the settings as given".to_owned(), self)];
        let mut vary = |name: &str, part: fn(&mut Self) -> &mut u32, [low, high]: [u32; 2]| {
            let own = *part(&mut self.clone());
            for value in [own.div_ceil(2).max(low), (2 * own).min(high)].into_iter().filter(|&value| value != own) {
                let mut changed = self;
                *part(&mut changed) = value;
                all.push((format!("{name} {value}"), changed));
            }
        };
        // A larger M would give four times the features.
        let smaller = |size: u32| [2, size];
        match set {
            Set::Lpc => vary("order", |own| &mut own.order, [1, MOST_LAGS]),
            Set::Covariance(Way::Inter) => {}
            Set::Covariance(Way::Intra) => vary("p", |own| &mut own.lags, [1, MOST_LAGS]),
            Set::Rbf(Way::Inter, _) => vary("M", |own| &mut own.size_inter, smaller(self.size_inter)),
            Set::Rbf(Way::Intra, choice) => {
                vary("p", |own| &mut own.lags, [1, MOST_LAGS]);
                if choice == Choice::Renyi {
                    vary("M", |own| &mut own.size_renyi, smaller(self.size_renyi));
                } else {
                    vary("M", |own| &mut own.size_means, smaller(self.size_means));
                }
            }
            Set::Polynomial(way, _) => {
                vary("degree", |own| &mut own.degree, [1, 3]);
                vary("M", |own| &mut own.size_polynomial, [2, LARGEST]);
                if way == Way::Intra {
                    vary("p", |own| &mut own.lags_polynomial, [1, MOST_LAGS]);
                }
            }
        }
        if let Set::Rbf(way, _) = set {
            all.extend([0.25, 4.0].map(|times| {
                let mut changed = self;
                let sigma = if way == Way::Inter { &mut changed.sigma_inter } else { &mut changed.sigma_intra };
                *sigma = (*sigma * times).clamp(0.01, 1e5);
                (format!("sigma {sigma}"), changed)
            }));
        }
        all
    }
}
