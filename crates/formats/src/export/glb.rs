//! Binary glTF 2.0: Y up, a node for each body, and a primitive for each of its materials.

use std::collections::{BTreeMap, HashMap};

use geometry::{Point, Vector};
use gltf_json::{
    self as gltf, Index,
    accessor::{ComponentType, GenericComponentType, Type},
    buffer::{Target, View},
    material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor},
    mesh::{Mode, Semantic},
    validation::Checked::Valid,
};

use super::{
    Paint,
    piece::{Piece, Prepared, anchor},
};

pub(super) fn write(model: &Prepared) -> Result<Vec<u8>, &'static str> {
    let mut document = Document::default();
    for piece in &model.pieces {
        let primitives = primitives(piece, &mut document);
        if !primitives.is_empty() {
            document.add_node(piece.name, piece.anchor(), primitives);
        }
    }
    for set in &model.line_sets {
        let anchor = anchor(&set.vertices);
        let positions = Vec::from_iter(set.vertices.iter().map(|point| y_up(point.coords - anchor)));
        let indices = Vec::from_iter(set.lines.iter().flatten().map(|&vertex| vertex as u32));
        let lines = document.add_primitive(Mode::Lines, &[(Semantic::Positions, &positions)], &indices);
        document.add_node(set.name, anchor, vec![lines]);
    }

    let Document { mut root, bytes } = document;
    root.asset.generator = Some("Planewright".into());
    let nodes = Vec::from_iter((0..root.nodes.len() as u32).map(Index::new));
    root.scene = Some(root.push(gltf::Scene { nodes, name: None, extensions: None, extras: Default::default() }));
    // glTF allows no empty buffer.
    if !bytes.is_empty() {
        let has_open_body = model.pieces.iter().any(|piece| !piece.brep.is_closed());
        root.materials = model.paints.iter().map(|paint| material(paint, has_open_body)).collect();
        let byte_length = bytes.len().into();
        root.push(gltf::Buffer { byte_length, name: None, uri: None, extensions: None, extras: Default::default() });
    }
    // A `Value` keeps every digit of an `f32`. With only the shortest form, a reader in `f64` would move far bodies.
    let mut text = root.to_value().map_err(|_| "it cannot be put as JSON")?.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let length = |count: usize| u32::try_from(count).map(u32::to_le_bytes).map_err(|_| "a GLB holds at most 4 GB");
    let mut chunks = [&length(text.len())?, b"JSON", &text[..]].concat();
    if !bytes.is_empty() {
        chunks.extend([&length(bytes.len())?, b"BIN\0", &bytes[..]].concat());
    }
    Ok([b"glTF", &2u32.to_le_bytes(), &length(12 + chunks.len())?, &chunks[..]].concat())
}

/// North becomes −Z.
fn y_up(vector: Vector) -> [f32; 3] {
    [vector.x, vector.z, 0.0 - vector.y].map(|part| part as f32)
}

/// The triangles of one material.
#[derive(Default)]
struct Primitive {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    indices: Vec<u32>,
    /// Corners that agree in place and normal are stored once.
    known: HashMap<[[u32; 3]; 2], u32>,
}

impl Primitive {
    fn add_corner(&mut self, point: Point, normal: Vector) {
        let [position, normal] = [point.coords, normal].map(y_up);
        let index = self.known.entry([position, normal].map(|parts| parts.map(f32::to_bits))).or_insert_with(|| {
            self.positions.push(position);
            self.normals.push(normal);
            self.positions.len() as u32 - 1
        });
        self.indices.push(*index);
    }
}

fn primitives(piece: &Piece, document: &mut Document) -> Vec<gltf::mesh::Primitive> {
    let (shaded, anchor) = (piece.brep.shade(), piece.anchor());
    let mut by_paint: BTreeMap<usize, Primitive> = BTreeMap::new();
    for (corners, &face) in shaded.triangles.iter().zip(&shaded.triangle_faces) {
        let primitive = by_paint.entry(piece.paints[face]).or_default();
        for (point, normal) in corners.map(|corner| shaded.corners[corner]) {
            primitive.add_corner(point - anchor, normal);
        }
    }
    let store = |(paint, Primitive { positions, normals, indices, .. })| {
        let attributes = [(Semantic::Positions, &positions[..]), (Semantic::Normals, &normals[..])];
        let triangles = document.add_primitive(Mode::Triangles, &attributes, &indices);
        gltf::mesh::Primitive { material: Some(Index::new(paint as u32)), ..triangles }
    };
    by_paint.into_iter().map(store).collect()
}

fn material(paint: &Paint, is_two_sided: bool) -> gltf::Material {
    let linear =
        |share: f64| if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4).min(1.0) };
    let [red, green, blue, opacity] = paint.shares();
    let is_clear = opacity < 1.0;
    let colour = [linear(red), linear(green), linear(blue), opacity].map(|share| share as f32);
    gltf::Material {
        name: Some(paint.name.clone()),
        pbr_metallic_roughness: PbrMetallicRoughness {
            base_color_factor: PbrBaseColorFactor(colour),
            metallic_factor: StrengthFactor(0.0),
            roughness_factor: StrengthFactor(if is_clear { 0.1 } else { 0.9 }),
            ..Default::default()
        },
        alpha_mode: Valid(if is_clear { AlphaMode::Blend } else { AlphaMode::Opaque }),
        double_sided: is_two_sided,
        ..Default::default()
    }
}

/// The JSON and the binary chunk, which has a view and an accessor for each list in it.
#[derive(Default)]
struct Document {
    root: gltf::Root,
    bytes: Vec<u8>,
}

impl Document {
    fn add_node(&mut self, name: &str, anchor: Vector, primitives: Vec<gltf::mesh::Primitive>) {
        let name = Some(name.to_owned());
        let mesh =
            gltf::Mesh { name: name.clone(), primitives, weights: None, extensions: None, extras: Default::default() };
        let mesh = Some(self.root.push(mesh));
        self.root.push(gltf::Node { name, mesh, translation: Some(y_up(anchor)), ..Default::default() });
    }

    fn add_primitive(
        &mut self,
        mode: Mode,
        attributes: &[(Semantic, &[[f32; 3]])],
        indices: &[u32],
    ) -> gltf::mesh::Primitive {
        gltf::mesh::Primitive {
            mode: Valid(mode),
            attributes: attributes.iter().map(|(role, list)| (Valid(role.clone()), self.add_vectors(list))).collect(),
            indices: Some(self.add_indices(indices)),
            material: None,
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    fn add_vectors(&mut self, vectors: &[[f32; 3]]) -> Index<gltf::Accessor> {
        let extreme = |pick: fn(f32, f32) -> f32| {
            Some((0..3).map(|axis| vectors.iter().map(|parts| parts[axis]).reduce(pick)).collect())
        };
        let view = self.add_view(Target::ArrayBuffer, vectors.iter().flatten().flat_map(|part| part.to_le_bytes()));
        let list = accessor(view, Type::Vec3, ComponentType::F32, vectors.len());
        self.root.push(gltf::Accessor { min: extreme(f32::min), max: extreme(f32::max), ..list })
    }

    fn add_indices(&mut self, indices: &[u32]) -> Index<gltf::Accessor> {
        let view = self.add_view(Target::ElementArrayBuffer, indices.iter().flat_map(|index| index.to_le_bytes()));
        self.root.push(accessor(view, Type::Scalar, ComponentType::U32, indices.len()))
    }

    fn add_view(&mut self, target: Target, bytes: impl Iterator<Item = u8>) -> Index<View> {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(start.into()),
            byte_length: (self.bytes.len() - start).into(),
            byte_stride: None,
            target: Some(Valid(target)),
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }
}

fn accessor(view: Index<View>, shape: Type, component: ComponentType, count: usize) -> gltf::Accessor {
    gltf::Accessor {
        buffer_view: Some(view),
        type_: Valid(shape),
        component_type: Valid(GenericComponentType(component)),
        count: count.into(),
        byte_offset: None,
        min: None,
        max: None,
        normalized: false,
        sparse: None,
        name: None,
        extensions: None,
        extras: Default::default(),
    }
}
