//! Load histories from rigs, simulators and dataframes.

use super::{history, stated, table};
use crate::support::Outcome;
use fatigue_reliability::prelude::*;
use fatigue_reliability::table::{Dialect, Gaps, Role};

const POINTS: [f64; 4] = [12.0, 85.5, -30.0, 64.0];

#[test]
fn ordinary_layouts_need_nothing_stated() -> Outcome {
    for text in [
        ",0\n0,12\n1,85.5\n2,-30\n3,64\n",
        "index,0\n0,12\n1,85.5\n2,-30\n3,64\n",
        "t,counts\ns,-\n0,12\n1,85.5\n2,-30\n3,64\n",
        "Time Force\n---- -----\n0 12\n1 85.5\n2 -30\n3 64\n",
        ",0,1\n0,7,12\n1,7,85.5\n2,7,-30\n3,7,64\n",
        ",time,force\n0,0.0,12\n1,0.1,85.5\n2,0.2,-30\n3,0.3,64\n",
        "time force\n0 0.0 12\n1 0.1 85.5\n2 0.2 -30\n3 0.3 64\n",
        "t,a,b,c,force\n0,,,,12\n1,,,,85.5\n2,20,21,20,-30\n3,20,21,20,64\n",
        "Simulation 4\n\nTime\tTorque\n(s)\t(kN-m)\n0\t12\n1\t85.5\n2\t-30\n3\t64\n",
        "# a flight\n#t load\n0 12\n1 85.5 # peak\n# landing\n#2 99\n3 -30\n4 64\n",
        "% by a script\n12\n85.5\n% more\n-30\n64\n",
        "Time (s)  Axial force (kN)\n0 12\n1 85.5\n2 -30\n3 64\n",
        "Rate,100\nOperator,none\ntime,force\n0,12\n1,85.5\n2,-30\n3,64\n",
        "time,force,remarks\n0,12,start\n1,85.5\n2,-30,\n3,64,max\n",
        "kind,value\nmin,12\nmax,85.5\nmin,-30\nmax,64\n",
        "0.0 5 12\n0.1 3 85.5\n0.2 9 -30\n0.3 1 64\n",
        "1.2D+01\n8.55D+01\n-3.0D+01\n6.4D+01\n",
        "Cycle,Valley (kN),Peak (kN)\n1,12,85.5\n2,-30,64\n",
        "RIG\nScan;;At:;1,5;s\nTime;Force\ns;kN\n0,0;12\n0,5;85,5\n\nScan;;At:;9,5;s\nTime;Force\ns;kN\n9,0;-30\n9,5;64\n",
    ] {
        assert_eq!(history(table(text), None).map_err(|error| format!("{text}: {error}"))?, POINTS, "{text}");
    }
    Ok(())
}

#[test]
fn a_column_is_given_by_name_or_number() -> Outcome {
    let named = "# tank\n t[s] Pull[kN] Heave[m]\n 0 12 1\n 1 85.5 2\n 2 -30 1\n 3 64 2\n";
    for column in ["Pull", "pull [kN]", "2"] {
        assert_eq!(history(table(named), Some(column))?, POINTS);
    }
    refused!(history(table(named), Some("Push")), "line 2", "\"Push\"", "2 \"Pull[kN]\"");
    refused!(history(table(named), Some("4")), "no column 4");
    assert_eq!(history(table("0 12 2\n1 85.5 2\n2 -30 3\n3 64 4\n"), Some("2"))?, POINTS);
    assert_eq!(history(table("A,12,2\nB,85.5,2\nC,-30,3\nD,64,4\n"), Some("2"))?, POINTS);

    // A name wins over a place, unless the place is stated as one.
    let channels = "time,1,2\n0,5,12\n1,6,85.5\n2,7,-30\n3,8,64\n";
    assert_eq!(history(table(channels), Some("2"))?, POINTS);
    assert_eq!(history(stated(channels, Dialect::new().header(true).column_number(Role::Load, 3)), None)?, POINTS);

    let late = "t,slow,fast\n0,,1\n1,12,2\n2,85.5,1\n3,-30,2\n4,64,1\n";
    assert_eq!(history(table(late), Some("slow"))?, POINTS);
    refused!(history(table(&late.replace("85.5", "")), Some("slow")), "line 4", "empty");
    Ok(())
}

#[test]
fn a_name_is_taken_as_it_is_spelled_and_a_column_with_none_is_named_by_its_number() -> Outcome {
    let text = "F,∆F\n12,1\n85.5,2\n-30,1\n64,2\n";
    assert_eq!(history(table(text), Some("F"))?, POINTS);
    assert_eq!(history(table(text), Some("∆F"))?, [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(table("0 12\n1 85.5\n2 -30\n3 64\n").load_history(None)?.column(), "2");
    Ok(())
}

#[test]
fn a_temperature_beside_no_load_is_the_history() -> Outcome {
    assert_eq!(history(table("Time,Temp (°C)\n0,12\n1,85.5\n2,-30\n3,64\n"), None)?, POINTS);
    Ok(())
}

#[test]
fn a_last_column_that_is_no_load_is_refused() -> Outcome {
    for (name, cells) in [
        ("Time", [0, 1, 2, 3]),
        ("Zeit [s]", [0, 1, 0, 1]),
        ("Lot", [7; 4]),
        ("valid", [1, 0, 1, 1]),
        ("Rate (Hz)", [7; 4]),
        ("Ugyanaz", [7; 4]),
        ("Temp (°C)", [20, 21, 20, 21]),
    ] {
        let rows = POINTS.iter().zip(cells).map(|(point, cell)| format!("{point},{cell}\n"));
        let text = format!("Force,{name}\n{}", String::from_iter(rows));
        refused!(history(table(&text), None), "line 1", "state the column", "1 \"Force\"", name);
        assert_eq!(history(table(&text), Some("Force"))?, POINTS);
    }
    refused!(history(table("Run 2\nF\tt\nN\tsec\n1\t0.1\n9\t0.2\n"), None), "line 2", "no load");
    refused!(history(table("range,mean,n_cycles\n30,50,900\n70,50,8\n"), None), "spectrum");
    refused!(history(table("F max,F min,x max,x min\n9,1,3,2\n8,1,4,2\n"), None), "state the maximum");
    refused!(history(table("cycles,max,min\n900,50,30\n8,70,10\n"), None), "spectrum");

    let mut steady = table("t\tM\tPower\n(s)\t(kN-m)\t(kW)\n0\t1\t1\n1\t9\t2\n2\t3\t3\n").load_history(None)?;
    assert_eq!(
        (steady.column().to_owned(), steady.by_ref().collect::<Result<Vec<_>, _>>()?),
        ("Power".into(), vec![1.0, 2.0, 3.0])
    );
    assert!(steady.summary().columns().eq([("Power", Some("kW"))]));
    Ok(())
}

#[test]
fn several_points_a_line_are_read_only_on_request() -> Outcome {
    for text in ["12 85.5\n-30 64\n", "12,85.5,-30,64\n", "12\t85.5\t-30\n64\n", "12;85,5;-30;\n64;;;\n"] {
        refused!(history(table(text), None), "line 1", "row by row");
        assert_eq!(history(stated(text, Dialect::new().row_by_row()), None)?, POINTS, "{text}");
    }
    let timed = "time,a,b\n0,12,85.5\n1,-30,64\n";
    refused!(history(stated(timed, Dialect::new().row_by_row()), None), "\"time\"", "ignored");
    assert_eq!(history(stated(timed, Dialect::new().row_by_row().ignore_column("time")), None)?, POINTS);
    refused!(history(stated("1,,3\n4,5,6\n", Dialect::new().row_by_row()), None), "line 1", "gap");
    Ok(())
}

#[test]
fn a_first_line_that_is_no_point_can_be_stated() -> Outcome {
    let (counted, unnamed) = ("4\n12\n85.5\n-30\n64\n", "0\n12\n85.5\n-30\n64\n");
    refused!(history(table(counted), None), "line 1", "count", "lines to skip");
    assert_eq!(history(stated(counted, Dialect::new().skip_lines(1)), None)?, POINTS);
    assert_eq!(history(stated(counted, Dialect::new().header(false)), None)?.len(), 5);
    assert_eq!(history(stated(unnamed, Dialect::new().header(true)), None)?, POINTS);
    assert_eq!(history(table(unnamed), Some("0"))?, POINTS);
    refused!(history(table("0,1\n0.0,12\n0.1,85.5\n"), None), "line 1", "whether there is a header");
    Ok(())
}

#[test]
fn a_damaged_or_summary_row_is_no_point() -> Outcome {
    for text in [
        "day,step,force\n2025-01-01,up,SAT\n2025-01-02,up,5\n2025-01-03,up,9\n",
        "step,force\nstart,SAT\nup,5\ndown,9\n",
    ] {
        refused!(history(table(text), None), "line 2", "\"force\"", "SAT");
    }
    refused!(history(table("step,x\nup,SAT\nup,5\ndown,9\n"), None), "line 2", "SAT");
    for label in ["Max", "Std. dev.", "Mittelwert", "Átlag"] {
        let text = format!("t,force\n0,12\n1,85.5\n2,-30\n3,64\n{label},85.5\n");
        refused!(history(table(&text), None), "line 6", label, "summary row");
        assert_eq!(history(stated(&text, Dialect::new().last_line(5)), None)?, POINTS);
        assert_eq!(history(stated(&text, Dialect::new().drop_rows("t", label)), None)?, POINTS);
    }
    refused!(history(table("t,force\nMax,85.5\n0,12\n1,85.5\n"), Some("force")), "line 2", "summary row");
    refused!(history(table("force\n12\n#######\n3\n"), None), "line 3", "####");
    refused!(history(table("t,force\n0,12\n1,85.5\n2,-30\n,67.5\n"), None), "line 5", "summary row");
    refused!(history(table("Time,Force\ns,kN\n0,1\n1,2\nTime,Force\ns,N\n2,900\n"), None), "line 6");
    refused!(history(table("Scan 1\nt,force\n0,1\n1,2\nScan,5\n2,3\n"), None), "line 5", "no header follows");
    Ok(())
}

#[test]
fn a_gap_means_what_is_stated() -> Outcome {
    let text = "0 12\n1 85.5\n2 NaN\n3 -999\n4 -30\n5 64\n";
    refused!(history(table(text), None), "line 3", "what a gap means");
    let marked = Dialect::new().gap_words(["-999"]);
    refused!(history(stated(&text.replace("NaN", "1"), marked.clone()), None), "line 4", "what a gap means");
    let mut joined = stated(text, marked.clone().gaps(Gaps::SkipRow)).load_history(None)?;
    assert_eq!(joined.by_ref().collect::<Result<Vec<_>, _>>()?, POINTS);
    assert_eq!(
        joined.summary().to_string(),
        "Read 4 row(s), line(s) 1-6, with no header: column 2 as load; not read: \"1\"; skipped 2 (gap): line(s) 3-4"
    );
    assert_eq!(history(stated(text, marked.gaps(Gaps::RepeatAbove)), None)?, [12.0, 85.5, 85.5, 85.5, -30.0, 64.0]);
    Ok(())
}

#[test]
fn a_stress_history_takes_its_unit_from_a_row_or_a_statement() -> Outcome {
    let expected = [Stress::ksi(10.0), Stress::ksi(-2.0)];
    assert_eq!(table("t,Stress\ns,ksi\n0,10\n1,-2\n").stress_history()?, expected);
    assert_eq!(
        stated("0,10\n1,-2\n", Dialect::new().column(Role::Stress, "2").unit(Role::Stress, "ksi")).stress_history()?,
        expected
    );
    refused!(table("t,Stress (MPa)\ns,ksi\n0,10\n").stress_history(), "MPa or ksi");
    Ok(())
}
