//! A surface from two rails and a section for each pair of rail points.
//!
//! Sections are brought to a common frame, blended, and then turned and scaled to span the rails.
//! They are blended with the rails' own weights, so that neighbouring patches share their tangents.

use super::{
    Closing,
    curve::{self, Sample},
    grid::Grid,
};
use crate::{Brep, Point, Rotation, Source, Vector, nearest_on_segment, tolerance::COINCIDENT, turn_between};

/// The most four-sided facets in one surface.
pub const MOST_FACETS: usize = 500_000;

/// A section may miss its rail by this much, and is then drawn to it.
const REACH: f64 = 1e-3;

/// Why there is no surface. Rails, sections and points count from 1.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it and its fields are")]
pub enum SweepError {
    #[error("rail {rail} needs at least two points")]
    ShortRail { rail: usize },
    #[error("rail 2 has {second} points but rail 1 has {first}; give them the same number")]
    UnequalRails { first: usize, second: usize },
    #[error("there are {sections} sections for {points} pairs of rail points; give one for each pair")]
    SectionCount { sections: usize, points: usize },
    #[error("section {section} needs at least two points")]
    ShortSection { section: usize },
    #[error("section {section} has {points} points but section 1 has {first}; give them the same number")]
    UnequalSections { section: usize, points: usize, first: usize },
    #[error("section {section} misses rail {rail} by {gap:.3} m; it must run from rail 1 to rail 2")]
    Detached { section: usize, rail: usize, gap: f64 },
    #[error("rail 1 and rail 2 meet near section {section}; keep them apart")]
    RailsMeet { section: usize },
    #[error("rail 1 and rail 2 run opposite ways after section {section}; reverse one of them")]
    RailsOppose { section: usize },
    #[error("section {section} starts and ends where the one before it does; move it along the rails")]
    RailsStall { section: usize },
    #[error("steps must be at least 1 and give at most {MOST_FACETS} facets, not {facets}")]
    Steps { facets: usize },
    #[error("a control point is not finite")]
    NotFinite,
    #[error("section {section} is straight, so a cap would enclose nothing there; give a thickness instead")]
    NothingToCap { section: usize },
    #[error("a thickness of {thickness} m is more than the surface bends near section {section}")]
    TooThick { thickness: f64, section: usize },
}

/// The surface, with `steps` pieces to each arc of rail and section. It looks away from its chords, or else up.
///
/// It holds both rails, and the first and last section. Rails that both end where they start make a ring.
pub fn sweep(
    rails: &[Vec<Point>; 2],
    sections: &[Vec<Point>],
    steps: usize,
    closing: Closing,
    source: Source,
) -> Result<Brep, SweepError> {
    check_counts(rails, sections)?;
    check_rails(rails, sections)?;
    let is_ring = rails.iter().all(|rail| curve::is_closed(rail));
    let sides = [curve::arcs(sections.len(), is_ring), curve::arcs(sections[0].len(), false)];
    let facets = sides.iter().fold(1_usize, |product, arcs| product.saturating_mul(arcs.saturating_mul(steps)));
    if !(1..=MOST_FACETS).contains(&facets) {
        return Err(SweepError::Steps { facets });
    }

    let along = curve::samples(sections.len(), is_ring, steps);
    let across = curve::samples(sections[0].len(), false, steps);
    let spans: Vec<Vector> = rails[0].iter().zip(&rails[1]).map(|(start, end)| end - start).collect();
    let frames = carry_frame(&along, &spans, is_ring)?;
    let shapes = shapes_in_common_frame(rails, sections, &along, &spans, &frames);

    let mut grid = Grid::new(across.len(), is_ring);
    let mut controls = Vec::with_capacity(sections[0].len());
    for (row, frame) in along.iter().zip(&frames).take(along.len() - usize::from(is_ring)) {
        let [start, end] = [0, 1].map(|rail| row.blend(|control| rails[rail][control].coords));
        let shape = |point: usize| row.blend(|section| shapes[section][point]);
        let last = sections[0].len() - 1;
        let scale = (end - start).norm() / shape(last).norm();
        controls.clear();
        controls.extend((0..last).map(|point| start + frame * shape(point) * scale).chain([end]));
        let place =
            |sample: &Sample| (sample.blend(|point| controls[point]).into(), sample.tangent(|point| controls[point]));
        grid.push_row(row.controls[1] + 1, across.iter().map(place));
    }
    closing.apply(&grid, sections.len(), source)
}

fn check_counts(rails: &[Vec<Point>; 2], sections: &[Vec<Point>]) -> Result<(), SweepError> {
    let [first, second] = [rails[0].len(), rails[1].len()];
    if let Some(rail) = rails.iter().position(|rail| rail.len() < 2) {
        return Err(SweepError::ShortRail { rail: rail + 1 });
    } else if first != second {
        return Err(SweepError::UnequalRails { first, second });
    } else if sections.len() != first {
        return Err(SweepError::SectionCount { sections: sections.len(), points: first });
    }
    for (section, points) in (1..).zip(sections.iter().map(Vec::len)) {
        if points < 2 {
            return Err(SweepError::ShortSection { section });
        } else if points != sections[0].len() {
            return Err(SweepError::UnequalSections { section, points, first: sections[0].len() });
        }
    }
    let is_finite = rails.iter().chain(sections).flatten().all(|point| point.coords.norm().is_finite());
    if is_finite { Ok(()) } else { Err(SweepError::NotFinite) }
}

fn check_rails(rails: &[Vec<Point>; 2], sections: &[Vec<Point>]) -> Result<(), SweepError> {
    for (index, points) in sections.iter().enumerate() {
        let section = index + 1;
        if (rails[1][index] - rails[0][index]).norm() <= COINCIDENT {
            return Err(SweepError::RailsMeet { section });
        }
        if index > 0 {
            match [0, 1].map(|rail| (rails[rail][index] - rails[rail][index - 1]).try_normalize(COINCIDENT)) {
                [None, None] => return Err(SweepError::RailsStall { section }),
                // A twisted surface has rails up to a right angle apart, and a little more.
                [Some(first), Some(second)] if first.dot(&second) < -0.5 => {
                    return Err(SweepError::RailsOppose { section: index });
                }
                _ => {}
            }
        }
        for (rail, end) in [points[0], points[points.len() - 1]].iter().enumerate() {
            let gap = (end - rails[rail][index]).norm();
            if gap > REACH {
                return Err(SweepError::Detached { section, rail: rail + 1, gap });
            }
        }
    }
    Ok(())
}

/// For each row, the turn that takes the first row's span to its own, without twisting about the span.
fn carry_frame(along: &[Sample], spans: &[Vector], is_ring: bool) -> Result<Vec<Rotation>, SweepError> {
    let span_at = |row: &Sample| row.blend(|control| spans[control]);
    let mut frames = vec![Rotation::identity()];
    for (before, rows) in along.windows(2).enumerate() {
        let (from, to) = (span_at(&rows[0]), span_at(&rows[1]));
        let stays_apart = nearest_on_segment(&Point::origin(), &from.into(), &to.into()).coords.norm() > COINCIDENT;
        let turn = turn_between(&from, &to).filter(|_| stays_apart);
        frames.push(turn.ok_or(SweepError::RailsMeet { section: rows[0].controls[1] + 1 })? * frames[before]);
    }
    if is_ring {
        // Carried round a ring, the frame comes back twisted; every row takes its share of undoing that.
        let axis = span_at(&along[0]).normalize();
        let twist = axis * frames[along.len() - 1].scaled_axis().dot(&axis) / (along.len() - 1) as f64;
        frames
            .iter_mut()
            .enumerate()
            .for_each(|(row, frame)| *frame *= Rotation::from_scaled_axis(-twist * row as f64));
    }
    Ok(frames)
}

/// Each section relative to its start, turned so that it spans along the first row.
fn shapes_in_common_frame(
    rails: &[Vec<Point>; 2],
    sections: &[Vec<Point>],
    along: &[Sample],
    spans: &[Vector],
    frames: &[Rotation],
) -> Vec<Vec<Vector>> {
    // A section takes the frame of the row where it weighs most.
    let mut heaviest = vec![(0.0, 0); sections.len()];
    for (row, sample) in along.iter().enumerate() {
        for (section, weight) in sample.controls.into_iter().zip(sample.weights) {
            if weight > heaviest[section].0 {
                heaviest[section] = (weight, row);
            }
        }
    }
    let shape = |(section, points): (usize, &Vec<Point>)| {
        let row = heaviest[section].1;
        let onward = turn_between(&along[row].blend(|control| spans[control]), &spans[section]).unwrap_or_default();
        let back = (onward * frames[row]).inverse();
        let inner = points[1..points.len() - 1].iter().map(|point| point - rails[0][section]);
        [Vector::zeros()].into_iter().chain(inner).chain([spans[section]]).map(|arm| back * arm).collect()
    };
    sections.iter().enumerate().map(shape).collect()
}
