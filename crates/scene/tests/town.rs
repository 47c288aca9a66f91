//! A town: each house is cut by itself, a change redoes only its own, and too much is refused.

#[path = "common/town.rs"]
mod town;

use planewright_scene::{
    Evaluator, Report, Rule, Scene,
    parts::{self, Finish, Node, Opening, finish::Scheme, opening::Kind},
};
use town::{PIERCED_VOLUME, town, with_openings};

#[test]
fn every_house_gets_its_openings_and_keeps_them_through_changes() {
    for rule in [Rule::Sheets, Rule::Solid] {
        let (mut scene, mut evaluator) = (with_openings(town(60)), Evaluator::default());
        scene.rule = rule;
        let report = Report::of(&evaluator.evaluate(&scene));
        assert!(
            (report.volume.unwrap() / 60.0 - PIERCED_VOLUME).abs() < 1e-6 && report.warnings.is_empty(),
            "{report:?}"
        );
        let changes: [fn(&mut Scene); 5] = [
            |scene| push(scene, 0),
            |scene| scene.openings[7].width = 2.0,
            |scene| _ = scene.openings.remove(3),
            |scene| push(scene, 13),
            |scene| push(scene, 0),
        ];
        for change in changes {
            change(&mut scene);
            assert_eq!(evaluator.evaluate(&scene).bodies[0].brep, Evaluator::default().evaluate(&scene).bodies[0].brep);
        }
    }
}

#[test]
fn a_town_is_rounded_as_its_houses_are() {
    let rounded = |houses: usize| {
        let mut scene = with_openings(town(houses));
        scene.finish.push(Finish::new(Scheme::Combined));
        let report = Report::of(&Evaluator::default().evaluate(&scene));
        [report.volume.unwrap(), report.area, report.faces as f64].map(|all| all / houses as f64)
    };
    let (one, many) = (rounded(1), rounded(30));
    assert!(
        one[0] < PIERCED_VOLUME && one.iter().zip(many).all(|(one, many)| (many / one - 1.0).abs() < 1e-6),
        "{one:?} {many:?}"
    );
}

fn push(scene: &mut Scene, index: usize) {
    let Node::Element(wall) = &mut scene.elements[index] else { panic!("the town has no groups") };
    wall.position += wall.normal * 0.5;
}

#[test]
fn too_many_elements_in_a_long_file_are_counted_before_they_are_read() {
    // Each is faulty too, which only the reading proper would see.
    let many = vec!["{}"; 2_000_000].join(",");
    let refusal = |field: String| Scene::from_json(&format!(r#"{{"version": 1, {field}}}"#)).unwrap_err().to_string();
    let nested = format!(r#""elements": [{{}}, {{"group": [{many}]}}]"#);
    assert_eq!(refusal(nested), "elements: there are 2000001; the limit is 20000");
    let shapes = format!(r#""segments": [{{}}, {{"elements": [{many}]}}]"#);
    assert_eq!(refusal(shapes), "segments[1].elements: a segment has from 1 to 256 elements, not 2000000");
}

#[test]
fn an_opening_in_mid_air_gets_a_warning() {
    let mut scene = town(2);
    let window = |x: f64| Opening::new(Kind::Window, [x, 0.0, 1.5].into(), [1.0, 0.0, 0.0].into(), None);
    scene.openings = vec![window(4.0), window(9.0)];
    let report = Report::of(&Evaluator::default().evaluate(&scene));
    assert_eq!(report.warnings, ["opening 2 cuts nothing; move it onto a closed body"]);
}
