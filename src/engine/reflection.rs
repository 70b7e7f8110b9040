//! Brownian motion that is watched continuously, by the reflection principle.
//!
//! One barrier has one image (Reiner and Rubinstein 1991), and two have a series of them (Kunitomo
//! and Ikeda 1992). The mean extreme is that of Goldman, Sosin and Gatto (1979) and Conze and
//! Viswanathan (1991). Each term costs two normal distribution functions.

use crate::model::Levy;
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::special::{ln_normal_cdf, normal_cdf, normal_pdf};

/// Images further than this many deviations from the corridor add nothing.
const IMAGE_REACH: f64 = 9.0;
/// A corridor narrower than this share of a deviation is certain to be left: `e^(−π²/2 share²)` is below 1e-20.
const HOPELESS_CORRIDOR: f64 = 0.3;

/// A Gaussian log return.
pub struct Brownian {
    vol: f64,
    /// The yearly mean of the log return.
    drift: f64,
    years: f64,
}

impl Brownian {
    /// `None` unless the law is Black-Scholes.
    pub fn new(levy: &Levy, years: f64) -> Option<Self> {
        Some(Self { vol: levy.law.gaussian_vol()?, drift: levy.law.mean(), years })
    }

    /// `E e^(power·X)` over the paths that stay between two barriers, either of which may be
    /// infinite, and end between two log returns.
    pub fn surviving(&self, (lower, upper): (f64, f64), power: f64, (from, to): (f64, f64)) -> f64 {
        let (from, to) = (from.max(lower).max(f64::MIN), to.min(upper).min(f64::MAX));
        let (variance, deviation) = (self.vol * self.vol, self.vol * self.years.sqrt());
        let width = upper - lower;
        if from >= to || width < HOPELESS_CORRIDOR * deviation {
            return 0.0;
        }
        let drift = self.drift + power * variance;
        let log_mean = power * (self.drift + 0.5 * power * variance) * self.years;
        // Summed in logs: an image's weight overflows at low volatility, where its mass underflows.
        let image = |start: f64| {
            let log_weight = log_mean + drift * start / variance;
            let [low, high] = [from, to].map(|end| (end - start - drift * self.years) / deviation);
            let (inner, outer) = if low > 0.0 { (-low, -high) } else { (high, low) };
            (log_weight + ln_normal_cdf(inner)).exp() - (log_weight + ln_normal_cdf(outer)).exp()
        };
        if width.is_infinite() {
            return image(0.0) - image(2.0 * if lower.is_finite() { lower } else { upper });
        }
        let most = (0.5 * IMAGE_REACH * deviation / width) as i32 + 2;
        (-most..=most)
            .map(|index| 2.0 * f64::from(index) * width)
            .map(|shift| image(shift) - image(shift + 2.0 * lower))
            .sum()
    }

    /// Today's value of 1 paid when either barrier is touched.
    pub fn paid_at_touch(&self, barriers: (f64, f64), rate: f64) -> f64 {
        let single = (barriers.1 - barriers.0)
            .is_infinite()
            .then(|| if barriers.0.is_finite() { barriers.0 } else { barriers.1 });
        single.and_then(|level| self.paid_at_level(level, rate)).unwrap_or_else(|| self.paid_by_parts(barriers, rate))
    }

    /// `None` when a negative rate leaves no real closed form.
    fn paid_at_level(&self, level: f64, rate: f64) -> Option<f64> {
        let (variance, deviation) = (self.vol * self.vol, self.vol * self.years.sqrt());
        let (distance, approach) = (level.abs(), self.drift * level.signum());
        let speed = (approach * approach + 2.0 * rate * variance).sqrt();
        // The two exponents multiply to −2·rate/variance, which gives the one that would cancel.
        let large = (approach + speed.copysign(approach)) / variance;
        let small = if large == 0.0 { 0.0 } else { -2.0 * rate / (variance * large) };
        let term = |exponent: f64, speed: f64| {
            (distance * exponent + ln_normal_cdf(-(distance + speed * self.years) / deviation)).exp()
        };
        (!speed.is_nan()).then(|| term(large, speed.copysign(approach)) + term(small, -speed.copysign(approach)))
    }

    /// The discount at the touch, integrated by parts against the chance of no touch so far.
    fn paid_by_parts(&self, barriers: (f64, f64), rate: f64) -> f64 {
        const PANELS: i32 = 100;
        /// The panels shrink towards today, where a near barrier acts.
        const SHRINK: f64 = 0.85;
        let whole = (f64::NEG_INFINITY, f64::INFINITY);
        let alive = |years: f64| (-rate * years).exp() * Self { years, ..*self }.surviving(barriers, 0.0, whole);
        let rule = gauss_legendre(8);
        let panel = |index: i32| {
            let end = self.years * SHRINK.powi(index);
            let length = end * (1.0 - SHRINK);
            rule.iter().map(|(point, weight)| weight * length * alive(end - point * length)).sum::<f64>()
        };
        1.0 - alive(self.years) - rate * (0..PANELS).map(panel).sum::<f64>()
    }

    /// `E (highest − level)⁺` of the gross return for a `sign` of 1, or `E (level − lowest)⁺` for −1.
    pub fn extreme_beyond(&self, sign: f64, level: f64) -> f64 {
        /// Below this growth over the life, in deviations, the limit at no growth is more accurate.
        const NO_GROWTH: f64 = 1e-8;
        let (variance, deviation) = (self.vol * self.vol, self.vol * self.years.sqrt());
        let (growth, log_level) = (self.drift + 0.5 * variance, level.ln());
        let d_plus = (growth * self.years - log_level) / deviation + 0.5 * deviation;
        let ends_beyond = (growth * self.years).exp() * normal_cdf(sign * d_plus);
        let european = sign * (ends_beyond - level * normal_cdf(sign * (d_plus - deviation)));
        let shift = 2.0 * growth * self.years / deviation;
        if shift.abs() < NO_GROWTH {
            return european + deviation * (normal_pdf(d_plus) + sign * d_plus * normal_cdf(sign * d_plus));
        }
        let reflected = (2.0 * growth * log_level / variance + ln_normal_cdf(sign * (d_plus - shift))).exp();
        european + sign * deviation / shift * (ends_beyond - reflected)
    }
}
