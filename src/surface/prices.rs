//! Penta's own prices from a fitted table, which are the ones that `PRICE` gives.

use super::Chain;
use crate::batch::{self, Halt, Limits};
use crate::contract::Vanilla;
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::model::Bump;
use crate::pricing::{Scenarios, Valuer};
use crate::{Item, Market, Method, Right, TermTable, Trade, work};

/// How fine a rough price's grids are, in time and in spot, beside the usual ones.
const ROUGH_FINENESS: f64 = 0.25;

type Prices = std::result::Result<Vec<Result<f64>>, Halt>;

pub struct Pricer<'a> {
    chain: &'a Chain,
    market: Market,
}

impl<'a> Pricer<'a> {
    pub fn new(chain: &'a Chain, spot: f64, table: TermTable) -> Self {
        Self { chain, market: Market { dividends: chain.dividends.clone(), ..Market::from_terms(spot, table) } }
    }

    /// An option that is exercised as the chain's are.
    pub fn listed(&self, right: Right, strike: f64, years: f64) -> Vanilla {
        Vanilla { right, strike, years, exercise: self.chain.exercise }
    }

    pub fn has_dividends(&self, years: f64) -> bool {
        self.chain.dividends_by(years).next().is_some()
    }

    /// What `PRICE` gives.
    pub fn prices(&self, options: &[Vanilla], limits: Limits) -> Prices {
        each(options, limits, |valuer: &mut Valuer, option| {
            valuer.value(&Trade::new(option, self.market.clone()), Item::Price)
        })
    }

    /// The same, on coarser grids where each strike needs a pass of its own.
    pub fn rough_prices(&self, options: &[Vanilla], limits: Limits) -> Prices {
        each(options, limits, |scenarios: &mut Scenarios, option| {
            let scenario = scenarios.get(&self.market, option.years, Method::Limit, &Bump::default())?;
            let resolution = Resolution::new(if self.has_dividends(option.years) { ROUGH_FINENESS } else { 1.0 });
            work::metered(|| scenario.settled(option.claim().into(), self.market.spot)?.price(&scenario, &resolution))
        })
    }
}

fn each<State: Default>(
    options: &[Vanilla],
    limits: Limits,
    price: impl Fn(&mut State, Vanilla) -> Result<f64> + Sync,
) -> Prices {
    // The options of one expiry share a transform, if they come together.
    let mut slots: Vec<(usize, Result<f64>)> = (0..options.len()).map(|index| (index, Ok(0.0))).collect();
    slots.sort_by(|a, b| options[a.0].years.total_cmp(&options[b.0].years));
    batch::for_each(&mut slots, limits, |state, _, (index, slot)| *slot = price(state, options[*index]))?;
    slots.sort_by_key(|(index, _)| *index);
    Ok(slots.into_iter().map(|(_, price)| price).collect())
}
