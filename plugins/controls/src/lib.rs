//! Disc, remote, gamepad, mouse and keys become edits.
//!
//! Each device says what the user did as an [`Intent`]. The tool in hand turns intents into `Edit`
//! messages one at a time, each seeing the last applied, so the result never depends on the frame rate.

mod bench;
mod commands;
mod devices;
mod dial;
mod handles;
mod intent;
mod menu;
mod preferences;
mod rounding;
mod session;
mod tools;
mod viewpoint;

use bevy::prelude::*;
pub use commands::{Command, Named, Request};
pub use devices::{Covered, PadAction, Rebinding};
pub use dial::{Dial, Quantity, Scale};
pub use handles::{Grip, Handle, extent, selection_handles};
pub use intent::{Device, Intent, Modifiers, Pointer};
pub use menu::{Entry, Menu};
use model::EditSystems;
pub use preferences::{Preferences, load_from};
pub use rounding::Stack;
pub use session::{Addition, Prospect, Session};
pub use tools::Tool;
pub use viewpoint::{Lens, Viewpoint};

/// Turns devices into edits. It needs the model and tracking plugins, and no window.
pub struct ControlsPlugin;

impl Plugin for ControlsPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<Intent>()
            .add_message::<Request>()
            .init_resource::<Session>()
            .init_resource::<commands::Recovery>()
            .init_resource::<Viewpoint>()
            .init_resource::<Preferences>()
            .add_plugins(devices::plugin)
            .add_systems(
                Update,
                (preferences::keep.run_if(resource_changed::<Preferences>), intent::act_on_all)
                    .chain()
                    .in_set(EditSystems::Act),
            );
    }
}
