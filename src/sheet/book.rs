//! A book of trades as people keep it: a header row and a trade in each row, or trades written as text.

use super::cell::{Cell, Failure, Outcome, Range};
use super::header::{self, Header, Meaning};
use super::keys::Key;
use super::lookalikes;
use super::options::{self, Options};
use super::text::Quoted;
use super::text::words::{self, Words};
use crate::error::refuse;

/// The fields that a shared synonym may give. None has a default, so a book that lacks one has no price to change.
const NEEDED: [Key; 4] = [Key::Type, Key::Strike, Key::Years, Key::Price];

fn field(meaning: Meaning) -> Option<Key> {
    match meaning {
        Meaning::Type => Some(Key::Type),
        Meaning::Strike => Some(Key::Strike),
        Meaning::Price => Some(Key::Price),
        _ => meaning.is_time().then_some(Key::Years),
    }
}

/// A column that gives a field under a synonym, where no column has one of the field's names.
struct Synonym {
    key: Key,
    header: Header,
    /// Whether the options outrank it, as they must if a saved book may have passed over it.
    /// That is so of all but those that are one slip from a name, such as `Exp. Date`.
    is_fallback: bool,
}

#[derive(Default)]
pub struct Book<'a> {
    rows: Range<'a>,
    /// How many rows stand above the first trade.
    above: usize,
    headers: &'a [Cell<'a>],
    /// The field that each column names. There are none if the trades are text.
    columns: Vec<Option<Key>>,
    synonyms: Vec<Synonym>,
    keys: &'a [Key],
}

impl<'a> Book<'a> {
    /// `keys` are the fields that a trade may have.
    pub fn new(range: Range<'a>, keys: &'a [Key]) -> Outcome<Self> {
        let first = range.cells.iter().find(|cell| !cell.is_unset());
        if range.columns == 1 && matches!(first, Some(Cell::Text(text)) if text.contains('=')) {
            return Ok(Self { rows: trimmed(range, 0), keys, ..Self::default() });
        }
        let mut names = Key::named(keys);
        names.retain(|(_, key)| !key.is_newer());
        let Some((header_row, headers)) = header::find_row(&range, |cells| claim(&names, cells)) else {
            options::passed_on(first)?;
            refuse!(
                WrongKind,
                "trades starts with {}: give a header row such as type, strike and years above the trades, or one \
                 trade as text with a key and a value for each field",
                Quoted(first.unwrap_or(&Cell::Blank))
            );
        };
        let mut columns = Vec::new();
        for cell in headers {
            let key = field_named(&names, cell)?;
            if let Some(key) = key.filter(|_| columns.contains(&key)) {
                refuse!(
                    WrongKind,
                    "trades has a second header for {}, {}: keep one, or rename it",
                    key.name(),
                    Quoted(cell)
                );
            }
            columns.push(key);
        }
        if header_row + 1 == range.rows {
            refuse!(WrongKind, "trades has a header and no trade: select the rows under it too");
        }
        let rows = trimmed(range, header_row + 1);
        for (place, (name, &field)) in std::iter::zip(headers, &columns).enumerate() {
            lookalikes::check(name, field, &columns, rows.cells.iter().skip(place).step_by(rows.columns))?;
        }
        let synonyms = NEEDED.into_iter().filter(|key| !columns.contains(&Some(*key))).filter_map(|key| {
            let header = synonym_for(key, headers)?;
            Some(Synonym { key, header, is_fallback: header::near(&names, &headers[header.column]).is_none() })
        });
        Ok(Self { rows, above: header_row + 1, headers, synonyms: synonyms.collect(), columns, keys })
    }

    pub fn len(&self) -> usize {
        self.rows.rows
    }

    /// The same failure, naming the row of the range if there are several trades.
    pub fn blame(&self, index: usize, failure: Failure) -> Failure {
        if self.len() > 1 { failure.in_row(self.above + index + 1) } else { failure }
    }

    /// Calls `value` with a trade's own fields, and the first failure in reading them, unless its row is blank.
    pub fn with_trade(&self, index: usize, value: impl FnOnce(&[(Key, &Cell)], Outcome<()>)) {
        let cells = &self.rows.cells[index * self.rows.columns..][..self.rows.columns];
        if self.columns.is_empty() {
            let mut written = Options::default();
            let read = options::passed_on(cells)
                .and_then(|()| written.read("trades", &Range { rows: 1, columns: 1, cells }, self.keys));
            if !cells[0].is_blank() {
                value(&written.settings().collect::<Vec<_>>(), read);
            }
            return;
        }
        let mut own: Vec<_> = self.columns.iter().zip(cells).filter_map(|(key, cell)| Some(((*key)?, cell))).collect();
        // A sum under a column that may be the user's own does not make its row a trade.
        let shows_trade =
            |it: &&Synonym| own.is_empty() || !it.is_fallback || matches!(it.key, Key::Type | Key::Strike);
        let others = self.synonyms.iter().filter(shows_trade).map(|synonym| &cells[synonym.header.column]);
        if own.iter().map(|(_, cell)| *cell).chain(others).all(Cell::is_blank) {
            return;
        }
        // A missing quote spoils only the implied vol.
        let read = options::passed_on(own.iter().filter(|(key, _)| *key != Key::Price).map(|(_, cell)| *cell));
        let values: Vec<Cell> = self.synonyms.iter().map(|synonym| synonym.header.value(self.headers, cells)).collect();
        for (synonym, cell) in self.synonyms.iter().zip(&values) {
            // `Fields` takes a key's second cell for a fallback.
            own.extend(synonym.is_fallback.then_some((synonym.key, &Cell::Blank)));
            own.push((synonym.key, cell));
        }
        value(&own, read);
    }
}

/// How much a row looks like the headers: by its names of fields, or by its synonyms of type, strike and years,
/// with names winning a tie. A title may hold a name too, but not as many, and a line of inputs has numbers.
fn claim(names: &Words<Key>, cells: &[Cell]) -> Option<(usize, usize)> {
    let named = cells.iter().filter(|cell| header::named(names, cell).is_some()).count();
    let terms = NEEDED.into_iter().filter(|&key| key != Key::Price && synonym_for(key, cells).is_some());
    let has_number = cells.iter().any(|cell| matches!(cell, Cell::Number(_)));
    let (named, terms) = if has_number { (named.min(1), 0) } else { (named, terms.count()) };
    (named + terms > 0).then_some((named.max(terms), named))
}

/// The field that a header names. One that only looks as if it were read is an error.
fn field_named(names: &Words<Key>, cell: &Cell) -> Outcome<Option<Key>> {
    options::passed_on([cell])?;
    if cell.text().is_some_and(|text| words::has("dividend dividends", text)) {
        refuse!(
            WrongKind,
            "trades has the header {}, which is no field: give cash dividends in the argument dividends, or head a \
             yearly yield with yield",
            Quoted(cell)
        );
    }
    let is_synonym = Header::shared(0, cell).is_some_and(|it| it.has_known_unit && field(it.meaning).is_some());
    if is_synonym { Ok(header::named(names, cell)) } else { header::read("trades", names, cell) }
}

fn synonym_for(key: Key, headers: &[Cell]) -> Option<Header> {
    Header::best(headers, |meaning| field(meaning) == Some(key))
}

/// The rows from `first` on.
fn trimmed(range: Range<'_>, first: usize) -> Range<'_> {
    let end = if range.rows > Range::WHOLE_COLUMNS { range.filled_rows().max(first + 2) } else { range.rows };
    Range { rows: end - first, columns: range.columns, cells: &range.cells[first * range.columns..end * range.columns] }
}
