//! Sample statistics, with the estimators of a spreadsheet's STDEV.S, SKEW, KURT and QUARTILE.
//!
//! The mean comes from the corrected two-pass algorithm. The cost is that of one sort.

use super::Sample;
use crate::error::{Result, refuse};

/// Returns whose standard deviation is below this differ only by rounding.
const CONSTANT: f64 = 1e-14;

/// The statistics of a history's log returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moments {
    /// The number of returns.
    pub count: usize,
    /// The least return, the three quartiles and the greatest, for one period.
    pub quartiles: [f64; 5],
    /// The years that one return spans.
    pub period: f64,
    /// That span in units of the horizon of skew and kurt.
    horizons: f64,
    pub(super) average: f64,
    /// The sums of the second, third and fourth powers of the distances from the average.
    sums: [f64; 3],
}

impl Moments {
    pub(crate) fn new(sample: &Sample) -> Result<Self> {
        let mut sorted = sample.returns.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let count = sorted.len();
        need(count, 1, "a statistic")?;
        let quartiles = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
            let position = share * (count - 1) as f64;
            let (low, high) = (sorted[position as usize], sorted[position.ceil() as usize]);
            low + position.fract() * (high - low)
        });
        let rough = sorted.iter().sum::<f64>() / count as f64;
        let average = rough + sorted.iter().map(|value| value - rough).sum::<f64>() / count as f64;
        let sums = [2, 3, 4].map(|power| sorted.iter().map(|value| (value - average).powi(power)).sum());
        Ok(Self { count, quartiles, period: sample.period, horizons: sample.horizons, average, sums })
    }

    /// The yearly mean log return.
    pub fn mean(&self) -> f64 {
        self.average / self.period
    }

    /// The yearly volatility.
    pub fn vol(&self) -> Result<f64> {
        need(self.count, 2, "vol")?;
        Ok(self.deviation() / self.period.sqrt())
    }

    /// The skewness over the history's horizon, which is a trading day unless one was stated.
    pub fn skew(&self) -> Result<f64> {
        Ok(self.skew_of_period()? * self.horizons.sqrt())
    }

    /// The excess kurtosis over the same horizon.
    pub fn kurt(&self) -> Result<f64> {
        Ok(self.kurt_of_period()? * self.horizons)
    }

    pub(super) fn skew_of_period(&self) -> Result<f64> {
        let n = self.varied(3, "skew")?;
        Ok(n / ((n - 1.0) * (n - 2.0)) * self.sums[1] / self.deviation().powi(3))
    }

    pub(super) fn kurt_of_period(&self) -> Result<f64> {
        let n = self.varied(4, "kurt")?;
        let fourth = n * (n + 1.0) / (n - 1.0) * self.sums[2] / self.deviation().powi(4);
        Ok((fourth - 3.0 * (n - 1.0).powi(2)) / ((n - 2.0) * (n - 3.0)))
    }

    pub(super) fn deviation(&self) -> f64 {
        (self.sums[0] / (self.count - 1) as f64).sqrt()
    }

    /// The count, if the returns are enough for `purpose` and are not all the same.
    pub(super) fn varied(&self, least: usize, purpose: &str) -> Result<f64> {
        need(self.count, least, purpose)?;
        if self.deviation() < CONSTANT {
            refuse!(
                NoSolution,
                "history has constant returns, from which {purpose} cannot be found: give prices that vary"
            );
        }
        Ok(self.count as f64)
    }
}

fn need(count: usize, least: usize, purpose: &str) -> Result<()> {
    if count < least {
        refuse!(
            OutOfRange,
            "history gives {count} returns, and {purpose} needs at least {least}: give {} prices or more",
            least + 1
        );
    }
    Ok(())
}
