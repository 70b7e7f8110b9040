//! Exercise on given dates.

use super::{Fixings, Right, Terms, Vanilla};
use crate::description::{Claim, Description, Event};
use crate::error::{Result, Shown, refuse};
use crate::limits;
use crate::numerics::time;

/// When a Bermudan may be exercised, besides at expiry.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExerciseDates {
    /// On this many even dates, the last at expiry.
    Even(u32),
    /// At these times in years. On a lattice each moves to the nearest step.
    Times(Vec<f64>),
}

/// A call or a put that may be exercised on some dates, and at expiry.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bermudan {
    /// Call or put.
    pub right: Right,
    /// The exercise price.
    pub strike: f64,
    /// The time to expiry.
    pub years: f64,
    /// When it may be exercised.
    pub dates: ExerciseDates,
}

impl Bermudan {
    /// From all of its terms.
    pub fn new(right: Right, strike: f64, years: f64, dates: ExerciseDates) -> Self {
        Self { right, strike, years, dates }
    }
}

impl Terms for Bermudan {
    fn years(&self) -> f64 {
        self.years
    }

    fn check(&self, steps: Option<u32>) -> Result<()> {
        limits::amount("strike", self.strike)?;
        let times = match &self.dates {
            ExerciseDates::Even(count) => return Fixings::Even(*count).check(steps),
            ExerciseDates::Times(times) => times,
        };
        if times.len() > limits::MAX_FIXINGS as usize {
            refuse!(OutOfRange, "times has {} values: give at most {}", times.len(), limits::MAX_FIXINGS);
        }
        if let Some(&time) = times.iter().find(|&&time| !(time >= 0.0 && time::is_by(time, self.years))) {
            refuse!(
                OutOfRange,
                "times holds {}: enter times in years, from 0 to the expiry of {}",
                Shown(time),
                Shown(self.years)
            );
        }
        Ok(())
    }

    fn describe(&self) -> Description {
        let times = match &self.dates {
            ExerciseDates::Even(count) => Fixings::Even(*count).times(0.0, self.years).unwrap_or_default(),
            ExerciseDates::Times(times) => times.clone(),
        };
        let events = times.into_iter().map(|time| (time.min(self.years), Event::Exercise)).collect();
        Claim { events, ..Vanilla::european(self.right, self.strike, self.years).claim() }.into()
    }
}
