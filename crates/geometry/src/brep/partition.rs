//! Sorts numbered things into sets that grow by joining.

/// Disjoint sets of the numbers below a count. Each set is named by its lowest member.
#[derive(Debug, Clone)]
pub(crate) struct Partition(Vec<usize>);

impl Partition {
    /// Every number in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The name of the set that holds `item`.
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Makes one set of the two.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// Gathers `items` by the set of each one's `key`, in order of first appearance.
    pub fn gather<T>(&mut self, items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
        let mut place_of = vec![None; self.0.len()];
        let mut groups: Vec<Vec<T>> = Vec::new();
        for item in items {
            let place = *place_of[self.find(key(&item))].get_or_insert(groups.len());
            // Room for a house from the start saves growing.
            groups.resize_with(groups.len().max(place + 1), || Vec::with_capacity(8));
            groups[place].push(item);
        }
        groups
    }
}
