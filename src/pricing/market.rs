//! The market that a contract is priced in, and the method.

use super::motion::Anchor;
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Dynamics, Parameters, Returns, TermTable, Viewpoint};
use crate::numerics::time::{self, is_by};

/// A cash dividend: on its date the spot drops by the amount, though not below zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dividend {
    /// Years from today.
    pub time: f64,
    /// Cash per share.
    pub amount: f64,
}

/// What stays as it is when the spot moves, in Greeks and scenarios. Today's price is the same under both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sticky {
    /// The law of returns, so the smile moves with the spot.
    #[default]
    Moneyness,
    /// Each strike's implied volatility, as brokers have it. A call or a put has Black-Scholes's Greeks at its own.
    /// Where there is a smile, other contracts need a diffusion for their [`Market::dynamics`].
    Strike,
}

/// The spot, the dividends, the curves and the law of returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Market {
    /// Today's price of the underlying.
    pub spot: f64,
    /// The yearly riskless rate, continuously compounded.
    pub rate: f64,
    /// The yearly dividend yield, continuously compounded.
    pub dividend_yield: f64,
    /// The law of log returns.
    pub returns: Returns,
    /// Cash dividends. Those in the past or after expiry are left out.
    pub dividends: Vec<Dividend>,
    /// Curves. Each supplies all the columns that it has, and the matching constants must be 0.
    pub terms: Vec<TermTable>,
    /// What stays as it is when the spot moves.
    pub sticky: Sticky,
    /// How many times a scenario's move the spot moves.
    pub beta: f64,
    /// How the price moves between its dates.
    pub dynamics: Dynamics,
    pub(crate) viewpoint: Viewpoint,
    pub(crate) anchor: Option<Anchor>,
}

impl Market {
    /// A market that does not change with time, and pays no dividends.
    pub fn new(spot: f64, rate: f64, returns: Returns) -> Self {
        let (dividends, terms, sticky) = Default::default();
        Self {
            spot,
            rate,
            dividend_yield: 0.0,
            returns,
            dividends,
            terms,
            sticky,
            beta: 1.0,
            dynamics: Dynamics::Jumps,
            viewpoint: Viewpoint::AS_GIVEN,
            anchor: None,
        }
    }

    /// A market that takes everything but the spot from a table. What the table lacks is 0.
    pub fn from_terms(spot: f64, terms: TermTable) -> Self {
        Self { terms: vec![terms], ..Self::new(spot, 0.0, Returns::new(0.0, 0.0, 0.0)) }
    }

    pub(crate) fn parameters(&self) -> Parameters<'_> {
        let Self { returns, rate, dividend_yield, viewpoint, .. } = *self;
        Parameters { returns, rate, dividend_yield, terms: &self.terms, viewpoint }
    }

    /// The same with this volatility from today to `years`. A table has every move scaled by one factor.
    pub(crate) fn with_vol(&self, vol: f64, years: f64) -> Result<Self> {
        limits::vol(vol)?;
        let mut market = self.clone();
        if self.parameters().scales_to_vol() {
            market.viewpoint.scale *= self.parameters().scale_to(vol, years)?;
        } else {
            market.returns.vol = vol;
        }
        Ok(market)
    }

    /// The same once `elapsed` years of a `life` have passed, with every dividend and period left on its date.
    pub(crate) fn after(&self, elapsed: f64, life: f64) -> Self {
        let mut later = self.clone();
        later.dividends.iter_mut().for_each(|dividend| dividend.time = time::left(dividend.time, elapsed, life));
        later.viewpoint.elapsed += if self.terms.is_empty() { 0.0 } else { elapsed };
        later.viewpoint.passed = later.viewpoint.passed.max(later.viewpoint.elapsed);
        later.anchor.iter_mut().for_each(|anchor| anchor.elapsed += elapsed);
        later
    }

    /// The same so many years earlier, with its first period reaching back and no dividend that has gone.
    pub(crate) fn before(&self, years: f64) -> Self {
        let dividends = self.dividends.iter().copied().filter(|dividend| dividend.time >= 0.0).collect();
        let mut earlier = Self { dividends, ..self.clone() }.after(-years, 0.0);
        if let Some(anchor) = earlier.anchor.as_mut().filter(|anchor| anchor.elapsed < 0.0) {
            (anchor.market, anchor.elapsed) = (anchor.market.before(-anchor.elapsed).into(), 0.0);
        }
        earlier
    }

    /// The dividends from today to expiry.
    pub(crate) fn live_dividends(&self, years: f64) -> Result<Vec<Dividend>> {
        if self.dividends.len() > limits::MAX_DIVIDENDS {
            refuse!(OutOfRange, "dividends has {} rows: give at most {}", self.dividends.len(), limits::MAX_DIVIDENDS);
        }
        let mut live = Vec::new();
        for &Dividend { time, amount } in &self.dividends {
            limits::finite("a time in dividends", time)?;
            limits::years("a time in dividends", time.max(0.0))?;
            limits::within("an amount in dividends", amount, 0.0, limits::MAX_AMOUNT)?;
            if amount > 0.0 && time >= 0.0 && is_by(time, years) {
                live.push(Dividend { time: time.min(years), amount });
            }
        }
        Ok(live)
    }

    /// The same in order, once `elapsed` years have passed, which must not pass one of them.
    pub(crate) fn dividends_after(&self, elapsed: f64, years: f64) -> Result<Vec<Dividend>> {
        let mut dividends = self.live_dividends(years)?;
        dividends.sort_by(|a, b| a.time.total_cmp(&b.time));
        dividends.iter_mut().for_each(|dividend| dividend.time -= elapsed);
        Ok(dividends)
    }
}

/// How a price is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// In the limit of many steps.
    #[default]
    Limit,
    /// On exactly the lattice of this many steps.
    Steps(u32),
}

impl From<Option<u32>> for Method {
    fn from(steps: Option<u32>) -> Self {
        steps.map_or(Self::Limit, Self::Steps)
    }
}

impl Method {
    pub(crate) fn steps(self) -> Option<u32> {
        if let Self::Steps(steps) = self { Some(steps) } else { None }
    }
}
