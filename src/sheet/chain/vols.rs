//! What the numbers of a table of implied volatilities count: fractions or percent, and strikes or shares of the spot.

use super::Entry;
use crate::error::{Result, Shown, refuse};
use crate::sheet::cell::Cell;
use crate::sheet::header::{has, words_in};
use crate::surface::{Quote, median};

/// Whether the bids and asks are prices or are missing, so that the lone volatilities beside them are the quotes.
pub(super) fn uses_lone_vols(entries: &[Entry]) -> bool {
    let lone = || entries.iter().filter(|entry| entry.readable_price() > 0.0);
    let is_between =
        |entry: &&Entry| entry.bid > 0.0 && (0.9 * entry.bid..1.1 * entry.ask).contains(&entry.readable_price());
    2 * lone().filter(is_between).count() < lone().count()
}

/// Turns percent into fractions, and refuses a mixture of the two, or what are surely prices.
pub fn to_fractions(quotes: &mut [Quote]) -> Result<()> {
    /// Some sources write a smaller one for none.
    const LEAST_VOL: f64 = 1e-3;
    /// Of the lower quartile, since the wings of a short expiry may be far higher.
    const MOST_AS_A_FRACTION: f64 = 3.0;
    const WIDEST_RATIO_OF_QUARTILES: f64 = 8.0;
    const QUOTES_TO_A_STRAY: usize = 25;
    quotes.iter_mut().filter(|quote| quote.ask < LEAST_VOL).for_each(|quote| (quote.bid, quote.ask) = (0.0, 0.0));
    let mut mids: Vec<f64> = quotes.iter().filter(|quote| quote.fault().is_none()).map(Quote::mid).collect();
    mids.sort_by(f64::total_cmp);
    let (Some(&low), Some(&high)) = (mids.get(mids.len() / 4), mids.get(3 * mids.len() / 4)) else { return Ok(()) };
    if high > WIDEST_RATIO_OF_QUARTILES * low {
        refuse!(
            WrongKind,
            "data is vols, but chain has quotes as far apart as {} and {}, which look like prices: leave data out, or \
             head the volatilities IV",
            Shown(low),
            Shown(high)
        );
    }
    if low > MOST_AS_A_FRACTION {
        // A cell typed as 34% holds 0.34. A few such in a long download are stale quotes, which the fit passes by.
        let least = mids[mids.len() / QUOTES_TO_A_STRAY];
        if WIDEST_RATIO_OF_QUARTILES * least < low {
            refuse!(
                WrongKind,
                "chain has volatilities in percent, such as {}, and one of {}, which may be a fraction: write them all in \
                 one way, or clear it",
                Shown(low),
                Shown(least)
            );
        }
        quotes.iter_mut().for_each(|quote| (quote.bid, quote.ask) = (quote.bid / 100.0, quote.ask / 100.0));
    }
    Ok(())
}

/// What the levels of a table are said to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Levels {
    Strikes,
    Shares,
    Unknown,
}

/// What multiplies the levels to give strikes. `None` if they do not lie about the spot in any such way.
pub fn strike_scale(levels: &[f64], said: Levels, spot: f64) -> Result<Option<f64>> {
    /// The money may be this far outside the levels, and their middle this factor from it.
    const NEAR: (f64, f64) = (1.1, 3.0);
    const SAME: f64 = 0.005;
    let (lowest, highest) = levels.iter().fold((f64::INFINITY, 0.0), |(low, high), it| (it.min(low), it.max(high)));
    let off_centre = |money: f64| (median(levels.iter().copied()) / money).ln().abs();
    let holds = |money: &f64| (lowest / NEAR.0..=highest * NEAR.0).contains(money) && off_centre(*money) < NEAR.1.ln();
    match ([1.0, 100.0].into_iter().find(holds), holds(&spot) && said != Levels::Shares) {
        (Some(money), true)
            if said == Levels::Unknown
                && (spot / money - 1.0).abs() > SAME
                && levels.contains(&money)
                && !levels.contains(&spot) =>
        {
            refuse!(
                WrongKind,
                "chain has levels from {} to {}, which could be strikes or shares of the spot: write Strike or Moneyness \
                 in its corner",
                Shown(lowest),
                Shown(highest)
            )
        }
        (_, true) => Ok(Some(1.0)),
        (shares, _) => Ok(shares.map(|money| spot / money)),
    }
}

/// Refuses a table whose volatilities are by delta.
pub fn check_not_by_delta<'a>(mut labels: impl Iterator<Item = &'a Cell<'a>>) -> Result<()> {
    let is_delta = |cell: &Cell| {
        let Some(text) = cell.trimmed().map(str::to_lowercase) else { return false };
        let after_digits = text.trim_start_matches(|it: char| it.is_ascii_digit() || "-. ".contains(it));
        let mark: String = after_digits.chars().filter(char::is_ascii_alphabetic).collect();
        let is_marked = ["dc", "dp", "dcall", "dput", "c", "p", "rr", "bf", "drr", "dbf"].contains(&mark.as_str());
        text.contains('δ')
            || has(&words_in(&text), "delta deltas")
            || text.ends_with("delta")
            || is_marked && after_digits != text
    };
    if labels.any(is_delta) { refuse_deltas() } else { Ok(()) }
}

pub fn refuse_deltas<T>() -> Result<T> {
    refuse!(
        WrongKind,
        "chain has volatilities by delta, and which strike a delta means depends on the market's conventions for the \
         premium, the forward and the money: give them by strike, or by percent of the spot"
    );
}
