//! Gathers the loops round each stretch of cells in which one face is seen.

use rustc_hash::FxHashMap;

use super::{
    Region, Shade, Trace,
    camera::Projection,
    facets::{Edge, Facet, Facets, Label},
    map::Map,
    shade,
    subject::Subject,
    trace::{Step, is_straight},
    visibility::Occluders,
};
use crate::{brep::Partition, planar};

/// A map with what is seen in each cell.
pub(super) struct Labelled<'a> {
    pub map: &'a Map,
    /// For each cell, the facet at its inner point.
    pub sights: &'a [Option<usize>],
    pub facets: &'a Facets,
    pub edges: &'a [Edge],
    pub projection: &'a Projection,
}

impl Labelled<'_> {
    /// What is seen to the left of a dart.
    pub fn facet(&self, dart: usize) -> Option<&Facet> {
        self.sights[self.map.cells[dart]].map(|facet| &self.facets.all[facet])
    }

    pub fn label(&self, dart: usize) -> Option<Label> {
        self.facet(dart).map(|facet| facet.label)
    }

    pub fn regions(&self, subjects: &[Subject], occluders: &Occluders) -> (Vec<Region>, Vec<Shade>) {
        let cells = &self.map.cells;
        let divides: Vec<bool> =
            (0..cells.len()).step_by(2).map(|dart| self.label(dart) != self.label(dart + 1)).collect();
        let mut joined = Partition::new(self.sights.len());
        for (sides, _) in cells.chunks(2).zip(&divides).filter(|(_, divides)| !**divides) {
            joined.join(sides[0], sides[1]);
        }
        let (mut regions, mut shade_of) = (Vec::new(), FxHashMap::default());
        for loops in joined.gather(self.loops(&divides), |(dart, _)| cells[*dart]) {
            let Some(facet) = self.facet(loops[0].0) else { continue };
            let (mut rings, holes): (Vec<Trace>, Vec<Trace>) =
                loops.into_iter().map(|(_, ring)| ring).partition(|ring| planar::signed_area(&ring.points) > 0.0);
            // Any further outline is a sliver whose area is rounding error.
            rings.sort_by(|a, b| planar::signed_area(&b.points).total_cmp(&planar::signed_area(&a.points)));
            rings.truncate(1);
            if rings.is_empty() {
                continue;
            }
            rings.extend(holes);
            let (subject, count) = (&subjects[facet.body], shade_of.len());
            let face = subject.face_of(facet.index);
            let whole = face.and_then(|face| subject.original.normal(&subject.original.faces[face]));
            let normal =
                whole.or_else(|| subject.brep.normal(&subject.brep.faces[facet.index])).unwrap_or(self.projection.back);
            regions.push(Region {
                rings,
                body: facet.body,
                face,
                normal,
                tone: self.projection.tone(&if facet.label.is_back { -normal } else { normal }),
                shade: facet.is_curved.then(|| *shade_of.entry(facet.label).or_insert(count)),
            });
        }
        (regions, shade::light(&shade_of, subjects, occluders, self.projection))
    }

    /// The rings that the dividing links make, each with one of its darts. None passes a point twice.
    pub fn loops(&self, divides: &[bool]) -> Vec<(usize, Trace)> {
        let Map { tails, clockwise, net, .. } = self.map;
        let is_spare = self.straight_points(divides);
        let step = |dart: usize| Step {
            ends: self.map.ends(dart),
            bend: self.edges[self.map.segments(dart)[0].edge].bend,
            goes_on: is_spare[tails[dart]],
        };
        let (mut is_done, mut place_on_path) = (vec![false; tails.len()], vec![None; net.points.len()]);
        let (mut loops, mut path, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for start in (0..tails.len()).filter(|&dart| divides[dart / 2] && self.facet(dart).is_some()) {
            let mut dart = start;
            while !std::mem::replace(&mut is_done[dart], true) {
                place_on_path[tails[dart]] = Some(path.len());
                path.push(dart);
                if let Some(place) = place_on_path[tails[dart ^ 1]] {
                    steps.clear();
                    for passed in path.drain(place..) {
                        place_on_path[tails[passed]] = None;
                        steps.push(step(passed));
                    }
                    let ring = Trace::along(&steps, true, self.projection);
                    loops.extend((ring.points.len() >= 3).then_some((dart, ring)));
                }
                dart = clockwise[dart ^ 1];
                while !divides[dart / 2] {
                    dart = clockwise[dart];
                }
            }
        }
        loops
    }

    /// For each point, whether it only interrupts a straight border. Both regions there leave it out.
    fn straight_points(&self, divides: &[bool]) -> Vec<bool> {
        let (tails, points) = (&self.map.tails, &self.map.net.points);
        let mut neighbours = vec![(0, [0; 2]); points.len()];
        for dart in (0..tails.len()).filter(|dart| divides[dart / 2]) {
            let (count, pair) = &mut neighbours[tails[dart]];
            pair[*count % 2] = tails[dart ^ 1];
            *count += 1;
        }
        let is_spare = |point: usize| {
            let (2, [before, after]) = neighbours[point] else { return false };
            let is_spare = before != after && is_straight([before, point, after].map(|index| points[index]));
            for (end, other) in [(before, after), (after, before)].into_iter().filter(|_| is_spare) {
                neighbours[end].1.iter_mut().filter(|next| **next == point).for_each(|next| *next = other);
            }
            is_spare
        };
        (0..points.len()).map(is_spare).collect()
    }
}
