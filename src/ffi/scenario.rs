//! What a whole book makes or loses if the market moves.

use super::batch::{Outputs, penta_control, with_limits};
use super::contract::penta_contract;
use super::market::{penta_market, penta_method};
use super::pointers::{Growable, Kept, Output, Structs, end_of, free, initialise, one_struct, zeroed};
use super::status::{Checked, Fault, guarded, meaning, penta_error, penta_status};
use super::terms::Tables;
use super::value::{GREEKS, PENTA_ITEM_PRICE, Trades};
use crate::pricing::Book;
use crate::{Outlook, Shift, Total};

/// For penta_scenario: the change from today's value.
pub const PENTA_ITEM_PNL: i32 = 102;

/// How the market moves in a scenario. Start from penta_shift_init, which moves nothing.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct penta_shift {
    /// Set by penta_shift_init.
    pub size: u32,
    /// Unused; it keeps the struct free of padding.
    pub reserved: u32,
    /// The share by which each spot moves, times its market's beta. It moves at once and stays.
    pub spot_move: f64,
    /// What is added to each trade's vol to expiry.
    pub vol_move: f64,
    /// The calendar days that pass.
    pub days: f64,
}

impl Default for penta_shift {
    fn default() -> Self {
        zeroed()
    }
}

// SAFETY: it is `repr(C)`, starts with its size, and holds only numbers.
unsafe impl Growable for penta_shift {
    const FIRST_SIZE: usize = end_of!(Self, days: f64);
}

/// Sets the defaults: penta_shift_init(&shift, sizeof shift).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_shift_init(shift: *mut penta_shift, size: usize) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { initialise(shift, size) }
}

fn total_of(item: i32) -> Checked<Total> {
    match item {
        PENTA_ITEM_PNL => Ok(Total::Pnl),
        PENTA_ITEM_PRICE => Ok(Total::Price),
        _ => meaning("item", item, GREEKS).map(Total::Greek).map_err(|_| {
            Fault::bad_value(format!("item is {item}: use PENTA_ITEM_PNL, PENTA_ITEM_PRICE or a PENTA_GREEK"))
        }),
    }
}

/// The book's total after each shift: PENTA_ITEM_PNL, PENTA_ITEM_PRICE or a PENTA_GREEK. The book is as in
/// penta_value_batch. A trade that has expired counts as what it paid, with no interest. No trade is ever left out:
/// one that fails spoils the total, and the message gives its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_scenario(
    contracts: *const penta_contract,
    count: usize,
    markets: *const penta_market,
    market_count: usize,
    method: *const penta_method,
    shifts: *const penta_shift,
    shift_count: usize,
    item: i32,
    control: *const penta_control,
    results: *mut f64,
    statuses: *mut penta_status,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let (outputs, total) = (Outputs::new(results, statuses, shift_count)?, total_of(item)?);
            let trades = Trades::new(contracts, count, markets, market_count, method)?.all()?;
            let given = Structs::new("shifts", shifts, shift_count)?;
            let shift = |index| given.get(index).map(|it| Shift::new(it.spot_move, it.vol_move, it.days));
            let shifts = (0..shift_count).map(shift).collect::<Checked<Vec<_>>>()?;
            let totals = with_limits(control, |limits| Ok(Book::by_index(&trades).totals(&shifts, total, limits)?))?;
            let mut outcome = Ok(());
            for (index, total) in totals.into_iter().enumerate() {
                let total = total.map_err(|error| Fault::from(error.within(format_args!("in shift {index}"))));
                outputs.set(index, total.as_ref().copied().map_err(|fault| fault.status));
                outcome = outcome.and(total.map(drop));
            }
            outcome
        })
    }
}

/// The distribution of a book's profit. It belongs to the library, and later releases may add fields at its end.
#[repr(C)]
pub struct penta_risk_result {
    /// The loss that is passed with probability 1 - confidence, and the mean loss in that tail. A loss is positive.
    pub value_at_risk: f64,
    pub shortfall: f64,
    /// The probability of a gain.
    pub chance_of_profit: f64,
    /// The extremes of the profit over every spot: INFINITY and -INFINITY where they are unlimited.
    pub best: f64,
    pub worst: f64,
    /// The spots at which it is 0, lowest first.
    pub breakeven_count: usize,
    pub breakevens: *const f64,
}

/// The distribution of PENTA_ITEM_PNL after so many calendar days, for a book on one underlying. The spot moves
/// by the law of the market `law` under the pricing measure, and vols do not move. If that is null, it is the market
/// of the trade whose strike is nearest the spot. Pass the result to penta_risk_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_risk(
    contracts: *const penta_contract,
    count: usize,
    markets: *const penta_market,
    market_count: usize,
    method: *const penta_method,
    law: *const penta_market,
    days: f64,
    confidence: f64,
    control: *const penta_control,
    result: *mut *mut penta_risk_result,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let result = Output::one("result", result)?;
            let trades = Trades::new(contracts, count, markets, market_count, method)?.all()?;
            let law =
                (!law.is_null()).then(|| one_struct("law", law)?.read(0.0, &mut Tables::default())).transpose()?;
            Outlook::check_confidence(confidence)?;
            let book = Book::by_index(&trades);
            let outlook = with_limits(control, |limits| Ok(Outlook::of(book, days, law.as_ref(), limits)?))?;
            let (breakevens, mut kept) = (outlook.breakevens(), Kept::default());
            let found = penta_risk_result {
                value_at_risk: outlook.value_at_risk(confidence)?,
                shortfall: outlook.shortfall(confidence)?,
                chance_of_profit: outlook.chance_of_profit(),
                best: outlook.best().unwrap_or(f64::INFINITY),
                worst: outlook.worst().unwrap_or(f64::NEG_INFINITY),
                breakeven_count: breakevens.len(),
                breakevens: kept.array(breakevens),
            };
            result.finish(kept.behind(found))
        })
    }
}

/// Frees the result of penta_risk. A null pointer is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_risk_free(result: *mut penta_risk_result) {
    // SAFETY: every result comes from `penta_risk`.
    unsafe { free(result) }
}
