//! Meshes, lines and the camera: the model in its materials, under a sky.
//!
//! The scene is Z-up in `f64`. Here it is turned to Bevy's Y-up axes.

pub mod palette;

mod buildings;
mod camera;
mod ghost;
mod grid;
mod highlights;
mod layer;
mod line_width;
mod marks;
mod pace;
mod picture;
mod quality;
mod scenery;
mod settings;
mod space;
mod stage;
mod underlays;

use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCameraPlugin, PanOrbitCameraSystemSet};
pub use buildings::Section;
use model::EditSystems;
pub use picture::PictureRequest;
pub use settings::{Cutaway, Sun, ViewSettings};

/// Shows the model. It needs a window, and the model and controls plugins.
pub struct ViewportPlugin;

impl Plugin for ViewportPlugin {
    fn build(&self, app: &mut App) {
        let show = (
            camera::obey,
            camera::keep_in_view,
            camera::follow_viewer,
            camera::follow_walker,
            camera::set_lens,
            buildings::find_section,
            layer::follow_space.run_if(resource_changed::<space::Space>),
            buildings::show,
            underlays::show,
            stage::follow_site,
            stage::light_rooms.run_if(resource_changed::<controls::Walk>),
            highlights::show_wires,
            highlights::show_selection,
            highlights::show_chosen_edges,
            ghost::show,
        );
        let draw = (
            camera::publish,
            stage::follow_camera,
            scenery::follow,
            picture::take,
            grid::draw,
            marks::draw_document,
            marks::draw_work_in_hand,
            marks::draw_guests,
            marks::draw_room,
            line_width::follow_display,
            pace::set,
            quality::set,
        );
        app.add_plugins(PanOrbitCameraPlugin)
            .init_resource::<ViewSettings>()
            .init_resource::<Section>()
            .init_resource::<pace::Stillness>()
            .init_resource::<picture::Pictures>()
            .add_message::<PictureRequest>()
            .init_resource::<space::Space>()
            .init_resource::<ghost::LocalGhost>()
            .init_gizmo_group::<marks::Seen>()
            .init_gizmo_group::<marks::Through>()
            .init_gizmo_group::<grid::Grid>()
            .add_systems(
                Startup,
                (camera::spawn, stage::spawn, scenery::spawn, marks::configure, pace::wake_on_messages),
            )
            .add_systems(Update, show.chain().in_set(EditSystems::Show))
            .add_systems(PostUpdate, draw.chain().after(PanOrbitCameraSystemSet).before(TransformSystems::Propagate));
    }
}
