//! Barrier options.

use crate::assert_near;
use crate::oracles::gaussian::{integral, normal};
use crate::oracles::grid::Grid;
use crate::oracles::lattice::Lattice;
use crate::oracles::limit::Limit;
use crate::oracles::simulation::{estimate, simulate};
use crate::oracles::{self, payoff};
use crate::random::{Draw, for_seeds, with};
use crate::routes::on_the_grid;
use penta::BarrierKind::{DownIn, DownOut, UpIn, UpOut};
use penta::contract::{self, Trigger};
use penta::{Barrier, Exercise, Model, Returns, Right, Trade, Vanilla};
use rand::Rng;
use rand_distr::Exp1;

fn barrier(draw: &mut Draw, option: &Vanilla) -> Barrier {
    let kind = draw.pick(&[DownOut, DownIn, UpOut, UpIn]);
    let distance = draw.between(0.1, 1.2) * option.returns.vol * option.years.sqrt();
    let mut barrier =
        Barrier::new(kind, option.spot * if matches!(kind, UpOut | UpIn) { distance } else { -distance }.exp());
    barrier.rebate = draw.pick(&[0.0, 3.0]);
    barrier
}

fn touches(barrier: &Barrier, price: f64) -> bool {
    if matches!(barrier.kind, UpOut | UpIn) { price >= barrier.level } else { price <= barrier.level }
}

fn knocks_in(barrier: &Barrier) -> bool {
    matches!(barrier.kind, UpIn | DownIn)
}

/// The value at a step, on a tree that does not recombine. `barrier` is `None` once it is a plain option.
fn by_every_path(lattice: &Lattice, option: &Vanilla, barrier: Option<&Barrier>, index: usize, spot: f64) -> f64 {
    if let Some(terms) = barrier.filter(|terms| {
        index.is_multiple_of(terms.fixings.map_or(1, |fixings| lattice.steps / fixings as usize))
            && touches(terms, spot)
    }) {
        return if knocks_in(terms) { by_every_path(lattice, option, None, index, spot) } else { terms.rebate };
    }
    let waiting = barrier.filter(|terms| knocks_in(terms));
    if index == lattice.steps {
        return waiting.map_or(payoff(option, spot), |terms| terms.rebate);
    }
    let held = lattice.expect(spot, |next| by_every_path(lattice, option, barrier, index + 1, next));
    if option.exercise == Exercise::American && waiting.is_none() { held.max(payoff(option, spot)) } else { held }
}

#[test]
fn a_small_lattice_matches_the_sum_over_all_paths() {
    for_seeds(200, |draw| {
        let mut option = draw.on_lattice(6);
        option.exercise = draw.pick(&[Exercise::European, Exercise::American]);
        let mut barrier = barrier(draw, &option);
        barrier.fixings = draw.pick(&[None, Some(1), Some(3)]);
        let expected = by_every_path(&Lattice::new(&option), &option, Some(&barrier), 0, option.spot);
        assert_near!(option.barrier(&barrier).unwrap(), expected, 1e-8, (&option, barrier));
    });
}

#[test]
fn touching_counts_today_and_on_a_node() {
    let mut option = Vanilla::new(Right::Call, 100.0, 90.0, 1.0, 0.0, Returns::new(0.2, 0.0, 0.0));
    assert_eq!(option.barrier(&with(&Barrier::new(UpOut, 100.0), |barrier| barrier.rebate = 2.0)), Ok(2.0));
    assert_eq!(option.barrier(&Barrier::new(DownIn, 100.0)), option.price());
    (option.steps, option.returns.model, option.returns.measure) = (Some(1), Model::Bi, penta::Measure::None);
    assert_near!(option.barrier(&Barrier::new(UpOut, 100.0 * 0.2_f64.exp())).unwrap(), 0.0, 1e-12);
}

#[test]
fn in_plus_out_is_the_plain_option_plus_the_rebate() {
    // With no interest, when the rebate is paid does not matter. It also keeps the two prices independent.
    for_seeds(40, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Quad, Model::Bi, Model::Nig]);
        let option = with(&draw.option(model), |option| option.rate = 0.0);
        let mut terms = with(&barrier(draw, &option), |barrier| barrier.rebate = 2.0);
        terms.fixings = draw.pick(&[None, Some(12)]);
        let kinds = if terms.level < option.spot { [DownIn, DownOut] } else { [UpIn, UpOut] };
        let sum: f64 =
            kinds.iter().map(|&kind| option.barrier(&with(&terms, |barrier| barrier.kind = kind)).unwrap()).sum();
        assert_near!(sum, option.price().unwrap() + 2.0, 1e-3, (&option, terms));
    });
}

#[test]
fn the_closed_form_matches_the_absorbed_step() {
    for_seeds(40, |draw| {
        let option = draw.option(Model::Bi);
        let barrier = barrier(draw, &option);
        let mut contract = contract::Barrier::new(option.contract(), Trigger::single(barrier.kind, barrier.level));
        contract.rebate = barrier.rebate;
        let expected = on_the_grid(&Trade::new(contract, option.market()));
        assert_near!(option.barrier(&barrier).unwrap(), expected, 2e-4, (&option, barrier));
    });
}

#[test]
fn two_fixings_match_an_integral_wherever_the_barrier_lies() {
    let option = Vanilla::new(Right::Call, 100.0, 90.0, 1.0, 0.05, Returns::new(0.3, 0.0, 0.0));
    let (drift, deviation) = (0.5 * (0.05 - 0.045), 0.3 * 0.5_f64.sqrt());
    for level in (0..20).map(|index| 92.0 + 0.37 * f64::from(index)) {
        let after_first = |z: f64| {
            let spot = 100.0 * (drift + deviation * z).exp();
            let above = ((spot / level).ln() + drift) / deviation;
            (spot * 0.025_f64.exp() * normal(above + deviation) - 90.0 * normal(above)) * (-z * z / 2.0).exp()
                / std::f64::consts::TAU.sqrt()
        };
        let expected =
            oracles::discount(&option) * integral(((level / 100.0).ln() - drift) / deviation, 9.0, 400, after_first);
        let barrier = with(&Barrier::new(DownOut, level), |barrier| barrier.fixings = Some(2));
        assert_near!(option.barrier(&barrier).unwrap(), expected, 1e-5, level);
    }
}

#[test]
fn an_american_under_black_scholes_matches_a_lattice_with_a_node_on_the_barrier() {
    // With no drift in the log price, the trinomial's nodes stand still.
    let steps = 6000;
    let mut option = Vanilla::new(Right::Put, 100.0, 102.0, 0.5, 0.05, Returns::new(0.2, 0.0, 0.0));
    (option.exercise, option.dividend_yield, option.returns.model) = (Exercise::American, 0.03, Model::Tri);
    let spacing = 0.2 * (3.0 * 0.5 / f64::from(steps)).sqrt();
    for (kind, nodes) in [(UpOut, 20.0_f64), (UpIn, 20.0), (DownIn, -25.0)] {
        let at = |nodes: f64| Barrier::new(kind, 100.0 * (nodes * spacing).exp());
        let lattice =
            with(&option, |option| option.steps = Some(steps)).barrier(&at(nodes - 0.5 * nodes.signum())).unwrap();
        assert_near!(option.barrier(&at(nodes)).unwrap(), lattice, 1e-3, kind);
    }
}

#[test]
fn fixings_match_a_simulation_in_the_limit_and_for_nig() {
    for_seeds(8, |draw| {
        let option = if draw.pick(&[true, false]) { draw.nig() } else { draw.option(Model::Penta) };
        let terms = with(&barrier(draw, &option), |barrier| (barrier.fixings, barrier.rebate) = (Some(6), 0.0));
        let (mean, margin) = simulate(&option, 6, |path| {
            if path.iter().any(|&price| touches(&terms, price)) == knocks_in(&terms) {
                payoff(&option, path[6])
            } else {
                0.0
            }
        });
        assert_near!(option.barrier(&terms).unwrap(), mean, margin + 1e-4, (&option, terms));
    });
}

#[test]
fn a_continuous_watch_matches_a_simulation_of_every_jump() {
    for_seeds(6, |draw| {
        let option = with(&draw.option(Model::Penta), |option| {
            (option.years, option.returns.kurt) = (0.25, option.returns.kurt + 8.0)
        });
        let (terms, limit) = (barrier(draw, &option), Limit::new(&option));
        let total: f64 = limit.intensities.iter().sum();
        let (mean, margin) = estimate(400_000, |random| {
            let (mut time, mut spot, mut touched_at) = (0.0, option.spot, None);
            while time < option.years {
                let wait = (random.sample::<f64, _>(Exp1) / total).min(option.years - time + 1e-15);
                if touches(&terms, spot * (limit.drift * wait).exp()) {
                    touched_at = touched_at.or(Some(time + (terms.level / spot).ln() / limit.drift));
                }
                time += wait;
                let ticket = if time < option.years { random.random_range(0.0..total) } else { f64::INFINITY };
                let jump = (0..5).find(|&jump| ticket < limit.intensities[..=jump].iter().sum());
                spot *= (limit.drift * wait + jump.map_or(0.0, |jump| limit.moves[jump])).exp();
                touched_at = touched_at.or(touches(&terms, spot).then_some(time));
            }
            match (touched_at, knocks_in(&terms)) {
                (Some(time), false) => terms.rebate * (-option.rate * time).exp(),
                (None, true) => terms.rebate * oracles::discount(&option),
                _ => payoff(&option, spot) * oracles::discount(&option),
            }
        });
        assert_near!(option.barrier(&terms).unwrap(), mean, margin + 1e-4, (&option, terms));
    });
}

#[test]
fn a_continuous_watch_for_nig_is_the_limit_of_many_fixings_on_a_plain_grid() {
    // The second is a market's skew, six hours from expiry.
    for (years, skew, kurt, distance, fixings) in [(0.25, -0.5, 8.0, 0.07, 250), (0.0007, -15.0, 500.0, 0.002, 8)] {
        let mut option = Vanilla::new(Right::Call, 100.0, 100.0, years, 0.05, Returns::new(0.2, skew, kurt));
        option.returns.model = Model::Nig;
        for terms in
            [Barrier::new(DownOut, 100.0 * f64::exp(-distance)), Barrier::new(UpOut, 100.0 * f64::exp(2.0 * distance))]
        {
            let [a, b, c] = [1, 2, 4].map(|finer| Grid::nig(&option).knock_out(&option, terms.level, fixings * finer));
            // Aitken's extrapolation, since the order of convergence is not known.
            assert_near!(
                option.barrier(&terms).unwrap(),
                c - (c - b).powi(2) / (a - 2.0 * b + c),
                if years > 0.1 { 2e-3 } else { 2e-4 },
                terms
            );
        }
    }
}

#[test]
fn a_law_too_fine_to_walk_keeps_the_barriers_place_between_its_nodes() {
    // One fixing makes the price a plain sum over the nodes at expiry.
    for_seeds(6, |draw| {
        let mut option = draw.option(Model::Penta);
        (option.years, option.returns.skew, option.returns.kurt) = (0.1, 0.01, draw.between(4e-4, 7e-4));
        let terms = with(&barrier(draw, &option), |barrier| (barrier.fixings, barrier.rebate) = (Some(1), 0.0));
        let Returns { vol, skew, kurt, .. } = option.returns;
        let table = crate::sheet!("DENSITY", 100.0, 0.1, option.rate, vol, skew, kurt, option.dividend_yield);
        let paying = table
            .numbers(0)
            .into_iter()
            .zip(table.numbers(1))
            .filter(|(price, _)| touches(&terms, *price) == knocks_in(&terms));
        let expected =
            oracles::discount(&option) * paying.map(|(price, chance)| chance * payoff(&option, price)).sum::<f64>();
        assert_near!(option.barrier(&terms).unwrap(), expected, 1e-4, (&option, terms));
    });
}
