//! A function that is known at a run of evenly spaced nodes.

use nalgebra::{DMatrix, DVector};

/// The nodes from `first` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub first: i64,
    pub count: usize,
}

impl Window {
    /// The node after the last.
    pub fn end(self) -> i64 {
        self.first + self.count as i64
    }

    pub fn nodes(self) -> impl Iterator<Item = i64> {
        self.first..self.end()
    }
}

/// Outside its window it is taken to hold its nearest value.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    pub first: i64,
    pub values: Vec<f64>,
}

impl Samples {
    /// One value, at node 0 and so everywhere.
    pub fn point(value: f64) -> Self {
        Self { first: 0, values: vec![value] }
    }

    pub fn from_fn(window: Window, value: impl FnMut(i64) -> f64) -> Self {
        Self { first: window.first, values: window.nodes().map(value).collect() }
    }

    pub fn window(&self) -> Window {
        Window { first: self.first, count: self.values.len() }
    }

    pub fn at(&self, node: i64) -> f64 {
        self.values[node.saturating_sub(self.first).clamp(0, self.values.len() as i64 - 1) as usize]
    }

    /// The values over another window, in a vector with room for `capacity`.
    pub fn over(&self, window: Window, capacity: usize) -> Vec<f64> {
        let (length, count) = (self.values.len() as i64, window.count as i64);
        let start = window.first - self.first;
        let mut values = Vec::with_capacity(capacity);
        values.resize((-start).clamp(0, count) as usize, self.values[0]);
        values.extend_from_slice(
            &self.values[start.clamp(0, length) as usize..(start + count).clamp(0, length) as usize],
        );
        values.resize(window.count, self.at(i64::MAX));
        values
    }

    pub fn add(&mut self, factor: f64, other: &Self) {
        let others = other.over(self.window(), self.values.len());
        self.values.iter_mut().zip(others).for_each(|(value, other)| *value += factor * other);
    }

    /// The cubic through the four nodes around `position`.
    #[inline]
    pub fn interpolate(&self, position: f64) -> f64 {
        let position = position.clamp(self.first as f64 - 2.0, (self.first + self.values.len() as i64) as f64 + 2.0);
        // On plain x86-64, `floor` is a call.
        let node = position as i64 - i64::from(position < (position as i64) as f64);
        let (x, inside) = (position - node as f64, self.values.get((node - 1 - self.first) as usize..));
        let [a, b, c, d] = match inside {
            Some(&[a, b, c, d, ..]) => [a, b, c, d],
            _ => [-1, 0, 1, 2].map(|shift| self.at(node + shift)),
        };
        b + x * (c - b) + x * (x - 1.0) / 6.0 * ((2.0 - x) * (a - 2.0 * b + c) + (1.0 + x) * (b - 2.0 * c + d))
    }

    /// The value and the first two derivatives at `position` of the quintic that fits best (Savitzky and Golay 1964).
    /// The weights taper towards both ends, so that a ripple from node to node cancels. It needs three nodes or more.
    pub fn derivatives(&self, position: f64) -> [f64; 3] {
        let (count, half) = (self.values.len(), 0.5 * (self.values.len() + 1) as f64);
        let (terms, place) = (count.min(6), |index: f64| (index + 1.0) / half - 1.0);
        let weight = |row: usize| (std::f64::consts::FRAC_PI_2 * place(row as f64)).cos().powi(2);
        let powers = DMatrix::from_fn(count, terms, |row, power| weight(row) * place(row as f64).powi(power as i32));
        // The middle value is taken off, or its rounding would pass for a slope.
        let middle = self.values[count / 2];
        let values = DVector::from_fn(count, |row, _| weight(row) * (self.values[row] - middle));
        let factor = powers.tr_mul(&powers).cholesky().expect("the nodes are distinct");
        let x = place(position - self.first as f64);
        let horner =
            |[value, slope, bend]: [f64; 3], term: &f64| [value * x + term, slope * x + value, bend * x + 2.0 * slope];
        let [value, slope, bend] = factor.solve(&powers.tr_mul(&values)).iter().rev().fold([0.0; 3], horner);
        [middle + value, slope / half, bend / (half * half)]
    }
}
