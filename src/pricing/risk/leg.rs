//! The Greeks of one thing that an engine values: its first solution, and its prices in markets that have moved.

use super::differences::Difference;
use super::smoothing::{self, Cell};
use super::{Greek, Origin, closed_form};
use crate::description::{Claim, Description, Observed, PathOption};
use crate::engine::reading::Reading;
use crate::engine::refine::UNSETTLED;
use crate::engine::resolution::Resolution;
use crate::error::{Result, refuse};
use crate::model::{Bump, Levy, Measure};
use crate::pricing::route::{Engine, Problem, Route};
use crate::pricing::{Method, Scenario};
use crate::work;
use std::cell::OnceCell;
use std::rc::Rc;

/// Bumps as a share of an input's natural size. Each is about the smallest that the noise of such a price allows.
#[derive(Clone, Copy)]
pub struct Shares {
    pub first_order: f64,
    pub second_order: f64,
    /// For skew and kurt, and the least in terms of their effect at expiry.
    pub moments: (f64, f64),
}

const EXACT: Shares = Shares { first_order: 1e-3, second_order: 5e-3, moments: (1e-3, 1e-4) };
const ON_A_GRID: Shares = Shares { first_order: 0.02, second_order: 0.05, moments: (0.05, 0.02) };
const ON_A_STAIRCASE: Shares = Shares { first_order: 0.08, second_order: 0.2, moments: (0.25, 0.02) };

/// The fineness of an American's bumped prices. Their errors are smooth, and cancel.
const COARSE: f64 = 0.6;
/// Within this many deviations of the exercise boundary, the grid and the bumps shrink with the distance, up to a most.
const NEAR_BOUNDARY: f64 = 0.8;
const MOST_REFINEMENT: f64 = 32.0;
/// A time value below this share of the spot is none.
pub const ROUNDING: f64 = 1e-13;

pub struct Leg {
    pub description: Description,
    pub spot: f64,
    pub base: Rc<Scenario>,
    pub route: Route,
    pub is_exact: bool,
    pub reads_greeks: bool,
    solution: OnceCell<Result<Solution>>,
}

/// The unmoved price, whose grid every other takes.
pub struct Solution {
    resolution: Resolution,
    /// What divides every bump, near an exercise boundary.
    refinement: f64,
    /// Its Greeks are NaN unless the same pass gave them.
    pub reading: Reading,
    by_spot: OnceCell<Result<Reading>>,
}

/// A leg's prices in markets that have been moved.
#[derive(Clone, Copy)]
pub struct Moved<'a> {
    pub leg: &'a Leg,
    pub origin: Origin<'a>,
    pub resolution: &'a Resolution,
    pub refinement: f64,
}

impl Leg {
    pub fn new(description: Description, spot: f64, base: Rc<Scenario>, resolution: &Resolution) -> Self {
        let problem = Problem { description: &description, scenario: &base, spot, resolution };
        let route = problem.route();
        let (is_exact, reads_greeks) = (problem.is_exact(route.engine), problem.reads_greeks(route.engine));
        Self { description, spot, base, route, is_exact, reads_greeks, solution: OnceCell::new() }
    }

    pub fn greek(&self, greek: Greek, origin: Origin) -> Result<f64> {
        // Under that measure the forward moves with the vol, which no closed form allows for.
        let is_martingale = origin.trade.market.returns.measure != Measure::None;
        let closed_form = closed_form::greek(&self.description, &self.base.process, self.spot, greek);
        let is_holding = matches!(self.description, Description::Holding(_));
        if let Some(value) =
            closed_form.filter(|_| is_martingale || is_holding || matches!(greek, Greek::Delta | Greek::Gamma))
        {
            return Ok(value);
        }
        work::foresee_prices(3.0 * self.route.cost)?;
        let Solution { resolution, refinement, .. } = self.solution(origin)?;
        match (Moved { leg: self, origin, resolution, refinement: *refinement }).greek(greek)? {
            value if value.is_nan() && self.reads_greeks => refuse!(TooMuchWork, "this Greek {UNSETTLED}"),
            value => Ok(value),
        }
    }

    pub fn solution(&self, origin: Origin) -> Result<&Solution> {
        let solve = |refinement: f64| {
            let resolution = origin.resolution.for_greeks(refinement);
            let moved = Moved { leg: self, origin, resolution: &resolution, refinement };
            let reading = resolution.plan(|| match self.reads_greeks || self.is_plain_american() {
                true => moved.by_spot(&self.base),
                false => {
                    let value = moved.means(&self.description, &self.base, &[Cell::point(self.spot)])?[0];
                    Ok(Reading { value, delta: f64::NAN, gamma: f64::NAN, theta: f64::NAN })
                }
            })?;
            let by_spot =
                if reading.delta.is_nan() && !self.reads_greeks { OnceCell::new() } else { Ok(reading).into() };
            Ok(Solution { resolution, refinement, reading, by_spot })
        };
        let refined = || {
            let mut solution: Solution = solve(1.0)?;
            loop {
                match self.refinement(&solution, origin)? {
                    refinement if refinement <= solution.refinement => return Ok(solution),
                    // Romberg's scheme has already refined a continuous watch as far as its Greeks need.
                    refinement if self.claim_is(Claim::is_always_watched) => solution.refinement = refinement,
                    refinement => solution = solve(refinement)?,
                }
            }
        };
        self.solution.get_or_init(refined).as_ref().map_err(Clone::clone)
    }

    /// How much finer than usual the grid must be, for the spot's distance from the exercise boundary.
    fn refinement(&self, Solution { reading, resolution, .. }: &Solution, origin: Origin) -> Result<f64> {
        let is_in_the_money = |claim: &&Claim| claim.is_exercisable_now() && claim.payoff.intrinsic(self.spot) > 0.0;
        let Some(claim) = self.description.claim().filter(is_in_the_money) else { return Ok(1.0) };
        let (payoff, near) = (claim.payoff.holding, NEAR_BOUNDARY * self.base.process.deviation(claim.years));
        // Smoothing across the nodes leaves nothing finer to see.
        let least = 8.0 * smoothing::spacing(&self.base).unwrap_or(0.0);
        let time_value = |value: f64, spot: f64| Some(value - payoff.worth(spot)).filter(|it| *it > ROUNDING * spot);
        // By smooth pasting the time value grows as the square of the distance, which is so twice it over its slope.
        let (own, slope) = (time_value(reading.value, self.spot), reading.delta - payoff.shares * self.spot);
        let mut distance = own.map_or(near, |own| near.min(2.0 * own / slope.abs()));
        // A time value within the grid's error says little. Then the boundary is near if the option is held close by.
        if own < Some(1e-5 * self.spot) && self.is_plain_american() && least < near {
            let (close, moved) = (near / 8.0, Moved { leg: self, origin, resolution, refinement: 1.0 });
            let beside = self.spot * (-close * payoff.shares).exp();
            let held = time_value(moved.means(&self.description, &self.base, &[Cell::point(beside)])?[0], beside);
            distance = held.map_or(distance, |_| distance.min(close));
        }
        let distance = distance.max(least);
        // Powers of two let the strikes of a book share their passes.
        Ok(if distance < near { (near / distance).min(MOST_REFINEMENT).log2().ceil().exp2() } else { 1.0 })
    }

    pub fn claim_is(&self, test: impl Fn(&Claim) -> bool) -> bool {
        self.description.claim().is_some_and(test)
    }

    /// Whether one pass serves many spots, and a coarse one is enough for a first-order bump.
    fn is_plain_american(&self) -> bool {
        self.claim_is(Claim::is_plain_american) && self.base.process.lattice_step().is_none()
    }

    /// Whether its price on nodes jumps with the spot, and does not just bend.
    pub fn has_jumps(&self) -> bool {
        self.claim_is(Claim::has_discontinuity)
    }

    pub fn is_staircase(&self) -> bool {
        self.has_jumps() && smoothing::spacing(&self.base).is_some()
    }

    pub fn shares(&self) -> Shares {
        match () {
            _ if self.is_exact => EXACT,
            _ if self.is_staircase() => ON_A_STAIRCASE,
            _ => ON_A_GRID,
        }
    }

    /// The time to the next kink in the price.
    pub fn time_to_kink(&self) -> f64 {
        let years = self.base.years;
        let first = match &self.description {
            Description::Claim(claim) => claim.first_kink(),
            // One fixing among many changes a lookback little.
            Description::Path(path @ PathOption { observed: Observed::On(times), .. })
                if path.extreme_side().is_some() =>
            {
                times[0].max(0.1 * years)
            }
            _ => years,
        };
        first.max(1e-4 * years)
    }

    /// The move in log price over which the price bends, `years` before a kink.
    pub fn width(&self, years: f64) -> f64 {
        if self.base.process.is_certain() { 1e-3 } else { self.base.process.width(years).clamp(1e-5, 1.0) }
    }
}

impl Moved<'_> {
    fn greek(&self, greek: Greek) -> Result<f64> {
        let (Leg { base, spot, .. }, Origin { trade, bump: fixed, method, .. }) = (self.leg, self.origin);
        let shares = self.leg.shares();
        let vol = || trade.market.parameters().vol(base.years);
        let with_vol = |vol: f64| move |by: f64| (Bump { vol: Some(vol + by), ..fixed }, method);
        let vol_bump = |share: f64| vol().map(|vol| (share * vol / self.refinement).max(1e-7));
        let rate_bump = |figure: fn(&Levy) -> f64| {
            // An exercise boundary follows the ratio of the rate to the yield, so it moves far when either is small.
            let least = base.process.levies().map(|levy| figure(levy).abs().max(1e-3)).fold(1.0, f64::min);
            let has_boundary = self.leg.claim_is(|claim| claim.is_american) && !self.leg.is_staircase();
            let most = if has_boundary && method == Method::Limit { 0.2 * least } else { f64::INFINITY };
            let bump = self.leg.width(base.years) * most.min(shares.first_order / base.years);
            bump.clamp(1e-7, 0.1 * shares.first_order) / self.refinement
        };
        match greek {
            Greek::Delta => Ok(self.spot_reading()?.delta / spot),
            Greek::Gamma => self.gamma(),
            Greek::Vega => self.change(greek, Difference::First, vol_bump(shares.first_order)?, with_vol(vol()?)),
            Greek::Volga => {
                self.change(greek, Difference::Second, vol_bump(shares.second_order)?.max(1e-4), with_vol(vol()?))
            }
            Greek::Vanna => {
                let moved = with_vol(vol()?);
                let delta = |by: f64| Ok(self.by_spot(&*self.origin.scenario(moved(by))?)?.delta / spot);
                Difference::First.of(delta, vol_bump(shares.second_order)?)
            }
            Greek::Rho => self
                .change(greek, Difference::First, rate_bump(|levy| levy.rate), |rate| (Bump { rate, ..fixed }, method)),
            Greek::YieldRho => {
                self.change(greek, Difference::First, rate_bump(Levy::dividend_yield), |dividend_yield| {
                    (Bump { dividend_yield, ..fixed }, method)
                })
            }
            Greek::Theta => self.theta(),
            Greek::Skew | Greek::Kurt => self.by_moment(greek),
        }
    }

    /// The unmoved delta and gamma.
    pub fn spot_reading(&self) -> Result<Reading> {
        self.leg.solution(self.origin)?.by_spot.get_or_init(|| self.by_spot(&self.leg.base)).clone()
    }

    fn gamma(&self) -> Result<f64> {
        let (Leg { base, spot, .. }, gamma) = (self.leg, self.spot_reading()?.gamma);
        // No grid or bump can resolve a kink that volatility has hardly rounded.
        if gamma != 0.0 && base.process.deviation(base.years) < 1e-7 {
            refuse!(
                NoSolution,
                "gamma is all but infinite at the money when vol or years is 0 or near it: enter a larger vol and years"
            );
        }
        Ok(gamma / spot / spot)
    }

    /// The problem in a moved market, and the leg's own engine if that still suits it.
    pub fn problem<'a>(&'a self, description: &'a Description, scenario: &'a Scenario) -> (Problem<'a>, Engine) {
        let (problem, own) = (
            Problem { description, scenario, spot: self.leg.spot, resolution: self.resolution },
            self.leg.route.engine,
        );
        (problem, if problem.suits(own) { own } else { problem.route().engine })
    }

    /// A derivative of the price along a line of bumps, smoothed across the nodes as far as that is right.
    pub fn change(
        &self,
        greek: Greek,
        difference: Difference,
        bump: f64,
        moved: impl Fn(f64) -> (Bump, Method),
    ) -> Result<f64> {
        let (leg, smoothed) = (self.leg, smoothing::weight(self.leg));
        let is_coarse = leg.is_plain_american()
            && self.refinement == 1.0
            && !matches!(greek, Greek::Volga | Greek::Skew | Greek::Kurt);
        let coarse = self.origin.resolution.finer(COARSE).for_greeks(1.0);
        let bumped = Moved { resolution: if is_coarse { &coarse } else { self.resolution }, ..*self };
        let derivative = |is_smoothed: bool| {
            let price_and_convexity = |by: f64| {
                let (bump, method) = moved(by);
                let scenario = self.origin.scenario((bump, method))?;
                let description = leg.description.aged(bump.elapsed - self.origin.bump.elapsed);
                let cell = if is_smoothed { Cell::around(leg.spot, &scenario, leg) } else { Cell::point(leg.spot) };
                let convexity = cell.convexity;
                // The first of the bumped prices plans the coarse grid for the rest.
                Ok(vec![coarse.plan(|| bumped.means(&description, &scenario, &[cell]))?[0], convexity])
            };
            difference.of(price_and_convexity, bump)
        };
        let slope = if smoothed < 1.0 { derivative(false)?[0] } else { 0.0 };
        if smoothed == 0.0 {
            return Ok(slope);
        }
        let found = derivative(true)?;
        // A cell that widens with the bump adds convexity, which would pass for part of the Greek. Beside
        // an exercise boundary or the last node, gamma reaches further than the cell and overstates it.
        let widening = found[1] / leg.spot.powi(2);
        let added = if widening.abs() > 1e-9 { widening * self.spot_reading()?.gamma } else { 0.0 };
        let most = if greek == Greek::Vega && !leg.has_jumps() { 0.5 * found[0].abs() } else { f64::INFINITY };
        Ok(smoothed * (found[0] - added.clamp(-most, most)) + (1.0 - smoothed) * slope)
    }
}
