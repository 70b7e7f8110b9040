//! What the Greeks and the implied volatility of any contract must keep to.

use crate::oracles::gaussian;
use crate::random::{Draw, for_seeds, with};
use crate::{accuracy, assert_near};
use penta::Greek::{Delta, Gamma, Rho, Theta, Vanna, Vega, Volga, YieldRho};
use penta::contract::{
    self, Asian, Barrier, Bermudan, Digital, ExerciseDates, Fixings, ForwardStart, Lookback, Strike, Touch, Trigger,
};
use penta::{BarrierKind, Contract, Dividend, Exercise, Item, Model, Right, Trade, Vanilla, value_book};

const MODELS: [Model; 5] = [Model::Penta, Model::Quad, Model::Tri, Model::Bi, Model::Nig];

/// From one hour to thirty years, with up to a market's skew.
fn any_life(draw: &mut Draw, model: Model) -> Vanilla {
    let (mut option, heavier) = (draw.option(model), draw.pick(&[1.0, 1.0, 20.0]));
    (option.returns.skew, option.returns.kurt) =
        (option.returns.skew * f64::sqrt(heavier), option.returns.kurt * heavier);
    (option.years, option.returns.vol) = (draw.scale(1.0 / 8760.0, 30.0), option.returns.vol.min(0.4));
    option.strike = 100.0 * (draw.between(-2.5, 2.5) * option.returns.vol * option.years.sqrt()).exp();
    option
}

#[test]
fn a_vanillas_vega_and_gamma_are_never_negative_and_its_delta_is_within_bounds() {
    for_seeds(1200, |draw| {
        let model = draw.pick(&MODELS);
        let mut option = any_life(draw, model);
        option.exercise = draw.pick(&[Exercise::European, Exercise::European, Exercise::American]);
        option.steps = draw.pick(&[None, None, None, Some(3), Some(100)]).filter(|_| model != Model::Nig);
        if option.steps.is_none() && draw.between(0.0, 1.0) < 0.1 {
            option.dividends = vec![Dividend { time: option.years * draw.pick(&[0.0, 0.3]), amount: 1.0 }];
        }
        let values = option.trade().values(&[Delta, Gamma, Vega].map(Item::Greek));
        let [delta, gamma, vega] =
            [0, 1, 2].map(|index| values[index].clone().unwrap_or_else(|error| panic!("{error}: {option:?}")));
        let (deviation, is_american) =
            (option.returns.vol * option.years.sqrt(), option.exercise == Exercise::American);
        let most = if is_american { 1.0 } else { (-option.dividend_yield * option.years).exp() };
        // What is priced on a grid may be out by this share of a Greek's usual size.
        let slack = if is_american || !option.dividends.is_empty() { 8e-4 } else { 1e-7 };
        let shares = if option.right == Right::Call { delta } else { -delta };
        assert!((-slack..=most + slack).contains(&shares), "delta {delta}: {option:?}");
        assert!(gamma * 100.0 * deviation >= -slack, "gamma {gamma}: {option:?}");
        assert!(vega / (100.0 * option.years.sqrt()) >= -slack, "vega {vega}: {option:?}");
    });
}

#[test]
fn contracts_with_the_same_price_function_have_the_same_greeks() {
    for_seeds(150, |draw| {
        let model = draw.pick(&MODELS);
        let mut option = any_life(draw, model);
        (option.right, option.dividend_yield, option.rate) = (Right::Call, 0.0, option.rate.abs().max(0.005));
        let Vanilla { right, strike, years, .. } = option;
        let twins: [Contract; 4] = [
            contract::Vanilla::american(right, strike, years).into(),
            Bermudan::new(right, strike, years, ExerciseDates::Even(4)).into(),
            Barrier::new(option.contract(), Trigger::single(BarrierKind::UpIn, 1e-9)).into(),
            Barrier::new(option.contract(), Trigger::single(BarrierKind::DownOut, 1e-90)).into(),
        ];
        for (twin, greek) in twins.iter().flat_map(|twin| [Delta, Gamma, Vega, Theta, Rho].map(|greek| (twin, greek))) {
            let (expected, found) =
                (option.greek(greek).unwrap(), Trade::new(twin.clone(), option.market()).greek(greek).unwrap());
            assert_near!(found, expected, 1e-6 + 1e-4 * expected.abs(), (greek, twin, &option));
        }
    });
}

#[test]
fn the_further_greeks_match_differences_of_black_scholes() {
    for_seeds(10, |draw| {
        let option = draw.option(Model::Bi);
        let at = |spot: f64, vol: f64, payout: f64| {
            gaussian::european(&with(&option, |it| {
                (it.spot, it.returns.vol, it.dividend_yield) =
                    (it.spot + spot, it.returns.vol + vol, it.dividend_yield + payout)
            }))
        };
        let expected = [
            (YieldRho, (at(0.0, 0.0, 1e-5) - at(0.0, 0.0, -1e-5)) / 2e-5),
            (Vanna, (at(0.01, 1e-4, 0.0) - at(-0.01, 1e-4, 0.0) - at(0.01, -1e-4, 0.0) + at(-0.01, -1e-4, 0.0)) / 4e-6),
            (Volga, (at(0.0, 1e-4, 0.0) - 2.0 * at(0.0, 0.0, 0.0) + at(0.0, -1e-4, 0.0)) / 1e-8),
        ];
        for (greek, expected) in expected {
            assert_near!(option.greek(greek).unwrap(), expected, 1e-4 * (1.0 + expected.abs()), (greek, &option));
            assert_near!(
                // A dividend too small to matter keeps it from the closed forms.
                with(&option, |it| it.dividends = vec![Dividend { time: 0.9 * it.years, amount: 1e-30 }])
                    .greek(greek)
                    .unwrap(),
                expected,
                accuracy::of_greek(&option.trade(), greek, expected),
                (greek, &option)
            );
        }
    });
}

fn exotics(option: &Vanilla) -> Vec<Contract> {
    let Vanilla { right, strike, years, .. } = *option;
    let (fixings, deviation) = (Fixings::Even(6), option.returns.vol * years.sqrt());
    let corridor = Trigger::double_out(100.0 * (-deviation).exp(), 100.0 * (1.3 * deviation).exp());
    vec![
        Bermudan::new(Right::Put, strike, years, ExerciseDates::Even(4)).into(),
        Barrier::new(option.contract(), corridor).into(),
        Barrier::new(option.contract(), with(&corridor, |it| it.fixings = fixings)).into(),
        with(&Touch::new(with(&corridor, |it| it.fixings = fixings), years), |it| it.amount = 10.0).into(),
        with(&Digital::new(right, strike, years), |it| it.amount = 10.0).into(),
        Asian::new(right, Strike::Fixed(strike), years, fixings).into(),
        Asian::new(right, Strike::Fixed(strike), years, Fixings::Continuous).into(),
        with(&Lookback::new(Right::Put, Strike::Floating, years, fixings), |it| it.extreme = Some(110.0)).into(),
        with(&Lookback::new(Right::Put, Strike::Floating, years, Fixings::Continuous), |it| it.extreme = Some(110.0))
            .into(),
        ForwardStart::new(right, strike / 100.0, 0.4 * years, years).into(),
    ]
}

#[test]
fn every_contracts_greeks_keep_the_black_scholes_equation() {
    // Between its dates any contract does, so this ties theta, which moves each date, to delta and gamma.
    for_seeds(6, |draw| {
        let option = draw.option(Model::Bi);
        for contract in exotics(&option) {
            let trade = Trade::new(contract, option.market());
            let values = trade.values(&[Item::Price, Item::Greek(Delta), Item::Greek(Gamma), Item::Greek(Theta)]);
            let [price, delta, gamma, theta] = [0, 1, 2, 3].map(|index| values[index].clone().unwrap());
            let terms = [
                option.rate * price,
                -(option.rate - option.dividend_yield) * 100.0 * delta,
                -0.5 * (100.0 * option.returns.vol).powi(2) * gamma,
            ];
            // A continuous average also gains today's spot as time passes, which the equation leaves out.
            if !matches!(trade.contract, Contract::Asian(Asian { fixings: Fixings::Continuous, .. })) {
                let expected = terms.iter().sum();
                assert_near!(theta, expected, accuracy::of_greek(&trade, Theta, expected), trade);
            }
        }
    });
}

#[test]
fn every_contracts_price_gives_back_its_vol() {
    for_seeds(3, |draw| {
        let model = draw.pick(&[Model::Bi, Model::Nig]);
        let option = with(&draw.option(model), |option| option.years = option.years.min(1.0));
        for contract in exotics(&option) {
            let trade = Trade::new(contract, option.market());
            let is_dear = model == Model::Nig
                && matches!(
                    trade.contract,
                    Contract::Barrier(Barrier { trigger: Trigger { fixings: Fixings::Continuous, .. }, .. })
                );
            if !is_dear && trade.greek(Vega).unwrap().abs() > 0.5 {
                assert_near!(trade.implied_vol(trade.price().unwrap()).unwrap(), option.returns.vol, 1e-5, trade);
            }
        }
    });
}

#[test]
fn two_close_vols_on_either_side_of_a_peak_are_both_found() {
    let mut option = Vanilla::new(Right::Call, 100.0, 100.0, 1.0, 0.0, penta::Returns::new(0.0, 0.0, 0.0));
    let knock_out = Barrier::new(option.contract(), Trigger::single(BarrierKind::UpOut, 130.0));
    let mut at = |vol: f64| {
        option.returns.vol = vol;
        Trade::new(knock_out, option.market())
    };
    let peak = (80..160)
        .map(|vol| f64::from(vol) / 1000.0)
        .max_by(|a, b| at(*a).price().unwrap().total_cmp(&at(*b).price().unwrap()))
        .unwrap();
    let price = at(1.03 * peak).price().unwrap();
    assert!(at(0.0).implied_vol(price).unwrap_err().to_string().contains(&format!("or {:.6}", 1.03 * peak)));
    assert!((0.95 * peak..peak).contains(&at(0.01).implied_vol(price).unwrap()));
}

#[test]
fn a_book_gives_each_trade_its_own_values_bit_for_bit() {
    let items = [Item::Greek(Vega), Item::Price, Item::Greek(Gamma), Item::ImpliedVol];
    for_seeds(4, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Nig]);
        let option = with(&draw.option(model), |option| {
            (option.exercise, option.right, option.rate) = (Exercise::American, Right::Put, 0.05)
        });
        let struck = |index: u32| {
            with(&with(&option, |it| it.strike = 90.0 + f64::from(index)).trade(), |it| {
                (it.quantity, it.quote) = (-2.0, Some(15.0))
            })
        };
        let trades: Vec<Trade> = (0..6).map(struck).collect();
        let alone = trades.iter().map(|trade| items.map(|item| trade.values(&[item]).remove(0)).to_vec());
        assert_eq!(value_book(&trades, &items, 2), alone.collect::<Vec<_>>());
    });
}

#[test]
fn in_its_last_hours_a_peaked_american_has_its_europeans_gamma() {
    for (years, strike) in
        [1.14e-4, 3e-4, 1.0 / 365.0].into_iter().flat_map(|years| [99.5, 99.7, 100.0].map(|it| (years, it)))
    {
        let mut european =
            Vanilla::new(Right::Put, 100.0, strike, years, 0.05, penta::Returns::new(0.25, -15.0, 500.0));
        european.returns.model = Model::Nig;
        // The second difference in the strike is the density, from which gamma follows by homogeneity.
        let at = |by: f64| with(&european, |option| option.strike += by).price().unwrap();
        let expected = (at(5e-4) - 2.0 * at(0.0) + at(-5e-4)) / 2.5e-7 * (strike / 100.0).powi(2);
        for exercise in [Exercise::European, Exercise::American] {
            let gamma =
                with(&european, |option| option.exercise = exercise).trade().greek(penta::Greek::Gamma).unwrap();
            assert_near!(gamma, expected, 0.01 * expected, (years, strike, exercise));
        }
    }
}
