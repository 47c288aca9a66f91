//! Keeps the parts of one result that the next may reuse.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Results by the exact bits of their input. One that a whole round does not ask for is forgotten.
#[derive(Debug)]
pub(super) struct Memory<T> {
    /// Each with whether this round asked for it.
    results: FxHashMap<Vec<u64>, (Arc<T>, bool)>,
    /// Kept so that a question allocates nothing.
    key: Vec<u64>,
    /// How many results this round had to compute.
    pub computed: usize,
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self { results: FxHashMap::default(), key: Vec::new(), computed: 0 }
    }
}

impl<T> Memory<T> {
    pub fn begin_round(&mut self) {
        self.results.retain(|_, (_, is_asked)| std::mem::take(is_asked));
        self.computed = 0;
    }

    pub fn get(&mut self, input: impl IntoIterator<Item = f64>, compute: impl FnOnce() -> T) -> Arc<T> {
        self.key.clear();
        input.into_iter().for_each(|number| self.key.push(number.to_bits()));
        if let Some((result, is_asked)) = self.results.get_mut(&self.key) {
            *is_asked = true;
            return result.clone();
        }
        self.computed += 1;
        let result = Arc::new(compute());
        self.results.insert(self.key.clone(), (result.clone(), true));
        result
    }
}
