//! The means of many smooth outputs over a model, by a lattice rule that is widened towards the tails that matter.
//!
//! With one input this is the trapezoid rule, and with many it is no worse than sampling. The rule doubles until its
//! four quarters, each a shifted copy of the first, agree.

use super::budget::CallBudget;
use super::estimate::Stop;
use super::run::Settings;
use crate::error::{BoxError, Error, check};
use crate::interval::Interval;
use crate::model::{Model, Sample, Space};
use fatigue_numerics::lattice::Rule;
use fatigue_numerics::threads::map_in_order;
use fatigue_numerics::vector::add_scaled;
use std::ops::Range;

/// The fewest equal parts of a doubling rule whose scatter gives a usable interval.
const QUARTERS: usize = 4;
/// Student's t for 95% and three degrees of freedom.
const REACH_OF_INTERVAL: f64 = 3.1824;
/// The smallest budget that holds the trials and a first rule.
const FEWEST_CALLS: f64 = 128.0;
/// The rule is this much wider than the outputs' own spread, so that they fade before its ends.
const WIDENING: f64 = 1.4;
/// With one input the first trial has three times the model's scatter, to find the tails that matter.
const FIRST_WIDENING: f64 = 2.0;
/// The power of the number of inputs by which widening falls, so that the weights stay even.
const WIDENING_DECAY: f64 = 0.75;
/// A trial has only to give each input a rough centre and spread.
const TRIAL_POINTS_PER_INPUT: u64 = 16;
/// Some widening is always kept, in case the trial missed a tail.
const LEAST_WIDENING: f64 = 0.8;
/// The points between two chances to cancel; few, as each may be costly.
const LONGEST_BATCH: usize = 64;

/// Each output's mean, and half the width of its 95% interval.
#[derive(Debug, Clone, PartialEq)]
pub struct Means {
    pub values: Vec<f64>,
    pub reaches: Vec<f64>,
    /// The probability of the inputs that the closure refused.
    pub refused: f64,
    pub calls: u64,
    pub stop: Stop,
}

/// What is asked of the means.
#[derive(Debug, Clone, Copy)]
pub struct Aim<'a> {
    pub outputs: usize,
    /// The places of those that must meet the target accuracy. No output may be negative.
    pub watched: &'a [usize],
    /// That accuracy holds from ten times this, and inputs ten times rarer may be refused.
    pub resolution: f64,
}

/// Weighted sums over some points.
#[derive(Clone)]
struct Sums {
    weight: f64,
    outputs: Vec<f64>,
}

struct Integration<'a, F> {
    space: Space,
    budget: CallBudget<'a>,
    threads: usize,
    aim: Aim<'a>,
    function: F,
    /// The weight of the refused points of the present rule, and the likeliest one's weight and error.
    refused: (f64, Option<(f64, Error)>),
}

/// The means of what `function` gives for each sample.
pub fn lattice_means(
    model: &Model,
    settings: &Settings,
    aim: Aim<'_>,
    function: impl Fn(&Sample) -> Result<Vec<f64>, BoxError> + Sync,
) -> Result<Means, Error> {
    let (space, threads) = (Space::of(model)?, settings.checked_threads()?);
    check::within("the budget of samples", settings.max_calls as f64, FEWEST_CALLS, 1e7)?;
    check::within("the resolution", aim.resolution, 1e-20, 1e-3)?;
    if space.dimension() == 0 {
        let values = model.call_for(function, &space.medians)?;
        return Ok(Means { reaches: vec![0.0; values.len()], values, refused: 0.0, calls: 1, stop: Stop::TargetMet });
    }
    Integration { space, budget: CallBudget::new(settings), threads, aim, function, refused: (0.0, None) }.run()
}

impl<F: Fn(&Sample) -> Result<Vec<f64>, BoxError> + Sync> Integration<'_, F> {
    fn run(mut self) -> Result<Means, Error> {
        let dimension = self.space.dimension();
        // Widening many inputs at once would leave all the weight on a few points.
        let mut shapes = vec![(0.0, 1.0 + FIRST_WIDENING / (dimension as f64).powf(WIDENING_DECAY)); dimension];
        let trial = 1 << (TRIAL_POINTS_PER_INPUT * (1 + dimension as u64)).min(self.budget.left() / 4).ilog2();
        for _ in 0..if dimension > 2 { 2 } else { 1 } {
            shapes = self.learnt(&shapes, trial)?;
        }
        let (rule, mut means) = (Rule::new(&shapes, self.budget.next_seed()), None);
        self.refused = (0.0, None);
        let mut quarters = Vec::<Sums>::new();
        let mut each = (2 * trial).min(1 << self.budget.left().max(4).ilog2()) / QUARTERS as u64;
        'doubling: while self.budget.left() >= (QUARTERS - quarters.len()) as u64 * each {
            for quarter in quarters.len() as u64..QUARTERS as u64 {
                let mut sums = Sums { weight: 0.0, outputs: vec![0.0; self.aim.outputs] };
                let add = |_: Vec<f64>, weight: f64, outputs: &[f64]| {
                    sums.weight += weight;
                    add_scaled(&mut sums.outputs, weight, outputs);
                };
                if !self.visit(&rule, quarter * each..(quarter + 1) * each, add)? {
                    break 'doubling;
                }
                quarters.push(sums);
            }
            if means.insert(self.means(&quarters, QUARTERS as u64 * each)?).stop == Stop::TargetMet {
                break;
            }
            for half in 0..2 {
                let second = quarters.remove(half + 1);
                quarters[half].weight += second.weight;
                add_scaled(&mut quarters[half].outputs, 1.0, &second.outputs);
            }
            each *= 2;
        }
        let means = means.ok_or_else(|| Error::not_converged("the integration over the inputs", "it was cancelled"))?;
        Ok(Means { calls: self.budget.calls, stop: self.budget.stop(means.stop == Stop::TargetMet), ..means })
    }

    /// Gives each point's scores, weight and outputs to `take`, in order. False if the run is cancelled first.
    fn visit(
        &mut self,
        rule: &Rule,
        indices: Range<u64>,
        mut take: impl FnMut(Vec<f64>, f64, &[f64]),
    ) -> Result<bool, Error> {
        // 32 MB of outputs at a time.
        const MOST_NUMBERS_HELD: usize = 1 << 22;
        let batch = (MOST_NUMBERS_HELD / self.aim.outputs).min(LONGEST_BATCH).max(self.threads);
        for start in indices.clone().step_by(batch) {
            if self.budget.left() == 0 {
                return Ok(false);
            }
            let space = &self.space;
            let function = &self.function;
            let end = indices.end.min(start + batch as u64);
            let one = |values: &mut Vec<f64>, index: u64| {
                let (scores, weight) = rule.point(index);
                let found = (weight > 0.0).then(|| {
                    space.write_values(&scores, values);
                    space.model.call_for(function, values)
                });
                Ok::<_, Error>((scores, weight, found))
            };
            for (scores, weight, found) in map_in_order(start..end, self.threads, || space.medians.clone(), one)? {
                match found {
                    Some(Ok(outputs)) => take(scores, weight, &outputs),
                    Some(Err(error @ Error::Evaluation(_))) => {
                        let likelier = self.refused.1.take().filter(|likeliest| likeliest.0 >= weight);
                        self.refused = (self.refused.0 + weight, likelier.or(Some((weight, error))));
                    }
                    Some(Err(error)) => return Err(error),
                    None => {}
                }
            }
            self.budget.spend(end - start);
        }
        Ok(true)
    }

    /// The probability of the refused inputs among this many points, or the closure's error if that could show.
    fn refused_share(&self, points: u64) -> Result<f64, Error> {
        match (self.refused.0 / points as f64, &self.refused.1) {
            (share, Some((_, error))) if share > 0.1 * self.aim.resolution => Err(error.clone()),
            (share, _) => Ok(share),
        }
    }

    /// A centre and a spread for each score that cover the model's bulk and each watched output alike.
    fn learnt(&mut self, shapes: &[(f64, f64)], count: u64) -> Result<Vec<(f64, f64)>, Error> {
        let rule = Rule::new(shapes, self.budget.next_seed());
        let watched = self.aim.watched;
        let mut points = Vec::new();
        self.refused = (0.0, None);
        self.visit(&rule, 0..count, |scores, weight, outputs| {
            points.push((scores, weight, watched.iter().map(|&place| weight * outputs[place]).collect::<Vec<_>>()))
        })?;
        self.refused_share(count)?;
        let mut totals = vec![10.0 * self.aim.resolution * count as f64; watched.len()];
        points.iter().for_each(|point| add_scaled(&mut totals, 1.0, &point.2));
        let importance = |(_, weight, parts): &(Vec<f64>, f64, Vec<f64>)| {
            let of_outputs =
                parts.iter().zip(&totals).map(|(part, total)| part / total).sum::<f64>() / watched.len() as f64;
            weight / count as f64 + 2.0 * of_outputs
        };
        let importances: Vec<f64> = points.iter().map(importance).collect();
        let total: f64 = importances.iter().sum();
        let narrowest = 1.0 + LEAST_WIDENING / (shapes.len() as f64).powf(WIDENING_DECAY);
        let shape = |input: usize| {
            let mean = |of: &dyn Fn(f64) -> f64| {
                points.iter().zip(&importances).map(|(point, share)| share * of(point.0[input])).sum::<f64>() / total
            };
            let centre = mean(&|score| score);
            let excess = (mean(&|score| (score - centre).powi(2)) - 1.0).max(0.0);
            (centre, (narrowest * narrowest + WIDENING * WIDENING * excess).sqrt())
        };
        Ok(if total > 0.0 { (0..shapes.len()).map(shape).collect() } else { shapes.to_vec() })
    }

    fn means(&self, quarters: &[Sums], points: u64) -> Result<Means, Error> {
        let refused = self.refused_share(points)?;
        let weight = quarters.iter().map(|sums| sums.weight).sum::<f64>();
        let of_output = |place: usize| {
            let mean = quarters.iter().map(|sums| sums.outputs[place]).sum::<f64>() / weight;
            let squares: f64 = quarters.iter().map(|sums| (sums.outputs[place] - mean * sums.weight).powi(2)).sum();
            (mean, REACH_OF_INTERVAL * (squares * QUARTERS as f64 / (QUARTERS - 1) as f64).sqrt() / weight)
        };
        let (values, reaches): (Vec<f64>, Vec<f64>) = (0..self.aim.outputs).map(of_output).unzip();
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::numerical("the integration over the inputs", "its terms overflow"));
        }
        let is_accurate = |&place: &usize| {
            let error = reaches[place] / REACH_OF_INTERVAL;
            let size = values[place].max(10.0 * self.aim.resolution);
            self.budget.settings.target_cov.is_some_and(|target| error <= target * size)
        };
        let stop = if self.aim.watched.iter().all(is_accurate) { Stop::TargetMet } else { Stop::BudgetSpent };
        Ok(Means { values, reaches, refused, calls: self.budget.calls, stop })
    }
}

impl Means {
    /// The sum of some means that are probabilities, and its 95% interval, which never ends below the resolution.
    pub fn sum(&self, places: Range<usize>, resolution: f64) -> (f64, Interval) {
        let [value, reach] = [&self.values, &self.reaches].map(|all| all[places.clone()].iter().sum::<f64>());
        let lower = if value < resolution { 0.0 } else { (value - reach).clamp(0.0, 1.0) };
        (value, Interval::new(lower, (value + reach + self.refused).clamp(resolution, 1.0)))
    }

    pub fn interval(&self, place: usize, resolution: f64) -> Interval {
        self.sum(place..place + 1, resolution).1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::Normal;

    #[test]
    fn the_refused_inputs_have_their_probability() -> Result<(), Error> {
        let mut model = Model::new();
        let u = model.add("u", Normal::standard())?;
        let output = |x: &Sample| if x.get(u) > 4.5 { Err("too far".into()) } else { Ok(vec![x.get(u).exp()]) };
        let aim = Aim { outputs: 1, watched: &[0], resolution: 1e-3 };
        let refused = lattice_means(&model, &Settings::new(20_000, None), aim, output)?.refused;
        // Φ(−4.5), from tables.
        approx::assert_abs_diff_eq!(refused / 3.3977e-6, 1.0, epsilon = 0.05);
        Ok(())
    }
}
