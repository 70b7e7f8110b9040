//! VALUE, term tables and dates, as people type them.

use crate::sheet::{Cells, OMITTED, Value, column};
use crate::{DIV_0, NOT_AVAILABLE, NUM, VALUE, sheet};

pub const SHARED: &str = "spot=100; rate=5%; vol=0.2; years=0.5; errors=text";

/// Rows apart by bars and cells by commas. What looks like a number is one.
pub fn cells(text: &str) -> Cells {
    let cell =
        |text: &str| text.parse::<f64>().map_or(if text.is_empty() { Value::Blank } else { text.into() }, Value::from);
    Cells(text.split('|').map(|row| row.split(',').map(cell).collect()).collect())
}

pub fn book(trades: &str, shared: &str) -> Cells {
    sheet!("VALUE", cells(trades), OMITTED, OMITTED, OMITTED, shared)
}

fn one(trade: &str) -> Cells {
    sheet!("VALUE", trade, OMITTED, OMITTED, OMITTED, SHARED)
}

pub fn put(strike: f64) -> f64 {
    sheet!("PRICE", "put", 100.0, strike, 0.5, 0.05, 0.2).number()
}

pub fn assert_says(result: Cells, part: &str) {
    assert!(result.text().contains(part), "{}", result.text());
}

#[test]
fn headers_take_synonyms_titles_and_columns_of_the_users_own() {
    let expected = column([2.0 * put(95.0), -put(105.0)]);
    for header in [
        "type,strike,quantity,id",
        "Call/Put,Strike Price,QTY,Date",
        " c/p ,K,Position,Trade ID",
        "Right,Strike ($),Qty.,Notes",
    ] {
        assert_eq!(book(&format!("{header}|P,95,2,a|put,105,-1,b"), SHARED), expected, "{header}");
    }
    assert_eq!(book("Book of puts,,|Type,Strike,Qty|P,95,2|P,105,-1", SHARED), expected);
    assert_eq!(
        sheet!(
            "VALUE",
            column(["type=P; strike=95; qty=2", "type=P, strike=105, qty=-1"]),
            OMITTED,
            OMITTED,
            OMITTED,
            SHARED
        ),
        expected
    );
}

#[test]
fn a_header_that_would_be_ignored_at_a_price_is_an_error() {
    for (header, part) in [
        ("Yeild", "nearly yield"),
        ("vols", "nearly vol"),
        ("Rate (bp)", "nearly rate"),
        ("Expiry (bdays)", "nearly years"),
        ("Dividend", "dividends"),
        ("K", "second header"),
    ] {
        assert_says(book(&format!("type,strike,{header}|put,95,0.5"), SHARED), part);
    }
    assert_says(book("put,95|put,100", SHARED), "header row");
}

#[test]
fn a_side_gives_the_sign() {
    let expected = column([2.0, -3.0, -4.0, -5.0].map(|quantity| quantity * put(95.0)));
    let trades =
        "B/S,Qty (lots),Opt Type,Strike (JPY),Time,Pair|Buy,2,P,95,a,b|S,3,P,95,a,b|short,-4,P,95,a,b|,-5,P,95,a,b";
    assert_eq!(book(trades, SHARED), expected);
    assert_says(one("type=put; strike=95; side=buy; qty=-1"), "side is \"buy\", but quantity is -1");
}

#[test]
fn a_column_that_may_be_a_field_is_an_error_unless_the_field_has_its_own() {
    for (header, value, part) in [
        ("Size", "10", "may mean quantity"),
        ("Underlying", "101", "may mean spot"),
        ("Product", "Digital", "may mean contract"),
        ("A/E", "A", "may mean exercise"),
        ("Days", "30", "trading days in a year"),
    ] {
        assert_says(book(&format!("type,strike,{header}|put,95,{value}"), SHARED), part);
    }
    let harmless =
        "Spot,110,Rate,0.02,Vol,0.3,|type,strike,Underlying,Product,Lots,Qty,Barrier|put,95,XYZ,Option,7,1,n/a";
    assert_eq!(book(harmless, SHARED), put(95.0).into());
    let mut unquoted = cells("type,strike,price|put,95,");
    unquoted.0[1][2] = DIV_0;
    assert_eq!(sheet!("VALUE", unquoted, cells("price,iv"), OMITTED, OMITTED, SHARED).0, [[put(95.0).into(), DIV_0]]);
}

#[test]
fn a_row_stands_or_falls_alone() {
    let mut trades = cells("id,type,strike,vol|a,put,95,|,,,|b,put,-1,|c,put,95,|d,put,95,0");
    trades.0[4][2] = DIV_0;
    let rows =
        sheet!("VALUE", trades, cells("price,charm"), OMITTED, OMITTED, SHARED.replace("text", "code").as_str()).0;
    let expected =
        [[put(95.0).into(), VALUE], [Value::Blank, Value::Blank], [NUM, VALUE], [DIV_0, DIV_0], [0.0.into(), VALUE]];
    assert_eq!(rows, expected.map(Vec::from));
    assert!(book("type,strike|put,95|put,-1", SHARED).0[1][0].text().starts_with("in row 3, strike is -1"));
}

#[test]
fn a_field_that_a_contract_does_not_use_is_an_error_only_in_its_own_row() {
    assert_eq!(
        book("type,strike|put,95", &format!("{SHARED}; level=abc; fixings=continuous; lower=1")),
        put(95.0).into()
    );
    assert_says(one("type=put; strike=95; level=90"), "level is \"90\", which this vanilla does not use");
    assert_says(
        one("contract=barrier; kind=double-out; lower=80; upper=120; level=90; type=put; strike=95"),
        "level is",
    );
    assert_says(one("contract=asian; fixings=4; type=put; strike=95; exercise=american"), "exercise is");
    assert_says(one("contract=bermudan; fixings=4; times=0.1; type=put; strike=95"), "fixings is");
    assert_says(one("contract=touch; kind=up-out; level=120; paid=touch"), "paid is touch");
    assert_eq!(
        one("contract=asian; fixings=4; type=put; strike=95; exercise=E"),
        sheet!("ASIAN", 4.0, "put", 100.0, 95.0, 0.5, 0.05, 0.2)
    );
}

#[test]
fn only_an_implied_vol_can_do_without_a_vol() {
    let trade = format!("type=put; strike=95; spot=100; rate=0.05; years=0.5; qty=7; price={}; errors=text", put(95.0));
    let row = sheet!("VALUE", trade.as_str(), cells("impliedvol,price")).0.remove(0);
    assert!((row[0].number() - 0.2).abs() < 1e-12 && row[1].text().starts_with("vol is blank"));
    assert_says(sheet!("VALUE", "type=put; strike=95", "impliedvol", OMITTED, OMITTED, SHARED), "price is blank");
}

#[test]
fn a_bermudans_times_are_a_list_in_one_cell() {
    let expected = sheet!("BERMUDAN", column([0.2, 0.4]), "put", 100.0, 105.0, 0.5, 0.05, 0.2);
    for list in
        ["0.2 0.4", "0.2;0.4", "0.2, 0.4", "0.2,0.4", "0,2; 0,4", "{0.2,0.4}", "2024-06-01; 2025-03-15; 27 May 2025"]
    {
        let trades = Cells(vec![
            ["contract", "type", "strike", "times"].map(Value::from).into(),
            ["bermudan", "put", "105", list].map(Value::from).into(),
        ]);
        assert_eq!(
            sheet!("VALUE", trades, OMITTED, OMITTED, OMITTED, format!("{SHARED}; today=2025-01-01").as_str()),
            expected,
            "{list}"
        );
    }
    assert_says(one("contract=bermudan; type=put; strike=105; years=3; times=1,2"), "one time or two");
}

#[test]
fn a_hundred_thousand_trades_are_valued_at_once() {
    let trade = |index: u32| vec!["put".into(), (50.0 + f64::from(index) / 1000.0).into()];
    let trades = Cells([cells("type,strike").0.remove(0)].into_iter().chain((0..100_000).map(trade)).collect());
    let values = sheet!("VALUE", trades, cells("price,delta"), OMITTED, OMITTED, SHARED);
    assert_eq!((values.0.len(), values.0[45_000][0].number()), (100_000, put(95.0)));
}

#[test]
fn the_blank_end_of_whole_columns_is_left_off() {
    let mut trades = cells("type,strike|put,95|put,100|put,105");
    trades.0.resize(1_048_576, vec![Value::Blank; 2]);
    let expected = column([95.0, 100.0, 105.0].map(put));
    assert_eq!(sheet!("VALUE", trades.clone(), OMITTED, OMITTED, OMITTED, SHARED), expected);
    assert_eq!(
        sheet!("PRICE", "put", 100.0, column(trades.0[1..].iter().map(|row| row[1].clone())), 0.5, 0.05, 0.2),
        expected
    );
}

pub fn on_table(rate: impl Into<Cells>, vol: impl Into<Cells>, options: &str) -> Cells {
    sheet!(
        "FOURIER",
        "put",
        100.0,
        95.0,
        0.5,
        rate.into(),
        vol.into(),
        OMITTED,
        OMITTED,
        OMITTED,
        format!("errors=text; {options}").as_str()
    )
}

#[test]
fn a_table_may_stand_for_the_rate_or_the_vol_in_any_order_under_a_title() {
    let expected = on_table(OMITTED, cells("years,rate,vol|0.2,0.02,0.3|1,0.05,0.2"), "");
    assert!((expected.number() - put(95.0)).abs() > 0.1);
    let pasted = cells(
        "Curves of 1 January,,,|,,,|Vol,Label,Date,Rate|20%,1y,2026-01-01,5%|,,,|0.3,73d,45731,0.02|Source: a broker,,,",
    );
    assert_eq!(on_table(0.0, pasted, "today=2025-01-01"), expected);
    assert_eq!(on_table(cells("years,rate,vol|0.2,0.02,0.3|1,0.05,0.2"), OMITTED, ""), expected);
    assert_eq!(on_table(cells("years,rate|0.2,0.02|1,0.05"), cells("years,vol|0.2,0.3|1,0.2"), ""), expected);
    let grid = sheet!(
        "FOURIER",
        "put",
        100.0,
        column([95.0, 96.0]),
        0.5,
        OMITTED,
        cells("years,rate,vol|0.2,0.02,0.3|1,0.05,0.2")
    );
    assert_eq!((grid.0.len(), grid.number()), (2, expected.number()));
}

#[test]
fn a_table_takes_tenors_synonyms_notes_and_padding() {
    let expected =
        on_table(OMITTED, cells("years,rate,yield,vol|0.25,0.02,0.01,0.3|1,0.05,0.03,0.2"), "today=2025-01-01");
    let mut padded = cells("T,r,q,ATM Vol|0.25,0.02,0.01,0.3|1,0.05,0.03,0.2");
    padded.0.iter_mut().for_each(|row| row.push(NOT_AVAILABLE));
    padded.0.push(vec![NOT_AVAILABLE; 5]);
    for table in [
        cells("Tenor,Zero rate,Div Yld,IV|3M,0.02,0.01,0.3|1 year,0.05,0.03,0.2|Source:,a broker,,|,,* mid,"),
        cells("Tenor,Expiry,rate,yield,vol|3,0.25,0.02,0.01,0.3|12,2026-01-01,0.05,0.03,0.2"),
        padded,
    ] {
        assert_eq!(on_table(OMITTED, table, "today=2025-01-01"), expected);
    }
}

#[test]
fn dividends_with_their_dates_second_are_not_misread() {
    let options = format!("{SHARED}; today=2025-01-01");
    let with = |dividends| sheet!("VALUE", "type=put; strike=95", OMITTED, OMITTED, cells(dividends), options.as_str());
    assert_eq!(with("Amount,Ex-Date|3,45731"), with("0.2,3"));
    ["3,45731", "45731,45800|3,3"].into_iter().for_each(|dividends| assert_says(with(dividends), "which is a date"));
}

#[test]
fn a_bad_table_is_named_by_its_row_and_column() {
    for (table, part) in [
        ("years,vol|0.5,0.2|1,x", "in row 3, column vol"),
        ("years,vol|0.5,|1,0.2", "in row 2, column vol"),
        ("years,vol|0.5,20|1,0.2", "for 20% enter 0.2"),
        ("years,vol|1,0.2|,|0.5,0.3", "between row 4 and row 2"),
        ("years,vol|1,0.2|1,0.3", "both row 2 and row 3"),
        ("years,diffusion,-0.1|0.5,0.1,2|1,0.1,0.9", "column -0.1 implies a negative intensity"),
        ("years,vol,skew,kurt|0.5,0.2,-1,9|1,0.2,-1,5", "between row 2 and row 3 of the term table, kurt is"),
        ("years,vol,diffusion|1,0.2,0.1", "either vol"),
        ("years,voll|1,0.2", "nearly vol"),
        ("years,yield|1,0.02", "no column vol"),
        ("years,rate,vol|1,0.02,0.2", "gives it too"),
        ("years,yield,,years,vol|1,0.02,,2,0.2", "second column of times"),
        ("Expiry,90%,100%,110%|1,0.25,0.2,0.18", "implied vols by strike"),
        ("Tenor,vol|3,0.2|12,0.2", "months or years"),
        ("years,vol,Dividend|1,0.2,0.03", "write yield"),
        ("date,vol|2026-01-01,0.2", "today="),
    ] {
        assert_says(on_table(0.05, cells(table), ""), part);
    }
    let mut localised = cells("years,diffusion,size|1,0.2,0.01");
    localised.0[0][2] = "-2,500".into();
    assert_says(on_table(0.05, localised, ""), "the comma could mark");
    let rows = |count: u32| {
        format!("years,vol{}", (1..=count).map(|row| format!("|{},0.2", f64::from(row) / 100.0)).collect::<String>())
    };
    assert!((on_table(0.05, cells(&rows(1000)), "").number() - put(95.0)).abs() < 1e-12);
    assert_says(on_table(0.05, cells(&rows(1001)), ""), "at most");
    let changing = cells("years,vol|0.2,0.3|1,0.2");
    assert_says(
        sheet!("PRICE", "put", 100.0, 95.0, 0.5, 0.05, changing, 0.0, 0.0, 0.0, "E", 50.0, OMITTED, "errors=text"),
        "only rate and yield may vary",
    );
}

#[test]
fn a_table_that_was_rounded_is_still_taken() {
    // No variance or intensity is added in the second period, and the digits round the wrong way.
    assert!(on_table(0.05, cells("years,vol|0.25,0.3|0.5,0.212132"), "").number() > 0.0);
    assert!(on_table(0.05, cells("years,diffusion,-0.1|0.25,0.1,1|0.75,0.1,0.333333"), "").number() > 0.0);
    assert!(on_table(0.05, cells("years,vol,skew,kurt|0.25,0.2,-1,3.00001|0.75,0.2,-1,3"), "").number() > 0.0);
}

#[test]
fn any_time_may_be_a_date() {
    let dated =
        |years: Value, options: &str| sheet!("FOURIER", "put", 100.0, 95.0, years, 0.05, 0.2, 0.0, 0.0, 0.0, options);
    for (expiry, today) in [
        ("2025-07-02 12:00".into(), "today=2025-01-01"),
        ("2025-07-02 12:00".into(), "today=2025-01-01 00:00:00-05:00"),
        (45_841.0.into(), "today=1 Jan 2025 12:00"),
        (0.5.into(), "today=Jan 1, 2025"),
    ] {
        assert_eq!(dated(expiry, today), put(95.0).into(), "{today}");
    }
    assert_eq!(dated("20-Dec-30".into(), "today=2025-01-01"), dated("2030-12-20".into(), "today=2025-01-01"));
    assert_eq!(dated("2025-01-01".into(), "today=2025-01-01 15:00"), 0.0.into());
    for (expiry, part) in [
        ("2024-12-30".into(), "2 days before today"),
        (182.0.into(), "neither years nor a date"),
        ("03/04/2025".into(), "day or the month"),
        ("Mar 2026".into(), "names no day"),
        ("2026-Q1".into(), "names no day"),
        ("26-03-27".into(), "year could come first"),
    ] {
        assert_says(dated(expiry, "today=2025-01-01; errors=text"), part);
    }
    let own_today = "type=put; strike=95; years=2025-07-02 12:00; today=2025-01-01";
    let with_dividend =
        sheet!("PRICE", "put", 100.0, 95.0, 0.5, 0.05, 0.2, 0.0, 0.0, 0.0, "E", OMITTED, cells("0.2,3"));
    assert_eq!(sheet!("VALUE", own_today, OMITTED, OMITTED, cells("2024-12-01,3|2025-03-15,3"), SHARED), with_dividend);
}
