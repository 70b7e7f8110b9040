//! The probability of each node, from one transform of the characteristic function
//! (Primbs, Rathinam and Yamada 2007), at a cost of `n log n` in the nodes.

use super::LOG_TAIL;
use crate::error::Result;
use crate::model::NodeLaw;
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
        law.node_range(years, LOG_TAIL)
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
