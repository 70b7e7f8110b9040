//! Option pricing with skewness and kurtosis.
//!
//! This crate is mainly a C library, described by `include/penta.h`, which spreadsheets and
//! pricing systems call. Rust programs can price directly:
//!
//! ```
//! use penta::contract::Vanilla;
//! use penta::{Greek, Market, Returns, Right, Trade};
//!
//! let market = Market::new(100.0, 0.05, Returns::new(0.2, -0.24, 8.56));
//! let trade = Trade::new(Vanilla::american(Right::Put, 100.0, 1.0), market);
//! assert!((trade.price()? - 6.0806).abs() < 1e-3);
//! assert!((trade.greek(Greek::Delta)? + 0.41).abs() < 0.01);
//! # Ok::<(), penta::Error>(())
//! ```

mod batch;
mod cache;
mod calendar;
pub mod contract;
mod description;
mod engine;
mod error;
pub mod estimation;
// For the XLL, which links the library statically. It is the C ABI, and `penta.h` documents it.
#[doc(hidden)]
pub mod ffi;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod limits;
mod model;
mod numerics;
mod pricing;
mod released;
mod sheet;
pub mod surface;
mod work;

pub use calendar::Epoch;
pub use contract::{Average, BarrierKind, Contract, Exercise, Right};
pub use engine::diffusion::heston_fit::HestonFit;
pub use error::{Error, ErrorKind, Result};
pub use model::{
    AlphaBound, Branch, Column, Dynamics, Heston, Horizon, Jump, Measure, Model, Returns, TermTable, Variance,
};
pub use pricing::{
    Dividend, Greek, Item, Market, Method, Outlook, Shift, Sticky, Today, Total, Trade, TreeView, value_book,
    value_scenarios,
};
pub use released::{Asian, Barrier, Lookback, Vanilla};
