//! The spot at which an American is exercised, over its life.

use crate::contract::{Right, Terms, Vanilla};
use crate::description::{Claim, Event};
use crate::engine::free_boundary::FreeBoundary;
use crate::engine::grid;
use crate::engine::stand_in::{self, FINEST_FOR_STEPPING, TooFine};
use crate::error::{Result, Shown, refuse};
use crate::model::Process;
use crate::numerics::time::is_same;
use crate::pricing::{Market, Method};

/// Without steps, the life is shown in this many periods.
const PERIODS: u32 = 50;

impl Vanilla {
    /// Rows of time and the spot where exercise begins, were this an American: `None` at a time when
    /// no spot is exercised.
    pub fn boundary(&self, market: &Market, method: Method) -> Result<Vec<(f64, Option<f64>)>> {
        self.check(method.steps())?;
        let scenario = market.checked(self.years, method)?;
        let dividends = &scenario.dividends;
        if self.years == 0.0 {
            return Ok(vec![(0.0, Some(self.strike))]);
        }
        if scenario.process.is_certain() {
            refuse!(
                OutOfRange,
                "vol is {}, too low to trace a boundary: enter a vol above 0",
                Shown(market.returns.vol)
            );
        }
        // Nodes too close to afford are taken as smooth, which moves the boundary by less than the trace's own error.
        let process = TooFine::new(&scenario.process, self.years, FINEST_FOR_STEPPING).map_or_else(
            || stand_in::smooth_where_fine(&scenario.process, self.years, FINEST_FOR_STEPPING),
            |fine| fine.gaussian,
        );
        let put_process = if self.right == Right::Put { process.clone() } else { process.dual() };
        if put_process.levies().all(|levy| levy.cost_of_waiting(false) == 0.0)
            && (dividends.is_empty() || self.right == Right::Put)
        {
            let first = process.first();
            let (name, value) =
                if self.right == Right::Put { ("rate", first.rate) } else { ("yield", first.dividend_yield()) };
            refuse!(
                NoSolution,
                "{name} is {}, so early exercise never pays and there is no boundary: enter a {name} above 0",
                Shown(value)
            );
        }

        let periods = method.steps().unwrap_or(PERIODS);
        let mut times: Vec<f64> =
            (0..periods).map(|index| self.years * f64::from(index) / f64::from(periods)).collect();
        if method == Method::Limit {
            times.extend(dividends.iter().map(|dividend| dividend.time).filter(|&time| time < self.years));
            times.sort_by(f64::total_cmp);
            times.dedup_by(|next, kept| is_same(*next, *kept, self.years));
        }
        let exact =
            put_process.constant().filter(|levy| dividends.is_empty() && FreeBoundary::applies(levy, self.years));
        let logs = match exact.map(|levy| FreeBoundary::solve(levy, self.years, 1.0)).transpose()? {
            Some(exact) => {
                times.iter().map(|time| Some(-self.right.sign() * exact.log_boundary(self.years - time))).collect()
            }
            None => {
                // The boundary does not depend on today's spot, so the grid is built around the strike.
                let events =
                    dividends.iter().map(|dividend| (dividend.time, Event::Dividend(dividend.amount))).collect();
                let claim = Claim { events, is_american: true, ..self.claim() }.in_units_of(self.strike, self.strike);
                let depth = depth(&put_process, self.years) + if dividends.is_empty() { 0.0 } else { 1.0 };
                grid::exercise_boundary(&process, &claim, &times, depth)?
            }
        };
        let spots = logs.into_iter().map(|log: Option<f64>| log.map(|log| self.strike * log.exp()));
        Ok(times.into_iter().zip(spots).chain([(self.years, Some(self.strike))]).collect())
    }
}

/// How far from the strike, in log price, the boundary of a put is sought.
fn depth(process: &Process, years: f64) -> f64 {
    let paying = process.levies().filter(|levy| levy.rate > 0.0 && levy.dividend_yield() > levy.rate);
    let at_expiry = paying.map(|levy| (levy.dividend_yield() / levy.rate).ln()).fold(0.0, f64::max);
    let law = process.between(0.0, years).law;
    (at_expiry + 0.01 - law.range(years, -12.0).0.min(-4.0 * law.deviation(years))).min(25.0)
}
