//! One position's profit at every spot of a later day.

use super::curve::{Axis, Curve, Shape};
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::pricing::shift::Later;
use crate::pricing::totals::Marked;
use crate::pricing::{Scenarios, Shift};

/// Every value is straight this many deviations beyond every level, and within these log distances of it.
const STRAIGHT: (f64, (f64, f64)) = (7.0, (7.0, 20.0));
/// The spots of one pass lie within this ratio, and are at most so many.
const ONE_PASS: (f64, usize) = (2.0, 64);
/// A diffusion's strikes keep their volatilities until the spot has moved by this factor. Further out that is an arbitrage.
const HELD_WITHIN: f64 = 1.25;

/// How closely a curve follows its prices. A closer one would only follow their error.
struct Care {
    /// How far the middle of a piece may be from its chord, as a share of the notional.
    tolerance: f64,
    /// The error of a price far from every level, as such a share.
    noise: f64,
    /// See [`Resolution::slack`].
    slack: f64,
    /// Within this many deviations of a barrier no price is sought.
    clearance: f64,
}

const EXACT: Care = Care { tolerance: 1e-6, noise: 1e-11, slack: 1.0, clearance: 0.0 };
const ON_A_GRID: Care = Care { tolerance: 2e-5, noise: 1e-6, ..EXACT };
/// A continuous watch on a grid is dear, and under jumps its price does not settle just beside the barrier.
const WATCHED: Care = Care { tolerance: 4e-4, noise: 1e-5, slack: 20.0, clearance: 0.03 };
/// Each spot of a diffusion has a pass of its own, and may have a calibration.
const DIFFUSING: Care = Care { tolerance: 4e-4, noise: 1e-4, slack: 1.0, clearance: 0.03 };

pub struct Traced {
    pub pnl: Curve,
    pub notional: f64,
    /// The error far from every level, for each unit of the spot.
    pub noise: f64,
}

impl Traced {
    pub fn new(Marked { trade, from }: &Marked, days: f64, axis: Axis, scenarios: &Scenarios) -> Result<Self> {
        let mut trade = trade.clone();
        if trade.market.anchor.is_some() {
            trade.to_mut().market.anchor.iter_mut().for_each(|anchor| anchor.reach = HELD_WITHIN);
        }
        let later = Later::new(&trade, Shift { days, ..Shift::default() }, scenarios)?;
        let (scenario, description) = (later.scenario(), later.description());
        let (levels, width) = (description.levels(), scenario.process.deviation(scenario.years));
        // A barrier may be touched at today's spot and not beside it.
        let probes = levels.iter().flat_map(|level| [0.999 * level, 1.001 * level]).chain([axis.spot]);
        let engines: Vec<_> = probes.map(|spot| later.engine(spot)).collect();
        let care = match () {
            _ if engines.iter().all(|engine| engine.is_some_and(|(_, is_exact)| is_exact)) => EXACT,
            _ if engines.iter().flatten().any(|(engine, _)| engine.diffuses()) => DIFFUSING,
            _ if description.is_always_watched() && !scenario.process.has_nodes() => WATCHED,
            _ => ON_A_GRID,
        };
        let barriers = description.claim().into_iter().flat_map(|claim| claim.edges()).map(|(level, _)| level.exp());
        let shape = Shape { levels, width, barriers: barriers.collect(), clearance: care.clearance * width };
        let notional = |spot: f64| description.claim().map_or(spot, |claim| claim.notional(spot));
        let resolution = &Resolution::for_many_spots(care.slack);
        let values = |spots: &[f64]| {
            let mut values = Vec::new();
            while let rest @ [lowest, ..] = &spots[values.len()..] {
                let pass = &rest[..rest.partition_point(|&spot| spot <= ONE_PASS.0 * lowest).min(ONE_PASS.1)];
                values.extend(later.prices(pass, resolution, |_| true).collect::<Result<Vec<_>>>()?);
            }
            Ok(values)
        };
        let mut pnl = axis.trace(&shape, |spot| care.tolerance * notional(spot.max(axis.spot)), values)?;
        pnl.0.iter_mut().for_each(|(_, value)| *value = trade.quantity * (*value - from));
        let (noise, notional) = (care.noise * pnl.last_slope().abs(), trade.quantity.abs() * notional(axis.spot));
        Ok(Self { pnl, notional, noise })
    }
}

/// The axis for a book, whose spot moves with this `deviation`.
pub fn axis(book: &[Marked], spot: f64, deviation: f64) -> Axis {
    let mut ends: (f64, f64) = (0.0, 0.0);
    for Marked { trade, .. } in book {
        let years = trade.contract.terms().years();
        let own = trade.market.parameters().vol(years).unwrap_or(0.0) * years.sqrt();
        let beyond = (STRAIGHT.0 * own.max(deviation)).clamp(STRAIGHT.1.0, STRAIGHT.1.1).ceil();
        for level in trade.contract.terms().describe().levels().into_iter().chain([spot]) {
            let log = (level / spot).ln().round();
            ends = (ends.0.min(log - beyond), ends.1.max(log + beyond));
        }
    }
    Axis { spot, ends }
}
