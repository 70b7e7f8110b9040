//! Sensitivities.

use crate::oracles::gaussian;
use crate::oracles::nig::Nig;
use crate::random::{for_seeds, with};
use crate::{accuracy, assert_near};
use penta::Greek::{Delta, Gamma, Kurt, Rho, Skew, Theta, Vega};
use penta::{Dividend, Exercise, Greek, Model, Returns, Right, Vanilla};

/// A central difference of `price`, with a bump of `share` of the input's natural size.
fn bumped(option: &Vanilla, greek: Greek, share: f64, price: impl Fn(&Vanilla) -> f64) -> f64 {
    let (size, change): (f64, fn(&mut Vanilla, f64)) = match greek {
        Delta | Gamma => (100.0 * option.returns.vol * option.years.sqrt(), |option, by| option.spot += by),
        Vega => (option.returns.vol, |option, by| option.returns.vol += by),
        Rho => (0.1, |option, by| option.rate += by),
        Skew => (0.1, |option, by| option.returns.skew += by),
        Kurt => (0.1, |option, by| option.returns.kurt += by),
        _ => (option.years, |option, by| {
            option.years -= by;
            option.dividends.iter_mut().for_each(|dividend| dividend.time -= by);
        }),
    };
    let bump = share * size;
    let [down, up] = [-bump, bump].map(|by| price(&with(option, |option| change(option, by))));
    if greek == Gamma { (up - 2.0 * price(option) + down) / (bump * bump) } else { (up - down) / (2.0 * bump) }
}

#[test]
fn black_scholes_and_nig_match_differences_of_independent_prices() {
    for_seeds(12, |draw| {
        let (gaussian, nig) = (draw.option(Model::Bi), draw.nig());
        for greek in [Delta, Gamma, Vega, Theta, Rho] {
            let expected = bumped(&gaussian, greek, 3e-4, gaussian::european);
            assert_near!(gaussian.greek(greek).unwrap(), expected, 1e-6 * (1.0 + expected.abs()), (greek, &gaussian));
        }
        for greek in [Delta, Gamma, Vega, Theta, Rho, Skew, Kurt] {
            let expected = bumped(&nig, greek, 1e-3, Nig::european);
            assert_near!(nig.greek(greek).unwrap(), expected, 1e-5 + 1e-4 * expected.abs(), (greek, &nig));
        }
    });
}

fn peaks(values: &[f64]) -> usize {
    values.windows(3).filter(|three| three[1] > three[0] && three[1] >= three[2]).count()
}

#[test]
fn a_ladder_of_spots_is_smooth_and_near_the_nig_models() {
    for years in [0.25, 1.0] {
        let ladder = |model: Model, greek: Greek| -> Vec<f64> {
            let mut returns = Returns::new(0.2, -0.24, 8.56);
            returns.model = model;
            let spots = (0..400).map(|index| 60.0 + 0.25 * f64::from(index));
            spots
                .map(|spot| Vanilla::new(Right::Call, spot, 100.0, years, 0.05, returns).greek(greek).unwrap())
                .collect()
        };
        assert!(ladder(Model::Penta, Delta).is_sorted());
        for (greek, share) in [(Delta, 0.03), (Gamma, 0.03), (Vega, 0.03), (Skew, 0.15), (Kurt, 0.3)] {
            let (penta, nig) = (ladder(Model::Penta, greek), ladder(Model::Nig, greek));
            let peak = nig.iter().fold(0.0, |peak, value| value.abs().max(peak));
            assert!(
                !matches!(greek, Gamma | Vega) || peaks(&penta) == 1,
                "{greek:?} at {years} has {} peaks",
                peaks(&penta)
            );
            penta.iter().zip(&nig).for_each(|(penta, nig)| assert_near!(*penta, *nig, share * peak, (greek, years)));
        }
    }
}

#[test]
fn american_greeks_agree_across_the_models_and_with_wide_differences() {
    for dividends in [vec![], vec![Dividend { time: 0.4, amount: 2.0 }]] {
        let mut smooth = Vanilla::new(Right::Put, 100.0, 102.0, 1.0, 0.05, Returns::new(0.25, -0.2, 2.0));
        (smooth.exercise, smooth.returns.model, smooth.dividends) = (Exercise::American, Model::Nig, dividends);
        let on_nodes = with(&smooth, |option| option.returns.model = Model::Penta);
        let price = |option: &Vanilla| option.price().unwrap();
        for option in [&smooth, &on_nodes] {
            for greek in [Delta, Gamma, Vega, Theta, Rho] {
                let expected = bumped(&smooth, greek, 0.1, price);
                let tolerance = accuracy::of_greek(&option.trade(), greek, expected);
                assert_near!(option.greek(greek).unwrap(), expected, tolerance, (greek, option));
            }
            // Skew leaves the nodes where they are, so each model's own prices can be differenced.
            assert_near!(option.greek(Skew).unwrap(), bumped(option, Skew, 5.0, price), 5e-4, option);
        }
    }
}

#[test]
fn an_exercised_option_has_only_delta() {
    for model in [Model::Penta, Model::Nig] {
        let mut option = Vanilla::new(Right::Put, 50.0, 100.0, 0.5, 0.05, Returns::new(0.2, -0.24, 8.56));
        (option.exercise, option.returns.model) = (Exercise::American, model);
        assert_near!(option.greek(Delta).unwrap(), -1.0, 1e-6);
        [Gamma, Vega, Theta, Rho, Skew, Kurt]
            .into_iter()
            .for_each(|greek| assert_near!(option.greek(greek).unwrap(), 0.0, 1e-6, (greek, model)));
    }
}

#[test]
fn greeks_keep_their_signs_across_the_exercise_boundary() {
    for strike in (0..24).map(|index| 112.0 + 0.2 * f64::from(index)) {
        let mut option = Vanilla::new(Right::Put, 100.0, strike, 0.25, 0.05, Returns::new(0.2, -0.24, 8.56));
        option.exercise = Exercise::American;
        let [vega, theta, rho] = [Vega, Theta, Rho].map(|greek| option.greek(greek).unwrap());
        assert!(vega >= 0.0 && theta <= 0.0 && rho <= 0.0, "{strike}: {vega} {theta} {rho}");
    }
}

#[test]
fn gamma_beside_the_black_scholes_boundary_is_what_its_equation_gives() {
    // The boundary is at 0.80875 of the strike, so these are 0.02 to 0.3% from it.
    for strike in [123.3, 123.5, 123.62] {
        let mut option = Vanilla::new(Right::Put, 100.0, strike, 1.0, 0.05, Returns::new(0.2, 0.0, 0.0));
        option.exercise = Exercise::American;
        let at_boundary = 2.0 * 0.05 * strike / (0.2 * 100.0_f64).powi(2);
        assert_near!(option.greek(Gamma).unwrap(), at_boundary, 0.01 * at_boundary, strike);
    }
}

fn call_before_a_dividend(spot: f64, time: f64) -> Vanilla {
    let mut option = Vanilla::new(Right::Call, spot, 90.0, 0.5, 0.05, Returns::new(0.2, 0.0, 0.0));
    (option.exercise, option.dividends) = (Exercise::American, vec![Dividend { time, amount: 4.0 }]);
    option
}

#[test]
fn greeks_just_before_a_dividend_match_an_integral() {
    for (spot, time) in [(102.0, 0.004), (102.0, 0.001), (101.0, 0.001), (100.0, 0.1)] {
        let option = call_before_a_dividend(spot, time);
        for (greek, tolerance) in [(Delta, 0.001), (Gamma, 0.01), (Theta, 0.01)] {
            let expected = bumped(&option, greek, 0.1 * time, crate::dividends::by_integral);
            assert_near!(option.greek(greek).unwrap(), expected, tolerance * expected.abs(), (greek, spot, time));
        }
    }
}

#[test]
fn a_lattices_theta_keeps_each_dividend_on_its_step() {
    let option = call_before_a_dividend(100.0, 0.4);
    for steps in [25, 100, 200, 250] {
        assert_near!(
            with(&option, |option| option.steps = Some(steps)).greek(Theta).unwrap(),
            option.greek(Theta).unwrap(),
            0.1,
            steps
        );
    }
}

#[test]
fn at_black_scholes_the_shape_greeks_are_the_edgeworth_terms() {
    let option = Vanilla::new(Right::Call, 100.0, 110.0, 1.0, 0.03, Returns::new(0.2, 0.0, 0.0));
    let distance = (1.1_f64.ln() - 0.01) / 0.2;
    let weight = (-0.03_f64).exp() * 110.0 * 0.2 * (-distance * distance / 2.0).exp() / std::f64::consts::TAU.sqrt();
    assert_near!(option.greek(Skew).unwrap(), weight * (distance + 0.2) / 6.0 / 250.0_f64.sqrt(), 1e-5);
    assert_near!(
        option.greek(Kurt).unwrap(),
        weight * (distance * distance - 1.0 + 0.2 * distance + 0.04) / 24.0 / 250.0,
        1e-5
    );
}

#[test]
fn on_the_skew_boundary_the_difference_is_one_sided() {
    let option = Vanilla::new(Right::Put, 100.0, 90.0, 0.5, 0.03, Returns::new(0.2, -1.0, 3.0));
    let inside = with(&option, |option| option.returns.skew = -0.99);
    [Skew, Kurt, Vega].into_iter().for_each(|greek| {
        assert_near!(
            option.greek(greek).unwrap(),
            inside.greek(greek).unwrap(),
            0.02 * inside.greek(greek).unwrap().abs(),
            greek
        )
    });
}
