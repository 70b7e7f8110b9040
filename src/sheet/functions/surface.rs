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
use once_cell::unsync::OnceCell;

#[derive(Clone, Copy)]
enum Item {
    Table(fn(&Fit, Limits) -> Outcome<Table>),
    /// A number that the fit itself has.
    OfFit(fn(&Fit) -> f64),
    /// A number for which the fitted quotes must be priced.
    OfPrices(fn(&Surface) -> f64),
}

/// The default is first.
const ITEMS: &Words<Item> = &[
    ("table terms", Item::Table(|fit, limits| Ok(term_table(&fit.checked_table(limits)?)))),
    ("inside", Item::OfPrices(Surface::inside)),
    ("rmse", Item::OfPrices(Surface::rmse)),
    ("count", Item::OfFit(|fit| fit.count() as f64)),
    ("spot", Item::OfFit(|fit| fit.spot)),
    ("expiries", Item::Table(|fit, limits| Ok(expiries(&fit.report(Scope::Fitted, limits)?)))),
    ("quotes", Item::Table(|fit, limits| Ok(quotes(&fit.report(Scope::All, limits)?)))),
];

pub fn surface(call: &Call) -> Outcome<Table> {
    let asked = call.inputs.range(&ITEM);
    let items = if asked.is_unset() {
        vec![ITEMS[0].1]
    } else {
        asked.cells.iter().map(|cell| words::read(ITEM.name, ITEMS, cell)).collect::<Outcome<_>>()?
    };
    if items.len() > 1 && items.iter().any(|item| matches!(item, Item::Table(_))) {
        refuse!(
            WrongKind,
            "item has {} cells, and one asks for a table: ask for table, expiries or quotes alone",
            items.len()
        );
    }
    let chain = read_chain(call)?;
    let (fit, surface) = (Fit::new(&chain, call.limits)?, OnceCell::new());
    let mut cells = Vec::new();
    for item in items {
        cells.push(Cell::Number(match item {
            Item::Table(table) => return table(&fit, call.limits),
            Item::OfFit(figure) => figure(&fit),
            Item::OfPrices(figure) => figure(surface.get_or_try_init(|| fit.report(Scope::Fitted, call.limits))?),
        }));
    }
    Ok(Table { rows: asked.rows, columns: asked.columns, cells })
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
