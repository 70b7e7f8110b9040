//! Options on a future, and rates that the user gives.

use crate::markets::*;
use crate::sheet::{OMITTED, column};

const DAYS: [f64; 2] = [45.0, 120.0];

/// Black-Scholes Americans.
fn americans(spot: f64, payout: f64, dividends: &[f64]) -> Vec<Listed> {
    let dividends = if dividends.is_empty() {
        OMITTED
    } else {
        crate::sheet::Cells(vec![dividends.iter().map(|&it| it.into()).collect()])
    };
    listed(&DAYS, 21, |years, strikes| {
        let [calls, puts] = ["call", "put"].map(|right| {
            let strikes = column(strikes.iter().copied());
            sheet!(
                "PRICE",
                right,
                spot,
                strikes,
                years,
                RATE,
                0.25,
                0.0,
                0.0,
                payout,
                "american",
                OMITTED,
                dividends.clone()
            )
            .numbers(0)
        });
        calls.into_iter().zip(puts).map(Into::into).collect()
    })
}

#[test]
fn a_futures_yield_is_its_rate() {
    let quotes = americans(SPOT, RATE, &[]);
    let formula = Formula::new(cells(&quotes), "exercise=american; underlying=future; rate=4%");
    assert!((formula.item("spot").number() - SPOT).abs() < 0.02);
    for row in &formula.item("table").0[1..] {
        assert!(row[1] == row[2] && (row[1].number() - RATE).abs() < 1e-14);
    }
    assert!(formula.share_inside(&only(&quotes, |quote| quote.bid > 0.0), "american") > 0.97);
    let calls = Formula::new(cells(&only(&quotes, |it| it.right == "call")), &formula.options).with_spot(SPOT);
    assert!(calls.item("inside").number() > 0.97);
    assert_refused(formula.with_spot(102.0), "underlying is a future at 102, but the quotes");
}

#[test]
fn expiries_on_different_futures_are_refused() {
    let chain = cells(&european_chain(heston, &[30.0, 365.0], 15));
    assert_refused(Formula::new(chain.clone(), "underlying=future"), "give the expiries of one future");
    let mut paying = Formula::new(chain, "underlying=future");
    paying.dividends = pasted(["0.1|1".to_owned()]);
    assert_refused(paying, "leave yield and dividends out");
}

#[test]
fn dividends_that_are_not_listed_do_not_overrule_the_rate() {
    let formula = Formula::new(cells(&americans(SPOT, 0.0, &[0.1, 1.5])), "exercise=american; rate=4%");
    assert!(formula.item("expiries").numbers(2).iter().all(|rate| (rate - RATE).abs() < 1e-14));
}

#[test]
fn a_large_chain_with_dividends_reports_prices_to_their_accuracy() {
    let quotes = european_chain(heston, &[300.0, 400.0, 500.0, 600.0, 700.0, 800.0], 130);
    let mut formula = Formula::new(cells(&quotes), "exercise=american; rate=4%");
    formula.dividends = pasted((0..8).map(|quarter| format!("{}|0.4", 0.1 + 0.25 * f64::from(quarter))));
    let (quotes, reported): (Vec<_>, Vec<_>) = fitted(&formula.item("quotes")).into_iter().step_by(37).unzip();
    let errors: Vec<f64> =
        formula.prices(&quotes, "american").iter().zip(reported).map(|(a, b)| (a - b).abs()).collect();
    assert!(errors.iter().all(|&error| error < 2e-5 * SPOT) && errors.iter().any(|&error| error > 1e-9), "{errors:?}");
}
