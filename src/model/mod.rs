//! The law of the log price: from three moments or a term table to a process of periods.

mod branches;
mod dynamics;
mod entropy;
mod forwards;
mod frequencies;
mod jumps;
mod law;
mod levy;
mod nig;
mod nodes;
mod parameters;
mod process;
mod returns;
mod scheduled;
mod smooth;
mod tails;
mod term_table;

pub use branches::{AlphaBound, Branch, Jump};
pub use dynamics::{Dynamics, Heston, Variance, decayed};
pub use entropy::Entropy;
pub use frequencies::Frequencies;
pub use jumps::Jumps;
pub use law::Law;
pub use levy::Levy;
pub use nodes::NodeLaw;
pub use parameters::{Bump, Parameters, Viewpoint};
pub use process::Process;
pub use returns::{Horizon, Measure, Model, Returns};
pub use scheduled::ScheduledJump;
pub use smooth::SmoothLaw;
pub use tails::Tails;
pub use term_table::{Column, TermTable};
