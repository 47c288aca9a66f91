//! The view as a PNG file of any size, without the panels.

use std::path::PathBuf;

use bevy::{
    camera::RenderTarget,
    core_pipeline::tonemapping::Tonemapping,
    light::cluster::ClusterConfig,
    pbr::DistanceFog,
    prelude::*,
    render::{
        render_resource::TextureFormat,
        renderer::RenderDevice,
        view::{
            NoIndirectDrawing,
            screenshot::{Screenshot, ScreenshotCaptured},
        },
    },
};
use bevy_panorbit_camera::PanOrbitCamera;
use model::Notices;
use scene::drawing::Picture;

/// Shaders for a new camera compile meanwhile, so it is drawn until two pictures that are this many frames apart agree.
const FRAMES_APART: u32 = 4;
/// A view that keeps changing is taken as it is after so many pictures.
const MOST_TRIES: u32 = 12;

/// Asks for the view as a PNG file.
#[derive(Message, Debug, Clone)]
pub struct PictureRequest {
    /// The file.
    pub path: PathBuf,
    /// Its width and height in pixels.
    pub size: [u32; 2],
}

/// The picture that is being taken.
#[derive(Resource, Default)]
pub(crate) struct Pictures(Option<Taking>);

struct Taking {
    request: PictureRequest,
    camera: Entity,
    image: Handle<Image>,
    frames: u32,
    tries: u32,
    last: Option<Vec<u8>>,
}

impl Pictures {
    pub fn is_busy(&self) -> bool {
        self.0.is_some()
    }
}

pub(crate) fn take(
    (mut requests, mut pictures): (MessageReader<PictureRequest>, ResMut<Pictures>),
    view: Single<(&Transform, &Projection, Option<&DistanceFog>), With<PanOrbitCamera>>,
    (mut images, device, mut notices): (ResMut<Assets<Image>>, Res<RenderDevice>, ResMut<Notices>),
    mut commands: Commands,
) {
    let most = device.limits().max_texture_dimension_2d.min(8192);
    for request in requests.read().cloned() {
        if pictures.is_busy() {
            notices.warn("One picture is still being taken");
        } else if request.size.iter().any(|side| !(32..=most).contains(side)) {
            notices.warn(format!("A picture has from 32 to {most} pixels along each side"));
        } else {
            let image = images.add(Image::new_target_texture(
                request.size[0],
                request.size[1],
                TextureFormat::Rgba8UnormSrgb,
                None,
            ));
            let (lens, target) = (
                (*view.0, view.1.clone(), view.2.cloned().unwrap_or_default()),
                RenderTarget::Image(image.clone().into()),
            );
            let usual = (
                Camera3d::default(),
                Camera { order: -1, ..default() },
                Tonemapping::None,
                ClusterConfig::Single,
                NoIndirectDrawing,
            );
            let camera = commands.spawn((usual, lens, target, crate::quality::finest())).id();
            pictures.0 = Some(Taking { request, camera, image, frames: 0, tries: 0, last: None });
        }
    }
    if let Some(taking) = &mut pictures.0 {
        taking.frames += 1;
        if taking.frames == FRAMES_APART {
            commands.spawn(Screenshot::image(taking.image.clone())).observe(receive);
        }
    }
}

fn receive(
    captured: On<ScreenshotCaptured>,
    mut pictures: ResMut<Pictures>,
    mut notices: ResMut<Notices>,
    mut commands: Commands,
) {
    let (Some(mut taking), pixels) = (pictures.0.take(), captured.image.data.clone().unwrap_or_default()) else {
        return;
    };
    let is_blank = pixels.chunks(4).all(|pixel| Some(pixel) == pixels.get(..4));
    if taking.tries < MOST_TRIES && (is_blank || taking.last.as_ref() != Some(&pixels)) {
        (taking.last, taking.frames, taking.tries) = (Some(pixels), 0, taking.tries + 1);
        return pictures.0 = Some(taking);
    }
    commands.entity(taking.camera).despawn();
    let (PictureRequest { path, size: [width, height] }, mut rgba) = (taking.request, pixels);
    rgba.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
    match (Picture { width, height, rgba }).save(&path) {
        Ok(()) => notices.tell(format!("Exported {}", path.display())),
        Err(error) => notices.warn(error),
    }
}
