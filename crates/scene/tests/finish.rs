//! Wireframes and rounding as parts of a scene.

use geometry::Point;
use planewright_scene::{
    Evaluator, Model, Report, Scene,
    parts::{
        Node, Wireframe,
        finish::{Finish, Scheme},
    },
};

const ELL: &str = include_str!("../../../assets/examples/rounded-house.json");

fn evaluate(scene: &Scene) -> Model {
    Evaluator::default().evaluate(scene)
}

#[test]
fn samples_and_examples_build_closed_and_survive_saving() {
    for text in [
        include_str!("samples/version-1-finish.json"),
        include_str!("samples/version-1-wireframes.json"),
        include_str!("../../../assets/examples/wire-house.json"),
        include_str!("../../../assets/examples/seven-schemes.json"),
        ELL,
    ] {
        let scene = Scene::from_json(text).unwrap();
        let report = Report::of(&evaluate(&scene));
        assert!(report.closed && report.warnings.is_empty(), "{:?} in {text}", report.warnings);
        assert_eq!(Scene::from_json(&scene.to_json()), Ok(scene));
    }
}

#[test]
fn a_body_becomes_a_wireframe_that_gives_it_back() {
    let mut scene = Scene::from_json(include_str!("../../../assets/examples/cube-in-a-cube.json")).unwrap();
    for choice in 0..3 {
        scene.wireframes[0].choice = choice;
        let body = evaluate(&scene).bodies[0].brep.clone();
        let frame = Wireframe::from_brep(&body);
        let again = frame.solidify(0).solid(frame.choice).unwrap();
        let open_axis = |brep: &geometry::Brep| {
            (0..3).find(|&axis| brep.faces.iter().all(|face| brep.normal(face).unwrap()[axis] < 0.99))
        };
        assert_eq!(open_axis(&again), open_axis(&body));
    }
}

#[test]
fn a_chosen_edge_follows_its_wall_and_toggles() {
    let mut scene = Scene::from_json(ELL).unwrap();
    let mut finish = Finish::new(Scheme::CutWidth);
    finish.choose_edge(&evaluate(&scene).bodies[0].sharp, Point::new(4.1, 0.1, 1.0), 0.5);
    scene.elements_finish = vec![finish];
    let Node::Element(wall) = &mut scene.elements[1] else { panic!("the example has no groups") };
    wall.position.x = 5.5;

    let body = evaluate(&scene).bodies.remove(0);
    assert!((body.sharp.volume() - body.brep.volume() - 3.0 * 0.125).abs() < 1e-9);
    let finish = &mut scene.elements_finish[0];
    assert!(finish.chosen_segments(&body.sharp)[0].iter().all(|end| (end.x - 5.5).abs() + end.y.abs() < 1e-9));
    finish.choose_edge(&body.sharp, Point::new(5.5, 0.0, 2.0), 0.5);
    assert_eq!(finish.chosen_edges(), 0);
}

#[test]
fn a_request_past_the_limit_is_an_error_and_the_sharp_body_stays() {
    let mut scene = Scene::from_json(ELL).unwrap();
    scene.elements_finish = vec![Finish::new(Scheme::Combined)];
    scene.elements_finish[0].set_levels(20);
    let model = evaluate(&scene);
    assert!(model.errors[0].message.contains("the limit is 1000000"));
    assert_eq!(model.bodies[0].brep, model.bodies[0].sharp);
}

#[test]
fn faults_in_a_step_are_named() {
    for (step, expected) in [
        (r#""scheme": "combined""#, "finish[0].radius: is missing"),
        (r#""scheme": "combined", "radius": -1"#, "finish[0].radius: must be from 0"),
        (r#""scheme": "doo-sabin", "alpha": 0.2"#, "finish[0].alpha: means nothing"),
        (r#""scheme": "fillet""#, "finish[0].scheme: there is no scheme \"fillet\""),
        (r#""scheme": "doo-sabin", "min_angle": 200"#, "finish[0].min_angle: must be from 0 to 180"),
        (r#""scheme": "doo-sabin", "edges": [{"near": [0, 0, 0], "size": -1}]"#, "finish[0].edges[0].size: must be"),
    ] {
        let message =
            Scene::from_json(&format!(r#"{{"version": 1, "finish": [{{{step}}}]}}"#)).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
