//! One put or one probability of a smooth law, as an integral along a contour through the saddle point.
//!
//! The contour is a hyperbola, on which the integrand decays quickly however sharp the density
//! is: the sinh acceleration of Boyarchenko and Levendorskii (2019). It takes about a hundred points.

use crate::model::{Law, SmoothLaw};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The slope of the hyperbola's arms away from the vertical.
const BEND: f64 = 0.4;
/// The step of the trapezoid rule, in the argument of the sinh.
const STRIDE: f64 = 0.0625;
/// How far the arms are followed, in the argument of the sinh.
const FURTHEST: f64 = 62.5;

/// The function of the log return `X` whose mean is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    /// `(1 − e^(X − k))⁺`.
    Put,
    /// 1 where `X < k`.
    Below,
}

impl Expectation {
    /// Its transform is 1 over `z` times this.
    fn second_pole(self, z: Complex64) -> Complex64 {
        match self {
            Self::Put => z - 1.0,
            Self::Below => (-1.0).into(),
        }
    }
}

/// The integrand for one log strike `k`.
struct Integrand<'a> {
    law: &'a SmoothLaw,
    years: f64,
    /// The mean less the log strike.
    distance: f64,
    payoff: Expectation,
}

/// A trapezoid sum, and what tells whether it can be trusted.
struct Sum {
    value: f64,
    /// From every other point.
    coarse: f64,
    /// Whether the terms died away, without first growing so large that they cancel.
    is_tame: bool,
}

impl Integrand<'_> {
    fn exponent(&self, z: Complex64) -> Complex64 {
        self.years * self.law.cgf(z) + z * self.distance
    }

    /// Where the convex log of the integrand is least on the negative axis, keeping clear of the strip's edge.
    fn saddle_point(&self) -> f64 {
        let height = |z: Complex64| self.exponent(z) - (z * self.payoff.second_pole(z)).ln();
        let furthest = (0.999 * self.law.strip().0).max(-1e15).max(-100.0 / self.law.widest_spacing());
        let (mut near, mut far) = (-1e-9_f64, furthest);
        for _ in 0..24 {
            let middle = -(near * far).sqrt();
            let rises = height(Complex64::new(middle, -1e-20 * middle)).im > 0.0;
            *(if rises { &mut near } else { &mut far }) = middle;
        }
        near
    }

    fn on_hyperbola(&self, saddle: f64, scale: f64, bend: f64, stride: f64, negligible: f64) -> Sum {
        /// In the log of the integrand.
        const MOST_GROWTH: f64 = 7.0;
        let (mut sums, mut first) = ([0.0; 2], 0.0);
        let mut is_tame = false;
        for point in 0..(FURTHEST / stride) as usize {
            let along = point as f64 * stride;
            let (sinh, cosh) = (along.sinh(), along.cosh());
            let z = saddle + scale * Complex64::new(bend * (cosh - 1.0), sinh);
            let height = self.exponent(z);
            let term = height.exp() / z * (scale * Complex64::new(bend * sinh, cosh) / self.payoff.second_pole(z));
            let added = if point == 0 { 0.5 * term.im } else { term.im };
            sums = [sums[0] + added, sums[1] + if point % 2 == 0 { 2.0 * added } else { 0.0 }];
            first = if point == 0 { height.re } else { first };
            is_tame = term.l1_norm() <= negligible * sums[0].abs();
            if is_tame || term.is_nan() || (height.re > first + MOST_GROWTH && !self.law.is_nig()) {
                break;
            }
        }
        Sum { value: sums[0] * stride / PI, coarse: sums[1] * stride / PI, is_tame }
    }
}

/// The mean of the `payoff` for the log strike `k`. It is NaN if no contour settles.
pub fn mean(law: &SmoothLaw, years: f64, log_strike: f64, payoff: Expectation) -> f64 {
    let integrand = Integrand { law, years, distance: law.mean * years - log_strike, payoff };
    let (edge, saddle) = (law.strip().0, integrand.saddle_point());
    let width = 1.0 / (law.esscher(saddle).variance() * years).sqrt();
    let scale = 0.7 * width.min(-saddle).min(saddle - edge);

    // Far out the integrand is an exponential in z, and the arms lean to where it decays.
    let far = 1e9 * scale.max(-edge.max(-1e100));
    let bend = -BEND.copysign(integrand.exponent(Complex64::new(0.0, far)).im);
    if law.is_nig() {
        return integrand.on_hyperbola(saddle, scale, bend, STRIDE, 1e-16).value;
    }
    // With jumps of many sizes, the drift that the integrand feels changes along the arms. So each
    // contour is checked, and others are tried with ever finer strides.
    let contours = [1.0, 4.0, 32.0, 512.0]
        .into_iter()
        .flat_map(|finer| [1.0, -0.5, 0.1, 0.0].map(|share| (share * bend, STRIDE / finer)));
    let mut sums = contours.map(|(bend, stride)| integrand.on_hyperbola(saddle, scale, bend, stride, 1e-19));
    let is_settled = |sum: &Sum| sum.is_tame && (sum.value - sum.coarse).abs() <= 1e-8 * sum.value.abs();
    sums.find(is_settled).map_or(f64::NAN, |sum| sum.value)
}

/// The same along the vertical through the saddle point, up to a `highest` frequency, for a law with
/// nodes, whose transform never dies away (Lewis 2001). The payoff is blurred over the inverse of that.
pub fn mean_with_nodes(law: &SmoothLaw, years: f64, log_strike: f64, payoff: Expectation, highest: f64) -> f64 {
    /// The log of the weight of the payoff's images, which the trapezoid rule adds.
    const LOG_TAIL: f64 = -25.0;
    const MOST_POINTS: f64 = 2e5;
    let integrand = Integrand { law, years, distance: law.mean * years - log_strike, payoff };
    let deviation = (law.variance() * years).sqrt();
    // Far in the money the saddle nears the pole, where the images would die away too slowly.
    let saddle =
        integrand.saddle_point().min(-1.0 / (deviation + integrand.distance.abs()).max(1e-9)).max(0.9 * law.strip().0);
    let (lowest, furthest) = Law::Smooth(law.esscher(saddle)).range(years, LOG_TAIL);
    let stride = TAU / (LOG_TAIL / saddle + (furthest - lowest) + integrand.distance.abs());
    let points = (highest / stride).clamp(64.0, MOST_POINTS);
    let term = |point: u32| {
        let z = Complex64::new(saddle, f64::from(point) * stride);
        let filter = (LOG_TAIL * (f64::from(point) / points).powi(8)).exp();
        (integrand.exponent(z).exp() / (z * payoff.second_pole(z))).re * if point == 0 { 0.5 } else { filter }
    };
    (0..points as u32).map(term).sum::<f64>() * stride / PI
}
