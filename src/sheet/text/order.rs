//! Whether the day or the month comes first in dates such as 11/08/2024, which only those around them can tell.

use super::Quoted;
use super::date::{self, Order, Readings};
use crate::calendar::{self, DATES, Epoch};
use crate::error::refuse;
use crate::sheet::cell::{Cell, Outcome};
use std::fmt;

/// Why dates do not settle their order. It shows as the end of a message about one of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Open,
    Contradicted,
    /// A sheet that imports another country's dates converts only some, and exchanges their day and month.
    PartlyConverted,
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Open => "could have its day or its month first: write dates as 2024-01-31",
            Self::Contradicted => {
                "could have its day or its month first, and the dates around it have both orders: write dates as \
                 2024-01-31"
            }
            Self::PartlyConverted => {
                "is text while others became dates, perhaps with day and month exchanged: import the file again with \
                 its own order of day and month"
            }
        })
    }
}

/// The one order under which all these dates are real, or else pass the first of the `hints` that tells them apart.
pub fn settle(written: &[Readings], has_date_cells: bool, hints: &[&dyn Fn(f64) -> bool]) -> Result<Order, Doubt> {
    let unsure = || written.iter().filter(|readings| matches!(readings, Readings::Either { .. }));
    if has_date_cells && unsure().next().is_some() {
        return Err(Doubt::PartlyConverted);
    }
    let mut orders = vec![Order::DayFirst, Order::MonthFirst];
    orders.retain(|&order| unsure().all(|readings| readings.serial(order).is_some()));
    if orders.is_empty() {
        return Err(Doubt::Contradicted);
    }
    if !unsure().any(|readings| readings.is_ambiguous()) {
        return Ok(orders[0]);
    }
    for hint in hints {
        if orders.len() > 1 {
            orders.retain(|&order| unsure().all(|readings| readings.serial(order).is_some_and(hint)));
        }
    }
    if let [order] = orders[..] { Ok(order) } else { Err(Doubt::Open) }
}

/// What a column or a list of times shows beyond doubt.
#[derive(Clone, Copy)]
pub struct DateColumn {
    order: Result<Order, Doubt>,
    /// Whether its date cells are just those that an import in the wrong order would have converted.
    seems_exchanged: bool,
    epoch: Epoch,
}

impl DateColumn {
    /// `None` where no cell's order is in question.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell<'a>> + Clone, epoch: Epoch) -> Option<Self> {
        let written: Vec<Readings> = cells.clone().filter_map(|cell| date::in_either_order(cell.text()?)).collect();
        written.first()?;
        let converted: Vec<_> = cells.filter_map(|cell| day_and_month(cell, epoch)).collect();
        let seems_exchanged = converted.iter().all(|&(day, _)| day <= 12)
            && written.iter().any(|it| it.serial(Order::DayFirst).and(it.serial(Order::MonthFirst)).is_none());
        Some(Self { order: settle(&written, !converted.is_empty(), &[]), seems_exchanged, epoch })
    }

    /// One of its cells in a form that needs no other, for the argument `name`.
    pub fn alone<'a>(&self, name: &str, cell: &Cell<'a>) -> Outcome<Cell<'a>> {
        if self.seems_exchanged && day_and_month(cell, self.epoch).is_some_and(|(day, month)| day != month) {
            refuse!(
                WrongKind,
                "{name} is {}, which became a date while others stayed text, perhaps with day and month exchanged: \
                 import the file again with its own order of day and month, or write the others as 2024-01-31",
                Quoted(cell)
            );
        }
        let ambiguous = cell.text().filter(|text| date::in_either_order(text).is_some_and(Readings::is_ambiguous));
        match (ambiguous, self.order) {
            // A reader refuses it, if it is needed.
            (None, _) | (_, Err(Doubt::Open)) => Ok(cell.clone()),
            (Some(text), Ok(order)) => Ok(date::spelled(text, order).map_or(cell.clone(), |it| Cell::Text(it.into()))),
            (_, Err(doubt)) => refuse!(WrongKind, "{name} is {}, which {doubt}", Quoted(cell)),
        }
    }
}

/// Reads a cell of a column of times, which may have settled its order.
pub fn with_settled<T>(
    column: Option<DateColumn>,
    name: &str,
    cell: &Cell,
    read: impl FnOnce(&str, &Cell) -> Outcome<T>,
) -> Outcome<T> {
    match column {
        Some(column) => read(name, &column.alone(name, cell)?),
        None => read(name, cell),
    }
}

fn day_and_month(cell: &Cell, epoch: Epoch) -> Option<(u32, u32)> {
    let Cell::Number(number) = *cell else { return None };
    Some(epoch.serial(number)).filter(|serial| DATES.contains(serial)).and_then(calendar::day_and_month)
}
