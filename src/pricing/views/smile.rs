//! The Black-Scholes volatility of the model's Europeans.

use crate::contract::{Right, Vanilla};
use crate::error::{Result, Shown, refuse};
use crate::limits;
use crate::model::{Bump, Measure};
use crate::pricing::implied::{black_scholes_vol, check_time_left};
use crate::pricing::{Market, Method, Scenarios};

impl Market {
    /// The Black-Scholes volatility of the model's European price at a strike.
    pub fn smile(&self, strike: f64, years: f64, method: Method) -> Result<f64> {
        self.smile_with(strike, years, method, &Scenarios::default())
    }

    /// The same, bit for bit, sharing transforms with the strikes before it.
    pub(crate) fn smile_with(&self, strike: f64, years: f64, method: Method, scenarios: &Scenarios) -> Result<f64> {
        limits::amount("spot", self.spot)?;
        limits::amount("strike", strike)?;
        let scenario = scenarios.get(self, years, method, &Bump::default())?;
        scenario.check_no_dividends("a smile")?;
        check_time_left(years)?;
        let is_martingale = self.returns.measure != Measure::None;
        if is_martingale && (scenario.process.is_certain() || scenario.process.is_gaussian()) {
            return self.parameters().vol(years);
        }
        // Black-Scholes takes its forward from the rate and the yield, whatever the model's own is.
        let mut plain = self.clone();
        (plain.returns.measure, plain.returns.mean, plain.returns.alpha) = (Measure::Drift, 0.0, None);
        let riskless = Bump { vol: Some(0.0), ..Bump::default() };
        let curves = if is_martingale { scenario.clone() } else { scenarios.get(&plain, years, method, &riskless)? };
        let forward = self.spot * curves.process.forward(years);
        // The side that is out of the money is all time value, so no digits are lost.
        let option = Vanilla::european(if strike > forward { Right::Call } else { Right::Put }, strike, years);
        let price = scenario.europeans().wing_price(option.right, self.spot, strike)?;
        let ceiling = scenario.process.discount(years) * forward.min(strike);
        let is_informative = price > 1e-300 * ceiling.max(1.0) && price < ceiling * (1.0 - 1e-9);
        match black_scholes_vol(&option, self.spot, &curves, price).filter(|_| is_informative) {
            Some(vol) => Ok(vol),
            None => refuse!(
                NoSolution,
                "strike is {}, where the model's price of {} is on a bound and implies no vol: use a strike nearer \
                 the spot, more steps, or a less extreme vol",
                Shown(strike),
                Shown(price)
            ),
        }
    }
}
