//! The time between the rows of a history, from the median gap between its dates. It sorts the gaps once.
//!
//! The thresholds are rules of thumb, which must tell apart the calendars in `tests/cells/downloads.rs`.

use super::Observation;
use crate::error::{Result, Shown, refuse};
use crate::model::Returns;

/// The days in a year on average. A history spans leap years, so Actual/365 would miscount its rows.
const MEAN_YEAR: f64 = 365.25;
const ADVICE: &str = "or state the period with horizon= or days=";

/// The rows in a year, for observations in order whose dates are serial numbers.
pub fn rows_a_year(observations: &[Observation]) -> Result<f64> {
    let gaps: Vec<f64> = observations.windows(2).map(|pair| pair[1].date - pair[0].date).collect();
    if gaps.is_empty() {
        return Ok(Returns::DEFAULT_DAYS);
    }
    check_one_row_a_day(observations, &gaps)?;
    // Rounding takes out summer time and early closes, and the live price that ends some downloads.
    let gaps: Vec<f64> = gaps.iter().map(|gap| gap.round()).collect();
    let usual = median(&gaps).max(1.0);
    check_one_period(observations, &gaps, usual)?;
    let open_gaps = without_holes(observations, &gaps, usual)?;
    let mean = mean(&open_gaps);
    // Weekends and holidays stretch the mean gap of trading days to about 1.5, and that of a few rows further.
    if usual <= 3.0 && (mean < 1.75 || (gaps.len() < 20 && gaps.contains(&1.0))) {
        return Ok(match weekdays_in_use(&gaps) {
            7 if mean < 1.05 || gaps.len() < 100 => 365.0,
            ..=5 if mean > 1.33 || gaps.len() < 100 => Returns::DEFAULT_DAYS,
            // Six days a week, or weekends for only part of the time.
            _ => MEAN_YEAR / mean,
        });
    }
    // A download may start or end with part of a period.
    let whole: Vec<f64> = gaps.iter().copied().filter(|gap| (0.7..1.4).contains(&(gap / usual))).collect();
    let is_regular = 4 * (whole.len() + 1) >= 3 * gaps.len();
    let is_near = |rows: &f64| is_regular && (rows * self::mean(&whole) / MEAN_YEAR - 1.0).abs() < 0.06;
    Ok([52.0, 26.0, 12.0, 4.0, 2.0, 1.0].into_iter().find(is_near).unwrap_or(MEAN_YEAR / mean))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The lower of two middle values.
fn median(values: &[f64]) -> f64 {
    *values.to_vec().select_nth_unstable_by((values.len() - 1) / 2, f64::total_cmp).1
}

/// Dates cannot tell how a night weighs against an hour of trading.
fn check_one_row_a_day(observations: &[Observation], gaps: &[f64]) -> Result<()> {
    let is_short = |gap: &f64| *gap < 0.6;
    let short = gaps.iter().filter(|gap| is_short(gap)).count();
    if let Some(index) = gaps.iter().position(is_short).filter(|_| 10 * short > gaps.len() && short > 1) {
        let daily =
            (observations.len() / observations.chunk_by(|a, b| a.date.floor() == b.date.floor()).count()).max(2);
        refuse!(
            OutOfRange,
            "history has several rows a day, as rows {} and {}: add days= with the rows in a year, such as days={} \
             for {daily} rows on each of 250 days",
            observations[index].row,
            observations[index + 1].row,
            250 * daily
        );
    }
    Ok(())
}

/// Long histories often start monthly and go on daily.
fn check_one_period(observations: &[Observation], gaps: &[f64], usual: f64) -> Result<()> {
    const STRETCH: usize = 9;
    let differs = |(_, stretch): &(usize, &[f64])| !(0.3..3.5).contains(&(median(stretch).max(1.0) / usual));
    let others: Vec<_> = gaps.chunks_exact(STRETCH).enumerate().filter(differs).collect();
    let days: f64 = others.iter().flat_map(|(_, stretch)| *stretch).sum();
    if 20 * STRETCH * others.len() > gaps.len() || 20.0 * days > gaps.iter().sum() {
        let (index, stretch) = others[0];
        refuse!(
            OutOfRange,
            "history has dates {} days apart around row {}, but mostly {}: select rows of one period, {ADVICE}",
            Shown(median(stretch)),
            observations[index * STRETCH + STRETCH / 2].row,
            Shown(usual)
        );
    }
    Ok(())
}

/// The gaps other than suspensions, which must not be nearly all of the time.
fn without_holes(observations: &[Observation], gaps: &[f64], usual: f64) -> Result<Vec<f64>> {
    let longest = (5.0 * usual).max(14.0);
    let open: Vec<f64> = gaps.iter().copied().filter(|&gap| gap <= longest).collect();
    let is_mostly_holes = 4.0 * open.iter().sum::<f64>() < gaps.iter().sum();
    if let Some(index) = gaps.iter().position(|&gap| gap > longest).filter(|_| is_mostly_holes) {
        refuse!(
            OutOfRange,
            "history has {} days between the dates of rows {} and {}, but mostly {}: check that day and month \
             were not swapped, {ADVICE}",
            Shown(gaps[index]),
            observations[index].row,
            observations[index + 1].row,
            Shown(usual)
        );
    }
    Ok(open)
}

/// On how many days of the week there are rows as a rule. Which days they are differs between markets.
fn weekdays_in_use(gaps: &[f64]) -> usize {
    let (mut counts, mut day) = ([1, 0, 0, 0, 0, 0, 0], 0.0);
    for gap in gaps {
        day = (day + gap) % 7.0;
        counts[day as usize] += 1;
    }
    let most = counts.into_iter().max().unwrap_or(0);
    let in_use = counts.iter().filter(|&&count| 2 * count >= most).count();
    // One Saturday does not make a week of six days.
    if in_use == 6 && most < 3 { 5 } else { in_use }
}
