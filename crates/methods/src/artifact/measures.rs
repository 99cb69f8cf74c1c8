//! The spectrum and the shape of one second of one lead.

use dsp::Periodogram;
use libm::logf;

/// In hertz. The second is taken to have this many slow steps, each the mean of its samples.
pub(super) const SLOW: usize = 20;
const BANDS_HZ: [usize; 9] = [1, 3, 5, 8, 13, 20, 28, 38, 48];

/// Places in [`Measures::levels`].
pub(super) const SIZE: usize = 0;
pub(super) const SWING: usize = 1;
pub(super) const JUMP: usize = 2;
pub(super) const FAST: usize = 3;
#[cfg(feature = "train")]
pub(super) const FIRST_BAND: usize = 7;

#[derive(Clone, Debug, PartialEq)]
pub struct Measures {
    /// Logarithms of sizes.
    pub levels: [f32; Self::LEVELS.len()],
    /// None of these knows the gain.
    pub shape: [f32; Self::SHAPE.len()],
    /// Less their mean, and of length 1.
    pub(super) slow: [f32; SLOW],
}

impl Measures {
    pub const LEVELS: [&str; 15] = [
        "size",
        "slow swing",
        "steepest step",
        "bends",
        "bends, most",
        "bends, least",
        "slow slope",
        "1-3 Hz",
        "3-5 Hz",
        "5-8 Hz",
        "8-13 Hz",
        "13-20 Hz",
        "20-28 Hz",
        "28-38 Hz",
        "38-48 Hz",
    ];
    pub const SHAPE: [&str; 16] = [
        "skewness",
        "kurtosis",
        "upwardness",
        "rise over fall",
        "width of the peak",
        "drift",
        "slow turns",
        "slow share",
        "bends over size",
        "kurtosis of bends",
        "bends, most over least",
        "beat of bends",
        "28-38 over 13-20 Hz",
        "28-38 over 5-13 Hz",
        "peakedness",
        "peak frequency",
    ];

    /// How alike the slow parts are, from -1 to 1.
    pub(super) fn likeness(&self, other: &Self) -> f32 {
        dsp::dot(&self.slow, &other.slow)
    }
}

/// For seconds of one rate, of 100 Hz or more.
pub struct Measurer {
    periodogram: Periodogram,
    bends: Vec<f32>,
}

fn ends(values: impl Iterator<Item = f32>) -> [f32; 2] {
    values.fold([f32::MAX, f32::MIN], |[low, high], own| {
        [if own < low { own } else { low }, if own > high { own } else { high }]
    })
}

fn level(size: f32) -> f32 {
    logf(size.max(1e-15))
}

fn share(part: f32, whole: f32) -> f32 {
    if whole > 1e-15 { part / whole } else { 0.0 }
}

/// The skewness, and the logarithm of the kurtosis.
fn moments(values: &[f32], mean: f32, size: f32) -> [f32; 2] {
    let scale = share(1.0, size);
    let [third, fourth] = values
        .iter()
        .map(|value| (value - mean) * scale)
        .fold([0.0; 2], |[third, fourth], own| [third + own * own * own, fourth + (own * own) * (own * own)]);
    [third / values.len() as f32, logf((fourth / values.len() as f32).max(1.0))]
}

impl Measurer {
    pub fn new(rate: usize) -> Self {
        Self { periodogram: Periodogram::new(rate, rate, rate as f32), bends: Vec::new() }
    }

    pub fn measure(&mut self, second: &[f32]) -> Measures {
        let (count, mean) = (second.len(), dsp::mean(second));
        let size = (second.iter().map(|value| (value - mean) * (value - mean)).sum::<f32>() / count as f32).sqrt();
        let part = |values: &'_ [f32], index: usize, parts: usize| {
            index * values.len() / parts..(index + 1) * values.len() / parts
        };
        let slow: [f32; SLOW] = std::array::from_fn(|step| dsp::mean(&second[part(second, step, SLOW)]) - mean);
        let ([low, high], slow_size) = (ends(slow.into_iter()), dsp::rms(&slow));
        let [fall, rise] = ends(slow.windows(2).map(|pair| pair[1] - pair[0]));
        let [down, up] = ends(second.windows(2).map(|pair| pair[1] - pair[0]));

        self.bends.clear();
        self.bends.extend(second.windows(4).map(|four| four[3] - four[0] + 3.0 * (four[1] - four[2])));
        let (bends, fast) = (&self.bends[..], dsp::rms(&self.bends));
        let [least, most] = ends((0..5).map(|fifth| dsp::rms(&bends[part(bends, fifth, 5)])));
        let mut power = [0.0; BANDS_HZ[BANDS_HZ.len() - 1]];
        self.periodogram.density(second, &mut power);
        let bands: [f32; 8] = std::array::from_fn(|band| {
            0.5 * logf(power[BANDS_HZ[band]..BANDS_HZ[band + 1]].iter().sum::<f32>().max(1e-30))
        });
        let mut levels = [0.0; Measures::LEVELS.len()];
        levels[..7].copy_from_slice(&[size, high - low, up.max(-down), fast, most, least, rise.max(-fall)].map(level));
        levels[7..].copy_from_slice(&bands);

        let extreme = if high > -low { high } else { low };
        let turns = slow.windows(3).filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0).count();
        let ([skewness, kurtosis], peak) = (moments(second, mean, size), 4 + learn::best(&power[4..38]));
        let shape = [
            skewness,
            kurtosis,
            share(high + low, high - low),
            share(rise + fall, rise - fall),
            slow.iter().filter(|&&value| value * extreme > 0.4 * extreme * extreme).count() as f32,
            share(dsp::mean(&slow[SLOW / 2..]), slow_size),
            turns as f32,
            share(slow_size, size),
            levels[FAST] - levels[SIZE],
            moments(bends, 0.0, fast)[1],
            level(most) - level(least),
            beat(bends, fast),
            bands[6] - bands[4],
            bands[6] - bands[2].max(bands[3]),
            power[peak] / power[4..38].iter().sum::<f32>().max(1e-30),
            peak as f32,
        ];
        let scale = share(1.0, slow_size * (SLOW as f32).sqrt());
        Measures { levels, shape, slow: slow.map(|value| scale * value) }
    }
}

/// How regularly muscle comes in bursts, five to twelve times a second, as in shivering.
fn beat(bends: &[f32], size: f32) -> f32 {
    const STEPS: usize = 48;
    let (each, scale) = (bends.len() / STEPS, share(1.0, size));
    let mut envelope: [f32; STEPS] =
        std::array::from_fn(|step| bends[step * each..][..each].iter().map(|own| own.abs() * scale).sum());
    let mean = dsp::mean(&envelope);
    envelope.iter_mut().for_each(|value| *value -= mean);
    let at = |lag: usize| dsp::dot(&envelope[lag..], &envelope[..STEPS - lag]);
    share(ends((4..=10).map(|lag| at(lag) - at(lag / 2)))[1], at(0))
}

/// What a lead's levels are when it is quiet, and at their median.
#[derive(Clone, Debug, PartialEq)]
pub struct Usual {
    pub quiet: [f32; Measures::LEVELS.len()],
    pub median: [f32; Measures::LEVELS.len()],
}

impl Usual {
    pub fn of<'a>(seconds: impl Iterator<Item = &'a Measures> + Clone) -> Self {
        let mut usual = Self { quiet: [0.0; Measures::LEVELS.len()], median: [0.0; Measures::LEVELS.len()] };
        for (level, (quiet, median)) in usual.quiet.iter_mut().zip(&mut usual.median).enumerate() {
            let mut values: Vec<f32> = seconds.clone().map(|own| own.levels[level]).collect();
            [*quiet, *median] = [0.15, 0.5].map(|share| dsp::quantile(&mut values, share).unwrap_or(0.0));
        }
        usual
    }

    /// The root mean square of a quiet second.
    pub fn size(&self) -> f32 {
        libm::expf(self.quiet[SIZE])
    }
}
