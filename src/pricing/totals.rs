//! What a whole book is worth, or has made, in each of many scenarios.

use super::route::Engine;
use super::shift::Later;
use super::{Greek, Item, Scenarios, Shift, Sticky, Trade};
use crate::batch::{self, Halting, Limits};
use crate::engine::resolution::Resolution;
use crate::error::{Error, Result, refuse};
use crate::{limits, work};
use std::borrow::Cow;

/// The most results of single trades that are held before they are added up.
const MOST_HELD: usize = 250_000;

/// What is added up over a book in a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Total {
    /// The change from today's value.
    #[default]
    Pnl,
    /// The value. A trade that has expired counts as what it paid, with no interest.
    Price,
    /// A sensitivity of that value, each trade's to its own market.
    Greek(Greek),
}

/// Trades that count only together, so that an error in one must say which.
#[derive(Clone, Copy)]
pub struct Book<'a> {
    pub trades: &'a [Trade],
    /// Adds the name of the trade at an index to its error.
    pub blame: &'a (dyn Fn(usize, Error) -> Error + Sync),
}

/// A trade that is ready to be moved.
pub struct Marked<'a> {
    pub trade: Cow<'a, Trade>,
    /// What its values are measured from: today's price of one, or 0.
    pub from: f64,
}

/// The book's `total` in each scenario, on up to `threads` threads, or with 0 on every core.
///
/// A total never leaves a trade out: one that fails makes it an error, which gives that trade's index. Each result is
/// the same, bit for bit, as if it were asked for alone.
///
/// ```
/// use penta::{Market, Returns, Shift, Total, Trade, contract::Share, value_scenarios};
///
/// let mut shares = Trade::new(Share, Market::new(100.0, 0.05, Returns::new(0.2, 0.0, 0.0)));
/// shares.quantity = 30.0;
/// assert_eq!(value_scenarios(&[shares], &[Shift::new(-0.25, 0.0, 7.0)], Total::Pnl, 0), [Ok(-750.0)]);
/// ```
pub fn value_scenarios(trades: &[Trade], shifts: &[Shift], total: Total, threads: usize) -> Vec<Result<f64>> {
    let totals = batch::unstopped(threads, |limits| Book::by_index(trades).totals(shifts, total, limits));
    totals.unwrap_or_else(|error| vec![Err(error); shifts.len()])
}

impl<'a> Book<'a> {
    pub fn by_index(trades: &'a [Trade]) -> Self {
        Self { trades, blame: &|index, error| error.within(format_args!("at index {index}")) }
    }

    /// Each trade at the volatility from which this total moves it.
    pub fn marked(self, total: Total, limits: Limits) -> Halting<Vec<Marked<'a>>> {
        let mark = |scenarios: &Scenarios, trade: &'a Trade| {
            trade.check()?;
            let holds_strikes = match total {
                Total::Greek(greek) => trade.holds_strikes(Item::Greek(greek)),
                Total::Pnl | Total::Price => trade.market.sticky == Sticky::Strike,
            };
            let trade = trade.marked(holds_strikes, scenarios)?.map_or(Cow::Borrowed(trade), Cow::Owned);
            let today = || Later::new(&trade, Shift::default(), scenarios)?.price(trade.market.spot);
            Ok(Marked { from: if total == Total::Pnl { today()? } else { 0.0 }, trade })
        };
        let marked = batch::map(self.trades, limits, |scenarios, trade| work::metered(|| mark(scenarios, trade)))?;
        let blamed = marked.into_iter().enumerate().map(|(index, it)| it.map_err(|error| (self.blame)(index, error)));
        Ok(blamed.collect::<Result<_>>()?)
    }

    /// The total in each scenario. A trade that cannot be valued today fails them all.
    pub fn totals(self, shifts: &[Shift], total: Total, limits: Limits) -> Halting<Vec<Result<f64>>> {
        check_size(self.trades.len(), shifts.len())?;
        let marked = self.marked(total, limits)?;
        let mut totals: Vec<Result<f64>> = shifts.iter().map(|shift| shift.check().map(|()| 0.0)).collect();
        // Scenarios that differ only in the spot share a market.
        let market = |&place: &usize| (shifts[place].days.to_bits(), shifts[place].vol.to_bits());
        let mut order: Vec<usize> = (0..shifts.len()).filter(|&place| totals[place].is_ok()).collect();
        order.sort_by_key(market);
        let groups = || order.chunk_by(|a, b| market(a) == market(b));
        for first in (0..marked.len()).step_by((MOST_HELD / shifts.len().max(1)).max(1)) {
            let indices = first..marked.len().min(first + (MOST_HELD / shifts.len().max(1)).max(1));
            let jobs: Vec<_> = groups().flat_map(|group| indices.clone().map(move |index| (index, group))).collect();
            let found = batch::map(&jobs, limits, |scenarios, &(index, group)| {
                marked[index].in_one_market(
                    &group.iter().map(|&place| shifts[place]).collect::<Vec<_>>(),
                    total,
                    scenarios,
                )
            })?;
            for ((index, group), values) in jobs.into_iter().zip(found) {
                for (&place, value) in group.iter().zip(values) {
                    if let Ok(sum) = totals[place] {
                        totals[place] = value.map(|value| sum + value).map_err(|error| (self.blame)(index, error));
                    }
                }
            }
        }
        Ok(totals.into_iter().map(|total| limits::representable(total?)).collect())
    }
}

impl Marked<'_> {
    /// The position's part of the total, in scenarios that differ only in the spot.
    fn in_one_market(&self, shifts: &[Shift], total: Total, scenarios: &Scenarios) -> Vec<Result<f64>> {
        let later = match Later::new(&self.trade, shifts[0], scenarios) {
            Ok(later) => later,
            Err(error) => return vec![Err(error); shifts.len()],
        };
        let spots: Vec<Result<f64>> = shifts.iter().map(|shift| shift.spot_in(&self.trade.market)).collect();
        let valid: Vec<f64> = spots.iter().flatten().copied().collect();
        let mut values = match total {
            Total::Greek(greek) => valid.iter().map(|&spot| later.greek(spot, greek, scenarios)).collect(),
            // Any other engine lays out its grid about the spots, so each result would depend on its neighbours.
            Total::Pnl | Total::Price => later
                .prices(&valid, &Resolution::default(), |engine| engine == Engine::FreeBoundary)
                .collect::<Vec<_>>(),
        }
        .into_iter();
        let of_one = spots.into_iter().map(|spot| spot.and_then(|_| values.next().expect("each spot has a value")));
        of_one.map(|value| Ok(self.trade.quantity * (value? - self.from))).collect()
    }
}

fn check_size(trades: usize, shifts: usize) -> Result<()> {
    if trades.saturating_mul(shifts) > limits::MAX_VALUATIONS {
        refuse!(
            OutOfRange,
            "trades has {trades} trades and there are {shifts} scenarios, above the limit of {} valuations in all: ask \
             for fewer scenarios",
            limits::MAX_VALUATIONS
        );
    }
    Ok(())
}
