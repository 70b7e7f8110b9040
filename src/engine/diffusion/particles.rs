//! The paths of `(X, y)`, all taken one step at a time.
//!
//! A step is taken in Lamperti's coordinate `z = ∫ dX/(L·X)`, which has the volatility `√y` however steep the leverage
//! is. The paths then keep their order, but are moved to the quantiles of the grid's law. That supplies the drift of `z`,
//! but for the part that depends on `y`. So Europeans are the grid's, and only how one date depends on another is simulated.

use super::Leverage;
use super::points::{self, Brownian, PATHS};
use super::table::{self, Axis, CELLS};
use super::underlying::Line;
use super::variance_step::VarianceStep;
use crate::description::Side;
use crate::model::ScheduledJump;

/// The least leverage, as a share of the mean volatility so far. Where it is 0, `z` would have no end.
const LEAST_LEVERAGE: f64 = 0.02;

pub struct Particles<'a> {
    leverage: &'a Leverage,
    /// `X` at each node.
    nodes: Vec<f64>,
    times: &'a [f64],
    /// The motion that is the price's own, and with stochastic volatility that of `y`.
    motions: Vec<Brownian<'a>>,
    /// Each path's place in the tables below, and the root of its `y`.
    places: Vec<f64>,
    roots: Vec<f64>,
    /// At each knot of those tables, the place among the nodes, and `X`.
    among_nodes: Vec<f64>,
    martingales: Vec<f64>,
    /// In the latest step: the leverage at each node, the earlier table of places among them, and each path's place in
    /// that, with the integral of its `y`.
    vols: Vec<f64>,
    earlier: Vec<f64>,
    starts: Vec<[f64; 2]>,
}

/// The chance of being below each of some points, with half of its own.
fn distribution(masses: &[f64]) -> Vec<f64> {
    let (total, mut below) = (masses.iter().sum::<f64>(), 0.0);
    let with_half = |mass: &f64| {
        below += mass;
        (below - 0.5 * mass) / total
    };
    masses.iter().map(with_half).collect()
}

impl<'a> Particles<'a> {
    /// For steps between these `times`. See [`Brownian::new`] for their `layout`.
    pub fn new(leverage: &'a Leverage, times: &'a [f64], layout: &[f64]) -> Self {
        Self {
            leverage,
            nodes: leverage.nodes(),
            times,
            motions: (0..=usize::from(leverage.is_stochastic())).map(|it| Brownian::new(it, times, layout)).collect(),
            places: vec![0.0; PATHS],
            roots: vec![1.0; PATHS],
            among_nodes: vec![leverage.centre() as f64; 2],
            martingales: vec![1.0; 2],
            vols: Vec::new(),
            earlier: Vec::new(),
            starts: vec![[0.0; 2]; PATHS],
        }
    }

    /// A function of each path's `X`, which must be nearly straight between two that are close.
    pub fn each(&self, figure: impl Fn(f64) -> f64) -> impl Iterator<Item = f64> {
        let figures: Vec<f64> = self.martingales.iter().map(|&martingale| figure(martingale)).collect();
        self.places.iter().map(move |&place| table::at(&figures, place))
    }

    /// Takes the step that starts at this index of the times.
    pub fn step(&mut self, step: usize) {
        let (from, to) = (self.times[step], self.times[step + 1]);
        self.motions.iter_mut().for_each(|motion| motion.draw(step));
        self.diffuse(from, to);
        self.move_to_quantiles(&self.leverage.masses_at(to));
    }

    /// Takes the scheduled jump at this `time`, which has so many before it. The `line` is that of just before.
    pub fn jump(&mut self, jump: ScheduledJump, (time, index): (f64, usize), line: Line) {
        let landing = |log: f64| -> Vec<f64> {
            self.martingales.iter().map(|&it| table::place_of(&self.nodes, line.moved(it, log))).collect()
        };
        let (risen, fallen, least_for_a_rise) = (landing(jump.up), landing(-jump.down), -jump.chance_up.ln());
        for (place, &exponential) in self.places.iter_mut().zip(points::for_jump(index)) {
            *place = table::at(if f64::from(exponential) > least_for_a_rise { &risen } else { &fallen }, *place);
        }
        self.move_to_quantiles(self.leverage.slices[self.leverage.slice_before(time)].last_masses());
    }

    /// Keeps the order of the figures that the paths have in their places, and gives them the law with these masses.
    fn move_to_quantiles(&mut self, at_nodes: &[f64]) {
        let (axis, mut masses) = (Axis::around(&self.places), vec![0.0; CELLS + 1]);
        for place in &mut self.places {
            *place = axis.place(*place);
            let (cell, share) = table::split(*place, CELLS + 1);
            masses[cell] += 1.0 - share;
            masses[cell + 1] += share;
        }
        let wanted = distribution(at_nodes);
        let quantiles = distribution(&masses).iter().map(|&chance| table::place_of(&wanted, chance)).collect();
        self.earlier = std::mem::replace(&mut self.among_nodes, quantiles);
        self.martingales = self.among_nodes.iter().map(|&place| table::at(&self.nodes, place)).collect();
        // The quantiles leave out the furthest tail, and so a little of the mean.
        let mean = self.martingales.iter().zip(&masses).map(|(it, mass)| it * mass).sum::<f64>() / PATHS as f64;
        self.martingales.iter_mut().for_each(|martingale| *martingale /= mean);
    }

    /// Leaves each path's next `z` in its place.
    fn diffuse(&mut self, from: f64, to: f64) {
        let (leverage, logs, years) = (self.leverage, &self.leverage.logs, to - from);
        let least =
            LEAST_LEVERAGE * leverage.target.underlying.process.deviation(to).max(leverage.mesh.finest) / to.sqrt();
        let squares = leverage.mean_over(from, to, |slice| &slice.squares);
        self.vols = squares.iter().map(|square| square.sqrt().max(least)).collect();
        let (vols, coordinates) = (&self.vols, coordinates(logs, &self.vols));
        let (own, root_of_years) = (&self.motions[0].moves, years.sqrt());
        let Some(heston) = leverage.target.heston.filter(|_| leverage.is_stochastic()) else {
            let coordinates: Vec<f64> = self.among_nodes.iter().map(|&it| table::at(&coordinates, it)).collect();
            for ((place, start), &normal) in self.places.iter_mut().zip(&mut self.starts).zip(own) {
                *start = [*place, years];
                *place = table::at(&coordinates, *place) + root_of_years * f64::from(normal);
            }
            return;
        };
        // By Itô's lemma each unit of variance moves `z` by −(L + ∂L/∂ln X)/2. Within one step that cannot outrun the noise.
        let pull = |node: usize| {
            let (low, high) = (node.max(1) - 1, (node + 1).min(logs.len() - 1));
            let slope = (vols[high] / vols[low]).ln() / (coordinates[high] - coordinates[low]);
            (-0.5 * (vols[node] + slope)).clamp(-1.0 / root_of_years, 1.0 / root_of_years)
        };
        let at_nodes: Vec<[f64; 2]> = (0..logs.len()).map(|node| [coordinates[node], pull(node)]).collect();
        let at_knots: Vec<[f64; 2]> = self.among_nodes.iter().map(|&place| table::both_at(&at_nodes, place)).collect();
        let variance = VarianceStep::new(heston.relative(from + 0.5 * years), years, &self.roots);
        let (correlation, independent) = (heston.correlation, (1.0 - heston.correlation.powi(2)).sqrt());
        let states = self.places.iter_mut().zip(&mut self.roots).zip(&mut self.starts);
        for (((place, root), start), (&own, &other)) in states.zip(own.iter().zip(&self.motions[1].moves)) {
            let ([coordinate, pull], (next, shock)) =
                (table::both_at(&at_knots, *place), variance.taken(*root, other.into()));
            let spent = 0.5 * years * (*root * *root + next * next);
            (*root, *start) = (next, [*place, spent]);
            *place = coordinate + pull * spent + correlation * shock + independent * spent.sqrt() * f64::from(own);
        }
    }

    /// A function of each path's furthest `X` to one side within the latest step, as that of a Brownian bridge.
    pub fn furthest(&self, step: usize, side: Side, figure: impl Fn(f64) -> f64) -> impl Iterator<Item = f64> {
        let coordinates = reaches(&self.leverage.logs, &self.vols, self.times[step + 1] - self.times[step]);
        let [starts, ends]: [Vec<f64>; 2] = [&self.earlier, &self.among_nodes]
            .map(|places| places.iter().map(|&it| table::at(&coordinates, it)).collect());
        let extreme = |((&end, &[start, variance]), &exponential): ((&f64, &[f64; 2]), &f32)| {
            let (start, end) = (table::at(&starts, start), table::at(&ends, end));
            0.5 * (start + end + side.sign() * ((end - start).powi(2) + 2.0 * variance * f64::from(exponential)).sqrt())
        };
        let extremes: Vec<f64> =
            self.places.iter().zip(&self.starts).zip(points::exponentials(step)).map(extreme).collect();
        let axis = Axis::around(&extremes);
        let martingale = |coordinate: f64| table::at(&self.nodes, table::place_of(&coordinates, coordinate));
        let figures: Vec<f64> = axis.knots().map(martingale).map(figure).collect();
        extremes.into_iter().map(move |extreme| table::at(&figures, axis.place(extreme)))
    }
}

/// Lamperti's coordinate at each node.
fn coordinates(logs: &[f64], vols: &[f64]) -> Vec<f64> {
    summed(widths(logs, vols).map(|(width, _)| width))
}

/// The width of each cell in that coordinate, and its volatility.
fn widths(logs: &[f64], vols: &[f64]) -> impl DoubleEndedIterator<Item = (f64, f64)> {
    let of_cell = |(logs, vols): (&[f64], &[f64])| {
        let inverse = 0.5 * (1.0 / vols[0] + 1.0 / vols[1]);
        (inverse * (logs[1] - logs[0]), 1.0 / inverse)
    };
    logs.windows(2).zip(vols.windows(2)).map(of_cell)
}

fn summed(rises: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = rises.scan(0.0, |sum, rise| {
        *sum += rise;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}

/// The same as a path feels it within so many `years`. A martingale is mostly turned back from where its volatility leaps,
/// which a bridge in Lamperti's own would not know. With `ψ` and `φ` the rising and the falling solution of
/// `½·L²·f″ = f/years`, an extreme over an exponential time overshoots by a standard exponential in `ln(ψ/φ)`.
fn reaches(logs: &[f64], vols: &[f64], years: f64) -> Vec<f64> {
    let rate = (2.0 / years).sqrt();
    // The log of one solution's rise over a cell, from its slope on entering.
    let rise = |slope: &mut Option<f64>, (width, vol): (f64, f64)| {
        let (ratio, decay) = (slope.map_or(1.0, |slope| slope * vol), (-2.0 * rate * width).exp());
        let (growing, dying) = (0.5 * (1.0 + ratio), 0.5 * (1.0 - ratio) * decay);
        *slope = Some((growing - dying) / (growing + dying) / vol);
        Some(width + (growing + dying).ln() / rate)
    };
    let falls: Vec<f64> = widths(logs, vols).rev().scan(None, rise).collect();
    summed(widths(logs, vols).scan(None, rise).zip(falls.iter().rev()).map(|(rise, fall)| 0.5 * (rise + fall)))
}
