//! Payoffs at expiry that have a closed form or a transform. One transform serves every strike of an expiry.

use crate::contract::Right;
use crate::description::{Claim, Holding, Payoff, Side, TOUCH};
use crate::engine::fourier::{self, Puts, wing_put};
use crate::engine::reflection::Brownian;
use crate::error::Result;
use crate::limits;
use crate::model::Levy;
use crate::numerics::special::{at_least, at_most};
use crate::pricing::Scenario;
use std::cell::OnceCell;

/// Every European of one expiry.
#[derive(Debug)]
pub struct Europeans {
    process: Levy,
    years: f64,
    discount: f64,
    /// The mean gross return to expiry.
    forward: f64,
    /// Calls struck above this multiple of spot are priced as puts on the dual process, since
    /// parity would scale a put's rounding by the strike.
    far_call: f64,
    is_certain: bool,
    puts: Puts,
    dual_puts: OnceCell<Puts>,
}

impl Europeans {
    pub fn new(process: &Levy, years: f64) -> Self {
        let forward = (process.growth * years).exp();
        let far_call = forward * if process.law.gaussian_vol().is_some() { 1.0 } else { 30.0 };
        let puts = Puts::new(&process.law, years);
        Self {
            process: process.clone(),
            years,
            discount: process.discount(years),
            forward,
            far_call,
            is_certain: years == 0.0 || process.law.is_certain(),
            puts,
            dual_puts: OnceCell::new(),
        }
    }

    #[inline]
    pub fn price(&self, right: Right, spot: f64, strike: f64) -> Result<f64> {
        limits::amount("spot", spot)?;
        limits::amount("strike", strike)?;
        let (ratio, forward) = (strike / spot, spot * self.forward);
        let floor = at_least(right.sign() * (forward - strike), 0.0);
        let (mean_payoff, ceiling) = match right {
            _ if self.is_certain => (floor, floor),
            Right::Put => (spot * self.puts.at(ratio), strike),
            Right::Call if ratio <= self.far_call => (spot * self.puts.at(ratio) + (forward - strike), forward),
            Right::Call => {
                let dual_puts = self.dual_puts.get_or_init(|| Puts::new(&self.process.dual().law, self.years));
                (self.forward * dual_puts.at(1.0 / ratio) * strike, forward)
            }
        };
        // Rounding can leave a price a few digits outside the bounds that it is known to keep.
        limits::representable(self.discount * at_most(at_least(mean_payoff, floor), ceiling) + 0.0)
    }

    /// The same price, with its leading digits right even when it is far out of the money.
    pub fn wing_price(&self, right: Right, spot: f64, strike: f64) -> Result<f64> {
        let price = self.price(right, spot, strike)?;
        if price > 1e-5 * self.discount * strike.min(spot * self.forward) {
            return Ok(price);
        }
        let mean_payoff = match right {
            Right::Put => spot * wing_put(&self.process.law, self.years, strike / spot),
            Right::Call => self.forward * wing_put(&self.process.dual().law, self.years, spot / strike) * strike,
        };
        limits::representable(self.discount * at_least(mean_payoff, 0.0))
    }
}

/// The value of a payoff at expiry, with no cash dividends on the way.
pub(super) fn european(scenario: &Scenario, payoff: &Payoff, spot: f64) -> Result<f64> {
    let (&Payoff { holding: Holding { shares, cash }, side, strike, .. }, years) = (payoff, scenario.years);
    if payoff.is_option() {
        return scenario.europeans().price(if side == Side::Above { Right::Call } else { Right::Put }, spot, strike);
    }
    // Cash and shares are each paid with the chance under their own numeraire.
    let part = |amount: f64, levy: Levy| {
        let (law, level) =
            if side == Side::Above { (levy.law.mirrored(), spot / strike) } else { (levy.law.clone(), strike / spot) };
        let chance = if strike == 0.0 { 1.0 } else { fourier::chance_below(&law, years, level.ln() - TOUCH) };
        amount * levy.discount(years) * at_most(at_least(chance, 0.0), 1.0)
    };
    let levy = scenario.process.between(0.0, years);
    let in_shares = if shares == 0.0 { 0.0 } else { part(shares * spot, levy.in_shares()) };
    Ok(in_shares + if cash == 0.0 { 0.0 } else { part(cash, levy) })
}

/// The value of a European claim under Black-Scholes, whose barrier is always watched.
pub(super) fn by_reflection(scenario: &Scenario, claim: &Claim, spot: f64) -> Result<f64> {
    let (levy, Payoff { holding, side, strike, .. }) = (scenario.process.first(), &claim.payoff);
    let (Some(paths), Some(barrier)) = (Brownian::new(levy, claim.years), &claim.barrier) else {
        unreachable!("the route has checked both")
    };
    let (barriers, strike) = (((barrier.levels.0 / spot).ln(), (barrier.levels.1 / spot).ln()), (strike / spot).ln());
    let paying = if *side == Side::Above { (strike, f64::INFINITY) } else { (f64::NEG_INFINITY, strike) };
    let untouched = |amount: f64, power: f64, range| {
        if amount == 0.0 { 0.0 } else { amount * levy.discount(claim.years) * paths.surviving(barriers, power, range) }
    };
    let out = untouched(holding.shares * spot, 1.0, paying) + untouched(holding.cash, 0.0, paying);
    Ok(match claim.rebate() {
        rebate if claim.knocks_in() => {
            european(scenario, &claim.payoff, spot)? - out + untouched(rebate, 0.0, (f64::NEG_INFINITY, f64::INFINITY))
        }
        0.0 => out,
        rebate => out + rebate * paths.paid_at_touch(barriers, levy.rate),
    })
}
