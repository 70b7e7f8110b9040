//! The generalised hyperbolic law. The normal inverse Gaussian is its case λ = −1/2.
//!
//! A likelihood reads the Bessel function off Chebyshev series by Clenshaw's recurrence, so each value
//! costs a logarithm and ten terms.

use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// `ln(e^x·K_order(x))`.
fn ln_scaled_bessel(order: f64, x: f64) -> Option<f64> {
    let value = complex_bessel::besselk_scaled(order.abs(), Complex64::from(x)).ok()?.re.ln();
    value.is_finite().then_some(value)
}

/// A generalised hyperbolic law, in the parameters of Barndorff-Nielsen (1977).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hyperbolic {
    /// λ, the index. It is −1/2 for the normal inverse Gaussian law.
    pub lambda: f64,
    /// α, the steepness.
    pub alpha: f64,
    /// β, the asymmetry.
    pub beta: f64,
    /// δ, the scale.
    pub delta: f64,
    /// μ, the location.
    pub mu: f64,
    /// δ·√(α² − β²), which sets the weight of the tails.
    pub alpha_bar: f64,
}

impl Hyperbolic {
    /// The law with a given mean and standard deviation, where β/α is the hyperbolic tangent of `asymmetry`.
    pub(super) fn with_moments(
        mean: f64,
        deviation: f64,
        [asymmetry, log_alpha_bar, lambda]: [f64; 3],
    ) -> Option<Self> {
        let alpha_bar = log_alpha_bar.exp();
        let (alpha, beta) = (alpha_bar * asymmetry.cosh(), alpha_bar * asymmetry.sinh());
        let [unit_mean, unit_variance, ..] =
            Self { lambda, alpha, beta, delta: 1.0, mu: 0.0, alpha_bar }.cumulants()?;
        let delta = deviation / unit_variance.sqrt();
        let mu = mean - delta * unit_mean;
        delta.is_finite().then_some(Self { lambda, alpha: alpha / delta, beta: beta / delta, delta, mu, alpha_bar })
    }

    /// A raw moment of the random variance `W` in `X = μ + β·W + √W·Z`.
    fn mixing_moment(&self, power: i32) -> Option<f64> {
        let ratio = ln_scaled_bessel(self.lambda + f64::from(power), self.alpha_bar)?
            - ln_scaled_bessel(self.lambda, self.alpha_bar)?;
        Some((self.delta * self.delta / self.alpha_bar).powi(power) * ratio.exp())
    }

    /// The first four cumulants.
    pub(super) fn cumulants(&self) -> Option<[f64; 4]> {
        let [m1, m2, m3, m4] =
            [self.mixing_moment(1)?, self.mixing_moment(2)?, self.mixing_moment(3)?, self.mixing_moment(4)?];
        let k2 = m2 - m1 * m1;
        let k3 = m3 - 3.0 * m1 * k2 - m1.powi(3);
        let k4 = m4 - 4.0 * m1 * k3 - 3.0 * k2 * k2 - 6.0 * m1 * m1 * k2 - m1.powi(4);
        let (beta, square) = (self.beta, self.beta * self.beta);
        Some([
            self.mu + beta * m1,
            m1 + square * k2,
            beta * (3.0 * k2 + square * k3),
            3.0 * k2 + square * (6.0 * k3 + square * k4),
        ])
    }

    /// σ and γ of the form `X = μ + γ·W + σ·√W·Z`, where `W` has mean 1.
    pub(super) fn sigma_and_gamma(&self) -> Option<(f64, f64)> {
        self.mixing_moment(1).map(|variance| (variance.sqrt(), self.beta * variance))
    }

    /// The log likelihood of values that lie between `lowest` and `highest`.
    pub(super) fn log_likelihood(&self, values: &[f64], (lowest, highest): (f64, f64)) -> Option<f64> {
        let (a, b, order) = (self.alpha * self.delta, self.beta * self.delta, self.lambda - 0.5);
        let furthest = ((lowest - self.mu).abs().max((highest - self.mu).abs()) / self.delta).hypot(1.0).ln();
        let bessel = Piecewise::new(furthest, |log_radius| {
            Some(ln_scaled_bessel(order, a * log_radius.exp())? + order * log_radius)
        })?;
        let constant = self.lambda * self.alpha_bar.ln()
            - order * a.ln()
            - (self.delta * TAU.sqrt()).ln()
            - ln_scaled_bessel(self.lambda, self.alpha_bar)?;
        let scale = 1.0 / self.delta;
        let varying = values.iter().map(|value| {
            let distance = (value - self.mu) * scale;
            let radius = (1.0 + distance * distance).sqrt();
            bessel.at(radius.ln()) + (b * distance - a * radius + self.alpha_bar)
        });
        let sum = varying.sum::<f64>() + constant * values.len() as f64;
        sum.is_finite().then_some(sum)
    }
}

/// A smooth function from 0 upwards, as a Chebyshev series on each short piece. It makes a few
/// dozen Bessel values serve thousands of returns.
struct Piecewise(Vec<[f64; Self::TERMS]>);

impl Piecewise {
    const TERMS: usize = 10;
    const PIECES_PER_UNIT: f64 = 2.0;

    fn new(end: f64, f: impl Fn(f64) -> Option<f64>) -> Option<Self> {
        let angle = |point: usize| PI * (point as f64 + 0.5) / Self::TERMS as f64;
        let cosines: [[f64; Self::TERMS]; Self::TERMS] =
            std::array::from_fn(|point| std::array::from_fn(|term| (term as f64 * angle(point)).cos()));
        let piece = |index: usize| {
            let mut terms = [0.0; Self::TERMS];
            for cosines in &cosines {
                let value = f((index as f64 + 0.5 + 0.5 * cosines[1]) / Self::PIECES_PER_UNIT)?;
                for (term, cosine) in terms.iter_mut().zip(cosines) {
                    *term += 2.0 * value * cosine / Self::TERMS as f64;
                }
            }
            Some(terms)
        };
        let last = (end < 50.0).then_some((end * Self::PIECES_PER_UNIT + 1e-9) as usize)?;
        (0..=last).map(piece).collect::<Option<_>>().map(Self)
    }

    fn at(&self, x: f64) -> f64 {
        let position = x * Self::PIECES_PER_UNIT;
        let index = position as usize;
        let (terms, local) = (&self.0[index], 2.0 * (position - index as f64) - 1.0);
        let (next, after) =
            terms[1..].iter().rev().fold((0.0, 0.0), |(next, after), term| (2.0 * local * next + (term - after), next));
        0.5 * terms[0] + local * next - after
    }
}
