//! European puts from the characteristic function.
//!
//! Only puts are priced here: their payoff is bounded, so the noise of a transform is never
//! multiplied by a far price.

mod contour;
mod masses;
pub mod outcomes;
mod series;
mod table;

pub use masses::Masses;

use super::black_scholes;
use crate::model::{Law, NodeLaw, ScheduledJump, SmoothLaw};
use crate::numerics::special::normal_cdf;
use contour::Expectation;
use num_complex::Complex64;
use outcomes::{Atom, RunningSums};
use table::PutTable;

/// The log of the mass that is left outside a transform's range.
const LOG_TAIL: f64 = -31.0;

/// The blur in log price that costs a put 1e-6 when one outcome is certain, and a digital 1e-5 at most strikes.
const PUT_BLUR: f64 = 5e-6;
const DIGITAL_BLUR: f64 = 1e-7;

/// `E (strike − e^X)⁺` for any strike, where `X` is the log return to one expiry.
#[derive(Clone, Debug)]
pub enum Puts {
    Gaussian {
        forward: f64,
        deviation: f64,
    },
    Sums(RunningSums),
    Table(PutTable),
    /// The nodes are too many to list, so each strike sums its own short series.
    Series(NodeLaw, f64),
    /// The peak is too sharp for a table, so each strike has its own contour.
    Contour(SmoothLaw, f64),
    /// Those without the scheduled jumps, and the growth and the chance of each outcome of the jumps.
    Mixture(Box<Self>, Vec<(f64, f64)>),
}

/// A law with a few scheduled jumps, as the law without them and the outcomes of their sum.
fn as_mixture(law: &SmoothLaw) -> Option<(Law, Vec<Atom>)> {
    const MOST_JUMPS: usize = 6;
    let law = law.scheduled().filter(|law| law.jumps.len() <= MOST_JUMPS)?;
    Some((Law::Smooth(law.rest.clone()), ScheduledJump::outcomes(law.jumps.iter().copied())))
}

impl Puts {
    pub fn new(law: &Law, years: f64) -> Self {
        if let Law::Smooth(law) = law
            && let Some((rest, outcomes)) = as_mixture(law)
        {
            let growths = outcomes.into_iter().map(|(log, chance)| (log.exp(), chance));
            return Self::Mixture(Self::new(&rest, years).into(), growths.collect());
        }
        match (RunningSums::new(law, years), law) {
            (Some(sums), _) => Self::Sums(sums),
            (None, Law::Nodes(law)) => Self::Series(*law, years),
            (None, Law::Smooth(smooth)) => match smooth.gaussian_vol() {
                Some(vol) => Self::Gaussian {
                    forward: ((smooth.mean + 0.5 * vol * vol) * years).exp(),
                    deviation: vol * years.sqrt(),
                },
                None => PutTable::new(law, years, highest_frequency(smooth, years, PUT_BLUR))
                    .map_or_else(|| Self::Contour(smooth.clone(), years), Self::Table),
            },
        }
    }

    /// The put, to about 1e-13 of its strike, or 1e-6 where periods lie on different nodes.
    #[inline]
    pub fn at(&self, strike: f64) -> f64 {
        match self {
            Self::Gaussian { forward, deviation } => black_scholes::put(*forward, strike, *deviation),
            Self::Sums(sums) => sums.put(strike),
            Self::Table(table) => strike * table.put(strike.ln()),
            Self::Series(law, years) => strike * series::put(law, *years, strike.ln()),
            Self::Contour(law, years) => strike * contour::mean(law, *years, strike.ln(), Expectation::Put),
            Self::Mixture(rest, outcomes) => {
                outcomes.iter().map(|(growth, chance)| chance * growth * rest.at(strike / growth)).sum()
            }
        }
    }
}

/// A put far out of the money, to about ten digits however small it is.
pub fn wing_put(law: &Law, years: f64, strike: f64) -> f64 {
    strike
        * match law {
            Law::Nodes(law) => series::wing_put(law, years, strike.ln()),
            Law::Smooth(law) => match (law.gaussian_vol(), as_mixture(law)) {
                (Some(_), _) => Puts::new(&Law::Smooth(law.clone()), years).at(strike) / strike,
                (_, Some((rest, outcomes))) => {
                    let share = |strike: f64| wing_put(&rest, years, strike) / strike;
                    outcomes.iter().map(|(log, chance)| chance * share(strike / log.exp())).sum()
                }
                _ => smooth_mean(law, years, strike.ln(), Expectation::Put),
            },
        }
}

/// The chance that the log return is below `level`. The caller keeps the level off any node.
pub fn chance_below(law: &Law, years: f64, level: f64) -> f64 {
    match law {
        Law::Nodes(law) => series::chance_below(law, years, level),
        Law::Smooth(law) => match (law.gaussian_vol(), as_mixture(law)) {
            (Some(vol), _) => normal_cdf((level - law.mean * years) / (vol * years.sqrt())),
            (_, Some((rest, outcomes))) => {
                outcomes.iter().map(|(log, chance)| chance * chance_below(&rest, years, level - log)).sum()
            }
            _ => law
                .parts_with_nodes()
                .and_then(|parts| outcomes::chance_below(parts, years, level))
                .unwrap_or_else(|| smooth_mean(law, years, level, Expectation::Below)),
        },
    }
}

fn smooth_mean(law: &SmoothLaw, years: f64, log_strike: f64, payoff: Expectation) -> f64 {
    match highest_frequency(law, years, if payoff == Expectation::Put { PUT_BLUR } else { DIGITAL_BLUR }) {
        Some(highest) => contour::mean_with_nodes(law, years, log_strike, payoff, highest),
        None => contour::mean(law, years, log_strike, payoff),
    }
}

/// Where to cut the transform of a sum with nodes: the likelier its likeliest outcome, the later.
fn highest_frequency(law: &SmoothLaw, years: f64, blur: f64) -> Option<f64> {
    /// The frequency, times the deviation, by which the smooth outline of the law has died away.
    const OUTLINE: f64 = 200.0;
    /// With scheduled jumps the transform all but vanishes and then revives, so it is cut by that of the rest: this many
    /// times beyond where that has died away, and clear of the taper.
    const PAST_THE_REST: f64 = 4.0;
    if let Some(law) = law.scheduled() {
        let is_gone = |&frequency: &f64| years * law.rest.cgf(Complex64::new(0.0, frequency)).re < LOG_TAIL;
        let mut frequencies = std::iter::successors(Some(1.0), |it| Some(it * 1.5).filter(|it| *it < 1.0 / blur));
        return Some(frequencies.find(is_gone).map_or(1.0 / blur, |frequency| PAST_THE_REST * frequency));
    }
    let likeliest = law.parts_with_nodes()?.iter().map(|(law, share)| match law {
        Law::Nodes(law) => law.largest_mass(share * years),
        Law::Smooth(_) => 1.0,
    });
    // Periods of nearly one spacing add up as one, so the chances do not simply multiply.
    let likeliest = likeliest.map(|chance| chance.powi(-2) - 1.0).sum::<f64>();
    Some((1.0 / ((1.0 + likeliest).sqrt() * blur)).max(OUTLINE / (law.variance() * years).sqrt()))
}
