//! Functions that show what the model does.

use super::option::{one_option, one_returns, penta_option};
use super::pointers::{Output, one_struct};
use super::status::{Meanings, guarded, meaning, meanings, penta_error, penta_status};
use super::table::{give, penta_table};
use crate::model::AlphaBound;
use crate::pricing::TreeView;
use crate::sheet::tables;

/// Values of penta_alpha's bound.
pub const PENTA_ALPHA_LOWER: i32 = 1;
pub const PENTA_ALPHA_DEFAULT: i32 = 2;
pub const PENTA_ALPHA_UPPER: i32 = 3;

/// Values of penta_tree's what.
pub const PENTA_TREE_SPOT: i32 = 1;
pub const PENTA_TREE_VALUE: i32 = 2;
pub const PENTA_TREE_EXERCISE: i32 = 3;

const BOUNDS: Meanings<AlphaBound> = meanings![
    PENTA_ALPHA_LOWER => AlphaBound::Lower,
    PENTA_ALPHA_DEFAULT => AlphaBound::Default,
    PENTA_ALPHA_UPPER => AlphaBound::Upper,
];
const VIEWS: Meanings<TreeView> = meanings![
    PENTA_TREE_SPOT => TreeView::Spot,
    PENTA_TREE_VALUE => TreeView::Value,
    PENTA_TREE_EXERCISE => TreeView::Exercise,
];

/// A bound on alpha, half the spacing of the nodes, for a step of step years or with 0 for the limit.
/// This function and the next two read only the law: vol, skew, kurt, model, horizon, days and alpha.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_alpha(
    option: *const penta_option,
    step: f64,
    bound: i32,
    alpha: *mut f64,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            let bound = meaning("bound", bound, BOUNDS)?;
            let (alpha, returns) = (Output::one("alpha", alpha)?, one_returns(option)?);
            alpha.finish(returns.alpha_bound(bound, (step != 0.0).then_some(step))?)
        })
    }
}

/// A row for each branch of a step of step years, lowest first: log move about the drift, probability.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_probs(
    option: *const penta_option,
    step: f64,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || give(table, || Ok(tables::branches(&one_returns(option)?, step)?))) }
}

/// A row for each jump of the limit, lowest first: log move, probability, yearly intensity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_jumps(
    option: *const penta_option,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || give(table, || Ok(tables::jumps(&one_returns(option)?)?))) }
}

/// Rows of time and the spot at which an American is exercised. At a time when none is, the second
/// cell is the error PENTA_CELL_NOT_AVAILABLE. option->exercise is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_boundary(
    option: *const penta_option,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || give(table, || Ok(tables::boundary(&one_option(option)?)?))) }
}

/// A lattice of up to 500 steps, or 5 if option->steps is 0: a column for each step from today, the
/// highest node in the first row, and blanks below. PENTA_TREE_EXERCISE gives 1 where it is exercised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_tree(
    option: *const penta_option,
    what: i32,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe { guarded(error, || give(table, || Ok(tables::tree(&one_option(option)?, meaning("what", what, VIEWS)?)?))) }
}

/// Rows of price at expiry and its probability under the pricing measure, lowest first. option->type
/// and option->strike are not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn penta_density(
    option: *const penta_option,
    table: *mut *mut penta_table,
    error: *mut penta_error,
) -> penta_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        guarded(error, || {
            give(table, || {
                let option = one_struct("option", option)?;
                Ok(tables::density(
                    &option.market().read(option.years, &mut Default::default())?,
                    option.years()?,
                    option.method(),
                )?)
            })
        })
    }
}
