//! Columns in percent, and curves that are laid out as a publisher has them.

use crate::books::{assert_says, book, cells, on_table};
use crate::sheet;
use crate::sheet::OMITTED;

const SHARED: &str = "type=put; strike=95; spot=100; errors=text";

#[test]
fn a_header_may_say_percent() {
    let in_both = |headers: &str, rows: &str| {
        let table = format!("years,{headers}|{rows}");
        (book(&table, SHARED).numbers(0), on_table(OMITTED, cells(&table), "").number())
    };
    let expected = in_both("rate,vol,yield", "0.25,0.05,0.2,0|1,0.00125,0.3,0.02");
    for headers in [
        "Rate (%),Vol %,Yield [%]",
        "r%,IV (%),Div Yield (% p.a.)",
        "Rate in %,Volatility (percent),% Yield",
        "Risk-free rate (in %),Implied Vol. (％),q [pct]",
    ] {
        assert_eq!(in_both(headers, "0.25,5,20,0|1,0.125,30,2"), expected, "{headers}");
        assert_eq!(in_both(headers, "0.25,5%,20,0|1,0.125%,30 %,2"), expected, "{headers}");
    }
    // A saved table may have such a column beside the one that it is priced from.
    assert_eq!(in_both("rate,vol,yield,Rate in %", "0.25,0.05,0.2,0,9|1,0.00125,0.3,0.02,9"), expected);
    assert_says(book("years,rate,Vol,IV (%)|1,0.05,3,20", SHARED), "second header for vol");
    assert_says(book("years,rate,vol,Strike (%)|1,0.05,0.2,95", SHARED), "nearly strike");
    assert_says(on_table(0.05, cells("years,vol,Skew (%)|1,0.2,3"), ""), "nearly skew");
}

#[test]
fn a_fraction_under_such_a_header_is_refused() {
    for table in [
        "years,rate,Vol %|0.5,0.05,0.2|1,0.05,0.3",
        "years,rate,Vol %|0.5,0.05,1.2|1,0.05,0.9",
        "years,rate,Vol %|0.5,0.05,0.2|1,0.05,30",
        "years,Rate (%),vol|0.5,0.05,0.2|1,5%,0.2",
        "years,rate,vol,Yield (%)|0.5,0.05,0.2,0.02|1,0.05,0.2,0",
    ] {
        assert_says(book(table, SHARED), "take the % out of the header");
        assert_says(on_table(OMITTED, cells(table), ""), "take the % out of the header");
    }
}

#[test]
fn a_curve_that_lies_on_its_side_is_called_so() {
    for curve in [
        "1M,3M,1Y|0.05,0.045,0.04",
        "Tenor,1M,3M|Rate,0.05,0.04",
        "Years,0.25,1|Zero,0.05,0.04",
        ",2025-03-01,2025-09-01|rate,0.05,0.04",
        "Treasury curve,,|Date,1 Mo,1 Yr|2025-01-01,4.4,4.2",
        "Date,45717,45901|rate,0.05,0.04|vol,0.2,0.2",
    ] {
        assert_says(on_table(cells(curve), 0.2, "today=2025-01-01"), "times across a row");
        let trade = format!("{SHARED}; years=1; vol=0.2");
        assert_says(sheet!("VALUE", trade.as_str(), OMITTED, cells(curve)), "times across a row");
    }
    assert_says(on_table(0.05, cells("Tenor,Expiry,vol|3M,45717,x|1Y,0.9,0.2"), "today=2025-01-01"), "column vol");
}

#[test]
fn a_curve_of_yields_is_not_taken_for_the_rate() {
    for curve in ["Maturity,Yield|3M,0.05|1Y,0.04", "Maturity,Yield|3M,5.1|1Y,4.2", "Maturity,Yield (%)|3M,5|1Y,4"] {
        assert_says(on_table(cells(curve), 0.2, ""), "means the dividend yield: if that column holds interest rates");
    }
    let (trade, yields) = (format!("{SHARED}; years=1; vol=0.2"), cells("Maturity,Yield|1Y,0.02"));
    assert_says(sheet!("VALUE", trade.as_str(), OMITTED, yields.clone()), "head it rate");
    let together = on_table(OMITTED, cells("years,rate,yield,vol|1,0.05,0.02,0.2"), "").number();
    assert_eq!(on_table(yields, cells("years,rate,vol|1,0.05,0.2"), "").number(), together);
}
