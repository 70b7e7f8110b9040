//! Cash dividends as a put of strike 1 sees them, where a call has become a put on the dual process.

use crate::description::Holding;
use crate::numerics::special::at_least;

#[derive(Clone, Debug, PartialEq)]
pub struct PutDividends {
    /// The time of each, after today and in order, and its amount as a share of the option's strike.
    pub paid: Vec<(f64, f64)>,
    /// Whether the option is a call, so that the put's spot is the strike over the share's price.
    pub is_dual: bool,
}

impl PutDividends {
    pub fn is_empty(&self) -> bool {
        self.paid.is_empty()
    }

    pub fn total(&self) -> f64 {
        self.paid.iter().map(|(_, amount)| amount).sum()
    }

    /// A call may be exercised just before a dividend, which leaves a kink in its value. This is the first such time.
    pub fn first_kink(&self) -> Option<f64> {
        self.paid.first().filter(|_| self.is_dual).map(|(time, _)| *time)
    }

    pub fn last_kink(&self) -> Option<f64> {
        self.paid.last().filter(|_| self.is_dual).map(|(time, _)| *time)
    }

    /// The put's spot once a dividend is paid, and what turns a value there into the numeraire of before.
    pub fn dropped(&self, dividend: f64, spot: f64) -> (f64, f64) {
        if !self.is_dual {
            return (at_least(spot - dividend, 0.0), 1.0);
        }
        let kept = at_least(1.0 - dividend * spot, 0.0);
        (spot / kept, kept)
    }

    /// The holding that becomes this one when a dividend is paid at spots near `spot`.
    pub fn holding_before(&self, dividend: f64, Holding { shares, cash }: Holding, spot: f64) -> Holding {
        match self.is_dual {
            true => Holding { shares: shares - cash * dividend, cash },
            false if spot < dividend => Holding::cash(cash),
            false => Holding { shares, cash: cash - shares * dividend },
        }
    }

    /// A range of log spots at expiry, widened to all that dividends can take into it.
    pub fn widened(&self, (lowest, highest): (f64, f64)) -> (f64, f64) {
        let total = self.total().ln_1p();
        if self.is_dual { (lowest - total, highest) } else { (lowest, highest + total) }
    }

    /// Whether the dividends could take all of a price near the `lowest` log spot that matters.
    pub fn can_ruin(&self, lowest: f64) -> bool {
        /// A jump from the lowest spot that matters, down by this factor, is too rare to count.
        const FAR_BELOW: f64 = 0.25;
        self.total() > FAR_BELOW * lowest.exp()
    }
}
