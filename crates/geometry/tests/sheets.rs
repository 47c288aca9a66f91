//! The `sheets` rule against known answers and a half-space oracle.

mod common;

use std::f64::consts::PI;

use common::{all_pairs, assert_close, elements::*, seeded};
use geometry::{
    Brep, Plane, Point, Source, Vector,
    elements::{
        FaceElement, Node,
        sheets::{Cache, trim, trim_tree},
    },
    tolerance::COINCIDENT,
};
use planewright_geometry as geometry;
use proptest::{prelude::*, sample::Index};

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

fn loose(elements: &[FaceElement]) -> Vec<Node> {
    elements.iter().copied().map(Node::Element).collect()
}

fn group(elements: &[FaceElement]) -> Node {
    Node::Group { members: loose(elements), core: 0 }
}

#[track_caller]
fn assert_tree(nodes: &[Node], volume: f64, area: f64, share: f64) -> Brep {
    let brep = trim_tree(nodes, 100.0, &mut Cache::default()).brep;
    assert_eq!(brep.validate(COINCIDENT), Ok(()));
    assert_close(brep.volume(), volume, share);
    assert_close(brep.area(), area, share);
    brep
}

#[test]
fn a_chimney_group_makes_a_hole_in_the_roof_however_it_is_nested() {
    let [house, chimney] = house_and_chimney();
    let nested = Node::Group { members: vec![group(&chimney)], core: 0 };
    for nodes in [[loose(&house), vec![group(&chimney)]].concat(), vec![group(&house), nested]] {
        let brep = assert_tree(&nodes, 25.0, 56.0, 1e-9);
        assert_eq!((brep.faces.len(), brep.faces.iter().flat_map(|face| &face.holes).count()), (11, 1));
    }
}

#[test]
fn a_wall_carries_on_behind_a_round_bay_but_ends_at_a_tower() {
    let bay = element([3.0, -1.0, 1.5], [0.0, -1.0, 0.0]).curved(1.0, Vector::z()).unwrap();
    let house = [rectangle(12.0, 6.0, 1.5), vec![roof([8.0, 3.0, 3.0]), bay]].concat();
    assert_tree(&loose(&house), 3.0 * (72.0 + PI / 2.0), 144.0 + PI + 3.0 * (34.0 + PI), 2e-3);

    let tower = element([-2.0, 0.0, 1.5], [-1.0, 0.0, 0.0]).curved(2.0, Vector::z()).unwrap();
    let mut keyhole = [walls_between([0.0, -1.0], [8.0, 1.0], 1.5), vec![roof([0.0, 0.0, 8.0])]].concat();
    keyhole[3] = tower;
    let (root, arc) = (3_f64.sqrt(), 2.0 * 5.0 * PI / 3.0);
    let plan = arc + root + 2.0 * (8.0 - root);
    assert_tree(&loose(&keyhole), 8.0 * plan, 2.0 * plan + 8.0 * (arc + 2.0 * (8.0 - root) + 2.0), 2e-3);
}

#[test]
fn only_the_changed_branch_is_trimmed_again() {
    let [house, mut chimney] = house_and_chimney();
    let tree = |chimney: &[FaceElement]| [group(&house), Node::Group { members: vec![group(chimney)], core: 0 }];
    let mut cache = Cache::default();
    trim_tree(&tree(&chimney), 100.0, &mut cache);
    assert_eq!(cache.recomputed(), 3);
    chimney[0].position.z += 1.0;
    let after = trim_tree(&tree(&chimney), 100.0, &mut cache);
    assert_eq!(cache.recomputed(), 2);
    assert_eq!(after, trim_tree(&tree(&chimney), 100.0, &mut Cache::default()));
    assert_close(after.brep.volume(), 26.0, 1e-9);
}

#[test]
fn a_large_town_is_what_trying_all_pairs_makes_however_its_houses_crowd() {
    for (house, shift) in [(0, 0.0), (10, 10.5), (10, 13.0), (20, 16.0)] {
        let mut elements = town(64);
        elements[5 * house..][..5].iter_mut().for_each(|element| element.position.x += shift);
        for (found, expected) in trim(&elements, 500.0).areas.into_iter().zip(all_pairs::areas(&elements, 500.0)) {
            assert_close(found, expected, 1e-6);
        }
    }
}

#[test]
fn a_group_is_remembered_while_other_buildings_change() {
    let houses = town(9);
    let in_two = |house: &[FaceElement]| Node::Group { members: vec![group(&house[..4]), group(&house[4..])], core: 1 };
    let (mut elements, mut cache) = (houses, Cache::default());
    trim_tree(&Vec::from_iter(elements.chunks(5).map(in_two)), 100.0, &mut cache);
    for roof in [4, 44, 24, 4] {
        elements[roof].position.z += 0.1;
        trim_tree(&Vec::from_iter(elements.chunks(5).map(in_two)), 100.0, &mut cache);
        assert_eq!(cache.recomputed(), 2);
    }
}

#[test]
fn a_tower_follows_a_far_wall_whose_plane_comes_to_touch_it() {
    let tower = [round_wall(3.0, 2.0), roof([0.0, 0.0, 4.0])];
    let far = |corner: [f64; 2]| {
        let house = [
            walls_between(corner, [corner[0] + 4.0, corner[1] + 3.0], 1.0),
            vec![roof([corner[0] + 2.0, corner[1] + 1.5, 2.0])],
        ];
        house.concat()
    };
    let others: Vec<FaceElement> = (1..4).flat_map(|row| far([-60.0, 20.0 * f64::from(row)])).collect();
    let mut cache = Cache::default();
    for south in [5.0, 3.001, 5.0] {
        let nodes = loose(&[&tower[..], &far([60.0, south]), &others].concat());
        assert_eq!(trim_tree(&nodes, 100.0, &mut cache), trim_tree(&nodes, 100.0, &mut Cache::default()));
    }
}

#[test]
fn a_round_tower_has_the_volume_of_its_formula() {
    assert_tree(&loose(&[round_wall(3.0, 2.0), roof([0.0, 0.0, 8.0])]), 72.0 * PI, 66.0 * PI, 2e-3);
}

#[test]
fn a_curved_wall_ends_at_its_neighbours_whether_it_crosses_or_touches_them() {
    for (radius, angle) in [(10.0, 2.0 * 0.6_f64.asin()), (6.0, PI)] {
        let mut elements = [rectangle(12.0, 6.0, 1.5), vec![roof([6.0, 3.0, 3.0])]].concat();
        // The side walls must be nearer than the roof, or the whole cylinder would cut that first.
        (elements[1].position.y, elements[3].position.y) = (0.5, 0.5);
        let bulge = radius * (1.0 - (angle / 2.0).cos());
        elements[0] = element([6.0, -bulge, 1.5], [0.0, -1.0, 0.0]).curved(radius, Vector::z()).unwrap();
        let plan = 72.0 + radius * radius / 2.0 * (angle - angle.sin());
        assert_tree(&loose(&elements), 3.0 * plan, 2.0 * plan + 3.0 * (24.0 + radius * angle), 2e-3);
    }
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
    fn skipping_far_pairs_gives_what_trying_all_pairs_does(
        mut elements in prop_oneof![on_a_grid_of(1..60), at_random(1..60), (4..12_u32).prop_map(town)],
    ) {
        elements.sort_by_key(|element| format!("{element:?}"));
        elements.dedup();
        for (found, expected) in trim(&elements, 50.0).areas.into_iter().zip(all_pairs::areas(&elements, 50.0)) {
            prop_assert!((found - expected).abs() < 1e-6, "found {found}, expected {expected}");
        }
    }

    #[test]
    fn a_kept_cache_never_changes_the_result(
        (mut elements, changes) in (changing_town(), prop::collection::vec(change(), 1..5)),
        grouped in prop::collection::vec(any::<Index>(), 0..3),
    ) {
        let mut cache = Cache::default();
        let grouped: Vec<usize> = grouped.iter().map(|house| house.index(elements.len() / 5)).collect();
        let tree = |elements: &[FaceElement]| -> Vec<Node> {
            let nodes = |(number, house)| if grouped.contains(&number) { vec![group(house)] } else { loose(house) };
            elements.chunks(5).enumerate().flat_map(nodes).collect()
        };
        trim_tree(&tree(&elements), 100.0, &mut cache);
        for change in changes {
            change.apply(&mut elements);
            let kept = trim_tree(&tree(&elements), 100.0, &mut cache);
            prop_assert_eq!(&kept, &trim_tree(&tree(&elements), 100.0, &mut Cache::default()));
            cache.recycle(kept.brep);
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
