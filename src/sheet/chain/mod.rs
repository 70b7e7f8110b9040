//! Reads an option chain as exchanges and brokers lay it out.
//!
//! A row is a quote or two, a header that says what the rows under it hold, or a title.

mod expiry;
mod layout;
mod roots;

use super::cell::{Cell, Failure, Outcome, Range};
use super::symbol::{self, Symbol, right_in};
use super::text::{Quoted, has_digit, marks, number, words};
use crate::Right;
use crate::error::refuse;
use crate::surface::{MAX_QUOTES, Quote};
pub use expiry::Dates;
use expiry::When;
use layout::{Layout, Side};

/// What starts a row of sums.
const TOTALS: &str = "total totals total: grandtotal sum";
/// What some brokers write for no quote.
const NO_QUOTE: f64 = -1.0;

/// A quote as its row has it.
struct Entry<'a> {
    /// Counted from 1.
    row: usize,
    /// Unknown until the end of its block, where nothing names it.
    right: Option<Right>,
    /// 0, or 1 for the second quote of a row.
    side: usize,
    strike: f64,
    when: When,
    bid: f64,
    ask: f64,
    /// A fault in it matters only if the prices are used.
    price: Outcome<f64>,
    root: Option<&'a str>,
}

impl Entry<'_> {
    fn readable_price(&self) -> f64 {
        *self.price.as_ref().unwrap_or(&0.0)
    }
}

/// The quotes, by time, type and strike.
pub fn read(range: &Range, dates: Dates) -> Outcome<Vec<Quote>> {
    let mut reader = Reader { has_decimal_commas: number::has_decimal_commas(range.cells), dates, ..Reader::default() };
    let mut above: &[Cell] = &[];
    for (cells, row) in range.by_rows().zip(1..).filter(|(cells, _)| !cells.iter().all(Cell::is_blank)) {
        reader.take(cells, above, row).map_err(|failure| failure.in_row(row))?;
        if reader.entries.len() > MAX_QUOTES {
            refuse!(OutOfRange, "chain has more than {MAX_QUOTES} quotes: give at most that many");
        }
        above = cells;
    }
    if reader.layout.is_none() {
        let advice = if range.columns == 1 { "split the text into columns" } else { "select the headers too" };
        refuse!(
            WrongKind,
            "chain has no row of headers with Strike or a contract symbol, and Bid and Ask or a price: {advice}"
        );
    }
    reader.end_block()?;
    quotes(&reader.entries, dates)
}

#[derive(Default)]
struct Reader<'a> {
    has_decimal_commas: bool,
    dates: Dates,
    layout: Option<Layout>,
    /// What the titles over the present row have said.
    titled_right: Option<Right>,
    titled_expiry: Option<When>,
    entries: Vec<Entry<'a>>,
    /// The first entry under the latest header.
    block: usize,
}

impl<'a> Reader<'a> {
    fn take(&mut self, cells: &'a [Cell<'a>], above: &[Cell], row: usize) -> Outcome<()> {
        let mut filled = cells.iter().filter(|cell| !cell.is_blank());
        let (first, second) = (filled.next(), filled.next());
        if first.and_then(Cell::text).is_some_and(|text| words::has(TOTALS, text)) {
            return Ok(());
        }
        let before = self.entries.len();
        let mut outcome = Ok(());
        if let Some(layout) = &self.layout {
            for side in 0..layout.sides.len() {
                match self.entry(layout, side, cells, row) {
                    Ok(entry) => self.entries.extend(entry),
                    Err(failure) => outcome = outcome.and(Err(failure)),
                }
            }
        }
        if self.entries.len() > before {
            return outcome;
        }
        if let Some(layout) = Layout::of(cells, above)? {
            self.layout = Some(layout);
            return self.end_block();
        }
        if let (Some(title), None) = (first, second) {
            if let Some(right) = title.trimmed().and_then(right_in) {
                self.end_block()?;
                self.titled_right = Some(right);
            } else if let Some(expiry) = self.dates.in_title(title, self.layout.is_some()) {
                self.titled_expiry = Some(expiry);
            }
        }
        outcome
    }

    /// The quote on one side of a row, if it has one.
    fn entry(&self, layout: &Layout, side: usize, cells: &'a [Cell<'a>], row: usize) -> Outcome<Option<Entry<'a>>> {
        let Side { right, strike, bid, ask, price, ref symbols } = layout.sides[side];
        let cell = |column: Option<usize>| column.map_or(&Cell::Blank, |column| &cells[column]);
        let (strike, prices) =
            (cell(strike), [("the bid", cell(bid)), ("the ask", cell(ask)), ("the price", cell(price))]);
        if prices.iter().all(|(_, cell)| cell.is_blank()) {
            return Ok(None);
        }
        let texts =
            |columns: &[usize]| columns.iter().filter_map(|&column| cells[column].trimmed()).collect::<Vec<_>>();
        // A column headed Option or Contract may hold just the type. A single letter there is a ticker.
        let spelled = |name: &str| right_in(name).filter(|_| name.len() > 2);
        let (types, names): (Vec<&str>, Vec<&str>) =
            texts(symbols).into_iter().partition(|name| spelled(name).is_some());
        let symbol = names.iter().find_map(|name| Symbol::parse(name));
        let typed = layout.rights.iter().find_map(|&column| right_in(cells[column].trimmed()?));
        let is_priced = prices.iter().any(|(name, cell)| self.amount(name, cell).is_ok_and(|price| price > 0.0));
        let strike = match (self.amount("the strike", strike), &symbol) {
            (Ok(strike), _) if strike > 0.0 => strike,
            (_, Some(symbol)) => symbol.strike,
            // A note, a total, a future or the underlying itself.
            _ if !is_priced || (typed.is_none() && !layout.rights.is_empty()) => return Ok(None),
            (Ok(_), None) if !names.is_empty() && !names.iter().any(|name| has_digit(name)) => return Ok(None),
            (Ok(_), None) if !names.is_empty() => refuse!(
                WrongKind,
                "the symbol in chain is {}, which shows no strike: use the form SPX231215C04500000, or add a Strike column",
                Quoted(&Cell::Text(names[0].into()))
            ),
            _ => refuse!(WrongKind, "the strike in chain is {}: enter a number above 0", Quoted(strike)),
        };
        let named = symbol.as_ref().map(|symbol| symbol.right).or_else(|| spelled(types.first()?));
        let right =
            if layout.sides.len() == 2 { right.or(named) } else { typed.or(named).or(right).or(self.titled_right) };
        if let (None, 1, [column, ..]) = (right, layout.sides.len(), &layout.rights[..]) {
            words::read("the type in chain", words::RIGHTS, &cells[*column])?;
        }
        let when = self.dates.of_row(layout, cells, symbol.as_ref().map(|symbol| symbol.expiry), self.titled_expiry)?;
        let [bid, ask, price] = prices.map(|(name, cell)| self.amount(name, cell));
        let root = symbol
            .and_then(|symbol| symbol.root)
            .or_else(|| texts(&layout.roots).into_iter().chain(names).find(|name| symbol::is_root(name)));
        Ok(Some(Entry { row, right, side, strike, when, bid: bid?, ask: ask?, price, root }))
    }

    /// A price or a strike, or 0 if the cell has none. The rest of the chain shows what `1,250` means.
    fn amount(&self, name: &str, cell: &Cell) -> Outcome<f64> {
        let is_missing = cell.is_blank() || marks::is_no_value(cell);
        match if is_missing { Some(0.0) } else { number::in_file(cell, self.has_decimal_commas) } {
            Some(0.0 | NO_QUOTE) => Ok(0.0),
            Some(amount) if amount > 0.0 => Ok(amount),
            _ => refuse!(WrongKind, "{name} in chain is {}: enter a number from 0 up, or leave it blank", Quoted(cell)),
        }
    }

    /// Gives a type to the quotes since the last header that have none: calls get cheaper as the strike rises.
    fn end_block(&mut self) -> Outcome<()> {
        let first = std::mem::replace(&mut self.block, self.entries.len());
        let block = &mut self.entries[first..];
        if !block.is_empty() {
            self.titled_right = None;
        }
        let Some(row) = block.iter().find(|entry| entry.right.is_none()).map(|entry| entry.row) else { return Ok(()) };
        let trend = |side: usize| {
            let priced = block.iter().filter(|entry| entry.side == side);
            let points: Vec<_> = priced
                .map(|entry| (entry.strike, entry.readable_price().max(entry.bid)))
                .filter(|point| point.1 > 0.0)
                .collect();
            let centre = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
            points.iter().map(|(strike, price)| (strike - centre) * price).sum::<f64>()
        };
        let first_side = match trend(0) - trend(1) {
            0.0 if block.iter().all(|entry| entry.side == 0) => {
                refuse!(WrongKind, "in row {row}, chain does not say which are calls and which puts: add a Type column")
            }
            ..=0.0 => [Right::Call, Right::Put],
            _ => [Right::Put, Right::Call],
        };
        block.iter_mut().for_each(|entry| entry.right = entry.right.or(Some(first_side[entry.side])));
        Ok(())
    }
}

fn quotes(entries: &[Entry], dates: Dates) -> Outcome<Vec<Quote>> {
    /// After hours some sources keep their prices, and blank all but a few bids.
    const MOST_PRICES_FOR_A_SPREAD: usize = 10;
    let spreads = entries.iter().filter(|entry| entry.bid > 0.0 && entry.ask > 0.0).count();
    let uses_prices =
        entries.iter().filter(|entry| entry.readable_price() > 0.0).count() > MOST_PRICES_FOR_A_SPREAD * spreads;
    let years = dates.years(&entries.iter().map(|entry| (entry.row, entry.when)).collect::<Vec<_>>())?;
    let mut quotes = Vec::new();
    for (entry, years) in entries.iter().zip(years) {
        let price = || entry.price.clone().map_err(|failure| failure.in_row(entry.row));
        let (bid, ask) = if uses_prices { (price()?, price()?) } else { (entry.bid, entry.ask) };
        let quote = Quote::new(entry.right.expect("every block has ended"), entry.strike, years, bid, ask);
        quote.check().map_err(|error| Failure::from(error).in_row(entry.row))?;
        quotes.push(quote);
    }
    roots::mark(&mut quotes, &entries.iter().map(|entry| entry.root).collect::<Vec<_>>())?;
    let key = |&Quote { years, right, strike, bid, ask, left_out }: &Quote| {
        (years, right == Right::Put, strike, left_out.map(|why| why as u8), bid, ask)
    };
    quotes.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("the quotes are finite"));
    Ok(quotes)
}
