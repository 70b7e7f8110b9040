//! A whole book in one formula.

use crate::batch;
use crate::error::refuse;
use crate::pricing::Valuer;
use crate::sheet::arguments::{DIVIDENDS, ITEM, TERMS, TRADES};
use crate::sheet::book::Book;
use crate::sheet::call::{Call, Inputs, check_size};
use crate::sheet::cell::{Cell, Failure, Outcome, Table};
use crate::sheet::contracts;
use crate::sheet::fields::Fields;
use crate::sheet::keys::Key;
use crate::sheet::lists::Lists;
use crate::sheet::text::words::{self, Words};
use crate::{Contract, Item, Market, Returns, Today, Trade};

/// What a thread keeps from one trade to the next.
#[derive(Default)]
struct State {
    valuer: Valuer,
    /// The dividends and terms, as read from the latest trade's today.
    lists: Option<(Option<Today>, Outcome<Lists>)>,
}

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

/// The trade, and whether it has the vol that all but an implied one needs.
fn trade(fields: &Fields, lists: &Outcome<Lists>, needs_quote: bool) -> Outcome<(Trade, Outcome<()>)> {
    let (contract, quantity) = (contracts::any(fields)?, fields.quantity()?);
    // A quote that is not asked about may be a mark for none.
    let quote = if needs_quote { fields.optional_number(Key::Price).ok().flatten() } else { None };
    if matches!(contract, Contract::Share(_)) {
        let market = Market::new(fields.number(Key::Spot)?, 0.0, Returns::new(0.0, 0.0, 0.0));
        return Ok((Trade { quantity, quote, ..Trade::new(contract, market) }, Ok(())));
    }
    let lists = lists.as_ref().map_err(Failure::clone)?;
    let market = fields.market(lists)?;
    let has_vol = fields.check_vol(&market, lists);
    Ok((Trade { contract, market, method: fields.method()?, quantity, quote, has_implied_vol: false }, has_vol))
}

pub fn value(call: &Call) -> Outcome<Table> {
    let inputs = &call.inputs;
    let (book, items) = (Book::new(inputs.range(&TRADES), inputs.function.keys, &inputs.options)?, items(inputs)?);
    check_size((TRADES.name, book.len()), (ITEM.name, items.len()))?;
    let mut table = Table::blank(book.len(), items.len())?;
    let needs_quote = items.contains(&Ok(Asked::Number(Item::ImpliedVol)));
    let value_row = |State { valuer, lists }: &mut State, own: &[(Key, &Cell)], read: Outcome<()>| -> Outcome<Vec<_>> {
        let fields = read.and_then(|()| Fields::new(own.iter().copied(), &inputs.options))?;
        let known = lists.take().filter(|(today, _)| *today == fields.today);
        let read_lists =
            || (fields.today, Lists::read(&inputs.range(&DIVIDENDS), [inputs.range(&TERMS)], fields.today));
        let (trade, has_vol) = trade(&fields, &lists.insert(known.unwrap_or_else(read_lists)).1, needs_quote)?;
        let value = |asked: &Outcome<Asked>| match asked.clone()? {
            Asked::Number(Item::ImpliedVol) if trade.quote.is_none() => fields.number(Key::Price).map(Cell::Number),
            Asked::Number(Item::ImpliedVol) => Ok(Cell::Number(valuer.value(&trade, Item::ImpliedVol)?)),
            Asked::Number(item) => has_vol.clone().and_then(|()| Ok(Cell::Number(valuer.value(&trade, item)?))),
            Asked::Method => has_vol.clone().and_then(|()| Ok(Cell::Text(valuer.engine(&trade)?.name().into()))),
        };
        Ok(items.iter().map(value).collect())
    };
    let mut rows: Vec<_> = table.cells.chunks_mut(items.len()).collect();
    batch::for_each(&mut rows, call.limits, |state: &mut State, index, row| {
        book.with_trade(index, |own, read| {
            let errors = own.iter().find(|(key, _)| *key == Key::Errors);
            let own_choice = errors.and_then(|(_, cell)| words::find(words::SHOW_MESSAGES, cell));
            let outcomes = value_row(state, own, read).unwrap_or_else(|failure| vec![Err(failure); items.len()]);
            for (cell, outcome) in row.iter_mut().zip(outcomes) {
                *cell = outcome.unwrap_or_else(|failure| inputs.shown(&book.blame(index, failure), own_choice));
            }
        });
    })?;
    Ok(table)
}
