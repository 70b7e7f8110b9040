//! One step of the variance `y` along a path, with its exact mean and variance.
//!
//! The next root of `y` is `a·(b + N)` for a normal `N`, or 0 if that is negative. Away from 0 this is Andersen's
//! quadratic step (2008). Near 0 the floor takes the place of his exponential one, so a path moves smoothly with its inputs.

use super::table::{self, Axis};
use crate::model::decayed;
use crate::numerics::special::{normal_cdf, normal_pdf};
use once_cell::sync::Lazy;

/// The lowest `b`, and that above which the floor is never reached.
const SHIFTS: (f64, f64) = (-7.0, 6.0);

/// The mean of `max(b + N, 0)²`, and the variance of that over the square of its mean.
fn moments(shift: f64) -> (f64, f64) {
    let (square, below, density) = (shift * shift, normal_cdf(shift), normal_pdf(shift));
    let mean = (1.0 + square) * below + shift * density;
    (mean, ((square * square + 6.0 * square + 3.0) * below + (square + 5.0) * shift * density) / (mean * mean) - 1.0)
}

/// `[a·b, a]` for a mean and a variance.
fn matched(mean: f64, variance: f64) -> [f64; 2] {
    /// At even values of `b`: minus the log of the relative variance, and the log of the mean.
    static KNOWN: Lazy<(Vec<f64>, Vec<f64>)> = Lazy::new(|| {
        Axis::new(SHIFTS.0, SHIFTS.1).knots().map(moments).map(|(mean, ratio)| (-ratio.ln(), mean.ln())).unzip()
    });
    if mean <= 0.0 {
        return [0.0; 2];
    }
    let (ratio, (ratios, means)) = (variance / (mean * mean), &*KNOWN);
    if -ratio.ln() >= ratios[table::CELLS] {
        let squared = mean * (1.0 - 0.5 * ratio).sqrt();
        return [squared.sqrt(), (0.5 * variance / (mean + squared)).sqrt()];
    }
    let place = table::place_of(ratios, -ratio.ln());
    let scale = (mean * (-table::at(means, place)).exp()).sqrt();
    [scale * (SHIFTS.0 + (SHIFTS.1 - SHIFTS.0) * place / table::CELLS as f64), scale]
}

pub struct VarianceStep {
    /// Of the root of `y`, and the step's `[a·b, a]` from each knot.
    axis: Axis,
    lines: Vec<[f64; 2]>,
    /// What is kept of the distance of `y` from 1.
    kept: f64,
    /// What turns a surprise in `y` into the integral of `√y·dZ`.
    shock: f64,
}

impl VarianceStep {
    /// From paths with these `roots` of `y`.
    pub fn new((reversion, volvol): (f64, f64), years: f64, roots: &[f64]) -> Self {
        let (kept, spent) = ((-reversion * years).exp(), volvol * volvol * decayed(reversion, years));
        let line =
            |root: f64| matched(1.0 + (root * root - 1.0) * kept, spent * (0.5 * (1.0 - kept) + kept * root * root));
        let axis = Axis::around(roots);
        Self { axis, lines: axis.knots().map(line).collect(), kept, shock: (1.0 + 0.5 * reversion * years) / volvol }
    }

    /// The next root, and that integral.
    #[inline(always)]
    pub fn taken(&self, root: f64, normal: f64) -> (f64, f64) {
        let [level, scale] = table::both_at(&self.lines, self.axis.place(root));
        let next = level + scale * normal;
        let next = 0.5 * (next + next.abs());
        (next, self.shock * (next * next - 1.0 - (root * root - 1.0) * self.kept))
    }
}
