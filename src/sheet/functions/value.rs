//! A whole book in one formula.

use crate::Item;
use crate::batch;
use crate::error::refuse;
use crate::pricing::Valuer;
use crate::sheet::arguments::{ITEM, TRADES};
use crate::sheet::call::{Call, Inputs, check_size};
use crate::sheet::cell::{Cell, Outcome, Table};
use crate::sheet::keys::Key;
use crate::sheet::text::words::{self, Words};
use crate::sheet::trades::{Latest, Own, Read, Trades, Wants};

/// What a column of the result shows.
#[derive(Clone, Copy, PartialEq)]
enum Asked {
    Number(Item),
    Method,
}

fn items(inputs: &Inputs) -> Outcome<Vec<Outcome<Asked>>> {
    const OWN: &Words<Asked> = &[
        ("price value", Asked::Number(Item::Price)),
        ("impliedvol iv impliedvolatility", Asked::Number(Item::ImpliedVol)),
        ("method", Asked::Method),
    ];
    let range = inputs.range(&ITEM);
    if range.is_unset() {
        return Ok(vec![Ok(OWN[0].1)]);
    }
    if range.rows > 1 && range.columns > 1 {
        refuse!(WrongKind, "item has {} rows and {} columns: select one row", range.rows, range.columns);
    }
    let greeks = words::GREEKS.iter().map(|&(spellings, greek)| (spellings, Asked::Number(Item::Greek(greek))));
    let names: Vec<_> = [OWN[0]].into_iter().chain(greeks).chain(OWN[1..].iter().copied()).collect();
    Ok(range.cells.iter().map(|cell| words::read(ITEM.name, &names, cell)).collect())
}

pub fn value(call: &Call) -> Outcome<Table> {
    let inputs = &call.inputs;
    let (trades, items) = (Trades::new(inputs)?, items(inputs)?);
    let book = &trades.book;
    check_size((TRADES.name, book.len()), (ITEM.name, items.len()))?;
    let mut table = Table::blank(book.len(), items.len())?;
    let wants = Wants { quote: items.contains(&Ok(Asked::Number(Item::ImpliedVol))), ..Wants::default() };
    let value_row = |(valuer, latest): &mut (Valuer, Latest), own: Own| -> Outcome<Vec<_>> {
        let Read { trade, has_vol, has_quote } = trades.read(own, wants, latest)?;
        let value = |asked: &Outcome<Asked>| match asked.clone()? {
            Asked::Number(item) => {
                if item == Item::ImpliedVol { &has_quote } else { &has_vol }.clone()?;
                Ok(Cell::Number(valuer.value(&trade, item)?))
            }
            Asked::Method => has_vol.clone().and_then(|()| Ok(Cell::Text(valuer.engine(&trade)?.name().into()))),
        };
        Ok(items.iter().map(value).collect())
    };
    let mut rows: Vec<_> = table.cells.chunks_mut(items.len()).collect();
    batch::for_each(&mut rows, call.limits, |state, index, row| {
        book.with_trade(index, |own, is_legible| {
            let errors = own.iter().find(|(key, _)| *key == Key::Errors);
            let own_choice = errors.and_then(|(_, cell)| words::find(words::SHOW_MESSAGES, cell));
            let outcomes = is_legible.and_then(|()| value_row(state, own));
            for (cell, outcome) in row.iter_mut().zip(outcomes.unwrap_or_else(|it| vec![Err(it); items.len()])) {
                *cell = outcome.unwrap_or_else(|failure| inputs.shown(&book.blame(index, failure), own_choice));
            }
        });
    })?;
    Ok(table)
}
