//! Files, preferences, presets and autosave.

use std::{fs, time::Duration};

use model::{Autosave, FileRequest, Job, OpenFile, Presets};
use planewright_controls::{Command, Named, Preferences, load_from};
use scene::Units;

use crate::{BLOCK, Editor};

#[test]
fn preferences_of_version_1_open_whole() {
    let preferences =
        Preferences::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/preferences-1.json").as_ref()).unwrap();
    let key = |id| preferences.key(Named::all().iter().find(|named| named.id == id).unwrap());
    assert_eq!((preferences.units, preferences.text_scale, preferences.storey_height), (Units::Imperial, 1.5, 2.75));
    assert_eq!([key("undo"), key("round"), key("redo")], ["U", "", "Ctrl+Y"]);
    assert_eq!(preferences.button(&planewright_controls::PadAction::ALL[0]), "North");
    assert_eq!(preferences.smoothing, Some(false));
    assert_eq!(preferences.recent, [std::path::Path::new("house.json")]);
}

#[test]
fn preferences_and_presets_come_back_and_a_broken_file_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let mut editor = Editor::with(BLOCK);
        load_from(editor.0.world_mut(), folder.path());
        editor.0.update();
        editor
    };
    let mut editor = start();
    editor.0.world_mut().resource_mut::<Preferences>().units = Units::Imperial;
    let group = editor.run(Command::SelectAll).run(Command::Group).selected();
    editor.run(Command::Rename(group, "倉庫 \"A\"".into())).run(Command::SavePreset);
    let again = start();
    assert_eq!(
        (again.hand().units, &*again.get::<Presets>().own.last().unwrap().name),
        (Units::Imperial, "倉庫 \"A\"")
    );

    let path = folder.path().join("preferences.json");
    fs::write(&path, r#"{"version": 2}"#).unwrap();
    let mut editor = start();
    assert!(editor.last_notice().contains("preferences.json: is of version 2"));
    editor.0.world_mut().resource_mut::<Preferences>().text_scale = 2.0;
    editor.0.update();
    assert_eq!(fs::read_to_string(&path).unwrap(), r#"{"version": 2}"#);
}

#[test]
fn a_model_is_never_the_file_to_save_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("block.obj");
    let mut editor = Editor::with(BLOCK);
    editor.send(FileRequest::Export(path.clone())).send(FileRequest::Open(path.clone())).assert_volume(72.0);
    assert_eq!(editor.get::<OpenFile>().path(), None);
    editor.send(FileRequest::Import(path, Default::default())).assert_volume(144.0);
    editor.run(Command::Undo).send(FileRequest::Open(folder.path().join("missing.json"))).assert_volume(72.0);
    assert!(editor.last_notice().contains("missing.json: cannot be read"));
}

#[test]
fn undo_back_to_the_file_leaves_nothing_unsaved() {
    let mut editor = Editor::with(BLOCK);
    let is_unsaved = [Command::ToggleRule, Command::Undo, Command::Redo].map(|command| {
        let revision = editor.run(command).read(|document| document.revision());
        editor.get::<OpenFile>().is_unsaved(revision)
    });
    assert_eq!(is_unsaved, [true, false, true]);
}

#[test]
fn a_new_scene_has_no_history_even_if_the_old_one_was_emptied() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::SelectAll).run(Command::Delete).send(FileRequest::Start(Box::default())).run(Command::Undo);
    assert_eq!(editor.last_notice(), "Nothing to undo");
}

#[test]
fn only_the_copy_of_an_ended_program_is_offered() {
    let folder = tempfile::tempdir().unwrap();
    let leftovers = || Autosave::in_folder(folder.path()).unwrap().leftovers;
    let mut editor = Editor::with(BLOCK);
    editor.0.insert_resource(Autosave::in_folder(folder.path()).unwrap());
    let unsaved = editor.run(Command::ToggleRule).scene();
    while !fs::read_dir(folder.path()).unwrap().any(|entry| formats::extension(&entry.unwrap().path()) == "json") {
        std::thread::sleep(Duration::from_millis(50));
        editor.0.update();
    }
    assert_eq!(leftovers(), []);
    drop(editor);

    let mut editor = Editor::new();
    editor.0.insert_resource(Autosave::in_folder(folder.path()).unwrap());
    let path = editor.get::<Autosave>().leftovers[0].path.clone();
    assert_eq!(editor.send(FileRequest::Recover(path)).scene(), unsaved);
    drop(editor);
    assert_eq!(leftovers().len(), 1, "recovered work is still unsaved");
}

#[test]
fn a_panic_in_a_job_is_an_error_and_the_next_job_is_done() {
    let mut job = Job::default();
    let mut answer = |divisor: u32| {
        job.start(move || 12 / divisor);
        std::iter::repeat_with(|| job.poll_within_frame()).flatten().next().unwrap()
    };
    assert_eq!([answer(0), answer(4)], [Err("attempt to divide by zero".into()), Ok(3)]);
}

#[test]
fn a_mended_file_name_never_replaces_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    ["old.json", "old.obj"].into_iter().for_each(|name| std::fs::write(path(name), "").unwrap());
    for (typed, saved) in
        [("new", "new.json"), ("old", "old-2.json"), ("old.obj", "old.obj.json"), ("old.json", "old.json")]
    {
        assert_eq!(model::names::of_scene(path(typed)), path(saved));
    }
    for (picked, written) in [
        ("new.city.obj", "new.obj"),
        ("old.city.obj", "old-2.obj"),
        ("new.city.city.json", "new.city.json"),
        ("new.city.json", "new.city.json"),
        ("new.city.hall.obj", "new.city.hall.obj"),
    ] {
        assert_eq!(model::names::of_export(path(picked)), path(written));
    }
}
