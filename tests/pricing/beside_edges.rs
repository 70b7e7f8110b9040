//! A search for wrong Greeks, with the spot beside a barrier, an extreme or an exercise boundary, and today just before a
//! dividend, a fixing or a row of a table.

use crate::oracles::finite_differences::{five_greeks, periods};
use crate::random::{Draw, for_seeds, with};
use crate::trades::{self, Kind, trigger};
use crate::{accuracy, assert_near};
use penta::Greek::{self, Delta, Gamma, Rho, Theta, Vega};
use penta::contract::*;
use penta::internals::Probe;
use penta::{Column, Dividend, Item, Market, Model, TermTable, Trade};

const GREEKS: [Greek; 5] = [Delta, Gamma, Theta, Vega, Rho];
const HOUR: f64 = 1.0 / 8760.0;
const DAY: f64 = 24.0 * HOUR;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Edge {
    Barrier,
    Boundary,
    Dividend,
    Fixing,
    Row,
}

impl Edge {
    const ALL: [Self; 5] = [Self::Barrier, Self::Boundary, Self::Dividend, Self::Fixing, Self::Row];

    fn kinds(self) -> &'static [Kind] {
        use Kind::*;
        match self {
            Self::Barrier => &[Barrier, Touch, AmericanBarrier, DatedBarrier, Lookback, DatedLookback],
            Self::Boundary => &[American],
            Self::Dividend => &[European, American, Bermudan, Digital, Barrier, Touch, DatedBarrier, ForwardStart],
            Self::Fixing => &[DatedBarrier, DatedTouch, Bermudan, DatedAsian, DatedLookback],
            Self::Row => &[
                European,
                American,
                Bermudan,
                Digital,
                Barrier,
                Touch,
                DatedBarrier,
                DatedAsian,
                DatedLookback,
                Lookback,
                ForwardStart,
            ],
        }
    }
}

/// Moves one level, if there is any, to this distance in log price from `price`.
fn move_level(contract: &mut Contract, price: f64, distance: f64) {
    if let Contract::Lookback(Lookback { right, strike, extreme, .. }) = contract {
        let is_highest = (*right == Right::Call) != (*strike == Strike::Floating);
        *extreme = Some(price * if is_highest { distance } else { -distance }.exp());
    }
    match trigger(contract) {
        Some(Trigger { lower: Some(level), .. }) => *level = price * (-distance).exp(),
        Some(Trigger { upper: Some(level), .. }) => *level = 100.0 * distance.exp(),
        _ => {}
    }
}

/// The spot at which an American is first exercised, going into the money from its strike.
fn exercise_boundary(trade: &Trade, deviation: f64) -> Option<f64> {
    let Contract::Vanilla(Vanilla { right, strike, .. }) = trade.contract else { return None };
    let sign = if right == Right::Call { 1.0 } else { -1.0 };
    let spot = |deviations: f64| strike * (sign * deviations * deviation).exp();
    let is_exercised = |deviations: f64| {
        let trade = &with(trade, |it| it.market.spot = spot(deviations));
        Probe { trade, fineness: 3.0, wider: 0.0 }.price().unwrap() < sign * (spot(deviations) - strike) + 1e-9
    };
    let mut ends = Some((0.0, 4.0)).filter(|ends| is_exercised(ends.1))?;
    for _ in 0..14 {
        let middle = 0.5 * (ends.0 + ends.1);
        ends = if is_exercised(middle) { (ends.0, middle) } else { (middle, ends.1) };
    }
    Some(spot(ends.1))
}

fn beside(draw: &mut Draw, edge: Edge, kind: Kind, model: Option<Model>) -> Trade {
    let (soon, years) = (draw.scale(HOUR, 5.0 * DAY), draw.scale(10.0 * DAY, 2.0));
    let mut market = match edge {
        // Either an ordinary row, or the start of a day of earnings.
        Edge::Row => {
            let earnings = draw.pick(&[1.0, 5.0]);
            draw.market_of_periods(&[(soon, 1.0), (soon + DAY, earnings), (1.1 * years, 1.0)], model)
        }
        _ => draw.market(years, model),
    };
    let deviation = trades::deviation(&market, years);
    let mut contract = draw.contract(kind, years, deviation);
    let near = |draw: &mut Draw| draw.scale(0.1, 3.0) * deviation * (soon / years).sqrt();
    match edge {
        Edge::Barrier => move_level(&mut contract, 100.0, draw.scale(0.005, 0.3) * deviation),
        Edge::Row => move_level(&mut contract, 100.0, near(draw)),
        Edge::Dividend => {
            let amount = draw.scale(0.2, 3.0);
            market.dividends = vec![Dividend { time: soon, amount }];
            move_level(&mut contract, 100.0 - amount, near(draw));
        }
        Edge::Fixing => {
            if let Contract::Bermudan(bermudan) = &mut contract {
                bermudan.dates = ExerciseDates::Times(vec![soon, 0.5 * (soon + years)]);
            } else {
                let (years, deviation) = (12.0 * soon, trades::deviation(&market, 12.0 * soon));
                contract = draw.contract(kind, years, deviation);
                match &mut contract {
                    Contract::Asian(Asian { fixings, .. }) | Contract::Lookback(Lookback { fixings, .. }) => {
                        *fixings = Fixings::Even(12)
                    }
                    other => trigger(other).unwrap().fixings = Fixings::Even(12),
                }
                move_level(&mut contract, 100.0, draw.scale(0.005, 0.5) * deviation);
            }
        }
        Edge::Boundary => {}
    }
    let is_american = kind == Kind::AmericanBarrier;
    trigger(&mut contract).into_iter().for_each(|trigger| trigger.knocks_in = !is_american && draw.chance(0.3));
    let mut trade = Trade::new(contract, market);
    if edge == Edge::Boundary || draw.chance(0.5) {
        if let Some(boundary) = exercise_boundary(&trade, deviation) {
            let Contract::Vanilla(Vanilla { strike, .. }) = trade.contract else { unreachable!() };
            let distance = draw.scale(0.02, 0.3) * deviation;
            trade.market.spot = boundary * (distance * (strike - boundary).signum()).exp();
        } else if edge == Edge::Boundary {
            return beside(draw, edge, kind, model);
        }
    }
    trade
}

/// Draws `seeds` trades of each kind that is wanted at each edge, and lists every Greek that is not its `reference`.
fn search(model: Option<Model>, seeds: impl Fn(Edge, Kind) -> u64, reference: impl Fn(&Trade) -> Option<Vec<f64>>) {
    let (mut misses, mut compared, mut passed_over) = (Vec::new(), 0, 0);
    for (edge, &kind) in Edge::ALL.into_iter().flat_map(|edge| edge.kinds().iter().map(move |kind| (edge, kind))) {
        for_seeds(seeds(edge, kind), |draw| {
            // Each edge and kind has trades of its own.
            (0..edge as usize * 16 + kind as usize).for_each(|_| _ = draw.chance(0.5));
            let trade = beside(draw, edge, kind, model);
            let Some(expected) = reference(&trade) else { return passed_over += 1 };
            let found = trade.values(&GREEKS.map(Item::Greek));
            for ((greek, found), expected) in GREEKS.into_iter().zip(found).zip(expected) {
                let tolerance = accuracy::of_greek(&trade, greek, expected);
                if !found.as_ref().is_ok_and(|found| (found - expected).abs() <= tolerance) {
                    misses.push(format!("{greek:?} is {found:?}, not {expected}: {edge:?} {trade:?}"));
                }
            }
            compared += 1;
        });
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
    assert!(compared > 5 * passed_over, "{passed_over} references passed the cap on work, and {compared} did not");
}

fn on_finer_grids(trade: &Trade) -> Option<Vec<f64>> {
    Probe { trade, fineness: 2.5, wider: 4.0 }.greeks(&GREEKS).ok()
}

/// A continuous watch under a law with jumps takes seconds, and an American's far more.
fn few_watches(edge: Edge, kind: Kind) -> u64 {
    match kind {
        Kind::Barrier | Kind::Touch => u64::from(edge == Edge::Barrier || kind == Kind::Barrier),
        Kind::AmericanBarrier | Kind::Lookback => 0,
        _ => 1 + 3 * u64::from(edge == Edge::Boundary),
    }
}

#[test]
fn gaussian_greeks_match_finite_differences() {
    let seeds = |edge, kind| if edge == Edge::Boundary { 12 } else { 2 * u64::from(!has_a_second_state(kind)) };
    search(Some(Model::Bi), seeds, |trade| Some(five_greeks(trade).to_vec()));
}

fn has_a_second_state(kind: Kind) -> bool {
    matches!(kind, Kind::DatedAsian | Kind::DatedLookback | Kind::Lookback | Kind::ForwardStart)
}

#[test]
fn gaussian_greeks_with_a_second_state_keep_the_black_scholes_equation() {
    let reference = |trade: &Trade| {
        let (mut greeks, now, spot) = (on_finer_grids(trade)?, periods(&trade.market)[0], trade.market.spot);
        let (drift, diffusion) =
            ((now.rate - now.payout) * spot * greeks[0], 0.5 * now.variance * spot * spot * greeks[1]);
        greeks[2] = now.rate * trade.price().unwrap() - drift - diffusion;
        Some(greeks)
    };
    search(Some(Model::Bi), |_, kind| 4 * u64::from(has_a_second_state(kind)), reference);
}

#[test]
fn the_rho_of_a_short_american_before_earnings_matches_finite_differences() {
    let vols =
        [(Column::Vol, vec![0.08, 1.4674668, 0.357864]), (Column::Rate, vec![0.05; 3]), (Column::Yield, vec![0.0; 3])];
    let market = Market::from_terms(100.0, TermTable::new(&[DAY, 1.7 * DAY, 30.0 * DAY], &vols).unwrap());
    let trade = Trade::new(Vanilla::american(Right::Put, 96.61821, 30.0 * DAY), market);
    let expected = five_greeks(&trade)[4];
    assert_near!(trade.greek(Rho).unwrap(), expected, accuracy::of_greek(&trade, Rho, expected));
}

#[test]
fn nig_greeks_hold_on_finer_grids() {
    search(Some(Model::Nig), few_watches, on_finer_grids);
}

#[test]
fn greeks_on_a_table_of_jumps_hold_on_finer_grids() {
    let seeds = |edge, kind| if matches!(kind, Kind::Barrier | Kind::Touch) { 0 } else { few_watches(edge, kind) };
    search(None, seeds, on_finer_grids);
}

#[test]
fn greeks_on_nodes_hold_on_finer_grids() {
    let seeds = |_, kind| if matches!(kind, Kind::European | Kind::American | Kind::Bermudan) { 6 } else { 0 };
    search(Some(Model::Penta), seeds, on_finer_grids);
}
