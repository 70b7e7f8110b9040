//! From a broker's export to the table of a book.

use crate::error::refuse;
use crate::sheet::arguments::EXPORT;
use crate::sheet::call::Call;
use crate::sheet::cell::{Cell, Outcome, Table};
use crate::sheet::options::{Key, Options};
use crate::sheet::positions::{self, Position, Settings};
use crate::sheet::text::words::{self, Words};
use crate::sheet::text::{Quoted, date, number};
use crate::{calendar, limits};

const HEADERS: [&str; 9] =
    ["underlying", "contract", "type", "strike", "expiry", "exercise", "quantity", "price", "spot"];

pub fn positions(call: &Call) -> Outcome<Table> {
    let options = &call.inputs.options;
    let multiplier = options.given(Key::Multiplier).map(|cell| number::read("multiplier", cell)).transpose()?;
    multiplier.map_or(Ok(()), |multiplier| limits::amount("multiplier", multiplier))?;
    let exercise = options.given(Key::Exercise).map(|cell| words::read("exercise", words::EXERCISES, cell));
    let settings = Settings {
        multiplier,
        exercise: exercise.transpose()?,
        today: options.given(Key::Today).map(|cell| day(options, cell)).transpose()?,
        epoch: epoch(options)?,
    };
    let book = positions::read(&call.inputs.range(&EXPORT), &settings)?;
    let headers = HEADERS.map(|header| Cell::Text(header.into()));
    Ok(Table::from_rows([headers].into_iter().chain(book.into_iter().map(row))))
}

/// The days to add to a date cell, for it to count from 1900.
fn epoch(options: &Options) -> Outcome<f64> {
    let Some(cell) = options.given(Key::Epoch) else { return Ok(0.0) };
    match number::of(cell) {
        Some(1900.0) => Ok(0.0),
        Some(1904.0) => Ok(1462.0),
        _ => refuse!(WrongKind, "epoch is {}: enter 1900 or 1904", Quoted(cell)),
    }
}

fn day(options: &Options, cell: &Cell) -> Outcome<f64> {
    let date = date::read_day("today", cell)?;
    Ok((date + if number::of(cell) == Some(date) { epoch(options)? } else { 0.0 }).floor())
}

fn row(position: Position) -> [Cell<'static>; 9] {
    let text = |text: String| if text.is_empty() { Cell::Blank } else { Cell::Text(text.into()) };
    let number = |number: Option<f64>| number.map_or(Cell::Blank, Cell::Number);
    let [right, strike, expiry, exercise] = position.option.map_or_else(Default::default, |option| {
        let expiry = text(calendar::iso(option.expiry));
        [
            word(words::RIGHTS, option.right),
            Cell::Number(option.strike),
            expiry,
            word(words::EXERCISES, option.exercise),
        ]
    });
    let [quantity, price, spot] = [Some(position.quantity), position.price, position.spot].map(number);
    [text(position.underlying), text(position.contract), right, strike, expiry, exercise, quantity, price, spot]
}

fn word<T: PartialEq>(words: &Words<T>, meaning: T) -> Cell<'static> {
    let found = words.iter().find(|(_, known)| *known == meaning);
    found.map_or(Cell::Blank, |(spellings, _)| Cell::Text(words::name(spellings).into()))
}
