//! Tells the lines of a 2D drawing from the edges of a 3D frame.

use rstar::{RTree, primitives::GeomWithData};
use smallvec::SmallVec;

use super::{box_tree, holds};
use crate::{
    Bounds, Point, Vector,
    brep::{Partition, Welder},
    direction,
    tolerance::{COINCIDENT, SURVEY},
};

/// Lines lie in one plane if none is farther from it than this share of their size.
const FLATNESS: f64 = 1e-5;

/// A line rises if the sine of its slope is above this. Less is taken for a level line with an error in its height.
const RISING: f64 = 0.05;

/// In a frame at least one line in so many rises, or joins two corners. In a prism one in three rises.
const ONE_IN: usize = 4;

/// A loose end reaches other loose ends within this share of its line's length.
const GAP: f64 = 0.05;

/// A loose end is tried against this many of the nearest ends.
const NEIGHBOURS: usize = 6;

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
    let (ends, vertices) = ends_across_gaps(lines);
    let (is_corner, degrees) = (corners(lines, &ends, vertices), degrees(&ends, vertices));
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
    let mut joined = Partition::new(vertices);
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

/// The two vertices of each line, and a number above them all. Ends that narrowly miss each other share a vertex.
fn ends_across_gaps(lines: &[[Point; 2]]) -> (Vec<[usize; 2]>, usize) {
    let mut welder = Welder::new(COINCIDENT);
    let ends: Vec<[usize; 2]> = lines.iter().map(|line| line.map(|end| welder.index(end))).collect();
    let points = welder.points();
    let degrees = degrees(&ends, points.len());
    let entry = |(index, point): (usize, &Point)| GeomWithData::new(<[f64; 3]>::from(*point), index);
    let tree = RTree::bulk_load(points.iter().enumerate().map(entry).collect());
    let mut same = Partition::new(points.len());
    for ([from, to], own) in lines.iter().zip(&ends) {
        let reach = (GAP * (to - from).norm()).max(SURVEY);
        for end in own.iter().copied().filter(|&end| degrees[end] == 1) {
            let near = tree.nearest_neighbor_iter_with_distance_2(points[end].into()).take(NEIGHBOURS);
            for (other, squared) in near.filter(|(other, _)| !own.contains(&other.data)) {
                if squared.sqrt() <= if degrees[other.data] == 1 { reach } else { SURVEY } {
                    same.join(end, other.data);
                }
            }
        }
    }
    (ends.iter().map(|own| own.map(|end| same.find(end))).collect(), points.len())
}

/// How many lines leave each vertex.
fn degrees(ends: &[[usize; 2]], vertices: usize) -> Vec<usize> {
    let mut degrees = vec![0; vertices];
    ends.iter().filter(|[from, to]| from != to).flatten().for_each(|&end| degrees[end] += 1);
    degrees
}

fn rises([from, to]: &[Point; 2]) -> bool {
    (to.z - from.z).abs() > RISING * (to - from).norm()
}

/// For each vertex, whether the lines that end there lie in no one plane.
fn corners(lines: &[[Point; 2]], ends: &[[usize; 2]], vertices: usize) -> Vec<bool> {
    // Each vertex's directions so far, made square to each other.
    let mut axes = vec![SmallVec::<[Vector; 3]>::new(); vertices];
    for ([from, to], &own) in lines.iter().zip(ends) {
        let along = direction(to - from).unwrap_or_default();
        for end in own {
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
