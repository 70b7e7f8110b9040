//! The options `close` and `epoch`, and dates whose column settles their order.

use crate::books::{assert_says, book, cells, on_table};
use crate::sheet;
use crate::sheet::{Cells, OMITTED, Value, column};
use penta::{Epoch, Today};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const MARKET: &str = "type=put; strike=100; spot=100; rate=5%; vol=0.2; errors=text";

fn put(expiry: impl Into<Value>, options: &str) -> Cells {
    let options = format!("errors=text; {options}");
    sheet!("FOURIER", "put", 100.0, 100.0, expiry.into(), 0.05, 0.2, 0.0, 0.0, 0.0, options.as_str())
}

fn after(days: f64) -> f64 {
    put(days / 365.0, "").number()
}

#[track_caller]
fn assert_near(result: Cells, expected: f64) {
    assert!((result.number() - expected).abs() < 1e-9, "{} is not {expected}", result.number());
}

fn with_lists(trade: &str, terms: Cells, dividends: Cells, options: &str) -> Cells {
    sheet!("VALUE", trade, OMITTED, terms, dividends, format!("{MARKET}; {options}").as_str())
}

fn chain_years(expiry: &str, options: &str) -> f64 {
    let rows = ["95,2,2.2", "100,4,4.2", "105,6.8,7"].map(|quote| format!("|{expiry},P,{quote}")).concat();
    let options = format!("rate=5%; errors=text; {options}");
    sheet!("SURFACE", cells(&format!("expiry,type,strike,bid,ask{rows}")), 100.0, "quotes", OMITTED, options.as_str())
        .number()
}

#[test]
fn a_close_is_the_time_of_each_date_that_has_none() {
    // By Black-Scholes, for 25 hours and for 24.
    for close in ["16:00", "4 pm", "4PM", "4:00 p.m. ET", "16h00", "16h", "16:00:00", "11:00-05:00", "0.66666666666667"]
    {
        assert_near(put("2024-01-05", &format!("close={close}; today=2024-01-04 15:00")), 0.419_115_118_660_3);
    }
    assert_near(put("2024-01-05", "today=2024-01-04; close=16:00"), 0.410_788_263_515_3);
    assert_near(put("2024-01-05 10:00", "today=2024-01-04; close=16:00"), after(0.75));
    assert_near(put("2024-01-05", "today=2024-01-05 10:00; close=16:00"), after(0.25));
    assert_near(put("2024-01-05", "today=2024-01-05 17:00; close=16:00"), 0.0);
    assert_near(put(0.2, "today=2024-01-05 10:00; close=16:00"), after(73.0));
    assert_says(put("2024-01-04", "today=2024-01-05; close=16:00"), "1 day before today");
    let options = cells("today,45296.25|close,0.75");
    assert_near(sheet!("FOURIER", "put", 100.0, 100.0, 45_296.0, 0.05, 0.2, 0.0, 0.0, 0.0, options), after(0.5));
    for close in ["16", "1600", "25:00", "4", "soon", "-0.5", "4 pm tomorrow"] {
        assert_says(put(1.0, &format!("close={close}")), "enter a time of day");
    }
    assert_says(put(1.0, "close=16:00; close=15:00"), "twice");
    for expiry in ["2024-03-18", "45369", "2024-03-18 00:00:00-04:00"] {
        assert_eq!(chain_years(expiry, "today=2024-01-05 06:00; close=18:00"), 73.5 / 365.0, "{expiry}");
    }
}

#[test]
fn a_close_keeps_all_the_dates_of_a_trade_in_line() {
    let dividends = || cells("2025-01-01,1|2025-02-01,1|2025-03-15,2");
    for trade in [
        "exercise=american; type=call",
        "contract=bermudan; strike=120; times=2025-01-01 2025-02-01 2025-03-15",
        "contract=forwardstart; strike=1; start=2025-02-01",
    ] {
        let value = |options: &str| {
            let dividends = if trade.contains("start") { OMITTED } else { dividends() };
            let terms = cells("date,yield|2025-02-01,0.01|2025-03-15,0.04|2025-04-01,0.2");
            with_lists(trade, terms, dividends, &format!("years=2025-03-15; today=2025-01-01; {options}")).number()
        };
        assert_eq!(value("close=16:00"), value(""), "{trade}");
    }
    // An expiry in the morning still sees that day's dividend.
    let morning = with_lists("years=2025-03-15 06:00", OMITTED, cells("2025-03-15,2"), "today=2025-01-01; close=18:00");
    let years = 72.5 / 365.0;
    assert_eq!(morning, with_lists(&format!("years={years}"), OMITTED, cells(&format!("{years},2")), ""));
    // After the close it is too late to exercise today.
    let bermudan = |today: &str| {
        let trade = "contract=bermudan; strike=150; times=2025-01-01; years=2025-03-15";
        with_lists(trade, OMITTED, OMITTED, &format!("today={today}; close=16:00")).number()
    };
    assert!(bermudan("2025-01-01 16:00") == 50.0 && bermudan("2025-01-01 16:01") < 49.0);
}

#[test]
fn an_epoch_moves_date_cells_and_no_other_date() {
    // 18 June 2027 is 45,094 from 1904, and 182 days before it is 44,912.
    for today in ["2026-12-18", "20261218", "44912"] {
        for expiry in [45_094.0.into(), "45094".into(), Value::from("2027-06-18"), 20_270_618.0.into()] {
            assert_near(put(expiry, &format!("today={today}; epoch=1904")), 4.415_277_063_149);
        }
        assert_eq!(chain_years("45094", &format!("epoch=1904; today={today}")), 182.0 / 365.0);
    }
    assert_near(put(46_556.0, "today=2026-12-18; epoch=1900"), 4.415_277_063_149);
    assert_eq!(chain_years("1813276800", "epoch=1904; today=2026-12-18"), 182.0 / 365.0);
    let dated = |[row, paid]: [&str; 2], options: &str| {
        let (terms, dividends) = (cells(&format!("date,yield|{row},0.01|2,0.05")), cells(&format!("{paid},3")));
        with_lists("years=2027-06-18", terms, dividends, &format!("today=2026-12-18; {options}")).number()
    };
    assert_eq!(dated(["44926", "44957"], "epoch=1904"), dated(["2027-01-01", "2027-02-01"], ""));
    assert_says(put(1.0, "epoch=1970"), "epoch is 1970: enter 1900 or 1904");
    assert_says(put("1904-01-05", "today=2026-12-18; epoch=1904"), "from 1950");
    let today = Today::new(44_912.25).and_then(|today| today.with_close(0.75)?.with_epoch(Epoch::FROM_1904)).unwrap();
    assert_eq!(today.years_to(45_094.0), Ok(182.5 / 365.0));
    assert!(today.years_to(146_000.0).is_err() && today.with_close(16.0).is_err());
}

#[test]
fn an_epoch_places_a_historys_date_cells_among_its_texts() {
    let vol = |dates: [&str; 2], options: &str| {
        let history = format!("2024-01-08,100|{},103|2024-01-10,99|{},104|2024-01-12,98", dates[0], dates[1]);
        sheet!("MOMENTS", cells(&history), "vol", options).number()
    };
    assert_eq!(vol(["43838", "43840"], "epoch=1904"), vol(["2024-01-09", "2024-01-11"], ""));
}

#[test]
fn close_and_epoch_are_keys_of_a_trade_and_no_columns() {
    let trade = "years=45094; epoch=1904; close=18:00";
    assert_near(with_lists(trade, OMITTED, OMITTED, "today=2026-12-18 06:00"), after(182.5));
    let trades = "Years,Today,Close,Epoch,Epochs|45094,2026-12-18 06:00,5.5,1,2";
    assert_near(book(trades, &format!("{MARKET}; epoch=1904; close=18:00")), after(182.5));
}

#[test]
fn a_column_settles_the_order_of_its_dates() {
    let options = "today=2024-01-01";
    for dates in [["11/08/2024", "21/06/2024"], ["08/11/2024", "06/21/2024"], ["11.08.24", "21.6.24 00:00:00+02:00"]] {
        let [one, other] = dates;
        for header in ["Expiry", "Exp"] {
            let values = book(&format!("vol,{header}|0.2,{one}|0.2,{other}"), &format!("{MARKET}; {options}"));
            values.0.into_iter().zip([223.0, 172.0]).for_each(|(row, days)| assert_near(Cells(vec![row]), after(days)));
        }
        let elsewhere = |[one, other]: [&str; 2]| {
            let times = format!("{one}|{}", other.split(' ').next().unwrap());
            let (terms, paid) = (format!("date,vol|{one},0.2|{other},0.1"), format!("{one},1|{other},2"));
            [
                on_table(0.05, cells(&terms), options),
                with_lists("years=0.7", OMITTED, cells(&paid), options),
                with_lists(&format!("years=1; contract=bermudan; times={times}"), OMITTED, OMITTED, options),
                sheet!("BERMUDAN", cells(&times), "P", 100.0, 100.0, 1.0, 0.05, 0.2, 0.0, 0.0, 0.0, 0.0, 0.0, options),
            ]
            .map(|result| result.number())
        };
        assert_eq!(elsewhere(dates), elsewhere(["2024-08-11", "2024-06-21"]), "{one}");
    }
}

#[test]
fn only_sure_evidence_settles_it() {
    for (dates, part) in [
        ("11/08/2024|12/09/2024", "day or the month could come first"),
        ("11/08/2024|2024-06-21|21 June 2024", "day or the month could come first"),
        // Under the other order it has passed, which may be a mistake of the user's.
        ("03/01/2024", "day or the month could come first"),
        ("11-08-24|21-06-24", "day or the month could come first"),
        ("11/08/2024|21/06/2024|06/22/2024", "both orders"),
        ("11/08/2024|21/06/2024|45500", "text while others became dates"),
        // 11 August, imported as 8 November.
        ("45604|21/06/2024", "became a date while others stayed text"),
    ] {
        let options = "today=2024-02-01";
        let rows = dates.replace('|', ",0.2|") + ",0.2";
        assert_says(book(&format!("expiry,vol|{rows}"), &format!("{MARKET}; {options}")), part);
        assert_says(on_table(0.05, cells(&format!("date,vol|{rows}")), options), part);
        assert_says(with_lists("years=1", OMITTED, cells(&rows), options), part);
    }
    // A date that is sure by itself stands, as does a date cell that no import can have turned round.
    let sure = book("expiry|21/06/2024|06/22/2024|45500|45604", &format!("{MARKET}; today=2024-01-01"));
    assert_eq!(sure, book("expiry|45464|45465|45500|45604", &format!("{MARKET}; today=45292")));
    assert_near(sure, after(172.0));
}

#[test]
fn a_date_in_a_column_is_read_rightly_or_refused() {
    let mut settled = 0;
    for seed in 0..500 {
        let random = &mut StdRng::seed_from_u64(seed);
        let dates: Vec<[u32; 2]> =
            (0..random.random_range(1..5)).map(|_| [random.random_range(1..29), random.random_range(1..13)]).collect();
        let (first, mark) = (random.random_range(0..2), ["/", ".", "-"][random.random_range(0..3)]);
        let written = dates.iter().map(|date| format!("{}{mark}{:02}{mark}2025 12:00", date[first], date[1 - first]));
        let trades = column(["expiry".to_owned()].into_iter().chain(written).map(|text| Value::from(text.as_str())));
        let values = sheet!("VALUE", trades, OMITTED, OMITTED, OMITTED, format!("{MARKET}; today=2024-12-31").as_str());
        for (&[day, month], row) in dates.iter().zip(values.0) {
            if day == month || dates.iter().any(|date| date[0] > 12) {
                let before: u32 = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30][..month as usize - 1].iter().sum();
                assert_near(Cells(vec![row]), after(f64::from(before + day) + 0.5));
                settled += u32::from(day <= 12);
            } else {
                assert_says(Cells(vec![row]), "could come first");
            }
        }
    }
    assert!(settled > 200);
}

#[test]
fn a_lone_date_is_read_unless_it_has_two_usual_readings() {
    // Christmas 2025 is day 46,016 in a spreadsheet, and 1,462 less from 1904.
    let from = |today: &str| put(46_116.0, &format!("today={today}"));
    for form in ["2025-12-25", "25/12/2025", "12/25/25", "25/12/25", "25DEC2025", "25 déc. 2025", "46016"] {
        assert_near(from(form), after(100.0));
    }
    assert_near(from("Dec 25, 2025 6:00 PM ET"), after(99.25));
    assert_near(put(46_116.0 - 1462.0, "today=20251225; epoch=1904"), after(100.0));
    for form in ["03/04/2025", "31/02/25", "Dec 25", "soon", "20251325", "-3"] {
        assert_says(from(form), "today");
    }
}
