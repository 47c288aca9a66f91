//! Unites coplanar regions that touch or overlap, and gives all faces shared vertices.

use smallvec::SmallVec;

use super::Sheet;
use crate::{
    Brep, Face, Plane, Point, Source, Vector,
    brep::{Partition, Welder, ring_sides},
    overlap::for_each_overlap,
    planar,
    tolerance::COINCIDENT,
};

/// One face for each connected piece of each plane.
pub(super) fn merge_coplanar(sheets: &[Sheet]) -> Brep {
    let mut welder = Welder::new(COINCIDENT);
    welder.reserve(2 * sheets.len());
    let mut faces = Vec::with_capacity(sheets.len() + 1);
    for members in clusters(sheets).chunk_by(|a, b| a[0] == b[0]) {
        let cluster: SmallVec<[&Sheet; 4]> = members.iter().map(|&[_, index]| &sheets[index]).collect();
        let source = Source::Element(cluster[0].index);
        let first = faces.len();
        if let [sheet] = cluster[..] {
            let mut ring: Vec<usize> = sheet.region.points().map(|point| welder.index(point)).collect();
            ring.dedup();
            ring.truncate(ring.len() - usize::from(ring.first() == ring.last()));
            faces.extend((ring.len() >= 3).then(|| Face::flat(ring, source)));
        } else {
            let normal = cluster[0].region.plane().normal;
            let outline =
                union_outline(&cluster, &normal).into_iter().map(|side| side.map(|point| welder.index(point)));
            let edges: Vec<[usize; 2]> = outline.filter(|[from, to]| from != to).collect();
            faces.extend(planar::faces_left_of(&edges, welder.points(), &normal, source));
        }
        faces[first..].iter_mut().for_each(|face| face.surface = cluster[0].element.surface());
    }
    Brep { vertices: welder.into_points(), faces }
}

/// The indices of the non-empty sheets, each after that of its cluster: those that lie in one plane, and whose boxes touch.
fn clusters(sheets: &[Sheet]) -> Vec<[usize; 2]> {
    let may_merge = |a: &Sheet, b: &Sheet| {
        let lies_on = |sheet: &Sheet, plane: Plane| {
            sheet.region.points().all(|point| plane.distance(&point).abs() <= COINCIDENT / 2.0)
        };
        lies_on(a, b.region.plane()) && lies_on(b, a.region.plane())
    };
    let mut sets = Partition::new(sheets.len());
    for_each_overlap(&sheets.iter().map(|sheet| sheet.region.bounds()).collect::<Vec<_>>(), |a, b| {
        if may_merge(&sheets[a], &sheets[b]) {
            sets.join(a, b);
        }
    });
    let left = (0..sheets.len()).filter(|&index| sheets[index].region.bounds().is_some());
    let mut clusters = Vec::with_capacity(sheets.len());
    clusters.extend(left.map(|index| [sets.find(index), index]));
    clusters.sort_unstable();
    clusters
}

/// The pieces of the regions' sides that bound their union, counter-clockwise about `normal`.
fn union_outline(cluster: &[&Sheet], normal: &Vector) -> Vec<[Point; 2]> {
    let rings: Vec<Vec<Point>> = cluster.iter().map(|sheet| wound_about(sheet, normal)).collect();
    let mut outline = Vec::new();
    for (own, ring) in rings.iter().enumerate() {
        for [start, end] in ring_sides(ring) {
            let others = rings.iter().enumerate().filter(|&(other, _)| other != own);
            let mut covered: Vec<(f64, f64)> =
                others.filter_map(|(other, ring)| covered_span([start, end], ring, normal, other < own)).collect();
            covered.sort_by(|a, b| a.0.total_cmp(&b.0));
            let at = |share: f64| if share == 1.0 { end } else { start + (end - start) * share };
            let mut reached = 0.0;
            for (from, to) in covered.into_iter().chain([(1.0, 1.0)]) {
                if from > reached {
                    outline.push([at(reached), at(from)]);
                }
                reached = to.max(reached);
            }
        }
    }
    outline
}

fn wound_about(sheet: &Sheet, normal: &Vector) -> Vec<Point> {
    let mut ring: Vec<Point> = sheet.region.points().collect();
    if sheet.region.plane().normal.dot(normal) < 0.0 {
        ring.reverse();
    }
    ring
}

/// The share of a side that the convex `ring` hides.
///
/// Sides that run against each other hide each other. Of two that run together only one may
/// stay, and `ring` has it if it `has_priority`.
fn covered_span([start, end]: [Point; 2], ring: &[Point], normal: &Vector, has_priority: bool) -> Option<(f64, f64)> {
    let mut span = (0.0_f64, 1.0_f64);
    for [a, b] in ring_sides(ring) {
        let Some(out) = (b - a).cross(normal).try_normalize(COINCIDENT) else { continue };
        let outside =
            |point: Point| Some(out.dot(&(point - a))).filter(|gap| gap.abs() > COINCIDENT / 2.0).unwrap_or(0.0);
        let (from, to) = (outside(start), outside(end));
        if from == 0.0 && to == 0.0 {
            if (b - a).dot(&(end - start)) > 0.0 && !has_priority {
                return None;
            }
        } else if from >= 0.0 && to >= 0.0 {
            return None;
        } else if from > 0.0 {
            span.0 = span.0.max(from / (from - to));
        } else if to > 0.0 {
            span.1 = span.1.min(from / (from - to));
        }
    }
    (span.0 < span.1).then_some(span)
}
