//! A book in a moved market, against the price of the trades that a user would then enter.

use crate::oracles::additive::Additive;
use crate::oracles::gaussian::{black, normal};
use crate::random::{Draw, for_seeds, with};
use crate::trades::{self, Kind, MODELS};
use crate::{accuracy, assert_near};
use penta::contract::*;
use penta::{Column, Dividend, Greek, Market, Method, Model, Returns, Shift, Sticky, TermTable, Total, Trade};

pub const KINDS: [Kind; 14] = {
    use Kind::*;
    [
        European,
        American,
        Bermudan,
        Digital,
        DatedBarrier,
        DatedTouch,
        Barrier,
        Touch,
        AmericanBarrier,
        DatedAsian,
        Asian,
        DatedLookback,
        Lookback,
        ForwardStart,
    ]
};

fn total(trades: &[Trade], shift: Shift, total: Total) -> penta::Result<f64> {
    penta::value_scenarios(trades, &[shift], total, 1).remove(0)
}

fn flat(vol: f64) -> Market {
    Market::new(100.0, 0.05, Returns::new(vol, 0.0, 0.0))
}

fn skewed() -> Market {
    with(&flat(0.25), |market| {
        (market.returns.skew, market.returns.kurt, market.returns.model) = (-8.0, 500.0, Model::Nig);
    })
}

/// The contract that is entered once half of its life has passed at `spot`. A continuous average is then no contract,
/// but is a number of new ones.
pub fn half_spent(contract: &Contract, spot: f64) -> (Contract, f64) {
    let halve = |fixings: &mut Fixings| {
        if let Fixings::Even(count) = fixings {
            *count /= 2;
        }
    };
    let (mut contract, mut count) = (contract.clone(), 1.0);
    trades::trigger(&mut contract).into_iter().for_each(|trigger| halve(&mut trigger.fixings));
    match &mut contract {
        Contract::Vanilla(Vanilla { years, .. })
        | Contract::Digital(Digital { years, .. })
        | Contract::Barrier(Barrier { option: Vanilla { years, .. }, .. })
        | Contract::Touch(Touch { years, .. }) => *years /= 2.0,
        Contract::Bermudan(option) => (option.years, option.dates) = (option.years / 2.0, ExerciseDates::Even(3)),
        Contract::Lookback(option) => {
            option.years /= 2.0;
            halve(&mut option.fixings);
            let is_highest = (option.right == Right::Call) != (option.strike == Strike::Floating);
            option.extreme = option.extreme.map(|it| if is_highest { it.max(spot) } else { it.min(spot) });
        }
        Contract::Asian(option) => {
            option.years /= 2.0;
            halve(&mut option.fixings);
            match (option.fixings, &mut option.strike) {
                (Fixings::Even(left), _) => (option.past, option.past_average) = (left, spot),
                (_, Strike::Fixed(strike)) => (*strike, count) = (2.0 * *strike - spot, 0.5),
                _ => unreachable!(),
            }
        }
        Contract::ForwardStart(it) => contract = Vanilla::european(it.right, it.strike * spot, it.years / 2.0).into(),
        _ => unreachable!(),
    }
    (contract, count)
}

fn constant_market(draw: &mut Draw, years: f64, model: Model) -> Market {
    std::iter::repeat_with(|| draw.market(years, Some(model))).find(|market| market.terms.is_empty()).unwrap()
}

#[test]
fn a_scenario_is_the_value_on_the_moved_inputs_for_every_contract() {
    for_seeds(2, |draw| {
        for (kind, model) in KINDS.into_iter().flat_map(|kind| MODELS.into_iter().flatten().map(move |it| (kind, it))) {
            let years = draw.scale(0.1, 1.0);
            let mut market = constant_market(draw, years, model);
            market.returns.kurt = market.returns.kurt.min(40.0);
            market.returns.skew = -0.5 * (market.returns.kurt / 3.0).sqrt();
            let deviation = market.returns.vol * years.sqrt();
            let mut contract = draw.contract(kind, years, deviation);
            if let (Kind::Asian, Contract::Asian(option)) = (kind, &mut contract) {
                (option.strike, option.average) = (Strike::Fixed(102.0), Average::Arithmetic);
            } else if let Contract::Lookback(option) = &mut contract {
                option.extreme = draw.pick(&[None, Some(100.0), Some(100.0)]);
            } else if !matches!(contract, Contract::Asian(_)) {
                market.dividends = [0.2, 0.8].map(|share| Dividend { time: share * years, amount: 0.7 }).into();
            }
            let trade = with(&Trade::new(contract, market), |trade| trade.quantity = -3.0);
            let shift = Shift::new(deviation * draw.between(-0.6, 0.6), draw.between(-0.03, 0.08), 182.5 * years);

            let mut moved = trade.clone();
            moved.market.spot *= 1.0 + shift.spot;
            moved.market.returns.vol += shift.vol;
            moved.market.dividends.iter_mut().for_each(|dividend| dividend.time -= years / 2.0);
            let (left, count) = half_spent(&trade.contract, moved.market.spot);
            (moved.contract, moved.quantity) = (left, count * trade.quantity);
            let (book, tolerance) = (std::slice::from_ref(&trade), 3.0 * accuracy::of_price(&trade));
            let (price, case) = (moved.price().unwrap(), (&trade, shift));
            assert_near!(total(book, shift, Total::Price).unwrap(), price, tolerance, case);
            assert_near!(total(book, shift, Total::Pnl).unwrap(), price - trade.price().unwrap(), tolerance, case);
            for greek in [Greek::Delta, Greek::Vega, Greek::Theta] {
                // The new average of a later day has the same price, but not the same future.
                if model == Model::Bi && (kind, greek) != (Kind::Asian, Greek::Theta) {
                    let expected = moved.greek(greek).unwrap();
                    let tolerance = 3.0 * accuracy::of_greek(&moved, greek, expected / 3.0);
                    assert_near!(total(book, shift, Total::Greek(greek)).unwrap(), expected, tolerance, (greek, case));
                }
            }
        }
    });
}

#[test]
fn no_move_makes_nothing_and_a_grid_is_its_cells_bit_for_bit() {
    for_seeds(3, |draw| {
        let book: Vec<Trade> = [Kind::European, Kind::American, Kind::American, Kind::Digital, Kind::DatedBarrier]
            .map(|kind| with(&draw.trade(kind), |trade| trade.quantity = draw.between(-9.0, 9.0)))
            .into_iter()
            .chain([Trade::new(Vanilla::american(Right::Put, 104.0, 0.7), flat(0.3))])
            .collect();
        let shifts: Vec<Shift> =
            [0.0, 9.0].into_iter().flat_map(|days| [-0.1, 0.0, 0.04].map(|by| Shift::new(by, 0.0, days))).collect();
        let grid = penta::value_scenarios(&book, &shifts, Total::Pnl, 2);
        assert_eq!(grid[1], Ok(0.0));
        for (shift, cell) in shifts.iter().zip(grid) {
            assert_eq!(Ok(cell.unwrap()), total(&book, *shift, Total::Pnl));
        }
    });
}

#[test]
fn what_has_expired_counts_as_what_it_paid() {
    let (put, down) = (Vanilla::european(Right::Put, 95.0, 0.1), |kind| Trigger::single(kind, 85.0));
    let rebated = |kind| with(&Barrier::new(put, down(kind)), |barrier| barrier.rebate = 2.0);
    let asian = |average| {
        let new = Asian::new(Right::Put, Strike::Fixed(120.0), 0.1, Fixings::Even(3));
        with(&new, |it| (it.past, it.past_average, it.average) = (1, 130.0, average))
    };
    let lookback = Lookback::new(Right::Put, Strike::Floating, 0.1, Fixings::Continuous);
    // What each pays at a spot of 80 and of 90.
    let cases: [(Contract, [f64; 2]); 12] = [
        (put.into(), [15.0, 5.0]),
        (Vanilla::american(Right::Call, 85.0, 0.1).into(), [0.0, 5.0]),
        (Bermudan::new(Right::Put, 85.0, 0.1, ExerciseDates::Even(2)).into(), [5.0, 0.0]),
        (rebated(BarrierKind::DownOut).into(), [2.0, 5.0]),
        (rebated(BarrierKind::DownIn).into(), [15.0, 2.0]),
        (Touch::new(down(BarrierKind::DownIn), 0.1).into(), [1.0, 0.0]),
        (Digital::new(Right::Put, 90.0, 0.1).into(), [1.0, 0.0]),
        (asian(Average::Arithmetic).into(), [120.0 - 92.5, 120.0 - 100.0]),
        (asian(Average::Geometric).into(), [80.0_f64, 90.0].map(|spot| 120.0 - (130.0 * spot.powi(3)).powf(0.25))),
        (with(&lookback, |it| it.extreme = Some(104.0)).into(), [24.0, 14.0]),
        (ForwardStart::new(Right::Call, 0.9, 0.05, 0.1).into(), [8.0, 9.0]),
        (Share.into(), [80.0, 90.0]),
    ];
    for (contract, paid) in cases {
        let book = [Trade::new(contract, skewed())];
        for (days, (by, paid)) in
            [36.5, 400.0].into_iter().flat_map(|days| [(days, (-0.2, paid[0])), (days, (-0.1, paid[1]))])
        {
            let shift = Shift::new(by, -0.9, days);
            assert_near!(total(&book, shift, Total::Price).unwrap(), paid, 1e-12, book[0].contract);
            let delta = f64::from(book[0].contract == Share.into());
            assert_eq!(total(&book, shift, Total::Greek(Greek::Delta)), Ok(delta));
        }
    }
}

#[test]
fn a_barrier_that_is_touched_today_stays_touched() {
    let barrier = |kind| Barrier::new(Vanilla::european(Right::Call, 100.0, 1.0), Trigger::single(kind, 100.0));
    let price = |contract: Contract| total(&[Trade::new(contract, flat(0.2))], Shift::new(0.1, 0.0, 0.0), Total::Price);
    assert_eq!(price(barrier(BarrierKind::DownOut).into()), Ok(0.0));
    assert_eq!(price(barrier(BarrierKind::DownIn).into()), price(Vanilla::european(Right::Call, 100.0, 1.0).into()));
}

#[test]
fn days_pass_along_a_term_table_whose_periods_keep_their_dates() {
    let columns = [(Column::Rate, vec![0.02, 0.05]), (Column::Vol, vec![0.4, 0.25])];
    let market = Market::from_terms(100.0, TermTable::new(&[0.2, 1.0], &columns).unwrap());
    let book = [Trade::new(Vanilla::european(Right::Put, 97.0, 1.0), market)];
    for (days, spent) in [(36.5, 0.1), (73.0, 0.2)] {
        let (interest, life) = (0.05 - 0.02 * spent, 1.0 - spent);
        let vol = ((0.0625_f64 - 0.16 * spent) / life).sqrt() + 0.03;
        let expected = f64::exp(-interest) * black(Right::Put, 90.0 * f64::exp(interest), 97.0, vol * life.sqrt());
        assert_near!(total(&book, Shift::new(-0.1, 0.03, days), Total::Price).unwrap(), expected, 1e-10);
    }
    // Under any law, a price must be the mean of its later self. With no move to speak of that is theta's first step.
    for_seeds(2, |draw| {
        for model in [Some(Model::Nig), None] {
            let market = Additive::draw(draw, model).market(&[]);
            let book = [Trade::new(Vanilla::european(Right::Put, 97.0, 1.0), market)];
            for days in [0.5, 150.0, 280.0] {
                let [before, after] =
                    [-0.01, 0.01].map(|by| total(&book, Shift::new(0.0, 0.0, days + by), Total::Price));
                let theta = total(&book, Shift::new(0.0, 0.0, days), Total::Greek(Greek::Theta)).unwrap();
                assert_near!(theta, (after.unwrap() - before.unwrap()) * 365.0 / 0.02, 0.01 * theta.abs());
            }
        }
    });
}

#[test]
fn a_lattice_keeps_its_fixings_on_its_steps() {
    let asian = Asian::new(Right::Call, Strike::Fixed(100.0), 1.0, Fixings::Even(4));
    let trade = with(&Trade::new(asian, flat(0.2)), |trade| trade.method = Method::Steps(8));
    let later = with(&trade, |trade| {
        let left =
            with(&asian, |it| (it.years, it.fixings, it.past, it.past_average) = (0.75, Fixings::Even(3), 1, 100.0));
        (trade.contract, trade.method) = (left.into(), Method::Steps(6));
    });
    let after = |days| total(std::slice::from_ref(&trade), Shift::new(0.0, 0.0, days), Total::Price);
    assert_near!(after(91.25).unwrap(), later.price().unwrap(), 1e-10);
    assert!(after(10.0).unwrap_err().to_string().contains("whole steps of 45.625 days"));
}

#[test]
fn with_sticky_strikes_an_option_is_black_scholes_at_its_own_volatility() {
    for_seeds(12, |draw| {
        let (years, model) = (draw.scale(0.003, 2.0), draw.pick(&MODELS));
        let mut market = draw.market(years, model);
        let Contract::Vanilla(option) = draw.contract(Kind::European, years, trades::deviation(&market, years)) else {
            unreachable!()
        };
        let plain = Trade::new(option, market.clone());
        market.sticky = Sticky::Strike;
        let trade = Trade::new(option, market.clone());
        assert_eq!(trade.price(), plain.price());
        // The forward and the discount, from claims that are sure to pay.
        let sure = |pays| {
            let digital = with(&Digital::new(Right::Call, 1e-90, years), |digital| digital.pays = pays);
            Trade::new(digital, plain.market.clone()).price().unwrap()
        };
        let (share, discount) = (sure(Pays::Share), sure(Pays::Cash));
        let price =
            |spot: f64, deviation| discount * black(option.right, spot * share / discount, option.strike, deviation);
        let excess = |deviation| price(1.0, deviation) - plain.price().unwrap();
        let deviation = crate::oracles::lattice::bisect(1e-6, 5.0, excess);
        let upper = normal((share / discount / option.strike).ln() / deviation + deviation / 2.0);
        let delta = share / 100.0 * (upper - f64::from(option.right == Right::Put));
        assert_near!(trade.greek(Greek::Delta).unwrap(), delta, 1e-5, trade);
        let moved = total(std::slice::from_ref(&trade), Shift::new(-0.02, 0.01, 0.0), Total::Price).unwrap();
        assert_near!(moved, price(0.98, deviation + 0.01 * years.sqrt()), 1e-6, trade);
    });
}

#[test]
fn with_sticky_strikes_an_american_keeps_its_price_at_any_strike() {
    for (strike, years) in [40.0, 90.0, 100.0, 112.0, 250.0].into_iter().flat_map(|it| [(it, 0.004), (it, 0.6)]) {
        for right in [Right::Put, Right::Call] {
            let mut market = with(&skewed(), |market| market.sticky = Sticky::Strike);
            market.dividends = vec![Dividend { time: 0.003, amount: 1.0 }];
            let trade = Trade::new(Vanilla::american(right, strike, years), market);
            let today = total(std::slice::from_ref(&trade), Shift::default(), Total::Price).unwrap();
            assert_near!(today, trade.price().unwrap(), accuracy::of_price(&trade), trade.contract);
            let delta = trade.greek(Greek::Delta).unwrap() * if right == Right::Put { -1.0 } else { 1.0 };
            assert!((-1e-4..1.0001).contains(&delta), "{delta} {:?}", trade.contract);
        }
    }
}

#[test]
fn sticky_strikes_say_nothing_of_an_exotic_unless_the_smile_is_flat() {
    let digital = |market: Market| {
        Trade::new(Digital::new(Right::Call, 100.0, 1.0), with(&market, |market| market.sticky = Sticky::Strike))
    };
    assert!(digital(skewed()).price().is_ok());
    assert!(digital(skewed()).greek(Greek::Delta).unwrap_err().to_string().contains("dynamics"));
    let plain = Trade::new(Digital::new(Right::Call, 100.0, 1.0), flat(0.2));
    assert_eq!(digital(flat(0.2)).greek(Greek::Delta), plain.greek(Greek::Delta));
}

#[test]
fn an_implied_vol_gives_the_risk_of_the_vol_that_made_the_quote() {
    for_seeds(3, |draw| {
        for kind in [Kind::European, Kind::American, Kind::Bermudan, Kind::DatedAsian, Kind::ForwardStart] {
            let model = draw.pick(&[Model::Bi, Model::Nig]);
            let market = constant_market(draw, 0.5, model);
            let known = Trade::new(draw.contract(kind, 0.5, 0.3 * market.returns.vol), market);
            let marked = with(&known, |trade| {
                (trade.quote, trade.has_implied_vol, trade.market.returns.vol) = (known.price().ok(), true, 0.0);
            });
            assert_eq!(marked.price(), known.price());
            let vega = known.greek(Greek::Vega).unwrap();
            assert_near!(marked.greek(Greek::Vega).unwrap(), vega, accuracy::of_greek(&known, Greek::Vega, vega));
            let [found, expected] =
                [marked, known.clone()].map(|it| total(&[it], Shift::new(-0.05, 0.02, 3.0), Total::Pnl));
            assert_near!(found.unwrap(), expected.unwrap(), accuracy::of_price(&known), known);
        }
    });
}

#[test]
fn an_implied_vol_scales_a_table_and_keeps_its_shape() {
    let table = |scale: f64| {
        let columns = [(Column::Diffusion, vec![0.1 * scale; 2]), (Column::Jump(-0.2 * scale), vec![0.5, 0.8])];
        Market::from_terms(100.0, TermTable::new(&[0.25, 1.0], &columns).unwrap())
    };
    let known = Trade::new(Vanilla::european(Right::Put, 92.0, 0.6), table(1.3));
    let marked = with(&known, |it| (it.quote, it.has_implied_vol, it.market) = (known.price().ok(), true, table(1.0)));
    for item in [Total::Pnl, Total::Greek(Greek::Delta), Total::Greek(Greek::Vega)] {
        let [found, expected] =
            [&marked, &known].map(|it| total(std::slice::from_ref(it), Shift::new(0.03, 0.02, 100.0), item));
        assert_near!(found.unwrap(), expected.unwrap(), 1e-7);
    }
}

#[test]
fn a_quote_with_no_time_value_is_the_limit_of_those_with_a_little() {
    let marked = |option: Vanilla, quote| {
        with(&Trade::new(option, flat(0.0)), |trade| (trade.quote, trade.has_implied_vol) = (Some(quote), true))
    };
    let put = |quote| marked(Vanilla::american(Right::Put, 130.0, 0.5), quote);
    assert_eq!([Greek::Delta, Greek::Gamma].map(|greek| put(30.0).greek(greek)), [Ok(-1.0), Ok(0.0)]);
    let [on, above] =
        [30.0, 30.0001].map(|quote| total(&[put(quote)], Shift::new(0.3, 0.0, 0.0), Total::Price).unwrap());
    assert_near!(on, above, 0.02 * above);
    assert!(put(29.9).price().unwrap_err().to_string().contains("a vol of its own"));
    let expiring = |quote| marked(Vanilla::american(Right::Put, 103.0, 0.0), quote).price();
    assert_eq!(expiring(3.0), Ok(3.0));
    assert!(expiring(3.2).unwrap_err().to_string().contains("close=16:00"));
}

#[test]
fn one_bad_trade_or_move_is_an_error_that_names_it() {
    let option = |vol| Trade::new(Vanilla::european(Right::Put, 100.0, 1.0), flat(vol));
    let book = [option(0.3), with(&option(0.1), |trade| trade.market.beta = 2.5)];
    for (shift, words) in [
        (Shift::new(0.0, -0.2, 0.0), "at index 1, volmove is -0.2, which takes a vol of 0.1 below 0"),
        (Shift::new(-0.5, 0.0, 0.0), "at index 1, move is -0.5, which at a beta of 2.5"),
        (Shift::new(-10.0, 0.0, 0.0), "for -10% enter -0.1"),
        (Shift::new(0.0, 5.0, 0.0), "for 5% enter 0.05"),
        (Shift::new(0.0, 0.0, -1.0), "days is -1"),
        (Shift::new(0.0, 0.0, 46_000.0), "which is a date"),
        (Shift::new(f64::NAN, 0.0, 0.0), "move is NaN"),
    ] {
        let totals = penta::value_scenarios(&book, &[shift, Shift::default()], Total::Pnl, 1);
        assert!(totals[0].as_ref().unwrap_err().to_string().contains(words), "{totals:?}");
        assert_eq!(totals[1], Ok(0.0));
    }
}
