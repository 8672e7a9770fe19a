use super::{Source, all_sound, sound, sources, try_distribution};
use crate::support::seeded;
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

fn distributions(it: &Source) {
    macro_rules! from_moments {
        ($($family:ty),*) => {$(
            try_distribution(it, <$family>::from_mean_sd(it.or(3.0), it.or(0.5)));
            try_distribution(it, <$family>::from_mean_cov(it.or(3.0), it.or(0.2)));
        )*};
    }
    from_moments!(Normal, LogNormal, Weibull, Gumbel, Uniform, Exponential, Gamma);
    try_distribution(it, LogNormal::from_median_ln_sd(it.or(3.0), it.or(0.5)));
    try_distribution(it, LogNormal::from_median_log10_sd(it.or(3.0), it.or(0.5)));
    try_distribution(it, LogNormal::<f64>::from_ln_mean_sd(it.or(3.0), it.or(0.5)));
    try_distribution(it, Weibull::from_shape_scale(it.or(3.0), it.or(0.5)));
    try_distribution(it, Weibull::from_shape_scale_location(it.or(3.0), it.or(0.5), it.or(0.1)));
    try_distribution(it, Weibull::from_mean_cov_location(it.or(3.0), it.or(0.2), it.or(0.1)));
    try_distribution(it, Gumbel::from_location_scale(it.or(3.0), it.or(0.5)));
    try_distribution(it, Uniform::from_bounds(it.or(0.5), it.or(3.0)));
    try_distribution(it, Exponential::from_mean(it.or(3.0)));
    try_distribution(it, Exponential::from_location_scale(it.or(3.0), it.or(0.5)));
    try_distribution(it, Gamma::from_shape_scale(it.or(3.0), it.or(0.5)));
    try_distribution(it, Beta::from_shapes(it.or(3.0), it.or(0.5)));
    try_distribution(it, Beta::from_shapes_bounds(it.or(3.0), it.or(2.0), it.or(0.5), it.or(4.0)));
    try_distribution(it, Beta::from_mean_sd_bounds(it.or(2.0), it.or(0.5), it.or(0.5), it.or(4.0)));
    try_distribution(it, Beta::from_mean_cov_bounds(it.or(2.0), it.or(0.2), it.or(0.5), it.or(4.0)));
    try_distribution(it, Fixed::at(it.or(2.0)));
    if let Ok(parent) = Normal::from_mean_sd(it.or(2.0), it.or(0.5)) {
        try_distribution(it, Truncated::at_least(parent, it.or(0.5)));
        try_distribution(it, Truncated::at_most(parent, it.or(2.5)));
        if let Some(cut) = try_distribution(it, Truncated::between(parent, it.or(0.5), it.or(3.0))) {
            try_distribution(it, cut.with_mean_cov(it.or(2.0), it.or(0.1)));
        }
    }
    all_sound!(
        standard_normal::quantile(it.or(0.2)),
        standard_normal::upper_quantile(it.or(0.2)),
        tolerance_factor(it.count(9), it.or(0.9), it.or(0.95))
    );
}

fn solvers(it: &Source) -> Option<()> {
    let mut model = Model::new();
    let a = sound(model.add("a", Normal::from_mean_sd(it.or(5.0), it.or(0.5)).ok()?))?;
    let b = sound(model.add("b", LogNormal::from_mean_cov(it.or(3.0), it.or(0.1)).ok()?))?;
    sound(model.correlate(a, b, it.or(0.3)));
    sound(model.with_distribution(a, Fixed::at(it.or(5.0)).ok()?));
    let (scale, offset) = (it.or(1.0), it.or(0.0));
    let margin = |x: &Sample| scale * (x.get(a) - x.get(b)) + offset;

    let form = Form::new().tolerance(it.or(1e-6)).max_iterations(it.count(100) as usize);
    if let Some(result) = sound(form.solve(&model, margin)) {
        for input in result.inputs() {
            all_sound!(
                Ok((input.importance(), input.design_value())),
                input.partial_factor(),
                input.partial_factor_on(it.or(2.0))
            );
            all_sound!(input.sensitivity_to_mean(), input.sensitivity_to_sd(), input.omission_factor_from_alpha());
        }
    }
    let slope = it.or(1.0);
    let gradient = |_: &Sample, gradient: &mut Gradient| {
        gradient.set(a, slope);
        gradient.set(b, -1.0);
        Ok(())
    };
    all_sound!(
        form.solve_with_gradient(&model, margin, gradient),
        form.difference_step(it.or(0.01)).design_points(&model, margin)
    );
    sound(Sorm::new().difference_step(it.or(0.01)).solve(&model, margin))
        .inspect(|sorm| all_sound!(sorm.breitung(), sorm.hohenbichler(), sorm.tvedt()));
    sound(Fosm::solve(&model, margin)).inspect(|fosm| all_sound!(fosm.beta(), fosm.failure_probability()));
    sound(SensitivityIndices::solve(&model, margin)).inspect(|indices| all_sound!(indices.first_order_cov()));
    let verdict = sound(Omission::new().fix_at(a, it.or(5.0)).fixable_within_percent(&model, margin, it.or(5.0)));
    verdict.inspect(|verdict| all_sound!(verdict.factors().factor(a), verdict.factors().factor(b)));
    let shifted = |x: &Sample, shift: f64| margin(x) - shift;
    all_sound!(model.at_means(margin), Inverse::for_beta(it.or(2.0)).solve(&model, (it.or(0.1), it.or(2.0)), shifted));
    all_sound!(Inverse::for_failure_probability(it.or(0.01)).using(MonteCarlo::with_samples(500)).solve(
        &model,
        (it.or(0.1), it.or(2.0)),
        shifted
    ));

    macro_rules! sample_by {
        ($($method:expr),*) => {$(
            let method = $method.target_cov(it.or(0.1)).threads(it.count(1) as usize);
            sound(method.solve(&model, margin)).inspect(|estimate| all_sound!(estimate.failure_probability(), estimate.beta()));
        )*};
    }
    let plain = MonteCarlo::with_samples(it.count(300));
    sample_by!(
        plain.clone(),
        Automatic::new().max_calls(it.count(3000)),
        AdaptiveImportanceSampling::new().max_calls(it.count(3000))
    );
    sample_by!(
        SubsetSimulation::new().max_calls(it.count(2000)).samples_per_level(it.count(100)),
        ImportanceSampling::with_samples(it.count(300))
    );
    sample_by!(ImportanceSampling::new().max_calls(it.count(300)).about([[it.or(-2.0), it.or(2.0)]]));
    sound(plain.solve_part(&model, margin, it.count(10)..it.count(200)))
        .inspect(|part| all_sound!(Estimate::from_parts([part])));
    for outputs in [plain.outputs(&model, margin), LatinHypercube::with_samples(it.count(50)).outputs(&model, margin)] {
        sound(outputs).inspect(|outputs| all_sound!(outputs.mean(), outputs.sd(), outputs.quantile(it.or(0.5))));
    }
    plain
        .summary(&model, margin)
        .ok()
        .inspect(|summary| all_sound!(summary.mean(), summary.sd(), summary.quantile(it.or(0.5))));
    if it.choice() < 16 {
        sound(System::series().with("first", margin).with("second", |x| shifted(x, 0.5)).first_order(&model));
    }
    Some(())
}

fn fits(it: &Source) {
    let data = it.list(9, |i, or| match i as u8 {
        0 => Observation::Below(or(2.0)),
        1 => Observation::Between(or(2.0), or(5.0)),
        8 => Observation::Above(or(9.0)),
        _ => Observation::Exact(or(i)),
    });
    for fit in sound(FamilyComparison::new(&data)).iter().flat_map(FamilyComparison::fits) {
        all_sound!(
            Ok((fit.location(), fit.scale(), fit.ln_likelihood())),
            fit.quantile_lower_bound(it.or(0.1), it.or(0.95)),
            fit.quantile_upper_bound(it.or(0.1), it.or(0.95))
        );
        let mut model = Model::new();
        sound(fit.add_to(&mut model, "value"))
            .inspect(|random| all_sound!(MonteCarlo::with_samples(20).outputs(&model, |x| random.value(x))));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    #[ignore = "slow"]
    fn distributions_survive(it in sources()) {
        distributions(&it);
    }

    #[test]
    fn solvers_survive(it in sources()) {
        solvers(&it);
    }

    #[test]
    fn fits_survive(it in sources()) {
        fits(&it);
    }
}
