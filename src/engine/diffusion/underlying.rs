//! The price as a line in a martingale.

use crate::model::Process;
use crate::numerics::time::is_by;

/// A price that starts at 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Underlying {
    pub process: Process,
    /// The time of each dividend after today, earliest first, and what it takes from the martingale `X`.
    pub drops: Vec<(f64, f64)>,
}

/// The price at one time, as `forward·(X − dropped)`, though not below zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub forward: f64,
    pub dropped: f64,
}

impl Line {
    pub fn price(self, martingale: f64) -> f64 {
        self.forward * (martingale - self.dropped).max(0.0)
    }

    /// Where `X` goes when the log of the price moves.
    pub fn moved(self, martingale: f64, log: f64) -> f64 {
        martingale + (martingale - self.dropped).max(0.0) * log.exp_m1()
    }

    pub fn martingale(self, price: f64) -> f64 {
        price / self.forward + self.dropped
    }
}

impl Underlying {
    /// From the time and the amount of each dividend.
    pub fn new(process: Process, dividends: impl Iterator<Item = (f64, f64)>) -> Self {
        Self { drops: dividends.map(|(time, amount)| (time, amount / process.forward(time))).collect(), process }
    }

    /// The line once any dividend of that time is paid.
    pub fn line(&self, time: f64) -> Line {
        self.line_after(time, |paid| is_by(paid, time))
    }

    /// The line just before.
    pub fn line_before(&self, time: f64) -> Line {
        self.line_after(time, |paid| !is_by(time, paid))
    }

    fn line_after(&self, time: f64, is_paid: impl Fn(f64) -> bool) -> Line {
        let dropped = self.drops.iter().take_while(|(paid, _)| is_paid(*paid)).map(|(_, drop)| drop).sum();
        Line { forward: self.process.forward(time), dropped }
    }

    /// The lowest and the highest log of `X` by `years`, but for tails of this log chance. Dividends only narrow it.
    pub fn range(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let (process, carry) = (self.process.until(years), self.process.forward(years).ln());
        let driftless = |process: &Process| {
            let (law, scheduled) = (process.gradual(0.0, years).law, process.scheduled_reach(years, log_tail));
            let (mean, (down, up)) = (law.mean() * years - carry, law.excursions(years, log_tail));
            (mean.min(0.0) - down - scheduled.0, mean.max(0.0) + up + scheduled.1)
        };
        (driftless(&process).0, driftless(&process.in_shares()).1)
    }
}
