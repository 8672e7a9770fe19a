//! Every sampled number has an interval that holds, and a verdict allows for it. Expected values are closed forms.

use crate::support::{Outcome, standard_normals};
use fatigue_reliability::prelude::*;
use standard_normal::{cdf, survival};

/// Numbers of runs, each with the share below which a true 95% falls less than once in a thousand times.
const MANY: (u64, f64) = (200, 0.895);
const FEW: (u64, f64) = (40, 0.825);

/// For each statistic, the share of the seeds whose interval holds it, which must be high enough.
fn coverage<const N: usize>(
    (seeds, least): (u64, f64),
    holds: impl Fn(u64) -> Result<[bool; N], Error>,
) -> Result<[f64; N], Error> {
    let runs = (0..seeds).map(holds).collect::<Result<Vec<_>, _>>()?;
    let shares = std::array::from_fn(|i| runs.iter().filter(|run| run[i]).count() as f64 / seeds as f64);
    println!("coverage {shares:?}");
    assert!(shares.iter().all(|&share| share >= least));
    Ok(shares)
}

fn assert_not_too_wide<const N: usize>(shares: [f64; N]) {
    assert!(shares.iter().all(|&share| share < 1.0));
}

#[test]
fn the_intervals_of_a_skewed_output_cover() -> Outcome {
    let (model, [u]) = standard_normals();
    let output = |x: &Sample| f64::exp(0.5 * x.get(u));
    let (mean, low) = (f64::exp(0.125), f64::exp(-0.5 * 1.644854));
    let sd = mean * f64::exp_m1(0.25).sqrt();
    let of = |all: Outputs| {
        Ok([
            all.mean_interval()?.contains(mean),
            all.sd_interval()?.contains(sd),
            all.quantile_interval(0.05)?.contains(low),
            all.cdf_interval(low).contains(0.05),
        ])
    };
    for samples in [100, 2000] {
        let run = |seed| MonteCarlo::with_samples(samples).seed(seed).threads(1);
        assert_not_too_wide(coverage(MANY, |seed| of(run(seed).outputs(&model, output)?))?);
        assert_not_too_wide(coverage(MANY, |seed| {
            let summary = run(seed).summary(&model, output)?;
            let quantile = summary.quantile_interval(0.05)?;
            Ok([summary.mean_interval()?.contains(mean), summary.sd_interval()?.contains(sd), quantile.contains(low)])
        })?);
    }
    let hypercube = coverage(MANY, |seed| of(LatinHypercube::with_samples(100).seed(seed).outputs(&model, output)?))?;
    assert!(hypercube.iter().all(|&share| share >= 0.95), "{hypercube:?}");
    Ok(())
}

#[test]
fn a_means_interval_reaches_further_on_the_skewed_side() -> Outcome {
    let (model, [u]) = standard_normals();
    let outputs = MonteCarlo::with_samples(1000).outputs(&model, |x| f64::from(x.get(u) > 1.5))?;
    let (share, interval) = (outputs.mean()?, outputs.mean_interval()?);
    // Student's t for 999 degrees of freedom, and the Edgeworth term γ(2t² + 1)/(6√n) with a coin's skewness γ.
    let (t, variance) = (1.962341, share * (1.0 - share));
    let (error, skewness) = ((variance / 999.0).sqrt(), (1.0 - 2.0 * share) / variance.sqrt());
    close!((share - interval.lower()) / error, t, 1e-6);
    close!((interval.upper() - share) / error - t, skewness * (2.0 * t * t + 1.0) / (6.0 * 1000f64.sqrt()), 1e-2);
    Ok(())
}

#[test]
fn a_quantile_lies_between_the_ranks_of_the_binomial_table() -> Outcome {
    let (model, [u]) = standard_normals();
    let outputs = MonteCarlo::with_samples(100).outputs(&model, |x| x.get(u))?;
    let values: Vec<f64> = outputs.values().collect();
    // P(40 ≤ Binomial(100, ½) ≤ 60) = 0.965, and 0.99¹⁰⁰ is above 0.025.
    let median = outputs.quantile_interval(0.5)?;
    assert_eq!((median.lower(), median.upper()), (values[39], values[60]));
    assert_eq!(outputs.quantile_interval(0.01)?.lower(), f64::NEG_INFINITY);
    assert!(outputs.to_string().contains(&format!("median {median}")));
    refused!(MonteCarlo::with_samples(1).outputs(&model, |x| x.get(u))?.mean_interval(), "two or more");
    Ok(())
}

#[test]
fn an_omission_verdict_allows_for_the_sampling_error() -> Outcome {
    // Fixing the second input raises β by 1.39%.
    let ((model, [a, b]), weight) = (standard_normals(), f64::sqrt(1.0139f64.powi(2) - 1.0));
    let margin = |x: &Sample| 2.5 - x.get(a) - weight * x.get(b);
    let sampled = |seed| Omission::new().using(MonteCarlo::with_samples(20_000).seed(seed).threads(1));
    coverage(MANY, |seed| {
        let verdict = sampled(seed).fixable_within_percent(&model, margin, 1.0)?;
        assert!(verdict.fixable().is_empty() && verdict.needed().len() == 2, "{verdict}");
        let factors = verdict.factors();
        Ok([factors.interval(b)?.contains(1.0139), factors.beta_interval().contains(2.5 / 1.0139)])
    })?;
    let close_call = sampled(0).fixable_within_percent(&model, margin, 1.0)?;
    assert!(close_call.undecided().contains(&"u2".to_owned()) && close_call.to_string().contains("cannot tell"));
    let clear = sampled(0).fixable_within_percent(&model, margin, 10.0)?;
    assert!(clear.fixable() == ["u2"] && clear.to_string().contains("95% interval"), "{clear}");
    Ok(())
}

#[test]
fn the_warnings_of_inner_estimates_are_kept() -> Outcome {
    let (model, [a, b]) = standard_normals();
    let short = MonteCarlo::with_samples(5000).target_cov(0.001);
    let factors = Omission::new().using(short.clone()).solve(&model, |x| 2.0 - x.get(a) - x.get(b))?;
    let warned: Vec<_> = factors.warnings().map(|(name, warning)| (name, warning.clone())).collect();
    assert_eq!(warned, [None, Some("u1"), Some("u2")].map(|name| (name, Warning::BudgetSpent)));
    let inverse = Inverse::for_beta(1.5).using(short).solve(&model, (1.0, 3.0), |x, limit: f64| limit - x.get(a))?;
    assert!(factors.to_string().contains("budget") && inverse.to_string().contains("budget"));
    Ok(())
}

#[test]
fn the_intervals_of_an_inverse_and_a_system_cover() -> Outcome {
    let (model, [a, b]) = standard_normals();
    let margin = |x: &Sample, limit: f64| limit - f64::exp(0.4 * x.get(a));
    assert_not_too_wide(coverage(MANY, |seed| {
        let sampled = Inverse::for_beta(2.0).using(MonteCarlo::with_samples(4000).seed(seed).threads(1));
        Ok([sampled.solve(&model, (1.0, 20.0), margin)?.interval().contains(f64::exp(0.8))])
    })?);
    let exact = Inverse::for_beta(2.0).solve(&model, (1.0, 20.0), margin)?;
    assert_eq!((exact.interval().lower(), exact.interval().upper()), (exact.value(), exact.value()));

    let system = System::series().with("a", |x| 2.0 - x.get(a)).with("b", |x| 2.0 - x.get(b)).first_order(&model)?;
    let interval = system.interval();
    assert!(interval.contains(1.0 - cdf(2.0).powi(2)) && interval.upper() < 1.015 * interval.lower(), "{system}");
    Ok(())
}

/// The part below lasts this many cycles for each mm of a log-normal input.
const CYCLES_PER_MM: f64 = 1e4;
const LN_SD: f64 = 0.3;

fn part() -> Result<(CrackedPart<'static>, Variable<Length>), Error> {
    let mut model = Model::new();
    let input = model.add("ligament", LogNormal::from_median_ln_sd(Length::mm(2.0), LN_SD)?)?;
    let part = CrackedPart::new(&model, move |x| {
        let life = Cycles::new(CYCLES_PER_MM * x.get(input).in_mm());
        Ok(CrackHistory::from_points([(Cycles::new(0.0), Length::mm(1.0)), (life, Length::mm(10.0))], End::Fractured)?)
    });
    Ok((part.threads(1), input))
}

fn failed_by(cycles: f64) -> f64 {
    cdf((cycles / (2.0 * CYCLES_PER_MM)).ln() / LN_SD)
}

#[test]
fn a_failure_rate_is_right_or_refused_and_its_interval_covers() -> Outcome {
    // As on an airframe: 9,231 flights, and a P_f of 5e-3 by then.
    let (part, n) = (part()?.0.target_cov(0.05), Cycles::new);
    let periods = [(9230.0, 9231.0), (4614.0, 4615.0), (9200.0, 9231.0), (5000.0, 9231.0), (100.0, 101.0)];
    coverage(FEW, |seed| {
        let risk = part.clone().max_samples(3000).seed(seed).risk(&Schedule::new(), n(9231.0))?;
        refused!(risk.failure_rate(n(100.0), n(101.0)), "too few samples", "longer period");
        Ok(periods.map(|(from, to)| {
            let exact = (failed_by(to) - failed_by(from)) / (1.0 - failed_by(from)) / (to - from);
            risk.failure_rate(n(from), n(to)).into_iter().for_each(|rate| close!(rate, exact, 0.3));
            risk.failure_rate_interval(n(from), n(to)).unwrap().contains(exact)
        }))
    })?;
    let exact = (failed_by(9231.0) - failed_by(9000.0)) / (1.0 - failed_by(9000.0)) / 231.0;
    close!(part.target_cov(0.02).risk(&Schedule::new(), n(9231.0))?.failure_rate(n(9000.0), n(9231.0))?, exact, 0.15);
    Ok(())
}

#[test]
fn the_failure_rate_of_one_cycle_is_right_on_both_sides_of_an_inspection() -> Outcome {
    // Half the parts are found and repaired to outlast the service, which halves the rate. Smoothing aims at a
    // standard error of 5%, and three are allowed.
    let ((part, input), n) = (part()?, Cycles::new);
    let part = part.repaired_to(input, Fixed::at(Length::mm(9.0))?)?;
    let schedule = Schedule::new().inspect_at([n(7000.0)], PodCurve::constant(0.5)?)?;
    for seed in 0..3 {
        let risk = part.clone().seed(seed).risk(&schedule, n(9231.0))?;
        for (to, share) in [(4615.0, 1.0), (7000.0, 1.0), (7001.0, 0.5), (9231.0, 0.5)] {
            close!(risk.failure_rate(n(to - 1.0), n(to))?, share * (failed_by(to) - failed_by(to - 1.0)), 0.15);
        }
    }
    Ok(())
}

#[test]
fn no_failure_rate_is_smoothed_into_a_time_at_which_nothing_can_fail() -> Outcome {
    let (mut model, n) = (Model::new(), Cycles::new);
    let life = model.add("life", Uniform::from_bounds(n(1000.0), n(2000.0))?)?;
    let part = CrackedPart::new(&model, |x| {
        Ok(CrackHistory::from_points([(n(0.0), Length::mm(1.0)), (x.get(life), Length::mm(9.0))], End::Fractured)?)
    });
    let risk = part.resolution(1e-3).risk(&Schedule::new(), n(1500.0))?;
    refused!(risk.failure_rate(n(995.0), n(996.0)), "too few samples");
    close!(risk.failure_rate(n(1002.0), n(1003.0))?, 1.0 / 998.0, 0.12);
    Ok(())
}

#[test]
fn a_small_budget_gives_honest_intervals_at_every_time() -> Outcome {
    let (part, n) = (part()?.0.max_samples(2000), Cycles::new);
    let schedule = Schedule::new().inspect_at([n(15_000.0)], PodCurve::constant(0.5)?)?;
    coverage(FEW, |seed| {
        let risk = part.clone().seed(seed).risk(&schedule, n(20_000.0))?;
        let [a, b, c, d] =
            [3100.0, 3500.0, 5000.0, 12_000.0].map(|time| risk.interval(n(time)).unwrap().contains(failed_by(time)));
        let finds = risk.expected_finds_intervals().all(|(_, finds)| finds.contains(0.5 * (1.0 - failed_by(15_000.0))));
        Ok([a, b, c, d, finds])
    })?;
    Ok(())
}

#[test]
fn a_repaired_part_stays_in_service_and_a_retired_one_does_not() -> Outcome {
    // Half the parts are found. A repair outlasts the service, so it adds to the parts in service and not to failures.
    let ((part, input), n) = (part()?, Cycles::new);
    let schedule = Schedule::new().inspect_at([n(8000.0)], PodCurve::constant(0.5)?)?;
    let rate = (failed_by(12_000.0) - failed_by(8000.0)) / (1.0 - failed_by(8000.0)) / 4000.0;
    for (part, share) in [(part.clone(), 1.0), (part.repaired_to(input, Fixed::at(Length::mm(9.0))?)?, 0.5)] {
        close!(part.risk(&schedule, n(12_000.0))?.failure_rate(n(8000.0), n(12_000.0))?, share * rate, 0.1);
    }
    Ok(())
}

#[test]
fn updating_uses_every_observation() -> Outcome {
    // The size is 1 mm + 9 mm · cycles/life. Bayes' rule, by the midpoint rule over the life's score.
    let (n, mm, readings) = (Cycles::new, Length::mm, [(5000.0, 3.0), (8000.0, 5.6), (10_000.0, 6.9)]);
    let mut model = Model::new();
    let life = model.add("life", LogNormal::from_median_ln_sd(2.0 * CYCLES_PER_MM, LN_SD)?)?;
    let mut part = CrackedPart::new(&model, move |x| {
        let times = [0.0, 5000.0, 8000.0, 10_000.0].into_iter().filter(|&time| time < x.get(life)).chain([x.get(life)]);
        Ok(CrackHistory::from_points(times.map(|time| (n(time), mm(1.0 + 9.0 * time / x.get(life)))), End::Fractured)?)
    });
    for (time, size) in readings {
        part = part.measured(n(time), mm(size), mm(0.5))?;
    }
    let (mut all, mut failed) = (0.0, 0.0);
    for score in (0..20_000).map(|step| -5.0 + 5e-4 * (f64::from(step) + 0.5)) {
        let life = 2.0 * CYCLES_PER_MM * f64::exp(LN_SD * score);
        let misfit: f64 = readings.iter().map(|(time, size)| ((1.0 + 9.0 * time / life - size) / 0.5).powi(2)).sum();
        let weight = f64::from(life > 10_000.0) * f64::exp(-0.5 * (misfit + score * score));
        (all, failed) = (all + weight, failed + weight * f64::from(life <= 15_000.0));
    }
    close!(part.risk(&Schedule::new(), n(15_000.0))?.failure_probability(n(15_000.0))?, failed / all, 0.08);
    Ok(())
}

#[test]
fn a_plan_keeps_its_distance_from_the_last_recorded_inspection() -> Outcome {
    let (mm, n, mut model) = (Length::mm, Cycles::new, Model::new());
    let flaw = model.add("flaw", LogNormal::from_median_ln_sd(mm(0.3), 0.5)?)?;
    let c = model.add("C", LogNormal::from_median_ln_sd(6e-12, 0.35)?)?;
    let pod = PodCurve::log_logistic(mm(1.5), 4.0)?;
    let part = CrackedPart::new(&model, |x| {
        let load = LoadCycle::from_range(Stress::mpa(100.0))?;
        let growth = Growth::new(Paris::from_si_coefficient(x.get(c), 3.0)?, ConstantFactor::new(1.12)?, load);
        Ok(growth.history(x.get(flaw), mm(25.0))?)
    });
    let part = part.target_cov(0.1).nothing_found(n(6e5), &pod)?;
    // By quadrature over both inputs, P_f is 2.022e-6 by the earliest time allowed.
    let tight = part.plan(&pod, RiskTarget::Total(1e-6), n(1e6), n(1e5))?;
    assert!(tight.schedule().is_none() && !tight.is_undecided(), "{tight}");
    close!(tight.risk().failure_probability(n(7e5))?, 2.022e-6, 0.2);
    for (target, part) in
        [(RiskTarget::Total(5e-6), part.clone()), (RiskTarget::EachInterval(1e-5), part.clone().survived(n(6.5e5))?)]
    {
        let plan = part.plan(&pod, target, n(1e6), n(1e5))?;
        let times: Vec<f64> = [6e5].into_iter().chain(plan.schedule().unwrap().times().map(Cycles::count)).collect();
        assert!(times.len() > 1 && times.windows(2).all(|pair| pair[1] - pair[0] >= 1e5), "{plan}");
    }
    let no_room = part.plan(&pod, RiskTarget::Total(1e-6), n(1e6), n(5e5))?;
    assert!(no_room.schedule().is_none() && !no_room.is_undecided() && no_room.risk().expected_finds().len() == 0);
    Ok(())
}

#[test]
fn a_plan_whose_risk_is_at_the_target_cannot_tell() -> Outcome {
    let (n, blind) = (Cycles::new, PodCurve::constant(0.0)?);
    let (part, service) = (part()?.0.target_cov(0.1), n(2.0 * CYCLES_PER_MM * f64::exp(-3.0 * LN_SD)));
    let plan = |share: f64| part.plan(&blind, RiskTarget::Total(share * survival(3.0)), service, service / 2.0);
    assert!(plan(1.0)?.is_undecided() && plan(1.0)?.to_string().contains("cannot tell"), "{}", plan(1.0)?);
    assert!(plan(1.5)?.schedule().is_some() && plan(0.6)?.schedule().is_none() && !plan(0.6)?.is_undecided());
    Ok(())
}
