//! Where exercise begins, as the backward pass sees it.

use super::plan::Plan;
use super::{Claim, Side};
use crate::engine::resolution::Resolution;
use crate::error::Result;
use crate::model::Process;
use crate::numerics::time::SAME_TIME;

/// A gain from exercise below this share of the strike is rounding.
const LEAST_GAIN: f64 = 1e-11;

/// The log spot at which exercise begins at each of `times`, for an American claim of strike 1.
/// `None` where no spot within `depth` of the strike is exercised.
pub fn exercise_boundary(process: &Process, claim: &Claim, times: &[f64], depth: f64) -> Result<Vec<Option<f64>>> {
    let (sign, resolution) = (claim.payoff.side.sign(), Resolution::default());
    let starts = [0.0, sign * depth];
    let plan = Plan { traced: times, ..Plan::new(process, claim, &starts, &resolution) };
    let pass = |level| {
        let mut found = vec![None; times.len()];
        plan.induction(level)?.observe(&mut |mesh, time, held, payoffs| {
            let row = times.partition_point(|&mark| mark < time - SAME_TIME * claim.years);
            if times.get(row).is_none_or(|mark| mark - time > SAME_TIME * claim.years) {
                return;
            }
            let gain = |index: usize| payoffs[index] - held.values[index];
            let log_return = |index: usize| mesh.log_return(time, held.first + index as i64);
            let mut inwards: Vec<usize> =
                (0..payoffs.len()).filter(|&index| sign * log_return(index) <= depth).collect();
            if claim.payoff.side == Side::Below {
                inwards.reverse();
            }
            let crossing = inwards.windows(2).find(|pair| payoffs[pair[1]] > 0.0 && gain(pair[1]) > LEAST_GAIN);
            // With a dividend the date is seen twice, and the later sight is before the drop.
            found[row] = crossing.map(|pair| {
                log_return(pair[1]) - sign * mesh.spacing * (gain(pair[1]) / (gain(pair[1]) - gain(pair[0]))).min(1.0)
            });
        })?;
        Ok::<_, crate::Error>(found)
    };
    if process.has_nodes() {
        return pass(if process.lattice_step().is_some() { 0 } else { 3 });
    }
    // Exercise on dates moves the boundary towards the strike by the root of the step.
    let extrapolated = pass(2)?.into_iter().zip(pass(4)?).map(|(coarse, fine)| Some(2.0 * fine? - coarse.or(fine)?));
    Ok(extrapolated.collect())
}
