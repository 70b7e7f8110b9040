//! Greeks as differences of prices in markets that have been moved.

use super::differences::Difference;
use super::smoothing::{self, Cell};
use super::unmoved::{CERTAIN, Unmoved, WITH_NO_RISK};
use super::{Greek, Origin};
use crate::description::{Claim, Description};
use crate::engine::reading::Reading;
use crate::engine::resolution::Resolution;
use crate::error::{Result, refuse};
use crate::model::{Bump, Levy};
use crate::pricing::route::{Engine, Problem};
use crate::pricing::{Method, Scenario};

/// The fineness of an American's bumped prices under one law. Their errors are smooth, and cancel.
const COARSE: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Moved<'a> {
    pub unmoved: &'a Unmoved,
    pub origin: Origin<'a>,
    pub resolution: &'a Resolution,
    pub refinement: f64,
}

impl Moved<'_> {
    pub fn greek(&self, greek: Greek) -> Result<f64> {
        let (Unmoved { base, spot, .. }, Origin { trade, bump: fixed, method, .. }) = (self.unmoved, self.origin);
        let sizes = self.unmoved.bump_sizes();
        let vol = || trade.market.parameters().vol(base.years);
        let with_vol = |vol: f64| move |by: f64| (Bump { vol: Some(vol + by), ..fixed }, method);
        let vol_bump = |share: f64| vol().map(|vol| (share * vol / self.refinement).max(1e-7));
        let second_vol_bump = || vol_bump(sizes.second_order).map(|bump| bump.max(1e-4));
        let rate_bump = |figure: fn(&Levy) -> f64| {
            // An exercise boundary follows the ratio of the rate to the yield, so it moves far when either is small.
            let least = base.process.levies().map(|levy| figure(levy).abs().max(1e-3)).fold(1.0, f64::min);
            let width = self.unmoved.width(base.years);
            let is_early = |claim: &Claim| claim.is_american || claim.can_exercise_early() && self.unmoved.diffuses();
            let most = match self.unmoved.claim_is(is_early) && method == Method::Limit {
                false => f64::INFINITY,
                true if base.process.has_nodes() => 0.25 * least,
                true => 0.2 * least * width,
            };
            let bump = most.min(sizes.first_order * width / base.years);
            bump.clamp(1e-7, sizes.rate) / self.refinement
        };
        match greek {
            // A reading has the spot times delta, and its square times gamma.
            Greek::Delta => Ok(self.spot_reading()?.delta / spot),
            Greek::Gamma => self.gamma(),
            Greek::Vega => self.change(greek, Difference::First, vol_bump(sizes.first_order)?, with_vol(vol()?)),
            Greek::Volga => self.change(greek, Difference::Second, second_vol_bump()?, with_vol(vol()?)),
            Greek::Vanna => {
                let moved = with_vol(vol()?);
                let delta = |by: f64| Ok(self.by_spot(&*self.origin.scenario(moved(by))?)?.delta / spot);
                Difference::First.of(delta, second_vol_bump()?)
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
        self.unmoved.solution(self.origin)?.by_spot.get_or_init(|| self.by_spot(&self.unmoved.base)).clone()
    }

    fn gamma(&self) -> Result<f64> {
        let (Unmoved { base, spot, .. }, gamma) = (self.unmoved, self.spot_reading()?.gamma);
        if gamma != 0.0 && base.process.deviation(base.years) < CERTAIN {
            refuse!(NoSolution, "gamma is all but infinite at the money {WITH_NO_RISK}");
        }
        Ok(gamma / spot / spot)
    }

    /// The problem in a moved market, and the unmoved price's engine if that still suits it, so that their errors
    /// cancel. A price with no volatility has no such error.
    pub fn problem<'a>(&'a self, description: &'a Description, scenario: &'a Scenario) -> (Problem<'a>, Engine) {
        let (problem, own) = (
            Problem { description, scenario, spot: self.unmoved.spot, resolution: self.resolution },
            self.unmoved.route.engine,
        );
        (
            problem,
            if problem.suits(own) && !self.unmoved.base.process.is_certain() { own } else { problem.route().engine },
        )
    }

    /// A derivative of the price along a line of bumps, smoothed across the nodes as far as that is right.
    pub fn change(
        &self,
        greek: Greek,
        difference: Difference,
        bump: f64,
        moved: impl Fn(f64) -> (Bump, Method),
    ) -> Result<f64> {
        let (unmoved, smoothed) = (self.unmoved, smoothing::weight(self.unmoved));
        let is_coarse = unmoved.is_plain_american()
            && !unmoved.diffuses()
            && self.resolution.refinement == 1.0
            && unmoved.base.process.constant().is_some()
            && !matches!(greek, Greek::Volga | Greek::Skew | Greek::Kurt);
        let coarse = self.origin.resolution.finer(COARSE).for_greeks(1.0);
        let bumped = Moved { resolution: if is_coarse { &coarse } else { self.resolution }, ..*self };
        let derivative = |is_smoothed: bool| {
            let price_and_convexity = |by: f64| {
                let (bump, method) = moved(by);
                let scenario = self.origin.scenario((bump, method))?;
                let description = unmoved.description.aged(bump.elapsed - self.origin.bump.elapsed);
                let cell = if is_smoothed {
                    Cell::around(unmoved.spot, &scenario, unmoved)
                } else {
                    Cell::point(unmoved.spot)
                };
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
        let widening = found[1] / unmoved.spot.powi(2);
        let added = if widening.abs() > 1e-9 { widening * self.spot_reading()?.gamma } else { 0.0 };
        let most =
            if greek == Greek::Vega && !unmoved.is_discontinuous() { 0.5 * found[0].abs() } else { f64::INFINITY };
        Ok(smoothed * (found[0] - added.clamp(-most, most)) + (1.0 - smoothed) * slope)
    }
}
