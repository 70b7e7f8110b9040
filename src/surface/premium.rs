//! A quick estimate of what early exercise adds to each quote.
//!
//! It is the American less the European on one small binomial tree with escrowed dividends, at the
//! strike's own implied volatility: a few microseconds each. Penta's true prices correct it later.

use super::Chain;
use super::carry::Carry;
use super::screen::Maturity;
use crate::Right;
use crate::error::Result;

const STEPS: usize = 48;
/// Fixed-point iterations between a price's premium and its volatility, each of which needs the other.
const TURNS: usize = 8;

/// Improves the premiums of a maturity, whose present ones give the volatilities.
pub fn estimate(chain: &Chain, maturity: &mut Maturity, spot: f64) -> Result<()> {
    let (Some(atm), carry) = (maturity.atm_total_vol(), &maturity.carry) else { return Ok(()) };
    let tree = Tree::new(chain, maturity.years, spot, carry)?;
    for quotes in maturity.quotes.chunk_by_mut(|a, b| a.strike == b.strike) {
        let clearest = quotes.iter().find(|quote| !quote.is_in_the_money(carry.forward)).unwrap_or(&quotes[0]);
        let total_vol = carry.total_vol(clearest.right, clearest.strike, clearest.european()).unwrap_or(atm);
        for quote in quotes {
            quote.premium = tree.premium(quote.right, quote.strike, total_vol);
        }
    }
    Ok(())
}

pub struct Tree {
    step_discount: f64,
    /// At each step, the mean of the share's risky part, and the worth of the dividends to come.
    levels: Vec<(f64, f64)>,
}

impl Tree {
    pub fn new(chain: &Chain, years: f64, spot: f64, carry: &Carry) -> Result<Self> {
        let risky = chain.net_of_dividends(spot, years, carry.discount)?;
        let level = |step: usize| {
            let share = step as f64 / STEPS as f64;
            let coming = chain.dividends_by(years).filter(|dividend| step < STEPS && dividend.time >= share * years);
            let worth = coming.map(|dividend| dividend.amount * carry.discount.powf(dividend.time / years - share));
            (risky * (carry.forward / risky).powf(share), worth.sum())
        };
        Ok(Self { step_discount: carry.discount.powf(1.0 / STEPS as f64), levels: (0..=STEPS).map(level).collect() })
    }

    /// The premium within an American price, if the rest of it has a volatility.
    pub fn premium_in(&self, carry: &Carry, right: Right, strike: f64, price: f64) -> Option<f64> {
        let next =
            |premium: f64, _| Some(self.premium(right, strike, carry.total_vol(right, strike, price - premium)?));
        (0..TURNS).try_fold(0.0, next)
    }

    fn premium(&self, right: Right, strike: f64, total_vol: f64) -> f64 {
        let stride = total_vol / (STEPS as f64).sqrt();
        let (down, ratio) = ((-stride).exp() / stride.cosh(), (2.0 * stride).exp());
        let (mut american, mut european) = ([0.0; STEPS + 2], [0.0; STEPS + 2]);
        for (step, &(mean, dividends)) in self.levels.iter().enumerate().rev() {
            let mut risky = mean * down.powi(step as i32);
            for node in 0..=step {
                let exercised = right.sign() * (risky + dividends - strike);
                let held = |values: &[f64]| 0.5 * self.step_discount * (values[node] + values[node + 1]);
                american[node] = held(&american).max(exercised);
                european[node] = if step == STEPS { american[node] } else { held(&european) };
                risky *= ratio;
            }
        }
        american[0] - european[0]
    }
}
