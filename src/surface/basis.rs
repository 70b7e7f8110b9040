//! The laws among which a fit chooses, and the prior to which it leans where the quotes are silent.
//!
//! The log price `X`, against its forward, is Brownian motion plus Poisson jumps of fixed mean sizes `sⱼ`, each with
//! the gamma law of [`Jumps`]. A law over some time is a vector of parameters: a shift `m` of the log forward, the
//! Brownian variance `v`, and the expected number `nⱼ` of jumps of each size. Its cumulant function is linear in them:
//!
//! ```text
//! ln E e^(zX) = m·z + v·z·(z − 1)/2 + Σ nⱼ·(φⱼ(z) − z·φⱼ(1))        φⱼ(z) = (1 − sⱼ·z/8)^−8 − 1
//! ```
//!
//! The vector ends with the two sizes of each event, which are 0 in every period but its own. So the law to an expiry is
//! the sum of the vectors of its periods.

use super::events::Planned;
use super::targets::Smile;
use crate::model::{Jumps, ScheduledJump};
use nalgebra::DVector;
use num_complex::Complex64;
use std::ops::Range;

/// The places of `m`, `v` and the first `n` in a law.
pub const SHIFT: usize = 0;
pub const DIFFUSION: usize = 1;
pub const FIRST_JUMP: usize = 2;

/// The ratio of neighbouring sizes. A jump's own spread is about as wide, so together they are smooth.
const RATIO: f64 = 1.45;
const LARGEST: f64 = 2.5;
/// Large rises make calls dear to price, so beyond this they come only with as large a total vol.
const LARGEST_USUAL_RISE: f64 = 0.85;
/// The smallest jump, as a share of the least total vol at any expiry.
const SMALLEST_IN_TOTAL_VOLS: f64 = 0.5;
const SMALLEST: f64 = 5e-4;
/// The share of the first expiry's total vol that may be left once its event is taken out.
const BESIDE_AN_EVENT: f64 = 0.5;
/// The largest jump that quotes need, as a multiple of their furthest log strike. A larger
/// one would look the same to them, and widen the grid of every American and exotic.
const REACH: f64 = 2.0;
/// Quotes count as reaching at least this many total vols.
const USUAL_TOTAL_VOLS: f64 = 2.0;
/// A crash shows in the flat wing of a short expiry, however near its strikes are.
const LEAST_REACH: f64 = 0.4;
/// What is left of the prior of a jump beyond that reach.
const BEYOND_REACH: f64 = 1e-9;
/// The floor under the Brownian variance, as a share of the least at-the-money variance. It keeps
/// densities smooth and transforms short.
const DIFFUSION_FLOOR: f64 = 0.02;
/// The Brownian share of the variance in the prior.
const PRIOR_DIFFUSION: f64 = 0.5;
/// A period's prior variance is at least this share of what its expiry's volatility would give it.
const LEAST_PRIOR_VARIANCE: f64 = 0.2;

pub struct Basis {
    /// Mean jumps in log price, in rising order.
    pub sizes: Vec<f64>,
    /// The least yearly Brownian variance.
    pub floor: f64,
    pub events: Vec<Planned>,
}

impl Basis {
    pub fn new(smiles: &[Smile], events: Vec<Planned>) -> Self {
        let least = |value: fn(&Smile) -> f64| smiles.iter().map(value).fold(f64::INFINITY, f64::min);
        let beside_events = if events.first().is_some_and(|event| event.expiry == 0) { BESIDE_AN_EVENT } else { 1.0 };
        let smallest = (SMALLEST_IN_TOTAL_VOLS * least(|smile| smile.total_vol) * beside_events).clamp(SMALLEST, 0.1);
        let side = |sign: f64, largest: f64| {
            let needed = smiles.iter().map(|smile| reach(smile, sign)).fold(smallest, f64::max);
            let sizes = (0..).map(move |power| LARGEST / RATIO.powi(power));
            sizes.skip_while(move |&size| size > largest.min(needed)).take_while(move |&size| size * RATIO > smallest)
        };
        let largest_rise =
            smiles.iter().map(|smile| USUAL_TOTAL_VOLS * smile.total_vol).fold(LARGEST_USUAL_RISE, f64::max);
        let mut sizes: Vec<f64> =
            side(-1.0, LARGEST).map(|size| -size).chain(side(1.0, largest_rise)).map(two_digits).collect();
        sizes.sort_by(f64::total_cmp);
        Self { sizes, events, floor: DIFFUSION_FLOOR * least(|smile| smile.total_vol.powi(2) / smile.years) }
    }

    /// The number of parameters in a law.
    pub fn len(&self) -> usize {
        self.first_event() + 2 * self.events.len()
    }

    /// The place of the first event's rise. The cumulant function is linear in all that come before it.
    pub fn first_event(&self) -> usize {
        FIRST_JUMP + self.sizes.len()
    }

    /// `ln E e^(zX)` for 1 of each of those. All but the shift leave the forward as it is.
    pub fn exponents(&self, z: Complex64) -> impl Iterator<Item = Complex64> {
        let jump = move |&size: &f64| Jumps::term(size, z) - z * Jumps::term(size, Complex64::ONE);
        [z, 0.5 * z * (z - 1.0)].into_iter().chain(self.sizes.iter().map(jump))
    }

    /// A cumulant of the log price, from the second on.
    pub fn cumulant(&self, params: &DVector<f64>, order: i32) -> f64 {
        let jumps = self.sizes.iter().zip(&params.as_slice()[FIRST_JUMP..]);
        let brownian = if order == 2 { params[DIFFUSION] } else { 0.0 };
        let scheduled: f64 = scheduled(params, self.first_event()).map(|jump| jump.cumulant(order)).sum();
        brownian + jumps.map(|(&size, count)| count * Jumps::moment(size, order)).sum::<f64>() + scheduled
    }

    /// For each expiry, the places in a law of the jumps that its quotes or earlier ones reach.
    pub fn within_reach(&self, smiles: &[Smile]) -> Vec<Range<usize>> {
        let (mut fall, mut rise) = (0.0_f64, 0.0_f64);
        let range = |smile: &Smile| {
            (fall, rise) = (fall.max(reach(smile, -1.0)), rise.max(reach(smile, 1.0)));
            let place = |limit: f64| FIRST_JUMP + self.sizes.partition_point(|&size| size < limit);
            place(-fall)..place(rise)
        };
        smiles.iter().map(range).collect()
    }

    /// For each period, a law with about its at-the-money variance. A jump of size `s` has a share
    /// of it in proportion to `(s/w + w/s)^−2`, which peaks at the expiry's total vol `w`.
    pub fn priors(&self, smiles: &[Smile]) -> Vec<DVector<f64>> {
        let (mut start, mut reached) = (0.0, 0.0);
        let prior = |(expiry, (smile, reached_jumps)): (usize, (&Smile, Range<usize>))| {
            let total = smile.total_vol.powi(2);
            let variance = (total - reached).max(LEAST_PRIOR_VARIANCE * total * (1.0 - start / smile.years));
            (start, reached) = (smile.years, reached + variance);
            let own = |event: &Planned| if event.expiry == expiry { event.variance } else { 0.0 };
            let variance = (variance - self.events.iter().map(own).sum::<f64>()).max(0.1 * variance);
            let share = |size: f64| (size / smile.total_vol + smile.total_vol / size).powi(-2);
            let scale = (1.0 - PRIOR_DIFFUSION) * variance / self.sizes.iter().map(|&size| share(size)).sum::<f64>();
            let jumps = self.sizes.iter().zip(FIRST_JUMP..).map(|(&size, param)| {
                let kept = if reached_jumps.contains(&param) { 1.0 } else { BEYOND_REACH };
                kept * scale * share(size) / Jumps::moment(size, 2)
            });
            let events = self.events.iter().flat_map(|event| [own(event).sqrt(); 2]);
            DVector::from_iterator(self.len(), [0.0, PRIOR_DIFFUSION * variance].into_iter().chain(jumps).chain(events))
        };
        smiles.iter().zip(self.within_reach(smiles)).enumerate().map(prior).collect()
    }
}

/// The events that a law has seen, from the place of the first.
pub fn scheduled(law: &DVector<f64>, first: usize) -> impl Iterator<Item = ScheduledJump> {
    law.as_slice()[first..].chunks(2).take_while(|sizes| sizes[0] > 0.0).map(|it| ScheduledJump::new(it[0], it[1]))
}

/// The size of the largest fall or rise that an expiry needs.
fn reach(smile: &Smile, sign: f64) -> f64 {
    let distances = smile.targets.iter().map(|target| sign * (target.quote.strike / smile.carry.forward).ln());
    (REACH * distances.fold(USUAL_TOTAL_VOLS * smile.total_vol, f64::max)).max(LEAST_REACH)
}

/// Sizes head the table's columns, so they are kept short.
fn two_digits(size: f64) -> f64 {
    format!("{size:.1e}").parse().unwrap_or(size)
}
