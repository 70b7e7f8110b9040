//! A fit to American quotes, by defect correction with Broyden's update.
//!
//! An American costs hundreds of Europeans, so the search sees only a surrogate: the European price
//! plus a premium that is exact at the best law so far. Each round minimises the surrogate, prices
//! the Americans once at that law, and learns from what the surrogate missed. It takes about four rounds.
//!
//! The surrogate is Penta's own. With `A₀` and `E₀` the American and European prices at that law `x₀`, it is
//!
//! ```text
//! A(x) = max(intrinsic, A₀ + response·(E(x) − E₀) + slopes·(x − x₀))
//! response = √(time value/(time value + A₀ − E₀))
//! ```
//!
//! The slopes start at 0. A round that does not lower the error shrinks the trust region.

use super::prices::Market;
use super::search::{Search, dot};
use super::space::{GAUSSIAN, Point, Space};
use crate::Exercise;
use crate::error::Result;

const MOST_ROUNDS: usize = 12;
const MOST_GLOBAL_ROUNDS: usize = 4;
/// A law within this of the last in each parameter is in the same basin of the error.
const SAME_BASIN: f64 = 0.1;

/// The best point, and the prices there.
pub fn fit(market: &Market, space: &Space) -> Result<(Point, Vec<f64>)> {
    // Black-Scholes premiums cost little, and bring the first costly round near its goal.
    let mut best = Premiums::exact_at(Search::new(market, space, None).gaussian()?.at, market, space)?;
    let gaussian = Search::new(market, space, Some(&best)).gaussian()?.at;
    best = Premiums::exact_at(gaussian, market, space)?;
    let (mut is_basin_known, mut radius) = (false, 1.0_f64);
    for round in 0..MOST_ROUNDS {
        let is_global = !is_basin_known && round < MOST_GLOBAL_ROUNDS;
        let mut search = Search::new(market, space, Some(&best));
        let mut bounds = space.bounds(&best.point);
        for (bound, at) in bounds.iter_mut().zip(best.point) {
            *bound = (bound.0.max(at - radius), bound.1.min(at + radius));
        }
        let found = if is_global { Some(search.globally()?) } else { search.polished(best.point, &bounds) };
        let Some(found) = found.filter(|found| is_worth_a_round(market, best.cost, found.value)) else {
            if is_global {
                is_basin_known = true;
                continue;
            }
            break;
        };
        let mut next = Premiums::exact_at(found.at, market, space)?;
        let distance = best.step_to(&next.point).map_or(f64::INFINITY, |step| dot(&step, &step).sqrt());
        is_basin_known |= distance < SAME_BASIN;
        let is_better = next.cost < best.cost;
        if is_better {
            std::mem::swap(&mut best, &mut next);
        } else {
            is_basin_known = true;
            radius = radius.min(0.5 * distance);
        }
        if is_basin_known {
            best.learn_from(&next, is_better);
        }
    }
    Ok((best.point, best.prices))
}

/// Whether the error could fall by a thousandth, and by more than American prices can tell.
fn is_worth_a_round(market: &Market, cost: f64, promised: f64) -> bool {
    let [rmse, promised] = [cost, promised].map(|cost| (cost / market.quotes.len() as f64).sqrt());
    rmse - promised > (1e-3 * rmse).max(1e-7 * market.quotes[0].option.spot)
}

/// American prices near one law, from European ones.
pub struct Premiums {
    point: Point,
    /// The true prices at the point, and the sum of their squared errors.
    prices: Vec<f64>,
    cost: f64,
    terms: Vec<Terms>,
}

/// How one option's price moves away from the point.
struct Terms {
    european: f64,
    /// The share of a change in the European price that the American one follows.
    response: f64,
    /// The slopes of what that leaves out.
    slopes: Point,
    floor: f64,
}

impl Premiums {
    fn exact_at(point: Point, market: &Market, space: &Space) -> Result<Self> {
        let returns = space.returns_at(&point)?;
        let europeans = market.european_prices(&returns)?;
        let prices = market.prices(&returns, &europeans)?;
        let (mut cost, mut terms) = (0.0, Vec::new());
        for ((quote, &price), european) in market.quotes.iter().zip(&prices).zip(europeans) {
            let option = &quote.option;
            let intrinsic = option.right.sign() * (option.spot - option.strike);
            let floor = if option.exercise == Exercise::American && intrinsic > 0.0 { intrinsic } else { 0.0 };
            // By smooth pasting, the response fades as the root of the time value where exercise becomes best.
            let (time_value, premium) = (price - floor, price - european);
            let response = if premium > 0.0 { (time_value / (time_value + premium)).sqrt() } else { 1.0 };
            // A quote above the floor must still be able to draw its price off it.
            let response = if quote.price > price { response.max(0.1) } else { response };
            terms.push(Terms { european, response, slopes: [0.0; 3], floor });
            cost += (price - quote.price).powi(2);
        }
        Ok(Self { point, prices, cost, terms })
    }

    /// `None` between a Gaussian law and one with jumps.
    fn step_to(&self, to: &Point) -> Option<Point> {
        let step = |index: usize| if to[index] == self.point[index] { 0.0 } else { to[index] - self.point[index] };
        ((to[1] == GAUSSIAN) == (self.point[1] == GAUSSIAN)).then(|| std::array::from_fn(step))
    }

    /// Turns the European prices at a point into the surrogate's.
    pub fn add_to(&self, europeans: &mut [f64], at: &Point) {
        let step = self.step_to(at).unwrap_or_default();
        for ((european, terms), price) in europeans.iter_mut().zip(&self.terms).zip(&self.prices) {
            let moved = price + terms.response * (*european - terms.european) + dot(&terms.slopes, &step);
            *european = if moved < terms.floor { terms.floor } else { moved };
        }
    }

    /// Broyden's update: the least change of the slopes that makes the surrogate exact at `other` too.
    fn learn_from(&mut self, other: &Self, takes_over: bool) {
        if takes_over {
            self.terms.iter_mut().zip(&other.terms).for_each(|(terms, other)| terms.slopes = other.slopes);
        }
        let Some(step) = self.step_to(&other.point).filter(|step| dot(step, step) > 0.0) else { return };
        let mut guesses: Vec<f64> = other.terms.iter().map(|terms| terms.european).collect();
        self.add_to(&mut guesses, &other.point);
        for ((terms, guess), price) in self.terms.iter_mut().zip(guesses).zip(&other.prices) {
            let scale = (price - guess) / dot(&step, &step);
            terms.slopes.iter_mut().zip(step).for_each(|(slope, step)| *slope += scale * step);
        }
    }
}
