//! The law of the log return, as the engines see it.

use super::{NodeLaw, SmoothLaw};
use num_complex::Complex64;

/// The law of a Lévy process, on evenly spaced nodes or known only by its characteristic exponent.
#[derive(Clone, Debug, PartialEq)]
pub enum Law {
    Nodes(NodeLaw),
    Smooth(SmoothLaw),
}

impl Law {
    /// The yearly mean.
    pub fn mean(&self) -> f64 {
        match self {
            Self::Nodes(law) => law.mean(),
            Self::Smooth(law) => law.mean,
        }
    }

    /// The yearly variance.
    pub fn variance(&self) -> f64 {
        match self {
            Self::Nodes(law) => law.variance(),
            Self::Smooth(law) => law.variance(),
        }
    }

    /// The standard deviation after `years`.
    pub fn deviation(&self, years: f64) -> f64 {
        (self.variance() * years).sqrt()
    }

    /// How far a kink in a value has spread, in log price, `years` before it: the width of the density's peak.
    pub fn width(&self, years: f64) -> f64 {
        match self {
            Self::Nodes(_) => self.deviation(years),
            Self::Smooth(law) => law.peak_width(years),
        }
    }

    /// The spacing of its nodes, or the widest among its parts. It is 0 for a law with none.
    pub fn widest_spacing(&self) -> f64 {
        match self {
            Self::Nodes(law) => law.spacing,
            Self::Smooth(law) => law.widest_spacing(),
        }
    }

    /// The same law, for engines that read only its exponent.
    pub fn as_smooth(&self) -> SmoothLaw {
        match self {
            Self::Nodes(_) => SmoothLaw::sum(&[(self.clone(), 1.0)]),
            Self::Smooth(law) => law.clone(),
        }
    }

    /// [`Self::cgf`] off the real axis.
    pub fn complex_cgf(&self, z: Complex64) -> Complex64 {
        match self {
            Self::Nodes(law) => law.complex_cgf(z),
            Self::Smooth(law) => law.cgf(z),
        }
    }

    /// The cumulant generating function of a year about its mean, `ln E e^(θ·(X − mean))`, for θ
    /// inside the [`Self::strip`].
    pub fn cgf(&self, theta: f64) -> f64 {
        match self {
            Self::Nodes(law) => law.cgf(theta),
            Self::Smooth(law) => law.cgf(theta.into()).re,
        }
    }

    /// The strip of regularity: the open range of θ where [`Self::cgf`] is finite.
    pub fn strip(&self) -> (f64, f64) {
        match self {
            Self::Nodes(_) => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Smooth(law) => law.strip(),
        }
    }

    /// Whether a tail falls only exponentially, so that some moments of the price are infinite.
    pub fn has_heavy_tail(&self) -> bool {
        self.strip() != (f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The Esscher transform: the law reweighted by `e^(θX)`. At θ = 1 the share is the numeraire.
    pub fn esscher(&self, theta: f64) -> Self {
        match self {
            Self::Nodes(law) => Self::Nodes(law.esscher(theta)),
            Self::Smooth(law) => Self::Smooth(law.esscher(theta)),
        }
    }

    /// The law of `−X`.
    pub fn mirrored(&self) -> Self {
        match self {
            Self::Nodes(law) => Self::Nodes(law.mirrored()),
            Self::Smooth(law) => Self::Smooth(law.mirrored()),
        }
    }

    /// The years in a step, if this is a lattice.
    pub fn lattice_step(&self) -> Option<f64> {
        match self {
            Self::Nodes(law) => law.step,
            Self::Smooth(_) => None,
        }
    }

    /// The volatility, if this is Black-Scholes.
    pub fn gaussian_vol(&self) -> Option<f64> {
        match self {
            Self::Nodes(_) => None,
            Self::Smooth(law) => law.gaussian_vol(),
        }
    }

    /// Whether the price only drifts.
    pub fn is_certain(&self) -> bool {
        matches!(self, Self::Nodes(law) if law.is_certain())
    }
}
