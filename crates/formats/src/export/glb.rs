//! Binary glTF 2.0: Y up, a node for each body, and a primitive for each of its materials.

use std::collections::{BTreeMap, HashMap};

use geometry::{Point, Vector};
use serde_json::{Value, json};

use super::{
    Paint,
    piece::{Piece, Prepared, anchor},
};

const LINES: u32 = 1;
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

pub(super) fn write(model: &Prepared) -> Result<Vec<u8>, &'static str> {
    let mut buffer = Buffer::default();
    let (mut nodes, mut meshes) = (Vec::new(), Vec::new());
    for piece in &model.pieces {
        let primitives = primitives(piece, &mut buffer);
        if !primitives.is_empty() {
            nodes.push(json!({"name": piece.name, "mesh": meshes.len(), "translation": y_up(piece.anchor())}));
            meshes.push(json!({"name": piece.name, "primitives": primitives}));
        }
    }
    for set in &model.line_sets {
        let anchor = anchor(&set.vertices);
        let positions = set.vertices.iter().map(|point| y_up(point.coords - anchor).map(|part| part as f32));
        let attributes = json!({"POSITION": buffer.add_vectors(&Vec::from_iter(positions))});
        let indices = buffer.add_indices(&Vec::from_iter(set.lines.iter().flatten().map(|&vertex| vertex as u32)));
        nodes.push(json!({"name": set.name, "mesh": meshes.len(), "translation": y_up(anchor)}));
        let primitive = json!({"attributes": attributes, "indices": indices, "mode": LINES});
        meshes.push(json!({"name": set.name, "primitives": [primitive]}));
    }
    let mut document = json!({"asset": {"version": "2.0", "generator": "Planewright"}, "scene": 0, "scenes": [{}]});
    // glTF allows no empty list.
    if !nodes.is_empty() {
        let has_open_body = model.pieces.iter().any(|piece| !piece.brep.is_closed());
        document["scenes"][0]["nodes"] = (0..nodes.len()).collect();
        document["nodes"] = nodes.into();
        document["meshes"] = meshes.into();
        if !model.paints.is_empty() {
            document["materials"] = model.paints.iter().map(|paint| material(paint, has_open_body)).collect();
        }
        document["accessors"] = buffer.accessors.into();
        document["bufferViews"] = buffer.views.into();
        document["buffers"] = json!([{"byteLength": buffer.bytes.len()}]);
    }
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let length = |bytes: usize| u32::try_from(bytes).map(u32::to_le_bytes).map_err(|_| "a GLB holds at most 4 GB");
    let mut chunks = [&length(text.len())?, b"JSON", &text[..]].concat();
    if !buffer.bytes.is_empty() {
        chunks.extend([&length(buffer.bytes.len())?, b"BIN\0", &buffer.bytes[..]].concat());
    }
    Ok([b"glTF", &2u32.to_le_bytes(), &length(12 + chunks.len())?, &chunks[..]].concat())
}

/// North becomes −Z.
fn y_up(vector: Vector) -> [f64; 3] {
    [vector.x, vector.z, 0.0 - vector.y]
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
        let [position, normal] = [point.coords, normal].map(|vector| y_up(vector).map(|part| part as f32));
        let index = self.known.entry([position, normal].map(|parts| parts.map(f32::to_bits))).or_insert_with(|| {
            self.positions.push(position);
            self.normals.push(normal);
            self.positions.len() as u32 - 1
        });
        self.indices.push(*index);
    }
}

fn primitives(piece: &Piece, buffer: &mut Buffer) -> Vec<Value> {
    let (shaded, anchor) = (piece.brep.shade(), piece.anchor());
    let mut by_paint: BTreeMap<usize, Primitive> = BTreeMap::new();
    for (corners, &face) in shaded.triangles.iter().zip(&shaded.triangle_faces) {
        let primitive = by_paint.entry(piece.paints[face]).or_default();
        for (point, normal) in corners.map(|corner| shaded.corners[corner]) {
            primitive.add_corner(point - anchor, normal);
        }
    }
    let store = |(paint, Primitive { positions, normals, indices, .. })| {
        let attributes = json!({"POSITION": buffer.add_vectors(&positions), "NORMAL": buffer.add_vectors(&normals)});
        json!({"attributes": attributes, "indices": buffer.add_indices(&indices), "material": paint})
    };
    by_paint.into_iter().map(store).collect()
}

fn material(paint: &Paint, is_two_sided: bool) -> Value {
    let linear =
        |share: f64| if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4).min(1.0) };
    let [red, green, blue, opacity] = paint.shares();
    let is_clear = opacity < 1.0;
    json!({
        "name": paint.name,
        "pbrMetallicRoughness": {
            "baseColorFactor": [linear(red), linear(green), linear(blue), opacity],
            "metallicFactor": 0,
            "roughnessFactor": if is_clear { 0.1 } else { 0.9 },
        },
        "alphaMode": if is_clear { "BLEND" } else { "OPAQUE" },
        "doubleSided": is_two_sided,
    })
}

/// The binary chunk, with a view and an accessor for each list in it.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn add_vectors(&mut self, vectors: &[[f32; 3]]) -> usize {
        let extreme =
            |pick: fn(f32, f32) -> f32| [0, 1, 2].map(|axis| vectors.iter().map(|parts| parts[axis]).reduce(pick));
        let (min, max) = (extreme(f32::min), extreme(f32::max));
        let accessor = json!({"type": "VEC3", "componentType": FLOAT, "count": vectors.len(), "min": min, "max": max});
        self.add(accessor, VERTEX_BUFFER, vectors.iter().flatten().flat_map(|part| part.to_le_bytes()))
    }

    fn add_indices(&mut self, indices: &[u32]) -> usize {
        let accessor = json!({"type": "SCALAR", "componentType": UNSIGNED_INT, "count": indices.len()});
        self.add(accessor, INDEX_BUFFER, indices.iter().flat_map(|index| index.to_le_bytes()))
    }

    fn add(&mut self, mut accessor: Value, target: u32, bytes: impl Iterator<Item = u8>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        accessor["bufferView"] = self.views.len().into();
        let length = self.bytes.len() - start;
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": length, "target": target}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }
}
