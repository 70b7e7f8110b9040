//! The steps of a fit, in order.

use super::basis::{Basis, SHIFT};
use super::prices::Pricer;
use super::screen::{self, Screened};
use super::solver::{Point, Solver};
use super::targets::{self, Smile};
use super::{Chain, carry, correction, table};
use crate::batch::{Halt, Limits};
use crate::{Exercise, TermTable};
use nalgebra::DVector;

const MOST_CORRECTIONS: usize = 4;
/// A refit moves premiums by a small part of their correction, so one below this many half-spreads is the last.
const SETTLED_CORRECTION: f64 = 2.0;

/// A fitted table, before its quotes are priced from it.
pub struct Fit<'a> {
    pub(super) chain: &'a Chain,
    pub spot: f64,
    pub(super) table: TermTable,
    pub(super) smiles: Vec<Smile>,
    pub(super) basis: Basis,
    pub(super) solution: Point,
    pub(super) screened: Screened,
}

impl<'a> Fit<'a> {
    pub fn new(chain: &'a Chain, limits: Limits) -> Result<Self, Halt> {
        chain.check()?;
        let mut screened = screen::screen(&chain.quotes)?;
        let spot = carry::imply(chain, &mut screened, limits)?;
        let mut smiles = targets::choose(chain, &mut screened, spot)?;
        let basis = Basis::new(&smiles);
        let mut solver = Solver::new(&smiles, &basis, limits)?;
        solver.run(&smiles, limits)?;
        let market = |smiles: &[Smile], laws: &[DVector<f64>]| {
            // An implied spot moves with the first forward, which may be only hours away.
            let spot = chain.spot.unwrap_or(spot * laws[0][SHIFT].exp());
            table::write(chain, spot, smiles, &basis, laws).map(|table| (spot, table))
        };
        let last = smiles[smiles.len() - 1].years;
        let is_plain = chain.exercise == Exercise::European && chain.dividends_by(last).next().is_none();
        for _ in 0..if is_plain { 0 } else { MOST_CORRECTIONS } {
            let (spot, table) = market(&smiles, &solver.point.laws)?;
            let change =
                correction::correct(&mut smiles, &solver.point.prices, &Pricer::new(chain, spot, table), limits)?;
            solver.run(&smiles, limits)?;
            if change < SETTLED_CORRECTION {
                break;
            }
        }
        let (spot, table) = market(&smiles, &solver.point.laws)?;
        Ok(Self { chain, spot, table, smiles, basis, solution: solver.point, screened })
    }

    pub fn count(&self) -> usize {
        self.smiles.iter().map(|smile| smile.targets.len()).sum()
    }
}
