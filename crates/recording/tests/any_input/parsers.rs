//! For each parser: sound files to start from, and what must hold whatever is made of them. The fuzz targets use this
//! too.

use std::io::Write;

use afterwave_recording::{
    AnnotationFile, FileSet, Overrides, Recording, Span,
    catalog::Catalog,
    export::{EdfExport, EdfOptions},
    montage,
};
use testkit::{Edf, Gdf, samples::*};

pub const PARSERS: [&str; 11] =
    ["edf", "gdf", "brainvision", "columns", "uci", "gzip", "table", "summary", "temple", "wfdb", "study"];

/// Parts the files of an input that stands for several.
const NEXT_FILE: &[u8] = b"\xFE\xED\xFA\xCE";

pub fn seeds(parser: &str) -> Vec<Vec<u8>> {
    let signals = |edf: Edf| edf.signal("C3", 8, |n| n as f64).signal("Status", 2, |n| n as f64);
    let edf =
        signals(Edf::new(3)).annotations("EDF+D", |record| format!("+{}||\0+1~2|seizure|", record * record)).bytes();
    let gdf = |version| Gdf::new(version, 2).signal("C3", 3).signal("C4", 16);
    let three = |settings, data: &[u8]| {
        [brainvision_header(settings).as_bytes(), data, BRAINVISION_MARKERS.as_bytes()].join(NEXT_FILE)
    };
    let texts = |texts: &[&str]| texts.iter().map(|text| text.as_bytes().to_vec()).collect();
    let gzip = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
        encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
    };
    match parser {
        "edf" => vec![edf, signals(Edf::bdf(2)).bytes()],
        "gdf" => vec![
            gdf("1.25").events(1, &[(2, 1, 0, 0)]).bytes(),
            gdf("2.51").texts(&["a"]).events(3, &[(2, 1, 1, 3)]).bytes(),
        ],
        "brainvision" => vec![
            three("DataPoints=4\n[Binary Infos]\nBinaryFormat=INT_16\nDataOffset=0\nTrailerSize=0\n", &[7; 16]),
            three("DataFormat=ASCII\nDataOrientation=VECTORIZED\n[ASCII Infos]\nSkipLines=0\n", b"1 2 3\n4 5 6\n"),
        ],
        "columns" => texts(&[
            COLUMNS,
            "12\n-3\n7\n5\n",
            "%Sample Rate = 250 Hz\nn;C3\n0;1,5\n1;2,5\n2;\n",
            "t,a\n0:00:00.0,1\n0:00:00.1,2\n0:00:09.0,2\n",
        ]),
        "uci" => texts(&[UCI]),
        "gzip" => vec![gzip(&edf), gzip(COLUMNS.as_bytes()), gzip(SZCORE.as_bytes())],
        "table" => texts(&[
            SZCORE,
            TEMPLE_CSV,
            "Title\ndate;start;end;text;file\n14.03.2021;10:15:31;10:15:32,5;\"a\";a.edf\n",
        ]),
        "summary" => texts(&[&CHB_MIT.replace("chb90_02", "a"), SIENA]),
        "temple" => texts(&[TEMPLE_TSE, TEMPLE_LBL, TEMPLE_REC, TEMPLE_LAB]),
        "wfdb" => vec![WFDB.into()],
        _ => vec![[edf, signals(Edf::new(2)).with("time", "10.16.00").bytes()].join(NEXT_FILE)],
    }
}

/// Panics if anything is amiss. Returns whether the input was accepted.
pub fn exercise(parser: &str, mut input: &[u8]) -> bool {
    let names: &[&str] = match parser {
        "brainvision" => &["a.vhdr", "a.eeg", "a.vmrk"],
        "study" => &["a.edf", "b.edf"],
        _ => &["a"],
    };
    let mut files = FileSet::default();
    for name in names {
        let end = input.windows(NEXT_FILE.len()).position(|mark| mark == NEXT_FILE).unwrap_or(input.len());
        files = files.with(name, input[..end].to_vec());
        input = input.get(end + NEXT_FILE.len()..).unwrap_or_default();
    }
    Catalog::of(&files, &files.paths()).unwrap();
    let (paths, mut with_rate) =
        (if parser == "study" { files.paths() } else { vec![names[0].into()] }, Overrides::default());
    with_rate.rate = Some(100.0);
    let opened = Recording::open_in(&files, &paths, &Overrides::default())
        .or_else(|_| Recording::open_in(&files, &paths, &with_rate));
    let marks = AnnotationFile::read(&files, &paths[0], &Overrides::default());
    opened.inspect(check_recording).is_ok() | marks.inspect(check_marks).is_ok()
}

fn check_recording(recording: &Recording) {
    let info = recording.info();
    assert!(info.timeline.span_s().is_finite() && info.timeline.gaps().all(|gap| gap.duration > 0.0));
    let read = |recording: &Recording, kept: &dyn Fn(usize) -> bool| {
        let signals = (0..recording.info().signals.len()).filter(|&signal| kept(signal));
        recording.read(&signals.map(|signal| (signal, 0..u64::MAX)).collect::<Vec<_>>()).unwrap()
    };
    for (values, signal) in read(recording, &|_| true).iter().zip(&info.signals) {
        assert!(values.len() as u64 == signal.n_samples && values.iter().all(|value| value.is_finite()));
        assert!((signal.sample_rate * info.timeline.duration_s() - signal.n_samples as f64).abs() < 0.01, "{signal:?}");
    }
    let leads = montage::longitudinal_bipolar(info).map_or(montage::as_recorded(info), |bipolar| bipolar.leads);
    for stretch in info.timeline.stretches().iter().take(3) {
        montage::read_leads(recording, &leads, stretch, Span::between(0.0, 1e11)).unwrap();
    }
    recording.triggers().unwrap();
    let mut options = EdfOptions::default();
    options.annotations = recording.annotations().unwrap().annotations;
    assert!(options.annotations.iter().all(is_sound));

    // Whatever opens must either be written so that it opens again, or be refused.
    let count = options.annotations.len();
    let Some(export) = EdfExport::as_recorded(recording, options).ok().filter(|export| export.size() < 1 << 22) else {
        return;
    };
    let back = Recording::open(export.flat_map(Result::unwrap).collect::<Vec<u8>>()).unwrap();
    assert_eq!(back.annotations().unwrap().annotations.len(), count);
    let (before, after) = (read(recording, &|signal| info.signals[signal].n_samples > 0), read(&back, &|_| true));
    assert_eq!(before.len(), after.len());
    assert!(before.iter().zip(&after).all(|(before, after)| before.len() <= after.len()));
}

fn is_sound(note: &afterwave_recording::Annotation) -> bool {
    note.onset.is_finite() && note.duration.is_none_or(|duration| duration.is_finite() && duration >= 0.0)
}

fn check_marks(file: &AnnotationFile) {
    let edf = FileSet::default().with("a.edf", Edf::new(6).with("record_s", "100").signal("C3", 1, |_| 0.0).bytes());
    let recording = Recording::open_in(&edf, &edf.paths(), &Overrides::default()).unwrap();
    for attachment in file.list().into_iter().flatten().map(|(_, listed)| listed).chain(file.place(recording.info())) {
        assert!(
            attachment.annotations.iter().all(is_sound) && attachment.annotations.is_sorted_by_key(|note| note.onset)
        );
    }
}
