//! How the price gets to the laws that a market gives it on each date.

use crate::error::Result;
use crate::limits;
use crate::numerics::special::complex_ln_1p;
use num_complex::Complex64;

/// The motion of the price. Each gives the same Europeans, and they differ for whatever depends on the path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Dynamics {
    /// It has independent increments.
    #[default]
    Jumps,
    /// It diffuses, with Dupire's local volatility. This needs a smooth law.
    Local,
    /// It diffuses, with Heston's variance times a leverage function. This needs a smooth law.
    Stochastic(Variance),
}

impl Dynamics {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Jumps => "jumps",
            Self::Local => "local",
            Self::Stochastic(_) => "stochastic",
        }
    }

    /// What is given of the variance, if that moves by itself.
    pub(crate) fn variance(self) -> Option<Variance> {
        match self {
            Self::Stochastic(variance) if variance.mixing > 0.0 => Some(variance),
            _ => None,
        }
    }
}

/// What is given of Heston's variance. The rest is fitted to the market's smiles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variance {
    /// The yearly rate at which it reverts to its mean.
    pub reversion: Option<f64>,
    /// Its volatility.
    pub volvol: Option<f64>,
    /// Its correlation with the price.
    pub correlation: Option<f64>,
    /// What multiplies `volvol` once the rest is fitted. It is 1 by default, and 0 is [`Dynamics::Local`].
    pub mixing: f64,
}

impl Default for Variance {
    fn default() -> Self {
        Self { reversion: None, volvol: None, correlation: None, mixing: 1.0 }
    }
}

impl Variance {
    pub(crate) fn check(&self) -> Result<()> {
        limits::within("reversion", self.reversion.unwrap_or(0.0), 0.0, limits::MAX_REVERSION)?;
        limits::within("volvol", self.volvol.unwrap_or(0.0), 0.0, limits::MAX_VOLVOL)?;
        limits::fraction("correlation", self.correlation.unwrap_or(0.0), -1.0, 1.0)?;
        limits::within("mixing", self.mixing, 0.0, limits::MAX_MIXING)
    }
}

/// Heston's model (1993), in which the price has the variance `v`:
///
/// ```text
/// dv = reversion·(mean − v)·dt + volvol·√v·dW
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heston {
    /// Today's variance.
    pub variance: f64,
    /// The variance to which it reverts.
    pub mean: f64,
    /// The yearly rate at which it does.
    pub reversion: f64,
    /// The volatility of the variance.
    pub volvol: f64,
    /// That of `W` with the price.
    pub correlation: f64,
}

impl Heston {
    /// `ln E (S/F)^z`, in the form that never crosses a branch cut (Albrecher and others 2007).
    pub(crate) fn log_moment(&self, z: Complex64, years: f64) -> Complex64 {
        // Below these nothing changes but that a quotient loses its digits.
        let (reversion, squared) = (self.reversion.max(1e-8), self.volvol.max(1e-8).powi(2));
        let (convexity, pull) = (z * (z - 1.0), reversion - self.correlation * self.volvol * z);
        let root = (pull * pull - convexity * squared).sqrt();
        let settled = convexity / (pull + root);
        let (ratio, decay) = (settled * squared / (pull + root), (-root * years).exp());
        let by_mean = settled * years - 2.0 / squared * complex_ln_1p(ratio * (1.0 - decay) / (1.0 - ratio));
        reversion * self.mean * by_mean + self.variance * settled * (1.0 - decay) / (1.0 - ratio * decay)
    }

    /// The mean of the variance after `years`.
    // Inlined, it is evaluated ahead on an absent model's bytes, which Valgrind reports.
    #[inline(never)]
    pub(crate) fn expected(&self, years: f64) -> f64 {
        self.mean + (self.variance - self.mean) * (-self.reversion * years).exp()
    }

    /// The variance over that mean starts at 1, and is a process of the same kind with mean 1. These are its
    /// reversion and its volvol at a time.
    pub(crate) fn relative(&self, years: f64) -> (f64, f64) {
        let expected = self.expected(years);
        (self.reversion * self.mean / expected, self.volvol / expected.sqrt())
    }

    /// The standard deviation of that ratio after `years`.
    pub(crate) fn relative_deviation(&self, years: f64) -> f64 {
        let (kept, spent) = ((-self.reversion * years).exp(), decayed(self.reversion, years));
        let variance = spent * (self.variance * kept + 0.5 * self.mean * (1.0 - kept));
        self.volvol * variance.sqrt() / self.expected(years)
    }
}

/// The integral of `e^(−rate·t)` from 0 to `years`.
pub fn decayed(rate: f64, years: f64) -> f64 {
    if rate * years < 1e-12 { years } else { -(-rate * years).exp_m1() / rate }
}
