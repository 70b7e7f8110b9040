//! Arguments that are read as a whole: lists of numbers or times, dividends and term tables.

use super::arguments::Argument;
use super::call::Call;
use super::cell::{Cell, Failure, Outcome, Range};
use super::terms;
use super::text::order::with_settled;
use super::text::{has_digit, number, time};
use crate::error::refuse;
use crate::limits::MAX_DIVIDENDS;
use crate::{Dividend, TermTable, Today};

/// The parts of a market that are read once, and serve every cell.
#[derive(Clone, Debug, Default)]
pub struct Lists {
    pub dividends: Vec<Dividend>,
    pub terms: Vec<TermTable>,
}

impl Lists {
    pub fn read<'a>(cash: &Range, tables: impl IntoIterator<Item = Range<'a>>, today: Option<Today>) -> Outcome<Self> {
        let tables = tables.into_iter().filter(|range| !range.is_unset() && !range.cells.iter().all(Cell::is_blank));
        Ok(Self {
            terms: tables.map(|range| terms::read(&range, today)).collect::<Outcome<Vec<_>>>()?.concat(),
            dividends: dividends(cash, today)?,
        })
    }
}

/// Whether a cell is a heading: text with no digits.
pub fn is_heading(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| !has_digit(text) && !number::is_meant(text))
}

/// The numbers in a row or a column, without its blanks.
pub fn numbers(call: &Call, argument: &Argument) -> Outcome<Vec<f64>> {
    list(call, argument, |cell| number::read(argument.name, cell))
}

/// The same for times, without the dates that have passed.
pub fn times(call: &Call, argument: &Argument) -> Outcome<Vec<f64>> {
    let today = call.inputs.options.today;
    let dates = time::dates_among(call.inputs.range(argument).cells.iter(), today);
    let read = |name: &str, cell: &Cell| time::read_unless_past(name, cell, today);
    let times = list(call, argument, |cell| with_settled(dates, argument.name, cell, read))?;
    Ok(times.into_iter().flatten().collect())
}

fn list<T>(call: &Call, argument: &Argument, read: impl Fn(&Cell) -> Outcome<T>) -> Outcome<Vec<T>> {
    let range = call.inputs.range(argument);
    if range.rows > 1 && range.columns > 1 {
        refuse!(
            WrongKind,
            "{} has {} rows and {} columns: select one row or one column",
            argument.name,
            range.rows,
            range.columns
        );
    }
    let filled = range.cells.iter().zip(1..).filter(|(cell, _)| !cell.is_blank());
    let numbers =
        filled.map(|(cell, row)| read(cell).map_err(|failure| failure.in_row(row))).collect::<Outcome<Vec<_>>>()?;
    if numbers.is_empty() {
        refuse!(WrongKind, "{} is blank: give at least one number", argument.name);
    }
    Ok(numbers)
}

/// Whether two headings put the amounts before the dates.
pub fn is_reversed(headings: &[Cell]) -> bool {
    let is_dates = |cell: &Cell| cell.text().is_some_and(|text| text.to_lowercase().contains("date"));
    is_dates(&headings[1]) && !is_dates(&headings[0])
}

/// The rows of time and amount, which may stand under a row of headings.
pub fn dividends(range: &Range, today: Option<Today>) -> Outcome<Vec<Dividend>> {
    dividends_in_rows(range, &|index| index + 1, today)
}

/// `number` gives what messages call the row at an index.
pub fn dividends_in_rows(
    range: &Range,
    number: &dyn Fn(usize) -> usize,
    today: Option<Today>,
) -> Outcome<Vec<Dividend>> {
    if range.is_unset() || range.cells.iter().all(Cell::is_blank) {
        return Ok(Vec::new());
    }
    if range.columns != 2 {
        refuse!(
            WrongKind,
            "dividends has {} column{}: give two, of time in years and cash amount",
            range.columns,
            if range.columns == 1 { "" } else { "s" }
        );
    }
    let mut rows = range.by_rows().zip(0..).filter(|(cells, _)| !cells.iter().all(Cell::is_blank)).peekable();
    let headings = rows.next_if(|(cells, _)| cells.iter().all(is_heading));
    let is_reversed = today.is_some() && headings.is_some_and(|(cells, _)| is_reversed(cells));
    let dates = time::dates_among(rows.clone().map(|(cells, _)| &cells[usize::from(is_reversed)]), today);
    let read = |cells: &[Cell]| {
        let (when, cash) = if is_reversed { (&cells[1], &cells[0]) } else { (&cells[0], &cells[1]) };
        let amount = number::read("the amount in dividends", cash)?;
        if today.is_some_and(|today| amount.fract() == 0.0 && today.is_near(amount)) {
            refuse!(
                WrongKind,
                "the amount in dividends is {amount}, which is a date: give a column of times, then one of amounts"
            );
        }
        let time = with_settled(dates, "the time in dividends", when, |name, cell| time::read(name, cell, today))?;
        Ok(Dividend { time, amount })
    };
    let dividends = rows.map(|(cells, index)| read(cells).map_err(|failure: Failure| failure.in_row(number(index))));
    let dividends = dividends.take(MAX_DIVIDENDS + 1).collect::<Outcome<Vec<_>>>()?;
    if dividends.len() > MAX_DIVIDENDS {
        refuse!(OutOfRange, "dividends has more than {MAX_DIVIDENDS} rows: give at most that many");
    }
    Ok(dividends)
}
