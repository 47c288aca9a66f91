//! The `sheets` rule against known answers and a half-space oracle.

mod common;

use common::{assert_close, seeded};
use geometry::{
    Brep, Plane, Point, Source, Vector,
    elements::{FaceElement, sheets::trim},
    tolerance::COINCIDENT,
};
use planewright_geometry as geometry;
use proptest::prelude::*;

fn element(position: [f64; 3], normal: [f64; 3]) -> FaceElement {
    FaceElement::flat(position.into(), normal.into()).unwrap()
}

/// A wall at the middle of each side of a counter-clockwise footprint.
fn walls(footprint: &[[f64; 2]], z: f64) -> Vec<FaceElement> {
    let wall =
        |[a, b]: [[f64; 2]; 2]| element([(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0, z], [b[1] - a[1], a[0] - b[0], 0.0]);
    geometry::brep::ring_sides(footprint).map(wall).collect()
}

fn rectangle(width: f64, depth: f64, z: f64) -> Vec<FaceElement> {
    walls(&[[0.0, 0.0], [width, 0.0], [width, depth], [0.0, depth]], z)
}

fn flat_roofed() -> Vec<FaceElement> {
    [rectangle(4.0, 3.0, 1.0), vec![element([2.0, 1.5, 2.0], [0.0, 0.0, 1.0])]].concat()
}

fn assert_building(elements: &[FaceElement], areas: &[f64], volume: f64) -> Brep {
    let trimmed = trim(elements, 100.0);
    assert_eq!(trimmed.areas.len(), areas.len());
    trimmed.areas.iter().zip(areas).for_each(|(&found, &expected)| assert_close(found, expected, 1e-9));
    assert_eq!(trimmed.brep.validate(COINCIDENT), Ok(()));
    assert_close(trimmed.brep.volume(), volume, 1e-9);
    trimmed.brep
}

#[test]
fn a_flat_roofed_house() {
    let brep = assert_building(&flat_roofed(), &[8.0, 6.0, 8.0, 6.0, 12.0], 24.0);
    assert_eq!((brep.vertices.len(), brep.faces.len()), (8, 6));
    assert_eq!(brep.faces.iter().filter(|face| face.source == Source::Floor).count(), 1);
}

#[test]
fn a_gabled_house() {
    let roofs = vec![element([4.0, 1.5, 4.0], [0.0, -2.0, 3.0]), element([4.0, 4.5, 4.0], [0.0, 2.0, 3.0])];
    let slope = 8.0 * 13_f64.sqrt();
    assert_building(&[rectangle(8.0, 6.0, 1.5), roofs].concat(), &[24.0, 24.0, 24.0, 24.0, slope, slope], 192.0);
}

#[test]
fn an_l_shaped_house_has_one_merged_roof() {
    let mut elements = walls(&[[0.0, 0.0], [8.0, 0.0], [8.0, 4.0], [4.0, 4.0], [4.0, 8.0], [0.0, 8.0]], 1.5);
    elements.extend([element([6.0, 2.0, 3.0], [0.0, 0.0, 1.0]), element([2.0, 6.0, 3.0], [0.0, 0.0, 1.0])]);
    let brep = assert_building(&elements, &[24.0, 12.0, 12.0, 12.0, 12.0, 24.0, 32.0, 32.0], 144.0);
    assert_eq!((brep.vertices.len(), brep.faces.len()), (12, 8));
}

#[test]
fn four_planes_through_a_point_share_one_apex() {
    let sides =
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|[x, y]| element([x, y, 1.5], [3.0 * x, 3.0 * y, 2.0]));
    let brep = assert_building(&sides, &[2.0 * 13_f64.sqrt(); 4], 16.0);
    assert_eq!(brep.vertices.len(), 5);
}

#[test]
fn a_duplicate_changes_nothing() {
    let mut elements = flat_roofed();
    elements.push(elements[1]);
    assert_building(&elements, &[8.0, 6.0, 8.0, 6.0, 12.0, 6.0], 24.0);
}

#[test]
fn an_element_held_backwards_still_closes_the_house() {
    let mut elements = flat_roofed();
    elements[2].normal *= -1.0;
    assert_building(&elements, &[8.0, 6.0, 8.0, 6.0, 12.0], 24.0);
}

#[test]
fn elements_may_stand_or_lie_on_the_ground() {
    let mut elements = rectangle(4.0, 3.0, 0.0);
    elements.extend([element([2.0, 1.5, 2.0], [0.0, 0.0, 1.0]), element([2.0, 1.5, 0.0], [0.0, 0.0, -1.0])]);
    let brep = assert_building(&elements, &[8.0, 6.0, 8.0, 6.0, 12.0, 12.0], 24.0);
    assert_eq!(brep.faces.len(), 6);
}

#[test]
fn a_position_on_another_plane_keeps_both_sides() {
    let trimmed = trim(&[element([0.0, 0.0, 1.0], [0.0, 1.0, 0.0]), element([0.0, 2.0, 1.0], [1.0, 0.0, 0.0])], 10.0);
    assert_eq!(trimmed.areas, [200.0, 100.0]);
    assert!(!trimmed.brep.is_closed());
}

#[test]
fn a_plane_that_misses_the_scene_is_named() {
    let trimmed = trim(&[element([0.0, 0.0, -1.0], [0.0, 0.0, 1.0])], 10.0);
    assert_eq!(trimmed.problems[0].sources, [Source::Element(0)]);
    assert!(trimmed.brep.faces.is_empty());
}

#[test]
fn walls_within_walls_leave_a_courtyard_without_floor() {
    let ring = |half: f64| walls(&[[-half, -half], [half, -half], [half, half], [-half, half]], 1.0);
    let brep = trim(&[ring(1.0), ring(8.0)].concat(), 20.0).brep;
    let floors = brep.faces.iter().filter(|face| face.source == Source::Floor);
    assert_eq!(floors.map(|face| brep.area_vector(face).norm()).collect::<Vec<_>>(), [16.0 * 16.0 - 4.0]);
}

/// The corners of the intersection of half-spaces, by trying every three planes.
fn corners_of_intersection(planes: &[Plane]) -> Vec<Point> {
    let mut corners = Vec::new();
    for (i, a) in planes.iter().enumerate() {
        for (j, b) in planes[..i].iter().enumerate() {
            for c in &planes[..j] {
                let normals = geometry::nalgebra::Matrix3::from_columns(&[a.normal, b.normal, c.normal]).transpose();
                let point = normals.lu().solve(&Vector::new(a.offset, b.offset, c.offset)).map(Point::from);
                corners.extend(point.filter(|point| planes.iter().all(|plane| plane.distance(point) < 1e-9)));
            }
        }
    }
    corners
}

/// Elements that touch a ball, which makes each one a face of a convex body.
fn around_a_ball() -> impl Strategy<Value = Vec<FaceElement>> {
    prop::collection::vec((0.0..std::f64::consts::TAU, -0.5..1.4_f64), 0..20).prop_map(|angles| {
        let fixed = [Vector::x(), -Vector::x(), Vector::y(), -Vector::y(), Vector::z()];
        let turned =
            angles.into_iter().map(|(round, up)| Vector::new(round.cos() * up.cos(), round.sin() * up.cos(), up.sin()));
        let touching = |normal: Vector| FaceElement::flat(Point::new(1.0, -2.0, 2.0) + normal * 3.0, normal).unwrap();
        fixed.into_iter().chain(turned).map(touching).collect()
    })
}

/// Small whole numbers make ties, duplicates and coplanar elements common.
fn on_a_grid() -> impl Strategy<Value = Vec<FaceElement>> {
    let one = ([0..5, 0..5, 0..4], [-1..2, -1..2, -1..2]).prop_filter_map("needs a direction", |(position, normal)| {
        FaceElement::flat(position.map(f64::from).into(), normal.map(f64::from).into())
    });
    prop::collection::vec(one, 1..14)
}

fn with_shuffled_copy(elements: Vec<FaceElement>) -> impl Strategy<Value = (Vec<FaceElement>, Vec<FaceElement>)> {
    (Just(elements.clone()), Just(elements).prop_shuffle())
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_convex_body_is_the_intersection_of_its_half_spaces(elements in around_a_ball()) {
        let brep = trim(&elements, 100.0).brep;
        prop_assert_eq!(brep.validate(COINCIDENT), Ok(()));
        let planes: Vec<Plane> = elements.iter().map(FaceElement::plane).chain([Plane::ground().flipped()]).collect();
        let expected = corners_of_intersection(&planes);
        let covers = |these: &[Point], those: &[Point]| these.iter().all(|a| those.iter().any(|b| (a - b).norm() < 1e-6));
        prop_assert!(covers(&expected, &brep.vertices) && covers(&brep.vertices, &expected));
    }

    #[test]
    fn the_order_of_placing_never_matters(
        (elements, shuffled) in prop_oneof![on_a_grid(), around_a_ball()].prop_flat_map(with_shuffled_copy),
    ) {
        let (first, second) = (trim(&elements, 20.0), trim(&shuffled, 20.0));
        prop_assert_eq!(&first.brep.vertices, &second.brep.vertices);
        prop_assert!(first.brep.faces.iter().map(|face| (&face.outer, &face.holes))
            .eq(second.brep.faces.iter().map(|face| (&face.outer, &face.holes))));
        for (element, area) in elements.iter().zip(first.areas) {
            prop_assert_eq!(area, second.areas[shuffled.iter().position(|other| other == element).unwrap()]);
        }
    }

    #[test]
    fn merging_keeps_every_region_and_counts_none_twice(elements in on_a_grid()) {
        let trimmed = trim(&elements, 20.0);
        let brep = &trimmed.brep;
        for element in &elements {
            let in_plane = |point: &Point| element.plane().distance(point).abs() < 1e-9;
            let coplanar = |other: &FaceElement| in_plane(&other.position) && other.normal.cross(&element.normal).norm() < 1e-9;
            let own: Vec<f64> = elements.iter().zip(&trimmed.areas).filter(|(other, _)| coplanar(other)).map(|(_, &area)| area).collect();
            let faces = brep.faces.iter().filter(|face| face.source != Source::Floor && face.outer.iter().all(|&v| in_plane(&brep.vertices[v])));
            let merged: f64 = faces.map(|face| brep.area_vector(face).norm()).sum();
            prop_assert!(own.iter().all(|&area| area <= merged + 1e-6) && merged <= own.iter().sum::<f64>() + 1e-6);
        }
    }
}
