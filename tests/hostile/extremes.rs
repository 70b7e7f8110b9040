//! Valid inputs from the far corners of their ranges.

use crate::{assert_safe, for_seeds, pick};
use penta::*;
use rand::Rng;
use rand::rngs::StdRng;

fn scale(random: &mut StdRng, low: f64, high: f64) -> f64 {
    random.random_range(low.ln()..high.ln()).exp()
}

/// Usually an ordinary value, and otherwise an extreme one.
fn either(random: &mut StdRng, ordinary: f64, extremes: &[f64], (low, high): (f64, f64)) -> f64 {
    let (listed, drawn) = (pick(random, extremes), scale(random, low, high));
    pick(random, &[ordinary, ordinary, ordinary, listed, drawn])
}

fn option(random: &mut StdRng) -> Vanilla {
    let model = pick(random, &[Model::Penta, Model::Penta, Model::Quad, Model::Tri, Model::Bi, Model::Nig]);
    let kurt = if model == Model::Bi { 0.0 } else { either(random, 6.0, &[0.0, 1e-300, 1e6], (1e-12, 1e4)) };
    let skew = if model == Model::Tri { 0.0 } else { pick(random, &[0.0, -0.5, 1.0, -1.0]) * (kurt / 3.0).sqrt() };
    let mut returns = Returns::new(either(random, 0.25, &[0.0, 5e-324, 10.0], (1e-14, 10.0)), skew, kurt);
    (returns.model, returns.horizon) =
        (model, pick(random, &[Horizon::Day, Horizon::Day, Horizon::Year, Horizon::Expiry]));
    if model != Model::Nig && random.random_bool(0.15) {
        (returns.measure, returns.mean) = (Measure::Entropy, random.random_range(-0.2..0.2));
    }
    let spot = either(random, 100.0, &[1e-100, 1e100], (1e-8, 1e8));
    let strike = (spot * either(random, 1.05, &[1.0, 1e-200, 1e200], (1e-3, 1e3))).clamp(1e-100, 1e100);
    let years = either(random, 0.5, &[0.0, 5e-324, 100.0], (1e-10, 100.0));
    let [rate, dividend_yield] = [0.04, 0.01]
        .map(|usual| either(random, usual, &[0.0, 1.0, 5e-324], (1e-6, 1.0)) * pick(random, &[1.0, 1.0, -1.0]));
    let mut option = Vanilla::new(pick(random, &[Right::Call, Right::Put]), spot, strike, years, rate, returns);
    option.dividend_yield = dividend_yield;
    option.steps = pick(random, &[None, None, None, Some(6), Some(120)]).filter(|_| model != Model::Nig);
    option
}

/// What the shares and the cash are worth today: delivered at expiry, or whenever that is the most.
fn worth(option: &Vanilla, is_early: bool) -> (f64, f64) {
    let today = |amount: f64, rate: f64| amount * (-rate * option.years).exp().max(f64::from(is_early));
    (today(option.spot, option.dividend_yield), today(option.strike, option.rate))
}

fn ceiling(option: &Vanilla, is_early: bool) -> f64 {
    let (shares, cash) = worth(option, is_early);
    if option.right == Right::Call { shares } else { cash }
}

/// Returns 1 for a value and 0 for a refusal.
fn check(result: Result<f64>, (floor, ceiling): (f64, f64), case: impl std::fmt::Debug) -> u32 {
    match &result {
        Ok(value) => assert!(
            value.is_finite() && *value >= floor - 1e-12 * ceiling && *value <= ceiling * (1.0 + 1e-12),
            "{value} is outside {floor} to {ceiling}: {case:?}"
        ),
        Err(error) => assert_safe(&error.to_string()),
    }
    result.is_ok().into()
}

/// Runs `count` cases, of which most must be priced, or the bounds would check nothing.
fn mostly_priced(count: u64, mut case: impl FnMut(&mut StdRng, Vanilla) -> u32) {
    let (mut priced, mut all) = (0, 0);
    for_seeds(count, |random| {
        let option = option(random);
        priced += case(random, option);
        all += 1;
    });
    assert!(4 * priced > 3 * all, "only {priced} of {all} were priced");
}

#[test]
fn europeans() {
    mostly_priced(20_000, |_, option| {
        let (shares, cash) = worth(&option, false);
        let floor = if option.right == Right::Call { shares - cash } else { cash - shares };
        check(option.price(), (floor.max(0.0), ceiling(&option, false)), &option)
    });
}

#[test]
fn americans_and_bermudans() {
    mostly_priced(250, |random, mut option| {
        let european = option.price().unwrap_or(0.0);
        let bounds = (european - 1e-9 * option.spot.max(european), ceiling(&option, true));
        if random.random_bool(0.3) {
            return check(option.bermudan(&[0.3 * option.years, 0.6 * option.years]), bounds, &option);
        }
        option.exercise = Exercise::American;
        check(option.price(), bounds, &option)
    });
}

#[test]
fn dividends() {
    mostly_priced(100, |random, mut option| {
        option.exercise = pick(random, &[Exercise::European, Exercise::European, Exercise::American]);
        let amount = (option.spot * either(random, 0.02, &[1.0, 1e100], (1e-12, 10.0))).min(1e100);
        option.dividends = vec![Dividend { time: option.years * pick(random, &[0.4, 0.4, 0.0, 1.0, 1e-9]), amount }];
        check(option.price(), (0.0, ceiling(&option, true)), &option)
    });
}

#[test]
fn barriers() {
    mostly_priced(150, |random, option| {
        let (kind, side) = pick(
            random,
            &[
                (BarrierKind::DownOut, -1.0),
                (BarrierKind::DownIn, -1.0),
                (BarrierKind::UpOut, 1.0),
                (BarrierKind::UpIn, 1.0),
            ],
        );
        let mut barrier = Barrier::new(
            kind,
            (option.spot * (side * either(random, 0.1, &[0.0, 200.0], (1e-14, 10.0))).exp()).clamp(1e-100, 1e100),
        );
        (barrier.fixings, barrier.rebate) =
            (pick(random, &[None, Some(6), Some(6)]), pick(random, &[0.0, 0.03 * option.spot]));
        let rebate = barrier.rebate * (-option.rate * option.years).exp().max(1.0);
        check(option.barrier(&barrier), (0.0, ceiling(&option, false) + rebate), (&option, barrier))
    });
}

#[test]
fn asians_and_lookbacks() {
    mostly_priced(300, |random, option| {
        let fixings = pick(random, &[1, 3, 6]);
        let discount = (-option.rate * option.years).exp();
        let dearest_share = (option.spot * discount).max(worth(&option, false).0);
        if random.random_bool(0.5) {
            let mut lookback = Lookback::new(fixings);
            lookback.floating = random.random_bool(0.3);
            return check(
                option.lookback(&lookback),
                (0.0, f64::from(fixings + 1) * dearest_share + option.strike * discount),
                (&option, lookback),
            );
        }
        let mut asian = Asian::new(fixings);
        asian.average = pick(random, &[Average::Arithmetic, Average::Geometric]);
        check(
            option.asian(&asian),
            (0.0, if option.right == Right::Call { dearest_share } else { option.strike * discount }),
            (&option, asian),
        )
    });
}

#[test]
fn european_deltas_and_other_greeks() {
    mostly_priced(3_000, |random, option| {
        let other = pick(random, &[Greek::Gamma, Greek::Vega, Greek::Theta, Greek::Rho, Greek::Skew, Greek::Kurt]);
        check(option.greek(other), (f64::MIN, f64::MAX / 2.0), (&option, other));
        let most = (-option.dividend_yield * option.years).exp();
        let bounds = if option.right == Right::Call { (0.0, most) } else { (-most, 0.0) };
        check(option.greek(Greek::Delta), (bounds.0 - 1e-6 * most, bounds.1 + 1e-6 * most), &option)
    });
}

#[test]
fn diffusions() {
    use penta::contract::{Asian, Barrier, Fixings, Lookback, Strike, Trigger, Vanilla};
    let (mut priced, mut all) = (0, 0);
    for_seeds(80, |random| {
        let option = option(random);
        let mut market = Market::new(option.spot, option.rate, option.returns);
        (market.returns.model, market.returns.measure) = (Model::Nig, Measure::Drift);
        let mut variance = Variance::default();
        variance.volvol = pick(random, &[None, None, Some(1e-300), Some(0.5), Some(5.0)]);
        variance.reversion = pick(random, &[None, None, Some(0.0), Some(50.0)]);
        variance.correlation = pick(random, &[None, None, Some(-1.0), Some(1.0)]);
        market.dynamics = pick(random, &[Dynamics::Local, Dynamics::Stochastic(variance)]);
        (market.dividend_yield, market.sticky) =
            (option.dividend_yield, pick(random, &[Sticky::Moneyness, Sticky::Strike]));
        let amount = (option.spot * either(random, 0.02, &[1.0, 1e100], (1e-12, 10.0))).min(1e100);
        let time = option.years * pick(random, &[0.4, 0.0, 1.0, 1e-9]);
        market.dividends.extend(random.random_bool(0.3).then_some(Dividend { time, amount }));
        let (right, strike, years) = (option.right, option.strike, option.years);
        let width = either(random, 0.1, &[0.0, 200.0], (1e-14, 10.0)).exp();
        let trigger = Trigger::double_out((option.spot / width).max(1e-100), (option.spot * width).min(1e100));
        let american = Vanilla::american(right, strike, years);
        let contracts: [Contract; 6] = [
            american.into(),
            american.into(),
            Barrier::new(american, trigger).into(),
            Barrier::new(Vanilla::european(right, strike, years), trigger).into(),
            Asian::new(right, Strike::Fixed(strike), years, Fixings::Even(3)).into(),
            Lookback::new(right, Strike::Floating, years, Fixings::Continuous).into(),
        ];
        let which = random.random_range(0..contracts.len());
        let trade = Trade::new(contracts[which].clone(), market);
        priced += check(trade.price(), (0.0, if which < 4 { ceiling(&option, true) } else { f64::MAX }), &trade);
        if which < 4 {
            let greek = pick(random, &[Greek::Delta, Greek::Theta, Greek::Vega]);
            check(trade.greek(greek), (f64::MIN / 2.0, f64::MAX / 2.0), (greek, &trade));
        }
        check(trade.market.local_vol(pick(random, &[1e-100, 0.9, 1.0, 20.0]), years), (0.0, f64::MAX), &trade);
        all += 1;
    });
    assert!(2 * priced > all, "only {priced} of {all} were priced");
}
