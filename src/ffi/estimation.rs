//! From quotes to the three moments, and the measures of a fit.

use super::option::penta_option;
use super::pointers::{MOST_ELEMENTS, Output, Structs, array, end_of, write_result};
use super::status::{Checked, Fault, guarded, penta_error, penta_status};
use super::terms::Tables;
use crate::Returns;
use crate::estimation::{self, Entropy, FitError, MOST_QUOTES, Quote};

/// How far model prices are from the market's.
#[repr(C)]
pub struct penta_fit_error_result {
    /// The root of the mean squared error.
    pub rmse: f64,
    /// The mean of each absolute error over its market price, in percent.
    pub arpe: f64,
    /// The mean absolute error over the mean market price, in percent.
    pub ape: f64,
}

/// The moments that fit quotes best, and their errors as in penta_fit_error_result.
#[repr(C)]
pub struct penta_calibrate_result {
    pub vol: f64,
    pub skew: f64,
    pub kurt: f64,
    pub rmse: f64,
    pub arpe: f64,
    pub ape: f64,
    /// The number of quotes used.
    pub count: u32,
    /// 1 when the skew is the most that the model allows for this kurt, else 0.
    pub at_bound: u32,
}

unsafe fn calibrate(options: &Structs<penta_option>, prices: &[f64]) -> Checked<penta_calibrate_result> {
    let mut tables = Tables::default();
    // SAFETY: the caller vouches for the pointers inside the options.
    let mut option = |index: usize| unsafe { options.get(index)?.vanilla(&mut tables) };
    let mut quote = |index: usize| {
        let quote = Quote::new(option(index)?, prices[index]);
        quote.check(&quote.template())?;
        if quote.template() != Quote::new(option(0)?, 0.0).template() {
            return Fault::bad_call(
                "options has another model, horizon, days, measure or mean than the first: make them the same"
                    .to_owned(),
            );
        }
        Ok(quote)
    };
    let quoted = (0..prices.len()).filter(|&index| prices[index] != 0.0);
    let quotes = quoted.map(|index| quote(index).map_err(|fault| fault.at(index))).collect::<Checked<Vec<_>>>()?;
    let found = estimation::calibrate(&quotes)?;
    let (Returns { vol, skew, kurt, .. }, FitError { rmse, arpe, ape }) = (found.returns()?, found.error);
    let (count, at_bound) = (found.count as u32, found.at_bound.into());
    Ok(penta_calibrate_result { vol, skew, kurt, rmse, arpe, ape, count, at_bound })
}

/// The vol, skew and kurt at which options[i] is nearest to prices[i], by least squares. A price of 0 is
/// skipped, and so is an option at expiry. The options share model, horizon, days, measure and mean, and have no
/// steps, alpha or dividends. The call fails if the errors of the best fit are larger than the prices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_calibrate(
    options: *const penta_option,
    prices: *const f64,
    count: usize,
    result: *mut penta_calibrate_result,
    result_size: usize,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let prices = array("prices", prices, count, MOST_QUOTES)?;
            write_result(result, result_size, end_of!(penta_calibrate_result, at_bound: u32), || {
                calibrate(&Structs::new("options", options, count)?, prices)
            })
        })
    }
}

/// How far model[i] is from market[i]. A market price of 0 is skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_fit_error(
    market: *const f64,
    model: *const f64,
    count: usize,
    result: *mut penta_fit_error_result,
    result_size: usize,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            write_result(result, result_size, end_of!(penta_fit_error_result, ape: f64), || {
                let market = array("market", market, count, MOST_ELEMENTS)?;
                let FitError { rmse, arpe, ape } = FitError::new(market, array("model", model, count, MOST_ELEMENTS)?)?;
                Ok(penta_fit_error_result { rmse, arpe, ape })
            })
        })
    }
}

/// The minimal entropy probabilities under which the gross moves have a mean of the gross growth.
/// They go to results, and the exponent that reweights them to tilt, which may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_entropy(
    moves: *const f64,
    probs: *const f64,
    count: usize,
    growth: f64,
    results: *mut f64,
    tilt: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let (results, tilt) = (Output::many("results", results, count)?, Output::optional("tilt", tilt, 1)?);
            let moves = array("moves", moves, count, MOST_ELEMENTS)?;
            let entropy = Entropy::new(moves, array("probs", probs, count, MOST_ELEMENTS)?, growth)?;
            entropy.probabilities.iter().enumerate().for_each(|(index, &chance)| results.set(index, chance));
            tilt.finish(entropy.tilt)
        })
    }
}
