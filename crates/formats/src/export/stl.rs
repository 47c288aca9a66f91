//! STL: binary, or text where `f32` would move the corners.

use std::fmt::Write;

use geometry::{Vector, direction};

use super::piece::{Piece, Prepared};

/// A unit normal, then three corners.
type Facet = [Vector; 4];

pub(super) fn write(model: &Prepared, warnings: &mut Vec<String>) -> Vec<u8> {
    let mut facets: Vec<Facet> = Vec::new();
    for piece in &model.pieces {
        piece.is_solid("it cannot be printed as it is", warnings);
        facets.extend(piece.triangles().map(|(corners, _)| {
            let [a, b, c] = corners.map(|vertex| piece.brep.vertices[vertex].coords);
            [direction((b - a).cross(&(c - a))).unwrap_or_default(), a, b, c]
        }));
    }
    if model.pieces.iter().any(Piece::is_far) { text(&facets).into_bytes() } else { binary(&facets) }
}

fn binary(facets: &[Facet]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "Planewright model: metres, Z up").into_bytes();
    bytes.extend((facets.len() as u32).to_le_bytes());
    for facet in facets {
        bytes.extend(facet.iter().flatten().flat_map(|&part| (part as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

fn text(facets: &[Facet]) -> String {
    let mut text = String::from("solid planewright\n");
    for facet in facets {
        let [normal, a, b, c] = facet.map(|parts| format!("{:e} {:e} {:e}", parts.x, parts.y, parts.z));
        let _ =
            writeln!(text, "facet normal {normal}\nouter loop\nvertex {a}\nvertex {b}\nvertex {c}\nendloop\nendfacet");
    }
    text + "endsolid planewright\n"
}
