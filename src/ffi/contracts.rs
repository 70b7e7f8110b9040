//! Contracts that depend on the path.

use super::batch::{self, penta_control};
use super::contract::{AVERAGES, BARRIER_KINDS, STRIKE_KINDS};
use super::option::{Options, one_option, penta_option};
use super::pointers::{Growable, Output, Structs, array, end_of, initialise, one_struct};
use super::status::{Checked, guarded, meaning, penta_error, penta_status};
use super::terms::{Calendar, Tables};
use crate::limits::MAX_FIXINGS;
use crate::{Asian, Barrier, Lookback};

/// The price with exercise at the times, in years, and at expiry. On a lattice each time moves to the
/// nearest step.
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
        guarded(error, || {
            let (output, times) =
                (Output::one("price", price)?, array("times", times, time_count, MAX_FIXINGS as usize)?);
            output.finish(
                one_option(option)?.bermudan(&Calendar::new(one_struct("option", option)?.today)?.schedule(times)?)?,
            )
        })
    }
}

/// penta_bermudan_price for each option, with the same times.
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
            let options = Options::new(options, count)?;
            let times = array("times", times, time_count, MAX_FIXINGS as usize)?;
            batch::run(count, control, results, statuses, |tables: &mut Tables, index| {
                Ok(options.get(index, tables)?.bermudan(&Calendar::new(options.raw(index)?.today)?.schedule(times)?)?)
            })
        })
    }
}

/// The terms of a barrier. kind and level must be set.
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
    const INITIALISER: &str = "penta_barrier_init";
    const FIRST_SIZE: usize = end_of!(Self, reserved: u32);
}

impl penta_barrier {
    fn terms(&self) -> Checked<Barrier> {
        let kind = meaning("kind", self.kind, BARRIER_KINDS)?;
        Ok(Barrier {
            kind,
            level: self.level,
            rebate: self.rebate,
            fixings: (self.fixings != 0).then_some(self.fixings),
        })
    }
}

/// Sets the defaults: penta_barrier_init(&barrier, sizeof barrier).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_barrier_init(barrier: *mut penta_barrier, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(barrier, size) }
}

/// The price of a European or an American with a barrier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_barrier_price(
    option: *const penta_option,
    barrier: *const penta_barrier,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            Output::one("price", price)?.finish(one_option(option)?.barrier(&one_struct("barrier", barrier)?.terms()?)?)
        })
    }
}

/// penta_barrier_price of options[i] with barriers[i].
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
    unsafe {
        guarded(error, || {
            let options = Options::new(options, count)?;
            let terms = Structs::new("barriers", barriers, count)?;
            batch::run(count, control, results, statuses, |tables: &mut Tables, index| {
                Ok(options.get(index, tables)?.barrier(&terms.get(index)?.terms()?)?)
            })
        })
    }
}

/// The terms of an average. fixings must be set.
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
    const INITIALISER: &str = "penta_asian_init";
    const FIRST_SIZE: usize = end_of!(Self, past_average: f64);
}

impl penta_asian {
    fn terms(&self) -> Checked<Asian> {
        let average = meaning("average", self.average, AVERAGES)?;
        Ok(Asian { fixings: self.fixings, average, past: self.past, past_average: self.past_average })
    }
}

/// Sets the defaults: penta_asian_init(&asian, sizeof asian).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_asian_init(asian: *mut penta_asian, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(asian, size) }
}

/// The price of a European on the average price. It takes no cash dividends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_asian_price(
    option: *const penta_option,
    asian: *const penta_asian,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            Output::one("price", price)?.finish(one_option(option)?.asian(&one_struct("asian", asian)?.terms()?)?)
        })
    }
}

/// penta_asian_price of options[i] with asians[i].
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
    unsafe {
        guarded(error, || {
            let options = Options::new(options, count)?;
            let terms = Structs::new("asians", asians, count)?;
            batch::run(count, control, results, statuses, |tables: &mut Tables, index| {
                Ok(options.get(index, tables)?.asian(&terms.get(index)?.terms()?)?)
            })
        })
    }
}

/// The terms of a lookback. fixings must be set.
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
    const INITIALISER: &str = "penta_lookback_init";
    const FIRST_SIZE: usize = end_of!(Self, reserved: u32);
}

impl penta_lookback {
    fn terms(&self) -> Checked<Lookback> {
        let floating = meaning("strike_kind", self.strike_kind, STRIKE_KINDS)?;
        Ok(Lookback { fixings: self.fixings, floating, extreme: (self.extreme != 0.0).then_some(self.extreme) })
    }
}

/// Sets the defaults: penta_lookback_init(&lookback, sizeof lookback).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_lookback_init(lookback: *mut penta_lookback, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(lookback, size) }
}

/// The price of a European on the highest or lowest price. It takes no cash dividends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_lookback_price(
    option: *const penta_option,
    lookback: *const penta_lookback,
    price: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            Output::one("price", price)?
                .finish(one_option(option)?.lookback(&one_struct("lookback", lookback)?.terms()?)?)
        })
    }
}

/// penta_lookback_price of options[i] with lookbacks[i].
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
    unsafe {
        guarded(error, || {
            let options = Options::new(options, count)?;
            let terms = Structs::new("lookbacks", lookbacks, count)?;
            batch::run(count, control, results, statuses, |tables: &mut Tables, index| {
                Ok(options.get(index, tables)?.lookback(&terms.get(index)?.terms()?)?)
            })
        })
    }
}
