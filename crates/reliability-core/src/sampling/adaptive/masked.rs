//! The search for a way of failing that another masks.
//!
//! The least of several margins has the values of the one with the smallest scale, nearly up to where another fails.
//! Wider scatter finds the other if one input can bring it about, but not if many must be bad at once, as in a
//! redundant group. Such a region holds a corner of the space of inputs, so corners are tried. The known margins are
//! also moved out of the way, to follow what lies under them.

use super::fit::FEW_DIMENSIONS;
use super::state::AdaptiveRun;
use crate::error::Error;
use crate::model::Space;
use crate::sampling::levels::Level;
use fatigue_numerics::streams::Stream;
use fatigue_numerics::vector::{add_scaled, dot, norm, normalise, plus_scaled, scaled};

/// With fewer inputs, widened scatter reaches every corner.
const FEWEST_INPUTS: usize = 4;
/// Every corner of 11 inputs, or nearly surely one of any 8.
const CORNERS: u64 = 2048;
/// Corners at which alike inputs move together.
const ALIKE_CORNERS: u64 = 300;
/// Members that are added in a loop may have up to this many inputs each.
const LONGEST_PERIOD: usize = 4;
/// How far the samples are moved away from the known regions, in sd. The widened samples reach as far.
const OFFSET: f64 = 12.0;
/// Small, as the pass has only to show where the other failure lies.
const OFFSET_SAMPLES: u64 = 300;
/// Several, as another margin may take over at only some of the points.
const OFFSET_TRIALS: usize = 16;
/// Inputs are alike if they differ by no more than the rounding of their parameters might.
const ALIKE: f64 = 1e-6;
/// Four inputs this far out lie at 1.2 β.
const REACH_PER_BETA: f64 = 0.6;
/// In sd. Widened samples already reach nearer corners.
const LEAST_REACH: f64 = 2.0;
/// In sd. Real models break further out.
const MOST_REACH: f64 = 5.0;
/// Keeps the number of corners within an integer, and beyond any budget.
const MOST_COUNTED_INPUTS: usize = 40;
/// The power of the budget by which a stage grows, so that its share of the budget falls.
const GROWTH: f64 = 0.5;
/// Of the budget. Small, as most problems have no masked region.
const ALIKE_SHARE: f64 = 0.03;
/// In sd. It keeps a point off the ties between inputs.
const JITTER: f64 = 0.1;
/// Of the budget. More than for alike inputs, as there are more corners to try.
const CORNERS_SHARE: f64 = 0.05;
/// If the known regions' directions cancel to less than this, no way leads from them all.
const LEAST_DIRECTION: f64 = 0.1;
/// Of the budget. Ten such levels fit in `PASS_SHARE`.
const LEVEL_SHARE: f64 = 0.01;
/// They reach a probability below 1e-13.
const MOST_LEVELS: u64 = 16;
/// Of the budget. Small, as the pass may find nothing.
const PASS_SHARE: f64 = 0.1;
/// Less than subset simulation keeps, to reach failure in fewer levels.
const KEPT_SHARE: f64 = 0.15;
/// One particle in this many is tried further out, as those of a chain are alike.
const THINNING: usize = 10;
/// The margin is compared over the last tenth of the offset, where another is likeliest to have taken over.
const NEARLY_THERE: f64 = 0.9;

/// For each coordinate, the first whose input has the same `feature`, which comes from its values at −1, 0 and 1 sd.
fn classes_by(space: &Space, feature: impl Fn([f64; 3]) -> [f64; 2]) -> Vec<usize> {
    let of = |coordinate| feature([-1.0, 0.0, 1.0].map(|score| space.input(coordinate).marginal.value_at(score)));
    let features: Vec<[f64; 2]> = (0..space.dimension()).map(of).collect();
    let is_alike = |a: &[f64; 2], b: &[f64; 2]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= ALIKE * a.abs());
    features.iter().map(|own| features.iter().position(|other| is_alike(own, other)).unwrap_or(0)).collect()
}

/// Classes by the order of the inputs: a period, and in half of the cases a cut into two blocks.
fn classes_by_order(dimension: usize, stream: &mut Stream) -> Vec<usize> {
    let mut below = |end: usize| (stream.uniform() * end as f64) as usize;
    let (period, cut) = (1 + below(LONGEST_PERIOD), below(2 * dimension));
    (0..dimension).map(|i| i % period + if i < cut { 0 } else { period }).collect()
}

fn random_sign(stream: &mut Stream) -> f64 {
    if stream.uniform() < 0.5 { -1.0 } else { 1.0 }
}

impl AdaptiveRun<'_> {
    /// The corners that fail outside the known regions. `beta` is that of the likeliest region so far.
    pub(super) fn failed_corners(&mut self, beta: f64) -> Result<Vec<Vec<f64>>, Error> {
        let dimension = self.dimension();
        if dimension < FEWEST_INPUTS {
            return Ok(Vec::new());
        }
        // A group of four whose members each need more than this is far less likely than the known region.
        let reach = (REACH_PER_BETA * beta).clamp(LEAST_REACH, MOST_REACH);
        let (all, mut stream) = (1 << dimension.min(MOST_COUNTED_INPUTS), Stream::new(self.budget.next_seed(), 0));

        let by_distribution = classes_by(&self.sampler.space, |[_, median, high]| [median, high]);
        let by_scatter = classes_by(&self.sampler.space, |[low, median, high]| [low / median, high / median]);
        let count = self.budget.allowance(self.widened(ALIKE_CORNERS, GROWTH).min(2 * all), ALIKE_SHARE);
        let mut failed = self.failures_among(count, |index| {
            // The two classes by likeness have few corners, so most turns go to the many orders.
            let classes = match index % 6 {
                0 => by_distribution.clone(),
                1 => by_scatter.clone(),
                _ => classes_by_order(dimension, &mut stream),
            };
            let size = reach * (0.5 + 0.5 * stream.uniform());
            let signs: Vec<f64> = (0..dimension + 2 * LONGEST_PERIOD).map(|_| random_sign(&mut stream)).collect();
            classes.iter().map(|&class| size * signs[class] + JITTER * stream.normal()).collect()
        })?;

        let count = self.budget.allowance(self.widened(CORNERS, 1.0).min(all), CORNERS_SHARE);
        let counted = count.max(1).ilog2() as usize;
        failed.extend(self.failures_among(count, |index| {
            let mut coordinate = |i: usize| {
                let sign = if i < counted { (2 * (index >> i & 1)) as f64 - 1.0 } else { random_sign(&mut stream) };
                reach * sign + JITTER * stream.normal()
            };
            (0..dimension).map(&mut coordinate).collect()
        })?);
        Ok(failed)
    }

    /// Tries `count` points, each drawn back to half way if it lies towards a known region.
    fn failures_among(&mut self, count: u64, mut point: impl FnMut(u64) -> Vec<f64>) -> Result<Vec<Vec<f64>>, Error> {
        /// Bounds the calls that are made after enough points have failed.
        const BATCH: u64 = 256;
        /// More would only fill the memory: few are walked from.
        const MOST_KEPT: usize = 4096;
        let (known, mut failed) = (self.flat_centres(), Vec::new());
        let drawn_back = |mut u: Vec<f64>| {
            for centre in &known {
                let excess = dot(&u, centre) / dot(centre, centre) - 0.5;
                add_scaled(&mut u, -excess.max(0.0), centre);
            }
            u
        };
        for first in (0..count).step_by(BATCH as usize) {
            let points: Vec<_> = (first..count.min(first + BATCH)).map(&mut point).map(drawn_back).collect();
            let margins = self.margins_or_nan(&points)?;
            failed.extend(points.into_iter().zip(margins).filter(|(_, margin)| *margin <= 0.0).map(|(u, _)| u));
            if failed.len() >= MOST_KEPT || self.budget.left() == 0 {
                break;
            }
        }
        Ok(failed)
    }

    /// Failed points from a pass of subset simulation among samples that are moved far from the known regions. It is
    /// run only if the margin stops rising on the way there, as it does when another takes over.
    pub(super) fn failures_under_known_margins(&mut self) -> Result<Vec<Vec<f64>>, Error> {
        let mut away = vec![0.0; self.dimension()];
        self.flat_centres().iter().for_each(|centre| add_scaled(&mut away, -norm(centre).recip(), centre));
        if self.dimension() <= FEW_DIMENSIONS
            || normalise(&mut away) < LEAST_DIRECTION
            || !self.levels_off_along(&away)?
        {
            return Ok(Vec::new());
        }
        let size = self.budget.allowance(self.widened(OFFSET_SAMPLES, GROWTH), LEVEL_SHARE);
        let limit = self.budget.calls + self.budget.allowance(MOST_LEVELS * size, PASS_SHARE);
        let descended =
            Level::moved_by(scaled(OFFSET, &away), self.sampler, &mut self.budget, size).and_then(|mut level| {
                level.descend(self.sampler, &mut self.budget, (size as usize, KEPT_SHARE), limit).map(|_| level)
            });
        let level = match descended {
            // Such inputs are too rare for a refusal to matter.
            Err(Error::Evaluation(_)) => return Ok(Vec::new()),
            level => level?,
        };
        let mut points: Vec<Vec<f64>> = level.failures().map(|particle| particle.u.clone()).collect();
        points.dedup();
        // Chains move slowly in a corner and may stop short of failure, but they show which corner it is.
        points.extend(level.particles.iter().step_by(THINNING).map(|particle| scaled(2.0, &particle.u)));
        let mut middle = vec![0.0; away.len()];
        level.particles.iter().for_each(|particle| add_scaled(&mut middle, 1.0, &particle.u));
        points.push(middle.iter().map(|sum| 2.0 * sum.signum()).collect());
        self.failures_among(points.len() as u64, |index| points[index as usize].clone())
    }

    fn levels_off_along(&mut self, away: &[f64]) -> Result<bool, Error> {
        let (mut stream, mut u) = (Stream::new(self.budget.next_seed(), 0), vec![0.0; away.len()]);
        for _ in 0..OFFSET_TRIALS {
            stream.fill_normal(&mut u);
            let points = [NEARLY_THERE, 1.0].map(|share| plus_scaled(&u, share * OFFSET, away));
            if matches!(self.margins_or_nan(&points)?[..], [before, after] if after <= before && after.is_finite()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::Normal;
    use crate::model::Model;

    #[test]
    fn inputs_of_one_distribution_share_a_class() -> Result<(), Error> {
        let mut model = Model::new();
        for (name, mean) in [("a", 5.0), ("b", 7.0), ("c", 5.0), ("d", 7.0)] {
            model.add(name, Normal::from_mean_sd(mean, 1.0)?)?;
        }
        assert_eq!(classes_by(&Space::of(&model)?, |[_, median, high]| [median, high]), [0, 1, 0, 1]);
        Ok(())
    }
}
