//! Contract symbols, which hold a root, an expiry, a type and a strike.

mod held;

use super::text::date::{self, Readings};
use super::text::{has_digit, words};
use crate::{Right, calendar};
pub use held::{Held, Listing, this_century};

const LONGEST_SYMBOL: usize = 80;
const LONGEST_ROOT: usize = 12;

pub struct Symbol<'a> {
    pub root: Option<&'a str>,
    pub expiry: Readings,
    pub right: Right,
    pub strike: f64,
}

impl<'a> Symbol<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST_SYMBOL || !text.is_ascii() {
            return None;
        }
        let symbol = Self::occ(text).or_else(|| Self::old_cboe(text)).or_else(|| Self::in_words(text))?;
        (symbol.strike > 0.0 && symbol.strike.is_finite()).then_some(symbol)
    }

    fn of_parts(root: &'a str, expiry: Readings, right: Right, strike: f64) -> Self {
        Self { root: is_root(root).then_some(root), expiry, right, strike }
    }

    /// `SPXW230818C04370000`, whose strike is in thousandths, or a broker's `.SPXW230818C4370`.
    fn occ(text: &'a str) -> Option<Self> {
        let (head, strike) = text.split_at(text.rfind(['C', 'P'])?);
        let (root, day) = head.split_at_checked(head.len().checked_sub(6)?)?;
        let (right, strike) = strike.split_at(1);
        let is_in_thousandths = strike.len() == 8 && !strike.contains('.');
        let root = root.rsplit(':').next()?.trim_matches([' ', '.', '-', '_']);
        let strike = decimal(strike)? / if is_in_thousandths { 1000.0 } else { 1.0 };
        Some(Self::of_parts(root, year_month_day(day)?, right_in(right)?, strike))
    }

    /// `2018 Oct 15 1700.00 (SPXW1815J1700)`: year, day, and a letter for both month and type.
    fn old_cboe(text: &'a str) -> Option<Self> {
        let (words, code) = text.strip_suffix(')')?.split_once('(')?;
        let code =
            code.split('-').next()?.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
        let (root, stamp) = code.split_at_checked(code.len().checked_sub(5)?)?;
        let letter = stamp.as_bytes()[4].checked_sub(b'A').filter(|&letter| letter < 24)?;
        let expiry = year_month_day(&format!("{}{:02}{}", &stamp[..2], letter % 12 + 1, &stamp[2..4]))?;
        let right = if letter < 12 { Right::Call } else { Right::Put };
        Some(Self::of_parts(root, expiry, right, decimal(words.split_whitespace().next_back()?)?))
    }

    /// `AAPL Jun 20 2025 200 Call`, `BTC-27DEC24-50000-C`, `AAPL|20250620|200.00C` or `SPX US 12/15/23 C4500 Index`.
    fn in_words(text: &'a str) -> Option<Self> {
        let is_gap = |character: char| " -|_$".contains(character);
        let (root, rest) = text.split_once(is_gap)?;
        let mut words: Vec<&str> =
            rest.split(is_gap).filter(|word| !matches!(*word, "" | "US" | "Index" | "Equity")).collect();
        let last = words.pop()?;
        let letters = last.trim_matches(|character: char| !character.is_ascii_alphabetic());
        let (right, strike) = match letters {
            "" => (words.pop()?, last),
            _ if letters == last => (last, words.pop()?),
            _ => (letters, last.strip_prefix(letters).or(last.strip_suffix(letters))?),
        };
        let expiry = match words[..] {
            [day] if day.len() == 6 => year_month_day(day).or_else(|| date::parse(day))?,
            // A month alone would pass for its first day.
            [_, _] => return None,
            _ => date::parse(&words.join(" "))?,
        };
        Some(Self::of_parts(root, expiry, right_in(right)?, decimal(strike)?))
    }
}

/// Whether a text is a ticker, such as `SPXW`, `BRK.B` or `AMD1`.
pub fn is_root(text: &str) -> bool {
    text.len() <= LONGEST_ROOT
        && text.starts_with(|character: char| character.is_ascii_alphabetic())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || character == '.')
        && !has_digit(text.trim_end_matches(|character: char| character.is_ascii_digit()))
        && text.bytes().filter(u8::is_ascii_digit).count() <= 1
}

/// The underlying of a root. An index has a second root for its weeklies, or for what settles at the close.
pub fn underlying_of(root: &str) -> &str {
    const INDICES: &words::Words<&str> = &[
        ("spxw spxpm spxq", "SPX"),
        ("xspam", "XSP"),
        ("ndxp", "NDX"),
        ("rutw rutq", "RUT"),
        ("vixw", "VIX"),
        ("djxw", "DJX"),
    ];
    words::find_text(INDICES, root).unwrap_or(root)
}

/// The type in a text such as `C`, `Puts` or `Call Options`.
pub fn right_in(text: &str) -> Option<Right> {
    let word = match text.split_once(' ') {
        Some((word, rest)) if ["option", "options"].iter().any(|noun| noun.eq_ignore_ascii_case(rest)) => word,
        _ => text,
    };
    words::find_text(words::RIGHTS, word)
}

fn decimal(text: &str) -> Option<f64> {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.').then(|| text.parse().ok())?
}

/// Six digits, in this century.
fn year_month_day(digits: &str) -> Option<Readings> {
    calendar::compact_serial(2e7 + decimal(digits)?).map(Readings::Certain)
}
