//! The Levenberg-Marquardt method with Marquardt's scaling, projected on a box, for a handful of parameters.
//!
//! The cost supplies its gradient and Hessian, which may be Gauss-Newton's. An iteration asks for those once and,
//! as a rule, for one value. Unlike the usual libraries, it ends exactly on a bound, and bears a cost that is
//! undefined in places.

use nalgebra::{SMatrix, SVector};

/// The quadratic model of a cost about a point.
pub struct Quadratic<const N: usize> {
    pub gradient: [f64; N],
    pub hessian: [[f64; N]; N],
}

/// The range of each parameter. One whose two ends are equal is held fixed.
pub type Bounds<const N: usize> = [(f64, f64); N];

pub trait Cost<const N: usize> {
    /// `None` where the cost is undefined.
    fn value(&mut self, at: &[f64; N]) -> Option<f64>;
    /// The model about the point whose value was the last to be found.
    fn quadratic(&mut self, at: &[f64; N], value: f64, bounds: &Bounds<N>) -> Option<Quadratic<N>>;
}

#[derive(Clone, Copy, Debug)]
pub struct Minimum<const N: usize> {
    pub at: [f64; N],
    pub value: f64,
    /// Whether the search ended for want of gain, and not of iterations.
    pub converged: bool,
}

/// Descends from `start` until an iteration gains less than `negligible` of the cost.
pub fn levenberg_marquardt<const N: usize>(
    cost: &mut impl Cost<N>,
    start: [f64; N],
    bounds: &Bounds<N>,
    iterations: u32,
    negligible: f64,
) -> Option<Minimum<N>> {
    let inside = |point: [f64; N]| std::array::from_fn(|index| point[index].clamp(bounds[index].0, bounds[index].1));
    let at = inside(start);
    let mut best = Minimum { at, value: cost.value(&at)?, converged: false };
    let mut damping = 1e-4;
    for _ in 0..iterations {
        let Some(model) = cost.quadratic(&best.at, best.value, bounds) else { break };
        let is_free = std::array::from_fn(|index| {
            let (at, slope, (low, high)) = (best.at[index], model.gradient[index], bounds[index]);
            low < high && !(at <= low && slope > 0.0) && !(at >= high && slope < 0.0)
        });
        let before = best.value;
        while damping < 1e7 {
            let trial = model
                .newton_step(&is_free, damping)
                .map(|step| inside(std::array::from_fn(|index| best.at[index] + step[index])));
            match trial.and_then(|at| Some((at, cost.value(&at)?))) {
                Some((at, value)) if value < before => {
                    (best.at, best.value) = (at, value);
                    break;
                }
                _ => damping = (damping * 10.0).max(1e-5),
            }
        }
        damping /= 10.0;
        if before - best.value <= negligible * before.abs() {
            best.converged = true;
            break;
        }
    }
    Some(best)
}

impl<const N: usize> Quadratic<N> {
    /// Solves for the free parameters. `None` unless the damped Hessian is positive definite.
    fn newton_step(&self, is_free: &[bool; N], damping: f64) -> Option<SVector<f64, N>> {
        let largest = (0..N).map(|index| self.hessian[index][index].abs()).fold(0.0, f64::max);
        let damped = SMatrix::<f64, N, N>::from_fn(|row, column| match self.hessian[row][column] {
            _ if !(is_free[row] && is_free[column]) => f64::from(row == column),
            entry if row == column => entry + damping * (entry.abs() + 1e-6 * largest),
            entry => entry,
        });
        let descent = SVector::from_fn(|index, _| if is_free[index] { -self.gradient[index] } else { 0.0 });
        Some(damped.cholesky()?.solve(&descent)).filter(|step| step.iter().all(|change| change.is_finite()))
    }
}
