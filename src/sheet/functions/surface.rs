//! From a chain's cells to a fitted surface, and its results as tables.

use crate::batch::Limits;
use crate::error::{Result, refuse};
use crate::sheet::arguments::{CHAIN, DIVIDENDS, ITEM, SPOT};
use crate::sheet::call::Call;
use crate::sheet::cell::{Cell, Outcome, Table};
use crate::sheet::chain::{self, Dates, Download, Settings};
use crate::sheet::lists;
use crate::sheet::options::{Key, Options};
use crate::sheet::text::words::{self, Words};
use crate::sheet::text::{Quoted, has_digit, number, time};
use crate::surface::{Chain, Event, Events, Expiry, Fit, LeftOut, PricedQuote, Scope, Surface};
use crate::{Column, Right, TermTable};

#[derive(Clone, Copy)]
enum Item {
    TermTable,
    Table(fn(&Fit, Limits) -> Outcome<Table>),
    /// A number that the fit itself has.
    OfFit(fn(&Fit) -> f64),
    /// A number for which the fitted quotes must be priced.
    OfPrices(fn(&Surface) -> f64),
}

/// The default is first.
const ITEMS: &Words<Item> = &[
    ("table terms", Item::TermTable),
    ("inside", Item::OfPrices(Surface::inside)),
    ("rmse", Item::OfPrices(Surface::rmse)),
    ("count", Item::OfFit(|fit| fit.count() as f64)),
    ("spot", Item::OfFit(|fit| fit.spot)),
    ("expiries", Item::Table(|fit, limits| Ok(expiries(fit.report(Scope::Fitted, limits)?)))),
    ("quotes", Item::Table(|fit, limits| Ok(quotes(fit.report(Scope::All, limits)?)))),
    ("events", Item::Table(|fit, _| Ok(events(fit)))),
    ("leftout", Item::Table(|fit, _| Ok(left_out(fit)))),
];
/// Whether the quotes are volatilities.
const DATA: &Words<bool> = &[("prices price", false), ("vols vol iv volatility volatilities impliedvols", true)];
const FUTURE: &str = "future futures";

pub fn surface(call: &Call) -> Outcome<Table> {
    let asked = call.inputs.range(&ITEM);
    let items = if asked.is_unset() {
        vec![ITEMS[0].1]
    } else {
        asked.cells.iter().map(|cell| words::read(ITEM.name, ITEMS, cell)).collect::<Outcome<_>>()?
    };
    if items.len() > 1 && items.iter().any(|item| matches!(item, Item::TermTable | Item::Table(_))) {
        refuse!(
            WrongKind,
            "item has {} cells, and one asks for a table: ask for table, expiries, quotes, events or leftout alone",
            items.len()
        );
    }
    let (chain, is_of_today) = read_chain(call)?;
    if matches!(items[0], Item::TermTable) {
        is_of_today.and(chain.check_is_fresh())?;
    }
    let fit = Fit::of(chain, call.limits)?;
    let mut cells = Vec::new();
    for item in items {
        cells.push(Cell::Number(match item {
            Item::TermTable => return Ok(term_table(&fit.checked_table(call.limits)?)),
            Item::Table(table) => return table(&fit, call.limits),
            Item::OfFit(figure) => figure(&fit),
            Item::OfPrices(figure) => figure(fit.report(Scope::Fitted, call.limits)?),
        }));
    }
    Ok(Table { rows: asked.rows, columns: asked.columns, cells })
}

/// The chain, and an error if its own stamp is far from today.
fn read_chain(call: &Call) -> Outcome<(Chain, Result<()>)> {
    let (options, spot) = (&call.inputs.options, call.inputs.range(&SPOT));
    if spot.cells.len() > 1 {
        refuse!(WrongKind, "spot has {} cells, but a chain has one underlying: give a single value", spot.cells.len());
    }
    let exercise = options.given(Key::Exercise).map(|cell| words::read("exercise", words::EXERCISES, cell));
    let spot = (!spot.is_unset()).then(|| number::read(SPOT.name, &spot.cells[0])).transpose()?;
    let has_vols = options.given(Key::Data).map_or(Ok(false), |cell| words::read("data", DATA, cell))?;
    let number = |key: Key| options.given(key).map(|cell| number::read(key.name(), cell)).transpose();
    if let Some(cell) = options.given(Key::Spread).filter(|_| !has_vols) {
        refuse!(WrongKind, "spread is {}, which only data=vols uses: add that, or leave spread out", Quoted(cell));
    }
    let underlying = options.given(Key::Underlying).map(|cell| cell.trimmed().unwrap_or(""));
    let is_on_a_future = underlying.is_some_and(|text| words::has(FUTURE, text));
    let settings =
        Settings { dates: Dates::new(options)?, spot, has_vols, underlying: underlying.filter(|_| !is_on_a_future) };
    let Download { quotes, is_of_today } = chain::read(&call.inputs.range(&CHAIN), settings)?;
    let chain = Chain {
        quotes,
        spot,
        rate: number(Key::Rate)?,
        exercise: exercise.transpose()?.unwrap_or_default(),
        dividends: lists::dividends(&call.inputs.range(&DIVIDENDS), options.today)?,
        is_on_a_future,
        events: read_events(options)?,
        has_vols,
        spread: number(Key::Spread)?.unwrap_or(Chain::DEFAULT_SPREAD),
        dividend_yield: number(Key::Yield)?,
    };
    Ok((chain, is_of_today))
}

fn read_events(options: &Options) -> Outcome<Events> {
    let Some(cell) = options.given(Key::Events) else { return Ok(Events::None) };
    match words::find(&[("auto automatic", true), ("none", false)], cell) {
        Some(is_auto) => Ok(if is_auto { Events::Auto } else { Events::None }),
        None if cell.text().is_some_and(|text| !has_digit(text)) => {
            refuse!(WrongKind, "events is {}: enter auto, or dates with a space between them", Quoted(cell))
        }
        None => Ok(Events::At(time::read_list("events", cell, options.today)?)),
    }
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
    // A volatility stands for the option that is out of the money, whatever its own type was.
    let mut quotes: Vec<&PricedQuote> = surface.quotes().iter().collect();
    let key = |PricedQuote { quote, .. }: &PricedQuote| (quote.years, quote.right == Right::Put, quote.strike);
    quotes.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("the quotes are finite"));
    Table::from_rows(quotes.into_iter().map(row))
}

fn events(fit: &Fit) -> Table {
    let headers = ["years", "eventup", "eventdown", "chanceup", "move"].map(|name| Cell::Text(name.into()));
    let row = |Event { years, up, down, chance_up, expected_move }| {
        [years, up, down, chance_up, expected_move].map(Cell::Number)
    };
    Table::from_rows([headers].into_iter().chain(fit.events().into_iter().map(row)))
}

fn left_out(fit: &Fit) -> Table {
    Table::from_rows(
        LeftOut::ALL.map(|why| [Cell::Text(why.to_string().into()), Cell::Number(fit.left_out(why) as f64)]),
    )
}
