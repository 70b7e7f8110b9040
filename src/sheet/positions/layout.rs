//! What each column of a section holds, by its header and then by its cells.

use super::names::{has_word, kind_in};
use super::vocabulary::{Column, HEADERS, NO_SIDES, PLAIN_UNITS, US_HEADERS};
use crate::sheet::cell::Cell;
use crate::sheet::symbol::right_in;
use crate::sheet::text::folded::fold;
use crate::sheet::text::{currency, has_digit, marks, number, words};
use once_cell::sync::Lazy;
use std::collections::BTreeMap;

/// A row of the export, with its number from 1.
pub type Line<'a> = (usize, &'a [Cell<'a>]);

#[derive(Default)]
pub struct Layout {
    /// Each known column, the rank of its header and its place, in order.
    columns: Vec<(Column, usize, usize)>,
    /// The place of `Header`, in a statement that tags each row as that, as `Data` or as a total.
    pub tag: Option<usize>,
    pub is_us: bool,
    /// Whether one column has both tickers and, under each, the names of its holdings.
    pub is_tree: bool,
    /// Whether any quantity is negative.
    pub is_signed: bool,
}

impl Layout {
    /// The layout that a row announces, if it is a row of headers.
    pub fn of(cells: &[Cell]) -> Option<Self> {
        /// A row with a number in it is data, unless it has this many headers.
        const SURE: usize = 4;
        /// Far more than any export has. It bounds the work for each row.
        const MOST_KNOWN: usize = 200;
        let texts = || cells.iter().enumerate().filter_map(|(place, cell)| Some((place, cell.trimmed()?)));
        let mut columns: Vec<_> = texts()
            .filter_map(|(place, text)| column(text).map(|(column, rank)| (column, rank, place)))
            .take(MOST_KNOWN)
            .collect();
        columns.sort_unstable();
        let tag = texts().take(2).find(|(_, text)| text.eq_ignore_ascii_case("header")).map(|(place, _)| place);
        let mut layout = Self { columns, tag, ..Self::default() };
        let is_table = layout.has_names() || layout.has(Column::Strike) || layout.is_dated() && !layout.has_quantity();
        let is_data = || layout.columns.len() < SURE && cells.iter().any(|cell| number::of(cell).is_some());
        if tag.is_none() && (layout.columns.len() < 2 || !is_table || is_data()) {
            return None;
        }
        layout.is_us = texts().any(|(_, text)| words::has(US_HEADERS, &letters(text)));
        Some(layout)
    }

    /// The places of a column, the preferred first.
    pub fn places(&self, wanted: Column) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(move |(column, ..)| *column == wanted).map(|&(.., place)| place)
    }

    pub fn has(&self, column: Column) -> bool {
        self.places(column).next().is_some()
    }

    pub fn has_any(&self, columns: &[Column]) -> bool {
        columns.iter().any(|&column| self.has(column))
    }

    pub fn has_names(&self) -> bool {
        self.has_any(&[Column::Symbol, Column::Description, Column::Underlying])
    }

    pub fn has_quantity(&self) -> bool {
        self.has_any(&[Column::Quantity, Column::Contracts, Column::Long, Column::Short, Column::Amount])
    }

    pub fn is_dated(&self) -> bool {
        self.has_any(&[Column::Date, Column::Traded, Column::Event])
    }

    /// The place of a quantity's header that comes twice, as where two tables stand side by side.
    pub fn repeated_quantity(&self) -> Option<usize> {
        let is_repeat = |pair: &&[(Column, usize, usize)]| {
            pair[0].0 == Column::Quantity && (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)
        };
        self.columns.windows(2).find(is_repeat).map(|pair| pair[1].2)
    }

    /// Corrects the headers by the cells under them, and drops the columns that others outrank.
    pub fn refine(&mut self, headers: &[Cell], lines: &[Line]) {
        use Column::*;
        let is_side = |text: &str| words::find_text(words::SIDES, text).is_some();
        // A title, or a label with its figure, is no part of any column.
        let is_wide = |cells: &&[Cell]| cells.iter().filter(|cell| !cell.is_blank()).nth(2).is_some();
        let rows: Vec<&[Cell]> = lines.iter().map(|line| line.1).filter(is_wide).collect();
        let all = |place: usize, test: &dyn Fn(&str) -> bool| {
            let cells = rows.iter().map(|cells| &cells[place]);
            let mut filled = cells.filter(|cell| !cell.is_blank() && !marks::is_no_value(cell)).peekable();
            filled.peek().is_some() && filled.all(|cell| cell.trimmed().is_some_and(test))
        };
        let names = [Symbol, Description, Underlying].iter().flat_map(|&name| self.places(name)).count();
        let is_headed = |place: usize, spellings| headers[place].text().is_some_and(|text| words::has(spellings, text));
        self.is_tree = names == 1 && (0..headers.len()).any(|place| is_headed(place, "instrument description name"));
        // Numbers under Underlying are more often its price than its name, but not surely.
        let is_numeric = |place: usize| rows.iter().any(|cells| number::of(&cells[place]).is_some());
        self.columns.retain(|&(column, _, place)| column != Underlying || names == 1 || !is_numeric(place));
        for (column, _, place) in &mut self.columns {
            let is_kind = |text: &str| text.len() > 2 && (kind_in(text).is_some() || right_in(text).is_some());
            let is_loose = is_headed(*place, "instrument contract");
            match column {
                Quantity if all(*place, &is_side) => *column = Side,
                Symbol if is_loose && names > 1 && all(*place, &|text| !has_digit(text) && is_kind(text)) => {
                    *column = Class
                }
                _ => {}
            }
        }
        // Quantities that have no sign may have it under any header.
        let is_negative = |place| lines.iter().any(|(_, cells)| number::of(&cells[place]).is_some_and(|it| it < 0.0));
        let is_signed = self.places(Quantity).chain(self.places(Contracts)).any(is_negative);
        self.is_signed = is_signed;
        if !self.has(Side) && !is_signed {
            let is_free = |place: usize| {
                self.columns.iter().all(|&(column, _, known)| known != place || column == Type)
                    && !headers[place].text().is_some_and(|text| has_word(NO_SIDES, text))
            };
            // A column of S alone may stand for stock.
            let is_telling = |place: usize| !all(place, &|text| text.eq_ignore_ascii_case("s"));
            let side = (0..headers.len()).find(|&place| is_free(place) && all(place, &is_side) && is_telling(place));
            self.columns.extend(side.map(|place| (Side, 0, place)));
        }
        let outranked = [
            (Amount, self.has_any(&[Quantity, Contracts, Long, Short])),
            (LotSize, !self.has(Contracts)),
            (Price, self.has_any(&[Mark, Last]) || self.has(Traded) && !self.has(Value)),
        ];
        self.columns.retain(|(column, ..)| !outranked.contains(&(*column, true)));
        self.columns.sort_unstable();
    }
}

/// The column under a header, and the header's rank. A unit that is not known, as in `Price (%)`, hides it.
fn column(header: &str) -> Option<(Column, usize)> {
    const LONGEST: usize = 60;
    static KNOWN: Lazy<BTreeMap<&str, (Column, usize)>> = Lazy::new(|| {
        let ranked = |&(spellings, column): &(&'static str, Column)| {
            spellings.split(' ').enumerate().map(move |(rank, spelling)| (spelling, (column, rank)))
        };
        HEADERS.iter().flat_map(ranked).collect()
    });
    if header.len() > LONGEST || has_digit(header) || header.contains('%') {
        return None;
    }
    let known = |text: &str| KNOWN.get(letters(text).as_str()).copied();
    let is_currency = |text: &str| currency::stripped(text) == Some("");
    let (name, unit) = header.split_once(['(', '[']).unwrap_or((header, ""));
    let unit = unit.trim_matches([')', ']', ' ']);
    let without_currency = || known(name.trim_end().rsplit_once(' ').filter(|(_, last)| is_currency(last))?.0);
    let (column, rank) = known(name).or_else(without_currency)?;
    let is_number = (Column::Quantity..=Column::Spot).contains(&column) || column == Column::Strike;
    let is_plain = unit.is_empty()
        || is_currency(unit)
        || words::has(PLAIN_UNITS, unit)
        || known(unit).is_some_and(|(same, _)| same == column);
    (is_plain || !is_number).then_some((column, rank))
}

fn letters(text: &str) -> String {
    fold(text).replace(|character: char| !character.is_alphabetic(), "")
}
