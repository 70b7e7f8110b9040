//! The headers of a chain that are no synonym as they stand, but are one with words added or run together.

use super::synonyms::{FILLERS, NOT_A_PRICE, QUOTE_FILLERS, RIGHT_MARKS, UNCOUNTED_UNITS};
use super::{Header, Meaning, words_in};
use crate::sheet::cell::Cell;
use crate::sheet::text::time::Unit;
use crate::sheet::text::words;

/// What is added to the rank of such a header, so that any synonym is preferred.
const LOOSE: usize = 1000;

impl Header {
    /// [`Self::of`], or else a form such as `CBid`, `last_bid_price` or `TTM_months`.
    pub fn in_chain(column: usize, cell: &Cell) -> Option<Self> {
        let loosely = || {
            let words: Vec<String> = words_in(cell.trimmed()?);
            let words: Vec<&str> =
                words.iter().map(String::as_str).filter(|it| it.starts_with(char::is_alphabetic)).collect();
            let of = |text: String| Self::of(column, &Cell::Text(text.into()));
            let is_quote = |header: &Self| {
                matches!(header.meaning, Meaning::Bid | Meaning::Ask | Meaning::BidVol | Meaning::AskVol | Meaning::Vol)
            };
            let quote =
                || without_fillers(&words).and_then(of).or_else(|| of(with_mark_apart(&words)?)).filter(is_quote);
            let price = || of(with_mark_apart(&words)?).filter(|it| it.meaning == Meaning::Price);
            let time = || of(with_unit_in_brackets(&words)?).filter(|header| header.meaning.is_time());
            quote().or_else(price).or_else(time).map(|header| Self { rank: header.rank + LOOSE, ..header })
        };
        Self::of(column, cell).or_else(loosely)
    }
}

fn is_side(word: &&str) -> bool {
    words::has("bid ask offer", word)
}

fn without_fillers(words: &[&str]) -> Option<String> {
    let kept: Vec<&str> = words.iter().copied().filter(|word| !words::has(QUOTE_FILLERS, word)).collect();
    kept.iter().any(is_side).then(|| kept.join(" "))
}

/// `c bid px` from `cbidpx`. But `pclose` is the previous close.
fn with_mark_apart(words: &[&str]) -> Option<String> {
    let letters = words.concat();
    let (mark, rest) = letters.split_at_checked(1)?;
    words::find_text(RIGHT_MARKS, mark).filter(|_| !rest.starts_with("clos")).map(|_| format!("{mark} {rest}"))
}

/// `maturity (months)` from `maturity in months` or `months to maturity`.
fn with_unit_in_brackets(words: &[&str]) -> Option<String> {
    let is_unit = |word: &&str| {
        word.len() > 1 && words::find_text(Unit::WORDS, word).is_some() || words::has(UNCOUNTED_UNITS, word)
    };
    let (units, rest): (Vec<&str>, Vec<&str>) = words.iter().copied().partition(is_unit);
    let name = if rest.iter().all(|word| words::has(FILLERS, word) || *word == "exp") {
        "expiry".to_owned()
    } else {
        rest.join(" ")
    };
    // A column headed Month or Expiry Year is part of a date.
    let is_count = units.iter().any(|unit| unit.ends_with('s') || words::has(UNCOUNTED_UNITS, unit));
    (!units.is_empty() && is_count).then(|| format!("{} ({})", name.trim_end_matches(" in"), units.join(" ")))
}

/// Whether a header that is not known has the word bid, and nothing to say that it is no price.
pub fn may_be_a_bid(cell: &Cell) -> bool {
    let words = cell.trimmed().map(words_in).unwrap_or_default();
    words.iter().any(|word| word == "bid") && !words.iter().any(|word| words::has(NOT_A_PRICE, word))
}
