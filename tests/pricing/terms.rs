//! Term tables: processes of periods, under every model.

use crate::oracles::event::Event;
use crate::oracles::gaussian::black;
use crate::oracles::{self, additive::Additive};
use crate::random::{for_seeds, with};
use crate::{accuracy, assert_near};
use penta::Right::{Call, Put};
use penta::contract::{
    self, Asian, Barrier, Bermudan, Digital, ExerciseDates, Fixings, ForwardStart, Lookback, Strike, Touch, Trigger,
};
use penta::{
    BarrierKind, Column, Contract, Dividend, Greek, Market, Measure, Method, Model, Returns, TermTable, Trade,
};

fn price(contract: impl Into<Contract>, market: &Market) -> f64 {
    Trade::new(contract, market.clone()).price().unwrap()
}

fn european(strike: f64, years: f64) -> contract::Vanilla {
    contract::Vanilla::european(Put, strike, years)
}

fn every_contract(years: f64) -> Vec<Contract> {
    let (dated, down) = (Fixings::Even(4), Trigger::single(BarrierKind::DownOut, 85.0));
    let corridor = with(&Trigger::double_in(80.0, 125.0), |trigger| trigger.fixings = dated);
    vec![
        european(103.0, years).into(),
        contract::Vanilla::american(Put, 103.0, years).into(),
        Bermudan::new(Put, 103.0, years, ExerciseDates::Even(4)).into(),
        Barrier::new(european(103.0, years), down).into(),
        Barrier::new(european(103.0, years), corridor).into(),
        Asian::new(Call, Strike::Floating, years, dated).into(),
        Lookback::new(Call, Strike::Fixed(105.0), years, dated).into(),
        Digital::new(Call, 103.0, years).into(),
        Touch::new(corridor, years).into(),
        ForwardStart::new(Call, 1.02, 0.4 * years, years).into(),
    ]
}

fn table(years: &[f64], columns: &[(Column, &[f64])]) -> TermTable {
    TermTable::new(years, &columns.iter().map(|(column, values)| (*column, values.to_vec())).collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn a_flat_table_gives_the_constant_price_and_so_does_one_that_is_all_but_flat() {
    for_seeds(6, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Quad, Model::Bi, Model::Nig]);
        let option = with(&draw.option(model), |option| option.returns.skew *= 0.9);
        let Returns { vol, skew, kurt, .. } = option.returns;
        // The second table has periods, so it takes none of the short cuts for constant inputs.
        for tilt in [0.0, 1e-8] {
            let columns = [
                (Column::Rate, option.rate),
                (Column::Yield, option.dividend_yield),
                (Column::Vol, vol),
                (Column::Skew, skew),
                (Column::Kurt, kurt),
            ];
            let columns = columns.map(|(column, value)| (column, vec![value, value * (1.0 + tilt), value]));
            let mut market = Market::from_terms(100.0, TermTable::new(&[0.1, 0.33, 2.0], &columns).unwrap());
            market.returns.model = model;
            let europeans = [&market, &option.market()].map(|market| price(european(103.0, 0.5), market));
            // The tilt itself moves it by about as much of the spot.
            assert_near!(
                europeans[0],
                europeans[1],
                if model == Model::Bi || model == Model::Nig { 1e-7 + 100.0 * tilt } else { 1e-4 },
                (tilt, &option)
            );
            for contract in every_contract(0.5) {
                let constant = Trade::new(contract.clone(), option.market());
                let tolerance = if tilt == 0.0 { 1e-11 } else { accuracy::of_price(&constant) };
                assert_near!(price(contract, &market), constant.price().unwrap(), tolerance, (tilt, constant));
            }
        }
    });
}

#[test]
fn a_row_that_lies_on_the_curve_changes_nothing() {
    for_seeds(1, |draw| {
        for model in Additive::KINDS {
            let process = Additive::draw(draw, model);
            for contract in every_contract(0.6) {
                let prices = [&[][..], &[0.05, 0.35, 0.9]].map(|extra| price(contract.clone(), &process.market(extra)));
                assert_near!(prices[1], prices[0], 1e-8, (model, &contract));
            }
        }
    });
}

#[test]
fn the_forward_is_right_at_every_time() {
    for_seeds(24, |draw| {
        let model = draw.pick(&Additive::KINDS);
        let (process, years) = (Additive::draw(draw, model), draw.scale(0.01, 1.3));
        let rows = process.market(&[]).density(years, Method::Limit).unwrap();
        let mean: f64 = rows.iter().map(|(price, chance)| price * chance).sum();
        assert_near!(mean * process.discount(years), process.share(years), 2e-4, (model, years));
        assert_near!(
            price(european(1e4, years), &process.market(&[])),
            1e4 * process.discount(years) - process.share(years),
            if model == Some(Model::Penta) { 1e-4 } else { 1e-6 },
            (model, years)
        );
    });
}

#[test]
fn each_contract_agrees_with_a_simulation() {
    for_seeds(2, |draw| {
        let smooth = Additive::KINDS.into_iter().filter(|&model| model != Some(Model::Penta));
        for (model, has_events) in Additive::KINDS.map(|it| (it, false)).into_iter().chain(smooth.map(|it| (it, true)))
        {
            let mut process = Additive::draw(draw, model);
            if has_events {
                // On a dividend's date, on a fixing's and a start's, and at expiry.
                process.events = [0.2, 0.5, 1.0].map(|time| Event { time, up: 0.06 + 0.1 * time, down: 0.15 }).into();
            }
            let has_dividends = draw.pick(&[true, false]);
            if has_dividends {
                process.dividends = vec![Dividend { time: 0.2, amount: 3.0 }, Dividend { time: 0.8, amount: 2.0 }];
            }
            let four = Fixings::Even(4);
            let corridor = with(&Trigger::double_out(80.0, 125.0), |trigger| trigger.fixings = four);
            let stays = |path: &[f64]| f64::from(path.iter().all(|price| (80.0..125.0).contains(price)));
            let mean = |prices: &[f64]| prices.iter().sum::<f64>() / prices.len() as f64;
            let late = with(&Asian::new(Put, Strike::Fixed(102.0), 1.0, Fixings::Even(2)), |asian| asian.start = 0.5);
            let cases: [(Contract, oracles::PathPayoff); 9] = [
                (european(103.0, 1.0).into(), &|path| (103.0 - path[4]).max(0.0)),
                (Barrier::new(european(110.0, 1.0), corridor).into(), &|path| stays(path) * (110.0 - path[4]).max(0.0)),
                (Touch::new(corridor, 1.0).into(), &stays),
                (Digital::new(Call, 103.0, 1.0).into(), &|path| f64::from(path[4] > 103.0)),
                (ForwardStart::new(Call, 1.02, 0.5, 1.0).into(), &|path| (path[4] - 1.02 * path[2]).max(0.0)),
                (late.into(), &|path| (102.0 - mean(&path[3..])).max(0.0)),
                (Asian::new(Call, Strike::Floating, 1.0, four).into(), &|path| (path[4] - mean(&path[1..])).max(0.0)),
                (Lookback::new(Call, Strike::Fixed(105.0), 1.0, four).into(), &|path| {
                    path.iter().fold(105.0, |a, b| b.max(a)) - 105.0
                }),
                (Lookback::new(Call, Strike::Floating, 1.0, four).into(), &|path| {
                    path[4] - path.iter().fold(100.0, |a, b| b.min(a))
                }),
            ];
            let cases = &cases[..if has_dividends { 5 } else { cases.len() }];
            let simulated = process.simulate(4, &cases.iter().map(|case| case.1).collect::<Vec<_>>());
            for ((contract, _), (mean, margin)) in cases.iter().zip(simulated) {
                assert_near!(price(contract.clone(), &process.market(&[])), mean, margin, (model, contract));
            }
        }
    });
}

#[test]
fn an_american_is_the_limit_of_its_bermudans() {
    for_seeds(2, |draw| {
        for model in Additive::KINDS {
            let (market, right) = (Additive::draw(draw, model).market(&[]), draw.pick(&[Call, Put]));
            let [coarse, fine] =
                [200, 400].map(|dates| price(Bermudan::new(right, 104.0, 0.8, ExerciseDates::Even(dates)), &market));
            let american = Trade::new(contract::Vanilla::american(right, 104.0, 0.8), market);
            assert_near!(american.price().unwrap(), 2.0 * fine - coarse, accuracy::of_price(&american), (model, right));
        }
    });
}

#[test]
fn exercise_can_pay_in_a_later_period_alone() {
    // Cash earns nothing for half a year, and then 10%.
    let curve = table(&[0.5, 1.0], &[(Column::Rate, &[0.0, 0.05])]);
    let market = with(&Market::new(100.0, 0.0, Returns::new(0.0, 0.0, 0.0)), |market| market.terms = vec![curve]);
    assert_near!(price(contract::Vanilla::american(Put, 130.0, 1.0), &market), 30.0, 1e-9);
    let market = with(&market, |market| market.returns.vol = 0.2);
    assert!(price(contract::Vanilla::american(Put, 130.0, 1.0), &market) > price(european(130.0, 1.0), &market) + 3.0);
    let boundary = european(100.0, 1.0).boundary(&market, Method::Limit).unwrap();
    assert!(
        boundary[10].1.is_none() && boundary[40].1.is_some_and(|spot| (85.0..95.0).contains(&spot)),
        "{boundary:?}"
    );
}

#[test]
fn a_variance_that_comes_late_is_a_change_of_clock() {
    // With no rates, a barrier's price depends only on the total variance.
    let market =
        Market::from_terms(100.0, table(&[0.3, 0.6, 1.0], &[(Column::Vol, &[0.1, 0.1 * 0.5_f64.sqrt(), 0.25])]));
    let even = Market::new(100.0, 0.0, Returns::new(0.25, 0.0, 0.0));
    let corridor = Trigger::double_out(80.0, 130.0);
    let contracts: [Contract; 3] = [
        Barrier::new(european(103.0, 1.0), corridor).into(),
        with(&Touch::new(corridor, 1.0), |touch| touch.amount = 100.0).into(),
        Lookback::new(Put, Strike::Floating, 1.0, Fixings::Continuous).into(),
    ];
    contracts.into_iter().for_each(|contract| {
        assert_near!(price(contract.clone(), &market), price(contract.clone(), &even), 1e-3, contract)
    });
}

#[test]
fn a_lattice_takes_each_steps_own_rates() {
    // The second of four steps straddles the row, so it has the mean of 2% and 10%.
    let rates = [0.02, 0.06, 0.1, 0.1];
    for measure in [Measure::Drift, Measure::Entropy] {
        let mut market = Market::new(100.0, 0.0, Returns::new(0.3, 0.0, 0.0));
        (market.returns.model, market.returns.measure) = (Model::Bi, measure);
        market.terms = vec![table(&[0.375, 1.0], &[(Column::Rate, &[0.02, 0.07])])];
        fn by_paths(rates: &[f64], spot: f64, measure: Measure, is_american: bool) -> f64 {
            let Some((rate, later)) = rates.split_first() else { return (105.0 - spot).max(0.0) };
            let (growth, up) = ((0.25 * rate).exp(), 0.15_f64.exp());
            let (shift, chance) = if measure == Measure::Drift {
                (growth / 0.15_f64.cosh(), 0.5)
            } else {
                (1.0, (growth - 1.0 / up) / (up - 1.0 / up))
            };
            let [rise, fall] = [up, 1.0 / up].map(|by| by_paths(later, spot * shift * by, measure, is_american));
            ((chance * rise + (1.0 - chance) * fall) / growth).max(if is_american { 105.0 - spot } else { 0.0 })
        }
        for option in [european(105.0, 1.0), contract::Vanilla::american(Put, 105.0, 1.0)] {
            let expected = by_paths(&rates, 100.0, measure, option != european(105.0, 1.0));
            let trade = with(&Trade::new(option, market.clone()), |trade| trade.method = Method::Steps(4));
            assert_near!(trade.price().unwrap(), expected, 1e-10, (measure, option));
            assert_near!(
                option.tree(&market, trade.method, penta::TreeView::Value).unwrap()[0][0],
                expected,
                1e-10,
                (measure, option)
            );
        }
    }
}

#[test]
fn greeks_move_the_table_as_stated() {
    let curves = table(&[0.25, 1.0], &[(Column::Rate, &[0.02, 0.05]), (Column::Vol, &[0.3, 0.2])]);
    let trade = Trade::new(european(103.0, 0.625), Market::from_terms(100.0, curves));
    // Half way between the rows, the totals are half way too.
    let put =
        |interest: f64, variance: f64| (-interest).exp() * black(Put, 100.0 * interest.exp(), 103.0, variance.sqrt());
    let (interest, variance) = (0.5 * (0.005 + 0.05), 0.5 * (0.0225 + 0.04));
    let slope = |price: &dyn Fn(f64) -> f64| (price(1e-5) - price(-1e-5)) / 2e-5;
    let vol = (variance / 0.625_f64).sqrt();
    assert_near!(trade.greek(Greek::Vega).unwrap(), slope(&|by| put(interest, (vol + by).powi(2) * 0.625)), 1e-4);
    assert_near!(trade.greek(Greek::Rho).unwrap(), slope(&|by| put(interest + 0.625 * by, variance)), 1e-4);
    assert_near!(
        trade.greek(Greek::Theta).unwrap(),
        slope(&|by| put(interest - 0.02 * by, variance - 0.09 * by)),
        1e-4
    );
    assert_near!(trade.implied_vol(put(interest, 0.09 * 0.625)).unwrap(), 0.3, 1e-9);
}

#[test]
fn the_implied_vol_of_a_tables_own_price_scales_nothing() {
    for_seeds(2, |draw| {
        for model in Additive::KINDS {
            let market = Additive::draw(draw, model).market(&[]);
            let rows = market.density(0.9, Method::Limit).unwrap();
            let moment =
                |power| rows.iter().map(|(price, chance)| chance * (price / 100.0).ln().powi(power)).sum::<f64>();
            let trade = Trade::new(contract::Vanilla::american(Put, 98.0, 0.9), market);
            assert_near!(
                trade.implied_vol(trade.price().unwrap()).unwrap(),
                ((moment(2) - moment(1).powi(2)) / 0.9).sqrt(),
                2e-5,
                model
            );
        }
    });
}

#[test]
fn jumps_from_none_to_tens_of_thousands_a_year_match_a_sum_over_their_number() {
    // One size of jump and no diffusion: given their number, the jumps add up to a gamma variable.
    for (size, intensity, years) in
        [(-2.5, 0.01, 0.5), (-0.3, 2.0, 0.003), (0.8, 0.05, 2.0), (-0.001, 40_000.0, 0.001), (0.002, 20_000.0, 0.01)]
    {
        let market = Market::from_terms(100.0, table(&[1.0], &[(Column::Jump(size), &[intensity])]));
        let (mean, scale): (f64, f64) = (intensity * years, size / 8.0);
        let forward = 100.0 * (-mean * ((1.0 - scale).powi(-8) - 1.0)).exp();
        for strike in [70.0, 98.0, 101.0] {
            let given = |count: f64| {
                let (shape, kink) = (8.0 * count, (strike / forward).ln() / scale);
                let (low, high) = ((shape - 12.0 * shape.sqrt()).max(1e-9), shape + 14.0 * shape.sqrt() + 20.0);
                let weighted = |g: f64| {
                    (strike - forward * (scale * g).exp()).max(0.0)
                        * ((shape - 1.0) * g.ln() - g - libm::lgamma(shape)).exp()
                };
                [(low, kink.clamp(low, high)), (kink.clamp(low, high), high)]
                    .map(|(from, to)| oracles::gaussian::integral(from, to, 1500, weighted))
                    .iter()
                    .sum::<f64>()
            };
            let terms = (1..(mean + 10.0 * mean.sqrt() + 12.0) as u32)
                .map(f64::from)
                .map(|count| (count * mean.ln() - mean - libm::lgamma(count + 1.0)).exp() * given(count));
            let expected = (-mean).exp() * (strike - forward).max(0.0) + terms.sum::<f64>();
            assert_near!(price(european(strike, years), &market), expected, 1e-7, (size, intensity, years, strike));
        }
    }
}

#[test]
fn a_forward_start_at_the_money_is_worthless_once_the_table_adds_no_variance() {
    let mut market = Market::new(100.0, 0.0, Returns::new(0.0, 0.0, 0.0));
    market.terms = vec![table(&[0.25, 1.0], &[(Column::Vol, &[0.5, 0.25])])];
    for right in [Call, Put] {
        assert_near!(price(ForwardStart::new(right, 1.0, 0.5, 1.0), &market), 0.0, 1e-12);
    }
}
