//! The spellings that books, term tables and chains share, and the columns that they must go on passing over.

use crate::books::{SHARED, assert_says, book, cells, on_table, put};
use crate::sheet::{Cells, OMITTED, Value, column};
use crate::{DIV_0, sheet};

const MARKET: &str = "spot=100; rate=5%; vol=0.2; today=2025-01-01; errors=text";
/// Headers of a time, each with half a year in its unit.
const TIMES: [(&str, &str); 16] = [
    ("Years", "0.5"),
    ("T", "0.5"),
    ("TTM", "0.5"),
    ("tau", "0.5"),
    ("Time to expiry", "0.5"),
    ("years_to_maturity", "0.5"),
    ("TTM (years)", "0.5"),
    ("TTM (months)", "6"),
    ("TTM (days)", "182.5"),
    ("Maturity (months)", "6"),
    ("Expiry (days)", "182.5"),
    ("DTE", "182.5"),
    ("Days to expiry", "182.5"),
    ("Exp Date", "2025-07-02 12:00"),
    ("Exp. Date", "2025-07-02 12:00"),
    ("[EXPIRE_DATE]", "45840.5"),
];

fn quotes(headers: &str, time: &str) -> Cells {
    let rows = ["95,2,2.2", "100,4,4.2", "105,6.8,7"].map(|quote| format!("|{time},P,{quote}")).concat();
    let options = "today=2025-01-01; rate=5%; errors=text";
    sheet!("SURFACE", cells(&format!("{headers},bid,ask{rows}")), 100.0, "quotes", OMITTED, options)
}

#[test]
fn every_table_takes_the_same_times_in_the_same_units() {
    let curve =
        |header: &str, time: &str| on_table(0.05, cells(&format!("{header},vol|{time},0.3")), "today=2025-01-01");
    let (on_curve, chain) = (curve("years", "0.5").number(), quotes("years,type,strike", "0.5"));
    assert_eq!(chain.number(), 0.5);
    for (header, time) in TIMES {
        assert_eq!(book(&format!("type,strike,{header}|put,95,{time}"), MARKET), put(95.0).into(), "{header}");
        assert_eq!(curve(header, time), on_curve.into(), "{header}");
        assert_eq!(quotes(&format!("{header},type,strike"), time), chain, "{header}");
    }
    // One row would price alike at any time, so check the unit between two.
    let two = |table| on_table(0.05, cells(table), "").number();
    let expected = two("years,vol|0.2,0.3|1,0.2");
    assert_eq!([two("TTM (days),vol|73,0.3|365,0.2"), two("DTE,vol|73,0.3|365,0.2")], [expected; 2]);
    assert_eq!(two("TTM (months),vol|3,0.3|12,0.2"), two("years,vol|0.25,0.3|1,0.2"));
}

#[test]
fn a_book_and_a_chain_take_the_same_types_and_strikes() {
    let chain = quotes("years,type,strike", "0.5");
    for headers in [
        "TTM,Call/Put,Strike Px",
        "TTM,cp_flag,Strikes",
        "TTM,OptnTp,STRK_PRIC",
        "TTM,C/P,K",
        "TTM,Put Call,Exercise Price",
        "TTM,Call or Put,Basispreis (EUR)",
    ] {
        assert_eq!(book(&format!("Spot:,100,|{headers}|0.5,P,95"), MARKET).0.last(), Some(&vec![put(95.0).into()]));
        assert_eq!(book(&format!("{headers}|0.5,P,95"), MARKET), put(95.0).into(), "{headers}");
        assert_eq!(quotes(headers, "0.5"), chain, "{headers}");
    }
    let trades = cells(&format!("type,strike,Last,Mark|put,95,1,{}", put(95.0)));
    assert!((sheet!("VALUE", trades, "iv", OMITTED, OMITTED, SHARED).number() - 0.2).abs() < 1e-12);
}

#[test]
fn a_synonym_changes_no_book_that_could_be_priced_without_it() {
    let trades = "Expiry,TTM,DTE,Type,Flag,Strike,Last,Last,TTM (bdays)|0.5,9,9,put,C,95,9,9,9";
    assert_eq!(book(trades, MARKET), put(95.0).into());
    // The options win too, and neither an error nor a sum in such a column is noticed.
    let mut trades = cells("strike,TTM,Flag,Last|95,9,C,1|95,9,C,1|,18,,2");
    trades.0[2][1..].fill(DIV_0);
    let values = sheet!("VALUE", trades, OMITTED, OMITTED, OMITTED, format!("{SHARED}; type=put").as_str());
    assert_eq!(values, column([put(95.0).into(), put(95.0).into(), Value::Blank]));
    assert_eq!(book("Flag,on|strike,note|95,a", &format!("{SHARED}; type=put")), put(95.0).into());
    assert_eq!(book("contract,Flag,Basispreis|share,C,95", SHARED), 100.0.into());
    assert_eq!(book("type,strike,Q1,K2,Call Price,Tenor|put,95,1,1,1,3M", SHARED), put(95.0).into());
}

#[test]
fn a_synonym_changes_no_term_table_that_has_a_name_for_its_time() {
    let expected = on_table(0.05, cells("years,vol|0.25,0.3|1,0.2"), "").number();
    for table in ["TTM,Tenor,vol|9,3M,0.3|10,1Y,0.2", "Expiry,DTE,vol,Exp Date,skew,TTM|0.25,1,0.3,2,0,3|1,4,0.2,5,0,6"]
    {
        assert_eq!(on_table(0.05, cells(table), ""), expected.into(), "{table}");
    }
    assert_says(on_table(0.05, cells("TTM,yield,Exp,vol|1,0.02,2,0.2"), ""), "second column of times");
}

#[test]
fn a_unit_that_is_not_known_is_refused() {
    for header in ["TTM (bdays)", "TTM (hours)", "Expiry (bdays)", "DTE (trading)"] {
        assert_says(book(&format!("type,strike,{header}|put,95,20"), MARKET), header);
        assert_says(on_table(0.05, cells(&format!("{header},vol|20,0.2")), ""), header);
    }
    for header in ["TTM [days]", "TTM days", "TTM %", "TTM 2"] {
        assert_says(book(&format!("type,strike,{header}|put,95,20"), MARKET), "years is blank");
    }
}

#[test]
fn a_chain_refuses_a_count_in_a_unit_that_is_not_known() {
    for header in ["Maturity (BDay)", "TTM (hours)", "DTE (trading)"] {
        // Above 100, a count could pass for a date in 1900.
        for count in ["20", "126", "4380"] {
            let refusal = quotes(&format!("{header},type,strike"), count);
            assert_says(refusal.clone(), &format!("\"{header}\""));
            assert_says(refusal, "(days), (weeks), (months) or (years)");
        }
    }
    assert_says(quotes("Expiry,TTM (hours),type,strike", ",20"), "TTM (hours)");
}

#[test]
fn a_chain_takes_any_other_expiry_before_a_count_in_a_unit_that_is_not_known() {
    let half_a_year = quotes("years,type,strike", "0.5");
    for (headers, times) in [
        ("Maturity (Day),Maturity (BDay),Maturity (Year)", "182.5,126,0.5"),
        ("Maturity (BDay),Maturity (Year)", "20,0.5"),
        ("Maturity (BDay),DTE", "20,182.5"),
        ("TTM (hours),TTM (months)", "20,6"),
        ("TTM (hours),Expiry (ET)", "20,45840.5"),
    ] {
        assert_eq!(quotes(&format!("{headers},type,strike"), times), half_a_year, "{headers}");
    }
    assert_eq!(quotes("Maturity (BDay),Symbol,type,strike", "20,XYZ250315P00095000").number(), 0.2);
    assert_eq!(
        quotes("Maturity (BDay),Maturity (Year),Symbol,type,strike", "63,0.25,XYZ250315P00095000").number(),
        0.2
    );
    let chain = cells("TTM (hours),type,strike,bid,ask|20,P,95,2,2.2|20,P,100,4,4.2|20,P,105,6.8,7");
    assert_eq!(sheet!("SURFACE", chain, 100.0, "quotes", OMITTED, "rate=5%; expiry=0.5"), half_a_year);
}

#[test]
fn a_chain_reads_a_known_unit_however_it_is_worded() {
    for (header, count) in [
        ("T (in years)", "0.2"),
        ("TTM (ACT/365)", "0.2"),
        ("Maturity (year fraction)", "0.2"),
        ("DTE (calendar)", "73"),
        ("Expiry (calendar days)", "73"),
        ("Expiry (days to expiry)", "73"),
    ] {
        assert_eq!(quotes(&format!("{header},type,strike"), count).number(), 0.2, "{header}");
    }
}

#[test]
fn a_chain_reads_dates_under_any_unit() {
    let on_the_day = quotes("years,type,strike", "0.2");
    for date in ["2025-03-15", "15 Mar 2025", "45731", "20250315", "1741996800"] {
        assert_eq!(quotes("Expiry (ET),type,strike", date), on_the_day, "{date}");
    }
    // A type in brackets is no unit.
    assert_eq!(quotes("DTE (put),type,strike", "73"), on_the_day);
}

#[test]
fn a_word_with_several_meanings_keeps_its_own_in_each_table() {
    let chain = quotes("years,type,strike", "0.5");
    assert_eq!([quotes("Days,Side,strike", "182.5"), quotes("ExDate,Kind,strike", "0.5")], [chain.clone(), chain]);
    let trades = "Contract,Side,Days,Date,Price,type,strike|vanilla,sell,250,1,1,put,95";
    assert_eq!(book(trades, SHARED), (-put(95.0)).into());
    for header in ["Ex-Date", "Date", "Days", "[DAYS]"] {
        assert_says(book(&format!("type,strike,{header}|put,95,250"), MARKET), "years is blank");
    }
    assert_says(book("Kind,strike|put,95", SHARED), "type is blank");
    let terms = cells("Days,vol|30,0.2");
    assert_says(sheet!("VALUE", "type=put; strike=95", OMITTED, terms, OMITTED, SHARED), "no header row");
}

#[test]
fn a_synonym_of_a_header_is_no_option_key() {
    for key in ["ttm", "dte", "flag", "last"] {
        assert_says(book("type,strike|put,95", &format!("{SHARED}; {key}=1")), "is unknown");
    }
}
