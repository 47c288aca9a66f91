//! The plans and pictures that lie there to be traced.

use std::sync::Arc;

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageFilterMode, ImageSampler, ImageSamplerDescriptor},
    light::NotShadowCaster,
    mesh::PrimitiveTopology,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use geometry::{Bounds, Point, Point2};
use model::Document;
use scene::parts::{
    Underlay,
    underlay::{Raster, Tracing},
};

use crate::layer::{Layer, Style, lines};

#[derive(Default)]
pub(crate) struct Shown {
    all: Vec<(Underlay, Arc<Tracing>)>,
    /// A picture is uploaded once, however it is moved.
    pictures: Vec<(Arc<Tracing>, Handle<StandardMaterial>)>,
}

/// Counter-clockwise from the lower left.
fn corners(underlay: &Underlay, tracing: &Tracing) -> [Point; 4] {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|[x, y]| underlay.place(&Point2::new(x * tracing.size.x, y * tracing.size.y)))
}

/// The box around all that are shown.
pub(crate) fn bounds(document: &Document) -> Option<Bounds> {
    Bounds::around(document.underlays().flat_map(|(_, underlay, tracing)| corners(underlay, tracing)))
}

pub(crate) fn show(mut layer: Layer, mut images: ResMut<Assets<Image>>, document: Document, mut shown: Local<Shown>) {
    let wanted = Vec::from_iter(document.underlays().map(|(_, underlay, tracing)| (underlay.clone(), tracing.clone())));
    let is_same =
        |(a, b): (&(Underlay, Arc<Tracing>), &(Underlay, Arc<Tracing>))| a.0 == b.0 && Arc::ptr_eq(&a.1, &b.1);
    if wanted.len() == shown.all.len() && wanted.iter().zip(&shown.all).all(is_same) {
        return;
    }
    let all = wanted
        .iter()
        .flat_map(|(underlay, tracing)| tracing.lines.iter().map(|ends| ends.map(|end| underlay.place(&end))));
    layer.show(Style::Underlay, &lines(all));
    let earlier = std::mem::take(&mut shown.pictures);
    for (underlay, tracing) in &wanted {
        let Some(picture) = &tracing.picture else { continue };
        let known = earlier.iter().find(|(other, _)| Arc::ptr_eq(other, tracing)).map(|(_, material)| material.clone());
        let material = known.unwrap_or_else(|| layer.picture_material(images.add(texture(picture))));
        let points = corners(underlay, tracing).map(|corner| <[f32; 3]>::from((corner - underlay.position).cast()));
        let (order, spots) = ([0, 1, 2, 0, 2, 3], [[0.0_f32, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, order.map(|corner| points[corner]).to_vec())
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![[0.0_f32, 0.0, 1.0]; 6])
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, order.map(|corner| spots[corner]).to_vec());
        layer.add_mesh(underlay.position, mesh, (MeshMaterial3d(material.clone()), NotShadowCaster));
        shown.pictures.push((tracing.clone(), material));
    }
    shown.all = wanted;
}

/// With all its smaller sizes, or a plan's thin lines would break up at a distance.
fn texture(picture: &Raster) -> Image {
    let ([mut width, mut height], mut pixels, mut levels) = (picture.size, picture.pixels.clone(), 0);
    let size = Extent3d { width: width as u32, height: height as u32, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::RENDER_WORLD);
    let mut data = Vec::with_capacity(pixels.len() * 6);
    loop {
        data.extend(pixels.iter().flat_map(|&[red, green, blue]| [red, green, blue, u8::MAX]));
        levels += 1;
        if pixels.len() == 1 {
            break;
        }
        let (across, down) = ((width / 2).max(1), (height / 2).max(1));
        let mean = |place: usize| {
            let at = |(x, y): (usize, usize)| {
                pixels[(place / across * 2 + y).min(height - 1) * width + (place % across * 2 + x).min(width - 1)]
            };
            let four = [(0, 0), (1, 0), (0, 1), (1, 1)].map(at);
            [0, 1, 2].map(|part| (four.iter().map(|pixel| u16::from(pixel[part])).sum::<u16>() / 4) as u8)
        };
        (pixels, width, height) = ((0..across * down).map(mean).collect(), across, down);
    }
    (image.data, image.texture_descriptor.mip_level_count) = (Some(data), levels);
    let smooth = ImageSamplerDescriptor {
        mipmap_filter: ImageFilterMode::Linear,
        anisotropy_clamp: 4,
        ..ImageSamplerDescriptor::linear()
    };
    image.sampler = ImageSampler::Descriptor(smooth);
    image
}
