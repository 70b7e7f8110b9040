//! The American put on a lattice or in its limit, over only the nodes that can affect it.
//!
//! It is backward induction (Cox, Ross and Rubinstein 1979) in the vector kernel, at a cost of the steps times
//! the band. The band is Penta's own. It leaves out the nodes that the spot cannot reach, those from which the
//! strike cannot be reached, and those where exercise is certain, and is redrawn once for each block of steps.
//!
//! The limit has jumps of `j` nodes, each `Δ` long, with yearly intensities `λ[j]`. It is approached by Euler steps
//! of `h` years on the same nodes, with at most one jump in each ([`NodeLaw::euler`]). Their probabilities keep the
//! forward exactly, and three lengths of step take out the errors of order `h` and `h²`:
//!
//! ```text
//! p[j] = λ[j]·(e^(g·h) − 1)/g    where g = Σ λ[j]·(e^(j·Δ) − 1)
//! V    = (8·V(h/4) − 6·V(h/2) + V(h))/3
//! ```
//!
//! A cash dividend moves the price off the nodes. So after the first, several lattices are walked side by side, each
//! a fraction of a node above the last, and each dividend interpolates among them all (Vellekoop and Nieuwenhuis
//! 2006 do so on one).

use super::kernel::{Kernel, LANES, Lanes, Sweep};
use super::put_dividends::PutDividends;
use super::refine::{self, HALVES_AND_QUARTERS};
use super::resolution::Resolution;
use crate::error::Result;
use crate::model::{Levy, NodeLaw, Process, Tails};
use crate::numerics::samples::Samples;
use crate::numerics::special::at_least;
use crate::numerics::time::steps_in;
use crate::work;

/// The log of the chance of the paths that are left out: on a lattice, in the limit, and with dividends. The last can
/// be the loosest because the payoff that stands in at the band's edge is near the true value.
const LATTICE_LOG_TAIL: f64 = -23.0;
const LIMIT_LOG_TAIL: f64 = -13.0;
const DIVIDEND_LOG_TAIL: f64 = -9.5;
/// Values have a kink at each node, as strong as its probability, and interpolation blurs it. So the gap between two
/// lattices is at most the first of these over the largest such probability, and the second over its square.
const KINK_SPACING: f64 = 1.4e-4;
const CERTAIN_KINK_SPACING: f64 = 5e-5;
/// A dividend that leaves less than this spot counts as leaving this.
const VANISHING_SPOT: f64 = 1e-6;
/// Nodes kept below the exercise boundary, for it to fall into during a block.
const MARGIN: i64 = 1;
const VECTOR: i64 = LANES as i64;

/// A put of strike 1. With dividends its law is a limit.
pub struct Walk<'a> {
    pub levy: &'a Levy,
    pub law: &'a NodeLaw,
    pub years: f64,
    pub dividends: &'a PutDividends,
    pub resolution: &'a Resolution,
    pub kernel: Kernel,
}

/// The time from today or a dividend to the next dividend or expiry.
struct Interval {
    from: f64,
    to: f64,
    /// What is paid at its end.
    dividend: f64,
    /// The lowest and highest log spot today, moved by the dividends before it.
    starts: (f64, f64),
    /// The steps of its coarsest lattice.
    steps: f64,
}

/// Values at consecutive nodes from a multiple of [`LANES`], of which the first and last vectors are margins.
#[derive(Default)]
struct Band {
    first: i64,
    values: Vec<Lanes>,
}

/// What all the lattices of one price share.
struct Workspace {
    tails: Tails,
    /// `e^(node·spacing)`, as far as any band has needed it.
    spots: Vec<Lanes>,
    bands: [Band; 2],
    /// The values just after the dividend that ends the interval in hand, and their spacing in log price.
    later: Option<(Samples, f64)>,
}

impl Walk<'_> {
    /// Whether every band is narrow enough that the kernel's table of spots cannot overflow. Bernstein's inequality
    /// keeps a band within ten deviations and sixty nodes of its mean.
    pub fn fits(law: &NodeLaw, years: f64, log_spot: f64) -> bool {
        let drift = (law.drift.abs() + law.mean().abs()) * years;
        log_spot.abs() + drift + 20.0 * (law.variance() * years).sqrt() + 120.0 * law.spacing < 250.0
    }

    /// The put's value at each log spot.
    pub fn prices(&self, log_spots: &[f64]) -> Result<Vec<f64>> {
        let (spacing, likeliest) = (self.law.spacing, self.law.largest_mass(self.years));
        let starts = log_spots
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &log| (low.min(log), high.max(log)));
        let tails = self.tails(starts.0);
        let intervals = self.intervals(starts, &tails);
        let mut lattices = 1.0;
        if intervals.len() > 1 {
            let gap = (KINK_SPACING / likeliest).min(CERTAIN_KINK_SPACING / likeliest.powi(2));
            lattices = self.resolution.count((spacing / gap * self.resolution.fineness).ceil());
        }
        for (index, interval) in intervals.iter().enumerate() {
            let (lowest, highest) = self.nodes_that_matter(&tails, interval, starts.0, interval.from, interval.to);
            let nodes = ((highest - lowest).max(0) + 4 * VECTOR) as f64
                * if index == 0 { log_spots.len() as f64 } else { lattices };
            work::check_nodes(nodes)?;
            // The kernel takes a quarter of an update for a node, and the limit seven times the coarsest steps.
            work::charge(nodes * (20.0 + interval.steps * if self.law.step.is_some() { 0.25 } else { 2.0 }))?;
        }

        // The strike is on a node at expiry, where the strongest kinks start.
        let (gap, at_strike) = (spacing / lattices, -self.law.drift * self.years);
        let origins: Vec<f64> = (0..lattices as usize).map(|lattice| at_strike + lattice as f64 * gap).collect();
        let space = &mut Workspace { tails, spots: Vec::new(), bands: Default::default(), later: None };
        for interval in intervals[1..].iter().rev() {
            let nodes = self.nodes_that_matter(&space.tails, interval, at_strike, interval.from, interval.to);
            let values = self.side_by_side(space, interval, &origins, nodes)?;
            space.later = Some((Samples { first: nodes.0 * origins.len() as i64, values }, gap));
        }
        // Up to the first dividend, each spot needs only its own lattice.
        self.side_by_side(space, &intervals[0], log_spots, (0, 0))
    }

    fn tails(&self, log_spot: f64) -> Tails {
        let log_tail = match self.law.step {
            Some(_) => LATTICE_LOG_TAIL,
            None if self.dividends.is_empty() => LIMIT_LOG_TAIL,
            None => DIVIDEND_LOG_TAIL,
        };
        // The values left out can be as large as the strike's, which may be far above the spot.
        let for_size = (-log_spot - (self.levy.rate * self.years).min(0.0)).clamp(0.0, 15.0);
        let process = Process::from(self.levy.clone());
        Tails::spanning(&process, &process, self.years, self.resolution.log_tail(log_tail) - for_size)
    }

    fn intervals(&self, mut starts: (f64, f64), tails: &Tails) -> Vec<Interval> {
        // A coarser resolution cannot lengthen the step: more than one jump would have to fit.
        let longest = self.law.step.unwrap_or_else(|| {
            self.law.euler_step(self.years, self.levy.largest_rate()) / self.resolution.fineness.max(1.0)
        });
        let paid = &self.dividends.paid;
        let last = paid.last().is_none_or(|last| last.0 < self.years).then_some((self.years, 0.0));
        let (mut from, mut intervals) = (0.0, Vec::new());
        for (to, dividend) in paid.iter().copied().chain(last) {
            let steps = steps_in(to - from, longest);
            let steps = if self.law.step.is_some() { steps } else { self.resolution.count(steps) };
            intervals.push(Interval { from, to, dividend, starts, steps });
            // The dividend moves the whole band as it moves the band's own end.
            let moved = |log: f64| {
                self.dividends.dropped(dividend, log.exp()).0.clamp(VANISHING_SPOT, VANISHING_SPOT.recip()).ln() - log
            };
            if to < self.years {
                let ends = (starts.0 + tails.lowest(to), starts.1 + tails.highest(to));
                (starts, from) = ((starts.0 + moved(ends.0).min(0.0), starts.1 + moved(ends.1).max(0.0)), to);
            }
        }
        intervals
    }

    /// The values at an interval's start, at each of `nodes` and on each lattice in turn. A lattice is known by the
    /// log spot of its node 0 today.
    fn side_by_side(
        &self,
        space: &mut Workspace,
        interval: &Interval,
        origins: &[f64],
        nodes: (i64, i64),
    ) -> Result<Vec<f64>> {
        let ends: Vec<Band> = origins.iter().map(|&origin| self.before_dividend(space, interval, origin)).collect();
        let (first, vectors) = space.lay_out(nodes.0, nodes.1, self.law.spacing);
        let by_lattice =
            refine::richardson(if self.law.step.is_some() { &[] } else { HALVES_AND_QUARTERS }, |level| {
                let steps = interval.steps as u32 * (1 << level);
                let step = (interval.to - interval.from) / f64::from(steps);
                let (chances, discount) = (
                    self.law.step.map_or_else(|| self.law.euler(step), |_| *self.law).weights,
                    self.levy.discount(step),
                );
                let (weights, scale_step) = (chances.map(|chance| chance * discount), (-self.law.drift * step).exp());
                let sweep = Sweep { weights, steps, scale: 0.0, scale_step, exercisable: 0 };
                let mut values = Vec::with_capacity(origins.len() * vectors * LANES);
                for (&origin, end) in origins.iter().zip(&ends) {
                    self.roll_back(space, interval, origin, end, sweep);
                    let Workspace { bands: [band, wanted], spots, .. } = space;
                    wanted.redraw(band, first, &spots[..vectors], self.spot(origin, interval.from, first));
                    wanted.values.iter().for_each(|lanes| values.extend_from_slice(&lanes.0));
                }
                Ok(values)
            })?;
        let mut values = vec![0.0; origins.len() * (nodes.1 - nodes.0 + 1) as usize];
        for (lattice, own) in by_lattice.chunks_exact(vectors * LANES).enumerate() {
            let slots = values[lattice..].iter_mut().step_by(origins.len());
            slots.zip(&own[(nodes.0 - first) as usize..]).for_each(|(slot, value)| *slot = *value);
        }
        Ok(values)
    }

    /// The values at an interval's end. An empty band stands for the payoff, at an expiry with no dividend.
    fn before_dividend(&self, space: &mut Workspace, interval: &Interval, origin: f64) -> Band {
        if interval.dividend == 0.0 && space.later.is_none() {
            return Band::default();
        }
        let (lowest, highest) = self.nodes_that_matter(&space.tails, interval, origin, interval.from, interval.to);
        let (first, vectors) = space.lay_out(lowest, highest, self.law.spacing);
        let (scale, still_to_drift) =
            (self.spot(origin, interval.to, first), self.law.drift * (self.years - interval.to));
        let value = |ratio: f64| {
            let (dropped, numeraire) = self.dividends.dropped(interval.dividend, scale * ratio);
            let after = match &space.later {
                _ if numeraire == 0.0 => 0.0,
                Some((values, gap)) => values.interpolate((dropped.max(VANISHING_SPOT).ln() + still_to_drift) / gap),
                None => at_least(1.0 - dropped, 0.0),
            };
            at_least(numeraire * after, 1.0 - scale * ratio)
        };
        Band { first, values: space.spots[..vectors].iter().map(|ratios| Lanes(ratios.0.map(value))).collect() }
    }

    /// Takes one lattice from the `end` of an interval to its start, and leaves it in the first of the bands.
    fn roll_back(&self, space: &mut Workspace, interval: &Interval, origin: f64, end: &Band, whole: Sweep) {
        let NodeLaw { spacing, drift, .. } = *self.law;
        let step = (interval.to - interval.from) / f64::from(whole.steps);
        let strike_node = |time: f64| -(origin + drift * time) / spacing;
        // Going back in time the boundary then only falls. With a negative rate or a dividend to come, it may rise.
        let skips_exercised = self.levy.rate >= 0.0 && self.dividends.is_empty();
        // Longer blocks spend less on redrawing the band, and more on nodes that only some of their steps need.
        let block = if self.dividends.is_empty() {
            ((2.0 * f64::from(whole.steps).sqrt()) as u32).clamp(4, 128)
        } else {
            whole.steps
        };
        let mut lowest_held = strike_node(interval.to) as i64;
        let (mut margin, mut left) = (i64::from(block) / 2 + MARGIN, whole.steps);
        while left > 0 {
            let steps = left.min(block);
            let [from, to] = [left - steps, left].map(|steps| interval.from + f64::from(steps) * step);
            let (reachable, highest) = self.nodes_that_matter(&space.tails, interval, origin, from, to);
            let (mut lowest, mut top) = (reachable, strike_node(from).max(strike_node(to)));
            if skips_exercised {
                let shift = drift * (to - from) / spacing;
                let boundary = lowest_held.saturating_add(shift.min(0.0).floor() as i64).min(highest);
                lowest = lowest.max(boundary.saturating_sub(margin));
                top = top.min(lowest_held as f64 + shift.max(0.0) + 1.0);
            }
            let (first, vectors) = space.lay_out(lowest, highest, spacing);
            let exercisable = match self.levy.cost_of_waiting(false) {
                0.0 => 0,
                _ => (((top - first as f64) / LANES as f64) as usize).max(1),
            };
            let sweep = Sweep { steps, scale: self.spot(origin, to, first), exercisable, ..whole };
            let Workspace { bands: [band, earlier], spots, .. } = space;
            earlier.redraw(if left == whole.steps { end } else { band }, first, &spots[..vectors], sweep.scale);
            if !self.kernel.sweep(&mut earlier.values, spots, &sweep) && lowest > reachable {
                // The boundary fell through the margin, so the block is done again with more.
                margin = margin.saturating_mul(4);
                continue;
            }
            std::mem::swap(band, earlier);
            left -= steps;
            if skips_exercised && left > 0 {
                let previous = std::mem::replace(&mut lowest_held, band.lowest_held(spots, &sweep));
                margin = MARGIN + previous.saturating_sub(lowest_held).clamp(0, 1 << 20) / 2;
            }
        }
    }

    fn spot(&self, origin: f64, time: f64, node: i64) -> f64 {
        (origin + self.law.drift * time + node as f64 * self.law.spacing).exp()
    }

    /// The lowest and highest node that the spot can reach between two times, and that can still reach the strike.
    fn nodes_that_matter(&self, tails: &Tails, interval: &Interval, origin: f64, from: f64, to: f64) -> (i64, i64) {
        let NodeLaw { spacing, drift, .. } = *self.law;
        let (lowest, highest) = tails.cover(from, to, drift);
        let (lowest, mut highest) = (interval.starts.0 + lowest, interval.starts.1 + highest);
        if self.dividends.is_empty() {
            let deepest_fall = tails.cover(0.0, self.years - from, 0.0).0;
            highest = highest.min(-deepest_fall - (drift * from).min(drift * to));
        }
        // A lattice moves at most two nodes a step, and a dividend interpolates from two nodes beyond.
        let furthest = self.law.step.map_or(f64::INFINITY, |step| 2.0 * (to / step).round());
        let beyond = if self.dividends.is_empty() { 0.0 } else { 2.0 };
        let node = |log: f64| ((log - origin) / spacing).clamp(-furthest, furthest);
        ((node(lowest) - beyond).floor() as i64, (node(highest) + beyond).ceil() as i64)
    }
}

impl Workspace {
    /// The first node and the vectors of a band that holds these nodes, for which the table of spots is made ready.
    fn lay_out(&mut self, lowest: i64, highest: i64, spacing: f64) -> (i64, usize) {
        let first = lowest - lowest.rem_euclid(VECTOR) - VECTOR;
        let vectors = (highest.max(lowest) - first) as usize / LANES + 2;
        if self.spots.is_empty() {
            self.spots.push(Lanes(std::array::from_fn(|lane| (lane as f64 * spacing).exp())));
        }
        for index in self.spots.len()..vectors {
            let base = ((index * LANES) as f64 * spacing).exp();
            self.spots.push(Lanes(self.spots[0].0.map(|spot| spot * base)));
        }
        (first, vectors)
    }
}

impl Band {
    /// Lays a vector for each of `spots` from the node `first`. Outside `old` and in its lower margin, it is the payoff.
    fn redraw(&mut self, old: &Band, first: i64, spots: &[Lanes], scale: f64) {
        let payoff = |spots: &Lanes| Lanes(spots.0.map(|spot| at_least(1.0 - scale * spot, 0.0)));
        let shift = (first - old.first) / VECTOR;
        let kept = old.values.get(shift.max(1) as usize..).unwrap_or_default();
        let (below, rest) = spots.split_at(((1 - shift).max(0) as usize).min(spots.len()));
        let (kept, above) = (&kept[..kept.len().min(rest.len())], rest.iter().skip(kept.len()));
        self.first = first;
        self.values.clear();
        self.values.extend(below.iter().map(payoff));
        self.values.extend_from_slice(kept);
        self.values.extend(above.map(payoff));
    }

    /// The lowest node that is worth more than its payoff after a sweep.
    fn lowest_held(&self, spots: &[Lanes], sweep: &Sweep) -> i64 {
        // More than the kernel's own scale can have gathered, or exercised nodes would pass for held.
        const ROUNDING: f64 = 1e-13;
        let scale = sweep.scale * sweep.scale_step.powi(sweep.steps as i32);
        let nodes = self.values.iter().zip(spots).skip(1).flat_map(|(values, spots)| values.0.into_iter().zip(spots.0));
        let exercised = nodes.take_while(|(value, spot)| *value <= 1.0 - scale * spot + ROUNDING).count();
        self.first + VECTOR + exercised as i64
    }
}
