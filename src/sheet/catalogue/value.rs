//! The function of a whole book.

use super::Function;
use crate::sheet::arguments::*;
use crate::sheet::functions::value;
use crate::sheet::keys::Key::{self, *};

#[rustfmt::skip]
const FIELDS: &[Key] = &[
    Contract, Quantity, Side, Price, Type, Spot, Strike, Years, Rate, Vol, Skew, Kurt, Yield, Exercise, Steps,
    Model, Horizon, Days, Alpha, Measure, Mean, Errors, Today, Close, Epoch,
    Times, Kind, Level, Lower, Upper, Fixings, Rebate, Average, Past, PastAverage, Extreme, Amount, Pays, Paid, Start,
];

pub fn functions() -> Vec<Function> {
    let item = ITEM.help(
        "One or a row of price (the default), delta, gamma, vega, theta, rho, yieldrho, vanna, volga, skew, kurt, impliedvol and method.",
    );
    let shared =
        OPTIONS.help("Fields that all trades share, as text such as \"spot=100; rate=5%\", or as two columns.");
    let summary =
        "The value and risk of a book of any contracts, with a row for each trade and a column for each item.";
    let function = Function::new("VALUE", value::value, summary).takes(&[TRADES, item, TERMS, DIVIDENDS, shared]);
    vec![Function { keys: FIELDS, ..function }.example(
        r#"{"Type","Strike","Qty";"call",105,10;"put",95,-5},{"price","delta"},,,"spot=100; years=0.5; rate=5%; vol=0.2""#,
        "45.8168",
    )]
}
