//! Diffusions that have a market's law on every date: local volatility (Dupire 1994, Gyöngy 1986), and stochastic
//! local volatility.
//!
//! In units of today's spot the price is `S = A(t)·X − B(t)`, where `A` is the forward with no cash dividends and `B` is
//! the dividends so far with their carry. So `X` starts at 1, has no drift and does not jump at a dividend:
//!
//! ```text
//! dX = L(X, t)·√y·X·dW        dy = k(t)·(1 − y)·dt + η(t)·√y·dZ        dW·dZ = ρ·dt
//! ```
//!
//! Here `y` is Heston's variance over its own mean, or 1 for local volatility. A scheduled jump stays a jump.
//!
//! [`marginals`] gives the market's options on `X`, [`heston_fit`] chooses the variance, and [`calibration`] finds `L`
//! forwards in time so that the two agree. That is done once for a market. Then [`backward`] prices any claim by finite
//! differences, and [`simulation`] any path option.

mod adi;
pub mod backward;
mod calibration;
mod cut;
mod held;
pub mod heston_fit;
mod kinks;
mod layout;
mod leap;
mod leverage;
mod marginals;
mod mesh;
mod operator;
mod particles;
mod paths;
mod points;
pub mod simulation;
mod table;
mod underlying;
mod variance_step;

pub use held::Held;
pub use leverage::{Leverage, Target};
pub use marginals::local_variance;
pub use underlying::Underlying;
