//! How far a path can stray: Chernoff bounds that size every grid.
//!
//! For any θ > 0, the chance that the centred log return ever passes `(κ(θ)·t − log_tail)/θ` at a
//! time `t` is below `e^log_tail`, where κ is the cumulant generating function. This is Doob's
//! inequality for an exponential martingale. Each θ gives a line, which bends where a period ends. All that
//! scheduled jumps can add is allowed for from the start.

use super::{Law, NodeLaw, Process, ScheduledJump};

/// The shares of the life at which each of a band's lines is about the tightest. Any would give a true bound.
const TIGHTEST_AT: [f64; 4] = [0.7, 0.25, 0.07, 0.015];

#[derive(Clone, Copy, Debug, Default)]
struct LinearBound {
    start: f64,
    slope: f64,
}

impl LinearBound {
    fn at(&self, years: f64) -> f64 {
        self.start + self.slope * years
    }

    /// The bound on the side given by `sign` that is about the tightest at `years`, and its θ.
    fn tightest(law: &Law, sign: f64, years: f64, log_tail: f64) -> (Self, f64) {
        let deviation = law.deviation(years);
        if deviation == 0.0 {
            return (Self::default(), f64::INFINITY);
        }
        let edge = if sign > 0.0 { law.strip().1 } else { -law.strip().0 };
        let line = |theta: f64| (Self { start: -log_tail / theta, slope: law.cgf(sign * theta) / theta }, theta);
        // Rare jumps have a tiny deviation, and the Gaussian guess would overflow.
        let theta = ((-2.0 * log_tail).sqrt() / deviation).min(0.999 * edge).min(100.0 / law.widest_spacing());
        let mut best = line(theta);
        for _ in 0..60 {
            let next = line(0.8 * best.1);
            if next.0.at(years) >= best.0.at(years) {
                break;
            }
            best = next;
        }
        best
    }
}

impl Law {
    /// The range that the log return leaves at `years` with a chance below `e^log_tail` a side.
    pub fn range(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let reach = |sign| LinearBound::tightest(self, sign, years, log_tail).0.at(years);
        let mean = self.mean() * years;
        (mean - reach(-1.0), mean + reach(1.0))
    }

    /// How far whole paths stray from their mean, down and up, with a chance below `e^log_tail` a side.
    ///
    /// Over a short time a heavy tail needs one rare jump. Doob's inequality for `e^(θX) − 1 − θX`
    /// counts that jump's small chance too, which Chernoff's bound does not.
    pub fn excursions(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let reach = |sign: f64| {
            let (line, theta) = LinearBound::tightest(self, sign, years, log_tail);
            let ratio = (line.slope * theta * years).exp_m1() * (-log_tail).exp();
            if ratio.is_finite() {
                line.at(years).min((ratio + (2.0 * ratio).sqrt()).ln_1p() / theta)
            } else {
                line.at(years)
            }
        };
        (reach(-1.0), reach(1.0))
    }
}

impl NodeLaw {
    /// [`Law::range`] in whole nodes, within the [`Self::support`].
    pub fn node_range(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let (lowest, highest) = Law::Nodes(Self { drift: 0.0, ..*self }).range(years, log_tail);
        let (floor, ceiling) = self.support(years);
        ((lowest / self.spacing).floor().max(floor), (highest / self.spacing).ceil().min(ceiling))
    }
}

impl Process {
    /// The lowest and highest log return that a lattice can reach after `years`. A limit has no bounds.
    pub fn support(&self, years: f64) -> (f64, f64) {
        self.spans(0.0, years).fold((0.0, 0.0), |(lowest, highest), (levy, years)| match levy.law {
            Law::Nodes(law) if law.step.is_some() => {
                let ((bottom, top), drift) = (law.support(years), law.drift * years);
                (lowest + drift + bottom * law.spacing, highest + drift + top * law.spacing)
            }
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        })
    }

    /// See [`ScheduledJump::reach`].
    pub fn scheduled_reach(&self, years: f64, log_tail: f64) -> (f64, f64) {
        ScheduledJump::reach(self.scheduled_in(0.0, years).map(|(_, jump)| jump), log_tail)
    }

    /// The range that holds whole paths up to `years`, by [`Law::excursions`].
    pub fn path_range(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let (gradual, scheduled) =
            (self.gradual(0.0, years).law.excursions(years, log_tail), self.scheduled_reach(years, log_tail));
        let (down, up) = (gradual.0 + scheduled.0, gradual.1 + scheduled.1);
        let means = self.spans(0.0, years).scan(0.0, |mean, (levy, length)| {
            *mean += levy.law.mean() * length;
            Some(*mean)
        });
        means.fold((-down, up), |(lowest, highest), mean| (lowest.min(mean - down), highest.max(mean + up)))
    }
}

/// A bound on the log return: a line, and another from each time at which it bends.
#[derive(Clone, Debug)]
struct Bound {
    first: LinearBound,
    bends: Vec<(f64, LinearBound)>,
}

impl Bound {
    /// The bound that is about the tightest at `years`, for a process whose law over its whole life is `average`.
    fn new(process: &Process, average: &Law, sign: f64, years: f64, log_tail: f64) -> Self {
        let (line, theta) = LinearBound::tightest(average, sign, years, log_tail);
        let (down, up) = process.scheduled_reach(f64::INFINITY, log_tail);
        let start = sign * (line.start + if sign > 0.0 { up } else { down });
        let first = LinearBound { start, slope: sign * line.slope + average.mean() };
        let mut bound = Self { first, bends: Vec::new() };
        if process.constant().is_none() {
            let slope =
                |law: &Law| law.mean() + if theta.is_finite() { sign * law.cgf(sign * theta) / theta } else { 0.0 };
            bound.first.slope = slope(&process.first().law);
            for pair in process.periods().windows(2) {
                let (time, slope) = (pair[0].0, slope(&pair[1].1.law));
                bound.bends.push((time, LinearBound { start: bound.at(time) - slope * time, slope }));
            }
        }
        bound
    }

    fn at(&self, years: f64) -> f64 {
        let passed = self.bends.partition_point(|(time, _)| *time < years);
        self.bends[..passed].last().map_or(&self.first, |(_, line)| line).at(years)
    }

    /// The `outer` of its values from one time to another, seen from a point that moves at the yearly rate `drift`.
    #[inline]
    fn furthest(&self, (from, to): (f64, f64), drift: f64, outer: impl Fn(f64, f64) -> f64) -> f64 {
        if self.bends.is_empty() {
            return outer(self.first.at(from) - drift * from, self.first.at(to) - drift * to);
        }
        let seen = |time: f64| self.at(time) - drift * time;
        let between = self.bends.iter().map(|(time, _)| *time).filter(|time| (from..to).contains(time));
        between.map(seen).fold(outer(seen(from), seen(to)), outer)
    }
}

/// A band that holds whole paths of the log return, for all times up to a last one.
#[derive(Clone, Debug)]
pub struct Tails {
    below: [Bound; TIGHTEST_AT.len()],
    above: [Bound; TIGHTEST_AT.len()],
}

impl Tails {
    /// The band from the lower tail of one process to the upper tail of another. Neither may have
    /// a period that starts after `years`.
    pub fn spanning(lower: &Process, upper: &Process, years: f64, log_tail: f64) -> Self {
        let bounds = |process: &Process, sign: f64| {
            let average = process.gradual(0.0, years).law;
            TIGHTEST_AT.map(|share| Bound::new(process, &average, sign, share * years, log_tail))
        };
        Self { below: bounds(lower, -1.0), above: bounds(upper, 1.0) }
    }

    /// The band that holds the paths that matter with cash or with the share as numeraire.
    pub fn in_either_numeraire(process: &Process, years: f64, log_tail: f64) -> Self {
        Self::spanning(process, &process.in_shares(), years, log_tail)
    }

    pub fn lowest(&self, years: f64) -> f64 {
        self.below.iter().map(|bound| bound.at(years)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn highest(&self, years: f64) -> f64 {
        self.above.iter().map(|bound| bound.at(years)).fold(f64::INFINITY, f64::min)
    }

    /// Each bound below, then each above, as a function of time. Less its rise up to some time, it
    /// bounds the paths that set out then.
    pub fn bounds(&self) -> [impl Iterator<Item = impl Fn(f64) -> f64>; 2] {
        [&self.below, &self.above].map(|bounds| bounds.iter().map(|bound| move |years: f64| bound.at(years)))
    }

    /// A range that holds the band at all times from `from` to `to`, seen from a point that moves
    /// at the yearly rate `drift`.
    #[inline]
    pub fn cover(&self, from: f64, to: f64, drift: f64) -> (f64, f64) {
        let lowest = self.below.iter().map(|bound| bound.furthest((from, to), drift, f64::min));
        let highest = self.above.iter().map(|bound| bound.furthest((from, to), drift, f64::max));
        (lowest.fold(f64::NEG_INFINITY, f64::max), highest.fold(f64::INFINITY, f64::min))
    }
}
