//! From a broker's export to the table of a book.

use crate::error::refuse;
use crate::sheet::arguments::EXPORT;
use crate::sheet::call::Call;
use crate::sheet::cell::{Cell, Outcome, Table};
use crate::sheet::options::Key;
use crate::sheet::positions::{self, Position, Settings};
use crate::sheet::text::words::{self, Words};
use crate::sheet::text::{Quoted, number};
use crate::sheet::underlying::Naming;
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
        today: options.today.map(|today| today.serial().floor()),
        epoch: options.epoch,
    };
    let mut book = positions::read(&call.inputs.range(&EXPORT), &settings)?;
    options.given(Key::Underlying).map_or(Ok(()), |wanted| keep_only(&mut book, wanted))?;
    let headers = HEADERS.map(|header| Cell::Text(header.into()));
    Ok(Table::from_rows([headers].into_iter().chain(book.into_iter().map(row))))
}

/// Keeps the positions on one underlying.
fn keep_only(book: &mut Vec<Position>, wanted: &Cell) -> Outcome<()> {
    let name = |cell: &Cell| Naming::Underlying.name_in(cell);
    let first = book.first().map_or(Cell::Blank, |first| Cell::Text(first.underlying.clone().into()));
    book.retain(|position| name(&Cell::Text(position.underlying.as_str().into())) == name(wanted));
    if book.is_empty() {
        let (wanted, first) = (Quoted(wanted), Quoted(&first));
        refuse!(
            WrongKind,
            "underlying is {wanted}, on which export has no position: enter one that it has, such as {first}"
        );
    }
    Ok(())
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
