//! What a market implies of the diffusions that give its Europeans.

use super::market::penta_market;
use super::pointers::{end_of, one_struct, write_number, write_result};
use super::status::{Checked, guarded, penta_error, penta_status};
use crate::{Heston, HestonFit, Market};

/// Heston's model, in which the price has the variance v, and dv = reversion (mean - v) dt + volvol sqrt(v) dW.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_heston_result {
    /// Today's variance, and that to which it reverts.
    pub variance: f64,
    pub mean: f64,
    pub reversion: f64,
    pub volvol: f64,
    /// That of W with the price.
    pub correlation: f64,
    /// The root mean square error in implied vol.
    pub rmse: f64,
}

unsafe fn read(market: &penta_market) -> Checked<Market> {
    // SAFETY: the caller's promise is passed on.
    unsafe { market.read(0.0, &mut Default::default()) }
}

/// Heston's model as PENTA_DYNAMICS_STOCHASTIC fits it to the market's smiles, before any mixing. What the market gives of
/// reversion, volvol and correlation is held. Its spot is not read. result_size is sizeof *result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_heston(
    market: *const penta_market,
    result: *mut penta_heston_result,
    result_size: usize,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            write_result(result, result_size, end_of!(penta_heston_result, rmse: f64), || {
                let market = one_struct("market", market)?;
                let HestonFit { heston, rmse } = read(&market)?.heston(market.variance())?;
                let Heston { variance, mean, reversion, volvol, correlation } = heston;
                Ok(penta_heston_result { variance, mean, reversion, volvol, correlation, rmse })
            })
        })
    }
}

/// Dupire's local volatility at level times the spot, just before years. The market's spot and cash dividends are not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_local_vol(
    market: *const penta_market,
    level: f64,
    years: f64,
    vol: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        write_number("vol", vol, error, || {
            let market = one_struct("market", market)?;
            Ok(read(&market)?.local_vol(level, market.calendar()?.years_ahead("years", years)?)?)
        })
    }
}
