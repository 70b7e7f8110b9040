//! Penta's own prices from a fitted table, which are the ones that `PRICE` gives.

use super::Chain;
use super::budget::Budget;
use super::sampling::{self, Sample};
use crate::batch::{self, Halting, Limits};
use crate::contract::Vanilla;
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::model::Bump;
use crate::pricing::Scenarios;
use crate::pricing::route::Engine;
use crate::{Market, Method, Right, TermTable, Trade, work};

/// How fine a rough price's grids are, in time and in spot, beside the usual ones.
const ROUGH_FINENESS: f64 = 0.25;
/// Where a pass for every strike would take more node updates than this, most prices are interpolated. The second is
/// the [`Sample::error`] that they are allowed, as a share of the spot.
const MOST_FOR_EVERY_STRIKE: f64 = 4e9;
const SAMPLING_ERROR: f64 = 2e-5;

pub struct Pricer<'a> {
    chain: &'a Chain,
    market: Market,
    budget: &'a Budget,
    limits: Limits<'a>,
}

/// The places of some options that one pass serves, and its cost.
type Pass = (Vec<usize>, f64);

impl<'a> Pricer<'a> {
    pub fn new(chain: &'a Chain, (spot, table): (f64, TermTable), budget: &'a Budget, limits: Limits<'a>) -> Self {
        let market = Market { dividends: chain.dividends.clone(), ..Market::from_terms(spot, table) };
        Self { chain, market, budget, limits }
    }

    /// An option that is exercised as the chain's are.
    pub fn listed(&self, right: Right, strike: f64, years: f64) -> Vanilla {
        Vanilla { right, strike, years, exercise: self.chain.exercise }
    }

    pub fn has_dividends(&self, years: f64) -> bool {
        self.chain.has_dividends_by(years)
    }

    /// What `PRICE` gives, or for a large chain with cash dividends the same to its accuracy.
    pub fn prices(&self, options: &[Vanilla]) -> Halting<Vec<Result<f64>>> {
        let passes = self.passes(options)?;
        let is_dear = |(places, _): &&Pass| self.has_dividends(options[places[0]].years);
        if passes.iter().filter(is_dear).map(|(_, cost)| cost).sum::<f64>() <= MOST_FOR_EVERY_STRIKE {
            return self.run(options, &passes, 1.0);
        }
        let (order, scenarios) = (in_order(options), Scenarios::default());
        let mut plain = Trade::new(options[0], Market { dividends: Vec::new(), ..self.market.clone() });
        let mut sample = |&place: &usize| {
            let option @ Vanilla { right, strike, years, .. } = options[place];
            let paid: f64 = self.chain.dividends_by(years).map(|dividend| dividend.amount).sum();
            plain.contract = Vanilla::european(right, strike, years).into();
            plain.market.spot = (self.market.spot - paid).max(0.1 * self.market.spot);
            Ok(Sample { option, european: plain.price_with(&scenarios)?, error: SAMPLING_ERROR * self.market.spot })
        };
        let samples = order.iter().map(&mut sample).collect::<Result<Vec<_>>>()?;
        let exact = |options: &[Vanilla]| self.run(options, &self.passes(options)?, 1.0);
        let or_nan = |options: &[Vanilla]| Ok(exact(options)?.into_iter().map(|it| it.unwrap_or(f64::NAN)).collect());
        let premiums = sampling::premiums(&samples, |years| self.has_dividends(years), or_nan)?;
        let mut prices = vec![Ok(0.0); options.len()];
        for ((place, sample), premium) in order.into_iter().zip(samples).zip(premiums) {
            let price = sample.european + premium;
            prices[place] = if price.is_nan() { exact(&[sample.option])?.swap_remove(0) } else { Ok(price.max(0.0)) };
        }
        Ok(prices)
    }

    /// Those of `PRICE`, on coarser grids where each strike needs a pass of its own.
    pub fn rough_prices(&self, options: &[Vanilla]) -> Halting<Vec<f64>> {
        Ok(self.run(options, &self.passes(options)?, ROUGH_FINENESS)?.into_iter().collect::<Result<_>>()?)
    }

    fn passes(&self, options: &[Vanilla]) -> Halting<Vec<Pass>> {
        let (order, mut passes) = (in_order(options), Vec::<Pass>::new());
        let run = |&place: &usize| (options[place].years, options[place].right);
        for places in order.chunk_by(|a, b| run(a) == run(b)) {
            self.limits.check_stop()?;
            let years = options[places[0]].years;
            let scenario = Scenarios::default().get(&self.market, years, Method::Limit, &Bump::default())?;
            let route = |place: usize| Trade::new(options[place], self.market.clone()).route_in(&scenario);
            if self.has_dividends(years) {
                let cost = route(places[places.len() / 2])?.cost;
                passes.extend(places.iter().map(|&place| (vec![place], cost)));
                continue;
            }
            let (mut shared, mut cost) = (Vec::new(), 0.0);
            for &place in places {
                let own = route(place)?;
                if own.engine == Engine::Grid {
                    passes.push((vec![place], own.cost));
                } else {
                    shared.push(place);
                    cost = own.cost;
                }
            }
            if !shared.is_empty() {
                passes.push((shared, cost));
            }
        }
        Ok(passes)
    }

    /// `fineness` is for options with cash dividends. No pass shares with another, so the threads cannot change the cost.
    fn run(&self, options: &[Vanilla], passes: &[Pass], fineness: f64) -> Halting<Vec<Result<f64>>> {
        let &Self { chain, ref market, budget, limits } = self;
        let fineness = |years: f64| if chain.has_dividends_by(years) { fineness } else { 1.0 };
        let cost = |(places, cost): &Pass| cost * fineness(options[places[0]].years).powi(2);
        budget.foresee(passes.iter().map(cost).sum())?;
        let found = batch::map(passes, limits, |_: &mut (), (places, _)| {
            let years = options[places[0]].years;
            let scenario = Scenarios::default().get(market, years, Method::Limit, &Bump::default())?;
            let price = |&place: &usize| {
                budget.foresee(0.0)?;
                let (trade, resolution) =
                    (Trade::new(options[place], market.clone()), Resolution::new(fineness(years)));
                let (price, cost) = work::metered(|| work::measured(|| trade.price_in(&scenario, &resolution)));
                budget.charge(cost).map(|()| price)
            };
            places.iter().map(price).collect::<Result<Vec<_>>>()
        })?;
        let mut prices = vec![Ok(0.0); options.len()];
        for ((places, _), found) in passes.iter().zip(found) {
            places.iter().zip(found?).for_each(|(&place, price)| prices[place] = price);
        }
        Ok(prices)
    }
}

/// The places of the options, by expiry, type and strike.
fn in_order(options: &[Vanilla]) -> Vec<usize> {
    let key = |&place: &usize| (options[place].years, options[place].right == Right::Put, options[place].strike);
    let mut order: Vec<usize> = (0..options.len()).collect();
    order.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("the quotes are finite"));
    order
}
