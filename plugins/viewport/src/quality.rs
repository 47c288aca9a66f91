//! How finely the picture is drawn. With no GPU, it is smoothed only while it is still.

use bevy::{
    anti_alias::fxaa::Fxaa,
    core_pipeline::prepass::{DepthPrepass, NormalPrepass},
    light::{DirectionalLightShadowMap, ShadowFilteringMethod},
    pbr::ScreenSpaceAmbientOcclusion,
    prelude::*,
    render::renderer::RenderAdapterInfo,
};
use bevy_panorbit_camera::PanOrbitCamera;
use controls::Preferences;

use crate::pace::Stillness;

/// All that a camera has for the finest picture. Ambient occlusion rules out multisampling.
pub(crate) fn finest() -> impl Bundle {
    let occlusion = ScreenSpaceAmbientOcclusion { constant_object_thickness: 0.5, ..default() };
    (Msaa::Off, Fxaa::default(), ShadowFilteringMethod::Gaussian, occlusion)
}

pub(crate) fn set(
    mut commands: Commands,
    camera: Single<(Entity, Option<&mut Fxaa>), With<PanOrbitCamera>>,
    (preferences, adapter, stillness): (Res<Preferences>, Res<RenderAdapterInfo>, Res<Stillness>),
    mut shadows: ResMut<DirectionalLightShadowMap>,
    mut was_fine: Local<Option<bool>>,
) {
    let (camera, smoothing) = camera.into_inner();
    let has_gpu = || format!("{:?}", adapter.device_type) != "Cpu";
    if preferences.is_changed() {
        let is_fine = preferences.smoothing.unwrap_or_else(has_gpu);
        if was_fine.replace(is_fine) != Some(is_fine) {
            let mut camera = commands.entity(camera);
            if is_fine {
                camera.insert(finest());
            } else {
                camera.remove::<(ScreenSpaceAmbientOcclusion, DepthPrepass, NormalPrepass)>();
                camera.insert((Msaa::Off, Fxaa { enabled: false, ..default() }, ShadowFilteringMethod::Hardware2x2));
            }
        }
    }
    let is_wanted = *was_fine == Some(true) || preferences.smoothing.is_none() && stillness.0;
    shadows.size = match (*was_fine, is_wanted) {
        (Some(true), _) => 4096,
        (_, true) => 2048,
        _ => 1024,
    };
    smoothing
        .filter(|smoothing| smoothing.enabled != is_wanted)
        .into_iter()
        .for_each(|mut smoothing| smoothing.enabled = is_wanted);
}
