//! How many shares an option is on, and its price for one of them. The market value checks both.

use super::entries::Entry;
use super::kind::Kind;
use super::row::{Figures, is_about, rounded};
use super::terms::Terms;
use crate::Right;
use crate::error::{Shown, refuse};
use crate::limits;
use crate::sheet::cell::Outcome;
use crate::sheet::symbol::Listing;

const US_MULTIPLIER: f64 = 100.0;
/// A market value that shows one of these is no accident of a stale price.
const USUAL_MULTIPLIERS: [f64; 11] = [5.0, 10.0, 20.0, 25.0, 50.0, 100.0, 150.0, 200.0, 250.0, 500.0, 1000.0];
/// Under this price a stale one may well be twice or ten times the mark.
const LEAST_TELLING_PRICE: f64 = 0.5;

/// Turns each option's count into shares, and its price into that of one. `given` is the option `multiplier`.
pub fn settle(entries: &mut [Entry], given: Option<f64>) -> Outcome<()> {
    let vanilla = |entry: &Entry| entry.instrument.terms.filter(|_| entry.instrument.kind == Kind::Vanilla);
    let is_by_contract = entries
        .iter()
        .any(|entry| vanilla(entry).is_some_and(|terms| is_priced_by_contract(&entry.figures, &terms, given)));
    for entry in entries {
        if let Some(terms) = vanilla(entry) {
            let kind = settle_one(&mut entry.figures, &terms, given, is_by_contract);
            entry.instrument.kind = kind.map_err(|failure| failure.in_row(entry.row))?;
        }
    }
    Ok(())
}

fn multiplier(terms: &Terms, given: Option<f64>) -> Option<f64> {
    terms.multiplier.or(given).or((terms.listing == Listing::Us).then_some(US_MULTIPLIER))
}

/// The most that an option on one share can be worth, if that is known and the price is above it.
fn passed_ceiling(figures: &Figures, terms: &Terms) -> Option<f64> {
    let most = if terms.right == Right::Put { terms.strike } else { figures.spot?.max(terms.strike) };
    (figures.price? > most).then_some(most)
}

/// Whether a row shows that the export's prices are for a contract. A value that is just the count times the price
/// might also mean that the count is of shares, but then it would be a whole number of contracts.
fn is_priced_by_contract(figures: &Figures, terms: &Terms, given: Option<f64>) -> bool {
    let is_contracts = multiplier(terms, given).is_some_and(|size| figures.count % size != 0.0);
    figures.shows(1.0) && (is_contracts || passed_ceiling(figures, terms).is_some())
}

fn settle_one(figures: &mut Figures, terms: &Terms, given: Option<f64>, is_by_contract: bool) -> Outcome<Kind> {
    let Some(size) = multiplier(terms, given) else {
        refuse!(
            WrongKind,
            "export does not say how many shares an option is on: add multiplier= to options, as in multiplier=100, or \
             multiplier=1 if its quantity counts shares"
        );
    };
    if figures.contracts.is_some_and(|contracts| contracts * size == figures.count.abs()) {
        figures.count /= size;
    }
    let (count, is_confirmed) = (figures.count.abs(), figures.shows(size));
    let is_exact = |usual: &f64| figures.ratio().is_some_and(|ratio| (ratio / usual - 1.0).abs() < 2e-3);
    let other = USUAL_MULTIPLIERS.into_iter().find(is_exact).filter(|_| figures.price >= Some(LEAST_TELLING_PRICE));
    // A mark may be that of a contract or of the whole position, while the bid and ask are those of a share.
    let is_mid_times = |scale: &f64| figures.price.is_some_and(|price| is_about(price / scale, figures.mid));
    let scale = match other {
        _ if is_confirmed => 1.0,
        _ if figures.shows(1.0) && is_by_contract => size,
        _ if figures.shows(1.0) => refuse!(
            WrongKind,
            "the value in export is the quantity times the price, with no multiplier of {}: give quantities in contracts, \
             or make the multiplier 1",
            Shown(size)
        ),
        Some(other) if terms.multiplier.or(given).is_some() => refuse!(
            WrongKind,
            "the value in export shows a multiplier of {other}, not {}: correct the multiplier, or leave the values out",
            Shown(size)
        ),
        Some(_) => return Ok(Kind::Adjusted),
        None => [1.0, size, size * count].into_iter().find(is_mid_times).unwrap_or(1.0),
    };
    figures.count *= size;
    figures.price = match figures.price {
        _ if terms.listing == Listing::Coins => {
            figures.price.zip(figures.spot).map(|(coins, spot)| rounded(coins * spot))
        }
        Some(price) if scale != 1.0 => Some(rounded(price / scale)),
        price => price,
    };
    limits::finite("the price in export", figures.price.unwrap_or(0.0))?;
    if let Some((price, most)) = figures.price.zip(passed_ceiling(figures, terms)).filter(|_| !is_confirmed) {
        refuse!(
            WrongKind,
            "the price in export is {}, but this option on one share is worth at most {}: give prices for a share, or \
             add the column of market values",
            Shown(price),
            Shown(most)
        );
    }
    Ok(Kind::Vanilla)
}
