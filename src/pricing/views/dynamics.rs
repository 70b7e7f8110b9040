//! What a market implies of the diffusions that give its Europeans.

use crate::engine::diffusion::heston_fit::{self, HestonFit};
use crate::engine::diffusion::{Underlying, local_variance};
use crate::error::{Result, Shown, refuse};
use crate::limits;
use crate::model::{Bump, Process, Variance};
use crate::pricing::Market;
use crate::pricing::motion::check_smooth;

impl Market {
    /// Heston's model as [`Dynamics::Stochastic`](crate::Dynamics) fits it to this market's smiles, before any mixing.
    pub fn heston(&self, given: Variance) -> Result<HestonFit> {
        given.check()?;
        let expiries = heston_fit::expiries(self.parameters().rows_of_law(), self.viewpoint.elapsed);
        heston_fit::fit(&self.smooth_process(expiries.1, "a fit of Heston's model")?, expiries, given)
    }

    /// Dupire's volatility at `level` times the spot, just before `years`. Cash dividends are left out.
    pub fn local_vol(&self, level: f64, years: f64) -> Result<f64> {
        limits::amount("level", level)?;
        if level > limits::MAX_MULTIPLE {
            refuse!(
                OutOfRange,
                "level is {}, but it is a multiple of the spot: for 10% below the spot enter 0.9, and at most {}",
                Shown(level),
                limits::MAX_MULTIPLE
            );
        }
        if years == 0.0 {
            refuse!(OutOfRange, "years is 0, when the price is only at the spot: enter years above 0");
        }
        let process = self.smooth_process(years, "a local volatility")?;
        if process.is_certain() || process.has_gaussian_periods() {
            return Ok(process.periods()[process.period_before(years)].1.law.variance().sqrt() + 0.0);
        }
        limits::representable(local_variance(&Underlying::new(process, std::iter::empty()), level, years).sqrt() + 0.0)
    }

    fn smooth_process(&self, years: f64, what: &str) -> Result<Process> {
        let process = self.parameters().process(years, None, &Bump::default())?;
        check_smooth(&process, what).map(|()| process)
    }
}
