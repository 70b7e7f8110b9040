//! What the rows of one underlying share, and the currency that the whole book is in.

use super::entries::Entry;
use super::kind::Kind;
use super::names;
use std::collections::{BTreeMap, BTreeSet};

/// CASH and USD are also tickers, and with no price only options on them can tell.
pub fn drop_cash(entries: &mut Vec<Entry>) {
    let optioned: BTreeSet<String> = entries
        .iter()
        .filter(|entry| entry.instrument.terms.is_some())
        .filter_map(|entry| entry.instrument.ticker.clone())
        .collect();
    entries.retain_mut(|Entry { instrument, figures, .. }| {
        if instrument.kind == Kind::Cash
            && figures.price.is_none()
            && instrument.ticker.as_ref().is_some_and(|it| optioned.contains(it))
        {
            instrument.kind = Kind::Share;
        }
        instrument.kind != Kind::Cash
    });
}

/// Gives the rows of an underlying one spelling of its ticker, and its spot: a column's, or else the price of its shares.
pub fn share_tickers_and_spots(entries: &mut [Entry]) {
    let (mut spellings, mut spots) = (BTreeMap::new(), BTreeMap::new());
    let is_share = |entry: &&Entry| entry.instrument.kind == Kind::Share;
    let key = |entry: &Entry| names::key(entry.instrument.ticker.as_ref().unwrap_or(&entry.instrument.name));
    let market = |entry: &Entry| (key(entry), entry.figures.currency.clone());
    for entry in entries.iter().filter(is_share).chain(&*entries) {
        if let Some(ticker) = &entry.instrument.ticker {
            spellings.entry(key(entry)).or_insert_with(|| ticker.clone());
        }
    }
    let stated =
        entries.iter().filter(|entry| entry.instrument.kind.is_valued()).map(|entry| (entry, entry.figures.spot));
    for (entry, spot) in stated.chain(entries.iter().filter(is_share).map(|entry| (entry, entry.figures.price))) {
        if let Some(spot) = spot {
            spots.entry(market(entry)).or_insert(spot);
        }
    }
    for entry in entries {
        entry.figures.spot = entry.figures.spot.or_else(|| spots.get(&market(entry)).copied());
        entry.instrument.ticker = entry.instrument.ticker.as_ref().and(spellings.get(&key(entry)).cloned());
    }
}

/// The currency of the most options, and then of the most shares.
pub fn main_currency(entries: &[Entry]) -> Option<String> {
    let mut counts = BTreeMap::<&String, (usize, usize)>::new();
    for entry in entries.iter().filter(|entry| entry.instrument.kind.is_valued()) {
        if let Some(currency) = &entry.figures.currency {
            let (options, all) = counts.entry(currency).or_default();
            (*options, *all) = (*options + usize::from(entry.instrument.terms.is_some()), *all + 1);
        }
    }
    counts.into_iter().max_by_key(|&(_, counts)| counts).map(|(currency, _)| currency.clone())
}
