//! From a chain's cells to a fitted surface, and its results as tables.

use crate::batch::Limits;
use crate::error::refuse;
use crate::sheet::arguments::{CHAIN, DIVIDENDS, ITEM, SPOT};
use crate::sheet::call::Call;
use crate::sheet::cell::{Cell, Outcome, Table};
use crate::sheet::chain::{self, Dates};
use crate::sheet::lists;
use crate::sheet::options::Key;
use crate::sheet::text::number;
use crate::sheet::text::words::{self, Words};
use crate::surface::{Chain, Expiry, Fit, PricedQuote, Scope, Surface};
use crate::{Column, Right, TermTable};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Table,
    Inside,
    Rmse,
    Count,
    Spot,
    Expiries,
    Quotes,
}

const ITEMS: &Words<Item> = &[
    ("table terms", Item::Table),
    ("inside", Item::Inside),
    ("rmse", Item::Rmse),
    ("count", Item::Count),
    ("spot", Item::Spot),
    ("expiries", Item::Expiries),
    ("quotes", Item::Quotes),
];

pub fn surface(call: &Call) -> Outcome<Table> {
    let asked = call.inputs.range(&ITEM);
    let items = if asked.is_unset() {
        vec![Item::Table]
    } else {
        asked.cells.iter().map(|cell| words::read(ITEM.name, ITEMS, cell)).collect::<Outcome<_>>()?
    };
    if items.len() > 1 && items.iter().any(|item| matches!(item, Item::Table | Item::Expiries | Item::Quotes)) {
        refuse!(
            WrongKind,
            "item has {} cells, and one asks for a table: ask for table, expiries or quotes alone",
            items.len()
        );
    }
    let (chain, limits) = (read_chain(call)?, call.limits);
    let fit = Fit::new(&chain, limits)?;
    match items[0] {
        Item::Table => Ok(term_table(&fit.checked_table(limits)?)),
        Item::Expiries => Ok(expiries(&fit.report(Scope::Fitted, limits)?)),
        Item::Quotes => Ok(quotes(&fit.report(Scope::All, limits)?)),
        _ => Ok(Table { rows: asked.rows, columns: asked.columns, cells: figures(&fit, &items, limits)? }),
    }
}

fn read_chain(call: &Call) -> Outcome<Chain> {
    let (options, spot) = (&call.inputs.options, call.inputs.range(&SPOT));
    if spot.cells.len() > 1 {
        refuse!(WrongKind, "spot has {} cells, but a chain has one underlying: give a single value", spot.cells.len());
    }
    let exercise = options.given(Key::Exercise).map(|cell| words::read("exercise", words::EXERCISES, cell));
    Ok(Chain {
        quotes: chain::read(&call.inputs.range(&CHAIN), Dates::new(options)?)?,
        spot: (!spot.is_unset()).then(|| number::read(SPOT.name, &spot.cells[0])).transpose()?,
        rate: options.given(Key::Rate).map(|cell| number::read("rate", cell)).transpose()?,
        exercise: exercise.transpose()?.unwrap_or_default(),
        dividends: lists::dividends(&call.inputs.range(&DIVIDENDS), options.today)?,
    })
}

fn figures(fit: &Fit, items: &[Item], limits: Limits) -> Outcome<Vec<Cell<'static>>> {
    let needs_prices = items.iter().any(|item| matches!(item, Item::Inside | Item::Rmse));
    let surface = needs_prices.then(|| fit.report(Scope::Fitted, limits)).transpose()?;
    let figure = |item: &Item| match (item, &surface) {
        (Item::Inside, Some(surface)) => surface.inside(),
        (Item::Rmse, Some(surface)) => surface.rmse(),
        (Item::Spot, _) => fit.spot,
        _ => fit.count() as f64,
    };
    Ok(items.iter().map(figure).map(Cell::Number).collect())
}

fn term_table(table: &TermTable) -> Table {
    let header = |(column, _): &(Column, Vec<f64>)| match *column {
        Column::Jump(size) => Cell::Number(size),
        named => Cell::Text(named.to_string().into()),
    };
    let mut cells: Vec<_> =
        [Cell::Text("years".into())].into_iter().chain(table.columns().iter().map(header)).collect();
    for (row, &years) in table.years().iter().enumerate() {
        cells.push(Cell::Number(years));
        cells.extend(table.columns().iter().map(|(_, values)| Cell::Number(values[row])));
    }
    Table { rows: table.years().len() + 1, columns: table.columns().len() + 1, cells }
}

fn expiries(surface: &Surface) -> Table {
    let row = |&Expiry { years, forward, rate, at_the_money_vol, vol, skew, kurt, count, inside }: &Expiry| {
        [years, forward, rate, at_the_money_vol, vol, skew, kurt, count as f64, inside]
    };
    Table::of_numbers(surface.expiries().iter().map(row))
}

fn quotes(surface: &Surface) -> Table {
    let row = |&PricedQuote { quote, price, bid_vol, ask_vol, price_vol, left_out }: &PricedQuote| {
        let [years, strike, bid, ask] = [quote.years, quote.strike, quote.bid, quote.ask].map(Cell::Number);
        let [price, bid_vol, ask_vol, price_vol] = [price, bid_vol, ask_vol, price_vol].map(Cell::number_or_gap);
        let right = Cell::Text(if quote.right == Right::Call { "call" } else { "put" }.into());
        let reason = left_out.map_or(Cell::Blank, |reason| Cell::Text(reason.to_string().into()));
        [years, right, strike, bid, ask, price, bid_vol, ask_vol, price_vol, reason]
    };
    Table::from_rows(surface.quotes().iter().map(row))
}
