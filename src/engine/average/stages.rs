//! What is known in advance of the put on each run of last fixings: its forward, and the states in which
//! it needs a grid.

use super::{Averaged, Fixing};
use crate::engine::resolution::Resolution;
use crate::model::{Process, Tails};

/// The log of the chance of the paths that are left out.
const LOG_TAIL: f64 = -17.0;
/// Where the mean average is `e` to this power below the strike, the put counts as certain to pay, whatever the tail.
const NOTHING_BESIDE_THE_STRIKE: f64 = 21.0;

/// The put on one fixing and all after it, as seen from the fixing before.
#[derive(Clone, Copy)]
pub struct Stage {
    /// Below this state the put is worthless, and above the second it is certain to pay.
    pub range: (f64, f64),
    /// The log of the mean of what is averaged.
    log_mean: f64,
    /// How fast the log of the strike grows with the state.
    slope: f64,
}

impl Stage {
    /// The mean payoff without its floor at zero.
    pub fn unfloored(&self, state: f64) -> f64 {
        -(self.log_mean - self.slope * state).exp_m1()
    }
}

fn log_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

/// Each fixing from the last to the first, after the time of the one before, and with the weight of all later ones.
pub fn intervals(fixings: &[Fixing]) -> impl Iterator<Item = (f64, Fixing, f64)> {
    (0..fixings.len()).rev().scan(0.0, |later, index| {
        let from = index.checked_sub(1).map_or(0.0, |before| fixings[before].time);
        Some((from, fixings[index], std::mem::replace(later, *later + fixings[index].weight)))
    })
}

/// The log of `Σ w·R` or `e^(Σ w·ln R)` for each run of last fixings, where `rise` gives the log of a
/// return between two times, raised to a power.
fn totals(averaged: Averaged, fixings: &[Fixing], rise: impl Fn(f64, f64, f64) -> f64) -> impl Iterator<Item = f64> {
    let empty = if averaged == Averaged::Prices { f64::NEG_INFINITY } else { 0.0 };
    intervals(fixings).scan(empty, move |total, (from, fixing, later)| {
        *total = match averaged {
            Averaged::Prices => rise(from, fixing.time, 1.0) + log_sum(fixing.weight.ln(), *total),
            Averaged::Logs => rise(from, fixing.time, fixing.weight + later) + *total,
        };
        Some(*total)
    })
}

/// The stages from the last fixing to the first, before the tails of the process narrow their ranges.
pub fn forwards(averaged: Averaged, fixings: &[Fixing], process: &Process) -> impl Iterator<Item = Stage> {
    let log_moment = move |from, to, power: f64| {
        let gradual = process.integral(from, to, |levy| {
            if power == 1.0 { levy.growth } else { power * levy.law.mean() + levy.law.cgf(power) }
        });
        gradual + process.scheduled_in(from, to).map(|(_, jump)| jump.log_moment(power.into()).re).sum::<f64>()
    };
    let slopes = intervals(fixings)
        .map(move |(_, fixing, later)| if averaged == Averaged::Prices { 1.0 } else { fixing.weight + later });
    totals(averaged, fixings, log_moment).zip(slopes).map(|(log_mean, slope)| {
        let range = (f64::NEG_INFINITY, (log_mean + NOTHING_BESIDE_THE_STRIKE) / slope);
        Stage { range, log_mean, slope }
    })
}

/// The stages from the last fixing to the first.
pub fn stages(averaged: Averaged, fixings: &[Fixing], process: &Process, resolution: &Resolution) -> Vec<Stage> {
    let mut stages: Vec<Stage> = forwards(averaged, fixings, process).collect();
    let tails = Tails::in_either_numeraire(process, fixings[fixings.len() - 1].time, resolution.log_tail(LOG_TAIL));
    for (is_upper, bounds) in [false, true].into_iter().zip(tails.bounds()) {
        for bound in bounds {
            let along = totals(averaged, fixings, |from, to, power| power * (bound(to) - bound(from)));
            for (Stage { range, slope, .. }, total) in stages.iter_mut().zip(along) {
                let state = bound(0.0) + total / *slope;
                *range = if is_upper { (range.0, range.1.min(state)) } else { (range.0.max(state), range.1) };
            }
        }
    }
    stages
}
