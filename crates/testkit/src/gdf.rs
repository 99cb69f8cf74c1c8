/// A GDF file with records of one second. Stored values from 0 to 100 stand for 0 to 50 µV.
#[derive(Clone)]
pub struct Gdf {
    version: &'static str,
    records: usize,
    /// Each label, type code and bytes.
    signals: Vec<(String, u32, Vec<u8>)>,
    texts: Vec<u8>,
    events: Vec<u8>,
}

impl Gdf {
    pub fn new(version: &'static str, records: usize) -> Self {
        Self { version, records, signals: Vec::new(), texts: Vec::new(), events: Vec::new() }
    }

    fn is_first(&self) -> bool {
        self.version.starts_with('1')
    }

    /// Four samples in each record, which count up from 0. `code` is GDF's for the type.
    pub fn signal(mut self, label: &str, code: u32) -> Self {
        let stored = |n: usize| match code {
            16 => (n as f32).to_le_bytes().to_vec(),
            17 => (n as f64).to_le_bytes().to_vec(),
            279 | 535 => n.to_le_bytes()[..3].to_vec(),
            _ => (n as u64).to_le_bytes()[..1 << ((code.max(1) - 1) / 2).min(3)].to_vec(),
        };
        self.signals.push((label.into(), code, (0..4 * self.records).flat_map(stored).collect()));
        self
    }

    /// For the event codes from 1 on.
    pub fn texts(mut self, texts: &[&str]) -> Self {
        let value = format!("\0{}\0\0", texts.join("\0"));
        self.texts = [&[1][..], &value.len().to_le_bytes()[..3], value.as_bytes()].concat();
        self.texts.resize(self.texts.len().next_multiple_of(256), 0);
        self
    }

    /// Each is a position from 1, a code, a channel and a duration, at 4 Hz. Mode 1 has no room for the last two.
    pub fn events(mut self, mode: u8, events: &[(u32, u16, u16, u32)]) -> Self {
        let count = (events.len() as u32).to_le_bytes();
        self.events = match self.is_first() {
            true => [&[mode, 4, 0, 0][..], &count].concat(),
            false => [&[mode][..], &count[..3], &4_f32.to_le_bytes()].concat(),
        };
        self.events.extend(events.iter().flat_map(|event| event.0.to_le_bytes()));
        self.events.extend(events.iter().flat_map(|event| event.1.to_le_bytes()));
        self.events.extend(events.iter().filter(|_| mode == 3).flat_map(|event| event.2.to_le_bytes()));
        self.events.extend(events.iter().filter(|_| mode == 3).flat_map(|event| event.3.to_le_bytes()));
        self
    }

    /// It starts at 06:00 on 14 March 2021.
    pub fn bytes(&self) -> Vec<u8> {
        let count = self.signals.len();
        let mut bytes = vec![0; 256 * (count + 1)];
        let size = bytes.len() + self.texts.len();
        let mut put = |at: usize, value: &[u8]| bytes[at..at + value.len()].copy_from_slice(value);
        put(0, format!("GDF {}P7 Ann", self.version).as_bytes());
        put(
            168,
            &if self.is_first() {
                b"2021031406000000".to_vec()
            } else {
                (738_229_u64 << 32 | 1 << 30).to_le_bytes().to_vec()
            },
        );
        put(184, &(if self.is_first() { size } else { size / 256 } as u64).to_le_bytes());
        put(236, &(self.records as u64).to_le_bytes());
        put(244, &if self.version >= "2.21" { 1_f64.to_le_bytes() } else { [1, 0, 0, 0, 1, 0, 0, 0] });
        put(252, &(count as u32).to_le_bytes());
        for (index, (label, code, _)) in self.signals.iter().enumerate() {
            let mut field = |start: usize, width: usize, value: &[u8]| put(256 + start * count + width * index, value);
            field(0, 16, label.as_bytes());
            if self.is_first() {
                field(96, 8, b"uV")
            } else {
                field(102, 2, &4275_u16.to_le_bytes())
            }
            field(112, 8, &50_f64.to_le_bytes());
            field(128, 8, &if self.is_first() { 100_i64.to_le_bytes() } else { 100_f64.to_le_bytes() });
            field(216, 4, &4_u32.to_le_bytes());
            field(220, 4, &code.to_le_bytes());
        }
        bytes.extend(&self.texts);
        for record in 0..self.records {
            for (.., data) in &self.signals {
                bytes.extend(&data[record * data.len() / self.records..][..data.len() / self.records]);
            }
        }
        [bytes, self.events.clone()].concat()
    }
}
