//! The day on which an option expires, and whether an export writes the day or the month first.

use super::entries::Entry;
use crate::calendar::{self, DATES, Epoch};
use crate::error::refuse;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::symbol::{Listing, this_century};
use crate::sheet::text::date::{self, Order, Readings};
use crate::sheet::text::order::{self, Doubt};
use crate::sheet::text::{clock, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Expiry {
    /// A cell that the sheet has already taken for a date.
    Serial(f64),
    Written(Readings),
}

impl Expiry {
    pub fn date(self, order: Order) -> Option<f64> {
        match self {
            Self::Serial(date) => Some(date),
            Self::Written(readings) => readings.serial(order),
        }
    }
}

/// The day in a cell, without its time.
pub fn in_cell(cell: &Cell, epoch: Epoch) -> Option<Expiry> {
    if let Some(number) = number::of(cell) {
        let compact = calendar::compact_serial(number).and_then(|date| this_century(Readings::Certain(date)));
        return compact
            .map(Expiry::Written)
            .or(Some(epoch.serial(number).floor()).filter(|date| DATES.contains(date)).map(Expiry::Serial));
    }
    let (day, _) = clock::split_time(cell.trimmed()?)?;
    // A month alone would pass for its first day.
    let numbers = day.split(|character: char| !character.is_ascii_digit()).filter(|run| !run.is_empty()).count();
    let names_day = numbers == 3 || numbers == 2 && day.chars().filter(|it| it.is_alphabetic()).count() >= 3;
    this_century(date::parse(day).filter(|_| names_day)?).map(Expiry::Written)
}

/// The one order under which all dates are real, or else a US broker's, or else the one under which none has passed,
/// or else none is at a weekend.
pub fn order(entries: &[Entry], today: Option<f64>) -> Outcome<Order> {
    let all = || entries.iter().filter_map(|entry| Some((entry.row, entry.instrument.terms?)));
    let unsure =
        || all().filter(|(_, terms)| terms.expiry.date(Order::DayFirst) != terms.expiry.date(Order::MonthFirst));
    let Some((row, _)) = unsure().next() else { return Ok(Order::MonthFirst) };
    let written =
        unsure().filter_map(|(_, terms)| if let Expiry::Written(it) = terms.expiry { Some(it) } else { None });
    let (written, has_date_cells) =
        (written.collect::<Vec<_>>(), all().any(|it| matches!(it.1.expiry, Expiry::Serial(_))));
    let is_to_come = |date| today.is_none_or(|today| date >= today);
    let settled = match order::settle(&written, has_date_cells, &[]) {
        Err(Doubt::Open) if unsure().all(|(_, terms)| terms.listing == Listing::Us) => Ok(Order::MonthFirst),
        Err(Doubt::Open) => order::settle(&written, has_date_cells, &[&is_to_come, &calendar::is_weekday]),
        settled => settled,
    };
    settled.or_else(|doubt| {
        let advice = if doubt == Doubt::Open && today.is_none() { ", or add today= to options" } else { "" };
        refuse!(WrongKind, "in row {row}, the expiry in export {doubt}{advice}")
    })
}
