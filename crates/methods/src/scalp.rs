//! Values at the electrodes, spread over a head that is seen from above.

use nalgebra::{DMatrix, DVector, Vector3};
use recording::montage::Lead;
use serde::{Deserialize, Serialize};

const FEWEST_ELECTRODES: usize = 6;
/// Where the ring through Fpz, T7 and Oz is drawn, as a share of the head's radius.
const RING: f32 = 0.82;
/// Lets two electrodes in one place have two values.
const SLACK: f64 = 1e-6;

/// x is to the right and y to the nose, within the unit circle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Site {
    pub name: String,
    pub x: f32,
    pub y: f32,
    pub value: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScalpMap {
    pub sites: Vec<Site>,
    /// Rows from the nose, each from the left, over the square that holds the unit circle.
    pub grid: Vec<f32>,
    pub in_microvolts: bool,
}

impl ScalpMap {
    pub const SIZE: usize = 48;

    pub fn new(leads: &[Lead], values: &[f32]) -> Option<Self> {
        let place = |(lead, &value): (&Lead, &f32)| {
            let name = if let [only] = lead.electrodes[..] { only.to_string() } else { lead.name.clone() };
            (
                name,
                lead.electrodes
                    .iter()
                    .map(|electrode| Vector3::from(electrode.position()))
                    .sum::<Vector3<f32>>()
                    .into(),
                value,
            )
        };
        Self::through(leads.iter().zip(values).map(place), leads.iter().all(|lead| lead.in_microvolts))
    }

    /// A thin-plate spline, held within the values at the electrodes so that it invents no peak at the rim. Each has a
    /// name and a direction from the head's centre.
    pub fn through(places: impl Iterator<Item = (String, [f32; 3], f32)>, in_microvolts: bool) -> Option<Self> {
        let site = |(name, direction, value): (String, [f32; 3], f32)| {
            let [x, y, z] = Vector3::from(direction).try_normalize(1e-3).unwrap_or(Vector3::z()).into();
            // Distance from the centre is the angle from the vertex.
            let radius =
                (RING * z.clamp(-1.0, 1.0).acos() / std::f32::consts::FRAC_PI_2).min(0.99) / x.hypot(y).max(1e-6);
            Site { name, x: radius * x, y: radius * y, value }
        };
        let sites: Vec<Site> = places.map(site).collect();
        let values: Vec<f32> = sites.iter().map(|site| site.value).collect();
        if sites.len() < FEWEST_ELECTRODES || !values.iter().all(|value| value.is_finite()) {
            return None;
        }
        let (count, (low, high)) =
            (sites.len(), values.iter().fold((f32::MAX, f32::MIN), |(low, high), &v| (low.min(v), high.max(v))));
        // The spline's terms at a point: one for each site, and a plane.
        let term = |index: usize, x: f32, y: f32| -> f64 {
            let square = |site: &Site| f64::from((site.x - x).powi(2) + (site.y - y).powi(2)).max(1e-12);
            sites.get(index).map_or_else(|| [1.0, x, y][index - count].into(), |site| square(site) * square(site).ln())
        };
        let system = DMatrix::from_fn(count + 3, count + 3, |row, column| match sites.get(row.min(column)) {
            Some(site) => term(row.max(column), site.x, site.y) + if row == column { SLACK } else { 0.0 },
            None => 0.0,
        });
        let weights = system
            .lu()
            .solve(&DVector::from_fn(count + 3, |row, _| values.get(row).map_or(0.0, |&value| value.into())))?;
        let cell = |cell: usize| {
            let [x, down] =
                [cell % Self::SIZE, cell / Self::SIZE].map(|index| (2 * index + 1) as f32 / Self::SIZE as f32 - 1.0);
            (weights.iter().enumerate().map(|(index, weight)| weight * term(index, x, -down)).sum::<f64>() as f32)
                .clamp(low, high)
        };
        let grid = (0..Self::SIZE * Self::SIZE).map(cell).collect();
        Some(Self { sites, grid, in_microvolts })
    }
}
