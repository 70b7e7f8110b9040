//! Implied volatilities as quotes, in lists and grids.

use crate::markets::*;
use crate::sheet::{Cells, OMITTED};

const OPTIONS: &str = "data=vols; rate=4%; yield=1.5%; today=2024-03-01";
/// The spot is not 100, so that strikes differ from percentages.
const SCALE: f64 = 2.5;
const TIMES: [(f64, &str, &str); 3] =
    [(0.2, "73D", "2024-05-13"), (0.4, "146D", "2024-07-25"), (1.0, "1Y", "2025-03-01")];
const LEVELS: [f64; 5] = [80.0, 90.0, 100.0, 110.0, 120.0];

fn vol(years: f64, level: f64) -> f64 {
    let put = europeans(heston, years, &[level])[0][1];
    let trade = format!("type=put; spot=100; strike={level}; years={years}; rate={RATE}; yield={YIELD}; price={put}");
    (1e4 * sheet!("VALUE", trade.as_str(), "impliedvol").number()).round() / 1e4
}

type Time = (f64, &'static str, &'static str);

fn list(top: &str, row: impl Fn(Time, f64, f64) -> String) -> Cells {
    let rows = TIMES.iter().flat_map(|&time| LEVELS.map(|level| row(time, SCALE * level, vol(time.0, level))));
    pasted(top.split('\n').map(String::from).chain(rows))
}

fn grid(corner: &str, level: impl Fn(f64) -> String, time: impl Fn(Time) -> String, scale: f64) -> Cells {
    let line = |first: String, each: &dyn Fn(f64) -> String| format!("{first}|{}", LEVELS.map(each).join("|"));
    let rows = TIMES.map(|it| line(time(it), &|level| (scale * vol(it.0, level)).to_string()));
    pasted([line(corner.to_owned(), &level)].into_iter().chain(rows))
}

fn transposed(Cells(rows): Cells) -> Cells {
    Cells((0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect())
}

fn plain() -> Cells {
    list("Years|Strike|Implied Vol", |time, strike, vol| format!("{}|{strike}|{vol}", time.0))
}

fn formula(chain: Cells) -> Formula {
    Formula::new(chain, OPTIONS).with_spot(SCALE * SPOT)
}

#[test]
fn the_table_has_the_volatilities_and_prices_what_lies_between() {
    let formula = formula(plain());
    assert_eq!(formula.item("inside").number(), 1.0);
    for (row, (years, level)) in
        formula.item("quotes").0.iter().map(|row| (row, (row[0].number(), row[2].number() / SCALE)))
    {
        let [bid, ask] = [6, 7].map(|column| row[column].number() - vol(years, level));
        assert!((bid + 0.001).abs() < 2e-5 && (ask - 0.001).abs() < 2e-5, "{row:?}");
    }
    let put = sheet!("PRICE", "put", SCALE * SPOT, SCALE * 95.0, 0.4, OMITTED, formula.item("table")).number() / SCALE;
    // A tenth of a point of volatility is worth 0.023.
    assert!((put - europeans(heston, 0.4, &[95.0])[0][1]).abs() < 0.023);
}

#[test]
fn every_layout_gives_the_same_quotes() {
    let (strikes, percents) = (|level: f64| (SCALE * level).to_string(), |level: f64| format!("{level}%"));
    let (years, tenors, dates) = (|it: Time| it.0.to_string(), |it: Time| it.1.to_owned(), |it: Time| it.2.to_owned());
    let with_forward = |time: Time, strike, vol: f64| {
        format!("{}|{strike}|{}|{}|{}|7.5", time.2, vol - 0.001, vol + 0.001, SCALE * forward(time.0))
    };
    let mut titled = grid("", percents, tenors, 100.0);
    titled.0.insert(0, pasted(["Spot|250|Rate|0.04||".to_owned()]).0.remove(0));
    let layouts = [
        grid("Expiry", strikes, years, 1.0),
        grid("", percents, tenors, 100.0),
        grid("", |level| (level / 100.0).to_string(), dates, 1.0),
        grid("Tenor", |level| if level == 100.0 { "ATM".to_owned() } else { level.to_string() }, tenors, 100.0),
        grid("Days \\ Strike", strikes, |it| (365.0 * it.0).round().to_string(), 1.0),
        transposed(grid("Strike", strikes, years, 100.0)),
        transposed(grid("", percents, dates, 1.0)),
        titled,
        list("Expiry|Strike|Bid|Ask|Fwd|CallMid", with_forward),
        list("Tenor|Strike|IV (%)", |time, strike, vol| format!("{}|{}%|{}", time.1, strike / SCALE, 100.0 * vol)),
        list("Expiry|Strike|Type|Bid|Ask|IV", |time, strike, vol| {
            format!("{}|{strike}|put|9|9.5|{}%", time.2, 100.0 * vol)
        }),
        list("yte|strike|cBidPx|cAskPx|cBidIv|cAskIv", |time, strike, vol| {
            format!("{}|{strike}|9|9.5|{}|{}", time.0, vol - 0.001, vol + 0.001)
        }),
    ];
    let expected = formula(plain()).item("quotes");
    for layout in layouts {
        let (top, found) = (
            format!("{:?}", layout.0[0].iter().map(|it| it.text()).collect::<Vec<_>>()),
            formula(layout).item("quotes"),
        );
        assert_eq!(found.0.len(), expected.0.len(), "{top}: {}", found.text());
        for column in [0, 2, 3, 4] {
            let pairs = found.numbers(column).into_iter().zip(expected.numbers(column));
            assert!(pairs.map(|(a, b)| (a - b).abs()).all(|gap| gap < 1e-9), "{top}: column {column}");
        }
    }
}

#[test]
fn forwards_in_a_column_need_no_spot() {
    let chain =
        list("Years|Strike|Vol|Forward", |time, strike, vol| format!("{}|{strike}|{vol}|{}", time.0, 250.0 + time.0));
    let forwards = Formula::new(chain, "data=vols; rate=4%").item("expiries").numbers(1);
    assert!(forwards.iter().zip(TIMES).all(|(found, time)| (found - 250.0 - time.0).abs() < 1e-6), "{forwards:?}");
}

#[test]
fn volatilities_are_never_fitted_as_prices() {
    let spreads = |scale: f64| {
        move |time: Time, strike, vol: f64| {
            format!("{}|{strike}|{}|{}", time.0, scale * (vol - 0.002), scale * (vol + 0.002))
        }
    };
    let both = |time: Time, strike, vol: f64| format!("{0}|{strike}|{vol}|{1}|{vol}|{1}", time.0, vol + 0.01);
    let mut one_expiry = list("Years|Strike|Bid|Ask", spreads(1.0));
    one_expiry.0.truncate(1 + LEVELS.len());
    for chain in [
        plain(),
        grid("Expiry", |level| level.to_string(), |it| it.1.to_owned(), 1.0),
        list("Years|Strike|Bid|Ask", spreads(1.0)),
        list("Years|Strike|Bid|Ask", spreads(100.0)),
        list("Years|Strike|Call Bid|Call Ask|Put Bid|Put Ask", both),
        one_expiry,
    ] {
        assert_refused(Formula::new(chain, "rate=4%").with_spot(SCALE * SPOT), "data=vols");
    }
    assert_refused(Formula::new(list("Years|Strike|Bid|Ask", spreads(1.0)), ""), "data=vols");
}

#[test]
fn what_is_in_doubt_is_refused() {
    let tenors = |it: Time| it.1.to_owned();
    let labelled =
        |labels: [&'static str; 5]| grid("", move |level| labels[(level as usize - 80) / 10].to_owned(), tenors, 1.0);
    let one_with_a_sign = |time: Time, strike: f64, vol: f64| {
        format!("{}|{strike}|{}{}", time.0, 100.0 * vol, if strike == SCALE * LEVELS[0] { "%" } else { "" })
    };
    for (chain, expected) in [
        (list("Years|Strike|IV", one_with_a_sign), "which may be a fraction"),
        (list("Years|Strike|IV", |time, strike, vol| format!("{}|{}|{vol}", time.0, strike / 1e3)), "near the money"),
        (labelled(["10D Put", "25D Put", "ATM", "25D Call", "10D Call"]), "by delta"),
        (labelled(["10D", "25D", "ATM", "75D", "90D"]), "by delta"),
        (grid("Delta", |level| ((level - 75.0) / 50.0).to_string(), tenors, 1.0), "by delta"),
        (list("Years|Delta|IV", |time, strike, vol| format!("{}|{}|{vol}", time.0, strike / 500.0)), "by delta"),
        (grid("Expiry", |level| format!("{level}%"), |it| (30.0 * it.0).to_string(), 1.0), "whose unit is not known"),
        (grid("", |level| (7.0 * level).to_string(), tenors, 1.0), "about the spot"),
        (cells(&european_chain(heston, &[30.0], 21)), "look like prices"),
    ] {
        assert_refused(formula(chain), expected);
    }
    let numbered = grid("", |level| level.to_string(), tenors, 1.0);
    assert_refused(Formula::new(numbered.clone(), OPTIONS).with_spot(95.0), "could be strikes or shares of the spot");
    assert_refused(Formula::new(numbered, OPTIONS), "spot is missing");
    assert_refused(Formula::new(plain(), "data=vols").with_spot(250.0), "add rate=");
    assert_refused(Formula::new(plain(), "data=vols; rate=0; spread=1").with_spot(250.0), "for 1% enter 0.01");
    let prices = cells(&european_chain(heston, &[30.0], 9));
    assert_refused(Formula::new(prices.clone(), "yield=1%"), "prices imply their own");
    assert_refused(Formula::new(prices, "spread=0.01"), "only data=vols uses");
}
