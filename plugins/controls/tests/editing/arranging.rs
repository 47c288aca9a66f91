//! Commands and fields.

use std::sync::Arc;

use geometry::{Point, Vector};
use mocap::Action;
use model::Measures;
use planewright_controls::{Command, Device, Intent, Named, Quantity, ToolId};
use scene::parts::{Node, elements::Preset};

use crate::{BLOCK, Editor};

#[test]
fn an_unchanged_scene_does_no_geometry_work() {
    let mut editor = Editor::with(BLOCK);
    let state =
        |editor: &mut Editor| editor.built(|built| (built.generation(), built.buildings().next().unwrap().clone()));
    let before = state(&mut editor);
    editor.run(Command::SelectAll).run(Command::Set(Quantity::GridStep, 0.5, None));
    assert_eq!(state(&mut editor).0, before.0);
    assert!(Arc::ptr_eq(&state(editor.set_position(1, 0, 6.0)).1, &before.1));
}

#[test]
fn fields_move_and_tilt_a_face() {
    let mut editor = Editor::with(BLOCK);
    let (east, top) = (editor.element(1), editor.element(4));
    editor.run(Command::Set(Quantity::Position(east, 0), 8.0, None)).assert_volume(96.0);
    // The roof turns about x = 3, which is 1 m from the middle of the block.
    editor.run(Command::Set(Quantity::Slope(top), 10.0, None)).run(Command::Set(Quantity::Heading(top), 270.0, None));
    editor.assert_volume(32.0 * (3.0 + 10.0_f64.to_radians().tan()));
}

#[test]
fn a_change_that_would_break_the_scene_is_refused_whole() {
    let mut editor = Editor::with(BLOCK);
    let before = editor.scene();
    editor.set_position(0, 0, f64::NAN);
    assert!(
        editor.scene() == before && editor.last_notice().contains("elements[0].position"),
        "{}",
        editor.last_notice()
    );
}

#[test]
fn a_group_is_carried_by_its_core_and_copied_whole() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::SelectAll).run(Command::Group).run(Command::Duplicate).assert_volume(144.0);
    editor.select_element(4).run(Command::SetCore);
    editor.press(Action::Grab, Point::new(3.0, 2.0, 3.0), Vector::z());
    let lifted = geometry::Motion::translation(3.0, 2.0, 4.0);
    editor.send(Intent::Hand(Device::Disc, mocap::Gesture::Moved(Some(lifted))));
    editor.assert_volume(72.0 + 96.0);
    let Node::Group(group) = &editor.scene().elements[0] else { panic!("no group") };
    assert!(group.core == 4 && matches!(&group.members[0], Node::Element(west) if west.position.z == 2.5));
    assert_eq!(editor.run(Command::Ungroup).scene().elements.len(), 6);
}

#[test]
fn a_window_stays_on_its_wall_and_goes_with_it() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::UseTool(ToolId::Named("window"))).press(Action::Place, Point::new(6.05, 1.0, 1.5), Vector::x());
    let window = editor.scene().openings[0].clone();
    let recess = window.width * window.height * window.depth;
    editor.assert_volume(72.0 - recess);
    editor.run(Command::Duplicate);
    editor.set_position(1, 0, 7.0).assert_volume(84.0 - 2.0 * recess);
    assert!(editor.select_element(1).run(Command::Delete).scene().openings.is_empty());
    editor.run(Command::Undo).assert_volume(84.0 - 2.0 * recess);
}

#[test]
fn a_body_goes_to_a_wireframe_and_back_to_elements() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::ToWireframe).assert_volume(72.0);
    assert!(editor.scene().elements.is_empty() && editor.scene().wireframes[0].edges.len() == 12);
    editor.run(Command::MakeEditable).assert_volume(72.0);
    assert!(editor.scene().wireframes.is_empty() && editor.last_notice().contains("100.00%"));
}

#[test]
fn the_disc_draws_a_wire_tetrahedron_that_closes_with_its_last_edge() {
    let mut editor = Editor::new();
    let corners = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]].map(Point::from);
    editor.run(Command::UseTool(ToolId::Named("wire")));
    for (place, corner) in [0, 1, 2, 3, 0, 2, 2, 1, 3].into_iter().enumerate() {
        assert!(!editor.report().closed);
        // A second visit is a centimetre off, and must catch the vertex.
        editor.press(Action::Place, corners[corner] + Vector::repeat(if place > 3 { 0.01 } else { 0.0 }), Vector::z());
    }
    editor.assert_volume(1.0);
}

#[test]
fn the_disc_enters_a_vault_in_the_air_and_a_field_caps_it() {
    let mut editor = Editor::new();
    editor.run(Command::UseTool(ToolId::Named("surface")));
    for line in
        [[[0.0, 0.0, 0.0], [0.0, 4.0, 0.0]], [[2.0, 0.0, 0.0], [2.0, 4.0, 0.0]], [[0.0, 0.0, 1.0], [2.0, 0.0, 1.0]]]
    {
        line.into_iter().for_each(|point| _ = editor.press(Action::Place, point.into(), Vector::z()));
        // The second rail ends by itself, once it is as long as the first.
        if line[0][0] == 0.0 {
            editor.run(Command::Confirm);
        }
    }
    editor.run(Command::Confirm).run(Command::Confirm);
    editor.run(Command::Set(Quantity::Own(editor.selected(), "Steps"), 50.0, None));
    editor.run(Command::Set(Quantity::Own(editor.selected(), "Ends"), 1.0, None));
    let volume = editor.report().volume.unwrap();
    assert!((volume / (2.0 * std::f64::consts::PI) - 1.0).abs() < 1e-3, "{volume}");
}

#[test]
fn one_chosen_edge_is_rounded_and_stays_so_as_its_wall_moves() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::UseTool(ToolId::Named("round-edge"))).run(Command::Set(Quantity::OfTool, 1.0, None));
    editor.press(Action::Place, Point::new(6.0, 0.1, 1.5), Vector::x());
    let taken = 72.0 - editor.report().volume.unwrap();
    // No more than a flat chamfer between the fillet's feet, and a good part of a true quarter round.
    assert!((0.3..1.5).contains(&taken), "{taken}");
    editor.set_position(1, 0, 7.0).assert_volume(84.0 - taken);
    editor.press(Action::Place, Point::new(7.0, 0.1, 1.5), Vector::x()).assert_volume(84.0);
}

#[test]
fn floors_are_counted_where_there_is_headroom() {
    let roof = r#"{"position": [3, 1, 5], "normal": [0, -1, 1]}, {"position": [3, 3, 5], "normal": [0, 1, 1]}"#;
    let mut editor = Editor::with(&BLOCK.replace(r#"{"position": [3, 2, 3], "normal": [0, 0, 1]}"#, roof));
    let measures = Measures::of(&editor.built(|built| Vec::from_iter(built.buildings().cloned())), 3.0).unwrap();
    // At 4.5 m the roof is 3 m wide.
    let expected = [(measures.footprint, 24.0), (measures.height, 6.0), (measures.floor_area, 24.0 + 18.0)];
    assert!(
        measures.storeys == 2 && expected.iter().all(|(found, wanted)| (found - wanted).abs() < 1e-9),
        "{measures:?}"
    );
}

#[test]
fn no_two_commands_share_a_name_or_a_key() {
    for (place, first) in Named::all().iter().enumerate() {
        for second in &Named::all()[..place] {
            assert!(
                first.id != second.id && (first.usual_key != second.usual_key || first.usual_key.is_empty()),
                "{first:?}"
            );
        }
    }
}

#[test]
fn a_click_on_a_wall_puts_a_gable_roof_over_the_middle() {
    let mut editor = Editor::with(BLOCK);
    let gable = Preset::built_in().iter().position(|preset| preset.name == "gable roof").unwrap();
    editor.select_element(4).run(Command::Delete).run(Command::UseTool(ToolId::Preset(gable)));
    editor.click(Point::new(1.0, 0.0, 2.5));
    // The slopes rise 7 in 10 over 2 m.
    editor.assert_volume(6.0 * (4.0 * 2.5 + 4.0 * 1.4 / 2.0));
}

#[test]
fn a_click_on_the_disc_of_a_wall_puts_a_window_there() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::UseTool(ToolId::Named("window")));
    editor.click(Point::new(3.0, 0.0, 1.5));
    editor.assert_volume(72.0 - 1.2 * 1.2 * 0.2);
}

#[test]
fn a_drag_in_the_colour_picker_is_one_step_of_undo() {
    let mut editor = Editor::with(BLOCK);
    let (before, drag) = (editor.scene(), Some(model::Drag::begin()));
    editor.select_element(0);
    for red in [10, 20, 30] {
        editor.run(Command::SetMaterial(scene::parts::Material::Colour([red, 0, 0]), drag));
    }
    assert_eq!(editor.scene().looks.len(), 1);
    assert_eq!(editor.run(Command::Undo).scene(), before);
}
