//! A trade at a volatility of its own: the one that its quote implies, or the one that its strike has under Black-Scholes.

use super::implied::implied_vol;
use super::motion::Anchor;
use super::{Greek, Item, Market, Method, Scenarios, Sticky, Trade};
use crate::contract::{Contract, Vanilla};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::model::{Column, Dynamics, Measure, Returns};

/// A time value below this share of the spot says nothing of the volatility.
const NO_TIME_VALUE: f64 = 1e-7;
/// A volatility will do if it gives a model's price to this share of the spot, which is inside that price's own error.
const NEAR_ENOUGH: f64 = 1e-6;

impl Trade {
    /// Whether an item is one of those that [`Sticky::Strike`] decides.
    pub(crate) fn holds_strikes(&self, item: Item) -> bool {
        self.market.sticky == Sticky::Strike
            && match item {
                Item::Greek(greek) => !matches!(greek, Greek::Skew | Greek::Kurt),
                // The price is the quote either way, so it may as well share the Greeks' volatility.
                _ => self.has_implied_vol && matches!(self.contract, Contract::Vanilla(_)),
            }
    }

    /// The trade of the same price whose market can be moved as it stands: at a vol of its own, or anchored to its
    /// implied vols. `None` if this one's can.
    pub(crate) fn marked(&self, holds_strikes: bool, scenarios: &Scenarios) -> Result<Option<Self>> {
        let parameters = self.market.parameters();
        let is_black_scholes = !parameters.has_smile()
            && !parameters.has_vol_table()
            && self.market.dynamics.variance().is_none()
            && (self.method, self.market.returns.measure) == (Method::Limit, Measure::Drift);
        match &self.contract {
            Contract::Share(_) => Ok(None),
            Contract::Vanilla(option) if holds_strikes && !is_black_scholes => {
                self.under_black_scholes(option, scenarios).map(Some)
            }
            _ if holds_strikes && parameters.has_smile() => self.anchored().map(Some),
            _ if self.has_implied_vol => self.at_vol(self.vol_of_quote()?).map(Some),
            _ => Ok(None),
        }
    }

    /// The trade in a market that keeps each strike's implied volatility however it is moved.
    fn anchored(&self) -> Result<Self> {
        if self.market.dynamics == Dynamics::Jumps {
            refuse!(
                WrongKind,
                "sticky is strike, which says how a call or a put moves with the spot, but any other contract also \
                 needs dynamics for the whole smile: give this trade dynamics=stochastic, or sticky=moneyness"
            );
        }
        let mut trade = if self.has_implied_vol { self.at_vol(self.vol_of_quote()?)? } else { self.clone() };
        trade.market.anchor = Some(Anchor { market: trade.market.clone().into(), elapsed: 0.0, reach: f64::INFINITY });
        Ok(trade)
    }

    fn at_vol(&self, vol: f64) -> Result<Self> {
        let market = self.market.with_vol(vol, self.contract.terms().years())?;
        Ok(Self { market, has_implied_vol: false, ..self.clone() })
    }

    /// The option at its own implied volatility, with the market's curves and dividends.
    fn under_black_scholes(&self, option: &Vanilla, scenarios: &Scenarios) -> Result<Self> {
        let curves = self.market.terms.iter().filter_map(|it| it.only(|it| matches!(it, Column::Rate | Column::Yield)));
        let (returns, dynamics) = (Returns::new(0.0, 0.0, 0.0), Dynamics::Jumps);
        let market = Market { returns, dynamics, terms: curves.collect(), ..self.market.clone() };
        let flat = Self { market, method: Method::Limit, ..self.clone() };
        if self.has_implied_vol {
            return flat.at_vol(flat.vol_of_quote()?);
        }
        // Where an option has next to no time value, the smile still knows its strike's volatility.
        let (price, Vanilla { strike, years, .. }) = (self.price_with(scenarios)?, *option);
        let smile = Market { dividends: Vec::new(), ..self.market.clone() }
            .smile_with(strike, years, self.method, scenarios)
            .or_else(|_| self.market.parameters().vol(years));
        let at_smile = flat.at_vol(smile?)?;
        if (at_smile.price_with(scenarios)? - price).abs() <= NEAR_ENOUGH * self.market.spot {
            return Ok(at_smile);
        }
        flat.at_vol(flat.vol_at(price)?)
    }

    fn vol_of_quote(&self) -> Result<f64> {
        let Some(quote) = self.quote else {
            refuse!(WrongKind, "vol is implied, but price is missing: give this trade its price, or a vol of its own")
        };
        // At expiry any volatility will do, but only for a quote that is the payoff.
        let is_paid =
            |trade: Self| trade.price().is_ok_and(|it| (it - quote).abs() <= NO_TIME_VALUE * self.market.spot);
        if self.contract.terms().years() == 0.0 {
            let vol = self.market.parameters().vol(0.0)?;
            if is_paid(Self { quantity: 1.0, ..self.at_vol(vol)? }) {
                return Ok(vol);
            }
            refuse!(
                OutOfRange,
                "vol is implied, but years is 0 and price is not the payoff: give today its time and the expiry a \
                 later one, as in today=2025-01-31 10:00; close=16:00, or give this trade a vol of its own"
            );
        }
        self.vol_at(quote).map_err(|error| {
            Error::new(error.kind(), format!("vol is implied, but {error}, or give this trade a vol of its own"))
        })
    }

    /// The implied volatility. Every low one gives a price with no time value, and this is then nearly the highest of
    /// them, so that the result does not jump as the time value vanishes.
    fn vol_at(&self, price: f64) -> Result<f64> {
        /// Keeps an American that is exercised clear of its boundary.
        const JUST_BELOW: f64 = 0.99;
        let exact = implied_vol(self, price);
        let is_doubtful = exact.as_ref().map_or_else(|error| error.kind() != ErrorKind::TooMuchWork, |vol| *vol == 0.0);
        if !is_doubtful || !self.contract.terms().describe().is_convex() {
            return exact;
        }
        implied_vol(self, price + NO_TIME_VALUE * self.market.spot).map(|vol| JUST_BELOW * vol).or(exact)
    }
}
