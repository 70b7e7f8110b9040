//! Dates and the count of days. A date is a spreadsheet's serial number: days since 30 December 1899, with the
//! time of day as a fraction. Days become years by Actual/365.

use crate::error::{Result, Shown, refuse};
use chrono::{Datelike, Days, NaiveDate};
use std::ops::Range;

pub const DAYS_IN_A_YEAR: f64 = 365.0;
/// The dates of trades and markets, from 1950 to 2299. A smaller number is more likely a count of days.
pub const DATES: Range<f64> = 18_264.0..146_099.0;
/// The dates of a history, from 1910 to 2199. Smaller numbers are more likely to be prices or counts.
const SERIALS: Range<f64> = 3654.0..109_575.0;
/// From 1990 to 2099. Outside this, numbers that rise by 1 count rows and not days.
const RECENT_SERIALS: Range<f64> = 32_874.0..73_051.0;
const YEARS: Range<f64> = 1800.0..2100.0;
/// Seconds of Unix time from 1973 to 2128.
const UNIX_SECONDS: Range<f64> = 1e8..5e9;
const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap();

/// The day from which a workbook counts its dates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Epoch(f64);

impl Epoch {
    /// The default, in which day 0 is 30 December 1899.
    pub const FROM_1900: Self = Self(0.0);
    /// That of early Excel for the Mac, in which day 0 is 1 January 1904.
    pub const FROM_1904: Self = Self(1462.0);

    pub(crate) fn of_year(year: f64) -> Result<Self> {
        match year {
            1900.0 => Ok(Self::FROM_1900),
            1904.0 => Ok(Self::FROM_1904),
            _ => refuse!(OutOfRange, "epoch is {}: enter 1900 or 1904", Shown(year)),
        }
    }

    /// From the date that a document counts as 0, as yyyymmdd.
    pub(crate) fn of_day_zero(date: u32) -> Option<Self> {
        compact_serial(date.into()).map(Self)
    }

    /// The serial number of a date that is counted from here.
    pub(crate) fn serial(self, number: f64) -> f64 {
        number + self.0
    }

    /// The inverse of [`Self::serial`].
    pub(crate) fn number(self, serial: f64) -> f64 {
        serial - self.0
    }
}

/// The date of a Unix time, which counts seconds from 1 January 1970.
pub fn from_unix(seconds: f64) -> f64 {
    25_569.0 + seconds / 86_400.0
}

/// Whether a date is from Monday to Friday. Serial number 0 is a Saturday.
pub fn is_weekday(date: f64) -> bool {
    date.rem_euclid(7.0) >= 2.0
}

pub fn serial(year: i32, month: u32, day: u32) -> Option<f64> {
    Some((NaiveDate::from_ymd_opt(year, month, day)? - DAY_ZERO).num_days() as f64)
}

fn day(serial: f64) -> Option<NaiveDate> {
    DAY_ZERO.checked_add_days(Days::new(serial as u64))
}

pub fn day_and_month(serial: f64) -> Option<(u32, u32)> {
    day(serial).map(|date| (date.day(), date.month()))
}

/// One of [`DATES`] as 2024-01-31.
pub fn iso(serial: f64) -> String {
    day(serial).map(|date| date.to_string()).unwrap_or_default()
}

/// The serial number of a date written as the number yyyymmdd.
pub fn compact_serial(number: f64) -> Option<f64> {
    let digits = (number.fract() == 0.0 && (1e7..1e8).contains(&number)).then_some(number as u32)?;
    serial((digits / 10_000) as i32, digits / 100 % 100, digits % 100)
}

/// The serial numbers of dates that are all serial numbers, yyyymmdd, yyyymm, years, yymmdd or Unix times.
/// `None` for other numbers, which can only give an order.
pub fn serials(numbers: &[f64]) -> Option<Vec<f64>> {
    let all = |read: &dyn Fn(f64) -> Option<f64>| numbers.iter().map(|&number| read(number)).collect::<Option<_>>();
    let compact = |number: f64| compact_serial(number).filter(|_| YEARS.contains(&(number / 1e4)));
    let by_parts = |scale: f64, first_day: f64| {
        all(&|number| compact(number * scale + first_day).filter(|_| number.fract() == 0.0))
    };
    let is_counter = numbers.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1.0);
    let from_seconds = |seconds: f64| (UNIX_SECONDS.contains(&seconds) && !is_counter).then(|| from_unix(seconds));
    // Where most dates are surely serial numbers, a history may reach back before them.
    let is_serial = |number: &&f64| if is_counter { RECENT_SERIALS } else { SERIALS }.contains(number);
    let known = numbers.iter().filter(is_serial).count();
    let reaches_back = !is_counter
        && 2 * known > numbers.len()
        && numbers.iter().any(|number| RECENT_SERIALS.contains(number))
        && numbers.iter().all(|number| (-80_000.0..RECENT_SERIALS.end).contains(number));
    let short_year = || all(&|number| compact(2e7 + number).filter(|_| (1e5..3e5).contains(&number) && !is_counter));
    (by_parts(1.0, 0.0).or_else(|| by_parts(100.0, 1.0)).or_else(|| by_parts(1e4, 101.0)).or_else(short_year))
        .or_else(|| (known == numbers.len() || reaches_back).then(|| numbers.to_vec()))
        .or_else(|| [1.0, 1e3, 1e6, 1e9].into_iter().find_map(|ticks| all(&|number| from_seconds(number / ticks))))
}

/// Whether most of these serial numbers follow each other as dates do. An index in whole points
/// lies among them too, but wanders.
pub fn moves_by_calendar(serials: &[f64]) -> bool {
    let gaps = || serials.windows(2).map(|pair| pair[1] - pair[0]);
    let is_calendar_gap = |gap: &f64| {
        // Summer time moves a timestamp by an hour.
        (gap - gap.round()).abs() < 0.05 && matches!(gap.abs().round() as u32, 1..=7 | 28..=33 | 88..=94 | 363..=368)
    };
    let repeats = gaps().zip(gaps().skip(1)).filter(|(gap, next)| gap.abs() < 1.0 && (next / gap - 1.0).abs() < 1e-5);
    let in_order = gaps().all(|gap| gap >= 0.0) || gaps().all(|gap| gap <= 0.0);
    in_order && 2 * (gaps().filter(is_calendar_gap).count() + repeats.count()) > gaps().count()
}
