//! Rates and the law of returns by maturity, as markets quote them.
//!
//! Users keep these tables as pasted values, so what a column means may never change.

use super::ScheduledJump;
use crate::error::{Error, Result, Shown, refuse};
use crate::limits::{self, MAX_TERM_COLUMNS, MAX_TERM_ROWS};
use std::fmt;
use std::sync::Arc;

/// The mean sizes that a jump may have. Upwards, the forward is infinite at 8.
const JUMP_SIZES: (f64, f64) = (-20.0, 4.0);
const MAX_INTENSITY: f64 = 1e9;
/// Half a minute, in years.
const LEAST_BETWEEN_EVENTS: f64 = 1e-6;

/// What a column of a [`TermTable`] holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// The zero rate, continuously compounded.
    Rate,
    /// The dividend yield, continuously compounded.
    Yield,
    /// The yearly volatility.
    Vol,
    /// The skewness over the horizon.
    Skew,
    /// The excess kurtosis over the horizon.
    Kurt,
    /// The volatility of a jump law's Brownian part.
    Diffusion,
    /// The yearly intensity of jumps in log price that are gamma distributed, with shape 8 and this mean.
    Jump(f64),
    /// The rise in log price of one scheduled jump at the row's time, or 0 for none. It is no average, and the other
    /// columns do not include it.
    EventUp,
    /// The size of the fall that is that jump's other outcome.
    EventDown,
}

impl fmt::Display for Column {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Rate => "rate",
            Self::Yield => "yield",
            Self::Vol => "vol",
            Self::Skew => "skew",
            Self::Kurt => "kurt",
            Self::Diffusion => "diffusion",
            Self::EventUp => "eventup",
            Self::EventDown => "eventdown",
            Self::Jump(size) => return write!(out, "{}", Shown(*size)),
        })
    }
}

impl Column {
    pub(crate) fn is_moment(self) -> bool {
        matches!(self, Self::Vol | Self::Skew | Self::Kurt)
    }

    pub(crate) fn is_of_jump_law(self) -> bool {
        matches!(self, Self::Diffusion | Self::Jump(_))
    }

    pub(crate) fn is_of_event(self) -> bool {
        matches!(self, Self::EventUp | Self::EventDown)
    }

    fn check(self, value: f64) -> Result<()> {
        match self {
            Self::Rate => limits::rate("rate", value),
            Self::Yield => limits::rate("yield", value),
            Self::Vol => limits::vol(value),
            Self::Skew => limits::within("skew", value, -limits::MAX_SKEW, limits::MAX_SKEW),
            Self::Kurt => limits::within("kurt", value, -limits::MAX_KURT, limits::MAX_KURT),
            Self::Diffusion => limits::within("diffusion", value, 0.0, limits::MAX_VOL),
            Self::Jump(_) => limits::within("the intensity", value, 0.0, MAX_INTENSITY),
            Self::EventUp | Self::EventDown => limits::fraction("the size", value, 0.0, ScheduledJump::LARGEST),
        }
    }
}

/// Curves by maturity. Each value is the average from today to its row's time, like a zero rate or
/// an implied volatility. A clone shares its rows.
#[derive(Clone, Debug)]
pub struct TermTable(Arc<Rows>);

#[derive(Debug, PartialEq)]
struct Rows {
    years: Vec<f64>,
    /// What messages call each row.
    numbers: Vec<usize>,
    columns: Vec<(Column, Vec<f64>)>,
}

impl PartialEq for TermTable {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl TermTable {
    /// A table with a row for each of `years`, in any order. A row at 0 years averages over no
    /// time, and is dropped.
    pub fn new(years: &[f64], columns: &[(Column, Vec<f64>)]) -> Result<Self> {
        Self::numbered(years, columns, &(1..=years.len()).collect::<Vec<_>>())
    }

    /// The same, where messages call the rows by these `numbers`.
    pub(crate) fn numbered(years: &[f64], columns: &[(Column, Vec<f64>)], numbers: &[usize]) -> Result<Self> {
        check_shape(years.len(), columns)?;
        let at = |row: usize, column: &dyn fmt::Display, error: Error| {
            Error::new(error.kind(), format!("in row {}, column {column} of the term table, {error}", numbers[row]))
        };
        for (row, &time) in years.iter().enumerate() {
            limits::years("years", time).map_err(|error| at(row, &"years", error))?;
            for (column, values) in columns {
                column.check(values[row]).map_err(|error| at(row, column, error))?;
            }
        }
        check_events(years, columns, numbers)?;
        let mut order: Vec<usize> = (0..years.len()).filter(|&row| years[row] > 0.0).collect();
        order.sort_by(|&a, &b| years[a].total_cmp(&years[b]));
        order.dedup_by(|a, b| years[*a] == years[*b] && columns.iter().all(|(_, values)| values[*a] == values[*b]));
        if let Some(pair) = order.windows(2).find(|pair| years[pair[0]] == years[pair[1]]) {
            let (first, second, time) = (numbers[pair[0]], numbers[pair[1]], Shown(years[pair[0]]));
            refuse!(
                OutOfRange,
                "in the term table, column years has {time} in both row {first} and row {second}: keep one row for each time"
            );
        }
        if order.is_empty() {
            refuse!(OutOfRange, "the term table has no row after today: give at least one with years above 0");
        }
        let has_event = |&&row: &&usize| columns.iter().any(|(column, sizes)| column.is_of_event() && sizes[row] > 0.0);
        let events: Vec<&usize> = order.iter().filter(has_event).collect();
        if let Some(pair) = events.windows(2).find(|pair| years[*pair[1]] - years[*pair[0]] < LEAST_BETWEEN_EVENTS) {
            let (first, second) = (numbers[*pair[0]], numbers[*pair[1]]);
            refuse!(OutOfRange, "in the term table, rows {first} and {second} have events at one time: keep one");
        }
        let sorted = |values: &[f64]| order.iter().map(|&row| values[row]).collect();
        Ok(Self(Arc::new(Rows {
            years: sorted(years),
            numbers: order.iter().map(|&row| numbers[row]).collect(),
            columns: columns.iter().map(|(column, values)| (*column, sorted(values))).collect(),
        })))
    }

    /// The time of each row, earliest first.
    pub fn years(&self) -> &[f64] {
        &self.0.years
    }

    /// Each column, with a value for each of [`Self::years`].
    pub fn columns(&self) -> &[(Column, Vec<f64>)] {
        &self.0.columns
    }

    /// The values of one column, if the table has it.
    pub fn column(&self, wanted: Column) -> Option<&[f64]> {
        self.columns().iter().find(|(column, _)| *column == wanted).map(|(_, values)| &values[..])
    }

    /// The time of each scheduled jump, earliest first, and the sizes of its rise and its fall.
    pub(crate) fn events(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let [ups, downs] = [Column::EventUp, Column::EventDown].map(|column| self.column(column).unwrap_or_default());
        let rows = self.years().iter().zip(ups).zip(downs);
        rows.map(|((&time, &up), &down)| (time, up, down)).filter(|event| event.1 > 0.0)
    }

    /// The table of just some of its columns, if it has any of them.
    pub(crate) fn only(&self, is_kept: impl Fn(Column) -> bool) -> Option<Self> {
        let Rows { years, numbers, columns } = &*self.0;
        let columns: Vec<_> = columns.iter().filter(|(column, _)| is_kept(*column)).cloned().collect();
        (!columns.is_empty()).then(|| Self(Arc::new(Rows { years: years.clone(), numbers: numbers.clone(), columns })))
    }

    /// What messages call a row.
    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.0.numbers[row]
    }
}

/// Refuses an event that would be no jump at all.
fn check_events(years: &[f64], columns: &[(Column, Vec<f64>)], numbers: &[usize]) -> Result<()> {
    for (row, (&time, number)) in years.iter().zip(numbers).enumerate() {
        let size = |wanted| columns.iter().find(|(column, _)| *column == wanted).map_or(0.0, |(_, sizes)| sizes[row]);
        let (up, down) = (size(Column::EventUp), size(Column::EventDown));
        if (up > 0.0) != (down > 0.0) {
            refuse!(
                OutOfRange,
                "in row {number} of the term table, eventup is {} and eventdown is {}: give both sizes above 0, or neither",
                Shown(up),
                Shown(down)
            );
        }
        if up > 0.0 && time == 0.0 {
            refuse!(
                OutOfRange,
                "in row {number} of the term table, an event is at 0 years: if it is still to come give it a later \
                 time, such as tomorrow, and if not take it out"
            );
        }
    }
    Ok(())
}

fn check_shape(rows: usize, columns: &[(Column, Vec<f64>)]) -> Result<()> {
    if rows > MAX_TERM_ROWS || columns.len() >= MAX_TERM_COLUMNS {
        refuse!(
            OutOfRange,
            "the term table has {rows} rows and {} columns: give at most {MAX_TERM_ROWS} rows and {MAX_TERM_COLUMNS} columns",
            columns.len() + 1
        );
    }
    if columns.is_empty() {
        refuse!(WrongKind, "the term table has times and nothing else: add a column such as rate or vol");
    }
    for (index, (column, values)) in columns.iter().enumerate() {
        if values.len() != rows {
            refuse!(
                WrongKind,
                "the term table has {rows} times, but {} values of {column}: give one for each",
                values.len()
            );
        }
        if columns[..index].iter().any(|(earlier, _)| earlier == column) {
            refuse!(WrongKind, "the term table has the column {column} twice: give it once");
        }
        if let Column::Jump(size) = *column
            && (size == 0.0 || !(JUMP_SIZES.0..=JUMP_SIZES.1).contains(&size))
        {
            let (lowest, highest) = JUMP_SIZES;
            refuse!(
                OutOfRange,
                "the term table has the column {column}: head a column of jumps with their mean size in log price, \
                 from {lowest} to {highest} and not 0"
            );
        }
    }
    let find =
        |is_wanted: fn(Column) -> bool| columns.iter().map(|(column, _)| *column).find(|&column| is_wanted(column));
    if let (Some(moment), Some(jump)) = (find(Column::is_moment), find(Column::is_of_jump_law)) {
        refuse!(
            WrongKind,
            "the term table has the columns {moment} and {jump}: give either vol, skew and kurt, or diffusion and jumps"
        );
    }
    Ok(())
}
