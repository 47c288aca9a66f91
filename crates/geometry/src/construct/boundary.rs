//! Joins convex polygons into the faces of a [`Brep`].

use rustc_hash::FxHashMap;

use super::{
    cell::Polygon,
    exact::{Exact, Side},
};
use crate::{Brep, Point, Source, brep::Partition, planar};

/// Vertices that round to the same multiple of this many metres are one.
const GRID: f64 = 1e-7;

/// Polygons of one side and one tag make one face, as far as they adjoin.
type Group = (usize, Side);

/// Where an edge of a polygon starts or ends on a line.
struct End {
    line: u32,
    along: f64,
    vertex: u32,
    group: u32,
    /// By how much it changes the number of the group's edges that run up the line.
    change: i8,
}

/// The faces that tagged `polygons` make, with no T-junctions and no edge as short as `least`.
///
/// A face's source is `Source::Mesh` of its tag. If the polygons enclose something, the result is closed.
pub(super) fn weld(exact: &Exact, polygons: &[(usize, Polygon)], least: f64) -> Brep {
    let (mut vertices, mut groups) = (Vec::<Point>::new(), Vec::<Group>::new());
    let mut ends = Vec::with_capacity(10 * polygons.len());
    let mut vertex_at = FxHashMap::with_capacity_and_hasher(2 * polygons.len(), Default::default());
    let (mut group_of, mut line_of_planes, mut line_of_key) =
        (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
    for (tag, polygon) in polygons {
        let group = *group_of.entry((*tag, polygon.side)).or_insert_with(|| {
            groups.push((*tag, polygon.side));
            groups.len() as u32 - 1
        });
        let mut before = polygon.corners[polygon.corners.len() - 1].edge;
        for corner in &polygon.corners {
            let at = exact.at(corner.vertex);
            let key: [i64; 3] = at.coords.map(|part| (part / GRID + 0.5_f64.copysign(part)) as i64).into();
            let vertex = *vertex_at.entry(key).or_insert_with(|| {
                // This gives decimal lengths their own floats back.
                vertices.push(at.map(|part| (part * 1e12).round() / 1e12 + 0.0));
                vertices.len() as u32 - 1
            });
            for (edge, change) in [(std::mem::replace(&mut before, corner.edge), -1), (corner.edge, 1)] {
                let planes = [polygon.side.plane().min(edge), polygon.side.plane().max(edge)];
                let (axis, line) = *line_of_planes.entry(planes).or_insert_with(|| {
                    let (line, count) = (exact.line(planes), line_of_key.len() as u32);
                    (line.0, *line_of_key.entry(line).or_insert(count))
                });
                ends.push(End { line, along: vertices[vertex as usize][axis], vertex, group, change });
            }
        }
    }
    let mut edges = borders(ends);
    collapse(&mut edges, &vertices, least);
    edges.sort_unstable();
    let mut brep = Brep { vertices, faces: Vec::new() };
    for border in edges.chunk_by(|a, b| a.0 == b.0) {
        let ((tag, side), sides) = (groups[border[0].0 as usize], Vec::from_iter(border.iter().map(|edge| edge.1)));
        brep.faces.extend(planar::faces_left_of(&sides, &brep.vertices, &exact.plane(side).normal, Source::Mesh(tag)));
    }
    brep.compact();
    brep
}

/// Each group's edges that no other edge of it cancels, broken wherever one on their line starts or ends.
fn borders(mut ends: Vec<End>) -> Vec<(u32, [usize; 2])> {
    ends.sort_unstable_by(|a, b| {
        a.line.cmp(&b.line).then(a.along.total_cmp(&b.along)).then((a.vertex, a.group).cmp(&(b.vertex, b.group)))
    });
    let (mut edges, mut running, mut start) = (Vec::new(), Vec::<(u32, i8)>::new(), 0);
    for place in ends.chunk_by(|a, b| (a.line, a.vertex) == (b.line, b.vertex)) {
        let changes = place
            .chunk_by(|a, b| a.group == b.group)
            .map(|own| (own[0].group, own.iter().map(|end| end.change).sum::<i8>()));
        let mut changes = changes.filter(|(_, change)| *change != 0).peekable();
        if changes.peek().is_none() {
            continue;
        }
        let vertex = place[0].vertex as usize;
        for &(group, count) in &running {
            let edge = if count > 0 { [start, vertex] } else { [vertex, start] };
            edges.extend(std::iter::repeat_n((group, edge), count.unsigned_abs().into()));
        }
        for (group, change) in changes {
            match running.iter_mut().find(|(other, _)| *other == group) {
                Some((_, count)) => *count += change,
                None => running.push((group, change)),
            }
        }
        running.retain(|(_, count)| *count != 0);
        start = vertex;
    }
    edges
}

/// Shrinks short edges to points, and drops the edges that then run to and fro in one group.
fn collapse(edges: &mut Vec<(u32, [usize; 2])>, vertices: &[Point], least: f64) {
    let mut merged = Partition::new(vertices.len());
    for &(_, [from, to]) in edges.iter().filter(|(_, [from, to])| (vertices[*from] - vertices[*to]).norm() <= least) {
        merged.join(from, to);
    }
    edges.iter_mut().for_each(|(_, ends)| *ends = ends.map(|end| merged.find(end)));
    let undirected = |&(group, [from, to]): &(u32, [usize; 2])| (group, from.min(to), from.max(to));
    edges.sort_unstable_by_key(undirected);
    let mut kept = Vec::with_capacity(edges.len());
    for same in edges.chunk_by(|a, b| undirected(a) == undirected(b)) {
        let (group, low, high) = undirected(&same[0]);
        let count: isize = same.iter().map(|(_, [from, to])| to.cmp(from) as isize).sum();
        kept.extend(std::iter::repeat_n(
            (group, if count > 0 { [low, high] } else { [high, low] }),
            count.unsigned_abs(),
        ));
    }
    *edges = kept;
}

/// The tag of a face that [`weld`] made.
pub(super) fn tag_of(face: &crate::Face) -> usize {
    face.source.index().unwrap_or(0)
}
