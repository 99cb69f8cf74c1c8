//! Folders into people, and their files into studies.

mod common;

use afterwave_recording::{AnnotationFile, Error, Overrides, Recording, catalog::Catalog};
use common::*;
use testkit::{Edf, samples::*};

/// Ten seconds, whose samples count up from `first`.
fn edf(time: &str, first: usize) -> Edf {
    Edf::new(10).with("time", time).signal("C3", 2, move |n| (first + n) as f64)
}

/// Each person as "set/name: recording+annotations …", with the studies.
fn listed(all: &[(&str, &[u8])]) -> (Vec<String>, Catalog) {
    let catalog = Catalog::of(&files(all), &files(all).paths()).unwrap();
    let name = |path: &std::path::PathBuf| path.file_name().unwrap().to_str().unwrap().to_owned();
    let lines = catalog.people.iter().map(|person| {
        let each = person
            .recordings
            .iter()
            .map(|r| [&r.path].into_iter().chain(&r.annotation_files).map(name).collect::<Vec<_>>().join("+"));
        format!("{}/{}: {} {:?}", person.set, person.name, each.collect::<Vec<_>>().join(" "), person.studies)
    });
    (lines.collect(), catalog)
}

fn study(all: &[Edf]) -> Result<Recording, Error> {
    let set = all
        .iter()
        .enumerate()
        .fold(files(&[]), |set, (index, edf)| set.with(format!("chb90_0{}.edf", index + 1), edf.bytes()));
    Recording::open_in(&set, &set.paths(), &Overrides::default())
}

#[test]
fn bids_is_grouped_by_subject_and_its_other_tables_are_left_out() {
    let (early, late) = (edf("10.00.00", 0).bytes(), edf("11.00.00", 0).bytes());
    let (people, catalog) = listed(&[
        ("ds/participants.tsv", b"participant_id\tage\nsub-01\t30\nsub-02\t40\nsub-03\t50\n"),
        ("ds/sub-01/ses-1/eeg/sub-01_ses-1_run-1_eeg.edf", &early),
        ("ds/sub-01/ses-1/eeg/sub-01_ses-1_run-1_events.tsv", SZCORE.as_bytes()),
        ("ds/sub-01/ses-2/eeg/sub-01_ses-2_run-1_eeg.edf", &late),
        ("ds/sub-02/eeg/sub-02_eeg.edf", &early),
        ("ds/sub-02/eeg/sub-02_task-other_events.tsv", SZCORE.as_bytes()),
    ]);
    let first = "ds/sub-01: sub-01_ses-1_run-1_eeg.edf+sub-01_ses-1_run-1_events.tsv sub-01_ses-2_run-1_eeg.edf [0..2]";
    assert_eq!(people, [first, "ds/sub-02: sub-02_eeg.edf []"]);
    assert_eq!((catalog.unpaired.len(), catalog.others.len()), (1, 1));
}

#[test]
fn chb_mit_shares_a_summary_and_its_21st_patient_is_its_first() {
    let (early, late) = (edf("10.00.00", 0).bytes(), edf("11.00.00", 0).bytes());
    let (people, _) = listed(&[
        ("chbmit/chb90/chb90-summary.txt", CHB_MIT.as_bytes()),
        ("chbmit/chb90/chb90_01.edf", &early),
        ("chbmit/chb90/chb90_02.edf.gz", &gzip(&late)),
        ("chbmit/chb90/chb90_02.edf.seizures", WFDB),
        ("chbmit/chb01/chb01_01.edf", &early),
        ("chbmit/chb21/chb21_01.edf", &edf("10.00.00", 0).with("date", "14.03.23").bytes()),
    ]);
    let second =
        "chbmit/chb90: chb90_01.edf+chb90-summary.txt chb90_02.edf.gz+chb90-summary.txt+chb90_02.edf.seizures [0..2]";
    assert_eq!(people, ["chbmit/chb01: chb01_01.edf chb21_01.edf []", second]);
}

#[test]
fn temple_is_grouped_by_the_code_in_its_names_and_a_rec_goes_by_its_content() {
    let bytes = edf("00.00.00", 0).bytes();
    let (people, _) = listed(&[
        ("train/aaaaaajy/s001_2003/01_tcp_ar/aaaaaajy_s001_t000.edf", &bytes),
        ("train/aaaaaajy/s001_2003/01_tcp_ar/aaaaaajy_s001_t000.csv_bi", TEMPLE_CSV.as_bytes()),
        ("train/aaaaaajy/s002_2004/01_tcp_ar/aaaaaajy_s002_t000.rec", &bytes),
        ("events/p1/x_01.edf", &bytes),
        ("events/p1/x_01.rec", TEMPLE_REC.as_bytes()),
    ]);
    let second = "train/aaaaaajy: aaaaaajy_s001_t000.edf+aaaaaajy_s001_t000.csv_bi aaaaaajy_s002_t000.rec [0..2]";
    assert_eq!(people, ["events/p1: x_01.edf+x_01.rec []", second]);
}

#[test]
fn one_folder_of_many_patients_is_told_apart_by_the_headers() {
    let of = |patient: &str, time: &str| edf(time, 0).with("patient", patient).bytes();
    let (people, _) = listed(&[
        ("out/10.edf", &of("7 F X Ann_Lee", "12.00.00")),
        ("out/2.edf", &of("8 M X Bo", "11.00.00")),
        ("out/3.edf", &of("7 F X Ann_Lee", "10.00.00")),
        ("out/4.edf", &of("X X X X", "10.00.00")),
    ]);
    assert_eq!(people, ["out/: 4.edf []", "out/7 Ann Lee: 3.edf 10.edf [0..2]", "out/8 Bo: 2.edf []"]);
}

#[test]
fn brainvisions_three_files_are_one_recording() {
    let header = brainvision_header("DataFormat=ASCII");
    let (people, catalog) = listed(&[
        ("a.vhdr", header.as_bytes()),
        ("a.eeg", b"1 2\n3 4\n5 6\n"),
        ("a.vmrk", BRAINVISION_MARKERS.as_bytes()),
    ]);
    assert_eq!((people, catalog.others.len()), (vec!["/: a.vhdr []".into()], 0));
}

#[test]
fn files_that_overlap_or_differ_in_their_eeg_are_not_one_study() {
    let other = edf("12.00.00", 0).signal("C4", 2, |_| 0.0);
    let (people, _) = listed(&[
        ("p/1.edf", &edf("10.00.00", 0).bytes()),
        ("p/2.edf", &edf("10.00.05", 0).bytes()),
        ("p/3.edf", &other.bytes()),
    ]);
    assert_eq!(people, ["/p: 1.edf 2.edf 3.edf []"]);
    assert_refused(study(&[edf("10.00.00", 0), other]), "chb90_02.edf has other EEG signals");
}

#[test]
fn a_study_is_in_order_of_time_with_its_true_pauses() {
    let noted = edf("10.01.00", 40)
        .annotations("EDF+C", |record| format!("+{record}||\0{}", if record == 2 { "+2.5|here|" } else { "" }));
    let recording = study(&[noted, edf("10.00.00", 0), edf("10.00.10", 20)]).unwrap();
    assert_eq!(all(&recording, 0), (0..60).map(|n| n as f32).collect::<Vec<_>>());
    assert_eq!(recording.read(&[(0, 39..41)]).unwrap(), [[39.0, 40.0]]);
    assert_eq!(
        (gaps(&recording), notes(&recording), recording.info().warnings.len()),
        (vec![(20.0, 40.0)], vec!["62.5 here".into()], 0)
    );
}

#[test]
fn a_study_matches_signals_by_label_and_brings_them_to_one_unit() {
    let second =
        Edf::new(10).with("time", "10.00.10").signal("ECG", 2, |_| 9.0).signal("c3", 2, |_| 0.5).whose("unit", "mV");
    let recording = study(&[edf("10.00.00", 0), second]).unwrap();
    assert_eq!((labels(&recording), all(&recording, 0)[19..21].to_vec()), (vec!["C3"], vec![19.0, 500.0]));
    assert_warns(&recording, "Not every file has \"ECG\"");
}

#[test]
fn files_with_no_usable_starts_are_kept_apart_by_a_gap_and_that_is_said() {
    let recording = study(&[edf("10.00.00", 0), edf("10.00.00", 20)]).unwrap();
    assert_eq!(gaps(&recording), [(10.0, 1.0)]);
    assert_warns(&recording, "do not say how long the pause is");
}

#[test]
fn an_annotation_file_lands_on_its_own_file_of_a_study() {
    let long = |time| edf(time, 0).with("record_s", "60");
    let recording = study(&[long("10.00.00"), long("11.00.00")]).unwrap();
    let onsets = |name: &str, text: &str| {
        let file =
            AnnotationFile::read(&files(&[(name, text.as_bytes())]), name.as_ref(), &Overrides::default()).unwrap();
        file.place(recording.info()).unwrap().annotations.iter().map(|note| note.onset).collect::<Vec<_>>()
    };
    assert_eq!(onsets("summary.txt", CHB_MIT), [3620.0, 3900.0]);
    assert_eq!((onsets("chb90_02_events.tsv", SZCORE), onsets("mine.tsv", SZCORE)), (vec![3612.5], vec![12.5]));
}
