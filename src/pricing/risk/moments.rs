//! The sensitivities to skew and kurtosis.

use super::differences::Difference;
use super::moved::Moved;
use super::{Greek, Origin};
use crate::error::{ErrorKind, Result};
use crate::model::{Bump, Column};

impl Moved<'_> {
    pub fn by_moment(&self, greek: Greek) -> Result<f64> {
        let (base, Origin { trade, bump: fixed, method, .. }) = (&self.unmoved.base, self.origin);
        let (returns, (share, least)) = (trade.market.returns, self.unmoved.bump_sizes().moments);
        let (share, least) = (share / self.refinement, least / self.refinement);
        let all = |column: Column, constant: f64| {
            trade.market.terms.iter().find_map(|table| table.column(column)).map_or(vec![constant], <[f64]>::to_vec)
        };
        let kurt = all(Column::Kurt, returns.kurt).into_iter().fold(f64::INFINITY, f64::min);
        // Bumps are sized by their effect at expiry, which lies this many horizons away.
        let horizons =
            if base.years == 0.0 { 1.0 } else { base.years / returns.horizon.years(returns.days, Some(base.years))? };
        if greek == Greek::Kurt {
            let bump = (share * kurt.abs()).max(least * horizons);
            return self.change(greek, Difference::First, bump, |kurt| (Bump { kurt, ..fixed }, method));
        }
        let bump = (share * (kurt.abs() / 3.0).sqrt()).max(least * horizons.sqrt());
        let skewed =
            |kurt: f64| self.change(greek, Difference::First, bump, |skew| (Bump { skew, kurt, ..fixed }, method));
        match skewed(0.0) {
            // With no kurtosis no skew is possible, so take the least that carries the bump.
            Err(error) if error.kind() == ErrorKind::OutOfRange => {
                let skew = all(Column::Skew, returns.skew).into_iter().map(f64::abs).fold(0.0, f64::max);
                // That is a little above the model's limit. A table's periods can need several times what its rows do.
                let ratio = returns.model.least_kurt_ratio().max(3.0);
                let margin = if base.process.constant().is_some() { ratio + 0.001 } else { 4.0 * ratio };
                skewed((margin * (skew + bump).powi(2) - kurt).max(0.0))
            }
            result => result,
        }
    }
}
