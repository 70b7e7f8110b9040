//! Dates in the place of times.

use crate::calendar::{DATES, DAYS_IN_A_YEAR};
use crate::error::{Result, Shown, refuse};
use crate::limits::MAX_YEARS;

/// The day from which dates are counted, by Actual/365.
///
/// A date is a spreadsheet's serial number: days since 30 December 1899, with the time of day as a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Today(f64);

impl Today {
    /// From a date between 1950 and 2300.
    pub fn new(date: f64) -> Result<Self> {
        if !DATES.contains(&date) {
            refuse!(OutOfRange, "today is {}: enter a date from 1950 to 2299, such as 2025-01-31", Shown(date));
        }
        Ok(Self(date))
    }

    /// The years to `time`, which is a date if it is above 100 and otherwise years already. A date in
    /// the past gives a negative number.
    ///
    /// ```
    /// let today = penta::Today::new(45_658.0)?;
    /// assert_eq!([today.years_to(45_731.0)?, today.years_to(0.5)?], [0.2, 0.5]);
    /// # Ok::<(), penta::Error>(())
    /// ```
    pub fn years_to(self, time: f64) -> Result<f64> {
        self.years("a time", time)
    }

    /// Whether a number would be a date within a few years of today.
    pub(crate) fn is_near(self, number: f64) -> bool {
        (number - self.0).abs() < 3.0 * DAYS_IN_A_YEAR
    }

    /// [`Self::years_to`], for the argument `name`.
    pub(crate) fn years(self, name: &str, time: f64) -> Result<f64> {
        if time <= MAX_YEARS || time.is_nan() {
            return Ok(time);
        }
        if !DATES.contains(&time) {
            refuse!(
                OutOfRange,
                "{name} is {}, which is neither years nor a date: enter years up to {MAX_YEARS}, or a date from 1950 to 2299",
                Shown(time)
            );
        }
        // Today's date with no time of day has not passed yet.
        Ok(if time == self.0.floor() { 0.0 } else { (time - self.0) / DAYS_IN_A_YEAR })
    }

    /// The same for a time that may not lie in the past.
    pub(crate) fn years_ahead(self, name: &str, time: f64) -> Result<f64> {
        let years = self.years(name, time)?;
        if years < 0.0 && time > MAX_YEARS {
            let (days, unit) = (Shown(self.0 - time), if self.0 - time == 1.0 { "day" } else { "days" });
            refuse!(OutOfRange, "{name} is a date {days} {unit} before today: enter one from today on");
        }
        Ok(years)
    }
}
