//! Stand-ins for a limit with too many nodes to walk. The method is Penta's own.
//!
//! Making the jumps `f` times as long and `f²` times as rare keeps the variance, and multiplies the third cumulant by
//! `f` and the fourth by `f²`. So by Edgeworth's expansion, the excess `E` of a price over Black-Scholes is nearly a
//! parabola in the length `s` of the jumps. In units of the shortest length that is affordable,
//!
//! ```text
//! E(s) = s·(2 − s)·E(1) + s·(s − 1)/2·E(2)
//! ```
//!
//! That costs three prices, however small the kurtosis.

use super::refine::Prices;
use crate::error::Result;
use crate::model::{Levy, Process};

/// The most nodes to a deviation at expiry where something can happen at every moment. The steps
/// grow with their square.
pub const FINEST_FOR_STEPPING: f64 = 96.0;

/// A limit whose nodes are too close to afford.
pub struct TooFine<'a> {
    process: &'a Process,
    /// The process with the same variance and no jumps.
    pub gaussian: Process,
    /// How many times longer the jumps must be.
    factor: f64,
}

/// The closest that nodes may be, with at most `finest` to a deviation at expiry.
fn least_spacing(process: &Process, years: f64, finest: f64) -> f64 {
    /// Longer jumps than this are no small change, however many there are.
    const LONGEST_JUMP: f64 = 0.05;
    (process.deviation(years) / finest).min(LONGEST_JUMP)
}

impl<'a> TooFine<'a> {
    /// `None` unless the process is a limit with more than `finest` nodes to a deviation at expiry.
    pub fn new(process: &'a Process, years: f64, finest: f64) -> Option<Self> {
        let factor =
            least_spacing(process, years, finest) / process.shared_nodes().filter(|law| law.step.is_none())?.spacing;
        (factor > 1.0).then(|| Self { process, gaussian: process.map(Levy::gaussian), factor })
    }

    /// What the true jumps add to a price, from what a process with longer ones adds. `None` if they are too short to
    /// add anything.
    pub fn excess<P: Prices>(&self, excess: impl Fn(&Process) -> Result<P>) -> Result<Option<P>> {
        const NEGLIGIBLE_SHARE: f64 = 1e-5;
        let share = 1.0 / self.factor;
        if share < NEGLIGIBLE_SHARE {
            return Ok(None);
        }
        let at = |factor: f64| excess(&self.process.map(|levy| levy.coarsened(factor)));
        let parabola = |near, far| share * (2.0 - share) * near + 0.5 * share * (share - 1.0) * far;
        Ok(Some(at(self.factor)?.zip(&at(2.0 * self.factor)?, parabola)))
    }
}

/// The process, where among periods that share no nodes those that are too fine count as smooth.
pub fn smooth_where_fine(process: &Process, years: f64, finest: f64) -> Process {
    let least = if process.shared_nodes().is_none() { least_spacing(process, years, finest) } else { 0.0 };
    process.map(|levy| if levy.law.widest_spacing() < least { levy.as_smooth() } else { levy.clone() })
}

/// Prices on `process` or, if it is [`TooFine`], on the laws that stand in for it.
pub fn with_affordable_nodes<P: Prices>(
    process: &Process,
    years: f64,
    finest: f64,
    price: impl Fn(&Process) -> Result<P>,
) -> Result<P> {
    if process.shared_nodes().is_none() {
        return price(&smooth_where_fine(process, years, finest));
    }
    let Some(fine) = TooFine::new(process, years, finest) else { return price(process) };
    let gaussian = price(&fine.gaussian)?;
    let excess = fine.excess(|coarse| Ok(price(coarse)?.zip(&gaussian, |price, gaussian| price - gaussian)))?;
    Ok(excess.map_or_else(|| gaussian.clone(), |excess| gaussian.zip(&excess, |gaussian, excess| gaussian + excess)))
}
