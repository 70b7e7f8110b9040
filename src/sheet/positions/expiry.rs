//! The day on which an option expires, and whether an export writes the day or the month first.

use super::entries::Entry;
use crate::calendar::{self, DATES};
use crate::error::refuse;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::symbol::{Listing, this_century};
use crate::sheet::text::date::{self, Readings};
use crate::sheet::text::{clock, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Expiry {
    /// A cell that the sheet has already taken for a date.
    Serial(f64),
    Written(Readings),
}

impl Expiry {
    pub fn date(self, is_day_first: bool) -> Option<f64> {
        match self {
            Self::Serial(date) | Self::Written(Readings::Certain(date)) => Some(date),
            Self::Written(Readings::Either { day_first, month_first }) => {
                if is_day_first {
                    day_first
                } else {
                    month_first
                }
            }
        }
    }
}

/// The day in a cell, without its time. `epoch` is added to a serial number.
pub fn in_cell(cell: &Cell, epoch: f64) -> Option<Expiry> {
    if let Some(number) = number::of(cell) {
        let compact = calendar::compact_serial(number).and_then(|date| this_century(Readings::Certain(date)));
        return compact
            .map(Expiry::Written)
            .or(DATES.contains(&(number + epoch)).then(|| Expiry::Serial((number + epoch).floor())));
    }
    let (day, _) = clock::split_time(cell.trimmed()?)?;
    // A month alone would pass for its first day.
    let numbers = day.split(|character: char| !character.is_ascii_digit()).filter(|run| !run.is_empty()).count();
    let names_day = numbers == 3 || numbers == 2 && day.chars().filter(|it| it.is_alphabetic()).count() >= 3;
    this_century(date::parse(day).filter(|_| names_day)?).map(Expiry::Written)
}

/// The one order under which all dates are real, or else a US broker's, or else the one under which none has passed,
/// or else none is at a weekend.
pub fn is_day_first(entries: &[Entry], today: Option<f64>) -> Outcome<bool> {
    let all = || entries.iter().filter_map(|entry| Some((entry.row, entry.instrument.terms?)));
    let unsure = || all().filter(|(_, terms)| terms.expiry.date(true) != terms.expiry.date(false));
    let Some((row, _)) = unsure().next() else { return Ok(false) };
    if all().any(|(_, terms)| matches!(terms.expiry, Expiry::Serial(_))) {
        refuse!(
            WrongKind,
            "in row {row}, the expiry in export is text while others became dates, perhaps with day and month \
             exchanged: import the file again with its own order of day and month"
        );
    }
    let is_us = unsure().all(|(_, terms)| terms.listing == Listing::Us);
    let tests: [&dyn Fn(bool, f64) -> bool; 4] = [
        &|_, _| true,
        &|is_day_first, _| !(is_us && is_day_first),
        &|_, date| today.is_none_or(|today| date >= today),
        &|_, date| calendar::is_weekday(date),
    ];
    let mut orders = vec![true, false];
    for test in tests {
        orders
            .retain(|&order| unsure().all(|(_, terms)| terms.expiry.date(order).is_some_and(|date| test(order, date))));
        if let [order] = orders[..] {
            return Ok(order);
        }
    }
    refuse!(
        WrongKind,
        "in row {row}, the expiry in export could have its day or its month first: write dates as 2024-01-31, or add \
         today= to options"
    );
}
