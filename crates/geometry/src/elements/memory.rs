//! Keeps the parts of one result that the next may reuse.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Results by the exact bits of their input. One that a whole round does not ask for is forgotten.
#[derive(Debug)]
pub(super) struct Memory<T> {
    earlier: FxHashMap<Vec<u64>, Arc<T>>,
    current: FxHashMap<Vec<u64>, Arc<T>>,
    /// How many results this round had to compute.
    pub computed: usize,
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self { earlier: FxHashMap::default(), current: FxHashMap::default(), computed: 0 }
    }
}

impl<T> Memory<T> {
    pub fn begin_round(&mut self) {
        self.earlier = std::mem::take(&mut self.current);
        self.computed = 0;
    }

    pub fn get(&mut self, input: impl IntoIterator<Item = f64>, compute: impl FnOnce() -> T) -> Arc<T> {
        let entry = self.current.entry(input.into_iter().map(f64::to_bits).collect());
        let known = entry.or_insert_with_key(|key| {
            self.earlier.remove(key).unwrap_or_else(|| {
                self.computed += 1;
                Arc::new(compute())
            })
        });
        known.clone()
    }
}
