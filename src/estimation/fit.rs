//! Maximum likelihood for the normal inverse Gaussian and generalised hyperbolic laws.
//!
//! The search is over the mean, the standard deviation and three shape parameters of standardised returns.
//! The data pin the first two down whatever the shape, so Newton's method needs no help to start.
//! It is damped as Levenberg-Marquardt's, and takes some hundreds of likelihoods for NIG and thousands for GH.

use super::hyperbolic::Hyperbolic;
use super::{Moments, Sample};
use crate::error::{Result, Shown, refuse};
use crate::numerics::minimise::{Bounds, Cost, Minimum, Quadratic, levenberg_marquardt};

const LEAST_RETURNS: usize = 20;
const MOST_RETURNS: usize = 200_000;
const NIG_LAMBDA: f64 = -0.5;
/// Of the mean, the log standard deviation, the asymmetry atanh(β/α), log ᾱ and λ.
const BOUNDS: Bounds<5> = [(-3.0, 3.0), (-5.0, 5.0), (-4.0, 4.0), (-7.0, 7.0), (-15.0, 15.0)];
const ASYMMETRY: usize = 2;
const TAILS: usize = 3;
const LAMBDA: usize = 4;

/// The family of laws that is fitted to a history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FitLaw {
    /// Normal inverse Gaussian.
    Nig,
    /// Generalised hyperbolic.
    Gh,
}

/// The law of greatest likelihood for a history.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The law of one period's log return.
    pub law: Hyperbolic,
    /// σ of the same law as `μ + γ·W + σ·√W·Z`, where `Z` is standard normal and `W` has mean 1.
    pub sigma: f64,
    /// γ of that form.
    pub gamma: f64,
    /// The log of the likelihood at its maximum.
    pub log_likelihood: f64,
    /// Akaike's information criterion. The lower is the better.
    pub aic: f64,
    /// The years that one return spans.
    pub period: f64,
    /// The yearly mean log return.
    pub mean: f64,
    /// Yearly vol, and the skew and excess kurt over the horizon.
    moments: Option<[f64; 3]>,
}

impl Fit {
    pub(crate) fn new(history: &Sample, law: FitLaw) -> Result<Self> {
        let sample = Moments::new(history)?;
        let count = sample.varied(LEAST_RETURNS, "a fit")?;
        if sample.count > MOST_RETURNS {
            refuse!(TooMuchWork, "history gives {count} returns: a fit takes at most {MOST_RETURNS}");
        }
        let (average, deviation) = (sample.average, sample.deviation());
        let standard = |value: f64| (value - average) / deviation;
        let mut cost = Likelihood {
            values: history.returns.iter().copied().map(standard).collect(),
            range: (standard(sample.quartiles[0]), standard(sample.quartiles[4])),
        };
        let best = cost.maximise(law, sample.skew_of_period()?, sample.kurt_of_period()?)?;

        let [mean, log_deviation, shape @ ..] = best.at;
        let fitted = Hyperbolic::with_moments(average + deviation * mean, deviation * log_deviation.exp(), shape)
            .ok_or_else(no_convergence)?;
        let (sigma, gamma) = fitted.sigma_and_gamma().ok_or_else(no_convergence)?;
        let [c1, c2, c3, c4] = fitted.cumulants().ok_or_else(no_convergence)?;
        let log_likelihood = -best.value - count * deviation.ln();
        let parameters = if law == FitLaw::Nig { 4.0 } else { 5.0 };
        let [asymmetry, log_alpha_bar, lambda] = shape;
        // As ᾱ goes to 0 with λ < 0, the law tends to a Student t, whose higher moments need not exist.
        let is_student =
            lambda < 0.0 && (log_alpha_bar < -3.0 && lambda < -1.0 || asymmetry.abs() > 3.0 && law == FitLaw::Gh);
        let Sample { period, horizons, .. } = *history;
        let moments = (!is_student)
            .then(|| [(c2 / period).sqrt(), c3 / c2.powf(1.5) * horizons.sqrt(), c4 / (c2 * c2) * horizons]);
        let aic = 2.0 * (parameters - log_likelihood);
        Ok(Self { law: fitted, sigma, gamma, log_likelihood, aic, period, mean: c1 / period, moments })
    }

    /// The yearly volatility. Like skew and kurt, it is an error where a GH fit is at its Student t limit.
    pub fn vol(&self) -> Result<f64> {
        Ok(self.moments()?[0])
    }

    /// The skewness over the history's horizon, which is a trading day unless one was stated.
    pub fn skew(&self) -> Result<f64> {
        Ok(self.moments()?[1])
    }

    /// The excess kurtosis over the same horizon.
    pub fn kurt(&self) -> Result<f64> {
        Ok(self.moments()?[2])
    }

    pub(crate) fn moments(&self) -> Result<[f64; 3]> {
        match self.moments {
            Some(moments) => Ok(moments),
            None => refuse!(
                NoSolution,
                "law is gh, whose best fit to this history is at its Student t limit (lambda {}), where the data do not \
                 settle vol, skew and kurt: use law nig",
                Shown(self.law.lambda)
            ),
        }
    }
}

fn no_convergence() -> crate::Error {
    let message = "history has no clear maximum of the likelihood: remove stale or wrong prices, give more data, or use the sample moments";
    crate::Error::new(crate::ErrorKind::NoSolution, message.to_owned())
}

/// The negated log likelihood of standardised returns.
struct Likelihood {
    values: Vec<f64>,
    range: (f64, f64),
}

impl Likelihood {
    fn maximise(&mut self, law: FitLaw, skew: f64, kurt: f64) -> Result<Minimum<5>> {
        let thin_tails = || {
            refuse!(
                NoSolution,
                "history has a skew of {} and an excess kurt of {}, tails too thin for this law, whose likelihood then has \
                 no maximum: use the sample moments",
                Shown(skew),
                Shown(kurt)
            )
        };
        if kurt <= 0.0 {
            return thin_tails();
        }
        let mut bounds = BOUNDS;
        bounds[LAMBDA] = (NIG_LAMBDA, NIG_LAMBDA);
        // From the moments of a NIG law that is nearly symmetric: kurt = 3/ᾱ, and skew = 3·(β/α)/√ᾱ.
        let start =
            [0.0, 0.0, (skew / (3.0 * kurt).sqrt()).clamp(-0.5, 0.5), (3.0 / kurt).clamp(0.2, 50.0).ln(), NIG_LAMBDA];
        let mut best = levenberg_marquardt(self, start, &bounds, 100, 1e-13).ok_or_else(no_convergence)?;
        if best.at[TAILS] > BOUNDS[TAILS].1 - 1.0
            || (law == FitLaw::Nig && best.at[ASYMMETRY].abs() > BOUNDS[ASYMMETRY].1 - 0.5)
        {
            return thin_tails();
        }
        if law == FitLaw::Gh {
            // The likelihood can peak on both sides of the NIG's λ.
            let nig = best.at;
            let searches = [NIG_LAMBDA, -2.0, 1.0].map(|lambda| {
                levenberg_marquardt(self, [nig[0], nig[1], nig[ASYMMETRY], nig[TAILS], lambda], &BOUNDS, 60, 1e-10)
            });
            let sound = searches.into_iter().flatten().filter(|found| found.converged && !is_spike(found));
            best = sound
                .filter(|found| found.value <= best.value)
                .min_by(|a, b| a.value.total_cmp(&b.value))
                .ok_or_else(no_convergence)?;
        }
        if best.converged && !is_spike(&best) { Ok(best) } else { Err(no_convergence()) }
    }
}

/// Whether the density has collapsed onto a repeated value, or spread beyond all moments.
fn is_spike(found: &Minimum<5>) -> bool {
    found.at[TAILS] < BOUNDS[TAILS].0 + 1.0 && (-1.0..0.6).contains(&found.at[LAMBDA])
}

impl Cost<5> for Likelihood {
    fn value(&mut self, &[mean, log_deviation, shape @ ..]: &[f64; 5]) -> Option<f64> {
        let law = Hyperbolic::with_moments(mean, log_deviation.exp(), shape)?;
        Some(-law.log_likelihood(&self.values, self.range)?)
    }

    /// By finite differences.
    fn quadratic(&mut self, at: &[f64; 5], value: f64, bounds: &Bounds<5>) -> Option<Quadratic<5>> {
        const BUMP: f64 = 2e-4;
        let mut rise = |moves: &[usize], by: f64| {
            let mut point = *at;
            moves.iter().for_each(|&index| point[index] += by);
            Some(self.value(&point)? - value)
        };
        let free: Vec<usize> = (0..5).filter(|&index| bounds[index].0 < bounds[index].1).collect();
        let mut model = Quadratic { gradient: [0.0; 5], hessian: [[0.0; 5]; 5] };
        let mut rises = [0.0; 5];
        for (count, &index) in free.iter().enumerate() {
            let (up, down) = (rise(&[index], BUMP)?, rise(&[index], -BUMP)?);
            rises[index] = up;
            model.gradient[index] = (up - down) / (2.0 * BUMP);
            model.hessian[index][index] = (up + down) / (BUMP * BUMP);
            for &other in &free[..count] {
                let cross = (rise(&[index, other], BUMP)? - up - rises[other]) / (BUMP * BUMP);
                (model.hessian[index][other], model.hessian[other][index]) = (cross, cross);
            }
        }
        Some(model)
    }
}
