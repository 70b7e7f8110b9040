//! The law of the price at expiry, as a list.

use crate::engine::fourier::{Masses, outcomes};
use crate::engine::grid::Mesh;
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::limits;
use crate::model::{Law, NodeLaw};
use crate::numerics::fft;
use crate::numerics::special::at_least;
use crate::pricing::{Market, Method};
use crate::work;

/// A limit with more nodes than this is all but Gaussian, and is shown with longer jumps.
const MOST_NODES: f64 = 20_000.0;
/// Bins to the width of a smooth law's peak, and to the deviation where periods lie on different nodes.
const BINS_PER_WIDTH: f64 = 16.0;
const BINS_PER_DEVIATION: f64 = 256.0;
/// The log of the chance of the tails that are left out. A heavy one is held as far as any, since its moments are wanted.
const LOG_TAIL: f64 = -21.0;

impl Market {
    /// Rows of price at expiry and its probability under the pricing measure, lowest first. A law
    /// without one set of nodes is shown on even bins of log price.
    pub fn density(&self, years: f64, method: Method) -> Result<Vec<(f64, f64)>> {
        let scenario = self.checked(years, method)?;
        scenario.check_no_dividends("a density")?;
        let levy = scenario.process.between(0.0, years);
        let rows = match &levy.law {
            Law::Nodes(law) => {
                let (first, last) = Masses::extent(law, years);
                let excess = (last - first) / MOST_NODES;
                on_nodes(&if excess > 1.0 { law.coarsened(excess, levy.growth) } else { *law }, years, method)?
            }
            law => match (law.as_smooth().parts_with_nodes(), method) {
                (None, _) => on_bins(law, years, (law.width(years) / BINS_PER_WIDTH).max(least_bin(law, years)))?,
                (Some(parts), Method::Limit) => of_parts(parts, years, law.deviation(years) / BINS_PER_DEVIATION)?,
                (Some(parts), _) => outcomes::list(law, years, MOST_NODES as usize)
                    .map_or_else(|| of_parts(parts, years, law.widest_spacing()), Ok)?,
            },
        };
        // Transforms leave rounding of either sign where there is next to no mass.
        rows.into_iter()
            .map(|(log, chance)| {
                Ok((limits::representable(self.spot * log.exp())?, limits::representable(at_least(chance, 0.0))?))
            })
            .collect()
    }
}

fn on_nodes(law: &NodeLaw, years: f64, method: Method) -> Result<Vec<(f64, f64)>> {
    let masses = match method.steps() {
        Some(steps) if steps <= limits::MAX_TREE_STEPS && law.step.is_some() => Masses::exact(law, steps),
        _ => Masses::new(law, years)?,
    };
    Ok(masses.outcomes(law, years))
}

/// A peak too sharp for the cap on nodes shares its bin with its flanks.
fn least_bin(law: &Law, years: f64) -> f64 {
    let (lowest, highest) = law.range(years, LOG_TAIL);
    (highest - lowest) / 5e5
}

/// Even bins of log price, fine enough that the list has the law's own moments.
fn on_bins(law: &Law, years: f64, width: f64) -> Result<Vec<(f64, f64)>> {
    let mut mesh = Mesh::new(law, width, &Resolution::default());
    mesh.log_tail = LOG_TAIL;
    mesh.step_costs(years, 1)?;
    let step = mesh.step(years);
    Ok((step.first..).map(|node| mesh.log_return(years, node)).zip(step.weights).collect())
}

/// The sum of parts that each run for a share of the time. Each outcome is shared between its two
/// nearest bins, which keeps the mean and gives no negative weight.
fn of_parts(parts: &[(Law, f64)], years: f64, width: f64) -> Result<Vec<(f64, f64)>> {
    const NEGLIGIBLE: f64 = 1e-15;
    let (mut lowest, mut bins) = (0.0, vec![1.0]);
    for (law, share) in parts {
        let listed = outcomes::list(law, share * years, MOST_NODES as usize);
        let listed = listed.map_or_else(|| on_bins(&Law::Smooth(law.as_smooth()), share * years, width), Ok)?;
        let count = (listed[listed.len() - 1].0 - listed[0].0) / width + 2.0;
        work::check_nodes(count + bins.len() as f64)?;
        let length = fft::length_for(count as usize + bins.len());
        let mut part = vec![0.0; length];
        for (log_return, chance) in &listed {
            let position = (log_return - listed[0].0) / width;
            part[position as usize] += chance * (1.0 - position.fract());
            part[position as usize + 1] += chance * position.fract();
        }
        bins.resize(length, 0.0);
        bins = fft::signal(std::iter::zip(fft::spectrum(bins), fft::spectrum(part)).map(|(a, b)| a * b).collect());
        let first = bins.iter().position(|&chance| chance > NEGLIGIBLE).unwrap_or(0);
        bins = bins[first..=bins.iter().rposition(|&chance| chance > NEGLIGIBLE).unwrap_or(first)].to_vec();
        lowest += listed[0].0 + first as f64 * width;
    }
    Ok((0..).map(|bin| lowest + f64::from(bin) * width).zip(bins).collect())
}
