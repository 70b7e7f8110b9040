//! The rows that are no holding: titles and tickers, which say something of the rows under them, and sums.

use super::instrument::Instrument;
use super::kind::Kind;
use super::names::{self, has_word};
use super::row::Row;
use super::vocabulary::{Column, LOTS, TITLES, TOTALS};
use crate::sheet::cell::Cell;
use crate::sheet::header::words_in;
use crate::sheet::text::words;

/// The longest ticker that may head a group. A longer word, such as ENERGY, is a title or a company.
const LONGEST_TICKER: usize = 5;

/// What the rows above say of the next.
#[derive(Default)]
pub struct Headings {
    pub kind: Option<Kind>,
    pub is_short: bool,
    pub is_lots: bool,
    /// The ticker of the latest heading or holding.
    pub group: Option<String>,
}

impl Headings {
    /// Takes in a heading, and says whether it is a ticker.
    pub fn take(&mut self, text: &str) -> bool {
        let kind = words::find_text(TITLES, text);
        let ticker = names::ticker(text)
            .filter(|ticker| is_short_ticker(ticker) && !text.starts_with(char::is_lowercase) && text.contains(ticker));
        let group = ticker.or_else(|| names::is_future(text).then(|| names::shown(text)));
        if group.is_some() && kind.is_none() && !words::has("long short", text) {
            self.group = group;
            return true;
        }
        // The name of a strategy may stand between a ticker and its legs.
        if !names::is_combination(text) {
            let is_short =
                has_word("short written", text) && !has_word("long term duration", text) && words_in(text).len() <= 3;
            *self = Self { kind, is_short, is_lots: has_word(LOTS, text), group: None };
        }
        false
    }
}

pub fn is_short_ticker(ticker: &str) -> bool {
    names::is_plain(ticker) && names::key(ticker).len() <= LONGEST_TICKER
}

/// Whether a row is a sum. TOTAL SE and a TOTAL MARKET fund are not, for they have a ticker or a price.
pub fn is_total(row: &Row, instrument: &Instrument, is_priced: bool) -> bool {
    let is_sum = |word: &str| words::has(TOTALS, word) || word == "Sum";
    let ends_in_sum = |text: &str| text.rsplit([' ', ':', '-']).find(|word| !word.is_empty()).is_some_and(is_sum);
    let is_label = |text: &str| ends_in_sum(text) || text.split([' ', ':', '-']).next().is_some_and(is_sum);
    let mut texts = row.cells.iter().filter_map(Cell::trimmed);
    [Column::Symbol, Column::Underlying].into_iter().flat_map(|column| row.texts(column)).any(ends_in_sum)
        || [Column::Level, Column::Account].into_iter().flat_map(|column| row.texts(column)).any(is_sum)
        || (!is_priced || instrument.name.is_empty())
            && match (&instrument.ticker, instrument.terms) {
                (None, None) => texts.any(is_label),
                _ => texts.any(|text| is_sum(text) && text != "TOTAL") || is_sum(&instrument.name),
            }
}
