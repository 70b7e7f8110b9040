//! Columns of a book that are no field, but would give a wrong price if they were passed over.

use super::Column;
use crate::error::refuse;
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::keys::Key;
use crate::sheet::text::words::{self, Words};
use crate::sheet::text::{Quoted, number};
use crate::sheet::{contracts, header};

/// Headers that may stand for a field, or for something of the user's own.
const LOOKALIKES: &Words<Key> = &[
    ("underlying und undprice undpx spotref underlyinglast", Key::Spot),
    ("midiv markiv atmvol", Key::Vol),
    ("div divrate dividendrate", Key::Yield),
    ("a/e e/a am/eu eu/am", Key::Exercise),
    ("product instrument payoff producttype instrumenttype structure", Key::Contract),
];
/// A column `days` with a number below this counts the days to expiry.
const LEAST_DAYS_IN_A_YEAR: f64 = 200.0;

fn could_be(key: Key, cell: &Cell) -> bool {
    match key {
        Key::Exercise => words::find(words::EXERCISES, cell) == Some(crate::Exercise::American),
        Key::Contract => contracts::is_other_than_vanilla(cell),
        _ => number::of(cell).is_some(),
    }
}

/// Refuses a column, read as `field`, that looks like one of the fields that `fields` lack.
pub fn check(column: Column, field: Option<Key>, fields: &[Option<Key>]) -> Outcome<()> {
    let (name, mut cells) = (column.header, column.cells());
    let is_short = |cell: &Cell| number::of(cell).is_some_and(|days| days < LEAST_DAYS_IN_A_YEAR);
    if field == Some(Key::Days) && cells.any(is_short) {
        refuse!(
            WrongKind,
            "trades has the header {} over a number below {LEAST_DAYS_IN_A_YEAR}, but days is the trading days in a \
             year: rename a column of days to expiry, and give years or dates",
            Quoted(name)
        );
    }
    match header::named(LOOKALIKES, name).filter(|key| field.is_none() && !fields.contains(&Some(*key))) {
        Some(key) if cells.any(|cell| could_be(key, cell)) => refuse(name, key),
        _ => Ok(()),
    }
}

pub fn refuse<T>(header: &Cell, key: Key) -> Outcome<T> {
    refuse!(
        WrongKind,
        "trades has the header {}, which may mean {1}: if it does, write {1}, and if not, add a column {1} or rename \
         this one",
        Quoted(header),
        key.name()
    )
}
