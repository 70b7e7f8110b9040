//! The rows of a section in order, as entries that have a quantity.

use super::headings::{self, Headings};
use super::instrument::Instrument;
use super::kind::Kind;
use super::names;
use super::row::{Figures, Row};
use super::section::{Section, alone};
use super::vocabulary::{CLOSED, Column, LOTS};
use crate::calendar::{DATES, Epoch};
use crate::error::{Shown, refuse};
use crate::sheet::cell::{Cell, Outcome};
use crate::sheet::text::{Quoted, date, has_digit, number, words};

/// What shows that a row may repeat another.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Whole,
    /// It says that it is a lot.
    Lot,
    /// It has the date on which it was bought.
    Dated,
    /// It has only that, or nothing, for a name.
    Nameless,
}

pub struct Entry {
    pub row: usize,
    pub instrument: Instrument,
    pub figures: Figures,
    pub account: String,
    pub level: Level,
}

#[derive(Default)]
struct Reader {
    headings: Headings,
    /// Whether the row above has a ticker and no quantity.
    is_under_ticker: bool,
    entries: Vec<Entry>,
}

pub fn read(section: &Section, has_decimal_commas: bool, epoch: Epoch) -> Outcome<Vec<Entry>> {
    let mut reader = Reader::default();
    reader.is_under_ticker = section.title.is_some_and(|title| reader.headings.take(title));
    for &(number, cells) in &section.lines {
        let row = Row { cells, layout: &section.layout, has_decimal_commas, epoch };
        reader.take(&row, number).map_err(|failure| failure.in_row(number))?;
    }
    Ok(reader.entries)
}

impl Reader {
    fn take(&mut self, row: &Row, number: usize) -> Outcome<()> {
        let is_under_ticker = std::mem::take(&mut self.is_under_ticker);
        let mut figures = Figures::of(row);
        let mut instrument = Instrument::of(row, &figures, self.headings.kind, self.headings.group.as_deref())?;
        if headings::is_total(row, &instrument, figures.price.is_some()) {
            self.headings.kind = None;
            return Ok(());
        }
        if !matches!(row.count(), Ok(Some(_))) {
            return self.take_uncounted(row, &instrument, &figures);
        }
        let level = self.level(row, &instrument);
        if row.layout.is_tree && level != Level::Nameless {
            let has_parent = is_under_ticker || self.drop_parent(row, number, &instrument, &figures);
            if let Some(group) = self.headings.group.as_ref().filter(|_| has_parent && is_company(&instrument)) {
                instrument.kind = match names::is_dated(&instrument.name) {
                    _ if names::is_future(group) => Kind::Future,
                    true => Kind::Unknown,
                    false => Kind::Share,
                };
                instrument.ticker = Some(group.clone());
            }
        }
        if level != Level::Nameless && !matches!(instrument.kind, Kind::Unreadable | Kind::Combination) {
            let future = || Some(instrument.name.clone()).filter(|name| names::is_future(name));
            self.headings.group = instrument.ticker.clone().or_else(future);
        }
        if row.texts(Column::Status).any(|status| words::has(CLOSED, status)) {
            figures.count = 0.0;
        }
        if figures.count != 0.0 {
            figures.count = self.signed(row, figures.count, figures.value.filter(|_| instrument.kind.is_valued()))?;
        }
        if instrument.kind.is_valued() {
            row.price()?;
        }
        let account = row.names(Column::Account).first().map(|account| account.to_string()).unwrap_or_default();
        self.entries.push(Entry { row: number, instrument, figures, account, level });
        Ok(())
    }

    /// A ticker that heads a group may show the quantity of a row under it. Says whether the row above was one.
    fn drop_parent(&mut self, row: &Row, number: usize, child: &Instrument, figures: &Figures) -> bool {
        let is_parent = |above: &mut Entry| {
            let (own, price) = (&above.instrument, above.figures.price);
            let is_alike = (above.figures.count, price) == (figures.count, figures.price) && price.is_some();
            let is_ticker =
                own.kind == Kind::Future || own.ticker.as_ref() == Some(&own.name) && own.kind == Kind::Share;
            let is_child = match child.terms {
                Some(_) => is_alike && own.ticker == child.ticker,
                None if row.layout.is_us => is_company(child) && [0.0, above.figures.count].contains(&figures.count),
                None => is_company(child) && is_alike && child.ticker.is_none(),
            };
            above.row + 1 == number && is_ticker && is_child
        };
        self.entries.pop_if(is_parent).is_some()
    }

    /// A row with no quantity is a heading, a note or cash, unless it is plainly a holding.
    fn take_uncounted(&mut self, row: &Row, instrument: &Instrument, figures: &Figures) -> Outcome<()> {
        let is_option = instrument.terms.is_some();
        let is_share = instrument.kind == Kind::Share && !instrument.name.contains(char::is_lowercase);
        if alone(row.cells).is_none() && (is_option || is_share || figures.price.is_some()) {
            row.count()?;
        }
        // Beside a column of values, an option with neither a quantity nor a value is only watched.
        let is_held = match figures.value {
            Some(_) => is_option || figures.price.is_some() && instrument.kind != Kind::Cash,
            None => is_option && !row.layout.has(Column::Value),
        };
        if is_held {
            let name = Cell::Text(instrument.name.as_str().into());
            refuse!(WrongKind, "export has no quantity for {}: enter one, or 0 if it is not held", Quoted(&name));
        }
        let name = Some(instrument.name.as_str()).filter(|name| !name.is_empty());
        if let Some(text) = name.or_else(|| row.cells.iter().find_map(Cell::trimmed)).filter(|_| !is_option) {
            self.is_under_ticker = self.headings.take(text);
        }
        Ok(())
    }

    /// A short position has a negative quantity, or a side, a title or a market value that says so.
    fn signed(&self, row: &Row, count: f64, value: Option<f64>) -> Outcome<f64> {
        let by_sign = (row.layout.is_signed && count > 0.0).then_some(1.0);
        let side = row.side()?.or(self.headings.is_short.then_some(-1.0)).or(by_sign);
        match (side, [Some(count), value].into_iter().flatten().find(|&figure| figure < 0.0)) {
            (Some(1.0), Some(negative)) => refuse!(
                WrongKind,
                "export has a long position whose quantity or value is {}: make the side and the signs agree",
                Shown(negative)
            ),
            (Some(1.0) | None, None) => Ok(count),
            _ => Ok(-count.abs()),
        }
    }

    fn level(&self, row: &Row, instrument: &Instrument) -> Level {
        let is_date = |cell: &Cell| {
            number::of(cell)
                .map_or_else(|| cell.text().and_then(date::parse).is_some(), |serial| DATES.contains(&serial))
        };
        let is_nameless = || row.cell(Column::Symbol).map_or(instrument.name.is_empty(), is_date);
        let mut levels = [Column::Level, Column::Type].into_iter().flat_map(|column| row.texts(column));
        let is_dated = row.cell(Column::Opened).is_some_and(|cell| cell.text().is_none_or(has_digit));
        if instrument.terms.is_none() && !row.is_set(Column::Strike) && is_nameless() {
            Level::Nameless
        } else if self.headings.is_lots || levels.any(|text| words::has(LOTS, text)) {
            Level::Lot
        } else if is_dated && !row.layout.has(Column::Level) {
            Level::Dated
        } else {
            Level::Whole
        }
    }
}

/// Whether a row has only the name of a company or a future, as thinkorswim writes it under the ticker.
fn is_company(instrument: &Instrument) -> bool {
    let is_words = instrument.name.contains(' ') || !has_digit(&instrument.name);
    matches!(instrument.kind, Kind::Share | Kind::Unknown)
        && is_words
        && !instrument.ticker.as_deref().is_some_and(headings::is_short_ticker)
}
