//! Which edges the eye sees as lines.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Brep, EdgeUse, Edges, Face, Partition, Surface};
use crate::{
    Bounds, Vector,
    tolerance::{CHORD_ERROR, CREASE_DEGREES, FLAT_DEGREES},
};

/// A fading crease on a free-form surface goes on only by edges up to this many times as long as the last.
const MOST_GROWTH: f64 = 2.5;
/// A speck is smaller than this share of its body.
const SPECK_SIZE: f64 = 0.03;

/// Whether two neighbouring faces, with their normals, meet at a line that the eye would see.
///
/// See also [`Brep::exceptions`].
pub(crate) fn folds([(a, a_normal), (b, b_normal)]: [(&Face, &Vector); 2]) -> bool {
    let degrees = match (a.surface, b.surface) {
        (Surface::Smooth, _) | (_, Surface::Smooth) => CREASE_DEGREES,
        (Surface::Flat, Surface::Flat) => FLAT_DEGREES,
        (first, second) if first == second => return false,
        // Facets differ from their surface by up to this angle, even where two surfaces are tangent.
        _ => 2.0 * (1.0 - CHORD_ERROR).acos().to_degrees(),
    };
    a_normal.dot(b_normal) < degrees.to_radians().cos()
}

impl Brep {
    fn is_sharp(&self, uses: &[EdgeUse], normals: &[Vector]) -> bool {
        match uses {
            [a, b] if a.forward != b.forward => folds([a, b].map(|side| (&self.faces[side.face], &normals[side.face]))),
            _ => true,
        }
    }

    /// The sharp edges, if there are any curved faces. Flat ones have neither specks nor fading creases.
    fn sharp_if_curved<'a>(&self, edges: &'a Edges, normals: &[Vector]) -> Vec<&'a [EdgeUse]> {
        if self.faces.iter().all(|face| face.surface == Surface::Flat) {
            return Vec::new();
        }
        edges.iter().filter(|uses| self.is_sharp(uses, normals)).collect()
    }

    /// The `sharp` edges within a smooth surface that make a short line joined to no other. The facets at a rounded
    /// corner turn further than those along its edges, and nobody means a line there.
    fn specks(&self, sharp: &[&[EdgeUse]]) -> FxHashSet<[usize; 2]> {
        let is_smooth = |face: &Face| face.surface == Surface::Smooth;
        let Some(whole) = self.faces.iter().any(is_smooth).then(|| self.bounds()).flatten() else {
            return FxHashSet::default();
        };
        let mut lines = Partition::new(self.vertices.len());
        sharp.iter().for_each(|uses| lines.join(uses[0].ends[0], uses[0].ends[1]));
        let is_speck = |line: &Vec<&[EdgeUse]>| {
            let bounds = Bounds::around(line.iter().flat_map(|uses| uses[0].ends).map(|end| self.vertices[end]));
            line.iter().all(|uses| uses.len() == 2 && uses.iter().all(|side| is_smooth(&self.faces[side.face])))
                && bounds.is_some_and(|bounds| bounds.size().norm() < SPECK_SIZE * whole.size().norm())
        };
        let lines = lines.gather(sharp.iter().copied(), |uses| uses[0].ends[0]);
        lines.into_iter().filter(is_speck).flatten().map(|uses| uses[0].ends).collect()
    }

    /// The edges too gentle for [`folds`] that carry a crease on to where its surfaces become tangent, as a groin
    /// runs to its crown and the mitre of two fillets to its corner.
    pub(crate) fn fading_creases(&self, edges: &Edges, normals: &[Vector]) -> FxHashSet<[usize; 2]> {
        self.fading_from(self.sharp_if_curved(edges, normals), edges, normals)
    }

    /// The edges at which [`folds`] is wrong about what is drawn: fading creases, which are, and specks, which are not.
    pub(crate) fn exceptions(&self, edges: &Edges, normals: &[Vector]) -> FxHashSet<[usize; 2]> {
        let mut sharp = self.sharp_if_curved(edges, normals);
        let mut specks = self.specks(&sharp);
        sharp.retain(|uses| !specks.contains(&uses[0].ends));
        specks.extend(self.fading_from(sharp, edges, normals));
        specks
    }

    fn fading_from(&self, sharp: Vec<&[EdgeUse]>, edges: &Edges, normals: &[Vector]) -> FxHashSet<[usize; 2]> {
        let mut fading = FxHashSet::default();
        if sharp.is_empty() {
            return fading;
        }
        let mut creases_at = vec![0_u32; self.vertices.len()];
        sharp.iter().flat_map(|uses| uses[0].ends).for_each(|vertex| creases_at[vertex] += 1);
        if !creases_at.contains(&1) {
            return fading;
        }
        let mut gentle_at = vec![SmallVec::<[&[EdgeUse]; 4]>::new(); self.vertices.len()];
        for uses in edges.iter().filter(|uses| !self.is_sharp(uses, normals)) {
            uses[0].ends.into_iter().for_each(|vertex| gentle_at[vertex].push(uses));
        }
        for start in sharp.into_iter().filter(|uses| uses.len() == 2) {
            for mut vertex in start[0].ends.into_iter().filter(|&vertex| creases_at[vertex] == 1) {
                let mut last = start;
                while let Some(next) = self.continuation(last, vertex, &gentle_at[vertex], normals)
                    && fading.insert(next[0].ends)
                {
                    (last, vertex) = (next, far_end(next, vertex));
                    if creases_at[vertex] > 0 {
                        break;
                    }
                }
            }
        }
        fading
    }

    /// The one of the `gentle` edges at `vertex` by which the crease along `last` goes on.
    fn continuation<'a>(
        &self,
        last: &[EdgeUse],
        vertex: usize,
        gentle: &[&'a [EdgeUse]],
        normals: &[Vector],
    ) -> Option<&'a [EdgeUse]> {
        let surfaces = |uses: &[EdgeUse]| [0, 1].map(|side| self.faces[uses[side].face].surface);
        let turn = |uses: &[EdgeUse]| normals[uses[0].face].angle(&normals[uses[1].face]).to_degrees();
        let arm = |uses: &[EdgeUse]| self.vertices[far_end(uses, vertex)] - self.vertices[vertex];
        let bend = |uses: &[EdgeUse]| (-arm(last)).angle(&arm(uses)).to_degrees();
        let [a, b] = surfaces(last);
        let goes_on = |next: &&[EdgeUse]| {
            let is_fading = || {
                (FLAT_DEGREES..0.98 * turn(last)).contains(&turn(next))
                    && bend(next) < CREASE_DEGREES
                    && arm(next).norm() < MOST_GROWTH * arm(last).norm()
            };
            next[0].ends != last[0].ends
                && (surfaces(next) == [a, b] || surfaces(next) == [b, a])
                && if a == Surface::Smooth || b == Surface::Smooth { is_fading() } else { a != b }
        };
        gentle.iter().copied().filter(goes_on).min_by(|a, b| bend(a).total_cmp(&bend(b)))
    }
}

fn far_end(uses: &[EdgeUse], vertex: usize) -> usize {
    uses[0].ends[usize::from(uses[0].ends[0] == vertex)]
}
