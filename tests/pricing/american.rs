//! Early exercise in the limit.

use crate::oracles::gaussian;
use crate::oracles::grid::Grid;
use crate::oracles::limit::Limit;
use crate::random::{for_seeds, with};
use crate::routes::on_the_grid;
use crate::{accuracy, assert_near};
use penta::{Dividend, Exercise, Model, Returns, Right, Vanilla};

fn american(option: &Vanilla) -> Vanilla {
    with(option, |option| option.exercise = Exercise::American)
}

fn even_dates(option: &Vanilla, count: u32) -> Vec<f64> {
    (0..count).map(|index| option.years * f64::from(index) / f64::from(count)).collect()
}

#[test]
fn the_worked_example_and_its_bermudans() {
    let option = Vanilla::new(Right::Put, 100.0, 100.0, 1.0, 0.05, Returns::new(0.2, -0.24, 8.56));
    for dates in [100, 200, 400] {
        assert_near!(
            option.bermudan(&even_dates(&option, dates)).unwrap(),
            Limit::bermudan(&option, dates as usize),
            1e-7
        );
    }
    assert_near!(american(&option).price().unwrap(), 6.08056, 1e-4);
}

#[test]
fn the_limit_matches_extrapolated_bermudans() {
    for_seeds(24, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Quad, Model::Tri]);
        let option = with(&draw.option(model), |option| option.years = option.years.min(1.0));
        let expected = 2.0 * Limit::bermudan(&option, 2000) - Limit::bermudan(&option, 1000);
        assert_near!(american(&option).price().unwrap(), expected, 1e-3, option);
    });
}

#[test]
fn black_scholes_by_its_boundary_matches_the_grid() {
    for_seeds(60, |draw| {
        let mut option = american(&draw.option(Model::Bi));
        (option.years, option.returns.vol) = (draw.scale(0.01, 12.0), draw.scale(0.04, 1.0));
        assert_near!(option.price().unwrap(), on_the_grid(&option.trade()), 1e-3, option);
    });
}

#[test]
fn a_long_put_is_the_perpetual_one() {
    for (vol, rate) in [(0.2, 0.3), (0.05, 0.2), (1.0, 0.2), (3.0, 0.05)] {
        let option = american(&Vanilla::new(Right::Put, 100.0, 100.0, 60.0, rate, Returns::new(vol, 0.0, 0.0)));
        let power: f64 = 2.0 * rate / (vol * vol);
        assert_near!(
            option.price().unwrap(),
            100.0 / (1.0 + power) * (power / (1.0 + power)).powf(power),
            1e-3,
            option
        );
    }
}

#[test]
fn two_boundaries_under_negative_rates_match_a_long_lattice() {
    let mut option = american(&Vanilla::new(Right::Put, 100.0, 120.0, 2.0, -0.01, Returns::new(0.12, 0.0, 0.0)));
    option.dividend_yield = -0.04;
    let lattice = with(&option, |option| option.steps = Some(20_000)).price().unwrap();
    assert!(lattice > gaussian::european(&option) + 0.1);
    assert_near!(option.price().unwrap(), lattice, 1e-3);
}

#[test]
fn an_american_matches_a_plain_lattice_or_a_plain_grid_in_every_model() {
    for_seeds(30, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Quad, Model::Tri, Model::Bi, Model::Nig]);
        let mut option = american(&draw.option(model));
        (option.years, option.returns.vol) = (option.years.min(0.5), option.returns.vol.max(0.15));
        let [coarse, fine] = [1, 2].map(|finer| match model {
            Model::Nig => Grid::nig(&option).bermudan(&option, 400 * finer),
            Model::Bi => Grid::gaussian(&option).bermudan(&option, 400 * finer),
            _ => Limit::bermudan(&option, 1000 * finer),
        });
        assert_near!(option.price().unwrap(), 2.0 * fine - coarse, accuracy::of_price(&option.trade()), option);
    });
}

#[test]
fn with_dividends_it_matches_extrapolated_bermudans() {
    for_seeds(16, |draw| {
        let model = draw.pick(&[Model::Penta, Model::Bi, Model::Nig]);
        let mut option = with(&draw.option(model), |option| option.years = option.years.min(1.0));
        option.dividends = [0.25, 0.5, 0.9]
            .map(|share| Dividend { time: share * option.years, amount: draw.between(0.2, 2.0) })
            .into();
        let [coarse, fine] = [400, 800].map(|dates| option.bermudan(&even_dates(&option, dates)).unwrap());
        assert_near!(
            american(&option).price().unwrap(),
            2.0 * fine - coarse,
            accuracy::of_price(&option.trade()),
            option
        );
    });
}

#[test]
fn vanishing_kurt_approaches_black_scholes() {
    let gaussian = american(&Vanilla::new(Right::Put, 100.0, 105.0, 1.0, 0.05, Returns::new(0.2, 0.0, 0.0)));
    for model in [Model::Penta, Model::Nig] {
        for kurt in [0.1, 0.01, 1e-4, 1e-8, 1e-16, 1e-30] {
            let option = with(&gaussian, |option| (option.returns.kurt, option.returns.model) = (kurt, model));
            assert_near!(option.price().unwrap(), gaussian.price().unwrap(), 0.01 * kurt + 5e-4, option);
        }
    }
}

#[test]
fn a_call_is_exercised_just_before_a_large_and_late_dividend() {
    // Holding on is worth next to nothing then, so it is the European that expires at the dividend.
    for_seeds(40, |draw| {
        let model = draw.pick(&[Model::Bi, Model::Nig, Model::Penta]);
        let mut european = draw.option(model);
        (european.right, european.rate, european.dividend_yield) = (Right::Call, 0.05, 0.0);
        let late = with(&american(&european), |option| {
            option.dividends = vec![Dividend { time: option.years, amount: 0.15 * option.strike }];
            option.years += draw.scale(1e-5, 1e-3);
        });
        assert_near!(late.price().unwrap(), european.price().unwrap(), 1e-3, late);
    });
}

#[test]
fn a_small_and_late_dividend_matches_a_bermudan_on_its_date() {
    for_seeds(30, |draw| {
        let model = draw.pick(&[Model::Bi, Model::Nig]);
        let mut call = draw.option(model);
        (call.right, call.rate, call.dividend_yield) = (Right::Call, 0.05, 0.0);
        let time = call.years * (1.0 - draw.scale(1e-4, 0.05));
        call.dividends = vec![Dividend { time, amount: draw.scale(0.1, 5.0) }];
        assert_near!(american(&call).price().unwrap(), call.bermudan(&[time]).unwrap(), 1e-3, call);
    });
}

#[test]
fn a_put_may_be_exercised_just_after_todays_dividend() {
    let mut put = american(&Vanilla::new(Right::Put, 100.0, 125.0, 0.25, 0.05, Returns::new(0.25, -15.0, 500.0)));
    (put.returns.model, put.dividends) = (Model::Nig, vec![Dividend { time: 0.0, amount: 2.0 }]);
    assert_near!(put.price().unwrap(), 27.0, 1e-12);
}
