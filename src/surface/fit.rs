//! The steps of a fit, in order.

use super::basis::{Basis, SHIFT};
use super::budget::Budget;
use super::prices::Pricer;
use super::screen::{self, Screened};
use super::solver::{Point, Solver};
use super::targets::{self, Smile};
use super::{Chain, Events, Surface, carry, correction, events, table, vols};
use crate::batch::{Halt, Halting, Limits};
use crate::cache::Cache;
use crate::error::Result;
use crate::{Exercise, TermTable};
use once_cell::sync::OnceCell;
use std::sync::Arc;

const MOST_CORRECTIONS: usize = 4;
/// A refit moves premiums by a small part of their correction, so one below this many half-spreads is the last.
const SETTLED_CORRECTION: f64 = 2.0;

/// A fitted table, before its quotes are priced from it.
pub struct Fit {
    /// With prices for its quotes.
    pub(super) chain: Arc<Chain>,
    pub spot: f64,
    pub(super) table: TermTable,
    pub(super) smiles: Vec<Smile>,
    pub(super) basis: Basis,
    pub(super) solution: Point,
    pub(super) screened: Screened,
    /// The report of each [`super::Scope`], once it is wanted.
    pub(super) reports: [OnceCell<Result<Surface>>; 2],
}

/// A result that may be kept, unless the caller stopped it.
pub(super) fn unless_stopped<T>(result: Halting<T>) -> Halting<Result<T>> {
    match result {
        Err(Halt::Refused(error)) => Ok(Err(error)),
        other => other.map(Ok),
    }
}

impl Fit {
    /// The latest few are kept, so that formulas for several items of one chain share a fit.
    pub fn of(chain: Chain, limits: Limits) -> Halting<Arc<Self>> {
        /// Each takes up to about 500 bytes for a quote.
        static LATEST: Cache<Arc<Chain>, Result<Arc<Fit>>> = Cache::new(4);
        chain.check()?;
        // A caller who has asked to stop gets the same answer whether or not the fit is kept.
        limits.check_stop()?;
        let chain = Arc::new(chain);
        Ok(LATEST.try_get(&chain, || unless_stopped(Self::new(chain.clone(), limits).map(Arc::new)))??)
    }

    fn new(given: Arc<Chain>, limits: Limits) -> Halting<Self> {
        let chain = match given.has_vols {
            true => Arc::new(vols::as_prices(&given)?),
            false => vols::check_are_prices(&given).map(|()| given)?,
        };
        let (mut screened, budget) = (screen::screen(&chain.quotes)?, &Budget::default());
        let spot = carry::imply(&chain, &mut screened, limits)?;
        let mut smiles = targets::choose(&chain, &mut screened, spot)?;
        screened.maturities = Vec::new();
        let times = if let Events::At(times) = &chain.events { &times[..] } else { &[] };
        let mut solver = Solver::solved(&smiles, events::planned(&smiles, times), budget, limits)?;
        if chain.events == Events::Auto {
            solver = events::search(&smiles, solver, budget, limits)?;
        }
        let market = |smiles: &[Smile], Solver { basis, point, .. }: &Solver| {
            // An implied spot moves with the first forward, which may be only hours away.
            let spot = chain.spot.unwrap_or(spot * point.laws[0][SHIFT].exp());
            table::write(&chain, spot, smiles, basis, &point.laws).map(|table| (spot, table))
        };
        let last = smiles[smiles.len() - 1].years;
        let is_plain = chain.exercise == Exercise::European && !chain.has_dividends_by(last);
        for _ in 0..if is_plain { 0 } else { MOST_CORRECTIONS } {
            let pricer = Pricer::new(&chain, market(&smiles, &solver)?, budget, limits);
            let change = correction::correct(&mut smiles, &solver.point.prices, &pricer)?;
            solver.run(&smiles, budget, limits)?;
            if change < SETTLED_CORRECTION {
                break;
            }
        }
        let ((spot, table), reports) = (market(&smiles, &solver)?, Default::default());
        Ok(Self { chain, spot, table, smiles, basis: solver.basis, solution: solver.point, screened, reports })
    }

    pub fn count(&self) -> usize {
        self.smiles.iter().map(|smile| smile.targets.len()).sum()
    }
}
