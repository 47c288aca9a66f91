//! Isometric input, curves and swept surfaces against formulas.

mod common;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use common::{assert_close, seeded};
use planewright_geometry::{
    Brep, Point, Source, Vector,
    sketch::{
        Closing, Draft, Stage, SweepError, curve,
        isometric::{Click, Sketcher, project},
        sweep,
    },
    tolerance::COINCIDENT,
};
use proptest::prelude::*;

fn at(x: i32, y: i32, z: i32) -> Point {
    Point::new(x.into(), y.into(), z.into())
}

/// Clicks a little beside where `point` appears, as a hand would.
fn click_on(sketcher: &mut Sketcher, point: Point, vertices: &[Point]) -> Click {
    sketcher.aim(
        project(&point) + planewright_geometry::nalgebra::Vector2::new(0.04, -0.03),
        vertices.iter().copied(),
        0.1,
    );
    sketcher.click(vertices.contains(&sketcher.cursor()))
}

#[test]
fn the_projection_has_the_papers_angles_and_scale() {
    for (axis, degrees) in [(at(1, 0, 0), -30.0), (at(0, 1, 0), 30.0), (at(0, 0, 1), 90.0)] {
        let seen = project(&axis);
        assert_close(seen.y.atan2(seen.x).to_degrees(), degrees, 1e-12);
        assert_close(seen.coords.norm(), 0.816, 1e-3);
    }
}

#[test]
fn the_papers_example_reaches_5_4_3() {
    let mut sketcher = Sketcher::default();
    let spots = [at(0, 0, 0), at(0, 0, 0), at(5, 0, 0), at(5, 4, 0), at(5, 4, 3), at(5, 4, 3), at(5, 4, 3)];
    let clicks = spots.map(|spot| click_on(&mut sketcher, spot, &[]));
    assert_eq!(clicks[1], Click::Vertex { from: None, at: at(0, 0, 0) });
    assert_eq!(clicks[2..5], [Click::Waypoint; 3]);
    assert_eq!(clicks[5..], [Click::Vertex { from: Some(at(0, 0, 0)), at: at(5, 4, 3) }, Click::Finished]);
}

#[test]
fn vertices_at_one_spot_can_be_stepped_through() {
    let mut sketcher = Sketcher::default();
    sketcher.aim(project(&at(0, 2, 0)), [at(0, 2, 0), at(2, 0, 2)], 0.1);
    assert_eq!((sketcher.choices(), sketcher.cursor()), (2, at(2, 0, 2)));
    sketcher.cycle();
    sketcher.click(true);
    assert_eq!(sketcher.start(), Some(at(0, 2, 0)));
}

#[test]
fn a_move_along_an_axis_beats_a_vertex_that_hides_behind_it() {
    let mut sketcher = Sketcher::default();
    sketcher.start_at(at(2, 0, 0));
    sketcher.aim(project(&at(2, 0, 2)), [at(0, 2, 0)], 0.1);
    assert_eq!((sketcher.choices(), sketcher.cursor()), (2, at(2, 0, 2)));
}

#[test]
fn typed_lengths_nudges_and_stepping_back() {
    let mut sketcher = Sketcher::default();
    sketcher.start_at(at(0, 0, 0));
    sketcher.nudge(Vector::x());
    assert!(sketcher.set_length(2.35));
    sketcher.nudge(Vector::z());
    sketcher.click(false);
    let end = Point::new(2.35, 0.0, 1.0);
    assert_eq!(sketcher.path(), [at(0, 0, 0), Point::new(2.35, 0.0, 0.0), end]);
    assert_eq!((sketcher.step_back(), sketcher.path().len()), (None, 2));
    sketcher.nudge(Vector::z());
    sketcher.click(false);
    assert_eq!(sketcher.click(false), Click::Vertex { from: Some(at(0, 0, 0)), at: end });
    assert_eq!((sketcher.step_back(), sketcher.path()), (Some([at(0, 0, 0), end]), &[at(0, 0, 0)][..]));
}

#[test]
fn a_square_gives_a_circle_in_equal_steps() {
    let square = [at(1, -1, 0), at(1, 1, 0), at(-1, 1, 0), at(-1, -1, 0), at(1, -1, 0)];
    let points = curve(&square, 7);
    assert_eq!(points.len(), 29);
    for (step, point) in points.iter().enumerate() {
        let angle = TAU * step as f64 / 28.0;
        assert!((point - Point::new(angle.cos(), angle.sin(), 0.0)).norm() < 1e-12);
    }
}

type Controls = ([Vec<Point>; 2], Vec<Vec<Point>>);

fn from_sections(sections: Vec<Vec<Point>>) -> Controls {
    let rails = [
        sections.iter().map(|points| points[0]).collect(),
        sections.iter().map(|points| points[points.len() - 1]).collect(),
    ];
    (rails, sections)
}

fn vault() -> Controls {
    from_sections([0, 4].map(|y| vec![at(0, y, 0), at(0, y, 1), at(2, y, 1), at(2, y, 0)]).to_vec())
}

fn build((rails, sections): &Controls, steps: usize, closing: Closing) -> Result<Brep, SweepError> {
    sweep(rails, sections, steps, closing, Source::Sweep(0))
}

/// The area of half a regular polygon of `sides` sides in a circle.
fn half_polygon(radius: f64, sides: f64) -> f64 {
    sides / 2.0 * radius * radius * (PI / sides).sin()
}

#[test]
fn the_vault_is_an_exact_half_cylinder_that_looks_outward() {
    let brep = build(&vault(), 8, Closing::None).unwrap();
    assert_eq!((brep.vertices.len(), brep.faces.len()), (17 * 9, 16 * 8));
    assert!(brep.vertices.iter().all(|point| ((point.x - 1.0).hypot(point.z) - 1.0).abs() < 1e-12));
    assert_close(brep.area(), 4.0 * 32.0 * (FRAC_PI_2 / 16.0).sin(), 1e-12);
    assert!(brep.faces.iter().all(|face| brep.area_vector(face).z > 0.0));
}

#[test]
fn caps_and_thickness_make_solids_of_the_right_volume() {
    let reversed = from_sections(vault().1.into_iter().rev().collect());
    for controls in [vault(), reversed] {
        for (closing, hollow) in [(Closing::Caps, 0.0), (Closing::Thickness(0.25), 0.75)] {
            let brep = build(&controls, 8, closing).unwrap();
            assert_eq!(brep.validate(COINCIDENT), Ok(()));
            assert_close(brep.volume(), 4.0 * (half_polygon(1.0, 16.0) - half_polygon(hollow, 16.0)), 1e-12);
        }
    }
}

#[test]
fn a_ring_round_a_still_rail_is_a_dome() {
    let quarter = |[x, y]: [i32; 2]| vec![at(x, y, 0), at(x, y, 1), at(0, 0, 1)];
    let dome = from_sections([[1, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]].map(quarter).to_vec());
    let brep = build(&dome, 12, Closing::Thickness(0.05)).unwrap();
    assert_eq!(brep.validate(COINCIDENT), Ok(()));
    assert!(brep.vertices.iter().all(|point| (0.8..1.1).contains(&point.coords.norm())));
}

#[test]
fn patches_join_without_a_kink() {
    let arch = |y, width, height| vec![at(0, y, 0), at(0, y, height), at(width, y, height), at(width, y, 0)];
    let controls = from_sections(vec![arch(0, 2, 1), arch(3, 4, 5), arch(6, 3, 1), arch(9, 5, 4), arch(12, 2, 2)]);
    let sharpest_fold = |steps| {
        let brep = build(&controls, steps, Closing::None).unwrap();
        let normal = |face: usize| brep.normal(&brep.faces[face]).unwrap();
        brep.edges()
            .iter()
            .filter(|uses| uses.len() == 2)
            .map(|uses| normal(uses[0].face).angle(&normal(uses[1].face)))
            .fold(0.0, f64::max)
    };
    // A kink would stay as the steps shrink; on a smooth surface, folds shrink with them.
    assert!(sharpest_fold(40) < sharpest_fold(10) / 3.0);
}

#[test]
fn bad_input_names_the_rail_or_section() {
    let fault = |change: fn(&mut Controls), closing| {
        let mut controls = vault();
        change(&mut controls);
        build(&controls, 8, closing).unwrap_err().to_string()
    };
    let cases: [(fn(&mut Controls), &str); 8] = [
        (|controls| controls.0[1].truncate(1), "rail 2 needs at least two"),
        (|controls| controls.0[1].push(at(9, 9, 9)), "rail 2 has 3 points but rail 1 has 2"),
        (|controls| controls.1.truncate(1), "there are 1 sections for 2 pairs"),
        (|controls| controls.1[1].truncate(3), "section 2 has 3 points but section 1 has 4"),
        (|controls| controls.1[1][3].z = 0.5, "section 2 misses rail 2 by 0.500 m"),
        (|controls| controls.0[1][1] = at(0, 4, 0), "rail 1 and rail 2 meet near section 2"),
        (
            |controls| *controls = from_sections(vec![vec![at(0, 0, 0), at(2, 0, 0)], vec![at(2, 9, 0), at(0, 9, 0)]]),
            "rail 1 and rail 2 meet",
        ),
        (
            |controls| *controls = from_sections(vec![vec![at(0, 0, 0), at(2, 4, 0)], vec![at(0, 4, 0), at(2, 0, 0)]]),
            "rail 1 and rail 2 run opposite",
        ),
    ];
    for (change, expected) in cases {
        let message = fault(change, Closing::None);
        assert!(message.starts_with(expected), "{message}");
    }
    assert!(fault(|_| {}, Closing::Thickness(1.5)).contains("more than the surface bends"));
    assert!(matches!(build(&vault(), usize::MAX, Closing::None), Err(SweepError::Steps { .. })));
}

#[test]
fn a_draft_goes_from_rails_through_sections_to_a_preview() {
    let mut draft = Draft::default();
    [at(0, 0, 0), at(0, 4, 0)].into_iter().for_each(|point| draft.add(point));
    draft.end_line();
    [at(2, 0, 0), at(2, 4, 0), at(0, 0, 1), at(7, 7, 7)].into_iter().for_each(|point| draft.add(point));
    draft.step_back();
    [at(2, 0, 1), at(2, 0, 0)].into_iter().for_each(|point| draft.add(point));
    assert_eq!((draft.stage(), draft.reference()), (Stage::Section(1), Some(at(0, 4, 0))));
    draft.end_line();
    assert_eq!((draft.stage(), draft.surface()), (Stage::Preview, Some(vault())));
}

/// Sections in a row along Y, with every point pushed about.
fn wavy() -> impl Strategy<Value = Controls> {
    (2..6_usize, 2..6_usize).prop_flat_map(|(count, points)| {
        prop::collection::vec(prop::collection::vec([-1.0..1.0, -1.0..1.0, -3.0..3.0], points), count).prop_map(
            |pushes| {
                let place = |row: usize, column: usize, push: [f64; 3]| {
                    Point::new(column as f64 * 3.0, row as f64 * 4.0, 0.0) + Vector::from(push)
                };
                let section = |(row, pushes): (usize, Vec<[f64; 3]>)| {
                    pushes.into_iter().enumerate().map(|(column, push)| place(row, column, push)).collect()
                };
                from_sections(pushes.into_iter().enumerate().map(section).collect())
            },
        )
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_surface_holds_its_rails_and_end_sections(controls in wavy(), steps in 1..6_usize) {
        let built = build(&controls, steps, Closing::None);
        prop_assume!(!matches!(built, Err(SweepError::RailsOppose { .. })));
        let (brep, (rails, sections)) = (built?, controls);
        let borders = [&rails[0], &rails[1], &sections[0], &sections[sections.len() - 1]].map(|polygon| curve(polygon, steps));
        for point in borders.iter().flatten() {
            prop_assert!(brep.vertices.iter().any(|vertex| (vertex - point).norm() < 1e-9));
        }
        prop_assert_eq!(brep.open_edges().len(), borders.iter().map(|border| border.len() - 1).sum::<usize>());
    }

    #[test]
    fn no_input_gives_a_vertex_that_is_not_finite(
        sections in prop::collection::vec(prop::collection::vec([0..3, 0..3, 0..2], 3), 2..6),
        closing in prop::sample::select(&[Closing::None, Closing::Caps, Closing::Thickness(0.1)][..]),
    ) {
        let sections = sections.into_iter().map(|points| points.into_iter().map(|[x, y, z]| at(x, y, z)).collect()).collect();
        if let Ok(brep) = build(&from_sections(sections), 3, closing) {
            prop_assert!(brep.vertices.iter().all(|point| point.coords.norm().is_finite()));
        }
    }
}
