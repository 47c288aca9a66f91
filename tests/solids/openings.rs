//! Openings in curved and hollow walls, and at the ends of walls.

use geometry::{Brep, Point, Ray, Source, Vector};
use serde_json::{Value, json};

use crate::checks::{add, assert_near, block, case, clean_solid, cut, cylinder, solid};

/// The `y` at which a ray from far in the south first meets the body.
fn first_hit(brep: &Brep, x: f64, z: f64) -> f64 {
    brep.shade().hit(&Ray { origin: Point::new(x, -50.0, z), direction: Vector::y() }).unwrap().0 - 50.0
}

/// Whether some face of an opening in a south wall looks north, as the front of a buried slot does.
fn has_buried_slot(brep: &Brep) -> bool {
    brep.faces.iter().any(|face| face.source == Source::Opening(0) && brep.normal(face).unwrap().y > 0.5)
}

fn free_window(segments: &[Value], position: [f64; 3], width: f64, depth: f64) -> Value {
    let window = json!({"kind": "window", "position": position, "normal": [0, -1, 0], "width": width, "depth": depth});
    json!({"version": 1, "segments": segments, "openings": [window]})
}

fn drum(center: [f64; 3], radius: f64, [low, high]: [f64; 2]) -> [Value; 2] {
    [cylinder(center, [0.0, 0.0, 1.0], radius), block([-20.0, -20.0, low], [20.0, 20.0, high])]
}

const ACROSS: [f64; 7] = [-0.999, -0.8, -0.4, 0.01, 0.3, 0.7, 0.999];

#[test]
fn a_door_passes_through_a_round_wall() {
    let brep = clean_solid(&case("tower-door"));
    ACROSS.iter().for_each(|share| assert!(first_hit(&brep, 0.45 * share, 1.0) > 2.0, "{share}"));
}

#[test]
fn a_wide_window_has_its_width_and_depth_all_round_a_tower() {
    let brep = clean_solid(&case("tower-wide-window"));
    for x in ACROSS.map(|share| 2.0 * share) {
        assert_near(x.hypot(first_hit(&brep, x, 2.0)), 2.8, 0.004);
    }
    assert_near(2.001_f64.hypot(first_hit(&brep, 2.001, 2.0)), 3.0, 0.004);
}

#[test]
fn a_free_window_follows_a_drum_a_dome_and_a_hollow_wall() {
    let ball = json!({"sphere": {"center": [0, 0, 2], "radius": 3}});
    let hollow = [add(&[block([-4.0, -1.0, 0.0], [4.0, 5.0, 4.0])]), cut(&drum([0.0; 3], 3.0, [-1.0, 5.0]))];
    for (segments, y, radius) in
        [(&[add(&drum([0.0; 3], 3.0, [0.0, 4.0]))][..], -3.0, 2.8), (&[add(&[ball])], -3.0, 2.8), (&hollow, 3.0, 3.2)]
    {
        let brep = clean_solid(&free_window(segments, [0.0, y, 2.0], 3.0, 0.2));
        ACROSS
            .iter()
            .for_each(|share| assert_near((1.5 * share).hypot(first_hit(&brep, 1.5 * share, 2.001)), radius, 0.004));
    }
}

#[test]
fn a_window_as_deep_as_a_curved_shell_leaves_no_skin() {
    let tower = [add(&drum([0.0; 3], 3.0, [0.0, 4.0])), cut(&drum([0.0; 3], 2.7, [0.3, 3.7]))];
    let brep = clean_solid(&free_window(&tower, [0.0, -3.0, 2.0], 2.0, 0.3));
    ACROSS.iter().for_each(|&x| assert!(first_hit(&brep, x, 2.0) > 2.0));

    // From inside, out through the north wall of a shell whose south half is gone.
    let apse = [
        tower[0].clone(),
        tower[1].clone(),
        cut(&[block([-5.0, -5.0, -1.0], [5.0, 0.0, 5.0])]),
        add(&[block([-1.5, 2.0, -1.0], [1.5, 9.0, 0.1])]),
        add(&[block([-1.5, 8.0, 0.0], [1.5, 9.0, 4.0])]),
    ];
    let brep = clean_solid(&free_window(&apse, [0.0, 2.7, 2.0], 2.0, 0.3));
    ACROSS.iter().for_each(|&x| assert_near(first_hit(&brep, x, 2.0), 8.0, 1e-9));
}

#[test]
fn a_window_keeps_its_depth_where_a_flat_wall_runs_into_a_round_end() {
    let mut scene = case("round-ends");
    scene["openings"] = json!([{"kind": "window", "position": [5, -3, 2], "normal": [0, -1, 0], "width": 3}]);
    let brep = clean_solid(&scene);
    for x in ACROSS.map(|share| 1.5 * share) {
        assert_near(x.max(0.0).hypot(first_hit(&brep, 5.0 + x, 2.0)), 2.8, 0.004);
    }
}

#[test]
fn a_window_over_an_inside_corner_ends_there_with_a_warning() {
    let mut scene = case("window-over-corner");
    let (brep, report) = solid(&scene);
    assert!(!has_buried_slot(&brep));
    assert!(report.warnings[0].starts_with("opening 1 at (5, 0, 1.5) is cut short"), "{:?}", report.warnings);
    scene["openings"] = json!([]);
    assert_near(clean_solid(&scene).volume() - brep.volume(), 1.5 * 1.2 * 0.2, 1e-6);
}

#[test]
fn a_window_ends_at_a_wing_and_goes_through_a_plinth() {
    let house = add(&[block([0.0; 3], [8.0, 6.0, 4.0])]);
    let wing = [house.clone(), add(&[block([4.0, -3.0, 0.0], [8.0, 0.0, 3.0])])];
    let (brep, report) = solid(&free_window(&wing, [3.5, 0.0, 2.0], 2.0, 0.2));
    assert_eq!((has_buried_slot(&brep), report.warnings.len()), (false, 1));
    assert_near(brep.volume(), 228.0 - 1.5 * 1.2 * 0.2, 1e-6);
    // Its jamb is flush with the wing, and takes none of that wall.
    let own = brep.faces.iter().filter(|face| face.source == Source::Opening(0));
    assert!(own.flat_map(|face| &face.outer).all(|&vertex| brep.vertices[vertex].y > -1e-6));

    let plinth = [house, add(&[block([0.0, -0.1, 0.0], [8.0, 0.0, 1.8])])];
    let brep = clean_solid(&free_window(&plinth, [3.5, 0.0, 2.0], 2.0, 0.2));
    assert_near(brep.volume(), 193.44 - 2.0 * (1.2 * 0.2 + 0.4 * 0.1), 1e-6);
}

#[test]
fn a_window_past_an_outside_corner_gets_a_warning() {
    let mut scene = case("windows-corner-to-corner");
    scene["openings"] = json!([{"kind": "window", "wall": 0, "offset": [4.8, 0]}]);
    let (brep, report) = solid(&scene);
    assert_near(brep.volume(), 360.0 - 0.8 * 1.2 * 0.2, 1e-6);
    assert!(report.warnings[0].contains("reaches past the edge of its wall"), "{:?}", report.warnings);
}

#[test]
fn a_turret_above_a_flat_wall_does_not_deepen_a_window_in_it() {
    let segments = [add(&[block([0.0; 3], [4.0, 2.0, 2.0])]), add(&drum([4.0, 1.0, 0.0], 1.0, [0.0, 3.0]))];
    let brep = clean_solid(&free_window(&segments, [4.0, 0.0, 1.1], 1.0, 0.3));
    assert_near(first_hit(&brep, 3.51, 1.0), 0.3, 1e-6);
}
