//! The log returns of a history, oldest first, and the time that each spans.

use super::{Data, Splits, period, splits};
use crate::error::{Result, Shown, refuse};
use crate::model::{Horizon, Returns};
use crate::{calendar, limits};

/// A log return beyond this is a price that was passed as a return.
const LARGEST_RETURN: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// Where it stands in the user's data, counted from 1.
    pub row: usize,
    /// Any number that grows with time.
    pub date: f64,
    pub value: f64,
}

/// What the user says about a history. With neither `horizon` nor `days`, its dates give the period.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub data: Data,
    pub horizon: Option<Horizon>,
    pub days: Option<f64>,
    pub splits: Splits,
}

impl Sampling {
    pub fn states_period(&self) -> bool {
        self.horizon.is_some() || self.days.is_some()
    }
}

pub struct Sample {
    pub(super) returns: Vec<f64>,
    /// The years that one return spans.
    pub(super) period: f64,
    /// That span in units of the horizon for which skew and kurt are given.
    pub(super) horizons: f64,
    /// The rows that only repeated another.
    pub repeats: usize,
}

impl Sample {
    /// Where `are_serials` is false, the dates give only the order.
    pub fn new(mut observations: Vec<Observation>, are_serials: bool, sampling: Sampling) -> Result<Self> {
        let days = sampling.days.unwrap_or(Returns::DEFAULT_DAYS);
        let horizon = sampling.horizon.unwrap_or_default().years(days, None)?;
        observations.iter().try_for_each(|observation| observation.check(sampling.data))?;
        let given = observations.len();
        put_in_order(&mut observations)?;
        let values: Vec<f64> = observations.iter().map(|observation| observation.value).collect();
        let mut returns = match sampling.data {
            Data::Prices => {
                check_not_dates(&values, &observations)?;
                values.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect()
            }
            Data::Returns => values,
        };
        let period =
            if are_serials && !sampling.states_period() { 1.0 / period::rows_a_year(&observations)? } else { horizon };
        let unpaired = observations.len() - returns.len();
        splits::settle(&mut returns, sampling.splits, |index| observations[index + unpaired].row)?;
        Ok(Self { returns, period, horizons: period / horizon, repeats: given - observations.len() })
    }
}

impl Observation {
    fn check(&self, data: Data) -> Result<()> {
        let Self { row, date, value } = *self;
        let shown = Shown(value);
        match data {
            _ if !date.is_finite() => {
                refuse!(OutOfRange, "history has the date {date} in row {row}: enter a finite date")
            }
            Data::Prices if !(limits::MIN_AMOUNT..=limits::MAX_AMOUNT).contains(&value) => refuse!(
                OutOfRange,
                "history has {shown} in row {row}: prices must be above 0; for log returns add data=returns"
            ),
            Data::Returns if value.is_nan() || value.abs() > LARGEST_RETURN => refuse!(
                OutOfRange,
                "history has {shown} in row {row}: log returns must be from -{LARGEST_RETURN} to {LARGEST_RETURN}; \
                 for prices use data=prices"
            ),
            _ => Ok(()),
        }
    }
}

/// Sorts by date, and drops the rows that two downloads have in common.
fn put_in_order(observations: &mut Vec<Observation>) -> Result<()> {
    observations.sort_unstable_by(|a, b| a.date.total_cmp(&b.date).then(a.row.cmp(&b.row)));
    observations.dedup_by(|later, first| (later.date, later.value) == (first.date, first.value));
    if let Some(pair) = observations.windows(2).find(|pair| pair[0].date == pair[1].date) {
        refuse!(
            OutOfRange,
            "history repeats in row {} the date of row {}: keep one value for each date, or for several rows a day \
             give their times and add days=",
            pair[1].row,
            pair[0].row
        );
    }
    Ok(())
}

/// The dates are all that is left of a download whose prices are missing.
fn check_not_dates(values: &[f64], observations: &[Observation]) -> Result<()> {
    if values.len() > 3 && calendar::serials(values).is_some_and(|serials| calendar::moves_by_calendar(&serials)) {
        refuse!(
            WrongKind,
            "history has dates where its prices should be, from {} in row {}: select the prices too",
            Shown(values[0]),
            observations[0].row
        );
    }
    Ok(())
}
