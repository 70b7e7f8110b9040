//! Put-call parity at one expiry: `call − put = discount·(forward − strike)`.
//!
//! The line starts from medians and is refined by reweighted least squares with Cauchy weights, so
//! that stale quotes do not move it. The cost is a few sorts of the pairs.

use super::curve::Estimate;
use super::loss::median;
use super::screen::{Maturity, Screened};

/// The fewest pairs that give a slope and a check on it.
pub const LEAST_PAIRS: usize = 3;
const REWEIGHTINGS: usize = 6;
/// The relative standard error of an estimated early-exercise premium.
const PREMIUM_ERROR: f64 = 0.2;
/// The relative standard error of a single price, which may be stale.
const PRICE_ERROR: f64 = 0.01;
/// Mids err together, so a line is never trusted beyond this share of the spreads behind it.
const LEAST_SCATTER: f64 = 0.4;

struct Pair {
    strike: f64,
    /// The call less the put.
    gap: f64,
    tolerance: f64,
}

pub struct Pairs(Vec<Pair>);

impl Pairs {
    pub fn of(maturity: &Maturity, chain: &Screened) -> Self {
        let pairs = maturity.by_strike().filter_map(|quotes| {
            let [call, put] = quotes else { return None };
            let spreads = if chain.is_prices_only {
                PRICE_ERROR * (call.mid() + put.mid())
            } else {
                call.half_spread().hypot(put.half_spread())
            };
            let tolerance = spreads.hypot(0.5 * chain.tick) + PREMIUM_ERROR * (call.premium + put.premium);
            Some(Pair { strike: call.strike, gap: call.european() - put.european(), tolerance })
        });
        Self(pairs.collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Minus the slope of the line.
    pub fn discount(&self) -> Option<Estimate> {
        if self.len() < LEAST_PAIRS {
            return None;
        }
        let apart = self.0.iter().zip(&self.0[self.len() / 2..]);
        let mut discount = median(apart.map(|(low, high)| (low.gap - high.gap) / (high.strike - low.strike)));
        let mut level = self.level(discount).value;
        let mut error = 0.0;
        for _ in 0..REWEIGHTINGS {
            let weights = self.weights(level, discount);
            let (strike, gap) = (self.mean(&weights, |pair| pair.strike), self.mean(&weights, |pair| pair.gap));
            let variance = self.mean(&weights, |pair| (pair.strike - strike).powi(2));
            discount = -self.mean(&weights, |pair| (pair.strike - strike) * (pair.gap - gap)) / variance;
            level = gap + discount * strike;
            error = (variance * weights.iter().sum::<f64>()).sqrt().recip();
        }
        (discount.is_finite() && error.is_finite()).then_some(Estimate { value: discount, error })
    }

    pub fn forward(&self, discount: f64) -> Option<Estimate> {
        let level = (self.len() > 0).then(|| self.level(discount))?;
        (level.value > 0.0).then_some(Estimate { value: level.value / discount, error: level.error / discount })
    }

    /// The intercept at strike 0 of the line with this slope.
    fn level(&self, discount: f64) -> Estimate {
        let height = |pair: &Pair| pair.gap + discount * pair.strike;
        let mut level = Estimate { value: median(self.0.iter().map(height)), error: 0.0 };
        for _ in 0..REWEIGHTINGS {
            let weights = self.weights(level.value, discount);
            level = Estimate { value: self.mean(&weights, height), error: weights.iter().sum::<f64>().sqrt().recip() };
        }
        level
    }

    /// Cauchy weights, `1/(tolerance²·(s² + r²/4))` for a residual `r` in tolerances. The scale `s` is 1.5 times their
    /// median size, which is the standard deviation of normal ones.
    fn weights(&self, level: f64, discount: f64) -> Vec<f64> {
        let residual = |pair: &Pair| (pair.gap + discount * pair.strike - level) / pair.tolerance;
        let scatter = (1.5 * median(self.0.iter().map(|pair| residual(pair).abs()))).max(LEAST_SCATTER);
        self.0
            .iter()
            .map(|pair| 1.0 / (pair.tolerance.powi(2) * (scatter.powi(2) + 0.25 * residual(pair).powi(2))))
            .collect()
    }

    fn mean(&self, weights: &[f64], value: impl Fn(&Pair) -> f64) -> f64 {
        self.0.iter().zip(weights).map(|(pair, weight)| weight * value(pair)).sum::<f64>() / weights.iter().sum::<f64>()
    }
}
