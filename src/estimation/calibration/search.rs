//! The least squared error over all laws: a profile along the node spacing, then Levenberg-Marquardt.
//!
//! The error has a local minimum wherever the nodes line up with the strikes, and that depends
//! almost wholly on their spacing. So the search walks the spacing in small strides, fits the other
//! two parameters at each, and then polishes the lowest minima. Nothing in it is random. It takes
//! about 1,500 sets of European prices for a lattice, and 300 for NIG.
//!
//! The range of the walk, its strides and the number of minima are chosen, not derived.
//! `tests/pricing/calibration.rs` checks that they lead back to known laws.

use super::american::Premiums;
use super::prices::Market;
use super::space::{GAUSSIAN, Point, Space};
use crate::error::{Result, refuse};
use crate::model::Model;
use crate::numerics::minimise::{Bounds, Cost, Minimum, Quadratic, levenberg_marquardt};

/// The local minima of the profile that are polished.
const MOST_MINIMA: usize = 5;
/// This many quotes, evenly drawn, find the same minima as more would.
const MOST_PROFILED: usize = 10_000;

pub struct Search<'a> {
    market: &'a Market<'a>,
    space: &'a Space,
    /// What turns European prices into American ones.
    premiums: Option<&'a Premiums>,
    /// The errors at the point whose cost was the last to be found.
    errors: Vec<f64>,
}

impl<'a> Search<'a> {
    pub fn new(market: &'a Market, space: &'a Space, premiums: Option<&'a Premiums>) -> Self {
        Self { market, space, premiums, errors: Vec::new() }
    }

    /// The best law without skew or kurt.
    pub fn gaussian(&mut self) -> Result<Minimum<3>> {
        let starts = [0.03_f64, 0.2, 1.0].map(|vol| [vol.ln(), GAUSSIAN, 0.0]);
        let found = starts.map(|start| levenberg_marquardt(self, start, &self.space.bounds(&start), 30, 1e-12));
        match lowest(found.into_iter().flatten()) {
            Some(gaussian) => Ok(gaussian),
            None => refuse!(NoSolution, "price fits no vol: check type, spot, strike and years against the quotes"),
        }
    }

    pub fn globally(&mut self) -> Result<Minimum<3>> {
        let gaussian = self.gaussian()?;
        if self.space.model() == Model::Bi || self.space.is_at_extreme_vol(&gaussian.at) {
            return Ok(gaussian);
        }
        let bounds = self.space.bounds(&[gaussian.at[0], 0.0, 0.0]);
        let profile = match self.premiums {
            // Premiums go by their place among all the quotes.
            Some(_) => self.profile(gaussian.at[0], &bounds),
            None => Search::new(&self.market.thinned(MOST_PROFILED), self.space, None).profile(gaussian.at[0], &bounds),
        };
        let minima = lowest_minima(&profile);
        let best = lowest(minima.into_iter().filter_map(|minimum| self.polished(minimum.at, &bounds)));
        Ok(best.filter(|found| found.value < gaussian.value * (1.0 - 1e-9)).unwrap_or(gaussian))
    }

    /// The local minimum below `start`.
    pub fn polished(&mut self, start: Point, bounds: &Bounds<3>) -> Option<Minimum<3>> {
        levenberg_marquardt(self, start, bounds, 40, 1e-9)
    }

    /// Follows the best vol and skew from close nodes to far ones.
    fn profile(&mut self, log_vol: f64, bounds: &Bounds<3>) -> Vec<Minimum<3>> {
        let log_total_vol = self.space.log_total_vol(log_vol);
        let mut profile: Vec<Minimum<3>> = Vec::new();
        let mut at = [log_vol, log_total_vol - 3.3, 0.0];
        while at[1] < log_total_vol + 2.0 {
            let rounds = if profile.is_empty() { 4 } else { 1 };
            let found = levenberg_marquardt(self, at, &[bounds[0], (at[1], at[1]), bounds[2]], rounds, 0.0);
            at = found.map_or([log_vol, at[1], 0.0], |found| found.at);
            profile.extend(found);
            // A strike two standard deviations out must not cross more than a fraction of a node in a stride.
            at[1] += match self.space.model().smooth_name() {
                Some(_) => 0.25,
                None => (0.1 * (at[1] - log_total_vol).exp()).clamp(0.012, 0.03),
            };
        }
        profile
    }

    fn errors_at(&self, at: &Point) -> Option<Vec<f64>> {
        let mut errors = self.market.european_prices(&self.space.returns_at(at).ok()?).ok()?;
        if let Some(premiums) = self.premiums {
            premiums.add_to(&mut errors, at);
        }
        errors.iter_mut().zip(&self.market.quotes).for_each(|(error, quote)| *error -= quote.price);
        Some(errors)
    }
}

fn lowest(found: impl Iterator<Item = Minimum<3>>) -> Option<Minimum<3>> {
    found.min_by(|a, b| a.value.total_cmp(&b.value))
}

fn lowest_minima(profile: &[Minimum<3>]) -> Vec<Minimum<3>> {
    let is_minimum = |&index: &usize| {
        let is_no_lower = |&next: &usize| profile.get(next).is_none_or(|next| next.value >= profile[index].value);
        [index.wrapping_sub(1), index + 1].iter().all(is_no_lower)
    };
    let mut minima: Vec<_> = (0..profile.len()).filter(is_minimum).map(|index| profile[index]).collect();
    minima.sort_by(|a, b| a.value.total_cmp(&b.value));
    minima.truncate(MOST_MINIMA);
    minima
}

impl Cost<3> for Search<'_> {
    fn value(&mut self, at: &Point) -> Option<f64> {
        self.errors = self.errors_at(at)?;
        Some(dot(&self.errors, &self.errors))
    }

    /// Gauss-Newton, from forward differences that stay inside the bounds.
    fn quadratic(&mut self, at: &Point, _: f64, bounds: &Bounds<3>) -> Option<Quadratic<3>> {
        const BUMP: f64 = 1e-6;
        let mut jacobian: [Vec<f64>; 3] = Default::default();
        for index in (0..3).filter(|&index| bounds[index].0 < bounds[index].1) {
            let bump = if at[index] + BUMP > bounds[index].1 { -BUMP } else { BUMP };
            let mut point = *at;
            point[index] += bump;
            jacobian[index] = self.errors_at(&point)?;
            jacobian[index].iter_mut().zip(&self.errors).for_each(|(slope, error)| *slope = (*slope - error) / bump);
        }
        let hessian = jacobian.each_ref().map(|row| jacobian.each_ref().map(|column| dot(row, column)));
        Some(Quadratic { gradient: jacobian.each_ref().map(|jacobian| dot(jacobian, &self.errors)), hessian })
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
