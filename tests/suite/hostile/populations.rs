use super::{Source, all_sound, sound, sources, try_distribution};
use crate::support::{range_of, seeded};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

fn populations(it: &Source) -> Result<(), Error> {
    let (strain, weibull) =
        (|percent| it.or(Strain::percent(percent)), |scale| Weibull::from_shape_scale(it.or(4.0), it.cycles(scale)));
    all_sound!(InitiationLaw::fit_weibull_paper(&it.list(5, |i, or| Cycles::new(or(100.0 + i)))));
    let fitted = weibull(9e3)
        .and_then(|slow| InitiationLaw::fit(strain(0.4), &[(strain(0.8), slow), (strain(1.2), weibull(4e3)?)]));
    for law in
        [fitted, weibull(3e3).and_then(|at_one| InitiationLaw::new(strain(0.4), at_one, it.or(0.5), it.or(-1.5)))]
    {
        sound(law).inspect(|law| all_sound!(law.at(strain(1.0))));
    }
    let density =
        CrackDensity::from_counts(&it.list(2, |i, or| (Strain::percent(or(0.5 + i)), or(3.0), Area::mm2(or(1.0)))));
    sound(density).inspect(|density| all_sound!(density.cracks(strain(1.0), it.or(Area::mm2(9.0)))));
    all_sound!(
        SurfaceCracking::type_316()?.with_final_depth(it.mm(3.0)).population(strain(1.0), it.or(Area::mm2(9.0)))
    );
    let rates =
        it.list(8, |i, or| (StressIntensity::mpa_sqrt_m(or(2.0 + i)), GrowthRate::m_per_cycle(or(1e-8 + 1e-9 * i))));
    all_sound!(RateScatter::fit(
        &[it.intensity(1.0)],
        &rates,
        |_| GrowthRate::m_per_cycle(1e-8),
        RateDraw::OncePerCrack
    ));

    let scatter = RateScatter::from_ln_sds(
        &it.list(2, |i, or| (StressIntensity::mpa_sqrt_m(or(8.0 * i)), or(0.3))),
        RateDraw::EachBand,
    )?;
    let growth = Growth::new(Paris::from_si_coefficient(1e-9, 3.0)?, ConstantFactor::ONE, range_of(100.0));
    let specimen = CrackPopulation::new(
        it.count(30),
        weibull(3e3)?,
        ScatteredGrowth::by_stress(growth, it.mm(1.0), it.mm(5.0), &scatter)?,
    )?;
    let run = MonteCarlo::with_samples(it.count(20));
    all_sound!(
        specimen.simulate_lives(&run),
        specimen.simulate_depths(&[it.or(0.5)], &run),
        specimen.p_curve_by_usage(it.or(0.5), &run)
    );
    if it.choice() < 60 {
        try_distribution(it, specimen.cycles_to(it.mm(3.0)));
        all_sound!(specimen.depth_quantile(it.cycles(3e3), it.or(0.5)));
    }
    Ok(())
}

fn detection_and_design(it: &Source) -> Result<(), Error> {
    let table = it.list(3, |i, or| (Length::mm(or(i)), or(0.3 * i)));
    let pods = [
        PodCurve::constant(it.or(0.5)),
        PodCurve::exponential(it.mm(1.0)),
        PodCurve::log_normal(it.mm(1.0), it.or(0.5)).and_then(|pod| pod.with_ceiling(it.or(0.99))),
        PodCurve::log_logistic_through(it.mm(1.0), it.mm(2.0)),
        PodCurve::from_points(&table),
    ];
    let pod = pods.into_iter().cycle().nth(it.choice()).and_then(sound).map_or(PodCurve::constant(0.5), Ok)?;
    try_distribution(
        it,
        LogNormal::from_mean_cov(it.mm(1.0), it.or(0.5)).and_then(|prior| Undetected::new(prior, pod)),
    );

    let hits = it.list(16, |i, or| (Length::mm(or(1.0 + i)), i % 3.0 + i > 8.5 || i == 3.0));
    let signals =
        it.list(16, |i, or| (Length::mm(or(1.0 + i)), Observation::clipped(or(3.0 + i + i.sin()), 3.5, 17.0)));
    let fits = [
        PodFit::from_hits(&hits, HitMissModel::LogLogistic),
        PodFit::from_signals(&signals, it.or(9.0), SignalModel::LogOnLog),
    ];
    for fit in fits.into_iter().filter_map(sound) {
        all_sound!(
            Ok((fit.a50(), fit.a90())),
            fit.size_at(it.or(0.7)),
            fit.size_upper_bound(it.or(0.9), it.or(0.9)),
            fit.handbook_a90_95()
        );
    }
    let moments = sound(LifeMoments::from_mean_cov(it.cycles(1e4), it.or(0.5)));
    moments
        .inspect(|moments| all_sound!(moments.weibull_quantile(it.or(0.05)), moments.log_normal_quantile(it.or(0.05))));

    let wall = Wall::new(it.mm(12.0), it.intensity(60.0))?;
    let (law, mut model) = (wall.calibrated_law(it.or(3.2), it.mm(0.05), it.mpa(200.0), it.cycles(1e4))?, Model::new());
    all_sound!(wall.penetration(law, it.mm(1.0), it.mpa(200.0)));
    let flaw = model.add("flaw", Uniform::from_bounds(it.mm(0.5), it.mm(3.0))?)?;
    let curve = DesignCurve::new(&model, flaw, |x: &Sample, range| {
        Ok(wall.penetration(law, x.get(flaw), range)?.cycles_to_failure())
    });
    all_sound!(
        curve.moments(it.mpa(200.0)),
        curve.unfactored_moments(it.mpa(200.0)),
        curve.sample(it.mpa(200.0), &MonteCarlo::with_samples(it.count(9)))
    );
    Ok(())
}

fn inspections(it: &Source) -> Result<(), Error> {
    let (mut model, pod) = (Model::new(), PodCurve::log_logistic(Length::mm(2.0), 4.0)?);
    let flaw = model.add("flaw", LogNormal::from_mean_cov(it.mm(1.0), it.or(0.3))?)?;
    let history = |x: &Sample| {
        Ok(CrackHistory::from_points(
            [(Cycles::new(0.0), x.get(flaw)), (Cycles::new(Length::m(0.1) / x.get(flaw)), x.get(flaw) * 9.0)],
            End::Fractured,
        )?)
    };
    let part = CrackedPart::new(&model, history)
        .threads(1)
        .max_samples(it.count(2000))
        .target_cov(it.or(0.2))
        .resolution(it.or(1e-6));
    let part = match it.choice() % 4 {
        0 => part.repaired_to(flaw, Fixed::at(it.mm(1.0))?)?,
        1 => part.nothing_found(it.cycles(5.0), &pod)?,
        2 => part.measured(it.cycles(5.0), it.mm(1.5), it.mm(0.2))?,
        _ => part.survived(it.cycles(5.0))?,
    };
    sound(Schedule::new().inspect_every(it.cycles(20.0), &pod, it.cycles(70.0)));
    let schedule = Schedule::new().inspect_at(it.list(2, |i, or| Cycles::new(or(20.0 + 20.0 * i))), &pod)?;
    if let Some(risk) = sound(part.risk(&schedule, it.cycles(70.0))) {
        all_sound!(
            risk.failure_probability(it.cycles(60.0)),
            risk.interval(it.cycles(60.0)),
            risk.failure_rate(it.cycles(50.0), it.cycles(60.0)),
            risk.failure_rate_interval(it.cycles(50.0), it.cycles(60.0)),
            Ok(Vec::from_iter(risk.expected_finds_intervals()))
        );
    }
    all_sound!(
        part.latest_inspection(it.or(1e-3), it.cycles(70.0)),
        part.plan(pod, RiskTarget::Total(it.or(1e-2)), it.cycles(70.0), it.cycles(20.0))
    );
    Ok(())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn populations_survive(it in sources()) {
        sound(populations(&it));
    }

    #[test]
    fn detection_and_design_survive(it in sources()) {
        sound(detection_and_design(&it));
    }

    #[test]
    #[ignore = "slow"]
    fn inspections_survive(it in sources()) {
        sound(inspections(&it));
    }
}
