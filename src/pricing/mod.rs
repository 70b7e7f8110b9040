//! From a contract, a market and a method to a price and its risk.

mod implied;
mod market;
mod position;
mod risk;
pub mod route;
mod scenario;
mod today;
mod trade;
mod views;

pub use market::{Dividend, Market, Method};
pub use risk::Greek;
#[cfg(feature = "internals")]
pub use risk::Risk;
pub use scenario::{Scenario, Scenarios};
pub use today::Today;
pub use trade::{Item, Trade, Valuer, value_book};
pub use views::TreeView;
