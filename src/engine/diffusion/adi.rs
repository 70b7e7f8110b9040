//! One step in time, by the alternating-direction scheme of Hundsdorfer and Verwer (in 't Hout and Foulon 2010).
//!
//! With the operator `F`, and `S` for an implicit solve along `X` and then along `y`, a step of `h` years back adds
//!
//! ```text
//! D + S(R + h/2·F·D − D)    where R = h·F·U and D = S(R)
//! ```
//!
//! A step forwards is the transpose of that whole, with every factor in the reverse order. The same scheme on the
//! transposed operator is not stable at long steps.
//!
//! The values of one node of `X` lie together, so that every loop but the solve along `y` is over whole vectors.

use super::operator::{Operator, Stencil};
use crate::engine::kernel::Kernel;

/// The weight of the implicit part. At this one the scheme is of second order and damps a jump in the values at once.
const THETA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// The values at one node of `X`, for each `y`.
pub type Column<const ROWS: usize> = [f64; ROWS];

#[derive(Default)]
pub struct Stepper<const ROWS: usize> {
    first: Vec<Column<ROWS>>,
    second: Vec<Column<ROWS>>,
    /// Thomas's algorithm along `X`: the inverse of each pivot, and the weight of the next node.
    factors: Vec<[Column<ROWS>; 2]>,
}

#[inline(always)]
fn column<const ROWS: usize>(mut value: impl FnMut(usize) -> f64) -> Column<ROWS> {
    let mut column = [0.0; ROWS];
    for (row, slot) in column.iter_mut().enumerate() {
        *slot = value(row);
    }
    column
}

#[inline(always)]
fn mixed<const ROWS: usize>([lower, middle, upper]: Stencil, around: [&Column<ROWS>; 3]) -> Column<ROWS> {
    column(|row| lower * around[0][row] + middle * around[1][row] + upper * around[2][row])
}

/// Adds a tridiagonal operator on `y`.
#[inline(always)]
fn add_along<const ROWS: usize>(sum: &mut Column<ROWS>, weights: &[Column<ROWS>; 3], values: &Column<ROWS>) {
    let [lower, middle, upper] = weights;
    *sum = column(|row| {
        let (below, above) = (values[row.max(1) - 1], values[(row + 1).min(ROWS - 1)]);
        sum[row] + lower[row] * below + middle[row] * values[row] + upper[row] * above
    });
}

impl<const ROWS: usize> Operator<ROWS> {
    /// `F·U` at one node. At the two that absorb, `y` stands still.
    #[inline(always)]
    fn applied(&self, values: &[Column<ROWS>], node: usize) -> Column<ROWS> {
        let last = values.len() - 1;
        let around = [&values[node.max(1) - 1], &values[node], &values[(node + 1).min(last)]];
        let bend = mixed(self.across[node], around);
        let mut sum = column(|row| self.variances[row] * bend[row]);
        if ROWS > 1 {
            add_along(&mut sum, &self.slope, &mixed(self.tilt[node], around));
            if node > 0 && node < last {
                add_along(&mut sum, &self.along, around[1]);
            }
        }
        sum
    }

    #[inline(always)]
    fn factorise(&self, years: f64, factors: &mut [[Column<ROWS>; 2]]) {
        let (scaled, mut next) = (column::<ROWS>(|row| years * self.variances[row]), [0.0; ROWS]);
        for (factor, &[lower, middle, upper]) in factors.iter_mut().zip(&self.across) {
            let inverse = column(|row| 1.0 / (1.0 - scaled[row] * (middle + lower * next[row])));
            next = column(|row| scaled[row] * upper * inverse[row]);
            *factor = [inverse, next];
        }
    }

    #[inline(always)]
    fn solve_across(&self, years: f64, factors: &[[Column<ROWS>; 2]], values: &mut [Column<ROWS>]) {
        let (scaled, mut known) = (column::<ROWS>(|row| years * self.variances[row]), [0.0; ROWS]);
        for ((value, [inverse, _]), [lower, ..]) in values.iter_mut().zip(factors).zip(&self.across) {
            known = column(|row| (value[row] + scaled[row] * lower * known[row]) * inverse[row]);
            *value = known;
        }
        for (value, [_, weight]) in values.iter_mut().zip(factors).rev().skip(1) {
            known = column(|row| value[row] + weight[row] * known[row]);
            *value = known;
        }
    }

    #[inline(always)]
    fn solve_along(&self, years: f64, values: &mut [Column<ROWS>]) {
        /// Nodes that are solved side by side, since each row waits for the one before.
        const TOGETHER: usize = 8;
        if ROWS == 1 {
            return;
        }
        let ([lower, middle, upper], mut next, mut factors) = (&self.along, 0.0, [[0.0; 3]; ROWS]);
        for (row, factor) in factors.iter_mut().enumerate() {
            let inverse = 1.0 / (1.0 - years * (middle[row] + lower[row] * next));
            next = years * upper[row] * inverse;
            *factor = [inverse, years * lower[row] * inverse, next];
        }
        let last = values.len() - 1;
        let (groups, rest) = values[1..last].as_chunks_mut::<TOGETHER>();
        for group in groups {
            substitute(&factors, group);
        }
        for alone in rest {
            substitute(&factors, std::array::from_mut(alone));
        }
    }
}

#[inline(always)]
fn substitute<const ROWS: usize, const NODES: usize>(factors: &[[f64; 3]; ROWS], nodes: &mut [Column<ROWS>; NODES]) {
    let (mut known, mut rows) = ([0.0; NODES], [[0.0; NODES]; ROWS]);
    for (row, [inverse, weight, _]) in factors.iter().enumerate() {
        known = column(|node| inverse * nodes[node][row] + weight * known[node]);
        rows[row] = known;
    }
    for (row, [.., weight]) in factors.iter().enumerate().rev() {
        known = column(|node| rows[row][node] + weight * known[node]);
        for node in 0..NODES {
            nodes[node][row] = known[node];
        }
    }
}

impl<const ROWS: usize> Stepper<ROWS> {
    fn resize(&mut self, nodes: usize) {
        self.first.resize(nodes, [0.0; ROWS]);
        self.second.resize(nodes, [0.0; ROWS]);
        self.factors.resize(nodes, [[0.0; ROWS]; 2]);
    }

    /// Moves values back by `years`, with a yearly `source` if that is not empty.
    pub fn back(
        &mut self,
        operator: &Operator<ROWS>,
        years: f64,
        values: &mut [Column<ROWS>],
        source: &[Column<ROWS>],
    ) {
        self.resize(values.len());
        let (Self { first, second, factors }, count, implicit) = (self, values.len(), THETA * years);
        Kernel::best().vectorised(
            #[inline(always)]
            || {
                operator.factorise(implicit, factors);
                for node in 0..count {
                    let change = operator.applied(values, node);
                    first[node] = match source.get(node).filter(|_| node > 0 && node + 1 < count) {
                        Some(source) => column(|row| years * (change[row] + source[row])),
                        None => column(|row| years * change[row]),
                    };
                    second[node] = first[node];
                }
                operator.solve_across(implicit, factors, first);
                operator.solve_along(implicit, first);
                operator.correct(years, first, second);
                operator.solve_across(implicit, factors, second);
                operator.solve_along(implicit, second);
                for ((value, first), second) in values.iter_mut().zip(&*first).zip(&*second) {
                    *value = column(|row| value[row] + first[row] + second[row]);
                }
            },
        );
    }

    /// The probabilities `Q` by which a step forwards adds `h·F·Q`, for a `transposed` operator. They are those of the
    /// step's middle, and free of the ripples that the scheme leaves at its end.
    pub fn middle(&mut self, transposed: &Operator<ROWS>, years: f64, masses: &[Column<ROWS>]) -> &[Column<ROWS>] {
        self.resize(masses.len());
        let (Self { first, second, factors }, implicit) = (self, THETA * years);
        first.copy_from_slice(masses);
        second.copy_from_slice(masses);
        Kernel::best().vectorised(
            #[inline(always)]
            || {
                transposed.factorise(implicit, factors);
                transposed.solve_along(implicit, first);
                transposed.solve_across(implicit, factors, first);
                transposed.correct(years, first, second);
                transposed.solve_along(implicit, second);
                transposed.solve_across(implicit, factors, second);
                for (first, second) in first.iter_mut().zip(&*second) {
                    *first = column(|row| first[row] + second[row]);
                }
            },
        );
        first
    }

    /// Takes the step whose [`Self::middle`] was found last.
    pub fn forward(&self, transposed: &Operator<ROWS>, years: f64, masses: &mut [Column<ROWS>]) {
        Kernel::best().vectorised(
            #[inline(always)]
            || {
                for (node, mass) in masses.iter_mut().enumerate() {
                    let change = transposed.applied(&self.first, node);
                    *mass = column(|row| mass[row] + years * change[row]);
                }
            },
        );
    }

    /// The first step from today, which is wholly implicit and leaves out the correlation. It takes a point to any law, and
    /// no probability below zero.
    pub fn first_forward(&mut self, transposed: &Operator<ROWS>, years: f64, masses: &mut [Column<ROWS>]) {
        self.resize(masses.len());
        transposed.factorise(years, &mut self.factors);
        transposed.solve_across(years, &self.factors, masses);
        transposed.solve_along(years, masses);
    }

    /// The transpose of that.
    pub fn last_back(&mut self, operator: &Operator<ROWS>, years: f64, values: &mut [Column<ROWS>]) {
        self.resize(values.len());
        operator.factorise(years, &mut self.factors);
        operator.solve_along(years, values);
        operator.solve_across(years, &self.factors, values);
    }
}

impl<const ROWS: usize> Operator<ROWS> {
    /// Adds `h/2·F·D − D`.
    #[inline(always)]
    fn correct(&self, years: f64, predicted: &[Column<ROWS>], sums: &mut [Column<ROWS>]) {
        for (node, sum) in sums.iter_mut().enumerate() {
            let change = self.applied(predicted, node);
            *sum = column(|row| sum[row] + 0.5 * years * change[row] - predicted[node][row]);
        }
    }
}
