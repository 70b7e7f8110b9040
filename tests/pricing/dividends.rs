//! Cash dividends.

use crate::assert_near;
use crate::oracles::gaussian::{self, integral};
use crate::oracles::lattice::Lattice;
use crate::oracles::limit::Limit;
use crate::oracles::payoff;
use crate::oracles::simulation::simulate;
use crate::random::{for_seeds, with};
use penta::{Barrier, BarrierKind, Dividend, Exercise, Horizon, Model, Returns, Right, Vanilla};

fn by_every_path(lattice: &Lattice, option: &Vanilla, index: usize, spot: f64) -> f64 {
    let due = option.dividends.iter().filter(|dividend| (dividend.time / lattice.step).round() as usize == index);
    let after = (spot - due.map(|dividend| dividend.amount).sum::<f64>()).max(0.0);
    let held = if index == lattice.steps {
        payoff(option, after)
    } else {
        lattice.expect(after, |next| by_every_path(lattice, option, index + 1, next))
    };
    if option.exercise == Exercise::American { held.max(payoff(option, spot)).max(payoff(option, after)) } else { held }
}

#[test]
fn a_small_lattice_matches_the_tree_that_does_not_recombine() {
    for_seeds(40, |draw| {
        let mut option = draw.on_lattice(6);
        option.exercise = draw.pick(&[Exercise::European, Exercise::American]);
        option.dividends = (0..2)
            .map(|_| Dividend { time: draw.between(0.0, option.years), amount: draw.pick(&[1.0, 4.0, 60.0]) })
            .collect();
        assert_near!(
            option.price().unwrap(),
            by_every_path(&Lattice::new(&option), &option, 0, option.spot),
            1e-8,
            option
        );
    });
}

/// The option as it stands just after its one dividend, when the spot before it was `spot`.
fn after_dividend(option: &Vanilla, spot: f64) -> Vanilla {
    let Dividend { time, amount } = option.dividends[0];
    with(option, |option| {
        (option.spot, option.years, option.dividends) = ((spot - amount).max(1e-9), option.years - time, Vec::new())
    })
}

/// Under Black-Scholes with one dividend and no yield: an American call, or a European put.
pub fn by_integral(option: &Vanilla) -> f64 {
    let time = option.dividends[0].time;
    let deviation = option.returns.vol * time.sqrt();
    let weighted = |z: f64| {
        let spot = option.spot * (option.rate * time + deviation * (z - deviation / 2.0)).exp();
        let exercised = if option.right == Right::Call { payoff(option, spot) } else { 0.0 };
        gaussian::european(&after_dividend(option, spot)).max(exercised) * (-z * z / 2.0).exp()
            / std::f64::consts::TAU.sqrt()
    };
    (-option.rate * time).exp() * integral(-9.0, 9.0, 100_000, weighted)
}

#[test]
fn black_scholes_matches_an_integral_over_the_spot_on_the_date() {
    for_seeds(30, |draw| {
        let mut option =
            with(&draw.option(Model::Bi), |option| (option.rate, option.dividend_yield) = (option.rate.abs(), 0.0));
        let time = draw.between(0.02, 0.98) * option.years;
        option.dividends = vec![Dividend { time, amount: draw.scale(0.5, 30.0) }];
        // With no yield, a call is exercised just before the drop or not at all.
        option.exercise = if option.right == Right::Call { Exercise::American } else { Exercise::European };
        assert_near!(option.price().unwrap(), by_integral(&option), 5e-4, option);
    });
}

#[test]
fn the_limit_matches_a_sum_over_the_nodes_on_the_date() {
    for_seeds(16, |draw| {
        let mut option = with(&draw.option(Model::Penta), |option| option.years = option.years.min(1.0));
        (option.returns.horizon, option.returns.vol) =
            (draw.pick(&[Horizon::Day, Horizon::Year]), option.returns.vol.min(0.3));
        let time = draw.between(0.1, 0.9) * option.years;
        option.dividends = vec![Dividend { time, amount: draw.scale(0.5, 8.0) }];
        let outcomes = Limit::new(&option).outcomes(time).into_iter().filter(|(_, chance)| *chance > 1e-20);
        let mean: f64 =
            outcomes.map(|(log, chance)| chance * after_dividend(&option, 100.0 * log.exp()).price().unwrap()).sum();
        assert_near!(option.price().unwrap(), (-option.rate * time).exp() * mean, 5e-4, option);
    });
}

#[test]
fn many_dividends_on_a_small_lattice_are_interpolated_closely() {
    for_seeds(4, |draw| {
        let mut option =
            with(&draw.option(Model::Penta), |option| (option.steps, option.exercise) = (Some(8), Exercise::American));
        option.dividends =
            (1..8).map(|step| Dividend { time: f64::from(step) * option.years / 8.0, amount: 0.7 }).collect();
        assert_near!(
            option.price().unwrap(),
            by_every_path(&Lattice::new(&option), &option, 0, option.spot),
            1e-4,
            option
        );
    });
}

#[test]
fn a_barrier_with_dividends_matches_the_sum_over_the_limits_nodes() {
    for_seeds(30, |draw| {
        let mut option =
            Vanilla::new(Right::Put, 100.0, 105.0, 0.1, 0.05, Returns::new(draw.between(0.15, 0.35), -0.24, 8.56));
        option.dividends =
            vec![Dividend { time: 0.025, amount: draw.between(1.0, 3.0) }, Dividend { time: 0.075, amount: 1.5 }];
        let barrier =
            with(&Barrier::new(BarrierKind::DownOut, draw.between(88.0, 95.0)), |barrier| barrier.fixings = Some(2));
        let (moves, chances) =
            Limit::new(&option).outcomes(0.025).into_iter().filter(|(_, chance)| *chance > 1e-10).unzip();
        let quarter = Lattice { steps: 4, step: 0.025, moves, chances, discount: (-0.05_f64 * 0.025).exp() };
        let alive = |spot: f64, value: &dyn Fn(f64) -> f64| if spot > barrier.level { value(spot) } else { 0.0 };
        let half = |spot: f64, amount: f64, value: &dyn Fn(f64) -> f64| {
            quarter.expect(spot, |spot| quarter.expect(spot - amount, |spot| alive(spot, value)))
        };
        let expected = half(100.0, option.dividends[0].amount, &|spot| half(spot, 1.5, &|spot| payoff(&option, spot)));
        assert_near!(option.barrier(&barrier).unwrap(), expected, 1e-5, (&option, barrier));
    });
}

#[test]
fn a_barrier_with_a_dividend_matches_a_simulation() {
    for model in [Model::Penta, Model::Nig] {
        let mut option = Vanilla::new(Right::Call, 100.0, 90.0, 0.5, 0.04, Returns::new(0.25, -0.6, 7.0));
        (option.returns.model, option.dividends) = (model, vec![Dividend { time: 0.25, amount: 4.0 }]);
        let (mean, margin) = simulate(&option, 4, |path| {
            let price = |date: usize| path[date] * if date < 2 { 1.0 } else { 1.0 - 4.0 / path[2] };
            if (1..=4).all(|date| price(date) > 92.0) { payoff(&option, price(4)) } else { 0.0 }
        });
        let barrier = with(&Barrier::new(BarrierKind::DownOut, 92.0), |barrier| barrier.fixings = Some(4));
        assert_near!(option.barrier(&barrier).unwrap(), mean, margin, model);
    }
}

#[test]
fn dividends_outside_the_life_are_left_out_and_one_today_counts() {
    let option = Vanilla::new(Right::Call, 100.0, 100.0, 1.0, 0.05, Returns::new(0.2, 0.0, 0.0));
    let paying =
        |time: f64, amount: f64| with(&option, |option| option.dividends = vec![Dividend { time, amount }]).price();
    assert_eq!((paying(-0.1, 5.0), paying(1.01, 5.0)), (option.price(), option.price()));
    assert_near!(paying(0.0, 5.0).unwrap(), gaussian::european(&with(&option, |option| option.spot = 95.0)), 1e-4);
    assert_near!(paying(1.0, 5.0).unwrap(), gaussian::european(&with(&option, |option| option.strike = 105.0)), 1e-3);
    assert_near!(paying(0.5, 1e6).unwrap(), 0.0, 1e-9);
    assert!(paying(46_000.0, 5.0).unwrap_err().to_string().contains("not a date"));
}

#[test]
fn a_dividend_that_rounds_to_nothing_beside_the_strike_changes_no_american() {
    let mut put = Vanilla::new(Right::Put, 100.0, 100.0, 1.0, 0.05, Returns::new(0.2, 0.0, 3.0));
    (put.exercise, put.dividends) = (Exercise::American, vec![Dividend { time: 0.7, amount: 1.0 }]);
    let with_nothing = with(&put, |put| put.dividends.push(Dividend { time: 0.5, amount: 1e-323 }));
    assert_near!(with_nothing.price().unwrap(), put.price().unwrap(), 1e-3);
}
