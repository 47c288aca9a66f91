//! A seeded random walk through every kind of edit, against a plain list of scenes as the oracle of undo.

use geometry::{Point, Point2, Vector};
use mocap::Action;
use model::{FileRequest, Notices};
use planewright_controls::{Command, Intent, Modifiers, Named, NumberField, Pointer, Stack, ToolId, User, fields_of};
use scene::{Scene, parts::Material};

use crate::{BLOCK, Editor};

/// Beyond this many items the walk turns back, which keeps it quick.
const MOST_ITEMS: usize = 24;

/// And so it does beyond this many faces.
const MOST_FACES: usize = 100;

pub struct Dice(pub fastrand::Rng);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count.max(1))
    }

    pub fn pick<T: Clone>(&mut self, things: &[T]) -> Option<T> {
        things.get(self.below(things.len().max(1))).cloned()
    }

    /// On a grid, so that coplanar and coincident things are common.
    pub fn vector(&mut self, reach: usize) -> Vector {
        Vector::from_fn(|_, _| self.below(2 * reach + 1) as f64 - reach as f64)
    }
}

fn tools(hand: User) -> Vec<ToolId> {
    hand.toolbox().offered(hand.device).filter(|tool| tool.is_cycled).map(|tool| tool.id).collect()
}

fn fields(document: model::Document, built: model::Built, hand: User) -> Vec<NumberField> {
    let stack = Stack::of_item(&document, hand.selection.last().copied());
    let of_rounding =
        stack.steps(&document).first().map(|step| NumberField::of_rounding(stack, 0, step)).unwrap_or_default();
    hand.selection.iter().flat_map(|&id| fields_of(&document, &built, id)).chain(of_rounding).collect()
}

/// Does something that is at most one step of undo.
pub fn act(editor: &mut Editor, dice: &mut Dice) {
    let is_an_edit = |named: &&Named| {
        !matches!(
            named.command,
            Command::Undo | Command::Redo | Command::Ask(_) | Command::ToggleMenu | Command::SavePreset
        )
    };
    let command = match dice.below(10) {
        0 => dice.pick(&editor.0.world_mut().run_system_cached(tools).unwrap()).map(Command::UseTool),
        1 => Some(Command::Select(
            dice.pick(&editor.read(|document| document.ids().collect::<Vec<_>>())).into_iter().collect(),
        )),
        2 | 3 => {
            dice.pick(&Named::all().iter().filter(is_an_edit).collect::<Vec<_>>()).map(|named| named.command.clone())
        }
        4 => dice.pick(&editor.0.world_mut().run_system_cached(fields).unwrap()).map(|field| {
            Command::Set(
                field.quantity,
                (field.value + field.step * dice.vector(1).x).clamp(field.range[0], field.range[1]),
                None,
            )
        }),
        5 => dice.pick(Material::NAMED).map(|material| Command::SetMaterial(material, None)),
        6 | 7 => {
            let action =
                dice.pick(&[Action::Place, Action::Place, Action::Place, Action::Delete, Action::Flip]).unwrap();
            editor.press(action, Point::new(0.0, 0.0, 3.0) + dice.vector(3), dice.vector(1) + Vector::x() * 1e-3);
            None
        }
        _ => {
            let [from, middle, to] = [(); 3].map(|()| Point2::new(640.0, 360.0) + dice.vector(10).xy() * 25.0);
            let modifiers = Modifiers { shift: dice.below(4) == 0, control: dice.below(8) == 0 };
            for pointer in [Pointer::Pressed(from), Pointer::Moved(middle), Pointer::Released(to)] {
                editor.send(Intent::Pointer(pointer, modifiers));
            }
            None
        }
    };
    command.into_iter().for_each(|command| _ = editor.run(command));
}

#[test]
fn ten_thousand_edits_undos_and_reloads_end_in_the_expected_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.json");
    let (mut editor, mut dice) = (Editor::with(BLOCK), Dice(fastrand::Rng::with_seed(2026)));
    let (mut scenes, mut at, mut done) = (vec![editor.scene()], 0_usize, 0);
    let revision = |editor: &mut Editor| editor.read(|document| document.revision());
    while done < 10_000 {
        let before = revision(&mut editor);
        let scene = &scenes[at];
        let is_heavy = editor.read(|document| document.ids().count()) > MOST_ITEMS
            || editor.built(|built| built.figures().faces) > MOST_FACES;
        match dice.below(100) {
            _ if is_heavy && scene != &scenes[0] => (_, at) = (editor.run(Command::Undo), at - 1),
            roll if is_heavy || roll == 99 => {
                (scenes, at) =
                    (vec![editor.send(FileRequest::Start(Box::new(Scene::from_json(BLOCK).unwrap()))).scene()], 0)
            }
            0 => {
                editor.send(FileRequest::Save(path.clone())).send(FileRequest::Open(path.clone()));
                (scenes, at) = (vec![scene.clone()], 0);
            }
            1..25 => (_, at) = (editor.run(Command::Undo), at.saturating_sub(1)),
            25..35 => (_, at) = (editor.run(Command::Redo), (at + 1).min(scenes.len() - 1)),
            _ => {
                act(&mut editor, &mut dice);
                if revision(&mut editor) != before {
                    scenes.truncate(at + 1);
                    scenes.push(editor.scene());
                    at += 1;
                }
            }
        }
        assert_eq!(editor.scene(), scenes[at], "after {done} steps");
        let failure =
            editor.get::<Notices>().iter().find(|notice| notice.text.contains("could not be rebuilt")).cloned();
        assert!(
            failure.is_none(),
            "{failure:?} after {done} steps, in {}",
            editor.read(|document| document.snapshot().scene.to_json())
        );
        done += usize::from(revision(&mut editor) != before);
    }
}
