//! What the batch functions share.

use super::pointers::{Growable, Output, end_of, initialise, one_struct};
use super::status::{Checked, Fault, PENTA_OK, penta_status};
use crate::batch::{self, Limits};
use crate::limits;
use libc::c_void;
use std::sync::{Mutex, PoisonError};

/// How a batch may run. A null pointer to one stands for the defaults. Results never depend on it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct penta_control {
    /// Set by penta_control_init.
    pub size: u32,
    /// The most threads, the caller's included; 0, the default, is one for each core. Threads start
    /// only when a batch proves long enough to gain, and end before the call returns.
    pub threads: u32,
    /// If not null, it is asked between results, about every 50 ms and on the caller's thread only.
    /// A return other than 0 ends the call with PENTA_ERROR_STOPPED.
    pub should_stop: Option<unsafe extern "C" fn(context: *mut c_void) -> i32>,
    /// Passed to should_stop.
    pub context: *mut c_void,
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and nullable pointers.
unsafe impl Growable for penta_control {
    const FIRST_SIZE: usize = end_of!(Self, context: *mut c_void);
}

/// Sets the defaults: penta_control_init(&control, sizeof control).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_control_init(control: *mut penta_control, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(control, size) }
}

/// Runs `body` under the limits that the caller's `control` sets.
pub(super) unsafe fn with_limits<T>(
    control: *const penta_control,
    body: impl FnOnce(Limits) -> Checked<T>,
) -> Checked<T> {
    // SAFETY: the caller's promise is passed on.
    let control = if control.is_null() { penta_control::default() } else { unsafe { one_struct("control", control) }? };
    // SAFETY: the caller vouches for its own callback and context.
    let should_stop = || control.should_stop.is_some_and(|ask| unsafe { ask(control.context) } != 0);
    body(Limits { threads: control.threads as usize, should_stop: &should_stop })
}

/// Where a batch's results go, and its statuses if the caller wants them.
pub(super) struct Outputs(Output<f64>, Output<penta_status>);

impl Outputs {
    pub unsafe fn new(results: *mut f64, statuses: *mut penta_status, count: usize) -> Checked<Self> {
        // SAFETY: the caller's promises are passed on.
        unsafe { Ok(Self(Output::many("results", results, count)?, Output::optional("statuses", statuses, count)?)) }
    }

    pub fn set(&self, index: usize, outcome: Result<f64, penta_status>) {
        let Self(results, statuses) = self;
        statuses.set(index, outcome.map(|value| results.set(index, value)).err().unwrap_or(PENTA_OK));
    }
}

/// Finds `count` results, writes those that succeed and every status, and fails with the first fault.
pub(super) unsafe fn run<State: Default>(
    count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    result: impl Fn(&mut State, usize) -> Checked<f64> + Sync,
) -> Checked<()> {
    // SAFETY: the caller's promises are passed on.
    unsafe { run_rows((count, 1), control, results, statuses, |state, index, write| write(result(state, index))) }
}

/// The same for rows of results, which `row` writes in order. A fault is known by its row.
pub(super) unsafe fn run_rows<State: Default>(
    (rows, columns): (usize, usize),
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    row: impl Fn(&mut State, usize, &mut dyn FnMut(Checked<f64>)) + Sync,
) -> Checked<()> {
    let count = rows.saturating_mul(columns);
    // SAFETY: the caller's promises are passed on.
    let outputs = unsafe { Outputs::new(results, statuses, count) }?;
    let mut outcomes: Vec<Result<f64, penta_status>> = limits::room_for(count)?;
    outcomes.resize(count, Ok(0.0));
    let first_fault: Mutex<Option<(usize, Fault)>> = Mutex::new(None);
    let record = |index: usize, fault: Fault| {
        let (status, mut first) = (fault.status, first_fault.lock().unwrap_or_else(PoisonError::into_inner));
        if first.as_ref().is_none_or(|(known, _)| index < *known) {
            *first = Some((index, fault));
        }
        status
    };
    let work = |state: &mut State, index, slots: &mut &mut [_]| {
        let mut slots = slots.iter_mut();
        row(state, index, &mut |outcome| {
            if let Some(slot) = slots.next() {
                *slot = outcome.map_err(|fault| record(index, fault));
            }
        });
    };
    let mut by_rows: Vec<_> = outcomes.chunks_mut(columns.max(1)).collect();
    // SAFETY: the caller's promise is passed on.
    unsafe { with_limits(control, |limits| Ok(batch::for_each(&mut by_rows, limits, work)?)) }?;
    outcomes.into_iter().enumerate().for_each(|(index, outcome)| outputs.set(index, outcome));
    let first_fault = first_fault.into_inner().unwrap_or_else(PoisonError::into_inner);
    first_fault.map_or(Ok(()), |(index, fault)| Err(fault.at(index)))
}
