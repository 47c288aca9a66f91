//! Keeps the parts of one result that the next may reuse.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Results by the exact bits of their input. One that nobody else holds when a round begins is forgotten.
#[derive(Debug)]
pub(super) struct Memory<T> {
    results: FxHashMap<Key, Arc<T>>,
    /// How many results this round had to compute.
    pub computed: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Key(Vec<u64>);

impl FromIterator<f64> for Key {
    fn from_iter<I: IntoIterator<Item = f64>>(input: I) -> Self {
        Self(input.into_iter().map(f64::to_bits).collect())
    }
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self { results: FxHashMap::default(), computed: 0 }
    }
}

impl<T> Memory<T> {
    pub fn begin_round(&mut self) {
        self.results.retain(|_, result| Arc::strong_count(result) > 1);
        self.computed = 0;
    }

    pub fn find(&self, key: &Key) -> Option<Arc<T>> {
        self.results.get(key).cloned()
    }

    pub fn keep(&mut self, key: Key, result: T) -> Arc<T> {
        self.computed += 1;
        self.results.entry(key).or_insert_with(|| Arc::new(result)).clone()
    }
}
