//! What a picture must hold, whatever it is given.

use crate::support::{Outcome, seeded};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

fn texts(plot: &Plot) -> Vec<String> {
    let svg = plot.to_string();
    svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1.to_owned())).collect()
}

#[test]
fn a_users_label_stays_text() {
    let label = "<script>&\u{1}]]>";
    let plots = [
        Plot::new(Axis::linear(label), Axis::log(label)).title(label).line(label, [(1.0, 1.0)]),
        Plot::bars(label, [(label, 1.0)]),
    ];
    for plot in plots {
        assert!(
            !plot.to_string().contains("<script") && texts(&plot).contains(&"&lt;script&gt;&amp; ]]&gt;".to_owned())
        );
    }
}

#[test]
fn narrow_and_wide_log_axes_have_labels() {
    let labels = texts(&Plot::new(Axis::log(""), Axis::log("")).line("", [(1e-9, 220.0), (1e-2, 380.0)]));
    assert!(["10⁻⁹", "10⁻²", "240", "360"].iter().all(|tick| labels.iter().any(|label| label == tick)), "{labels:?}");
}

#[test]
fn no_two_of_ten_lines_look_alike() {
    let empty = Plot::new(Axis::linear(""), Axis::linear(""));
    let svg = (0..10).fold(empty, |plot, line| plot.line("", [(0.0, 0.0), (1.0, line.into())])).to_string();
    let styles = svg.split("<path fill=\"none\"").skip(1).filter_map(|path| Some(path.split_once(" d=")?.0));
    assert!(std::collections::HashSet::<&str>::from_iter(styles).len() >= 10, "{svg}");
}

#[test]
fn runouts_are_marked_apart() -> Outcome {
    let results = Table::from_reader(&b"stress_mpa,cycles,runout\n200,1e5,0\n200,2e5,0\n100,9e5,0\n100,2e6,1\n"[..])
        .sn_results()?;
    let fit = SnFit::log_normal(&results)?;
    let labels = texts(&Plot::sn_curves(&results, &[0.05], |stress, p| fit.life_quantile(stress, p))?);
    assert!(
        ["runout", "failure", "5% failed", "Stress (MPa)"].iter().all(|word| labels.iter().any(|label| label == word))
    );
    Ok(())
}

/// The value of an attribute in the tag that ends just before `text`.
fn attribute(svg: &str, text: &str, name: &str) -> String {
    let tag = svg[..svg.find(&format!(">{text}</text>")).expect(text)].rsplit('<').next().unwrap();
    tag.split(&format!(" {name}=\"")).nth(1).expect(name).split('"').next().unwrap().to_owned()
}

#[test]
fn ticks_stand_in_the_picture_in_order_and_a_bars_figure_stands_beyond_its_end() -> Outcome {
    let svg = Plot::new(Axis::linear(""), Axis::linear("")).line("", [(1.0, 200.0), (2.0, 800.0)]).to_string();
    let [low, high] = ["200", "800"].map(|tick| attribute(&svg, tick, "y").parse::<f64>().unwrap());
    assert!(0.0 < high && high + 200.0 < low, "{low} and {high}");
    let bars = Plot::bars("", [("down", -1.25), ("up", 2.75)]).to_string();
    assert_eq!(["−1.25", "2.75"].map(|figure| attribute(&bars, figure, "text-anchor")), ["end", "start"]);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_numbers_give_a_small_picture_with_finite_coordinates(points in prop::collection::vec((prop::num::f64::ANY, prop::num::f64::ANY), 0..4)) {
        let lines = Plot::new(Axis::linear("x"), Axis::log("y")).line("line", points.clone()).points("points", points.clone());
        for svg in [lines, Plot::bars("x", points.iter().map(|point| ("bar", point.0)))].map(|plot| plot.to_string()) {
            prop_assert!(svg.len() < 30_000 && !svg.contains("NaN") && !svg.replace("infinite", "").contains("inf"), "{}", svg);
        }
    }
}

#[test]
fn the_assessments_name_their_form_their_limit_and_their_zones() -> Outcome {
    use fatigue_reliability::growth::{AssessmentDiagram, MasterCurve};
    use fatigue_reliability::inspection::{Hazard, HazardForm};
    use fatigue_reliability::population::{AnomalyCurve, Zone, ZonedPart};
    let (mass, has) = (fatigue_reliability::quantity::Mass::kg(1.0), |plot: &Plot, words: &[&str]| {
        words.iter().all(|word| texts(plot).iter().any(|label| label == word))
    });
    let growth = MasterCurve::from_points([(Cycles::ZERO, Length::ZERO), (Cycles::new(1e3), Length::mm(10.0))])?;

    let part =
        Hazard::of_crack(&Model::new(), Exponential::from_mean(Length::mm(0.5))?, |_, flaw| Ok(growth.history(flaw)?));
    let curve = part.period(Cycles::new(10.0)).curve(&Schedule::new(), Cycles::new(500.0))?;
    assert!(has(
        &Plot::hazard([("plain", &curve)], HazardForm::Lincoln, 1e-7),
        &["Lincoln's hazard", "limit, 1e-7", "50"]
    ));

    let zones = (1..=20)
        .map(|zone| Zone::new(format!("zone {zone}"), mass * f64::from(zone), ()))
        .collect::<Result<Vec<_>, _>>()?;
    let anomalies = AnomalyCurve::from_points([(Area::mm2(1.0), 1e-3), (Area::mm2(100.0), 1e-6)], mass)?;
    let part = ZonedPart::new(&Model::new(), &anomalies, &zones, |_, (), area| {
        Ok(growth.history(Length::mm(area.in_mm2().sqrt()))?)
    });
    // Of 210 parts in all, the last zone has 20 and the first eight have 36.
    assert!(has(
        &Plot::zone_shares(&part.risk(&Schedule::new(), Cycles::new(500.0))?),
        &["zone 20", "9.52", "8 others", "17.1"]
    ));

    let diagram = AssessmentDiagram::new(StressIntensity::mpa_sqrt_m(50.0), Stress::mpa(400.0))?;
    assert!(has(
        &Plot::assessment(&diagram, [("flaw", &[(0.5, 0.2), (0.6, 0.9)][..])]),
        &["flaw", "failure", "Load ratio Lr", "0"]
    ));
    Ok(())
}
