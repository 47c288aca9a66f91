//! A set of pieces on the screen. Only those that differ from the last set are uploaded.

use std::collections::BTreeMap;

use bevy::{
    asset::RenderAssetUsages, ecs::system::SystemParam, light::NotShadowCaster, mesh::PrimitiveTopology, prelude::*,
};
use model::{Piece, Stuff};
use scene::parts::Material;

use crate::{
    palette::{ACCENT, INK, WARNING, tint},
    space::Space,
};

/// How a layer's pieces look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// The model itself.
    Solid,
    /// A wash over faces of the model.
    Highlight,
    /// What is not there yet, seen through what is.
    Ghost,
}

/// The entity of each piece that is shown.
#[derive(Default)]
pub(crate) struct Shown {
    entities: BTreeMap<(Stuff, u64), Entity>,
    materials: BTreeMap<Material, Handle<StandardMaterial>>,
}

/// Each system that takes this has a layer of its own.
#[derive(SystemParam)]
pub(crate) struct Layer<'w, 's> {
    shown: Local<'s, Shown>,
    commands: Commands<'w, 's>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
    lines: ResMut<'w, Assets<GizmoAsset>>,
    space: Res<'w, Space>,
}

impl Layer<'_, '_> {
    /// Whether it must be shown again although its pieces are the same.
    pub fn is_stale(&self) -> bool {
        self.space.is_changed()
    }

    pub fn show<'a>(&mut self, style: Style, pieces: impl IntoIterator<Item = &'a Piece>) {
        let mut old = std::mem::take(&mut self.shown.entities);
        for piece in pieces {
            if !self.shown.entities.contains_key(&piece.key) {
                let entity = old.remove(&piece.key).unwrap_or_else(|| self.upload(style, piece));
                self.commands.entity(entity).insert(self.space.placing(&piece.origin));
                self.shown.entities.insert(piece.key, entity);
            }
        }
        old.into_values().for_each(|entity| self.commands.entity(entity).despawn());
    }

    fn upload(&mut self, style: Style, piece: &Piece) -> Entity {
        let Stuff::Faces(material) = piece.key.0 else { return self.upload_lines(style, piece) };
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, piece.points.clone())
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, piece.normals.clone());
        let surface =
            self.shown.materials.entry(material).or_insert_with(|| self.materials.add(surface(style, material)));
        let mut entity = self.commands.spawn((Mesh3d(self.meshes.add(mesh)), MeshMaterial3d(surface.clone())));
        entity.insert_if(NotShadowCaster, || style != Style::Solid || material == Material::Glass).id()
    }

    fn upload_lines(&mut self, style: Style, piece: &Piece) -> Entity {
        let (colour, width, depth_bias) = match (style, piece.key.0) {
            (Style::Ghost, Stuff::OpenEdges) => (tint(ACCENT, 0.3), 1.2, -1.0),
            (Style::Ghost, _) => (tint(ACCENT, 0.6), 1.4, -1.0),
            (Style::Highlight, _) => (tint(ACCENT, 1.0), 3.0, -0.002),
            (Style::Solid, Stuff::OpenEdges) => (tint(WARNING, 1.0), 2.6, -0.001),
            (Style::Solid, _) => (tint(INK, 1.0), 1.5, -0.0005),
        };
        let mut lines = GizmoAsset::new();
        piece.points.chunks_exact(2).for_each(|ends| lines.line(ends[0].into(), ends[1].into(), colour));
        self.commands
            .spawn(Gizmo {
                handle: self.lines.add(lines),
                line_config: GizmoLineConfig { width, ..default() },
                depth_bias,
            })
            .id()
    }
}

fn surface(style: Style, material: Material) -> StandardMaterial {
    let two_sided = StandardMaterial {
        double_sided: true,
        cull_mode: None,
        perceptual_roughness: 1.0,
        reflectance: 0.0,
        ..default()
    };
    let wash = |opacity, depth_bias| StandardMaterial {
        base_color: tint(ACCENT, opacity),
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        depth_bias,
        ..two_sided.clone()
    };
    let [red, green, blue, opacity] = material.rgba();
    match style {
        Style::Highlight => wash(0.3, 2000.0),
        // The bias counts steps of an `f32`, so this much brings a face to two thirds of its distance.
        Style::Ghost => wash(0.22, 5e6),
        Style::Solid => {
            let alpha_mode = if opacity == u8::MAX { AlphaMode::Opaque } else { AlphaMode::Blend };
            StandardMaterial { base_color: Color::srgba_u8(red, green, blue, opacity), alpha_mode, ..two_sided }
        }
    }
}
