//! What a contract pays and when, as plain data. Contracts write it and engines read it, so neither knows the other.

mod claim;
mod path;

pub use claim::{Barrier, Claim, Count, Event, Holding, Knock, Payoff, Side};
pub use path::{Observed, PathOption, PathStrike, Statistic};

/// A price this near a barrier or a digital's strike, in log terms, is on it.
pub const TOUCH: f64 = 1e-13;

#[derive(Clone, Debug, PartialEq)]
pub enum Description {
    /// Shares and cash that are held now.
    Holding(Holding),
    /// Its value at any time depends on the price then, and on nothing earlier but a touch.
    Claim(Claim),
    /// It pays on a statistic of the prices on its dates.
    Path(PathOption),
}

impl Description {
    pub fn claim(&self) -> Option<&Claim> {
        if let Self::Claim(claim) = self { Some(claim) } else { None }
    }

    /// The same contract once `elapsed` years have passed, which must not pass one of its dates.
    pub fn aged(&self, elapsed: f64) -> Self {
        let mut aged = self.clone();
        match &mut aged {
            Self::Holding(_) => {}
            Self::Claim(claim) => {
                claim.years -= elapsed;
                claim.events.iter_mut().for_each(|(time, _)| *time -= elapsed);
            }
            Self::Path(path) => {
                path.years -= elapsed;
                match &mut path.observed {
                    Observed::On(times) => times.iter_mut().for_each(|time| *time -= elapsed),
                    Observed::From(start) => *start -= elapsed,
                    Observed::Always => {}
                }
            }
        }
        aged
    }

    /// The first of its own dates, or infinity if it has only its expiry.
    pub fn first_date(&self) -> f64 {
        match self {
            Self::Claim(claim) => claim.events.iter().map(|(time, _)| *time).fold(f64::INFINITY, f64::min),
            Self::Path(PathOption { observed: Observed::On(times), .. }) => times[0],
            Self::Path(PathOption { observed: Observed::From(start), .. }) => *start,
            _ => f64::INFINITY,
        }
    }

    /// Whether the payoff is convex in the prices, so that more volatility never makes it worth less.
    pub fn is_convex(&self) -> bool {
        match self {
            Self::Holding(_) => true,
            Self::Claim(claim) => !claim.has_discontinuity(),
            Self::Path(path) => path.statistic != Statistic::Geometric,
        }
    }
}

impl From<Claim> for Description {
    fn from(claim: Claim) -> Self {
        Self::Claim(claim)
    }
}
