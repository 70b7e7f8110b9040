//! The diffusions on a table that was fitted to the chain of a market whose motion is known.

use crate::markets::*;
use crate::sheet::{Cells, OMITTED};

fn fitted() -> Cells {
    let days = [7.0, 14.0, 30.0, 61.0, 91.0, 182.0, 273.0, 365.0, 547.0, 730.0];
    let quotes = listed(&days, 40, |years, strikes| europeans(heston, years, strikes));
    let row = |it: &Listed| format!("{}|{}|{}|{}|{}", it.right, it.strike, it.days / 365.0, it.bid, it.ask);
    sheet!("SURFACE", pasted(["type|strike|years|bid|ask".to_owned()].into_iter().chain(quotes.iter().map(row))), SPOT)
}

#[test]
fn hestons_numbers_come_back_from_his_own_chain() {
    let table = fitted();
    let fit = sheet!("HESTON", table.clone());
    for (item, expected) in
        [("variance", 0.03), ("mean", 0.045), ("reversion", 2.0), ("volvol", 0.6), ("correlation", -0.7)]
    {
        assert!((fit.item(item) / expected - 1.0).abs() < 0.05, "{item} in {fit:?}");
    }
    assert!(fit.item("rmse") < 1e-3);
    let held = sheet!("HESTON", table, OMITTED, "reversion=1; correlation=-50%");
    assert_eq!([held.item("reversion"), held.item("correlation")], [1.0, -0.5]);
    assert!(held.item("rmse") > 5.0 * fit.item("rmse"));
}

/// The market's own price is by QuantLib 1.44's finite differences, extrapolated.
#[test]
fn only_stochastic_volatility_gives_that_markets_barrier() {
    const TRADE: &str = "contract=barrier; type=call; kind=up-out; level=120; spot=100; strike=100; years=1";
    let table = fitted();
    let errors = ["dynamics=jumps", "dynamics=local", "dynamics=stochastic"]
        .map(|options| (sheet!("VALUE", TRADE, OMITTED, table.clone(), OMITTED, options).number() / 3.627 - 1.0).abs());
    assert!(errors[0] > 0.05 && errors[1] > 0.05 && errors[2] < 0.01, "{errors:?}");
}
