//! A step of a smooth law that is stopped at a barrier watched continuously.
//!
//! The step's length is made exponentially distributed, with mean `h` (Carr 1998). The move then has the law of the
//! sum of two independent parts, the path's maximum `M` and its minimum `m`. Their characteristic functions are the
//! Wiener-Hopf factors of the step's. On the grid, with the yearly exponent `ψ`, they come from a Fourier series:
//!
//! ```text
//! −ln(1 − h·ψ(ω)) = Σ c[j]·e^(iωj)
//! E e^(iωM) = exp Σ c[j]·(e^(iωj) − 1)    over j > 0, and the same for m over j < 0
//! V(x) = e^(−r·h)·E V′(x + m + M)·1{x + m > b}    for later values V′ and a lower barrier b
//! ```
//!
//! So the barrier is watched exactly, and the error of the random length falls in proportion to `h`.
//!
//! With two barriers, `V` is that with the lower plus that with the upper, less that with neither. The paths that
//! touch both in one step are so few that their error falls at least as fast. A step costs two convolutions, or six.

use super::mesh::{SPLINE_REACH, on_splines};
use super::step::Step;
use super::{Claim, Mesh, Samples, Side, Window};
use crate::model::SmoothLaw;
use crate::numerics::fft;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// An exponential time runs past this many times its mean once in 3,000 steps.
pub const OVERRUN: f64 = 8.0;
/// Few steps run that long, so the log of the chance of the moves that they leave out may be this much higher.
const FOR_THE_OVERRUN: f64 = 4.0;

/// The two parts of a step, on a fixed mesh with each barrier on a node.
pub struct Absorbed {
    fall: Step,
    rise: Step,
    /// The node of each barrier, and the side of it that is touched.
    edges: Vec<(i64, Side)>,
    spacing: f64,
    discount: f64,
}

impl Absorbed {
    pub fn new(mesh: &Mesh, law: &SmoothLaw, years: f64, discount: f64, claim: &Claim) -> Self {
        let (lowest, highest) = mesh.moves(OVERRUN * years, mesh.log_tail + FOR_THE_OVERRUN);
        let reach = |log_return: f64| (log_return.max(0.0) / mesh.spacing + SPLINE_REACH) as usize;
        let (down, up) = (reach(-lowest), reach(highest));
        let length = fft::length_for(2 * down.max(up) + 2);
        let logs = fft::weights_of(length, |angle| -(1.0 - years * generator(law, mesh.spacing, angle)).ln());
        // The terms of the symbol's log on one side of zero make the log of that side's factor.
        let factor = |terms: &mut dyn Iterator<Item = &f64>, reach: usize| {
            let mut one_side: Vec<f64> = std::iter::once(0.0).chain(terms.take(length / 2 - 1).copied()).collect();
            one_side[0] = -one_side.iter().sum::<f64>();
            one_side.resize(length, 0.0);
            let mut weights = fft::signal(fft::spectrum(one_side).into_iter().map(Complex64::exp).collect());
            weights.truncate(reach + 1);
            weights
        };
        let rise = Step::trimmed(0, &factor(&mut logs[1..].iter(), up));
        let mut fall = factor(&mut logs.iter().rev(), down);
        fall.reverse();
        let fall = Step::trimmed(-(down as i64), &fall);
        // A lookback's level lies half a cell beyond its node.
        let edges =
            claim.edges().map(|(level, side)| ((mesh.position(0.0, level) - 0.25 * side.sign()).round() as i64, side));
        Self { fall, rise, edges: edges.collect(), spacing: mesh.spacing, discount }
    }

    /// The discounted expectation of `later`, with `at_extreme` applied where the path is furthest to one side.
    fn through(
        &mut self,
        later: &Samples,
        window: Window,
        side: Side,
        at_extreme: impl FnOnce(&mut Samples),
    ) -> Samples {
        let (towards, away) =
            if side == Side::Below { (&mut self.fall, &mut self.rise) } else { (&mut self.rise, &mut self.fall) };
        // Beyond its window a function holds one value, so longer moves can count as one that just leaves it.
        let span = (later.window().end().max(window.end()) - later.first.min(window.first)) as usize;
        [&mut *towards, &mut *away].into_iter().for_each(|step| step.fold_beyond(span));
        let mut turned = away.expect(later, window);
        at_extreme(&mut turned);
        let mut values = towards.expect(&turned, window);
        values.values.iter_mut().for_each(|value| *value *= self.discount);
        values
    }

    /// The discounted expectation of `later`, with no barrier.
    pub fn expect(&mut self, later: &Samples, window: Window) -> Samples {
        self.through(later, window, self.edges[self.edges.len() - 1].1, |_| ())
    }

    /// The same over the paths that stay clear of the barriers. One that stops on a barrier's own node,
    /// and does not jump past it, is paid `on_edge` of that node.
    pub fn expect_surviving(&mut self, later: &Samples, window: Window, on_edge: impl Fn(i64) -> f64) -> Samples {
        let edges = self.edges.clone();
        let mut clear_of = |edge: (i64, Side)| {
            // The part towards the barrier stays on that node with this weight, and otherwise meets only zeros.
            let towards = if edge.1 == Side::Below { &self.fall } else { &self.rise };
            let stays = self.discount * towards.weights.get(-towards.first as usize).copied().unwrap_or(1.0);
            let paid = on_edge(edge.0) / stays;
            self.through(later, window, edge.1, |turned| {
                beyond(turned, edge, |nodes| if nodes == 0 { paid } else { 0.0 })
            })
        };
        let mut values = clear_of(edges[0]);
        if let Some(&other) = edges.get(1) {
            values.add(1.0, &clear_of(other));
            values.add(-1.0, &self.expect(later, window));
        }
        values
    }

    /// The same where a path that passes the barrier takes it along, and the values scale with it.
    pub fn expect_reflected(&mut self, later: &Samples, window: Window) -> Samples {
        let (edge, spacing) = (self.edges[0], self.spacing);
        self.through(later, window, edge.1, |turned| {
            let at_edge = turned.at(edge.0);
            beyond(turned, edge, |nodes| at_edge * (nodes as f64 * spacing).exp());
        })
    }
}

/// Sets the values at and beyond a barrier, from how many nodes above it they lie.
fn beyond(values: &mut Samples, (edge, side): (i64, Side), value: impl Fn(i64) -> f64) {
    for (node, slot) in values.window().nodes().zip(&mut values.values) {
        if if side == Side::Below { node <= edge } else { node >= edge } {
            *slot = value(node - edge);
        }
    }
}

/// `ψ`: the symbol of the law's yearly generator on the grid.
fn generator(law: &SmoothLaw, spacing: f64, angle: f64) -> Complex64 {
    let versine = 1.0 - angle.cos();
    let speed = law.mean / spacing;
    if let Some(vol) = law.gaussian_vol() {
        // Moves of one node cannot jump the barrier, just as Brownian motion cannot.
        let spread = (vol / spacing).powi(2).max(speed.abs());
        return Complex64::new(-spread * versine, speed * angle.sin());
    }
    let exact = |angle: f64| law.cgf(Complex64::new(0.0, angle / spacing)) + Complex64::new(0.0, speed * angle);
    // Pure drift would make values oscillate beside the barrier, so a sixth difference damps the shortest waves.
    let peak_speed = exact(0.25 * TAU).im / (0.25 * TAU);
    on_splines(exact, angle) - peak_speed.abs() * versine.powi(3) / 8.0
}
