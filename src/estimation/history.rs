//! A history as a program gives it.

use super::{Fit, FitLaw, Moments, Observation, Sample, Sampling, Splits};
use crate::calendar;
use crate::error::{Result, refuse};
use crate::model::Horizon;

/// What the values of a history are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Data {
    /// Prices, which are above 0.
    #[default]
    Prices,
    /// Log returns.
    Returns,
}

/// A series of prices or log returns.
///
/// With neither `horizon` nor `days`, dates on a calendar give the period between two values, and
/// skew and kurt are restated for one trading day. Without such dates the period is a trading day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// The prices or log returns.
    pub values: Vec<f64>,
    /// Numbers that grow with time, or none if the oldest value is first. A spreadsheet's serial
    /// numbers, yyyymmdd, yyyymm, years and Unix times are dates on a calendar.
    pub dates: Vec<f64>,
    /// What the values are.
    pub data: Data,
    /// The period between two values, and of skew and kurt, whatever the dates say.
    pub horizon: Option<Horizon>,
    /// The trading days in a year, in place of 250, whatever the dates say.
    pub days: Option<f64>,
    /// What becomes of a move that looks like a split.
    pub splits: Splits,
}

impl History {
    /// Prices on trading days, oldest first.
    pub fn new(values: Vec<f64>) -> Self {
        Self { values, dates: Vec::new(), data: Data::Prices, horizon: None, days: None, splits: Splits::Refuse }
    }

    /// The sample statistics of the log returns.
    pub fn moments(&self) -> Result<Moments> {
        Moments::new(&self.sample()?)
    }

    /// The law of greatest likelihood, for 20 to 200,000 returns.
    pub fn fit(&self, law: FitLaw) -> Result<Fit> {
        Fit::new(&self.sample()?, law)
    }

    fn sample(&self) -> Result<Sample> {
        let Self { ref values, ref dates, data, horizon, days, splits } = *self;
        if !dates.is_empty() && dates.len() != values.len() {
            let (dates, values) = (dates.len(), values.len());
            refuse!(WrongKind, "history has {dates} dates and {values} values: give a date for each value, or none");
        }
        let serials = calendar::serials(dates).filter(|_| !dates.is_empty());
        let dates = serials.as_ref().unwrap_or(dates);
        let observation = |(index, &value): (usize, &f64)| Observation {
            row: index + 1,
            date: dates.get(index).copied().unwrap_or(index as f64),
            value,
        };
        let observations = values.iter().enumerate().map(observation).collect();
        Sample::new(observations, serials.is_some(), Sampling { data, horizon, days, splits })
    }
}
