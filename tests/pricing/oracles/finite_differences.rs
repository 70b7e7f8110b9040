//! The Black-Scholes equation in log spot by finite differences: central in space, on nodes that crowd at the spot,
//! and BDF2 in time. Exercise is found by policy iteration, and each date's values are averaged over their cells.

use super::event::Event;
use crate::random::with;
use crate::trades::{self, trigger};
use penta::contract::*;
use penta::{Column, Dividend, Market, Trade};

const NODES: usize = 3000;
const STEPS: usize = 300;

#[derive(Clone, Copy, Debug)]
pub struct Period {
    end: f64,
    pub rate: f64,
    pub payout: f64,
    pub variance: f64,
}

#[derive(Clone)]
struct Equation<'a> {
    spot: f64,
    years: f64,
    /// Of the log price at expiry, which sizes the grid.
    deviation: f64,
    periods: Vec<Period>,
    dividends: &'a [Dividend],
    events: Vec<Event>,
    payoff: &'a dyn Fn(f64) -> f64,
    is_american: bool,
    exercise_times: &'a [f64],
    /// The option ends, with nothing, at or beyond these.
    levels: (f64, f64),
    /// When that is watched, or `None` for always.
    fixings: Option<&'a [f64]>,
}

fn cubic(logs: &[f64], values: &[f64], at: f64) -> f64 {
    let first = logs.partition_point(|&log| log < at).clamp(2, logs.len() - 2) - 2;
    let weight = |i: usize| -> f64 {
        (first..first + 4).filter(|&j| j != i).map(|j| (at - logs[j]) / (logs[i] - logs[j])).product()
    };
    (first..first + 4).map(|i| weight(i) * values[i]).sum()
}

impl Equation<'_> {
    fn is_out(&self, price: f64) -> bool {
        price <= self.levels.0 || price >= self.levels.1
    }

    /// The log prices of the nodes. A level that is always watched is the last of them.
    fn mesh(&self) -> Vec<f64> {
        let paid: f64 = self.dividends.iter().map(|dividend| dividend.amount).sum();
        let mut ends = [((self.spot - paid).ln() - 7.0 * self.deviation), self.spot.ln() + 7.0 * self.deviation];
        if self.fixings.is_none() {
            ends = [ends[0].max(self.levels.0.ln()), ends[1].min(self.levels.1.ln())];
        }
        let crowding = 0.03 * self.deviation;
        let [low, high] = ends.map(|end| ((end - self.spot.ln()) / crowding).asinh());
        let at = |node: usize| low + (high - low) * node as f64 / (NODES - 1) as f64;
        (0..NODES).map(|node| self.spot.ln() + crowding * at(node).sinh()).collect()
    }

    /// The values just before whatever happens at `time`, from a function that gives those just after.
    fn before(&self, time: f64, logs: &[f64], after: &dyn Fn(f64) -> f64) -> Vec<f64> {
        let is_now = |other: &f64| (other - time).abs() < 1e-12;
        // Events widen the cells, and vega moves their outcomes across them, with any step in the values.
        let samples = if self.events.is_empty() { 16 } else { 128 };
        let paid: f64 = self.dividends.iter().filter(|it| is_now(&it.time)).map(|it| it.amount).sum();
        let is_watched = self.fixings.is_none_or(|times| times.iter().any(is_now));
        let can_exercise = self.is_american || self.exercise_times.iter().any(is_now);
        let value = |price: f64| {
            let held = if is_watched && self.is_out(price - paid) { 0.0 } else { after(price - paid) };
            if can_exercise { held.max((self.payoff)(price)) } else { held }
        };
        let value = |price: f64| match self.events.iter().find(|event| is_now(&event.time)) {
            None => value(price),
            Some(event) => {
                let is_out = |price: f64| self.fixings.is_none() && self.is_out(price);
                let is_fixed_out = |price: f64| paid == 0.0 && is_watched && self.is_out(price);
                let landed = |price: f64| if is_out(price) || is_fixed_out(price) { 0.0 } else { value(price) };
                let held: f64 = event.outcomes().iter().map(|(factor, chance)| chance * landed(price * factor)).sum();
                if self.is_american { held.max((self.payoff)(price)) } else { held }
            }
        };
        let mean = |node: usize| {
            let width = 0.5 * (logs[(node + 1).min(NODES - 1)] - logs[node.saturating_sub(1)]);
            let offset = |sample: usize| width * ((sample as f64 + 0.5) / samples as f64 - 0.5);
            (0..samples).map(|sample| value((logs[node] + offset(sample)).exp())).sum::<f64>() / samples as f64
        };
        (0..NODES).map(mean).collect()
    }

    /// Solves `(weight − L)·V = known`, with `V` at least the payoff if it can be exercised.
    fn implicit(&self, logs: &[f64], payoffs: &[f64], period: Period, weight: f64, known: &[f64]) -> Vec<f64> {
        let drift = period.rate - period.payout - 0.5 * period.variance;
        let row = |node: usize| {
            if node == 0 || node == NODES - 1 {
                let is_barrier =
                    self.fixings.is_none() && self.is_out((logs[node] + 1e-12 * (node as f64 - 1.0).signum()).exp());
                return [0.0, weight + period.rate, 0.0, if is_barrier { 0.0 } else { known[node] }];
            }
            let (down, up) = (logs[node] - logs[node - 1], logs[node + 1] - logs[node]);
            let below = (period.variance - drift * up) / (down * (down + up));
            let above = (period.variance + drift * down) / (up * (down + up));
            [-below, weight + period.rate + below + above, -above, known[node]]
        };
        let rows: Vec<[f64; 4]> = (0..NODES).map(row).collect();
        let mut is_exercised: Vec<bool> = (0..NODES)
            .map(|node| {
                self.is_american && payoffs[node] > 0.0 && known[node] <= weight * payoffs[node] * (1.0 + 1e-12)
            })
            .collect();
        loop {
            let mut reduced: Vec<(f64, f64)> = Vec::with_capacity(NODES);
            for node in 0..NODES {
                let [below, middle, above, right] =
                    if is_exercised[node] { [0.0, 1.0, 0.0, payoffs[node]] } else { rows[node] };
                let (factor, value) = reduced.last().copied().unwrap_or_default();
                let pivot = middle - below * factor;
                reduced.push((above / pivot, (right - below * value) / pivot));
            }
            let mut values = vec![reduced[NODES - 1].1; NODES];
            (0..NODES - 1).rev().for_each(|node| values[node] = reduced[node].1 - reduced[node].0 * values[node + 1]);
            let mut has_changed = false;
            for node in (0..NODES).filter(|&node| self.is_american && payoffs[node] > 0.0) {
                let [below, middle, above, right] = rows[node];
                let pull = right - below * values[node.saturating_sub(1)] - above * values[(node + 1).min(NODES - 1)];
                let gain = pull / middle - payoffs[node];
                if gain.abs() > 1e-13 && (gain < 0.0) != is_exercised[node] {
                    (is_exercised[node], has_changed) = (gain < 0.0, true);
                }
            }
            if !has_changed {
                return values;
            }
        }
    }

    /// The price, delta, gamma and theta.
    fn solve(&self) -> [f64; 4] {
        let logs = self.mesh();
        let payoffs: Vec<f64> = logs.iter().map(|log| (self.payoff)(log.exp())).collect();
        let mut times: Vec<f64> = self.periods.iter().map(|period| period.end).collect();
        times.extend(self.dividends.iter().map(|dividend| dividend.time));
        times.extend(self.events.iter().map(|event| event.time));
        times.extend(self.exercise_times.iter().chain(self.fixings.unwrap_or_default()).chain(&[0.0, self.years]));
        times.retain(|&time| time <= self.years);
        times.sort_by(|a, b| b.total_cmp(a));
        times.dedup_by(|a, b| (*a - *b).abs() < 1e-12);
        let (mut values, mut theta) = (Vec::new(), 0.0);
        for pair in times.windows(2) {
            let period = *self.periods.iter().find(|period| period.end >= pair[0] - 1e-12).unwrap();
            let after = |price: f64| match values.is_empty() {
                true => (self.payoff)(price),
                false => cubic(&logs, &values, price.ln().clamp(logs[0], logs[NODES - 1])),
            };
            values = self.before(pair[0], &logs, &after);
            let steps = if pair[1] == 0.0 { STEPS } else { (3 * STEPS / times.len()).clamp(30, STEPS) };
            // Steps crowd at both ends: after the date's kink, and towards today.
            let elapsed = |step: usize| {
                (pair[0] - pair[1]) * (step as f64 / steps as f64 * 1.45).sin().powi(2) / 1.45_f64.sin().powi(2)
            };
            let mut later = values.clone();
            for step in 0..steps {
                let length = elapsed(step + 1) - elapsed(step);
                let ratio = if step < 2 { 0.0 } else { length / (elapsed(step) - elapsed(step - 1)) };
                let weights = [(1.0 + 2.0 * ratio) / (1.0 + ratio), 1.0 + ratio, ratio * ratio / (1.0 + ratio)];
                let known: Vec<f64> = values
                    .iter()
                    .zip(&later)
                    .map(|(now, later)| (weights[1] * now - weights[2] * later) / length)
                    .collect();
                let earlier = self.implicit(&logs, &payoffs, period, weights[0] / length, &known);
                later = std::mem::replace(&mut values, earlier);
                let at_spot = |values: &[f64]| cubic(&logs, values, self.spot.ln());
                theta = at_spot(&known) - weights[0] / length * at_spot(&values);
            }
        }
        let bump = 2e-4 * self.deviation * self.spot;
        let [down, price, up] = [-bump, 0.0, bump].map(|by| cubic(&logs, &values, (self.spot + by).ln()));
        [price, (up - down) / (2.0 * bump), (up - 2.0 * price + down) / (bump * bump), theta]
    }
}

pub fn periods(market: &Market) -> Vec<Period> {
    let Some(table) = market.terms.iter().find(|table| table.column(Column::Vol).is_some()) else {
        let (rate, payout, variance) = (market.rate, market.dividend_yield, market.returns.vol.powi(2));
        return vec![Period { end: f64::INFINITY, rate, payout, variance }];
    };
    let years = table.years();
    let forward = |column: Column, power: i32, row: usize| {
        let total = |row: usize| table.column(column).unwrap()[row].powi(power) * years[row];
        if row == 0 { total(0) / years[0] } else { (total(row) - total(row - 1)) / (years[row] - years[row - 1]) }
    };
    let period = |row: usize| Period {
        end: if row + 1 == years.len() { f64::INFINITY } else { years[row] },
        rate: forward(Column::Rate, 1, row),
        payout: forward(Column::Yield, 1, row),
        variance: forward(Column::Vol, 2, row),
    };
    (0..years.len()).map(period).collect()
}

/// Delta, gamma, theta, vega and rho of a trade in a Gaussian market.
pub fn five_greeks(trade: &Trade) -> [f64; 5] {
    let [_, greeks @ ..] = price_and_greeks(trade);
    greeks
}

pub fn price_and_greeks(trade: &Trade) -> [f64; 6] {
    let (mut contract, years) = (trade.contract.clone(), trades::years(&trade.contract));
    if trigger(&mut contract).is_some_and(|trigger| std::mem::take(&mut trigger.knocks_in)) {
        // It is what its knock-out leaves of one that never ends.
        let out = price_and_greeks(&Trade::new(contract.clone(), trade.market.clone()));
        trigger(&mut contract).into_iter().for_each(|trigger| (trigger.lower, trigger.upper) = (None, None));
        let whole = price_and_greeks(&Trade::new(contract, trade.market.clone()));
        return std::array::from_fn(|index| whole[index] - out[index]);
    }
    let even = |count: u32| (1..=count).map(|index| years * f64::from(index) / f64::from(count)).collect::<Vec<_>>();
    let (levels, fixings) = trigger(&mut contract).map_or(((0.0, f64::INFINITY), None), |trigger| {
        let times = if let Fixings::Even(count) = trigger.fixings { Some(even(count)) } else { None };
        ((trigger.lower.unwrap_or(0.0), trigger.upper.unwrap_or(f64::INFINITY)), times)
    });
    let gain =
        |right: Right, strike: f64, price: f64| if right == Right::Call { price - strike } else { strike - price };
    let payoff = |price: f64| match contract {
        Contract::Vanilla(Vanilla { right, strike, .. })
        | Contract::Barrier(Barrier { option: Vanilla { right, strike, .. }, .. })
        | Contract::Bermudan(Bermudan { right, strike, .. }) => gain(right, strike, price).max(0.0),
        Contract::Digital(Digital { right, strike, amount, .. }) => {
            amount * f64::from(gain(right, strike, price) > 0.0)
        }
        Contract::Touch(Touch { amount, .. }) => amount,
        _ => unimplemented!("{contract:?}"),
    };
    let exercise_times = match &contract {
        Contract::Bermudan(Bermudan { dates: ExerciseDates::Even(count), .. }) => even(*count),
        Contract::Bermudan(Bermudan { dates: ExerciseDates::Times(times), .. }) => times.clone(),
        _ => Vec::new(),
    };
    let is_american = matches!(
        contract,
        Contract::Vanilla(option) | Contract::Barrier(Barrier { option, .. }) if option.exercise == Exercise::American
    );
    let periods = periods(&trade.market);
    let starts = [0.0].into_iter().chain(periods.iter().map(|period| period.end));
    let variance: f64 = periods
        .iter()
        .zip(starts)
        .map(|(period, start)| period.variance * (period.end.min(years) - start).max(0.0))
        .sum();
    let events: Vec<Event> = Event::all_in(&trade.market).into_iter().filter(|it| it.time <= years + 1e-12).collect();
    let variance = variance + events.iter().map(|event| event.up * event.down).sum::<f64>();
    let equation = Equation {
        spot: trade.market.spot,
        years,
        deviation: variance.sqrt(),
        periods,
        dividends: &trade.market.dividends,
        events,
        payoff: &payoff,
        is_american,
        exercise_times: &exercise_times,
        levels,
        fixings: fixings.as_deref(),
    };
    let slope = |bump: f64, change: &dyn Fn(&mut Equation, f64)| {
        let moved = |by: f64| with(&equation, |it| change(it, by)).solve()[0];
        (moved(bump) - moved(-bump)) / (2.0 * bump)
    };
    let ([price, delta, gamma, theta], vol) = (equation.solve(), (variance / years).sqrt());
    let vega = slope(1e-3 * vol, &|equation, by| {
        let factor = 1.0 + by / vol;
        equation.periods.iter_mut().for_each(|period| period.variance *= factor * factor);
        equation.events.iter_mut().for_each(|it| (it.up, it.down) = (factor * it.up, factor * it.down));
    });
    let rho = slope(1e-5, &|equation, by| equation.periods.iter_mut().for_each(|period| period.rate += by));
    [price, delta, gamma, theta, vega, rho]
}
