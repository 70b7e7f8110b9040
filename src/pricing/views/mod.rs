//! Results that show what the model does.

mod boundary;
mod density;
mod dynamics;
mod smile;
mod tree;

pub use tree::TreeView;

use super::{Market, Method, Scenario};
use crate::error::Result;
use crate::limits;
use crate::model::Bump;

impl Market {
    fn checked(&self, years: f64, method: Method) -> Result<Scenario> {
        limits::amount("spot", self.spot)?;
        Scenario::of(self, years, method, &Bump::default())
    }
}
