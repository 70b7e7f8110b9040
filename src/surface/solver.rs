//! Fits the laws of all periods at once, by a primal-dual interior-point method with a Gauss-Newton Hessian.
//!
//! The objective is Penta's own. With `x` a period's variance, jump counts and sizes of events, `p` their prior, `δ` its shift of the
//! log forward, and `n` and `m` the counts and the shift summed up to its expiry, it is the sum over periods of
//!
//! ```text
//! emphasis·Σ loss(residual) + weight·Σ (x/p − ln(x/p))
//!     + ROUGHNESS/2·Σ (ln nⱼ₋₁ − 2·ln nⱼ + ln nⱼ₊₁)² + (m²/var m + δ²/var δ)/2
//! ```
//!
//! The second term is the method's log barrier, tilted so that it is least at the prior. Its weight is never taken
//! to zero, so it also picks one smooth answer from the many that fit; Cont and Tankov (2004) use relative entropy
//! to that end. An iteration costs the Jacobian of every quote, and one [`Riccati`] recursion.

use super::basis::{Basis, DIFFUSION, FIRST_JUMP, SHIFT};
use super::budget::Budget;
use super::events::Planned;
use super::lewis::Lewis;
use super::loss::{self, median};
use super::riccati::Riccati;
use super::targets::{Smile, Target};
use crate::batch::{Halt, Limits};
use nalgebra::{DMatrix, DVector};

/// The weight of the barrier, at the start and at the end.
const FIRST_WEIGHT: f64 = 1.0;
const LAST_WEIGHT: f64 = 0.003;
/// What a full step multiplies the weight by.
const WEIGHT_DECAY: f64 = 0.4;
/// The weight of the second differences of an expiry's log intensities, from size to size.
const ROUGHNESS: f64 = 0.05;
const MOST_ITERATIONS: usize = 150;
const USUAL_ITERATIONS: f64 = 40.0;
/// The curvature that keeps the size of an event at 0 in a period that is not its own.
const PINNED: f64 = 1e40;
/// The fit ends when an iteration promises less than this for each quote.
const LEAST_GAIN: f64 = 1e-4;
/// The share of the way to zero that a parameter may go in one step.
const TO_BOUNDARY: f64 = 0.97;
/// The least share of a multiplier that one step leaves.
const DUAL_DECAY: f64 = 0.1;
/// The share of its promised gain that a step must bring.
const ARMIJO: f64 = 1e-4;
const MOST_HALVINGS: usize = 12;
/// An expiry's residuals are scaled down until their median is no more than this, as in robust regression.
const MEDIAN_RESIDUAL: f64 = 0.6;
/// The yearly standard deviation of a random walk by which the log forward may leave parity's.
const SHIFT_VOL: f64 = 0.005;
/// The weight of the first expiry to see an event. Later ones see it blurred, and would bend it to their own skew.
const EMPHASIS_ON_AN_EVENT: f64 = 4.0;
const LEAST_STD_ERROR: f64 = 1e-9;

/// A period, and the expiry at its end.
struct Period {
    lewis: Lewis,
    /// The quotes, with their latest premiums.
    targets: Vec<Target>,
    /// The floor's variance, which is not among the parameters.
    least_variance: f64,
    prior: DVector<f64>,
    /// The jumps within reach whose two neighbours go the same way.
    inner_jumps: Vec<usize>,
    /// One over the variance of the expiry's shift, and of the period's.
    precisions: (f64, f64),
    /// The multiplier of each parameter's bound at 0.
    duals: DVector<f64>,
    /// What the tolerances are multiplied by, while the fit is far off or the quotes are noisy.
    scale: f64,
    /// What the loss of its quotes is multiplied by.
    emphasis: f64,
}

/// A point of the search.
pub struct Point {
    /// The law of each period, less the floor's variance.
    params: Vec<DVector<f64>>,
    /// The law from today to each expiry.
    pub laws: Vec<DVector<f64>>,
    /// The European price of each expiry's targets.
    pub prices: Vec<DVector<f64>>,
}

pub struct Solver {
    pub basis: Basis,
    periods: Vec<Period>,
    pub point: Point,
    weight: f64,
    /// The node updates of an iteration.
    cost: f64,
}

impl Solver {
    /// The fit with these events, unless it is likely to pass the cap on work.
    pub fn solved(smiles: &[Smile], events: Vec<Planned>, budget: &Budget, limits: Limits) -> Result<Self, Halt> {
        let basis = Basis::new(smiles, events);
        let cost = smiles.iter().map(|smile| Lewis::cost(smile, &basis)).sum();
        budget.foresee(USUAL_ITERATIONS * cost)?;
        let mut solver = Self::new(smiles, basis, cost, limits)?;
        solver.run(smiles, budget, limits).map(|()| solver)
    }

    fn new(smiles: &[Smile], basis: Basis, cost: f64, limits: Limits) -> Result<Self, Halt> {
        let mut periods = Vec::new();
        let (mut start, mut earlier_error) = (0.0, 0.0_f64);
        let is_inner = |param: &usize| basis.sizes[param - FIRST_JUMP - 1] * basis.sizes[param - FIRST_JUMP + 1] > 0.0;
        for ((smile, prior), reached) in smiles.iter().zip(basis.priors(smiles)).zip(basis.within_reach(smiles)) {
            limits.check_stop()?;
            let length = smile.years - start;
            let variance = SHIFT_VOL.powi(2) * length + (smile.carry.std_error.powi(2) - earlier_error.powi(2)).abs();
            let has_event = basis.events.iter().any(|event| event.expiry == periods.len());
            periods.push(Period {
                lewis: Lewis::new(smile, &basis)?,
                targets: Vec::new(),
                least_variance: basis.floor * length,
                precisions: (
                    smile.carry.std_error.max(LEAST_STD_ERROR).powi(-2),
                    if start == 0.0 { 0.0 } else { 1.0 / variance },
                ),
                duals: prior.map(|param| if param > 0.0 { FIRST_WEIGHT / param } else { 0.0 }),
                prior,
                inner_jumps: (reached.start + 1..reached.end.saturating_sub(1)).filter(is_inner).collect(),
                scale: 1.0,
                emphasis: if has_event { EMPHASIS_ON_AN_EVENT } else { 1.0 },
            });
            (start, earlier_error) = (smile.years, smile.carry.std_error);
        }
        let point = Point::new(&periods, periods.iter().map(|period| period.prior.clone()).collect());
        Ok(Self { basis, periods, point, weight: FIRST_WEIGHT, cost })
    }

    /// Goes on from the present point, with the premiums that the smiles now have. Every point on the way is a valid
    /// law, and the caller judges the last.
    pub fn run(&mut self, smiles: &[Smile], budget: &Budget, limits: Limits) -> Result<(), Halt> {
        self.periods.iter_mut().zip(smiles).for_each(|(period, smile)| period.targets.clone_from(&smile.targets));
        let count: usize = self.periods.iter().map(|period| period.targets.len()).sum();
        for _ in 0..MOST_ITERATIONS {
            budget.charge(self.cost)?;
            let mut models = Vec::new();
            for index in 0..self.periods.len() {
                limits.check_stop()?;
                let period = &mut self.periods[index];
                period.scale = 1.0;
                let usual = median(period.residuals(&self.point.prices[index]).map(f64::abs));
                period.scale = (usual / MEDIAN_RESIDUAL).max(1.0);
                models.push(self.quadratic(index));
            }
            let Some((steps, gain)) = self.newton_steps(&models) else { break };
            let length = self.advance(&steps, gain);
            if self.weight == LAST_WEIGHT && (length == 0.0 || gain < LEAST_GAIN * count as f64) {
                break;
            }
            self.weight = (self.weight * WEIGHT_DECAY.powf(if length == 0.0 { 1.0 } else { length })).max(LAST_WEIGHT);
        }
        Ok(())
    }

    /// The loss of each expiry's quotes, at their own tolerances.
    pub fn losses(&self) -> Vec<f64> {
        let loss =
            |(period, prices): (&Period, _)| period.residuals(prices).map(|it| loss::value(period.scale * it)).sum();
        self.periods.iter().zip(&self.point.prices).map(loss).collect()
    }

    /// The Hessian and gradient of one expiry's cost, in its law.
    fn quadratic(&self, index: usize) -> (DMatrix<f64>, DVector<f64>) {
        let (period, law) = (&self.periods[index], &self.point.laws[index]);
        let mut jacobian = period.lewis.jacobian(law);
        let mut gradient = DVector::zeros(law.len());
        let residuals = period.residuals(&self.point.prices[index]);
        for ((mut column, residual), target) in jacobian.column_iter_mut().zip(residuals).zip(&period.targets) {
            let (first, second) = loss::derivatives(residual);
            let unit = period.scale * target.tolerance;
            gradient.axpy(period.emphasis * first / unit, &column, 1.0);
            column *= (period.emphasis * second).sqrt() / unit;
        }
        let mut hessian = &jacobian * jacobian.transpose();
        gradient[SHIFT] += period.precisions.0 * law[SHIFT];
        hessian[(SHIFT, SHIFT)] += period.precisions.0;
        for (middle, second) in period.second_differences(law) {
            let terms = [(middle - 1, 1.0), (middle, -2.0), (middle + 1, 1.0)].map(|(at, by)| (at, by / law[at]));
            for (row, by_row) in terms {
                gradient[row] += ROUGHNESS * second * by_row;
                for (column, by_column) in terms {
                    hessian[(row, column)] += ROUGHNESS * by_row * by_column;
                }
            }
        }
        (hessian, gradient)
    }

    /// The step of each period's parameters, and the rate at which the objective falls along them.
    fn newton_steps(&self, models: &[(DMatrix<f64>, DVector<f64>)]) -> Option<(Vec<DVector<f64>>, f64)> {
        let (mut hessians, mut gradients) = (Vec::new(), Vec::new());
        for (period, params) in self.periods.iter().zip(&self.point.params) {
            let mut hessian = period.duals.component_div(params);
            let mut gradient = period.prior.zip_map(params, |prior, param| self.weight * (1.0 / prior - 1.0 / param));
            period.pinned().for_each(|at| (hessian[at], gradient[at]) = (PINNED, 0.0));
            (hessian[SHIFT], gradient[SHIFT]) = (period.precisions.1, period.precisions.1 * params[SHIFT]);
            hessians.push(hessian);
            gradients.push(gradient);
        }
        let riccati = Riccati::new(models.iter().map(|(hessian, _)| hessian).zip(hessians))?;
        let mut steps = riccati.solve(&models.iter().map(|(_, gradient)| gradient).collect::<Vec<_>>(), &gradients);
        self.periods.iter().zip(&mut steps).for_each(|(period, step)| period.pinned().for_each(|at| step[at] = 0.0));
        let (mut sum, mut gain) = (DVector::zeros(steps[0].len()), 0.0);
        for ((step, of_step), (_, of_sum)) in steps.iter().zip(&gradients).zip(models) {
            sum += step;
            gain -= of_sum.dot(&sum) + of_step.dot(step);
        }
        gain.is_finite().then_some((steps, gain))
    }

    /// Moves along the steps as far as the bounds and Armijo's rule allow, and returns that share of them.
    fn advance(&mut self, steps: &[DVector<f64>], gain: f64) -> f64 {
        let starts = &self.point.params;
        let each = self.periods.iter().zip(starts).zip(steps);
        let falls = each.flat_map(|((period, params), step)| period.bounded().map(|at| -step[at] / params[at]));
        let mut length = TO_BOUNDARY / falls.fold(TO_BOUNDARY, f64::max);
        let objective = self.objective(&self.point);
        for _ in 0..MOST_HALVINGS {
            let moved = starts.iter().zip(steps).map(|(params, step)| params + step * length);
            let trial = Point::new(&self.periods, moved.collect());
            if self.objective(&trial) < objective - ARMIJO * length * gain {
                for ((period, params), step) in self.periods.iter_mut().zip(starts).zip(steps) {
                    for at in (DIFFUSION..step.len()).filter(|&at| params[at] > 0.0) {
                        let dual = period.duals[at];
                        period.duals[at] = ((self.weight - dual * step[at]) / params[at]).max(DUAL_DECAY * dual);
                    }
                }
                self.point = trial;
                return length;
            }
            length *= 0.5;
        }
        0.0
    }

    fn objective(&self, point: &Point) -> f64 {
        let cost = |(index, period): (usize, &Period)| {
            let (params, law) = (&point.params[index], &point.laws[index]);
            let ratios = period.bounded().map(|at| params[at] / period.prior[at]);
            period.emphasis * period.residuals(&point.prices[index]).map(loss::value).sum::<f64>()
                + self.weight * ratios.map(|ratio| ratio - ratio.ln()).sum::<f64>()
                + 0.5 * ROUGHNESS * period.second_differences(law).map(|(_, second)| second * second).sum::<f64>()
                + 0.5 * (period.precisions.0 * law[SHIFT].powi(2) + period.precisions.1 * params[SHIFT].powi(2))
        };
        self.periods.iter().enumerate().map(cost).sum()
    }
}

impl Period {
    /// The parameters that stay above 0.
    fn bounded(&self) -> impl Iterator<Item = usize> {
        (DIFFUSION..self.prior.len()).filter(|&at| self.prior[at] > 0.0)
    }

    /// Those that stay at 0.
    fn pinned(&self) -> impl Iterator<Item = usize> {
        (DIFFUSION..self.prior.len()).filter(|&at| self.prior[at] == 0.0)
    }

    fn second_differences(&self, law: &DVector<f64>) -> impl Iterator<Item = (usize, f64)> {
        self.inner_jumps.iter().map(|&at| (at, (law[at - 1] / law[at] * (law[at + 1] / law[at])).ln()))
    }

    fn residuals(&self, prices: &DVector<f64>) -> impl Iterator<Item = f64> {
        let quotes = prices.iter().zip(&self.targets);
        quotes.map(|(price, target)| (price - target.quote.european()) / (self.scale * target.tolerance))
    }
}

impl Point {
    fn new(periods: &[Period], params: Vec<DVector<f64>>) -> Self {
        let mut sum = DVector::zeros(params[0].len());
        let add = |(period, params): (&Period, &DVector<f64>)| {
            sum += params;
            sum[DIFFUSION] += period.least_variance;
            sum.clone()
        };
        let laws: Vec<_> = periods.iter().zip(&params).map(add).collect();
        let prices = periods.iter().zip(&laws).map(|(period, law)| period.lewis.prices(law)).collect();
        Self { params, laws, prices }
    }
}
