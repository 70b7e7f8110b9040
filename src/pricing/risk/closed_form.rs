//! The Greeks of Black and Scholes (1973), with a yield as in Merton (1973).

use super::Greek;
use crate::description::{Claim, Description};
use crate::model::Process;
use crate::numerics::special::{normal_cdf, normal_pdf};

/// `None` unless this is a holding, or a European call or put under one lognormal law.
pub fn greek(description: &Description, process: &Process, spot: f64, greek: Greek) -> Option<f64> {
    let Claim { payoff, years, .. } = match description {
        Description::Holding(holding) => return Some(if greek == Greek::Delta { holding.shares } else { 0.0 }),
        other => other.claim().filter(|claim| claim.is_european() && claim.payoff.is_option())?,
    };
    let levy = process.constant()?;
    let (sign, vol, years) = (payoff.side.sign(), levy.law.gaussian_vol()?, *years);
    let deviation = vol * years.sqrt();
    let d_plus = ((spot / payoff.strike).ln() + levy.growth * years) / deviation + 0.5 * deviation;
    let d_minus = d_plus - deviation;
    let kept = (-levy.dividend_yield() * years).exp();
    let shares = sign * kept * normal_cdf(sign * d_plus);
    let loan = sign * payoff.strike * levy.discount(years) * normal_cdf(sign * d_minus);
    let density = kept * normal_pdf(d_plus);
    match greek {
        Greek::Delta => Some(shares),
        Greek::Gamma => Some(density / (spot * deviation)),
        Greek::Vega => Some(spot * density * years.sqrt()),
        Greek::Theta => {
            Some(levy.dividend_yield() * spot * shares - levy.rate * loan - 0.5 * spot * density * deviation / years)
        }
        Greek::Rho => Some(years * loan),
        Greek::YieldRho => Some(-years * spot * shares),
        Greek::Vanna => Some(-density * d_minus / vol),
        Greek::Volga => Some(spot * density * years.sqrt() * d_plus * d_minus / vol),
        Greek::Skew | Greek::Kurt => None,
    }
}
