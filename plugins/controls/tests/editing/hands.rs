//! Several hands at once, through the messages of the socket.

use geometry::Point;
use model::{FileRequest, Guest, find_guest};
use planewright_controls::{Command, Hand};
use scene::parts::elements::leaves;
use serde_json::{Value, json};
use tracking::{Recorder, Tracking};

use crate::{BLOCK, Editor, recording::replay, walk::Dice};

const EAST_WALL: [f64; 3] = [6.0, 2.0, 1.5];

impl Editor {
    fn tell(&mut self, hand: &str, mut message: Value) -> &mut Self {
        message["hand"] = hand.into();
        self.get::<Tracking>().hub().send(mocap::Message::parse(&message.to_string()).unwrap());
        self.wait()
    }

    /// The disc faces east.
    fn hold(&mut self, hand: &str, position: [f64; 3]) -> &mut Self {
        self.tell(hand, json!({"type": "pose", "device": "d", "position": position, "rotation": [0.5, 0.5, 0.5, 0.5]}))
    }

    fn push(&mut self, hand: &str, button: &str, pressed: bool) -> &mut Self {
        self.tell(hand, json!({"type": "button", "device": "d", "button": button, "pressed": pressed}))
    }

    fn carry(&mut self, hand: &str, from: [f64; 3], to: [f64; 3]) -> &mut Self {
        self.hold(hand, from).push(hand, "B", true).hold(hand, to).push(hand, "B", false)
    }

    fn told(&mut self, hand: &str) -> String {
        let guest = find_guest(self.0.world_mut(), hand).unwrap();
        self.0.world().get::<Guest>(guest).unwrap().notices.iter().next_back().unwrap().text.clone()
    }

    fn places(&mut self) -> Vec<f64> {
        leaves(&self.scene().elements).iter().map(|element| element.position.x).collect()
    }
}

#[test]
fn eight_hands_each_have_a_colour_and_their_own_undo() {
    let (mut editor, hands) = (Editor::new(), ["0", "1", "2", "3", "4", "5", "6", "7"]);
    for (x, hand) in (0..).zip(hands) {
        editor.hold(hand, [f64::from(x), 0.0, 1.0]);
    }
    hands.iter().for_each(|hand| _ = editor.push(hand, "A", true));
    editor.push("2", "Minus", true).push("5", "Minus", true).push("5", "Minus", true).run(Command::Undo);
    assert_eq!(editor.places(), [0.0, 1.0, 3.0, 4.0, 6.0, 7.0]);
    assert_eq!(editor.push("5", "Plus", true).places(), [0.0, 1.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let world = editor.0.world_mut();
    assert_eq!(
        std::collections::BTreeSet::from_iter(world.query::<&Guest>().iter(world).map(|own| own.colour)).len(),
        8
    );
}

#[test]
fn two_cannot_carry_the_same_thing_unless_the_first_is_lost() {
    let mut editor = Editor::with(BLOCK);
    editor.hold("a", EAST_WALL).push("a", "B", true);
    editor.carry("b", EAST_WALL, [9.0, 2.0, 1.5]).assert_volume(72.0);
    assert_eq!(editor.told("b"), "That is being moved by a");
    editor.select_element(1).run(Command::Delete).assert_volume(72.0);

    let lost =
        json!({"type": "pose", "device": "d", "position": [0, 0, 0], "rotation": [0, 0, 0, 1], "tracked": false});
    editor.tell("a", lost).carry("b", EAST_WALL, [9.0, 2.0, 1.5]).assert_volume(108.0);
    editor.hold("a", [7.0, 2.0, 1.5]).assert_volume(108.0);
}

#[test]
fn an_undo_is_refused_while_anothers_later_edit_stands() {
    let mut editor = Editor::with(BLOCK);
    editor.carry("a", EAST_WALL, [7.0, 2.0, 1.5]).carry("b", [7.0, 2.0, 1.5], [8.0, 2.0, 1.5]);
    editor.push("a", "Minus", true).assert_volume(96.0);
    assert_eq!(editor.told("a"), "Cannot undo \"carry\": b has changed it since");
    editor.push("b", "Minus", true).push("a", "Minus", true).assert_volume(72.0);
    editor.push("b", "Plus", true).assert_volume(72.0);
    assert!(editor.told("b").starts_with("Cannot redo"));
    editor.push("a", "Plus", true).push("b", "Plus", true).assert_volume(96.0);
}

#[test]
fn a_wall_is_not_undone_from_under_anothers_window() {
    let mut editor = Editor::new();
    editor.hold("a", EAST_WALL).push("a", "A", true);
    editor
        .tell("b", json!({"type": "hand", "name": "<b>", "tool": "window"}))
        .hold("b", EAST_WALL)
        .push("b", "A", true);
    assert_eq!(editor.push("a", "Minus", true).told("a"), "Cannot undo \"place\": <b> has built on it since");
    assert_eq!(editor.scene().openings.len(), 1);
    editor.push("b", "Minus", true).push("a", "Minus", true).push("b", "Plus", true);
    assert!(editor.told("b").ends_with("has removed what it belongs to") && editor.places().is_empty());
}

#[test]
fn a_repeated_press_counts_once() {
    let mut editor = Editor::new();
    for (seq, x) in [(1, 1.0), (2, 2.0), (1, 3.0), (2, 4.0), (3, 5.0)] {
        let press = json!({"type": "button", "device": "d", "button": "A", "pressed": true, "seq": seq});
        editor.hold("a", [x, 0.0, 1.0]).tell("a", press);
    }
    assert_eq!(editor.places(), [1.0, 2.0, 5.0]);
}

#[test]
fn a_dropped_hand_lets_go_and_stays_out_until_the_codes_change() {
    let mut editor = Editor::with(BLOCK);
    editor.hold("a", EAST_WALL).push("a", "B", true).hold("a", [7.0, 2.0, 1.5]);
    editor.0.world_mut().resource_mut::<Tracking>().drop_hand("a".into());
    editor.hold("a", [9.0, 2.0, 1.5]).push("a", "A", true).assert_volume(84.0);
    let world = editor.0.world_mut();
    assert_eq!(world.query::<&Hand>().iter(world).count(), 1);
    world.resource_mut::<Tracking>().change_codes().unwrap();
    editor.carry("a", [7.0, 2.0, 1.5], EAST_WALL).assert_volume(72.0);
}

#[test]
fn the_random_work_of_three_hands_and_the_mouse_replays_to_the_same_scene() {
    for seed in 0..3 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.jsonl");
        let (mut editor, mut dice) = (Editor::new(), Dice(fastrand::Rng::with_seed(seed)));
        editor.0.world_mut().resource_mut::<Tracking>().recorder = Some(Recorder::create(&path).unwrap());
        editor.send(FileRequest::new_scene());
        for _ in 0..200 {
            let (hand, place) = (["a", "b", "c"][dice.below(3)], [dice.below(8) as f64, dice.below(8) as f64, 1.0]);
            match dice.below(12) {
                0 => editor.stroke(Point::new(place[0], place[1], 0.0), Point::new(-2.0, place[1], 0.0)),
                1 => _ = editor.run(Command::Undo),
                2 => _ = editor.tell(hand, json!({"type": "hand", "tool": (["wall", "window"][dice.below(2)])})),
                3..6 => _ = editor.hold(hand, place),
                _ => _ = editor.push(hand, ["A", "A", "B", "Minus", "Plus", "One"][dice.below(6)], dice.below(5) > 0),
            }
        }
        let (made, mut other) = (editor.wait().scene(), Editor::new());
        replay(&mut other, &path);
        assert!(!made.elements.is_empty() && find_guest(other.0.world_mut(), "c").is_some());
        assert_eq!(other.scene(), made, "with seed {seed}");
    }
}
