//! The Europeans of one expiry and their derivatives in the law's parameters, as matrix products.
//!
//! Lewis's formula, with `M(z) = E e^(zX)` and the log strike `k`, both against the forward:
//!
//! ```text
//! put = e^k − e^(k/2)/π · ∫ Re[e^(−iuk)·M(1/2 + iu)] / (u² + 1/4) du
//! ```
//!
//! The integral is Filon's: on panels that widen geometrically, the smooth factor is a Legendre
//! series, whose products with the wave are spherical Bessel functions. So about 100 points serve
//! any strike, however far, and their weights do not depend on the law. Prices cost quotes × points,
//! and derivatives that much for each parameter.

use super::basis::{self, Basis, SHIFT};
use super::targets::Smile;
use crate::error::Result;
use crate::model::ScheduledJump;
use crate::numerics::quadrature::gauss_legendre;
use crate::{Right, limits};
use nalgebra::{DMatrix, DVector, SMatrix, SVector};
use num_complex::Complex64;
use std::f64::consts::PI;

/// Points in a panel.
const ORDER: usize = 12;
/// The integral ends where the diffusion's floor alone has damped it by e to this power.
const DAMPING: f64 = 14.0;
/// Until this many times one over the total vol, the integrand is plain enough for wide panels.
const WIDE_UNTIL: f64 = 0.6;
/// Events make it a wave too. Half a panel holds at most this many radians for each of their deviations, unless there
/// would then be more panels than the second.
const FOR_EVENTS: (f64, f64) = (2.5, 64.0);

pub struct Lewis {
    /// A column for each quote, and rows for the real and imaginary part at each point.
    weights: DMatrix<f64>,
    /// A row for each parameter before the events, and columns for those same parts.
    exponents: DMatrix<f64>,
    points: Vec<f64>,
    /// What each quote is worth before the integral: cash for a put, and the forward for a call.
    ceilings: Vec<(Right, f64)>,
}

impl Lewis {
    /// The node updates of an expiry's prices and their slopes.
    pub fn cost(smile: &Smile, basis: &Basis) -> f64 {
        let (parts, params) = ((2 * ORDER * panels(smile, basis).len()) as f64, basis.len() as f64);
        (0.1 * params + 1.0) * parts * smile.targets.len() as f64 + 10.0 * params * parts + 2.0 * params.powi(3)
    }

    pub fn new(smile: &Smile, basis: &Basis) -> Result<Self> {
        let (rule, panels) = (Rule::new(), panels(smile, basis));
        let points: Vec<f64> =
            panels.iter().flat_map(|&(centre, half)| rule.points.map(|x| centre + half * x)).collect();
        let mut exponents = DMatrix::zeros(basis.first_event(), 2 * points.len());
        for (point, &u) in points.iter().enumerate() {
            for (param, exponent) in basis.exponents(Complex64::new(0.5, u)).enumerate() {
                (exponents[(param, 2 * point)], exponents[(param, 2 * point + 1)]) = (exponent.re, exponent.im);
            }
        }
        let (forward, discount) = (smile.carry.forward, smile.carry.discount);
        let (mut weights, mut ceilings) = (limits::room_for(2 * points.len() * smile.targets.len())?, Vec::new());
        for quote in smile.targets.iter().map(|target| &target.quote) {
            let log_strike = (quote.strike / forward).ln();
            let scale = -discount * (quote.strike * forward).sqrt() / PI;
            for (&(centre, half), points) in panels.iter().zip(points.chunks(ORDER)) {
                let wave = Complex64::from_polar(scale * half, -centre * log_strike);
                for (weight, u) in rule.weights(half * log_strike).zip(points) {
                    let weight = wave * weight / (u * u + 0.25);
                    weights.extend([weight.re, -weight.im]);
                }
            }
            ceilings.push((quote.right, discount * if quote.right == Right::Call { forward } else { quote.strike }));
        }
        Ok(Self { weights: DMatrix::from_vec(2 * points.len(), ceilings.len(), weights), exponents, points, ceilings })
    }

    pub fn prices(&self, params: &DVector<f64>) -> DVector<f64> {
        let (transform, growth) = (self.transform(params), params[SHIFT].exp());
        let mut prices = self.weights.rows(0, transform.len()).tr_mul(&transform);
        for (price, &(right, ceiling)) in prices.iter_mut().zip(&self.ceilings) {
            *price += if right == Right::Call { ceiling * growth } else { ceiling };
        }
        prices
    }

    /// A row for each parameter, and a column for each quote.
    pub fn jacobian(&self, params: &DVector<f64>) -> DMatrix<f64> {
        let (transform, growth) = (self.transform(params), params[SHIFT].exp());
        let mut products = self.exponents.columns(0, transform.len()).resize_vertically(params.len(), 0.0);
        for (jump, param) in self.scheduled(params).zip((self.exponents.nrows()..).step_by(2)) {
            for (point, &u) in self.points.iter().enumerate().take(transform.len() / 2) {
                for (slope, param) in slopes(jump, Complex64::new(0.5, u)).into_iter().zip(param..) {
                    (products[(param, 2 * point)], products[(param, 2 * point + 1)]) = (slope.re, slope.im);
                }
            }
        }
        for (point, value) in products.as_mut_slice().chunks_mut(2 * params.len()).zip(transform.as_slice().chunks(2)) {
            let (real, imaginary) = point.split_at_mut(params.len());
            for (re, im) in real.iter_mut().zip(imaginary) {
                (*re, *im) = (*re * value[0] - *im * value[1], *re * value[1] + *im * value[0]);
            }
        }
        let mut jacobian = products * self.weights.rows(0, transform.len());
        for (slope, &(right, ceiling)) in jacobian.row_mut(SHIFT).iter_mut().zip(&self.ceilings) {
            *slope += if right == Right::Call { ceiling * growth } else { 0.0 };
        }
        jacobian
    }

    fn scheduled(&self, params: &DVector<f64>) -> impl Iterator<Item = ScheduledJump> {
        basis::scheduled(params, self.exponents.nrows())
    }

    /// The parts of `M` at each point, up to the last that is not damped away.
    fn transform(&self, params: &DVector<f64>) -> DVector<f64> {
        let logs = self.exponents.tr_mul(&params.rows(0, self.exponents.nrows()));
        let mut logs = logs.as_slice();
        while let [rest @ .., real, _] = logs
            && *real < -1.5 * DAMPING
        {
            logs = rest;
        }
        let jumps: Vec<_> = self.scheduled(params).collect();
        let values = logs.chunks(2).zip(&self.points).map(|(log, &u)| {
            let with = |sum, jump: &ScheduledJump| sum + jump.log_moment(Complex64::new(0.5, u));
            Complex64::exp(jumps.iter().fold(Complex64::new(log[0], log[1]), with))
        });
        DVector::from_iterator(logs.len(), values.flat_map(|value| [value.re, value.im]))
    }
}

/// The slopes of an event's log moment in its rise and in its fall, whose chances move with them.
fn slopes(ScheduledJump { up, down, chance_up }: ScheduledJump, z: Complex64) -> [Complex64; 2] {
    let (rise, fall) = ((z * up).exp(), (-z * down).exp());
    let (moment, secant) = (chance_up * rise + (1.0 - chance_up) * fall, (rise - fall) / (up.exp() - (-down).exp()));
    [chance_up * (z * rise - secant * up.exp()), (1.0 - chance_up) * (secant * (-down).exp() - z * fall)]
        .map(|slope| slope / moment)
}

/// The centre and half-width of each panel.
fn panels(&Smile { total_vol, years, .. }: &Smile, basis: &Basis) -> Vec<(f64, f64)> {
    let end = (2.0 * DAMPING / (basis.floor * years)).sqrt();
    let seen: f64 = basis.events.iter().filter(|event| event.time <= years).map(|it| it.most_variance.sqrt()).sum();
    let widest = (2.0 * FOR_EVENTS.0 / (seen + 0.0)).max(end / FOR_EVENTS.1);
    let (mut panels, mut edge) = (vec![(0.5, 0.5)], 1.0);
    while edge < end {
        let next = (edge * if 4.0 * edge * total_vol < WIDE_UNTIL { 4.0 } else { 2.0 }).min(edge + widest);
        panels.push((0.5 * (next + edge), 0.5 * (next - edge)));
        edge = next;
    }
    panels
}

/// Filon's rule on the Gauss-Legendre points from −1 to 1.
struct Rule {
    points: [f64; ORDER],
    /// A row for each point: its weight in `∫ f(x)·Pₙ(x) dx`, times `2n + 1` and the sign in `(−i)ⁿ`.
    series: SMatrix<f64, ORDER, ORDER>,
}

impl Rule {
    fn new() -> Self {
        let mut rule = Self { points: [0.0; ORDER], series: SMatrix::zeros() };
        for (point, (place, weight)) in gauss_legendre(ORDER).into_iter().enumerate() {
            let x = 2.0 * place - 1.0;
            rule.points[point] = x;
            let (mut lower, mut legendre) = (0.0, 1.0);
            for degree in 0..ORDER {
                let n = degree as f64;
                rule.series[(point, degree)] =
                    [1.0, -1.0, -1.0, 1.0][degree % 4] * 2.0 * weight * (2.0 * n + 1.0) * legendre;
                (lower, legendre) = (legendre, ((2.0 * n + 1.0) * x * legendre - n * lower) / (n + 1.0));
            }
        }
        rule
    }

    /// The weight of each point in `∫ f(x)·e^(−i·frequency·x) dx`.
    fn weights(&self, frequency: f64) -> impl Iterator<Item = Complex64> {
        let mut parts = [SVector::<f64, ORDER>::zeros(); 2];
        for (degree, bessel) in spherical_bessels(frequency).into_iter().enumerate() {
            parts[degree % 2] += self.series.column(degree) * bessel;
        }
        (0..ORDER).map(move |point| Complex64::new(parts[0][point], parts[1][point]))
    }
}

/// `jₙ(x)` for each degree: by recurrence upwards where that is stable, and else by Miller's, downwards.
fn spherical_bessels(x: f64) -> [f64; ORDER] {
    let mut values = [0.0; ORDER];
    if x.abs() > ORDER as f64 {
        let (mut lower, mut value) = (x.cos() / x, x.sin() / x);
        for (degree, slot) in values.iter_mut().enumerate() {
            *slot = value;
            (lower, value) = (value, (2 * degree + 1) as f64 / x * value - lower);
        }
        return values;
    }
    // This runs on jₙ/xⁿ, which holds at 0 too. It ends in cos x and sin x / x, which give the scale.
    let (mut higher, mut value) = (0.0, 1.0);
    for degree in (0..3 * ORDER).rev() {
        if let Some(slot) = values.get_mut(degree) {
            *slot = value;
        }
        (higher, value) = (value, (2 * degree + 1) as f64 * value - x * x * higher);
    }
    let mut scale = (value * value + x * x * higher * higher).sqrt().recip();
    for value in &mut values {
        *value *= scale;
        scale *= x;
    }
    values
}
