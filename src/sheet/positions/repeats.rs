//! Drops the rows that only repeat others: the lots of a summary, a combination of its legs, and a bare sum.

use super::entries::{Entry, Level};
use super::kind::Kind;
use super::row::is_near;
use crate::Right;
use crate::error::Shown;
use crate::sheet::text::date::Order;
use std::collections::BTreeSet;

const MOST_LEGS: usize = 4;

/// The account and the instrument of an entry.
type Identity<'a> = (&'a str, &'a str, Option<(bool, u64, [Option<u64>; 2])>);

fn identity(entry: &Entry) -> Identity<'_> {
    let instrument = &entry.instrument;
    let terms = instrument.terms.map(|terms| {
        let expiry = [Order::DayFirst, Order::MonthFirst].map(|order| terms.expiry.date(order).map(f64::to_bits));
        (terms.right == Right::Call, terms.strike.to_bits(), expiry)
    });
    let ticker = instrument.ticker.as_deref().filter(|_| instrument.kind.is_valued());
    (&entry.account, ticker.unwrap_or(&instrument.name), terms)
}

fn is_sum(sum: f64, parts: &[Entry]) -> bool {
    (parts.iter().map(|part| part.figures.count).sum::<f64>() - sum).abs() <= 1e-6 * sum.abs()
}

/// Drops the rows of a section that the rows beside them explain.
pub fn drop_explained(entries: &mut Vec<Entry>) {
    let mut is_repeat = vec![false; entries.len()];
    for (at, entry) in entries.iter().enumerate() {
        let below = &entries[at + 1..];
        let is_part = |part: &&Entry| match part.level {
            _ if entry.level != Level::Whole => false,
            Level::Nameless => part.figures.price.is_none_or(|price| Some(price) == entry.figures.price),
            Level::Dated => identity(part) == identity(entry),
            _ => false,
        };
        let lots = &below[..below.iter().take_while(is_part).count()];
        if is_sum(entry.figures.count, lots) {
            is_repeat[at + 1..][..lots.len()].fill(true);
        }
        let is_bare_sum = || {
            below.is_empty()
                && entry.level == Level::Nameless
                && entry.figures.price.is_none()
                && is_sum(entry.figures.count, &entries[..at])
        };
        is_repeat[at] |= is_bare_sum() || entry.instrument.kind == Kind::Combination && has_legs(entry, below);
    }
    let mut is_repeat = is_repeat.into_iter();
    entries.retain(|_| is_repeat.next() == Some(false));
}

/// Whether the rows under a combination are its legs: they have its value, or else the strikes in its name.
fn has_legs(combination: &Entry, below: &[Entry]) -> bool {
    let are_legs = |legs: &[Entry]| {
        let is_leg = |leg: &Entry| {
            leg.instrument.kind.is_valued()
                && leg.instrument.ticker == legs[0].instrument.ticker
                && (leg.figures.count / combination.figures.count).fract() == 0.0
        };
        let numbers: Vec<&str> =
            combination.instrument.name.split(|it: char| !it.is_ascii_digit() && it != '.').collect();
        let is_named = |leg: &Entry| {
            leg.instrument.terms.is_some_and(|terms| numbers.contains(&Shown(terms.strike).to_string().as_str()))
        };
        let value: Option<f64> = legs.iter().map(|leg| leg.figures.value).sum();
        legs.iter().all(is_leg)
            && value
                .zip(combination.figures.value)
                .map_or_else(|| legs.iter().all(is_named), |(sum, own)| is_near(sum, own))
    };
    (2..=MOST_LEGS).filter_map(|count| below.get(..count)).any(are_legs)
}

/// Drops the lots that have a summary in their account, wherever it stands.
pub fn drop_lots(entries: &mut Vec<Entry>) {
    let summaries: BTreeSet<Identity> =
        entries.iter().filter(|entry| entry.level != Level::Lot).map(identity).collect();
    let is_kept = |entry: &Entry| entry.level != Level::Lot || !summaries.contains(&identity(entry));
    let mut is_kept = entries.iter().map(is_kept).collect::<Vec<_>>().into_iter();
    entries.retain(|_| is_kept.next() == Some(true));
}
