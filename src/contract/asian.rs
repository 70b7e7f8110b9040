//! Options on an average price.

use super::terms::check_start;
use super::{Fixings, Right, Strike, Terms};
use crate::description::{Description, Observed, PathOption, Statistic};
use crate::error::{Result, Shown, refuse};
use crate::limits;

/// How prices are averaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Average {
    /// Their sum over their count.
    #[default]
    Arithmetic,
    /// The root of their product.
    Geometric,
}

/// A European on the average of the fixings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asian {
    /// Call or put.
    pub right: Right,
    /// With a floating strike, a call pays the last price less the average.
    pub strike: Strike,
    /// The time to expiry.
    pub years: f64,
    /// The fixings still to come, from `start`, which is not one of them, to expiry.
    pub fixings: Fixings,
    /// When the averaging starts.
    pub start: f64,
    /// The kind of average.
    pub average: Average,
    /// Fixings already made, which count towards the average too.
    pub past: u32,
    /// Their average, of the same kind.
    pub past_average: f64,
}

impl Asian {
    /// A new arithmetic average that starts today.
    pub fn new(right: Right, strike: Strike, years: f64, fixings: Fixings) -> Self {
        Self { right, strike, years, fixings, start: 0.0, average: Average::default(), past: 0, past_average: 0.0 }
    }

    fn check_past(&self) -> Result<()> {
        match (self.past, self.past_average) {
            (0, 0.0) => Ok(()),
            (0, average) => refuse!(
                OutOfRange,
                "pastaverage is {}, but past is 0: set past to the number of fixings already made",
                Shown(average)
            ),
            (past, _) if self.fixings == Fixings::Continuous => refuse!(
                OutOfRange,
                "past is {past}, but a continuous average has no fixings to count it against: give a number of fixings"
            ),
            (past, 0.0) => refuse!(
                OutOfRange,
                "past is {past}, but pastaverage is missing: give the average of the fixings already made"
            ),
            (past, average) => {
                limits::count("past", past, limits::MAX_FIXINGS).and(limits::amount("pastaverage", average))
            }
        }
    }

    /// Checks that a later start and the fixings after it fall on steps.
    fn check_on_steps(&self, steps: u32) -> Result<()> {
        let before = self.start / self.years * f64::from(steps);
        let fixings = self.fixings.count().unwrap_or(1);
        if (before - before.round()).abs() > 1e-6 || !(steps - before.round() as u32).is_multiple_of(fixings) {
            refuse!(
                OutOfRange,
                "steps is {steps}, so start at {} or a fixing falls between two steps: choose steps that meet them all, \
                 or leave steps out",
                Shown(self.start)
            );
        }
        Ok(())
    }
}

impl Terms for Asian {
    fn years(&self) -> f64 {
        self.years
    }

    fn check(&self, steps: Option<u32>) -> Result<()> {
        self.strike.check()?;
        check_start(self.start, self.years)?;
        self.fixings.check(steps.filter(|_| self.start == 0.0))?;
        self.fixings.check_every_step(steps)?;
        steps.filter(|_| self.start > 0.0).map_or(Ok(()), |steps| self.check_on_steps(steps))?;
        self.check_past()
    }

    fn describe(&self) -> Description {
        let start = self.start.min(self.years);
        Description::Path(PathOption {
            side: self.right.side(),
            statistic: if self.average == Average::Arithmetic { Statistic::Arithmetic } else { Statistic::Geometric },
            strike: self.strike.described(),
            years: self.years,
            observed: self.fixings.times(start, self.years).map_or(Observed::From(start), Observed::On),
            past: (self.past > 0).then_some((f64::from(self.past), self.past_average)),
        })
    }
}
