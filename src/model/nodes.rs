//! Laws that live on evenly spaced nodes: a lattice, and its compound Poisson limit.

use super::Law;
use crate::numerics::roots;
use crate::numerics::special::{complex_exp_remainder, complex_ln_1p, exp_remainder, sine_remainder};
use num_complex::Complex64;

/// The five moves, in nodes.
const MOVES: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

/// After `t` years the log return is `drift·t + j·spacing`, for a whole number `j`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NodeLaw {
    pub spacing: f64,
    /// The yearly drift of the nodes themselves.
    pub drift: f64,
    /// For moves of −2 to 2 nodes: the probabilities of a step, or yearly intensities in the limit.
    pub weights: [f64; 5],
    /// The years in a step of the lattice, or `None` in the limit.
    pub step: Option<f64>,
}

impl NodeLaw {
    /// A deviation below this changes no price by as much as the finest stated accuracy.
    pub const NEGLIGIBLE: f64 = 1e-12;

    /// A price that only drifts. Its nodes are so close that they stand for one point.
    pub(super) fn certain(drift: f64, step: Option<f64>) -> Self {
        let stay = if step.is_some() { 1.0 } else { 0.0 };
        Self { spacing: Self::NEGLIGIBLE, drift, weights: [0.0, 0.0, stay, 0.0, 0.0], step }
    }

    /// The sum of `parts` that each run for a share of the time, if it is a law on their nodes too.
    pub(super) fn sum(parts: &[(Law, f64)]) -> Option<Self> {
        let Law::Nodes(first) = parts[0].0 else { return None };
        let mut sum = Self { drift: 0.0, ..first };
        for (law, share) in parts {
            let Law::Nodes(law) = law else { return None };
            if law.spacing != first.spacing || (first.step.is_some() && law.weights != first.weights) {
                return None;
            }
            sum.drift += share * law.drift;
            (0..MOVES.len())
                .for_each(|index| sum.weights[index] += share * (law.weights[index] - first.weights[index]));
        }
        Some(Self { weights: sum.weights.map(|weight| weight.max(0.0)), ..sum })
    }

    /// About the probability of the likeliest node after `years`: a spacing times the peak of a normal density.
    pub fn largest_mass(&self, years: f64) -> f64 {
        (0.5 * self.spacing / (self.variance() * years).sqrt()).min(1.0)
    }

    pub fn is_certain(&self) -> bool {
        self.possible().all(|(nodes, _)| nodes == 0.0)
    }

    /// The moves that can happen, in nodes, with their weights.
    fn possible(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        MOVES.into_iter().zip(self.weights).filter(|(_, weight)| *weight > 0.0)
    }

    fn expected(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.possible().map(|(nodes, weight)| weight * f(nodes)).sum()
    }

    /// The mean of a year's moves, in nodes.
    pub fn mean_nodes(&self) -> f64 {
        self.expected(|nodes| nodes) / self.step.unwrap_or(1.0)
    }

    /// The mean of one step, about which a lattice's moments are taken.
    fn centre(&self) -> f64 {
        self.step.map_or(0.0, |_| self.expected(|nodes| nodes))
    }

    pub fn mean(&self) -> f64 {
        self.drift + self.mean_nodes() * self.spacing
    }

    pub fn variance(&self) -> f64 {
        let centre = self.centre();
        self.expected(|nodes| ((nodes - centre) * self.spacing).powi(2)) / self.step.unwrap_or(1.0)
    }

    /// The cumulant generating function of a year about its mean.
    pub fn cgf(&self, theta: f64) -> f64 {
        let centre = self.centre();
        let excess = self.expected(|nodes| exp_remainder(theta * self.spacing * (nodes - centre)));
        self.step.map_or(excess, |step| excess.ln_1p() / step)
    }

    pub fn complex_cgf(&self, z: Complex64) -> Complex64 {
        let centre = self.centre();
        let terms = self
            .possible()
            .map(|(nodes, weight)| weight * complex_exp_remainder(z * (self.spacing * (nodes - centre))));
        let excess: Complex64 = terms.sum();
        self.step.map_or(excess, |step| complex_ln_1p(excess) / step)
    }

    /// The yearly growth rate of the mean price.
    pub fn growth(&self) -> f64 {
        self.mean() + self.cgf(1.0)
    }

    /// The characteristic function `E e^(i·angle·(j − origin))` of the node `j` reached after `years`.
    pub fn symbol(&self, years: f64, angle: f64, origin: f64) -> Complex64 {
        const VANISHED: f64 = -45.0;
        let [far_down, down, _, up, far_up] = self.weights;
        let (half_sine, half_cosine) = (0.5 * angle).sin_cos();
        let (sine, versine) = (2.0 * half_sine * half_cosine, 2.0 * half_sine * half_sine);
        let double_sine = 2.0 * sine * (1.0 - versine);
        let even = -(up + down) * versine - (far_up + far_down) * 2.0 * sine * sine;
        let exponent = match self.step {
            None => {
                let odd = (up - down) * sine_remainder(angle, sine)
                    + (far_up - far_down) * sine_remainder(2.0 * angle, double_sine);
                Complex64::new(years * even, years * odd + angle * (years * self.mean_nodes() - origin))
            }
            Some(step) => {
                let odd = (up - down) * sine + (far_up - far_down) * double_sine;
                complex_ln_1p(Complex64::new(even, odd)) * (years / step).round() - Complex64::new(0.0, angle * origin)
            }
        };
        if exponent.re < VANISHED { Complex64::ZERO } else { exponent.exp() }
    }

    /// The lowest and highest node that can be reached after `years`.
    pub fn support(&self, years: f64) -> (f64, f64) {
        let lowest = self.possible().next().map_or(0.0, |(nodes, _)| nodes);
        let highest = self.possible().next_back().map_or(0.0, |(nodes, _)| nodes);
        match self.step {
            Some(step) => (lowest * (years / step).round(), highest * (years / step).round()),
            None => {
                (if lowest < 0.0 { f64::NEG_INFINITY } else { 0.0 }, if highest > 0.0 { f64::INFINITY } else { 0.0 })
            }
        }
    }

    /// The Esscher transform: the law reweighted by `e^(θX)`.
    pub fn esscher(&self, theta: f64) -> Self {
        let exponent = |nodes: f64| theta * self.spacing * nodes;
        let peak =
            self.step.map_or(0.0, |_| self.possible().map(|(nodes, _)| exponent(nodes)).fold(f64::MIN, f64::max));
        let mut weights = self.weights;
        for (weight, nodes) in weights.iter_mut().zip(MOVES).filter(|(weight, _)| **weight > 0.0) {
            *weight *= (exponent(nodes) - peak).exp();
        }
        let total = self.step.map_or(1.0, |_| weights.iter().sum());
        Self { weights: weights.map(|weight| weight / total), ..*self }
    }

    pub(super) fn mirrored(&self) -> Self {
        let mut weights = self.weights;
        weights.reverse();
        Self { drift: -self.drift, weights, ..*self }
    }

    /// The same moves, with the nodes drifting so that the mean price grows at `growth`.
    pub(super) fn with_growth(&self, growth: f64) -> Self {
        Self { drift: growth - Self { drift: 0.0, ..*self }.growth(), ..*self }
    }

    /// The limit with jumps `factor` times as long and as much variance, growing at `growth`.
    pub fn coarsened(&self, factor: f64, growth: f64) -> Self {
        let weights = self.weights.map(|intensity| intensity / (factor * factor));
        Self { spacing: self.spacing * factor, weights, ..*self }.with_growth(growth)
    }

    /// The limit with its nodes drifting at `drift`, and its jumps tilted to keep its growth.
    pub fn with_drift(&self, drift: f64) -> Self {
        let moved = Self { drift, ..*self };
        let tilt = roots::of_increasing(|tilt| moved.esscher(tilt).growth() - self.growth(), 0.01 / self.spacing);
        tilt.map_or(*self, |tilt| moved.esscher(tilt))
    }

    /// The longest step for [`Self::euler`] from which a life of `years` can be extrapolated to the limit, given
    /// [`super::Levy::largest_rate`]. The constants are empirical, and held by `halving_the_mesh_moves_no_price`.
    pub fn euler_step(&self, years: f64, largest_rate: f64) -> f64 {
        /// The fewest steps at which the error is smooth enough in the step to extrapolate.
        const LEAST_STEPS: f64 = 48.0;
        /// The most that waiting one step may cost, as a share of the strike.
        const WAITING_COST: f64 = 1e-3;
        // This keeps the probability of no jump above 0.
        let longest = 0.7 / self.weights.iter().sum::<f64>().max(2.0 * self.jump_growth().abs());
        longest.min(years / LEAST_STEPS).min(WAITING_COST / largest_rate)
    }

    /// What the jumps add to the yearly growth of the mean price.
    fn jump_growth(&self) -> f64 {
        self.spacing * self.mean_nodes() + self.cgf(1.0)
    }

    /// A lattice on the limit's own nodes, with at most one jump a step. It keeps the forward
    /// exactly, and its other errors fall in proportion to `step`.
    pub fn euler(&self, step: f64) -> Self {
        let growth = self.jump_growth() * step;
        let exposure = step * if growth == 0.0 { 1.0 } else { growth.exp_m1() / growth };
        let mut weights = self.weights.map(|intensity| intensity * exposure);
        weights[2] = 1.0 - weights.iter().sum::<f64>();
        Self { weights, step: Some(step), ..*self }
    }
}
