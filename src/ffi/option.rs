//! The struct that describes an option, its market and its law.

use super::contract::{EXERCISES, RIGHTS};
use super::market::{penta_dividend, penta_market};
use super::pointers::{Growable, end_of, initialise, one_struct, zeroed};
use super::status::{Checked, meaning, penta_status};
use super::terms::{Tables, penta_terms};
use crate::{Method, Returns, Vanilla};

/// A call or a put, its market and its method in one struct, for the views, chains, smiles and calibration
/// below. Each field is as in penta_contract, penta_market or penta_method, which penta_value takes in its
/// place. Start from penta_option_init, which leaves the fields from type to vol invalid until they are set.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_option {
    /// Set by penta_option_init.
    pub size: u32,
    pub r#type: i32,
    pub spot: f64,
    pub strike: f64,
    pub years: f64,
    pub rate: f64,
    pub vol: f64,
    pub skew: f64,
    pub kurt: f64,
    pub dividend_yield: f64,
    pub exercise: i32,
    pub steps: u32,
    pub model: i32,
    pub horizon: i32,
    pub days: f64,
    pub alpha: f64,
    pub mean: f64,
    pub measure: i32,
    pub dividend_count: u32,
    pub dividends: *const penta_dividend,
    pub today: f64,
    pub terms: *const penta_terms,
    pub term_count: u32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
    pub close: f64,
    pub epoch: f64,
}

impl Default for penta_option {
    fn default() -> Self {
        let [spot, strike, years, rate, vol] = [f64::NAN; _];
        Self { spot, strike, years, rate, vol, days: Returns::DEFAULT_DAYS, ..zeroed() }
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and pointers.
unsafe impl Growable for penta_option {
    const FIRST_SIZE: usize = end_of!(Self, dividends: *const penta_dividend);
}

/// Sets the defaults: penta_option_init(&option, sizeof option).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_option_init(option: *mut penta_option, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(option, size) }
}

impl penta_option {
    pub(super) fn market(&self) -> penta_market {
        macro_rules! copy {
            ($($field:ident)*) => { penta_market { $($field: self.$field,)* ..zeroed() } };
        }
        copy!(model spot rate dividend_yield vol skew kurt days alpha mean today horizon measure dividend_count
            term_count dividends terms close epoch)
    }

    pub(super) fn years(&self) -> Checked<f64> {
        self.market().calendar()?.years_ahead("years", self.years)
    }

    pub(super) fn method(&self) -> Method {
        (self.steps != 0).then_some(self.steps).into()
    }

    pub(super) unsafe fn vanilla(&self, tables: &mut Tables) -> Checked<Vanilla> {
        let (right, exercise) = (meaning("type", self.r#type, RIGHTS)?, meaning("exercise", self.exercise, EXERCISES)?);
        let contract = crate::contract::Vanilla { right, strike: self.strike, years: self.years()?, exercise };
        // SAFETY: the caller's promise is passed on.
        Ok(Vanilla::from_parts(contract, unsafe { self.market().read(self.years, tables) }?, self.method().steps()))
    }
}

pub(super) unsafe fn one_option(option: *const penta_option) -> Checked<Vanilla> {
    // SAFETY: the caller's promise is passed on.
    unsafe { one_struct("option", option)?.vanilla(&mut Tables::default()) }
}

pub(super) unsafe fn one_returns(option: *const penta_option) -> Checked<Returns> {
    // SAFETY: the caller's promise is passed on.
    unsafe { one_struct("option", option) }?.market().returns()
}
