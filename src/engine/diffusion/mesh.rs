//! The nodes of the martingale `X` and of the variance `y`.

/// What the spacing in log `X` grows by, for each unit of distance from the spot or from a barrier.
const GROWTH: f64 = 0.03;
const GROWTH_FROM_A_BARRIER: f64 = 0.06;

/// The rule for the nodes of `X`. They crowd about 1, where the law starts as a point, and that is one of them.
#[derive(Clone, Debug)]
pub struct Mesh {
    /// The lowest and the highest log that must be held.
    pub range: (f64, f64),
    /// The spacing at 1.
    pub finest: f64,
    /// What divides every spacing.
    pub fineness: f64,
    /// Stretches of log `X`, each with a spacing that it needs.
    pub crowded: Vec<((f64, f64), f64)>,
}

impl Mesh {
    fn spacing(&self, log: f64) -> f64 {
        let near = |&((low, high), spacing): &((f64, f64), f64)| {
            spacing.hypot(GROWTH_FROM_A_BARRIER * (log - log.clamp(low, high)))
        };
        self.crowded.iter().map(near).fold(self.finest.hypot(GROWTH * log), f64::min) / self.fineness
    }

    /// The log of each node in order, and the index of 0. They move smoothly with the rule, so that its errors cancel
    /// in a Greek.
    pub fn logs(&self) -> (Vec<f64>, usize) {
        let outwards = |sign: f64, end: f64| {
            let next = |&log: &f64| {
                (sign * log < sign * end).then(|| log + sign * self.spacing(log + 0.5 * sign * self.spacing(log)))
            };
            std::iter::successors(Some(0.0), next).collect::<Vec<f64>>()
        };
        let margin = 4.0 * self.finest;
        let mut logs = outwards(-1.0, self.range.0.min(-margin));
        logs.reverse();
        let centre = logs.len() - 1;
        logs.extend(&outwards(1.0, self.range.1.max(margin))[1..]);
        (logs, centre)
    }
}

/// The rows of `y` with stochastic volatility, and every other one of them. A price is found on both and extrapolated
/// (Richardson), since its error is mostly theirs. Local volatility has one row.
pub const FINE: usize = 41;
pub const COARSE: usize = 21;

/// The index of `y = 1` among so many nodes.
pub const fn unit_row(rows: usize) -> usize {
    2 * (rows - 1) / 5
}

/// The nodes of a `y` that reaches this standard deviation. They are nearly even in its root, and closer towards 0,
/// where it spends much of its time when Feller's condition fails.
pub fn variances<const ROWS: usize>(deviation: f64) -> [f64; ROWS] {
    /// How far the root reaches, in deviations of `y`, and the root below which the nodes are even.
    const REACH: f64 = 2.0;
    const EVEN_BELOW: f64 = 0.7;
    let clock = |root: f64| (root.max(0.0) / EVEN_BELOW).asinh();
    let (unit, middle) = (unit_row(ROWS), clock(1.0));
    std::array::from_fn(|row| {
        let (end, share) = match row.cmp(&unit) {
            std::cmp::Ordering::Equal => return 1.0,
            std::cmp::Ordering::Less => (1.0 - REACH * deviation, (unit - row) as f64 / unit as f64),
            std::cmp::Ordering::Greater => (1.0 + REACH * deviation, (row - unit) as f64 / (ROWS - 1 - unit) as f64),
        };
        (EVEN_BELOW * (middle + share * (clock(end) - middle)).sinh()).powi(2)
    })
}
