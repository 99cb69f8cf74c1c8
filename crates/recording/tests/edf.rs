//! Each oddity of real files is a test that builds its own.

mod common;

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use afterwave_recording::{Annotation, ByteSource, Overrides, Recording, Span, Trigger, export::EdfWriter};
use common::*;
use testkit::Edf;

/// Sample `n` is `n` microvolts.
fn ramp(records: usize) -> Edf {
    Edf::new(records).signal("EEG C3", 10, |n| n as f64)
}

fn open(edf: Edf) -> Recording {
    Recording::open(edf.bytes()).unwrap()
}

fn refusal(bytes: Vec<u8>) -> String {
    Recording::open(bytes).err().expect("it should be refused").to_string()
}

fn stamped(format: &str, stamps: &[f64]) -> Recording {
    open(ramp(stamps.len()).annotations(format, |record| format!("+{}||", stamps[record])))
}

#[test]
fn a_plain_file_opens_without_a_word() {
    let recording = open(ramp(3).signal("ECG", 4, |n| -(n as f64)));
    let info = recording.info();
    assert_eq!((info.format.as_str(), info.start.unwrap().to_string().as_str()), ("EDF", "2021-03-14 10:15:30"));
    assert_eq!(info.signals.iter().map(|s| (s.sample_rate, s.n_samples)).collect::<Vec<_>>(), [(10.0, 30), (4.0, 12)]);
    assert_eq!(recording.read(&[(1, 3..6), (0, 28..99)]).unwrap(), [vec![-3.0, -4.0, -5.0], vec![28.0, 29.0]]);
    assert_eq!(info.warnings, [""; 0]);
}

#[test]
fn any_range_equals_the_same_part_of_the_whole_however_large_the_records() {
    let mut random = fastrand::Rng::with_seed(1);
    for (records, samples) in [(50, 7), (300, 2000), (2, 600_000)] {
        let value = |n: usize| (n % 2999) as f64;
        let edf = Edf::new(records).with("record_s", "10").signal("A", 3, |_| 0.0).signal("B", samples, value);
        let recording = open(edf);
        for _ in 0..10 {
            let [a, b] = [(); 2].map(|_| random.usize(..=records * samples));
            let expected: Vec<f32> = (a.min(b)..a.max(b)).map(|n| value(n) as f32).collect();
            assert!(recording.read(&[(1, a.min(b) as u64..a.max(b) as u64)]).unwrap()[0] == expected);
        }
    }
}

#[test]
fn bdf_samples_keep_their_sign_and_status_gives_triggers() {
    let status = [0x10_0000, 0x10_0005, 0x20_0005, 0x20_0000, 0x20_9C40];
    let extremes = [-838_860.8, 838_860.7, -0.1, 0.0, 0.1];
    let recording =
        open(Edf::bdf(1).signal("C3", 5, |n| extremes[n]).signal("Status", 5, |n| f64::from(status[n]) / 10.0));
    assert_eq!(all(&recording, 0), extremes.map(|value| value as f32));
    assert_eq!(recording.triggers().unwrap(), [Trigger { sample: 1, code: 5 }, Trigger { sample: 4, code: 40_000 }]);
}

#[test]
fn the_files_size_outranks_the_headers_count() {
    for (claim, said) in [("900", "promises 900"), ("2", "counts 2"), ("-1", "never closed"), ("", "never closed")] {
        let recording = open(ramp(4).with("records", claim));
        assert_eq!(all(&recording, 0).len(), 40);
        assert_warns(&recording, said);
    }
}

#[test]
fn a_record_cut_short_is_left_out() {
    let mut bytes = ramp(4).bytes();
    bytes.truncate(bytes.len() - 3);
    let recording = Recording::open(bytes).unwrap();
    assert_eq!(all(&recording, 0).len(), 30);
    assert_warns(&recording, "cut short");
}

#[test]
fn a_wrong_header_size_is_told_from_a_padded_header() {
    let mut padded = ramp(2).with("header_bytes", "612").bytes();
    padded.splice(512..512, [b' '; 100]);
    for bytes in [padded, ramp(2).with("header_bytes", "256").bytes()] {
        let recording = Recording::open(bytes).unwrap();
        assert_eq!(all(&recording, 0)[..3], [0.0, 1.0, 2.0]);
        assert_warns(&recording, "its own size");
    }
}

#[test]
fn ranges_may_have_commas_or_be_inverted_or_be_useless() {
    let inverted = open(ramp(1).whose("physical_min", "3000,0").whose("physical_max", "-3E3"));
    assert_eq!(all(&inverted, 0)[2], -2.0);
    let useless = open(ramp(1).whose("physical_max", "-3000"));
    assert!(!useless.info().signals[0].calibrated);
    assert_warns(&useless, "no usable range");
}

#[test]
fn units_are_known_in_any_spelling_and_never_guessed() {
    let cases: [(&[u8], _); 6] = [
        (b"\xB5V", Some(1.0)),
        (b"\x83\xCAV", Some(1.0)),
        (b"UV", Some(1.0)),
        (b"mV", Some(1e3)),
        (b"V", Some(1e6)),
        (b"", None),
    ];
    for (unit, uv) in cases {
        assert_eq!(open(ramp(1).whose("unit", unit)).info().signals[0].uv_per_unit, uv);
    }
    assert_warns(&open(ramp(1).whose("unit", "")), "unit is missing");
}

#[test]
fn the_user_can_correct_the_rate_and_the_unit() {
    let mut overrides = Overrides::default();
    (overrides.rate, overrides.unit) = (Some(20.0), Some("mV".into()));
    let recording = Recording::open_with(ramp(4).with("record_s", "0").bytes(), &overrides).unwrap();
    let (signal, timeline) = (&recording.info().signals[0], &recording.info().timeline);
    assert_eq!((signal.sample_rate, signal.uv_per_unit, timeline.duration_s()), (20.0, Some(1e3), 2.0));
}

#[test]
fn the_start_takes_its_century_from_the_recording_field() {
    let start = |edf: Edf| open(edf).info().start.map(|start| start.date().to_string());
    assert_eq!(start(ramp(1).with("date", "14/03/85")).unwrap(), "1985-03-14");
    assert_eq!(
        start(ramp(1).with("date", "14.03.yy").with("recording", "Startdate 14-Mar-2091 X")).unwrap(),
        "2091-03-14"
    );
    assert_eq!(start(ramp(1).with("time", "10.15.75")), None);
}

#[test]
fn gaps_are_found_wherever_they_are() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut stamps, mut expected) = (vec![0.0], Vec::new());
        for _ in 0..random.usize(..200) {
            let (end, gap) =
                (stamps[stamps.len() - 1] + 1.0, f64::from(random.u8(..10) == 0) * f64::from(random.u8(1..)) / 4.0);
            expected.extend((gap > 0.0).then_some((end, gap)));
            stamps.push(end + gap);
        }
        assert_eq!(gaps(&stamped("EDF+D", &stamps)), expected);
    }
}

#[test]
fn opening_reads_a_tiny_part_of_a_long_file() {
    struct Counted(Vec<u8>, Arc<AtomicUsize>);
    impl ByteSource for Counted {
        fn size(&self) -> u64 {
            self.0.size()
        }
        fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            self.1.fetch_add(buffer.len(), Relaxed);
            self.0.read_at(offset, buffer)
        }
    }
    let edf = ramp(20_000).annotations("EDF+D", |record| format!("+{}||", record + 60 * usize::from(record >= 12_345)));
    let bytes_read = Arc::new(AtomicUsize::new(0));
    assert_eq!(gaps(&Recording::open(Counted(edf.bytes(), bytes_read.clone())).unwrap()), [(12_345.0, 60.0)]);
    assert!(bytes_read.load(Relaxed) < 80_000, "{bytes_read:?}");
}

#[test]
fn stamps_are_believed_unless_they_are_rounding_or_nonsense() {
    let jumps = stamped("EDF+C", &[0.0, 1.0, 7.0]);
    assert_eq!(gaps(&jumps), [(2.0, 5.0)]);
    assert_warns(&jumps, "marked continuous");
    assert_eq!(gaps(&stamped("EDF+C", &[0.0, 1.0001, 2.0002])), []);
    for stamps in [[0.0, 0.0, 0.0], [0.0, 1.0, 0.5]] {
        let stuck = stamped("EDF+D", &stamps);
        assert_eq!(stuck.info().timeline.stretches()[0].span, Span::between(0.0, 3.0));
        assert_warns(&stuck, "back to back");
    }
}

#[test]
fn time_counts_from_the_first_sample() {
    let recording = open(ramp(1).annotations("EDF+C", |_| "+0.25||\0+0.75|tone|".into()));
    assert_eq!(recording.info().start.unwrap().time().to_string(), "10:15:30.250");
    assert_eq!(notes(&recording), ["0.5 tone"]);
}

#[test]
fn annotation_lists_are_read_in_all_their_forms() {
    let lists = ["+0||in the stamp|\0-1.5~2|é|two|", "+1||+1.625|no NUL before|", "+2||\0soon|lost|\0+2.5|+3|"];
    let recording = open(ramp(3).annotations("EDF+C", |record| lists[record].into()));
    assert_eq!(notes(&recording), ["-1.5+2 é", "-1.5+2 two", "0 in the stamp", "1.625 no NUL before", "2.5 +3"]);
    assert_eq!(recording.annotations().unwrap().unreadable, 1);
}

#[test]
fn a_refusal_names_its_cause() {
    let cases = [
        (Vec::new(), "empty"),
        (b"<!DOCTYPE html><title>404</title>".repeat(20), "web page"),
        (b"%PDF-1.7".to_vec(), "PDF"),
        (ramp(1).bytes()[..300].to_vec(), "ends before its header"),
        (Edf::new(1).bytes(), "number of signals"),
        (ramp(1).with("signals", "9999").bytes(), "more than 4096 signals"),
        (ramp(1).whose("samples", "").bytes(), "layout is unknown"),
        (ramp(1).with("record_s", "0").bytes(), "rate is unknown"),
    ];
    for (bytes, said) in cases {
        assert!(refusal(bytes.clone()).contains(said), "{}", refusal(bytes));
    }
}

#[test]
fn what_is_written_is_read_back() {
    let note = Annotation::new(1.25, Some(0.5), "blink");
    let (mut writer, header) = EdfWriter::simulated(vec!["EEG Cz".into()], 3, 2, std::slice::from_ref(&note));
    let records = [0, 1].map(|_| writer.record(&[vec![-1.26, 0.04, 9000.0]]));
    let recording = Recording::open([header, records.concat()].concat()).unwrap();
    assert!(all(&recording, 0).iter().zip([-1.3, 0.0, 3276.7].repeat(2)).all(|(got, want)| (got - want).abs() < 1e-3));
    assert_eq!(recording.annotations().unwrap().annotations, [note]);
    assert!(recording.info().simulated && recording.info().warnings.is_empty());
}

#[test]
fn the_content_decides_between_edf_and_bdf_whatever_the_version_says() {
    let dated = open(ramp(1).with("version", "20130409"));
    assert_warns(&dated, "version field");
    let mangled = open(Edf::bdf(1).with("version", "?BIOSEMI").signal("C3", 4, |n| -(n as f64)));
    assert_eq!((all(&dated, 0)[3], all(&mangled, 0)[3], mangled.info().format.as_str()), (3.0, -3.0, "BDF"));
}

#[test]
fn fields_may_be_padded_with_nuls_or_on_the_left() {
    let recording = open(
        ramp(2)
            .with("records", "       2")
            .with("signals", "1\0\0\0")
            .whose("label", "C3\0\0\0")
            .whose("samples", " 10.0"),
    );
    assert_eq!((labels(&recording), all(&recording, 0).len(), recording.info().warnings.len()), (vec!["C3"], 20, 0));
}

#[test]
fn an_illegal_digital_range_is_used_as_written_and_samples_are_not_clipped() {
    let inverted = open(ramp(1).whose("digital_min", "30000").whose("digital_max", "-30000"));
    assert_warns(&inverted, "digital range");
    let narrow = open(
        ["digital_min", "physical_min"]
            .into_iter()
            .fold(ramp(1), |edf, f| edf.whose(f, "0"))
            .whose("digital_max", "10")
            .whose("physical_max", "1"),
    );
    assert_eq!((all(&inverted, 0)[9], all(&narrow, 0)[9]), (-9.0, 9.0));
}

#[test]
fn rates_are_neither_rounded_nor_left_a_hair_off() {
    let rate = |seconds, samples| {
        open(Edf::new(1).with("record_s", seconds).signal("C3", samples, |_| 0.0)).info().signals[0].sample_rate
    };
    assert_eq!([rate("0.07", 7), rate("0,3", 100)], [100.0, 100.0 / 0.3]);
}

#[test]
fn blank_repeated_and_spacer_labels_keep_their_places() {
    let recording = open(
        ["", "C3", "-", "C3"]
            .iter()
            .zip(1..)
            .fold(Edf::new(1), |edf, (label, uv)| edf.signal(label, 1, move |_| uv.into())),
    );
    assert_eq!(every_signal(&recording), [[1.0], [2.0], [3.0], [4.0]]);
    assert_warns(&recording, "no label for signal 1");
}

#[test]
fn annotation_signals_may_come_first_be_several_or_be_missing() {
    let first = Edf::new(1).annotations("", |_| "+0||\0+0.5|one|".into()).signal("C3", 2, |n| n as f64);
    let recording = open(first.annotations("EDF+C", |_| "+0.25|two|".into()).whose("label", "EDF ANNOTATION"));
    assert_eq!(
        (notes(&recording), every_signal(&recording)),
        (vec!["0.25 two".into(), "0.5 one".into()], vec![vec![0.0, 1.0]])
    );
    assert_warns(&open(ramp(1).with("reserved", "EDF+C")), "no room for annotations");
}

#[test]
fn spare_bytes_and_a_header_alone_are_told_of() {
    assert_warns(&Recording::open([ramp(2).bytes(), vec![7; 5]].concat()).unwrap(), "5 bytes follow");
    assert_warns(&open(ramp(0)), "no samples");
}

#[test]
fn a_padded_header_is_found_in_a_file_that_was_never_closed() {
    let mut bytes = ramp(2).with("header_bytes", "520").with("records", "-1").bytes();
    bytes.splice(512..512, [b' '; 8]);
    assert_eq!(all(&Recording::open(bytes).unwrap(), 0)[..3], [0.0, 1.0, 2.0]);
}

#[test]
fn a_gap_after_every_record_is_found() {
    let recording = open(ramp(5000).annotations("EDF+D", |record| format!("+{}||", 3 * record)));
    assert!(gaps(&recording) == (0..4999).map(|gap| (f64::from(3 * gap + 1), 2.0)).collect::<Vec<_>>());
}

#[test]
fn samples_beyond_four_gigabytes_are_found() {
    /// Each stored sample is its own place in the file, in megabytes.
    struct Endless(Vec<u8>);
    impl ByteSource for Endless {
        fn size(&self) -> u64 {
            512 + 6_000_000_000
        }
        fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            let byte = |at: u64| {
                self.0
                    .get(at as usize)
                    .copied()
                    .unwrap_or_else(|| ((at - 512) / 1_000_000).to_le_bytes()[at as usize % 2])
            };
            buffer.iter_mut().zip(offset..).for_each(|(slot, at)| *slot = byte(at));
            Ok(())
        }
    }
    let recording =
        Recording::open(Endless(Edf::new(0).with("records", "3000000").signal("X", 1000, |_| 0.0).bytes())).unwrap();
    assert_eq!(recording.read(&[(0, 2_999_999_999..u64::MAX)]).unwrap(), [[599.9]]);
}

/// Reviews are filed under this value, so it must never change.
#[test]
fn the_fingerprint_follows_the_samples_and_not_the_patient() {
    let fingerprint = |edf: Edf| open(edf).fingerprint().unwrap();
    assert_eq!(fingerprint(ramp(300)), "e91b372e7486aa59fac80bad95d7040a");
    assert_eq!(fingerprint(ramp(300).with("patient", "Ann").whose("unit", "mV")), fingerprint(ramp(300)));
    assert_ne!(
        fingerprint(Edf::new(300).signal("EEG C3", 10, |n| (n + usize::from(n == 1500)) as f64)),
        fingerprint(ramp(300))
    );
}
