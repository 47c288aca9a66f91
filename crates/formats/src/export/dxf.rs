//! DXF: each body as a polyface mesh, on a layer of its name, and lines as LINEs on one layer.

use std::collections::{HashMap, HashSet};

use geometry::{Bounds, Point2, brep::ring_sides};

use super::piece::{Piece, Polygon, Prepared};
use crate::drawing::dxf::file::{File, Layer};

/// A polyface numbers its vertices, and counts its faces, in 16 bits with a sign.
const MOST_IN_A_MESH: usize = i16::MAX as usize;

const LINES: &str = "Lines";

pub(super) fn write(model: &Prepared) -> String {
    let layer = |name| Layer { name, colour: 7, is_dashed: false, weight: 25 };
    let of_lines = (!model.line_sets.is_empty()).then_some(LINES);
    let taken: Vec<&str> = ["0", "Defpoints"].into_iter().chain(of_lines).collect();
    let names = model.unique_names(&taken, layer_name).into_iter().chain(of_lines.map(str::to_owned));
    let layers: Vec<Layer> = names.map(layer).collect();
    let around_lines = Bounds::around(model.line_sets.iter().flat_map(|set| &set.vertices).copied());
    let around = Bounds::around_all(model.bounds().into_iter().chain(around_lines)).map(|bounds| bounds.grown(1.0));
    let extent = around.map_or([Point2::origin(), Point2::new(1.0, 1.0)], |bounds| [bounds.min.xy(), bounds.max.xy()]);
    let mut file = File::new(extent, &layers, [0.2, 0.1]);
    for (piece, layer) in model.pieces.iter().zip(&layers) {
        let edges: HashSet<[usize; 2]> = piece.brep.faces.iter().flat_map(|face| face.sides()).collect();
        let polygons = piece.quads_and_triangles();
        let fits = polygons.len().max(piece.brep.vertices.len()) <= MOST_IN_A_MESH;
        for polygons in polygons.chunks(if fits { MOST_IN_A_MESH } else { MOST_IN_A_MESH / 4 }) {
            polyface(&mut file, model, piece, &layer.name, polygons, &edges);
        }
    }
    for set in &model.line_sets {
        for [from, to] in set.lines.iter().map(|line| line.map(|end| set.vertices[end])) {
            file.entity("LINE", LINES);
            file.put(&format!("100|AcDbLine|10|{:?}|20|{:?}|30|{:?}", from.x, from.y, from.z));
            file.put(&format!("11|{:?}|21|{:?}|31|{:?}", to.x, to.y, to.z));
        }
    }
    file.finish()
}

fn polyface(
    file: &mut File,
    model: &Prepared,
    piece: &Piece,
    layer: &str,
    polygons: &[Polygon],
    edges: &HashSet<[usize; 2]>,
) {
    let mut vertices: Vec<usize> = polygons.iter().flat_map(|polygon| &polygon.corners).copied().collect();
    vertices.sort_unstable();
    vertices.dedup();
    let numbers: HashMap<usize, i32> = vertices.iter().copied().zip(1..).collect();

    file.entity("POLYLINE", layer);
    file.put(&format!("100|AcDbPolyFaceMesh|66|1|10|0|20|0|30|0|70|64|71|{}|72|{}", vertices.len(), polygons.len()));
    for point in vertices.iter().map(|&vertex| piece.brep.vertices[vertex]) {
        file.entity("VERTEX", layer);
        file.put("100|AcDbVertex|100|AcDbPolyFaceMeshVertex");
        file.put(&format!("10|{:?}|20|{:?}|30|{:?}|70|192", point.x, point.y, point.z));
    }
    let is_painted = model.is_painted();
    for Polygon { corners, face } in polygons {
        file.entity("VERTEX", layer);
        if is_painted {
            file.put(&format!("420|{}", u32::from_be_bytes(model.paint(piece, *face).rgba) >> 8));
        }
        file.put("100|AcDbFaceRecord|10|0|20|0|30|0|70|128");
        for (code, side) in (71..).zip(ring_sides(corners)) {
            // A minus hides a side that only cuts a face into triangles.
            file.put(&format!("{code}|{}", if edges.contains(&side) { 1 } else { -1 } * numbers[&side[0]]));
        }
    }
    file.entity("SEQEND", layer);
}

/// Without the signs that CAD refuses in a layer's name, and with room for a number within its 255 letters.
fn layer_name(name: &str) -> String {
    let is_refused = |letter: char| letter.is_control() || "<>/\\\":;?*|,=`^\u{2028}\u{2029}".contains(letter);
    name.trim().replace(is_refused, "_").chars().take(240).collect()
}
