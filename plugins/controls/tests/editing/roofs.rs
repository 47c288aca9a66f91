//! Outlines, whole roofs, underlays and neighbours, by mouse and by disc.

use geometry::{Motion, Point, Rotation, Vector};
use mocap::{Action, Gesture};
use model::{FileRequest, ItemId, Items};
use planewright_controls::{Command, Device, Intent, Pointer, Quantity, ToolId, Viewpoint};
use scene::{
    Evaluator, Report, Scene,
    parts::{Underlay, underlay::Tracing},
};

use crate::Editor;

const L: [[f64; 2]; 6] = [[-6.0, -6.0], [6.0, -6.0], [6.0, 0.0], [0.0, 0.0], [0.0, 6.0], [-6.0, 6.0]];

/// What a hip roof at 45° holds over that L: two wings of 6 × 12 m that share a pyramid.
const HIP_ON_L: f64 = 2.0 * 90.0 - 36.0;

fn at(x: f64, y: f64, z: f64) -> Point {
    Point::new(x, y, z)
}

fn usual_slope() -> f64 {
    35_f64.to_radians().tan()
}

impl Editor {
    fn latest() -> Self {
        Self::with(r#"{"version": 2}"#)
    }

    pub fn take(&mut self, tool: &'static str) -> &mut Self {
        self.run(Command::UseTool(ToolId::Named(tool)))
    }

    fn hover(&mut self, point: Point) -> &mut Self {
        let pixel = self.get::<Viewpoint>().pixel(&point).unwrap();
        self.send(Intent::Pointer(Pointer::Moved(pixel), Default::default()))
    }

    fn enter(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|letter| _ = self.run(Command::Type(letter)));
        self.run(Command::Confirm)
    }

    fn set_own(&mut self, id: ItemId, label: &'static str, value: f64) -> &mut Self {
        self.run(Command::Set(Quantity::Own(id, label), value, None))
    }

    /// A block of 10 × 6 × 3 m about the origin, with a hip roof at 45°.
    fn hipped() -> Self {
        let mut editor = Self::latest();
        editor.take("rectangle").click(at(-5.0, -3.0, 0.0));
        editor.hover(at(2.0, 2.0, 0.0)).enter("10x6").enter("").assert_volume(180.0);
        editor.take("whole-roof").click(at(0.0, -3.0, 1.0));
        let house = editor.selected();
        editor.set_own(house, "Roof pitch", 45.0).assert_volume(180.0 + 72.0);
        editor
    }

    fn draw_walls(&mut self, corners: &[[f64; 2]], order: &[usize]) {
        self.take("wall");
        for &side in order {
            let [from, to] = [side + side % 2, side + 1 - side % 2].map(|corner| corners[corner % corners.len()]);
            self.stroke(at(from[0], from[1], 0.0), at(to[0], to[1], 0.0));
        }
    }

    #[track_caller]
    fn assert_sound(&mut self) {
        let (report, scene) = (self.report(), self.scene());
        assert!(report.closed && report.warnings.is_empty(), "{report:?}");
        assert_eq!(self.model().bodies.len(), 1);
        assert_eq!(Report::of(&Evaluator::default().evaluate(&Scene::from_json(&scene.to_json()).unwrap())), report);
    }
}

#[test]
fn loose_walls_get_a_whole_roof_in_one_click_and_keep_their_windows() {
    let mut editor = Editor::latest();
    editor.draw_walls(&L, &[3, 0, 5, 1, 4, 2]);
    editor.take("roof").click(at(-3.0, -6.0, 3.0));
    editor.take("window").click(at(3.0, -6.0, 1.5));
    let (flat, window) = (editor.scene(), 1.2 * 1.2 * 0.2);
    editor.assert_volume(108.0 * 3.0 - window);

    editor.take("whole-roof").click(at(-3.0, -6.0, 1.0));
    editor.assert_volume(108.0 * 3.0 + HIP_ON_L * usual_slope() - window);
    editor.assert_sound();
    assert_eq!(editor.scene().elements.len(), 1);
    assert_eq!(editor.run(Command::Undo).scene(), flat);
}

#[test]
fn walls_that_make_no_loop_are_left_as_they_are() {
    let mut editor = Editor::latest();
    editor.draw_walls(&L, &[0, 1]);
    let before = editor.scene();
    editor.take("whole-roof").click(at(1.0, -6.0, 1.0));
    assert!(editor.scene() == before && editor.last_notice().contains("no closed loop"), "{}", editor.last_notice());
}

#[test]
fn a_courtyard_is_roofed_round() {
    let mut editor = Editor::latest();
    editor.draw_walls(&[[-7.0, -7.0], [7.0, -7.0], [7.0, 7.0], [-7.0, 7.0]], &[0, 1, 2, 3]);
    editor.draw_walls(&[[-3.0, -3.0], [3.0, -3.0], [3.0, 3.0], [-3.0, 3.0]], &[0, 1, 2, 3]);
    editor.take("whole-roof").click(at(-3.0, -7.0, 1.0));
    editor.assert_volume(160.0 * 3.0 + 40.0 * 4.0 * usual_slope());
}

#[test]
fn the_disc_gives_the_eaves_by_its_height_and_the_pitch_by_its_tilt() {
    let mut editor = Editor::latest();
    let walls = [(at(5.0, 0.0, 1.4), Vector::x()), (at(0.0, 3.0, 1.2), Vector::y()), (at(-5.0, 1.0, 1.5), Vector::x())];
    for (position, normal) in walls.into_iter().chain([(at(1.0, -3.0, 1.0), -Vector::y())]) {
        editor.press(Action::Place, position, normal);
    }
    editor.take("whole-roof").press(Action::Place, at(0.5, -1.0, 4.02), Vector::new(0.0, -1.0, 1.03));
    editor.assert_volume(240.0 + 72.0);

    // The south slope's handle is a metre up from the eaves. It is tilted by 15° where it is.
    let (place, tilt) =
        (Vector::new(1.0, -2.3, 4.7), |degrees: f64| Rotation::from_euler_angles(degrees.to_radians(), 0.0, 0.0));
    let pose = |degrees| Some(Motion::from_parts(place.into(), tilt(degrees)));
    editor.send(Intent::Hand(Device::Disc, Gesture::Pressed(Action::Grab, pose(45.0))));
    editor.send(Intent::Hand(Device::Disc, Gesture::Moved(pose(60.0))));
    let height = editor.model().bounds().unwrap().max.z - 4.0;
    assert!((height + height / 3_f64.sqrt() - 6.0).abs() < 1e-9, "{height}");
    editor.press(Action::Place, at(0.0, 0.0, 2.5), Vector::z()).assert_volume(150.0);
}

#[test]
fn the_roof_follows_a_wall_and_each_side_has_its_own_pitch_or_gable() {
    let mut editor = Editor::hipped();
    editor.take("select").stroke(at(5.0, -1.5, 1.0), at(6.0, -1.5, 1.0));
    editor.enter("2").assert_volume(12.0 * 18.0 + 90.0);
    editor.run(Command::Flip).assert_volume(12.0 * 18.0 + 90.0 + 9.0);
    editor.stroke(at(1.0, -1.5, 4.5), at(1.0, -1.5, 4.0));
    editor.enter("26.565051177078");
    assert!((editor.model().bounds().unwrap().max.z - 5.0).abs() < 1e-9);
    editor.assert_sound();
}

#[test]
fn a_skylight_stays_on_its_slope() {
    let mut editor = Editor::hipped();
    editor.take("window").click(at(0.0, -1.5, 4.5));
    let window = 1.2 * 1.2 * 0.2;
    editor.assert_volume(252.0 - window);
    let house = editor.read(|document| document.roots().find(|&id| document.roof_over(id).is_some()).unwrap());
    editor.set_own(house, "Wall height", 5.0).set_own(house, "Roof pitch", 30.0);
    editor.assert_volume(300.0 + 72.0 / 3_f64.sqrt() - window);
}

#[test]
fn a_dormer_a_chimney_an_annex_and_rounding_work_on_a_whole_roof() {
    let mut editor = Editor::hipped();
    let mut volume = 252.0;
    for (preset, place) in [(6, at(-1.0, -2.5, 3.5)), (3, at(1.5, -0.5, 5.5))] {
        editor.run(Command::UseTool(ToolId::Preset(preset))).click(place);
        editor.assert_sound();
        let added = editor.report().volume.unwrap() - volume;
        assert!((0.5..4.0).contains(&added), "{added}");
        volume += added;
    }
    editor.run(Command::Select(Vec::new())).run(Command::AddRounding);
    assert!(editor.report().closed && editor.report().full_share.is_some());

    let mut editor = Editor::hipped();
    editor.draw_walls(&[[5.0, -2.0], [9.0, -2.0], [9.0, 2.0], [5.0, 2.0]], &[0, 1, 2]);
    editor.take("whole-roof").run(Command::Set(Quantity::OfTool, 5.0, None)).click(at(9.0, -1.0, 1.0));
    editor.assert_volume(252.0 + 48.0);
    editor.assert_sound();
}

#[test]
fn a_polygon_takes_typed_lengths_and_is_pulled_up() {
    let mut editor = Editor::latest();
    editor.take("polygon").click(at(-6.0, -6.0, 0.0));
    editor.hover(at(0.0, -6.0, 0.0)).enter("12");
    L[2..].iter().chain(&L[..1]).for_each(|&[x, y]| editor.click(at(x, y, 0.0)));
    editor.click(at(-6.0, -6.0, 4.5));
    editor.assert_volume(108.0 * 4.5);

    [[8.0, -6.0], [10.0, -4.0], [10.0, -6.0], [8.0, -4.0]].into_iter().for_each(|[x, y]| editor.click(at(x, y, 0.0)));
    editor.enter("");
    assert!(editor.last_notice().starts_with("The outline crosses itself at (9 m, -5 m"), "{}", editor.last_notice());
}

#[test]
fn an_underlay_is_scaled_by_two_points_and_is_snapped_to_and_raised() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.obj");
    std::fs::write(&path, "v 0 0 0\nv 4.013 0 0\nv 4.013 2.5 0\nv 0 2.5 0\nl 1 2 3 4 1\n").unwrap();
    let (mut editor, mut scene) = (Editor::new(), Scene::latest());
    scene.underlays.push(Underlay::new(&path, &Tracing::read(&path).unwrap()));
    editor.send(FileRequest::Start(Box::new(scene))).take("tape").click(at(0.05, 0.0, 0.0));
    editor.click(at(0.05, 2.45, 0.0));
    editor.enter("5");

    editor.take("raise").click(at(9.0, -3.0, 0.0));
    assert!(editor.last_notice().starts_with("Click inside"));
    editor.stroke(at(3.0, 3.0, 0.0), at(3.0, 3.0, 2.0));
    editor.assert_volume(8.026 * 5.0 * 2.0);

    editor.run(Command::Undo).take("wall").press(Action::Place, at(8.05, 2.0, 1.5), Vector::new(1.0, 0.08, 0.0));
    editor.stroke(at(8.1, 4.0, 0.0), at(7.95, 0.5, 0.0));
    for wall in editor.scene().elements.iter().map(|wall| wall.core().unwrap()) {
        assert!((wall.position.x - 8.026).abs() < 1e-9 && wall.unit_normal().x.abs() == 1.0, "{wall:?}");
    }
    assert_eq!(editor.scene().elements.len(), 2);
}

#[test]
fn a_neighbour_is_not_moved_or_counted_until_it_is_made_editable() {
    let mut editor = Editor::with(
        r#"{"version": 2, "neighbours": [{"id": "way/1", "rings": [[[-5, -3], [5, -3], [5, 3], [-5, 3]]],
            "roof": {"shape": "hip", "pitch": 45}}]}"#,
    );
    let before = editor.scene();
    editor.take("select").stroke(at(0.0, -3.0, 1.0), at(0.0, -5.0, 1.0));
    assert!(editor.scene() == before && editor.built(|built| built.figures().faces) == 0);
    editor.run(Command::MakeEditable).assert_volume(252.0);
    assert_eq!(editor.model().bodies[0].name, "way/1");
    assert_eq!(editor.run(Command::Undo).scene(), before);
}
