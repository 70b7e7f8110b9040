//! A surface that has moved while each strike and expiry kept its implied volatility.
//!
//! That volatility is Black's, with each dividend split between the spot and the strike as by Bos and Vandermark (2002).
//! The options on the two sides of a dividend then stay free of arbitrage however far the spot moves.

use super::Underlying;
use super::marginals::Calls;
use crate::engine::black_scholes;
use crate::model::ScheduledJump;

/// The market before the move.
#[derive(Clone, Debug, PartialEq)]
pub struct Held {
    pub underlying: Underlying,
    /// The spot now, over the spot then.
    pub ratio: f64,
    /// The years that have passed, and what has been added to every implied volatility.
    pub elapsed: f64,
    pub vol: f64,
}

impl Held {
    /// The scheduled jumps of the moved market, each scaled to the variance that the held volatilities gain on its date.
    pub fn scheduled(&self) -> impl Iterator<Item = (f64, ScheduledJump)> {
        let process = &self.underlying.process;
        process.scheduled_in(self.elapsed, f64::INFINITY).filter_map(|(date, jump)| {
            let (time, after) = (date - self.elapsed, process.deviation(date).powi(2));
            let held = |variance: f64| ((variance.max(0.0) / date).sqrt() + self.vol).max(0.0).powi(2) * time;
            let factor = ((held(after) - held(after - jump.cumulant(2))) / jump.cumulant(2)).sqrt();
            (factor > 0.0).then(|| (time, jump.scaled(factor)))
        })
    }

    /// The options on the `X` of the `moved` market that are out of the money at `time`. `calls` are those that this
    /// market had for the same date. They may be for an instant that `is_early`, before that date's jump and dividend.
    pub fn options(&self, calls: &Calls, moved: &Underlying, (time, is_early): (f64, bool), nodes: &[f64]) -> Vec<f64> {
        /// A smaller price gives a volatility too rough for a density to be taken from it.
        const LEAST_PRICE: f64 = 1e-9;
        let line_of = if is_early { Underlying::line_before } else { Underlying::line };
        let (date, line) = (time + self.elapsed, line_of(moved, time));
        let (before, early) = (line_of(&self.underlying, date), taken_from_spot(&self.underlying, date));
        let vol = |&node: &f64| {
            let strike = self.ratio * line.price(node) / before.forward;
            let price = Some(calls.out_of_the_money(strike, 1.0 - before.dropped)).filter(|&it| it > LEAST_PRICE)?;
            let (forward, strike) = (1.0 - early, strike + before.dropped - early);
            Some(black_scholes::implied_deviation(forward.max(strike), forward.min(strike), price)? / date.sqrt())
        };
        let vols: Vec<Option<f64>> = nodes.iter().map(vol).collect();
        // Further out, a strike has the nearest volatility that is known.
        let (mut nearest, early) = (vols.iter().flatten().next().copied().unwrap_or(0.0), taken_from_spot(moved, time));
        let price = |(&node, vol): (&f64, Option<f64>)| {
            nearest = vol.unwrap_or(nearest);
            let (high, low) = (node.max(1.0) - early, node.min(1.0) - early);
            if low > 0.0 { black_scholes::put(high, low, (nearest + self.vol).max(0.0) * time.sqrt()) } else { 0.0 }
        };
        nodes.iter().zip(vols).map(price).collect()
    }
}

/// The part of the dividends up to an `expiry` that comes off the spot.
fn taken_from_spot(underlying: &Underlying, expiry: f64) -> f64 {
    underlying.drops.iter().map(|(time, drop)| drop * (1.0 - time / expiry).max(0.0)).sum()
}
