//! Every command that has a name, for menus, the shortcut sheet and the preferences file.

use scene::{
    drawing::View,
    parts::{opening::Kind, segment},
};

use super::{
    Command::{self, *},
    Request,
};
use crate::Tool;

/// A command that can have a key.
#[derive(Debug)]
#[non_exhaustive]
pub struct Named {
    /// The menu that it is in.
    pub menu: &'static str,
    /// Its name in the preferences file, which never changes.
    pub id: &'static str,
    /// What the user reads.
    pub label: &'static str,
    /// Its key until the user picks another; empty for none.
    pub usual_key: &'static str,
    /// What it does.
    pub command: Command,
}

const fn named(
    menu: &'static str,
    id: &'static str,
    label: &'static str,
    usual_key: &'static str,
    command: Command,
) -> Named {
    Named { menu, id, label, usual_key, command }
}

impl Named {
    /// All of them, menu by menu.
    pub const ALL: &[Self] = &[
        named("File", "new", "New", "Ctrl+N", Ask(Request::New)),
        named("File", "open", "Open…", "Ctrl+O", Ask(Request::Open)),
        named("File", "welcome", "Examples and recent files", "", Ask(Request::Welcome)),
        named("File", "import", "Import a model…", "Ctrl+I", Ask(Request::Import)),
        named("File", "save", "Save", "Ctrl+S", Ask(Request::Save)),
        named("File", "save-as", "Save as…", "Ctrl+Shift+S", Ask(Request::SaveAs)),
        named("File", "export", "Export the model…", "Ctrl+E", Ask(Request::Export)),
        named("File", "quit", "Quit", "Ctrl+Q", Ask(Request::Quit)),
        named("Edit", "undo", "Undo", "Ctrl+Z", Undo),
        named("Edit", "redo", "Redo", "Ctrl+Y", Redo),
        named("Edit", "copy", "Copy", "Ctrl+C", Copy),
        named("Edit", "paste", "Paste", "Ctrl+V", Paste),
        named("Edit", "duplicate", "Duplicate", "Ctrl+D", Duplicate),
        named("Edit", "delete", "Delete", "Delete", Delete),
        named("Edit", "flip", "Flip", "X", Flip),
        named("Edit", "mirror-x", "Mirror along X", "M", Mirror(0)),
        named("Edit", "mirror-y", "Mirror along Y", "Shift+M", Mirror(1)),
        named("Edit", "select-all", "Select all", "Ctrl+A", SelectAll),
        named("Arrange", "group", "Group", "Ctrl+G", Group),
        named("Arrange", "ungroup", "Ungroup", "Ctrl+Shift+G", Ungroup),
        named("Arrange", "set-core", "Make it the core", "K", SetCore),
        named("Arrange", "select-parent", "Select its group", "PageUp", SelectParent),
        named("Arrange", "save-preset", "Save as a preset", "", SavePreset),
        named("Arrange", "hide", "Hide or show", "H", ToggleHidden(None)),
        named("Arrange", "lock", "Lock or unlock", "Ctrl+L", ToggleLocked(None)),
        named("Arrange", "show-all", "Show and unlock all", "Shift+H", ShowAll),
        named("Model", "rule", "Sheets or solid", "Q", ToggleRule),
        named("Model", "snapping", "Snapping on or off", "G", ToggleSnapping),
        named("Model", "cutting", "Shapes add or cut", "Shift+X", ToggleCutting),
        named("Model", "round", "Round the body", "U", AddRounding),
        named("Model", "unround", "Remove the last rounding", "Shift+U", RemoveRounding(None)),
        named("Model", "next-solution", "Next solution", "J", NextSolution),
        named("Model", "to-wireframe", "Convert to wireframe", "", ToWireframe),
        named("Model", "make-editable", "Make editable", "", MakeEditable),
        named("View", "frame", "Frame", "F", Ask(Request::Frame)),
        named("View", "iso", "Isometric", "Ctrl+1", Ask(Request::Look(View::Iso))),
        named("View", "plan", "Plan", "Ctrl+2", Ask(Request::Look(View::Plan))),
        named("View", "south", "From the south", "Ctrl+3", Ask(Request::Look(View::South))),
        named("View", "east", "From the east", "Ctrl+4", Ask(Request::Look(View::East))),
        named("View", "north", "From the north", "Ctrl+5", Ask(Request::Look(View::North))),
        named("View", "west", "From the west", "Ctrl+6", Ask(Request::Look(View::West))),
        named("View", "parallel", "Perspective or parallel", "P", Ask(Request::ToggleParallel)),
        named("View", "cutaway", "Cut-away", "Shift+C", Ask(Request::ToggleCutaway)),
        named("View", "drawing", "Drawing", "Ctrl+P", Ask(Request::ToggleDrawing)),
        named("View", "present", "Present", "F11", Ask(Request::TogglePresenting)),
        named("Help", "shortcuts", "Keys and preferences", "F1", Ask(Request::ToggleShortcuts)),
        named("Help", "ring", "Ring menu", "Space", ToggleMenu),
        named("Tools", "select", "Select", "V", UseTool(Tool::Select)),
        named("Tools", "wall", "Wall", "W", UseTool(Tool::Wall)),
        named("Tools", "roof", "Roof", "R", UseTool(Tool::Roof)),
        named("Tools", "curved", "Curved wall", "C", UseTool(Tool::Curved)),
        named("Tools", "door", "Door", "D", UseTool(Tool::Opening(Kind::Door))),
        named("Tools", "window", "Window", "N", UseTool(Tool::Opening(Kind::Window))),
        named("Tools", "arch", "Arch", "A", UseTool(Tool::Opening(Kind::Arch))),
        named("Tools", "box", "Box", "B", UseTool(Tool::Segment(segment::Preset::Box))),
        named("Tools", "wire", "Wire", "L", UseTool(Tool::Wire)),
        named("Tools", "sketch", "Isometric sketch", "I", UseTool(Tool::Sketch)),
        named("Tools", "surface", "Surface", "S", UseTool(Tool::Sweep)),
        named("Tools", "round-edge", "Round an edge", "E", UseTool(Tool::RoundEdge)),
        named("Tools", "tape", "Tape measure", "T", UseTool(Tool::Tape)),
        named("Tools", "next-tool", "Next tool", "]", CycleTool(1)),
        named("Tools", "previous-tool", "Previous tool", "[", CycleTool(-1)),
        named("Drawing lines", "confirm", "Take a typed length, or end the line", "Enter", Confirm),
        named("Drawing lines", "step-back", "Step back", "Backspace", StepBack),
        named("Drawing lines", "next-point", "Next point at this spot", "Tab", NextPoint),
        named("Drawing lines", "cancel", "Cancel", "Escape", Cancel),
    ];

    /// The commands of one menu.
    pub fn in_menu(menu: &str) -> impl Iterator<Item = &'static Self> {
        Self::ALL.iter().filter(move |named| named.menu == menu)
    }
}
