//! Leaves out the quotes that are no market, and sorts the rest into expiries.
//!
//! Everything later sees them in this one order, so the order of the rows cannot matter.

use super::carry::Carry;
use super::loss::median;
use super::{LeftOut, Quote};
use crate::Right;
use crate::error::{Result, refuse};

const MAX_EXPIRIES: usize = 200;

/// A quote with a usable bid and ask.
#[derive(Clone, Copy, Debug)]
pub struct Live {
    /// Its place in the chain.
    pub index: usize,
    pub right: Right,
    pub strike: f64,
    pub bid: f64,
    pub ask: f64,
    /// The estimated worth of early exercise.
    pub premium: f64,
}

impl Live {
    pub fn mid(&self) -> f64 {
        0.5 * (self.bid + self.ask)
    }

    pub fn half_spread(&self) -> f64 {
        0.5 * (self.ask - self.bid)
    }

    /// The mid of the European option.
    pub fn european(&self) -> f64 {
        self.mid() - self.premium
    }

    pub fn holds(&self, price: f64) -> bool {
        (self.bid..=self.ask).contains(&price)
    }

    pub fn is_in_the_money(&self, forward: f64) -> bool {
        (self.right == Right::Call) == (self.strike < forward)
    }
}

/// The quotes of one expiry by strike, with a call before its put.
pub struct Maturity {
    pub years: f64,
    pub quotes: Vec<Live>,
    /// Zero until [`super::carry::imply`] has found it.
    pub carry: Carry,
}

impl Maturity {
    pub fn by_strike(&self) -> impl Iterator<Item = &[Live]> {
        self.quotes.chunk_by(|a, b| a.strike == b.strike)
    }

    /// The median total vol of the five quotes nearest the money that have one.
    pub fn atm_total_vol(&self) -> Option<f64> {
        let (mut quotes, carry) = (self.quotes.clone(), self.carry);
        quotes.sort_by(|a, b| (a.strike - carry.forward).abs().total_cmp(&(b.strike - carry.forward).abs()));
        let total_vols = quotes.iter().filter_map(|quote| carry.total_vol(quote.right, quote.strike, quote.european()));
        let nearest: Vec<f64> = total_vols.take(5).collect();
        (!nearest.is_empty()).then(|| median(nearest))
    }
}

pub struct Screened {
    pub maturities: Vec<Maturity>,
    /// For each quote of the chain.
    pub left_out: Vec<Option<LeftOut>>,
    /// The step in which prices are quoted.
    pub tick: f64,
    /// Whether the chain has single prices, and no spreads.
    pub is_prices_only: bool,
    /// Whether parity gave the forwards. It is false until [`super::carry::imply`] has looked.
    pub has_parity: bool,
}

pub fn screen(quotes: &[Quote]) -> Result<Screened> {
    let mut left_out: Vec<_> = quotes.iter().map(Quote::fault).collect();
    let mut order: Vec<usize> = (0..quotes.len()).filter(|&index| left_out[index].is_none()).collect();
    let option = |index: usize| (quotes[index].years, quotes[index].strike, quotes[index].right == Right::Put);
    let key = |index: usize| (option(index), quotes[index].ask - quotes[index].bid, quotes[index].bid);
    order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("the quotes are finite"));
    let mut conflicts = 0;
    order.dedup_by(|&mut later, &mut kept| {
        let is_repeat = option(later) == option(kept);
        if is_repeat {
            left_out[later] = Some(LeftOut::Repeated);
            conflicts += usize::from(key(later) != key(kept));
        }
        is_repeat
    });
    if 2 * conflicts > order.len() {
        refuse!(
            WrongKind,
            "chain quotes the same type, strike and expiry again at another price {conflicts} times: \
             give one underlying at one moment, with each quote's expiry"
        );
    }
    let live = |&index: &usize| {
        let Quote { right, strike, bid, ask, .. } = quotes[index];
        Live { index, right, strike, bid, ask, premium: 0.0 }
    };
    let maturity = |indices: &[usize]| {
        let years = quotes[indices[0]].years;
        Maturity { years, quotes: indices.iter().map(live).collect(), carry: Carry::default() }
    };
    let maturities: Vec<_> = order.chunk_by(|&a, &b| quotes[a].years == quotes[b].years).map(maturity).collect();
    if maturities.len() > MAX_EXPIRIES {
        refuse!(OutOfRange, "chain has {} expiries: give at most {MAX_EXPIRIES}", maturities.len());
    }
    if maturities.is_empty() {
        return nothing_to_fit(&left_out);
    }
    let is_prices_only = order.iter().all(|&index| quotes[index].bid == quotes[index].ask);
    Ok(Screened { tick: tick(&maturities), maturities, left_out, is_prices_only, has_parity: false })
}

/// The largest round step that divides every price, from a thousandth of the middle strike down.
fn tick(maturities: &[Maturity]) -> f64 {
    let scale = maturities[0].quotes[maturities[0].quotes.len() / 2].strike;
    let prices = || maturities.iter().flat_map(|maturity| &maturity.quotes).flat_map(|quote| [quote.bid, quote.ask]);
    let divides = |step: &f64| prices().all(|price| (price / step - (price / step).round()).abs() < 1e-3);
    let largest = 10_f64.powf((1e-3 * scale).log10().ceil());
    let steps = [1.0, 0.5, 0.1, 0.05, 0.01, 0.005, 0.001].map(|share| share * largest);
    steps.into_iter().find(divides).unwrap_or(1e-6 * scale)
}

/// Refuses a chain of which every quote is left out.
pub fn nothing_to_fit<T>(left_out: &[Option<LeftOut>]) -> Result<T> {
    use LeftOut::*;
    let (count, reasons) = (|reason: LeftOut| reason.count_in(left_out), LeftOut::ALL);
    let given = reasons.into_iter().filter(|&reason| count(reason) > 0);
    let counts: Vec<String> = given.map(|reason| format!("{} {reason}", count(reason))).collect();
    let advice = match reasons.into_iter().max_by_key(|&reason| count(reason)) {
        _ if left_out.is_empty() => refuse!(WrongKind, "chain has no quotes: give at least one"),
        Some(Expired) => "set today= to the day of the quotes",
        Some(OutsideBounds) => "check spot, and that prices and strikes are in the same units",
        _ => "give quotes with a bid above 0 and an ask above the bid",
    };
    refuse!(NoSolution, "chain has no quote that can be fitted ({}): {advice}", counts.join(", "));
}
