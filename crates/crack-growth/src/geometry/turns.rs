//! Finds where K turns. Between two turns it only rises or only falls, so no arrest or fracture can hide there.

use super::{Geometry, unit_intensity};
use fatigue_numerics::minimum::golden_section;
use fatigue_numerics::roots;
use fatigue_types::Length;
use reliability_core::Error;
use std::convert::Infallible;

/// Searches with no other bound run between these sizes, in metres, which no real crack lies outside.
const SMALLEST_SIZE: f64 = 1e-12;
pub(crate) const LARGEST_SIZE: f64 = 1e6;
/// The 1.6% in size that [`Geometry::breakpoints`] promises.
const GRID_STEP: f64 = 1.0 + 1.0 / 64.0;
/// Changes of K below this share of it are rounding.
const FLAT: f64 = 1e-13;
/// The share of its size by which one side of a breakpoint lies off it: well clear of rounding.
pub(crate) const BREAKPOINT_OFFSET: f64 = 1e-13;

/// A walk over sizes that watches `M` measures of K. Each is NaN where it is not known.
#[derive(Debug)]
pub(crate) struct Turns<const M: usize> {
    behind: f64,
    here: f64,
    values: [f64; M],
    /// The sign of the last change of each.
    directions: [f64; M],
}

impl<const M: usize> Turns<M> {
    pub(crate) fn from(size: f64, measures: impl Fn(f64) -> [f64; M]) -> Self {
        Self { behind: size, here: size, values: measures(size), directions: [0.0; M] }
    }

    /// Walks on until every turn up to `to` has been given to `found`.
    pub(crate) fn walk(&mut self, to: f64, measures: impl Fn(f64) -> [f64; M], mut found: impl FnMut(f64)) {
        while self.behind < to {
            let ahead = (self.here * GRID_STEP).max(self.here.next_up());
            let (values, mut last_turn) = (measures(ahead), f64::NAN);
            for (which, direction) in self.directions.iter_mut().enumerate() {
                let rise = values[which] - self.values[which];
                if rise.abs() > FLAT * values[which].abs() {
                    if rise * *direction < 0.0 {
                        let signed = |size| Ok::<_, Infallible>(rise.signum() * measures(size)[which]);
                        let Ok((turn, _)) = golden_section(signed, self.behind, ahead);
                        if turn != last_turn {
                            found(turn);
                        }
                        last_turn = turn;
                    }
                    *direction = rise.signum();
                }
            }
            (self.behind, self.here, self.values) = (self.here, ahead, values);
        }
    }
}

/// The least size at which K per MPa reaches `target`.
pub(super) fn least_size_reaching(geometry: &(impl Geometry + ?Sized), target: f64) -> Result<f64, Error> {
    let (least, greatest) = geometry.valid_sizes();
    let (from, to) = (least.in_m().max(SMALLEST_SIZE), greatest.in_m().min(LARGEST_SIZE));
    let refusal = |side: &str, size| {
        Error::out_of_range(
            "the geometry",
            format!("the critical size is {side} {}, where its range ends", Length::m(size)),
        )
    };
    if unit_intensity(geometry, from)? > target {
        return Err(refusal("below", from));
    }
    let size = if geometry.intensity_always_rises() {
        geometry.size_at_unit_intensity(target, from)?
    } else {
        first_size_reaching(geometry, target, from, to)
    };
    if size > to {
        return Err(refusal("above", to));
    }
    unit_intensity(geometry, size).map(|_| size)
}

/// The same where K may fall, or the first size that the geometry refuses. It is infinite if there is neither.
fn first_size_reaching(geometry: &(impl Geometry + ?Sized), target: f64, from: f64, to: f64) -> f64 {
    let intensity = |size| [unit_intensity(geometry, size).unwrap_or(f64::NAN)];
    let is_reached = |size| !(intensity(size)[0] < target);
    let sides = |size: Length| [1.0 - BREAKPOINT_OFFSET, 1.0 + BREAKPOINT_OFFSET].map(|side| side * size.in_m());
    let mut extremes: Vec<f64> = geometry.breakpoints().into_iter().flat_map(sides).collect();
    let (mut turns, mut passed) = (Turns::from(from, intensity), from);
    while passed < to {
        let next = (2.0 * passed).min(to);
        turns.walk(next, intensity, |turn| extremes.push(turn));
        let candidates = extremes.iter().copied().filter(|&size| size > passed && size < next).chain([next]);
        if let Some(first) = candidates.filter(|&size| is_reached(size)).reduce(f64::min) {
            let Ok((_, size)) = roots::boundary(|size| Ok::<_, Infallible>(is_reached(size)), passed, first);
            return size;
        }
        passed = next;
    }
    f64::INFINITY
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::FRAC_PI_2;

    #[test]
    fn every_peak_and_dip_of_a_sine_is_found() {
        let (wave, mut turns) = (|size: f64| [2.0 + size.sin()], Vec::new());
        Turns::from(1.0, wave).walk(9.0, wave, |turn| turns.push(turn));
        assert_eq!(turns.len(), 3, "{turns:?}");
        for (turn, quarters) in turns.into_iter().zip([1.0, 3.0, 5.0]) {
            approx::assert_abs_diff_eq!(turn, quarters * FRAC_PI_2, epsilon = 1e-6);
        }
    }
}
