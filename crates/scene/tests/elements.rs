//! Presets, their file, and making a body editable.

use std::{fs, path::Path};

use geometry::{Bounds, Brep, Point, Source, Vector, tolerance::COINCIDENT};
use planewright_scene::{
    Evaluator, Model, Rule, Scene, Trimming,
    parts::{
        Element, Node,
        elements::{DEEPEST_NESTING, Group, MOST_ELEMENTS, NotEditable, Preset, leaves, make_editable},
    },
    stages::other_shape,
};

fn flat(position: [f64; 3], normal: [f64; 3]) -> Node {
    Node::Element(Element::flat(position.into(), normal.into()))
}

fn placed(name: &str, position: [f64; 3], normal: [f64; 3]) -> Node {
    Preset::built_in().iter().find(|preset| preset.name == name).unwrap().placed(position.into(), normal.into())
}

/// The south, east, north and west walls of a house of 8 by 6.
fn walls() -> Vec<Node> {
    let sides =
        [([4.0, 0.0], [0.0, -1.0]), ([8.0, 3.0], [1.0, 0.0]), ([4.0, 6.0], [0.0, 1.0]), ([0.0, 3.0], [-1.0, 0.0])];
    sides.map(|([x, y], [east, north])| flat([x, y, 1.5], [east, north, 0.0])).into()
}

fn scene_of(rule: Rule, elements: Vec<Node>) -> Scene {
    let mut scene = Scene::default();
    (scene.rule, scene.elements) = (rule, elements);
    scene
}

fn volume(model: &Model) -> Result<f64, String> {
    let brep = &model.bodies[0].brep;
    brep.validate(COINCIDENT).map_err(|defect| defect.to_string())?;
    model.warnings.first().map_or(Ok((brep.volume() * 1e6).round() / 1e6), |warning| Err(warning.message.clone()))
}

#[test]
fn each_preset_gives_its_volume_under_both_rules() {
    let (south, east) = ([0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
    let boxed = [walls(), vec![flat([4.0, 3.0, 3.0], [0.0, 0.0, 1.0])]].concat();
    let gabled = [walls(), vec![placed("gable roof", [4.0, 3.0, 5.1], south)]].concat();
    let without_corner = [&boxed[2..], &[placed("corner", [7.5, 0.0, 1.5], south)]].concat();
    let with = |house: &[Node], node: Node| [house, &[node]].concat();
    // A column stands between the ground and a canopy of its own.
    let capped = vec![placed("square column", [0.0, 0.0, 1.5], east), flat([-0.2, 0.0, 3.0], [0.0, 0.0, 1.0])];
    // The dormer's front is 0.7 to the eaves and 0.56 more to the ridge, and its depth is height over pitch.
    let dormer = (1.26_f64.powi(3) - 0.7_f64.powi(3)) / 3.0 / 0.49;
    let cases = [
        ("corner", without_corner, 144.0),
        ("pilaster", with(&boxed, placed("pilaster", [8.3, 3.5, 1.5], east)), 144.45),
        ("square column", capped, 0.48),
        ("block", with(&boxed, placed("block", [2.0, 2.0, 4.0], [0.0, 0.0, 1.0])), 145.0),
        ("gable roof", gabled.clone(), 144.0 + 50.4),
        ("hip roof", with(&walls(), placed("hip roof", [4.0, 3.0, 5.1], south)), 144.0 + 25.2 + 12.6),
        ("dormer", with(&gabled, placed("dormer", [2.0, 1.0, 4.4], south)), 194.4 + dormer),
    ];
    assert!(cases.iter().map(|case| case.0).eq(Preset::built_in().iter().map(|preset| preset.name.as_str())));
    let mut wrong = Vec::new();
    for (name, elements, expected) in cases {
        for rule in [Rule::Sheets, Rule::Solid] {
            let found = volume(&Evaluator::default().evaluate(&scene_of(rule, elements.clone())));
            if !found.as_ref().is_ok_and(|found| (found - expected).abs() < 1e-5) {
                wrong.push(format!("{name}, {rule:?}: {found:?}, not {expected}"));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_users_preset_comes_back_where_it_was_made() {
    let node = placed("dormer", [3.0, -2.0, 5.0], [2.0, 1.0, 0.3]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/presets.json");
    assert_eq!(Preset::load_all(&path), Ok(Vec::new()));
    let presets = vec![Preset::from_node(" 屋根窓 \"A\" ", &node).unwrap()];
    Preset::save_all(&presets, &path).unwrap();
    assert_eq!(Preset::load_all(&path).unwrap(), presets);
    let again = [presets[0].placed(node.core().unwrap().position, node.core().unwrap().normal)];
    for (a, b) in leaves(&again).into_iter().zip(leaves(std::slice::from_ref(&node))) {
        assert!((a.position - b.position).norm() + (a.normal - b.normal).norm() < 1e-12);
    }
    assert_eq!(Preset::from_node(" ", &node), None);
    assert_eq!(Preset::from_node("empty", &Node::Group(Group::new(Vec::new(), 0))), None);
}

#[test]
fn the_presets_file_is_read_or_its_fault_is_named() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/version-1-presets.json");
    assert_eq!(Preset::load_all(&sample).unwrap()[0].name, "bay");
    let (text, folder) = (fs::read_to_string(sample).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("presets.json");
    for (good, bad, expected) in [
        ("\"version\": 1", "\"version\": 2", "version: 2 is newer"),
        ("[1, -1, 0]", "[0, 0, 0]", "presets[0].node.group[1].normal: has no direction"),
        ("\"bay\"", "\"\"", "presets[0].name: is blank"),
    ] {
        fs::write(&path, text.replace(good, bad)).unwrap();
        assert!(Preset::load_all(&path).unwrap_err().cause.starts_with(expected), "{expected}");
    }
    fs::write(&path, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    assert_eq!(Preset::load_all(&path).unwrap().len(), 1);
}

#[test]
fn a_block_on_a_map_grid_is_brought_to_the_ground_and_made_editable() {
    let size = Vector::new(8.0, 6.0, 3.0);
    for (low, offset) in [([1.0, 2.0, 0.0], [0.0; 3]), ([5e5, 4e5, 12.0], [-500_004.0, -400_003.0, -12.0])] {
        let mut block = Brep::block(Bounds { min: low.into(), max: Point::from(low) + size }, Source::Mesh(0));
        let found = make_editable(&block).unwrap();
        assert_eq!((found.nodes.len(), found.offset, found.match_share), (5, offset.into(), 1.0));
        let mut scene = scene_of(Rule::Solid, found.nodes);
        scene.extent = found.extent;
        assert_eq!(volume(&Evaluator::default().evaluate(&scene)), Ok(144.0));
        block.faces.pop();
        assert_eq!(make_editable(&block), Err(NotEditable::Open));
    }
}

#[test]
fn too_many_elements_and_too_deep_groups_are_refused() {
    let one = flat([0.0; 3], [1.0, 0.0, 0.0]);
    let check = |elements| scene_of(Rule::Sheets, elements).check().map_err(|fault| fault.cause);
    assert_eq!(check(vec![one.clone(); MOST_ELEMENTS]), Ok(()));
    assert_eq!(check(vec![one.clone(); MOST_ELEMENTS + 1]), Err("there are 20001; the limit is 20000".into()));
    let nested = |depth| vec![(0..depth).fold(one.clone(), |node, _| Node::Group(Group::new(vec![node], 0)))];
    assert!(Scene::from_json(&scene_of(Rule::Sheets, nested(DEEPEST_NESTING)).to_json()).is_ok());
    assert_eq!(check(nested(DEEPEST_NESTING + 1)), Err("groups nest at most 32 deep".into()));
}

/// Three terraces of 4 × 4 m climb round a corner, and the fourth quarter may go with the lowest or the highest.
#[test]
fn the_other_shape_is_found_kept_in_the_file_and_taken_back() {
    let mut scene = Scene::from_json(include_str!("samples/version-2-two-shapes.json")).unwrap();
    let (mut volumes, mut chosen) = (Vec::new(), None);
    for _ in 0..4 {
        volumes.push(volume(&Evaluator::default().evaluate(&scene)).unwrap());
        let (index, position) = other_shape(&scene.elements, scene.trimming(), scene.extent, chosen).unwrap();
        let Node::Element(element) = &mut scene.elements[index] else { panic!("there are no groups") };
        assert!((position - element.position).dot(&element.normal).abs() < 1e-9);
        (element.position, chosen) = (position, Some(index));
        scene = Scene::from_json(&scene.to_json()).unwrap();
    }
    assert!(volumes == [176.0, 208.0].repeat(2) || volumes == [208.0, 176.0].repeat(2), "{volumes:?}");
}

#[test]
fn a_plain_house_has_no_other_shape() {
    let house = [walls(), vec![placed("hip roof", [4.0, 3.0, 5.1], [0.0, -1.0, 0.0])]].concat();
    for chosen in [None, Some(0), Some(5)] {
        assert_eq!(other_shape(&house, Trimming::Auto, 100.0, chosen), None);
    }
}
