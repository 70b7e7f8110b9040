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
use crate::model::{Law, NodeLaw, SmoothLaw};
use crate::numerics::special::normal_cdf;
use contour::Expectation;
use outcomes::RunningSums;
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
}

impl Puts {
    pub fn new(law: &Law, years: f64) -> Self {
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
        }
    }
}

/// A put far out of the money, to about ten digits however small it is.
pub fn wing_put(law: &Law, years: f64, strike: f64) -> f64 {
    strike
        * match law {
            Law::Nodes(law) => series::wing_put(law, years, strike.ln()),
            Law::Smooth(law) => smooth_mean(law, years, strike.ln(), Expectation::Put),
        }
}

/// The chance that the log return is below `level`. The caller keeps the level off any node.
pub fn chance_below(law: &Law, years: f64, level: f64) -> f64 {
    match law {
        Law::Nodes(law) => series::chance_below(law, years, level),
        Law::Smooth(law) => match law.gaussian_vol() {
            Some(vol) => normal_cdf((level - law.mean * years) / (vol * years.sqrt())),
            None => law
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
    let likeliest = law.parts_with_nodes()?.iter().map(|(law, share)| match law {
        Law::Nodes(law) => law.largest_mass(share * years),
        Law::Smooth(_) => 1.0,
    });
    // Periods of nearly one spacing add up as one, so the chances do not simply multiply.
    let likeliest = likeliest.map(|chance| chance.powi(-2) - 1.0).sum::<f64>();
    Some((1.0 / ((1.0 + likeliest).sqrt() * blur)).max(OUTLINE / (law.variance() * years).sqrt()))
}
