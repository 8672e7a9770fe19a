//! Lives, S-N results and inspection trials.

use super::{lives, stated, table};
use crate::support::Outcome;
use fatigue_reliability::fit::SnFitter;
use fatigue_reliability::prelude::*;
use fatigue_reliability::table::{Dialect, Gaps, Role};

fn series(measure: Option<StressMeasure>) -> Result<SnResults, Error> {
    let results = SnResults::new([320.0, 260.0, 180.0].map(Stress::mpa).into_iter().zip(lives([35e3, 210e3, -3e6])));
    measure.map_or(Ok(results.clone()), |measure| results.with_measure(measure))
}

fn with_outcomes(header: &str, failed: &str, runout: &str) -> String {
    format!("{header}\n320,35000,{failed}\n260,210000,{failed}\n180,3000000,{runout}\n")
}

#[test]
fn the_usual_names_and_words_need_nothing_stated() -> Outcome {
    use StressMeasure::{Amplitude, Maximum, Range};
    for (header, failed, runout, measure) in [
        ("Stress S [MPa],Cycles N [-],Comment", "Failure", "RunOut", None),
        ("Stress amplitude,Cycles,Runout\nMPa,-,-", "0", "1", Some(Amplitude)),
        ("Sa (N/mm²),Nf,Result", "fracture", "run-out", Some(Amplitude)),
        ("Δσ / MPa,Number of cycles to failure,Failed", "1", "0", Some(Range)),
        ("Smax.MPa,N,Status", "F", "S", Some(Maximum)),
        ("maxStressMPa,life,Run-out? (Y/N)", "N", "Y", Some(Maximum)),
        ("S (MPa),N,Status (1 = failure)", "1", "0", None),
        ("Spannungsamplitude in MPa,Schwingspielzahl,Durchläufer", "nein", "ja", Some(Amplitude)),
        ("Étendue de contrainte (MPa),Nombre de cycles,Résultat", "rupture", "non rompu", Some(Range)),
        ("応力振幅 (MPa),繰返し数,結果", "破断", "未破断", Some(Amplitude)),
    ] {
        let text = with_outcomes(header, failed, runout);
        assert_eq!(
            table(&text).sn_results().map_err(|error| format!("{header}: {error}"))?,
            series(measure)?,
            "{header}"
        );
    }
    let scaled = "stress_mpa,Cycles (×10³),runout\n320,35,0\n260,210,0\n180,3000,1\n";
    assert_eq!(table(scaled).sn_results()?, series(None)?);
    refused!(table(&scaled.replace("×10³", "×10?")).sn_results(), "line 1", "×10?", "unit");
    refused!(table(&with_outcomes("X,Y,Z", "Failure", "Runout")).sn_results(), "line 1", "3 \"Z\"");
    Ok(())
}

#[test]
fn an_outcome_that_is_not_plain_must_be_stated() -> Outcome {
    for name in ["censor", "status", "event", "failure/runout", "runout (0 = yes)"] {
        let text = with_outcomes(&format!("stress_mpa,cycles,{name}"), "1", "0");
        refused!(table(&text).sn_results(), name, "words that mean failed and runout");
        assert_eq!(stated(&text, Dialect::new().failure_words(["1"])).sn_results()?, series(None)?);
    }
    let marked = with_outcomes("stress_mpa,cycles,runout", "", "x");
    refused!(table(&marked).sn_results(), "line 2", "empty");
    assert_eq!(stated(&marked, Dialect::new().runout_words(["x"])).sn_results()?, series(None)?);
    let half_filled = marked.replacen("35000,", "35000,no", 1);
    refused!(stated(&half_filled, Dialect::new().runout_words(["x"])).sn_results(), "line 3", "empty");

    let unmarked = "cycles\n35000\n210000\n";
    refused!(table(unmarked).lives(), "line 1", "all failed");
    assert_eq!(stated(unmarked, Dialect::new().all_failed()).lives()?, lives([35e3, 210e3]));
    refused!(stated("cycles,note\n35000,\n3e6,runout\n", Dialect::new().all_failed()).lives(), "line 3", "runout");

    let bare = with_outcomes("", "kaputt", "heil");
    let dialect = Dialect::new().column(Role::Stress, "1").unit(Role::Stress, "MPa").column_number(Role::Cycles, 2);
    assert_eq!(stated(&bare, dialect.failure_words(["kaputt"]).runout_words(["heil"])).sn_results()?, series(None)?);
    Ok(())
}

#[test]
fn counts_repeat_their_rows() -> Outcome {
    let text = |name: &str| format!("cycles,runout,{name}\n5000,0,2\n7000,0,1\n8000,0,0\n9000,1,2\n");
    let expected = lives([5e3, 5e3, 7e3, -9e3, -9e3]);
    for name in ["count", "Qty", "No. of specimens", "n_units", "Anzahl"] {
        assert_eq!(table(&text(name)).lives()?, expected, "{name}");
    }
    for name in ["n", "Number", "freq", "weight", "failures"] {
        refused!(table(&text(name)).lives(), "line 1", name, "counts");
        assert_eq!(stated(&text(name), Dialect::new().column(Role::Count, name)).lives()?, expected);
        assert_eq!(stated(&text(name), Dialect::new().ignore_column(name)).lives()?.len(), 4);
    }
    assert_eq!(table("Number,cycles,runout,Frequency\n1,5000,0,10\n2,7000,0,10\n3,9000,1,20\n").lives()?.len(), 3);
    refused!(table("hours,runout,n\n5000,0,2\n").lives(), "state the cycles column");
    assert_eq!(table("samples,cycles,runout\n11,5000,0\n12,7000,0\n13,9000,1\n").lives()?.len(), 3);
    refused!(table("samples,cycles,runout\n11,5000,0\n15,7000,0\n").lives(), "samples", "counts");
    for name in ["n", "frequency"] {
        refused!(table(&format!("cycles,runout,{name}\n5000,0,4\n7000,0,7\n9000,1,12\n")).lives(), name, "counts");
    }
    for bad in ["1.5", "-1", "1e12"] {
        refused!(table(&text("count").replace(",0,1", &format!(",0,{bad}"))).lives(), "line 3", "count");
    }
    assert_eq!(table("size_mm,hit,count\n1,0,3\n2,1,2\n").hit_trials()?.len(), 5);
    Ok(())
}

#[test]
fn two_series_are_never_pooled() -> Outcome {
    for name in
        ["Stress S [MPa]", "Sa", "Load (kN)", "strain amplitude %", "Spannung", "Level", "R", "F [kN]", "X (ksi)"]
    {
        let text = format!("{name},cycles,runout\n0.3,35000,0\n0.30,52000,0\n0.2,3000000,1\n");
        refused!(table(&text).lives(), "line 4", name, "more than one stress");
        assert_eq!(stated(&text, Dialect::new().only_rows(name, "0.3")).lives()?, lives([35e3, 52e3]));
    }
    let text = |name: &str, [a, b, c]: [f64; 3]| {
        format!("{name},stress_amplitude_mpa,cycles,runout\n{a},320,35000,0\n{b},260,210000,0\n{c},180,3000000,1\n")
    };
    for (name, cells) in
        [("R", [-1.0, -1.0, 0.1]), ("Load ratio", [0.1, 0.1, 0.5]), ("Mean stress (MPa)", [0.0, 0.0, 100.0])]
    {
        refused!(table(&text(name, cells)).sn_results(), "line 4", name, "rows to keep");
    }
    // One ratio, one mean, and columns that set no load.
    for (name, cells) in [
        ("Sm (MPa)", [391.0, 318.0, 220.0]),
        ("Smax (MPa)", [420.0, 360.0, 280.0]),
        ("Stress level", [1.0, 2.0, 3.0]),
        ("Force (kN)", [9.0, 4.0, 7.0]),
        ("Yield stress (MPa)", [500.0, 510.0, 490.0]),
    ] {
        assert_eq!(table(&text(name, cells)).sn_results()?, series(Some(StressMeasure::Amplitude))?, "{name}");
    }
    refused!(stated(&text("R", [-1.0; 3]), Dialect::new().only_rows("R", "0")).sn_results(), "no rows", "\"-1\"");
    refused!(table("R = 0.1\ncycles,runout\n5000,0\nR = 0.5\ncycles,runout\n900,0\n").lives(), "line 4");

    refused!(table("# 300 MPa\ncycles,runout\n5000,0\n# 250 MPa\n9000,0\n").lives(), "line 4", "another series");
    let as_stress = Dialect::new().column(Role::Stress, "2").unit(Role::Range, "ksi");
    let (results, summary) = stated(&text("R", [-1.0; 3]), as_stress).summarised(Table::sn_results)?;
    assert_eq!((results, summary.warnings().len()), (series(Some(StressMeasure::Amplitude))?, 1));

    let merged = "stress_mpa,cycles,runout\n320,35000,0\n,52000,0\n180,3000000,1\n";
    let first_level = Dialect::new().only_rows("stress", "320");
    refused!(stated(merged, first_level.clone()).lives(), "line 3", "gap");
    assert_eq!(stated(merged, first_level.gaps(Gaps::RepeatAbove)).lives()?, lives([35e3, 52e3]));
    Ok(())
}

#[test]
fn a_summary_row_is_no_specimen() -> Outcome {
    let rows = "id,cycles,runout\nP1,10000,0\nP2,30000,0\nP3,80000,0\n";
    for last in [
        "Total,1,0",
        "Mean life,1,0",
        "Total (n=3),1,0",
        "max,80000,0",
        "Összesen,120000,0",
        ",120000,0",
        "Keskiarvo,40000,0",
    ] {
        refused!(table(&format!("{rows}{last}\n")).lives(), "line 5", "summary row");
    }
    assert_eq!(table(&format!("{rows}P4,120000,0\nspare,5000,0\n")).lives()?.len(), 5);
    assert_eq!(table("name,value\nflaw,3\nmean,4\n").numbers(["value"])?, [[3.0], [4.0]]);
    Ok(())
}

#[test]
fn a_mark_before_a_number_that_is_read_takes_the_row_out() -> Outcome {
    assert_eq!(table("cycles,runout\n5000,0\n#6000,0\n7000,1\n").lives()?, lives([5e3, -7e3]));
    Ok(())
}

#[test]
fn a_label_is_told_from_a_comment() -> Outcome {
    assert_eq!(table("id,cycles,runout\n#1,5000,0\n# a pause\n#2,7000,0\n").lives()?, lives([5e3, 7e3]));
    assert_eq!(table("#,cycles,runout\n1,5000,0\n2,7000,0\n").lives()?, lives([5e3, 7e3]));
    refused!(table("note,cycles,runout\n,5000,0\n! slipped,7000,0\n").lives(), "line 3", "comment mark");
    let mixed = "id,cycles,runout\nP1,5000,0\n#P2,7000,0\n";
    refused!(table(mixed).lives(), "line 3", "comment mark");
    assert_eq!(stated(mixed, Dialect::new().comment_mark("#")).lives()?, lives([5e3]));
    assert_eq!(stated(mixed, Dialect::new().comment_mark("")).lives()?, lives([5e3, 7e3]));
    Ok(())
}

#[test]
fn points_that_may_group_thousands_are_refused() -> Outcome {
    for separator in ["\t", " ", "|", ";"] {
        let text = "stress_mpa,cycles,runout\n320,35.000,0\n260,210.000,0\n".replace(',', separator);
        refused!(table(&text).sn_results(), "line 2", "35 or 35000");
        assert_eq!(
            table(&text).decimal_mark(DecimalMark::Comma).sn_results()?.points().next(),
            series(None)?.points().next()
        );
    }
    assert_eq!(table("kilocycles\trunout\n35.125\t0\n").lives()?, lives([35_125.0]));
    Ok(())
}

#[test]
fn a_size_needs_a_unit_that_can_be_read() -> Outcome {
    let text = |name: &str| format!("{name},hit\n250,0\n500,1\n");
    let micrometres = [(Length::m(250.0 * 1e-6), false), (Length::m(500.0 * 1e-6), true)];
    for name in ["Size (µm)", "flaw size [microns]", "a.um"] {
        assert_eq!(table(&text(name)).hit_trials()?, micrometres);
    }
    for name in ["Size (?m)", "Size (\u{fffd}m)", "size_?m", "Size (Âµm)", "size", "Size (mm²)"] {
        refused!(table(&text(name)).hit_trials(), "line 1", name, "state");
        let dialect = Dialect::new().column(Role::Size, "1").unit(Role::Size, "µm");
        assert_eq!(stated(&text(name), dialect).hit_trials()?, micrometres);
    }
    refused!(table(&text("Size..m.")).hit_trials(), "line 2", "state the unit");
    let both = "ID,length.inch,depth.inch,hit.miss\n1,0.5,0.25,0\n2,1,0.5,1\n";
    refused!(table(both).hit_trials(), "length.inch", "depth.inch", "state which");
    let depths = stated(both, Dialect::new().column(Role::Size, "depth")).hit_trials()?;
    assert_eq!(depths, [(Length::inches(0.25), false), (Length::inches(0.5), true)]);
    for text in ["size_mm,Result\n1,miss\n2,Hit\n", "size_mm,missed\n1,1\n2,0\n"] {
        assert_eq!(table(text).hit_trials()?, [(Length::mm(1.0), false), (Length::mm(2.0), true)]);
    }
    Ok(())
}

#[test]
fn runouts_can_stand_among_remarks() -> Outcome {
    let file = |last: &str| {
        format!("Stress (MPa),Cycles,Remarks\n320,35000,crack at the toe\n260,210000,\n180,3000000,{last}\n")
    };
    refused!(table(&file("run-out")).sn_results(), "line 2", "all others failed");
    let (results, summary) = stated(&file("run-out"), Dialect::new().others_failed()).summarised(Table::sn_results)?;
    assert!(results == series(None)? && summary.to_string().contains("1 row(s) of runouts"));
    assert!(
        SnFitter::log_normal()
            .slope(3.0)
            .fit(&results)?
            .to_string()
            .contains("3 tests with 1 runout(s), at a stress of 180.0 to 320.0")
    );
    let dialect = Dialect::new().column(Role::Outcome, "Remarks").others_failed();
    refused!(stated(&file("stopped as a run-out"), dialect.clone()).sn_results(), "line 4", "may mark a runout");
    refused!(stated(&file("").replace("3000000", ">3000000"), dialect).sn_results(), "line 4", "if this is a runout");
    Ok(())
}
