use std::collections::HashMap;

const FIXED_FIELDS: [(&str, usize); 10] = [
    ("version", 8),
    ("patient", 80),
    ("recording", 80),
    ("date", 8),
    ("time", 8),
    ("header_bytes", 8),
    ("reserved", 44),
    ("records", 8),
    ("record_s", 8),
    ("signals", 4),
];
const SIGNAL_FIELDS: [(&str, usize); 10] = [
    ("label", 16),
    ("transducer", 80),
    ("unit", 8),
    ("physical_min", 8),
    ("physical_max", 8),
    ("digital_min", 8),
    ("digital_max", 8),
    ("filters", 80),
    ("samples", 8),
    ("reserved", 32),
];

type Fields = HashMap<&'static str, Vec<u8>>;

fn fields<const N: usize>(pairs: [(&'static str, &str); N]) -> Fields {
    pairs.into_iter().map(|(name, value)| (name, value.into())).collect()
}

/// An EDF or BDF file, any of whose fields can be set to anything. One step of a sample is 0.1 µV.
#[derive(Clone)]
pub struct Edf {
    records: usize,
    sample_bytes: usize,
    fixed: Fields,
    /// The header fields and the bytes of each signal.
    signals: Vec<(Fields, Vec<u8>)>,
}

impl Edf {
    /// Records last a second.
    pub fn new(records: usize) -> Self {
        let count = records.to_string();
        let fixed = fields([
            ("version", "0"),
            ("date", "14.03.21"),
            ("time", "10.15.30"),
            ("records", &count),
            ("record_s", "1"),
        ]);
        Self { records, sample_bytes: 2, fixed, signals: Vec::new() }
    }

    pub fn bdf(records: usize) -> Self {
        Self { sample_bytes: 3, ..Self::new(records).with("version", b"\xFFBIOSEMI") }
    }

    pub fn with(mut self, field: &'static str, value: impl AsRef<[u8]>) -> Self {
        assert!(FIXED_FIELDS.iter().any(|(name, _)| *name == field), "no field is called {field}");
        self.fixed.insert(field, value.as_ref().into());
        self
    }

    /// Sets a field of the signal that was added last.
    pub fn whose(mut self, field: &'static str, value: impl AsRef<[u8]>) -> Self {
        assert!(SIGNAL_FIELDS.iter().any(|(name, _)| *name == field), "no field is called {field}");
        self.signals.last_mut().expect("a signal was added").0.insert(field, value.as_ref().into());
        self
    }

    /// `uv` gives the value of each sample from its index.
    pub fn signal(self, label: &str, samples_per_record: usize, uv: impl Fn(usize) -> f64) -> Self {
        let stored =
            |index: usize| ((10.0 * uv(index)).round() as i32).to_le_bytes().into_iter().take(self.sample_bytes);
        let bytes = (0..samples_per_record * self.records).flat_map(stored).collect();
        self.raw_signal(label, samples_per_record, bytes)
    }

    fn raw_signal(mut self, label: &str, samples_per_record: usize, bytes: Vec<u8>) -> Self {
        let samples = samples_per_record.to_string();
        let mut fields = fields([("label", label), ("unit", "uV"), ("samples", &samples)]);
        let ranges =
            [("physical_min", "-3000"), ("physical_max", "3000"), ("digital_min", "-30000"), ("digital_max", "30000")];
        fields.extend(self::fields(ranges));
        self.signals.push((fields, bytes));
        self
    }

    /// `list` gives each record's annotation lists, with `|` for byte 20 and `~` for byte 21.
    pub fn annotations(self, format: &str, list: impl Fn(usize) -> String) -> Self {
        let room = 60 * self.sample_bytes;
        let padded = |record: usize| format!("{:\0<room$}", list(record).replace('|', "\x14").replace('~', "\x15"));
        let bytes = (0..self.records).flat_map(|record| padded(record).into_bytes().into_iter().take(room)).collect();
        self.raw_signal("EDF Annotations", 60, bytes).with("reserved", format)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (count, size) = (self.signals.len().to_string(), (256 * (self.signals.len() + 1)).to_string());
        let mut fixed = fields([("signals", &count), ("header_bytes", &size)]);
        fixed.extend(self.fixed.clone());
        let mut bytes = Vec::new();
        let mut put = |fields: &Fields, (name, width): (&str, usize)| {
            bytes.extend(fields.get(name).into_iter().flatten().chain(std::iter::repeat(&b' ')).take(width));
        };
        FIXED_FIELDS.into_iter().for_each(|field| put(&fixed, field));
        for field in SIGNAL_FIELDS {
            self.signals.iter().for_each(|(fields, _)| put(fields, field));
        }
        for record in 0..self.records {
            for (_, data) in &self.signals {
                bytes.extend(&data[record * data.len() / self.records..][..data.len() / self.records]);
            }
        }
        bytes
    }
}
