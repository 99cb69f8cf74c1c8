//! Kernel-matrix features of an epoch of several leads, with LPC and covariance beside them (Barbosa, Federal
//! University of Ceará, 2021).

mod dictionary;
mod linear;
mod points;
mod settings;

pub use dictionary::{Choice, Dictionary, Kernel};
pub use linear::{covariance, lpc};
pub use points::Points;
pub use settings::Settings;

/// How an epoch becomes rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    /// A row for each instant, across the leads.
    Inter,
    /// For each lead, a row for each run of a few samples.
    Intra,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Set {
    Lpc,
    Covariance(Way),
    Rbf(Way, Choice),
    Polynomial(Way, Choice),
}

/// The upper triangle by rows. What is off the diagonal is scaled, so that the vector is as long as the matrix.
pub fn triangle(matrix: &[f32]) -> Vec<f32> {
    let size = matrix.len().isqrt();
    let entry = |row: usize, column: usize| {
        matrix[row * size + column] * if row == column { 1.0 } else { std::f32::consts::SQRT_2 }
    };
    (0..size).flat_map(|row| (row..size).map(move |column| entry(row, column))).collect()
}

impl Set {
    /// The thesis's 15, each with its name and its title.
    pub fn all() -> Vec<(Self, String, String)> {
        let ways = [(Way::Inter, "inter"), (Way::Intra, "intra")];
        let mut all = vec![(Self::Lpc, "lpc".to_owned(), "LPC".to_owned())];
        all.extend(
            ways.map(|(way, name)| (Self::Covariance(way), format!("cov-{name}"), format!("Covariance, {name}"))),
        );
        for (way, of_way) in ways {
            for (set, name, title) in
                [(Self::Rbf as fn(_, _) -> _, "rbf", "RBF"), (Self::Polynomial, "poly", "Polynomial")]
            {
                all.extend(Choice::ALL.map(|(choice, of_choice, choice_title)| {
                    (
                        set(way, choice),
                        format!("kernel-{of_way}-{name}-{of_choice}"),
                        format!("{title}, {of_way}, {choice_title}"),
                    )
                }));
            }
        }
        all
    }

    pub fn named(name: &str) -> Option<Self> {
        static ALL: std::sync::LazyLock<Vec<(Set, String, String)>> = std::sync::LazyLock::new(Set::all);
        ALL.iter().find(|set| set.1 == name).map(|set| set.0)
    }

    fn way(self) -> Way {
        match self {
            Self::Lpc => Way::Intra,
            Self::Covariance(way) | Self::Rbf(way, _) | Self::Polynomial(way, _) => way,
        }
    }

    /// Of the one matrix, or of each lead's.
    fn size(self, settings: &Settings, leads: usize) -> usize {
        match self {
            Self::Lpc => settings.order as usize,
            Self::Covariance(Way::Inter) => leads,
            Self::Covariance(Way::Intra) => settings.lags as usize,
            Self::Rbf(Way::Inter, _) => settings.size_inter as usize,
            Self::Rbf(Way::Intra, Choice::Renyi) => settings.size_renyi as usize,
            Self::Rbf(Way::Intra, _) => settings.size_means as usize,
            Self::Polynomial(..) => settings.size_polynomial as usize,
        }
    }

    pub fn feature_names(self, settings: &Settings, leads: &[String]) -> Vec<String> {
        let size = self.size(settings, leads.len());
        let places = || (0..size).flat_map(|row| (row..size).map(move |column| (row, column)));
        let entries: Vec<String> = match self {
            Self::Lpc => (1..=size).map(|lag| format!("a{lag}")).collect(),
            Self::Covariance(Way::Inter) => {
                places().map(|(row, column)| format!("{} with {}", leads[row], leads[column])).collect()
            }
            _ => places().map(|(row, column)| format!("({}, {})", row + 1, column + 1)).collect(),
        };
        if self.way() == Way::Inter {
            return entries;
        }
        leads.iter().flat_map(|lead| entries.iter().map(move |entry| format!("{lead} {entry}"))).collect()
    }

    /// The leads are in microvolts, less their means, and no shorter than [`Settings::FEWEST_SAMPLES`].
    pub fn measure(self, settings: &Settings, leads: &[Vec<f32>]) -> Vec<f32> {
        let size = self.size(settings, leads.len());
        let of_points = |points: Points| {
            let (kernel, choice) = match self {
                Self::Rbf(Way::Inter, choice) => (Kernel::Rbf { sigma: settings.sigma_inter as f32 }, choice),
                Self::Rbf(Way::Intra, choice) => (Kernel::Rbf { sigma: settings.sigma_intra as f32 }, choice),
                Self::Polynomial(_, choice) => {
                    (Kernel::Polynomial { degree: settings.degree, offset: settings.offset as f32 }, choice)
                }
                _ => return triangle(&covariance(&points)),
            };
            let dictionary = Dictionary::choose(&points, size, (choice, kernel), settings.swaps as usize);
            triangle(&if settings.is_canonical { dictionary.in_order() } else { dictionary }.matrix(kernel))
        };
        let lags = if matches!(self, Self::Polynomial(..)) { settings.lags_polynomial } else { settings.lags } as usize;
        let mut values: Vec<f32> = match (self, self.way()) {
            (Self::Lpc, _) => leads.iter().flat_map(|lead| lpc(lead, size)).collect(),
            (_, Way::Inter) => of_points(Points::across(leads)),
            (_, Way::Intra) => leads.iter().flat_map(|lead| of_points(Points::lagged(lead, lags))).collect(),
        };
        values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        values
    }
}
