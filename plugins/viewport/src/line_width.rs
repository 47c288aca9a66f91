//! Bevy's lines are so many pixels wide, which is a hair on a fine display. Ours keep their width in points.

use bevy::prelude::*;

use crate::{
    grid::Grid,
    marks::{Seen, Through},
};

/// Of the lines that an entity keeps, in points.
#[derive(Component)]
pub(crate) struct LineWidth(pub f32);

pub(crate) fn follow_display(
    window: Single<&Window>,
    mut store: ResMut<GizmoConfigStore>,
    mut kept: Query<(Ref<LineWidth>, &mut Gizmo)>,
    mut last_scale: Local<f32>,
) {
    let scale = window.scale_factor();
    let is_rescaled = std::mem::replace(&mut *last_scale, scale) != scale;
    if is_rescaled {
        store.config_mut::<Seen>().0.line.width = 2.2 * scale;
        store.config_mut::<Through>().0.line.width = 2.2 * scale;
        store.config_mut::<Grid>().0.line.width = scale;
    }
    for (width, mut lines) in kept.iter_mut().filter(|(width, _)| is_rescaled || width.is_added()) {
        lines.line_config.width = width.0 * scale;
    }
}
