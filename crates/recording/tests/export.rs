//! Exports, read back by the reader. tests/other_readers.py does the same with edfio, pyedflib and MNE.

mod common;

use afterwave_recording::{
    Annotation, AnnotationFile, Overrides, Recording, Span,
    export::{EdfExport, EdfOptions, Event, events_csv, szcore_tsv},
};
use common::*;
use testkit::Edf;

struct Written {
    bytes: Vec<u8>,
    back: Recording,
    notes: Vec<String>,
}

#[track_caller]
fn export(recording: &Recording, change: impl FnOnce(&mut EdfOptions)) -> Written {
    let mut options = EdfOptions::default();
    options.annotations = recording.annotations().unwrap().annotations;
    change(&mut options);
    let mut export = EdfExport::as_recorded(recording, options).unwrap();
    let bytes: Vec<u8> = export.by_ref().flat_map(Result::unwrap).collect();
    let back = Recording::open(bytes.clone()).unwrap();
    assert_eq!((bytes.len() as u64, export.progress()), (export.size(), 1.0));
    assert!(back.info().warnings.iter().all(|warning| warning.contains("unit")), "{:?}", back.info().warnings);
    Written { bytes, back, notes: export.notes() }
}

fn noisy(n: usize) -> f64 {
    (n * n % 1999) as f64 / 10.0 - 100.0
}

fn open(edf: Edf) -> Recording {
    Recording::open(edf.bytes()).unwrap()
}

#[test]
fn any_clip_keeps_its_samples_start_and_annotations() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let (records, record_s) = (random.usize(2..8), random.choice([1, 2, 30]).unwrap());
        let rates = [(); 3].map(|_| random.choice([4, 100, 128, 256, 500]).unwrap());
        let edf =
            if random.bool() { Edf::new(records) } else { Edf::bdf(records) }.with("record_s", record_s.to_string());
        let recording = open(rates.into_iter().fold(edf, |edf, rate| edf.signal("C3", rate * record_s, noisy)));
        let (from, to) = (random.usize(..4), random.usize(5..=4 * records * record_s));
        let clip = Span::between(from as f64 / 4.0, to as f64 / 4.0);
        let marks = vec![Annotation::new(1.0, Some(0.125), "é, β"), Annotation::new(-5.0, Some(900.0), "all")];
        let Written { back, notes: told, .. } =
            export(&recording, |options| (options.clip, options.annotations) = (Some(clip), marks));

        for (signal, rate) in rates.into_iter().enumerate() {
            assert!(
                all(&back, signal) == all(&recording, signal)[from * rate / 4..to * rate / 4],
                "{clip:?} {rates:?}"
            );
            assert_eq!(back.info().signals[signal].sample_rate, rate as f64);
        }
        assert_eq!((back.info().start.unwrap() - recording.info().start.unwrap()).as_seconds_f64(), clip.onset);
        assert_eq!(notes(&back), [format!("0+{} all", clip.duration), format!("{}+0.125 é, β", 1.0 - clip.onset)]);
        assert_eq!(
            (told, &back.info().format[..3]),
            (vec!["Every sample is kept bit for bit.".into()], &recording.info().format[..3])
        );
    }
}

#[test]
fn gaps_are_kept() {
    let edf = Edf::new(4)
        .signal("C3", 10, noisy)
        .annotations("EDF+D", |record| format!("+{}||", [0.25, 1.25, 9.0, 10.0][record]));
    let back = export(&open(edf.clone()), |_| {}).back;
    assert_eq!(
        (gaps(&back), all(&back, 0), back.info().start),
        (vec![(2.0, 6.75)], all(&open(edf.clone()), 0), open(edf.clone()).info().start)
    );
    assert_eq!(
        export(&open(edf.clone()), |options| options.clip = Some(Span::between(5.0, 20.0))).back.info().format,
        "EDF+C"
    );
    let mut within_gap = EdfOptions::default();
    within_gap.clip = Some(Span::between(3.0, 4.0));
    assert_refused(EdfExport::as_recorded(&open(edf), within_gap), "no signal from 3 to 4 s");
}

#[test]
fn a_range_that_other_readers_would_refuse_or_clip_to_is_mended_and_the_integers_kept() {
    let ranges = [
        ["30000", "-30000", "-3000", "3000"],
        ["-100", "100", "-10", "10"],
        ["-32768", "32768", "-3276.8", "3276.8"],
        ["0", "0", "", ""],
    ];
    for range in ranges {
        let fields = ["digital_min", "digital_max", "physical_min", "physical_max"].into_iter().zip(range);
        let edf = fields.fold(Edf::new(1).signal("C3", 200, noisy), |edf, (field, value)| edf.whose(field, value));
        let written = export(&open(edf.clone()), |_| {});
        assert_eq!(written.bytes[768..1168], edf.bytes()[512..912]);
        assert!(all(&written.back, 0).iter().zip(all(&open(edf), 0)).all(|(a, b)| (a - b).abs() < 1e-4), "{range:?}");
        let [low, high] = written.back.info().signals[0].range.unwrap();
        assert!(
            all(&written.back, 0)
                .iter()
                .all(|&value| f64::from(value) >= low.min(high) - 1e-4 && f64::from(value) <= low.max(high) + 1e-4)
        );
    }
}

#[test]
fn rounded_samples_stay_within_the_error_that_is_stated() {
    for (scale, offset, bdf) in [(1.0, 0.0, false), (1.0, -40_000.0, true), (1e-3, 0.0, false), (0.0, 0.5, false)] {
        let text: String = (0..1000).map(|n| format!("{}\n", noisy(n) * scale * 1.0137 + offset)).collect();
        let recording = Recording::open_with(format!("C3 (uV)\n{text}").into_bytes(), &with_rate(250.0)).unwrap();
        let written = export(&recording, |options| options.bdf = Some(bdf));
        let stated: f32 = written.notes[0].rsplit(' ').nth(1).unwrap().parse().unwrap();
        let worst =
            all(&written.back, 0).iter().zip(all(&recording, 0)).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(worst <= stated && stated < 0.01, "{worst} {:?}", written.notes);
    }
}

#[test]
fn whole_numbers_in_text_are_kept_exactly_at_an_awkward_rate() {
    let text: String = (0..4097).map(|n| format!("{}\n", n * n % 401 - 200)).collect();
    let recording = Recording::open_with(text.into_bytes(), &with_rate(173.61)).unwrap();
    let written = export(&recording, |options| options.bdf = Some(false));
    assert!(
        all(&written.back, 0) == all(&recording, 0)
            && (written.back.info().signals[0].sample_rate - 173.61).abs() < 1e-4
    );
    assert_among(&written.notes, "cannot state this sample rate exactly");
}

#[test]
fn a_length_that_no_record_divides_is_padded_a_little_and_that_is_said() {
    let text: String = (0..1021).map(|n| format!("{}\n", n * n % 401)).collect();
    let written = export(&Recording::open_with(text.into_bytes(), &with_rate(512.0)).unwrap(), |_| {});
    assert_eq!(
        (written.back.info().signals[0].sample_rate, &all(&written.back, 0)[1020..]),
        (512.0, &[(1020 * 1020 % 401) as f32; 4][..])
    );
    assert_among(&written.notes, "is added at the end");
}

#[test]
fn crowded_annotations_all_find_room() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let note = |n| {
            Annotation::new(
                random.choice([-1.0, 0.5, 4.5, 99.0]).unwrap(),
                None,
                &format!("{n}{}", "x".repeat(random.usize(..90))),
            )
        };
        let mut marks: Vec<_> = (0..200).map(note).collect();
        marks.truncate(random.usize(..200));
        let back =
            export(&open(Edf::new(5).signal("C3", 4, noisy)), |options| options.annotations = marks.clone()).back;
        marks.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        assert!(back.annotations().unwrap().annotations == marks);
    }
}

#[test]
fn the_header_is_made_to_conform() {
    let edf = Edf::new(1)
        .with("patient", "José Müller")
        .with("recording", "ward 3")
        .signal("C3", 4, noisy)
        .whose("unit", b"\xB5V");
    let back = export(&open(edf), |_| {}).back;
    let info = back.info();
    assert_eq!(
        [&info.patient, &info.description, &info.signals[0].unit],
        ["X X X X Jose Muller", "Startdate 14-MAR-2021 X X X ward 3", "uV"]
    );
}

#[test]
fn anonymising_leaves_no_name_number_or_date() {
    let edf = Edf::new(1)
        .with("patient", "MCH-0234567 F 02-MAY-1951 Jose_Haagse")
        .with("recording", "Startdate 14-MAR-2021 PSG-9 NN Telemetry03");
    let recording =
        open(edf.signal("C3", 4, noisy).annotations("EDF+C", |_| "+0||\0+0.5|JOSÉ may wake, no. 0234567|".into()));
    let Written { bytes, back, notes: told } = export(&recording, |options| options.anonymize = true);
    let text = String::from_utf8_lossy(&bytes).to_lowercase();
    assert!(
        ["jos", "haagse", "0234567", "1951", "2021", "14.03", "psg", "telemetry"]
            .iter()
            .all(|secret| !text.contains(secret)),
        "{text}"
    );
    assert_eq!(
        (notes(&back), back.info().start.unwrap().to_string()),
        (vec!["0.5 X may wake, no. X".into()], "1985-01-01 10:15:30".into())
    );
    assert_among(&told, "became X: 1");
}

fn event(text: &str) -> Event {
    let mut annotation = Annotation::new(-1.5, Some(2.0), text);
    annotation.channels = vec!["=C3".into(), "C4".into()];
    Event { annotation, source: "@me".into(), score: Some(0.875) }
}

#[test]
fn no_cell_can_run_as_a_formula_and_the_table_reads_back_whole() {
    let events = ["=1+1", "+cmd", "-2", "@SUM(A1)", "a;=1", "say \"=hi\", é", "'=already", "'plain"].map(event);
    let table = events_csv(&events);
    for delimiter in [b',', b';'] {
        let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(table.as_bytes());
        let cells: Vec<String> = reader
            .records()
            .flat_map(|row| row.unwrap().iter().skip(1).map(String::from).collect::<Vec<_>>())
            .collect();
        assert!(cells.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{cells:?}");
    }
    let file = AnnotationFile::read(&files(&[("a", table.as_bytes())]), "a".as_ref(), &Overrides::default()).unwrap();
    assert_eq!(file.list().unwrap()[0].1.annotations, events.map(|event| event.annotation));
}

#[test]
fn szcore_has_its_seven_columns_and_background_when_there_is_no_seizure() {
    let recording = open(Edf::new(60).signal("C3", 1, noisy));
    let rows = |events: &[Event], with_date| {
        szcore_tsv(events, recording.info(), with_date).lines().skip(1).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(rows(&[event("Seizure")], true), ["-1.50\t2.00\tsz\t0.88\t'=C3,C4\t2021-03-14 10:15:30\t60.00"]);
    assert_eq!(rows(&[], false), ["0.00\t60.00\tbckg\tn/a\tn/a\tn/a\t60.00"]);
}
