//! Laws that the engines know by their characteristic exponent alone.

use super::jumps::Jumps;
use super::nig::Nig;
use super::{Law, ScheduledJump};
use num_complex::Complex64;
use std::sync::Arc;

/// A yearly Lévy law of mean zero. A new law adds a case here and a moment map.
///
/// Its exponent must be analytic off the real axis, because Fourier contours bend into the plane.
#[derive(Clone, Debug, PartialEq)]
pub enum Family {
    Gaussian {
        variance: f64,
    },
    Nig(Nig),
    Jumps(Jumps),
    /// Independent parts, each of which runs for a share of the time.
    Sum(Arc<[(Law, f64)]>),
    Scheduled(Arc<Scheduled>),
}

/// A smooth law with the scheduled jumps of so many years. It is the law of that whole time, and of no part of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Scheduled {
    pub rest: SmoothLaw,
    pub jumps: Vec<ScheduledJump>,
    years: f64,
}

impl Family {
    fn exponent(&self, z: Complex64) -> Complex64 {
        match self {
            Self::Gaussian { variance } => 0.5 * variance * z * z,
            Self::Nig(law) => law.exponent(z),
            Self::Jumps(law) => law.exponent(z),
            Self::Sum(parts) => parts.iter().map(|(law, share)| share * law.complex_cgf(z)).sum(),
            Self::Scheduled(law) => {
                let jumps: Complex64 = law.jumps.iter().map(|jump| jump.log_moment(z) - z * jump.mean()).sum();
                law.rest.cgf(z) + jumps / law.years
            }
        }
    }

    fn strip(&self) -> (f64, f64) {
        let whole_line = (f64::NEG_INFINITY, f64::INFINITY);
        match self {
            Self::Gaussian { .. } => whole_line,
            Self::Nig(law) => law.strip(),
            Self::Jumps(law) => law.strip(),
            Self::Scheduled(law) => law.rest.strip(),
            Self::Sum(parts) => {
                parts.iter().map(|(law, _)| law.strip()).fold(whole_line, |a, b| (a.0.max(b.0), a.1.min(b.1)))
            }
        }
    }

    /// The exponent's derivative at a real point, by a complex step.
    fn slope(&self, at: f64) -> f64 {
        const STEP: f64 = 1e-30;
        self.exponent(Complex64::new(at, STEP)).im / STEP
    }
}

/// A family under an Esscher transform and perhaps mirrored, with a yearly mean.
#[derive(Clone, Debug, PartialEq)]
pub struct SmoothLaw {
    pub mean: f64,
    family: Family,
    /// −1 for the law of the negated variable.
    sign: f64,
    /// The Esscher parameter.
    tilt: f64,
    /// The family's exponent and its slope at the tilt.
    at_tilt: (f64, f64),
}

impl SmoothLaw {
    /// The law whose price grows at the yearly rate `growth`.
    pub(super) fn new(family: Family, growth: f64) -> Self {
        Self::with_mean(growth - family.exponent(1.0.into()).re, family)
    }

    fn with_mean(mean: f64, family: Family) -> Self {
        Self { mean, family, sign: 1.0, tilt: 0.0, at_tilt: (0.0, 0.0) }
    }

    pub fn gaussian(variance: f64, growth: f64) -> Self {
        Self::new(Family::Gaussian { variance }, growth)
    }

    /// The sum of independent `parts`, each of which runs for a share of the time.
    pub fn sum(parts: &[(Law, f64)]) -> Self {
        let mean = parts.iter().map(|(law, share)| share * law.mean()).sum();
        let flattened = parts.iter().flat_map(|(law, share)| match law {
            Law::Smooth(Self { family: Family::Sum(inner), .. }) => {
                inner.iter().map(|(law, within)| (law.clone(), share * within)).collect()
            }
            law => vec![(law.clone(), *share)],
        });
        Self::sum_in_one_family(parts, mean).unwrap_or_else(|| Self::with_mean(mean, Family::Sum(flattened.collect())))
    }

    /// The same with the scheduled `jumps` of so many `years`.
    pub(super) fn with_scheduled(self, jumps: Vec<ScheduledJump>, years: f64) -> Self {
        let mean = self.mean + jumps.iter().map(|jump| jump.mean()).sum::<f64>() / years;
        Self::with_mean(mean, Family::Scheduled(Arc::new(Scheduled { rest: self, jumps, years })))
    }

    pub fn scheduled(&self) -> Option<&Scheduled> {
        if let Family::Scheduled(law) = &self.family { Some(law) } else { None }
    }

    /// Gaussian laws, and those of one jump table, add up to another of their kind.
    fn sum_in_one_family(parts: &[(Law, f64)], mean: f64) -> Option<Self> {
        let (mut variance, mut intensities) = (0.0, Vec::new());
        let mut with_jumps: Option<(&Self, &Jumps)> = None;
        for (law, share) in parts {
            let Law::Smooth(law) = law else { return None };
            match &law.family {
                Family::Gaussian { variance: own } => variance += share * own,
                Family::Jumps(jumps) => {
                    let (first, first_jumps) = *with_jumps.get_or_insert((law, jumps));
                    if (first.sign, first.tilt, &first_jumps.sizes) != (law.sign, law.tilt, &jumps.sizes) {
                        return None;
                    }
                    variance += share * jumps.variance;
                    intensities.resize(jumps.sizes.len(), 0.0);
                    intensities.iter_mut().zip(&*jumps.intensities).for_each(|(sum, own)| *sum += share * own);
                }
                Family::Nig(_) | Family::Sum(_) | Family::Scheduled(_) => return None,
            }
        }
        let Some((first, jumps)) = with_jumps else {
            return Some(Self::with_mean(mean, Family::Gaussian { variance }));
        };
        let family = Family::Jumps(Jumps { variance, sizes: jumps.sizes.clone(), intensities: intensities.into() });
        let at_tilt = (family.exponent(first.tilt.into()).re, family.slope(first.tilt));
        Some(Self { mean, family, sign: first.sign, tilt: first.tilt, at_tilt })
    }

    /// The volatility, if this is Black-Scholes.
    pub fn gaussian_vol(&self) -> Option<f64> {
        match self.family {
            Family::Gaussian { variance } => Some(variance.sqrt()),
            _ => None,
        }
    }

    pub fn is_nig(&self) -> bool {
        matches!(self.family, Family::Nig(_))
    }

    /// The parts of a sum in which some lie on nodes, so that it may have no density after all.
    pub fn parts_with_nodes(&self) -> Option<&[(Law, f64)]> {
        match &self.family {
            Family::Sum(parts) if parts.iter().any(|(law, _)| matches!(law, Law::Nodes(_))) => Some(parts),
            _ => None,
        }
    }

    /// See [`Law::widest_spacing`].
    pub fn widest_spacing(&self) -> f64 {
        self.parts_with_nodes().into_iter().flatten().map(|(law, _)| law.widest_spacing()).fold(0.0, f64::max)
    }

    /// The yearly variance of the Brownian part, which bounds how slowly the transform decays.
    pub fn brownian_variance(&self) -> f64 {
        match &self.family {
            Family::Gaussian { variance } | Family::Jumps(Jumps { variance, .. }) => *variance,
            Family::Scheduled(law) => law.rest.brownian_variance(),
            Family::Nig(_) | Family::Sum(_) => 0.0,
        }
    }

    /// The cumulant generating function of a year about its mean: `ln E e^(z·(X − mean))`.
    pub fn cgf(&self, z: Complex64) -> Complex64 {
        match self.family {
            // The Esscher transform moves a Gaussian without reshaping it, so nothing need cancel.
            Family::Gaussian { .. } => self.family.exponent(z * self.sign),
            _ => self.cgf_from(z, self.family.exponent(z * self.sign + self.tilt)),
        }
    }

    /// The same from the family's `exponent` at `sign·z + tilt`.
    pub(super) fn cgf_from(&self, z: Complex64, exponent: Complex64) -> Complex64 {
        exponent - self.at_tilt.0 - z * self.sign * self.at_tilt.1
    }

    /// The jump law with its sign and its Esscher parameter, if this is one.
    pub(super) fn jumps(&self) -> Option<(&Jumps, f64, f64)> {
        if let Family::Jumps(jumps) = &self.family { Some((jumps, self.sign, self.tilt)) } else { None }
    }

    /// The open range of real `z` where [`Self::cgf`] is finite.
    pub fn strip(&self) -> (f64, f64) {
        let (low, high) = self.family.strip();
        let (low, high) = (low - self.tilt, high - self.tilt);
        if self.sign > 0.0 { (low, high) } else { (-high, -low) }
    }

    pub fn variance(&self) -> f64 {
        if let Some(Scheduled { rest, jumps, years }) = self.scheduled() {
            return rest.variance() + jumps.iter().map(|jump| jump.cumulant(2)).sum::<f64>() / years;
        }
        let (low, high) = self.strip();
        let step = 1e-4 * high.min(-low).min(1.0);
        (self.family.slope(self.tilt + step) - self.family.slope(self.tilt - step)) / (2.0 * step)
    }

    /// The width of the density's peak after `years`: the deviation for a Gaussian, and far less
    /// for a law with heavy tails over a short time. It is the `w` at which the characteristic function of `1/w`
    /// has fallen to `e^(−1/2)`. The atoms of nodes are not counted as peaks, and a scheduled jump only makes two of one.
    pub fn peak_width(&self, years: f64) -> f64 {
        /// A law with an atom has no least width.
        const NARROWEST: f64 = 1e-9;
        if let Some(law) = self.scheduled() {
            return law.rest.peak_width(years);
        }
        let deviation = (self.variance() * years).sqrt();
        let mut width = deviation;
        for _ in 0..if self.parts_with_nodes().is_some() { 0 } else { 60 } {
            let decay = -2.0 * years * self.cgf(Complex64::new(0.0, 1.0 / width)).re;
            if decay > 0.99 || decay.is_nan() || width < NARROWEST * deviation {
                break;
            }
            width *= decay.sqrt().max(1e-3);
        }
        width
    }

    /// The yearly drift of the density's peak, as a grid of this spacing sees it: the phase of the characteristic
    /// function at the frequency `1/spacing`, over that frequency.
    pub fn peak_drift(&self, spacing: f64) -> f64 {
        let of_part = |law: &Law| match law {
            Law::Nodes(law) if law.spacing > spacing => law.drift,
            Law::Nodes(law) => law.mean(),
            Law::Smooth(law) => law.peak_drift(spacing),
        };
        match (self.scheduled(), self.parts_with_nodes()) {
            (Some(law), _) => law.rest.peak_drift(spacing),
            (_, Some(parts)) => parts.iter().map(|(law, share)| share * of_part(law)).sum(),
            _ => self.mean + self.cgf(Complex64::new(0.0, 1.0 / spacing)).im * spacing,
        }
    }

    /// The Esscher transform: the law reweighted by `e^(by·X)`.
    pub fn esscher(&self, by: f64) -> Self {
        if let Family::Sum(parts) = &self.family {
            return Self::sum(&parts.iter().map(|(law, share)| (law.esscher(by), *share)).collect::<Vec<_>>());
        }
        if let Some(Scheduled { rest, jumps, years }) = self.scheduled() {
            return rest.esscher(by).with_scheduled(jumps.iter().map(|jump| jump.esscher(by)).collect(), *years);
        }
        let tilt = self.tilt + self.sign * by;
        let at_tilt = (self.family.exponent(tilt.into()).re, self.family.slope(tilt));
        Self { mean: self.mean + self.sign * (at_tilt.1 - self.at_tilt.1), tilt, at_tilt, ..self.clone() }
    }

    pub(super) fn mirrored(&self) -> Self {
        if let Family::Sum(parts) = &self.family {
            return Self::sum(&parts.iter().map(|(law, share)| (law.mirrored(), *share)).collect::<Vec<_>>());
        }
        if let Some(Scheduled { rest, jumps, years }) = self.scheduled() {
            return rest.mirrored().with_scheduled(jumps.iter().map(|jump| jump.mirrored()).collect(), *years);
        }
        Self { mean: -self.mean, sign: -self.sign, ..self.clone() }
    }
}
