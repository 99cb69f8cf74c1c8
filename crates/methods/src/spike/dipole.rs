//! A current dipole in a round head.

use nalgebra::{Matrix3, Vector3};

use super::sites::Scalp;

/// The grid of places that are tried, and how far from the centre it reaches.
const STEP: f32 = 0.1;
const FARTHEST: f32 = 0.76;

/// The potential at a point of the unit sphere, for a unit dipole along each axis at `place` within it (Frank 1952).
/// The skull blurs a real source about as much as moving it to six tenths of its distance from the centre.
pub(crate) fn gains(place: [f32; 3], surface: [f32; 3]) -> [f32; 3] {
    let towards: [f32; 3] = std::array::from_fn(|axis| surface[axis] - place[axis]);
    let distance = dsp::dot(&towards, &towards).sqrt();
    let boundary = distance * (distance + dsp::dot(&surface, &towards));
    std::array::from_fn(|axis| {
        2.0 * towards[axis] / distance.powi(3) + (surface[axis] * distance + towards[axis]) / boundary
    })
}

/// The shares of what the leads show that the best dipole explains, and that the best single electrode does.
pub(super) fn explained(scalp: &Scalp, heights: &[f32]) -> [f32; 2] {
    let is_placed = |ends: &[Option<usize>; 2]| ends.iter().flatten().all(|&site| scalp.positions[site].is_some());
    let leads: Vec<_> =
        scalp.ends.iter().zip(heights).filter(|(ends, height)| is_placed(ends) && **height != 0.0).collect();
    let total = leads.iter().map(|(_, height)| height.powi(2)).sum::<f32>().max(f32::MIN_POSITIVE);
    let at_place = |place: [f32; 3]| {
        let at_sites: Vec<Vector3<f32>> =
            scalp.positions.iter().map(|site| site.map_or([0.0; 3], |site| gains(place, site)).into()).collect();
        let (mut products, mut right) = (Matrix3::identity() * 1e-4, Vector3::zeros());
        for (ends, height) in &leads {
            let [added, subtracted] = ends.map(|end| end.map_or(Vector3::zeros(), |site| at_sites[site]));
            products += (added - subtracted) * (added - subtracted).transpose();
            right += (added - subtracted) * **height;
        }
        products.try_inverse().map_or(0.0, |inverse: Matrix3<f32>| right.dot(&(inverse * right)))
    };
    let at_site = |site: usize| {
        let signs: Vec<f32> =
            leads.iter().map(|(ends, _)| f32::from(ends[0] == Some(site)) - f32::from(ends[1] == Some(site))).collect();
        signs.iter().zip(&leads).map(|(sign, (_, height))| sign * **height).sum::<f32>().powi(2)
            / dsp::dot(&signs, &signs).max(1.0)
    };
    let axis = || (-7_i8..=7).map(|step| f32::from(step) * STEP);
    let places = axis().flat_map(|x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])));
    let in_brain = places.filter(|place| place[2] > -0.35 && dsp::dot(place, place) <= FARTHEST * FARTHEST);
    [in_brain.map(at_place).fold(0.0, f32::max), (0..scalp.positions.len()).map(at_site).fold(0.0, f32::max)]
        .map(|part| (part / total).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dipole_at_the_centre_gives_three_times_the_cosine() {
        let surface = [0.6, 0.0, 0.8];
        let at_centre = gains([0.0; 3], surface);
        assert!((0..3).all(|axis| (at_centre[axis] - 3.0 * surface[axis]).abs() < 1e-6), "{at_centre:?}");
    }
}
