//! One put on a law with nodes, as a Fourier series whose sums over the nodes are geometric
//! (Primbs, equations 15 to 17). Its cost does not grow as the nodes get closer.

use super::Masses;
use super::masses::MOST_LISTED;
use crate::model::NodeLaw;
use crate::numerics::roots;
use crate::numerics::special::complex_exp_m1;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// `E (1 − e^(X − k))⁺` for the log strike `k`.
pub fn put(law: &NodeLaw, years: f64, log_strike: f64) -> f64 {
    damped(law, years, log_strike, 0.0, 1.0)
}

/// The chance that `X` is at or below the log strike.
pub fn chance_below(law: &NodeLaw, years: f64, log_strike: f64) -> f64 {
    damped(law, years, log_strike, 0.0, 0.0)
}

/// The same for a far strike: an Esscher transform moves the mean there, so nothing cancels.
pub fn wing_put(law: &NodeLaw, years: f64, log_strike: f64) -> f64 {
    let strike_node = (log_strike - law.drift * years) / law.spacing;
    let lowest = law.support(years).0;
    if strike_node <= lowest {
        return 0.0;
    }
    // The payoff starts at the node below the strike, but no tilt puts the mean on the last node.
    let target = strike_node.floor().max(lowest + 0.25);
    let scale = 1.0 / (law.variance() * years).sqrt().max(law.spacing);
    let Some(tilt) = roots::of_increasing(|tilt| law.esscher(tilt).mean_nodes() * years - target, scale) else {
        return 0.0;
    };
    let tilt = tilt.min(0.0);
    let bound = (years * law.cgf(tilt) + tilt * (law.mean() * years - log_strike)).exp();
    if bound == 0.0 { 0.0 } else { bound * damped(&law.esscher(tilt), years, log_strike, -tilt, 1.0) }
}

/// `E e^(damping·y)·(1 − shares·e^y)` over `y = X − k ≤ 0`.
fn damped(law: &NodeLaw, years: f64, log_strike: f64, damping: f64, shares: f64) -> f64 {
    let (first, last) = Masses::extent(law, years);
    let strike_node = (log_strike - law.drift * years) / law.spacing;
    if strike_node < first {
        return 0.0;
    }
    let top = strike_node.floor().min(last);
    let (gap, count) = ((top - strike_node) * law.spacing, top - first + 1.0);
    if gap < -40.0 && damping == 0.0 && top == last {
        return 1.0;
    }
    let half_period = ((last - first) / 2.0).floor() + 1.0;
    let geometric = |power: f64, angle: f64| {
        let ratio = Complex64::new(-power * law.spacing, angle);
        let sum =
            if ratio == Complex64::ZERO { count.into() } else { complex_exp_m1(ratio * count) / complex_exp_m1(ratio) };
        sum * (power * gap).exp()
    };
    let term = |index: f64| {
        let angle = 0.5 * TAU * index / half_period;
        let symbol = law.symbol(years, angle, top);
        let twins = if index == 0.0 || index == half_period { 1.0 } else { 2.0 };
        (symbol != Complex64::ZERO)
            .then(|| twins * (symbol * (geometric(damping, angle) - shares * geometric(damping + 1.0, angle))).re)
    };
    let upwards = (0..=MOST_LISTED as u32).map(f64::from);
    let sum: f64 = if half_period <= MOST_LISTED {
        upwards.take_while(|&index| index <= half_period).filter_map(term).sum()
    } else {
        // Only angles near 0 count, and near π when nearly every jump is two nodes long.
        let downwards = upwards.clone().map(|index| half_period - index);
        upwards.map_while(term).chain(downwards.map_while(term)).sum()
    };
    sum / (2.0 * half_period)
}
