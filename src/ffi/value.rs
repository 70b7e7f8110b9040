//! The value and risk of any contract, and of whole books.

use super::batch::{self, penta_control};
use super::contract::{PENTA_VOL_IMPLIED, PENTA_VOL_MARKET, penta_contract};
use super::market::{penta_market, penta_method};
use super::pointers::{MOST_ELEMENTS, Output, Structs, array, one_struct, write_number};
use super::status::{Checked, Fault, Meanings, guarded, meaning, meanings, penta_error, penta_status};
use super::terms::Tables;
use crate::pricing::Valuer;
use crate::pricing::route::Engine;
use crate::{Greek, Item, Method, Trade};
use std::ffi::c_char;

/// Items of penta_value, besides every PENTA_GREEK.
pub const PENTA_ITEM_PRICE: i32 = 100;
/// The vol from today to expiry at which one is worth contract->price. Where several give it, it is the
/// nearest to the market's vol, or an error if that is not set.
pub const PENTA_ITEM_IMPLIED_VOL: i32 = 101;

/// The Greeks. Vega and rho are per 1.00, theta is per year, and the last two are per 1.00 of skew
/// and kurt.
pub const PENTA_GREEK_DELTA: i32 = 1;
pub const PENTA_GREEK_GAMMA: i32 = 2;
pub const PENTA_GREEK_VEGA: i32 = 3;
pub const PENTA_GREEK_THETA: i32 = 4;
pub const PENTA_GREEK_RHO: i32 = 5;
pub const PENTA_GREEK_SKEW: i32 = 6;
pub const PENTA_GREEK_KURT: i32 = 7;
/// Per 1.00 of the yield; of delta per 1.00 of vol; and of vega per 1.00 of vol.
pub const PENTA_GREEK_YIELD_RHO: i32 = 8;
pub const PENTA_GREEK_VANNA: i32 = 9;
pub const PENTA_GREEK_VOLGA: i32 = 10;

pub(super) const GREEKS: Meanings<Greek> = meanings![
    PENTA_GREEK_DELTA => Greek::Delta,
    PENTA_GREEK_GAMMA => Greek::Gamma,
    PENTA_GREEK_VEGA => Greek::Vega,
    PENTA_GREEK_THETA => Greek::Theta,
    PENTA_GREEK_RHO => Greek::Rho,
    PENTA_GREEK_SKEW => Greek::Skew,
    PENTA_GREEK_KURT => Greek::Kurt,
    PENTA_GREEK_YIELD_RHO => Greek::YieldRho,
    PENTA_GREEK_VANNA => Greek::Vanna,
    PENTA_GREEK_VOLGA => Greek::Volga,
];

fn item_of(value: i32) -> Checked<Item> {
    match value {
        PENTA_ITEM_PRICE => Ok(Item::Price),
        PENTA_ITEM_IMPLIED_VOL => Ok(Item::ImpliedVol),
        _ => meaning("item", value, GREEKS).map(Item::Greek).map_err(|_| {
            Fault::bad_value(format!("item is {value}: use PENTA_ITEM_PRICE, PENTA_ITEM_IMPLIED_VOL or a PENTA_GREEK"))
        }),
    }
}

unsafe fn method_of(method: *const penta_method) -> Checked<Method> {
    // SAFETY: the caller's promise is passed on.
    let steps = if method.is_null() { 0 } else { unsafe { one_struct("method", method) }?.steps };
    Ok((steps != 0).then_some(steps).into())
}

unsafe fn trade(
    contract: &penta_contract,
    market: &penta_market,
    method: Method,
    tables: &mut Tables,
) -> Checked<Trade> {
    const VOL_SOURCES: Meanings<bool> = meanings![PENTA_VOL_MARKET => false, PENTA_VOL_IMPLIED => true];
    // SAFETY: the caller vouches for the pointers inside the structs.
    let (terms, mut market) = unsafe { (contract.read(market.calendar()?)?, market.read(contract.years, tables)?) };
    let has_implied_vol = meaning("vol_source", contract.vol_source, VOL_SOURCES)?;
    if has_implied_vol && market.returns.vol.is_nan() {
        market.returns.vol = 0.0;
    }
    let quote = Some(contract.price).filter(|price| !price.is_nan());
    Ok(Trade { contract: terms, market, method, quantity: contract.quantity, quote, has_implied_vol })
}

unsafe fn one_trade(
    contract: *const penta_contract,
    market: *const penta_market,
    method: *const penta_method,
) -> Checked<Trade> {
    // SAFETY: the caller's promises are passed on.
    unsafe {
        let (contract, market) = (one_struct("contract", contract)?, one_struct("market", market)?);
        trade(&contract, &market, method_of(method)?, &mut Tables::default())
    }
}

/// The caller's book.
pub(super) struct Trades<'a> {
    contracts: (Structs<'a, penta_contract>, usize),
    markets: (Structs<'a, penta_market>, usize),
    method: Method,
}

impl Trades<'_> {
    /// The caller vouches for the arrays, and for the pointers inside their structs.
    pub unsafe fn new(
        contracts: *const penta_contract,
        count: usize,
        markets: *const penta_market,
        market_count: usize,
        method: *const penta_method,
    ) -> Checked<Self> {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            let contracts = (Structs::new("contracts", contracts, count)?, count);
            if market_count != 1 && market_count != count {
                return Fault::bad_call(format!("market_count is {market_count}: pass 1, or the count of {count}"));
            }
            let markets = (Structs::new("markets", markets, market_count)?, market_count);
            Ok(Self { contracts, markets, method: method_of(method)? })
        }
    }

    fn get(&self, index: usize, tables: &mut Tables) -> Checked<Trade> {
        let (contract, market) = (self.contracts.0.get(index)?, self.markets.0.get(index % self.markets.1)?);
        // SAFETY: the maker of `self` vouched for the pointers inside the structs.
        unsafe { trade(&contract, &market, self.method, tables) }
    }

    pub fn all(&self) -> Checked<Vec<Trade>> {
        let tables = &mut Tables::default();
        (0..self.contracts.1).map(|index| self.get(index, tables).map_err(|fault| fault.at(index))).collect()
    }
}

fn value_of(valuer: &mut Valuer, trade: &Trade, item: i32) -> Checked<f64> {
    let item = item_of(item)?;
    if item == Item::ImpliedVol && trade.market.returns.vol.is_nan() {
        let mut without_hint = trade.clone();
        without_hint.market.returns.vol = 0.0;
        return Ok(valuer.value(&without_hint, item)?);
    }
    Ok(valuer.value(trade, item)?)
}

/// One item of any contract: PENTA_ITEM_PRICE, a PENTA_GREEK or PENTA_ITEM_IMPLIED_VOL. method may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_value(
    contract: *const penta_contract,
    market: *const penta_market,
    method: *const penta_method,
    item: i32,
    value: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        write_number("value", value, error, || {
            value_of(&mut Valuer::default(), &one_trade(contract, market, method)?, item)
        })
    }
}

/// The name of the numerical method that penta_value would use, such as "fourier" or "grid". It does no pricing.
/// The string is never freed. A later release may choose another method, or have more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_method_name(
    contract: *const penta_contract,
    market: *const penta_market,
    method: *const penta_method,
    name: *mut *const c_char,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let name = Output::one("name", name)?;
            let engine = Valuer::default().engine(&one_trade(contract, market, method)?)?;
            name.finish(Engine::ALL[engine as usize].1.as_ptr())
        })
    }
}

/// A book: results[i * item_count + j] is items[j] of contracts[i], and so is statuses. There is one market
/// for each contract, or with a market_count of 1 one for all. A contract's items share their work, and
/// neighbouring Europeans of one law and expiry share a transform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_value_batch(
    contracts: *const penta_contract,
    count: usize,
    markets: *const penta_market,
    market_count: usize,
    method: *const penta_method,
    items: *const i32,
    item_count: usize,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let trades = Trades::new(contracts, count, markets, market_count, method)?;
            let items = array("items", items, item_count, MOST_ELEMENTS)?;
            batch::run_rows((count, item_count), control, results, statuses, |(valuer, tables), index, write| {
                let trade = trades.get(index, tables);
                for &item in items {
                    write(trade.as_ref().map_err(Fault::clone).and_then(|trade| value_of(valuer, trade, item)));
                }
            })
        })
    }
}
