//! Recordings step through the ring menu and the tools by place, so a remote must always find them in this order.

use mocap::Action;
use model::{Built, Document};
use planewright_controls::{Command, Device, Entry, Hand, Menu, ToolId, User};

use crate::{BLOCK, Editor};

fn listing(document: Document, built: Built, hand: User) -> Vec<String> {
    let label = |entry: Entry| match entry {
        Entry::Page(page) => page.to_owned(),
        Entry::Command(label, _) => label,
        Entry::Field(field) => format!("{} by {}", field.label, field.step),
        other => panic!("{other:?}"),
    };
    let line = |page: Option<&'static str>| {
        let mut menu = Menu::default();
        menu.page = page;
        let labels: Vec<String> =
            menu.entries(&document, &built, &hand, hand.toolbox()).into_iter().map(label).collect();
        format!("{}: {}", page.unwrap_or("Ring"), labels.join(", "))
    };
    let first = Menu::default().entries(&document, &built, &hand, hand.toolbox());
    let pages =
        first.into_iter().filter_map(|entry| if let Entry::Page(page) = entry { Some(Some(page)) } else { None });
    let tools: Vec<String> = hand.toolbox().cycled(hand.device, &document).map(|tool| tool.label).collect();
    [None].into_iter().chain(pages).map(line).chain([format!("Tools: {}", tools.join(", "))]).collect()
}

#[test]
fn a_remote_finds_everything_where_version_1_has_it() {
    let mut editor = Editor::with(BLOCK);
    let wall = editor.element(0);
    editor.run(Command::Select(vec![wall])).run(Command::AddRounding);
    editor.0.world_mut().get_mut::<Hand>(editor.1).unwrap().device = Device::Disc;
    let found = editor.0.world_mut().run_system_cached(listing).unwrap();
    assert_eq!(found, Vec::from_iter(include_str!("../samples/ring-1.txt").lines()));
}

#[test]
fn a_remote_finds_the_fields_of_an_opening_as_version_1_has_them() {
    let mut editor = Editor::with(BLOCK);
    editor.run(Command::UseTool(ToolId::Named("door")));
    editor.press(Action::Place, [3.0, 0.0, 1.0].into(), [0.0, -1.0, 0.0].into());
    let found = editor.0.world_mut().run_system_cached(listing).unwrap();
    let sizes = "Width by 0.1, Depth by 0.1, Height by 0.1";
    assert_eq!(found[1], format!("Adjust: X by 0.1, Y by 0.1, Z by 0.1, {sizes}, Grid step by 0.05"));
}
