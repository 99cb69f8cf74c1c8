//! From stored bytes to physical values.

use serde::{Deserialize, Serialize};

/// Beyond this, powers of the samples would leave the range of an `f32`.
const LARGEST: f32 = 1e18;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    I8,
    U8,
    I16,
    U16,
    I24,
    U24,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Kind {
    pub fn bytes(self) -> u64 {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 | Self::U24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scale {
    pub gain: f64,
    pub zero: f64,
    /// The digital and the physical range that the header gives.
    pub ranges: Option<[[f64; 2]; 2]>,
}

impl Scale {
    pub const NONE: Self = Self { gain: 1.0, zero: 0.0, ranges: None };

    /// `None` for a scale that no instrument has.
    pub fn new(gain: f64, zero: f64) -> Option<Self> {
        ((1e-20..1e9).contains(&gain.abs()) && zero.abs() < 1e12).then_some(Self { gain, zero, ranges: None })
    }

    pub fn between(digital: [f64; 2], physical: [f64; 2]) -> Option<Self> {
        let gain = (physical[1] - physical[0]) / (digital[1] - digital[0]);
        Some(Self { ranges: Some([digital, physical]), ..Self::new(gain, physical[0] - gain * digital[0])? })
    }

    pub fn physical(&self, stored: f64) -> f64 {
        stored * self.gain + self.zero
    }
}

/// Where a signal lies in each record, and how it is stored.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Slot {
    pub offset: u64,
    pub samples: u64,
    pub kind: Kind,
    pub big_endian: bool,
    pub scale: Scale,
}

impl Slot {
    /// Little-endian slots, one after the other.
    pub fn in_turn(signals: impl IntoIterator<Item = (u64, Kind, Scale)>) -> Vec<Self> {
        let place = |end: &mut u64, (samples, kind, scale): (u64, Kind, Scale)| {
            let offset = std::mem::replace(end, *end + samples * kind.bytes());
            Some(Self { offset, samples, kind, big_endian: false, scale })
        };
        signals.into_iter().scan(0, place).collect()
    }

    pub fn bytes(&self) -> u64 {
        self.samples * self.kind.bytes()
    }

    /// Appends the samples in `runs`. One that is no number, or beyond any signal, becomes zero.
    pub fn decode<'a>(&self, runs: impl Iterator<Item = &'a [u8]>, values: &mut Vec<f32>) {
        let three = |[low, middle, high]: [u8; 3]| [0, low, middle, high];
        match self.kind {
            Kind::I8 => self.decode_as(runs, values, |bytes| i8::from_le_bytes(bytes).into()),
            Kind::U8 => self.decode_as(runs, values, |bytes| u8::from_le_bytes(bytes).into()),
            Kind::I16 => self.decode_as(runs, values, |bytes| i16::from_le_bytes(bytes).into()),
            Kind::U16 => self.decode_as(runs, values, |bytes| u16::from_le_bytes(bytes).into()),
            Kind::I24 => self.decode_as(runs, values, |bytes| (i32::from_le_bytes(three(bytes)) >> 8).into()),
            Kind::U24 => self.decode_as(runs, values, |bytes| (u32::from_le_bytes(three(bytes)) >> 8).into()),
            Kind::I32 => self.decode_as(runs, values, |bytes| i32::from_le_bytes(bytes).into()),
            Kind::U32 => self.decode_as(runs, values, |bytes| u32::from_le_bytes(bytes).into()),
            Kind::I64 => self.decode_as(runs, values, |bytes| i64::from_le_bytes(bytes) as f64),
            Kind::U64 => self.decode_as(runs, values, |bytes| u64::from_le_bytes(bytes) as f64),
            Kind::F32 => self.decode_as(runs, values, |bytes| f32::from_le_bytes(bytes).into()),
            Kind::F64 => self.decode_as(runs, values, f64::from_le_bytes),
        }
    }

    fn decode_as<'a, const N: usize>(
        &self,
        runs: impl Iterator<Item = &'a [u8]>,
        values: &mut Vec<f32>,
        stored: impl Fn([u8; N]) -> f64,
    ) {
        let (scale, first) = (self.scale, values.len());
        for run in runs {
            let samples = run.as_chunks::<N>().0.iter();
            if self.big_endian {
                let swapped = samples.map(|bytes| std::array::from_fn(|index| bytes[N - 1 - index]));
                values.extend(swapped.map(|bytes| scale.physical(stored(bytes)) as f32));
            } else {
                values.extend(samples.map(|&bytes| scale.physical(stored(bytes)) as f32));
            }
        }
        if N > 3 {
            values[first..].iter_mut().filter(|v| v.is_nan() || v.abs() > LARGEST).for_each(|value| *value = 0.0);
        }
    }
}
