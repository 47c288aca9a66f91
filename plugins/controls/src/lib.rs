//! Disc, remote, gamepad, mouse and keys become edits.
//!
//! Each device says what the user did as an [`Intent`]. A [`Hand`]'s tool turns intents into `Edit` messages one at a
//! time, each seeing the last applied, so the result never depends on the frame rate.

mod actor;
mod catalogue;
mod claims;
mod command;
mod context;
mod converter;
mod devices;
mod field;
mod ghost;
mod hand;
mod handle;
mod held;
mod input;
mod intent;
mod menu;
mod parts;
mod preferences;
mod press;
mod preview;
mod roofs;
mod screens;
mod selection;
mod stack;
mod storeys;
mod toolbox;
mod tools;
mod viewpoint;
mod walk;

use bevy::prelude::*;
pub use catalogue::{Named, rule_name};
pub use command::{Command, Request, ToolId};
pub use devices::{Covered, PadAction, Rebinding};
pub use field::{NumberField, Quantity, Scale};
pub use ghost::Ghost;
pub use hand::{Hand, Menu};
pub use handle::{Handle, HandleKind};
pub use input::{Device, Modifiers, Pointer};
pub use intent::{Intent, act};
pub use menu::Entry;
use model::EditSystems;
pub use parts::kind_name;
pub use preferences::{Preferences, load_from};
pub use preview::{Addition, Preview};
pub use selection::{extent, fields_of, selection_handles};
pub use stack::Stack;
pub use toolbox::{Toolbox, User};
pub use tools::{About, Family, Tool, Usage};
pub use viewpoint::{Lens, Viewpoint};
pub use walk::{Walk, Walker};

/// Turns devices into edits. Add it after the model plugin. It needs the tracking plugin too, and no window.
pub struct ControlsPlugin;

impl Plugin for ControlsPlugin {
    fn build(&self, app: &mut App) {
        let hand = model::local_hand(app.world_mut());
        app.world_mut().entity_mut(hand).insert(Toolbox::default());
        let act = (
            preferences::keep.run_if(resource_changed::<Preferences>),
            intent::act_on_all,
            toolbox::follow_presets.run_if(resource_changed::<model::Presets>),
            devices::note_dragging,
            walk::begin_or_end,
        );
        app.add_message::<Intent>()
            .add_message::<Request>()
            .init_resource::<Viewpoint>()
            .init_resource::<Walk>()
            .init_resource::<Preferences>()
            .add_plugins(devices::plugin)
            .add_systems(Update, act.chain().in_set(EditSystems::Act))
            .add_systems(Update, screens::update.in_set(EditSystems::Show));
    }
}
