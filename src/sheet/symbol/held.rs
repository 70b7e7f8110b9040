//! The further ways in which a statement names an option. A chain has columns for its terms, and needs none of them.

use super::{Symbol, right_in, year_month_day};
use crate::Right;
use crate::sheet::text::date::{self, Readings};
use crate::sheet::text::{has_digit, is_space, number, words};

const LONGEST: usize = 200;
/// Words that say nothing, unless they come first: EXP is a ticker.
const FILLERS: &str = "exp exp. expires expiry expiring opt option";
/// What may follow the terms. Another word might change the contract, as DIGITAL would.
const ENDINGS: &str = "equity index w weekly weeklys am pm 100 adj ns";
/// What Bloomberg puts after a US ticker.
const US_EXCHANGES: &str = "us uo un uw uq";

/// Where the form of a name shows an option to be listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    Us,
    India,
    /// A crypto exchange, whose prices are in coins.
    Coins,
    Elsewhere,
    Unknown,
}

pub struct Held {
    pub root: Option<String>,
    /// Whether it names neither a ticker nor a company, as under a heading that does.
    pub is_bare: bool,
    pub expiry: Readings,
    pub right: Right,
    pub strike: f64,
    pub listing: Listing,
    pub multiplier: Option<f64>,
    /// Whether it says that it delivers something other than the usual shares.
    pub is_adjusted: bool,
}

impl Held {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > LONGEST || !has_digit(text) {
            return None;
        }
        let text = text.replace(is_space, " ").replace('\u{2019}', "'").to_ascii_uppercase();
        let held = match unpacked(&text) {
            Some((phrase, listing)) => Self { listing, ..Self::in_phrase(&phrase)? },
            None => Self::occ(&text)
                .or_else(|| Self::in_brackets(&text))
                .or_else(|| Self::in_phrase(&text))
                .or_else(|| Self::joined(&text))?,
        };
        (held.strike > 0.0 && held.strike.is_finite()).then_some(held)
    }

    fn of(Symbol { root, expiry, right, strike }: Symbol, listing: Listing) -> Self {
        let root = root.map(str::to_owned);
        Self { root, is_bare: false, expiry, right, strike, listing, multiplier: None, is_adjusted: false }
    }

    fn occ(text: &str) -> Option<Self> {
        /// No US strike is this high. Some brokers write thousandths without their leading zeros.
        const THOUSANDTHS: f64 = 1e5;
        let held = Self::of(Symbol::occ(text)?, Listing::Us);
        Some(Self { strike: held.strike / if held.strike < THOUSANDTHS { 1.0 } else { 1000.0 }, ..held })
    }

    /// `SPX APR2022 4300 P [SPXW  220429P04300000 100]`, which ends in the multiplier.
    fn in_brackets(text: &str) -> Option<Self> {
        let (code, multiplier) = text.strip_suffix(']')?.split_once('[')?.1.rsplit_once(' ')?;
        Some(Self { multiplier: Some(amount(multiplier)?), ..Self::occ(code)? })
    }

    /// `BTC-27DEC24-50000-C`, and the other forms of a chain that have no space.
    fn joined(text: &str) -> Option<Self> {
        let is_coin = text.starts_with("BTC-") || text.starts_with("ETH-");
        let held = Self::of(Symbol::parse(text)?, if is_coin { Listing::Coins } else { Listing::Unknown });
        (!text.contains(' ')).then_some(Self { expiry: this_century(held.expiry)?, ..held })
    }

    /// Words in any usual order: `XYZ Jun 21 '24 $105 Call`, `CALL (XYZ) XYZ CORP JUN 21 24 $105 (100 SHS)` or
    /// `100 (Weeklys) 8 MAR 24 95 PUT`. The date is the first that leaves no number unexplained.
    fn in_phrase(text: &str) -> Option<Self> {
        let pieces = || text.split(['(', ')', '[', ']']);
        let notes: Vec<&str> = pieces().skip(1).step_by(2).map(str::trim).collect();
        let mut words = Vec::new();
        for word in pieces().step_by(2).flat_map(|piece| piece.split([' ', '|', '_'])) {
            match word {
                "" | "-" | "$" => {}
                _ if words.is_empty() || matches!(words[..], ["CALL" | "PUT"]) && !has_digit(word) => words.push(word),
                _ if words::has(FILLERS, word) => {}
                _ => words.extend(unglued(word)),
            }
        }
        (0..words.len()).flat_map(|at| [at..at + 1, at..at + 3]).find_map(|span| {
            let day = words.get(span.clone())?;
            let mut held = Self::around(&words[..span.start], day_in(day)?, &words[span.end..], &notes)?;
            let is_us_form = text.contains('$') || day[0].contains('/') || held.multiplier == Some(100.0);
            if held.listing == Listing::Unknown && is_us_form {
                held.listing = Listing::Us;
            }
            Some(held)
        })
    }

    /// The option whose expiry stands between these words.
    fn around(mut head: &[&str], mut expiry: Readings, tail: &[&str], notes: &[&str]) -> Option<Self> {
        let is_term = |word: &&&str| right_in(word).is_some() || amount(word).is_some();
        let (terms, ending) = tail.split_at(tail.iter().take(2).take_while(is_term).count());
        let mut right = terms.iter().copied().find(|word| right_in(word).is_some());
        let mut strike = terms.iter().copied().find(|word| amount(word).is_some());
        if terms.len() > usize::from(right.is_some()) + usize::from(strike.is_some()) {
            return None;
        }
        // CALL or PUT comes first, unless that is the ticker.
        let is_led = right.is_none()
            && matches!(head.first(), Some(&("CALL" | "PUT")))
            && head.get(1).is_none_or(|next| amount(next).is_none());
        if is_led {
            right = head.split_off_first().copied();
        }
        while let Some((&word, rest)) = head.split_last() {
            let is_price = word.starts_with('$') && strike.is_none_or(|other| other == "100");
            if right.is_none() && right_in(word).is_some() && (word.len() > 2 || !rest.is_empty()) {
                right = Some(word);
            } else if amount(word).is_some() && (is_price || strike.is_none() && rest.len() <= 2) {
                strike = Some(word);
            } else {
                break;
            }
            head = rest;
        }
        let is_ending = |word: &&str| words::has(ENDINGS, word) || word.starts_with('@') || is_led && !has_digit(word);
        let (right, strike) = right.zip(strike).filter(|_| ending.iter().all(is_ending))?;

        // Before the date, thinkorswim writes the multiplier, or the shares delivered over it, as in 19/100.
        let is_size = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/');
        let size = head.last().copied().filter(|word| !is_led && head.len() <= 2 && is_size(word));
        let head = &head[..head.len() - usize::from(size.is_some())];
        let is_bloomberg = matches!(ending, ["EQUITY" | "INDEX"]);
        if let (true, Readings::Either { month_first: Some(date), .. }) = (is_bloomberg, expiry) {
            expiry = Readings::Certain(date);
        }
        let (root, listing) = match (head, notes) {
            (_, [ticker, ..]) if is_led && super::is_root(&ticker.replace('/', ".")) => {
                (Some(ticker.to_string()), Listing::Us)
            }
            ([root, exchange], _) if words::has(US_EXCHANGES, exchange) => (Some(root.to_string()), Listing::Us),
            ([_] | [_, _], _) if is_bloomberg => (Some(head.join(" ")), Listing::Elsewhere),
            ([root], _) => (Some(root.to_string()), Listing::Unknown),
            ([_, class], _) if class.len() == 1 => (Some(head.join(" ")), Listing::Unknown),
            _ => (None, Listing::Unknown),
        };
        let is_odd = |note: &&str| has_digit(note) && *note != "100 SHS";
        Some(Self {
            is_bare: root.is_none() && head.is_empty(),
            root,
            expiry,
            right: right_in(right)?,
            strike: amount(strike)?,
            listing: if matches!(right, "CE" | "PE") { Listing::India } else { listing },
            multiplier: size.and_then(amount).or(notes.contains(&"100 SHS").then_some(100.0)),
            is_adjusted: size.is_some_and(|size| !matches!(size, "10" | "100" | "1000"))
                || notes.iter().any(is_odd)
                || notes.iter().chain(ending).any(|word| matches!(*word, "ADJ" | "NS")),
        })
    }
}

/// A broker's code with no space in it, as a phrase.
fn unpacked(text: &str) -> Option<(String, Listing)> {
    /// The futures markets' letters for the months.
    const MONTHS: &str = "FGHJKMNQUVXZ";
    let (root, code) = text.split_at(text.find(|character: char| character.is_ascii_digit())?);
    let (code, exchange) = code.split_once(':').unwrap_or((code, ""));
    let (first, second, rest) = (code.get(..2)?, code.get(2..3)?, code.get(5..)?);
    let third = code.get(3..5).filter(|_| !text.contains(' '))?;
    let us_if = |is_us: bool| if is_us { Listing::Us } else { Listing::Unknown };
    if let Some(root) = root.strip_suffix('_').filter(|_| first <= "12") {
        // TD Ameritrade's XYZ_062124C105 has the month first.
        let (day, year, terms) = (code.get(2..4)?, code.get(4..6)?, code.get(6..)?);
        terms.starts_with(['C', 'P']).then(|| (format!("{root} {year}{first}{day} {terms}"), Listing::Us))
    } else if let Some((root, month)) = root.strip_suffix('/').zip(MONTHS.find(second)) {
        // Saxo's XYZ/21M24C105:xcbf.
        Some((format!("{root} {third}{:02}{first} {rest}", month + 1), us_if(exchange == "XCBF")))
    } else if rest.ends_with("CE") || rest.ends_with("PE") {
        // India's weekly NIFTY2462023000CE. A monthly one names no day.
        Some((format!("{root} {first}{:02}{third} {rest}", "123456789OND".find(second)? + 1), Listing::India))
    } else {
        // Questrade's XYZ21Jun24C105.00.
        let (day, terms) = code.split_at(code.rfind(['C', 'P'])?);
        let is_packed = root.ends_with(char::is_alphabetic) && day.contains(char::is_alphabetic) && day.len() <= 7;
        is_packed.then(|| (format!("{root} {day} {terms}"), us_if(terms.contains('.'))))
    }
}

/// `C105` or `105C` as two words, and any other as one.
fn unglued(word: &str) -> Vec<&str> {
    let letters = word.trim_matches(|character: char| !character.is_ascii_alphabetic());
    let strike = word.strip_prefix(letters).or(word.strip_suffix(letters));
    match strike.filter(|strike| right_in(letters).is_some() && amount(strike).is_some()) {
        Some(strike) => vec![strike, letters],
        None => vec![word],
    }
}

/// A strike or a size, such as `$4,500` or `47.5`.
fn amount(word: &str) -> Option<f64> {
    let digits = word.strip_prefix('$').unwrap_or(word);
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    is_plain.then(|| number::parse(digits).or_else(|_| number::parse(&digits.replace(',', ""))).ok())?
}

/// The date in one word or three, if they name its day.
fn day_in(words: &[&str]) -> Option<Readings> {
    let is_digits = |word: &str| word.trim_matches([',', '\'']).bytes().all(|byte| byte.is_ascii_digit());
    let numbers = |word: &str| word.split(|it: char| !it.is_ascii_digit()).filter(|run| !run.is_empty()).count();
    this_century(match *words {
        [word] if word.len() == 6 && is_digits(word) => year_month_day(word)?,
        [word] if word.len() == 8 && is_digits(word) => date::parse(word)?,
        [word] if amount(word).is_none() && numbers(word) + usize::from(word.contains(char::is_alphabetic)) == 3 => {
            date::parse(word)?
        }
        [first, second, year]
            if is_digits(year)
                && (is_digits(first) && !has_digit(second) || !has_digit(first) && is_digits(second)) =>
        {
            date::parse(&words.join(" "))?
        }
        _ => return None,
    })
}

/// An expiry is from 2000 to 2099, though a sheet takes the years 30 to 49 for the 1930s and 1940s.
pub fn this_century(readings: Readings) -> Option<Readings> {
    const CENTURY: f64 = 36_525.0;
    let moved = |date: f64| {
        let date = if date < crate::calendar::DATES.start { date + CENTURY } else { date };
        (CENTURY..2.0 * CENTURY).contains(&date).then_some(date)
    };
    match readings {
        Readings::Certain(date) => moved(date).map(Readings::Certain),
        Readings::Either { day_first, month_first } => {
            let (day_first, month_first) = (day_first.and_then(moved), month_first.and_then(moved));
            day_first.or(month_first).map(|_| Readings::Either { day_first, month_first })
        }
    }
}
