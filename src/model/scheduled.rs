//! A jump whose time is known, as at earnings or an inflation figure. The manual calls it an event.
//!
//! It is one step of a binomial lattice: the log price moves by `+u` or `−d`. The chance of the rise,
//! `p = (1 − e^−d)/(e^u − e^−d)`, makes the price a martingale.

use num_complex::Complex64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScheduledJump {
    /// The sizes of its rise and of its fall in log price, both above 0.
    pub up: f64,
    pub down: f64,
    pub chance_up: f64,
}

impl ScheduledJump {
    /// The largest size that a table may give.
    pub const LARGEST: f64 = 3.0;

    pub fn new(up: f64, down: f64) -> Self {
        Self { up, down, chance_up: (-down).exp_m1() / ((-down).exp_m1() - up.exp_m1()) }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self::new(factor * self.up, factor * self.down)
    }

    /// Each move of the log price, with its chance.
    pub fn moves(self) -> [(f64, f64); 2] {
        [(self.up, self.chance_up), (-self.down, 1.0 - self.chance_up)]
    }

    pub fn mean(self) -> f64 {
        self.chance_up * (self.up + self.down) - self.down
    }

    /// A cumulant of the log move, of order 2, 3 or 4.
    pub fn cumulant(self, order: i32) -> f64 {
        let spread = self.chance_up * (1.0 - self.chance_up);
        let shape = [1.0, 1.0 - 2.0 * self.chance_up, 1.0 - 6.0 * spread][order as usize - 2];
        spread * shape * (self.up + self.down).powi(order)
    }

    /// `ln E e^(zX)`, up to a multiple of 2πi.
    pub fn log_moment(self, z: Complex64) -> Complex64 {
        // The larger term is taken out, so that neither overflows.
        let [rise, fall] = self.moves();
        let (larger, smaller) = if z.re >= 0.0 { (rise, fall) } else { (fall, rise) };
        z * larger.0 + (larger.1 + smaller.1 * (z * (smaller.0 - larger.0)).exp()).ln()
    }

    /// The Esscher transform: the same moves, reweighted by `e^(θX)`.
    pub fn esscher(self, theta: f64) -> Self {
        let odds_of_a_fall = (1.0 - self.chance_up) / self.chance_up * (-theta * (self.up + self.down)).exp();
        Self { chance_up: 1.0 / (1.0 + odds_of_a_fall), ..self }
    }

    pub fn mirrored(self) -> Self {
        Self { up: self.down, down: self.up, chance_up: 1.0 - self.chance_up }
    }

    /// Every sum of the moves of these jumps, with its chance.
    pub fn outcomes(jumps: impl IntoIterator<Item = Self>) -> Vec<(f64, f64)> {
        jumps.into_iter().fold(vec![(0.0, 1.0)], |sums, jump| {
            sums.iter().flat_map(|sum| jump.moves().map(|own| (sum.0 + own.0, sum.1 * own.1))).collect()
        })
    }

    /// How far down and up these jumps ever take a path, but for a chance below `e^log_tail` a side (Hoeffding 1963).
    pub fn reach(jumps: impl Iterator<Item = Self> + Clone, log_tail: f64) -> (f64, f64) {
        let total = |figure: fn(Self) -> f64| jumps.clone().map(figure).sum::<f64>();
        let likely = (-0.5 * log_tail * total(|it| (it.up + it.down).powi(2))).sqrt() + total(|it| it.mean().abs());
        (total(|it| it.down).min(likely), total(|it| it.up).min(likely))
    }
}
