//! A value as a function of the spot, in straight pieces.

use crate::error::Result;

/// A spot and the value there.
pub type Point = (f64, f64);

/// The shortest piece that is halved, in log spot. Only a jump needs it.
const SHORTEST: f64 = 1e-7;
/// How far to each side of a level its two limits are taken, in log spot.
const BESIDE: f64 = 1e-9;

/// Straight lines through points that start at a spot of 0. The last goes on for ever.
#[derive(Clone, Debug)]
pub struct Curve(pub Vec<Point>);

/// Where the curves of one book have their points.
#[derive(Clone, Copy)]
pub struct Axis {
    pub spot: f64,
    /// The least and the greatest log of a point over that spot, beyond which every value is straight.
    pub ends: (f64, f64),
}

/// The roundest binary fraction near `log`, so that the curves of a book share most of their points.
fn rounded(log: f64, within: f64) -> f64 {
    let unit = within.log2().floor().exp2();
    (log / unit).round() * unit
}

/// What is known of a value before it is traced.
pub struct Shape {
    /// The spots at which it may jump or have a kink, blurred over about the `width` in log spot.
    pub levels: Vec<f64>,
    pub width: f64,
    /// Spots that may be asked for, but not those within the `clearance` of them in log spot.
    pub barriers: Vec<f64>,
    pub clearance: f64,
}

impl Shape {
    fn is_clear(&self, spot: f64) -> bool {
        self.barriers.iter().all(|barrier| !(BESIDE / 2.0..self.clearance).contains(&(spot / barrier).ln().abs()))
    }
}

impl Axis {
    fn first_spots(self, shape @ &Shape { width, .. }: &Shape) -> Vec<f64> {
        let mut logs: Vec<f64> = (-2..10).flat_map(|power| [-1.0, 1.0].map(|sign| sign * 2_f64.powi(power))).collect();
        let (mut spots, beside) = (vec![self.spot], (shape.clearance + BESIDE).exp());
        for &level in shape.levels.iter().chain([&self.spot]) {
            spots.extend([level / beside, level, level * beside]);
            let around = [-4.0, -2.0, -1.0, -0.5, 0.5, 1.0, 2.0, 4.0].into_iter().filter(|_| width > SHORTEST);
            logs.extend(around.map(|widths| rounded((level / self.spot).ln() + widths * width, 0.25 * width)));
        }
        logs.retain(|log| (self.ends.0..self.ends.1).contains(log));
        spots.extend(logs.into_iter().chain([self.ends.0, self.ends.1]).map(|log| self.spot * log.exp()));
        spots.retain(|&spot| shape.is_clear(spot));
        spots.sort_by(f64::total_cmp);
        spots.dedup();
        spots
    }

    fn middle(self, low: f64, high: f64) -> Option<f64> {
        let (low, high) = ((low / self.spot).ln(), (high / self.spot).ln());
        (high - low > SHORTEST).then(|| self.spot * rounded(0.5 * (low + high), 0.6 * (high - low)).exp())
    }

    /// The curve through `values`, which takes rising spots. Each piece is halved until its middle is within the
    /// `tolerance` there of its chord, and its halves are then about four times as close.
    pub fn trace(
        self,
        shape: &Shape,
        tolerance: impl Fn(f64) -> f64,
        values: impl Fn(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Curve> {
        let first = self.first_spots(shape);
        let mut points: Vec<Point> = first.iter().copied().zip(values(&first)?).collect();
        // Each piece in doubt, and whether it is half of one so far out that a straight middle may be an inflection.
        let mut pieces: Vec<_> = points.windows(2).map(|pair| (pair[0], pair[1], false)).collect();
        let middle = |low: Point, high: Point| self.middle(low.0, high.0).filter(|&spot| shape.is_clear(spot));
        while !pieces.is_empty() {
            let (middles, halved): (Vec<f64>, Vec<_>) =
                pieces.drain(..).filter_map(|piece| Some((middle(piece.0, piece.1)?, piece))).unzip();
            for (middle, (low, high, is_suspect)) in middles.iter().copied().zip(values(&middles)?).zip(halved) {
                let miss = (middle.1 - on_line(low, high, middle.0)).abs() / tolerance(middle.0);
                if miss > 1.0 || is_suspect {
                    pieces.extend([(low, middle, miss > 16.0), (middle, high, miss > 16.0)]);
                }
                points.push(middle);
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.insert(0, (0.0, on_line(points[0], points[1], 0.0)));
        Ok(Curve(points))
    }
}

pub fn on_line(from: Point, to: Point, spot: f64) -> f64 {
    from.1 + (to.1 - from.1) * ((spot - from.0) / (to.0 - from.0))
}

/// The spot at which a line has a value.
pub fn crossing(from: Point, to: Point, value: f64) -> f64 {
    on_line((from.1, from.0), (to.1, to.0), value)
}

impl Curve {
    pub fn last_slope(&self) -> f64 {
        let [.., from, to] = self.0[..] else { return 0.0 };
        (to.1 - from.1) / (to.0 - from.0)
    }

    /// The sum of two curves on one axis.
    pub fn plus(&self, other: &Self) -> Self {
        let (mine, theirs) = (&self.0, &other.0);
        let (mut sum, mut next) = (Vec::with_capacity(mine.len() + theirs.len()), [0, 0]);
        while next[0] < mine.len() {
            let spot = mine[next[0]].0.min(theirs[next[1]].0);
            let value = |points: &[Point], next: &mut usize| match points[*next] {
                (own, value) if own == spot => {
                    *next += 1;
                    value
                }
                later => on_line(points[*next - 1], later, spot),
            };
            sum.push((spot, value(mine, &mut next[0]) + value(theirs, &mut next[1])));
        }
        Self(sum)
    }

    /// Makes it level from where no later point differs by more than the `noise` at its spot, if there is such a place.
    pub fn level_off(&mut self, noise: impl Fn(f64) -> f64) {
        let (end, mut allowed) = (self.0[self.0.len() - 1].0, (f64::NEG_INFINITY, f64::INFINITY));
        let is_level = |&&(spot, value): &&Point| {
            let is_allowed = (allowed.0..=allowed.1).contains(&value);
            allowed = (allowed.0.max(value - noise(spot)), allowed.1.min(value + noise(spot)));
            is_allowed
        };
        let level = self.0.iter().rev().take_while(is_level).count();
        if level > 1 {
            self.0.truncate(self.0.len() - level + 1);
            self.0.push((end, self.0[self.0.len() - 1].1));
        }
    }
}
