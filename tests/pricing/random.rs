//! Seeded draws from the valid range.

use penta::{Horizon, Model, Returns, Right, Vanilla};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub struct Draw(pub StdRng);

/// Runs `check` on `count` independent draws, or on `PENTA_SEEDS` times as many.
pub fn for_seeds(count: u64, mut check: impl FnMut(&mut Draw)) {
    let factor: u64 = std::env::var("PENTA_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).for_each(|seed| check(&mut Draw(StdRng::seed_from_u64(seed))));
}

impl Draw {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Evenly in the logarithm.
    pub fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    /// Daily moments for which the model's limit exists, now and then exactly on its boundary.
    pub fn returns(&mut self, model: Model) -> Returns {
        let kurt = if model == Model::Bi { 0.0 } else { self.scale(0.5, 25.0) };
        let inside = self.between(-1.0, 1.0);
        let share =
            if matches!(model, Model::Tri | Model::Bi) { 0.0 } else { self.pick(&[inside, inside, inside, 1.0, -1.0]) };
        let mut returns = Returns::new(self.scale(0.08, 0.7), share * (kurt / 3.0).sqrt(), kurt);
        returns.model = model;
        returns
    }

    pub fn option(&mut self, model: Model) -> Vanilla {
        let (returns, years) = (self.returns(model), self.scale(0.05, 3.0));
        let strike = 100.0 * (self.between(-1.3, 1.3) * returns.vol * years.sqrt()).exp();
        let mut option = Vanilla::new(
            self.pick(&[Right::Call, Right::Put]),
            100.0,
            strike,
            years,
            self.between(-0.02, 0.1),
            returns,
        );
        option.dividend_yield = self.between(-0.02, 0.08).max(0.0);
        option
    }

    /// An option on any of the four lattices, with the given steps.
    pub fn on_lattice(&mut self, steps: u32) -> Vanilla {
        let model = self.pick(&[Model::Penta, Model::Penta, Model::Quad, Model::Tri, Model::Bi]);
        with(&self.option(model), |option| option.steps = Some(steps))
    }

    /// A NIG option whose moments are those of a day or of its whole life.
    pub fn nig(&mut self) -> Vanilla {
        let mut option = self.option(Model::Nig);
        if self.pick(&[true, false]) {
            let kurt = self.between(0.5, 6.0);
            (option.returns.horizon, option.returns.kurt) = (Horizon::Expiry, kurt);
            option.returns.skew = self.between(-0.85, 0.2) * (0.6 * kurt).sqrt();
            option.returns.vol = option.returns.vol.min(0.35 / option.years.sqrt());
        }
        option
    }
}

pub type Change = fn(&mut Vanilla);

/// A changed copy.
pub fn with<T: Clone>(value: &T, change: impl FnOnce(&mut T)) -> T {
    let mut copy = value.clone();
    change(&mut copy);
    copy
}
