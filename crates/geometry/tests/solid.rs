//! The `solid` rule against known answers, cell counts and the surveyed buildings.

mod common;

use std::f64::consts::PI;

use common::{Solid, assert_close, corpus, elements::*, seeded};
use geometry::{
    Bounds, Brep, Point, Rotation, Source, Surface, Vector,
    elements::{
        FaceElement, Trimmed,
        recover::recover,
        solid::{Cache, MOST_IN_BUILDING, trim, trim_cached, trim_dragged},
    },
    tolerance::COINCIDENT,
};
use planewright_geometry as geometry;
use proptest::prelude::*;

#[track_caller]
fn assert_body(elements: &[FaceElement], volume: f64, area: f64, share: f64) -> Brep {
    let Trimmed { brep, problems, .. } = trim(elements, 100.0);
    assert_eq!(problems.iter().map(|problem| &problem.message).collect::<Vec<_>>(), [""; 0]);
    assert_eq!(brep.validate(COINCIDENT), Ok(()));
    assert_close(brep.volume(), volume, share);
    assert_close(brep.area(), area, share);
    brep
}

fn block(low: [f64; 2], high: [f64; 2], height: f64) -> Vec<FaceElement> {
    let top = roof([(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0, height]);
    [walls_between(low, high, height / 2.0), vec![top]].concat()
}

fn flipped(elements: Vec<FaceElement>) -> Vec<FaceElement> {
    elements.into_iter().filter_map(|element| FaceElement::flat(element.position, -element.normal)).collect()
}

fn courtyard() -> Vec<FaceElement> {
    let inner = flipped(walls_between([3.0, 3.0], [7.0, 7.0], 1.5));
    [walls_between([0.0, 0.0], [10.0, 10.0], 1.5), inner, vec![roof([1.5, 5.0, 3.0])]].concat()
}

fn butterfly_roofed() -> Vec<FaceElement> {
    let roofs = vec![element([4.0, 1.5, 3.5], [0.0, 1.0, 3.0]), element([4.0, 4.5, 3.5], [0.0, -1.0, 3.0])];
    [walls_between([0.0, 0.0], [8.0, 6.0], 1.5), roofs].concat()
}

/// Each upright element turned by half a degree about its position, some one way and some the other.
fn with_walls_turned(elements: &[FaceElement], seed: usize) -> Vec<FaceElement> {
    let turned = |(index, element): (usize, &FaceElement)| {
        let sign = if ((index + 1) as f64 * (0.618_034 + seed as f64 * 0.137)).fract() < 0.5 { 1.0 } else { -1.0 };
        let degrees = if element.normal.z.abs() < 0.05 { 0.5_f64 * sign } else { 0.0 };
        FaceElement::flat(
            element.position,
            Rotation::from_euler_angles(0.0, 0.0, degrees.to_radians()) * element.normal,
        )
    };
    elements.iter().enumerate().filter_map(turned).collect()
}

#[test]
fn a_chimney_needs_no_group() {
    let brep = assert_body(&house_and_chimney().concat(), 25.0, 56.0, 1e-9);
    assert_eq!((brep.faces.len(), brep.faces.iter().flat_map(|face| &face.holes).count()), (11, 1));
}

#[test]
fn a_courtyard_a_valley_and_an_overhang_need_no_groups() {
    assert_body(&courtyard(), 252.0, 2.0 * 84.0 + 56.0 * 3.0, 1e-9);
    assert_body(&butterfly_roofed(), 168.0, 48.0 + 64.0 + 42.0 + 16.0 * 10_f64.sqrt(), 1e-9);
    let upper = [walls_between([-1.0, -1.0], [5.0, 5.0], 4.0), vec![roof([2.0, 2.0, 5.0])]].concat();
    let soffit = vec![element([-0.5, 2.0, 3.0], [0.0, 0.0, -1.0])];
    assert_body(&[walls_between([0.0, 0.0], [4.0, 4.0], 1.5), soffit, upper].concat(), 120.0, 72.0 + 96.0, 1e-9);
}

#[test]
fn a_chimney_near_the_ridge_draws_no_roof_towards_it() {
    let slopes = vec![element([4.0, 1.5, 4.05], [0.0, -0.7, 1.0]), element([4.0, 4.5, 4.05], [0.0, 0.7, 1.0])];
    let house = [walls_between([0.0, 0.0], [8.0, 6.0], 1.5), slopes].concat();
    for (x, y) in [(1.0, 0.5), (1.0, 1.5), (6.0, 1.0), (5.0, 1.8), (0.5, 1.2)] {
        let chimney = [walls_between([x, y], [x + 1.0, y + 1.0], 5.7), vec![roof([x + 0.5, y + 0.5, 6.0])]].concat();
        let volume = trim(&[house.clone(), chimney].concat(), 100.0).brep.volume();
        assert_close(volume, 194.4 + 3.0 - 0.7 * (y + 0.5), 1e-9);
    }
}

#[test]
fn blocks_that_touch_along_an_edge_come_apart() {
    let elements = [block([0.0, 0.0], [2.0, 2.0], 2.0), block([2.0, 2.0], [4.0, 4.0], 2.0)].concat();
    assert_eq!(assert_body(&elements, 16.0, 48.0, 1e-9).vertices.len(), 16);
}

#[test]
fn a_round_tower_and_a_round_well_have_the_volume_of_their_formulas() {
    let tower = assert_body(&[round_wall(3.0, 2.0), roof([0.0, 0.0, 8.0])], 72.0 * PI, 66.0 * PI, 2e-3);
    let is_round = |face: &&geometry::Face| matches!(face.surface, Surface::Cylinder { radius: 3.0, .. });
    assert_eq!(tower.faces.iter().filter(is_round).count(), tower.faces.len() - 2);
    let around = walls_between([-4.0, -4.0], [4.0, 4.0], 1.0);
    let well = [around, vec![roof([3.0, 0.0, 2.0]), round_wall(-2.0, 1.0)]].concat();
    assert_body(&well, 128.0 - 8.0 * PI, 192.0, 2e-3);
}

#[test]
fn a_gently_curved_wall_adds_a_segment_of_its_circle() {
    let mut elements = block([0.0, 0.0], [12.0, 6.0], 3.0);
    elements[0] = element([6.0, -2.0, 1.5], [0.0, -1.0, 0.0]).curved(10.0, Vector::z()).unwrap();
    let angle = 2.0 * 0.6_f64.asin();
    let plan = 72.0 + 50.0 * (angle - angle.sin());
    assert_body(&elements, 3.0 * plan, 2.0 * plan + 3.0 * (24.0 + 10.0 * angle), 2e-3);
}

#[test]
fn what_encloses_nothing_stays_small_and_is_open_on_the_missing_side() {
    let house = block([0.0, 0.0], [8.0, 6.0], 3.0);
    for (missing, side, axis) in [(1, "east", 0), (2, "north", 1), (4, "top", 2)] {
        let mut elements = house.clone();
        elements.remove(missing);
        let Trimmed { brep, problems, .. } = trim(&elements, 100.0);
        let bounds = brep.bounds().unwrap();
        assert!(bounds.size().amax() < 10.0);
        let rim = brep.open_edges();
        assert!(rim.len() == 4 && rim.iter().flatten().all(|&end| brep.vertices[end][axis] == bounds.max[axis]));
        assert!(problems.len() == 1 && problems[0].message.contains(&format!("open to the {side} ")), "{problems:?}");
        assert!(!problems[0].sources.is_empty());
    }
    for (count, element) in (1..).zip(&house) {
        assert_eq!(trim(&[*element], 100.0).brep.faces.iter().filter(|face| face.source != Source::Floor).count(), 1);
        assert!(trim(&house[..count], 100.0).areas.iter().all(|area| (1.0..100.0).contains(area)));
    }
}

#[test]
fn a_first_wall_beside_a_finished_house_leaves_the_model_closed() {
    let elements = [block([0.0, 0.0], [8.0, 6.0], 3.0), vec![element([20.0, 0.0, 1.5], [0.0, -1.0, 0.0])]].concat();
    let Trimmed { brep, problems, .. } = trim(&elements, 100.0);
    assert_eq!(brep.validate(COINCIDENT), Ok(()));
    assert_close(brep.volume(), 144.0 + 3.0 * 1.5 * 3.0, 1e-9);
    assert_eq!((problems.len(), &problems[0].sources[..]), (1, &[Source::Element(5)][..]));
}

#[test]
fn walls_that_only_lean_together_make_no_spike() {
    let mut elements = block([0.0, 0.0], [8.0, 6.0], 3.0);
    elements[0] = element([4.0, 0.0, 1.5], [0.03, -1.0, 0.0]);
    elements.remove(1);
    let Trimmed { brep, problems, .. } = trim(&elements, 300.0);
    assert!(brep.bounds().unwrap().size().amax() < 10.0 && problems[0].message.contains("open to the east"));
}

#[test]
fn a_building_of_five_hundred_faces_is_solved() {
    let (elements, volume) = houses_on_a_podium(45);
    let Trimmed { brep, problems, .. } = trim(&elements, 100.0);
    assert_eq!((problems.len(), brep.validate(COINCIDENT)), (0, Ok(())));
    assert_close(brep.volume(), volume, 1e-4);
}

#[test]
fn a_drag_in_a_large_building_gives_what_a_search_gives() {
    let (mut elements, mut cache) = (houses_on_a_podium(6).0, Cache::default());
    // A wall of the podium and its roof; a wall, a slope and the chimney of a house.
    for index in [0, 12, 13, 17, 23] {
        assert_eq!(trim_cached(&elements, 100.0, &mut cache), trim(&elements, 100.0));
        for step in [0.02, 0.1, -0.3] {
            let push = elements[index].normal * step;
            elements[index].position += push;
            let Trimmed { brep, problems, .. } = trim_dragged(&elements, 100.0, &mut cache);
            assert_eq!((problems.len(), brep.validate(COINCIDENT)), (0, Ok(())));
            assert_close(brep.volume(), trim(&elements, 100.0).brep.volume(), 1e-9);
        }
    }
    elements[13].position.z = 1.0;
    assert_eq!(trim_dragged(&elements, 100.0, &mut cache), trim(&elements, 100.0));
}

#[test]
fn a_building_of_too_many_elements_is_refused() {
    let facet = |step: usize| {
        let (east, north) = (step as f64).sin_cos();
        element([9.0 * east, 9.0 * north, 1.0], [east, north, 0.0])
    };
    let trimmed = trim(&(0..=MOST_IN_BUILDING).map(facet).chain([roof([0.0, 0.0, 2.0])]).collect::<Vec<_>>(), 100.0);
    assert!(trimmed.brep.faces.is_empty() && trimmed.problems[0].message.contains("the limit is 2000"));
}

#[test]
fn an_element_that_cannot_be_honoured_is_named() {
    for stray in [element([3.0, 2.0, 1.0], [0.0, 0.0, -1.0]), element([3.0, 2.0, -1.0], [1.0, 0.0, 0.0])] {
        let doubled = flipped(vec![stray]);
        let elements = [block([0.0, 0.0], [8.0, 6.0], 3.0), vec![stray], doubled].concat();
        let trimmed = trim(&elements, 100.0);
        assert_eq!(trimmed.brep.validate(COINCIDENT), Ok(()));
        let named: Vec<Source> = trimmed.problems.iter().flat_map(|problem| problem.sources.clone()).collect();
        let faceless = (0..elements.len()).filter(|&index| trimmed.areas[index] == 0.0).map(Source::Element);
        assert!(!named.is_empty() && faceless.eq(named));
    }
}

#[test]
fn half_a_degree_on_every_wall_gives_the_same_building() {
    for elements in [house_and_chimney().concat(), courtyard(), butterfly_roofed()] {
        let straight = trim(&elements, 100.0).brep;
        for seed in 0..8 {
            let turned = assert_body(&with_walls_turned(&elements, seed), straight.volume(), straight.area(), 0.01);
            assert_eq!(turned.faces.len(), straight.faces.len());
        }
    }
}

#[test]
fn a_small_move_changes_the_body_only_on_that_face() {
    let before = [courtyard(), walls_between([0.5, 1.0], [1.5, 2.0], 3.5), vec![roof([1.0, 1.5, 4.0])]].concat();
    let old = trim(&before, 100.0).brep;
    for index in 0..before.len() {
        let mut after = before.clone();
        after[index].position += before[index].normal * 0.05;
        let new = trim(&after, 100.0).brep;
        assert_eq!(new.vertices.len(), old.vertices.len());
        let is_kept = |point: &Point| old.vertices.iter().any(|other| (other - point).norm() < 1e-9);
        assert!(new.vertices.iter().all(|point| is_kept(point) || after[index].plane().distance(point).abs() < 1e-9));
    }
}

#[test]
fn only_the_changed_house_of_a_town_is_solved_again() {
    let (mut elements, mut cache) = (town(25), Cache::default());
    let before = trim_cached(&elements, 100.0, &mut cache);
    let heights = elements.chunks(5).map(|house| house[4].position.z);
    assert_close(before.brep.volume(), 48.0 * heights.sum::<f64>(), 1e-9);
    elements[64].position.z += 0.5;
    let after = trim_cached(&elements, 100.0, &mut cache);
    assert_eq!(cache.recomputed(), 1);
    assert_close(after.brep.volume(), before.brep.volume() + 24.0, 1e-9);
    assert_eq!(after, trim(&elements, 100.0));
}

#[test]
fn a_body_is_recovered_from_its_faces() {
    let mut body = trim(&house_and_chimney().concat(), 100.0).brep;
    body.append(&Brep::block(
        Bounds { min: Point::new(9.0, 0.0, 2.0), max: Point::new(11.0, 3.0, 3.0) },
        Source::Floor,
    ));
    let found = recover(&body, 100.0);
    assert_eq!((found.elements.len(), found.added, found.match_share), (16, 0, 1.0));
    assert_body(&found.elements, 31.0, 78.0, 1e-9);
}

/// A valid solid or, only with a warning that says so, an open shape or nothing.
fn check_result(Trimmed { brep, problems, .. }: &Trimmed) -> Result<(), TestCaseError> {
    if brep.is_closed() {
        prop_assert_eq!(brep.validate(COINCIDENT), Ok(()));
    } else if brep.faces.is_empty() {
        prop_assert!(!problems.is_empty());
    } else {
        prop_assert!(problems.iter().any(|problem| problem.message.contains("is open to")));
        prop_assert!(brep.edges().open().all(|uses| uses.len() == 1));
    }
    Ok(())
}

/// One element on each outer side of each unit cube in stacks of the given `heights`.
fn on_stacks(heights: &[[u8; 3]; 3]) -> Vec<FaceElement> {
    let height = |x: i32, y: i32| heights.get(x as usize).and_then(|row| row.get(y as usize)).map_or(0, |&z| z);
    let mut elements = Vec::new();
    for (x, y) in (0..9).map(|cell| (cell / 3, cell % 3)).filter(|&(x, y)| height(x, y) > 0) {
        let [east, north] = [x, y].map(f64::from);
        elements.push(roof([east, north, f64::from(height(x, y))]));
        for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
            let out = [f64::from(dx), f64::from(dy), 0.0];
            let side = |z: u8| element([east + out[0] / 2.0, north + out[1] / 2.0, f64::from(z) + 0.5], out);
            elements.extend((height(x + dx, y + dy)..height(x, y)).map(side));
        }
    }
    elements
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_scene_gives_an_invalid_body(elements in prop_oneof![on_a_grid_of(1..25), at_random(1..25)]) {
        check_result(&trim(&elements, 20.0))?;
    }

    #[test]
    fn strays_round_a_house_leave_it_a_solid(strays in prop_oneof![on_a_grid(), at_random(1..10)]) {
        let trimmed = trim(&[block([-9.0, -9.0], [9.0, 9.0], 3.0), strays].concat(), 20.0);
        prop_assert_eq!(trimmed.brep.validate(COINCIDENT), Ok(()));
    }

    #[test]
    fn a_kept_cache_never_changes_the_result(
        mut elements in prop_oneof![on_a_grid(), changing_town()],
        changes in prop::collection::vec(change(), 1..4),
    ) {
        let mut cache = Cache::default();
        trim_cached(&elements, 100.0, &mut cache);
        for change in changes {
            change.apply(&mut elements);
            let kept = trim_cached(&elements, 100.0, &mut cache);
            prop_assert_eq!(&kept, &trim(&elements, 100.0));
            cache.recycle(kept.brep);
        }
    }

    #[test]
    fn stacks_of_cubes_keep_their_volume(heights in prop::array::uniform3(prop::array::uniform3(0..4_u8))) {
        let (elements, cubes) = (on_stacks(&heights), heights.iter().flatten().sum::<u8>());
        prop_assume!(cubes > 0);
        let brep = trim(&elements, 20.0).brep;
        prop_assert_eq!(brep.validate(COINCIDENT), Ok(()));
        prop_assert!((brep.volume() - f64::from(cubes)).abs() < 1e-9);
    }

    #[test]
    fn a_convex_body_is_what_the_sheets_rule_makes(elements in around_a_ball()) {
        let (solid, sheets) = (trim(&elements, 100.0).brep, geometry::elements::sheets::trim(&elements, 100.0).brep);
        prop_assert!((solid.volume() / sheets.volume() - 1.0).abs() < 1e-4);
    }

    #[test]
    fn the_order_of_placing_never_matters(
        (elements, shuffled) in prop_oneof![on_a_grid(), at_random(1..14)].prop_flat_map(with_shuffled_copy),
    ) {
        prop_assert_eq!(trim(&elements, 20.0).brep.vertices, trim(&shuffled, 20.0).brep.vertices);
    }
}

/// The share of the surveyed buildings that `rebuild` gives within 1%. Every result must be a valid solid.
fn share_recovered(job: &str, rebuild: impl Fn(&Solid) -> Brep) -> f64 {
    let buildings = corpus("buildings");
    let (mut recovered, mut exact, mut invalid) = (0, 0, 0);
    for building in &buildings {
        let brep = rebuild(building);
        let errors = [brep.volume() / building.volume - 1.0, brep.area() / building.area - 1.0];
        let validity = brep.validate(COINCIDENT);
        invalid += usize::from(validity.is_err());
        if validity.is_ok() && errors.iter().all(|error| error.abs() < 0.01) {
            recovered += 1;
            exact += usize::from(errors.iter().all(|error| error.abs() < 0.001));
        } else {
            println!(
                "{job}: {} ({} faces) is off by {errors:.3?}, {validity:?}",
                building.name,
                building.brep.faces.len()
            );
        }
    }
    println!("{job}: {recovered} of {} within 1%, {exact} within 0.1%", buildings.len());
    assert_eq!(invalid, 0);
    f64::from(recovered) / buildings.len() as f64
}

#[test]
#[ignore = "needs ../shared"]
fn surveyed_buildings_come_back_from_one_element_a_face() {
    assert!(share_recovered("one a face", |building| trim(&one_a_face(&building.brep), 300.0).brep) >= 0.9);
}

#[test]
#[ignore = "needs ../shared"]
fn surveyed_buildings_survive_half_a_degree_on_every_wall() {
    let turned = |building: &Solid| trim(&with_walls_turned(&one_a_face(&building.brep), 0), 300.0).brep;
    assert!(share_recovered("turned", turned) >= 0.9);
}

#[test]
#[ignore = "needs ../shared"]
fn surveyed_buildings_are_made_editable() {
    assert!(share_recovered("editable", |building| trim(&recover(&building.brep, 300.0).elements, 300.0).brep) >= 0.98);
}
