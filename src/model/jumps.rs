//! The law of a jump table: Brownian motion plus compound Poisson jumps of several sizes.
//!
//! Each size is gamma distributed with shape 8, which is Penta's own choice: narrow enough to place
//! mass where a smile needs it, and smooth enough that its transform dies away. One evaluation of
//! the exponent costs a division and five multiplications for each size.

use num_complex::Complex64;
use std::sync::Arc;

const SHAPE: f64 = 8.0;

/// A yearly law of mean zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Jumps {
    /// The variance of the Brownian part.
    pub variance: f64,
    /// The mean of each size of jump. The periods of one table share them.
    pub sizes: Arc<[f64]>,
    pub intensities: Arc<[f64]>,
}

impl Jumps {
    /// The upward mean size at which the forward price becomes infinite.
    pub const LARGEST: f64 = SHAPE;

    /// The sizes that occur, with their intensities.
    pub fn possible(&self) -> impl Iterator<Item = (f64, f64)> {
        self.sizes
            .iter()
            .copied()
            .zip(self.intensities.iter().copied())
            .filter(|(size, intensity)| *intensity > 0.0 && *size != 0.0)
    }

    /// `ln E e^(zX)` over a year.
    pub fn exponent(&self, z: Complex64) -> Complex64 {
        let jumps: Complex64 = self.possible().map(|(size, intensity)| intensity * Self::term(size, z)).sum();
        0.5 * self.variance * z * z + jumps
    }

    /// `(1 − w)^−8 − 1 − 8w` for `w = size·z/8`, by three squarings in which nothing cancels.
    #[inline]
    pub fn term(size: f64, z: Complex64) -> Complex64 {
        /// Beyond this `|w|²`, the first term is lost in the rounding of the others.
        const FAR: f64 = 4e3;
        let w = z * (size / SHAPE);
        if w.norm_sqr() > FAR {
            return -1.0 - SHAPE * w;
        }
        let v = w * (1.0 - w).conj() * (1.0 - w).norm_sqr().recip();
        // Each is `(1 + v)^n − 1 − n·v`.
        let second = v * v;
        let fourth = 2.0 * second + (2.0 * v + second) * (2.0 * v + second);
        let eighth = 2.0 * fourth + (4.0 * v + fourth) * (4.0 * v + fourth);
        eighth + SHAPE * w * v
    }

    /// The open range of real `z` where the exponent is finite.
    pub fn strip(&self) -> (f64, f64) {
        self.possible().fold((f64::NEG_INFINITY, f64::INFINITY), |(low, high), (size, _)| {
            if size < 0.0 { (low.max(SHAPE / size), high) } else { (low, high.min(SHAPE / size)) }
        })
    }

    /// `E J^order` for a jump `J` of this mean size. It is also what one such jump a year adds to that yearly cumulant.
    pub fn moment(size: f64, order: i32) -> f64 {
        (0..order).map(|index| size * (SHAPE + f64::from(index)) / SHAPE).product()
    }
}
