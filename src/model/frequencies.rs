//! Characteristic exponents at even frequencies, for one law after another.

use super::SmoothLaw;
use super::jumps::Jumps;
use num_complex::Complex64;

/// The frequencies `0, step, 2·step` and so on. The periods of a jump table differ only in their
/// intensities, so what each size of jump adds is worked out once.
pub struct Frequencies {
    pub step: f64,
    count: usize,
    /// For each size of jump, with its sign and its Esscher parameter.
    terms: Vec<([f64; 3], Vec<Complex64>)>,
}

impl Frequencies {
    pub fn new(step: f64, count: usize) -> Self {
        Self { step, count, terms: Vec::new() }
    }

    /// Leaves out all but the first `count`.
    pub fn shorten(&mut self, count: usize) {
        self.count = self.count.min(count);
    }

    /// `ln E e^(iuX)` over a year, at each frequency `u`.
    pub fn exponents(&mut self, law: &SmoothLaw) -> Vec<Complex64> {
        let step = self.step;
        let points = (0..self.count).map(move |index| Complex64::new(0.0, step * index as f64));
        let Some((jumps, sign, tilt)) = law.jumps() else { return points.map(|z| law.cgf(z) + z * law.mean).collect() };
        let mut sums: Vec<Complex64> = points
            .clone()
            .map(|z| law.cgf_from(z, 0.5 * jumps.variance * (sign * z + tilt).powi(2)) + z * law.mean)
            .collect();
        for (size, intensity) in jumps.possible() {
            let key = [size, sign, tilt];
            let known = self.terms.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
                self.terms.push((key, points.clone().map(|z| Jumps::term(size, sign * z + tilt)).collect()));
                self.terms.len() - 1
            });
            sums.iter_mut().zip(&self.terms[known].1).for_each(|(sum, term)| *sum += intensity * term);
        }
        sums
    }
}
