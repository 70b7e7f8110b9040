//! The struct that describes an option, its market and its law.

use super::contract::{EXERCISES, PENTA_EUROPEAN, RIGHTS};
use super::pointers::{Growable, Structs, array, end_of, initialise, one_struct};
use super::status::{Checked, Meanings, meaning, meanings, penta_status};
use super::terms::{Calendar, Tables, penta_terms};
use crate::limits::MAX_DIVIDENDS;
use crate::{Column, Dividend, Horizon, Market, Measure, Method, Model, Returns, Vanilla};

/// Values of penta_option.model: lattices of five, four, three and two branches, and the normal
/// inverse Gaussian law.
pub const PENTA_MODEL_PENTA: i32 = 0;
pub const PENTA_MODEL_QUAD: i32 = 1;
pub const PENTA_MODEL_TRI: i32 = 2;
pub const PENTA_MODEL_BI: i32 = 3;
pub const PENTA_MODEL_NIG: i32 = 4;

/// Values of horizon: a trading day, 1/52 and 1/12 of a year, a year, and the option's life.
pub const PENTA_HORIZON_DAY: i32 = 0;
pub const PENTA_HORIZON_WEEK: i32 = 1;
pub const PENTA_HORIZON_MONTH: i32 = 2;
pub const PENTA_HORIZON_YEAR: i32 = 3;
pub const PENTA_HORIZON_EXPIRY: i32 = 4;

/// Values of penta_option.measure: shift the moves, reweight them by minimal entropy, or do neither.
pub const PENTA_MEASURE_DRIFT: i32 = 0;
pub const PENTA_MEASURE_ENTROPY: i32 = 1;
pub const PENTA_MEASURE_NONE: i32 = 2;

/// On its date the spot drops by the amount, though not below zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_dividend {
    /// Years from today. One in the past or after expiry is left out.
    pub time: f64,
    pub amount: f64,
}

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
        Self {
            size: size_of::<Self>() as u32,
            r#type: 0,
            spot: f64::NAN,
            strike: f64::NAN,
            years: f64::NAN,
            rate: f64::NAN,
            vol: f64::NAN,
            skew: 0.0,
            kurt: 0.0,
            dividend_yield: 0.0,
            exercise: PENTA_EUROPEAN,
            steps: 0,
            model: PENTA_MODEL_PENTA,
            horizon: PENTA_HORIZON_DAY,
            days: Returns::DEFAULT_DAYS,
            alpha: 0.0,
            mean: 0.0,
            measure: PENTA_MEASURE_DRIFT,
            dividend_count: 0,
            dividends: std::ptr::null(),
            today: 0.0,
            terms: std::ptr::null(),
            term_count: 0,
            reserved: 0,
        }
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and pointers.
unsafe impl Growable for penta_option {
    const INITIALISER: &str = "penta_option_init";
    const FIRST_SIZE: usize = end_of!(Self, dividends: *const penta_dividend);
}

/// Sets the defaults: penta_option_init(&option, sizeof option).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_option_init(option: *mut penta_option, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(option, size) }
}

pub(super) fn horizon(value: i32) -> Checked<Horizon> {
    const HORIZONS: Meanings<Horizon> = meanings![
        PENTA_HORIZON_DAY => Horizon::Day,
        PENTA_HORIZON_WEEK => Horizon::Week,
        PENTA_HORIZON_MONTH => Horizon::Month,
        PENTA_HORIZON_YEAR => Horizon::Year,
        PENTA_HORIZON_EXPIRY => Horizon::Expiry,
    ];
    meaning("horizon", value, HORIZONS)
}

impl penta_option {
    pub(super) fn returns(&self) -> Checked<Returns> {
        const MODELS: Meanings<Model> = meanings![
            PENTA_MODEL_PENTA => Model::Penta,
            PENTA_MODEL_QUAD => Model::Quad,
            PENTA_MODEL_TRI => Model::Tri,
            PENTA_MODEL_BI => Model::Bi,
            PENTA_MODEL_NIG => Model::Nig,
        ];
        const MEASURES: Meanings<Measure> = meanings![
            PENTA_MEASURE_DRIFT => Measure::Drift,
            PENTA_MEASURE_ENTROPY => Measure::Entropy,
            PENTA_MEASURE_NONE => Measure::None,
        ];
        Ok(Returns {
            model: meaning("model", self.model, MODELS)?,
            horizon: horizon(self.horizon)?,
            days: self.days,
            alpha: (self.alpha != 0.0).then_some(self.alpha),
            measure: meaning("measure", self.measure, MEASURES)?,
            mean: self.mean,
            ..Returns::new(self.vol, self.skew, self.kurt)
        })
    }

    pub(super) unsafe fn market(&self, tables: &mut Tables) -> Checked<Market> {
        let calendar = Calendar::new(self.today)?;
        // SAFETY: the header's contract covers the pointers inside structs.
        let (dividends, terms) = unsafe {
            let dividends = array("dividends", self.dividends, self.dividend_count as usize, MAX_DIVIDENDS)?;
            (dividends, tables.get(self.terms, self.term_count, calendar)?)
        };
        let dated = |&penta_dividend { time, amount }| {
            Ok(Dividend { time: calendar.years("a time in dividends", time)?, amount })
        };
        let dividends = dividends.iter().map(dated).collect::<Checked<_>>()?;
        let mut market = Market {
            spot: self.spot,
            rate: self.rate,
            dividend_yield: self.dividend_yield,
            returns: self.returns()?,
            dividends,
            terms,
        };
        // What a table gives may be left at its default.
        if market.rate.is_nan() && market.terms.iter().any(|table| table.column(Column::Rate).is_some()) {
            market.rate = 0.0;
        }
        if market.returns.vol.is_nan() && market.parameters().has_vol_table() {
            market.returns.vol = 0.0;
        }
        Ok(market)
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
        Ok(Vanilla::from_parts(contract, unsafe { self.market(tables) }?, self.method().steps()))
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
