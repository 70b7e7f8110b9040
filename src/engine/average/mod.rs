//! Puts on a weighted average of fixings, by a recursion in one variable.
//!
//! Returns are independent, so the put on the last fixings depends only on how the strike that is
//! left compares with the spot. One more fixing is one step of the law and a change of that variable
//! (Carverhill and Clewlow 1990, run backwards). It costs one convolution for each fixing.
//!
//! Let `V[i](x)` be the put on the fixings from `i` on, as seen from the one before, in the state `x` of [`Averaged`].
//! With the log return `X` to fixing `i`, its weight `w`, the sum `W` of later weights, and `y = x − X`,
//!
//! ```text
//! prices   V[i](x) = E max(L, 0)·V[i+1](y + ln L)    where L = 1 − w·e^(−y) is the share of the strike that is left
//! logs     V[i](x) = E V[i+1](y·(W + w)/W)
//! ```

mod recursion;
mod stages;

use super::black_scholes;
use super::resolution::Resolution;
use super::stand_in;
use crate::error::Result;
use crate::model::Process;
use crate::numerics::special::at_least;
use recursion::Recursion;

/// The most nodes to a deviation at expiry. A finer law gets a [`stand_in`].
const FINEST: f64 = 200.0;

/// What is averaged. `R` below is the gross return from today to a fixing, and `w` its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Averaged {
    /// The payoff is `(1 − Σ w·R / e^state)⁺`.
    Prices,
    /// The payoff is `(1 − e^(Σ w·(ln R − state)))⁺`, where the weights sum to at most 1.
    Logs,
}

#[derive(Clone, Copy, Debug)]
pub struct Fixing {
    pub time: f64,
    pub weight: f64,
}

pub struct AveragePut<'a> {
    pub averaged: Averaged,
    /// At least one, in order.
    pub fixings: &'a [Fixing],
    pub state: f64,
}

impl AveragePut<'_> {
    /// The mean payoff without its floor at zero: the put less the call.
    pub fn forward(&self, process: &Process) -> f64 {
        stages::forwards(self.averaged, self.fixings, process).last().map_or(0.0, |stage| stage.unfloored(self.state))
    }

    /// The mean payoff, undiscounted.
    pub fn mean(&self, process: &Process, resolution: &Resolution) -> Result<f64> {
        let years = self.fixings[self.fixings.len() - 1].time;
        let process = &process.until(years);
        if process.deviation(years) == 0.0 {
            return Ok(at_least(self.forward(process), 0.0));
        }
        if let Some(mean) = Recursion::new(self, process).over_all_paths() {
            return Ok(mean);
        }
        stand_in::with_affordable_nodes(process, years, FINEST, |process| {
            Recursion::new(self, process).on_grid(resolution)
        })
    }

    /// Under Black-Scholes a geometric average is lognormal (Kemna and Vorst 1990).
    pub fn lognormal(&self, process: &Process) -> f64 {
        let variances = stages::intervals(self.fixings).map(|(from, fixing, later)| {
            (fixing.weight + later).powi(2) * process.integral(from, fixing.time, |levy| levy.law.variance())
        });
        black_scholes::put(1.0 - self.forward(process), 1.0, variances.sum::<f64>().sqrt())
    }
}
