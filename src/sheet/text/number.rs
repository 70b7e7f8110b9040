//! Numbers that arrive as text.

use super::{Quoted, currency, is_space};
use crate::error::refuse;
use crate::sheet::cell::{Cell, Failure, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotANumber {
    /// Like `1,000`, which is one in some countries and a thousand in others.
    Ambiguous,
    Unreadable,
}

/// Reads a number with either decimal mark, and perhaps grouped digits, an exponent, a percent
/// sign, a currency or an accountant's brackets.
pub fn parse(text: &str) -> Result<f64, NotANumber> {
    if text.len() > 200 {
        return Err(NotANumber::Unreadable);
    }
    let plain = |character| match character {
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        '\'' | '\u{2019}' => ' ',
        // The full-width forms of East Asian keyboards.
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        _ if is_space(character) => ' ',
        _ => character,
    };
    let text: String = text.chars().map(plain).collect();
    let (is_negative, rest) = split_sign(text.trim());
    let (is_negative, rest) = match currency::stripped(rest) {
        Some(rest) if !is_negative => split_sign(rest),
        rest_or_none => (is_negative, rest_or_none.unwrap_or(rest)),
    };
    let (rest, percent) = rest.strip_suffix('%').map_or((rest, 0), |rest| (rest.trim_end(), 2));
    let (mantissa, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let exponent = i32::from(exponent.parse::<i16>().map_err(|_| NotANumber::Unreadable)?) - percent;
    // The percent goes into the exponent, so that 7% is exactly the number typed as 0.07.
    let value: f64 = format!("{}e{exponent}", plain_decimal(mantissa)?).parse().map_err(|_| NotANumber::Unreadable)?;
    if value.is_finite() { Ok(if is_negative { -value } else { value }) } else { Err(NotANumber::Unreadable) }
}

/// Whether a text is meant as a number, even if its comma could mark either thousands or decimals.
pub fn is_meant(text: &str) -> bool {
    parse(text) != Err(NotANumber::Unreadable)
}

/// The two readings of a text such as `1,250` or `1.250`: with its mark for decimals, and for thousands.
/// A cell alone cannot tell them apart, but a history or a chain around it can.
pub fn either_scale(text: &str) -> Option<[f64; 2]> {
    let mark = text.trim_end_matches(|character: char| !character.is_numeric()).rfind([',', '.'])?;
    let (whole, rest) = (&text[..mark], &text[mark + 1..]);
    let with = |new: &str| parse(&format!("{whole}{new}{rest}"));
    let has_three_digits = rest.chars().take_while(|character| character.is_numeric()).count() == 3;
    (has_three_digits && with(",") == Err(NotANumber::Ambiguous)).then(|| Some([with(".").ok()?, with("").ok()?]))?
}

/// Whether more of the numbers in these texts surely have a decimal comma than a decimal point.
pub fn has_decimal_commas(cells: &[Cell]) -> bool {
    let vote = |text: &str| match text.rfind([',', '.']).filter(|_| parse(text).is_ok()).map(|at| &text[at..=at]) {
        Some(",") if text.matches(',').count() == 1 => 1,
        Some(".") if either_scale(text).is_none() => -1,
        _ => 0,
    };
    cells.iter().filter_map(Cell::text).map(vote).sum::<i64>() > 0
}

fn split_sign(text: &str) -> (bool, &str) {
    let negated = text.strip_prefix('-').or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    (negated.is_some(), negated.or(text.strip_prefix('+')).unwrap_or(text).trim())
}

/// Digits with a point for the decimal mark, and no grouping.
fn plain_decimal(mantissa: &str) -> Result<String, NotANumber> {
    let last_mark = mantissa.rfind([',', '.']);
    let decimal_mark = last_mark.filter(|&at| mantissa.find(&mantissa[at..=at]) == Some(at));
    let (whole, fraction) = decimal_mark.map_or((mantissa, ""), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_first_group = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    let groups: Vec<&str> = match whole.chars().find(|character| [',', '.', ' '].contains(character)) {
        Some(separator) => whole.split(separator).collect(),
        None => vec![whole],
    };
    // Indian grouping has pairs of digits before the last three.
    let is_grouped = |(last, middle): (&&str, &[&str])| {
        last.len() == 3 && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
    };
    let is_whole = groups.len() == 1 || (is_first_group(groups[0]) && groups[1..].split_last().is_some_and(is_grouped));
    if !(is_whole && is_digits(fraction) && groups.iter().all(|group| is_digits(group))) {
        return Err(NotANumber::Unreadable);
    }
    if groups.len() == 1 && is_first_group(whole) && fraction.len() == 3 && mantissa.contains(',') {
        return Err(NotANumber::Ambiguous);
    }
    Ok(format!("{}.{fraction}", groups.concat()))
}

/// The number in a cell, if it has one beyond doubt.
pub fn of(cell: &Cell) -> Option<f64> {
    if let Cell::Number(number) = cell { Some(*number) } else { parse(cell.text()?).ok() }
}

/// The number in a cell of a file whose decimal mark is known, so that `1,250` is in no doubt.
pub fn in_file(cell: &Cell, has_decimal_commas: bool) -> Option<f64> {
    match cell.text().and_then(|text| Some((text, either_scale(text)?))) {
        Some((text, [small, large])) => Some(if text.contains(',') == has_decimal_commas { small } else { large }),
        None => of(cell),
    }
}

/// The number in a cell or an error, for the argument `name`.
pub fn read(name: &str, cell: &Cell) -> Outcome<f64> {
    match (of(cell), cell) {
        (Some(number), _) => Ok(number),
        (_, Cell::Error(error)) => Err(Failure::Input(*error)),
        (_, Cell::Text(text)) if parse(text) == Err(NotANumber::Ambiguous) => refuse!(
            WrongKind,
            "{name} is {}, where the comma could mark thousands or decimals: enter it as a number, or without the comma",
            Quoted(cell)
        ),
        _ => refuse!(WrongKind, "{name} is {}: enter a number", Quoted(cell)),
    }
}

/// The whole number in a cell, from `least` to `most`.
pub fn read_count(name: &str, cell: &Cell, least: u32, most: u32) -> Outcome<u32> {
    let number = read(name, cell)?;
    // A count that a sheet has worked out, such as 0.7*10, may be off by rounding.
    let whole = number.round();
    if !((number - whole).abs() <= 1e-9 && (f64::from(least)..=f64::from(most)).contains(&whole)) {
        refuse!(OutOfRange, "{name} is {}: enter a whole number from {least} to {most}", Quoted(cell));
    }
    Ok(whole as u32)
}
