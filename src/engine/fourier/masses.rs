//! The probability of each node, from one transform of the characteristic function
//! (Primbs, Rathinam and Yamada 2007), at a cost of `n log n` in the nodes.

use super::LOG_TAIL;
use crate::error::Result;
use crate::model::{Law, NodeLaw};
use crate::numerics::fft;
use crate::work;

/// The most nodes that are listed for a European price.
pub(super) const MOST_LISTED: f64 = 16_384.0;

/// The probabilities of consecutive nodes.
#[derive(Clone, Debug)]
pub struct Masses {
    pub first: i64,
    pub weights: Vec<f64>,
}

impl Masses {
    /// The lowest and highest node that matter after `years`.
    pub fn extent(law: &NodeLaw, years: f64) -> (f64, f64) {
        let centred = NodeLaw { drift: 0.0, ..*law };
        let (lowest, highest) = Law::Nodes(centred).range(years, LOG_TAIL);
        let (floor, ceiling) = law.support(years);
        ((lowest / law.spacing).floor().max(floor), (highest / law.spacing).ceil().min(ceiling))
    }

    /// The masses over an [`Self::extent`], which the caller has found to be affordable.
    pub fn over(law: &NodeLaw, years: f64, (first, last): (f64, f64)) -> Self {
        let count = (last - first) as usize + 1;
        let mut weights = fft::weights_of(fft::length_for(count), |angle| law.symbol(years, angle, first));
        weights.truncate(count);
        Self { first: first as i64, weights }
    }

    /// The masses over the whole extent, unless its nodes are too many, or too far out to count exactly.
    pub fn new(law: &NodeLaw, years: f64) -> Result<Self> {
        let extent = Self::extent(law, years);
        work::check_nodes((extent.1 - extent.0).max(extent.0.abs() * 1e-6))?;
        Ok(Self::over(law, years, extent))
    }

    /// Each node's log return after `years`, with its probability.
    pub fn outcomes(self, law: &NodeLaw, years: f64) -> Vec<(f64, f64)> {
        (self.first..).map(|node| law.drift * years + node as f64 * law.spacing).zip(self.weights).collect()
    }

    /// Every node of a lattice after `steps`, by repeated convolution: even the rarest is exact.
    pub fn exact(law: &NodeLaw, steps: u32) -> Self {
        let lowest = law.weights.iter().position(|&chance| chance > 0.0).unwrap_or(2);
        let highest = law.weights.iter().rposition(|&chance| chance > 0.0).unwrap_or(2);
        let mut weights = vec![1.0];
        for _ in 0..steps {
            let mut next = vec![0.0; weights.len() + highest - lowest];
            for (shift, chance) in law.weights[lowest..=highest].iter().enumerate() {
                next[shift..].iter_mut().zip(&weights).for_each(|(sum, weight)| *sum += chance * weight);
            }
            weights = next;
        }
        Self { first: (lowest as i64 - 2) * i64::from(steps), weights }
    }
}

/// The probability and the partial mean price up to each node, which price every strike
/// (Primbs, equation 14).
#[derive(Clone, Debug)]
pub(super) struct RunningSums {
    lowest_log: f64,
    nodes_per_log: f64,
    sums: Vec<(f64, f64)>,
}

impl RunningSums {
    pub fn new(law: &NodeLaw, years: f64) -> Option<Self> {
        let extent = Masses::extent(law, years);
        // Far from zero, whole numbers of nodes are no longer exact in floating point.
        if !(extent.1 - extent.0 < MOST_LISTED && extent.0.abs() < 1e12) {
            return None;
        }
        let lowest_log = law.drift * years + extent.0 * law.spacing;
        let (mut chance, mut mean) = (0.0, 0.0);
        let masses = Masses::over(law, years, extent).weights.into_iter().enumerate();
        let sums = masses.map(|(index, mass)| {
            chance += mass;
            mean += mass * (lowest_log + index as f64 * law.spacing).exp();
            (chance, mean)
        });
        Some(Self { lowest_log, nodes_per_log: 1.0 / law.spacing, sums: sums.collect() })
    }

    #[inline]
    pub fn put(&self, strike: f64) -> f64 {
        let position = (strike.ln() - self.lowest_log) * self.nodes_per_log;
        if position < 0.0 {
            return 0.0;
        }
        let (chance, mean) = self.sums[(position as usize).min(self.sums.len() - 1)];
        strike * chance - mean
    }
}
