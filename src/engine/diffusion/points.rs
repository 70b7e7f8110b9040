//! Brownian motions on fixed low-discrepancy points.
//!
//! The points are Sobol's, scrambled as by Owen (Burley 2020). They lay out each motion at a few knots, by a Brownian
//! bridge (Moskowitz and Caflisch 1996). The steps between two knots matter less, and take theirs from one long shuffled
//! list, so no path is stored.

use crate::engine::kernel::Kernel;
use implied_vol::{DefaultSpecialFn, SpecialFn};
use once_cell::sync::Lazy;
use sobol_burley::sample_4d;
use std::collections::VecDeque;

pub const PATHS: usize = 1 << 16;
const KNOTS: usize = 16;
/// The places in the shuffled list at which a step may start.
const STARTS: usize = 3 * PATHS;

/// They take about 11 MB, from the first simulation on.
struct Points {
    /// For each dimension, a normal for each path.
    dimensions: Vec<Vec<f32>>,
    normals: Vec<f32>,
    exponentials: Vec<f32>,
    /// For each of the first scheduled jumps, a standard exponential for each path.
    for_jumps: [Vec<f32>; 4],
}

static POINTS: Lazy<Points> = Lazy::new(|| {
    // Each dimension has one point in each of `PATHS` even strata, for which their middles stand.
    let middles = || (0..PATHS).map(|stratum| (stratum as f64 + 0.5) / PATHS as f64);
    let normals: Vec<f64> = middles().map(DefaultSpecialFn::inverse_norm_cdf).collect();
    let exponentials: Vec<f64> = middles().map(|chance| -chance.ln()).collect();
    let four = |set: u32, seed: u32, values: &[f64]| -> [Vec<f32>; 4] {
        let points: Vec<[f32; 4]> = (0..PATHS as u32).map(|path| sample_4d(path, set, seed)).collect();
        [0, 1, 2, 3].map(|at| points.iter().map(|point| values[(point[at] * PATHS as f32) as usize] as f32).collect())
    };
    // Sobol's neighbours are far from independent, so the lists are put in the order of other points.
    let shuffled = |seed: u32, values: &[f64]| {
        let mut keyed: Vec<(u32, f32)> = four(0, seed, values)
            .concat()
            .into_iter()
            .zip(0..)
            .map(|(value, at)| (scrambled(at, seed), value))
            .collect();
        keyed.sort_unstable_by_key(|(key, _)| *key);
        keyed.into_iter().map(|(_, value)| value).collect()
    };
    Points {
        dimensions: (0..KNOTS as u32 / 2).flat_map(|set| four(set, 0, &normals)).collect(),
        normals: shuffled(1, &normals),
        exponentials: shuffled(2, &exponentials),
        for_jumps: four(KNOTS as u32 / 2, 0, &exponentials),
    }
});

/// A permutation of the whole numbers that looks random.
fn scrambled(number: u32, seed: u32) -> u32 {
    sobol_burley::parts::hash(sobol_burley::parts::hash(number) ^ seed)
}

/// The part of a shuffled list that serves one purpose. Each starts somewhere else.
fn window(list: &'static [f32], purpose: usize) -> &'static [f32] {
    /// It shares no factor with `STARTS`.
    const STRIDE: u64 = 75_097;
    &list[(purpose as u64 * STRIDE % STARTS as u64) as usize..][..PATHS]
}

/// A standard exponential for each path, in the step of this index.
pub fn exponentials(step: usize) -> &'static [f32] {
    window(&POINTS.exponentials, step)
}

/// The same for the scheduled jump of this index.
pub fn for_jump(index: usize) -> &'static [f32] {
    POINTS.for_jumps.get(index).map_or_else(|| window(&POINTS.exponentials, STARTS - index), Vec::as_slice)
}

/// One of two independent motions.
pub struct Brownian<'a> {
    /// Which it is.
    index: usize,
    /// Today, and the end of each step.
    times: &'a [f64],
    /// The indices of some of those, from the first to the last.
    knots: Vec<usize>,
    /// For each knot, where each path is there.
    at_knots: Vec<Vec<f32>>,
    now: Vec<f32>,
    /// Each path's latest move, in standard deviations.
    pub moves: Vec<f32>,
}

impl<'a> Brownian<'a> {
    /// The knots are about evenly spread over `layout`, which has a figure for each of `times`.
    pub fn new(index: usize, times: &'a [f64], layout: &[f64]) -> Self {
        let even = |knot: usize| layout[layout.len() - 1] * knot as f64 / KNOTS as f64 * (1.0 - 1e-9);
        let mut knots: Vec<usize> = (0..=KNOTS).map(|knot| layout.partition_point(|&it| it < even(knot))).collect();
        knots.dedup();
        let last = knots.len() - 1;
        // Each knot with the two that it lies between. The last is tied to the first alone.
        let (mut order, mut spans) = (vec![(last, 0, 0)], VecDeque::from([(0, last)]));
        while let Some((low, high)) = spans.pop_front() {
            if high - low > 1 {
                order.push(((low + high) / 2, low, high));
                spans.extend([(low, (low + high) / 2), ((low + high) / 2, high)]);
            }
        }
        let mut at_knots = vec![vec![0.0; PATHS]; knots.len()];
        for ((knot, low, high), normals) in order.into_iter().zip(POINTS.dimensions[index..].iter().step_by(2)) {
            let [time, from, to] = [knot, low, high].map(|knot| times[knots[knot]]);
            let share = if high == 0 { 0.0 } else { (time - from) / (to - from) };
            let (deviation, share) = (((time - from) * (1.0 - share)).sqrt() as f32, share as f32);
            let ends = at_knots[low].iter().zip(&at_knots[high]).zip(normals);
            at_knots[knot] =
                ends.map(|((low, high), normal)| low + share * (high - low) + deviation * normal).collect();
        }
        Self { index, times, knots, at_knots, now: vec![0.0; PATHS], moves: vec![0.0; PATHS] }
    }

    /// Takes the step that starts at this index of the times. Steps must be taken in order.
    pub fn draw(&mut self, step: usize) {
        let (knot, time) = (self.knots.partition_point(|&knot| knot <= step), self.times[step]);
        let (length, left) = (self.times[step + 1] - time, self.times[self.knots[knot]] - time);
        let [pull, free, root] =
            [length / (left * left), (1.0 - length / left).max(0.0), length].map(|it| it.sqrt() as f32);
        let (aims, normals) = (&self.at_knots[knot], window(&POINTS.normals, 2 * step + self.index));
        Kernel::best().vectorised(
            #[inline(always)]
            || {
                for (((now, moved), aim), normal) in self.now.iter_mut().zip(&mut self.moves).zip(aims).zip(normals) {
                    *moved = pull * (aim - *now) + free * normal;
                    *now += root * *moved;
                }
            },
        );
    }
}
