//! Asians, as the put on a weighted average that the recursion takes.

use super::{Engine, Problem};
use crate::description::{Observed, PathOption, PathStrike, Side, Statistic};
use crate::engine::average::{AveragePut, Averaged, Fixing};
use crate::engine::refine;
use crate::error::Result;
use crate::model::Process;
use crate::numerics::special::{at_least, at_most};
use crate::numerics::time::{SAME_TIME, is_same, steps_in};

/// The intervals of the coarser of two trapezoid rules, which are extrapolated to a continuous average.
const TRAPEZOIDS: f64 = 32.0;

pub(super) fn price(problem: &Problem, path: &PathOption, engine: Engine) -> Result<f64> {
    let asian = Asian { problem, path, engine };
    let (times, weight) = match (&path.observed, problem.process().lattice_step()) {
        (Observed::On(times), _) => (times.clone(), 1.0),
        (&Observed::From(start), _) if is_same(start, path.years, path.years) => (vec![path.years], 1.0),
        (&Observed::From(start), Some(step)) => {
            let steps = ((path.years - start) / step).round().max(1.0) as u32;
            ((0..steps).rev().map(|later| path.years - f64::from(later) * step).collect(), step)
        }
        (observed, _) => {
            let start = if let Observed::From(start) = observed { *start } else { 0.0 };
            let limit = refine::richardson(&[4.0], |level| asian.with_fixings(asian.trapezoids(start, level)))?;
            return Ok(at_least(limit, 0.0));
        }
    };
    asian.with_fixings(times.into_iter().map(|time| Fixing { time, weight }).collect())
}

struct Asian<'a> {
    problem: &'a Problem<'a>,
    path: &'a PathOption,
    engine: Engine,
}

/// An average of gross returns: what is `made` already, plus the weighted fixings or their logs, over `count`.
struct Weighted {
    fixings: Vec<Fixing>,
    made: f64,
    count: f64,
}

impl Asian<'_> {
    /// The trapezoid rule, with `2^level` times the usual intervals and a point wherever a period ends. At a
    /// scheduled jump there is one on each side.
    fn trapezoids(&self, start: f64, level: u32) -> Vec<Fixing> {
        let (periods, years) = (self.problem.process().periods(), self.path.years);
        let mut fixings = vec![Fixing { time: start, weight: 0.0 }];
        for end in periods.iter().map(|(end, _)| end.min(years)).filter(|&end| end > start) {
            let from = fixings[fixings.len() - 1].time;
            if is_same(from, end, years) && fixings.len() > 1 {
                continue;
            }
            let count = (steps_in(end - from, (years - start) / TRAPEZOIDS) as u32) << level;
            let length = (end - from) / f64::from(count);
            for index in 1..=count {
                fixings.last_mut().into_iter().for_each(|last| last.weight += 0.5 * length);
                let time = if index == count { end } else { from + length * f64::from(index) };
                fixings.push(Fixing { time, weight: 0.5 * length });
            }
            if self.problem.process().scheduled_at(end).is_some() {
                let instant = (100.0 * SAME_TIME * years).min(0.5 * length);
                fixings.last_mut().into_iter().for_each(|last| last.time -= instant);
                fixings.push(Fixing { time: end, weight: 0.0 });
            }
        }
        fixings
    }

    fn with_fixings(&self, mut fixings: Vec<Fixing>) -> Result<f64> {
        let (&PathOption { side, years, .. }, spot, process) = (self.path, self.problem.spot, self.problem.process());
        let (past, past_average) = self.path.past.unwrap_or((0.0, spot));
        let is_arithmetic = self.path.statistic == Statistic::Arithmetic;
        let count = past + fixings.iter().map(|fixing| fixing.weight).sum::<f64>();
        let made = past * if is_arithmetic { past_average / spot } else { (past_average / spot).ln() };
        let mean_payoff = match self.path.strike {
            PathStrike::Fixed(strike) => {
                self.option(Weighted { fixings, made, count }, process, side, strike / spot)?
            }
            // In shares at expiry the average is one of the dual process run backwards, which ends with
            // today (Eberlein and Papapantoleon 2005).
            PathStrike::Floating(multiple) => {
                fixings.insert(0, Fixing { time: 0.0, weight: if is_arithmetic { made } else { past } });
                let fixings =
                    fixings.iter().rev().map(|fixing| Fixing { time: years - fixing.time, ..*fixing }).collect();
                let average = Weighted { fixings, made: if is_arithmetic { 0.0 } else { made }, count };
                let in_shares = self.option(average, &process.dual().reversed(years), side.other(), 1.0 / multiple)?;
                multiple * process.forward(years) * in_shares
            }
        };
        Ok(spot * process.discount(years) * mean_payoff)
    }

    /// The mean payoff of a call or a put on an average.
    fn option(
        &self,
        Weighted { mut fixings, made, count }: Weighted,
        process: &Process,
        side: Side,
        strike: f64,
    ) -> Result<f64> {
        let is_at = |fixing: &Fixing, time: f64| is_same(fixing.time, time, self.path.years);
        fixings.dedup_by(|next, kept| is_at(next, kept.time).then(|| kept.weight += next.weight).is_some());
        let today: f64 = fixings.iter().filter(|fixing| is_at(fixing, 0.0)).map(|fixing| fixing.weight).sum();
        fixings.retain(|fixing| !is_at(fixing, 0.0) && fixing.weight > 0.0);
        fixings.iter_mut().for_each(|fixing| fixing.weight /= count);
        // The payoff is `scale` times that of the put in this `state`.
        let (averaged, scale, state) = if self.path.statistic == Statistic::Arithmetic {
            let left = strike - (made + today) / count;
            if left <= 0.0 || fixings.is_empty() {
                let to_come: f64 = fixings.iter().map(|fixing| fixing.weight * process.forward(fixing.time)).sum();
                return Ok(at_least(side.sign() * (to_come - left), 0.0));
            }
            (Averaged::Prices, left, left.ln())
        } else if fixings.is_empty() {
            return Ok(at_least(side.sign() * ((made / count).exp() - strike), 0.0));
        } else {
            let weight: f64 = fixings.iter().map(|fixing| fixing.weight).sum();
            (Averaged::Logs, strike, (strike.ln() - made / count) / weight)
        };
        let put = AveragePut { averaged, fixings: &fixings, state };
        let forward = put.forward(process);
        let mean = if self.engine == Engine::Formula {
            put.lognormal(process)
        } else {
            put.mean(process, self.problem.resolution)?
        };
        let mean = at_most(at_least(mean, at_least(forward, 0.0)), 1.0);
        Ok(scale * if side == Side::Below { mean } else { mean - forward })
    }
}
