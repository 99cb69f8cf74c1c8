//! The header of an EDF+ or BDF+ file.

use chrono::NaiveDateTime;

use super::coding::Coding;

pub(super) struct SignalFields {
    pub label: String,
    pub transducer: String,
    pub unit: String,
    pub prefilter: String,
    pub coding: Coding,
    pub samples: u64,
}

pub(super) struct Header {
    pub sample_bytes: usize,
    pub has_gaps: bool,
    pub patient: String,
    pub description: String,
    pub start: NaiveDateTime,
    pub records: u64,
    pub record_s: String,
    pub signals: Vec<SignalFields>,
    /// The room for annotations in each record.
    pub list_samples: usize,
}

impl Header {
    pub fn bytes(mut self) -> Vec<u8> {
        let family = if self.sample_bytes == 3 { "BDF" } else { "EDF" };
        self.signals.push(SignalFields {
            label: format!("{family} Annotations"),
            transducer: String::new(),
            unit: String::new(),
            prefilter: String::new(),
            coding: Coding::spanning(["-1".into(), "1".into()], self.sample_bytes),
            samples: self.list_samples as u64,
        });
        let mut bytes = if self.sample_bytes == 3 { b"\xFFBIOSEMI" } else { b"0       " }.to_vec();
        let mut put =
            |text: &str, width: usize| bytes.extend(ascii(text).bytes().chain(std::iter::repeat(b' ')).take(width));
        put(&self.patient, 80);
        put(&self.description, 80);
        put(&self.start.format("%d.%m.%y%H.%M.%S").to_string(), 16);
        put(&(256 * (self.signals.len() + 1)).to_string(), 8);
        put(&format!("{family}+{}", if self.has_gaps { 'D' } else { 'C' }), 44);
        put(&self.records.to_string(), 8);
        put(&self.record_s, 8);
        put(&self.signals.len().to_string(), 4);
        type Field = fn(&SignalFields) -> String;
        let fields: [(usize, Field); 10] = [
            (16, |signal| signal.label.clone()),
            (80, |signal| signal.transducer.clone()),
            (8, |signal| signal.unit.clone()),
            (8, |signal| signal.coding.physical[0].clone()),
            (8, |signal| signal.coding.physical[1].clone()),
            (8, |signal| signal.coding.digital[0].to_string()),
            (8, |signal| signal.coding.digital[1].to_string()),
            (80, |signal| signal.prefilter.clone()),
            (8, |signal| signal.samples.to_string()),
            (32, |_| String::new()),
        ];
        for (width, field) in fields {
            self.signals.iter().for_each(|signal| put(&field(signal), width));
        }
        bytes
    }
}

/// A header may hold only printable ASCII.
pub fn ascii(text: &str) -> String {
    const ACCENTED: &str = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿµμ–−";
    const PLAIN: &[u8] = b"AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyyuu--";
    let plain = |c: char| match c {
        ' '..='~' => c,
        _ if c.is_whitespace() || c.is_control() => ' ',
        _ => ACCENTED.chars().position(|accented| accented == c).map_or('_', |index| PLAIN[index].into()),
    };
    text.replace('°', "deg").replace('ß', "ss").chars().map(plain).collect()
}
