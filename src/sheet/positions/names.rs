//! What a symbol or a description says, where it is not that of a readable option.

use super::kind::Kind;
use super::vocabulary::{BALANCES, CASH, COMBINATIONS, FUNDS, FUTURE_MARKS, KINDS, VENUES};
use crate::sheet::header::words_in;
use crate::sheet::symbol::{right_in, underlying_of};
use crate::sheet::text::{date, has_digit, is_space, number};

const LONGEST_TICKER: usize = 12;
/// Names are cut to this many characters.
const LONGEST: usize = 60;

fn is_among(keywords: &str, word: &str) -> bool {
    keywords.split_ascii_whitespace().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn split(text: &str) -> Vec<&str> {
    text.split(is_space).filter(|word| !word.is_empty()).take(LONGEST).collect()
}

/// Whether one of the words of a text is one of `keywords`.
pub fn has_word(keywords: &str, text: &str) -> bool {
    words_in(text).iter().any(|word| is_among(keywords, word))
}

/// The kind in a cell such as `STK`, `Equity Option` or `FuturesOption`.
pub fn kind_in(text: &str) -> Option<Kind> {
    let words = words_in(text);
    KINDS.iter().find(|(keywords, _)| words.iter().any(|word| is_among(keywords, word))).map(|(_, kind)| *kind)
}

/// The ticker in `XYZ`, `BRK B`, `$SPX.X`, `XYZ:xnas` or `XYZ US Equity`. Another country stays, as in `VOD LN`.
pub fn ticker(text: &str) -> Option<String> {
    let text = text.split_once(':').filter(|(venue, _)| is_among(VENUES, venue)).map_or(text, |(_, rest)| rest);
    let text = text.replace(':', " ").to_ascii_uppercase();
    let all = split(&text);
    let (first, rest) = all.split_first()?;
    let first = first.trim_start_matches(['$', '^', '.']).trim_end_matches('*').trim_end_matches(".X");
    let is_ticker = first.len() <= LONGEST_TICKER
        && first.starts_with(|character: char| character.is_ascii_alphanumeric())
        && first.chars().all(|character| character.is_ascii_alphanumeric() || ".-/&".contains(character));
    let longest_suffix = if rest.last() == Some(&"EQUITY") { 2 } else { 1 };
    match rest.iter().filter(|word| !is_among(VENUES, word)).collect::<Vec<_>>()[..] {
        _ if !is_ticker => None,
        [] => Some(underlying_of(first).to_owned()),
        [suffix] if suffix.len() <= longest_suffix && suffix.chars().all(char::is_alphabetic) => {
            Some(format!("{first} {suffix}"))
        }
        _ => None,
    }
}

/// Whether a ticker can only be a share's. With digits it may be the number of a bond, unless it is like `7203.T`.
pub fn is_plain(ticker: &str) -> bool {
    !has_digit(ticker)
        || ticker.split_once(['.', ' ']).is_some_and(|(code, suffix)| code.len() <= 6 && !has_digit(suffix))
}

/// The first of some names that is such a ticker.
pub fn plain_ticker(names: &[&str]) -> Option<String> {
    names.iter().find_map(|name| ticker(name).filter(|ticker| is_plain(ticker)))
}

/// A currency, or a US money market fund, whose ticker ends in XX.
pub fn is_cash_ticker(ticker: &str) -> bool {
    is_among(CASH, ticker) || ticker.len() == 5 && ticker.ends_with("XX")
}

/// Whether a name is that of cash, or of a figure for the whole account.
pub fn is_balance(text: &str) -> bool {
    let words = words_in(text);
    let is_label = |words: &[String]| is_among(BALANCES, &words.concat());
    !has_digit(text) && words.chunks(1).chain(words.windows(2)).any(is_label)
}

/// What `BRK.B`, `BRK B`, `BRK/B` and the root `BRKB` have in common.
pub fn key(ticker: &str) -> String {
    match ticker.rsplit_once(['.', ' ', '/', '-']) {
        Some((company, class)) if class.len() == 1 => format!("{company}{class}"),
        _ => ticker.to_owned(),
    }
}

/// A name as the result shows it: short, on one line, and not to be taken for a formula.
pub fn shown(text: &str) -> String {
    let name = split(&text.replace(char::is_control, " ")).join(" ");
    name.trim_start_matches(['=', '+', '-', '@', ' ']).chars().take(LONGEST).collect()
}

/// `/ES`, `./ESZ4 EW4Z4 241227C6000`, `ESZ4`, `NIFTY24JUNFUT` or `CL Jul24 @NYMEX`.
pub fn is_future(text: &str) -> bool {
    let words = split(text);
    let is_code = |word: &&str| {
        let root = word.trim_end_matches(|character: char| character.is_ascii_digit());
        (3..=4).contains(&root.len())
            && (1..=2).contains(&(word.len() - root.len()))
            && root.ends_with(['F', 'G', 'H', 'J', 'K', 'M', 'N', 'Q', 'U', 'V', 'X', 'Z'])
    };
    text.trim_start_matches('.').starts_with('/')
        || text.ends_with("-PERPETUAL")
        || has_digit(text)
            && (text.ends_with("FUT")
                || words.iter().skip(1).any(|word| is_among(FUTURE_MARKS, word))
                || matches!(words[..], [_] | [_, "Index"]) && words.first().is_some_and(is_code))
}

/// Whether a name has a date or a month in it, as no company's does.
pub fn is_dated(text: &str) -> bool {
    let words = split(text);
    let is_date = |text: &str| has_digit(text) && !number::is_meant(text) && date::parse_all(text).is_some();
    has_digit(text)
        && (words.iter().any(|word| is_date(word)) || words.windows(2).any(|pair| is_date(&pair.join(" "))))
        && !has_word(FUNDS, text)
}

/// Whether a name is meant as an option's, though its terms cannot be read.
pub fn is_like_an_option(text: &str) -> bool {
    /// A date and a strike have at least this many digits between them.
    const DIGITS: usize = 5;
    let words = split(text);
    let is_code = |word: &&str| {
        let is_typed = |pair: &[u8]| pair[0].is_ascii_digit() && b"CPcp".contains(&pair[1]);
        // A CUSIP has nine characters.
        word.len() > 9
            && word.bytes().filter(u8::is_ascii_digit).count() >= DIGITS
            && word.as_bytes().windows(2).any(is_typed)
    };
    let is_right = |word: &str| right_in(word.trim_matches(|character: char| !character.is_alphabetic())).is_some();
    let has_strike = words.iter().any(|word| number::is_meant(word.trim_matches(char::is_alphabetic)));
    let ends_in_terms = matches!(words[..], [_, .., strike, right] if number::is_meant(strike) && is_right(right));
    words.iter().any(is_code)
        || has_digit(text) && has_word("call put calls puts", text) && !has_word(FUNDS, text)
        || ends_in_terms
        || has_strike && is_dated(text) && text.split([' ', '-']).skip(1).any(is_right)
        || text.matches('-').count() >= 3 && text.rsplit('-').next().is_some_and(is_right)
}

/// `XYZ Iron Condor` or `XYZ 21 JUN 24 105/110 CALL`, but not `BUTTERFLY NETWORK INC`.
pub fn is_combination(text: &str) -> bool {
    let words = split(text);
    let is_strikes = |word: &&str| {
        word.matches('/').count() == 1 && word.split('/').all(|part| part.ends_with(|last: char| last.is_ascii_digit()))
    };
    words.last().is_some_and(|last| last.len() > 4 && is_among(COMBINATIONS, last))
        || has_digit(text) && has_word(COMBINATIONS, text) && !has_word(FUNDS, text)
        || words.iter().any(is_strikes) && is_like_an_option(text)
}

/// The kind of what is neither an option nor a share, where its name tells.
pub fn other_kind(text: &str) -> Option<Kind> {
    let suffix = text.rsplit_once(['.', '/', '-', ' ']).map_or("", |(_, suffix)| suffix);
    let is_debt =
        text.contains('%') || has_word("treasury treas tbill bill note nts bond govt cd", text) || suffix == "Corp";
    if is_among("ws wt", suffix)
        || has_word("warrant warrants wts", text)
        || has_word("wt", text) && has_word("exp", text)
    {
        Some(Kind::Warrant)
    } else if suffix == "Curncy" || text.len() == 7 && !text.contains(' ') && is_among(CASH, suffix) {
        Some(Kind::Currency)
    } else {
        (is_debt && is_dated(text)).then_some(Kind::Bond)
    }
}
