//! One quote, and what a calibration asks of it.

use crate::error::{Result, Shown, refuse};
use crate::model::{Measure, Returns};
use crate::pricing::Scenario;
use crate::pricing::route::ceiling;
use crate::{Column, Right, Vanilla, limits};

/// An option and its market price.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// The option. Its vol, skew and kurt are not read.
    pub option: Vanilla,
    /// Its price, which is above 0.
    pub price: f64,
}

impl Quote {
    /// The quote of `price` for `option`.
    pub fn new(option: Vanilla, price: f64) -> Self {
        Self { option, price }
    }

    /// All that the option says of its law but the moments, which become a plain Gaussian's.
    pub(crate) fn template(&self) -> Returns {
        Returns { vol: 0.2, skew: 0.0, kurt: 0.0, ..self.option.returns }
    }

    /// Checks that the quote can be fitted together with others of this template.
    pub(crate) fn check(&self, template: &Returns) -> Result<()> {
        let option = &self.option;
        let mut columns = option.terms.iter().flat_map(|table| table.columns()).map(|(column, _)| column);
        if let Some(column) = columns.find(|column| !matches!(column, Column::Rate | Column::Yield)) {
            refuse!(
                WrongKind,
                "the term table has the column {column}, which is what a calibration finds: keep only rate and yield"
            );
        }
        let scenario = super::prices::scenario(option, &self.template())?;
        limits::amount("price", self.price)?;
        if option.returns.alpha.is_some() {
            refuse!(OutOfRange, "alpha is set, but its bounds move with the moments being fitted: leave alpha out");
        }
        if option.steps.is_some() || !option.dividends.is_empty() {
            refuse!(
                OutOfRange,
                "steps or dividends is set, but a calibration is in the limit and takes a yield: leave both out"
            );
        }
        if self.template() != *template {
            refuse!(WrongKind, "model, horizon, days, measure or mean is not the first quote's: make them the same");
        }
        // Prices under no measure are not free of arbitrage themselves.
        if option.years > 0.0 && template.measure != Measure::None { self.check_bound(&scenario) } else { Ok(()) }
    }

    fn check_bound(&self, scenario: &Scenario) -> Result<()> {
        let option = &self.option;
        let (right, what) = if option.right == Right::Call { ("call", "share") } else { ("put", "strike") };
        let bound = ceiling(&option.contract().claim(), option.spot, &scenario.process);
        if self.price > bound {
            refuse!(
                OutOfRange,
                "price is {}, above the bound of {}, since no {right} is worth more than the {what} that it pays: leave \
                 the quote out, or check its type, spot, strike and years",
                Shown(self.price),
                Shown(bound)
            );
        }
        Ok(())
    }
}
