mod common;

use afterwave_recording::{AnnotationFile, Attachment, Error, Overrides, Recording, Times};
use common::*;
use testkit::{Edf, samples::*};

/// Ten minutes from 10:15:30, unless it is changed.
fn ten_minutes() -> Edf {
    Edf::new(600).signal("C3", 1, |_| 0.0)
}

fn named(name: &str, edf: Edf) -> Recording {
    open_among(&[(name, &edf.bytes())]).unwrap()
}

fn read(bytes: impl AsRef<[u8]>, overrides: &Overrides) -> Result<AnnotationFile, Error> {
    AnnotationFile::read(&files(&[("marks", bytes.as_ref())]), "marks".as_ref(), overrides)
}

fn place_on(recording: &Recording, bytes: impl AsRef<[u8]>) -> Result<Attachment, Error> {
    read(bytes, &Overrides::default())?.place(recording.info())
}

fn place(bytes: impl AsRef<[u8]>) -> Result<Attachment, Error> {
    place_on(&named("chb90_02.edf", ten_minutes()), bytes)
}

#[track_caller]
fn placed(text: impl AsRef<[u8]>) -> Vec<String> {
    let shown = String::from_utf8_lossy(text.as_ref()).into_owned();
    said(&place(text).unwrap_or_else(|error| panic!("{error} {shown:?}")).annotations)
}

#[test]
fn each_format_gives_its_events_in_any_encoding_and_with_any_line_end() {
    let bids = "onset\tduration\ttrial_type\tvalue\n2.5\tn/a\tphotic\t7\n-1\t0\tn/a\t8\n";
    let tuar = "# A note\n# key, channel_label, start_time, stop_time, artifact_label\nother, C3-CZ, 1, 2, musc\nchb90_02, C3-CZ, 3, 4, eyem\n";
    let cases: [(&str, &[&str]); 10] = [
        (SZCORE, &["12.5+40 sz_foc [F7-T7 T7-P7]"]),
        (bids, &["-1+0 8", "2.5 photic"]),
        (CHB_MIT, &["20+25 seizure", "300+10 seizure"]),
        (TEMPLE_CSV, &["12.1+2.1 fnsz [FP1-F7 F7-T3]"]),
        ("channel,start_time,stop_time,label,confidence\nTERM,12.1,14.2,seiz,1.0\n", &["12.1+2.1 seiz"]),
        (tuar, &["3+1 eyem [C3-CZ]"]),
        (TEMPLE_TSE, &["0+12.1 bckg", "12.1+2.1 seiz"]),
        (TEMPLE_LBL, &["12.1+2.1 gnsz [C3-CZ]"]),
        (TEMPLE_REC, &["12.1+2.1 spsw [T5-O1 FP2-F8]"]),
        (TEMPLE_LAB, &["12.1+2.1 spsw"]),
    ];
    for (text, expected) in cases {
        as_people_save(text).into_iter().for_each(|bytes| assert_eq!(placed(bytes), expected));
        assert_eq!(place(text).unwrap().warnings, [""; 0]);
    }
    assert_eq!(placed(WFDB), ["10+2 seizure"]);
}

#[test]
fn a_table_reads_the_same_however_a_spreadsheet_saved_it() {
    let forms = [
        "onset,duration,text\n12.5,40,\"crise, légère\"\n75,,eyes\n",
        "Text;Duration;ONSET\ncrise, légère;40;12,5\neyes;;75\n",
        "Marks for bed 2;;\n;;\nonset;duration;text\n12,500;40,000;crise, légère\n;;\n75,000;;eyes\n",
        "sep=;\nStart (s);End (s);Description;Reader\n12,5;52,5;crise, légère;AB\n75;;eyes;AB\n",
        "onset\tduration\ttext\n12.5\t40\tcrise, légère\n75\tn/a\teyes\n",
        "Onset [ms], Length [ms], Label\n12500, 40000,\"crise, légère\"\n75000, , eyes\n",
        "onset,duration,text\n0:00:12.5,0:00:40,\"crise, légère\"\n0:01:15,,eyes\n",
        "onset,end,text\n10:15:42.5,10:16:22.5,\"crise, légère\"\n10:16:45,,eyes\n",
        "date;time;duration;event\n14.03.2021;10:15:42,5;40 s;crise, légère\n14.03.2021;10:16:45;;eyes\n",
        "onset  duration  text\n12.5  40  crise, légère\n75  n/a  eyes\n",
        "onset,duration,text\n12.5,40,\"crise, légère\"\nonset,duration,text\n75,-1,eyes,,\n",
    ];
    for form in forms {
        as_people_save(form)
            .into_iter()
            .for_each(|bytes| assert_eq!(placed(bytes), ["12.5+40 crise, légère", "75 eyes"], "{form}"));
    }
}

#[test]
fn a_code_page_is_worked_out_and_told_of_or_can_be_named() {
    let cases = [
        (encoding_rs::WINDOWS_1252, "crise épileptique, 50 µV"),
        (encoding_rs::WINDOWS_1252, "olhos fechados, sonolência, não"),
        (encoding_rs::WINDOWS_1252, "Übergang"),
        (encoding_rs::WINDOWS_1250, "záchvat, oči zavřené"),
        (encoding_rs::WINDOWS_1251, "приступ, глаза закрыты"),
        (encoding_rs::SHIFT_JIS, "てんかん発作、左側頭部から始まる"),
    ];
    for (encoding, text) in cases {
        let attachment = place(encoding.encode(&format!("onset;duration;text\n1;2;{text}\n")).0).unwrap();
        assert_eq!(attachment.annotations[0].text, text);
        assert_among(&attachment.warnings, encoding.name());
    }
    let mut overrides = Overrides::default();
    overrides.code_page = "windows-1250".parse().ok();
    let file = read(b"onset,duration,text\n1,2,o\xE8i\n", &overrides).unwrap();
    assert_eq!(file.list().unwrap()[0].1.annotations[0].text, "oči");
}

#[test]
fn a_comma_before_three_digits_is_settled_by_the_other_numbers_or_refused() {
    assert_eq!(placed("onset,duration,text\n\"1,250\",2.5,a\n"), ["1250+2.5 a"]);
    assert_eq!(placed("onset\tduration\ttext\n1,250\t2,5\ta\n"), ["1.25+2.5 a"]);
    assert_eq!(placed("onset;duration;text\n1.250;2,5;a\n"), ["1250+2.5 a"]);
    assert_refused(
        place("onset\tduration\ttext\n1,250\t2\ta\n"),
        "line 2 has \"1,250\", which could have a comma for decimals or for thousands",
    );
}

#[test]
fn a_time_that_fits_both_clocks_is_asked_about() {
    let (recording, table) =
        (named("a.edf", ten_minutes().with("time", "00.02.00")), "onset,duration,text\n00:05:00,1,a\n");
    assert!(matches!(place_on(&recording, table), Err(Error::NeedsTimes(_))));
    for (times, onset) in [(Times::Clock, 180.0), (Times::Elapsed, 300.0)] {
        let mut overrides = Overrides::default();
        overrides.times = Some(times);
        assert_eq!(read(table, &overrides).unwrap().place(recording.info()).unwrap().annotations[0].onset, onset);
    }
    assert_eq!(said(&place_on(&recording, table.replace("onset", "Clock time")).unwrap().annotations), ["180+1 a"]);
}

#[test]
fn times_of_day_cross_midnight_and_need_a_start() {
    let table = "start,end,text\n23:59:50,00:00:10,a\n12:01:00 AM,,b\n";
    assert_eq!(
        said(&place_on(&named("a.edf", ten_minutes().with("time", "23.58.00")), table).unwrap().annotations),
        ["110+20 a", "180 b"]
    );
    assert_refused(place_on(&named("a.edf", ten_minutes().with("time", "")), table), "no start time");
    assert_refused(read(table, &Overrides::default()).unwrap().list(), "need the recording's start");
}

#[test]
fn in_a_recording_of_days_times_of_day_are_taken_in_order() {
    let days = named("a.edf", Edf::new(3).with("record_s", "86400").signal("C3", 1, |_| 0.0));
    let attachment = place_on(&days, "clock time,text\n10:15:40,a\n10:15:20,b\n10:15:40,c\n").unwrap();
    assert_eq!(said(&attachment.annotations), ["10 a", "86390 b", "86410 c"]);
    assert_among(&attachment.warnings, "have no date");
}

#[test]
fn sienas_times_count_from_the_header_where_they_fit_and_from_the_list_otherwise() {
    let list = SIENA.replace("PNO90-1", "PNO9-");
    let on = |time: &str| place_on(&named("PN09-1.edf", ten_minutes().with("time", time)), &list).unwrap();
    assert_eq!(
        [on("23.58.00"), on("10.15.30"), on("23.57.50")].map(|placed| said(&placed.annotations)),
        [["90+70 seizure"], ["90+70 seizure"], ["100+70 seizure"]]
    );
    assert_among(&on("23.57.50").warnings, "header's clock");
}

#[test]
fn sienas_slips_of_the_pen_are_read_and_told_of() {
    let list = |end: &str| {
        read(SIENA.replace("00:00.40", end), &Overrides::default())?.place(named("PN090-1.edf", ten_minutes()).info())
    };
    assert_eq!(said(&list("0 0.00.40").unwrap().annotations), ["90+70 seizure"]);
    assert_among(&list("00.00.40 opure 00.00.20").unwrap().warnings, "two times");
    assert_among(&list("01.00.40").unwrap().warnings, "may be mistyped");
    assert_refused(list("23.50.00"), "line 8 ends a seizure before it begins");
}

#[test]
fn a_list_gives_each_recording_its_own_and_refuses_a_stranger() {
    assert_eq!(place_on(&named("CHB90_01.EDF", ten_minutes()), CHB_MIT).unwrap().annotations, []);
    assert_refused(place_on(&named("chb91_01.edf", ten_minutes()), CHB_MIT), "none of those is \"chb91_01.edf\"");
    assert_among(&place(CHB_MIT.replace("File: 2", "File: 3")).unwrap().warnings, "counts 3 seizures, but 2");
    assert_refused(place(CHB_MIT.replace("Seizure 2 End", "Seizure 2 Ned")), "no end");
}

#[test]
fn an_edf_of_annotations_alone_is_moved_onto_the_recordings_clock() {
    let alone = |time: &str| {
        Edf::new(1).with("record_s", "0").with("time", time).annotations("EDF+C", |_| "+0||\0+5~30|N2|".into()).bytes()
    };
    assert_eq!(
        [placed(alone("10.15.30")), placed(alone("10.16.30")), placed(alone("03.00.00"))],
        [["5+30 N2"], ["65+30 N2"], ["5+30 N2"]]
    );
}

#[test]
fn marks_of_another_recording_are_told_of() {
    let warnings = place(SZCORE.replace("600.00", "3600.00").replace("12.50", "900")).unwrap().warnings;
    assert_among(&warnings, "a recording of 3600 s");
    assert_among(&warnings, "outside the recording: 1 of 1");
}

#[test]
fn a_bad_row_is_named_with_its_line_and_nothing_is_guessed() {
    let cases = [
        ("soon,1,a", "line 4 has \"soon\""),
        ("#DIV/0!,1,a", "line 4 has \"#DIV/0!\""),
        (",1,a", "line 4 has no onset"),
        ("1,-5,a", "line 4 has a duration that is negative"),
        ("1,2,a,b", "line 4 has more cells"),
        ("1e300,2,a", "centuries"),
        ("03/04/2021 10:16:00,2,a", "day or the month first"),
        ("1,2,\"a\n3,4,b\n5,6,c", "line 4 has a quote that is never closed"),
    ];
    for (row, said) in cases {
        assert_refused(place(format!("onset,duration,text\n0,1,fine\n\n{row}\n")), said);
    }
    assert_refused(place("onset (samples),duration,text\n256,1,a\n"), "counts samples");
    assert_refused(place("12.5,40,seizure\n"), "no row names the columns");
    assert_refused(place(TEMPLE_TSE.replace("14.2000", "1.0")), "line 4 is");
}

#[test]
fn a_quote_in_tab_separated_text_is_text() {
    assert_eq!(placed("onset\tduration\ttext\n1\t2\t\"odd\n3\t4\tnext\n"), ["1+2 \"odd", "3+4 next"]);
}

#[test]
fn more_annotations_than_the_limit_are_refused() {
    assert_refused(
        read(format!("onset,text\n{}", "1,a\n".repeat(1_000_001)), &Overrides::default()),
        "more than 1000000 annotations",
    );
}

#[test]
fn a_row_of_totals_and_a_stray_byte_are_told_of() {
    let totalled = place("label,onset,duration\na,1,2\nb,3,4\nTotal,4,6\n").unwrap();
    assert_eq!(said(&totalled.annotations), ["1+2 a", "3+4 b"]);
    assert_among(&totalled.warnings, "row of totals");
    let stray = place(["onset,text\n1,éèà\n2,".as_bytes(), b"\xEB\n"].concat()).unwrap();
    assert_eq!(stray.annotations[0].text, "éèà");
    assert_among(&stray.warnings, "not UTF-8");
}
