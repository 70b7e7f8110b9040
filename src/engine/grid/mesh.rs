//! A law laid on an even grid of log prices.

use super::Window;
use super::step::Step;
use crate::engine::fourier::Masses;
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::model::Law;
use crate::numerics::fft;
use crate::work;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The log of the chance of the moves that a smooth law's step leaves out.
const LOG_TAIL: f64 = -21.0;
/// The same for a heavy tail. It can be looser, as the bound then overstates the chance by far.
const HEAVY_LOG_TAIL: f64 = -17.0;
/// The log of a characteristic function that no longer counts.
const VANISHED: f64 = -45.0;
/// Nodes over which a spline's own weights die away.
pub(super) const SPLINE_REACH: f64 = 24.0;

/// At time `t`, node `j` stands for the log return `origin + drift·t + j·spacing`.
#[derive(Clone, Copy, Debug)]
pub struct Mesh<'a> {
    pub law: &'a Law,
    /// The law whose upper tail the grid must hold: `law` itself, unless values grow with the price.
    pub upper_law: &'a Law,
    pub origin: f64,
    pub drift: f64,
    pub spacing: f64,
    /// Nodes of the grid to one of the law's own.
    pub(super) stride: usize,
    /// The log of the chance of the moves that a step leaves out.
    pub log_tail: f64,
    /// A shorter step reaches as far as one of this many years, so that rare jumps still count in a theta.
    pub(super) least_years: f64,
}

impl<'a> Mesh<'a> {
    /// A grid whose nodes are no further apart than `widest`.
    ///
    /// A law with nodes keeps its own, with more between them that never mix with the rest, so a step
    /// stays exact. A smooth law's grid drifts with its peak, so that one too sharp to resolve stays on its node.
    pub fn new(law: &'a Law, widest: f64, resolution: &Resolution) -> Self {
        let (spacing, drift, stride) = match law {
            Law::Nodes(law) => {
                let stride = if law.is_certain() { 1.0 } else { (law.spacing / widest).ceil().clamp(1.0, 1e9) };
                (law.spacing / stride, law.drift, stride as usize)
            }
            Law::Smooth(law) => (widest, law.peak_drift(widest), 1),
        };
        let log_tail = resolution.log_tail(if law.has_heavy_tail() { HEAVY_LOG_TAIL } else { LOG_TAIL });
        Self { law, upper_law: law, origin: 0.0, drift, spacing, stride, log_tail, least_years: 0.0 }
    }

    /// Whether the nodes sample a density, so that a kink between two of them must be weighed.
    pub(super) fn has_density(&self) -> bool {
        matches!(self.law, Law::Smooth(_))
    }

    /// The lowest and highest log return that matter in a step of a smooth law.
    pub(super) fn moves(&self, years: f64, log_tail: f64) -> (f64, f64) {
        let range = |law: &Law| {
            let (down, up) = law.excursions(years.max(self.least_years), log_tail);
            (law.mean() * years - down, law.mean() * years + up)
        };
        (range(self.law).0, range(self.upper_law).1)
    }

    /// Whether each node is at the same place as the other mesh's at this time.
    pub fn meets(&self, other: &Self, time: f64) -> bool {
        self.spacing == other.spacing && other.position(time, self.log_return(time, 0)).abs() * self.spacing < 1e-14
    }

    pub fn log_return(&self, time: f64, node: i64) -> f64 {
        self.origin + self.drift * time + node as f64 * self.spacing
    }

    /// Where a log return falls among the nodes.
    pub fn position(&self, time: f64, log_return: f64) -> f64 {
        (log_return - self.origin - self.drift * time) / self.spacing
    }

    /// The nodes that hold a range of log returns, with enough beyond it to interpolate.
    pub fn window(&self, time: f64, (lowest, highest): (f64, f64)) -> Result<Window> {
        let first = self.position(time, lowest).floor() - 2.0;
        let count = self.position(time, highest).ceil().max(first) + 3.0 - first;
        work::check_nodes(if first.abs() < 1e15 { count } else { first.abs() })?;
        Ok(Window { first: first as i64, count: count as usize })
    }

    /// The lowest and highest move over `years` that matter, in the law's own nodes.
    fn extent(&self, years: f64) -> (f64, f64) {
        match (self.law, self.upper_law) {
            (Law::Nodes(lower), Law::Nodes(upper)) => (Masses::extent(lower, years).0, Masses::extent(upper, years).1),
            _ => {
                let nodes = |log_return: f64| (log_return - self.drift * years) / self.spacing;
                let (lowest, highest) = self.moves(years, self.log_tail);
                (nodes(lowest).floor() - SPLINE_REACH, nodes(highest).ceil() + SPLINE_REACH)
            }
        }
    }

    /// The node updates to make a step of `years`, and to take it over `nodes` nodes.
    pub fn step_costs(&self, years: f64, nodes: usize) -> Result<(f64, f64)> {
        let (lowest, highest) = self.extent(years);
        let (taps, span) = (highest - lowest + 1.0, (highest - lowest) * self.stride as f64);
        work::check_nodes(span)?;
        Ok((100.0 * taps, Step::cost(nodes as f64, taps, span)))
    }

    /// The step of `years`, whose [`Self::step_costs`] the caller has found affordable.
    pub fn step(&self, years: f64) -> Step {
        match self.law {
            Law::Nodes(law) => self.step_of(match law.step.map(|step| (years / step).round()) {
                Some(steps) if steps <= 8.0 => Masses::exact(law, steps as u32),
                _ => Masses::over(law, years, self.extent(years)),
            }),
            Law::Smooth(law) => {
                let (first, last) = self.extent(years);
                let shift = (law.mean - self.drift) * years / self.spacing - first;
                let characteristic = |angle: f64| {
                    let frequency = angle / self.spacing;
                    if -0.5 * years * law.brownian_variance() * frequency * frequency < VANISHED {
                        return Complex64::ZERO;
                    }
                    let exponent = years * law.cgf(Complex64::new(0.0, frequency));
                    if exponent.re < VANISHED {
                        Complex64::ZERO
                    } else {
                        (exponent + Complex64::new(0.0, angle * shift)).exp()
                    }
                };
                let weights = fft::weights_of(fft::length_for((last - first) as usize + 1), |angle| {
                    on_splines(characteristic, angle)
                });
                Step::trimmed(first as i64, &weights)
            }
        }
    }

    /// The step with these masses at the law's own nodes.
    pub(super) fn step_of(&self, masses: Masses) -> Step {
        Step::new(masses.first * self.stride as i64, self.stride, masses.weights)
    }

    /// The share of a node's value that comes from a payoff which starts `distance` nodes below it.
    pub fn share_beyond(&self, distance: f64) -> f64 {
        if self.has_density() { cubic_share(distance) } else { f64::from(distance > 0.0) }
    }
}

/// A node's weight in a cubic rule for an integral that starts `distance` nodes below it. With
/// these weights, a strike or a barrier between nodes costs no accuracy.
pub(super) fn cubic_share(distance: f64) -> f64 {
    let half = match distance.abs() {
        size if size < 1.0 => size * (1.0 - size * (0.25 + size * (1.0 / 3.0 - size / 8.0))),
        size if size < 2.0 => 0.5 + (2.0 - size).powi(2) * (2.0 - (2.0 - size).powi(2)) / 24.0,
        _ => 0.5,
    };
    0.5 + half * distance.signum()
}

/// The symbol of an operator when it acts on the quintic spline through the nodes.
///
/// It is the mean of `symbol(a)` over the aliases `a = angle + 2πm`, with weights `a^−6`. Unlike a plain cut at
/// the highest frequency, it gives short, stable weights even for a step that the grid cannot resolve.
pub(super) fn on_splines(symbol: impl Fn(f64) -> Complex64, angle: f64) -> Complex64 {
    let (mut sum, mut total) = (symbol(angle), 1.0);
    for alias in [angle - TAU, angle + TAU, angle - 2.0 * TAU] {
        let weight = (angle / alias).powi(6);
        sum += weight * symbol(alias);
        total += weight;
    }
    sum / total
}
