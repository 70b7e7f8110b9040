//! Picks the quotes to fit, and says how closely each should be met.

use super::carry::Carry;
use super::loss::median;
use super::screen::{self, Live, Maturity, Screened};
use super::{Chain, LeftOut};
use crate::error::Result;
use crate::{Exercise, Right, limits};

/// A single price stands for a spread of a tick, this share of its volatility either way,
const PRICE_VOL_BAND: f64 = 0.05;
/// and this share of what it is in the money.
const PRICE_INTRINSIC_BAND: f64 = 0.005;
/// No quote counts as tighter than this share of its neighbours, so that a stale one cannot rule them.
const LEAST_SHARE_OF_NEIGHBOURS: f64 = 0.4;
const NEIGHBOURS_EACH_SIDE: usize = 3;
/// The accuracy of prices, as a share of the forward.
pub const LEAST_TOLERANCE: f64 = 1e-6;
/// The log of the furthest strike over the forward.
const MOST_LOG_STRIKE: f64 = 12.0;

#[derive(Clone)]
pub struct Target {
    /// The quote, where a single price has been widened to a spread.
    pub quote: Live,
    /// The unit in which a residual is measured: about half the spread.
    pub tolerance: f64,
}

/// An expiry with something to fit.
pub struct Smile {
    pub years: f64,
    pub carry: Carry,
    /// Black's implied σ·√T at the money.
    pub total_vol: f64,
    pub targets: Vec<Target>,
}

pub fn choose(chain: &Chain, screened: &mut Screened, spot: f64) -> Result<Vec<Smile>> {
    let mut smiles = Vec::new();
    for maturity @ Maturity { carry, .. } in &screened.maturities {
        let mut leave_out = |quotes: &mut Vec<Live>, reason, is_out: &dyn Fn(&Live) -> bool| {
            let taken = quotes.extract_if(.., |quote| is_out(quote));
            taken.for_each(|quote| screened.left_out[quote.index] = Some(reason));
        };
        let mut quotes = maturity.quotes.clone();
        let slack = |quote: &Live| if screened.is_prices_only { intrinsic_band(quote, carry) } else { 0.0 };
        let is_outside = |quote: &Live| breaks_bounds(quote, slack(quote), chain.exercise, spot, carry);
        leave_out(&mut quotes, LeftOut::OutsideBounds, &is_outside);
        let covered = covered_strikes(&quotes, carry.forward);
        let is_covered = |quote: &Live| match quote.right {
            Right::Call => quote.strike <= covered.0,
            Right::Put => quote.strike >= covered.1,
        };
        leave_out(&mut quotes, LeftOut::InTheMoney, &is_covered);
        let mut maturity = Maturity { quotes, ..*maturity };
        let is_possible = |total_vol: &f64| *total_vol < limits::MAX_VOL * maturity.years.sqrt();
        let Some(total_vol) = maturity.atm_total_vol().filter(is_possible) else {
            leave_out(&mut maturity.quotes, LeftOut::OutsideBounds, &|_| true);
            continue;
        };
        if screened.is_prices_only {
            maturity.quotes.iter_mut().for_each(|quote| widen(quote, screened.tick, carry, total_vol));
        }
        let targets = with_tolerances(&maturity.quotes, (0.25 * screened.tick).max(LEAST_TOLERANCE * carry.forward));
        smiles.push(Smile { years: maturity.years, carry: *carry, total_vol, targets });
    }
    if smiles.is_empty() {
        return screen::nothing_to_fit(&screened.left_out);
    }
    Ok(smiles)
}

/// Whether the whole spread is outside the bounds of no arbitrage, or the strike absurdly far.
fn breaks_bounds(quote: &Live, slack: f64, exercise: Exercise, spot: f64, carry: &Carry) -> bool {
    let bounds = |share: f64, cash: f64| {
        (quote.right.sign() * (share - cash), if quote.right == Right::Call { share } else { cash })
    };
    let (mut least, mut most) = bounds(carry.discount * carry.forward, carry.discount * quote.strike);
    if exercise == Exercise::American {
        let now = bounds(spot, quote.strike);
        (least, most) = (least.max(now.0), most.max(now.1));
    }
    quote.ask + slack < least || quote.bid >= most || (quote.strike / carry.forward).ln().abs() > MOST_LOG_STRIKE
}

/// The strikes of the highest put and the lowest call that are out of the money.
fn covered_strikes(quotes: &[Live], forward: f64) -> (f64, f64) {
    let outside = quotes.iter().filter(|quote| !quote.is_in_the_money(forward));
    let strikes = |right| outside.clone().filter(move |quote| quote.right == right).map(|quote| quote.strike);
    (strikes(Right::Put).fold(0.0, f64::max), strikes(Right::Call).fold(f64::INFINITY, f64::min))
}

fn intrinsic_band(quote: &Live, carry: &Carry) -> f64 {
    PRICE_INTRINSIC_BAND * (quote.right.sign() * (carry.forward - quote.strike)).max(0.0)
}

/// Turns a single price into a spread.
fn widen(quote: &mut Live, tick: f64, carry: &Carry, atm_total_vol: f64) {
    let total_vol = carry.total_vol(quote.right, quote.strike, quote.european()).unwrap_or(atm_total_vol);
    let price = |scale: f64| carry.black(quote.right, quote.strike, scale * total_vol);
    let band = tick + 0.5 * (price(1.0 + PRICE_VOL_BAND) - price(1.0 - PRICE_VOL_BAND)) + intrinsic_band(quote, carry);
    (quote.bid, quote.ask) = (quote.bid - band, quote.ask + band);
}

fn with_tolerances(quotes: &[Live], least: f64) -> Vec<Target> {
    let target = |(index, &quote): (usize, &Live)| {
        let near = index.saturating_sub(NEIGHBOURS_EACH_SIDE)..quotes.len().min(index + NEIGHBOURS_EACH_SIDE + 1);
        let usual = median(quotes[near].iter().map(Live::half_spread));
        Target { quote, tolerance: quote.half_spread().max(LEAST_SHARE_OF_NEIGHBOURS * usual).max(least) }
    };
    quotes.iter().enumerate().map(target).collect()
}
