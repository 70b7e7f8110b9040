//! Reads an option chain as exchanges and brokers lay it out.
//!
//! A row is a quote or two, a header that says what the rows under it hold, or a title.

mod expiry;
mod grid;
mod layout;
mod parity;
mod roots;
mod stamps;
mod vols;

use super::cell::{Cell, Failure, Outcome, Range};
use super::header::MOST_TITLES;
use super::symbol::{self, Symbol, right_in};
use super::text::{Quoted, has_digit, marks, number, words};
use crate::Right;
use crate::error::{Result, refuse};
use crate::surface::{MAX_QUOTES, Quote};
pub use expiry::Dates;
use expiry::When;
use layout::{Layout, Side};

/// What starts a row of sums.
const TOTALS: &str = "total totals total: grandtotal sum";
/// What some brokers write for no quote.
const NO_QUOTE: f64 = -1.0;

/// What the other arguments say of a chain.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    pub dates: Dates,
    pub spot: Option<f64>,
    /// Whether the quotes are implied volatilities.
    pub has_vols: bool,
    /// The ticker whose rows are wanted, in a file of several.
    pub underlying: Option<&'a str>,
}

pub struct Download {
    /// By time, type and strike.
    pub quotes: Vec<Quote>,
    /// An error if the file's own stamp is far from today.
    pub is_of_today: Result<()>,
}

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
    forward: Option<f64>,
    /// When it was quoted.
    quoted: Option<When>,
}

impl Entry<'_> {
    /// One with no type and no market yet. A volatility is the same for a call as for a put.
    fn lone(row: usize, strike: f64, when: When) -> Self {
        let (right, price) = (Some(Right::Call), Ok(0.0));
        Self { row, right, side: 0, strike, when, bid: 0.0, ask: 0.0, price, root: None, forward: None, quoted: None }
    }

    fn readable_price(&self) -> f64 {
        *self.price.as_ref().unwrap_or(&0.0)
    }
}

pub fn read<'a>(range: &Range<'a>, settings: Settings<'a>) -> Outcome<Download> {
    let has_decimal_commas = number::has_decimal_commas(range.cells);
    let mut reader = Reader { has_decimal_commas, settings, ..Reader::default() };
    let mut above: &[Cell] = &[];
    for (cells, row) in range.by_rows().zip(1..).filter(|(cells, _)| !cells.iter().all(Cell::is_blank)) {
        reader.take(cells, above, row).map_err(|failure| failure.in_row(row))?;
        check_count(reader.entries.len())?;
        above = cells;
    }
    if reader.layout.is_none() && !(settings.has_vols && reader.take_grid(range)?) {
        return refuse_no_headers(range, settings.has_vols);
    }
    check_count(reader.entries.len())?;
    reader.end_block()?;
    let Reader { mut entries, mut stamps, layout, .. } = reader;
    if let Some(ticker) = settings.underlying {
        entries.retain(|entry| entry.root.is_some_and(|root| roots::is_on(root, ticker)));
        if entries.is_empty() {
            let ticker = Cell::Text(ticker.into());
            refuse!(
                WrongKind,
                "underlying is {}, which no row of chain names: enter a ticker in it, or future",
                Quoted(&ticker)
            );
        }
    }
    // A date over rows that name no expiry may be that expiry.
    if layout.is_some_and(|layout| !layout.names_expiries()) {
        stamps.retain(|stamp| !stamp.days().any(|day| entries.iter().any(|it| it.when.days().any(|own| own == day))));
    }
    let own = stamps::keep_one_day(&mut entries, settings.dates.today)?;
    let is_of_today = stamps::check_is_near(if own.is_empty() { &stamps } else { &own }, settings.dates.today);
    Ok(Download { quotes: quotes(&entries, settings)?, is_of_today })
}

fn check_count(quotes: usize) -> Result<()> {
    if quotes > MAX_QUOTES {
        refuse!(OutOfRange, "chain has more than {MAX_QUOTES} quotes: give at most that many");
    }
    Ok(())
}

fn refuse_no_headers<T>(range: &Range, has_vols: bool) -> Outcome<T> {
    let advice = if range.columns == 1 { "split the text into columns" } else { "select the headers too" };
    if has_vols {
        vols::check_not_by_delta(range.by_rows().take(MOST_TITLES).flatten())?;
        refuse!(WrongKind, "chain is no grid, and has no row of headers with Strike, and IV or Bid and Ask: {advice}");
    }
    refuse!(
        WrongKind,
        "chain has no row of headers with Strike or a contract symbol, and Bid and Ask or a price: {advice}, or for \
         implied volatilities add data=vols to options"
    );
}

#[derive(Default)]
struct Reader<'a> {
    has_decimal_commas: bool,
    settings: Settings<'a>,
    /// The first few days that rows other than quotes give as theirs.
    stamps: Vec<When>,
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
        if let Some(layout) = Layout::of(cells, above, self.settings.has_vols)? {
            self.layout = Some(layout);
            return self.end_block();
        }
        if self.stamps.len() < MOST_TITLES {
            self.stamps.extend(stamps::in_row(cells, self.settings.dates.epoch));
        }
        if let (Some(title), None) = (first, second) {
            if let Some(right) = title.trimmed().and_then(right_in) {
                self.end_block()?;
                self.titled_right = Some(right);
            } else if let Some(expiry) = self.settings.dates.in_title(title, self.layout.is_some()) {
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
        let marked = strike.trimmed().and_then(|text| self.marked_strike(text));
        let strike = match (marked.map_or_else(|| self.amount("the strike", strike), |it| Ok(it.0)), &symbol) {
            (Ok(strike), Some(symbol)) if strike == (1000.0 * symbol.strike).round() => symbol.strike,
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
        let named =
            symbol.as_ref().map(|symbol| symbol.right).or_else(|| spelled(types.first()?)).or(marked.map(|it| it.1));
        let right =
            if layout.sides.len() == 2 { right.or(named) } else { typed.or(named).or(right).or(self.titled_right) };
        if let (None, 1, [column, ..]) = (right, layout.sides.len(), &layout.rights[..]) {
            words::read("the type in chain", words::RIGHTS, &cells[*column])?;
        }
        let when = self.settings.dates.of_row(
            layout,
            cells,
            symbol.as_ref().map(|symbol| symbol.expiry),
            self.titled_expiry,
        )?;
        let [bid, ask, price] = prices.map(|(name, cell)| self.amount(name, cell));
        let tickers = texts(&layout.roots).into_iter().chain(names).map(ticker_in);
        let root = symbol.and_then(|symbol| symbol.root).or_else(|| tickers.into_iter().find(|it| symbol::is_root(it)));
        let forward = Some(self.amount("the forward", cell(layout.forward))?).filter(|forward| *forward > 0.0);
        let quoted = stamps::as_date(cell(layout.quote_date), self.settings.dates.epoch);
        Ok(Some(Entry { row, right, side, strike, when, bid: bid?, ask: ask?, price, root, forward, quoted }))
    }

    /// A strike with its type, as in `19.50C` or `P 4,200`.
    fn marked_strike(&self, text: &str) -> Option<(f64, Right)> {
        let digits = text.trim_matches(char::is_alphabetic);
        let right = right_in(text.strip_prefix(digits).or(text.strip_suffix(digits))?)?;
        Some((number::in_file(&Cell::Text(digits.trim().into()), self.has_decimal_commas)?, right))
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
            _ if self.settings.has_vols => [Right::Call, Right::Put],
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

/// `SPX` in `^SPX`, `$SPX` or `SPX Index`.
fn ticker_in(name: &str) -> &str {
    let name = name.trim_start_matches(['^', '$']);
    name.split_once(' ').filter(|_| name.ends_with(" Equity") || name.ends_with(" Index")).map_or(name, |it| it.0)
}

fn quotes(entries: &[Entry], Settings { dates, spot, has_vols, .. }: Settings) -> Outcome<Vec<Quote>> {
    /// After hours some sources keep their prices, and blank all but a few bids.
    const MOST_PRICES_FOR_A_SPREAD: usize = 10;
    let spreads = entries.iter().filter(|entry| entry.bid > 0.0 && entry.ask > 0.0).count();
    let uses_prices = match has_vols {
        true => vols::uses_lone_vols(entries),
        false => entries.iter().filter(|it| it.readable_price() > 0.0).count() > MOST_PRICES_FOR_A_SPREAD * spreads,
    };
    let years = dates.years(&entries.iter().map(|entry| (entry.row, entry.when)).collect::<Vec<_>>())?;
    let mut quotes = Vec::new();
    for (entry, years) in entries.iter().zip(years) {
        let price = || entry.price.clone().map_err(|failure| failure.in_row(entry.row));
        let (bid, ask) = if uses_prices { (price()?, price()?) } else { (entry.bid, entry.ask) };
        let right = entry.right.expect("every block has ended");
        let quote = Quote { forward: entry.forward, ..Quote::new(right, entry.strike, years, bid, ask) };
        quote.check().map_err(|error| Failure::from(error).in_row(entry.row))?;
        quotes.push(quote);
    }
    if has_vols {
        vols::to_fractions(&mut quotes)?;
    }
    let per_unit = match spot.filter(|_| has_vols && !quotes.is_empty()) {
        _ if parity::are_strikes_in_thousandths(&quotes, spot) => 1000.0,
        Some(spot) => {
            let levels: Vec<f64> = quotes.iter().map(|quote| quote.strike).collect();
            vols::strike_scale(&levels, vols::Levels::Strikes, spot)?.map_or(1.0, f64::recip)
        }
        None => 1.0,
    };
    quotes.iter_mut().for_each(|quote| quote.strike /= per_unit);
    roots::mark(&mut quotes, &entries.iter().map(|entry| entry.root).collect::<Vec<_>>())?;
    let key = |&Quote { years, right, strike, bid, ask, left_out, .. }: &Quote| {
        (years, right == Right::Put, strike, left_out.map(|why| why as u8), bid, ask)
    };
    quotes.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("the quotes are finite"));
    Ok(quotes)
}
