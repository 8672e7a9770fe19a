//! SORM. Expected values are its formulas evaluated in Python from the known curvatures.

use crate::support::{Outcome, standard_normals};
use fatigue_reliability::prelude::*;

#[test]
fn wild_scales_do_not_matter() -> Outcome {
    let mut model = Model::new();
    let large = model.add("large", Normal::from_mean_sd(2e11, 1e10)?)?;
    let small = model.add("small", Normal::from_mean_sd(1e-3, 1e-4)?)?;
    let sorm = Sorm::new()
        .solve(&model, |x| 3.0 - (x.get(large) - 2e11) / 1e10 + 0.1 * ((x.get(small) - 1e-3) / 1e-4).powi(2))?;
    within!(sorm.curvatures()[0], 0.2, 1e-7);
    close!(sorm.breitung()?, 1.067188e-3, 1e-6);
    Ok(())
}

#[test]
fn the_three_formulas_on_a_turned_paraboloid() -> Outcome {
    let (model, [a, b, c]) = standard_normals();
    let margin = |x: &Sample| {
        let (a, b, c) = (x.get(a), x.get(b), x.get(c));
        let [n, s, t] = [a + 2.0 * b + 2.0 * c, 2.0 * a + b - 2.0 * c, 2.0 * a - 2.0 * b + c].map(|sum| sum / 3.0);
        3.0 - n + 0.2 * s * s - 0.05 * t * t
    };
    // The curvatures belong to the surface, and not to the margin's scale.
    let sorm = Sorm::new().solve(&model, |x| margin(x).exp_m1())?;
    within!(sorm.curvatures()[0], -0.1, 1e-5);
    within!(sorm.curvatures()[1], 0.4, 1e-5);
    close!(sorm.breitung()?, 1.087779e-3, 1e-4);
    close!(sorm.hohenbichler()?, 1.082944e-3, 1e-4);
    close!(sorm.tvedt()?, 1.069449e-3, 1e-4);
    close!(1.0 - Sorm::new().solve(&model, |x| -margin(x))?.tvedt()?, 1.069449e-3, 1e-4);
    Ok(())
}

#[test]
fn a_stated_step_is_taken() -> Outcome {
    let (model, [u, v]) = standard_normals();
    let widest = std::cell::Cell::new(0.0);
    let margin = |x: &Sample| {
        if (x.get(u) - 3.0).abs() < 1e-3 {
            widest.set(x.get(v).abs().max(widest.get()));
        }
        3.0 - x.get(u) + 0.1 * x.get(v).powi(2)
    };
    Sorm::new().solve(&model, margin)?;
    assert!(widest.get() < 0.25, "{widest:?}");
    within!(Sorm::new().difference_step(0.25).solve(&model, margin)?.curvatures()[0], 0.2, 1e-6);
    assert!(widest.get() >= 0.25, "{widest:?}");
    refused!(Sorm::new().difference_step(2.0).solve(&model, margin), "difference step");
    Ok(())
}

#[test]
fn a_plane_gives_forms_answer() -> Outcome {
    let (model, [u]) = standard_normals();
    let sorm = Sorm::new().solve(&model, |x| -2.0 - x.get(u))?;
    [sorm.breitung()?, sorm.hohenbichler()?, sorm.tvedt()?]
        .into_iter()
        .for_each(|found| within!(found, 0.977250, 1e-6));
    Ok(())
}

#[test]
fn a_formula_says_when_it_does_not_apply() -> Outcome {
    let (model, [a, b]) = standard_normals();
    let bent = Sorm::new().solve(&model, |x| 3.0 - x.get(a) - 0.13 * x.get(b).powi(2))?;
    close!(bent.breitung()?, 1.349898e-3 / 0.22f64.sqrt(), 1e-5);
    refused!(bent.tvedt(), "Tvedt", "bends towards the origin");
    refused!(Sorm::new().solve(&model, |x| 3.0 - x.get(a).hypot(x.get(b)))?.breitung(), "Breitung");
    refused!(Sorm::new().solve(&model, |x| 3.0 - x.get(a) + 0.5 * (x.get(b).abs() - 1e-3).max(0.0)), "kink");
    refused!(Sorm::new().solve(&model, |x| (3.0 - x.get(a)).signum()), "jump");
    let rp63 = crate::problems::all()?.swap_remove(10);
    refused!(Sorm::new().solve(&rp63.model, rp63.margin())?.breitung(), "give a probability");
    Ok(())
}
