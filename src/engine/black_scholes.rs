//! Black's formula (1976), undiscounted, and its inverse by Jäckel's "Let's be rational" (2015).

use crate::numerics::special::{at_least, normal_cdf};
use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility};

/// Black's put, where `deviation` is that of the log price at expiry, and may be 0.
pub fn put(forward: f64, strike: f64, deviation: f64) -> f64 {
    let d_plus = (forward / strike).ln() / at_least(deviation, f64::MIN_POSITIVE) + 0.5 * deviation;
    strike * normal_cdf(deviation - d_plus) - forward * normal_cdf(-d_plus)
}

/// The deviation at which [`put`] is `price`, if there is one.
pub fn implied_deviation(forward: f64, strike: f64, price: f64) -> Option<f64> {
    let problem = ImpliedBlackVolatility::builder()
        .option_price(price)
        .forward(forward)
        .strike(strike)
        .expiry(1.0)
        .is_call(false);
    problem.build()?.calculate::<DefaultSpecialFn>().filter(|deviation| deviation.is_finite())
}
