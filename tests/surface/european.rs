//! What the fit recovers from European quotes.

use crate::markets::*;
use crate::sheet::{Cells, OMITTED, Value, column};
use penta::surface::{Chain, LeftOut, Quote};
use penta::{Column, Right};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const DAYS: [f64; 8] = [7.0, 14.0, 21.0, 22.0, 49.0, 91.0, 182.0, 547.0];

#[test]
fn every_other_strike_recovers_the_whole_smile() {
    for (name, law) in [("Heston", heston as Law), ("NIG", nig), ("earnings", earnings)] {
        let quotes = european_chain(law, &DAYS, 41);
        let half = |first: usize| {
            quotes
                .chunks(82)
                .flat_map(|expiry| expiry.chunks(2).skip(first).step_by(2))
                .flatten()
                .copied()
                .collect::<Vec<_>>()
        };
        let formula = Formula::new(cells(&half(0)), "");
        let [seen, unseen] =
            [0, 1].map(|first| formula.share_inside(&only(&half(first), Listed::is_out_of_the_money), "E"));
        assert!(seen >= 0.99 && unseen >= seen - 0.02, "{name}: {seen} and {unseen}");
        for (quote, price) in quotes.iter().zip(formula.prices(&quotes, "E")) {
            assert!((price - quote.truth).abs() < quote.ask - quote.bid, "{name}: {price} for {quote:?}");
        }
    }
}

#[test]
fn the_items_are_those_of_the_table() {
    let mut quotes = european_chain(heston, &DAYS[3..], 21);
    (quotes[61].bid, quotes[61].ask) = (quotes[61].bid + 0.2, quotes[61].ask + 0.2);
    let formula = Formula::new(cells(&quotes), "");
    assert_reports_true_prices(&formula, "E");
    assert!(formula.item("inside").number() < 1.0);
}

#[test]
fn parity_gives_the_spot_the_forwards_and_sane_rates_between_close_expiries() {
    let formula = Formula::new(cells(&european_chain(heston, &DAYS, 41)), "");
    assert!((formula.item("spot").number() - SPOT).abs() < 0.01);
    for row in formula.item("expiries").0 {
        let [years, found, rate] = [0, 1, 2].map(|column| row[column].number());
        assert!((found / forward(years) - 1.0).abs() < 3e-4 && (rate - RATE).abs() < 0.005, "{row:?}");
    }
    for rows in formula.item("table").0[1..].windows(2) {
        let [(start, early), (end, late)] = [0, 1].map(|index| (rows[index][0].number(), &rows[index]));
        let between = |column: usize| (late[column].number() * end - early[column].number() * start) / (end - start);
        assert!((between(1) - RATE).abs() < 0.005 && (between(2) - YIELD).abs() < 0.02, "{rows:?}");
    }
}

#[test]
fn the_expiries_have_the_moments_and_the_volatility_of_the_law() {
    let quotes = european_chain(nig, &[91.0], 61);
    let row = &Formula::new(cells(&quotes), "").item("expiries").0[0];
    let (alpha, beta, delta) = (14.0_f64, -7.0, 0.4);
    let gamma = (alpha * alpha - beta * beta).sqrt();
    let vol = (delta * alpha * alpha / gamma.powi(3)).sqrt();
    let skew = 3.0 * beta / alpha / (delta * gamma / 250.0).sqrt();
    let kurt = 3.0 * (1.0 + 4.0 * (beta / alpha).powi(2)) / (delta * gamma / 250.0);
    for (column, expected, share) in [(4, vol, 0.01), (5, skew, 0.1), (6, kurt, 0.3)] {
        assert!((row[column].number() / expected - 1.0).abs() < share, "{row:?} against {expected}");
    }
    let years = 91.0 / 365.0;
    let [call, _] = europeans(nig, years, &[forward(years)])[0];
    let black = (-RATE * years).exp() * forward(years) * libm::erf(row[3].number() * (years / 8.0).sqrt());
    assert!((black - call).abs() < 0.02, "{black} against {call}");
}

#[test]
fn the_volatilities_of_the_quotes_are_blacks() {
    let flat: Law = |z, years| 0.5 * 0.04 * years * z * z;
    let report = Formula::new(cells(&european_chain(flat, &[91.0], 21)), "").item("quotes");
    let rows: Vec<_> = report.0.iter().filter(|row| row[9] == Value::Blank).collect();
    assert!(rows.len() > 15);
    for row in rows {
        let [bid, ask, model] = [6, 7, 8].map(|column| row[column].number());
        assert!(bid < model && model < ask && (model - 0.2).abs() < 0.003, "{row:?}");
    }
}

#[test]
fn calls_are_convex_and_gain_with_time_between_and_beyond_the_expiries() {
    let mut quotes = european_chain(earnings, &DAYS, 31);
    // This expiry is quoted below the one before it.
    let cheap = european_chain(heston, &[22.0], 31);
    quotes.splice(3 * 62..4 * 62, cheap);
    let table = Formula::new(cells(&quotes), "").with_spot(SPOT).item("table");
    // Without rate and yield, a strike keeps its distance from the forward.
    let law = Cells(table.0.iter().map(|row| [&row[..1], &row[3..]].concat()).collect());
    let strikes = column((0..200).map(|index| 40.0 + 0.6 * f64::from(index)));
    let days = [1.0, 7.0, 10.0, 20.5, 21.0, 21.5, 22.0, 30.0, 91.0, 400.0, 547.0, 1500.0];
    let calls =
        sheet!("PRICE", "call", SPOT, strikes, Cells(vec![days.map(|days| (days / 365.0).into()).to_vec()]), 0.0, law);
    for time in 0..days.len() {
        assert!(calls.numbers(time).windows(3).all(|three| three[0] - 2.0 * three[1] + three[2] > -1e-8));
        assert!(time == 0 || calls.0.iter().all(|row| row[time].number() > row[time - 1].number() - 1e-8));
    }
}

#[test]
fn a_density_has_one_peak() {
    let table = Formula::new(cells(&european_chain(heston, &DAYS, 31)), "").with_spot(SPOT).item("table");
    for years in [0.03, 0.25, 1.0] {
        let strikes =
            column((0..120).map(|index| SPOT * (1.0 + 0.2 * f64::sqrt(years) * (f64::from(index) / 24.0 - 3.0))));
        let puts = sheet!("PRICE", "put", SPOT, strikes, years, OMITTED, table.clone()).numbers(0);
        let density: Vec<f64> = puts.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
        assert_eq!(density.windows(3).filter(|three| three[1] > three[0].max(three[2])).count(), 1, "{years}");
    }
}

#[test]
fn one_stale_quote_does_not_bend_its_expiry() {
    let quotes = european_chain(heston, &[30.0, 91.0], 21);
    let expected = Formula::new(cells(&quotes), "").with_spot(SPOT).prices(&quotes, "E");
    // The furthest put, puts near the money, and the furthest call, each with a tight spread.
    for (index, factor) in [(43, 3.0), (61, 1.3), (67, 0.8), (82, 10.0)] {
        let mut stale = quotes.clone();
        stale[index].bid = (100.0 * factor * quotes[index].ask).round() / 100.0;
        stale[index].ask = stale[index].bid + 0.01;
        let prices = Formula::new(cells(&stale), "").with_spot(SPOT).prices(&quotes, "E");
        for ((quote, price), expected) in quotes.iter().zip(prices).zip(&expected) {
            assert!((price - expected).abs() < 0.5 * (quote.ask - quote.bid), "{index}: {price} for {quote:?}");
        }
    }
}

#[test]
fn calls_or_puts_alone_find_the_yield_from_those_in_the_money() {
    let quotes = european_chain(heston, &[30.0, 182.0, 365.0], 31);
    for right in ["call", "put"] {
        let quotes = only(&quotes, |quote| quote.right == right && quote.bid > 0.0);
        let formula = Formula::new(cells(&quotes), "rate=4%").with_spot(SPOT);
        assert!(formula.share_inside(&quotes, "E") >= 0.98, "{right}");
        let last = &formula.item("table").0[3];
        assert!(
            (last[1].number() - RATE).abs() < 1e-12 && (last[2].number() - YIELD).abs() < 0.004,
            "{right}: {last:?}"
        );
    }
}

#[test]
fn noisy_last_prices_give_a_smile_nearer_the_truth_than_they_are() {
    let quotes = european_chain(heston, &[30.0, 91.0, 182.0], 41);
    let mut random = StdRng::seed_from_u64(2);
    let mut last = |quote: &Listed| (100.0 * quote.truth * random.random_range(0.97..1.03)).round() / 100.0;
    let rows = quotes.iter().map(|quote| format!("{}|{}|{}|{}", quote.right, quote.days, quote.strike, last(quote)));
    let formula =
        Formula::new(pasted(["Type|DTE|Strike|Last".to_owned()].into_iter().chain(rows)), "rate=4%").with_spot(SPOT);
    let quotes = only(&quotes, |quote| quote.is_out_of_the_money() && quote.truth > 0.5);
    let errors =
        quotes.iter().zip(formula.prices(&quotes, "E")).map(|(quote, price)| (price / quote.truth - 1.0).powi(2));
    assert!((errors.sum::<f64>() / quotes.len() as f64).sqrt() < 0.03 / 3_f64.sqrt());
}

#[test]
fn hours_from_expiry_and_years_away_fit_together() {
    let wild: Law = |z, years| nig(z, 0.2 * years) + 0.5 * 0.04 * years * z * z;
    let quotes = european_chain(wild, &[0.2, 1.2, 3650.0], 15);
    let formula = Formula::new(cells(&quotes), "");
    assert!(formula.share_inside(&only(&quotes, Listed::is_out_of_the_money), "E") >= 0.99);
}

#[test]
fn rust_gives_the_sheets_table_and_keeps_the_order_of_its_quotes() {
    let mut quotes = european_chain(heston, &[30.0, 91.0], 15);
    quotes.reverse();
    let right = |quote: &Listed| if quote.right == "call" { Right::Call } else { Right::Put };
    let typed =
        quotes.iter().map(|quote| Quote::new(right(quote), quote.strike, quote.days / 365.0, quote.bid, quote.ask));
    let chain = Chain::new(typed.collect());

    // A stop is heeded whenever it comes, and leaves nothing behind.
    let asked = std::cell::Cell::new(0);
    let stop_at = |last: usize| {
        asked.set(0);
        chain.fit_until(&|| asked.replace(asked.get() + 1) >= last).unwrap()
    };
    assert!([0, 3, 15].into_iter().all(|last| stop_at(last).is_none() && asked.get() == last + 1));
    let surface = stop_at(usize::MAX).unwrap();
    assert_eq!(chain.fit().unwrap(), surface);
    assert!(stop_at(0).is_none(), "a fit that is kept heeds a stop too");

    let table = Cells(Formula::new(cells(&quotes), "").item("table").0[1..].to_vec());
    assert_eq!(surface.table().unwrap().column(Column::Diffusion).unwrap(), table.numbers(3));
    assert!(surface.quotes().iter().map(|priced| priced.quote).eq(chain.quotes.iter().copied()));
    assert_eq!(surface.quotes()[0].left_out, Some(LeftOut::InTheMoney));
}
