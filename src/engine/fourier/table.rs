//! Puts at every strike under a smooth law, from one transform.
//!
//! As a function of the log strike, `P = E (1 − e^(X − k))⁺` solves `P″ + P′ = density`. With the
//! density as a Fourier series on a range that holds its mass, `P` is a periodic part, which is
//! tabulated, plus elementary terms that make `P` and `P′` vanish at the lower end.
//! This is Penta's own form of the cosine method of Fang and Oosterlee (2008). It costs up to a few
//! thousand values of the characteristic function, and then twelve points for each strike.

use super::LOG_TAIL;
use crate::model::Law;
use crate::numerics::fft;
use num_complex::Complex64;
use std::f64::consts::TAU;

const MOST_TERMS: usize = 4096;
const MOST_TERMS_WITH_NODES: usize = 1 << 18;
/// The series stops when all later terms together are below this.
const NEGLIGIBLE: f64 = 2e-13;
/// Points in the interpolating polynomial.
const STENCIL: usize = 12;

#[derive(Clone, Debug)]
pub struct PutTable {
    lowest: f64,
    range: f64,
    /// The periodic part less its value at the lower end, wrapped to fill every stencil.
    periodic: Vec<f64>,
    points_per_log: f64,
    slope_at_lowest: f64,
}

impl PutTable {
    /// `None` when the characteristic function decays too slowly. That of a law with nodes never
    /// does, so its series is cut at the `highest_frequency`.
    pub fn new(law: &Law, years: f64, highest_frequency: Option<f64>) -> Option<Self> {
        let (lowest, highest) = law.range(years, LOG_TAIL + 2.0);
        let (range, mean) = (highest - lowest, law.mean() * years);
        let frequency = |index: usize| TAU * index as f64 / range;
        let coefficient = |index: usize| {
            let iu = Complex64::new(0.0, frequency(index));
            (years * law.complex_cgf(iu) + iu * (mean - lowest)).exp() / (range * iu * (iu - 1.0))
        };
        let matters =
            |index: usize, term: &Complex64| highest_frequency.is_some() || term.l1_norm() * index as f64 > NEGLIGIBLE;
        let most = highest_frequency
            .map_or(MOST_TERMS, |highest| ((highest / frequency(1)) as usize).min(MOST_TERMS_WITH_NODES));
        if highest_frequency.is_none() && matters(most, &coefficient(most)) {
            return None;
        }
        let terms =
            (1..most).map(|index| (index, coefficient(index))).take_while(|(index, term)| matters(*index, term));
        let mut spectrum = vec![Complex64::ZERO];
        spectrum.extend(terms.map(|(_, term)| term.conj()));
        // The slope steps at every node, and a sharp cut would ring all the way out to the lower end.
        let taper =
            |index: usize| highest_frequency.map_or(1.0, |_| (-30.0 * (index as f64 / most as f64).powi(8)).exp());
        let slopes = spectrum.iter().enumerate().map(|(index, term)| -2.0 * frequency(index) * term.im * taper(index));
        let slope_at_lowest = slopes.sum();

        let length = fft::length_for(4 * spectrum.len()).max(512);
        spectrum.resize(length / 2 + 1, Complex64::ZERO);
        let values = fft::signal(spectrum);
        let wrapped = (0..length + STENCIL).map(|index| values[(index + length + 1 - STENCIL / 2) & (length - 1)]);
        let periodic = wrapped.map(|value| (value - values[0]) * length as f64).collect();
        Some(Self { lowest, range, periodic, points_per_log: length as f64 / range, slope_at_lowest })
    }

    pub fn put(&self, log_strike: f64) -> f64 {
        let above = log_strike - self.lowest;
        if above <= 0.0 {
            return 0.0;
        }
        if above > self.range {
            return 1.0 - (1.0 - self.inside(self.range)) * (self.range - above).exp();
        }
        self.inside(above)
    }

    fn inside(&self, above: f64) -> f64 {
        let position = above * self.points_per_log;
        let index = position as usize;
        let decay = (-above).exp_m1();
        interpolate(&self.periodic[index..index + STENCIL], position - index as f64)
            + (above + decay) / self.range
            + self.slope_at_lowest * decay
    }
}

/// The polynomial through twelve even points, at `fraction` past the sixth.
fn interpolate(values: &[f64], fraction: f64) -> f64 {
    const BINOMIALS: [f64; STENCIL] =
        [-1.0, 11.0, -55.0, 165.0, -330.0, 462.0, -462.0, 330.0, -165.0, 55.0, -11.0, 1.0];
    const FACTORIAL: f64 = 39_916_800.0;
    let (mut sum, mut product) = (0.0, 1.0);
    for (point, (value, binomial)) in values.iter().zip(BINOMIALS).enumerate() {
        let distance = fraction + (5.0 - point as f64);
        sum = sum * distance + value * binomial * product;
        product *= distance;
    }
    sum / FACTORIAL
}
