//! Dear results that every thread and call may share. Keeping them never changes a result.

use once_cell::sync::OnceCell;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};

/// The values of the latest few keys.
pub struct Cache<Key, Value> {
    most: usize,
    /// The latest is last.
    entries: Mutex<Vec<(Key, Arc<OnceCell<Value>>)>>,
}

impl<Key: Clone + PartialEq, Value: Clone> Cache<Key, Value> {
    pub const fn new(most: usize) -> Self {
        Self { most, entries: Mutex::new(Vec::new()) }
    }

    /// `make` must depend on the key alone. A thread that wants what another is making waits for it.
    pub fn get(&self, key: &Key, make: impl FnOnce() -> Value) -> Value {
        let Ok(value) = self.try_get(key, || Ok::<_, Infallible>(make()));
        value
    }

    /// The same where `make` may be stopped, and then leaves nothing.
    pub fn try_get<Stop>(&self, key: &Key, make: impl FnOnce() -> Result<Value, Stop>) -> Result<Value, Stop> {
        let slot = {
            let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
            let known = entries.iter().rposition(|(known, _)| known == key).map(|place| entries.remove(place));
            let entry = known.unwrap_or_else(|| (key.clone(), Arc::default()));
            let (slot, excess) = (entry.1.clone(), (entries.len() + 1).saturating_sub(self.most));
            entries.drain(..excess);
            entries.push(entry);
            slot
        };
        slot.get_or_try_init(make).cloned()
    }
}
