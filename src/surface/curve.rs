//! Smooths an accumulated rate through noisy points, so that close expiries imply sane rates between them.
//!
//! It is Gaussian process regression, also called kriging, at a cost that is cubic in the points. The prior is a local
//! linear trend: with `a` and `b` standard normal, and `W` and `B` Brownian motions,
//!
//! ```text
//! f(t) = level·a + slope·b·t + slope_vol·∫W dt + level_vol·B(t)
//! ```

use crate::error::{Result, refuse};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// A point further than this many standard errors from the others' curve has its own error widened.
const OUTLYING_ERRORS: f64 = 4.0;

/// A number and its standard error.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// The prior of the curve, as standard deviations.
#[derive(Clone, Copy)]
pub struct Prior {
    /// Of its value today.
    pub level: f64,
    /// Of its slope today.
    pub slope: f64,
    /// Of the change in its slope over a year.
    pub slope_vol: f64,
    /// Of the sum of its sudden steps over a year.
    pub level_vol: f64,
}

impl Prior {
    fn covariance(&self, first: f64, second: f64) -> f64 {
        let (early, late) = (first.min(second), first.max(second));
        self.level.powi(2)
            + self.slope.powi(2) * early * late
            + self.slope_vol.powi(2) * early * early * (3.0 * late - early) / 6.0
            + self.level_vol.powi(2) * early
    }
}

pub fn no_forward<T>() -> Result<T> {
    refuse!(NoSolution, "chain has calls and puts that give no forward: check its strikes and prices");
}

pub struct Curve {
    prior: Prior,
    times: Vec<f64>,
    factor: Cholesky<f64, Dyn>,
    weights: DVector<f64>,
}

impl Curve {
    pub fn through(points: &[(f64, Estimate)], prior: Prior) -> Result<Self> {
        let regression = Self::regression(points, prior)?;
        // Each weight, over the diagonal of the inverse covariance, is that point's leave-one-out residual.
        let precisions = regression.factor.inverse().diagonal();
        let widened = points.iter().enumerate().map(|(index, &(time, point))| {
            let (residual, usual) = (regression.weights[index] / precisions[index], precisions[index].sqrt().recip());
            let excess = (residual.abs() - OUTLYING_ERRORS * usual).max(0.0);
            (time, Estimate { error: point.error + excess.min(OUTLYING_ERRORS * point.error), ..point })
        });
        Self::regression(&widened.collect::<Vec<_>>(), prior)
    }

    fn regression(points: &[(f64, Estimate)], prior: Prior) -> Result<Self> {
        let mut covariance =
            DMatrix::from_fn(points.len(), points.len(), |a, b| prior.covariance(points[a].0, points[b].0));
        for (index, (_, point)) in points.iter().enumerate() {
            covariance[(index, index)] += point.error.powi(2) + 1e-12 * covariance[(index, index)];
        }
        let Some(factor) = covariance.cholesky() else { return no_forward() };
        let weights = factor.solve(&DVector::from_iterator(points.len(), points.iter().map(|(_, point)| point.value)));
        Ok(Self { prior, times: points.iter().map(|(time, _)| *time).collect(), factor, weights })
    }

    pub fn at(&self, time: f64) -> Estimate {
        let shared = DVector::from_fn(self.times.len(), |index, _| self.prior.covariance(time, self.times[index]));
        let variance = self.prior.covariance(time, time) - shared.dot(&self.factor.solve(&shared));
        Estimate { value: shared.dot(&self.weights), error: variance.abs().sqrt() }
    }
}
