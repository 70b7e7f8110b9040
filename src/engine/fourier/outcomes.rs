//! Europeans on nodes, by listing every outcome `x` of the log return with its probability `p`.
//!
//! Periods on different nodes share no lattice, so the outcomes of their sum are all the sums of theirs, and the cost
//! is the product of their counts. For one probability it is the square root of that, since two halves `A` and `B` are
//! listed apart and meet in the middle. This use of lists is Penta's own.
//!
//! ```text
//! put(K)       = K·Σ p − Σ p·e^x    over x < ln K
//! P(A + B < k) = Σ P(A = a)·P(B < k − a)
//! ```

use super::Masses;
use super::masses::MOST_LISTED;
use crate::model::Law;

/// An outcome rarer than this is left out.
const NEGLIGIBLE: f64 = 1e-17;

/// A log return and its probability.
pub type Atom = (f64, f64);

/// Every outcome of `parts` that each run for a share of `years`, lowest first. `None` if one is
/// smooth, or if there are more than `most`.
fn of_parts(parts: &[(Law, f64)], years: f64, most: usize) -> Option<Vec<Atom>> {
    let mut outcomes = vec![(0.0, 1.0)];
    for (law, share) in parts {
        let moves = list(law, share * years, most)?;
        if outcomes.len().saturating_mul(moves.len()) > 8 * most {
            return None;
        }
        let pairs = outcomes.iter().flat_map(|a| moves.iter().map(|b| (a.0 + b.0, a.1 * b.1)));
        outcomes = pairs.filter(|(_, chance)| *chance > NEGLIGIBLE).collect();
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        outcomes.dedup_by(|next, kept| (next.0 - kept.0 < 1e-14).then(|| kept.1 += next.1).is_some());
    }
    (outcomes.len() <= most).then_some(outcomes)
}

/// Every outcome after `years`, lowest first. `None` if the law is smooth, or has more than `most`.
pub fn list(law: &Law, years: f64, most: usize) -> Option<Vec<Atom>> {
    match law {
        Law::Nodes(law) => {
            let (first, last) = Masses::extent(law, years);
            // Far from zero, whole numbers of nodes are no longer exact in floating point.
            let is_listed = last - first < most as f64 && first.abs() < 1e12;
            is_listed.then(|| Masses::over(law, years, (first, last)).outcomes(law, years))
        }
        Law::Smooth(law) => of_parts(law.parts_with_nodes()?, years, most),
    }
}

/// The chance that the sum of `parts` ends below `level`.
pub fn chance_below(parts: &[(Law, f64)], years: f64, level: f64) -> Option<f64> {
    const MOST_IN_A_HALF: usize = 100_000;
    let (first, second) = parts.split_at(parts.len() / 2);
    let (first, second) = (of_parts(first, years, MOST_IN_A_HALF)?, of_parts(second, years, MOST_IN_A_HALF)?);
    let (mut second, mut below) = (second.iter().peekable(), 0.0);
    let joint = first.iter().rev().map(|(log_return, chance)| {
        while let Some((_, chance)) = second.next_if(|other| log_return + other.0 < level) {
            below += chance;
        }
        chance * below
    });
    Some(joint.sum())
}

/// The probability and the partial mean price up to each outcome, which price every strike (Primbs, equation 14).
#[derive(Clone, Debug)]
pub struct RunningSums {
    /// Each log return, lowest first, with those two sums.
    sums: Vec<(f64, f64, f64)>,
    /// The inverse of their spacing if that is even, which spares a search.
    nodes_per_log: Option<f64>,
}

impl RunningSums {
    /// `None` if the outcomes cannot be listed, or are too many.
    pub fn new(law: &Law, years: f64) -> Option<Self> {
        /// For a sum of periods. A lattice is promised exactly, so it may take far more.
        const MOST_FOR_A_LATTICE: usize = 4_000_000;
        const MOST: usize = 10_000;
        let (most, nodes_per_log) = match law {
            Law::Nodes(law) => (MOST_LISTED as usize, Some(1.0 / law.spacing)),
            Law::Smooth(sum) => {
                (sum.parts_with_nodes()?[0].0.lattice_step().map_or(MOST, |_| MOST_FOR_A_LATTICE), None)
            }
        };
        let (mut chance, mut mean) = (0.0, 0.0);
        let sums = list(law, years, most)?.into_iter().map(|(log_return, mass)| {
            (chance, mean) = (chance + mass, mean + mass * log_return.exp());
            (log_return, chance, mean)
        });
        Some(Self { sums: sums.collect(), nodes_per_log })
    }

    #[inline]
    pub fn put(&self, strike: f64) -> f64 {
        let log_strike = strike.ln();
        let below = match self.nodes_per_log {
            Some(per_log) => (((log_strike - self.sums[0].0) * per_log + 1.0) as usize).min(self.sums.len()),
            None => self.sums.partition_point(|sums| sums.0 < log_strike),
        };
        self.sums[..below].last().map_or(0.0, |(_, chance, mean)| strike * chance - mean)
    }
}
