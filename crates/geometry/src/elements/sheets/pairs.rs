//! Takes the pairs of shapes by rising distance, without listing those that can no longer meet.

use super::{Shape, grow};
use crate::{Bounds, Point, brep::Partition, overlap::for_each_overlap};

/// The first band reaches this neighbour of a typical shape, and each one after it is this much wider.
const FIRST_NEIGHBOUR: usize = 4;
const WIDENING: f64 = 1.6;

/// How many shapes are asked what is typical.
const SAMPLES: usize = 5;

/// Which shapes have met.
pub(super) struct Encounters {
    /// Of their places in the sorted list.
    pub sets: Partition,
    /// For each shape, the distance to the core of the farthest that it met.
    pub farthest: Vec<f64>,
}

/// Sorts `shapes` by geometry, and lets them trim each other.
pub(super) fn trim_siblings(shapes: &mut [Shape]) -> Encounters {
    shapes.sort_by(Shape::by_geometry);
    let mut met = Encounters { sets: Partition::new(shapes.len()), farthest: vec![0.0; shapes.len()] };
    let mut original = 0;
    for later in 1..shapes.len() {
        let (a, b) = (&shapes[original], &shapes[later]);
        let Some((leaf, own)) = (a.core == b.core).then(|| a.sole_index().zip(b.sole_index())).flatten() else {
            original = later;
            continue;
        };
        shapes[later].repeats = Some([own, shapes[original].node, leaf]);
        (shapes[later].sheets, shapes[later].bounds) = Default::default();
        met.sets.join(original, later);
    }
    trim_nearest_first(shapes, &mut met);
    met
}

/// Trims all pairs by the rising distance of their cores; ties go by the shapes' order.
///
/// Shapes only shrink. So distances are taken in widening bands, and each band lists only the pairs
/// that still overlap when it begins.
fn trim_nearest_first(shapes: &mut [Shape], met: &mut Encounters) {
    let (mut done, mut reach) = (-1.0, first_reach(&Vec::from_iter(shapes.iter().map(|shape| shape.core.position))));
    loop {
        // If two shapes overlap and their cores are within reach, so do these boxes.
        let mut is_last = true;
        let within_reach = |shape: &Shape| {
            let core = Bounds::at(shape.core.position);
            let (all, near) = (shape.bounds?.union(&core), core.grown(reach));
            let part = Bounds { min: all.min.sup(&near.min), max: all.max.inf(&near.max) };
            is_last &= part == all;
            Some(part)
        };
        let boxes: Vec<Option<Bounds>> = shapes.iter().map(within_reach).collect();
        let limit = if is_last { f64::INFINITY } else { reach * reach };
        let (mut pairs, mut knots) = (Vec::new(), Partition::new(shapes.len()));
        for_each_overlap(&boxes, |first, second| {
            let (a, b) = (&shapes[first], &shapes[second]);
            let squared = (a.core.position - b.core.position).norm_squared();
            if done < squared && squared <= limit && may_meet(a, b) {
                // The bits of non-negative floats sort as the floats do.
                pairs.push((squared.to_bits(), first as u32, second as u32));
                knots.join(first, second);
            }
        });
        // Pairs that no chain of pairs links may go in any order, and one knot at a time stays in the processor's cache.
        for mut knot in knots.gather(pairs, |pair| pair.1 as usize) {
            knot.sort_unstable();
            for (squared, first, second) in knot {
                let ends = [first as usize, second as usize];
                if shapes.get_disjoint_mut(ends).is_ok_and(|[a, b]| trim_pair(a, b)) {
                    met.sets.join(ends[0], ends[1]);
                    ends.into_iter().for_each(|end| met.farthest[end] = f64::from_bits(squared).sqrt());
                }
            }
        }
        if is_last {
            return;
        }
        (done, reach) = (limit, reach * WIDENING);
    }
}

/// How far it typically is from a core to the others of its building; endless if there are only a few.
pub(super) fn first_reach(cores: &[Point]) -> f64 {
    if cores.len() <= 4 * FIRST_NEIGHBOUR {
        return f64::INFINITY;
    }
    let to_neighbour = |core: &Point| {
        let apart = cores.iter().map(|other| (other - core).norm_squared());
        let mut apart: Vec<f64> = apart.filter(|&squared| squared > 0.0).collect();
        (apart.len() > 4 * FIRST_NEIGHBOUR)
            .then(|| *apart.select_nth_unstable_by(FIRST_NEIGHBOUR - 1, f64::total_cmp).1)
    };
    let mut found: Vec<f64> = cores.iter().step_by(cores.len() / SAMPLES + 1).filter_map(to_neighbour).collect();
    found.sort_by(f64::total_cmp);
    found.get(found.len() / 2).map_or(f64::INFINITY, |squared| squared.sqrt())
}

fn may_meet(a: &Shape, b: &Shape) -> bool {
    // Two planes that are parallel, or held at one point, leave each other whole.
    let is_idle = matches!((&a.sheets[..], &b.sheets[..]), ([first], [second])
        if first.region.line_with(&second.region).is_none() || first.element.position == second.element.position && a.core == first.element && b.core == second.element);
    !is_idle && a.bounds.zip(b.bounds).is_some_and(|(a, b)| a.overlaps(&b))
}

/// If two sheets share a piece of their planes' common line, each keeps its own side of it. Says whether they met.
fn trim_pair(a: &mut Shape, b: &mut Shape) -> bool {
    if let ([first], [second]) = (&mut a.sheets[..], &mut b.sheets[..]) {
        if first.region.line_shared_with(&second.region).is_none() {
            return false;
        }
        first.region.keep_side_of(&a.core.position, second.region.plane());
        second.region.keep_side_of(&b.core.position, first.region.plane());
    } else if !grow::trim_pair(a, b) {
        return false;
    }
    a.update_bounds();
    b.update_bounds();
    true
}
