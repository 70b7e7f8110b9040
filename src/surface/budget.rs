//! The cap on the work of one fit, or of pricing its quotes, in the node updates of [`crate::work`].

use crate::error::{Result, refuse};
use std::sync::atomic::{AtomicU64, Ordering};

const MOST: f64 = 5e10;

/// What has been spent, by all threads together.
#[derive(Default)]
pub struct Budget(AtomicU64);

impl Budget {
    /// Refuses now work that would pass the cap.
    pub fn foresee(&self, updates: f64) -> Result<()> {
        if updates.is_nan() || self.0.load(Ordering::Relaxed) as f64 + updates > MOST {
            refuse!(
                TooMuchWork,
                "chain needs more than the cap of {MOST:e} node updates: check today=, or give fewer expiries, strikes, \
                 dividends or events"
            );
        }
        Ok(())
    }

    pub fn charge(&self, updates: f64) -> Result<()> {
        self.0.fetch_add(updates.min(2.0 * MOST) as u64, Ordering::Relaxed);
        self.foresee(0.0)
    }
}
