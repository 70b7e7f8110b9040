//! The underlying itself, as a hedge.

use super::Terms;
use crate::description::{Description, Holding};
use crate::error::Result;

/// One share, which is worth the spot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share;

impl Terms for Share {
    fn years(&self) -> f64 {
        0.0
    }

    fn check(&self, _: Option<u32>) -> Result<()> {
        Ok(())
    }

    fn describe(&self) -> Description {
        Description::Holding(Holding::shares(1.0))
    }
}
