//! Separators, encodings and numbers: a table saved in many ways reads as the clean one does.

use super::{history, table};
use crate::support::{Outcome, seeded};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

const CURVES: &str = "specimen,half_crack_length_mm,cycles\nA,9,0\nA,9.25,5529\nA,9.5,10408\nB,9,0\nB,9.125,1200\n";
const HISTORY: &str = "time_s,load\n0,-1.5\n0.25,2.125\n0.5,1000\n0.75,3e-2\n";

const RESULTS: &str = "stress_mpa,kilocycles,runout\n380,34.25,0\n380,2000,1\n";
const TRIALS: &str = "target,length_in,hit,signal\n1,0.25,1,90.5\n2,0.125,0,3\n";

/// The ways in which people and their programs save a table.
fn resaved(clean: &str) -> Vec<Vec<u8>> {
    let (header, rows) = clean.split_once('\n').unwrap();
    let continental = clean.replace(',', ";").replace('.', ",");
    let quoted = clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect::<String>();
    let texts = [
        clean.replace(',', ";"),
        clean.replace(',', "\t"),
        clean.replace(',', "   "),
        clean.replace(',', " , "),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\n"),
        clean.replace('\n', "\n\n,,\n"),
        clean.trim_end().to_owned(),
        clean.to_uppercase(),
        continental.replace(';', "\t"),
        continental.replace(';', " "),
        quoted.replace('.', ","),
        quoted,
        format!("\u{feff}{clean}"),
        format!("Series 7, rig 2; 20 °C\n\n{clean}"),
        format!("sep=;\n{continental}"),
        format!("# {}\n{}", header.replace(',', " "), rows.replace(',', " ")),
        format!("{}\n{rows}", header.replace('_', " ")),
        continental,
    ];
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let mut files: Vec<Vec<u8>> = texts.into_iter().map(String::into_bytes).collect();
    for text in [clean.to_owned(), format!("\u{feff}{clean}")] {
        files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
    }
    files.push([b"Pr\xfcfung bei 20 \xb0C\r\n", clean.as_bytes()].concat());
    files
}

#[test]
fn resaved_files_give_the_same_result() -> Outcome {
    let curves = table(CURVES).crack_curves()?;
    assert_eq!(
        Vec::from_iter(curves[1].points()),
        [(Cycles::new(0.0), Length::mm(9.0)), (Cycles::new(1200.0), Length::mm(9.125))]
    );
    for file in resaved(CURVES) {
        println!("{:?}", String::from_utf8_lossy(&file));
        assert_eq!(Table::from_reader(&file[..]).crack_curves()?, curves);
    }
    for file in resaved(HISTORY) {
        println!("{:?}", String::from_utf8_lossy(&file));
        for column in [None, Some("load")] {
            assert_eq!(history(Table::from_reader(&file[..]), column)?, [-1.5, 2.125, 1000.0, 0.03]);
        }
    }
    Ok(())
}

#[test]
fn resaved_results_and_trials_give_the_same_result() -> Outcome {
    let lives = [Observation::Exact(Cycles::new(34_250.0)), Observation::Above(Cycles::new(2e6))];
    for [no, yes] in [["0", "1"], ["no", "Yes"], ["FALSE", "true"], ["0.00", "1.00"]] {
        for file in resaved(&RESULTS.replace(",0\n", &format!(",{no}\n")).replace(",1\n", &format!(",{yes}\n"))) {
            println!("{:?}", String::from_utf8_lossy(&file));
            assert_eq!(Table::from_reader(&file[..]).lives()?, lives);
            assert_eq!(
                Table::from_reader(&file[..]).sn_results()?,
                SnResults::new(lives.map(|life| (Stress::mpa(380.0), life)))
            );
        }
    }
    let (large, small) = (Length::inches(0.25), Length::inches(0.125));
    for file in resaved(TRIALS) {
        assert_eq!(Table::from_reader(&file[..]).hit_trials()?, [(large, true), (small, false)]);
        let signals = Table::from_reader(&file[..]).signal_trials(5.0, f64::INFINITY)?;
        assert_eq!(signals, [(large, Observation::Exact(90.5)), (small, Observation::Below(5.0))]);
    }
    Ok(())
}

#[test]
fn a_header_gives_the_measure_and_the_unit_of_stress() -> Outcome {
    use StressMeasure::{Amplitude, Maximum, Range};
    for (name, measure) in
        [("Stress range (MPa)", Range), ("STRESS_AMPLITUDE_KSI", Amplitude), ("max stress psi", Maximum)]
    {
        let results = table(&format!("{name},cycles,runout\n10,1000,0")).sn_results()?;
        assert_eq!(results.measure(), Some(measure));
        assert_eq!(results.with_measure(Range).is_ok(), measure == Range);
    }
    refused!(table("s,cycles,runout\n10,1000,0").sn_results(), "stress_amplitude_mpa", "max_stress_mpa", "stress_ksi");

    assert_eq!(table("time,Stress (ksi)\n0,10\n1,-2").stress_history()?, [10.0, -2.0].map(Stress::ksi));
    refused!(table("time,stress\n0,10").stress_history(), "stress_mpa");
    refused!(table("time,stress_range_mpa\n0,10").stress_history(), "stress_mpa");
    refused!(table("time,stress_ksi\n0,1e308").stress_history(), "line 2", "finite");
    Ok(())
}

#[test]
fn a_runout_is_never_taken_for_a_failure() {
    refused!(table(&RESULTS.replace("runout", "stopped")).sn_results(), "line 1", "\"runout\"");
    for bad in ["", "2", "maybe", "0.5"] {
        refused!(table(&RESULTS.replace(",1\n", &format!(",{bad}\n"))).sn_results(), "line 3", "\"runout\"");
    }
    refused!(table(&RESULTS.replace("2000", ">2000")).sn_results(), "line 3", ">2000");
    refused!(table(&RESULTS.replace("380,2", "270,2")).lives(), "line 3", "more than one stress");
}

#[test]
fn a_history_needs_no_header() -> Outcome {
    for text in [
        "1.5\n-2\n",
        "load\n1,5\n-2\n",
        "0,1.5\n1,-2\n",
        "Strain gauge 7\n0 1.5\n1 -2\n",
        "when,load\n12:00:01,1.5\n12:00:02,-2",
    ] {
        assert_eq!(history(table(text), None)?, [1.5, -2.0], "{text}");
    }
    refused!(history(table("Gauge 7\n0 1.5\n1 -2\n"), None), "line 1", "title or a damaged row");
    refused!(history(table("1,5\n2,25\n"), None), "line 1", "ambiguous");
    assert_eq!(history(table("1,5\n2,25\n").decimal_mark(DecimalMark::Comma), None)?, [1.5, 2.25]);
    assert_eq!(history(table("1,5\n2,25\n").decimal_mark(DecimalMark::Point), None)?, [5.0, 25.0]);
    Ok(())
}

#[test]
fn no_row_is_dropped_in_silence() {
    for bad in ["NaN", "n/a", "#DIV/0!", "1.2.3", "inf", "1e999", "12 MPa"] {
        refused!(history(table(&format!("t,load\n0,{bad}\n1,2.5\n2,3.5\n")), None), "line 2", "\"load\"", bad);
        refused!(history(table(&format!("load\n{bad}\n2.5\n3.5\n")), None), "line 2", bad);
    }
    refused!(history(table("t,load\n0,\n1,2.5\n2,3.5\n"), None), "line 2", "\"load\"", "empty");
    refused!(history(table("load\noops\n2.5\n3.5\n"), Some("load")), "line 2", "oops");
    refused!(table(&CURVES.replace("9.25", "9,25")).crack_curves(), "line 3", "4 cell(s)");
    refused!(table(&CURVES.replace(",5529", "")).crack_curves(), "line 3", "\"cycles\"");
    refused!(table(&CURVES.replace("A,9.25", "\"A,9.25")).crack_curves(), "line 3", "quote");
    refused!(table(&CURVES.replace("9.5", "-9.5")).crack_curves(), "line 4", "half_crack_length_mm", "positive");
    refused!(table(&format!("C,9,0\n{CURVES}")).crack_curves(), "line 1", "header is below");
    refused!(table(&format!("{CURVES}total,,\n")).crack_curves(), "line 7", "empty");
}

#[test]
fn what_is_missing_or_ambiguous_is_named() {
    refused!(table("").crack_curves(), "empty");
    refused!(table("specimen,half_crack_length_mm,cycles\n").crack_curves(), "no rows");
    refused!(table(&CURVES.replace("half_", "")).crack_curves(), "line 1", "half_crack_length_mm");
    refused!(table("a;b\n1.234;5\n").numbers(["a", "b"]), "line 2", "\"a\"", "1.234 or 1234");
    refused!(table("a\tb\n1,234\t5\n").numbers(["a", "b"]), "line 2", "ambiguous");
    refused!(table("a;b\n1,5;5\n2.5;6\n").numbers(["a", "b"]), "line 3", "decimal mark");
    refused!(table("a,A\n1,2\n").numbers(["a"]), "columns 1", "and 2");
    refused!(Table::from_reader(&b"PK\x03\x04"[..]).crack_curves(), "workbook");
    refused!(Table::open("no such file.csv"), "no such file.csv");
    refused!(Table::from_reader(std::io::repeat(b'1')).load_history(None), "line 1", "1 MiB");
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    #[ignore = "slow"]
    fn no_bytes_make_a_reader_panic(way in 0..25usize, edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(b"\",;\t\n\r .-e#0".to_vec())]), 0..12), noise in any::<Vec<u8>>()) {
        for mut file in [CURVES, HISTORY, RESULTS, TRIALS].map(|clean| resaved(clean).swap_remove(way)).into_iter().chain([noise]) {
            for (place, byte) in &edits {
                file.insert(place.index(file.len() + 1), *byte);
            }
            let table = || Table::from_reader(&file[..]);
            for column in [None, Some("load")] {
                prop_assert!(history(table(), column).map_or(true, |values| values.iter().all(|value| value.is_finite())));
            }
            let counts = [
                table().crack_curves().map(|rows| rows.len()),
                table().lives().map(|rows| rows.len()),
                table().sn_results().map(|rows| rows.points().len()),
                table().stress_history().map(|rows| rows.len()),
                table().hit_trials().map(|rows| rows.len()),
                table().load_spectrum().map(|_| 1),
                table().rate_table().map(|_| 1),
                table().signal_trials(0.0, 50.0).map(|rows| rows.len()),
            ];
            prop_assert!(counts.into_iter().flatten().all(|count| count > 0));
        }
    }
}
