//! Functions of market data.

use super::Function;
use crate::sheet::arguments::*;
use crate::sheet::functions::estimates;
use crate::sheet::options::Key::{self, *};

const SAMPLING: &[Key] = &[Horizon, Days, Data, Errors, Column, Splits, Epoch];

pub fn functions() -> Vec<Function> {
    let history = HISTORY.help("A download with its headers, or prices alone or beside their dates. Dates give the order and the period; without them the oldest daily price must come first.");
    let quotes = [
        TYPE,
        SPOT,
        STRIKE,
        YEARS,
        RATE,
        PRICE.help("The quoted prices. Blank and zero ones, marks such as - and rows at expiry are skipped."),
        YIELD,
        EXERCISE,
    ];
    vec![
        Function::new("MOMENTS", estimates::moments, "The vol, skew and kurt of a price history, ready for PRICE, with other statistics of its log returns.")
            .takes(&[history, ITEM.help("vol, skew, kurt, mean, count, min, q1, median, q3, max, period or skipped. Omit it for a table of all but the last two.")])
            .options(SAMPLING)
            .example(r#"{100;101;99.5;100.2;97;98.1},"vol""#, "0.3040"),
        Function::new("FIT", estimates::fit, "The normal inverse Gaussian or generalised hyperbolic law of greatest likelihood for a price history.")
            .takes(&[history, LAW])
            .takes(&[ITEM.help("vol, skew, kurt, mean, lambda, alpha, beta, delta, mu, alphabar, sigma, gamma, loglik, aic, period or skipped. Omit it for a table of all but the last two.")])
            .options(SAMPLING)
            .example(r#"{100;101;100.5;100.7;97;97.4;98;97.8;98.1;101;100.6;100.9;101;100.2;100.4;99;99.3;99.2;100.1;100;100.4},"nig","vol""#, "0.2225"),
        Function::new("CALIBRATE", estimates::calibrate, "The vol, skew and kurt that fit quoted option prices best, by least squares.")
            .takes(&quotes.map(Argument::quoted))
            .takes(&[ITEM.help("vol, skew, kurt, rmse, arpe, ape, count or atbound. Omit it for a table of them all.")])
            .options(&[Model, Horizon, Days, Measure, Mean, Errors, Today, Close, Epoch])
            .example(r#""put",100,{85;90;95;100;105},0.25,0.03,{0.48;0.9;1.72;3.3;6.12},,,"vol","model=nig""#, "0.2143"),
        Function::new("FITERROR", estimates::fit_error, "How far model prices are from the market's.")
            .takes(&[MARKET, MODEL, ITEM.help("rmse, arpe or ape, the last two in percent. Omit it for a table of them all.")])
            .example(r#"{10;30},{11;28},"rmse""#, "1.5811"),
        Function::new("ENTROPY", estimates::entropy, "The minimal entropy martingale probabilities of a step's moves, as a column.")
            .takes(&[MOVES, PROBS, GROWTH, ITEM.help("tilt gives the exponent that reweights the moves. Omit it for the probabilities.")])
            .example("{0.98;1;1.02},{0.2;0.5;0.3},1.0001", "0.2450"),
    ]
}
