//! Functions of a plain call or put.

use super::{DYNAMICS, Function, PRICING};
use crate::sheet::arguments::*;
use crate::sheet::functions::prices;

pub fn functions() -> Vec<Function> {
    vec![
        Function::new(
            "PRICE",
            prices::price,
            "The price of a European or American option under skewness and kurtosis.",
        )
        .takes(&OPTION)
        .takes(&[EXERCISE, STEPS, DIVIDENDS])
        .options(PRICING)
        .keys(DYNAMICS)
        .example(r#""put",100,100,1,0.05,0.2,-0.24,8.56,0,"american""#, "6.081"),
        Function::new(
            "FOURIER",
            prices::price,
            "The price of a European option in the limit of many steps, by Fourier transform.",
        )
        .takes(&OPTION)
        .options(PRICING)
        .example(r#""call",100,{90;100;110},0.5,0.05,0.2,-0.5,6"#, "13.5153"),
        Function::new("GREEK", prices::greek, "A sensitivity of the price of a European or American option.")
            .takes(&[GREEK])
            .takes(&OPTION)
            .takes(&[EXERCISE, STEPS, DIVIDENDS])
            .options(PRICING)
            .keys(DYNAMICS)
            .example(r#"{"delta","gamma","vega"},"call",100,100,1,0.05,0.2,-0.24,8.56"#, "0.6379"),
        Function::new(
            "IMPLIEDVOL",
            prices::implied_vol,
            "The volatility that gives a price. With no skew or kurt, it is the Black-Scholes volatility.",
        )
        .takes(&[TYPE, SPOT, STRIKE, YEARS, RATE, PRICE, SKEW, KURT, YIELD, EXERCISE, STEPS, DIVIDENDS])
        .options(PRICING)
        .keys(DYNAMICS)
        .example(r#""call",100,100,1,0.05,10.45"#, "0.2000"),
        Function::new(
            "SMILE",
            prices::smile,
            "The Black-Scholes volatility of the model's European price at a strike.",
        )
        .takes(&OPTION[1..])
        .takes(&[STEPS])
        .options(PRICING)
        .example("100,90,0.08,0,0.2,-0.5,3", "0.2083"),
    ]
}
