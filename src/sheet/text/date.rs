//! Dates that arrive as text.

use super::clock::split_time;
use super::{Quoted, is_space, months, number};
use crate::calendar::{DATES, Epoch, compact_serial, serial};
use crate::error::refuse;
use crate::sheet::cell::{Cell, Failure, Outcome};

/// A date as a spreadsheet's serial number, under each order of day and month that could be meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Readings {
    /// The form itself says which is the month.
    Certain(f64),
    /// A form such as 03/04/2024. At least one reading is a real date.
    Either { day_first: Option<f64>, month_first: Option<f64> },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

impl Readings {
    /// The date under one order, if it is real.
    pub fn serial(self, order: Order) -> Option<f64> {
        match (self, order) {
            (Self::Certain(date), _) => Some(date),
            (Self::Either { day_first, .. }, Order::DayFirst) => day_first,
            (Self::Either { month_first, .. }, Order::MonthFirst) => month_first,
        }
    }

    pub fn is_ambiguous(self) -> bool {
        matches!(self, Self::Either { day_first: Some(one), month_first: Some(other) } if one != other)
    }
}

/// The usual readings of a text, and the rare ones that only a whole series can bear out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AllReadings {
    pub usual: Option<Readings>,
    /// 24/01/31 as the last day of January 2024.
    pub year_first: Option<f64>,
    /// Jan 24 as January 2024.
    pub month_and_year: Option<f64>,
}

/// The serial number of the one date in a cell, for the argument `name`. A number counts days from `epoch`.
pub fn read(name: &str, cell: &Cell, epoch: Epoch) -> Outcome<f64> {
    /// To the end of the year 9999.
    const SERIALS: std::ops::Range<f64> = 1.0..2_958_466.0;
    let of_number = |number: f64| compact_serial(number).or(SERIALS.contains(&number).then(|| epoch.serial(number)));
    let date = match cell {
        Cell::Error(error) => return Err(Failure::Input(*error)),
        Cell::Number(number) => of_number(*number),
        Cell::Text(text) => match parse(text) {
            Some(Readings::Certain(date)) => Some(date),
            Some(readings) if readings.is_ambiguous() => refuse!(
                WrongKind,
                "{name} is {}, where the day or the month could come first: write the date as 2024-01-31",
                Quoted(cell)
            ),
            Some(Readings::Either { day_first, month_first }) => day_first.or(month_first),
            None => number::parse(text).ok().and_then(of_number),
        },
        Cell::Blank | Cell::Boolean(_) => None,
    };
    let Some(date) = date else { refuse!(WrongKind, "{name} is {}: enter a date, best as 2024-01-31", Quoted(cell)) };
    Ok(date)
}

/// The same for a date that is near or still to come, which must name its day beyond doubt.
pub fn read_day(name: &str, cell: &Cell, epoch: Epoch) -> Outcome<f64> {
    /// In days. A sheet takes the years 30 to 49 for the 1930s and 1940s, but an expiry is a century later.
    const CENTURY: f64 = 36_525.0;
    let date = read(name, cell, epoch)?;
    let Cell::Text(text) = cell else { return Ok(date) };
    let (Some(all), Some((day, _))) = (parse_all(text), split_day(text)) else { return Ok(date) };
    let alone = without_midnight(text);
    let date = if alone == text { date } else { read(name, &Cell::Text(alone.into()), epoch)? };
    let fields = fields(day);
    if fields.len() == 2 || fields.iter().any(|field| ["q", "m"].iter().any(|unit| field.eq_ignore_ascii_case(unit))) {
        refuse!(WrongKind, "{name} is {}, which names no day: write the date as 2024-01-31", Quoted(cell));
    }
    if could_start_with_year(day, all) && all.year_first != Some(date) {
        refuse!(WrongKind, "{name} is {}, where the year could come first: write the date as 2024-01-31", Quoted(cell));
    }
    Ok(if date < DATES.start && fields.iter().all(|field| digits(field).is_none() || field.len() <= 2) {
        date + CENTURY
    } else {
        date
    })
}

/// Downloads write a date alone as midnight in the exchange's zone.
pub fn without_midnight(text: &str) -> &str {
    split_day(text).filter(|(_, time)| time.starts_with("00:00:00")).map_or(text, |(day, _)| day)
}

/// The text of the day, and that of its time.
fn split_day(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_matches(is_space);
    let (day, _) = split_time(text)?;
    Some((day, text[day.len()..].trim_start_matches('T')))
}

fn could_start_with_year(day: &str, all: AllReadings) -> bool {
    day.contains('-') && matches!(all.usual, Some(Readings::Either { .. })) && all.year_first.is_some()
}

/// The readings of a date that ends in its year, and whose form does not say which is the month.
pub fn in_either_order(text: &str) -> Option<Readings> {
    let (all, (day, _)) = (parse_all(text)?, split_day(text)?);
    all.usual.filter(|usual| matches!(usual, Readings::Either { .. }) && !could_start_with_year(day, all))
}

/// Such a date with its month by name.
pub fn spelled(text: &str, order: Order) -> Option<String> {
    let (date, time) = split_day(text)?;
    let [first, second, year] = fields(date)[..] else { return None };
    let (day, month) = if order == Order::DayFirst { (first, second) } else { (second, first) };
    let month = chrono::Month::try_from(month.parse::<u8>().ok()?).ok()?.name();
    Some(format!("{month} {day} {year} {time}").trim_end().to_owned())
}

/// Reads a date with its month in digits or by name, perhaps with a weekday and a time. A month or a
/// quarter stands for its first day.
pub fn parse(text: &str) -> Option<Readings> {
    parse_all(text)?.usual
}

/// The same with the rare readings. At least one reading is a real date.
pub fn parse_all(text: &str) -> Option<AllReadings> {
    if text.len() > 80 {
        return None;
    }
    let (date, time) = split_time(text.trim_matches(is_space))?;
    let on = |year: Option<i32>, month: Option<u32>, day: &str| Some(serial(year?, month?, digits(day)?)? + time);
    let certain = |date: Option<f64>| AllReadings { usual: date.map(Readings::Certain), ..AllReadings::default() };
    let is_full_year = |field: &str| field.len() == 4 && digits(field).is_some();
    let all = match fields(date)[..] {
        [compact] if compact.len() == 8 => certain(compact_serial(f64::from(digits(compact)?)).map(|day| day + time)),
        [full, "Q" | "q", quarter] | ["Q" | "q", quarter, full] if is_full_year(full) => {
            certain(on(year(full), digits(quarter).filter(|quarter| (1..=4).contains(quarter)).map(|q| 3 * q - 2), "1"))
        }
        [first, "M" | "m", second] if is_full_year(first) => certain(on(year(first), digits(second), "1")),
        // With a point, 2024.01 is a number.
        [first, second] if is_full_year(first) && !date.contains(['.', ',']) => {
            certain(on(year(first), month(second), "1"))
        }
        [first, second] if is_full_year(second) => certain(on(year(second), month(first), "1")),
        [first, second] => AllReadings { month_and_year: on(year(second), months::month(first), "1"), ..certain(None) },
        [first, second, third] if is_full_year(first) => certain(on(year(first), month(second), third)),
        [first, second, third] if digits(first).is_none() => certain(on(year(third), month(first), second)),
        [first, second, third] => {
            let (day_first, month_first) =
                (on(year(third), month(second), first), on(year(third), month(first), second));
            let usual = match digits(second) {
                Some(_) => day_first.or(month_first).map(|_| Readings::Either { day_first, month_first }),
                None => day_first.map(Readings::Certain),
            };
            let year_first = on(year(first), month(second), third).filter(|_| third.len() <= 2);
            AllReadings { usual, year_first, month_and_year: None }
        }
        _ => return None,
    };
    (all != AllReadings::default()).then_some(all)
}

/// The runs of digits and of letters, less a weekday and the small words between them.
fn fields(date: &str) -> Vec<&str> {
    const FILLERS: [&str; 14] = ["st", "nd", "rd", "th", "er", "º", "of", "de", "del", "at", "à", "um", "feira", "г"];
    let is_separator =
        |character| is_space(character) || "-/.,'\u{2010}\u{2011}\u{2013}\u{2019}年月日년월일".contains(character);
    let mut fields = Vec::new();
    for mut piece in date.split(is_separator) {
        while let Some(first) = piece.chars().next() {
            let end = piece.find(|next: char| next.is_ascii_digit() != first.is_ascii_digit()).unwrap_or(piece.len());
            fields.push(&piece[..end]);
            piece = &piece[end..];
        }
    }
    fields.retain(|field| !FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(field)));
    if fields.len() == 4 {
        if months::is_weekday(fields[0]) {
            fields.remove(0);
        } else if months::is_weekday(fields[3]) {
            fields.pop();
        }
    }
    fields
}

fn digits(field: &str) -> Option<u32> {
    field.bytes().all(|byte| byte.is_ascii_digit()).then(|| field.parse().ok())?
}

/// Two digits stand for 1930 to 2029, as they do in a spreadsheet.
fn year(field: &str) -> Option<i32> {
    match (field.len(), digits(field)? as i32) {
        (2, year) => Some(year + if year < 30 { 2000 } else { 1900 }),
        (4, year) => Some(year),
        _ => None,
    }
}

fn month(field: &str) -> Option<u32> {
    digits(field).or_else(|| months::month(field))
}
