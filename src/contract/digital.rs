//! All or nothing at expiry.

use super::{Right, Terms};
use crate::description::{Claim, Description, Holding, Payoff};
use crate::error::Result;
use crate::limits;

/// What a digital pays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pays {
    /// Its amount in cash.
    #[default]
    Cash,
    /// Its amount in shares.
    Share,
}

/// It pays if it ends strictly in the money.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Digital {
    /// A call pays above the strike, and a put below it.
    pub right: Right,
    /// The price that decides.
    pub strike: f64,
    /// The time to expiry.
    pub years: f64,
    /// How much cash, or how many shares.
    pub amount: f64,
    /// Which of the two.
    pub pays: Pays,
}

impl Digital {
    /// One that pays 1 in cash.
    pub fn new(right: Right, strike: f64, years: f64) -> Self {
        Self { right, strike, years, amount: 1.0, pays: Pays::default() }
    }
}

impl Terms for Digital {
    fn years(&self) -> f64 {
        self.years
    }

    fn check(&self, _: Option<u32>) -> Result<()> {
        limits::amount("strike", self.strike)?;
        limits::amount("amount", self.amount)
    }

    fn describe(&self) -> Description {
        let holding = if self.pays == Pays::Cash { Holding::cash(self.amount) } else { Holding::shares(self.amount) };
        Claim::european(Payoff::digital(holding, self.right.side(), self.strike), self.years).into()
    }
}
