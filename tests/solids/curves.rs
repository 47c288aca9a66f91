//! Tangent surfaces, and curves on drawings.

use std::f64::consts::PI;

use geometry::Surface;
use serde_json::{Value, json};

use crate::checks::{
    add, as_stl, assert_near, block, case, clean_solid, cylinder, drawn, plan_lines, solid, stl_volume,
};

fn creases(scene: &Value) -> Vec<Vec<[f64; 2]>> {
    plan_lines(scene).into_iter().filter(|(kind, _)| kind == "crease").map(|(_, points)| points).collect()
}

fn length(lines: &[Vec<[f64; 2]>]) -> f64 {
    lines
        .iter()
        .flat_map(|line| line.windows(2))
        .map(|side| (side[0][0] - side[1][0]).hypot(side[0][1] - side[1][1]))
        .sum()
}

#[test]
fn round_ends_have_the_same_faces_however_they_are_turned() {
    let (circle, girth) = (52.0 * 9.0 * (PI / 52.0).sin(), 104.0 * 6.0 * (PI / 104.0).sin());
    for name in ["round-ends", "round-ends-turned"] {
        let brep = clean_solid(&case(name));
        assert_eq!(brep.faces.len(), 108);
        assert_near(brep.area(), 2.0 * (60.0 + circle) + 4.0 * (20.0 + girth), 1e-7);
    }
}

#[test]
fn turned_round_ends_get_the_full_radius() {
    let (brep, report) = solid(&case("round-ends-turned-filleted"));
    assert_eq!((report.full_share, report.warnings.len(), brep.shade().creases.len()), (Some(1.0), 0, 0));
}

#[test]
fn a_round_corner_meets_walls_at_any_angle() {
    // Two walls touch a cylinder of radius 2, at 100° round it.
    let (sine, cosine) = 100_f64.to_radians().sin_cos();
    let side =
        |x: f64, y: f64, reach: f64| json!({"halfspace": {"position": [x * reach, y * reach, 0], "normal": [x, y, 0]}});
    let storey = block([-20.0, -20.0, 0.0], [20.0, 20.0, 3.0]);
    let wing = |x: f64, y: f64, way: f64| {
        add(&[
            side(x, y, 2.0),
            side(-x, -y, 0.0),
            side(-y * way, x * way, 0.0),
            side(y * way, -x * way, 6.0),
            storey.clone(),
        ])
    };
    let tower = add(&[cylinder([0.0; 3], [0.0, 0.0, 1.0], 2.0), storey.clone()]);
    let brep = clean_solid(&json!({"version": 1, "segments": [wing(1.0, 0.0, 1.0), wing(cosine, sine, -1.0), tower]}));
    let shortest = brep
        .edges()
        .iter()
        .map(|uses| (brep.vertices[uses[0].ends[0]] - brep.vertices[uses[0].ends[1]]).norm())
        .fold(9.0, f64::min);
    let upright = |[a, b]: &&[geometry::Point; 2]| {
        (a.z - b.z).abs() > 1.0 && a.xy().coords.norm() < 2.01 && a.y > -0.01 && a.x > -0.4
    };
    assert!(shortest > 0.01, "{shortest}");
    assert_eq!(brep.shade().creases.iter().filter(upright).count(), 0);
}

#[test]
fn a_cone_meets_the_ball_that_it_is_tangent_to_in_one_circle() {
    let cone = json!({"cone": {"apex": [0, 0, 4], "axis": [0, 0, -1], "angle": 30}});
    let segments = [
        add(&[json!({"sphere": {"center": [0, 0, 0], "radius": 2}})]),
        add(&[cone, block([-9.0, -9.0, 1.0], [9.0; 3])]),
    ];
    let brep = clean_solid(&json!({"version": 1, "segments": segments}));
    let sides = brep.faces.iter().filter(|face| matches!(face.surface, Surface::Cone { .. }));
    assert_eq!(sides.map(|face| face.outer.len()).collect::<Vec<_>>(), [3; 104]);
    assert!(brep.faces.iter().all(|face| face.surface != Surface::Flat));
}

#[test]
fn a_chamfered_rim_draws_as_two_circles() {
    let scene = case("rim-chamfered");
    let lines = plan_lines(&scene);
    let radii: Vec<f64> = lines.iter().map(|(_, points)| points[0][0].hypot(points[0][1])).collect();
    assert_eq!((lines.len(), lines[0].1.len(), lines[1].1.len()), (2, 105, 105));
    assert_near(radii[0], 2.5, 1e-3);
    assert_near(radii[1], 3.0, 1e-3);
    // As quarter circles, and no polyline.
    let svg = drawn(&scene, "--view plan", "out.svg");
    let crease = svg.split("id=\"creases\"").nth(1).unwrap().split(" d=\"").nth(1).unwrap().split('"').next().unwrap();
    assert_eq!((crease.matches('A').count(), crease.matches('L').count()), (4, 0), "{crease}");
}

#[test]
fn a_chamfer_round_a_filleted_corner_has_lines_only_at_its_sides() {
    let corners = [[0, 0], [6, 0], [6, 4], [0, 4]].map(|[x, y]| json!({"near": [x, y, 1.5]}));
    let finish = json!([{"scheme": "combined", "radius": 1, "levels": 4, "edges": corners}, {"scheme": "cut-width", "width": 0.2}]);
    let scene = json!({"version": 1, "segments": [add(&[block([0.0; 3], [6.0, 4.0, 3.0])])], "finish": finish});
    let creases = creases(&scene);
    assert_eq!(creases.len(), 1);
    assert_near(length(&creases), 12.0 + 1.6 * PI, 0.01);
}

#[test]
fn groins_cross_at_the_crown() {
    let creases = creases(&case("groin-vault"));
    assert_near(length(&creases), 8.0 * 2_f64.sqrt(), 1e-5);
    assert!(creases.iter().flatten().all(|[x, y]| (x.abs() - y.abs()).abs() < 1e-5));
}

#[test]
fn the_mitres_of_fillets_run_to_the_flat_top() {
    let rim = [[3, 0], [6, 2], [3, 4], [0, 2]].map(|[x, y]| json!({"near": [x, y, 3]}));
    let finish = json!([{"scheme": "combined", "radius": 1, "levels": 4, "edges": rim}]);
    let scene = json!({"version": 1, "segments": [add(&[block([0.0; 3], [6.0, 4.0, 3.0])])], "finish": finish});
    assert_near(length(&creases(&scene)), 4.0 * 2_f64.sqrt() * (1.0 - (PI / 64.0).tan()), 1e-5);
}

#[test]
fn a_drum_that_touches_the_edges_of_a_roof_leaves_its_corners_as_faces() {
    let drum = add(&[cylinder([2.0, 2.0, 0.0], [0.0, 0.0, 1.0], 2.0), block([-9.0, -9.0, 3.0], [9.0, 9.0, 5.0])]);
    let window = json!({"kind": "window", "position": [2, 0, 1.5], "normal": [0, -1, 0]});
    let scene =
        json!({"version": 1, "segments": [add(&[block([0.0; 3], [4.0, 4.0, 3.0])]), drum], "openings": [window]});
    let (brep, circle) = (clean_solid(&scene), 52.0 * 4.0 * (PI / 52.0).sin());
    let roofs =
        brep.faces.iter().filter(|face| face.outer.iter().all(|&vertex| (brep.vertices[vertex].z - 3.0).abs() < 1e-9));
    assert_eq!(roofs.count(), 4);
    assert_near(stl_volume(&as_stl(&scene)).unwrap(), 48.0 + 2.0 * circle - 0.288, 1e-4);
}

#[test]
fn a_vault_and_a_turret_may_touch_one_edge_at_one_point() {
    let segments = [
        add(&[block([0.0; 3], [4.0, 4.0, 4.0])]),
        add(&[cylinder([2.0, 2.0, 0.0], [0.0, 0.0, 1.0], 2.0), block([-9.0, -9.0, 0.0], [9.0, 9.0, 5.0])]),
        add(&[cylinder([0.0, 2.0, 2.0], [1.0, 0.0, 0.0], 2.0), block([-2.0, -9.0, 2.0], [0.0, 9.0, 9.0])]),
    ];
    let (mut scene, circle) = (json!({"version": 1, "segments": segments}), 52.0 * 4.0 * (PI / 52.0).sin());
    scene["openings"] = json!([{"kind": "window", "position": [2, 0, 1.5], "normal": [0, -1, 0]}]);
    assert_near(clean_solid(&scene).volume(), 64.0 + 2.0 * circle - 0.288, 1e-6);
    assert_near(stl_volume(&as_stl(&scene)).unwrap(), 64.0 + 2.0 * circle - 0.288, 1e-4);
}
