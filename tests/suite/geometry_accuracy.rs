//! Each geometry against the accuracy that it states. `reference/plate.csv` holds factors from finite elements.

use crate::support::{Outcome, Row, reference, seeded, worked};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;
use std::f64::consts::PI;

const WIDTH: Length = Length::m(1.0);

/// The rows of one kind that no formula was fitted to.
fn unfitted(kind: &str) -> Vec<Row> {
    let mut rows = reference("plate");
    rows.retain(|row| row.text("kind") == kind && row.text("use") == "check");
    assert!(rows.len() > 10);
    rows
}

fn hole(is_double: bool, radius: f64) -> Result<CrackedHole, Error> {
    (if is_double { CrackedHole::two_cracks } else { CrackedHole::one_crack })(Length::m(radius))?
        .with_full_width(WIDTH)
}

#[test]
fn a_users_rising_geometry_has_the_critical_size_of_its_closed_form() -> Outcome {
    /// Y = √(a / 1 cm), so that K = 10 √π S a.
    struct Steep;
    impl Geometry for Steep {
        fn factor(&self, size: Length) -> Result<f64, Error> {
            Ok((size.in_mm() / 10.0).sqrt())
        }
        fn valid_sizes(&self) -> (Length, Length) {
            (Length::mm(1.0), Length::mm(100.0))
        }
        fn intensity_always_rises(&self) -> bool {
            true
        }
    }
    let critical = |mpa| Steep.critical_size(Stress::mpa(mpa), StressIntensity::mpa_sqrt_m(50.0));
    close!(critical(100.0)?.in_m(), 0.05 / PI.sqrt(), 1e-12);
    refused!(critical(10.0), "the critical size is above");
    refused!(critical(1e4), "the critical size is below");
    Ok(())
}

#[test]
fn plates_meet_their_stated_accuracy() -> Outcome {
    for (kind, percent) in [
        ("centre", -0.3..0.3),
        ("edge tension", -0.3..0.7),
        ("edge bending", -0.2..0.2),
        ("hole 1", -0.7..0.7),
        ("hole 2", -0.7..0.7),
    ] {
        let mut errors = Vec::new();
        for row in unfitted(kind) {
            let geometry: Box<dyn Geometry> = match kind {
                "centre" => Box::new(CentreCrack::from_full_width(WIDTH)?),
                "edge tension" => Box::new(EdgeCrack::in_tension(WIDTH)?),
                "edge bending" => Box::new(EdgeCrack::in_bending(WIDTH)?),
                _ => Box::new(hole(kind == "hole 2", row.get("radius_over_width"))?),
            };
            errors.push(100.0 * (geometry.factor(Length::m(row.get("size_over_width")))? / row.get("factor") - 1.0));
        }
        errors.sort_by(f64::total_cmp);
        println!("{kind}: {:+.2}% to {:+.2}% at {} points", errors[0], errors[errors.len() - 1], errors.len());
        assert!(errors.iter().all(|error| percent.contains(error)), "{kind}: {errors:?}");
    }
    Ok(())
}

#[test]
fn a_deep_crack_in_a_compact_specimen_is_one_in_a_strip() -> Outcome {
    // A force on the load line is a central force and a moment of PW/2, whose nominal stress is 3P/(BW).
    let (rows, specimen) = (reference("plate"), CompactSpecimen::from_width_thickness(WIDTH, WIDTH)?);
    for size in [0.7, 0.8, 0.9, 0.95] {
        let of = |kind| rows.iter().find(|row| row.text("kind") == kind && row.get("size_over_width") == size).unwrap();
        close!(
            specimen.factor(Length::m(size))?,
            of("edge tension").get("factor") + 3.0 * of("edge bending").get("factor"),
            0.007
        );
    }
    Ok(())
}

#[test]
fn a_small_crack_in_a_round_bar_is_one_in_a_half_space() -> Outcome {
    let bar = RoundBar::from_radius(WIDTH)?;
    // Newman and Raju: 1.04/√Q, with Q = 2.464.
    close!(bar.factor(Length::mm(0.01))?, 1.04 / 2.464f64.sqrt(), 0.0085);
    for size in [0.25, 0.7] {
        close!(bar.factor(Length::m(size))?, worked(&format!("round bar {size}")), 1e-4);
    }
    Ok(())
}

#[test]
fn a_round_bars_strain_intensity_is_ishizawas() -> Outcome {
    let (law, bar) = (StrainParis::from_si_coefficient(530.0, 2.55)?, RoundBar::from_radius(WIDTH)?);
    // Eq. 5 at half the radius.
    let factor = 0.8379 / 8.0 - 0.6486 / 4.0 + 0.4128 / 2.0 + 0.6103;
    for bar in [Box::new(bar) as Box<dyn Geometry>, Box::new(&bar)] {
        let range = StrainGrowth::new(law, bar, Strain::percent(1.0))?.intensity_range(Length::m(0.5))?;
        close!(range.in_sqrt_m(), factor * 0.01 * (0.5 * PI).sqrt(), 1e-14);
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(200))]

    /// The search for arrest and fracture is skipped on this promise.
    #[test]
    fn intensity_rises_at_every_hole(radius in prop_oneof![1e-6..0.05, 0.05..0.25, Just(0.25)], is_double: bool) {
        let hole = hole(is_double, radius)?;
        let intensity = |step: i32| hole.stress_intensity(Stress::mpa(1.0), hole.valid_sizes().1 * (f64::from(step) / 300.0));
        prop_assert!((1..=300).map(|step| intensity(step).unwrap()).is_sorted());
    }
}
