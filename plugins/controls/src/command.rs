//! What keys, menus and panels ask for.

use bevy::prelude::Message;
use geometry::{Bounds, Vector};
use model::{Drag, ItemId};
use scene::{Trimming, drawing::View, parts::Material};

use crate::{Quantity, Stack};

/// Names a tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ToolId {
    /// One that is always there, by its name in the preferences file.
    Named(&'static str),
    /// The one that places a preset: the built-in ones count first.
    Preset(usize),
}

/// Something to do. Most act on the selection; [`Named`](crate::Named) gives their labels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the catalogue describes them")]
pub enum Command {
    Undo,
    Redo,
    /// Takes back a typed letter, or else a point; with neither, deletes.
    StepBack,
    /// Takes what was typed, or else ends the line being drawn.
    Confirm,
    /// Drops the work in hand, or else the selection.
    Cancel,
    /// Steps through points that appear at one spot.
    NextPoint,
    Type(char),
    UseTool(ToolId),
    CycleTool(isize),
    ToggleSnapping,
    ToggleCutting,
    ToggleRule,
    SetRule(Trimming),
    ToggleJoin,
    /// What is placed next belongs to a building of its own.
    StartBuilding,
    /// Moves the selection to the building of this name, or else to a new one.
    MoveToBuilding(Option<String>),
    /// Gives the building of this item another name.
    RenameBuilding(ItemId, String),
    /// Makes buildings of all closed bodies, or leaves them solid again.
    ToggleConstruction,
    /// Gives the building in hand a construction of its own, or takes that away.
    ToggleOwnConstruction,
    /// Names the storey with this many levels below it.
    RenameStorey(usize, String),
    /// Shows the storey at this place with all above it cut away, or else everything.
    ShowStorey(Option<usize>),
    ToggleStorey,
    /// Goes up or down by so many storeys.
    StepStorey(isize),
    /// Looks straight down on the storey that is shown, or else on the lowest.
    ShowPlan,
    Select(Vec<ItemId>),
    ToggleSelected(ItemId),
    SelectAll,
    SelectParent,
    Delete,
    Flip,
    Duplicate,
    /// Across the upright plane whose normal is this axis.
    Mirror(usize),
    Copy,
    Paste,
    Group,
    Ungroup,
    SetCore,
    SavePreset,
    Rename(ItemId, String),
    SetMaterial(Material, Option<Drag>),
    ToggleHidden(Option<ItemId>),
    ToggleLocked(Option<ItemId>),
    ShowAll,
    NextSolution,
    ToWireframe,
    MakeEditable,
    AddRounding,
    RemoveRounding(Option<(Stack, usize)>),
    /// Changes that follow each other with the same drag are one step of undo.
    Set(Quantity, f64, Option<Drag>),
    /// For the ring menu. From elsewhere it must go through the stream, to be recorded.
    Calibrate,
    ToggleMenu,
    /// Highlights the entry of the ring menu at this index.
    PointAt(usize),
    /// Chooses the highlighted entry.
    Choose,
    Ask(Request),
}

/// Something for the viewport or the panels to do.
#[derive(Message, Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the catalogue describes them")]
pub enum Request {
    Look(View),
    /// Fills the view with the selection, or else with everything.
    Frame,
    Show(Bounds),
    /// Turns the view by yaw and pitch in radians, and zooms out by a logarithm.
    Orbit(Vector),
    ToggleParallel,
    ToggleCutaway,
    TogglePresenting,
    ToggleDrawing,
    ToggleWalk,
    Search,
    SavePicture,
    ToggleShortcuts,
    Welcome,
    Phones,
    New,
    Open,
    Import,
    Save,
    SaveAs,
    Export,
    Quit,
}
