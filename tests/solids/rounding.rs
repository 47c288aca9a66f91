//! Rounding that uses up faces, follows other rounding, or has no room.

use std::f64::consts::PI;

use geometry::Point;
use scene::parts::finish::{Finish, Scheme};
use serde_json::{Value, json};

use crate::{
    checks::{add, assert_near, block, case, clean_solid, cut, cylinder, evaluate, solid},
    common::Folder,
};

fn finished(segments: &[Value], finish: Value) -> Value {
    json!({"version": 1, "segments": segments, "finish": finish})
}

fn cube() -> Value {
    add(&[block([0.0; 3], [4.0; 3])])
}

#[test]
fn chamfers_that_meet_use_up_the_face_between_them() {
    let brep = clean_solid(&case("chamfers-meet"));
    assert_eq!((brep.faces.len(), brep.vertices.len()), (7, 10));
    assert_near(brep.volume(), 48.0, 1e-6);
}

#[test]
fn chamfers_make_a_wedge_a_pyramid_and_a_cone() {
    let chamfer = |width: f64, points: &[[i32; 3]]| json!([{"scheme": "cut-width", "width": width, "edges": points.iter().map(|near| json!({"near": near})).collect::<Vec<_>>()}]);
    let drum = add(&[cylinder([0.0; 3], [0.0, 0.0, 1.0], 3.0), block([-5.0, -5.0, 0.0], [5.0, 5.0, 4.0])]);
    let (apothem, base) = (3.0 * (PI / 104.0).cos(), 52.0 * 9.0 * (PI / 52.0).sin());
    for (body, finish, faces, volume) in [
        (cube(), chamfer(4.0, &[[2, 0, 4]]), 5, 32.0),
        (cube(), chamfer(2.0, &[[2, 0, 4], [4, 2, 4], [2, 4, 4], [0, 2, 4]]), 9, 32.0 + 32.0 / 3.0),
        (drum, chamfer(apothem, &[[3, 0, 4]]), 209, base * (4.0 - apothem * 2.0 / 3.0)),
    ] {
        let brep = clean_solid(&finished(&[body], finish));
        assert_eq!(brep.faces.len(), faces);
        assert_near(brep.volume(), volume, 1e-5);
    }
}

#[test]
fn chamfers_use_up_the_top_of_a_parapet() {
    let segments = [cube(), cut(&[block([0.5, 0.5, 3.0], [3.5, 3.5, 5.0])])];
    let rims = [0.0, 0.5].into_iter().flat_map(|at| [[2.0, at], [at, 2.0], [2.0, 4.0 - at], [4.0 - at, 2.0]]);
    let edges: Vec<Value> = rims.map(|[x, y]| json!({"near": [x, y, 4]})).collect();
    let brep = clean_solid(&finished(&segments, json!([{"scheme": "cut-width", "width": 0.25, "edges": edges}])));
    assert_eq!(brep.faces.len(), 18);
    assert_near(brep.volume(), 55.0 - 14.0 * 0.0625, 1e-6);
}

#[test]
fn a_chamfer_too_wide_takes_all_that_there_is_and_says_so() {
    let mut scene = case("chamfers-meet");
    scene["finish"][0]["width"] = json!(3);
    assert_near(clean_solid(&scene).volume(), 48.0, 1e-6);
    let warnings =
        Folder::new().write("in.json", scene.to_string()).report("build in.json -o out.obj")["warnings"].take();
    let warning = warnings[0].as_str().unwrap();
    assert!(
        warning.starts_with("0% of the edge length got the full size") && warning.contains(", 4) to ("),
        "{warning}"
    );
}

#[test]
fn fillets_that_meet_make_a_half_round() {
    let edges = json!([{"near": [2, 0, 4]}, {"near": [2, 4, 4]}]);
    let brep =
        clean_solid(&finished(&[cube()], json!([{"scheme": "combined", "radius": 2, "levels": 7, "edges": edges}])));
    assert_near(brep.volume(), 32.0 + 8.0 * PI, 1e-3);
}

#[test]
fn chamfers_and_fillets_follow_each_other() {
    let upright = [[0, 0], [4, 0], [4, 4], [0, 4]].map(|[x, y]| json!({"near": [x, y, 2]}));
    let top = json!([{"near": [2, 0, 4]}]);
    let corners = json!({"scheme": "combined", "radius": 1, "levels": 5, "edges": upright});
    // By Pappus: the section that is cut away, times the path of its centroid.
    let brep = clean_solid(&finished(&[cube()], json!([corners, {"scheme": "cut-width", "width": 0.3, "edges": top}])));
    assert_near(brep.volume(), 4.0 * (12.0 + PI) - 0.045 * (8.0 + 2.0 * PI * 0.9), 5e-3);

    let steps =
        json!([{"scheme": "cut-width", "width": 1, "edges": top}, {"scheme": "combined", "radius": 0.3, "levels": 3}]);
    assert_eq!(clean_solid(&finished(&[cube()], steps)).shade().creases.len(), 0);

    let mut rim = case("rim-chamfered");
    rim["finish"].as_array_mut().unwrap().push(json!({"scheme": "combined", "radius": 0.3}));
    assert_eq!(clean_solid(&rim).shade().creases.len(), 0);
}

#[test]
fn one_click_chooses_a_whole_rim() {
    let mut scene = case("rim-chosen");
    assert_near(clean_solid(&scene).volume(), 112.209, 1e-3);

    scene["finish"] = json!([]);
    let (sharp, mut finish) = (evaluate(&scene).bodies[0].sharp.clone(), Finish::new(Scheme::CutWidth));
    finish.choose_edge(&sharp, Point::new(3.0, 0.05, 4.0), 0.3);
    assert_eq!(finish.chosen_segments(&sharp).len(), 104);
    finish.choose_edge(&sharp, Point::new(-3.0, 0.05, 4.0), 0.3);
    assert_eq!(finish.chosen_edges(), 0);
}

#[test]
fn a_fillet_stops_short_of_a_room_and_says_where() {
    let (brep, report) = solid(&case("fillet-into-room"));
    // The room's corner is 0.3 m from both walls, so a radius of 1.02 would touch it.
    let radius = ((180.0 - 9.4 * 5.4 * 2.4 - brep.volume()) / 3.0 / (1.0 - PI / 4.0)).sqrt();
    assert!((0.75..1.03).contains(&radius), "{radius}");
    assert!(
        report.warnings[0].contains("was narrowed") && report.warnings[0].contains("near (9."),
        "{:?}",
        report.warnings
    );
}

#[test]
fn a_fillet_does_not_leave_a_small_cavity_outside() {
    let segments = [cube(), cut(&[block([0.1, 0.1, 1.9], [0.2, 0.2, 2.0])])];
    let finish = json!([{"scheme": "combined", "radius": 2, "levels": 3, "edges": [{"near": [0, 0, 2]}]}]);
    let (brep, report) = solid(&finished(&segments, finish));
    let corner = Point::new(0.1, 0.1, 1.95);
    let (_, _, normal) = brep
        .shade()
        .hit(&geometry::Ray {
            origin: corner + (Point::new(0.0, 0.0, 1.95) - corner) * 0.01,
            direction: (Point::new(0.0, 0.0, 1.95) - corner).normalize(),
        })
        .unwrap();
    assert!(normal.x + normal.y < 0.0 && report.warnings.len() == 1);
}

#[test]
fn a_fillet_rolls_over_the_facets_of_a_curve() {
    // A half drum of radius 3, whose two upright edges are rounded by far more than a facet is wide.
    let half = add(&[cylinder([0.0; 3], [0.0, 0.0, 1.0], 3.0), block([-5.0, 0.0, 0.0], [5.0, 5.0, 4.0])]);
    let edges = json!([{"near": [3, 0, 2]}, {"near": [-3, 0, 2]}]);
    let brep = clean_solid(&finished(
        std::slice::from_ref(&half),
        json!([{"scheme": "combined", "radius": 0.6, "levels": 5, "edges": edges}]),
    ));
    // Each fillet's centre is 0.6 from the flat side and 2.4 from the axis.
    let (angle, reach) = (0.25_f64.asin(), 2.4 * 0.25_f64.asin().cos());
    let lost = 4.5 * angle - 0.3 * reach - 0.18 * (PI / 2.0 + angle);
    assert_near(brep.volume(), 4.0 * (26.0 * 9.0 * (PI / 52.0).sin() - 2.0 * lost), 0.01);
    clean_solid(&finished(&[half], json!([{"scheme": "combined", "radius": 0.4, "levels": 2}])));
}
