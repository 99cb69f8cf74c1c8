//! Columns of text, UCI trials, and gzip.

mod common;

use afterwave_recording::{Error, Recording};
use common::*;
use testkit::{
    Edf, Gdf,
    samples::{COLUMNS, UCI},
};

const EXPECTED: [[f32; 4]; 2] = [[1.5, 2.5, -3.5, 4.5], [-20.25, -10.5, 0.75, 10.5]];

fn open(text: &str) -> Result<Recording, Error> {
    Recording::open(text.as_bytes().to_vec())
}

fn at_100_hz(text: &str) -> Recording {
    Recording::open_with(text.as_bytes().to_vec(), &with_rate(100.0)).unwrap()
}

fn rows(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| row(n) + "\n").collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let european = COLUMNS.replace(',', ";").replace('.', ",");
    let quoted: String = european.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\",\""))).collect();
    let forms = [
        COLUMNS.into(),
        COLUMNS.replace(',', "\t"),
        COLUMNS.replace(',', "   "),
        COLUMNS.replace(',', ", "),
        COLUMNS.replace('\n', ",\n").replacen(",\n", ",Remarks\n", 1),
        COLUMNS.replace('\n', ",\n"),
        format!("Ward 3, bed 2\n,,\n{COLUMNS},,\n"),
        format!("# {COLUMNS}"),
        COLUMNS.replace("time,C3 (uV),C4 (uV)", "Time,C3,C4\ns,µV,µV"),
        european.replace(';', "\t"),
        european,
        quoted,
    ];
    for bytes in forms.iter().flat_map(|form: &String| as_people_save(form)) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let recording = Recording::open(bytes).unwrap_or_else(|error| panic!("{error} {shown:?}"));
        let signal = &recording.info().signals[0];
        assert_eq!(
            (labels(&recording), signal.sample_rate, signal.uv_per_unit),
            (vec!["C3", "C4"], 250.0, Some(1.0)),
            "{shown:?}"
        );
        assert_eq!(
            (every_signal(&recording), recording.info().warnings.len()),
            (EXPECTED.map(Vec::from).into(), 0),
            "{shown:?}"
        );
    }
}

#[test]
fn one_column_as_in_bonn_needs_its_rate_and_its_unit() {
    let text = "12\r\n-22\r\n35\r\n";
    assert!(matches!(open(text), Err(Error::NeedsRate(_))));
    let recording = Recording::open_with(text.as_bytes().to_vec(), &with_rate(173.61)).unwrap();
    assert_eq!((labels(&recording), all(&recording, 0)), (vec!["Ch1"], vec![12.0, -22.0, 35.0]));
    assert!((recording.info().signals[0].sample_rate - 173.61).abs() < 1e-9);
    assert_eq!(recording.info().unit_doubt.as_ref().unwrap().claimed, None);
}

#[test]
fn a_column_that_begins_with_a_padded_zero_is_not_taken_for_edf() {
    assert_eq!(all(&at_100_hz(&rows(99, |n| format!("{:<8}", n * n % 7))), 0).len(), 99);
}

#[test]
fn the_rate_comes_from_a_statement_or_from_times_in_any_form() {
    type Time = fn(usize) -> String;
    let cases: [(&str, Time); 6] = [
        ("%Sample Rate = 256 Hz\nSample Index,C3", |n| format!("{}", n % 256)),
        ("Time (ms),C3", |n| format!("{:.1}", n as f64 / 0.256)),
        ("Time,C3", |n| format!("{:.4}", n as f64 / 0.256)),
        ("timestamp,C3", |n| format!("{:.3}", 1.6e9 + n as f64 / 256.0)),
        ("when,C3", |n| format!("2021-03-14 10:15:{:06.3}", n as f64 / 256.0)),
        ("", |n| format!("{:.5}", n as f64 / 256.0)),
    ];
    for (head, time) in cases {
        let recording = open(&format!("{head}\n{}", rows(2000, |n| format!("{},{}.5", time(n), n * n % 13)))).unwrap();
        let signals = &recording.info().signals;
        assert_eq!((signals.len(), signals[0].sample_rate, gaps(&recording).len()), (1, 256.0, 0), "{head}");
    }
}

#[test]
fn a_jump_in_the_times_is_a_gap() {
    let recording =
        open(&format!("t,C3\n{}", rows(800, |n| format!("{},{}", (n + 500 * (n / 400)) as f64 / 100.0, n % 7))))
            .unwrap();
    let [(onset, duration)] = gaps(&recording)[..] else { panic!("{:?}", gaps(&recording)) };
    assert!((onset - 4.0).abs() < 1e-9 && (duration - 5.0).abs() < 1e-9);
}

#[test]
fn row_numbers_default_names_and_words_are_not_samples() {
    let pandas = at_100_hz(&format!(",0,1\n{}", rows(5, |n| format!("{n},{}.5,7.25", n * n))));
    assert_eq!((labels(&pandas), all(&pandas, 0)), (vec!["0", "1"], vec![0.5, 1.5, 4.5, 9.5, 16.5]));
    let staged = at_100_hz("C3,C4,state\n1,2,awake\n3,4,asleep\n5,6,asleep\n");
    assert_eq!(labels(&staged), ["C3", "C4"]);
    assert_warns(&staged, "no numbers in \"state\"");
}

#[test]
fn a_comma_that_could_part_two_channels_or_mark_decimals_is_told_of() {
    let (one, two) = (at_100_hz("12,5\n-3,25\n7,5\n"), at_100_hz("12,5\n3,25\n7,5\n"));
    assert_eq!((every_signal(&one), all(&two, 1)), (vec![vec![12.5, -3.25, 7.5]], vec![5.0, 25.0, 5.0]));
    [one, two].iter().for_each(|recording| assert_warns(recording, "could be two channels"));
    assert_eq!(every_signal(&at_100_hz("C3\n12,5\n3,25\n7,5\n")), [[12.5, 3.25, 7.5]]);
}

#[test]
fn an_empty_cell_and_a_cut_row_are_told_of_and_other_damage_is_refused() {
    let sound = rows(50, |n| format!("{}.5,{}", n * n % 9, n % 5));
    let recording = at_100_hz(&format!("{sound}NaN,\n7.5"));
    assert_eq!(all(&recording, 0)[49..], [7.5, 7.5]);
    assert_warns(&recording, "no number: 2, the first on line 51");
    assert_warns(&recording, "line 52, is cut short");
    for (bad, said) in
        [("1.5,oops", "line 51 has \"oops\""), ("1.5", "line 51 has 1 cells"), ("1,2,3", "line 51 has 3 cells")]
    {
        assert_refused(Recording::open_with(format!("{sound}{bad}\n{sound}").into_bytes(), &with_rate(100.0)), said);
    }
}

#[test]
fn other_tables_and_prose_are_not_recordings() {
    for text in [
        "Dear colleague,\nplease read 2 of these,\nthank you\n",
        "name\tx\ty\nC3\t1\t2\nC4\t3\t4\nCz\t5\t6\n",
        "{\n\"a\": 1,\n\"b\": 2\n}",
    ] {
        assert_refused(open(text), "no columns of samples");
    }
    assert_refused(open("onset,duration,text\n1,2,a\n3,4,b\n"), "holds annotations");
}

#[test]
fn too_many_columns_and_an_endless_line_are_refused() {
    assert_refused(open(&rows(4, |_| "1,5,".repeat(2100))), "Each channel must be a column");
    let endless = rows(700, |n| (n * n % 11).to_string()) + &"1".repeat(3 << 20);
    assert_refused(Recording::open_with(endless.into_bytes(), &with_rate(100.0)), "line 701 is longer");
}

#[test]
fn a_uci_trial_has_its_channels_at_256_hz() {
    for bytes in as_people_save(UCI) {
        let recording = Recording::open(bytes).unwrap();
        assert_eq!((labels(&recording), recording.info().signals[0].sample_rate), (vec!["FP1", "CZ"], 256.0));
        assert_eq!(every_signal(&recording), [[-8.5, 2.25], [1.0, 3.0]]);
    }
    assert_refused(open(&UCI.replace("0 CZ 1 3.0\n", "")), "\"CZ\" has 1 of them");
    assert_refused(open(&UCI.replace("FP1 1", "FP1 2")), "line 7 has sample \"2\"");
}

#[test]
fn gzip_is_unpacked_in_one_member_or_several() {
    for bytes in [Edf::new(3).signal("C3", 50, |n| n as f64).bytes(), Gdf::new("2.10", 2).signal("C3", 3).bytes()] {
        let plain = every_signal(&Recording::open(bytes.clone()).unwrap());
        for packed in [gzip(&bytes), [gzip(&bytes[..100]), gzip(&bytes[100..]), vec![0; 9]].concat()] {
            assert_eq!(every_signal(&Recording::open(packed).unwrap()), plain);
        }
    }
}

#[test]
fn gzip_that_is_cut_short_gives_what_there_is_and_damage_is_refused() {
    let mut packed = gzip(&Edf::new(400).signal("C3", 256, |n| (n * n % 997) as f64 + (n % 89) as f64).bytes());
    let recording = Recording::open(packed[..packed.len() * 3 / 4].to_vec()).unwrap();
    assert!((200.0..400.0).contains(&recording.info().timeline.duration_s()));
    assert_warns(&recording, "ends too soon");
    let checksum = packed.len() - 6;
    packed[checksum] ^= 1;
    assert_refused(Recording::open(packed), "compression is damaged");
}

#[test]
fn gzip_that_unpacks_beyond_reason_is_refused() {
    let bomb = [gzip(&Edf::new(1).signal("C3", 10, |_| 0.0).bytes()), gzip(&vec![0; 8 << 20]).repeat(2000)].concat();
    assert_refused(Recording::open(bomb), "200 times its size");
}
