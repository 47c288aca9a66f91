//! Snapping a hand-held plane.

use planewright_geometry::{
    Point, Vector,
    snap::{Cue, FittedSnapper, Snapped, Snapper, snap_point},
};

fn aimed(heading: f64, pitch: f64) -> Vector {
    let (heading, pitch) = (heading.to_radians(), pitch.to_radians());
    Vector::new(heading.cos() * pitch.cos(), heading.sin() * pitch.cos(), pitch.sin())
}

fn snap_once(normal: Vector, others: &[(Point, Vector)]) -> Snapped {
    Snapper::default().snap(Point::origin(), normal, others, 0.05)
}

#[test]
fn a_hand_two_degrees_off_gives_exact_axes() {
    let wall = snap_once(aimed(-88.0, 2.0), &[]);
    assert_eq!((wall.normal, wall.cues), (-Vector::y(), vec![Cue::Plumb, Cue::Axis(1)]));
    let roof = snap_once(aimed(37.0, 88.0), &[]);
    assert_eq!((roof.normal, roof.cues), (Vector::z(), vec![Cue::Level]));
}

#[test]
fn existing_elements_lend_their_heading_and_pitch() {
    let roof = [(Point::new(5.0, 0.0, 0.0), aimed(20.0, 55.0))];
    for (hand, meant, cues) in [
        (aimed(201.5, 53.0), aimed(200.0, 55.0), [Cue::EqualPitch(0), Cue::Parallel(0)]),
        (aimed(108.0, 1.0), aimed(110.0, 0.0), [Cue::Plumb, Cue::Perpendicular(0)]),
        (aimed(199.0, 36.0), aimed(200.0, 35.0), [Cue::Perpendicular(0), Cue::Parallel(0)]),
    ] {
        let snapped = snap_once(hand, &roof);
        assert!((snapped.normal - meant).norm() < 1e-12, "{snapped:?}");
        assert_eq!(snapped.cues, cues);
    }
}

#[test]
fn a_nearly_coplanar_plane_becomes_coplanar() {
    let wall = |x: f64| [(Point::new(x, 9.0, 1.0), Vector::x())];
    assert_eq!(snap_once(aimed(1.0, 1.0), &wall(0.03)).position, Point::new(0.03, 0.0, 0.0));
    assert_eq!(snap_once(aimed(1.0, 1.0), &wall(0.08)).position, Point::origin());
}

#[test]
fn a_snap_holds_further_than_it_catches() {
    let mut snapper = Snapper::default();
    let is_plumb = [6.0, 3.0, 6.0, 8.0, 6.0]
        .map(|pitch| snapper.snap(Point::origin(), aimed(45.0, pitch), &[], 0.05).normal.z == 0.0);
    assert_eq!(is_plumb, [false, true, true, false, false]);
}

#[test]
fn a_point_joins_a_near_vertex_or_lines_up_with_far_ones() {
    let vertices = [Point::new(0.0, 0.0, 3.0), Point::new(4.0, 2.0, 3.0)];
    assert_eq!(snap_point(Point::new(4.05, 2.05, 3.0), &vertices, 0.05), vertices[1]);
    assert_eq!(snap_point(Point::new(4.03, 1.0, 0.02), &vertices, 0.05), Point::new(4.0, 1.0, 0.0));
}

/// A snapper that has seen twenty walls placed, each `error` degrees off plumb.
fn fitted_to(error: f64) -> FittedSnapper {
    let mut snapper = FittedSnapper::default();
    for sign in [1.0, -1.0].repeat(10) {
        assert_eq!(snapper.snap(Point::origin(), aimed(0.0, sign * error), &[], 0.3).normal, Vector::x());
        snapper.confirm();
    }
    snapper
}

#[test]
fn a_steady_hand_can_stand_a_wall_off_square_and_a_shaky_one_is_squared() {
    let wall = |error: f64, heading: f64| fitted_to(error).snap(Point::origin(), aimed(heading, 0.5), &[], 0.3).normal;
    assert_eq!(wall(0.5, 0.6), Vector::x());
    assert!((wall(0.5, 2.5) - aimed(2.5, 0.0)).norm() < 1e-12);
    assert_eq!(wall(1.8, 2.5), Vector::x());
}

#[test]
fn a_heading_that_many_walls_share_catches_from_further_off() {
    let heading = |count: u32| {
        let walls = Vec::from_iter((1..=count).map(|step| (Point::new(f64::from(step), 0.0, 1.0), aimed(20.0, 0.0))));
        let normal = fitted_to(0.5).snap(Point::origin(), aimed(111.6, 0.0), &walls, 0.3).normal;
        (normal.y.atan2(normal.x).to_degrees() * 10.0).round() / 10.0
    };
    assert_eq!([heading(1), heading(20)], [111.6, 110.0]);
}

#[test]
fn a_fitted_snap_holds_until_it_is_released() {
    let mut snapper = fitted_to(0.5);
    let is_square = |snapper: &mut FittedSnapper, heading: f64| {
        snapper.snap(Point::origin(), aimed(heading, 0.0), &[], 0.3).normal == Vector::x()
    };
    assert_eq!([1.9, 0.5, 1.9].map(|heading| is_square(&mut snapper, heading)), [false, true, true]);
    snapper.release();
    assert!(!is_square(&mut snapper, 1.9));
}
