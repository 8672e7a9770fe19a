use super::{Source, all_sound, sound, sources};
use crate::support::seeded;
use fatigue_reliability::growth::{BlockRate, MeanRate, Tip};
use fatigue_reliability::prelude::*;
use proptest::prelude::*;

fn paris(it: &Source) -> Result<Paris, Error> {
    Paris::with_reference(it.or(GrowthRate::m_per_cycle(1e-6)), it.intensity(10.0), it.or(3.1))
}

fn closure(it: &Source) -> Result<Closure, Error> {
    match it.choice() % 5 {
        0 => Closure::from_opening_ratio(it.or(0.3)),
        1 => Closure::from_opening_ratio_unclamped(it.or(0.3)),
        2 => Closure::from_effective_range_ratio(it.or(0.7)),
        3 => Ok(Closure::schijve()),
        _ => Closure::newman(it.or(2.0), it.or(0.3)),
    }
}

fn law(it: &Source) -> Result<Box<dyn GrowthLaw>, Error> {
    let curve = || {
        it.list(4, |i, or| {
            (StressIntensity::mpa_sqrt_m(or(4f64.powf(i))), GrowthRate::m_per_cycle(or(1e-8 * 30f64.powf(i))))
        })
    };
    Ok(match it.choice() % 8 {
        0 => Box::new(paris(it)?),
        1 => Box::new(Paris::from_si_coefficient(it.or(1e-9), it.or(3.0))?.with_threshold(it.intensity(8.0))?),
        2 => Box::new(Walker::new(paris(it)?, it.or(0.5))?),
        3 => Box::new(
            Forman::from_si_coefficient(it.or(1e-7), it.or(3.0), it.intensity(60.0))?
                .with_threshold(it.intensity(2.0))?,
        ),
        4 => Box::new(TwoStageParis::new(Paris::from_si_coefficient(it.or(1e-11), it.or(5.0))?, paris(it)?)?),
        5 => Box::new(closure(it)?.apply_to(paris(it)?)),
        6 => Box::new(
            RateTable::from_curves([(it.or(-0.5), curve()), (it.or(0.5), curve())])?
                .with_threshold_at_first_point()
                .scaled(it.or(2.0))?,
        ),
        _ => {
            let law = Nasgro::new(paris(it)?, closure(it)?)
                .with_threshold(it.intensity(3.0), it.or(0.5))?
                .with_toughness(it.intensity(60.0), it.or(1.0))?;
            Box::new(law.with_intrinsic_size(it.mm(0.04))?.with_ratio_effect(it.or(2.0), it.or(0.1))?)
        }
    })
}

fn geometry(it: &Source) -> Result<Box<dyn Geometry>, Error> {
    Ok(match it.choice() % 9 {
        0 => Box::new(ConstantFactor::new(it.or(1.1))?),
        1 => Box::new(CentreCrack::from_full_width(it.mm(100.0))?),
        2 => Box::new(EdgeCrack::in_tension(it.mm(50.0))?),
        3 => Box::new(EdgeCrack::in_bending(it.mm(50.0))?),
        4 => Box::new(CompactSpecimen::from_width_thickness(it.mm(9.0), it.mm(2.0))?),
        5 => Box::new(CrackedHole::one_crack(it.mm(3.0))?.with_full_width(it.mm(60.0))?),
        6 => Box::new(CrackedHole::two_cracks(it.mm(3.0))?),
        7 => Box::new(RoundBar::from_radius(it.mm(10.0))?),
        _ => Box::new(FactorTable::from_intensities(
            it.mpa(100.0),
            it.list(4, |i, or| (Length::mm(or(1.0 + 3.0 * i)), StressIntensity::mpa_sqrt_m(or(20.0 - i)))),
        )?),
    })
}

fn lives(it: &Source) -> Result<(), Error> {
    let (law, load) = (law(it)?, it.spectrum([1, 3, 12, 23][it.choice() % 4])?);
    let limit = match it.choice() % 3 {
        0 => Limit::size(it.mm(6.0)),
        1 => Limit::toughness(it.intensity(35.0)),
        _ => Limit::net_section_yield(it.mpa(300.0)).or_size(it.mm(6.0)),
    };
    let retardation = match it.choice() % 3 {
        0 => Retardation::wheeler(it.mpa(400.0), it.or(1.0))?,
        1 => Retardation::willenborg_without_floor(it.mpa(400.0), it.or(2.5), it.intensity(1.0))?,
        _ => Retardation::willenborg(it.mpa(400.0), it.or(2.5), it.intensity(1.0))?.in_plane_strain(),
    };
    sound(TipCycle::from_range_ratio(it.intensity(10.0), it.or(0.1), it.mm(1.0)))
        .inspect(|tip| all_sound!(law.rate(*tip)));
    let tip = Tip::new(it.intensity(0.1)).with_residual(it.intensity(0.0));
    all_sound!(MeanRate::new(&law, &load).mean_rate(tip, it.mm(1.0)));
    let check_history =
        |history| sound::<CrackHistory>(history).inspect(|history| all_sound!(history.size_at(it.cycles(100.0))));
    if let Ok(geometry) = geometry(it) {
        all_sound!(
            geometry.factor(it.mm(2.0)),
            geometry.stress_intensity(it.mpa(90.0), it.mm(2.0)),
            geometry.critical_size(it.mpa(200.0), it.intensity(30.0))
        );
        let growth = Growth::new(&law, &geometry, &load);
        all_sound!(
            growth.intensity_range(it.mm(2.0)),
            growth.life(it.mm(2.0), limit),
            growth.size_after(it.mm(2.0), it.cycles(100.0), limit)
        );
        check_history(growth.history(it.mm(2.0), limit));
        let jumping = growth.within(it.cycles(3e4)).cycle_by_cycle(retardation).jumping(it.or(0.01));
        check_history(jumping.max_cycles(Cycles::new(2000.0)).history(it.mm(2.0), limit));
        check_history(
            growth
                .cycle_by_cycle(retardation)
                .max_cycles(Cycles::new(it.count(5000) as f64))
                .history(it.mm(2.0), limit),
        );
    }
    let crack = [EllipticalCrack::surface, EllipticalCrack::corner][it.choice() % 2](it.mm(10.0), it.mm(200.0))?;
    let (crack, shape) = (
        crack.with_tension_bending(it.or(0.7), it.or(0.3))?,
        CrackShape::from_depth_aspect_ratio(it.mm(2.0), it.or(0.5))?,
    );
    let growth = EllipticalGrowth::new(&law, crack, &load).with_surface_factor(it.or(0.9))?;
    all_sound!(
        crack.stress_intensities(it.mpa(90.0), shape),
        growth.cycle_by_cycle(retardation).max_cycles(Cycles::new(2000.0)).life(shape, limit)
    );
    check_history(growth.history(shape, limit));
    all_sound!(growth.size_after(shape, it.cycles(100.0), limit));
    Ok(())
}

fn papers_and_fits(it: &Source) -> Result<(), Error> {
    let load = LoadCycle::from_range_ratio(it.mpa(100.0), it.or(0.1))?;
    if let Some(closure) = sound(closure(it)) {
        all_sound!(
            closure.opening_ratio(it.or(0.2)),
            closure.effective_range_ratio(it.or(0.2)),
            closure.effective_range(load)
        );
        let sensitivity = paris(it)
            .and_then(|law| ParisSensitivity::new(law, closure, ConstantFactor::ONE, load, it.mm(1.0), it.mm(9.0)));
        sound(sensitivity).inspect(|found| all_sound!(found.first_order_cov(&[(ParisInput::Exponent, it.or(0.1))])));
    }
    let curve = |speed: f64| {
        CrackCurve::new(
            "A",
            it.list(5, |i, or| (Cycles::new(or(1e4 * i / speed)), Length::mm(or(1.0 + i + 0.2 * speed * i * i)))),
        )
    };
    let curves: Vec<_> = [1.0, 1.1, 1.3].map(curve).into_iter().filter_map(sound).collect();
    curves
        .iter()
        .for_each(|curve| all_sound!(curve.secant_rates(ConstantFactor::ONE, load), Ok(curve.cycles_at(it.mm(2.0)))));
    for fit in [
        ParisFit::by_cycles(&curves, ConstantFactor::ONE, load),
        ParisFit::by_secant_rates(&curves, ConstantFactor::ONE, load),
    ] {
        sound(fit.and_then(|fit| fit.scatter()))
            .inspect(|scatter| all_sound!(Ok(scatter.correlation()), scatter.add_to(&mut Model::new(), "Paris")));
    }
    sound(CrackHistory::from_points(it.list(3, |i, or| (Cycles::new(or(i)), Length::mm(or(1.0 + i)))), End::Fractured))
        .inspect(|history| all_sound!(history.size_at(it.cycles(0.5))));
    let by_strain = StrainParis::from_si_coefficient(it.or(530.0), it.or(2.55))
        .and_then(|law| StrainGrowth::new(law, ConstantFactor::ONE, it.or(Strain::percent(1.0))));
    sound(by_strain).inspect(|growth| {
        all_sound!(growth.life(it.mm(0.1), it.mm(3.0)), growth.size_after(it.mm(0.1), it.cycles(50.0), it.mm(3.0)))
    });
    let (sizes, rates) =
        (|mm| Normal::from_mean_cov(it.mm(mm), 0.1), Normal::from_mean_cov(it.or(GrowthRate::m_per_cycle(3e-4)), 0.1)?);
    all_sound!(FirstOrderOmission::new(
        &sizes(3.0)?,
        &sizes(30.0)?,
        &rates,
        (it.intensity(17.6), it.or(4.0)),
        ConstantFactor::ONE,
        load,
        it.cycles(700.0)
    ));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn lives_survive(it in sources()) {
        sound(lives(&it));
    }

    #[test]
    #[ignore = "slow"]
    fn papers_and_fits_survive(it in sources()) {
        sound(papers_and_fits(&it));
    }
}
