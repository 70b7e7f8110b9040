//! The struct that describes an option, its market and its law.

use super::contract::{EXERCISES, RIGHTS};
use super::market::{penta_dividend, penta_market};
use super::pointers::{Growable, Structs, end_of, initialise, one_struct, zeroed};
use super::status::{Checked, meaning, penta_status};
use super::terms::{Calendar, Tables, penta_terms};
use crate::{Method, Returns, Vanilla};

/// A call or a put, with its market and the law of its underlying. Start from penta_option_init,
/// which leaves the fields from type to vol invalid until they are set.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_option {
    /// Set by penta_option_init.
    pub size: u32,
    /// PENTA_CALL or PENTA_PUT.
    pub r#type: i32,
    pub spot: f64,
    pub strike: f64,
    /// Time to expiry, from 0 to 100.
    pub years: f64,
    /// Yearly and continuously compounded, from -1 to 1.
    pub rate: f64,
    /// Yearly volatility, from 0 to 10.
    pub vol: f64,
    /// Skewness of the log return over the horizon. Default 0.
    pub skew: f64,
    /// Excess kurtosis of the log return over the horizon. Default 0.
    pub kurt: f64,
    /// Yearly and continuously compounded. Default 0.
    pub dividend_yield: f64,
    /// Default PENTA_EUROPEAN.
    pub exercise: i32,
    /// Steps of the lattice, up to 100,000. 0, the default, is its limit.
    pub steps: u32,
    /// Default PENTA_MODEL_PENTA.
    pub model: i32,
    /// The period of skew and kurt. Default PENTA_HORIZON_DAY.
    pub horizon: i32,
    /// Trading days in a year. Default 250.
    pub days: f64,
    /// Half the spacing of the pentanomial's nodes. 0, the default, lets the moments choose.
    pub alpha: f64,
    /// The yearly mean log return, for the measures ENTROPY and NONE. Default 0.
    pub mean: f64,
    /// Default PENTA_MEASURE_DRIFT.
    pub measure: i32,
    /// Up to 1,000. Default 0.
    pub dividend_count: u32,
    pub dividends: *const penta_dividend,
    /// Today as a spreadsheet's serial date, in days since 30 December 1899. Any time above 100, here or in
    /// what goes with this option, is then a date, counted by Actual/365. Default 0, for none.
    pub today: f64,
    /// Up to 3 term tables. Default none.
    pub terms: *const penta_terms,
    pub term_count: u32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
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
            term_count dividends terms)
    }

    pub(super) fn years(&self) -> Checked<f64> {
        Calendar::new(self.today)?.years_ahead("years", self.years)
    }

    pub(super) fn method(&self) -> Method {
        (self.steps != 0).then_some(self.steps).into()
    }

    pub(super) unsafe fn vanilla(&self, tables: &mut Tables) -> Checked<Vanilla> {
        let (right, exercise) = (meaning("type", self.r#type, RIGHTS)?, meaning("exercise", self.exercise, EXERCISES)?);
        let contract = crate::contract::Vanilla { right, strike: self.strike, years: self.years()?, exercise };
        // SAFETY: the caller's promise is passed on.
        Ok(Vanilla::from_parts(contract, unsafe { self.market().read(tables) }?, self.method().steps()))
    }
}

pub(super) unsafe fn one_option(option: *const penta_option) -> Checked<Vanilla> {
    // SAFETY: the caller's promise is passed on.
    unsafe { one_struct("option", option)?.vanilla(&mut Tables::default()) }
}

/// The caller's array of options.
pub(super) struct Options<'a>(Structs<'a, penta_option>);

impl Options<'_> {
    pub unsafe fn new(options: *const penta_option, count: usize) -> Checked<Self> {
        // SAFETY: the caller's promise is passed on.
        Ok(Self(unsafe { Structs::new("options", options, count) }?))
    }

    pub fn raw(&self, index: usize) -> Checked<penta_option> {
        self.0.get(index)
    }

    pub fn get(&self, index: usize, tables: &mut Tables) -> Checked<Vanilla> {
        // SAFETY: the maker of `self` vouched for the options and the pointers inside them.
        unsafe { self.0.get(index)?.vanilla(tables) }
    }
}
