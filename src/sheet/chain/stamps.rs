//! When a chain says that it was quoted: in a title, or in a column that may hold several days.

use super::Entry;
use super::expiry::When;
use crate::calendar::{self, DATES, DAYS_IN_A_YEAR};
use crate::error::{Result, refuse};
use crate::sheet::cell::Cell;
use crate::sheet::header::{self, words_in};
use crate::sheet::text::date;
use crate::{Epoch, Right, Today};
use std::collections::HashMap;

/// A stamp is often that of the download, which may be a long weekend after the quotes.
const MOST_DAYS_AWAY: f64 = 10.0;
/// What says that a title holds a stamp, wherever it stands, and what may be all that comes before one.
const PHRASES: [&str; 5] = ["as of", "as on", "as at", "download", "updated"];
const LABELS: &str =
    "date quote quotes trade trading valuation data time timestamp at on mon* tue* wed* thu* fri* sat* sun*";

/// The day in a row that is no quote, such as `Date: August 20, 2023 at 10:35 PM EDT` or `Quote date | 2023-08-18`.
pub fn in_row(cells: &[Cell], epoch: Epoch) -> Option<When> {
    const MOST_WORDS: usize = 24;
    let stamp = |(index, cell): (usize, &Cell)| {
        let words: Vec<&str> = cell.trimmed()?.split_whitespace().take(MOST_WORDS).collect();
        let dated = (0..words.len()).find_map(|start| Some((start, date_at_start(&words[start..])?)));
        let label = words[..dated.map_or(words.len(), |(start, _)| start)].join(" ").to_lowercase();
        let is_label = words_in(&label).chunks(1).all(|word| header::has(word, LABELS));
        let has_time = || words.iter().any(|word| word.contains(':'));
        let is_stamp = PHRASES.iter().any(|it| label.contains(it)) || is_label && (!label.is_empty() || has_time());
        dated.map(|(_, when)| when).or_else(|| as_date(cells.get(index + 1)?, epoch)).filter(|_| is_stamp)
    };
    cells.iter().enumerate().find_map(stamp)
}

/// A whole date in the first word, or in the first three.
fn date_at_start(words: &[&str]) -> Option<When> {
    let joined = Some(words[0].to_owned()).filter(|word| word.matches(['-', '/', '.']).count() >= 2);
    [joined, words.get(..3).map(|three| three.join(" "))]
        .iter()
        .flatten()
        .find_map(|it| date::parse(it))
        .map(When::Written)
}

pub fn as_date(cell: &Cell, epoch: Epoch) -> Option<When> {
    When::in_cell(cell, epoch).filter(|when| when.days().any(|day| DATES.contains(&day)))
}

fn days_away(when: When, today: Today) -> f64 {
    when.days().map(|day| (day - today.serial().floor()).abs()).fold(f64::INFINITY, f64::min)
}

/// Refuses a today that is far from every stamp.
pub fn check_is_near(stamps: &[When], today: Option<Today>) -> Result<()> {
    let Some(today) = today else { return Ok(()) };
    let nearest = stamps.iter().min_by(|a, b| days_away(**a, today).total_cmp(&days_away(**b, today)));
    if let Some(day) = nearest.filter(|it| days_away(**it, today) > MOST_DAYS_AWAY).and_then(|it| it.days().next()) {
        refuse!(
            OutOfRange,
            "today is {}, but chain is stamped {}: set today= to the day of the quotes, or if the stamp is wrong leave it \
             out of the range",
            calendar::iso(today.serial().floor()),
            calendar::iso(day)
        );
    }
    Ok(())
}

/// Keeps today's entries, where the same options are quoted on several days. Returns the stamps of those that are left.
pub(super) fn keep_one_day(entries: &mut Vec<Entry>, today: Option<Today>) -> Result<Vec<When>> {
    if has_several_days(entries) {
        let days = || entries.iter().filter_map(|entry| entry.quoted?.days().next());
        let [first, last] = [days().fold(f64::INFINITY, f64::min), days().fold(0.0, f64::max)].map(calendar::iso);
        entries.retain(|entry| entry.quoted.zip(today).is_some_and(|(when, today)| days_away(when, today) == 0.0));
        if entries.is_empty() {
            refuse!(WrongKind, "chain has quotes of several days, from {first} to {last}: set today= to one of them");
        }
    }
    // A column headed Date may be a copy of the expiry.
    let is_a_copy = entries
        .iter()
        .all(|entry| entry.quoted.is_none_or(|it| it.days().any(|day| entry.when.days().any(|own| own == day))));
    let mut stamps: Vec<When> = entries.iter().filter_map(|entry| entry.quoted).filter(|_| !is_a_copy).collect();
    stamps.dedup();
    Ok(stamps)
}

/// Dates that differ from row to row may also be those of each option's last trade, but then none is listed twice.
fn has_several_days(entries: &[Entry]) -> bool {
    const MOST_ENTRIES_TO_A_REPEAT: usize = 4;
    let (mut first_days, mut repeats) = (HashMap::new(), 0);
    for entry in entries {
        let Some(day) = entry.quoted.and_then(|when| when.days().next()) else { continue };
        // A count may be to one date or of one length.
        let expiries = match entry.when {
            When::Years(years) => vec![years, (day + years * DAYS_IN_A_YEAR).round()],
            date => Vec::from_iter(date.days().next()),
        };
        let option =
            |expiry: f64| (expiry.to_bits(), entry.strike.to_bits(), entry.right == Some(Right::Put), entry.root);
        let earlier = expiries.into_iter().filter(|&expiry| *first_days.entry(option(expiry)).or_insert(day) != day);
        repeats += earlier.count().min(1);
    }
    MOST_ENTRIES_TO_A_REPEAT * repeats > entries.len()
}
