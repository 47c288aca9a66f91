//! Which faces meet at each edge.

use super::Brep;

/// One face's side along an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeUse {
    /// The edge's vertices, the lower index first.
    pub ends: [usize; 2],
    /// The face.
    pub face: usize,
    /// Whether the face's ring runs from the first end to the second.
    pub forward: bool,
}

/// All edges of a [`Brep`], ordered by their ends.
#[derive(Debug, Clone)]
pub struct Edges(Vec<EdgeUse>);

impl Edges {
    /// For each edge, its one or more uses.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The edges that are not in exactly two faces, once in each direction.
    pub fn open(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.iter().filter(|uses| !matches!(uses, [a, b] if a.forward != b.forward))
    }
}

impl Brep {
    /// Finds the edges.
    pub fn edges(&self) -> Edges {
        // Dealing them out by their first vertex leaves only short runs to sort.
        let mut starts = vec![0; self.vertices.len() + 1];
        self.for_each_use(|side| {
            // A face that names a missing vertex is for `validate` to find.
            starts.resize(starts.len().max(side.ends[0] + 2), 0);
            starts[side.ends[0] + 1] += 1;
        });
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut sorted = vec![EdgeUse { ends: [0; 2], face: 0, forward: false }; starts[starts.len() - 1]];
        self.for_each_use(|side| {
            sorted[starts[side.ends[0]]] = side;
            starts[side.ends[0]] += 1;
        });
        sorted.chunk_by_mut(|a, b| a.ends[0] == b.ends[0]).for_each(<[EdgeUse]>::sort_unstable);
        Edges(sorted)
    }

    fn for_each_use(&self, mut visit: impl FnMut(EdgeUse)) {
        for (index, face) in self.faces.iter().enumerate() {
            for ring in face.rings() {
                let Some(mut from) = ring.last().copied() else { continue };
                for &to in ring {
                    visit(EdgeUse { ends: [from.min(to), from.max(to)], face: index, forward: from < to });
                    from = to;
                }
            }
        }
    }

    /// The ends of each edge that is not in exactly two faces, once in each direction.
    pub fn open_edges(&self) -> Vec<[usize; 2]> {
        self.edges().open().map(|uses| uses[0].ends).collect()
    }

    /// Whether there are faces and no open edge.
    pub fn is_closed(&self) -> bool {
        !self.faces.is_empty() && self.edges().open().next().is_none()
    }
}
