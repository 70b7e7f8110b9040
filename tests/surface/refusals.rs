//! Chains that must be refused with their cause, and damaged ones that must not break anything.

use crate::markets::*;
use crate::sheet::{Cells, Value, column};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

#[test]
fn a_chain_that_cannot_be_read_says_where_and_why() {
    let today = "today=2024-03-01";
    let cases = [
        ("Date|Close\n2024-01-02|100", today, "no row of headers with Strike"),
        ("strike,bid,ask\n100,1,2", today, "split the text into columns"),
        ("type|strike|bid|ask", today, "chain has no quotes"),
        ("type|strike|bid|ask\nput|100|1|2", today, "in row 2, chain names no expiry: add expiry="),
        ("type|strike|bid|ask\nput|100|one|2", "expiry=1", "in row 2, the bid in chain is \"one\""),
        ("type|strike|bid|ask\nput|100|1|-2", "expiry=1", "in row 2, the ask in chain is -2"),
        ("type|strike|bid|ask\nput|x|1|2", "expiry=1", "in row 2, the strike in chain is \"x\""),
        ("type|strike|bid|ask\nstraddle|100|1|2", "expiry=1", "the type in chain is \"straddle\""),
        ("strike|bid|ask\n100|1|2", "expiry=1", "add a Type column"),
        ("symbol|bid|ask\nXYZ24C|1|2", "expiry=1", "the symbol in chain is \"XYZ24C\""),
        ("strike|bid|ask|bid|ask|bid|ask", today, "3 columns of bids"),
        ("type|expiry|strike|mid\nput|soon|100|1", today, "the expiry in chain is \"soon\""),
        ("type|expiry|strike|mid\nput|2024-04-05|100|1", "", "as in today="),
        ("type|expiry|strike|mid\nput|2024-04-05|100|1", "today=2024-03-01; expiry=2024-04-12", "leave expiry= out"),
        ("type|expiry|strike|mid\nput|2024-02-05|100|1", today, "1 of its 1 quotes expired before today: set today="),
        ("type|expiry|strike|mid\nput|04/09/2024|100|1", today, "its day or its month first"),
        ("type|expiry|strike|mid\nput|04/19/2024|100|1\nput|45416|100|1", today, "day and month exchanged"),
        ("symbol|mid\nABC240405C00100000|1\nXYZ240405C00200000|1", today, "both ABC and XYZ"),
    ];
    for (text, options, expected) in cases {
        assert_refused(Formula::new(pasted(text.lines().map(String::from)), options), expected);
    }
}

#[test]
fn a_market_that_makes_no_sense_says_why() {
    let quotes = european_chain(heston, &[7.0, 91.0], 15);
    let changed = |change: &dyn Fn(&Listed) -> Listed| quotes.iter().map(change).collect::<Vec<_>>();
    let calls = Formula::new(cells(&only(&quotes, |quote| quote.right == "call")), "");
    assert_refused(calls.clone().with_spot(SPOT), "give spot, and rate=");
    assert_refused(Formula::new(calls.chain, "rate=4%"), "give spot, and rate=");
    assert_refused(Formula::new(cells(&quotes), "rate=4"), "for 4% enter 0.04");
    assert_refused(
        Formula::new(cells(&quotes), "").with_spot(110.0),
        "spot is 110, but the quotes imply a forward of 100.0",
    );
    assert_refused(
        Formula::new(cells(&changed(&|quote| Listed { strike: 100.0 * quote.strike, ..*quote })), ""),
        "same units",
    );
    let next_day = changed(&|quote| Listed { bid: quote.bid + 0.1, ask: quote.ask + 0.1, ..*quote });
    assert_refused(Formula::new(cells(&[quotes.clone(), next_day].concat()), ""), "at one moment");
    let formula = Formula::new(cells(&quotes), "");
    assert!(
        formula
            .item(column(["spot", "table"]))
            .text()
            .contains("ask for table, expiries, quotes, events or leftout alone")
    );
}

#[test]
fn a_poor_fit_has_no_table_but_still_shows_its_misses() {
    let mut random = StdRng::seed_from_u64(3);
    let mut quotes = european_chain(heston, &[182.0], 41);
    for quote in &mut quotes {
        let error = random.random_range(0.0..0.5);
        (quote.bid, quote.ask) = (quote.bid + error, quote.ask + error);
    }
    let formula = Formula::new(cells(&quotes), "");
    assert!(formula.item("inside").number() < 0.5 && formula.item("quotes").0.len() == quotes.len());
    assert_refused(formula, "a table needs half. Most likely the quotes are stale");
}

#[test]
fn the_limits_hold() {
    let put = |days: f64, strike: f64| Listed { right: "put", days, strike, bid: 0.0, ask: 0.0, truth: 0.0 };
    let flat: Law = |z, years| 0.5 * 0.04 * years * z * z;
    let days: Vec<f64> = (30..=230).map(f64::from).collect();
    let mut quotes = european_chain(flat, &days, 4);
    assert_refused(Formula::new(cells(&quotes), ""), "chain has 201 expiries: give at most 200");
    quotes.truncate(200 * 8);
    quotes.resize(100_000, put(30.0, 1.0));
    assert_eq!(Formula::new(cells(&quotes), "").item("table").0.len(), 201);
    quotes.push(put(30.0, 1.0));
    assert_refused(Formula::new(cells(&quotes), ""), "more than 100000 quotes");
}

#[test]
fn damaged_chains_give_numbers_or_messages() {
    let sound = cells(&european_chain(heston, &[30.0, 91.0], 6));
    let numbers = [0.0, 1e-300, 1e-99, 1e-5, 0.01, 1.0, 99.0, 100.0, 1e6, 1e99, f64::MAX, f64::NAN, -3.0];
    let texts =
        ["Strike", "Bid", "put", "Calls", "-", "X240405C1", "C", "(é)", "1 (XYZ2405D1)", "X 1 C", "1,000", "01/02/03"];
    for seed in 0..1500 {
        let random = &mut StdRng::seed_from_u64(seed);
        let mut rows = sound.0.clone();
        rows.truncate(random.random_range(2..40));
        for _ in 0..random.random_range(1..5) {
            let (row, column, number) =
                (random.random_range(0..rows.len()), random.random_range(0..5), *numbers.choose(random).unwrap());
            match random.random_range(0..6) {
                0 => rows[row][column] = (*texts.choose(random).unwrap()).into(),
                1 => rows.iter_mut().for_each(|row| {
                    if let Value::Number(value) = &mut row[column] {
                        *value *= number
                    }
                }),
                _ => rows[row][column] = number.into(),
            }
        }
        let formula = Formula::new(Cells(rows), "rate=4%");
        let formula = if seed % 2 == 0 { formula.with_spot(SPOT) } else { formula };
        let result = formula.item(["table", "expiries", "quotes"][seed as usize % 3]);
        let is_sound = |value: &Value| !matches!(value, Value::Number(number) if !number.is_finite());
        assert!(result.0.iter().flatten().all(is_sound), "{seed}: {result:?}");
    }
}
