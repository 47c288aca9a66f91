//! Telling drawings from frames, finding unused lines, and taking streets apart.

use planewright_geometry::{
    Bounds, Brep, Point, Source, Vector,
    drawing::{Camera, LineKind, Settings, draw_with_lines},
    linework::{drawing_mask, separate_frames, unused_lines},
};

fn block(min: [f64; 3], max: [f64; 3]) -> Brep {
    Brep::block(Bounds { min: min.into(), max: max.into() }, Source::Mesh(0))
}

fn edges_of(brep: &Brep) -> Vec<[Point; 2]> {
    brep.edges().iter().map(|uses| uses[0].ends.map(|end| brep.vertices[end])).collect()
}

/// The walls of `count` by `count` rooms of 1 m, at a height.
fn plan(count: u8, z: f64) -> Vec<[Point; 2]> {
    let walls = (0..=count).flat_map(|a| (0..count).map(move |b| (f64::from(a), f64::from(b))));
    let both = |(a, b)| [[[a, b, z], [a, b + 1.0, z]], [[b, a, z], [b + 1.0, a, z]]];
    walls.flat_map(both).map(|line| line.map(Point::from)).collect()
}

fn length(lines: &[[Point; 2]]) -> f64 {
    lines.iter().map(|[from, to]| (to - from).norm()).sum()
}

#[test]
fn plans_and_elevations_are_drawings_even_with_wrong_heights() {
    let elevation = plan(3, 0.0).iter().map(|line| line.map(|end| Point::new(end.x, end.x, end.y))).collect();
    let mut faulty = plan(6, 0.0);
    faulty.iter_mut().step_by(7).for_each(|line| line[1].z = 30.0);
    for lines in [plan(3, 0.0), elevation, [plan(3, 0.0), plan(3, 2.8)].concat(), faulty] {
        assert_eq!(drawing_mask(&lines), vec![true; lines.len()]);
    }
}

#[test]
fn a_frame_is_told_from_the_plan_that_it_stands_on() {
    let whole = edges_of(&block([0.5, 0.5, 0.0], [2.5, 2.5, 3.0]));
    let with_gaps = whole.iter().map(|[from, to]| [from.lerp(to, 1e-3), *to]).collect();
    let skylight = plan(1, 3.0).iter().map(|line| line.map(|end| end + Vector::new(1.0, 1.0, 0.0))).collect();
    let tenths =
        |[from, to]: [Point; 2]| (0..10).map(move |at| [at, at + 1].map(|at| from.lerp(&to, f64::from(at) / 10.0)));
    let (upright, level): (Vec<[Point; 2]>, Vec<_>) = whole.iter().partition(|[from, to]| from.z != to.z);
    let in_short_lines = level.into_iter().flat_map(tenths).chain(upright).collect();
    for frame in [[whole.clone(), skylight].concat(), whole, with_gaps, in_short_lines] {
        for ground in [Vec::new(), plan(20, 0.0)] {
            let expected = [vec![false; frame.len()], vec![true; ground.len()]].concat();
            assert_eq!(drawing_mask(&[frame.clone(), ground].concat()), expected);
        }
    }
}

#[test]
fn a_frame_with_wide_gaps_is_no_drawing() {
    let shortened = |[from, to]: [Point; 2]| [from.lerp(&to, 0.02), from.lerp(&to, 0.98)];
    let base = plan(1, 0.0);
    let hips =
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| [[x, y, 0.0], [0.5, 0.5, 1.0]].map(Point::from));
    for whole in [edges_of(&block([0.0; 3], [4.0, 3.0, 2.0])), [base, hips.to_vec()].concat()] {
        let frame = Vec::from_iter(whole.into_iter().map(shortened));
        assert_eq!(drawing_mask(&frame), vec![false; frame.len()]);
    }
}

#[test]
fn only_the_stretches_that_no_edge_runs_along_are_unused() {
    let body = block([0.0; 3], [4.0, 3.0, 2.0]);
    let extra = [[[-1.0, 0.0, 0.0], [6.0, 0.0, 0.0]], [[0.0; 3], [4.0, 3.0, 0.0]]].map(|line| line.map(Point::from));
    assert!(unused_lines(edges_of(&body).into_iter(), &body, 0.01).is_empty());
    assert!((length(&unused_lines(extra.into_iter(), &body, 0.01)) - (1.0 + 2.0 + 5.0)).abs() < 1e-12);
}

#[test]
fn houses_that_touch_come_apart_and_keep_their_cavities() {
    let mut street = block([0.0; 3], [4.0, 3.0, 2.0]);
    street.append(&block([4.0, 0.0, 0.0], [9.0, 3.0, 2.0]));
    street.append(&block([1.0, 1.0, 0.5], [2.0, 2.0, 1.5]));
    street.faces[12..].iter_mut().for_each(|face| face.flip());
    let edges: Vec<[usize; 2]> = street.edges().iter().map(|uses| uses[0].ends).collect();
    assert_eq!(Vec::from_iter(separate_frames(&street.vertices, &edges).iter().map(Vec::len)), [24, 12]);

    street.append(&block([20.0; 3], [21.0; 3]));
    street.faces.pop();
    let (solids, rest) = street.separate_solids();
    assert_eq!(
        (Vec::from_iter(solids.iter().map(|solid| solid.volume().round())), rest.faces.len()),
        (vec![23.0, 30.0], 5)
    );
}

#[test]
fn a_body_hides_the_loose_lines_under_it() {
    let (body, lines) = (block([0.5, 0.5, 0.0], [1.5, 1.5, 3.0]), plan(2, 0.0));
    let mut settings = Settings::new(Camera::Parallel(Vector::z()));
    settings.hidden_lines = true;
    let drawing = draw_with_lines(&[&body], &lines, &settings, |_| {});
    for (kind, expected) in [(LineKind::Outline, 10.0), (LineKind::Hidden, 2.0), (LineKind::Profile, 4.0)] {
        let traces = drawing.lines.iter().filter(|line| line.kind == kind).map(|line| &line.trace);
        let drawn: f64 =
            traces.flat_map(|trace| trace.walk().zip(trace.walk().skip(1))).map(|(a, b)| (b - a).norm()).sum();
        assert!((drawn - expected).abs() < 1e-5, "{kind:?}: {drawn}");
    }
}
