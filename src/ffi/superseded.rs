//! A function and a struct for each contract that depends on the path. `penta_value` supersedes them all.

use super::batch::{self, penta_control};
use super::contract::{AVERAGES, BARRIER_KINDS, STRIKE_KINDS};
use super::option::{one_option, penta_option};
use super::pointers::{Growable, Structs, array, end_of, initialise, one_struct, write_number};
use super::status::{Checked, guarded, meaning, penta_error, penta_status};
use super::terms::Tables;
use crate::limits::MAX_FIXINGS;
use crate::{Asian, Barrier, Lookback, Vanilla};

unsafe fn bermudan(option: &penta_option, times: &[f64], tables: &mut Tables) -> Checked<f64> {
    // SAFETY: the caller's promise is passed on.
    Ok(unsafe { option.vanilla(tables) }?.bermudan(&option.market().calendar()?.schedule(times)?)?)
}

/// A struct of terms that make an option another contract.
trait Terms: Growable {
    fn price(option: Vanilla, terms: Self) -> Checked<f64>;
}

/// The batch of `options[i]` with `terms[i]`.
unsafe fn price_each<T: Terms>(
    options: *const penta_option,
    (name, terms): (&'static str, *const T),
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
) -> Checked<()> {
    // SAFETY: the caller's promises are passed on.
    unsafe {
        let (options, terms) = (Structs::new("options", options, count)?, Structs::new(name, terms, count)?);
        batch::run(count, control, results, statuses, |tables, index| {
            T::price(options.get(index)?.vanilla(tables)?, terms.get(index)?)
        })
    }
}

/// The price with exercise at the times, in years, and at expiry. On a lattice each time moves to the
/// nearest step.
/// Superseded by penta_value with PENTA_CONTRACT_BERMUDAN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_bermudan_price(
    option: *const penta_option,
    times: *const f64,
    time_count: usize,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        write_number("price", price, error, || {
            let times = array("times", times, time_count, MAX_FIXINGS as usize)?;
            bermudan(&one_struct("option", option)?, times, &mut Tables::default())
        })
    }
}

/// penta_bermudan_price for each option, with the same times.
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_bermudan_price_batch(
    options: *const penta_option,
    count: usize,
    times: *const f64,
    time_count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let options = Structs::new("options", options, count)?;
            let times = array("times", times, time_count, MAX_FIXINGS as usize)?;
            batch::run(count, control, results, statuses, |tables, index| bermudan(&options.get(index)?, times, tables))
        })
    }
}

/// The terms of a barrier. kind and level must be set.
/// Superseded by penta_contract, which has the same fields.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct penta_barrier {
    /// Set by penta_barrier_init.
    pub size: u32,
    /// PENTA_DOWN_OUT, PENTA_DOWN_IN, PENTA_UP_OUT or PENTA_UP_IN.
    pub kind: i32,
    /// Touching it counts, today's spot too.
    pub level: f64,
    /// Paid at the touch for a knock-out, or at expiry for a knock-in that never starts. Default 0.
    pub rebate: f64,
    /// Even dates on which it is watched. 0, the default, is every step, or in the limit always.
    pub fixings: u32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers.
unsafe impl Growable for penta_barrier {
    const FIRST_SIZE: usize = end_of!(Self, reserved: u32);
}

impl Terms for penta_barrier {
    fn price(option: Vanilla, Self { kind, level, rebate, fixings, .. }: Self) -> Checked<f64> {
        let kind = meaning("kind", kind, BARRIER_KINDS)?;
        Ok(option.barrier(&Barrier { kind, level, rebate, fixings: (fixings != 0).then_some(fixings) })?)
    }
}

/// Sets the defaults: penta_barrier_init(&barrier, sizeof barrier).
/// Superseded by penta_contract_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_barrier_init(barrier: *mut penta_barrier, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(barrier, size) }
}

/// The price of a European or an American with a barrier.
/// Superseded by penta_value with PENTA_CONTRACT_BARRIER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_barrier_price(
    option: *const penta_option,
    barrier: *const penta_barrier,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        write_number("price", price, error, || Terms::price(one_option(option)?, one_struct("barrier", barrier)?))
    }
}

/// penta_barrier_price of options[i] with barriers[i].
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_barrier_price_batch(
    options: *const penta_option,
    barriers: *const penta_barrier,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || price_each(options, ("barriers", barriers), count, control, results, statuses)) }
}

/// The terms of an average. fixings must be set.
/// Superseded by penta_contract, which has the same fields.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct penta_asian {
    /// Set by penta_asian_init.
    pub size: u32,
    /// Even dates still to come, the last at expiry, today not among them.
    pub fixings: u32,
    /// Default PENTA_ARITHMETIC.
    pub average: i32,
    /// Fixings already made, which count towards the average too. Default 0.
    pub past: u32,
    /// Their average, of the same kind.
    pub past_average: f64,
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers.
unsafe impl Growable for penta_asian {
    const FIRST_SIZE: usize = end_of!(Self, past_average: f64);
}

impl Terms for penta_asian {
    fn price(option: Vanilla, Self { fixings, average, past, past_average, .. }: Self) -> Checked<f64> {
        Ok(option.asian(&Asian { fixings, average: meaning("average", average, AVERAGES)?, past, past_average })?)
    }
}

/// Sets the defaults: penta_asian_init(&asian, sizeof asian).
/// Superseded by penta_contract_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_asian_init(asian: *mut penta_asian, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(asian, size) }
}

/// The price of a European on the average price. It takes no cash dividends.
/// Superseded by penta_value with PENTA_CONTRACT_ASIAN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_asian_price(
    option: *const penta_option,
    asian: *const penta_asian,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { write_number("price", price, error, || Terms::price(one_option(option)?, one_struct("asian", asian)?)) }
}

/// penta_asian_price of options[i] with asians[i].
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_asian_price_batch(
    options: *const penta_option,
    asians: *const penta_asian,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || price_each(options, ("asians", asians), count, control, results, statuses)) }
}

/// The terms of a lookback. fixings must be set.
/// Superseded by penta_contract, which has the same fields. There, an extreme of none is NaN.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct penta_lookback {
    /// Set by penta_lookback_init.
    pub size: u32,
    /// Even dates, the last at expiry. Today's spot counts as well.
    pub fixings: u32,
    /// The extreme so far, or 0, the default, for none.
    pub extreme: f64,
    /// Default PENTA_STRIKE_FIXED. With PENTA_STRIKE_FLOATING, option->strike is not read.
    pub strike_kind: i32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers.
unsafe impl Growable for penta_lookback {
    const FIRST_SIZE: usize = end_of!(Self, reserved: u32);
}

impl Terms for penta_lookback {
    fn price(option: Vanilla, Self { fixings, extreme, strike_kind, .. }: Self) -> Checked<f64> {
        let floating = meaning("strike_kind", strike_kind, STRIKE_KINDS)?;
        Ok(option.lookback(&Lookback { fixings, floating, extreme: (extreme != 0.0).then_some(extreme) })?)
    }
}

/// Sets the defaults: penta_lookback_init(&lookback, sizeof lookback).
/// Superseded by penta_contract_init.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_lookback_init(lookback: *mut penta_lookback, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(lookback, size) }
}

/// The price of a European on the highest or lowest price. It takes no cash dividends.
/// Superseded by penta_value with PENTA_CONTRACT_LOOKBACK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_lookback_price(
    option: *const penta_option,
    lookback: *const penta_lookback,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        write_number("price", price, error, || Terms::price(one_option(option)?, one_struct("lookback", lookback)?))
    }
}

/// penta_lookback_price of options[i] with lookbacks[i].
/// Superseded by penta_value_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_lookback_price_batch(
    options: *const penta_option,
    lookbacks: *const penta_lookback,
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || price_each(options, ("lookbacks", lookbacks), count, control, results, statuses)) }
}
