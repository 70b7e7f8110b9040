//! The numerical methods. They work in units of spot, and know processes and descriptions but no contract.
//!
//! None chooses another, or gives up on a problem that it was given: `crate::route` decides beforehand.

pub mod average;
pub mod black_scholes;
pub mod fourier;
pub mod free_boundary;
pub mod grid;
pub mod kernel;
pub mod put_dividends;
pub mod reading;
pub mod refine;
pub mod reflection;
pub mod resolution;
pub mod spectral;
pub mod spitzer;
pub mod stand_in;
pub mod walk;
