//! From a term table's averages to what holds between its rows.
//!
//! A row's figure times its time is a total from today, and a period has the difference of two
//! totals over its length: forward rates, and forward cumulants in the same way.

use super::jumps::Jumps;
use super::{Column, Horizon, Model, Returns, TermTable};
use crate::error::{Error, Result, Shown, refuse};
use crate::numerics::time::is_by;
use std::sync::Arc;

/// A total that falls by less than this share of itself was rounded, and counts as level.
const ROUNDING: f64 = 5e-5;
/// Periods whose totals are this nearly in line are one, so a row on the curve changes nothing.
const IN_LINE: f64 = 1e-12;

/// What holds up to `end`, since the period before.
#[derive(Clone, Debug)]
pub struct Forward<T> {
    pub end: f64,
    /// The table's rows at its start, unless that is today, and at its end.
    rows: (Option<usize>, usize),
    pub value: T,
}

/// The law of returns in one period, before the rates set its drift.
pub enum PeriodLaw {
    Moments(Returns),
    Jumps(Jumps),
}

impl<T> Forward<T> {
    pub fn for_ever(value: T) -> Self {
        Self { end: f64::INFINITY, rows: (None, 0), value }
    }

    /// The same error, naming the rows that imply this period.
    pub fn blame(&self, error: Error) -> Error {
        let place = match self.rows {
            (Some(start), end) => format!("between row {start} and row {end}"),
            (None, 0) => return error,
            (None, end) => format!("in row {end}"),
        };
        Error::new(error.kind(), format!("{place} of the term table, {error}"))
    }

    fn with<U>(&self, value: U) -> Forward<U> {
        Forward { end: self.end, rows: self.rows, value }
    }
}

/// The yearly figures of each period, from the `totals` of each row. The last period has no end.
fn differences(table: &TermTable, totals: &[Vec<f64>]) -> Vec<Forward<Vec<f64>>> {
    let times = table.years();
    let mut periods = Vec::new();
    let mut start: Option<usize> = None;
    for row in 0..times.len() {
        let (from, before) =
            (start.map_or(0.0, |start| times[start]), |index| start.map_or(0.0, |start| totals[start][index]));
        let slope = |row: usize, index: usize| (totals[row][index] - before(index)) / (times[row] - from);
        let is_in_line = |index: usize| {
            let (total, next) = (totals[row][index], totals[row + 1][index]);
            (before(index) + slope(row + 1, index) * (times[row] - from) - total).abs()
                <= IN_LINE * total.abs().max(next.abs())
        };
        let is_last = row + 1 == times.len();
        if is_last || !(0..totals[row].len()).all(is_in_line) {
            periods.push(Forward {
                end: if is_last { f64::INFINITY } else { times[row] },
                rows: (start.map(|start| table.row_number(start)), table.row_number(row)),
                value: (0..totals[row].len()).map(|index| slope(row, index)).collect(),
            });
            start = Some(row);
        }
    }
    periods
}

/// The totals of a column that cannot fall, such as a variance, from the yearly figure of each row.
fn rising_totals(table: &TermTable, column: Column, yearly: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
    let mut totals: Vec<f64> = Vec::new();
    for (row, time) in table.years().iter().enumerate() {
        let (total, before) = (yearly(row) * time, totals.last().copied().unwrap_or(0.0));
        if total < before * (1.0 - ROUNDING) {
            let is_jump = matches!(column, Column::Jump(_));
            let least = if is_jump { before / time } else { (before / time).sqrt() };
            let given = if is_jump { yearly(row) } else { yearly(row).sqrt() };
            refuse!(
                OutOfRange,
                "between row {} and row {} of the term table, column {column} implies a negative {}: each value is \
                 an average from today, so raise the later from {} to at least {}",
                table.row_number(row - 1),
                table.row_number(row),
                if is_jump { "intensity" } else { "variance" },
                Shown(given),
                Shown(least)
            );
        }
        totals.push(total.max(before));
    }
    Ok(totals)
}

/// The forward rates of a column of zero rates or yields.
pub fn rates(table: &TermTable, averages: &[f64]) -> Vec<Forward<f64>> {
    let totals: Vec<_> = averages.iter().zip(table.years()).map(|(average, time)| vec![average * time]).collect();
    differences(table, &totals).iter().map(|period| period.with(period.value[0])).collect()
}

/// The moments of each period, over `horizon` years. `of_row` gives those of a row.
pub fn moments(table: &TermTable, of_row: impl Fn(usize) -> Returns, horizon: f64) -> Result<Vec<Forward<PeriodLaw>>> {
    let template = of_row(0);
    // A row's own skew and kurt at horizon=expiry are those of its own time.
    let has_own_horizon = template.horizon == Horizon::Expiry
        && [Column::Skew, Column::Kurt].iter().any(|&column| table.column(column).is_some());
    let variances = rising_totals(table, Column::Vol, |row| of_row(row).vol.powi(2))?;
    let totals = table.years().iter().enumerate().map(|(row, &time)| {
        let (Returns { vol, skew, kurt, .. }, horizon) = (of_row(row), if has_own_horizon { time } else { horizon });
        vec![variances[row], skew * vol.powi(3) * horizon.sqrt() * time, kurt * vol.powi(4) * horizon * time]
    });
    let totals: Vec<_> = totals.collect();
    let (last_time, mut start) = (table.years()[totals.len() - 1], 0.0);
    let periods = differences(table, &totals).into_iter().map(|period| {
        let end = period.end.min(last_time);
        let length = end - std::mem::replace(&mut start, end);
        let row = table.years().partition_point(|&time| time < end);
        if period.rows.0.is_none() && !has_own_horizon {
            return Ok(period.with(PeriodLaw::Moments(of_row(row))));
        }
        let slack: Vec<f64> = totals[row].iter().map(|total| 4.0 * ROUNDING * total.abs() / length).collect();
        let [c2, c3, c4] =
            within_rounding(template.model, &period.value, &slack).map_err(|error| period.blame(error))?;
        let (skew, kurt) =
            if c2 > 0.0 { (c3 / (c2.powi(3) * horizon).sqrt(), c4 / (c2 * c2 * horizon)) } else { (0.0, 0.0) };
        Ok(period.with(PeriodLaw::Moments(Returns { vol: c2.sqrt(), skew, kurt, ..template })))
    });
    periods.collect()
}

/// A period's cumulants, moved by no more than `slack` to where the model can carry them.
fn within_rounding(model: Model, cumulants: &[f64], slack: &[f64]) -> Result<[f64; 3]> {
    let (c2, c3, c4) = (cumulants[0], cumulants[1], cumulants[2]);
    let factor = model.least_kurt_ratio() * model.smooth_name().map_or(1.0, |_| 1.0 + 1e-6);
    if c2 > 0.0 && c4 * c2 >= factor * c3 * c3 {
        return Ok([c2, c3, c4]);
    }
    if c3.abs() <= slack[1] && c4.abs() <= slack[2] {
        return Ok([c2, 0.0, 0.0]);
    }
    if c2 <= slack[0] {
        refuse!(OutOfRange, "column vol adds no variance, yet skew or kurt adds jumps: raise the later vol");
    }
    let is_near = (c4 + slack[2]) * (c2 + slack[0]) >= factor * (c3.abs() - slack[1]).max(0.0).powi(2);
    Ok([c2, c3, if is_near { factor * c3 * c3 / c2 } else { c4 }])
}

/// The law of each period of a jump table, with every move `scale` times as large.
pub fn jumps(table: &TermTable, scale: f64) -> Result<Vec<Forward<PeriodLaw>>> {
    let diffusion = table.column(Column::Diffusion);
    let mut by_column =
        vec![rising_totals(table, Column::Diffusion, |row| diffusion.map_or(0.0, |vols| vols[row].powi(2)))?];
    let mut sizes = Vec::new();
    for (column, intensities) in table.columns() {
        if let Column::Jump(size) = column {
            by_column.push(rising_totals(table, *column, |row| intensities[row])?);
            sizes.push(scale * size);
        }
    }
    let totals: Vec<Vec<f64>> =
        (0..table.years().len()).map(|row| by_column.iter().map(|totals| totals[row]).collect()).collect();
    let sizes: Arc<[f64]> = sizes.into();
    let law = |figures: &[f64]| Jumps {
        variance: scale * scale * figures[0],
        sizes: sizes.clone(),
        intensities: figures[1..].into(),
    };
    Ok(differences(table, &totals).iter().map(|period| period.with(PeriodLaw::Jumps(law(&period.value)))).collect())
}

/// The periods that are left once `elapsed` years have passed.
pub fn after<T>(mut periods: Vec<Forward<T>>, elapsed: f64) -> Vec<Forward<T>> {
    periods.retain(|period| !is_by(period.end, elapsed));
    periods.iter_mut().for_each(|period| period.end -= elapsed);
    periods
}

/// The mean of a figure between two times.
pub fn mean<T>(periods: &[Forward<T>], from: f64, to: f64, figure: impl Fn(&T) -> f64) -> f64 {
    let first = periods.partition_point(|period| period.end <= from);
    if periods[first].end >= to {
        return figure(&periods[first].value);
    }
    let (mut start, mut total) = (from, 0.0);
    for period in &periods[first..=periods.partition_point(|period| period.end < to)] {
        total += figure(&period.value) * (period.end.min(to) - start);
        start = period.end;
    }
    total / (to - from)
}
