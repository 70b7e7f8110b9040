//! From a history of prices to the three moments.

use super::market::{PENTA_HORIZON_DAY, horizon};
use super::pointers::{Growable, MOST_ELEMENTS, array, end_of, initialise, one_struct, write_result, zeroed};
use super::status::{Checked, guarded, meaning, meanings, penta_error, penta_status};
use crate::Returns;
use crate::estimation::{Data, Fit, FitLaw, History, Moments, Splits};

/// Values of penta_history.data.
pub const PENTA_DATA_PRICES: i32 = 0;
pub const PENTA_DATA_LOG_RETURNS: i32 = 1;

/// Values of penta_history.period. With the first, dates on a calendar give the period, unless horizon or
/// days has been changed from its default. With the second, horizon and days always give it.
pub const PENTA_PERIOD_FROM_DATES: i32 = 0;
pub const PENTA_PERIOD_STATED: i32 = 1;

/// Values of penta_history.splits. A move far outside the others and near a split of 2 or more, or any move
/// by a factor over 20, is an error, or has the split taken out, or is real.
pub const PENTA_SPLITS_REFUSE: i32 = 0;
pub const PENTA_SPLITS_ADJUST: i32 = 1;
pub const PENTA_SPLITS_NONE: i32 = 2;

/// Values of penta_fit's law: normal inverse Gaussian, and generalised hyperbolic.
pub const PENTA_LAW_NIG: i32 = 1;
pub const PENTA_LAW_GH: i32 = 2;

/// A series of prices or log returns. values and count must be set.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_history {
    /// Set by penta_history_init.
    pub size: u32,
    /// Default PENTA_DATA_PRICES.
    pub data: i32,
    /// The period between two values. Default PENTA_HORIZON_DAY.
    pub horizon: i32,
    pub count: u32,
    /// Trading days in a year. Default 250.
    pub days: f64,
    pub values: *const f64,
    /// Any numbers that grow with time, which decide the order. If null, the oldest value is first.
    /// A spreadsheet's serial numbers, yyyymmdd, yyyymm, years and Unix times are dates on a calendar.
    pub dates: *const f64,
    /// Default PENTA_PERIOD_FROM_DATES.
    pub period: i32,
    /// Default PENTA_SPLITS_REFUSE.
    pub splits: i32,
}

impl Default for penta_history {
    fn default() -> Self {
        Self { days: Returns::DEFAULT_DAYS, ..zeroed() }
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and pointers.
unsafe impl Growable for penta_history {
    const FIRST_SIZE: usize = end_of!(Self, dates: *const f64);
}

/// Sets the defaults: penta_history_init(&history, sizeof history).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_history_init(history: *mut penta_history, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(history, size) }
}

unsafe fn read_history(history: *const penta_history) -> Checked<History> {
    // SAFETY: the caller's promise covers the struct and the pointers inside it.
    let history = unsafe { one_struct("history", history) }?;
    // SAFETY: as above.
    let column = |name, pointer| unsafe { array(name, pointer, history.count as usize, MOST_ELEMENTS) };
    let values = column("values", history.values)?.to_vec();
    let dates = if history.dates.is_null() { Vec::new() } else { column("dates", history.dates)?.to_vec() };
    let kinds = meanings![PENTA_DATA_PRICES => Data::Prices, PENTA_DATA_LOG_RETURNS => Data::Returns];
    let data = meaning("data", history.data, kinds)?;
    let periods = meanings![PENTA_PERIOD_FROM_DATES => false, PENTA_PERIOD_STATED => true];
    let is_stated = meaning("period", history.period, periods)?
        || (history.horizon, history.days) != (PENTA_HORIZON_DAY, Returns::DEFAULT_DAYS);
    let choices = meanings![
        PENTA_SPLITS_REFUSE => Splits::Refuse,
        PENTA_SPLITS_ADJUST => Splits::Adjust,
        PENTA_SPLITS_NONE => Splits::None,
    ];
    // A program built before the field existed has no way to say that a move is real.
    let splits = match history.size as usize {
        size if size < end_of!(penta_history, splits: i32) => Splits::None,
        _ => meaning("splits", history.splits, choices)?,
    };
    let (horizon, days) = (is_stated.then_some(horizon(history.horizon)?), is_stated.then_some(history.days));
    Ok(History { values, dates, data, horizon, days, splits })
}

/// Statistics of log returns, with the estimators of a spreadsheet.
#[repr(C)]
pub struct penta_moments_result {
    /// Yearly.
    pub vol: f64,
    /// Of one period, or of one trading day where the dates gave the period.
    pub skew: f64,
    /// The excess kurtosis, over the same time as skew.
    pub kurt: f64,
    /// The yearly mean log return.
    pub mean: f64,
    /// The least return of one period, the three quartiles, and the greatest.
    pub quartiles: [f64; 5],
    /// The number of returns.
    pub count: u64,
    /// The years that one return spans.
    pub period: f64,
}

/// A fitted law of one period's log return.
#[repr(C)]
pub struct penta_fit_result {
    /// vol, skew, kurt and mean are as in penta_moments_result.
    pub vol: f64,
    pub skew: f64,
    pub kurt: f64,
    pub mean: f64,
    pub lambda: f64,
    pub alpha: f64,
    pub beta: f64,
    pub delta: f64,
    pub mu: f64,
    /// With lambda and mu, the next three give the same law as a mixture of normals.
    pub alpha_bar: f64,
    pub sigma: f64,
    pub gamma: f64,
    pub log_likelihood: f64,
    pub aic: f64,
    /// 0 when a GH fit is at its Student t limit. The data then do not settle vol, skew and kurt.
    /// vol is -1, which no price accepts, and the other two are 0.
    pub has_moments: u64,
    /// The years that one return spans.
    pub period: f64,
}

fn moments(history: &History) -> Checked<penta_moments_result> {
    let moments @ Moments { quartiles, count, period, .. } = history.moments()?;
    let (kurt, skew, vol) = (moments.kurt()?, moments.skew()?, moments.vol()?);
    Ok(penta_moments_result { vol, skew, kurt, mean: moments.mean(), quartiles, count: count as u64, period })
}

fn fit(history: &History, law: i32) -> Checked<penta_fit_result> {
    let fit = history.fit(meaning("law", law, meanings![PENTA_LAW_NIG => FitLaw::Nig, PENTA_LAW_GH => FitLaw::Gh])?)?;
    let [vol, skew, kurt] = fit.moments().unwrap_or([-1.0, 0.0, 0.0]);
    let Fit { law, sigma, gamma, log_likelihood, aic, mean, period, .. } = fit;
    Ok(penta_fit_result {
        vol,
        skew,
        kurt,
        mean,
        lambda: law.lambda,
        alpha: law.alpha,
        beta: law.beta,
        delta: law.delta,
        mu: law.mu,
        alpha_bar: law.alpha_bar,
        sigma,
        gamma,
        log_likelihood,
        aic,
        has_moments: fit.moments().is_ok().into(),
        period,
    })
}

/// The sample statistics of a history of at least 4 returns. Here and below, result_size is sizeof *result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_moments(
    history: *const penta_history,
    result: *mut penta_moments_result,
    result_size: usize,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            write_result(result, result_size, end_of!(penta_moments_result, count: u64), || {
                moments(&read_history(history)?)
            })
        })
    }
}

/// The law of greatest likelihood for a history of 20 to 200,000 returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_fit(
    history: *const penta_history,
    law: i32,
    result: *mut penta_fit_result,
    result_size: usize,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            write_result(result, result_size, end_of!(penta_fit_result, has_moments: u64), || {
                fit(&read_history(history)?, law)
            })
        })
    }
}
