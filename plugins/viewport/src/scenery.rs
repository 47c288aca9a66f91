//! The sky, and a figure that gives the model its scale.

use bevy::{
    light::{NotShadowCaster, NotShadowReceiver},
    mesh::VertexAttributeValues,
    pbr::{DistanceFog, FogFalloff},
    prelude::*,
};
use bevy_panorbit_camera::PanOrbitCamera;
use controls::{Lens, Viewpoint};
use geometry::{Bounds, Point};
use model::Built;

use crate::{
    palette::{HORIZON, ZENITH, tint},
    space::Space,
};

/// The sky is this many times as far away as what is looked at.
const SKY: f32 = 50.0;

#[derive(Component, PartialEq)]
pub(crate) enum Scenery {
    Sky,
    Figure,
}

pub(crate) fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut dome = Sphere::new(1.0).mesh().uv(16, 32);
    let heights =
        dome.attribute(Mesh::ATTRIBUTE_POSITION).and_then(VertexAttributeValues::as_float3).unwrap_or_default();
    // Its poles are on the Z axis, which is turned upright.
    let colour = |corner: &[f32; 3]| {
        tint(HORIZON, 1.0).mix(&tint(ZENITH, 1.0), corner[2].max(0.0).sqrt()).to_linear().to_f32_array()
    };
    let colours = Vec::from_iter(heights.iter().map(colour));
    dome.insert_attribute(Mesh::ATTRIBUTE_COLOR, colours);
    let dome = dome.rotated_by(Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2));
    let air = StandardMaterial { unlit: true, cull_mode: None, fog_enabled: false, ..default() };
    commands.spawn((
        Scenery::Sky,
        Mesh3d(meshes.add(dome)),
        MeshMaterial3d(materials.add(air)),
        NotShadowCaster,
        NotShadowReceiver,
    ));

    // 1.75 m tall: a radius, a straight length, and the middle of each limb.
    let limbs = [
        (0.16, 0.36, [0.0, 1.16]),
        (0.075, 0.8, [-0.085, 0.475]),
        (0.075, 0.8, [0.085, 0.475]),
        (0.05, 0.55, [-0.22, 1.1]),
        (0.05, 0.55, [0.22, 1.1]),
    ];
    let mut figure = Sphere::new(0.115).mesh().uv(12, 8).translated_by(Vec3::Y * 1.635);
    for (radius, length, [x, y]) in limbs {
        let limb = Capsule3d::new(radius, length).mesh().longitudes(12).latitudes(8).build();
        // They all have the same attributes.
        let _ = figure.merge(&limb.translated_by(Vec3::new(x, y, 0.0)));
    }
    let cloth = StandardMaterial {
        base_color: Color::srgb_u8(92, 116, 146),
        perceptual_roughness: 1.0,
        reflectance: 0.0,
        ..default()
    };
    commands.spawn((
        Scenery::Figure,
        Mesh3d(meshes.add(figure)),
        MeshMaterial3d(materials.add(cloth)),
        Visibility::Hidden,
    ));
}

pub(crate) fn follow(
    mut commands: Commands,
    camera: Single<Entity, With<PanOrbitCamera>>,
    mut props: Query<(&Scenery, &mut Transform, &mut Visibility)>,
    (viewpoint, space, built): (Res<Viewpoint>, Res<Space>, Built),
    mut closed: Local<(u64, Option<Bounds>)>,
) {
    if std::mem::replace(&mut closed.0, built.generation()) != built.generation() {
        let all = built.shapes().filter(|shape| shape.figures.volume().is_some()).filter_map(|shape| shape.bounds);
        closed.1 = all
            .min_by(|a, b| (a.min.y, -a.max.x).partial_cmp(&(b.min.y, -b.max.x)).unwrap_or(std::cmp::Ordering::Equal));
    } else if !viewpoint.is_changed() {
        return;
    }
    let distance = (viewpoint.eye - viewpoint.focus).norm() as f32;
    let falloff =
        FogFalloff::Linear { start: 1.5 * distance + 30.0, end: (7.0 * distance + 150.0).min(SKY * distance) };
    commands.entity(*camera).insert(DistanceFog { color: tint(HORIZON, 1.0), falloff, ..default() });
    for (prop, mut transform, mut visibility) in &mut props {
        let place = match prop {
            // With no GPU it would cost a pass over every pixel even where the ground hides it.
            Scenery::Sky => (matches!(viewpoint.lens, Lens::Perspective(_))
                && viewpoint.ray([viewpoint.center.x, 0.0].into()).direction.z > 0.0)
                .then(|| {
                    Transform::from_translation(space.to_bevy(&viewpoint.eye)).with_scale(Vec3::splat(SKY * distance))
                }),
            // Beside a model of a chair it would only be in the way.
            Scenery::Figure => closed.1.filter(|bounds| bounds.size().z > 2.0).map(|Bounds { min, max }| {
                Transform::from_translation(space.to_bevy(&Point::new(max.x + 0.7, min.y - 0.7, 0.0)))
                    .with_scale(Vec3::new(1.0, 1.0, 0.75))
            }),
        };
        visibility.set_if_neq(if place.is_some() { Visibility::Visible } else { Visibility::Hidden });
        *transform = place.unwrap_or_default();
    }
}
