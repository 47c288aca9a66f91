//! Edits that must lose nothing.

use geometry::{Point, Vector};
use mocap::Action;
use model::{Change, Drag, Edit, FileRequest, Item, Part, Patch, Stored};
use planewright_controls::{Command, Intent, Quantity, ToolId, act};
use scene::{
    Scene, Trimming,
    parts::{Element, Material},
};

use crate::{BLOCK, Editor};

/// A mesh of 2 × 2 × 2 m with a name, a material and a chamfer, which stands 20 m from the block.
fn block_and_shed() -> String {
    let shed = r#", "meshes": [{"name": "shed", "finish": [{"scheme": "bisector", "distance": 0.2}],
        "vertices": [[20,0,0], [22,0,0], [22,2,0], [20,2,0], [20,0,2], [22,0,2], [22,2,2], [20,2,2]],
        "faces": [[[3,2,1,0]], [[4,5,6,7]], [[0,1,5,4]], [[1,2,6,5]], [[2,3,7,6]], [[3,0,4,7]]]}],
        "georeference": {"origin": [85000, 446000, 0]}}"#;
    format!("{}{shed}", BLOCK.strip_suffix('}').unwrap())
}

#[test]
fn make_editable_keeps_the_scene_as_it_is_and_the_body_as_it_looks() {
    let mut editor = Editor::with(&block_and_shed());
    let shed = editor.read(|document| document.ids().next_back().unwrap());
    editor.run(Command::Select(vec![shed])).run(Command::SetMaterial(Material::Glass, None));
    let (before, volume) = (editor.scene(), editor.report().volume.unwrap());
    assert!(volume < 72.0 + 8.0 - 0.1);
    editor.run(Command::MakeEditable).assert_volume(volume);
    let (after, model) = (editor.scene(), editor.model());
    assert!(
        after.meshes.is_empty() && after.trimming() == Trimming::Sheets && after.georeference == before.georeference
    );
    let body = model.bodies.iter().find(|body| body.name == "shed").unwrap();
    let mut sources = body.sharp.faces.iter().map(|face| face.source).filter(|source| source.index().is_some());
    assert!(sources.all(|source| model.looks[&source].material == Material::Glass));
}

#[test]
fn escape_cancels_make_editable() {
    let mut editor = Editor::with(&block_and_shed());
    let (shed, hand) = (editor.read(|document| document.ids().next_back().unwrap()), editor.1);
    let before = editor.run(Command::Select(vec![shed])).scene();
    act(editor.0.world_mut(), hand, Intent::Command(Command::MakeEditable));
    assert!(editor.hand().is_converting());
    act(editor.0.world_mut(), hand, Intent::Command(Command::Cancel));
    assert_eq!(editor.wait().scene(), before);
    assert!(editor.last_notice().contains("cancelled"));
}

#[test]
fn houses_in_one_mesh_are_made_editable_apart() {
    let mut editor = Editor::with(
        r#"{"version": 2, "meshes": [{"name": "row",
        "vertices": [[0,0,0], [2,0,0], [2,2,0], [0,2,0], [0,0,2], [2,0,2], [2,2,2], [0,2,2],
                     [2,0,0], [4,0,0], [4,2,0], [2,2,0], [2,0,3], [4,0,3], [4,2,3], [2,2,3]],
        "faces": [[[3,2,1,0]], [[4,5,6,7]], [[0,1,5,4]], [[1,2,6,5]], [[2,3,7,6]], [[3,0,4,7]],
                  [[11,10,9,8]], [[12,13,14,15]], [[8,9,13,12]], [[9,10,14,13]], [[10,11,15,14]], [[11,8,12,15]]]}]}"#,
    );
    let row = editor.read(|document| document.ids().next_back().unwrap());
    editor.run(Command::Select(vec![row])).run(Command::MakeEditable).assert_volume(20.0);
    assert!(editor.scene().meshes.is_empty());
    assert_eq!(Vec::from_iter(editor.model().bodies.into_iter().map(|body| body.name)), ["row", "row 2"]);
}

#[test]
fn an_imported_drawing_is_shown_and_saved_as_lines() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("plan.obj"), Editor::new());
    std::fs::write(&path, "v 0 0 0\nv 4 0 0\nv 4 3 0\nv 0 3 0\nl 1 2 3 4 1\n").unwrap();
    let report = editor.send(FileRequest::Import(path, Default::default())).report();
    assert_eq!((report.faces, report.line_length), (0, Some(14.0)));
    assert!(editor.scene().wireframes[0].drawing);
    assert_eq!(editor.built(|built| built.shapes().map(|shape| shape.shaded.creases.len()).sum::<usize>()), 4);
    assert_eq!(editor.built(|built| built.bounds()).unwrap().max, Point::new(4.0, 3.0, 0.0));
}

#[test]
fn a_failed_rebuild_costs_one_building_and_export_still_works() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut editor) = (folder.path().join("out.obj"), Editor::with(&block_and_shed()));
    // No edit can make a stage panic, so the mesh is damaged behind the checks' back.
    for mut stored in editor.0.world_mut().query::<&mut Stored>().iter_mut(editor.0.world_mut()) {
        if let Part::Mesh(mesh) = &mut stored.item.part {
            std::sync::Arc::make_mut(mesh).vertices.truncate(1);
        }
    }
    let shown = editor.report().volume.unwrap();
    editor.set_position(1, 0, 7.0);
    assert!(editor.last_notice().contains("could not be rebuilt"), "{}", editor.last_notice());
    editor.assert_volume(shown + 12.0);
    editor.send(FileRequest::Export(path.clone()));
    assert!(editor.last_notice().contains("mesh 1"), "{}", editor.last_notice());
    editor.send(FileRequest::Open(path)).assert_volume(84.0);
}

#[test]
fn a_chosen_edge_follows_a_mirror_and_a_turn() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::UseTool(ToolId::Named("round-edge"))).run(Command::Set(Quantity::OfTool, 1.0, None));
    editor.press(Action::Place, Point::new(6.0, 0.1, 1.5), Vector::x());
    let is_sharp = |editor: &mut Editor, [x, y]: [f64; 2]| {
        editor.model().bodies[0].brep.vertices.iter().any(|vertex| (vertex - Point::new(x, y, 0.0)).norm() < 1e-6)
    };
    let sharp =
        |editor: &mut Editor| [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]].map(|corner| is_sharp(editor, corner));
    assert_eq!(sharp(&mut editor), [true, false, true, true]);
    assert_eq!(sharp(editor.run(Command::SelectAll).run(Command::Mirror(0))), [false, true, true, true]);
    let group =
        editor.run(Command::Group).run(Command::Select(Vec::new())).read(|document| document.roots().next().unwrap());
    let core = editor
        .read(|document| document.element(document.core(document.roots().next().unwrap()).unwrap()).cloned())
        .unwrap();
    // Half a turn about the core, which is the middle of the wall at x = 6.
    assert_eq!((core.position, core.normal), (Point::new(6.0, 2.0, 1.5), Vector::x()));
    editor.run(Command::Set(Quantity::Heading(group), 270.0, None));
    let turned = [[6.0, 0.0], [12.0, 0.0], [12.0, 4.0], [6.0, 4.0]].map(|corner| is_sharp(&mut editor, corner));
    assert_eq!(turned, [true, true, false, true]);
}

#[test]
fn an_imported_scene_keeps_its_rounding_to_itself() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rounded.json");
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::AddRounding).send(FileRequest::Save(path.clone()));
    let rounded = editor.report().volume.unwrap();
    assert!(rounded < 72.0 - 1e-3 && !editor.scene().finish.is_empty());
    let mut host = Scene::from_json(&block_and_shed()).unwrap();
    (host.elements, host.meshes[0].finish) = (Vec::new(), Vec::new());
    editor.send(FileRequest::Start(Box::new(host))).send(FileRequest::Import(path, Default::default()));
    editor.assert_volume(8.0 + rounded);
}

#[test]
fn a_bad_move_in_a_drag_costs_only_itself() {
    let mut editor = Editor::with(BLOCK);
    let (before, drag, [east, north]) =
        (editor.scene(), Some(Drag::begin()), [1, 3].map(|index| editor.element(index)));
    for (id, place, normal) in [(east, [7.0, 2.0, 1.5], Vector::x()), (north, [3.0, f64::NAN, 1.5], Vector::y())] {
        let mut patch = Patch::default();
        patch.put(id, Item::from(Part::Element(Element::flat(place.into(), normal))));
        editor.0.world_mut().write_message(Edit::Change(editor.1, Change { label: "move".into(), patch, drag }));
    }
    editor.wait().assert_volume(84.0);
    assert_eq!(editor.run(Command::Undo).scene(), before);
}
