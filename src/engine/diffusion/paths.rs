//! The statistic and the last price of each simulated path. They serve every strike, and every spot that has the same leverage.

use super::particles::Particles;
use super::points::PATHS;
use super::underlying::Line;
use super::{Leverage, Target, Underlying};
use crate::cache::Cache;
use crate::description::{Observed, Statistic};
use crate::numerics::time::is_same;
use std::sync::Arc;

/// The steps in a life, at least. A life of more than a year has as many more as its root.
const LEAST_STEPS: f64 = 200.0;
/// The same in the window of a continuous average.
const STEPS_IN_A_WINDOW: f64 = 24.0;
/// Near today, a step is at most this share of the time so far, plus the second of the life.
const GROWTH: (f64, f64) = (0.2, 2e-4);

/// What is simulated.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub statistic: Statistic,
    pub observed: Observed,
    pub years: f64,
    /// The years that have passed in a bump for theta. The steps and their points stay those of the day before it.
    pub elapsed: f64,
    pub fineness: f64,
}

/// In units of the spot.
pub struct Paths {
    /// The sum of the prices or of their logs, or their extreme, and the last price.
    pub outcomes: Vec<(f64, f64)>,
    /// The number of prices in each sum, or the years that they span.
    pub count: f64,
}

impl Key {
    /// Today and the end of each step, and the same before the bump.
    pub fn times(&self, underlying: &Underlying) -> [Vec<f64>; 2] {
        let own = match &self.observed {
            Observed::On(times) => times.clone(),
            Observed::From(start) => vec![*start],
            Observed::Always => Vec::new(),
        };
        let dividends = underlying.drops.iter().map(|(time, _)| *time).filter(|&time| time < self.years);
        let jumps = underlying.process.scheduled_in(0.0, self.years).map(|(time, _)| time);
        let mut dates: Vec<f64> = own.into_iter().chain(dividends).chain(jumps).chain([self.years]).collect();
        dates.retain(|&date| !is_same(date, 0.0, self.years));
        dates.sort_by(f64::total_cmp);
        dates.dedup_by(|next, kept| is_same(*next, *kept, self.years));
        let life = self.years + self.elapsed;
        let longest = life / (LEAST_STEPS * life.max(1.0).sqrt());
        let (mut times, mut layout) = (vec![0.0], vec![0.0]);
        for date in dates {
            let (from, start, end) = (times[times.len() - 1], layout[layout.len() - 1], date + self.elapsed);
            let longest = match self.observed {
                Observed::From(window) if date > window => longest.min((self.years - window) / STEPS_IN_A_WINDOW),
                _ => longest,
            };
            let next = |&time: &f64| {
                let length = longest.min(GROWTH.0 * time + GROWTH.1 * life) / self.fineness;
                (time == start || time + 0.3 * length < end).then_some(time + length)
            };
            let marks: Vec<f64> = std::iter::successors(Some(start), next).collect();
            for share in marks[1..].iter().map(|mark| (mark - start) / (marks[marks.len() - 1] - start)) {
                times.push(from + share * (date - from));
                layout.push(start + share * (end - start));
            }
        }
        [times, layout]
    }

    /// Takes one more term into each path's total.
    fn add(&self, totals: &mut [f64], terms: impl Iterator<Item = f64>) {
        let pairs = totals.iter_mut().zip(terms);
        match self.statistic {
            Statistic::Extreme(side) => pairs.for_each(|(total, term)| *total = side.further(*total, term)),
            _ => pairs.for_each(|(total, term)| *total += term),
        }
    }

    /// What the price at an index of the `times` counts for, just before any scheduled jump and dividend, and just after.
    fn weights(&self, times: &[f64], index: usize) -> [f64; 2] {
        let time = times[index];
        match &self.observed {
            Observed::On(dates) => [0.0, dates.iter().filter(|&&date| is_same(date, time, self.years)).count() as f64],
            // The trapezoid rule.
            Observed::From(start) if !is_same(*start, self.years, self.years) => {
                let counted = |from: f64, to: f64| 0.5 * (to - from.max(*start)).max(0.0);
                [counted(times[index.max(1) - 1], time), counted(time, times[(index + 1).min(times.len() - 1)])]
            }
            _ => [0.0, f64::from(index + 1 == times.len() || self.observed == Observed::Always)],
        }
    }
}

impl Paths {
    /// The latest few are kept, for every trade and call on the same market.
    pub fn of(leverage: &Leverage, key: &Key) -> Arc<Self> {
        /// Each takes a megabyte.
        static LATEST: Cache<(Target, Key), Arc<Paths>> = Cache::new(32);
        let Target { underlying, .. } = &leverage.target;
        LATEST.get(&(leverage.target.clone(), key.clone()), || Arc::new(Self::new(underlying, Some(leverage), key)))
    }

    /// With no `leverage` there is one path, on which the price only drifts.
    pub fn new(underlying: &Underlying, leverage: Option<&Leverage>, key: &Key) -> Self {
        let [times, layout] = key.times(underlying);
        let mut particles = leverage.map(|leverage| Particles::new(leverage, &times, &layout));
        let empty = if let Statistic::Extreme(side) = key.statistic { -side.sign() * f64::INFINITY } else { 0.0 };
        let (mut totals, mut count) = (vec![empty; if particles.is_some() { PATHS } else { 1 }], 0.0);
        for (index, &time) in times.iter().enumerate() {
            if let (Some(particles), Some(step)) = (&mut particles, index.checked_sub(1)) {
                particles.step(step);
                if let (Statistic::Extreme(side), Observed::Always) = (key.statistic, &key.observed) {
                    let line = underlying.line(0.5 * (times[step] + time));
                    key.add(&mut totals, particles.furthest(step, side, |martingale| line.price(martingale)));
                }
            }
            let lines = [underlying.line_before(time), underlying.line(time)];
            let (jump, [before, after]) = (underlying.process.scheduled_at(time), key.weights(&times, index));
            let (is_always, pays) = (key.observed == Observed::Always, lines[0] != lines[1]);
            let mut observe = |particles: &Option<Particles>, line: Line, weight: f64| {
                let term = |martingale: f64| match key.statistic {
                    Statistic::Geometric => weight * line.price(martingale).max(f64::MIN_POSITIVE).ln(),
                    Statistic::Arithmetic | Statistic::Fixing => weight * line.price(martingale),
                    Statistic::Extreme(_) => line.price(martingale),
                };
                match particles {
                    _ if weight == 0.0 => {}
                    Some(particles) => key.add(&mut totals, particles.each(term)),
                    None => key.add(&mut totals, [term(1.0)].into_iter()),
                }
                count += weight;
            };
            let is_abrupt = pays || jump.is_some();
            observe(&particles, lines[0], if is_abrupt { before } else { 0.0 });
            if let (Some(particles), Some(jump)) = (&mut particles, jump) {
                particles.jump(jump, (time, underlying.process.scheduled_in(0.0, time).count() - 1), lines[0]);
            }
            observe(&particles, lines[0], f64::from(is_always && pays));
            observe(&particles, lines[1], if is_abrupt { after } else { before + after });
        }
        let last = underlying.line(key.years);
        let outcomes = match &particles {
            Some(particles) => totals.into_iter().zip(particles.each(|martingale| last.price(martingale))).collect(),
            None => vec![(totals[0], last.price(1.0))],
        };
        Self { outcomes, count }
    }
}
