//! The robust loss of a residual `r`, which is a price's distance from the mid in half-spreads.
//! The form is Penta's own.
//!
//! With `q = 1 + pull·r² + r⁴`, the loss is `4·(1 − q^(−1/4))`. It is nearly flat inside the spread and
//! steepest at its edge. Beyond that its slope falls as `1/r²`, so a stale quote has next to no pull.

/// The weight of the mid itself, which decides among the fits that are inside.
const PULL: f64 = 0.2;

pub fn value(residual: f64) -> f64 {
    let square = residual * residual;
    4.0 * (1.0 - (1.0 + square * (PULL + square)).sqrt().sqrt().recip())
}

/// The first derivative, and the second, raised where needed so that a Newton step would not pass the mid.
pub fn derivatives(residual: f64) -> (f64, f64) {
    let square = residual * residual;
    let inner = 1.0 + square * (PULL + square);
    let (rise, fade) = (2.0 * PULL + 4.0 * square, (inner * inner.sqrt().sqrt()).recip());
    let curvature = 2.0 * PULL + 12.0 * square - 1.25 * rise * rise * square / inner;
    (fade * rise * residual, fade * rise.max(curvature))
}

/// The median of at least one value.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    0.5 * (values[(values.len() - 1) / 2] + values[values.len() / 2])
}
