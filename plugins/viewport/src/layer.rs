//! Batches on the screen, in groups that are replaced whole.

use std::collections::BTreeMap;

use bevy::{
    asset::RenderAssetUsages, ecs::system::SystemParam, light::NotShadowCaster, mesh::PrimitiveTopology, prelude::*,
};
use geometry::{Point, brep::Shaded};
use model::{Batch, BatchKind, Shape};
use scene::parts::Material;

use crate::{
    line_width::LineWidth,
    palette::{ACCENT, INK, WARNING, tint},
    space::Space,
};

/// How a layer's batches look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// The model itself.
    Solid,
    /// A wash over faces of the model.
    Highlight,
    /// What is not there yet, seen through what is.
    Ghost,
    /// A plan to trace.
    Underlay,
}

/// What is uploaded together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    /// All of a small layer.
    Whole,
    /// The buildings on a square of ground.
    Cell([i64; 2]),
    /// One building.
    Building(Entity),
}

/// The point of the scene from which an entity's mesh is measured.
#[derive(Component)]
pub(crate) struct Anchor(Point);

#[derive(Default)]
pub(crate) struct Shown {
    entities: BTreeMap<Group, Vec<Entity>>,
    materials: BTreeMap<Material, Handle<StandardMaterial>>,
    is_clay: bool,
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

pub(crate) fn follow_space(mut anchored: Query<(&Anchor, &mut Transform)>, space: Res<Space>) {
    anchored.iter_mut().for_each(|(anchor, mut transform)| *transform = space.placing(&anchor.0));
}

/// Plain lines as batches.
pub(crate) fn lines(ends: impl IntoIterator<Item = [Point; 2]>) -> Vec<Batch> {
    let mut shaded = Shaded::default();
    shaded.creases.extend(ends);
    Batch::all_of(&shaded, |_| None)
}

impl Layer<'_, '_> {
    pub fn show<'a>(&mut self, style: Style, batches: impl IntoIterator<Item = &'a Batch>) {
        self.show_group(Group::Whole, style, batches);
    }

    pub fn show_group<'a>(&mut self, group: Group, style: Style, batches: impl IntoIterator<Item = &'a Batch>) {
        for entity in self.shown.entities.remove(&group).into_iter().flatten() {
            self.commands.entity(entity).despawn();
        }
        for batch in Batch::merged(batches) {
            let (origin, entity) = (batch.origin(), self.upload(style, batch));
            self.commands.entity(entity).insert((Anchor(origin), self.space.placing(&origin)));
            self.shown.entities.entry(group).or_default().push(entity);
        }
    }

    /// Makes a layer of solid bodies all white but for glass and cuts, or gives it its materials back.
    pub fn set_clay(&mut self, is_clay: bool) {
        if std::mem::replace(&mut self.shown.is_clay, is_clay) != is_clay {
            for (&material, handle) in &self.shown.materials {
                let _ = self.materials.insert(handle, surface(Style::Solid, styled(material, is_clay)));
            }
        }
    }

    /// Adds a mesh, measured from `origin`, to what [`Self::show`] last showed.
    pub fn add_mesh(&mut self, origin: Point, mesh: Mesh, rest: impl Bundle) {
        let entity = self
            .commands
            .spawn((Mesh3d(self.meshes.add(mesh)), Anchor(origin), self.space.placing(&origin), rest))
            .id();
        self.shown.entities.entry(Group::Whole).or_default().push(entity);
    }

    pub fn picture_material(&mut self, picture: Handle<Image>) -> Handle<StandardMaterial> {
        self.materials
            .add(StandardMaterial { base_color_texture: Some(picture), ..surface(Style::Underlay, Material::White) })
    }

    fn upload(&mut self, style: Style, batch: Batch) -> Entity {
        let BatchKind::Faces(material) = batch.kind else { return self.upload_lines(style, &batch) };
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, batch.points)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, batch.normals);
        let shown = styled(material, self.shown.is_clay);
        let surface = self.shown.materials.entry(material).or_insert_with(|| self.materials.add(surface(style, shown)));
        let mut entity = self.commands.spawn((Mesh3d(self.meshes.add(mesh)), MeshMaterial3d(surface.clone())));
        entity.insert_if(NotShadowCaster, || style != Style::Solid || material == Material::Glass).id()
    }

    fn upload_lines(&mut self, style: Style, batch: &Batch) -> Entity {
        let (colour, width, depth_bias) = match (style, batch.kind) {
            (Style::Ghost, BatchKind::OpenEdges) => (tint(ACCENT, 0.3), 1.2, -1.0),
            (Style::Ghost, _) => (tint(ACCENT, 0.6), 1.4, -1.0),
            (Style::Underlay, _) => (tint(INK, 0.55), 1.3, -0.0005),
            (Style::Highlight, _) => (tint(ACCENT, 1.0), 3.0, -0.002),
            (Style::Solid, BatchKind::OpenEdges) => (tint(WARNING, 1.0), 2.6, -0.001),
            (Style::Solid, _) => (tint(INK, 1.0), 1.5, -0.0005),
        };
        let mut lines = GizmoAsset::new();
        batch.points.chunks_exact(2).for_each(|ends| lines.line(ends[0].into(), ends[1].into(), colour));
        self.commands.spawn((Gizmo { handle: self.lines.add(lines), depth_bias, ..default() }, LineWidth(width))).id()
    }
}

fn styled(material: Material, is_clay: bool) -> Material {
    if is_clay && ![Material::Glass, Shape::CUT].contains(&material) { Material::White } else { material }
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
        // It gives way to a floor or a flat roof at its own level.
        Style::Underlay => StandardMaterial { depth_bias: -200.0, ..two_sided },
        Style::Solid => {
            let alpha_mode = if opacity == u8::MAX { AlphaMode::Opaque } else { AlphaMode::Blend };
            StandardMaterial { base_color: Color::srgba_u8(red, green, blue, opacity), alpha_mode, ..two_sided }
        }
    }
}
