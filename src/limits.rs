//! The stated limits on inputs, and the checks that enforce them.

use crate::calendar::{DATES, DAYS_IN_A_YEAR};
use crate::error::{Result, Shown, refuse};

pub const MAX_YEARS: f64 = 100.0;
pub const MAX_VOL: f64 = 10.0;
pub const MAX_RATE: f64 = 1.0;
pub const MAX_SKEW: f64 = 1e3;
pub const MAX_KURT: f64 = 1e6;
/// Keeps every ratio of two amounts finite, even after a century of growth.
pub const MAX_AMOUNT: f64 = 1e100;
pub const MIN_AMOUNT: f64 = 1e-100;
pub const MAX_STEPS: u32 = 100_000;
pub const MAX_TREE_STEPS: u32 = 500;
pub const MAX_FIXINGS: u32 = 10_000;
pub const MAX_DIVIDENDS: usize = 1_000;
pub const MAX_TERM_ROWS: usize = 1_000;
pub const MAX_TERM_COLUMNS: usize = 100;
/// In a table of markets, and in dividends by underlying.
pub const MAX_MARKET_ROWS: usize = 100_000;
/// Filled rows in a broker's export.
pub const MAX_EXPORT_ROWS: usize = 200_000;
/// Cells in a worksheet result, and elements in a C batch.
pub const MAX_RESULTS: usize = 2_000_000;
/// Trades times scenarios, and the trades whose profit is traced over every spot.
pub const MAX_VALUATIONS: usize = 100_000_000;
pub const MAX_RISK_TRADES: usize = 100_000;
/// Larger moves of the spot and the vol were surely typed in percent.
pub const MAX_MOVE: f64 = 9.0;
pub const MAX_VOL_MOVE: f64 = 1.0;
pub const MAX_BETA: f64 = 100.0;
/// A larger multiple of the spot was surely typed as a price, or in percent.
pub const MAX_MULTIPLE: f64 = 20.0;
/// Of Heston's variance.
pub const MAX_REVERSION: f64 = 50.0;
pub const MAX_VOLVOL: f64 = 5.0;
pub const MAX_MIXING: f64 = 2.0;
pub const CONFIDENCE: (f64, f64) = (0.5, 0.99999);

pub fn finite(name: &str, value: f64) -> Result<()> {
    if !value.is_finite() {
        refuse!(OutOfRange, "{name} is {value}: enter a finite number");
    }
    Ok(())
}

pub fn within(name: &str, value: f64, lowest: f64, highest: f64) -> Result<()> {
    if !(lowest..=highest).contains(&value) {
        let (value, lowest, highest) = (Shown(value), Shown(lowest), Shown(highest));
        refuse!(OutOfRange, "{name} is {value}: enter a number from {lowest} to {highest}");
    }
    Ok(())
}

/// A price or level, which must be above zero.
#[inline]
pub fn amount(name: &str, value: f64) -> Result<()> {
    if (MIN_AMOUNT..=MAX_AMOUNT).contains(&value) {
        return Ok(());
    }
    if value <= 0.0 {
        refuse!(OutOfRange, "{name} is {}: enter a number above 0", Shown(value));
    }
    within(name, value, MIN_AMOUNT, MAX_AMOUNT)
}

/// A figure that people often type in percent.
pub fn fraction(name: &str, value: f64, lowest: f64, highest: f64) -> Result<()> {
    let allowed = lowest..=highest;
    if !allowed.contains(&value) && allowed.contains(&(value / 100.0)) {
        let (side, limit) = if value > highest { ("above", highest) } else { ("below", lowest) };
        let (meant, value) = (Shown(value / 100.0), Shown(value));
        refuse!(OutOfRange, "{name} is {value}, {side} the limit of {limit}: for {value}% enter {meant}");
    }
    within(name, value, lowest, highest)
}

pub fn rate(name: &str, value: f64) -> Result<()> {
    fraction(name, value, -MAX_RATE, MAX_RATE)
}

/// The rate and yield that a term table implies between two times. Close rows may imply steep ones, for a short while.
pub fn forward_rate(rate: f64, payout: f64, from: f64, to: f64) -> Result<()> {
    let steepest = (2.0 * MAX_RATE).max(1.0 / (to - from));
    for (name, value) in [("rate", rate), ("yield", payout)] {
        if value.abs() > steepest {
            refuse!(
                OutOfRange,
                "from {} to {} years, column {name} of the term table implies a forward {name} of {}: each value is \
                 an average from today, so bring those of the nearest rows closer together",
                Shown(from),
                Shown(to),
                Shown(value)
            );
        }
    }
    Ok(())
}

pub fn vol(value: f64) -> Result<()> {
    fraction("vol", value, 0.0, MAX_VOL)
}

pub fn years(name: &str, value: f64) -> Result<()> {
    if value > MAX_YEARS && value.is_finite() {
        refuse!(
            OutOfRange,
            "{name} is {}, above the limit of {MAX_YEARS}: enter a time in years, not a date or a count of days; for dates, set today=",
            Shown(value)
        );
    }
    within(name, value, 0.0, MAX_YEARS)
}

/// Calendar days that pass.
pub fn days(value: f64) -> Result<()> {
    let most = MAX_YEARS * DAYS_IN_A_YEAR;
    if value > most && DATES.contains(&value) {
        refuse!(OutOfRange, "days is {}, which is a date: take today from it, for the days that pass", Shown(value));
    }
    within("days", value, 0.0, most)
}

pub fn count(name: &str, value: u32, highest: u32) -> Result<()> {
    if !(1..=highest).contains(&value) {
        refuse!(OutOfRange, "{name} is {value}: enter a whole number from 1 to {highest}");
    }
    Ok(())
}

/// The last guard on a result: overflow must never pass for a number.
pub fn representable(value: f64) -> Result<f64> {
    if !value.is_finite() {
        refuse!(OutOfRange, "the result is too large for a number: use less extreme years, vol or kurt");
    }
    Ok(value)
}

/// An empty list with room for a number of items that the user chose. It does not abort if memory is short.
pub fn room_for<T>(count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    if items.try_reserve_exact(count).is_err() {
        refuse!(TooMuchWork, "there is not enough memory for {count} values: select smaller ranges");
    }
    Ok(items)
}
