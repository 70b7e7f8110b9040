//! From an option chain to a term table.

use super::batch::{penta_control, with_limits};
use super::contract::{EXERCISES, RIGHTS};
use super::market::penta_dividend;
use super::pointers::{Growable, Output, array, end_of, initialise, one_struct, zeroed};
use super::status::{Checked, Fault, guarded, meaning, penta_error, penta_status};
use super::terms::{Calendar, penta_terms};
use crate::limits::MAX_DIVIDENDS;
use crate::surface::{Chain, Expiry, Fit, LeftOut, MAX_QUOTES, PricedQuote, Quote, Scope, Surface};
use crate::{Column, TermTable};
use libc::c_char;
use std::ptr::null;

/// Values of penta_quote_result.left_out.
pub const PENTA_QUOTE_FITTED: i32 = 0;
pub const PENTA_QUOTE_EXPIRED: i32 = 1;
pub const PENTA_QUOTE_NO_BID: i32 = 2;
pub const PENTA_QUOTE_NO_ASK: i32 = 3;
pub const PENTA_QUOTE_CROSSED: i32 = 4;
pub const PENTA_QUOTE_OUTSIDE_BOUNDS: i32 = 5;
pub const PENTA_QUOTE_IN_THE_MONEY: i32 = 6;
pub const PENTA_QUOTE_REPEATED: i32 = 7;

/// The options on one underlying at one moment, in any order. count and the five arrays must be set.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_chain {
    /// Set by penta_chain_init.
    pub size: u32,
    /// Up to 100,000 quotes, in up to 200 expiries.
    pub count: u32,
    /// Default 0, for the spot that put-call parity implies.
    pub spot: f64,
    /// The riskless rate, used where parity cannot settle one. Default NaN, for none.
    pub rate: f64,
    /// As in penta_market. Default 0, for none.
    pub today: f64,
    /// Default PENTA_EUROPEAN.
    pub exercise: i32,
    /// Up to 1,000. Default 0.
    pub dividend_count: u32,
    pub dividends: *const penta_dividend,
    /// PENTA_CALL or PENTA_PUT.
    pub types: *const i32,
    pub strikes: *const f64,
    pub years: *const f64,
    /// A missing bid or ask is 0. For single prices, such as last trades, point both at them.
    pub bids: *const f64,
    pub asks: *const f64,
}

impl Default for penta_chain {
    fn default() -> Self {
        Self { rate: f64::NAN, ..zeroed() }
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers and pointers.
unsafe impl Growable for penta_chain {
    const FIRST_SIZE: usize = end_of!(Self, asks: *const f64);
}

/// Sets the defaults: penta_chain_init(&chain, sizeof chain).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_chain_init(chain: *mut penta_chain, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(chain, size) }
}

impl penta_chain {
    unsafe fn chain(&self) -> Checked<Chain> {
        let (calendar, count) = (Calendar::new(self.today)?, self.count as usize);
        // SAFETY: the header's contract covers the pointers inside structs.
        let (types, strikes, years, bids, asks, dividends) = unsafe {
            (
                array("types", self.types, count, MAX_QUOTES)?,
                array("strikes", self.strikes, count, MAX_QUOTES)?,
                array("years", self.years, count, MAX_QUOTES)?,
                array("bids", self.bids, count, MAX_QUOTES)?,
                array("asks", self.asks, count, MAX_QUOTES)?,
                array("dividends", self.dividends, self.dividend_count as usize, MAX_DIVIDENDS)?,
            )
        };
        let quote = |at: usize| {
            let (right, years) = (meaning("type", types[at], RIGHTS)?, calendar.years("years", years[at])?);
            Ok(Quote::new(right, strikes[at], years, bids[at], asks[at]))
        };
        Ok(Chain {
            quotes: (0..count).map(|at| quote(at).map_err(|fault: Fault| fault.at(at))).collect::<Checked<_>>()?,
            spot: (self.spot != 0.0).then_some(self.spot),
            rate: (!self.rate.is_nan()).then_some(self.rate),
            exercise: meaning("exercise", self.exercise, EXERCISES)?,
            dividends: calendar.dividends(dividends)?,
        })
    }
}

/// What a surface says of one fitted expiry.
#[repr(C)]
pub struct penta_expiry_result {
    pub years: f64,
    pub forward: f64,
    pub rate: f64,
    /// Black's implied volatility at the forward.
    pub at_the_money_vol: f64,
    /// The moments of the log return to expiry, with skew and kurt restated for one trading day.
    pub vol: f64,
    pub skew: f64,
    pub kurt: f64,
    /// The share of its fitted quotes that are priced within their bid and ask, and their number.
    pub inside: f64,
    pub count: usize,
}

/// What a surface says of one quote. A figure that does not exist is NaN.
#[repr(C)]
pub struct penta_quote_result {
    /// Its price from the table.
    pub price: f64,
    /// Black's implied volatilities, with the worth of early exercise taken out.
    pub bid_vol: f64,
    pub ask_vol: f64,
    pub price_vol: f64,
    /// PENTA_QUOTE_FITTED, or why it was not.
    pub left_out: i32,
}

/// A fitted surface, which belongs to the library. Read it, then pass it to penta_surface_free. Its
/// lists hold pointers, so that later releases can extend their elements.
#[repr(C)]
pub struct penta_surface_result {
    /// The spot to price with, since the table's yields are relative to it.
    pub spot: f64,
    /// The share of fitted quotes that are priced within their bid and ask, and their error against the mid.
    pub inside: f64,
    pub rmse: f64,
    /// The number of fitted quotes.
    pub count: usize,
    /// The table, for penta_market.terms or penta_option.terms. With fewer than half the quotes
    /// inside it is null, and refusal, which is otherwise null, gives the likely cause.
    pub terms: *const penta_terms,
    pub refusal: *const c_char,
    /// Earliest first.
    pub expiry_count: usize,
    pub expiries: *const *const penta_expiry_result,
    /// In the chain's order.
    pub quote_count: usize,
    pub quotes: *const *const penta_quote_result,
}

/// A result with the memory that it points into. A pointer to it is one to its first field.
#[repr(C)]
struct OwnedSurface {
    result: penta_surface_result,
    _table: Result<Terms, String>,
    _expiries: List<penta_expiry_result>,
    _quotes: List<penta_quote_result>,
}

struct List<T> {
    _elements: Vec<T>,
    pointers: Vec<*const T>,
}

impl<T> List<T> {
    fn new(elements: impl Iterator<Item = T>) -> Self {
        let elements: Vec<T> = elements.collect();
        Self { pointers: elements.iter().map(std::ptr::from_ref).collect(), _elements: elements }
    }
}

struct Terms {
    /// A list of one, whose address outlasts a move.
    terms: Vec<penta_terms>,
    _arrays: (TermTable, Vec<f64>, Vec<f64>),
}

impl Terms {
    fn new(table: TermTable) -> Self {
        let jumps = || {
            let columns = table.columns().iter();
            columns.filter_map(
                |(column, values)| if let Column::Jump(size) = column { Some((*size, values)) } else { None },
            )
        };
        let (rows, sizes) = (table.years().len(), jumps().map(|(size, _)| size).collect::<Vec<_>>());
        let intensities: Vec<f64> = (0..rows).flat_map(|row| jumps().map(move |(_, values)| values[row])).collect();
        let column = |column| table.column(column).map_or(null(), <[f64]>::as_ptr);
        let terms = penta_terms {
            row_count: rows as u32,
            years: table.years().as_ptr(),
            rate: column(Column::Rate),
            dividend_yield: column(Column::Yield),
            diffusion: column(Column::Diffusion),
            jump_sizes: sizes.as_ptr(),
            intensities: intensities.as_ptr(),
            jump_count: sizes.len() as u32,
            ..penta_terms::default()
        };
        Self { terms: vec![terms], _arrays: (table, sizes, intensities) }
    }
}

impl OwnedSurface {
    fn new(surface: &Surface) -> Self {
        let table = surface.table().map(Terms::new).map_err(|error| format!("{error}\0"));
        let expiries = List::new(surface.expiries().iter().map(|expiry| {
            let Expiry { years, forward, rate, at_the_money_vol, vol, skew, kurt, count, inside } = *expiry;
            penta_expiry_result { years, forward, rate, at_the_money_vol, vol, skew, kurt, inside, count }
        }));
        let quotes = List::new(surface.quotes().iter().map(quote));
        let result = penta_surface_result {
            spot: surface.spot(),
            inside: surface.inside(),
            rmse: surface.rmse(),
            count: surface.count(),
            terms: table.as_ref().map_or(null(), |table| table.terms.as_ptr()),
            refusal: table.as_ref().err().map_or(null(), |message| message.as_ptr().cast()),
            expiry_count: expiries.pointers.len(),
            expiries: expiries.pointers.as_ptr(),
            quote_count: quotes.pointers.len(),
            quotes: quotes.pointers.as_ptr(),
        };
        Self { result, _table: table, _expiries: expiries, _quotes: quotes }
    }
}

fn quote(priced: &PricedQuote) -> penta_quote_result {
    let figures = [priced.price, priced.bid_vol, priced.ask_vol, priced.price_vol];
    let [price, bid_vol, ask_vol, price_vol] = figures.map(|figure| figure.unwrap_or(f64::NAN));
    let left_out = priced.left_out.map_or(PENTA_QUOTE_FITTED, |reason| match reason {
        LeftOut::Expired => PENTA_QUOTE_EXPIRED,
        LeftOut::NoBid => PENTA_QUOTE_NO_BID,
        LeftOut::NoAsk => PENTA_QUOTE_NO_ASK,
        LeftOut::Crossed => PENTA_QUOTE_CROSSED,
        LeftOut::OutsideBounds => PENTA_QUOTE_OUTSIDE_BOUNDS,
        LeftOut::InTheMoney => PENTA_QUOTE_IN_THE_MONEY,
        LeftOut::Repeated => PENTA_QUOTE_REPEATED,
        LeftOut::Adjusted | LeftOut::OtherRoot => unreachable!("a typed quote has no root"),
    });
    penta_quote_result { price, bid_vol, ask_vol, price_vol, left_out }
}

/// Fits a term table of jumps to a chain, and prices every quote from it. Pass the result to
/// penta_surface_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_surface(
    chain: *const penta_chain,
    control: *const penta_control,
    result: *mut *mut penta_surface_result,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let (result, chain) = (Output::one("result", result)?, one_struct("chain", chain)?.chain()?);
            let surface = with_limits(control, |limits| Ok(Fit::new(&chain, limits)?.report(Scope::All, limits)?))?;
            result.finish(Box::into_raw(Box::new(OwnedSurface::new(&surface))).cast())
        })
    }
}

/// Frees a surface, and with it its table. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_surface_free(surface: *mut penta_surface_result) {
    if !surface.is_null() {
        // SAFETY: every result comes from `penta_surface`, as the first field of a boxed `OwnedSurface`.
        drop(unsafe { Box::from_raw(surface.cast::<OwnedSurface>()) });
    }
}
