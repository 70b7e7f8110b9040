//! The spot, and each expiry's forward and discount.
//!
//! Put-call parity gives them with standard errors, and smooth curves join the expiries.
//! American quotes alternate between that and their early-exercise premiums, since each needs the other.

use super::curve::{Curve, Estimate, Prior, no_forward};
use super::loss::median;
use super::parity::{LEAST_PAIRS, Pairs};
use super::screen::{Maturity, Screened};
use super::{Chain, premium};
use crate::batch::{Halting, Limits};
use crate::engine::black_scholes;
use crate::error::{Result, Shown, refuse};
use crate::{Exercise, Right, limits};

/// Where the quotes say little and no rate is given, rates lean to this one.
const USUAL_RATE: f64 = 0.03;
const RATES: Prior = Prior { level: 0.0, slope: 0.04, slope_vol: 0.015, level_vol: 0.0 };
/// Dividends that were not listed come as steps.
const YIELDS: Prior = Prior { level: 0.3, slope: 0.03, slope_vol: 0.01, level_vol: 0.01 };
/// The quotes settle the rate if they give it to within this at some expiry.
const SETTLED_RATE: f64 = 0.0025;
/// Without pairs of a call and a put, the standard errors of the log spot and of a yield of 0.
const SPOT_ERROR: f64 = 0.002;
const YIELD_ERROR: f64 = 0.02;
const AMERICAN_ROUNDS: usize = 8;
/// An error in the rate comes back through the premiums, and so grows by about this factor.
const PREMIUM_FEEDBACK: f64 = 2.5;
/// About this share of an unlisted dividend reaches the premium of a call near the money.
const UNLISTED_SHARE: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default)]
pub struct Carry {
    pub forward: f64,
    /// The standard error of the forward's logarithm.
    pub std_error: f64,
    pub discount: f64,
}

impl Carry {
    /// Black's total vol at which a European has this price, if there is one.
    pub fn total_vol(&self, right: Right, strike: f64, price: f64) -> Option<f64> {
        let (held, paid) = self.as_put(right, strike);
        black_scholes::implied_deviation(held, paid, price / self.discount).filter(|&total_vol| total_vol > 0.0)
    }

    pub fn black(&self, right: Right, strike: f64, total_vol: f64) -> f64 {
        let (held, paid) = self.as_put(right, strike);
        self.discount * black_scholes::put(held, paid, total_vol)
    }

    /// Under Black's law a call is a put with forward and strike exchanged.
    fn as_put(&self, right: Right, strike: f64) -> (f64, f64) {
        if right == Right::Put { (self.forward, strike) } else { (strike, self.forward) }
    }
}

/// Sets the carry of each maturity, and the premium of each American quote. Returns the spot, which is the chain's
/// own if it has one.
pub fn imply(chain: &Chain, screened: &mut Screened, limits: Limits) -> Halting<f64> {
    let spot = if chain.has_vols { as_given(chain, screened) } else { from_prices(chain, screened, limits)? };
    if chain.is_on_a_future {
        check_one_future(chain, screened, spot)?;
        screened.maturities.iter_mut().for_each(|it| it.carry = Carry { forward: spot, std_error: 0.0, ..it.carry });
    }
    Ok(spot)
}

/// Those from which volatilities were turned into prices.
fn as_given(chain: &Chain, screened: &mut Screened) -> f64 {
    const SET: &str = "it was set with the prices";
    for Maturity { years, quotes, carry } in &mut screened.maturities {
        let forward = chain.quotes[quotes[0].index].forward.expect(SET);
        *carry = Carry { forward, std_error: 0.0, discount: (-chain.rate.expect(SET) * *years).exp() };
    }
    chain.spot.expect(SET)
}

/// Refuses an expiry whose own forward is clearly not the future's price.
fn check_one_future(chain: &Chain, screened: &Screened, future: f64) -> Result<()> {
    for maturity @ &Maturity { years, carry, .. } in &screened.maturities {
        let given = chain.has_vols.then_some(Estimate { value: carry.forward, error: 0.0 });
        let Some(Estimate { value, error }) = given.or_else(|| Pairs::of(maturity, screened).forward(carry.discount))
        else {
            continue;
        };
        if (value - future).abs() > 5.0 * error + SPOT_ERROR * future {
            let [future, value, years] = [future, value, years].map(Shown);
            refuse!(
                OutOfRange,
                "underlying is a future at {future}, but the quotes at {years} years are on one at {value}: give the \
                 expiries of one future, and leave spot out or give that of the quotes' time"
            );
        }
    }
    Ok(())
}

fn from_prices(chain: &Chain, screened: &mut Screened, limits: Limits) -> Halting<f64> {
    if chain.exercise == Exercise::European {
        return Ok(from_europeans(chain, screened, &vec![0.0; screened.maturities.len()])?);
    }
    // Premiums hide the rate, so the first round does not look for it.
    let mut spot = from_europeans(chain, screened, &[])?;
    for _ in 0..AMERICAN_ROUNDS {
        for maturity in &mut screened.maturities {
            limits.check_stop()?;
            premium::estimate(chain, maturity, spot)?;
        }
        // A premium's error comes in over about one total vol of strikes, and tilts the line of parity by that much.
        let errors = premium_errors(chain, &screened.maturities, spot).into_iter().zip(&screened.maturities);
        let tilts: Vec<_> = errors.map(|(error, it)| it.atm_total_vol().map_or(1.0, |vol| error / vol)).collect();
        spot = from_europeans(chain, screened, &tilts)?;
    }
    if screened.has_parity {
        let errors = premium_errors(chain, &screened.maturities, spot);
        for (Maturity { carry, .. }, error) in screened.maturities.iter_mut().zip(errors) {
            carry.std_error = carry.std_error.hypot(error);
        }
    }
    Ok(spot)
}

/// The standard error of each expiry's call premiums, as a share of the spot, from exercise for dividends that were
/// not listed. The size of those shows in the range of the prepaid forwards so far.
fn premium_errors(chain: &Chain, maturities: &[Maturity], spot: f64) -> Vec<f64> {
    let (mut least, mut most) = (spot, spot);
    let std_error = |&Maturity { years, carry, .. }: &Maturity| {
        let prepaid = carry.forward * carry.discount + chain.dividends_worth(years, carry.discount);
        (least, most) = (least.min(prepaid), most.max(prepaid));
        UNLISTED_SHARE * (most / least).ln()
    };
    maturities.iter().map(std_error).collect()
}

/// From the quotes less their premiums. `slope_errors` add to the standard error of each expiry's log discount, and
/// expiries beyond their number do not count towards the rate.
fn from_europeans(chain: &Chain, screened: &mut Screened, slope_errors: &[f64]) -> Result<f64> {
    let pairs: Vec<Pairs> = screened.maturities.iter().map(|maturity| Pairs::of(maturity, screened)).collect();
    let Screened { maturities, has_parity, .. } = screened;
    let most_pairs = pairs.iter().map(Pairs::len).max().unwrap_or(0);
    *has_parity = most_pairs >= LEAST_PAIRS;
    if !*has_parity && (chain.spot.is_none() || chain.rate.is_none()) {
        refuse!(
            WrongKind,
            "chain has at most {most_pairs} strikes of one expiry with both a call and a put, and parity needs \
             {LEAST_PAIRS} to imply the forward: give spot, and rate= in options"
        );
    }
    let discounts = discounts(chain, maturities, &pairs, slope_errors)?;
    if chain.is_on_a_future {
        let forwards = pairs.iter().zip(&discounts).filter_map(|(pairs, &discount)| pairs.forward(discount));
        let Some(forward) = chain.spot.or(forwards.min_by(|a, b| a.error.total_cmp(&b.error)).map(|it| it.value))
        else {
            return no_forward();
        };
        maturities
            .iter_mut()
            .zip(discounts)
            .for_each(|(it, discount)| it.carry = Carry { forward, std_error: 0.0, discount });
        return Ok(forward);
    }
    // The forward's worth today with its dividends, which is the spot less any yield.
    let mut prepaid = Vec::new();
    for ((maturity, pairs), &discount) in maturities.iter().zip(&pairs).zip(&discounts) {
        if let Some(forward) = pairs.forward(discount) {
            let worth = forward.value * discount + chain.dividends_worth(maturity.years, discount);
            prepaid.push((maturity.years, Estimate { value: worth.ln(), error: forward.error * discount / worth }));
        }
    }
    let anchor = match (prepaid.first(), chain.spot) {
        (Some((_, first)), _) if *has_parity => first.value,
        (_, Some(spot)) => spot.ln(),
        _ => return no_forward(),
    };
    prepaid.iter_mut().for_each(|(_, point)| point.value -= anchor);
    let curve = Curve::through(&prepaid, if *has_parity { YIELDS } else { Prior { level: SPOT_ERROR, ..YIELDS } })?;
    for (maturity, discount) in maturities.iter_mut().zip(discounts) {
        let Estimate { value, error } = curve.at(maturity.years);
        let forward = chain.net_of_dividends((anchor + value).exp(), maturity.years, discount)? / discount;
        maturity.carry = Carry { forward, std_error: error, discount };
        if prepaid.is_empty() {
            maturity.carry = without_pairs(maturity);
        }
    }
    // If the fit may move one forward, it must be free to move the others in step.
    if prepaid.is_empty() && maturities.iter().any(|maturity| maturity.carry.std_error > 0.0) {
        maturities.iter_mut().for_each(|maturity| maturity.carry.std_error = error_without_pairs(maturity));
    }
    Ok(chain.spot.unwrap_or_else(|| (anchor + curve.at(0.0).value).exp()))
}

/// The discount to each expiry, from a curve through the slopes of parity. Those that no rate could give are dropped.
fn discounts(chain: &Chain, maturities: &[Maturity], pairs: &[Pairs], slope_errors: &[f64]) -> Result<Vec<f64>> {
    let (mut points, mut absurd) = (Vec::new(), Vec::new());
    let feedback = if chain.exercise == Exercise::American { PREMIUM_FEEDBACK } else { 1.0 };
    for ((&Maturity { years, .. }, pairs), std_error) in maturities.iter().zip(pairs).zip(slope_errors) {
        let Some(Estimate { value, error }) = pairs.discount() else { continue };
        let reach = (limits::MAX_RATE * years).exp();
        if value > 0.0 && value + 5.0 * error + 0.1 > 1.0 / reach && value - 5.0 * error - 0.1 < reach {
            let excess_interest = -value.ln() - USUAL_RATE * years;
            points.push((years, Estimate { value: excess_interest, error: feedback * error / value + std_error }));
        } else if error < 0.1 {
            absurd.push(value);
        }
    }
    if absurd.len() > points.len() {
        refuse!(
            NoSolution,
            "chain has a call less its put falling by {} for each 1 of strike, where parity needs about 1: \
             give one underlying, with prices and strikes in the same units, and check which are the calls",
            Shown(median(absurd))
        );
    }
    let curve = Curve::through(&points, RATES)?;
    let is_settled = points.iter().any(|&(years, _)| curve.at(years).error < SETTLED_RATE * years);
    let interest = |years: f64| match chain.rate {
        // An American's premium hides the rate, and dividends that were not listed pass for a low one.
        Some(rate) if !is_settled || chain.exercise == Exercise::American => rate * years,
        _ => USUAL_RATE * years + curve.at(years).value,
    };
    Ok(maturities.iter().map(|maturity| (-interest(maturity.years)).exp()).collect())
}

fn error_without_pairs(maturity: &Maturity) -> f64 {
    SPOT_ERROR + YIELD_ERROR * maturity.years
}

/// Without pairs the forward starts from the spot. Quotes deep in the money bound it, and they or
/// a mix of calls and puts let the fit move it. Other quotes cannot tell it from the skew.
fn without_pairs(maturity: &Maturity) -> Carry {
    let (carry, std_error) = (maturity.carry, error_without_pairs(maturity));
    let total_vol = maturity.atm_total_vol().unwrap_or(0.0);
    let right = maturity.quotes[0].right;
    if maturity.quotes.iter().any(|quote| quote.right != right) {
        return Carry { std_error, ..carry };
    }
    let sign = right.sign();
    let deep = maturity.quotes.iter().filter(|quote| sign * (carry.forward / quote.strike).ln() > total_vol);
    // A call is worth more than the forward less its strike, and a put more than the reverse.
    let mut bounds: Vec<f64> =
        deep.map(|quote| sign * quote.strike + (quote.ask - quote.premium) / carry.discount).collect();
    bounds.sort_by(f64::total_cmp);
    let Some(bound) = bounds.get(bounds.len() / 4) else { return Carry { std_error: 0.0, ..carry } };
    let forward = sign * bound.min(sign * carry.forward);
    // A bound that is far off means a wrong spot, which must not pass for a yield.
    let is_near = (forward / carry.forward).ln().abs() < 10.0 * std_error;
    Carry { forward: if is_near { forward } else { carry.forward }, std_error, ..carry }
}
