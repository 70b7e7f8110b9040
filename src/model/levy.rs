//! One period's process: from the user's returns to the law that prices, under the chosen measure.

use super::branches::Matched;
use super::entropy::{Entropy, tilted_intensities};
use super::jumps::Jumps;
use super::nig::Nig;
use super::smooth::Family;
use super::{Law, Measure, Model, NodeLaw, Returns, SmoothLaw};
use crate::error::{Result, Shown, refuse};

/// Below this excess kurtosis at expiry, no price differs from Black-Scholes by 1e-10 of spot.
const NEGLIGIBLE_KURT: f64 = 1e-20;
/// The widest node spacing in log price. Wider moves overflow when they are compounded.
const WIDEST_SPACING: f64 = 250.0;

/// An exponential Lévy process: the price of the underlying under the pricing measure while nothing
/// changes, and the rate that discounts.
#[derive(Clone, Debug, PartialEq)]
pub struct Levy {
    pub law: Law,
    pub rate: f64,
    /// The yearly growth of the mean price: rate less yield, unless the measure is `none`.
    pub growth: f64,
}

/// The lengths of time, in years, that turn moments into a law.
#[derive(Clone, Copy)]
pub(super) struct Times {
    /// The period over which skew and kurt are given.
    pub horizon: f64,
    /// The option's life.
    pub years: f64,
    /// One step of the lattice, or `None` for the limit.
    pub step: Option<f64>,
}

impl Levy {
    pub(super) fn from_moments(returns: &Returns, times: Times, rate: f64, payout: f64) -> Result<Self> {
        let carry = rate - payout;
        let law = pricing_law(returns, times, carry)?;
        let growth = if returns.measure == Measure::None { law.mean() + law.cgf(1.0) } else { carry };
        if (growth * times.years).is_nan() || growth * times.years > 400.0 {
            refuse!(
                OutOfRange,
                "vol is {}, at which the mean price under measure=none overflows: lower vol or years, or use measure=drift",
                Shown(returns.vol)
            );
        }
        Ok(Self { law, rate, growth })
    }

    pub(super) fn from_jumps(jumps: &Jumps, years: f64, rate: f64, payout: f64) -> Result<Self> {
        /// A martingale drift beyond this, over the life, leaves no digits in a price.
        const STEEPEST_DRIFT: f64 = 1e4;
        let growth = rate - payout;
        if jumps.strip().1 <= 1.0 + 1e-3 || jumps.exponent(1.0.into()).re * years > STEEPEST_DRIFT {
            refuse!(
                OutOfRange,
                "the jumps are too large or too many for a forward price: keep upward sizes well below {}, or lower the intensities",
                Jumps::LARGEST
            );
        }
        let has_jumps = jumps.strip() != (f64::NEG_INFINITY, f64::INFINITY);
        let law = SmoothLaw::new(
            if has_jumps { Family::Jumps(jumps.clone()) } else { Family::Gaussian { variance: jumps.variance } },
            growth,
        );
        let is_certain = (law.variance() * years).sqrt() < NodeLaw::NEGLIGIBLE;
        let law = if is_certain { Law::Nodes(NodeLaw::certain(growth, None)) } else { Law::Smooth(law) };
        Ok(Self { law, rate, growth })
    }

    /// Black-Scholes with the same variance and growth.
    pub fn gaussian(&self) -> Self {
        self.with_law(Law::Smooth(SmoothLaw::gaussian(self.law.variance(), self.growth)))
    }

    /// The limit with jumps `factor` times as long, and the same variance and growth. A smooth law is unchanged.
    pub fn coarsened(&self, factor: f64) -> Self {
        let Law::Nodes(law) = self.law else { return self.clone() };
        self.with_law(Law::Nodes(law.coarsened(factor, self.growth)))
    }

    /// The same process, as Black-Scholes with no volatility if it only drifts.
    pub(super) fn off_certain_nodes(&self) -> Self {
        if self.law.is_certain() {
            self.with_law(Law::Smooth(SmoothLaw::gaussian(0.0, self.growth)))
        } else {
            self.clone()
        }
    }

    /// See [`Law::as_smooth`].
    pub fn as_smooth(&self) -> Self {
        self.with_law(Law::Smooth(self.off_certain_nodes().law.as_smooth()))
    }

    /// The yearly yield of the share.
    pub fn dividend_yield(&self) -> f64 {
        self.rate - self.growth
    }

    /// The largest in size of the rate, the yield and their difference, which sets how much early exercise can gain.
    pub fn largest_rate(&self) -> f64 {
        self.rate.abs().max(self.dividend_yield().abs()).max(self.growth.abs())
    }

    /// The most that it costs a year to put off exercise, as a share of a put's strike or a call's spot. For a put
    /// that is the interest on the strike, and any negative yield.
    pub fn cost_of_waiting(&self, is_call: bool) -> f64 {
        if is_call { self.dividend_yield().max(-self.growth) } else { self.rate.max(self.growth) }.max(0.0)
    }

    /// The law with the share as numeraire, and the rate that then discounts.
    pub fn in_shares(&self) -> Self {
        Self { law: self.law.esscher(1.0), rate: self.dividend_yield(), growth: self.growth }
    }

    /// The price of cash with the share as numeraire. By put-call duality (Fajardo and Mordecki 2006), a
    /// call on this process is a put on its dual, with spot and strike exchanged.
    pub fn dual(&self) -> Self {
        Self { law: self.law.esscher(1.0).mirrored(), rate: self.dividend_yield(), growth: -self.growth }
    }

    pub fn with_law(&self, law: Law) -> Self {
        Self { law, rate: self.rate, growth: self.growth }
    }

    pub fn discount(&self, years: f64) -> f64 {
        (-self.rate * years).exp()
    }
}

fn pricing_law(returns: &Returns, Times { horizon, years, step }: Times, carry: f64) -> Result<Law> {
    let Returns { vol, skew, kurt, measure, mean, .. } = *returns;
    let smooth = match returns.model {
        Model::Nig if !returns.is_gaussian() => Some(Family::Nig(Nig::from_moments(vol, skew, kurt, horizon)?)),
        Model::Nig | Model::Penta | Model::Quad | Model::Tri | Model::Bi => None,
    };
    if step.is_none() && smooth.is_none() && !returns.has_limit() {
        return Err(returns.bad_moments(horizon, None, Some(years)));
    }
    if vol * years.sqrt() < NodeLaw::NEGLIGIBLE {
        if measure == Measure::Entropy && (mean - carry).abs() * years > NodeLaw::NEGLIGIBLE {
            return arbitrage(returns, carry);
        }
        let drift = if measure == Measure::None { mean } else { carry };
        return Ok(Law::Nodes(NodeLaw::certain(drift, step.filter(|&step| step > 1e-200))));
    }
    if step.is_none() && returns.alpha.is_none() && kurt * horizon < NEGLIGIBLE_KURT * years {
        let growth = if measure == Measure::None { mean + 0.5 * vol * vol } else { carry };
        return Ok(Law::Smooth(SmoothLaw::gaussian(vol * vol, growth)));
    }
    if let Some(family) = smooth {
        return Ok(Law::Smooth(SmoothLaw::new(family, carry)));
    }
    let matched = returns.matched(horizon, step, Some(years))?;
    if matched.spacing > WIDEST_SPACING {
        refuse!(
            OutOfRange,
            "kurt is {}, which with vol {} spaces the nodes {} apart in log price, above the limit of {WIDEST_SPACING}: lower kurt or vol",
            Shown(kurt),
            Shown(vol),
            Shown(matched.spacing)
        );
    }
    let drift = mean + step.map_or(0.0, |step| matched.offset / step);
    let law = NodeLaw { spacing: matched.spacing, drift, weights: matched.weights, step };
    Ok(Law::Nodes(match measure {
        Measure::Drift => law.with_growth(carry),
        Measure::None => law,
        Measure::Entropy => match entropy_weights(&matched, step, carry - mean) {
            Some(weights) => NodeLaw { weights, ..law },
            None => return arbitrage(returns, carry),
        },
    }))
}

/// The weights under which the moves add `needed` to the yearly growth.
fn entropy_weights(matched: &Matched, step: Option<f64>, needed: f64) -> Option<[f64; 5]> {
    let gains = |less: f64| std::array::from_fn(|index| (matched.log_move(index) - less).exp_m1());
    match step {
        Some(step) => Entropy::with_zero_mean(&gains(needed * step), &matched.weights)?.probabilities.try_into().ok(),
        None => tilted_intensities(gains(0.0), matched.weights, needed),
    }
}

fn arbitrage(returns: &Returns, carry: f64) -> Result<Law> {
    refuse!(
        OutOfRange,
        "mean is {}, so with vol {} every move falls on one side of the riskless growth and allows arbitrage: \
         bring mean nearer to rate less yield ({}), or use more steps or measure=drift",
        Shown(returns.mean),
        Shown(returns.vol),
        Shown(carry)
    );
}
