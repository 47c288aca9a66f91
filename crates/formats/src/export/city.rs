//! CityJSON 2.0: each body as a building at level of detail 2, in its place on the map.

use std::collections::HashMap;

use geometry::{Point, Source, tolerance::SURVEY};
use serde_json::{Map, Value, json};

use super::{
    Paint,
    piece::{Names, Piece, Prepared},
    solids::{Shell, solids},
};
use crate::import::Georeference;

/// The kinds of surface. Geometries refer to them by their place here.
const SURFACES: [&str; 4] = ["GroundSurface", "WallSurface", "RoofSurface", "OuterCeilingSurface"];
const GROUND: usize = 0;
const WALL: usize = 1;
const ROOF: usize = 2;
const CEILING: usize = 3;

/// A wall leans, and the ground slopes, by at most this angle's sine: 10°.
const TILT: f64 = 0.174;

pub(super) fn write(model: &Prepared, warnings: &mut Vec<String>) -> String {
    let mut writer = Writer::new(model);
    let mut objects = Map::new();
    let ids = model.unique_names(&[], str::to_owned);
    let mut names = Names::default();
    ids.iter().for_each(|id| _ = names.claim(id));
    for (piece, id) in model.pieces.iter().zip(ids) {
        let shapes: Vec<Value> = if piece.is_solid("it is written as surfaces, not as a solid", warnings) {
            solids(&piece.brep).iter().filter_map(|shells| writer.geometry(piece, shells, true)).collect()
        } else {
            writer.geometry(piece, &[(0..piece.brep.faces.len()).collect()], false).into_iter().collect()
        };
        let mut building = json!({"type": "Building", "attributes": {"name": piece.name}});
        if shapes.len() <= 1 {
            building["geometry"] = shapes.into();
        } else {
            // A building may not be several solids that lie apart, but may have parts that do.
            let part = |(number, shape): (usize, Value)| {
                let part = names.claim(&format!("{id}-part-{number}"));
                objects.insert(part.clone(), json!({"type": "BuildingPart", "parents": [id], "geometry": [shape]}));
                part
            };
            building["children"] = (1..).zip(shapes).map(part).collect();
        }
        objects.insert(id, building);
    }

    let mut document = json!({
        "transform": {"scale": ([writer.step; 3]), "translate": writer.corner},
        "vertices": writer.vertices,
    });
    document["CityObjects"] = objects.into();
    if let Some(system) = reference_system(model, warnings) {
        document["metadata"] = json!({"referenceSystem": system});
    }
    if model.is_painted() {
        document["appearance"]["materials"] = model.paints.iter().map(|paint| material(paint)).collect();
    }
    // Keys come out sorted, and programs that guess a file's format look for these two at its start.
    format!("{{\"type\":\"CityJSON\",\"version\":\"2.0\",{}\n", &document.to_string()[1..])
}

/// The system as the URL that version 2.0 asks for; older files name it otherwise.
fn reference_system(model: &Prepared, warnings: &mut Vec<String>) -> Option<String> {
    const REGISTER: &str = "://www.opengis.net/def/crs/";
    let name = model.georeference?.reference_system.as_ref()?;
    if ["http", "https"].iter().any(|scheme| name.starts_with(&format!("{scheme}{REGISTER}"))) {
        return Some(name.clone());
    }
    let url = model.epsg_code().map(|code| format!("https{REGISTER}EPSG/0/{code}"));
    if url.is_none() {
        warnings.push(format!("the reference system {name:?} is left out; name it by one EPSG code, as in EPSG:7415"));
    }
    url
}

fn material(paint: &Paint) -> Value {
    let [red, green, blue, opacity] = paint.shares();
    json!({"name": paint.name, "diffuseColor": [red, green, blue], "transparency": 1.0 - opacity})
}

/// Holds the file's vertices, which are whole numbers of `step` from `corner`.
struct Writer {
    map: Georeference,
    corner: Point,
    step: f64,
    vertices: Vec<[i64; 3]>,
    numbers: HashMap<[i64; 3], usize>,
    is_painted: bool,
}

impl Writer {
    fn new(model: &Prepared) -> Self {
        let map = model.georeference.cloned().unwrap_or_else(|| Georeference::new(None, Point::origin()));
        let [low, high] =
            model.bounds().map_or([map.origin; 2], |bounds| [bounds.min, bounds.max].map(|point| map.to_map(&point)));
        let corner = low.map(f64::floor);
        // As fine as readers that keep 32 bits allow.
        let fits = |step: &f64| (high - corner).max() / step <= f64::from(i32::MAX);
        let step = [1e-6, 1e-5, 1e-4].into_iter().find(fits).unwrap_or(1e-3);
        Self { map, corner, step, vertices: Vec::new(), numbers: HashMap::new(), is_painted: model.is_painted() }
    }

    /// A solid of `shells`, or the surfaces of the only one; none if no face has any size.
    fn geometry(&mut self, piece: &Piece, shells: &[Shell], is_solid: bool) -> Option<Value> {
        let foot = shells[0].iter().map(|&face| lowest(piece, face)).fold(f64::INFINITY, f64::min);
        let (mut boundaries, mut kinds, mut paints) = (Vec::new(), Vec::new(), Vec::new());
        for (place, shell) in shells.iter().enumerate() {
            let mut surfaces = Vec::new();
            for &face in shell {
                let polygons = piece.flat_polygons(face, SURVEY / 2.0);
                surfaces.extend(polygons.iter().filter_map(|rings| Some((face, self.surface(piece, rings)?))));
            }
            if surfaces.is_empty() && place == 0 {
                return None;
            } else if !surfaces.is_empty() {
                // The faces of a cavity are none of the outside's kinds.
                let kind = |face| (place == 0).then(|| kind(piece, face, foot));
                kinds.push(surfaces.iter().map(|(face, _)| kind(*face)).collect());
                paints.push(surfaces.iter().map(|(face, _)| piece.paints[*face]).collect());
                boundaries.push(surfaces.into_iter().map(|(_, rings)| rings).collect());
            }
        }
        let nested = |mut by_shell: Vec<Value>| if is_solid { by_shell.into() } else { by_shell.swap_remove(0) };
        let mut geometry = json!({
            "type": if is_solid { "Solid" } else { "MultiSurface" },
            "lod": "2",
            "semantics": {"surfaces": SURFACES.map(|kind| json!({"type": kind}))},
        });
        geometry["boundaries"] = nested(boundaries);
        geometry["semantics"]["values"] = nested(kinds);
        if self.is_painted {
            geometry["material"]["design"]["values"] = nested(paints);
        }
        Some(geometry)
    }

    /// The rings in the file's vertices, unless the outline is smaller than a step.
    fn surface(&mut self, piece: &Piece, rings: &[Vec<usize>]) -> Option<Vec<Vec<usize>>> {
        let mut surface = vec![self.ring(piece, &rings[0])?];
        surface.extend(rings[1..].iter().filter_map(|hole| self.ring(piece, hole)));
        Some(surface)
    }

    fn ring(&mut self, piece: &Piece, ring: &[usize]) -> Option<Vec<usize>> {
        let on_grid = |&vertex: &usize| -> [i64; 3] {
            let arm = self.map.to_map(&piece.brep.vertices[vertex]) - self.corner;
            arm.map(|part| (part / self.step).round() as i64).into()
        };
        let mut corners: Vec<[i64; 3]> = ring.iter().map(on_grid).collect();
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        let number = |&corner: &[i64; 3]| {
            *self.numbers.entry(corner).or_insert_with(|| {
                self.vertices.push(corner);
                self.vertices.len() - 1
            })
        };
        (corners.len() >= 3).then(|| corners.iter().map(number).collect())
    }
}

fn lowest(piece: &Piece, face: usize) -> f64 {
    piece.brep.faces[face].outer.iter().map(|&vertex| piece.brep.vertices[vertex].z).fold(f64::INFINITY, f64::min)
}

/// Which of [`SURFACES`] a face is, in a solid whose lowest point is at height `foot`.
fn kind(piece: &Piece, index: usize, foot: f64) -> usize {
    let face = &piece.brep.faces[index];
    let normal = piece.brep.normal(face).unwrap_or_default();
    // The sill and head of a window belong to its wall.
    if normal.z.abs() <= TILT || matches!(face.source, Source::Opening(_)) {
        WALL
    } else if normal.z > 0.0 {
        ROOF
    } else if normal.xy().norm() <= TILT && lowest(piece, index) <= foot.max(0.0) + SURVEY {
        GROUND
    } else {
        CEILING
    }
}
