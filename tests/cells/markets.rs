//! Books on several underlyings, their scenarios and their risk, as people type them.

use crate::books::{assert_says, cells};
use crate::sheet::{Cells, OMITTED, Value, column};
use crate::{NOT_AVAILABLE, sheet};

const SHARED: &str = "type=put; years=0.5; rate=5%; errors=text";
const MARKETS: &str = "underlying,spot,vol|XYZ,100,0.2|ABC,50,0.3";

fn put(spot: f64, strike: f64, rate: f64, vol: f64) -> f64 {
    sheet!("PRICE", "put", spot, strike, 0.5, rate, vol).number()
}

fn value(trades: &str, terms: &str, shared: &str) -> Cells {
    sheet!("VALUE", cells(trades), OMITTED, cells(terms), OMITTED, format!("{SHARED}; {shared}").as_str())
}

#[test]
fn a_trades_own_cell_wins_then_its_market_and_then_the_options() {
    let found = value(
        "underlying,strike,vol,spot|XYZ,100,,|ABC,50,,|XYZ,100,0.4,|ABC,50,,55|NEW,9,,",
        "Markets,,,|Underlying,Spot,Vol,Rate|XYZ,100,0.2,0.01|abc,50,,",
        "vol=0.25; spot=10",
    );
    let expected = [
        put(100.0, 100.0, 0.01, 0.2),
        put(50.0, 50.0, 0.05, 0.25),
        put(100.0, 100.0, 0.01, 0.4),
        put(55.0, 50.0, 0.05, 0.25),
        put(10.0, 9.0, 0.05, 0.25),
    ];
    assert_eq!(found, column(expected));
}

#[test]
fn an_underlying_is_known_however_it_is_written() {
    let expected = column([put(100.0, 100.0, 0.05, 0.2), put(50.0, 50.0, 0.05, 0.3)]);
    for (header, [one, other], [first, second]) in [
        ("Ticker", ["C", "P"], ["C", "P"]),
        ("Ticker", ["T", "DTE"], ["T", "DTE US"]),
        ("Symbol", ["XYZ   240621P00100000", "ABC Jun 21 2024 50 Put"], ["xyz", "ABC US Equity"]),
        ("Root", ["SPXW", "BRK B"], ["^SPX", "BRK.B"]),
        ("Ticker", ["7203", "0700"], ["7203", "700"]),
        ("Symbol", ["NIFTY24JAN100PE", "NA"], ["NIFTY", "NA"]),
        ("Underlying", ["CLZ4", "S&P 500"], ["CLZ4", "s&p500"]),
    ] {
        let trades = format!("{header},strike|{one},100|{other},50");
        assert_eq!(value(&trades, &format!("Symbol,Last,IV (%)|{second},50,30|{first},100,20"), ""), expected, "{one}");
        assert_says(value(&trades, "", "spot=100; vol=0.2"), "more than one underlying");
    }
    let text = column(["underlying=XYZ; strike=100", "underlying=ABC; strike=50"]);
    assert_eq!(sheet!("VALUE", text.clone(), OMITTED, cells(MARKETS), OMITTED, SHARED), expected);
    assert_says(sheet!("VALUE", text, OMITTED, OMITTED, OMITTED, "spot=100; errors=text"), "XYZ and ABC");
    assert_eq!(value("strike|50", MARKETS, "underlying=ABC").number(), put(50.0, 50.0, 0.05, 0.3));
}

#[test]
fn a_book_on_one_underlying_keeps_its_one_spot() {
    let expected = column([put(100.0, 100.0, 0.05, 0.2), put(100.0, 95.0, 0.05, 0.2)]);
    for rows in [
        "Symbol,strike|SPX240621P00100000,100|SPXW240620P00095000,95",
        "Symbol,strike|Long put,100|Short put,95",
        "Security,strike|Put A,100|PUT2,95",
        "Symbol,strike|P100,100|P95,95",
        "Ticker,strike|XYZ,100|,95",
        "Underlying,strike,spot|XYZ,100,100|ABC,95,",
        "Beta,strike,Sticky,Betas,Confidence|high,100,yes,1,low|,95,no,2,",
    ] {
        assert_eq!(value(rows, "", "spot=100; vol=0.2"), expected, "{rows}");
    }
}

#[test]
fn each_underlying_has_its_own_curves_and_dividends() {
    let terms =
        "underlying,date,spot,rate,vol|XYZ,21/03/2024,100,0.03,0.25|ABC,01/02/2024,50,,0.4|XYZ,01/12/2024,,0.04,0.2";
    let dividends =
        cells("Ticker,Ex date,Amount|ABC,2024-03-01,0.5|OTHER,2024-03-01,9|XYZ,2024-02-01,1|XYZ,2024-05-01,1");
    let (trades, today) = (cells("underlying,strike,vol|XYZ,100,|ABC,50,|XYZ,100,0.3"), "today=2024-01-05");
    let alone = |spot: f64, rate: Cells, vol: Cells, paid: &str| {
        sheet!("PRICE", "put", spot, spot, 0.5, rate, vol, 0.0, 0.0, 0.0, "E", 0.0, cells(paid), today).number()
    };
    let rates = || cells("date,rate|2024-03-21,0.03|2024-12-01,0.04");
    let expected = [
        alone(100.0, rates(), cells("date,vol|2024-03-21,0.25|2024-12-01,0.2"), "2024-02-01,1|2024-05-01,1"),
        alone(50.0, 0.05.into(), cells("date,vol|2024-02-01,0.4"), "2024-03-01,0.5"),
        alone(100.0, rates(), 0.3.into(), "2024-02-01,1|2024-05-01,1"),
    ];
    let shared = format!("{SHARED}; vol=0.9; {today}");
    assert_eq!(sheet!("VALUE", trades, OMITTED, cells(terms), dividends, shared.as_str()), column(expected));
}

#[test]
fn a_trades_own_zero_wins_over_its_markets_curve() {
    let terms = "underlying,years,spot,vol,yield|XYZ,1,100,0.2,0.05|ABC,1,50,0.3,0.01";
    assert_eq!(value("underlying,strike,yield|XYZ,100,0", terms, ""), value("underlying,strike|XYZ,100", MARKETS, ""));
}

#[test]
fn a_saved_term_table_keeps_its_meaning_whatever_names_it_lists() {
    let expected = value("strike|100", "years,vol|0.25,0.3|1,0.2", "spot=105");
    for terms in [
        "Underlying,years,vol,Spot,Days,Model|SPX,0.25,0.3,100,91,mine|,1,0.2,100,365,mine",
        "Underlying,years,vol|ESH4,0.25,0.3|ESZ4,1,0.2",
        "Underlying,years,vol|4370,0.25,0.3|4420,1,0.2",
        "Ticker,years,vol|USSW3M,0.25,0.3|USSW1,1,0.2",
        "Underlying,SPX|years,vol|0.25,0.3|1,0.2",
        "Underlying,Spot|SPX,100|years,vol|0.25,0.3|1,0.2",
    ] {
        for trades in ["strike|100", "Symbol,strike|SPY,100", "Symbol,strike|SPX,100"] {
            assert_eq!(value(trades, terms, "spot=105"), expected, "{terms} {trades}");
        }
    }
}

#[test]
fn a_market_that_cannot_be_told_is_an_error() {
    let book = "underlying,strike|XYZ,100|ABC,50";
    for (trades, terms, part) in [
        ("strike|100", MARKETS, "underlying is blank, but terms is for 2"),
        ("underlying,strike|XZY,100", MARKETS, "spot is blank for XZY"),
        (book, "underlying,spot,vol|XYZ,100,0.2|XYZ,101,0.2", "in rows 2 and 3 of terms, spot is 100 and 101 for XYZ"),
        (book, "underlying,spot,vol|XYZ,100,0.2|,50,0.2", "in row 3 of terms, underlying is blank"),
        (book, "underlying,spot,vol,Yeild|XYZ,100,0.2,0.01", "nearly yield"),
        (book, "underlying,spot,vol,Fwd Div Yield|XYZ,100,0.2,0.01", "may mean yield"),
        (book, "underlying,spot,vol,Dividend|XYZ,100,0.2,1", "give cash in dividends"),
        (book, "underlying,years,spot,vol|ABC,1,50,0.2|XYZ,1,100,0.3|XYZ,2,100,0.1", "between row 3 and row 4"),
    ] {
        assert_says(value(trades, terms, ""), part);
    }
    let paying = |trades, paid| sheet!("VALUE", cells(trades), OMITTED, cells(MARKETS), cells(paid), SHARED);
    assert_says(paying(book, "0.25,1,special"), "dividends has 3 columns and starts with 0.25");
    assert_says(paying(book, "ABC,0.1,1|XYZ,soon,1"), "in row 2, the time in dividends");
}

#[test]
fn an_implied_vol_is_that_of_each_trades_own_price() {
    let (trades, items) = (cells("contract,strike,price,vol|,100,6,|,100,,0.2|share,,99,|,100,,"), cells("price,vega"));
    let found = sheet!("VALUE", trades, items, OMITTED, OMITTED, format!("{SHARED}; spot=100; vol=implied").as_str());
    let vol = sheet!("IMPLIEDVOL", "put", 100.0, 100.0, 0.5, 0.05, 6.0).number();
    let vega = |vol: f64| sheet!("GREEK", "vega", "put", 100.0, 100.0, 0.5, 0.05, vol).0[0][0].clone();
    let expected =
        [[6.0.into(), vega(vol)], [put(100.0, 100.0, 0.05, 0.2).into(), vega(0.2)], [100.0.into(), 0.0.into()]];
    assert_eq!(found.0[..3], expected);
    assert!(found.0[3][0].text().contains("in row 5, vol is implied, but price is missing"));
    let price =
        sheet!("PRICE", "put", 100.0, 100.0, 0.5, 0.05, "implied", 0.0, 0.0, 0.0, "E", 0.0, OMITTED, "errors=text");
    assert_says(price, "enter a number");
}

fn scenario(trades: Cells, moves: impl Into<Cells>, days: impl Into<Cells>, item: &str) -> Cells {
    sheet!("SCENARIO", trades, moves.into(), OMITTED, days.into(), item, cells(MARKETS), OMITTED, SHARED)
}

#[test]
fn a_grid_has_a_total_or_an_error_in_each_cell() {
    let book = || cells("underlying,strike,quantity,beta|XYZ,100,2,|,,,|ABC,50,-1,2");
    let grid = scenario(book(), cells("-10%|0|-0.6|soon"), cells("0,400"), "price");
    let today = 2.0 * put(90.0, 100.0, 0.05, 0.2) - put(40.0, 50.0, 0.05, 0.3);
    assert_eq!(grid.0[0], [today.into(), Value::Number(10.0)]);
    assert_eq!(scenario(book(), OMITTED, OMITTED, ""), 0.0.into());
    assert!(grid.0[2][0].text().contains("in row 4, move is -0.6, which at a beta of 2"));
    assert!(grid.0[3][1].text().contains("move is \"soon\""));
    let (shares, betas) =
        (cells("underlying,contract,spot|XYZ,share,100|T,share,16"), cells("underlying,SPY Beta|XYZ,2|T,0.5"));
    assert_eq!(sheet!("SCENARIO", shares, 0.25, OMITTED, OMITTED, OMITTED, betas), 52.0.into());
    assert_says(scenario(book(), 0.1, 0.0, "impliedvol"), "enter pnl, price, delta");
    assert_says(scenario(cells("underlying,strike,qty|XYZ,100,1|ABC,,1"), 0.1, 0.0, ""), "in row 3, strike is blank");
}

#[test]
fn a_total_passes_over_the_padding_of_an_array_formula_and_no_other_error() {
    let (plain, gap) = (cells("underlying,strike|XYZ,100"), NOT_AVAILABLE);
    let mut padded = plain.clone();
    padded.0.iter_mut().for_each(|row| row.push(gap.clone()));
    padded.0.extend([vec![gap.clone(); 3], vec![gap.clone(); 3]]);
    assert_eq!(scenario(padded.clone(), 0.1, 3.0, ""), scenario(plain, 0.1, 3.0, ""));
    padded.0[2][0] = "ABC".into();
    assert_eq!(scenario(padded, 0.1, 3.0, ""), gap.into());
}

#[test]
fn a_download_becomes_the_book_of_one_underlying() {
    let export = || cells("Symbol,Quantity,Mark|XYZ,200,100|ABC240621P00047500,-1,2.44|XYZ240621C00105000,-2,4.27");
    let book = sheet!("POSITIONS", export(), "underlying=xyz");
    let worst = sheet!("RISK", book, 168.0, "worst", OMITTED, OMITTED, "vol=implied; rate=5%; today=2024-01-05");
    assert!((worst.number() + 20_000.0 - 854.0).abs() < 1e-6);
    assert_says(sheet!("POSITIONS", export(), "underlying=XY; errors=text"), "such as \"XYZ\"");
}

fn risk(trades: &str, days: impl Into<Cells>, item: impl Into<Cells>, shared: &str) -> Cells {
    sheet!("RISK", cells(trades), days.into(), item.into(), OMITTED, OMITTED, format!("{SHARED}; {shared}").as_str())
}

#[test]
fn risk_is_a_table_or_its_items() {
    let (straddle, market) = ("type,strike|call,100|put,100", "spot=100; vol=0.2");
    let table = risk(straddle, 182.5, OMITTED, market);
    let names: Vec<String> = table.0.iter().map(|row| row[0].text()).collect();
    assert_eq!(names, ["var", "shortfall", "profit", "best", "worst", "breakevens", "breakevens"]);
    assert_eq!(table.0[3][1], "unlimited".into());
    let cost = -table.item("worst");
    for (found, expected) in risk(straddle, 182.5, "breakevens", market).numbers(0).into_iter().zip([-cost, cost]) {
        assert!((found - 100.0 - expected).abs() < 1e-9);
    }
    let grid = risk(straddle, cells("1,182.5"), cells("VaR|profit"), market);
    assert_eq!(grid.numbers(1), [table.item("var"), table.item("profit")]);
    assert_eq!(risk("strike,quantity|100,0", 1.0, "breakevens", market), "none".into());
    assert_says(risk(straddle, 1.0, cells("breakevens,var"), market), "ask for it alone");
    assert_says(risk(straddle, 1.0, "var", "confidence=99"), "for 99% enter 0.99");
    assert_says(risk("ticker,spot,strike|A,9,9|B,9,9", 1.0, "var", "vol=0.2"), "more than one underlying, A and B");
    assert_says(risk("contract,spot|share,9", 1.0, "var", ""), "vol is blank");
}

#[test]
fn the_move_has_the_markets_vol_where_the_trades_have_their_own() {
    // The options have no part in the profit, so it is that of the share.
    let at_risk =
        |rows: &str, shared| risk(&format!("contract,strike,quantity,vol|share,,1,|{rows}"), 9.0, "var", shared);
    let of_share = |shared| at_risk(",,,", shared).number();
    let (own, alike) = (",80,0,0.5|,99,0,0.3", ",80,0,0.3|,99,0,0.3");
    for (rows, shared, vol) in [
        (own, "spot=100; vol=0.2", "spot=100; vol=0.2"),
        (own, "spot=100", "spot=100; vol=0.3"),
        (alike, "spot=100; vol=0.2", "spot=100; vol=0.3"),
    ] {
        assert!((at_risk(rows, shared).number() - of_share(vol)).abs() < 1e-7, "{rows} {shared}");
    }
}
