//! A first look at put-call parity, to see what the strikes count and whether two roots have one underlying.

use crate::surface::{Quote, median};

/// A call less its put, as a line in the strike.
#[derive(Clone, Copy)]
pub struct Line {
    pub years: f64,
    /// What it falls by for each 1 of strike, and the strike at which it is 0.
    pub fall: f64,
    pub forward: f64,
}

/// That of each expiry with two pairs or more, earliest first.
pub fn lines<'a>(quotes: impl Iterator<Item = &'a Quote>) -> Vec<Line> {
    let line = |quotes: Vec<&Quote>| {
        let gaps: Vec<_> =
            Quote::pairs(&quotes).iter().map(|[call, put]| (call.strike, call.mid() - put.mid())).collect();
        let apart = gaps.iter().zip(gaps.get(gaps.len().div_ceil(2)..).filter(|upper| !upper.is_empty())?);
        let fall = Some(median(apart.map(|(low, high)| (low.1 - high.1) / (high.0 - low.0)))).filter(|it| *it > 0.0)?;
        Some(Line {
            years: quotes[0].years,
            fall,
            forward: median(gaps.iter().map(|(strike, gap)| strike + gap / fall)),
        })
    };
    Quote::by_expiry(quotes).into_iter().filter_map(line).collect()
}

/// Whether the strikes are in thousandths, as some databases keep them.
pub fn are_strikes_in_thousandths(quotes: &[Quote], spot: Option<f64>) -> bool {
    /// Prices in coins fall by one over the forward, and so look the same where that is about a thousand.
    const LEAST_FORWARD: f64 = 3000.0;
    if quotes.is_empty() || quotes.iter().any(|quote| quote.strike.fract() != 0.0) {
        return false;
    }
    match (spot, &lines(quotes.iter())[..]) {
        (_, [Line { fall, .. }, ..]) if !(0.7e-3..1.2e-3).contains(fall) => false,
        (Some(spot), _) => (400.0..2500.0).contains(&(median(quotes.iter().map(|quote| quote.strike)) / spot)),
        (None, lines) => lines.first().is_some_and(|line| line.forward > LEAST_FORWARD),
    }
}
