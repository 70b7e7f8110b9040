//! The headers of any table: which row holds them, and what each says of its column.
//!
//! | A header is read as | By | In |
//! |---|---|---|
//! | One of the table's own names, such as a field of a trade | [`named`] | Books and term tables |
//! | A synonym from the list that tables share | [`Header::of`] | Chains, and the above where no name is found |
//! | A phrase with a keyword in it | [`Series::of`] | Histories |
//!
//! Saved workbooks have columns of the user's own, which must go on being passed over. So a table's names are fixed,
//! and a synonym never outranks anything from which such a workbook could have been priced.

mod loose;
mod synonyms;

use super::cell::{Cell, Outcome, Range};
use super::text::folded::fold;
use super::text::time::Unit;
use super::text::words::{self, Words};
use super::text::{Quoted, currency, number};
use crate::Right;
use crate::error::refuse;
pub use loose::may_be_a_bid;
use std::cmp::Reverse;
use synonyms::{
    COMMON, EVENTS, FILLERS, KEYWORDS, ONLY_IN_CHAINS, PERCENTS, PLAIN_UNITS, RIGHT_MARKS, SYNONYMS, YEARLY,
};
pub use synonyms::{Meaning, Series};

pub const MOST_TITLES: usize = 20;

/// The row of headers and its index: the first with the best `claim`, among the titles at the top of a range.
pub fn find_row<'a, Claim: Ord>(
    range: &Range<'a>,
    claim: impl Fn(&[Cell]) -> Option<Claim>,
) -> Option<(usize, &'a [Cell<'a>])> {
    let rows = range.by_rows().take(MOST_TITLES).enumerate();
    rows.filter_map(|row| Some((Reverse(claim(row.1)?), row))).min_by(|a, b| a.0.cmp(&b.0)).map(|(_, row)| row)
}

/// The text before the first of `marks`, and the unit from there on, without its brackets.
fn split_unit<'a>(text: &'a str, marks: &[char]) -> (&'a str, &'a str) {
    let (name, unit) = text.split_at(text.find(marks).unwrap_or(text.len()));
    (name, unit.trim_matches(|character: char| character.is_whitespace() || "()[]:*".contains(character)))
}

/// What may end a name. A synonym ends only at a round bracket, since chains have titles such as `Bid: 105.55`.
const UNIT_MARKS: &[char] = &['(', '[', '%', ':', '*'];

/// Whether a unit changes nothing, as in `Expiry (years)` or `Strike ($)`.
fn is_plain(unit: &str) -> bool {
    unit.is_empty() || words::has(PLAIN_UNITS, unit) || currency::stripped(unit) == Some("")
}

/// The meaning of a header that is one of `names`, with a plain unit or none.
pub fn named<T: Copy>(names: &Words<T>, cell: &Cell) -> Option<T> {
    let (name, unit) = split_unit(cell.text()?, UNIT_MARKS);
    words::find_text(names, name.trim_end().trim_end_matches('.')).filter(|_| is_plain(unit))
}

/// The same for a header in percent, such as `Rate (%)`, `Vol %` or `Yield in % p.a.`.
pub fn in_percent<T: Copy>(names: &Words<T>, cell: &Cell) -> Option<T> {
    let text = cell.trimmed()?.to_lowercase().replace('％', "%");
    let (name, unit) = text.strip_prefix('%').map_or_else(|| split_unit(&text, UNIT_MARKS), |name| (name, "%"));
    let (before, after) = PERCENTS.split(' ').find_map(|percent| unit.split_once(percent))?;
    let is_idle = |word: &str| word == "in" || is_plain(word) || words::has(YEARLY, word);
    let is_all = [before, after].iter().flat_map(|rest| rest.split([' ', ',', '(', ')', '[', ']'])).all(is_idle);
    let name = name.trim_end().trim_end_matches([',', '.']);
    words::find_text(names, name.strip_suffix(" in").unwrap_or(name)).filter(|_| is_all)
}

/// [`in_percent`], unless a saved table may have passed over the column beside one that has the plain name.
pub fn percent_among<T: Copy + PartialEq>(names: &Words<T>, cell: &Cell, headers: &[Cell]) -> Option<T> {
    let has_plain = |meaning: T| headers.iter().any(|other| named(names, other) == Some(meaning));
    in_percent(names, cell).filter(|&meaning| near(names, cell).is_some() || !has_plain(meaning))
}

/// The one of `names` that a header is at most one slip from, whatever its unit.
pub fn near<T>(names: &Words<T>, cell: &Cell) -> Option<&'static str> {
    /// Shorter names have too many neighbours for a slip to be told.
    const SHORTEST: usize = 3;
    let text = cell.text().filter(|_| named(&[(COMMON, ())], cell).is_none())?;
    let typed: String = words::letters(split_unit(text, UNIT_MARKS).0).take(40).collect();
    let is_near = |spelling: &str| {
        let may_slip = spelling.len() >= SHORTEST && typed.len() >= SHORTEST - 1 && !spelling.contains('/');
        strsim::damerau_levenshtein(spelling, &typed) <= usize::from(may_slip)
    };
    names.iter().find(|(spellings, _)| spellings.split(' ').any(is_near)).map(|(spellings, _)| words::name(spellings))
}

/// [`named`], but a header that is only [`near`] a name is an error: to pass over it would give a wrong price.
pub fn read<T: Copy>(table: &str, names: &Words<T>, cell: &Cell) -> Outcome<Option<T>> {
    let found = named(names, cell);
    let Some(name) = found.map_or_else(|| near(names, cell), |_| None) else { return Ok(found) };
    refuse!(
        WrongKind,
        "{table} has the header {}, which is nearly {name}: write {name}, with its values in Penta's units, or give a \
         column of your own another name",
        Quoted(cell)
    );
}

/// A header that is one of the shared synonyms.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub column: usize,
    pub meaning: Meaning,
    /// The place of its spelling among its meaning's. The lowest is preferred.
    pub rank: usize,
    /// As in `Call Bid`, `C_BID` or `Bid (call)`.
    pub right: Option<Right>,
    /// What a number under it counts, if it is a time.
    pub unit: Unit,
    /// Whether its unit is none, plain, that of a time, or only marks the calls or the puts.
    pub has_known_unit: bool,
    /// Whether it means the same outside a chain, where `Price 2023` or `Call Price` may be the user's own.
    is_shared: bool,
}

impl Header {
    /// The rank of a header that is only `Calls` or `Puts`, which counts as a symbol.
    pub const BARE: usize = usize::MAX;

    /// Only letters count, and not their case or accents.
    pub fn of(column: usize, cell: &Cell) -> Option<Self> {
        const LONGEST: usize = 60;
        let text = fold(cell.trimmed().filter(|text| text.len() <= LONGEST)?);
        let (name, unit) = split_unit(&text, &['(']);
        let mut words: Vec<&str> = split(name, char::is_alphabetic).collect();
        // Data frames mark a second column of one name as bid.1 or bid_y.
        words.pop_if(|word| matches!(*word, "x" | "y"));
        let letters = words.concat();
        let unmarked = |mark: &str| {
            // A short mark must be a word of its own.
            let is_word = |word: Option<&&str>| mark.len() > 2 || word == Some(&mark);
            let rest = letters.strip_prefix(mark).filter(|_| is_word(words.first()));
            match rest.or(letters.strip_suffix(mark).filter(|_| is_word(words.last())))? {
                "" => Some((Meaning::Symbol, Self::BARE)),
                rest => synonym(rest),
            }
        };
        let marked = |&(marks, right): &(&str, Right)| Some((marks.split(' ').find_map(unmarked)?, Some(right)));
        let right_as_unit = words::find_text(RIGHT_MARKS, unit);
        let whole = synonym(&letters).map(|found| (found, right_as_unit));
        let ((meaning, rank), right) = whole.or_else(|| RIGHT_MARKS.iter().find_map(marked))?;
        let telling: Vec<&str> = split(unit, char::is_alphabetic).filter(|word| !words::has(FILLERS, word)).collect();
        let stated = words::find_text(Unit::WORDS, &telling.join(" ")).filter(|_| meaning.is_time());
        let says_nothing = meaning.is_time() && telling.is_empty() && unit.contains(char::is_alphabetic);
        // `Expiry (days)` is a count and no date.
        let meaning = if stated == Some(Unit::DAY) || meaning.is_time() && unit.starts_with("day") {
            Meaning::Days
        } else {
            meaning
        };
        let is_all_letters = words::letters(name).filter(|letter| !"./[]".contains(*letter)).eq(letters.chars());
        Some(Self {
            column,
            meaning,
            rank,
            right,
            unit: stated.unwrap_or(if meaning == Meaning::Days { Unit::DAY } else { Unit::YEAR }),
            has_known_unit: is_plain(unit) || says_nothing || stated.is_some() || right_as_unit.is_some(),
            is_shared: is_all_letters && right.is_none() && !words::has(ONLY_IN_CHAINS, &letters),
        })
    }

    /// The same for a book or a term table.
    pub fn shared(column: usize, cell: &Cell) -> Option<Self> {
        Self::of(column, cell).filter(|header| header.is_shared)
    }

    /// The preferred one of a row's shared headers whose meaning is wanted. Of two alike, neither is.
    pub fn best(cells: &[Cell], is_wanted: impl Fn(Meaning) -> bool) -> Option<Self> {
        let all = cells.iter().enumerate().filter_map(|(column, cell)| Self::shared(column, cell));
        let wanted: Vec<Self> = all.filter(|header| is_wanted(header.meaning)).collect();
        let order = |header: &Self| (!header.has_known_unit, header.meaning, header.rank);
        let best = wanted.iter().copied().min_by_key(order)?;
        (wanted.iter().filter(|other| order(other) == order(&best)).count() == 1).then_some(best)
    }

    /// Its cell of a row, with a count of days, weeks or months turned into years. Where the unit is not known it is
    /// the header itself, so that whatever needs the value refuses it and quotes the header.
    pub fn value(&self, headers: &[Cell], cells: &[Cell]) -> Cell<'static> {
        let cell = &if self.has_known_unit { cells } else { headers }[self.column];
        let count = number::of(cell).filter(|_| self.unit != Unit::YEAR);
        count.map_or_else(|| cell.owned(), |count| Cell::Number(self.unit.years(count)))
    }
}

/// The meaning of these letters, and their rank among its spellings.
fn synonym(letters: &str) -> Option<(Meaning, usize)> {
    let rank = |spellings: &str| spellings.split(' ').position(|spelling| spelling == letters);
    SYNONYMS.iter().find_map(|&(spellings, meaning)| Some((meaning, rank(spellings)?)))
}

impl Series {
    /// What the keywords in a history's header say.
    pub fn of(text: &str) -> Option<Self> {
        let mut words = words_in(text);
        // Some sites run a sentence of help on from the header: "Close Close price adjusted for splits."
        if words.len() > 5 {
            words.truncate(3);
        }
        let found = KEYWORDS.iter().filter(|(keywords, _)| has(&words, keywords));
        let found: Vec<Self> = found.map(|(_, series)| *series).collect();
        let price = found.iter().copied().filter(|series| (Self::Value..=Self::Close).contains(series)).max();
        match found.first() {
            Some(Self::Date) => Some(Self::Date),
            Some(Self::Return) if price.is_none() => Some(Self::Return),
            _ if found.contains(&Self::Other) || text.contains('%') => Some(Self::Other),
            _ if found.contains(&Self::AdjustedClose) && !has(&words, "non not un 不复权") => {
                Some(Self::AdjustedClose)
            }
            _ => price,
        }
    }
}

/// Whether a text announces a dividend or a split.
pub fn is_event(text: &str) -> bool {
    has(&words_in(text), EVENTS)
}

/// The words of a header, however they are joined: `Adj Close`, `adj_close` or `adjClose`.
pub fn words_in(text: &str) -> Vec<String> {
    const LONGEST: usize = 200;
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in text.chars().take(LONGEST) {
        if previous.is_lowercase() && (letter.is_uppercase() || letter.is_numeric()) {
            spaced.push(' ');
        }
        spaced.push(letter);
        previous = letter;
    }
    split(&fold(&spaced), char::is_alphanumeric).map(str::to_owned).collect()
}

fn split(text: &str, is_letter: fn(char) -> bool) -> impl Iterator<Item = &str> {
    text.split(move |character| !is_letter(character)).filter(|word| !word.is_empty())
}

/// Whether one of `words` is one of `keywords`, which are written as in [`KEYWORDS`].
pub fn has(words: &[String], keywords: &str) -> bool {
    let matches = |keyword: &str, word: &str| match keyword.strip_suffix('*') {
        Some(start) => word.starts_with(start),
        None if keyword >= "\u{3000}" => word.contains(keyword),
        None => word == keyword,
    };
    keywords.split(' ').any(|keyword| words.iter().any(|word| matches(keyword, word)))
}
