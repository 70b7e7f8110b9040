//! A barrier that is always watched. It drifts across the nodes, and the first one beyond it is moved onto it (Shortley
//! and Weller 1938).

use super::adi::Column;
use std::ops::Range;

/// A node nearer to a barrier than this is beyond it.
const LEAST_GAP: f64 = 1e-12;

/// The nodes between two barriers, with one on each.
pub struct Cut {
    pub range: Range<usize>,
    pub nodes: Vec<f64>,
    /// Those that are touched by neither.
    pub inside: Range<usize>,
}

impl Cut {
    pub fn new(nodes: &[f64], (lower, upper): (f64, f64)) -> Self {
        let first_inside = nodes.partition_point(|&node| node <= lower + LEAST_GAP);
        let first_above = nodes.partition_point(|&node| node < upper - LEAST_GAP);
        let start = first_inside.clamp(1, nodes.len() - 1) - 1;
        let range = start..first_above.clamp(start + 1, nodes.len() - 1) + 1;
        let nodes = nodes[range.clone()].iter().map(|node| node.clamp(lower, upper)).collect();
        Self { range, nodes, inside: first_inside..first_above }
    }

    /// Gives each node beyond a barrier the value on that barrier.
    pub fn set_outside<const ROWS: usize>(&self, values: &mut [Column<ROWS>], value: impl Fn(f64) -> Column<ROWS>) {
        let (lower, upper) = (value(self.nodes[0]), value(self.nodes[self.nodes.len() - 1]));
        values[..self.inside.start].fill(lower);
        values[self.inside.end..].fill(upper);
    }
}
