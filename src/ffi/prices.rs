//! Chains and smiles of Europeans, then the superseded functions of plain calls and puts.

use super::batch::{self, Outputs, penta_control};
use super::contract::EXERCISES;
use super::option::{one_option, penta_option};
use super::pointers::{MOST_ELEMENTS, Structs, array, one_struct, write_number};
use super::status::{Checked, Fault, guarded, meaning, penta_error, penta_status};
use super::terms::Tables;
use super::value::GREEKS;
use crate::error::refuse;
use crate::model::Bump;
use crate::pricing::{Scenario, Scenarios, Valuer};
use crate::{Exercise, Item, Vanilla, limits};

/// The market of Europeans that have no cash dividends.
fn european_scenario(option: &Vanilla) -> crate::Result<Scenario> {
    option.check_european("a chain")?;
    limits::amount("spot", option.spot)?;
    let scenario = Scenario::of(&option.market(), option.years, option.steps.into(), &Bump::default())?;
    scenario.check_no_dividends("a chain")?;
    Ok(scenario)
}

unsafe fn smile(option: &penta_option, (scenarios, tables): &mut (Scenarios, Tables)) -> Checked<f64> {
    if meaning("exercise", option.exercise, EXERCISES)? != Exercise::European {
        refuse!(OutOfRange, "exercise is american, which a smile cannot honour: use european");
    }
    // SAFETY: the caller's promise is passed on.
    let market = unsafe { option.market().read(option.years, tables) }?;
    Ok(market.smile_with(option.strike, option.years()?, option.method(), scenarios)?)
}

/// Prices each strike, and fails with the first fault.
fn price_chain(option: Checked<Vanilla>, strikes: &[f64], outputs: &Outputs) -> Checked<()> {
    let (scenario, option) = option
        .and_then(|option| Ok((european_scenario(&option)?, option)))
        .inspect_err(|fault| (0..strikes.len()).for_each(|index| outputs.set(index, Err(fault.status))))?;
    let (chain, mut outcome) = (scenario.europeans(), Ok(()));
    for (index, &strike) in strikes.iter().enumerate() {
        let price = chain.price(option.right, option.spot, strike).map_err(Fault::from);
        outputs.set(index, price.as_ref().copied().map_err(|fault| fault.status));
        outcome = outcome.and_then(|()| price.map(drop).map_err(|fault| fault.at(index)));
    }
    outcome
}

/// The price of a European at each strike, from one transform. option->strike is not read.
/// Results and statuses are as in a batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_price_chain(
    option: *const penta_option,
    strikes: *const f64,
    count: usize,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let outputs = Outputs::new(results, statuses, count)?;
            price_chain(one_option(option), array("strikes", strikes, count, MOST_ELEMENTS)?, &outputs)
        })
    }
}

/// The Black-Scholes volatility of the model's European price. option->type is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_smile(
    option: *const penta_option,
    vol: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { write_number("vol", vol, error, || smile(&one_struct("option", option)?, &mut Default::default())) }
}

/// penta_smile for each option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_smile_batch(
    options: *const penta_option,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let options = Structs::new("options", options, count)?;
            batch::run(count, control, results, statuses, |state, index| smile(&options.get(index)?, state))
        })
    }
}

/// The price of a European or an American: on the lattice of option->steps, or with 0 steps in the
/// limit, where a European comes from the Fourier transform.
/// Superseded by penta_value with PENTA_ITEM_PRICE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_price(
    option: *const penta_option,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { write_number("price", price, error, || Ok(one_option(option)?.price()?)) }
}

/// penta_price for each option. Europeans of one law and expiry share a transform.
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_price_batch(
    options: *const penta_option,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let options = Structs::new("options", options, count)?;
            batch::run(count, control, results, statuses, |(valuer, tables): &mut (Valuer, Tables), index| {
                Ok(valuer.value(&options.get(index)?.vanilla(tables)?.trade(), Item::Price)?)
            })
        })
    }
}

/// One Greek of a European or an American.
/// Superseded by penta_value with the Greek as its item.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_greek(
    option: *const penta_option,
    greek: i32,
    value: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { write_number("value", value, error, || Ok(one_option(option)?.greek(meaning("greek", greek, GREEKS)?)?)) }
}

/// The Greek greeks[i] of options[i]. Neighbours with the same option share their work.
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_greek_batch(
    options: *const penta_option,
    greeks: *const i32,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let options = Structs::new("options", options, count)?;
            let greeks = array("greeks", greeks, count, MOST_ELEMENTS)?;
            batch::run(count, control, results, statuses, |(valuer, tables): &mut (Valuer, Tables), index| {
                let trade = options.get(index)?.vanilla(tables)?.trade();
                Ok(valuer.value(&trade, Item::Greek(meaning("greek", greeks[index], GREEKS)?))?)
            })
        })
    }
}

/// The vol at which the option is worth price. option->vol is not read. With no skew or kurt it is the
/// Black-Scholes volatility.
/// Superseded by penta_value with PENTA_ITEM_IMPLIED_VOL and contract->price.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_implied_vol(
    option: *const penta_option,
    price: f64,
    vol: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { write_number("vol", vol, error, || Ok(one_option(option)?.implied_vol(price)?)) }
}

/// penta_implied_vol of prices[i] for options[i].
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_implied_vol_batch(
    options: *const penta_option,
    prices: *const f64,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let options = Structs::new("options", options, count)?;
            let prices = array("prices", prices, count, MOST_ELEMENTS)?;
            batch::run(count, control, results, statuses, |tables: &mut Tables, index| {
                Ok(options.get(index)?.vanilla(tables)?.implied_vol(prices[index])?)
            })
        })
    }
}
