//! Trims two shapes of many sheets: split where they meet, then grow from each core.

use super::{
    Shape,
    pieces::{Meeting, Pieces},
};
use crate::{elements::FaceElement, tolerance::COINCIDENT};

/// How often the shapes grow again to agree on where they stop.
const ROUNDS: usize = 3;

/// A core that is turned less than about 18° from a wall faces the same way.
const SAME_WAY: f64 = 0.95;

/// The sides of a pilaster stand equally far out to within this share of their distance.
const EVEN: f64 = 0.1;

/// Says whether they met.
pub(super) fn trim_pair(a: &mut Shape, b: &mut Shape) -> bool {
    let meetings = meetings(a, b);
    if meetings.is_empty() {
        return false;
    }
    let mut both = [Pieces::new(a, &meetings, 0), Pieces::new(b, &meetings, 1)];
    let mut stops = vec![true; meetings.len()];
    both.iter_mut().for_each(|pieces| pieces.grow(&stops));
    resume_behind_pilasters(&mut both, &meetings, 0, &b.core, &stops);
    resume_behind_pilasters(&mut both, &meetings, 1, &a.core, &stops);
    let half_way = nalgebra::center(&a.core.position, &b.core.position);
    // A shape stops only where the other has arrived too: a dormer leaves no hole in the far slope.
    for round in 0..ROUNDS {
        let is_stop = |index: usize| (round > 0 && stops[index]) || both.iter().all(|pieces| pieces.reaches[index]);
        let mut agreed: Vec<bool> = (0..stops.len()).map(is_stop).collect();
        if !agreed.contains(&true) {
            // Each stopped short of the other. The one that stopped nearer to half way waits for the other.
            let gap = |pieces: &&Pieces| {
                let reached = meetings.iter().zip(&pieces.reaches).filter(|(_, reaches)| **reaches);
                reached.map(|(meeting, _)| meeting.stretch.distance(&half_way).to_bits()).min().unwrap_or(u64::MAX)
            };
            agreed = both.iter().min_by_key(gap).map_or(agreed, |pieces| pieces.reaches.clone());
        }
        if agreed == stops {
            break;
        }
        stops = agreed;
        both.iter_mut().for_each(|pieces| pieces.grow(&stops));
    }
    let [first, second] = both;
    (a.sheets, b.sheets) = (first.into_kept(&a.sheets), second.into_kept(&b.sheets));
    true
}

fn meetings(a: &Shape, b: &Shape) -> Vec<Meeting> {
    let mut meetings = Vec::new();
    for own in &a.sheets {
        if own.region.bounds().zip(b.bounds).is_some_and(|(own, other)| own.overlaps(&other)) {
            meetings.extend(b.sheets.iter().filter_map(|other| {
                let stretch = own.region.line_shared_with(&other.region)?;
                Some(Meeting { stretch, elements: [own.element, other.element] })
            }));
        }
    }
    meetings
}

/// Lets a wall of shape `own` carry on behind a pilaster or a round bay, which would otherwise end it.
///
/// That is a shape whose `core` faces as the wall does, and whose sides stand equally far out.
fn resume_behind_pilasters(
    both: &mut [Pieces; 2],
    meetings: &[Meeting],
    own: usize,
    core: &FaceElement,
    stops: &[bool],
) {
    let other = 1 - own;
    let arrived = |has_own: bool| {
        let reaches = both[own].reaches.iter().zip(&both[other].reaches);
        meetings.iter().zip(reaches).enumerate().filter(move |(_, (_, reaches))| *reaches == (&has_own, &true))
    };
    let is_far_side = |far: &Meeting| {
        let (wall, side) = (far.elements[own], far.elements[other]);
        let is_twin = |near: &Meeting| {
            let apart = near.elements[other].position - side.position;
            near.elements[own] == wall && apart.dot(&wall.normal).abs() <= EVEN * apart.norm()
        };
        wall.bend.is_none()
            && wall.normal.dot(&core.normal).abs() >= SAME_WAY
            && far.stretch.planes[other].distance(&core.position).abs() > COINCIDENT
            && arrived(true).any(|(_, (near, _))| is_twin(near))
    };
    let far_sides: Vec<usize> =
        arrived(false).filter(|(_, (far, _))| is_far_side(far)).map(|(index, _)| index).collect();
    for &index in &far_sides {
        both[own].start_beyond(index, &meetings[index].stretch.planes[other], &core.position);
    }
    if !far_sides.is_empty() {
        both[own].grow(stops);
    }
}
