//! Tells the lines of a 2D drawing from the edges of a 3D frame, and finds the lines that a solid leaves unused.

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};
use smallvec::SmallVec;

use crate::{
    Bounds, Brep, Point, Vector,
    brep::{Partition, Welder},
    direction, nearest_on_segment,
    tolerance::{COINCIDENT, SURVEY},
};

/// Lines lie in one plane if none is farther from it than this share of their size.
const FLATNESS: f64 = 1e-5;

/// A line rises if the sine of its slope is above this. Less is taken for a level line with an error in its height.
const RISING: f64 = 0.05;

/// In a frame at least one line in so many rises, or joins two corners. In a prism one in three rises.
const ONE_IN: usize = 4;

/// For each of `lines`, whether it is part of a 2D drawing, and so is no edge of a solid.
///
/// A drawing lies in any one plane, or else is level at any heights, with few lines that rise by mistake.
/// A frame that stands on a drawing is told from it, unless their lines are joined.
pub fn drawing_mask(lines: &[[Point; 2]]) -> Vec<bool> {
    let mut mask = vec![true; lines.len()];
    let all: Vec<usize> = (0..lines.len()).collect();
    if is_planar(lines, &all) || lines.iter().filter(|line| rises(line)).count() < 2 {
        return mask;
    }
    let mut welder = Welder::new(COINCIDENT);
    let ends: Vec<[usize; 2]> = lines.iter().map(|line| line.map(|end| welder.index(end))).collect();
    let is_corner = corners(welder.points(), &ends);
    let mut degrees = vec![0; is_corner.len()];
    ends.iter().flatten().for_each(|&end| degrees[end] += 1);
    let is_frame = |group: &[usize]| {
        let rising = group.iter().filter(|&&line| rises(&lines[line])).count();
        let at_corners = group.iter().filter(|&&line| ends[line].iter().all(|&end| is_corner[end])).count();
        // Sides that are drawn in many short lines outnumber the rest, so the places where lines meet count too.
        let group_ends = || group.iter().flat_map(|&line| ends[line]);
        let meets_only_at_corners = group_ends().all(|end| degrees[end] == 2 || is_corner[end]);
        let is_like_frame = meets_only_at_corners && group_ends().any(|end| is_corner[end])
            || rising.max(at_corners) * ONE_IN >= group.len();
        rising >= 2 && is_like_frame && !is_planar(lines, group)
    };
    let mut joined = Partition::new(is_corner.len());
    ends.iter().for_each(|&[from, to]| joined.join(from, to));
    let connected = joined.gather(all, |&line| ends[line][0]);
    connected.iter().filter(|group| is_frame(group)).flatten().for_each(|&line| mask[line] = false);

    // The lines of a frame may miss each other, and its holes are joined to nothing, so near ones are judged together.
    let around = |group: &[usize]| Bounds::around(group.iter().flat_map(|&line| lines[line]));
    let boxes: Vec<Bounds> = connected.iter().filter_map(|group| around(group)).collect();
    let tree = box_tree(&boxes);
    let meeting = |bounds: Bounds| tree.locate_in_envelope_intersecting(bounds.envelope()).map(|found| found.data);
    let is_tall = |&group: &usize| {
        let tall = connected[group].iter().filter(|&&line| !mask[line] || rises(&lines[line]));
        tall.count() * ONE_IN >= connected[group].len()
    };
    let tall: Vec<usize> = (0..boxes.len()).filter(is_tall).collect();
    let mut near = Partition::new(boxes.len());
    tall.iter().for_each(|&group| meeting(boxes[group]).for_each(|other| near.join(group, other)));
    for groups in near.gather(tall, |&group| group) {
        let Some(reach) = Bounds::around_all(groups.iter().map(|&group| boxes[group])) else { continue };
        let within = meeting(reach).filter(|&group| holds(&reach, &boxes[group]));
        let within: Vec<usize> = within.flat_map(|group| &connected[group]).copied().collect();
        if is_frame(&within) {
            within.into_iter().for_each(|line| mask[line] = false);
        }
    }
    // Gaps may be wider still, as the user can raise the tolerance.
    let rest: Vec<usize> = (0..lines.len()).filter(|&line| mask[line]).collect();
    if is_frame(&rest) {
        mask.fill(false);
    }
    mask
}

/// The `edges` of each object in a frame whose objects share no vertex, such as the houses of a street.
///
/// What lies within the box of a larger object goes with it, as its hole, courtyard or cavity may.
pub fn separate_frames(vertices: &[Point], edges: &[[usize; 2]]) -> Vec<Vec<[usize; 2]>> {
    let mut joined = Partition::new(vertices.len());
    edges.iter().for_each(|&[from, to]| joined.join(from, to));
    let connected = joined.gather(edges, |edge| edge[0]);
    let around = |group: &Vec<&[usize; 2]>| Bounds::around(group.iter().copied().flatten().map(|&end| vertices[end]));
    let boxes: Vec<Bounds> = connected.iter().filter_map(around).collect();
    let tree = box_tree(&boxes);
    for (inner, bounds) in boxes.iter().enumerate() {
        let near = tree.locate_in_envelope_intersecting(bounds.envelope()).map(|found| found.data);
        let outer = near.filter(|&outer| outer != inner && holds(&boxes[outer], bounds));
        if let Some(outer) = outer.min_by_key(|&outer| (boxes[outer].size().norm().to_bits(), outer)) {
            joined.join(connected[inner][0][0], connected[outer][0][0]);
        }
    }
    joined.gather(edges.iter().copied(), |edge| edge[0])
}

fn box_tree(boxes: &[Bounds]) -> RTree<GeomWithData<Rectangle<[f64; 3]>, usize>> {
    let entry = |(index, bounds): (usize, &Bounds)| {
        GeomWithData::new(Rectangle::from_aabb(bounds.grown(SURVEY).envelope()), index)
    };
    RTree::bulk_load(boxes.iter().enumerate().map(entry).collect())
}

fn holds(outer: &Bounds, inner: &Bounds) -> bool {
    let outer = outer.grown(SURVEY);
    outer.min <= inner.min && inner.max <= outer.max
}

fn rises([from, to]: &[Point; 2]) -> bool {
    (to.z - from.z).abs() > RISING * (to - from).norm()
}

/// For each of `points`, whether the lines that end there lie in no one plane.
fn corners(points: &[Point], lines: &[[usize; 2]]) -> Vec<bool> {
    // Each point's directions so far, made square to each other.
    let mut axes = vec![SmallVec::<[Vector; 3]>::new(); points.len()];
    for &[from, to] in lines {
        let along = direction(points[to] - points[from]).unwrap_or_default();
        for end in [from, to] {
            let rest = axes[end].iter().fold(along, |rest, axis| rest - axis * axis.dot(&rest));
            axes[end].extend(rest.try_normalize(RISING));
        }
    }
    axes.iter().map(|axes| axes.len() >= 3).collect()
}

fn is_planar(lines: &[[Point; 2]], group: &[usize]) -> bool {
    let Some(&first) = group.first() else { return true };
    let arms = || group.iter().flat_map(|&line| lines[line]).map(|point| point - lines[first][0]);
    let longest = |vectors: &mut dyn Iterator<Item = Vector>| {
        vectors.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default()
    };
    let along = longest(&mut arms());
    let normal = direction(longest(&mut arms().map(|arm| along.cross(&arm))));
    let tolerance = (FLATNESS * along.norm()).clamp(COINCIDENT, SURVEY);
    normal.is_none_or(|normal| arms().all(|arm| normal.dot(&arm).abs() <= tolerance))
}

/// The stretches of `lines` that no edge of `brep` runs along, to within `tolerance`.
pub fn unused_lines(lines: impl Iterator<Item = [Point; 2]>, brep: &Brep, tolerance: f64) -> Vec<[Point; 2]> {
    let entry = |ends: [Point; 2]| {
        GeomWithData::new(Rectangle::from_aabb(Bounds::between(ends[0], ends[1]).grown(tolerance).envelope()), ends)
    };
    let edges = brep.edges();
    let tree = RTree::bulk_load(edges.iter().map(|uses| entry(uses[0].ends.map(|end| brep.vertices[end]))).collect());
    let mut unused = Vec::new();
    for [from, to] in lines {
        let Some(along) = direction(to - from) else { continue };
        let length = (to - from).norm();
        let at = |distance: f64| if distance < length { from + along * distance } else { to };
        let stretch_along = |[start, end]: [Point; 2]| {
            let [a, b] = [start, end].map(|point| along.dot(&(point - from)).clamp(0.0, length));
            let is_near = |point: Point| (nearest_on_segment(&point, &start, &end) - point).norm() <= tolerance;
            (is_near(at(a)) && is_near(at(b))).then_some([a.min(b), a.max(b)])
        };
        let near = tree.locate_in_envelope_intersecting(Bounds::between(from, to).envelope());
        let mut used: Vec<[f64; 2]> = near.filter_map(|edge| stretch_along(edge.data)).collect();
        used.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // What is no longer than a gap that was closed is not missed, unless it is a line on its own.
        let shortest = if used.is_empty() { 0.0 } else { 2.0 * tolerance };
        let mut reached = 0.0;
        for [start, end] in used.into_iter().chain([[length; 2]]) {
            unused.extend((start - reached > shortest).then(|| [at(reached), at(start)]));
            reached = end.max(reached);
        }
    }
    unused
}
