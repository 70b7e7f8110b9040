//! The market that a contract is priced in, and the method.

use super::pointers::{Growable, array, end_of, initialise, zeroed};
use super::status::{Checked, Meanings, meaning, meanings, penta_status};
use super::terms::{Calendar, Tables, penta_terms};
use crate::limits::MAX_DIVIDENDS;
use crate::{Column, Dynamics, Horizon, Market, Measure, Model, Returns, Sticky, Variance};

/// Values of penta_market.model: lattices of five, four, three and two branches, and the normal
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

/// Values of penta_market.measure: shift the moves, reweight them by minimal entropy, or do neither.
pub const PENTA_MEASURE_DRIFT: i32 = 0;
pub const PENTA_MEASURE_ENTROPY: i32 = 1;
pub const PENTA_MEASURE_NONE: i32 = 2;

/// Values of penta_market.sticky: what Greeks and scenarios hold as the spot moves. It is the law of returns, or each
/// strike's implied vol, so that a call or a put has Black-Scholes's Greeks at its own.
pub const PENTA_STICKY_MONEYNESS: i32 = 0;
pub const PENTA_STICKY_STRIKE: i32 = 1;

const STICKY: Meanings<Sticky> =
    meanings![PENTA_STICKY_MONEYNESS => Sticky::Moneyness, PENTA_STICKY_STRIKE => Sticky::Strike];

/// Values of penta_market.dynamics: independent increments, Dupire's local volatility, or Heston's variance times a
/// leverage function. Each gives the same Europeans. The last two need a smooth law.
pub const PENTA_DYNAMICS_JUMPS: i32 = 0;
pub const PENTA_DYNAMICS_LOCAL: i32 = 1;
pub const PENTA_DYNAMICS_STOCHASTIC: i32 = 2;

/// On its date the spot drops by the amount, though not below zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_dividend {
    /// Years from today. One in the past or after expiry is left out.
    pub time: f64,
    pub amount: f64,
}

/// The spot, dividends, curves and law of returns. Start from penta_market_init, which leaves spot, rate and
/// vol invalid until they are set or a table gives them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_market {
    /// Set by penta_market_init.
    pub size: u32,
    /// Default PENTA_MODEL_PENTA.
    pub model: i32,
    pub spot: f64,
    /// Yearly and continuously compounded, from -1 to 1.
    pub rate: f64,
    /// Yearly and continuously compounded. Default 0.
    pub dividend_yield: f64,
    /// Yearly volatility, from 0 to 10.
    pub vol: f64,
    /// Skewness of the log return over the horizon. Default 0.
    pub skew: f64,
    /// Excess kurtosis of the log return over the horizon. Default 0.
    pub kurt: f64,
    /// Trading days in a year. Default 250.
    pub days: f64,
    /// Half the spacing of the pentanomial's nodes. 0, the default, lets the moments choose.
    pub alpha: f64,
    /// The yearly mean log return, for the measures ENTROPY and NONE. Default 0.
    pub mean: f64,
    /// Today as a spreadsheet's serial date, in days since 30 December 1899. Any time above 100, here or in
    /// the contract, is then a date, counted by Actual/365. Default 0, for none.
    pub today: f64,
    /// The period of skew and kurt. Default PENTA_HORIZON_DAY.
    pub horizon: i32,
    /// Default PENTA_MEASURE_DRIFT.
    pub measure: i32,
    /// Up to 1,000 cash dividends. Default 0.
    pub dividend_count: u32,
    /// Up to 3 term tables. Default 0.
    pub term_count: u32,
    pub dividends: *const penta_dividend,
    pub terms: *const penta_terms,
    /// The time of day of today and of every other date that has none, as a share of a day: 16.0 / 24 for
    /// 16:00. Default 0.
    pub close: f64,
    /// 1904 if today and the other dates are days since 1 January 1904. Default 0, which is the same as 1900.
    pub epoch: f64,
    /// How many times a scenario's move the spot moves. Default 1.
    pub beta: f64,
    /// Default PENTA_STICKY_MONEYNESS.
    pub sticky: i32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
    /// Default PENTA_DYNAMICS_JUMPS.
    pub dynamics: i32,
    /// Unused, like reserved.
    pub reserved2: u32,
    /// Of Heston's variance under PENTA_DYNAMICS_STOCHASTIC: its yearly rate of reversion, its volatility, and its
    /// correlation with the price. Each is fitted to the market's smiles if it is NaN, the default.
    pub reversion: f64,
    pub volvol: f64,
    pub correlation: f64,
    /// What then multiplies volvol, from 0 to 2. Default 1.
    pub mixing: f64,
}

impl Default for penta_market {
    fn default() -> Self {
        let [spot, rate, vol, reversion, volvol, correlation] = [f64::NAN; 6];
        let (days, beta, mixing) = (Returns::DEFAULT_DAYS, 1.0, Variance::default().mixing);
        Self { spot, rate, vol, days, beta, reversion, volvol, correlation, mixing, ..zeroed() }
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and pointers.
unsafe impl Growable for penta_market {
    const FIRST_SIZE: usize = end_of!(Self, terms: *const penta_terms);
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

impl penta_market {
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

    pub(super) fn variance(&self) -> Variance {
        let [reversion, volvol, correlation] =
            [self.reversion, self.volvol, self.correlation].map(|it| (!it.is_nan()).then_some(it));
        Variance { reversion, volvol, correlation, mixing: self.mixing }
    }

    fn dynamics(&self) -> Checked<Dynamics> {
        const DYNAMICS: Meanings<fn(Variance) -> Dynamics> = meanings![
            PENTA_DYNAMICS_JUMPS => |_| Dynamics::Jumps,
            PENTA_DYNAMICS_LOCAL => |_| Dynamics::Local,
            PENTA_DYNAMICS_STOCHASTIC => Dynamics::Stochastic,
        ];
        Ok(meaning("dynamics", self.dynamics, DYNAMICS)?(self.variance()))
    }

    pub(super) fn calendar(&self) -> Checked<Calendar> {
        Calendar::new(self.today, self.close, self.epoch)
    }

    /// `expiry` is the contract's, as it was given.
    pub(super) unsafe fn read(&self, expiry: f64, tables: &mut Tables) -> Checked<Market> {
        let calendar = self.calendar()?;
        // SAFETY: the header's contract covers the pointers inside structs.
        let (dividends, terms) = unsafe {
            let dividends = array("dividends", self.dividends, self.dividend_count as usize, MAX_DIVIDENDS)?;
            (dividends, tables.get(self.terms, self.term_count, calendar)?)
        };
        let mut dividends = calendar.dividends(dividends)?;
        calendar.0.inspect(|today| today.line_up(&mut dividends, expiry));
        let mut market = Market {
            dividend_yield: self.dividend_yield,
            dividends,
            terms,
            sticky: meaning("sticky", self.sticky, STICKY)?,
            beta: self.beta,
            dynamics: self.dynamics()?,
            ..Market::new(self.spot, self.rate, self.returns()?)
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
}

/// Sets the defaults: penta_market_init(&market, sizeof market).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_market_init(market: *mut penta_market, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(market, size) }
}

/// How a price is found. A null pointer to one stands for the defaults.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct penta_method {
    /// Set by penta_method_init.
    pub size: u32,
    /// Steps of the lattice, up to 100,000. 0, the default, is its limit.
    pub steps: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers.
unsafe impl Growable for penta_method {
    const FIRST_SIZE: usize = end_of!(Self, steps: u32);
}

/// Sets the defaults: penta_method_init(&method, sizeof method).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_method_init(method: *mut penta_method, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(method, size) }
}
