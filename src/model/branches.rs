//! Moment matching: the spacing and the weights of a lattice step and of its limit.
//!
//! Primbs, Rathinam and Yamada (2007), equations 2 to 11. Everything is worked in units of the
//! period's standard deviation, so that no volatility is too small.

use super::nig::Nig;
use super::{Model, Returns};
use crate::error::{Result, Shown, refuse};
use crate::limits;
use std::ops::RangeInclusive;

/// A weight this small beside the terms that make it is zero: the input is on a boundary.
const ROUNDING: f64 = 1e-12;

/// One of the three values of alpha that the moments determine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphaBound {
    /// The least at which no probability is negative.
    Lower,
    /// The one that is used unless another is given.
    Default,
    /// The greatest at which no probability is negative.
    Upper,
}

/// One branch of a lattice step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The move in log price, about the drift.
    pub log_move: f64,
    /// Its chance in one step.
    pub probability: f64,
}

/// One jump of the compound Poisson limit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Jump {
    /// The move in log price.
    pub log_move: f64,
    /// Its share of all jumps.
    pub probability: f64,
    /// How often it comes in a year.
    pub intensity: f64,
}

/// Moves of −2 to 2 nodes about zero: probabilities of a step, or yearly intensities.
#[derive(Clone, Copy, Debug)]
pub(super) struct Matched {
    pub spacing: f64,
    /// Where the middle move lands. Only the binomial's is not zero.
    pub offset: f64,
    pub weights: [f64; 5],
}

/// The third and fourth moments of a step over powers of its deviation. In the limit, the
/// yearly cumulants stand in for them.
#[derive(Clone, Copy)]
struct StandardMoments {
    third: f64,
    fourth: f64,
    deviation: f64,
    is_limit: bool,
}

impl StandardMoments {
    fn new(returns: &Returns, horizon: f64, step: Option<f64>) -> Self {
        let period = step.unwrap_or(1.0);
        Self {
            third: returns.skew * (horizon / period).sqrt(),
            fourth: returns.kurt * horizon / period + if step.is_some() { 3.0 } else { 0.0 },
            deviation: returns.vol * period.sqrt(),
            is_limit: step.is_none(),
        }
    }

    fn alpha(&self, bound: AlphaBound) -> f64 {
        let (third, fourth) = (self.third.abs(), self.fourth);
        match bound {
            _ if fourth == 0.0 => 0.0,
            AlphaBound::Lower => (third + (third * third + 16.0 * fourth).sqrt()) / 16.0,
            AlphaBound::Default => (fourth / 12.0).sqrt(),
            AlphaBound::Upper => fourth / (2.0 * ((third * third + fourth).sqrt() + third)),
        }
    }

    /// The five weights at this alpha, unless one is negative.
    fn weights(&self, alpha: f64) -> Option<[f64; 5]> {
        let square = alpha * alpha;
        let (third, fourth) = (self.third / alpha, self.fourth / square);
        let weight = |terms: [f64; 3], divisor: f64| {
            let (sum, size) = (terms.iter().sum::<f64>(), terms.iter().map(|term| term.abs()).sum::<f64>());
            if size.is_finite() && sum.abs() <= ROUNDING * size { 0.0 } else { sum / (divisor * square) }
        };
        let weights = [
            weight([fourth, -4.0, -4.0 * third], 384.0),
            weight([-fourth, 16.0, 2.0 * third], 96.0),
            if self.is_limit { 0.0 } else { weight([64.0 * square, -20.0, fourth], 64.0) },
            weight([-fourth, 16.0, -2.0 * third], 96.0),
            weight([fourth, -4.0, 4.0 * third], 384.0),
        ];
        weights.iter().all(|weight| weight.is_finite() && *weight >= 0.0).then_some(weights)
    }

    /// The model's own choice of alpha, with its weights.
    fn natural(&self, model: Model) -> Option<Matched> {
        if model == Model::Bi {
            let weights = [0.0, 0.0, 0.5, 0.5, 0.0];
            return Some(Matched { spacing: 2.0 * self.deviation, offset: -self.deviation, weights });
        }
        self.matched(self.alpha(if model == Model::Penta { AlphaBound::Default } else { AlphaBound::Upper }))
    }

    fn matched(&self, alpha: f64) -> Option<Matched> {
        Some(Matched { spacing: 2.0 * alpha * self.deviation, offset: 0.0, weights: self.weights(alpha)? })
    }
}

impl Returns {
    /// The lattice step of `step` years, or with `None` the jumps of the limit.
    pub(super) fn matched(&self, horizon: f64, step: Option<f64>, expiry: Option<f64>) -> Result<Matched> {
        let moments = StandardMoments::new(self, horizon, step);
        let natural = moments.natural(self.model);
        let matched = match self.alpha {
            Some(alpha) => moments.matched(alpha / moments.deviation),
            None => natural,
        };
        match (matched, self.alpha) {
            (Some(matched), _) => Ok(matched),
            (None, Some(alpha)) if natural.is_some() || self.is_gaussian() => Err(self.bad_alpha(alpha, &moments)),
            (None, _) => Err(self.bad_moments(horizon, step, expiry)),
        }
    }

    /// Whether the limit exists, as a jump process or as Black-Scholes.
    pub(super) fn has_limit(&self) -> bool {
        self.is_gaussian() || (self.kurt > 0.0 && self.kurt >= 3.0 * self.skew * self.skew * (1.0 - ROUNDING))
    }

    fn bad_alpha(&self, alpha: f64, moments: &StandardMoments) -> crate::Error {
        let [lower, default, upper] = [AlphaBound::Lower, AlphaBound::Default, AlphaBound::Upper]
            .map(|bound| Shown(moments.alpha(bound) * moments.deviation));
        let advice = if upper.0 == 0.0 {
            "with no vol or no kurt there are no jumps to space, so leave alpha out".to_owned()
        } else if (lower.0..=upper.0).contains(&alpha) {
            format!("the tails are too thin for it, so use the default of {default}")
        } else {
            format!("enter a number from {lower} to {upper}, or leave alpha out")
        };
        let message = format!("alpha is {}, which makes a probability negative: {advice}", Shown(alpha));
        crate::Error::new(crate::ErrorKind::OutOfRange, message)
    }

    pub(super) fn bad_moments(&self, horizon: f64, step: Option<f64>, expiry: Option<f64>) -> crate::Error {
        let exists = |kurt: f64, step: f64| {
            StandardMoments::new(&Self { kurt, ..*self }, horizon, Some(step)).natural(self.model).is_some()
        };
        let limit_kurt = 3.0 * self.skew * self.skew;
        let (needed, place) = match step {
            None => (limit_kurt, "with steps omitted".to_owned()),
            Some(step) => {
                let least = last_true(limit_kurt, self.kurt, |kurt| exists(kurt, step));
                (least, format!("on a step of {} years", Shown(step)))
            }
        };
        let (kurt, skew, needed) =
            (Shown(self.kurt), Shown(self.skew), Shown(needed + needed.abs() * 1e-9 * f64::from(step.is_some())));
        let mut message =
            format!("kurt is {kurt}, but skew {skew} needs an excess kurt of at least {needed} {place}: raise kurt");
        if let Some(years) = expiry.filter(|&years| years > 0.0 && exists(self.kurt, years)) {
            let most =
                last_true(1.0, f64::from(limits::MAX_STEPS + 1), |steps| exists(self.kurt, years / steps.floor()));
            message += &format!(", or set steps to at most {}", most.floor().min(f64::from(limits::MAX_STEPS)));
        }
        if Nig::carries(self.skew, self.kurt) {
            message += ", or use model=nig, which can carry this skew";
        }
        crate::Error::new(crate::ErrorKind::OutOfRange, message)
    }

    /// Checks the inputs of a function that shows a lattice, and returns the horizon in years.
    fn check_lattice(&self, step: Option<f64>) -> Result<f64> {
        if let Some(step) = step {
            limits::years("step", step)?;
            limits::amount("step", step)?;
        }
        if let Some(name) = self.model.smooth_name() {
            refuse!(
                OutOfRange,
                "model is {name}, which is smooth and has no branches or nodes: use penta, quad, tri or bi"
            );
        }
        self.check(None)
    }

    /// A bound on alpha for a step of `step` years, or with `None` for the limit.
    ///
    /// For the models whose spacing is fixed, all three are that one value.
    pub fn alpha_bound(&self, bound: AlphaBound, step: Option<f64>) -> Result<f64> {
        let horizon = self.check_lattice(step)?;
        if step.is_none() && self.is_gaussian() {
            return Ok(0.0);
        }
        let chosen = 0.5 * self.matched(horizon, step, None)?.spacing;
        if self.model != Model::Penta || bound == AlphaBound::Default {
            return Ok(chosen);
        }
        let moments = StandardMoments::new(self, horizon, step);
        if !moments.is_limit && moments.fourth < 25.0 / 16.0 * (1.0 - ROUNDING) {
            refuse!(
                OutOfRange,
                "kurt is {}, which gives the step an excess kurtosis below -23/16, where the valid alphas \
                 form no single range: raise kurt, or use the default alpha",
                Shown(self.kurt)
            );
        }
        Ok(moments.alpha(bound) * moments.deviation)
    }

    /// Which of the five moves the model has, as indices from the lowest.
    pub(crate) fn moves(&self) -> RangeInclusive<usize> {
        match self.model {
            Model::Quad if self.skew < 0.0 => 0..=3,
            Model::Quad => 1..=4,
            Model::Tri => 1..=3,
            Model::Bi => 2..=3,
            _ => 0..=4,
        }
    }

    /// The branches of one step, lowest first.
    pub fn branches(&self, step: f64) -> Result<Vec<Branch>> {
        let matched = self.matched(self.check_lattice(Some(step))?, Some(step), None)?;
        let branch = |index| Branch { log_move: matched.log_move(index), probability: matched.weights[index] };
        Ok(self.moves().map(branch).collect())
    }

    /// The jumps of the limit, lowest first.
    pub fn jumps(&self) -> Result<Vec<Jump>> {
        let horizon = self.check_lattice(None)?;
        if self.is_gaussian() {
            refuse!(OutOfRange, "kurt is 0, so the limit is Black-Scholes and has no jumps: enter a kurt above 0");
        }
        let matched = self.matched(horizon, None, None)?;
        let total = limits::representable(matched.weights.iter().sum())?;
        let jump = |index: usize| {
            let intensity = matched.weights[index];
            Jump { log_move: matched.log_move(index), probability: intensity / total, intensity }
        };
        Ok(self.moves().filter(|&index| index != 2).map(jump).collect())
    }
}

impl Matched {
    pub fn log_move(&self, index: usize) -> f64 {
        self.offset + (index as f64 - 2.0) * self.spacing
    }
}

/// Bisects from a point where `holds` is true towards one where it is false.
fn last_true(mut good: f64, mut bad: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (good + bad);
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}
