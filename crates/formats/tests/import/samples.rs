//! A room of 4 by 3 by 2.5 m in every format, and ways to read it.

use std::path::Path;

use dxf::{
    Drawing,
    entities::{Entity, EntityType, Face3D},
    enums::AcadVersion,
};
use geometry::{Bounds, Brep, Point, Source};
use planewright_formats::import::{ImportOptions, Imported, read_model};

pub const VOLUME: f64 = 30.0;

pub const TEXTS: [(&str, &str); 9] = [
    ("room.obj", include_str!("../samples/room.obj")),
    ("room.off", include_str!("../samples/room.off")),
    ("room.ply", include_str!("../samples/room.ply")),
    ("room.stl", include_str!("../samples/room.stl")),
    ("room.dxf", include_str!("../samples/room.dxf")),
    ("rooms.city.json", include_str!("../samples/rooms.city.json")),
    ("rooms.city.jsonl", include_str!("../samples/rooms.city.jsonl")),
    ("room-edges.obj", include_str!("../samples/room-edges.obj")),
    ("room-edges.dxf", include_str!("../samples/room-edges.dxf")),
];

pub fn text(name: &str) -> &'static str {
    TEXTS.iter().find(|(own, _)| *own == name).unwrap().1
}

pub fn read_with(
    name: &str,
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ImportOptions),
) -> Result<Imported, String> {
    let mut options = ImportOptions::default();
    set(&mut options);
    let model = read_model(Path::new(name), bytes.as_ref(), &options).map_err(|error| error.to_string())?;
    model.ok_or_else(|| format!("{name}: a scene"))
}

pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Imported, String> {
    read_with(name, bytes, |_| {})
}

/// DXF text from codes and values that are parted by spaces.
pub fn dxf_text(blocks: &str, entities: &str) -> String {
    let all = format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    all.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

fn room() -> Brep {
    Brep::block(Bounds { min: Point::origin(), max: Point::new(4.0, 3.0, 2.5) }, Source::Floor)
}

pub fn binaries() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("room.stl", binary_stl()),
        ("little.ply", binary_ply("little", f32::to_le_bytes, i32::to_le_bytes)),
        ("big.ply", binary_ply("big", f32::to_be_bytes, i32::to_be_bytes)),
        ("old.dxf", binary_dxf(AcadVersion::R12)),
        ("new.dxf", binary_dxf(AcadVersion::R2013)),
    ]
}

fn binary_stl() -> Vec<u8> {
    let room = room();
    let mut bytes = format!("{:80}", "solid, though binary").into_bytes();
    bytes.extend(12_u32.to_le_bytes());
    for triangle in room.faces.iter().flat_map(|face| room.triangulate(face)) {
        bytes.extend([0; 12]);
        bytes.extend(
            triangle.iter().flat_map(|&at| room.vertices[at].iter()).flat_map(|&part| (part as f32).to_le_bytes()),
        );
        bytes.extend([0; 2]);
    }
    bytes
}

fn binary_ply(end: &str, float: fn(f32) -> [u8; 4], int: fn(i32) -> [u8; 4]) -> Vec<u8> {
    let room = room();
    let header = text("room.ply").split_inclusive("end_header\n").next().unwrap();
    let mut bytes = header.replace("ascii", &format!("binary_{end}_endian")).into_bytes();
    for point in &room.vertices {
        bytes.extend(point.iter().flat_map(|&part| float(part as f32)).chain([200]));
    }
    for face in &room.faces {
        bytes.extend([4].into_iter().chain(face.outer.iter().flat_map(|&vertex| int(vertex as i32))));
    }
    bytes
}

/// Written by the `dxf` crate, as 3DFACEs.
fn binary_dxf(version: AcadVersion) -> Vec<u8> {
    let (room, mut drawing, mut bytes) = (room(), Drawing::new(), Vec::new());
    drawing.header.version = version;
    for face in &room.faces {
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|corner| room.vertices[face.outer[corner]]).map(|at| dxf::Point::new(at.x, at.y, at.z));
        drawing.add_entity(Entity::new(EntityType::Face3D(Face3D::new(a, b, c, d))));
    }
    drawing.save_binary(&mut bytes).unwrap();
    bytes
}
