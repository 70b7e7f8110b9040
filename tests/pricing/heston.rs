//! The diffusion's engines under Heston's own model, against published figures, closed forms and QuantLib.

use crate::dynamics::stochastic;
use crate::random::with;
use crate::{accuracy, assert_near};
use penta::contract::*;
use penta::internals::Probe;
use penta::{Market, Model, Returns, Trade};
use std::f64::consts::PI;

/// Today's variance, its mean, reversion, volvol and correlation. Both break Feller's condition, as index markets do.
const MILD: [f64; 5] = [0.04, 0.045, 2.0, 0.7, -0.72];
const WILD: [f64; 5] = [0.039, 0.041, 4.0, 1.2, -0.78];

fn assert_price(contract: impl Into<Contract>, (spot, rate, payout): (f64, f64, f64), heston: [f64; 5], expected: f64) {
    // Its tails, which only size the grid, are as long as Heston's.
    let returns = with(&Returns::new(heston[0].max(heston[1]).sqrt(), -20.0, 1500.0), |it| it.model = Model::Nig);
    let market =
        with(&Market::new(spot, rate, returns), |it| (it.dividend_yield, it.dynamics) = (payout, stochastic(|_| {})));
    let trade = Trade::new(contract, market);
    let found = Probe::new(&trade).price_under_heston(heston).unwrap();
    assert_near!(found, expected, accuracy::of_diffusion(&trade), (heston, trade));
}

/// Ikonen and Toivanen (2008), "Efficient numerical methods for pricing American options under stochastic volatility",
/// on Clarke and Parrott's case.
#[test]
fn americans_are_as_published() {
    let published = [(0.0625, [2.0, 1.1076, 0.52, 0.2137, 0.082]), (0.25, [2.0784, 1.3336, 0.796, 0.4483, 0.2428])];
    for (variance, prices) in published {
        for (spot, price) in (8..).zip(prices) {
            let put = Vanilla::american(Right::Put, 10.0, 0.25);
            assert_price(put, (spot.into(), 0.1, 0.0), [variance, 0.16, 5.0, 0.9, 0.1], price);
        }
    }
}

/// With no correlation and no carry the price is Brownian motion on the clock of its variance, so the sine series of a
/// double no-touch needs only that clock's Laplace transform (Lipton 2001).
fn double_no_touch([variance, mean, reversion, volvol, _]: [f64; 5], (lower, upper): (f64, f64), years: f64) -> f64 {
    let (start, width) = ((100.0 / lower).ln(), (upper / lower).ln());
    let term = |order: i32| {
        let frequency = f64::from(order) * PI / width;
        let decay = 0.5 * (frequency * frequency + 0.25);
        let root = (reversion * reversion + 2.0 * volvol * volvol * decay).sqrt();
        let kept = (-root * years).exp();
        let divisor = (root + reversion) * (1.0 - kept) + 2.0 * root * kept;
        let by_mean = (2.0 * root / divisor).ln() + 0.5 * (reversion - root) * years;
        let transform =
            2.0 * reversion * mean / (volvol * volvol) * by_mean - variance * decay * 2.0 * (1.0 - kept) / divisor;
        let weight = frequency * (1.0 - (-1.0_f64).powi(order) * (-0.5 * width).exp()) / (decay * width);
        weight * (frequency * start).sin() * (0.5 * start + transform).exp()
    };
    (1..400).map(term).sum()
}

#[test]
fn double_no_touches_match_liptons_series() {
    for heston in [MILD, WILD].map(|heston| with(&heston, |it| it[4] = 0.0)) {
        for (lower, upper, years) in [(80.0, 120.0, 1.0), (95.0, 130.0, 0.4), (96.0, 104.0, 0.1), (60.0, 125.0, 3.0)] {
            let expected = double_no_touch(heston, (lower, upper), years);
            assert_price(Touch::new(Trigger::double_out(lower, upper), years), (100.0, 0.0, 0.0), heston, expected);
        }
    }
}

/// By QuantLib 1.44. The barriers and the American are its finite differences on grids of up to 400 by 600 by 200,
/// extrapolated, and the Asian is its closed form.
#[test]
fn barriers_americans_and_asians_match_quantlib() {
    let barrier = |kind, level| Barrier::new(Vanilla::european(Right::Call, 100.0, 1.0), Trigger::single(kind, level));
    let asian = Asian::new(Right::Call, Strike::Fixed(100.0), 1.0, Fixings::Even(5));
    let cases: [(Contract, [f64; 2]); 4] = [
        (barrier(BarrierKind::UpOut, 120.0).into(), [3.893, 4.747]),
        (barrier(BarrierKind::DownOut, 90.0).into(), [6.9191, 6.7779]),
        (Vanilla::american(Right::Put, 105.0, 1.0).into(), [8.3078, 7.8692]),
        (with(&asian, |it| it.average = Average::Geometric).into(), [5.6224, 5.3142]),
    ];
    for (contract, prices) in cases {
        for (heston, price) in [MILD, WILD].into_iter().zip(prices) {
            assert_price(contract.clone(), (100.0, 0.04, 0.01), heston, price);
        }
    }
}
