//! The dates of a history's rows, under the one reading that suits them all.

use super::layout::Layout;
use super::line::{Kind, Line};
use crate::calendar::{self, Epoch};
use crate::error::refuse;
use crate::estimation::{Observation, period};
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::text::date::{self, AllReadings, Readings};
use crate::sheet::text::{Quoted, clock};

/// Gives each observation its date, and says whether those are serial numbers.
pub fn assign(
    observations: &mut [Observation],
    layout: &Layout,
    is_period_stated: bool,
    epoch: Epoch,
) -> Outcome<bool> {
    let Some(line) = layout.dates else { return Ok(false) };
    let rows: Vec<usize> = observations.iter().map(|observation| observation.row).collect();
    let column = DateColumn { line, rows: &rows, epoch };
    let readings = (0..rows.len()).map(|index| column.readings(index)).collect::<Outcome<Vec<_>>>()?;
    let (dates, are_serials) = if readings.iter().any(|reading| reading.is_text) {
        (column.settled(&readings, is_period_stated)?, true)
    } else {
        let numbers: Vec<f64> = rows.iter().filter_map(|row| line.number_at(row - 1)).collect();
        match calendar::serials(&numbers) {
            Some(serials) => (serials, true),
            // Other numbers must count the rows: 15012024 and 1871.01 are dates in forms that are not known.
            None => match turn(&numbers).or(numbers.iter().position(|number| number.fract() != 0.0)) {
                Some(index) => return column.unreadable(index),
                None => (numbers, false),
            },
        }
    };
    let has_repeats = are_serials && dates.windows(2).any(|pair| pair[0] == pair[1]);
    let beside = layout.lines.iter().find(|other| has_repeats && other.number == line.number + 1);
    let times = beside.filter(|other| other.number != layout.values.number).and_then(|&other| times(other, &rows));
    for (index, observation) in observations.iter_mut().enumerate() {
        observation.date = dates[index] + times.as_ref().map_or(0.0, |times| times[index]);
    }
    Ok(are_serials)
}

/// The times of day in a line of their own.
fn times(line: Line, rows: &[usize]) -> Option<Vec<f64>> {
    let time = |row: &usize| match line.cell(row - 1) {
        Cell::Number(fraction) => (0.0..1.0).contains(fraction).then_some(*fraction),
        Cell::Text(text) => clock::split_time(text.trim()).filter(|(date, _)| date.is_empty()).map(|(_, time)| time),
        _ => None,
    };
    rows.iter().map(time).collect()
}

const DAY_FIRST: usize = 0;
const MONTH_FIRST: usize = 1;
const YEAR_FIRST: usize = 2;
const MONTH_AND_YEAR: usize = 3;

/// One cell's date under each of the four ways to read it.
struct Ways {
    dates: [Option<f64>; 4],
    is_text: bool,
    /// Whether its form leaves the order of day and month open.
    is_open: bool,
}

impl Ways {
    fn of_text(AllReadings { usual, year_first, month_and_year }: AllReadings) -> Self {
        let dates = match usual {
            Some(Readings::Certain(date)) if year_first.is_none() => [Some(date); 4],
            Some(Readings::Certain(date)) => [Some(date), Some(date), year_first, None],
            Some(Readings::Either { day_first, month_first }) => [day_first, month_first, year_first, None],
            None => [None, None, year_first, month_and_year],
        };
        Self { dates, is_text: true, is_open: !matches!(usual, Some(Readings::Certain(_))) }
    }
}

/// The cells of the rows that have values.
struct DateColumn<'a> {
    line: Line<'a>,
    rows: &'a [usize],
    /// It matters only among dates in text, since numbers alone are read by their gaps.
    epoch: Epoch,
}

impl DateColumn<'_> {
    fn readings(&self, index: usize) -> Outcome<Ways> {
        let (row, cell) = (self.rows[index], self.line.cell(self.rows[index] - 1));
        // As a number, 01.2024 would lose its order.
        let is_dated_text = |text: &str| self.line.kind(row - 1) == Kind::Date || text.contains('.');
        let text = cell.text().and_then(|text| date::parse_all(text).filter(|_| is_dated_text(text)));
        let of_number = |number: f64| Ways {
            dates: [Some(calendar::compact_serial(number).unwrap_or(self.epoch.serial(number))); 4],
            is_text: false,
            is_open: false,
        };
        let ways = text.map(Ways::of_text).or_else(|| self.line.number_at(row - 1).map(of_number));
        ways.map_or_else(|| self.unreadable(index), Ok)
    }

    fn unreadable<T>(&self, index: usize) -> Outcome<T> {
        let row = self.rows[index];
        let cell = Quoted(self.line.cell(row - 1));
        refuse!(WrongKind, "history has {cell} for the date in row {row}: enter a date, best as 2024-01-31")
    }

    fn ambiguous<T>(&self, index: usize, problem: &str) -> Outcome<T> {
        let row = self.rows[index];
        let cell = Quoted(self.line.cell(row - 1));
        refuse!(WrongKind, "history has the date {cell} in row {row}, {problem}: write the dates as 2024-01-31")
    }

    /// The dates under the one way that reads them all and puts them in order.
    fn settled(&self, cells: &[Ways], is_period_stated: bool) -> Outcome<Vec<f64>> {
        let read = |way: usize| cells.iter().map(|cell| cell.dates[way]).collect::<Option<Vec<f64>>>();
        // Jan 08 and Jan 09 are days without their year, and not two Januaries.
        let is_monthly = |dates: &Vec<f64>| turn(dates).is_none() && gaps(dates).any(|gap| gap < 100.0);
        let usual = [DAY_FIRST, MONTH_FIRST].map(read);
        // A slip such as 31/02/24 must not turn a whole series round.
        let year_first = read(YEAR_FIRST).filter(|dates| usual != [None, None] || turn(dates).is_none());
        let mut readings: Vec<Vec<f64>> =
            usual.into_iter().chain([year_first, read(MONTH_AND_YEAR).filter(is_monthly)]).flatten().collect();
        readings.dedup();
        if readings.is_empty() {
            return self.without_reading(cells);
        }
        if readings.iter().any(|dates| turn(dates).is_none()) {
            readings.retain(|dates| turn(dates).is_none());
        } else {
            // A sheet that imports another country's dates converts only some, and swaps their day and month.
            let is_mixed = cells.iter().any(|cell| cell.is_open) && cells.iter().any(|cell| !cell.is_open);
            if let Some(index) = turn(&readings[0]).filter(|_| is_mixed) {
                let problem = "out of order among dates that are partly text, so some may have day and month swapped";
                return self.ambiguous(index, problem);
            }
            if readings.iter().any(|dates| self.rows_a_year(dates).is_some()) {
                readings.retain(|dates| self.rows_a_year(dates).is_some());
            }
        }
        // The trading days of one month also read as one day in each of as many years.
        if readings.iter().any(|dates| are_trading_days(dates)) {
            readings.retain(|dates| gaps(dates).any(|gap| gap < calendar::DAYS_IN_A_YEAR));
        }
        // Before a month's name stands the day, unless that has been ruled out.
        if cells.iter().all(|cell| !cell.is_open) {
            readings.truncate(1);
        }
        let outcome = |dates: &[f64]| (order(dates), (!is_period_stated).then(|| self.rows_a_year(dates)));
        match readings[1..].iter().find(|other| outcome(other) != outcome(&readings[0])) {
            Some(other) => self.ambiguous(
                (0..other.len()).find(|&index| other[index] != readings[0][index]).unwrap_or(0),
                if order(other) == order(&readings[0]) {
                    "and no row tells its day from its month or year, so the period is in doubt unless horizon= states it"
                } else {
                    "and no row tells its day from its month or year"
                },
            ),
            None => Ok(readings.swap_remove(0)),
        }
    }

    fn without_reading<T>(&self, cells: &[Ways]) -> Outcome<T> {
        let first_without = |way: usize| cells.iter().position(|cell| cell.dates[way].is_none()).unwrap_or(0);
        let index = first_without(DAY_FIRST).max(first_without(MONTH_FIRST));
        match cells[index].dates {
            [None, None, ..] => self.unreadable(index),
            _ => self.ambiguous(index, "whose order of day and month differs from an earlier row's"),
        }
    }

    fn rows_a_year(&self, dates: &[f64]) -> Option<f64> {
        let observation = |index: usize| Observation { row: self.rows[index], date: dates[index], value: 0.0 };
        period::rows_a_year(&order(dates).into_iter().map(observation).collect::<Vec<_>>()).ok()
    }
}

fn gaps(dates: &[f64]) -> impl Iterator<Item = f64> {
    dates.windows(2).map(|pair| (pair[1] - pair[0]).abs())
}

/// The first date that goes against the direction of those before it.
fn turn(dates: &[f64]) -> Option<usize> {
    let rise = dates.windows(2).position(|pair| pair[1] > pair[0])?;
    let fall = dates.windows(2).position(|pair| pair[1] < pair[0])?;
    Some(rise.max(fall) + 1)
}

fn order(dates: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..dates.len()).collect();
    order.sort_by(|&one, &other| dates[one].total_cmp(&dates[other]));
    order
}

/// Whether these are close together and none is a Saturday or a Sunday.
fn are_trading_days(dates: &[f64]) -> bool {
    gaps(dates).all(|gap| gap <= 7.0) && dates.iter().copied().all(calendar::is_weekday)
}
