//! The law of the spot on a later day, under the pricing measure.

use crate::contract::Right;
use crate::engine::fourier;
use crate::error::{Result, Shown, refuse};
use crate::model::{Bump, Law};
use crate::numerics::special::{at_least, at_most};
use crate::numerics::time::is_by;
use crate::pricing::route::Europeans;
use crate::pricing::{Market, Method, Scenario};

/// The log of the chance of a tail that is never reached.
const LOG_TAIL: f64 = -36.0;

/// The spot is `scale·e^X − offset` for the log return `X`, though not below zero.
///
/// Without cash dividends that is exact. Each dividend is split between the two terms as by Bos and Vandermark (2002):
/// one that is paid at once only scales the spot, and one at the end only shifts it. The mean is kept.
pub struct SpotLaw {
    law: Law,
    years: f64,
    europeans: Europeans,
    discount: f64,
    scale: f64,
    offset: f64,
    /// The log returns that are ever reached.
    range: (f64, f64),
}

impl SpotLaw {
    /// After `years`, in a market whose moments are read as for an option of this `life`.
    pub fn new(market: &Market, years: f64, life: f64) -> Result<Self> {
        let Scenario { process, dividends, .. } =
            Scenario::of(market, life.max(years), Method::Limit, &Bump::default())?;
        let (levy, mut scale, mut offset) = (process.between(0.0, years), market.spot, 0.0);
        // One on the day itself is still to be paid, in every trade's value too.
        for dividend in dividends.iter().filter(|dividend| !is_by(years, dividend.time)) {
            let (amount, whole) = (dividend.amount / process.forward(dividend.time), process.deviation(years));
            let late = if whole > 0.0 { (process.deviation(dividend.time) / whole).powi(2) } else { 0.0 };
            scale -= (1.0 - late) * amount;
            offset += late * amount * process.forward(years);
        }
        if scale * process.forward(years) <= offset {
            let spot = Shown(market.spot);
            refuse!(OutOfRange, "dividends take the whole spot of {spot} within those days: enter fewer days");
        }
        let (europeans, range) = (Europeans::new(&levy, years), levy.law.range(years, LOG_TAIL));
        Ok(Self { europeans, discount: levy.discount(years), law: levy.law, years, scale, offset, range })
    }

    /// The standard deviation of the log return.
    pub fn deviation(&self) -> f64 {
        self.law.deviation(self.years)
    }

    /// The chance that it is at or below a level.
    pub fn chance_below(&self, level: f64) -> f64 {
        match ((level + self.offset) / self.scale).ln() {
            log if log >= self.range.1 => 1.0,
            log if log < self.range.0 => 0.0,
            log => at_most(at_least(fourier::chance_below(&self.law, self.years, log), 0.0), 1.0),
        }
    }

    /// The mean payoff of a call or a put on it, but for the floor at zero.
    pub fn mean_payoff(&self, right: Right, strike: f64) -> Result<f64> {
        match strike + self.offset {
            0.0 if right == Right::Put => Ok(0.0),
            f64::INFINITY if right == Right::Call => Ok(0.0),
            strike => Ok(self.europeans.price(right, self.scale, strike)? / self.discount),
        }
    }
}
