//! The name of an underlying, however a book, a table of markets or a list of dividends writes it.

use super::cell::Cell;
use super::header;
use super::symbol::{self, Symbol};
use super::text::words::{self, Words};
use super::text::{marks, number};
use std::fmt;

/// What a header says of its column. The surest is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Underlying,
    /// A ticker, or the symbol of the contract itself.
    Symbol,
}

const HEADERS: &Words<Naming> = &[
    (
        "underlying underlyings underlier underlyer und undl ul underlyingsymbol underlyingticker underlyingname \
         underlyingasset undsymbol root rootsymbol optionroot basiswert sousjacent subyacente",
        Naming::Underlying,
    ),
    (
        "ticker symbol sym stock tickersymbol stocksymbol stockticker optionsymbol optionticker contractsymbol security \
         asset coin",
        Naming::Symbol,
    ),
];

/// What starts a label of the user's own, and no ticker.
const LABELS: &str = "call put yes no long short";

impl Naming {
    pub fn of(header: &Cell) -> Option<Self> {
        header::named(HEADERS, header)
    }

    /// The underlying in a cell of such a column.
    pub fn name_in(self, cell: &Cell) -> Option<Name> {
        // Some exchanges number their shares, and a sheet drops the zeros in front.
        if let Some(number) =
            number::of(cell).filter(|_| !cell.text().is_some_and(|it| it.contains(char::is_alphabetic)))
        {
            return Name::new(&number.to_string()).filter(|_| number.fract() == 0.0 && number > 0.0);
        }
        let is_capitals = |text: &str| text.bytes().all(|byte| byte.is_ascii_uppercase());
        let text = cell.trimmed().filter(|text| is_capitals(text) || !marks::is_no_value(cell))?;
        if let Some(root) = Symbol::parse(text).and_then(|symbol| symbol.root) {
            return Name::new(root);
        }
        let ticker = without_suffix(text);
        let digits = ticker.matches(char::is_numeric).count();
        let root = ticker.split(|letter: char| !letter.is_ascii_uppercase()).next().unwrap_or("");
        match self {
            // P95 is a label, and a symbol of an unknown form, such as NIFTY24JAN21000CE, still starts with its root.
            Self::Symbol if root.len() == 1 && digits == ticker.len() - 1 && digits > 1 => None,
            Self::Symbol if words::has(LABELS, ticker.split(|it: char| !it.is_alphabetic()).next().unwrap_or("")) => {
                None
            }
            Self::Symbol if digits > 3 && !root.is_empty() => Name::new(root),
            Self::Symbol if ticker.split_once(' ').is_some_and(|(_, class)| class.len() > 1) => None,
            _ => Name::new(ticker),
        }
    }
}

/// A ticker without the market and the sector that Bloomberg adds, as in `XYZ US Equity`.
fn without_suffix(text: &str) -> &str {
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [ticker, "US", _] | [ticker, _] if text.to_lowercase().ends_with(" equity") => ticker,
        [ticker, suffix] if words::has("index us", suffix) => ticker,
        _ => text,
    }
}

/// A ticker in capitals and without its punctuation, so that `BRK.B` is `brk b` and `^SPX` is `SPXW`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name(String);

impl Name {
    fn new(ticker: &str) -> Option<Self> {
        const LONGEST: usize = 60;
        // A slash at the start marks a future.
        let is_kept = |&(at, letter): &(usize, char)| letter.is_alphanumeric() || (at, letter) == (0, '/');
        let letters: String = ticker.char_indices().filter(is_kept).map(|(_, letter)| letter).take(LONGEST).collect();
        let letters = letters.to_uppercase();
        (!letters.is_empty() && letters != "/").then(|| Self(symbol::underlying_of(&letters).to_owned()))
    }

    pub fn cell(&self) -> Cell<'static> {
        Cell::Text(self.0.clone().into())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}
