//! The C ABI, from which cbindgen writes `include/penta.h`.
//!
//! The comments on public items are the header's text, so they speak C. Every function has the same
//! safety contract, stated at the top of the header: a pointer is null or valid for its count.

#![allow(unsafe_code, non_camel_case_types, missing_docs, clippy::missing_safety_doc)]

/// cbindgen:ignore
mod float_state;
mod pointers;

// The header lists its items in the order of these modules, and the gaps keep rustfmt from sorting them.
mod status;

mod contract;
mod market;
mod value;

mod scenario;

mod dynamics;

mod batch;
mod terms;

mod history;
mod surface;
mod table;

mod catalogue;
mod sheet;
mod version;

mod option;
mod views;

mod estimation;
mod prices;
mod superseded;

/// cbindgen:ignore
mod vba;

pub use batch::{penta_control, penta_control_init};
pub use catalogue::*;
pub use contract::*;
pub use dynamics::*;
pub use estimation::*;
pub use history::*;
pub use market::*;
pub use option::*;
pub use prices::*;
pub use scenario::*;
pub use sheet::*;
pub use status::*;
pub use superseded::*;
pub use surface::*;
pub use table::*;
pub use terms::{penta_terms, penta_terms_init};
pub use value::*;
pub use version::*;
pub use views::*;
