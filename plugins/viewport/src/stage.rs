//! The ground and the lights.

use bevy::{
    light::{CascadeShadowConfig, CascadeShadowConfigBuilder, NotShadowCaster, cluster::GlobalClusterSettings},
    prelude::*,
};
use controls::Viewpoint;
use scene::files::Georeference;

use crate::{
    ViewSettings,
    palette::{HORIZON, tint},
    space::{Space, upright},
};

/// With the default exposure these add up to just under white on a face that looks at the sun.
const AMBIENT: f32 = 1150.0;
const SUNLIGHT: f32 = 1650.0;
const FILL: f32 = 380.0;

#[derive(Component, PartialEq)]
pub(crate) enum Prop {
    Ground,
    Sun,
    /// A weak light from beside the camera, so that faces in shade differ from each other.
    Fill,
}

pub(crate) fn spawn(
    mut commands: Commands,
    mut clusters: ResMut<GlobalClusterSettings>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    // There are no point lights to sort.
    clusters.gpu_clustering = None;
    commands.insert_resource(ClearColor(tint(HORIZON, 1.0)));
    commands.insert_resource(GlobalAmbientLight {
        color: Color::srgb(0.95, 0.975, 1.0),
        brightness: AMBIENT,
        ..default()
    });
    let matt = StandardMaterial {
        base_color: Color::srgb_u8(203, 214, 192),
        perceptual_roughness: 1.0,
        reflectance: 0.0,
        ..default()
    };
    let ground = Plane3d::default().mesh().size(1.0, 1.0).subdivisions(8);
    commands.spawn((Prop::Ground, Mesh3d(meshes.add(ground)), MeshMaterial3d(materials.add(matt)), NotShadowCaster));
    commands.spawn((Prop::Sun, DirectionalLight { color: Color::srgb(1.0, 0.985, 0.95), ..default() }));
    commands.spawn((Prop::Fill, DirectionalLight { illuminance: FILL, ..default() }));
}

/// Little sun gets into a room, and the eye would adapt.
pub(crate) fn light_rooms(walk: Res<controls::Walk>, mut ambient: ResMut<GlobalAmbientLight>) {
    ambient.brightness = AMBIENT * if walk.0.is_some() { 1.6 } else { 1.0 };
}

/// Keeps the ground under the view, and spends the shadow map on what is in it.
pub(crate) fn follow_camera(
    mut props: Query<(&Prop, &mut Transform, Option<(&mut DirectionalLight, &mut CascadeShadowConfig)>)>,
    viewpoint: Res<Viewpoint>,
    settings: Res<ViewSettings>,
    (built, mut measured): (model::Built, Local<(u64, f32)>),
    space: Res<Space>,
) {
    let (generation, lowest) = &mut *measured;
    if std::mem::replace(generation, built.generation()) != built.generation() {
        *lowest =
            built.shapes().filter_map(model::Shape::bounds_above_ground).map(|bounds| bounds.min.z).fold(0.0, f64::min)
                as f32;
    } else if !viewpoint.is_changed() && !settings.is_changed() {
        return;
    }
    let span = (viewpoint.pixel_size(&viewpoint.focus) * viewpoint.center.y * 2.0) as f32;
    let distance = (viewpoint.eye - viewpoint.focus).norm() as f32;
    let shining_from = |direction| Transform::default().looking_to(-upright(&direction), Vec3::Y);
    for (prop, mut transform, light) in &mut props {
        *transform = match prop {
            // Just under the lowest floor, so that it hides nothing and the two never flicker.
            Prop::Ground => Transform::from_translation(space.to_bevy(&viewpoint.focus).with_y(*lowest - span * 1e-3))
                .with_scale(Vec3::splat(span * 200.0)),
            Prop::Sun => shining_from(settings.sun.direction()),
            Prop::Fill => shining_from(viewpoint.frame.right * 0.8 - viewpoint.forward()),
        };
        if let (Prop::Sun, Some((mut light, mut cascades))) = (prop, light) {
            light.illuminance = if settings.sun.direction().z > 0.0 { SUNLIGHT } else { 0.0 };
            light.shadow_maps_enabled = settings.sun.shadows;
            let (minimum_distance, maximum_distance) = ((distance - span * 1.3).max(0.0), distance + span * 1.3);
            *cascades =
                CascadeShadowConfigBuilder { num_cascades: 1, minimum_distance, maximum_distance, ..default() }.build();
        }
    }
}

/// Puts the sun at the latitude of the scene's map, when it gets one.
pub(crate) fn follow_site(
    document: model::Document,
    mut settings: ResMut<ViewSettings>,
    mut known: Local<Option<Georeference>>,
) {
    if *known != document.settings().georeference {
        known.clone_from(&document.settings().georeference);
        settings.sun.latitude = known.as_ref().and_then(Georeference::latitude).unwrap_or(settings.sun.latitude);
    }
}
