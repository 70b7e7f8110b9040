//! Inputs at the ends of their ranges.

use crate::oracles::{self, gaussian};
use crate::random::{Change, for_seeds, with};
use crate::sheet::{Cells, OMITTED};
use crate::{assert_near, sheet};
use penta::{
    Asian, Barrier, BarrierKind, Dividend, ErrorKind, Exercise, Greek, Lookback, Model, Returns, Right, Vanilla,
};

const MODELS: [Model; 5] = [Model::Penta, Model::Quad, Model::Tri, Model::Bi, Model::Nig];

#[test]
fn at_expiry_every_contract_is_worth_its_payoff() {
    for_seeds(40, |draw| {
        let model = draw.pick(&MODELS);
        let mut option = with(&draw.option(model), |option| option.years = 0.0);
        option.steps = draw.pick(&[None, Some(12)]).filter(|_| model != Model::Nig);
        let payoff = oracles::payoff(&option, option.spot);
        let prices = [
            option.price(),
            with(&option, |option| option.exercise = Exercise::American).price(),
            option.bermudan(&[0.0]),
            option.barrier(&Barrier::new(BarrierKind::DownOut, 90.0)),
            option.asian(&Asian::new(4)),
            option.lookback(&Lookback::new(4)),
        ];
        prices.into_iter().for_each(|price| assert_near!(price.unwrap(), payoff, 1e-10, option));
    });
}

#[test]
fn zero_and_tiny_volatility_follow_the_forward() {
    for_seeds(60, |draw| {
        let model = draw.pick(&MODELS);
        let mut option = draw.option(model);
        (option.returns.vol, option.years) = (draw.pick(&[0.0, 1e-300, 1e-13, 1e-9, 1e-6]), draw.scale(0.1, 30.0));
        let along = |time: f64| with(&option, |option| option.years = time);
        let value =
            |time: f64| oracles::discount(&along(time)) * oracles::payoff(&option, oracles::forward(&along(time)));
        assert_near!(option.price().unwrap(), value(option.years), 1e-9, option);
        let best = (0..=2000).map(|index| value(option.years * f64::from(index) / 2000.0)).fold(0.0, f64::max);
        assert_near!(with(&option, |option| option.exercise = Exercise::American).price().unwrap(), best, 1e-4, option);
    });
}

#[test]
fn without_volatility_path_contracts_follow_the_one_path() {
    let option = Vanilla::new(Right::Call, 100.0, 95.0, 2.0, 0.05, Returns::new(0.0, 0.0, 0.0));
    let (discount, at) = ((-0.1_f64).exp(), |time: f64| 100.0 * (0.05 * time).exp());
    let rebated = with(&Barrier::new(BarrierKind::UpOut, 105.0), |barrier| barrier.rebate = 3.0);
    assert_near!(option.barrier(&rebated).unwrap(), 3.0 / 1.05, 1e-9);
    assert_near!(option.asian(&Asian::new(2)).unwrap(), discount * ((at(1.0) + at(2.0)) / 2.0 - 95.0), 1e-9);
    assert_near!(
        with(&option, |option| option.strike = 104.0).lookback(&Lookback::new(5)).unwrap(),
        discount * (at(2.0) - 104.0),
        1e-9
    );
    let paying = with(&option, |option| option.dividends = vec![Dividend { time: 1.0, amount: 8.0 }]);
    assert_near!(paying.price().unwrap(), discount * ((at(1.0) - 8.0) * 0.05_f64.exp() - 95.0), 1e-8);
    assert_near!(
        with(&paying, |option| option.exercise = Exercise::American).price().unwrap(),
        100.0 - 95.0 * (-0.05_f64).exp(),
        1e-8
    );
    assert_near!(option.greek(Greek::Delta).unwrap(), 1.0, 1e-9);
    assert_eq!(option.greek(Greek::Gamma).unwrap(), 0.0);
}

#[test]
fn far_strikes_stay_inside_their_bounds() {
    for_seeds(60, |draw| {
        let model = draw.pick(&MODELS);
        let mut option = draw.option(model);
        option.exercise = draw.pick(&[Exercise::European, Exercise::American]);
        let far = draw.scale(1e6, 1e90);
        (option.right, option.strike) = draw.pick(&[(Right::Call, 100.0 * far), (Right::Put, 100.0 / far)]);
        assert!((0.0..1e-9).contains(&option.price().unwrap()), "{option:?}");
    });
}

#[test]
fn thirty_years_at_high_volatility() {
    for (vol, model) in
        [1.0, 3.0, 10.0].into_iter().flat_map(|vol| [Model::Penta, Model::Nig, Model::Bi].map(|model| (vol, model)))
    {
        let kurt = if model == Model::Bi { 0.0 } else { 3.0 };
        let mut call = Vanilla::new(Right::Call, 100.0, 150.0, 30.0, 0.03, Returns::new(vol, 0.0, kurt));
        (call.returns.model, call.dividend_yield) = (model, 0.01);
        assert_near!(call.price().unwrap(), gaussian::european(&call), 1e-2 / vol.powi(6) + 1e-9, call);
        if vol < 10.0 {
            let early = with(&call, |option| option.exercise = Exercise::American).price().unwrap();
            assert!(early > call.price().unwrap() + 10.0 && early < 100.0, "{early} {call:?}");
        }
    }
}

#[test]
fn each_limit_is_refused_by_name() {
    let option = Vanilla::new(Right::Put, 100.0, 100.0, 1.0, 0.05, Returns::new(0.2, 0.0, 0.0));
    let changes: [(&str, Change); 9] = [
        ("vol is 20, above the limit of 10: for 20% enter 0.2", |option| option.returns.vol = 20.0),
        ("vol is NaN", |option| option.returns.vol = f64::NAN),
        ("years is 100.1, above the limit of 100", |option| option.years = 100.1),
        ("rate is -5, below the limit of -1: for -5% enter -0.05", |option| option.rate = -5.0),
        ("yield is inf", |option| option.dividend_yield = f64::INFINITY),
        ("steps is 100001", |option| option.steps = Some(100_001)),
        ("strike is 0: enter a number above 0", |option| option.strike = 0.0),
        ("skew is 0.1, but models tri and bi", |option| {
            (option.returns.skew, option.returns.model) = (0.1, Model::Tri)
        }),
        ("mean is 0.1, but measure=drift", |option| option.returns.mean = 0.1),
    ];
    for (start, change) in changes {
        let error = with(&option, change).price().unwrap_err();
        assert!(error.kind() == ErrorKind::OutOfRange && error.to_string().starts_with(start), "{error}");
    }
}

fn value(trade: &str, item: &str, dividends: Cells) -> Cells {
    sheet!("VALUE", trade, item, OMITTED, dividends, "spot=100; rate=0.05; years=1; vol=0.2; errors=text")
}

#[test]
fn with_no_vol_the_greeks_of_vol_are_nothing_away_from_a_kink() {
    for trade in [
        "contract=touch; kind=up-in; level=103; vol=0",
        "contract=barrier; type=call; strike=90; kind=up-out; level=103; rebate=1; vol=0",
        "type=put; strike=110; exercise=american; yield=0.06; vol=0",
    ] {
        // The rebate comes at a time that varies, so its price has a little convexity in vol.
        ["vega", "vanna"]
            .into_iter()
            .for_each(|item| assert_near!(value(trade, item, OMITTED).number(), 0.0, 0.01, (trade, item)));
    }
    assert_near!(value("contract=touch; kind=up-in; level=103; vol=0", "volga", OMITTED).number(), 0.0, 1e-4);
}

#[test]
fn a_greek_that_is_infinite_at_the_money_is_refused() {
    for (trade, item) in [
        ("contract=asian; fixings=4; type=call; strike=100; years=0", "theta"),
        ("contract=lookback; fixings=4; type=call; strike=floating; years=0", "theta"),
        ("contract=digital; type=call; strike=100; years=0", "delta"),
        ("contract=digital; type=call; strike=100; vol=0; rate=0", "vega"),
    ] {
        assert!(value(trade, item, OMITTED).text().contains("infinite at the money"), "{trade}");
    }
}

#[test]
fn a_put_whose_price_falls_with_vol_gives_back_its_vol() {
    let ruinous = || Cells(vec![vec![0.5.into(), 90.0.into()]]);
    for (trade, vol, dividends) in [
        ("type=put; strike=115; rate=0.01; years=0.1; measure=none; mean=0.03; vol=0.15", 0.15, OMITTED),
        ("type=put; strike=100", 0.2, ruinous()),
    ] {
        let price = value(trade, "price", dividends.clone()).number();
        assert_near!(value(&format!("{trade}; price={price}"), "impliedvol", dividends).number(), vol, 1e-6, trade);
    }
}

#[test]
fn the_longest_lattice_has_a_theta_on_the_day_of_a_dividend() {
    let theta = |trade: &str| value(trade, "theta", Cells(vec![vec![0.0.into(), 2.0.into()]])).number();
    let expected = theta("type=put; strike=100");
    assert_near!(theta("type=put; strike=100; steps=100000"), expected, 0.01 * expected.abs());
}

#[test]
fn theta_on_the_day_of_a_dividend_keeps_the_black_scholes_equation_beside_a_barrier() {
    for trade in [
        "contract=barrier; type=call; strike=100; kind=down-out; level=98.9",
        "contract=touch; kind=up-in; paid=touch; level=100.2",
        "contract=barrier; type=call; strike=100; kind=down-out; level=98.9; exercise=american",
    ] {
        // A dividend of 1 leaves the same contract at a spot of 99. As a call, it is never exercised after that.
        let european = trade.replace("american", "european");
        let [down, price, up] =
            [98.999, 99.0, 99.001].map(|spot| value(&format!("{european}; spot={spot}"), "price", OMITTED).number());
        let expected =
            0.05 * price - 0.05 * 100.0 * (up - down) / 0.002 - 0.5 * 400.0 * (up - 2.0 * price + down) / 1e-6;
        let theta = value(trade, "theta", Cells(vec![vec![0.0.into(), 1.0.into()]])).number();
        assert_near!(theta, expected, 1e-3 + 0.01 * expected.abs(), trade);
    }
    let ended = "contract=barrier; type=call; strike=100; kind=down-out; level=101; rebate=3";
    assert_eq!(value(ended, "theta", Cells(vec![vec![0.0.into(), 1.0.into()]])).number(), 0.0);
}

#[test]
fn a_second_root_is_found_up_to_300_percent_at_any_expiry() {
    let digital = "contract=digital; type=call; strike=150; years=5; rate=0";
    let price = value(&format!("{digital}; vol=0.9"), "price", OMITTED).number();
    let found = value(&format!("{digital}; vol=0; price={price}"), "impliedvol", OMITTED);
    assert!(found.text().contains("or 0.900000"), "{found:?}");
}
