//! Dear results that every thread and call may share. Keeping them never changes a result.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The values of the latest few keys.
pub struct Cache<Key, Value> {
    most: usize,
    /// The latest is last.
    entries: Mutex<Vec<(Key, Arc<OnceLock<Value>>)>>,
}

impl<Key: Clone + PartialEq, Value: Clone> Cache<Key, Value> {
    pub const fn new(most: usize) -> Self {
        Self { most, entries: Mutex::new(Vec::new()) }
    }

    /// `make` must depend on the key alone. A thread that wants what another is making waits for it.
    pub fn get(&self, key: &Key, make: impl FnOnce() -> Value) -> Value {
        let slot = {
            let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
            let known = entries.iter().rposition(|(known, _)| known == key).map(|place| entries.remove(place));
            let entry = known.unwrap_or_else(|| (key.clone(), Arc::default()));
            let (slot, excess) = (entry.1.clone(), (entries.len() + 1).saturating_sub(self.most));
            entries.drain(..excess);
            entries.push(entry);
            slot
        };
        slot.get_or_init(make).clone()
    }
}
