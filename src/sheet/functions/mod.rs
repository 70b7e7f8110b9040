//! The body of each worksheet function: it reads cells, and calls the typed code.

pub mod about;
pub mod dynamics;
pub mod estimates;
pub mod positions;
pub mod prices;
pub mod scenario;
pub mod surface;
pub mod tables;
pub mod value;
pub mod views;
