//! From an option chain to a term table.

use super::batch::{penta_control, with_limits};
use super::contract::{EXERCISES, RIGHTS};
use super::market::penta_dividend;
use super::pointers::{Growable, Kept, Output, array, end_of, free, initialise, one_struct, zeroed};
use super::status::{Checked, Fault, guarded, meaning, meanings, penta_error, penta_status};
use super::terms::{Calendar, penta_terms};
use crate::limits::{MAX_DIVIDENDS, MAX_FIXINGS};
use crate::surface::{Chain, Event, Events, Expiry, Fit, LeftOut, MAX_QUOTES, PricedQuote, Quote, Scope, Surface};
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

/// Values of penta_chain.data.
pub const PENTA_CHAIN_PRICES: i32 = 0;
pub const PENTA_CHAIN_VOLS: i32 = 1;

/// Values of penta_chain.underlying. A future's yield is the rate.
pub const PENTA_UNDERLYING_SPOT: i32 = 0;
pub const PENTA_UNDERLYING_FUTURE: i32 = 1;

/// Values of penta_chain.events.
pub const PENTA_EVENTS_LISTED: i32 = 0;
pub const PENTA_EVENTS_AUTO: i32 = 1;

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
    /// The riskless rate. Only European quotes overrule it, where parity settles one. Default NaN, for none.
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
    /// As in penta_market. Default 0.
    pub close: f64,
    pub epoch: f64,
    /// Default PENTA_CHAIN_PRICES. With PENTA_CHAIN_VOLS the bids and asks are Black's implied volatilities, as
    /// fractions. Those need a rate, and a spot or forwards.
    pub data: i32,
    /// Default PENTA_UNDERLYING_SPOT.
    pub underlying: i32,
    /// With volatilities, the forward of each quote. Default null, for those of the spot, the rate and the yield.
    pub forwards: *const f64,
    /// Default null, for no scheduled jump. Otherwise the time of each that is to be fitted, such as earnings.
    pub event_times: *const f64,
    pub event_count: u32,
    /// Default PENTA_EVENTS_LISTED. With PENTA_EVENTS_AUTO none are listed, and the fit finds them.
    pub events: i32,
    /// With volatilities, the yield. Default 0.
    pub dividend_yield: f64,
    /// With volatilities, what a bid that equals its ask stands for, either way. Default 0.001.
    pub spread: f64,
}

impl Default for penta_chain {
    fn default() -> Self {
        Self { rate: f64::NAN, spread: Chain::DEFAULT_SPREAD, ..zeroed() }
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
        let (calendar, count) = (Calendar::new(self.today, self.close, self.epoch)?, self.count as usize);
        // SAFETY: the header's contract covers the pointers inside structs.
        let types = unsafe { array("types", self.types, count, MAX_QUOTES) }?;
        // SAFETY: as above.
        let column = |name, pointer| unsafe { array(name, pointer, count, MAX_QUOTES) };
        let (strikes, years) = (column("strikes", self.strikes)?, column("years", self.years)?);
        let (bids, asks) = (column("bids", self.bids)?, column("asks", self.asks)?);
        // SAFETY: as above.
        let dividends = unsafe { array("dividends", self.dividends, self.dividend_count as usize, MAX_DIVIDENDS) }?;
        let forwards = (!self.forwards.is_null()).then(|| column("forwards", self.forwards)).transpose()?;
        // SAFETY: as above.
        let times = unsafe { array("event_times", self.event_times, self.event_count as usize, MAX_FIXINGS as usize) }?;
        let times =
            times.iter().map(|&time| calendar.years("a time in event_times", time)).collect::<Checked<Vec<_>>>()?;
        let events =
            match meaning("events", self.events, meanings![PENTA_EVENTS_LISTED => false, PENTA_EVENTS_AUTO => true])? {
                true if times.is_empty() => Events::Auto,
                true => {
                    return Fault::bad_call(
                        "events is PENTA_EVENTS_AUTO, but event_count is not 0: set one".to_owned(),
                    );
                }
                false if times.is_empty() => Events::None,
                false => Events::At(times),
            };
        let underlyings = meanings![PENTA_UNDERLYING_SPOT => false, PENTA_UNDERLYING_FUTURE => true];
        let quote = |at: usize| {
            let (right, years) = (meaning("type", types[at], RIGHTS)?, calendar.years("years", years[at])?);
            Ok(Quote {
                forward: forwards.map(|it| it[at]),
                ..Quote::new(right, strikes[at], years, bids[at], asks[at])
            })
        };
        Ok(Chain {
            quotes: (0..count).map(|at| quote(at).map_err(|fault: Fault| fault.at(at))).collect::<Checked<_>>()?,
            spot: (self.spot != 0.0).then_some(self.spot),
            rate: (!self.rate.is_nan()).then_some(self.rate),
            exercise: meaning("exercise", self.exercise, EXERCISES)?,
            dividends: calendar.dividends(dividends)?,
            is_on_a_future: meaning("underlying", self.underlying, underlyings)?,
            events,
            has_vols: meaning("data", self.data, meanings![PENTA_CHAIN_PRICES => false, PENTA_CHAIN_VOLS => true])?,
            spread: self.spread,
            dividend_yield: (self.dividend_yield != 0.0).then_some(self.dividend_yield),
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

/// A scheduled jump that was fitted.
#[repr(C)]
pub struct penta_event_result {
    pub years: f64,
    /// The sizes of its rise and of its fall in log price, and the chance of the rise under the pricing measure.
    pub up: f64,
    pub down: f64,
    pub chance_up: f64,
    /// The mean size of its move, as a share of the price.
    pub expected_move: f64,
}

/// What a surface says of one quote. A figure that does not exist is NaN.
#[repr(C)]
pub struct penta_quote_result {
    /// Its price from the table. For a volatility, it is that of the call or the put that is out of the money, unless
    /// it is left out as in the money.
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
    /// inside, or most of them expired, it is null, and refusal, which is otherwise null, gives the likely cause.
    pub terms: *const penta_terms,
    pub refusal: *const c_char,
    /// Earliest first.
    pub expiry_count: usize,
    pub expiries: *const *const penta_expiry_result,
    /// In the chain's order.
    pub quote_count: usize,
    pub quotes: *const *const penta_quote_result,
    /// Earliest first.
    pub event_count: usize,
    pub events: *const *const penta_event_result,
}

fn terms(table: &TermTable, kept: &mut Kept) -> penta_terms {
    let jump = |(column, values): &(Column, Vec<f64>)| match *column {
        Column::Jump(size) => Some((size, values.clone())),
        _ => None,
    };
    let (sizes, by_size): (Vec<f64>, Vec<Vec<f64>>) = table.columns().iter().filter_map(jump).unzip();
    let intensities = (0..table.years().len()).flat_map(|row| by_size.iter().map(move |values| values[row]));
    let mut column = |column| table.column(column).map_or(null(), |values| kept.array(values.to_vec()));
    penta_terms {
        rate: column(Column::Rate),
        dividend_yield: column(Column::Yield),
        diffusion: column(Column::Diffusion),
        event_up: column(Column::EventUp),
        event_down: column(Column::EventDown),
        row_count: table.years().len() as u32,
        years: kept.array(table.years().to_vec()),
        jump_count: sizes.len() as u32,
        jump_sizes: kept.array(sizes),
        intensities: kept.array(intensities.collect()),
        ..penta_terms::default()
    }
}

fn hand_over(surface: &Surface) -> *mut penta_surface_result {
    let mut kept = Kept::default();
    let table = surface.table().map(|table| terms(&table, &mut kept));
    let result = penta_surface_result {
        spot: surface.spot(),
        inside: surface.inside(),
        rmse: surface.rmse(),
        count: surface.count(),
        terms: table.as_ref().map_or(null(), |&terms| kept.array(vec![terms])),
        refusal: table.err().map_or(null(), |error| kept.array(format!("{error}\0").into_bytes()).cast()),
        expiry_count: surface.expiries().len(),
        expiries: kept.list(surface.expiries().iter().map(expiry).collect()),
        quote_count: surface.quotes().len(),
        quotes: kept.list(surface.quotes().iter().map(quote).collect()),
        event_count: surface.events().len(),
        events: kept.list(surface.events().iter().map(event).collect()),
    };
    kept.behind(result)
}

fn expiry(expiry: &Expiry) -> penta_expiry_result {
    let Expiry { years, forward, rate, at_the_money_vol, vol, skew, kurt, count, inside } = *expiry;
    penta_expiry_result { years, forward, rate, at_the_money_vol, vol, skew, kurt, inside, count }
}

fn event(&Event { years, up, down, chance_up, expected_move }: &Event) -> penta_event_result {
    penta_event_result { years, up, down, chance_up, expected_move }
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
            let surface =
                with_limits(control, |limits| Ok(Fit::of(chain, limits)?.report(Scope::All, limits)?.clone()))?;
            result.finish(hand_over(&surface))
        })
    }
}

/// Frees a surface, and with it its table. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_surface_free(surface: *mut penta_surface_result) {
    // SAFETY: every result comes from `hand_over`.
    unsafe { free(surface) }
}
