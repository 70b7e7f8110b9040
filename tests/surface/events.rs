//! Fitting scheduled jumps.

use crate::markets::*;
use crate::sheet::{Cells, Value};
use num_complex::Complex64;

const DAYS: [f64; 6] = [3.0, 10.0, 17.0, 31.0, 66.0, 150.0];

fn jump(z: Complex64, (up, down): (f64, f64)) -> Complex64 {
    let chance = (1.0 - (-down).exp()) / (up.exp() - (-down).exp());
    (chance * (z * up).exp() + (1.0 - chance) * (-z * down).exp()).ln()
}

/// Heston, with a rise of 6% or a fall of 9% on the eighth day.
fn announced(z: Complex64, years: f64) -> Complex64 {
    heston(z, years) + if years > 8.0 / 365.0 { jump(z, (0.06, 0.09)) } else { Complex64::ZERO }
}

/// The days to each event and its two sizes.
fn events(formula: &Formula) -> Vec<[f64; 3]> {
    let found = formula.item("events");
    assert_eq!(found.text(), "years");
    found.0[1..].iter().map(|row| [(365.0 * row[0].number()).round(), row[1].number(), row[2].number()]).collect()
}

#[track_caller]
fn assert_finds(formula: &Formula, day: f64, (up, down): (f64, f64)) {
    let found = events(formula);
    let is_near = |it: &[f64; 3]| it[0] == day && (it[1] / up - 1.0).abs() < 0.1 && (it[2] / down - 1.0).abs() < 0.1;
    assert!(found.len() == 1 && is_near(&found[0]), "{found:?}");
}

#[test]
fn auto_recovers_both_sizes_and_strikes_that_were_left_out_gain() {
    let quotes = european_chain(announced, &DAYS, 41);
    let (given, held_back): (Vec<_>, Vec<_>) = quotes.chunks(2).enumerate().partition(|(index, _)| index % 2 == 0);
    let [given, held_back] =
        [given, held_back].map(|pairs| pairs.iter().flat_map(|it| it.1).copied().collect::<Vec<_>>());
    let [plain, auto] = ["", "events=auto"].map(|options| Formula::new(cells(&given), options));
    assert_finds(&auto, 10.0, (0.06, 0.09));
    let held_back = only(&held_back, Listed::is_out_of_the_money);
    let (before, after) = (plain.item("inside").number(), auto.share_inside(&held_back, "european"));
    assert!(before < 0.85 && after > 0.97, "{before} {after}");
    assert_reports_true_prices(&auto, "european");
    assert_eq!(events(&plain), [[0.0; 3]; 0]);
}

#[test]
fn auto_finds_one_in_the_first_expiry_or_the_only_one() {
    let law: Law = |z, years| nig(z, years) + jump(z, (0.05, 0.035));
    for days in [&DAYS[..4], &DAYS[..1]] {
        assert_finds(&Formula::new(cells(&european_chain(law, days, 31)), "events=auto; rate=4%"), 3.0, (0.05, 0.035));
    }
}

#[test]
fn auto_invents_none() {
    let flat: Law = |z, years| 0.5 * 0.04 * years * z * z;
    let inverted: Law = |z, years| heston(z, years + 0.05 * (1.0 - (-30.0 * years).exp()));
    let crashing: Law = |z, years| 0.5 * 0.02 * years * z * z + years * (-0.15 * z).exp() - years;
    for (index, law) in [heston, nig, flat, inverted, crashing, earnings].into_iter().enumerate() {
        for days in [&DAYS[..], &DAYS[3..4]] {
            let chain = cells(&european_chain(law, days, 31));
            let [plain, auto] = ["", "events=auto"].map(|options| Formula::new(chain.clone(), options));
            assert!(auto.item("table") == plain.item("table"), "{index}: {:?}", events(&auto));
        }
    }
}

#[test]
fn a_listed_date_has_a_row_of_its_own_that_leaves_the_curves_as_they_are() {
    let quotes = european_chain(announced, &DAYS, 21);
    let formula = Formula::new(cells(&quotes), "today=2024-03-01; events=2024-02-01 2024-03-09 2025-03-09");
    assert_finds(&formula, 8.0, (0.06, 0.09));
    let (table, row) = (formula.item("table"), formula.item("events").0.remove(1));
    assert_eq!((table.0.len(), &table.0[0][3..5]), (DAYS.len() + 2, &["eventup".into(), "eventdown".into()][..]));
    assert_eq!([&table.0[2][0], &table.0[2][3], &table.0[2][4]], [&row[0], &row[1], &row[2]]);
    let [up, down, chance, expected] = [1, 2, 3, 4].map(|column| row[column].number());
    assert!((chance * up.exp() + (1.0 - chance) * (-down).exp() - 1.0).abs() < 1e-15);
    assert!((chance * up.exp_m1() - (1.0 - chance) * (-down).exp_m1() - expected).abs() < 1e-15);
    assert!(formula.item("inside").number() > 0.99);

    // As a user would type it: a time and two sizes, with the rest blank.
    let mut typed = table.clone();
    typed.0[2].iter_mut().enumerate().filter(|(at, _)| ![0, 3, 4].contains(at)).for_each(|(_, it)| *it = Value::Blank);
    typed.0[3][3..5].fill(Value::Blank);
    let price = |table: Cells| sheet!("VALUE", "type=put; spot=100; strike=99; years=0.025", "price", table).number();
    assert!((price(typed) - price(table)).abs() < 1e-9);
}

#[test]
fn events_that_cannot_be_fitted_are_refused() {
    let chain = cells(&european_chain(heston, &DAYS[..2], 9));
    let many: Vec<String> = (1..=25).map(|day| format!("{}", f64::from(day) / 1000.0)).collect();
    for (options, expected) in [
        ("events=yes", "enter auto, or dates"),
        ("events=2024-03-05", "add the option today="),
        ("today=2024-03-01; events=2024-03-01", "give a later one, such as tomorrow"),
        (&format!("events={}", many.join(" ")), "give at most 24"),
    ] {
        assert_refused(Formula::new(chain.clone(), options), expected);
    }
}
