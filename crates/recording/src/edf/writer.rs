//! Strict EDF+C, written a second at a time.

use crate::Annotation;

/// The equipment subfield that marks a file as simulated.
pub(super) const SIMULATOR: &str = "Afterwave_simulator";

/// A tenth of a microvolt for each step of 16 bits.
const STEPS_PER_UV: f32 = 10.0;

/// Lays simulated signals, in microvolts, out as EDF+C with records of one second.
pub struct EdfWriter {
    labels: Vec<String>,
    rate: usize,
    /// What each record's annotation signal holds beyond its time stamp.
    lists: Vec<Vec<u8>>,
    annotation_samples: usize,
}

impl EdfWriter {
    /// Each annotation goes into the record in which it begins.
    pub fn simulated(labels: Vec<String>, rate: usize, seconds: usize, annotations: &[Annotation]) -> Self {
        let mut lists = vec![Vec::new(); seconds];
        for Annotation { onset, duration, text } in annotations {
            let duration = duration.map(|duration| format!("\x15{duration:.3}")).unwrap_or_default();
            let text = text.replace(char::is_control, " ");
            if let Some(list) = lists.get_mut((*onset as usize).min(seconds.saturating_sub(1))) {
                list.extend(format!("{onset:+.3}{duration}\x14{text}\x14\0").bytes());
            }
        }
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0) + time_stamp(seconds).len();
        Self { labels, rate, lists, annotation_samples: longest.div_ceil(2) }
    }

    pub fn header(&self) -> Vec<u8> {
        let count = self.labels.len() + 1;
        let mut bytes = Vec::new();
        let mut put = |text: &str, width: usize| {
            let printable = text.bytes().map(|byte| if byte.is_ascii_graphic() { byte } else { b' ' });
            bytes.extend(printable.chain(std::iter::repeat(b' ')).take(width));
        };
        put("0", 8);
        put("X X X Simulated", 80);
        put(&format!("Startdate X X X {SIMULATOR}"), 80);
        put("01.01.85", 8);
        put("00.00.00", 8);
        put(&(256 * (count + 1)).to_string(), 8);
        put("EDF+C", 44);
        put(&self.lists.len().to_string(), 8);
        put("1", 8);
        put(&count.to_string(), 4);
        self.labels.iter().for_each(|label| put(label, 16));
        put("EDF Annotations", 16);
        let (rate, annotation_samples) = (self.rate.to_string(), self.annotation_samples.to_string());
        let fields = [
            (80, "", ""),
            (8, "uV", ""),
            (8, "-3276.8", "-1"),
            (8, "3276.7", "1"),
            (8, "-32768", "-32768"),
            (8, "32767", "32767"),
            (80, "", ""),
            (8, rate.as_str(), annotation_samples.as_str()),
            (32, "", ""),
        ];
        for (width, of_signals, of_annotations) in fields {
            self.labels.iter().for_each(|_| put(of_signals, width));
            put(of_annotations, width);
        }
        bytes
    }

    /// One second of each signal, in the order of the labels. Values beyond ±3.27 mV are clipped.
    pub fn record(&self, second: usize, signals: &[Vec<f32>]) -> Vec<u8> {
        let length = 2 * (self.labels.len() * self.rate + self.annotation_samples);
        let mut bytes = Vec::with_capacity(length);
        for signal in signals {
            bytes.extend(
                signal.iter().flat_map(|uv| ((uv * STEPS_PER_UV + 0.5_f32.copysign(*uv)) as i16).to_le_bytes()),
            );
        }
        bytes.extend(time_stamp(second).bytes());
        bytes.extend(&self.lists[second]);
        bytes.resize(length, 0);
        bytes
    }
}

fn time_stamp(second: usize) -> String {
    format!("+{second}\x14\x14\0")
}
