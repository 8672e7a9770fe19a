//! What the limits of a test, such as its common end, do to confidence bounds.
//!
//! The flat prior gives exact bounds only if every line would have been seen equally well. Where tests stop at a set
//! life, Jeffreys' factor √det Σ seen · x xᵀ restores the confidence, `seen` being each unit's chance of falling
//! within its limits. Only the factor's slope at the fit matters to that order, so it is applied as a tilt.

use super::Frame;
use super::evidence::{Evidence, Row, ScaledLine};

/// The slope of the factor's logarithm in each coordinate of the line, for evidence in the frame of the fit.
pub(super) fn tilt(evidence: &Evidence, frame: &Frame, has_slope: bool) -> ScaledLine {
    let units: Vec<(Row, f64, f64)> = windows(evidence, frame)
        .map(|(window, count)| (window, count, count * evidence.noise.ln_between(window.low, window.high).exp()))
        .collect();
    let total: f64 = units.iter().map(|(_, _, seen)| seen).sum();
    let x_mean = units.iter().map(|(window, _, seen)| seen * window.x).sum::<f64>() / total;
    let x_squares: f64 = units.iter().map(|(window, _, seen)| seen * (window.x - x_mean).powi(2)).sum();

    let mut tilt = ScaledLine { level: 0.0, slope: 0.0, precision: 0.0 };
    for (window, count, _) in units {
        let leverage = total.recip() + if has_slope { (window.x - x_mean).powi(2) / x_squares } else { 0.0 };
        for (limit, side) in [(window.low, -1.0), (window.high, 1.0)].into_iter().filter(|(limit, _)| limit.is_finite())
        {
            let by_noise = 0.5 * count * leverage * side * evidence.noise.ln_density(limit).exp();
            tilt.level -= by_noise;
            tilt.slope -= by_noise * window.x;
            tilt.precision += by_noise * limit;
        }
    }
    tilt
}

/// The limits within which each unit's value would have been seen. A censored unit shows its own limit. Any other is
/// given the outermost limit in the data, unless it went beyond that: so a suspension ends no test that outlasted it.
fn windows(evidence: &Evidence, frame: &Frame) -> impl Iterator<Item = (Row, f64)> {
    let units = || evidence.rows().filter(|(_, count)| *count > 0.0);
    // The frame's y is measured from the line, and limits are not.
    let rise = frame.line.slope * frame.x_spread / frame.line.scale;
    let runouts = units().filter(|(row, _)| row.high == f64::INFINITY).map(|(row, _)| row.low + rise * row.x);
    let early = units().filter(|(row, _)| row.low == f64::NEG_INFINITY).map(|(row, _)| row.high + rise * row.x);
    let floor = early.fold(f64::INFINITY, f64::min);
    let ceiling = runouts.fold(f64::NEG_INFINITY, f64::max);
    units().map(move |&(row, count)| {
        let [floor, ceiling] = [floor, ceiling].map(|limit| limit - rise * row.x);
        let low = match row.low {
            f64::NEG_INFINITY => row.high,
            low if low > floor => floor,
            _ => f64::NEG_INFINITY,
        };
        let high = match row.high {
            f64::INFINITY => row.low,
            high if high < ceiling => ceiling,
            _ => f64::INFINITY,
        };
        (Row { x: row.x, low, high }, count)
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Line, noise::Noise};
    use super::*;
    use crate::standard_normal;

    #[test]
    fn the_tilt_is_the_slope_of_jeffreys_factor_by_differences() {
        // Two failures, and a runout at the test's end of 0.5. The line falls, so each unit has its own limit.
        let rows = [(-1.0, -0.5, f64::INFINITY), (0.5, 0.2, 0.2), (2.0, -0.4, -0.4)];
        let evidence = Evidence::new(Noise::Normal, rows.map(|(x, low, high)| (Row { x, low, high }, 1.0)).to_vec());
        let frame = Frame { line: Line { intercept: 0.0, slope: -1.0, scale: 1.0 }, x_centre: 0.0, x_spread: 1.0 };
        let ln_factor = |[level, slope, precision]: [f64; 3]| {
            let seen = |x: f64| standard_normal::cdf((1.0 + precision) * (0.5 + x) - level - slope * x);
            let moment = |power| rows.iter().map(|&(x, ..)| seen(x) * x.powi(power)).sum::<f64>();
            0.5 * (moment(0) * moment(2) - moment(1).powi(2)).ln()
        };
        let found = tilt(&evidence, &frame, true);
        for (which, found) in [found.level, found.slope, found.precision].into_iter().enumerate() {
            let moved = |step: f64| ln_factor(std::array::from_fn(|place| if place == which { step } else { 0.0 }));
            approx::assert_abs_diff_eq!(found, (moved(1e-5) - moved(-1e-5)) / 2e-5, epsilon = 1e-8);
        }
    }
}
