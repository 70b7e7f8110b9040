//! From an option chain to a term table of jumps that prices it inside its spreads.
//!
//! ```
//! use penta::Right;
//! use penta::surface::{Chain, Quote};
//!
//! let puts = [(90.0, 0.85, 0.95), (95.0, 1.7, 1.8), (100.0, 3.25, 3.35), (105.0, 6.05, 6.2)];
//! let mut chain = Chain::new(puts.map(|(strike, bid, ask)| Quote::new(Right::Put, strike, 0.25, bid, ask)).to_vec());
//! (chain.spot, chain.rate) = (Some(100.0), Some(0.03));
//! let surface = chain.fit()?;
//! assert_eq!(surface.inside(), 1.0);
//! assert_eq!(surface.table()?.years(), [0.25]);
//! # Ok::<(), penta::Error>(())
//! ```

// The steps, in order: `vols` turns any volatilities into prices, `screen` sorts the quotes into expiries, `carry` finds
// forwards and discounts, `targets` picks the quotes to fit, `solver` fits them with any `events`, `correction` allows
// for early exercise and cash dividends, and `report` prices them.
//
// A total vol is σ·√T. A premium is what an option is worth above its European price in the fit.
// A residual is a price's distance from the mid, in units of about half the spread.
//
// The constants of these steps are chosen values, and the fit is not sensitive to them. On the three chains of
// docs/surface.md, halving or doubling any one real constant of `basis`, `solver`, `loss`, `targets`, `parity`,
// `carry` or `curve` moved the share of quotes inside by at most 1.7 points, and raised it by at most 0.1. (`RATIO`
// was moved by a tenth, and shares were kept below 1.) That does not test the priors of `carry`, nor the constants
// that only thin chains or chains of single prices use.
mod basis;
mod budget;
mod carry;
mod chain;
mod correction;
mod curve;
mod events;
mod fit;
mod lewis;
mod loss;
mod parity;
mod premium;
mod prices;
mod report;
mod riccati;
mod sampling;
mod screen;
mod solver;
mod table;
mod targets;
mod vols;

pub(crate) use chain::MAX_QUOTES;
pub use chain::{Chain, LeftOut, Quote};
pub use events::Events;
pub(crate) use fit::Fit;
pub(crate) use loss::median;
pub(crate) use report::Scope;
pub use report::{Event, Expiry, PricedQuote, Surface};
