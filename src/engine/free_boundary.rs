//! The Black-Scholes American put, from the integral equation of its exercise boundary.
//!
//! Andersen, Lake and Offengenden (2016): the boundary is a polynomial in the root of time, found
//! by fixed-point iteration at Chebyshev nodes, and the early-exercise premium is an integral along
//! it (Kim 1990). A price costs a few hundred normal distribution functions.

use super::black_scholes;
use super::reading::{Reading, Site};
use crate::description::Holding;
use crate::error::{Result, refuse};
use crate::model::Levy;
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::special::{at_least, normal_cdf, normal_pdf};
use once_cell::sync::Lazy;
use std::f64::consts::{FRAC_PI_2, PI};

/// A point of an integral over the times to expiry from 0 to some `τ`.
struct Point {
    /// Its time to expiry, as a share of `τ`.
    share: f64,
    /// The root of the time from it to `τ`, as a share of `τ`.
    root_gap: f64,
    weight: f64,
}

/// Everything that depends on the orders alone.
struct Scheme {
    /// Chebyshev nodes: roots of the times to expiry where the boundary is solved, as shares of the root of the life.
    knots: Vec<f64>,
    inner: Vec<Point>,
    /// For each knot and inner point, the weights that interpolate the knots there.
    inner_basis: Vec<Vec<f64>>,
    outer: Vec<Point>,
    outer_basis: Vec<Vec<f64>>,
}

impl Scheme {
    fn new(knots: usize, inner: usize, outer: usize) -> Self {
        // The sine takes up the square roots at both ends of the integral.
        let points = |order| -> Vec<Point> {
            let point = |(x, weight): (f64, f64)| {
                let (sine, cosine) = (FRAC_PI_2 * x).sin_cos();
                Point { share: sine * sine, root_gap: cosine, weight: weight * PI * sine * cosine }
            };
            gauss_legendre(order).into_iter().map(point).collect()
        };
        let knots: Vec<f64> = (1..=knots).map(|index| 0.5 - 0.5 * (PI * index as f64 / knots as f64).cos()).collect();
        let (inner, outer) = (points(inner), points(outer));
        let bases = |knot: f64, points: &[Point]| {
            points.iter().map(|point| basis(&knots, knot * point.share.sqrt())).collect::<Vec<_>>()
        };
        let inner_basis = knots.iter().flat_map(|&knot| bases(knot, &inner)).collect();
        Self { inner_basis, outer_basis: bases(1.0, &outer), knots, inner, outer }
    }
}

/// Lagrange weights at `x` for a polynomial that is zero at zero.
fn basis(knots: &[f64], x: f64) -> Vec<f64> {
    let weight = |&knot: &f64| {
        knots
            .iter()
            .filter(|&&other| other != knot)
            .fold(x / knot, |product, other| product * (x - other) / (knot - other))
    };
    knots.iter().map(weight).collect()
}

/// What must match the payoff at the boundary.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Equation {
    /// The price's slope, which is their system A. It converges in a few rounds, but overshoots as drift outweighs volatility.
    Slope,
    /// The price itself, their system B. It is always stable, and quick where the other is not.
    Value,
}

/// The exercise boundary of a put of strike 1.
pub struct FreeBoundary {
    scheme: &'static Scheme,
    vol: f64,
    rate: f64,
    dividend_yield: f64,
    years: f64,
    /// The log of the boundary just before expiry.
    log_top: f64,
    /// At each knot, the square of the boundary's log distance below that.
    depths_squared: Vec<f64>,
    /// The points of the premium's integral, once the boundary has settled. They serve every spot.
    premium: Vec<Flow>,
}

/// What is gained at one time while the price is below the boundary.
struct Flow {
    /// Black's d₋ for the boundary is `log_spot / deviation + offset`.
    deviation: f64,
    offset: f64,
    /// The interest on the strike and the payout of the share, discounted and weighted.
    interest: f64,
    payout: f64,
}

impl FreeBoundary {
    /// The scheme and tolerance for these inputs, where the method is known to be accurate. It is not with two
    /// boundaries, or at extremes. The limits are empirical, and held by a seeded comparison with the grid in `tests/pricing`.
    fn settings(put: &Levy, years: f64, fineness: f64) -> Option<(&'static Scheme, f64)> {
        static QUICK: Lazy<Scheme> = Lazy::new(|| Scheme::new(6, 6, 24));
        static THOROUGH: Lazy<Scheme> = Lazy::new(|| Scheme::new(16, 24, 96));
        let carry = put.rate.abs().max(put.dividend_yield().abs()) * years;
        let deviation = put.law.gaussian_vol()? * years.sqrt();
        // How many deviations the boundary's integrands travel, which sets how sharp they are.
        let sharpness = put.growth.abs() * years / deviation + 0.5 * deviation;
        // A misplaced boundary costs the carry over the share of paths that it misjudges.
        let tolerance = deviation * (1e-5 / carry).min(1e-3);
        match () {
            _ if put.rate <= 0.0 => None,
            _ if carry <= 0.25 && sharpness <= 1.0 && fineness <= 1.0 => Some((&QUICK, tolerance)),
            _ if carry <= 5.0 && sharpness <= 12.0 => Some((&THOROUGH, 0.1 * tolerance / fineness.max(1.0).powi(2))),
            _ => None,
        }
    }

    /// Whether the method is accurate for a put on this process.
    pub fn applies(put: &Levy, years: f64) -> bool {
        Self::settings(put, years, 1.0).is_some()
    }

    /// The boundary, where the method applies.
    pub fn solve(put: &Levy, years: f64, fineness: f64) -> Result<Self> {
        let (scheme, tolerance) = Self::settings(put, years, fineness).expect("the method applies");
        let (vol, rate, dividend_yield) = (put.law.gaussian_vol().unwrap_or(0.0), put.rate, put.dividend_yield());
        let log_top = if dividend_yield > rate { (rate / dividend_yield).ln() } else { 0.0 };
        let (depths_squared, premium) = Default::default();
        let mut boundary = Self { scheme, vol, rate, dividend_yield, years, log_top, depths_squared, premium };
        let is_slow_drift = boundary.drift_in_deviations(years.sqrt()) < 1.2;
        for equation in is_slow_drift.then_some(Equation::Slope).into_iter().chain([Equation::Value]) {
            boundary.depths_squared =
                scheme.knots.iter().map(|knot| boundary.first_guess(knot * knot * years).powi(2)).collect();
            if boundary.iterate(equation, tolerance) {
                return Ok(Self { premium: boundary.premium_flows(), ..boundary });
            }
        }
        refuse!(NoSolution, "the exercise boundary does not settle for this vol, rate and yield: give steps");
    }

    /// A depth that starts like the root of time and ends at the perpetual put's.
    fn first_guess(&self, years: f64) -> f64 {
        let variance = self.vol * self.vol;
        let drift = self.rate - self.dividend_yield - 0.5 * variance;
        let power = (drift + (drift * drift + 2.0 * self.rate * variance).sqrt()) / variance;
        let perpetual = self.log_top + (1.0 / power).ln_1p();
        let deviation = self.vol * years.sqrt();
        let below_strike = -self.log_top / deviation;
        let surprise = (variance
            / (8.0 * PI * years * (self.rate - self.dividend_yield).powi(2).max(0.1 * self.rate * self.rate)))
        .ln_1p();
        let early = deviation * ((1.0 + surprise).sqrt() - below_strike).max(0.64);
        -perpetual * (-early / perpetual).exp_m1()
    }

    fn depth(&self, basis: &[f64]) -> f64 {
        at_least(basis.iter().zip(&self.depths_squared).map(|(weight, square)| weight * square).sum(), 0.0).sqrt()
    }

    /// Black's d₋ and d₊ over a time, for a level that is `log_ratio` below, and the deviation.
    fn distances(&self, log_ratio: f64, root_years: f64) -> (f64, f64, f64) {
        let deviation = self.vol * root_years;
        let centre = (log_ratio + (self.rate - self.dividend_yield) * root_years * root_years) / deviation;
        (centre - 0.5 * deviation, centre + 0.5 * deviation, deviation)
    }

    /// How many deviations the drift covers in a time.
    fn drift_in_deviations(&self, root_years: f64) -> f64 {
        (self.rate - self.dividend_yield).abs() * root_years / self.vol
    }

    /// What flows of cash and of shares add to the two sides of the boundary's equation.
    fn terms(&self, equation: Equation, flows: (f64, f64), log_ratio: f64, root_years: f64) -> (f64, f64) {
        let (d_minus, d_plus, deviation) = self.distances(log_ratio, root_years);
        let shares = |weight: &dyn Fn() -> f64| if flows.1 == 0.0 { 0.0 } else { flows.1 * weight() };
        match equation {
            Equation::Slope => (
                flows.0 * normal_pdf(d_minus) / deviation,
                shares(&|| normal_cdf(d_plus) + normal_pdf(d_plus) / deviation),
            ),
            Equation::Value => (flows.0 * normal_cdf(d_minus), shares(&|| normal_cdf(d_plus))),
        }
    }

    /// The interest on the strike and the payout of the share at a point, discounted and weighted.
    fn flows(&self, point: &Point, years: f64) -> (f64, f64) {
        let flow = |rate: f64| point.weight * rate * years * (-rate * years * (1.0 - point.share)).exp();
        (flow(self.rate), flow(self.dividend_yield))
    }

    /// Iterates until the boundary moves by less than `tolerance`, and says whether it did.
    fn iterate(&mut self, equation: Equation, tolerance: f64) -> bool {
        let Scheme { knots, inner, inner_basis, .. } = self.scheme;
        let lives = || knots.iter().map(|knot| knot * knot * self.years);
        let flows: Vec<_> = lives()
            .flat_map(|years| inner.iter().map(move |point| (point, years)))
            .map(|(point, years)| self.flows(point, years))
            .collect();
        let discounts: Vec<_> =
            lives().map(|years| ((-self.rate * years).exp(), (-self.dividend_yield * years).exp())).collect();
        for round in 0..100 {
            let mut change: f64 = 0.0;
            for (index, knot) in knots.iter().enumerate() {
                let (root_years, depth) = (knot * self.years.sqrt(), self.depths_squared[index].sqrt());
                let (mut cash, mut shares) = self.terms(equation, discounts[index], self.log_top - depth, root_years);
                let offset = index * inner.len();
                for ((point, basis), &flows) in inner.iter().zip(&inner_basis[offset..]).zip(&flows[offset..]) {
                    let terms = self.terms(equation, flows, self.depth(basis) - depth, root_years * point.root_gap);
                    cash += terms.0;
                    shares += terms.1;
                }
                let damping = if equation == Equation::Slope {
                    (1.5 * self.drift_in_deviations(root_years).powi(2) + 0.3).max(1.0)
                } else {
                    1.0
                };
                let wanted = self.log_top - (cash / shares).ln() - depth;
                let next = at_least(depth + wanted / damping, 0.0);
                if !next.is_finite() {
                    return false;
                }
                change = change.max(wanted.abs() * knot);
                self.depths_squared[index] = next * next;
            }
            if change < tolerance && round > 0 {
                return true;
            }
        }
        false
    }

    fn premium_flows(&self) -> Vec<Flow> {
        let flow = |(point, basis): (&Point, &Vec<f64>)| {
            let (offset, _, deviation) =
                self.distances(self.depth(basis) - self.log_top, self.years.sqrt() * point.root_gap);
            let (interest, payout) = self.flows(point, self.years);
            Flow { deviation, offset, interest, payout }
        };
        self.scheme.outer.iter().zip(&self.scheme.outer_basis).map(flow).collect()
    }

    /// The put's price at a spot, both in units of the strike.
    pub fn price(&self, spot: f64) -> f64 {
        let (log_spot, root_years) = (spot.ln(), self.years.sqrt());
        if log_spot <= self.log_boundary_today() {
            return 1.0 - spot;
        }
        let premium = self.premium.iter().map(|flow| {
            let d_minus = log_spot / flow.deviation + flow.offset;
            let payout =
                if flow.payout == 0.0 { 0.0 } else { flow.payout * spot * normal_cdf(-d_minus - flow.deviation) };
            flow.interest * normal_cdf(-d_minus) - payout
        });
        let forward = spot * ((self.rate - self.dividend_yield) * self.years).exp();
        let european = (-self.rate * self.years).exp() * black_scholes::put(forward, 1.0, self.vol * root_years);
        at_least(european + at_least(premium.sum(), 0.0), 1.0 - spot)
    }

    /// The same with its Greeks: delta and gamma from prices on the held side, and theta from the Black-Scholes equation.
    pub fn reading(&self, spot: f64) -> Reading {
        /// The gap between those prices, as a share of the move over which they bend.
        const GAP: f64 = 0.04;
        let (variance, boundary) = (self.vol * self.vol, self.log_boundary_today());
        if spot.ln() <= boundary {
            return Reading::of_holding(Holding { shares: -1.0, cash: 1.0 }, spot, (0.0, 0.0));
        }
        let growth = self.rate - self.dividend_yield;
        let spacing = GAP * (variance * self.years).sqrt().min(variance / growth.abs()).min(1.0);
        let site = Site { position: (spot.ln() - boundary) / spacing, spacing, count: 8, clear: (1.0, f64::INFINITY) };
        let reading = site.read(|node| self.price((boundary + node as f64 * spacing).exp()), |_| 0.0);
        Reading {
            theta: self.rate * reading.value - growth * reading.delta - 0.5 * variance * reading.gamma,
            ..reading
        }
    }

    fn log_boundary_today(&self) -> f64 {
        self.log_top - self.depths_squared[self.depths_squared.len() - 1].sqrt()
    }

    /// The log of the boundary with `years` left to run.
    pub fn log_boundary(&self, years: f64) -> f64 {
        self.log_top - self.depth(&basis(&self.scheme.knots, (years / self.years).sqrt()))
    }
}
