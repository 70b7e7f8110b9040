//! A position in a contract, with its market and method, and whole books of them.

use super::position::Position;
use super::risk::{Described, Risk};
use super::route::{Engine, Route};
use super::{Greek, Market, Method, Scenario, Scenarios};
use crate::batch;
use crate::contract::Contract;
use crate::engine::resolution::Resolution;
use crate::error::{Result, refuse};
use crate::model::Bump;
use crate::{limits, work};
use std::rc::Rc;

/// What can be asked of a trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// The price, times the quantity.
    Price,
    /// A sensitivity, times the quantity.
    Greek(Greek),
    /// The volatility from today to expiry at which the contract is worth its quote. Where several
    /// give it, this is the nearest to the market's own, or an error if that is 0.
    ImpliedVol,
}

/// A position: what is held, the market that prices it, and how.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trade {
    /// What is paid and when.
    pub contract: Contract,
    /// The spot, dividends, curves and law of returns.
    pub market: Market,
    /// A lattice or its limit.
    pub method: Method,
    /// How many are held. It is negative for a short position.
    pub quantity: f64,
    /// The market price of one, for [`Item::ImpliedVol`] and [`Self::has_implied_vol`].
    pub quote: Option<f64>,
    /// Whether it is valued at the volatility that its quote implies, in the place of the market's.
    pub has_implied_vol: bool,
}

impl Trade {
    /// One of the contract, priced in the limit.
    pub fn new(contract: impl Into<Contract>, market: Market) -> Self {
        Self {
            contract: contract.into(),
            market,
            method: Method::Limit,
            quantity: 1.0,
            quote: None,
            has_implied_vol: false,
        }
    }

    /// Today's value.
    pub fn price(&self) -> Result<f64> {
        Valuer::default().value(self, Item::Price)
    }

    /// One sensitivity of that value.
    pub fn greek(&self, greek: Greek) -> Result<f64> {
        Valuer::default().value(self, Item::Greek(greek))
    }

    /// [`Item::ImpliedVol`] for this `price` of one.
    pub fn implied_vol(&self, price: f64) -> Result<f64> {
        Valuer::default().value(&Self { quote: Some(price), ..self.clone() }, Item::ImpliedVol)
    }

    /// The name of the numerical method that prices it, such as `fourier` or `grid`. The manual lists them. A later
    /// release may choose another, or have more.
    pub fn method_name(&self) -> Result<&'static str> {
        Valuer::default().engine(self).map(Engine::name)
    }

    /// Several items, which share their work.
    pub fn values(&self, items: &[Item]) -> Vec<Result<f64>> {
        let mut valuer = Valuer::default();
        items.iter().map(|&item| valuer.value(self, item)).collect()
    }

    /// The checked market for this contract, with a bump.
    pub(crate) fn scenario(&self, scenarios: &Scenarios, method: Method, bump: &Bump) -> Result<Rc<Scenario>> {
        scenarios.get(&self.market, self.contract.terms().years(), method, bump)
    }

    pub(crate) fn check(&self) -> Result<()> {
        limits::amount("spot", self.market.spot)?;
        limits::within("quantity", self.quantity, -limits::MAX_AMOUNT, limits::MAX_AMOUNT)?;
        limits::years("years", self.contract.terms().years())?;
        self.method.steps().map_or(Ok(()), |steps| limits::count("steps", steps, limits::MAX_STEPS))?;
        self.contract.terms().check(self.method.steps())
    }

    /// What is left of one in a scenario, once the trade is checked.
    pub(crate) fn position(&self, scenario: &Scenario) -> Result<Position> {
        scenario.settled(self.contract.terms().describe(), self.market.spot)
    }

    /// How that will be priced.
    pub(crate) fn route_in(&self, scenario: &Scenario) -> Result<Route> {
        Ok(self.position(scenario)?.problem(scenario, &Resolution::default()).route())
    }

    pub(crate) fn described(&self) -> Described {
        Described { description: self.contract.terms().describe(), market: self.market.clone(), method: self.method }
    }

    /// The price of one at the market's own volatility.
    pub(crate) fn price_with(&self, scenarios: &Scenarios) -> Result<f64> {
        self.price_in(&*self.scenario(scenarios, self.method, &Bump::default())?, &Resolution::default())
    }

    /// Its price in a scenario.
    pub(crate) fn price_in(&self, scenario: &Scenario, resolution: &Resolution) -> Result<f64> {
        limits::representable(self.position(scenario)?.price(scenario, resolution)?)
    }
}

/// Values trades one after another, sharing what it can among them. It never changes a result.
#[derive(Default)]
pub struct Valuer {
    pub(crate) scenarios: Scenarios,
    latest: Option<Risk>,
    /// The latest trade that was marked, whether that held its strikes, and the outcome.
    marked: Option<(Trade, bool, Result<Option<Trade>>)>,
}

impl Valuer {
    pub fn engine(&mut self, trade: &Trade) -> Result<Engine> {
        trade.check()?;
        let marked = self.marked(trade, false)?;
        let trade = marked.as_ref().unwrap_or(trade);
        Ok(trade.route_in(&*trade.scenario(&self.scenarios, trade.method, &Bump::default())?)?.engine)
    }

    pub fn value(&mut self, trade: &Trade, item: Item) -> Result<f64> {
        trade.check()?;
        let marked = if item == Item::ImpliedVol { None } else { self.marked(trade, trade.holds_strikes(item))? };
        let one = work::metered(|| match (item, trade.quote) {
            (Item::Price, Some(quote)) if marked.is_some() => Ok(quote),
            (Item::Price, _) => trade.price_with(&self.scenarios),
            (Item::Greek(greek), _) => {
                let described = marked.as_ref().unwrap_or(trade).described();
                let known = self.latest.take().filter(|risk| risk.trade == described);
                self.latest
                    .insert(known.map_or_else(|| Risk::new(described, &self.scenarios, Resolution::default()), Ok)?)
                    .greek(greek, &self.scenarios)
            }
            (Item::ImpliedVol, Some(quote)) => super::implied::implied_vol(trade, quote),
            (Item::ImpliedVol, None) => {
                refuse!(WrongKind, "price is missing: give the quote whose volatility is wanted")
            }
        })?;
        limits::representable(if item == Item::ImpliedVol { one } else { trade.quantity * one + 0.0 })
    }

    fn marked(&mut self, trade: &Trade, holds_strikes: bool) -> Result<Option<Trade>> {
        if !trade.has_implied_vol && !holds_strikes {
            return Ok(None);
        }
        let known = self.marked.take().filter(|(known, held, _)| (known, *held) == (trade, holds_strikes));
        let mark = || (trade.clone(), holds_strikes, work::metered(|| trade.marked(holds_strikes, &self.scenarios)));
        self.marked.insert(known.unwrap_or_else(mark)).2.clone()
    }
}

/// A row of `items` for each trade, on up to `threads` threads, or with 0 on every core.
///
/// A trade that fails spoils only its own row. Each result is the same, bit for bit, as if it were asked for alone.
pub fn value_book(trades: &[Trade], items: &[Item], threads: usize) -> Vec<Vec<Result<f64>>> {
    let row = |valuer: &mut Valuer, trade| items.iter().map(|&item| valuer.value(trade, item)).collect();
    batch::unstopped(threads, |limits| batch::map(trades, limits, row)).expect("only a row can fail")
}
