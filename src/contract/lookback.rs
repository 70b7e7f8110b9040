//! Options on the highest or the lowest price.

use super::{Fixings, Right, Strike, Terms};
use crate::description::{Description, Observed, PathOption, Statistic};
use crate::error::Result;
use crate::limits;

/// A European on the extreme of today's spot and the fixings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lookback {
    /// A fixed call and a floating put gain from the highest price, and the other two from the lowest.
    pub right: Right,
    /// The strike.
    pub strike: Strike,
    /// The time to expiry.
    pub years: f64,
    /// When the price is looked at.
    pub fixings: Fixings,
    /// The extreme so far.
    pub extreme: Option<f64>,
}

impl Lookback {
    /// A new one.
    pub fn new(right: Right, strike: Strike, years: f64, fixings: Fixings) -> Self {
        Self { right, strike, years, fixings, extreme: None }
    }
}

impl Terms for Lookback {
    fn years(&self) -> f64 {
        self.years
    }

    fn check(&self, steps: Option<u32>) -> Result<()> {
        self.strike.check()?;
        self.fixings.check(steps)?;
        self.fixings.check_every_step(steps)?;
        self.extreme.map_or(Ok(()), |extreme| limits::amount("extreme", extreme))
    }

    fn describe(&self) -> Description {
        let side = self.right.side();
        Description::Path(PathOption {
            side,
            statistic: Statistic::Extreme(if self.strike == Strike::Floating { side.other() } else { side }),
            strike: self.strike.described(),
            years: self.years,
            observed: self.fixings.times(0.0, self.years).map_or(Observed::Always, Observed::On),
            past: self.extreme.map(|extreme| (1.0, extreme)),
        })
    }
}
