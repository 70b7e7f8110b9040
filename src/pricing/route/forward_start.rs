//! Forward starts: at the start, the option is worth a number of shares (Rubinstein 1990).

use super::Problem;
use crate::description::{Claim, Count, Event, Holding, PathOption, PathStrike, Payoff};
use crate::engine::grid;
use crate::error::Result;
use crate::numerics::samples::{Samples, Window};
use crate::pricing::{Dividend, Scenario};

pub(super) fn price(problem: &Problem, path: &PathOption) -> Result<f64> {
    let (process, PathStrike::Floating(multiple) | PathStrike::Fixed(multiple)) = (problem.process(), path.strike);
    let start = process.on_step(problem.description.first_date());
    let (early, late): (Vec<Dividend>, Vec<Dividend>) =
        problem.scenario.later_dividends().iter().partition(|dividend| process.on_step(dividend.time) <= start);
    let late = late.into_iter().map(|dividend| Dividend { time: dividend.time - start, ..dividend }).collect();
    let scenario = &Scenario::new(process.after(start), (path.years - start).max(0.0), late);
    let in_shares = |spot: f64| {
        let option = Claim::european(Payoff::option(path.side, spot * multiple), scenario.years);
        Ok(scenario.settled(option.into(), spot)?.price(scenario, problem.resolution)? / spot)
    };
    let (count, scale) = match scenario.dividends[..] {
        [] => (None, in_shares(1.0)?),
        _ if start == 0.0 => (None, in_shares(problem.spot)?),
        _ => (Some(sampled(problem, start, &early, in_shares)?), 1.0),
    };
    if early.is_empty() && count.is_none() {
        return Ok(problem.spot * process.forward(start) * process.discount(start) * scale);
    }
    let events = early.iter().map(|dividend| (dividend.time.min(start), Event::Dividend(dividend.amount))).collect();
    let shares = Claim { events, ..Claim::european(Payoff { count, ..Payoff::certain(Holding::shares(1.0)) }, start) };
    Ok(scale * grid::prices(process, &shares, &[problem.spot], problem.resolution)?[0])
}

/// The option's worth in shares at `start`, where later dividends make it depend on the spot then.
fn sampled(problem: &Problem, start: f64, early: &[Dividend], in_shares: impl Fn(f64) -> Result<f64>) -> Result<Count> {
    /// The worth changes with the dividend's share of the spot, which a cubic follows over this
    /// much log price. On nodes it has kinks as well.
    const SMOOTH_SPACING: f64 = 0.1;
    const SPACING_ON_NODES: f64 = 0.03;
    /// Spots in tails of this log chance, or further than the next in log price, take the nearest sample.
    const LOG_TAIL: f64 = -12.0;
    const FURTHEST: f64 = 5.0;
    let law = problem.process().between(0.0, start).in_shares().law;
    let spacing = if problem.process().has_nodes() { SPACING_ON_NODES } else { SMOOTH_SPACING };
    let (lowest, highest) = law.range(start, problem.resolution.log_tail(LOG_TAIL));
    let paid: f64 = early.iter().map(|dividend| dividend.amount).sum();
    let lowest = (lowest.exp() - paid / problem.spot).max(0.0).ln();
    let [first, last] = [lowest, highest].map(|end| (end.clamp(-FURTHEST, FURTHEST) / spacing).floor() as i64);
    let window = Window { first: first - 1, count: (last - first) as usize + 4 };
    let values = window.nodes().map(|node| in_shares(problem.spot * (node as f64 * spacing).exp()));
    let samples = Samples { first: window.first, values: values.collect::<Result<_>>()? };
    Ok(Count { origin: problem.spot, spacing, samples })
}
