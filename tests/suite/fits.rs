//! Censored fits. Coverage is measured on data simulated from a known truth.

use crate::fit_bounds::stopped_at;
use crate::support::{Dice, Outcome, range_of};
use fatigue_reliability::Observation::{Above, Below, Between, Exact};
use fatigue_reliability::prelude::*;
use std::f64::consts::LN_10;

/// The share of trials that covered, among those in which the data could be fitted at all.
fn coverage(trials: u32, mut covers: impl FnMut(&mut Dice) -> Result<bool, Error>) -> f64 {
    let mut dice = Dice::default();
    let outcomes: Vec<bool> = (0..trials).filter_map(|_| covers(&mut dice).ok()).collect();
    assert!(outcomes.len() as f64 > 0.8 * f64::from(trials), "only {} fits", outcomes.len());
    let share = outcomes.iter().filter(|covered| **covered).count() as f64 / outcomes.len() as f64;
    println!("{:.1}% of {}", 100.0 * share, outcomes.len());
    share
}

#[test]
fn runouts_count() -> Outcome {
    let fit = DistributionFit::new(Family::LogNormal, &[Exact(1e5), Exact(2e5), Exact(4e5), Above(1e6), Above(1e6)])?;
    within!(fit.location().value() / LN_10, 5.741038, 1e-6);
    within!(fit.scale().value() / LN_10, 0.606601, 1e-6);
    Ok(())
}

#[test]
fn every_kind_of_censoring_matches_scipy() -> Outcome {
    // scipy.stats.CensoredData, with weibull_min.fit(floc=0) and norm.fit.
    let data =
        [Exact(12.0), Exact(19.0), Exact(25.0), Below(10.0), Between(14.0, 22.0), Between(0.0, 16.0), Above(28.0)];
    let weibull = DistributionFit::new(Family::Weibull, &data)?;
    close!(weibull.scale().value().recip(), 2.045296, 1e-5);
    close!(weibull.location().value().exp(), 20.040846, 1e-5);
    let normal = DistributionFit::new(Family::Normal, &data)?;
    close!(normal.location().value(), 17.334458, 1e-5);
    close!(normal.ln_likelihood(), -15.565857, 1e-6);
    close!(weibull.ln_likelihood(), -15.445270, 1e-6);
    assert_eq!(FamilyComparison::new(&[Exact(-1.0), Exact(1.0), Exact(2.0)])?.fits().len(), 1);
    Ok(())
}

#[test]
fn a_complete_normal_sample_gives_the_textbook_results() -> Outcome {
    for (samples, coverage, factor) in [(10, 0.9, 2.3546), (10, 0.99, 3.9811), (100, 0.9, 1.5267), (2, 0.9, 20.5815)] {
        within!(tolerance_factor(samples, coverage, 0.95)?, factor, 6e-5);
    }
    let fit = DistributionFit::new(Family::Normal, &(1..=10).map(|value| Exact(f64::from(value))).collect::<Vec<_>>())?;
    let sd = (82.5f64 / 9.0).sqrt();
    close!(fit.location().standard_error(), 8.25f64.sqrt() / 10f64.sqrt(), 1e-4);
    close!(fit.scale().standard_error(), 8.25f64.sqrt() / 20f64.sqrt(), 1e-4);
    within!(fit.quantile_lower_bound(0.1, 0.95)?, 5.5 - 2.3546 * sd, 2e-4);
    within!(fit.quantile_upper_bound(0.99, 0.95)?, 5.5 + 3.9811 * sd, 2e-4);

    // A new value is Student's t with 9 degrees of freedom, which exceeds 4.2968 once in a thousand times.
    let (mut model, level) = (Model::new(), 5.5 - 4.2968 * sd * 1.1f64.sqrt());
    let strength = fit.add_to(&mut model, "strength")?;
    close!(Automatic::new().solve(&model, |x| strength.value(x) - level)?.failure_probability()?, 1e-3, 0.08);
    assert!(fit.distribution().cdf(level) < 1e-5);
    Ok(())
}

#[test]
fn an_uncensored_s_n_fit_is_least_squares_and_predicts_as_student_does() -> Outcome {
    // Residuals of ±0.2 about ln N = 30 − 3 ln S at ln S = 4, 5 and 6, so s² = 0.06 on 4 degrees of freedom.
    let result =
        |(x, residual): (f64, f64)| (Stress::mpa(x.exp()), Exact(Cycles::new((30.0 - 3.0 * x + residual).exp())));
    let results: Vec<_> = [4.0, 5.0, 6.0].into_iter().flat_map(|x| [(x, 0.2), (x, -0.2)]).map(result).collect();
    let results = SnResults::new(results);
    let unstated = SnFit::log_normal(&results)?;
    refused!(unstated.curve(0.5), "which stress");
    refused!(unstated.add_to(&mut Model::new(), "weld"), "which stress");
    let fit = SnFit::log_normal(&results.with_measure(StressMeasure::Amplitude)?)?;
    within!([fit.intercept(), fit.slope(), fit.scale()].map(|fitted| fitted.value())[..], [30.0, 3.0, 0.2][..], 1e-6);
    close!(fit.slope().standard_error(), 0.1, 1e-4);
    let (stress, leverage) = (6f64.exp(), 1.0 / 6.0 + 0.25_f64);
    within!(
        fit.life_lower_bound(Stress::mpa(stress), 0.5, 0.95)?.count().ln(),
        12.0 - 2.1318 * (0.06 * leverage).sqrt(),
        1e-4
    );

    let (mut model, service) = (Model::new(), Cycles::new((12.0 - 7.1732 * (0.06 * (1.0 + leverage)).sqrt()).exp()));
    let random = fit.add_to(&mut model, "weld")?;
    let margin = |x: &Sample| Ok(random.curve(x).life(range_of(2.0 * stress))?.margin_over(service));
    close!(Automatic::new().solve(&model, margin)?.failure_probability()?, 1e-3, 0.08);

    // With the same scatter at each level, Miner's sum has a mean of 1.
    let level = |mpa| RandomLevel::new(fit.life_distribution(Stress::mpa(mpa))?, 1.0);
    close!(
        LevelSequence::new().then_cycle_ratio(&level(300.0)?, 0.5)?.until_failure_at(&level(100.0)?).mean()?,
        1.0,
        1e-6
    );
    Ok(())
}

#[test]
fn bounds_on_lives_cover_as_claimed() {
    // 2000 trials have a standard error of 0.5%. Ten or twelve specimens, a quarter of them runouts.
    let tenth = (-0.9f64.ln()).sqrt();
    for is_lower in [true, false] {
        let weibull = coverage(2000, |dice| {
            let lives: Vec<Observation> = (0..10).map(|_| stopped_at(1.2, (-dice.uniform().ln()).sqrt())).collect();
            let fit = DistributionFit::new(Family::Weibull, &lives)?;
            Ok(if is_lower {
                fit.quantile_lower_bound(0.1, 0.95)? < tenth
            } else {
                fit.quantile_upper_bound(0.1, 0.95)? > tenth
            })
        });
        within!(weibull, 0.95, 0.02);
    }
    for is_weibull in [false, true] {
        let noise =
            |rank: f64| if is_weibull { (-(-rank).ln_1p()).ln() } else { standard_normal::quantile(rank).unwrap() };
        let life = |stress: f64, rank: f64| 1e12 * stress.powi(-3) * (0.4 * noise(rank)).exp();
        let curve = coverage(2000, |dice| {
            let stresses = [100.0, 140.0, 200.0].into_iter().cycle().take(12);
            let results = SnResults::new(
                stresses.map(|stress| (Stress::mpa(stress), stopped_at(8e5, life(stress, dice.uniform())))),
            );
            let fit = if is_weibull { SnFit::weibull(&results) } else { SnFit::log_normal(&results) }?;
            Ok(fit.life_lower_bound(Stress::mpa(110.0), 0.05, 0.95)?.count() < life(110.0, 0.05))
        });
        within!(curve, 0.95, 0.02);
    }
}

#[test]
fn bounds_on_a90_cover_as_claimed() {
    let sizes = || (0..60).map(|step| 0.3 * 1.05f64.powi(step));
    let by_hits = coverage(1000, |dice| {
        let trials: Vec<_> =
            sizes().map(|size| (Length::mm(size), dice.uniform() < 1.0 / (1.0 + size.powi(-4)))).collect();
        Ok(PodFit::from_hits(&trials, HitMissModel::LogLogistic)?.a90_95()? > Length::mm(9f64.powf(0.25)))
    });
    assert!(by_hits > 0.94);
    let by_signals = coverage(1000, |dice| {
        let trial = |size: f64| (Length::mm(size), Observation::clipped(size * (0.3 * dice.normal()).exp(), 0.4, 4.0));
        let fit = PodFit::from_signals(&sizes().map(trial).collect::<Vec<_>>(), 1.0, SignalModel::LogOnLog)?;
        Ok(fit.a90_95()? > Length::mm((0.3 * 1.281552_f64).exp()))
    });
    within!(by_signals, 0.95, 0.02);
}

/// A series like the laminate's, with `each` specimens at five stresses.
fn near_a_limit(dice: &mut Dice, each: usize) -> SnResults {
    let result = |stress: f64| {
        let limit = (5.366 + 0.031 * dice.normal()).exp();
        (
            Stress::mpa(stress),
            stopped_at(2e7, (37.18 + 0.289 * dice.normal()).exp() * (stress - limit).max(0.0).powf(-5.1)),
        )
    };
    let stresses = [270.0, 280.0, 300.0, 340.0, 380.0].into_iter().cycle().take(5 * each);
    SnResults::new(stresses.map(result)).with_measure(StressMeasure::Range).unwrap()
}

/// The true 5% life of `near_a_limit`, by SciPy quadrature.
const LOW_LIFE_AT_280_MPA: f64 = 2.9952e+06;

#[test]
#[ignore = "slow"]
fn the_fatigue_limit_models_bound_covers() {
    // 100 trials have a standard error of 2.2%.
    let (stress, truth) = (Stress::mpa(280.0), LOW_LIFE_AT_280_MPA);
    assert!(
        coverage(100, |dice| Ok(FatigueLimitFit::new(&near_a_limit(dice, 25))?
            .life_lower_bound(stress, 0.05, 0.95)?
            .count()
            < truth))
            > 0.87
    );
}

#[test]
fn the_fatigue_limit_models_inputs_reproduce_its_quantile() -> Outcome {
    let (stress, truth) = (Stress::mpa(280.0), LOW_LIFE_AT_280_MPA);
    let (fit, mut model) = (FatigueLimitFit::new(&near_a_limit(&mut Dice::default(), 400))?, Model::new());
    let (low, random) = (fit.life_quantile(stress, 0.05)?, fit.add_to(&mut model, "panel")?);
    close!(low.count(), truth, 0.08);
    assert_eq!(fit.curve(0.05)?.life(range_of(280.0))?.count().round(), low.count().round());
    assert_eq!(fit.life_quantile(Stress::mpa(150.0), 0.05)?.count(), f64::INFINITY);
    // Far above the limit its scatter no longer counts, and the life is log-normal.
    let ln_median = fit.intercept().value() - fit.slope().value() * (5e3 - fit.ln_limit_mean().value().exp()).ln();
    close!(
        fit.life_quantile(Stress::mpa(5e3), 0.05)?.count(),
        (ln_median - 1.644854 * fit.scale().value()).exp(),
        1e-3
    );
    let margin = |x: &Sample| Ok(random.curve(x).life(range_of(280.0))?.margin_over(low));
    close!(MonteCarlo::with_samples(200_000).solve(&model, margin)?.failure_probability()?, 0.05, 0.05);
    Ok(())
}

#[test]
fn data_that_cannot_support_a_fit_say_why() {
    refused!(DistributionFit::new(Family::Weibull, &[Above(1.0), Above(2.0)]), "all are runouts");
    refused!(DistributionFit::new(Family::Weibull, &[Exact(3.0), Exact(3.0), Above(2.0)]), "no scatter");
    refused!(DistributionFit::new(Family::LogNormal, &[Exact(0.0), Exact(3.0)]), "positive");
    refused!(FamilyComparison::<f64>::new(&[]), "no observations");

    let series = |lives: &[(f64, f64)]| {
        SnResults::new(lives.iter().map(|&(mpa, life)| (Stress::mpa(mpa), stopped_at(100.0, life))))
    };
    refused!(SnFit::log_normal(&series(&[(1.0, 200.0), (2.0, 200.0)])), "all are runouts");
    refused!(SnFit::weibull(&series(&[(2.0, 20.0), (2.0, 30.0), (1.0, 200.0)])), "one stress level");
    refused!(SnFit::log_normal(&series(&[(1.0, 64.0), (2.0, 8.0), (4.0, 1.0)])), "no scatter");
    refused!(SnFit::log_normal(&series(&[(1.0, 5.0), (1.0, 6.0), (2.0, 8.0), (2.0, 9.0)])), "does not fall");
    let straight: Vec<_> = (0..40)
        .map(|i| (f64::from(2 + i % 4), f64::from(2 + i % 4).powi(-3) * (300.0 + 20.0 * f64::from(i / 4))))
        .collect();
    refused!(FatigueLimitFit::new(&series(&straight)), "no fatigue limit");

    let trials = |hits: [u8; 4]| {
        PodFit::from_hits(&[0, 1, 2, 3].map(|i| (Length::mm(1.0 + i as f64), hits[i] == 1)), HitMissModel::LogNormal)
    };
    refused!(trials([0, 0, 1, 1]), "perfectly separated");
    refused!(trials([1, 1, 1, 1]), "both hits and misses");
    refused!(trials([1, 0, 1, 0]), "not clearly found more often");
}

#[test]
fn trials_at_two_sizes_have_the_binomial_likelihood_in_every_model() -> Outcome {
    // Two parameters fit two sizes exactly: 4 of 20 found, and 18 of 20.
    let at = |mm: f64, hits: usize| (0..20).map(move |trial| (Length::mm(mm), trial < hits));
    let trials: Vec<_> = at(1.0, 4).chain(at(2.0, 18)).collect();
    let binomial = 4.0 * f64::ln(0.2) + 16.0 * f64::ln(0.8) + 18.0 * f64::ln(0.9) + 2.0 * f64::ln(0.1);
    for model in [HitMissModel::LogLogistic, HitMissModel::LogNormal, HitMissModel::Logistic] {
        let fit = PodFit::from_hits(&trials, model)?;
        close!(fit.ln_likelihood(), binomial, 1e-9);
        close!(fit.a90().in_mm(), 2.0, 1e-6);
    }
    Ok(())
}

#[test]
fn the_handbooks_a90_95_is_the_same_for_hits_and_a_little_smaller_for_signals() -> Outcome {
    let (mut dice, sizes) = (Dice::default(), || (0..60).map(|step| 0.3 * 1.05f64.powi(step)));
    let hits: Vec<_> = sizes().map(|size| (Length::mm(size), dice.uniform() < 1.0 / (1.0 + size.powi(-4)))).collect();
    let fit = PodFit::from_hits(&hits, HitMissModel::LogLogistic)?;
    assert_eq!(fit.handbook_a90_95()?, fit.a90_95()?);
    let signals: Vec<_> = sizes().map(|size| (Length::mm(size), Exact(size * (0.3 * dice.normal()).exp()))).collect();
    let fit = PodFit::from_signals(&signals, 1.0, SignalModel::LogOnLog)?;
    assert!((0.97..1.0).contains(&(fit.handbook_a90_95()? / fit.a90_95()?)));
    Ok(())
}
