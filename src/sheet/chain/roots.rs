//! Leaves out the contracts that only their root tells from the others, and refuses a second underlying.

use super::parity;
use crate::error::{Result, refuse};
use crate::sheet::symbol::underlying_of;
use crate::surface::{LeftOut, Quote};
use std::collections::{BTreeMap, BTreeSet};

/// What an exchange adds to a ticker for weeklies, quarterlies and other times of settlement.
const SERIES_MARKS: [&str; 5] = ["W", "P", "Q", "PM", "AM"];
const SHORTEST_MARKED: usize = 3;
/// Other roots have one underlying if parity gives them forwards this near: at one expiry, or at their earliest.
const NEAR: (f64, f64) = (0.002, 0.03);
const MOST_ROOTS: usize = 200;

fn ends_in_digit(root: &str) -> bool {
    root.ends_with(|character: char| character.is_ascii_digit())
}

/// Whether a root is that of options on this ticker, by its spelling alone.
pub fn is_on(root: &str, ticker: &str) -> bool {
    let (root, ticker) = (underlying_of(root).to_ascii_uppercase(), underlying_of(ticker).to_ascii_uppercase());
    root.strip_prefix(&ticker).is_some_and(|mark| {
        mark.bytes().all(|byte| byte.is_ascii_digit())
            || ticker.len() >= SHORTEST_MARKED && SERIES_MARKS.contains(&mark)
    })
}

/// Takes the root of each quote, where it has one.
pub fn mark(quotes: &mut [Quote], roots: &[Option<&str>]) -> Result<()> {
    let has_standard = roots.iter().flatten().any(|root| !ends_in_digit(root));
    let is_adjusted = |root: &str| has_standard && ends_in_digit(root);
    let mut by_root = BTreeMap::<&str, Vec<&Quote>>::new();
    for (quote, root) in quotes.iter().zip(roots) {
        root.iter().filter(|root| !is_adjusted(root)).for_each(|root| by_root.entry(root).or_default().push(quote));
    }
    check_one_underlying(&by_root)?;

    // The root that settles at the close has a letter more: SPXW, NDXP, RUTW.
    let mut kept = BTreeMap::<u64, &str>::new();
    for (&root, quote) in by_root.iter().flat_map(|(root, quotes)| quotes.iter().map(move |quote| (root, quote))) {
        let best = kept.entry(quote.years.to_bits()).or_insert(root);
        if (root.len(), root) > (best.len(), best) {
            *best = root;
        }
    }
    for (quote, root) in quotes.iter_mut().zip(roots) {
        quote.left_out = match *root {
            Some(root) if is_adjusted(root) => Some(LeftOut::Adjusted),
            Some(root) if root != kept[&quote.years.to_bits()] => Some(LeftOut::OtherRoot),
            _ => None,
        };
    }
    Ok(())
}

fn check_one_underlying(by_root: &BTreeMap<&str, Vec<&Quote>>) -> Result<()> {
    let Some((first, own)) = by_root.first_key_value() else { return Ok(()) };
    let expiries = |quotes: &[&Quote]| quotes.iter().map(|quote| quote.years.to_bits()).collect::<BTreeSet<_>>();
    let is_alike = |root: &str, quotes: &[&Quote]| {
        let (ones, others) = (parity::lines(own.iter().copied()), parity::lines(quotes.iter().copied()));
        let mut pairs = ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)));
        let (pair, near) = match expiries(own).is_disjoint(&expiries(quotes)) {
            true => (pairs.next(), NEAR.1),
            // Only one root of an expiry is kept, so the other must be a series of the same name.
            false if first.bytes().zip(root.bytes()).take(SHORTEST_MARKED).any(|(a, b)| a != b) => return false,
            false => (pairs.find(|(one, other)| one.years == other.years), NEAR.0),
        };
        pair.is_some_and(|(one, other)| (one.forward / other.forward - 1.0).abs() < near)
    };
    for (index, (root, quotes)) in by_root.iter().enumerate() {
        if !(is_on(root, first) || is_on(first, root) || index < MOST_ROOTS && is_alike(root, quotes)) {
            refuse!(
                WrongKind,
                "chain has options on both {first} and {root}: give the rows of one underlying, or add underlying={first} \
                 to options"
            );
        }
    }
    Ok(())
}
