//! A small lattice in full, for people to look at.

use crate::contract::{Terms, Vanilla};
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::Law;
use crate::numerics::special::at_least;
use crate::pricing::{Market, Method};

/// What a tree shows at each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeView {
    /// The price of the underlying.
    Spot,
    /// The value of the option.
    Value,
    /// 1 where the option is exercised, else 0.
    Exercise,
}

impl Vanilla {
    const DEFAULT_TREE_STEPS: u32 = 5;

    /// A column for each step from today, with the highest node first. The limit is shown as five steps.
    pub fn tree(&self, market: &Market, method: Method, view: TreeView) -> Result<Vec<Vec<f64>>> {
        let steps = method.steps().unwrap_or(Self::DEFAULT_TREE_STEPS);
        limits::count("steps", steps, limits::MAX_TREE_STEPS)?;
        if let Some(name) = market.returns.model.smooth_name() {
            refuse!(OutOfRange, "model is {name}, which is smooth and has no tree: use penta, quad, tri or bi");
        }
        self.check(method.steps())?;
        let scenario = market.checked(self.years, Method::Steps(steps))?;
        scenario.check_no_dividends("a tree")?;
        let (process, moves) = (&scenario.process, market.returns.moves());
        let (highest_move, step) = (*moves.end() as f64 - 2.0, self.years / f64::from(steps));

        let mut values: Vec<f64> = Vec::new();
        let mut columns = Vec::new();
        for index in (0..=steps).rev() {
            let time = f64::from(index) * step;
            let levy = &process.periods()[process.period_before(time + 0.5 * step)].1;
            let Law::Nodes(law) = levy.law else { unreachable!("a process with steps has nodes") };
            let (spacing, weights) =
                if law.is_certain() { (0.0, [0.0, 0.0, 1.0, 0.0, 0.0]) } else { (law.spacing, law.weights) };
            let (top, chances) =
                (process.node_drift(time) + f64::from(index) * highest_move * spacing, &weights[moves.clone()]);
            let nodes = (0..=index as usize * (chances.len() - 1)).map(|row| {
                let spot = market.spot * (top - row as f64 * spacing).exp();
                let payoff = self.right.sign() * (spot - self.strike);
                let later = values.iter().skip(row).zip(chances.iter().rev());
                let held = levy.discount(step) * later.map(|(value, chance)| value * chance).sum::<f64>();
                let is_exercised =
                    (index == steps || self.is_american()) && payoff > 0.0 && payoff > held * (1.0 + 1e-13);
                let value = if is_exercised { payoff } else { at_least(held, 0.0) + 0.0 };
                let shown = match view {
                    TreeView::Spot => spot,
                    TreeView::Value => value,
                    TreeView::Exercise => f64::from(is_exercised),
                };
                Ok((limits::representable(value)?, limits::representable(shown)?))
            });
            let column: Vec<f64>;
            (values, column) = nodes.collect::<Result<_>>()?;
            columns.push(column);
        }
        columns.reverse();
        Ok(columns)
    }
}
