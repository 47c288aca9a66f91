//! Segments and openings, from the shell and as the window handles them.

mod common;

use std::f64::consts::PI;

use common::{Folder, obj_volume};
use geometry::{Motion, Point, Vector};
use scene::{
    Evaluator, Origin, Scene,
    parts::{
        Element, Node, Opening, Segment,
        elements::Curve,
        opening::Kind,
        segment::{Mode, Preset},
    },
};

const SAMPLE: &str = include_str!("../crates/scene/tests/samples/version-1-segments.json");
const HOUSE: f64 = 36.0 - 1.0 - 0.288 - 0.75 * PI;
const TOWER: f64 = 16.0 + PI / 3.0 - PI / 12.0 - 0.25 * (1.0 + PI / 8.0);

#[test]
fn the_sample_opens_whole_and_has_the_volume_of_its_parts() {
    let scene = Scene::from_json(SAMPLE).unwrap();
    assert_eq!(Scene::from_json(&scene.to_json()), Ok(scene));
    let folder = Folder::new();
    let report = folder.write("site.json", SAMPLE).report("build site.json -o site.obj");
    assert_eq!(report["warnings"], serde_json::json!([]));
    assert!((obj_volume(&folder.read("site.obj")).unwrap() - HOUSE - TOWER).abs() < 3e-3, "{report}");
}

#[test]
fn the_examples_are_valid_solids() {
    for text in [include_str!("../assets/examples/pavilion.json"), include_str!("../assets/examples/cottage.json")] {
        let model = Evaluator::default().evaluate(&Scene::from_json(text).unwrap());
        assert_eq!((&model.errors, &model.warnings), (&vec![], &vec![]));
        model.bodies.iter().for_each(|body| assert_eq!(body.brep.validate(1e-6), Ok(())));
    }
}

#[test]
fn bad_segments_and_openings_are_refused_with_their_place() {
    let cases = [
        (r#""radius": 0.5}}]},"#, r#""radius": -1}}]},"#, "segments[2].elements[0].sphere.radius: must be above 0"),
        (r#""angle": 45"#, r#""angle": 90"#, "segments[1].elements[0].cone.angle: the half angle"),
        ("[11, 1, 4]", "[11, -1, 4]", "segments[0].elements[0].box.max: must be above `min`"),
        ("[0, 0, 0.6, 0.8]", "[0, 0, 0, 0]", "segments[0].elements[0].box.rotation: must be a quaternion"),
        ("sphere", "torus", "segments[2].elements[0]: unknown variant `torus`"),
        (r#""wall": 0, "offset": [1"#, r#""wall": 5, "offset": [1"#, "openings[1].wall: index 5 is out of range"),
        (r#""wall": 0, "offset": [1"#, r#""offset": [1"#, "openings[1]: an opening has either"),
        (r#""normal": [0, 0, -1]"#, r#""normal": [0, 0, 1]"#, "segment 2 is unbounded"),
    ];
    let folder = Folder::new();
    for (old, new, expected) in cases {
        let message = folder.write("bad.json", SAMPLE.replace(old, new)).refusal("build bad.json -o out.obj");
        assert!(message.starts_with(&format!("error: bad.json: {expected}")), "{message}");
    }
}

#[test]
fn openings_stay_on_their_wall_and_say_when_they_miss_it() {
    let mut scene = Scene::from_json(SAMPLE).unwrap();
    scene.segments.clear();
    let motion = Motion::new(Vector::new(3.0, -7.0, 0.25), Vector::z() * 0.7);
    for node in &mut scene.elements {
        let Node::Element(element) = node else { panic!("the sample has no groups") };
        *element = element.moved(&motion);
    }
    let model = Evaluator::default().evaluate(&scene);
    let house = &model.body(Origin::Elements).unwrap().brep;
    assert!((house.volume() - (39.0 - 1.288)).abs() < 1e-9 && house.faces.len() == 15, "{house:?}");

    scene.openings[1].offset[0] = 9.0;
    assert!(Evaluator::default().evaluate(&scene).warnings[0].message.starts_with("opening 2 cuts nothing"));
}

#[test]
fn an_opening_is_where_it_was_put_on_a_curved_wall() {
    for radius in [4.0, -4.0] {
        let mut wall = Element::flat(Point::new(radius, 0.0, 1.0), Vector::x());
        wall.curve = Some(Curve { radius, axis: Vector::z() });
        let normal = Vector::new(0.6, 0.8, 0.0);
        let point = Point::new(0.0, 0.0, 1.5) + normal * radius;
        let place = |kind| Opening::new(kind, point, normal, Some((0, &wall))).place(Some(&wall));
        assert!((place(Kind::Window).0 - point).norm() + (place(Kind::Window).1 - normal).norm() < 1e-12);
        assert!((place(Kind::Door).0.z - 1.05).abs() < 1e-12);
    }
}

#[test]
fn presets_keep_their_centre_and_take_their_size_however_they_are_turned() {
    let motion = Motion::new(Vector::new(1.0, 2.0, 3.0), Vector::new(0.3, -0.5, 0.9));
    let expected =
        [([4.0, 3.0, 1.5], 1.0), ([4.0, 4.0, 1.5], PI / 4.0), ([4.0; 3], PI / 6.0), ([4.0, 4.0, 1.5], PI / 12.0)];
    for (&preset, (size, share)) in Preset::ALL.iter().zip(expected) {
        let segment = Segment::preset(preset, Mode::Add, Point::origin(), 2.0).moved(&motion);
        let segment = segment.resized(Vector::new(4.0, 3.0, 1.5));
        assert!((segment.size().unwrap() - Vector::from(size)).norm() < 1e-6, "{segment:?}");
        assert!((segment.center() - Point::new(1.0, 2.0, 3.0)).norm() < 1e-6, "{segment:?}");
        let mut scene = Scene::default();
        scene.segments.push(segment);
        let volume = Evaluator::default().evaluate(&scene).bodies[0].brep.volume();
        assert!((volume / (share * size.iter().product::<f64>()) - 1.0).abs() < 2e-3, "{preset:?}: {volume}");
    }
}
