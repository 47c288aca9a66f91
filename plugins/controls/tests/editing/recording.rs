//! Recordings hold the scene and the edits of every device.

use std::path::Path;

use model::FileRequest;
use planewright_controls::Command;
use tracking::{Recorder, Source, Tracking};

use crate::{
    BLOCK, Editor,
    walk::{self, Dice},
};

pub fn replay(editor: &mut Editor, path: &Path) {
    let mut tracking = editor.0.world_mut().resource_mut::<Tracking>();
    tracking.hub_mut().set_replay_speed(f64::INFINITY);
    tracking.hub_mut().open(Source::parse(path.to_str().unwrap()).unwrap()).unwrap();
    while !editor.wait().get::<Tracking>().has_ended() {}
}

#[test]
fn random_work_with_mouse_keys_and_disc_replays_to_the_same_scene() {
    for seed in 0..4 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.jsonl");
        let (mut editor, mut dice) = (Editor::with(BLOCK), Dice(fastrand::Rng::with_seed(seed)));
        editor.0.world_mut().resource_mut::<Tracking>().recorder = Some(Recorder::create(&path).unwrap());
        for step in 0..120 {
            match dice.below(10) {
                _ if step == 40 && seed % 2 == 1 => _ = editor.send(FileRequest::new_scene()),
                0 => _ = editor.run(Command::Undo),
                1 => _ = editor.run(Command::Redo),
                _ => walk::act(&mut editor, &mut dice),
            }
        }
        let (made, mut other) = (editor.wait().scene(), Editor::new());
        replay(&mut other, &path);
        assert_eq!(other.scene(), made, "with seed {seed}");
    }
}

#[test]
fn a_replay_is_one_step_of_undo_away_from_the_work_that_was_open() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("empty.jsonl");
    let mut editor = Editor::new();
    editor.0.world_mut().resource_mut::<Tracking>().recorder = Some(Recorder::create(&path).unwrap());
    editor.wait().wait();
    let mut other = Editor::with(BLOCK);
    replay(&mut other, &path);
    assert!(other.scene().elements.is_empty());
    other.run(Command::Undo).assert_volume(72.0);
}
