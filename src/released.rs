//! One option with its market and method in a single struct. Each of its methods makes a [`Trade`].
//!
//! What is superseded says so in its comment only, since `#[deprecated]` would put warnings in released programs.

use crate::contract::{self, Average, BarrierKind, Contract, Exercise, ExerciseDates, Fixings, Right, Strike, Trigger};
use crate::error::{Result, refuse};
use crate::model::{Returns, TermTable};
use crate::pricing::{Dividend, Greek, Market, Trade};

/// A call or a put, with its market and the law of its underlying.
///
/// To value one, use a [`Trade`] of a [`contract::Vanilla`] and a [`Market`], which serves every contract. This struct
/// is what a calibration's [`Quote`](crate::estimation::Quote) holds, and [`Self::trade`] converts it.
///
/// ```
/// use penta::{Market, Returns, Right, Trade, contract};
///
/// let returns = Returns::new(0.2, -0.24, 8.56);
/// let trade = Trade::new(contract::Vanilla::european(Right::Put, 95.0, 1.0), Market::new(100.0, 0.05, returns));
/// assert_eq!(penta::Vanilla::new(Right::Put, 100.0, 95.0, 1.0, 0.05, returns).trade(), trade);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vanilla {
    /// Call or put.
    pub right: Right,
    /// Today's price of the underlying.
    pub spot: f64,
    /// The exercise price.
    pub strike: f64,
    /// The time to expiry.
    pub years: f64,
    /// The yearly riskless rate, continuously compounded.
    pub rate: f64,
    /// The yearly dividend yield, continuously compounded.
    pub dividend_yield: f64,
    /// The law of log returns.
    pub returns: Returns,
    /// When the option may be exercised.
    pub exercise: Exercise,
    /// The steps of the lattice, or `None` for its limit.
    pub steps: Option<u32>,
    /// Cash dividends. Those in the past or after expiry are left out.
    pub dividends: Vec<Dividend>,
    /// Curves, as in [`Market::terms`].
    pub terms: Vec<TermTable>,
}

/// The terms that make an option a barrier option.
///
/// Superseded by [`contract::Barrier`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Barrier {
    /// The side and the effect.
    pub kind: BarrierKind,
    /// The price that must be touched. Today's spot counts.
    pub level: f64,
    /// Paid at the touch for a knock-out, or at expiry for a knock-in that never starts.
    pub rebate: f64,
    /// Even dates on which the barrier is watched. `None` is every step of a lattice, or else always.
    pub fixings: Option<u32>,
}

impl Barrier {
    /// A barrier with no rebate that is always watched.
    pub fn new(kind: BarrierKind, level: f64) -> Self {
        Self { kind, level, rebate: 0.0, fixings: None }
    }
}

/// The terms that make an option an average-price option.
///
/// Superseded by [`contract::Asian`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asian {
    /// Fixings still to come, on even dates with the last at expiry.
    pub fixings: u32,
    /// The kind of average.
    pub average: Average,
    /// Fixings already made, which count towards the average too.
    pub past: u32,
    /// Their average, of the same kind.
    pub past_average: f64,
}

impl Asian {
    /// A new arithmetic average.
    pub fn new(fixings: u32) -> Self {
        Self { fixings, average: Average::default(), past: 0, past_average: 0.0 }
    }
}

/// The terms that make an option a lookback.
///
/// Superseded by [`contract::Lookback`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lookback {
    /// Even dates with the last at expiry. Today's spot counts as well.
    pub fixings: u32,
    /// Whether the extreme is the strike, in which case the option's own is not read. Otherwise
    /// the extreme stands in for the final price.
    pub floating: bool,
    /// The extreme so far.
    pub extreme: Option<f64>,
}

impl Lookback {
    /// A new lookback with a fixed strike.
    pub fn new(fixings: u32) -> Self {
        Self { fixings, floating: false, extreme: None }
    }
}

impl Vanilla {
    /// A European option without dividends, priced in the limit.
    pub fn new(right: Right, spot: f64, strike: f64, years: f64, rate: f64, returns: Returns) -> Self {
        Self::from_parts(contract::Vanilla::european(right, strike, years), Market::new(spot, rate, returns), None)
    }

    pub(crate) fn from_parts(contract: contract::Vanilla, market: Market, steps: Option<u32>) -> Self {
        let contract::Vanilla { right, strike, years, exercise } = contract;
        let Market { spot, rate, dividend_yield, returns, dividends, terms, .. } = market;
        Self { right, spot, strike, years, rate, dividend_yield, returns, exercise, steps, dividends, terms }
    }

    /// What is paid and when.
    pub fn contract(&self) -> contract::Vanilla {
        contract::Vanilla { right: self.right, strike: self.strike, years: self.years, exercise: self.exercise }
    }

    /// The market that prices it.
    pub fn market(&self) -> Market {
        let Self { spot, rate, dividend_yield, returns, .. } = *self;
        let (dividends, terms) = (self.dividends.clone(), self.terms.clone());
        Market { dividend_yield, dividends, terms, ..Market::new(spot, rate, returns) }
    }

    /// One of this option, as a trade.
    pub fn trade(&self) -> Trade {
        self.trade_in(self.contract())
    }

    fn trade_in(&self, contract: impl Into<Contract>) -> Trade {
        Trade { method: self.steps.into(), ..Trade::new(contract, self.market()) }
    }

    /// Today's price.
    ///
    /// Superseded by [`Trade::price`].
    pub fn price(&self) -> Result<f64> {
        self.trade().price()
    }

    /// One sensitivity of the price.
    ///
    /// Superseded by [`Trade::greek`].
    pub fn greek(&self, greek: Greek) -> Result<f64> {
        self.trade().greek(greek)
    }

    /// The volatility at which this option is worth `price`. The option's own is not read.
    ///
    /// Superseded by [`Trade::implied_vol`].
    pub fn implied_vol(&self, price: f64) -> Result<f64> {
        let mut trade = self.trade();
        trade.market.returns.vol = 0.0;
        trade.implied_vol(price)
    }

    /// The price with exercise at `times`, in years, and at expiry. On a lattice each time moves
    /// to the nearest step.
    ///
    /// Superseded by a [`Trade`] of a [`contract::Bermudan`].
    pub fn bermudan(&self, times: &[f64]) -> Result<f64> {
        self.check_european("a Bermudan")?;
        let dates = ExerciseDates::Times(times.to_vec());
        self.trade_in(contract::Bermudan::new(self.right, self.strike, self.years, dates)).price()
    }

    /// The price of this option with a barrier.
    ///
    /// Superseded by a [`Trade`] of a [`contract::Barrier`].
    pub fn barrier(&self, barrier: &Barrier) -> Result<f64> {
        let fixings = barrier.fixings.map_or(Fixings::Continuous, Fixings::Even);
        let trigger = Trigger { fixings, ..Trigger::single(barrier.kind, barrier.level) };
        self.trade_in(contract::Barrier { option: self.contract(), trigger, rebate: barrier.rebate }).price()
    }

    /// The price of this option on the average of the underlying.
    ///
    /// Superseded by a [`Trade`] of a [`contract::Asian`].
    pub fn asian(&self, &Asian { fixings, average, past, past_average }: &Asian) -> Result<f64> {
        self.check_european("an Asian")?;
        let new = contract::Asian::new(self.right, Strike::Fixed(self.strike), self.years, Fixings::Even(fixings));
        self.trade_in(contract::Asian { average, past, past_average, ..new }).price()
    }

    /// The price of this option as a lookback.
    ///
    /// Superseded by a [`Trade`] of a [`contract::Lookback`].
    pub fn lookback(&self, &Lookback { fixings, floating, extreme }: &Lookback) -> Result<f64> {
        self.check_european("a lookback")?;
        let strike = if floating { Strike::Floating } else { Strike::Fixed(self.strike) };
        let new = contract::Lookback::new(self.right, strike, self.years, Fixings::Even(fixings));
        self.trade_in(contract::Lookback { extreme, ..new }).price()
    }

    /// Refuses early exercise for a `contract` that has none.
    pub(crate) fn check_european(&self, contract: &str) -> Result<()> {
        if self.exercise != Exercise::European {
            refuse!(OutOfRange, "exercise is american, which {contract} cannot honour: use european");
        }
        Ok(())
    }
}
