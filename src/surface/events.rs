//! Which scheduled jumps a fit has, and how large each is likely to be. The search is Penta's own.
//!
//! A jump of two outcomes could mimic some skew, so one is believed only where the quotes give three signs of it: its period
//! has more variance than those around it, a fit with it is clearly better, and both outcomes are likely, unlike a crash.

use super::basis::scheduled;
use super::budget::Budget;
use super::loss::median;
use super::solver::Solver;
use super::targets::Smile;
use crate::batch::{Halt, Limits};
use crate::model::ScheduledJump;
use crate::numerics::time::is_by;

pub const MAX_EVENTS: usize = 24;
/// The share of its period's variance that the events there have at first: the least, with nothing to go by, and the most.
const PRIOR_SHARES: (f64, f64, f64) = (0.1, 0.6, 0.85);
/// A period is tried if the variance at the money that it has beyond its neighbours' is at least this share of its own.
const LEAST_EXCESS: f64 = 0.15;
/// An event must take this much off the loss of all the quotes, and this share off that of its own expiry.
const LEAST_GAIN: (f64, f64) = (6.0, 0.5);
/// The least chance of either outcome.
const LEAST_CHANCE: f64 = 0.15;
/// The most fits that a search tries, and the most of them that may fail.
const MOST_TRIALS: usize = 6;
const MOST_FAILURES: usize = 2;

/// The scheduled jumps that a fit has, such as earnings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Events {
    /// No jump has a known time.
    #[default]
    None,
    /// One at each of up to 24 times, in years. Those in the past or after the last expiry are left out.
    At(Vec<f64>),
    /// One at each expiry where it clearly fits better.
    Auto,
}

/// An event that is to be fitted.
#[derive(Clone, Copy)]
pub struct Planned {
    pub time: f64,
    /// The first expiry that sees it.
    pub expiry: usize,
    /// Its variance in the prior, and the most that it could have.
    pub variance: f64,
    pub most_variance: f64,
}

/// What each period adds to the variance at the money, and its length.
fn periods(smiles: &[Smile]) -> Vec<(f64, f64)> {
    let added = |before: &mut (f64, f64), smile: &Smile| {
        let (total, (earlier, start)) = (smile.total_vol.powi(2), *before);
        *before = (total, smile.years);
        Some(((total - earlier).max(0.1 * total * (1.0 - start / smile.years)), smile.years - start))
    };
    smiles.iter().scan((0.0, 0.0), added).collect()
}

/// The share of a period's variance that is beyond the rate of the nearest others that are `plain`, if there are any.
fn excess(periods: &[(f64, f64)], index: usize, is_plain: impl Fn(usize) -> bool) -> Option<f64> {
    const NEIGHBOURS: usize = 3;
    let mut others: Vec<usize> = (0..periods.len()).filter(|&other| other != index && is_plain(other)).collect();
    others.sort_by_key(|other| other.abs_diff(index));
    let rate = |&period: &usize| periods[period].0 / periods[period].1;
    (!others.is_empty()).then(|| 1.0 - median(others.iter().take(NEIGHBOURS).map(rate)) / rate(&index))
}

/// The events at these times that some expiry sees, earliest first.
pub fn planned(smiles: &[Smile], times: &[f64]) -> Vec<Planned> {
    let expiry = |time: f64| smiles.partition_point(|smile| !is_by(time, smile.years));
    let mut times: Vec<f64> = times.iter().copied().filter(|&time| time > 0.0 && expiry(time) < smiles.len()).collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|next, kept| is_by(*next, *kept));
    let (periods, count) = (periods(smiles), |index| times.iter().filter(|&&time| expiry(time) == index).count());
    let plan = |&time: &f64| {
        let (index, (least, usual, most)) = (expiry(time), PRIOR_SHARES);
        let share = excess(&periods, index, |other| count(other) == 0).map_or(usual, |it| it.clamp(least, most));
        let (years, most_variance) = (smiles[index].years, periods[index].0 / count(index) as f64);
        let time = if is_by(years, time) { years } else { time };
        Planned { time, expiry: index, variance: share * most_variance, most_variance }
    };
    times.iter().map(plan).collect()
}

/// Adds events to a fit that has none, one by one, starting with the expiry that it misses most.
pub fn search(smiles: &[Smile], mut best: Solver, budget: &Budget, limits: Limits) -> Result<Solver, Halt> {
    let (periods, mut tried, mut times) = (periods(smiles), Vec::new(), Vec::new());
    while tried.len() < MOST_TRIALS && tried.len() - times.len() < MOST_FAILURES {
        let (losses, is_plain) = (best.losses(), |index: usize| !times.contains(&smiles[index].years));
        let is_likely = |index: &usize| {
            !tried.contains(index) && excess(&periods, *index, is_plain).is_none_or(|share| share > LEAST_EXCESS)
        };
        let near = |index: usize| losses[index..].iter().take(2).sum::<f64>();
        let per_quote = |&index: &usize| losses[index] / smiles[index].targets.len() as f64;
        let candidates = (0..smiles.len()).filter(is_likely).filter(|&index| near(index) > LEAST_GAIN.0);
        let Some(index) = candidates.max_by(|a, b| per_quote(a).total_cmp(&per_quote(b))) else { break };
        tried.push(index);
        let with_it = [&times[..], &[smiles[index].years]].concat();
        let trial = Solver::solved(smiles, planned(smiles, &with_it), budget, limits)?;
        let left = trial.losses();
        let gain = losses.iter().sum::<f64>() - left.iter().sum::<f64>();
        let is_even = |jump: ScheduledJump| (LEAST_CHANCE..=1.0 - LEAST_CHANCE).contains(&jump.chance_up);
        let are_even = scheduled(&trial.point.laws[smiles.len() - 1], trial.basis.first_event()).all(is_even);
        if are_even && gain > LEAST_GAIN.0 && left[index] < (1.0 - LEAST_GAIN.1) * losses[index] {
            (best, times) = (trial, with_it);
        }
    }
    Ok(best)
}
