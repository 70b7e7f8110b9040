//! The distribution of a book's profit, against closed forms and seeded simulations.

use crate::assert_near;
use crate::oracles::additive::Additive;
use crate::oracles::gaussian::normal;
use crate::oracles::lattice::bisect;
use crate::oracles::{limit::Limit, nig::Nig};
use crate::random::{for_seeds, with};
use crate::scenarios::KINDS;
use crate::trades::{self, Kind};
use penta::contract::*;
use penta::{Dividend, Market, Model, Outlook, Returns, Shift, Total, Trade};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

const PATHS: usize = 100_000;

fn book(market: &Market, legs: &[(Contract, f64)]) -> Vec<Trade> {
    let leg = |(contract, quantity): &(Contract, f64)| {
        with(&Trade::new(contract.clone(), market.clone()), |trade| trade.quantity = *quantity)
    };
    legs.iter().map(leg).collect()
}

fn european(right: Right, strike: f64, years: f64) -> Contract {
    Vanilla::european(right, strike, years).into()
}

fn pnl(book: &[Trade], days: f64, spots: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let shifts: Vec<Shift> = spots.into_iter().map(|spot| Shift::new(spot / 100.0 - 1.0, 0.0, days)).collect();
    penta::value_scenarios(book, &shifts, Total::Pnl, 0).into_iter().map(Result::unwrap).collect()
}

/// Compares a book that loses in both tails, and has a jump, with its profit at simulated spots.
fn check_against(market: &Market, days: f64, mut later_spot: impl FnMut(&mut StdRng) -> f64) {
    let digital = with(&Digital::new(Right::Call, 101.0, days / 365.0), |digital| digital.amount = 2.0);
    let expiry = if market.dividends.is_empty() { 1.0 } else { 0.5 * days / 365.0 };
    let legs =
        [(european(Right::Put, 95.0, expiry), -3.0), (european(Right::Call, 104.0, 0.1), -2.0), (Share.into(), 0.4)];
    let book = book(market, &[&legs[..], &[(digital.into(), 1.0)]].concat());
    let (outlook, mut random) = (Outlook::new(&book, days, None, 0).unwrap(), StdRng::seed_from_u64(11));
    let mut pnls = pnl(&book, days, (0..PATHS).map(|_| later_spot(&mut random).clamp(1e-9, 1000.0)));
    pnls.sort_by(f64::total_cmp);
    let error = |chance: f64| 4.0 * (chance * (1.0 - chance) / PATHS as f64).sqrt();
    let gains = pnls.iter().filter(|&&pnl| pnl > 0.0).count() as f64 / PATHS as f64;
    assert_near!(outlook.chance_of_profit(), gains, error(gains), market);
    for tail in [0.01, 0.2] {
        let loss = |chance: f64| -pnls[(chance * PATHS as f64) as usize];
        let at_risk = outlook.value_at_risk(1.0 - tail).unwrap();
        let within = loss(tail + error(tail)) - 1e-3..loss(tail - error(tail)) + 1e-3;
        assert!(within.contains(&at_risk), "{at_risk} is not in {within:?}: {market:?}");
        let beyond =
            |power| pnls.iter().map(|pnl| (-pnl - loss(tail)).max(0.0).powi(power)).sum::<f64>() / PATHS as f64;
        let (mean, error) = (loss(tail) + beyond(1) / tail, 4.0 * (beyond(2) / PATHS as f64).sqrt() / tail);
        assert_near!(outlook.shortfall(1.0 - tail).unwrap(), mean, error + 1e-3, market);
    }
}

#[test]
fn it_agrees_with_a_simulation_under_each_model() {
    let moments =
        [(Model::Bi, 0.0, 0.0), (Model::Tri, 0.0, 30.0), (Model::Quad, -2.0, 40.0), (Model::Penta, -2.0, 40.0)];
    for (model, skew, kurt) in moments.into_iter().chain([(Model::Penta, -12.0, 500.0), (Model::Nig, -15.0, 500.0)]) {
        let returns = with(&Returns::new(0.3, skew, kurt), |returns| returns.model = model);
        let option = penta::Vanilla::new(Right::Put, 100.0, 100.0, 1.0, 0.04, returns);
        for days in [1.0, 20.0] {
            let years: f64 = days / 365.0;
            let sample: Box<dyn Fn(&mut StdRng) -> f64> = match model {
                Model::Bi => {
                    Box::new(|random| -0.005 * years + 0.3 * years.sqrt() * random.sample::<f64, _>(StandardNormal))
                }
                Model::Nig => Box::new({
                    let law = Nig::new(&option);
                    move |random| law.sample(years, random)
                }),
                _ => Box::new({
                    let law = Limit::new(&option);
                    move |random| law.sample(years, random)
                }),
            };
            check_against(&option.market(), days, |random| 100.0 * sample(random).exp());
        }
    }
}

#[test]
fn it_agrees_with_a_simulation_over_periods_and_dividends() {
    for_seeds(1, |draw| {
        for model in Additive::KINDS {
            let mut process = Additive::draw(draw, model);
            check_against(&process.market(&[]), 130.0, |random| process.step(100.0, 0.0, 130.0 / 365.0, random));
            if model != Some(Model::Penta) {
                process.dividends = [0.01, 0.06].map(|time| Dividend { time, amount: 1.2 }).into();
                check_against(&process.market(&[]), 30.0, |random| process.step(100.0, 0.0, 30.0 / 365.0, random));
            }
        }
    });
}

#[test]
fn shares_have_the_lognormal_quantile_and_tail_mean_at_any_spot() {
    for (spot, quantity, days) in [(100.0, 7.0, 10.0), (60_000.0, -0.5, 1.0), (0.02, -1e6, 365.0)] {
        let market = Market::new(spot, 0.05, Returns::new(0.6, 0.0, 0.0));
        let outlook = Outlook::new(&book(&market, &[(Share.into(), quantity)]), days, None, 1).unwrap();
        let (deviation, forward) = (0.6 * f64::sqrt(days / 365.0), spot * f64::exp(0.05 * days / 365.0));
        let (score, sign) = (bisect(-9.0, 9.0, |score| normal(score) - 0.001), f64::signum(quantity));
        let quantile = forward * (sign * score * deviation - deviation * deviation / 2.0).exp();
        let tail_mean = forward * normal(score - sign * deviation) / 0.001;
        let tolerance = 1e-8 * spot * quantity.abs();
        assert_near!(outlook.value_at_risk(0.999).unwrap(), quantity * (spot - quantile), tolerance);
        assert_near!(outlook.shortfall(0.999).unwrap(), quantity * (spot - tail_mean), tolerance);
        let limited =
            if quantity > 0.0 { (outlook.worst(), outlook.best()) } else { (outlook.best(), outlook.worst()) };
        assert_near!(limited.0.unwrap(), -quantity * spot, tolerance);
        assert_eq!((limited.1, outlook.breakevens()), (None, vec![spot]));
    }
}

#[test]
fn spreads_at_expiry_have_the_extremes_and_breakevens_of_the_textbook() {
    let market = Market::new(100.0, 0.05, Returns::new(0.25, -1.0, 20.0));
    let american = |right, strike| Contract::from(Vanilla::american(right, strike, 0.2));
    let legs =
        [(Right::Put, 85.0, 1.0), (Right::Put, 92.0, -1.0), (Right::Call, 106.0, -1.0), (Right::Call, 110.0, 1.0)];
    let condor = book(&market, &legs.map(|(right, strike, quantity)| (american(right, strike), quantity)));
    let credit = -condor.iter().map(|leg| leg.price().unwrap()).sum::<f64>();
    let outlook = Outlook::new(&condor, 73.0, None, 1).unwrap();
    let found = [&[outlook.best().unwrap(), outlook.worst().unwrap()][..], &outlook.breakevens()].concat();
    assert_eq!(found.len(), 4);
    for (found, expected) in found.into_iter().zip([credit, credit - 7.0, 92.0 - credit, 106.0 + credit]) {
        assert_near!(found, expected, 1e-6);
    }
    assert_near!(outlook.value_at_risk(0.99).unwrap(), 7.0 - credit, 1e-6);
    assert_near!(outlook.shortfall(0.99).unwrap(), 7.0 - credit, 1e-6);

    let hedged = book(&market, &[(american(Right::Put, 99.0), 5.0), (american(Right::Put, 99.0), -5.0)]);
    let outlook = Outlook::new(&hedged, 9.0, None, 1).unwrap();
    assert_eq!((outlook.best(), outlook.worst(), outlook.chance_of_profit()), (Some(0.0), Some(0.0), 0.0));
    assert_eq!((outlook.shortfall(0.99), outlook.breakevens()), (Ok(0.0), vec![]));
}

#[test]
fn a_covered_call_is_limited_however_it_is_priced() {
    for_seeds(10, |draw| {
        let (model, years) = (draw.pick(&trades::MODELS), draw.scale(0.1, 2.0));
        let mut market = draw.market(years, model);
        market.dividends = draw.dividends(years);
        let call = |strike| Contract::from(Vanilla::american(Right::Call, strike, years));
        let no_yield = market.terms.is_empty() && market.dividend_yield == 0.0;
        let spread = [(european(Right::Call, 95.0, years), 1.0), (european(Right::Call, 105.0, years), -1.0)];
        let covered = [(Share.into(), 1.0), (call(105.0), -1.0)];
        for legs in [[(call(95.0), 1.0), (call(105.0), -1.0)], spread].into_iter().chain(no_yield.then_some(covered)) {
            let book = book(&market, &legs);
            let outlook = Outlook::new(&book, 7.0, None, 0).unwrap();
            let seen = pnl(&book, 7.0, (1..100).map(|step| 10.0 * f64::from(step)));
            let most = seen.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            assert!(
                outlook.best().is_some_and(|best| (most - 0.01..most + 0.5).contains(&best)),
                "{:?} {most} {book:?}",
                outlook.best()
            );
            assert!(outlook.worst().is_some(), "{book:?}");
        }
    });
}

#[test]
fn every_contract_breaks_even_where_its_scenario_does_and_has_its_quantile() {
    for_seeds(1, |draw| {
        for (kind, model) in KINDS.into_iter().flat_map(|kind| [(kind, Model::Bi), (kind, Model::Nig)]) {
            let kurt = if model == Model::Nig { 20.0 } else { 0.0 };
            let returns = with(&Returns::new(0.25, -kurt / 15.0, kurt), |returns| returns.model = model);
            let market = Market::new(100.0, 0.03, returns);
            let book = book(&market, &[(draw.contract(kind, 0.5, 0.18), 1.0), (Share.into(), 3.0)]);
            let outlook = Outlook::new(&book, 20.0, None, 0).unwrap();
            let is_watched = matches!(kind, Kind::Barrier | Kind::Touch | Kind::AmericanBarrier | Kind::Lookback);
            let tolerance = 100.0 * if is_watched { 3e-4 } else { 3e-5 };
            assert!(!outlook.breakevens().is_empty(), "{book:?}");
            let is_continuous = !matches!(kind, Kind::DatedBarrier | Kind::DatedTouch | Kind::AmericanBarrier);
            for value in pnl(&book, 20.0, outlook.breakevens()).into_iter().filter(|_| is_continuous) {
                assert_near!(value, 0.0, tolerance, book[0].contract);
            }
            // With so many shares the profit rises with the spot, so its quantile is at the spot's.
            if !matches!(kind, Kind::Digital | Kind::DatedTouch | Kind::Touch) {
                let spot = 100.0 - Outlook::new(&book[1..], 20.0, None, 1).unwrap().value_at_risk(0.9).unwrap() / 3.0;
                assert_near!(
                    outlook.value_at_risk(0.9).unwrap(),
                    -pnl(&book, 20.0, [spot])[0],
                    tolerance,
                    book[0].contract
                );
            }
        }
    });
}

#[test]
fn without_a_vol_the_move_has_that_of_the_option_nearest_the_money() {
    let at = |vol| Market::new(100.0, 0.05, Returns::new(vol, 0.0, 0.0));
    let known: Vec<Trade> = [(80.0, 0.4), (101.0, 0.22), (120.0, 0.3)]
        .map(|(strike, vol)| Trade::new(Vanilla::european(Right::Put, strike, 0.5), at(vol)))
        .into();
    let mark =
        |it: &Trade| with(it, |new| (new.quote, new.has_implied_vol, new.market) = (it.price().ok(), true, at(0.0)));
    let at_risk = |book: &[Trade], law| Outlook::new(book, 10.0, law, 1).unwrap().value_at_risk(0.99).unwrap();
    let (middle, wide) = (at(0.22), at(0.4));
    assert_near!(at_risk(&known.iter().map(mark).collect::<Vec<_>>(), None), at_risk(&known, Some(&middle)), 1e-6);
    assert!(at_risk(&known, Some(&wide)) > 1.3 * at_risk(&known, None));
    // Neither a quote at parity, nor an hour's vol, nor a closed row says how the spot will move.
    let quoted = |option: Vanilla, quote, quantity| {
        with(&mark(&known[0]), |it| (it.contract, it.quote, it.quantity) = (option.into(), Some(quote), quantity))
    };
    for (option, quote, quantity) in [
        (Vanilla::american(Right::Put, 100.5, 0.5), 0.5, 1e-9),
        (Vanilla::european(Right::Put, 100.0, 1e-4), 0.3, 1e-9),
        (Vanilla::european(Right::Put, 100.0, 0.5), 20.0, 0.0),
    ] {
        let book: Vec<Trade> = known.iter().map(mark).chain([quoted(option, quote, quantity)]).collect();
        assert_near!(at_risk(&book, None), at_risk(&known, Some(&middle)), 1e-5, option);
    }
    assert_eq!(Outlook::new(&known, 0.0, None, 1).unwrap().value_at_risk(0.99), Ok(0.0));
    let two = [known[0].clone(), with(&known[1], |trade| trade.market.spot = 50.0)];
    assert!(Outlook::new(&two, 1.0, None, 1).err().unwrap().to_string().contains("one underlying"));
}
