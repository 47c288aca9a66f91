//! Every command that has a name, for menus, the shortcut sheet and the preferences file.

use std::sync::LazyLock;

use scene::{Trimming, drawing::View};

use crate::{
    Command::{self, *},
    Device, Request, ToolId,
    toolbox::fixed_tools,
};

/// A command that can have a key.
#[derive(Debug)]
#[non_exhaustive]
pub struct Named {
    /// The menu that it is in.
    pub menu: &'static str,
    /// Its name in the preferences file, which never changes.
    pub id: &'static str,
    /// What the user reads.
    pub label: String,
    /// Its key until the user picks another; empty for none.
    pub usual_key: &'static str,
    /// What it does.
    pub command: Command,
}

fn named(menu: &'static str, id: &'static str, label: &str, usual_key: &'static str, command: Command) -> Named {
    Named { menu, id, label: label.into(), usual_key, command }
}

impl Named {
    /// All of them, in order within each menu.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Named>> = LazyLock::new(|| tools().chain(commands()).collect());
        &ALL
    }

    /// The commands of one menu.
    pub fn in_menu(menu: &str) -> impl Iterator<Item = &'static Self> {
        Self::all().iter().filter(move |named| named.menu == menu)
    }
}

/// What the user reads for a rule.
pub fn rule_name(rule: Trimming) -> &'static str {
    match rule {
        Trimming::Sheets => "nearest first",
        Trimming::Solid => "best fit",
        _ => "automatic",
    }
}

fn tools() -> impl Iterator<Item = Named> {
    fixed_tools().into_iter().map(|tool| tool.about(Device::Mouse)).filter_map(|about| {
        let ToolId::Named(id) = about.id else { return None };
        Some(named("Tools", id, &about.label, about.key, UseTool(about.id)))
    })
}

fn commands() -> Vec<Named> {
    vec![
        named("File", "new", "New", "Ctrl+N", Ask(Request::New)),
        named("File", "open", "Open…", "Ctrl+O", Ask(Request::Open)),
        named("File", "welcome", "Examples and recent files", "", Ask(Request::Welcome)),
        named("File", "import", "Import a model, map or plan…", "Ctrl+I", Ask(Request::Import)),
        named("File", "save", "Save", "Ctrl+S", Ask(Request::Save)),
        named("File", "save-as", "Save as…", "Ctrl+Shift+S", Ask(Request::SaveAs)),
        named("File", "export", "Export the model…", "Ctrl+E", Ask(Request::Export)),
        named("File", "picture", "Export a picture…", "Ctrl+Shift+E", Ask(Request::SavePicture)),
        named("File", "phones", "Build with a phone…", "", Ask(Request::Phones)),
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
        named("Building", "start-building", "Start a new building", "Shift+B", StartBuilding),
        named("Building", "split-building", "Move to a new building", "", MoveToBuilding(None)),
        named("Building", "join", "Join bodies, or leave them apart", "", ToggleJoin),
        named("Building", "own-construction", "Its own construction, or the scene's", "", ToggleOwnConstruction),
        named("Inside", "construct", "Construct", "Shift+K", ToggleConstruction),
        named("Inside", "storey", "One storey, or all", "Shift+S", ToggleStorey),
        named("Inside", "storey-up", "Storey above", "ArrowUp", StepStorey(1)),
        named("Inside", "storey-down", "Storey below", "ArrowDown", StepStorey(-1)),
        named("Inside", "storey-plan", "Plan of the storey", "Shift+P", ShowPlan),
        named("Inside", "walk", "Walk through", "Shift+V", Ask(Request::ToggleWalk)),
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
        named("Help", "search", "Find a command…", "Ctrl+K", Ask(Request::Search)),
        named("Help", "ring", "Ring menu", "Space", ToggleMenu),
        named("Tools", "next-tool", "Next tool", "]", CycleTool(1)),
        named("Tools", "previous-tool", "Previous tool", "[", CycleTool(-1)),
        named("Drawing lines", "confirm", "Take a typed length, or end the line", "Enter", Confirm),
        named("Drawing lines", "step-back", "Step back", "Backspace", StepBack),
        named("Drawing lines", "next-point", "Next point at this spot", "Tab", NextPoint),
        named("Drawing lines", "cancel", "Cancel", "Escape", Cancel),
    ]
}
