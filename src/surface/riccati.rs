//! The Newton step of all periods at once, by a Riccati recursion.
//!
//! An expiry's quotes see only the sum of the periods before it, so the quadratic to minimise is
//!
//! ```text
//! Σ ½·sᵀ·H·s + gᵀ·s + ½·dᵀ·diag(D)·d + bᵀ·d        where s is the running sum of the steps d
//! ```
//!
//! That is a linear-quadratic control problem. Its cost is linear in the periods, and cubic in the parameters.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// Added to the diagonal, as a share of it, so that rounding cannot make a matrix indefinite.
const RIDGE: f64 = 1e-12;

pub struct Riccati {
    /// For each period, the Hessian `P` of all that follows, and the factor of `P + D`.
    stages: Vec<(DMatrix<f64>, Cholesky<f64, Dyn>)>,
}

impl Riccati {
    /// Takes each period's `H` and `D`. It fails only if they are not finite.
    pub fn new<'a>(periods: impl DoubleEndedIterator<Item = (&'a DMatrix<f64>, DVector<f64>)>) -> Option<Self> {
        let mut stages = Vec::new();
        let mut later: Option<DMatrix<f64>> = None;
        for (of_sum, of_step) in periods.rev() {
            let ahead = later.map_or_else(|| of_sum.clone(), |later| later + of_sum);
            let mut whole = ahead.clone();
            whole.set_diagonal(&(ahead.diagonal() * (1.0 + RIDGE) + of_step));
            let factor = whole.cholesky()?;
            let absorbed = factor.l_dirty().solve_lower_triangular(&ahead)?;
            later = Some(&ahead - absorbed.transpose() * absorbed);
            stages.push((ahead, factor));
        }
        stages.reverse();
        Some(Self { stages })
    }

    /// The steps `d`, given each period's `g` and `b`.
    pub fn solve(&self, of_sums: &[&DVector<f64>], of_steps: &[DVector<f64>]) -> Vec<DVector<f64>> {
        let zeros = DVector::zeros(of_steps[0].len());
        let (mut steps, mut gradient) = (Vec::new(), zeros.clone());
        for (((ahead, factor), of_sum), of_step) in self.stages.iter().zip(of_sums).zip(of_steps).rev() {
            gradient += *of_sum;
            let step = -factor.solve(&(&gradient + of_step));
            gradient += ahead * &step;
            steps.push(step);
        }
        steps.reverse();
        let mut sum = zeros;
        for ((ahead, factor), step) in self.stages.iter().zip(&mut steps) {
            *step -= factor.solve(&(ahead * &sum));
            sum += &*step;
        }
        steps
    }
}
