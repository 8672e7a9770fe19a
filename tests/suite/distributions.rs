use crate::support::{Outcome, Row, reference, seeded};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

type Any = Box<dyn Distribution<Value = f64>>;

/// The families of `reference/tails.py`.
fn family(name: &str) -> Result<Any, Error> {
    Ok(match name {
        "normal" => Box::new(Normal::from_mean_sd(100.0, 7.0)?),
        "log-normal" => Box::new(LogNormal::from_ln_mean_sd(1.0, 0.75)?),
        "weibull" => Box::new(Weibull::from_shape_scale(40.0, 5e8)?),
        "gumbel" => Box::new(Gumbel::from_location_scale(10.0, 2.0)?),
        "exponential" => Box::new(Exponential::from_mean(3.0)?),
        "gamma-small" => Box::new(Gamma::from_shape_scale(0.5, 2.0)?),
        "gamma-large" => Box::new(Gamma::from_shape_scale(400.0, 0.25)?),
        "beta" => Box::new(Beta::from_shapes(3.0, 12.0)?),
        "beta-skewed" => Box::new(Beta::from_shapes(0.5, 200.0)?),
        _ => Box::new(Truncated::at_least(Normal::from_mean_sd(-6.0, 1.0)?, 0.0)?),
    })
}

fn with_mean_cov(mean: f64, cov: f64) -> Result<Vec<Any>, Error> {
    Ok(vec![
        Box::new(Normal::from_mean_cov(mean, cov)?),
        Box::new(LogNormal::from_mean_cov(mean, cov)?),
        Box::new(Weibull::from_mean_cov(mean, cov)?),
        Box::new(Weibull::from_mean_cov_location(mean, cov, 0.3 * mean)?),
        Box::new(Gumbel::from_mean_cov(mean, cov)?),
        Box::new(Uniform::from_mean_cov(mean, cov)?),
        Box::new(Exponential::from_mean_cov(mean, cov)?),
        Box::new(Gamma::from_mean_cov(mean, cov)?),
        Box::new(Beta::from_mean_cov_bounds(mean, cov, 0.0, 4.0 * mean)?),
    ])
}

#[test]
fn the_normal_cdf_matches_mpmath() {
    for row in reference("normal_cdf") {
        close!(standard_normal::cdf(row.get("z")), row.get("cdf"), 1e-12);
        close!(standard_normal::survival(-row.get("z")), row.get("cdf"), 1e-12);
    }
}

#[test]
fn both_tails_match_mpmath() -> Outcome {
    for row in reference("tails") {
        let (distribution, u, value) = (family(row.text("family"))?, row.get("u"), row.get("value"));
        println!("{distribution:?} at {u}");
        let (below, above) = (standard_normal::cdf(u), standard_normal::survival(u));
        close!(if u < 0.0 { distribution.quantile(below)? } else { distribution.upper_quantile(above)? }, value, 1e-10);
        close!(distribution.cdf(value), below, 1e-10);
        close!(distribution.survival(value), above, 1e-10);
        close!(distribution.density(value), row.get("density"), 1e-10);
    }
    Ok(())
}

#[test]
fn values_stay_finite_and_monotone_to_a_score_of_37() -> Outcome {
    let named = reference("tails").into_iter().step_by(7).map(|row| family(row.text("family")).unwrap());
    for distribution in named.chain(with_mean_cov(5.0, 0.4)?) {
        let values: Vec<f64> = (-370..=370).map(|step| distribution.value_at_score(f64::from(step) / 10.0)).collect();
        assert!(values.iter().all(|value| value.is_finite()) && values.is_sorted(), "{distribution:?}");
    }
    Ok(())
}

#[test]
fn conventions_are_those_of_the_closed_forms() -> Outcome {
    within!(Exponential::from_mean(1.0)?.value_at_score(9.0), 43.628149, 1e-6);
    within!(Gumbel::from_location_scale(10.0, 2.0)?.mean()?, 11.154431, 1e-6);
    assert_eq!(Normal::from_mean_cov(-10.0, 0.1)?.sd()?, 1.0);
    refused!(Normal::from_mean_sd(-10.0, -1.0), "sd", "-1", "positive");
    let half_normal = Truncated::at_least(Normal::standard(), 0.0)?;
    close!(half_normal.mean()?, std::f64::consts::FRAC_2_PI.sqrt(), 1e-10);
    close!(half_normal.sd()?, (1.0 - std::f64::consts::FRAC_2_PI).sqrt(), 1e-10);
    Ok(())
}

/// `parent` cut as a row of `reference/tails_far.csv` says, against that row.
fn check_far_cut(parent: impl Distribution<Value = f64>, row: &Row) -> Outcome {
    let (cut, mean) = (Truncated::between(parent, row.get("lower"), row.get("upper"))?, row.get("mean"));
    println!("{cut:?}");
    within!(cut.mean()?, mean, 1e-7 * row.get("sd"));
    close!(cut.sd()?, row.get("sd"), 1e-7);
    close!(cut.cdf(mean), row.get("cdf_at_mean"), 1e-9);
    close!(cut.survival(mean), 1.0 - row.get("cdf_at_mean"), 1e-9);
    close!(cut.density(mean), row.get("density_at_mean"), 1e-9);
    within!(cut.quantile(row.get("cdf_at_mean"))?, mean, 1e-8 * row.get("sd"));
    let values: Vec<f64> = (-37..=37).map(|score| cut.value_at_score(score.into())).collect();
    assert!(values.is_sorted() && values[0] >= row.get("lower") && values[74] <= row.get("upper"), "{values:?}");
    Ok(())
}

#[test]
fn a_cut_where_the_probability_underflows_matches_mpmath() -> Outcome {
    within!(Truncated::between(Normal::standard(), 40.0, 41.0)?.mean()?, 40.024969, 1e-6);
    for row in &reference("tails_far") {
        match row.text("family") {
            "normal" => check_far_cut(Normal::from_mean_sd(100.0, 7.0)?, row),
            "log-normal" => check_far_cut(LogNormal::from_ln_mean_sd(1.0, 0.75)?, row),
            "weibull" => check_far_cut(Weibull::from_shape_scale(40.0, 5e8)?, row),
            "gumbel" => check_far_cut(Gumbel::from_location_scale(10.0, 2.0)?, row),
            "exponential" => check_far_cut(Exponential::from_mean(3.0)?, row),
            "gamma-small" => check_far_cut(Gamma::from_shape_scale(0.5, 2.0)?, row),
            "gamma-large" => check_far_cut(Gamma::from_shape_scale(400.0, 0.25)?, row),
            "beta" => check_far_cut(Beta::from_shapes(3.0, 12.0)?, row),
            "beta-skewed" => check_far_cut(Beta::from_shapes(0.5, 200.0)?, row),
            _ => check_far_cut(Truncated::at_least(Normal::from_mean_sd(-6.0, 1.0)?, 0.0)?, row),
        }?;
    }
    Ok(())
}

#[test]
fn a_cut_normal_is_found_from_its_moments_after_the_cut() -> Outcome {
    // N(1, 2) above 0, by the closed forms with the inverse Mills ratio.
    let kept = standard_normal::cdf(0.5);
    let mills = standard_normal::density(0.5) / kept;
    let (mean, sd) = (1.0 + 2.0 * mills, 2.0 * (1.0 - 0.5 * mills - mills * mills).sqrt());
    for (start_mean, start_sd) in [(5.0, 1.0), (0.0, 0.3), (-2.0, 6.0)] {
        let start = Truncated::at_least(Normal::from_mean_sd(start_mean, start_sd)?, 0.0)?;
        close!(start.with_mean_cov(mean, sd / mean)?.survival(1.0), 0.5 / kept, 1e-7);
        // Far in its tail a cut normal tends to an exponential, whose COV is 1.
        refused!(start.with_mean_cov(mean, 1.2), "the COV after truncation");
    }
    Ok(())
}

#[test]
fn a_far_cut_keeps_its_own_tail() -> Outcome {
    // An exponential has no memory. At 600 the probability is still a number, but its shares are not.
    for start in [60.0, 600.0, 1e4] {
        let cut = Truncated::at_least(Exponential::from_mean(1.0)?, start)?;
        close!(cut.survival(start + 500.0), f64::exp(-500.0), 1e-10);
        close!(cut.upper_quantile(f64::exp(-500.0))?, start + 500.0, 1e-12);
        close!(cut.cdf(start + 2f64.powi(-20)), -f64::exp_m1(-(2f64.powi(-20))), 1e-10);
    }
    close!(Truncated::at_most(Uniform::from_bounds(0.0, 1.0)?, 1e-290)?.quantile(0.25)?, 2.5e-291, 1e-11);
    refused!(Truncated::at_least(Normal::standard(), 1e6), "logarithm of the probability");
    refused!(Truncated::at_most(Exponential::from_mean(1.0)?, -1.0), "probability between the truncation bounds");
    Ok(())
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn quantiles_invert_the_cdf(ln_mean in -20.0..20.0, cov in 0.02..0.6, p in 1e-3..0.5) {
        for distribution in with_mean_cov(f64::exp(ln_mean), cov)? {
            close!(distribution.cdf(distribution.quantile(p)?), p, 1e-9);
            close!(distribution.survival(distribution.upper_quantile(p)?), p, 1e-9);
        }
    }

    #[test]
    fn the_moments_asked_for_are_those_of_the_quantiles(mean in 0.1..1e3, cov in 0.02..0.6) {
        for distribution in with_mean_cov(mean, cov)? {
            // The trapezoidal rule over the normal score.
            let scores = (-100..=100).map(|step| f64::from(step) / 10.0);
            let terms = scores.map(|u| (0.1 * standard_normal::density(u), distribution.value_at_score(u) - mean));
            let (offset, variance) = terms.fold((0.0, 0.0), |(a, b), (weight, x)| (a + weight * x, b + weight * x * x));
            within!(offset / mean, 0.0, 1e-9);
            close!(f64::sqrt(variance), cov * mean, 1e-8);
            close!(distribution.cov()?, cov, 1e-10);
        }
    }
}
