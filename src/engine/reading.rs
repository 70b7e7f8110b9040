//! Delta, gamma and theta, read from a solution on a grid.
//!
//! Delta and gamma are the derivatives of a polynomial through the nodes around the spot, and theta is the
//! change over the pass's last step. Nothing is bumped, so nothing crosses a barrier, a boundary or a date.

use crate::description::Holding;
use crate::numerics::samples::{Samples, Window};

/// A value `V` at a spot `S`, with `S·∂V/∂S`, `S²·∂²V/∂S²` and `∂V/∂t`. All four scale with the amounts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    pub value: f64,
    pub delta: f64,
    pub gamma: f64,
    pub theta: f64,
}

impl Reading {
    /// That of a holding, whose cash and shares are discounted at these yearly rates.
    pub fn of_holding(Holding { shares, cash }: Holding, spot: f64, (on_cash, on_shares): (f64, f64)) -> Self {
        let (delta, theta) = (shares * spot, on_cash * cash + on_shares * shares * spot);
        Self { value: delta + cash, delta, gamma: 0.0, theta }
    }

    pub fn parts(self) -> [f64; 4] {
        [self.value, self.delta, self.gamma, self.theta]
    }

    pub fn from_parts([value, delta, gamma, theta]: [f64; 4]) -> Self {
        Self { value, delta, gamma, theta }
    }

    pub fn times(self, factor: f64) -> Self {
        Self::from_parts(self.parts().map(|part| factor * part))
    }

    pub fn plus(self, other: Self) -> Self {
        Self::from_parts(std::array::from_fn(|index| self.parts()[index] + other.parts()[index]))
    }

    /// From a value in shares to one in cash, at a spot of 1: that of `S·V(S)`.
    pub fn in_cash(self) -> Self {
        Self { delta: self.value + self.delta, gamma: 2.0 * self.delta + self.gamma, ..self }
    }

    /// From a put on the dual process to its call, at a spot of 1: that of `S·V(1/S)`.
    pub fn dual(self) -> Self {
        Self { delta: self.value - self.delta, ..self }
    }
}

/// Where to read a solution whose nodes are `spacing` apart in log price.
pub struct Site {
    pub position: f64,
    pub spacing: f64,
    /// The nodes that are fitted where nothing is in the way.
    pub count: usize,
    /// The lowest and highest node that may be fitted.
    pub clear: (f64, f64),
}

impl Site {
    /// The same, clear of the exercised nodes and of a `margin` of nodes beside them, where steps of finite length
    /// have blurred the boundary. `None` if the spot itself is exercised.
    pub fn clear_of_exercise(mut self, margin: f64, is_exercised: impl Fn(i64) -> bool) -> Option<Self> {
        let (below, reach) = (self.position.floor() as i64, self.count as i64 + 3 * margin as i64);
        let under = (below - reach..=below).rfind(|&node| is_exercised(node));
        let over = (below + 1..=below + reach).find(|&node| is_exercised(node));
        if (under, over) == (Some(below), Some(below + 1)) {
            return None;
        }
        // Between a boundary and a barrier, the margin gives way to the nodes that a fit needs.
        let clear = (
            under.map_or(self.clear.0, |node| self.clear.0.max(node as f64 + 1.0)),
            over.map_or(self.clear.1, |node| self.clear.1.min(node as f64 - 1.0)),
        );
        let margin = margin.min((clear.1 - clear.0) / 4.0).floor();
        let [low, high] = [under, over].map(|node| if node.is_some() { margin } else { 0.0 });
        self.clear = (clear.0 + low, clear.1 - high);
        // A fit that reaches back across the margin must be as long, or it would magnify the noise.
        if !(self.clear.0..=self.clear.1).contains(&self.position) {
            self.count = self.count.max(2 * margin as usize);
        }
        Some(self)
    }

    /// The nodes as nearly about the spot as may be.
    pub fn window(&self) -> Window {
        const LEAST: f64 = 3.0;
        let (lowest, highest) = (self.clear.0.ceil(), self.clear.1.floor());
        let count = (self.count as f64).min(highest - lowest + 1.0).max(LEAST);
        let first = (self.position - 0.5 * count).round().min(highest + 1.0 - count).max(lowest);
        Window { first: first as i64, count: count as usize }
    }

    /// From the values today, and the yearly rate at which each node's changes.
    pub fn read(&self, values: impl Fn(i64) -> f64, ageing: impl Fn(i64) -> f64) -> Reading {
        let fit = |at: &dyn Fn(i64) -> f64| Samples::from_fn(self.window(), at).derivatives(self.position);
        let [value, slope, curvature] = fit(&values);
        let delta = slope / self.spacing;
        Reading { value, delta, gamma: curvature / self.spacing.powi(2) - delta, theta: fit(&ageing)[0] }
    }
}
