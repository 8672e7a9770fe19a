//! Copulas and conditional inputs under every method, against closed forms.

use crate::support::{Outcome, standard_normals};
use fatigue_reliability::prelude::*;
use fatigue_reliability::reliability::{Copula, Group, Surrogate};
use fatigue_reliability::sensitivity::Sobol;
use standard_normal::survival as tail;

/// C(q, q) of Student's copula with ρ = 0.5 and 4 degrees, at q = 0.01 and 1e-6, by `tests/reference/copulas.py`.
const STUDENT: [f64; 2] = [2.87678e-03, 2.53489e-07];

fn coupled(copula: Copula) -> Result<(Model, [Variable; 2]), Error> {
    let (mut model, [a, b]) = standard_normals();
    model.couple(a, b, copula).map(|()| (model, [a, b]))
}

#[test]
fn both_inputs_are_below_their_quantile_as_often_as_the_copula_says() -> Outcome {
    for (q, student) in [0.01_f64, 1e-6].into_iter().zip(STUDENT) {
        let frank = |theta: f64| -((-theta * q).exp_m1().powi(2) / (-theta).exp_m1()).ln_1p() / theta;
        let cases = [
            (Copula::clayton(0.7)?, (2.0 * q.powf(-0.7) - 1.0).powf(-1.0 / 0.7)),
            (Copula::clayton(5.0)?, (2.0 * q.powi(-5) - 1.0).powf(-0.2)),
            (Copula::gumbel(2.5)?, q.powf(2f64.powf(0.4))),
            (Copula::frank(6.0)?, frank(6.0)),
            (Copula::frank(-3.0)?, frank(-3.0)),
            (Copula::student(0.5, 4.0)?, student),
        ];
        for (copula, exact) in cases {
            let ((model, [a, b]), level) = (coupled(copula)?, standard_normal::quantile(q)?);
            let both = Automatic::new().target_cov(0.01).solve(&model, |x| x.get(a).max(x.get(b)) - level)?;
            close!(both.failure_probability()?, exact, 0.04);
            // The later input keeps its own distribution.
            close!(Automatic::new().solve(&model, |x| x.get(b) - level)?.failure_probability()?, q, 0.08);
        }
    }
    Ok(())
}

#[test]
fn gumbels_copula_ties_the_upper_tails() -> Outcome {
    let (model, [a, b]) = coupled(Copula::gumbel(2.0)?)?;
    let level = standard_normal::upper_quantile(1e-6)?;
    let both = Automatic::new().solve(&model, |x| level - x.get(a).min(x.get(b)))?;
    close!(both.failure_probability()?, 2e-6 + (2f64.sqrt() * (-1e-6_f64).ln_1p()).exp_m1(), 0.08);
    Ok(())
}

/// The second input is 0.6 of the first, and a noise of sd 0.8. So their sum has a variance of 3.2.
fn conditional() -> Result<(Model, [Variable; 3]), Error> {
    let (mut model, [a, other]) = standard_normals();
    let b = model.add_conditional("b", a, move |x| Ok(Normal::from_mean_sd(0.6 * x.get(a), 0.8)?))?;
    Ok((model, [a, b, other]))
}

#[test]
fn every_method_takes_a_conditional_input() -> Outcome {
    let (model, [a, b, other]) = conditional()?;
    let sum = |x: &Sample| x.get(a) + x.get(b) + x.get(other);
    let (margin, sd) = (|x: &Sample| 5.0 - sum(x), 4.2_f64.sqrt());
    let form = Form::new().solve(&model, margin)?;
    within!(form.beta(), 5.0 / sd, 1e-6);
    let pair = form.group(Group::of(a).and(b))?;
    within!(pair.alpha().powi(2), 3.2 / 4.2, 1e-5);
    close!(pair.omission_factor(), sd, 1e-5);
    assert_eq!(pair.name(), "u1 and b");
    refused!(form.group(b), "depend on each other");
    close!(Sorm::new().solve(&model, margin)?.breitung()?, tail(5.0 / sd), 1e-3);
    close!(Fosm::solve(&model, sum)?.sd(), sd, 1e-3);
    close!(LatinHypercube::with_samples(20_000).outputs(&model, sum)?.sd()?, sd, 0.02);
    within!(Sobol::with_calls(10_000).solve(&model, sum)?.of(other)?.total(), 1.0 / 4.2, 0.02);
    let estimates = [
        MonteCarlo::with_samples(400_000).solve(&model, margin),
        ImportanceSampling::new().solve(&model, margin),
        AdaptiveImportanceSampling::new().solve(&model, margin),
        SubsetSimulation::new().solve(&model, margin),
        Automatic::new().solve(&model, margin),
        Surrogate::new().solve(&model, margin),
    ];
    for estimate in estimates {
        close!(estimate?.failure_probability()?, tail(5.0 / sd), 0.12);
    }
    Ok(())
}

#[test]
fn a_copula_is_seen_by_form_and_by_the_surrogate() -> Outcome {
    let (model, [a, b]) = coupled(Copula::clayton(2.0)?)?;
    // The first input alone is an exact plane.
    within!(Form::new().solve(&model, |x| 3.0 + x.get(a))?.beta(), 3.0, 1e-6);
    let both = Surrogate::new().solve(&model, |x| 3.0 + x.get(a).max(x.get(b)))?;
    close!(both.failure_probability()?, (2.0 * tail(3.0).powi(-2) - 1.0).powf(-0.5), 0.1);
    Ok(())
}

#[test]
fn ties_that_cannot_hold_are_refused() -> Outcome {
    let (mut model, [a, b, c]) = standard_normals();
    model.couple(a, c, Copula::frank(2.0)?)?;
    refused!(model.couple(b, c, Copula::frank(2.0)?), "already tied");
    refused!(model.correlate(b, c, 0.3), "already follows");
    refused!(model.couple(a, a, Copula::frank(2.0)?), "same variable");
    refused!(model.add_conditional("d", a, move |x| Ok(Normal::from_mean_sd(x.get(b), 1.0)?)), "not among");
    for bad in [f64::NAN, f64::INFINITY, 0.0] {
        assert!(
            [Copula::clayton(bad), Copula::gumbel(bad), Copula::frank(bad), Copula::student(0.5, bad)]
                .iter()
                .all(Result::is_err)
        );
    }
    // An sd that goes negative in a tail is never passed over.
    let d = model.add_conditional("d", a, move |x| Ok(Normal::from_mean_sd(0.0, 2.0 + x.get(a))?))?;
    refused!(MonteCarlo::with_samples(1000).solve(&model, |x| 9.0 - x.get(d)), "no distribution of \"d\"");
    Ok(())
}
