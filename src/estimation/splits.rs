//! Moves that are no returns: splits that were not adjusted, and stray numbers. It sorts the moves once.
//!
//! A split is a move near a whole ratio that is also twice the size of the other moves, the largest 1 in 250 aside.
//! The thresholds are rules of thumb, which the cases in `tests/cells/downloads.rs` hold in place.

use crate::error::{Result, Shown, refuse};

/// No market moves by more than this factor between two rows.
const LARGEST_FACTOR: f64 = 20.0;
/// Above ten, every factor is near a whole number, so the ones that companies choose go first.
const ROUND_RATIOS: [f64; 16] =
    [10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 75.0, 100.0, 150.0, 200.0, 500.0, 1000.0];

/// What becomes of a move that is far outside all the others and near a split of 2 or more, either
/// way, and of any move by a factor over 20.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splits {
    /// It is an error that names its row.
    #[default]
    Refuse,
    /// The split is taken out, and the rest of the move stays.
    Adjust,
    /// It is a real move.
    None,
}

/// Applies `splits` to log returns. `row_of` gives the row in which one of them ends.
pub fn settle(returns: &mut [f64], splits: Splits, row_of: impl Fn(usize) -> usize) -> Result<()> {
    if splits == Splits::None {
        return Ok(());
    }
    for (index, ratio) in find(returns) {
        let change = returns[index];
        if splits == Splits::Refuse {
            let (way, factor) = (if change < 0.0 { "falls" } else { "rises" }, (change.abs().exp() * 100.0).round());
            refuse!(
                OutOfRange,
                "history {way} by a factor of {} in row {}, as at a split of {} or a stray number: mend the range, or \
                 add splits=adjust to take the split out, or splits=none if the move is real",
                Shown(factor / 100.0),
                row_of(index),
                Shown(ratio)
            );
        }
        returns[index] -= ratio.ln().copysign(change);
    }
    Ok(())
}

/// The place and the ratio of each split.
fn find(returns: &[f64]) -> Vec<(usize, f64)> {
    let mut sizes: Vec<f64> = returns.iter().map(|change| change.abs()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    // The price also makes its own move on the day: allow it 5%, and up to 8% where moves are large.
    let tolerance = sizes.get(sizes.len() / 2).map_or(0.0, |median| (4.0 * median).clamp(0.05, 0.08));
    let ratio_near = |size: f64| {
        let is_near = |ratio: &f64| *ratio >= 2.0 && (size - ratio.ln()).abs() <= tolerance;
        let whole = size.exp().round();
        ROUND_RATIOS.into_iter().filter(|_| whole > 9.0).find(is_near).or(Some(whole).filter(is_near))
    };
    sizes.retain(|&size| ratio_near(size).is_none());
    // A penny share doubles and halves all the time, and one crash in a year's rows must not hide a split.
    let suspects = returns.len() - sizes.len();
    let are_rare = suspects < sizes.len() && suspects <= (returns.len() / 40).max(4);
    let far = if are_rare { 2.0 * sizes[sizes.len() - 1 - sizes.len() / 250] } else { f64::INFINITY };
    let split = |(index, change): (usize, &f64)| {
        Some((index, ratio_near(change.abs()).filter(|_| change.abs() > far.min(LARGEST_FACTOR.ln()))?))
    };
    returns.iter().enumerate().filter_map(split).collect()
}
