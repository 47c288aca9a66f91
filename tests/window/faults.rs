//! Faults that the window once had, and the dialogs that only it has.

use std::time::Duration;

use bevy::prelude::{AssetEvent, Assets, Image, Messages};
use panels::Colours;
use serde_json::json;

use crate::{
    common::{Folder, modeller::count},
    gamepad::Editor,
    screen::Screen,
};

const BLOCK: &str = r#"{"version": 2, "elements": [
    {"position": [-3, 0, 1], "normal": [-1, 0, 0]}, {"position": [3, 0, 1], "normal": [1, 0, 0]},
    {"position": [0, -2, 1], "normal": [0, -1, 0]}, {"position": [0, 2, 1], "normal": [0, 1, 0]},
    {"position": [0, 0, 3], "normal": [0, 0, 1]}]}"#;

/// By the formula of WCAG 2.
#[test]
fn text_has_enough_contrast_in_both_themes() {
    let luminance = |colour: [u8; 3]| {
        let linear = colour
            .map(|part| f64::from(part) / 255.0)
            .map(|part| if part <= 0.04045 { part / 12.92 } else { ((part + 0.055) / 1.055).powf(2.4) });
        0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05
    };
    for Colours { panel, button, hovered, field, selected, text, weak, accent, warning, good } in
        [Colours::LIGHT, Colours::DARK]
    {
        for ground in [panel, button, hovered, field, selected] {
            for ink in [text, weak, accent, warning, good] {
                let ratio = luminance(ink) / luminance(ground);
                assert!(ratio.max(1.0 / ratio) >= 4.5, "{ink:?} on {ground:?}");
            }
        }
    }
}

#[test]
fn a_command_is_found_by_typing_and_its_new_letters_show_at_once() {
    let folder = Folder::new();
    let mut screen = Screen::open(folder.write("block.json", BLOCK), "block.json");
    screen.keys("ctrl+k");
    assert_eq!(screen.type_line("constr")["scene"]["construction"], json!({}));
    // The window has fallen asleep with the schedule on it, and nothing on it may be missing.
    std::thread::sleep(Duration::from_secs(3));
    let panel = ["-crop", "270x600+1010+70", "rgb:-"];
    let asleep = screen.capture(&panel);
    screen.slowly(&["mousemove 641 690", "mousemove 640 690"]);
    assert!(asleep == screen.capture(&panel));
}

/// Bevy uploads a texture in the frame that announces its change.
#[test]
fn a_new_letter_is_uploaded_in_the_frame_that_draws_it() {
    let _turn = crate::screen::take_turn();
    let app = &mut Editor::new().0;
    let textures = |app: &bevy::app::App| {
        Vec::from_iter(app.world().resource::<Assets<Image>>().iter().map(|(_, image)| image.data.clone()))
    };
    (0..5).for_each(|_| app.update());
    for letters in ["Жюри", "ψηφίδα", "þórð"] {
        app.world_mut().resource_mut::<model::Notices>().tell(letters);
        app.world_mut().resource_mut::<Messages<AssetEvent<Image>>>().clear();
        let before = textures(app);
        app.update();
        let events = app.world().resource::<Messages<AssetEvent<Image>>>();
        assert!(textures(app) != before && !events.is_empty(), "{letters}");
        app.update();
    }
}

#[test]
fn escape_clears_a_key_that_is_awaited_and_then_closes_the_sheet() {
    let folder = Folder::new();
    let mut screen = Screen::open(folder.write("block.json", BLOCK), "block.json");
    let is_open = |screen: &Screen| screen.pixels_like(Colours::LIGHT.field) > 200_000;
    screen.keys("F1");
    screen.slowly(&["mousemove 358 181 click 1", "key Escape"]);
    let preferences: serde_json::Value = serde_json::from_str(&folder.read("home/preferences.json")).unwrap();
    assert!(is_open(&screen) && preferences["keys"]["select"] == "", "{preferences}");
    screen.keys("Escape");
    assert!(!is_open(&screen));
}

#[test]
fn a_name_that_is_being_typed_outlives_a_control_click() {
    let folder = Folder::new();
    let mut screen = Screen::open(folder.write("block.json", BLOCK), "block.json");
    screen.keys("v");
    screen.slowly(&[crate::FIRST_ROW, crate::NAME_FIELD, "type Porch"]);
    let state = screen.slowly(&["mousemove 600 400", "keydown ctrl", "mousedown 1", "mouseup 1", "keyup ctrl"]);
    assert_eq!(state["scene"]["elements"][0]["name"], "Porch");
}

#[test]
fn a_scene_is_never_saved_as_a_city_model_and_a_dropped_one_opens() {
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, "");
    screen.dismiss_welcome();
    screen.drop_file(&folder.write("block.json", BLOCK).path("block.json"));
    screen.client.wait_for(|state| count(state, "elements") == 5);
    screen.keys("ctrl+shift+s");
    screen.slowly(&["keydown ctrl", "key a", "keyup ctrl"]);
    screen.type_line("x.city.json");
    assert!(folder.path("x.json").exists() && !folder.path("x.city.json").exists());
}

#[test]
fn follow_puts_the_eye_where_a_tracked_body_is() {
    const ROOF: [u8; 3] = [176, 20, 160];
    let folder = Folder::new();
    let painted = BLOCK.replace(
        r#""version": 2"#,
        &format!(r#""version": 2, "looks": [{{"of": {{"element": 4}}, "material": {{"colour": {ROOF:?}}}}}]"#),
    );
    let mut screen = Screen::open(folder.write("block.json", painted), "block.json --present --follow head");
    for (position, sees_roof) in [([0.0, -4.0, 14.0], true), ([0.0, -14.0, 1.6], false)] {
        let start = std::time::Instant::now();
        while if sees_roof { screen.pixels_like(ROOF) < 80_000 } else { screen.pixels_like(ROOF) > 0 } {
            assert!(start.elapsed() < crate::common::modeller::PATIENCE, "the eye does not go to {position:?}");
            screen
                .client
                .send(json!({"type": "pose", "device": "head", "position": position, "rotation": [0, 0, 0, 1]}));
            screen.settle();
        }
    }
}
