//! Draws lines that bound no face, such as those of an imported plan. Bodies hide them, and they hide nothing.

use super::{
    Drawing, Line, LineKind, Settings, Stage, Trace,
    camera::Projection,
    corners, draw,
    facets::{Edge, Facets, Role},
    subject::{Subject, clear_of_faces},
    visibility::Occluders,
};
use crate::{Bounds, Brep, Plane, Point, Point2, tolerance::COINCIDENT};

/// As [`draw`], with `lines` as well.
pub fn draw_with_lines(
    bodies: &[&Brep],
    lines: &[[Point; 2]],
    settings: &Settings,
    finished: impl FnMut(Stage),
) -> Drawing {
    let mut drawing = draw(bodies, settings, finished);
    let Some(around_lines) = Bounds::around(lines.iter().flatten().copied()) else { return drawing };
    let bounds = bodies.iter().filter_map(|body| body.bounds()).fold(around_lines, |all, one| all.union(&one));
    let Some(projection) = Projection::new(&settings.camera, &bounds) else { return drawing };
    let section = settings.section.map(|plane| clear_of_faces(plane, bodies));
    let subjects: Vec<Subject> =
        bodies.iter().map(|body| Subject::new(body, section.as_ref(), &projection, false)).collect();
    let (facets, _) = Facets::new(&subjects, &projection, section.as_ref(), settings);

    let limits: Vec<Plane> = projection.limits().into_iter().chain(section).collect();
    let in_view = lines.iter().filter_map(|&line| limits.iter().try_fold(line, part_behind));
    let edge = |line: [Point; 2]| Edge { role: Role::Contour, ..Edge::mark(line.map(|end| projection.project(&end))) };
    let edges: Vec<Edge> = in_view.map(edge).collect();
    let (seen, hidden) = Occluders::new(&facets).sort_pieces(&edges, settings.hidden_lines);

    let was_empty = drawing.regions.is_empty() && drawing.lines.is_empty();
    let mut extremes = if was_empty { Vec::new() } else { drawing.bounds.to_vec() };
    for (stretches, kind) in [(hidden, LineKind::Hidden), (seen, LineKind::Outline)] {
        let segments: Vec<[Point2; 2]> =
            stretches.iter().map(|stretch| stretch.ends.map(|end| projection.on_drawing(&end))).collect();
        extremes.extend(corners(segments.iter().flatten().copied()).into_iter().flatten());
        drawing.lines.extend(segments.chunk_by(|a, b| a[1] == b[0]).map(|run| Line { trace: polyline(run), kind }));
    }
    drawing.lines.sort_by_key(|line| line.kind);
    drawing.bounds = projection.frame().or_else(|| corners(extremes)).unwrap_or_default();
    drawing
}

/// The part of a line that is not in front of `plane`.
fn part_behind([from, to]: [Point; 2], plane: &Plane) -> Option<[Point; 2]> {
    let [start, end] = [from, to].map(|point| plane.distance(&point));
    let crossing = || from.lerp(&to, (start / (start - end)).clamp(0.0, 1.0));
    match (start <= COINCIDENT, end <= COINCIDENT) {
        (true, true) => Some([from, to]),
        (true, false) => Some([from, crossing()]),
        (false, true) => Some([crossing(), to]),
        (false, false) => None,
    }
}

/// One trace of segments that follow each other.
fn polyline(run: &[[Point2; 2]]) -> Trace {
    let end = run[run.len() - 1][1];
    let is_closed = run.len() > 2 && end == run[0][0];
    Trace::straight(run.iter().map(|segment| segment[0]).chain((!is_closed).then_some(end)).collect(), is_closed)
}
