//! A scheduled jump on the nodes of `X`. Probabilities cross it by the transpose of what values do.
//!
//! Each node's cell is moved whole, and takes the mean of the values where it lands. The cells tile, so a step in the values
//! counts the same wherever it lies among them, and Greeks stay smooth.

use super::adi::Column;
use super::underlying::Line;
use crate::model::ScheduledJump;

/// The node before the jump, one after it, and the chance of going from the one to the other.
pub struct Leap(Vec<(usize, usize, f64)>);

impl Leap {
    /// The `line` is that of just before the jump.
    pub fn new(jump: ScheduledJump, nodes: &[f64], line: Line) -> Self {
        let last = nodes.len() - 1;
        let cell = |at: f64| nodes.partition_point(|&node| node <= at).clamp(1, last) - 1;
        let mut links = Vec::new();
        for (from, &node) in nodes.iter().enumerate() {
            for (log, chance) in jump.moves() {
                let width = 0.5 * (nodes[(from + 1).min(last)] - nodes[from.max(1) - 1]) * log.exp();
                let [low, high] = [-0.5, 0.5].map(|side| line.moved(node, log) + side * width);
                for to in cell(low)..=cell(high) {
                    let start = if to == cell(low) { low } else { nodes[to] };
                    let end = if to == cell(high) { high } else { nodes[to + 1] };
                    let share = ((0.5 * (start + end) - nodes[to]) / (nodes[to + 1] - nodes[to])).clamp(0.0, 1.0);
                    let chance = chance * (end - start) / (high - low);
                    links.extend([(from, to, chance * (1.0 - share)), (from, to + 1, chance * share)]);
                }
            }
        }
        Self(links)
    }

    /// From the values after the jump to those before it.
    pub fn back<const ROWS: usize>(&self, values: &mut [Column<ROWS>]) {
        spread(values, self.0.iter().copied());
    }

    /// From the probabilities before the jump to those after it.
    pub fn forward<const ROWS: usize>(&self, masses: &mut [Column<ROWS>]) {
        spread(masses, self.0.iter().map(|&(from, to, chance)| (to, from, chance)));
    }
}

/// Each link has the node that receives, the node that gives, and its weight.
fn spread<const ROWS: usize>(columns: &mut [Column<ROWS>], links: impl Iterator<Item = (usize, usize, f64)>) {
    let given = columns.to_vec();
    columns.fill([0.0; ROWS]);
    for (receiver, giver, weight) in links {
        columns[receiver].iter_mut().zip(&given[giver]).for_each(|(sum, value)| *sum += weight * value);
    }
}
