//! The mean of the highest or lowest price over evenly spaced fixings, by Spitzer's identity (1956).
//!
//! It needs equal increments, and costs a European for each fixing and a sum over each pair of them. With
//! `b[k]` the mean of the larger, or the smaller, of 1 and the gross return to fixing `k`, the mean extreme over `n`
//! fixings is `m[n] = Σ b[k]·m[n − k] / n`, for `k` from 1 to `n`.

use super::fourier::Puts;
use crate::description::Side;
use crate::model::Levy;

/// The mean extreme of the gross return, today's included, over 0 fixings, 1 fixing and so on.
pub fn mean_extremes(levy: &Levy, side: Side, period: f64, fixings: u32) -> Vec<f64> {
    // The mean of the larger, or the smaller, of 1 and the gross return to each fixing.
    let bounded = (1..=fixings).map(|fixing| {
        let years = period * f64::from(fixing);
        let put = Puts::new(&levy.law, years).at(1.0);
        match side {
            Side::Above => (levy.growth * years).exp() + put,
            Side::Below => 1.0 - put,
        }
    });
    let bounded: Vec<f64> = bounded.collect();
    let mut means = vec![1.0];
    for count in 1..=fixings {
        let sum: f64 = bounded.iter().zip(means.iter().rev()).map(|(bounded, mean)| bounded * mean).sum();
        means.push(sum / f64::from(count));
    }
    means
}
