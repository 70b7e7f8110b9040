//! A plain call or put.

use super::{Exercise, Right, Terms};
use crate::description::{Claim, Description, Payoff};
use crate::error::Result;
use crate::limits;

/// A call or a put.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vanilla {
    /// Call or put.
    pub right: Right,
    /// The exercise price.
    pub strike: f64,
    /// The time to expiry.
    pub years: f64,
    /// When it may be exercised.
    pub exercise: Exercise,
}

impl Vanilla {
    /// One that is exercised at expiry only.
    pub fn european(right: Right, strike: f64, years: f64) -> Self {
        Self { right, strike, years, exercise: Exercise::European }
    }

    /// One that may be exercised at any time.
    pub fn american(right: Right, strike: f64, years: f64) -> Self {
        Self { right, strike, years, exercise: Exercise::American }
    }

    pub(crate) fn is_american(&self) -> bool {
        self.exercise == Exercise::American
    }

    pub(crate) fn claim(&self) -> Claim {
        let european = Claim::european(Payoff::option(self.right.side(), self.strike), self.years);
        Claim { is_american: self.is_american(), ..european }
    }
}

impl Terms for Vanilla {
    fn years(&self) -> f64 {
        self.years
    }

    fn check(&self, _: Option<u32>) -> Result<()> {
        limits::amount("strike", self.strike)
    }

    fn describe(&self) -> Description {
        self.claim().into()
    }
}
