//! The lines of a recording that are about the document. `docs/socket.md` describes them.

use model::{Drag, Item, ItemId};
use scene::{Scene, parts::elements::Preset};
use serde::{Deserialize, Serialize};

/// The version of recordings that is written. Version 1 has none of these lines.
pub(crate) const VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Line {
    Scene {
        version: u64,
        scene: Box<Scene>,
        presets: Vec<Preset>,
        /// The scene's items have ids in one run from this.
        first_id: ItemId,
    },
    Edit {
        edit: Step,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        hand: Option<String>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Step {
    Undo,
    Redo,
    Change {
        label: String,
        items: Vec<(ItemId, Option<Item>)>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        settings: Option<Box<Scene>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        drag: Option<Drag>,
    },
}
