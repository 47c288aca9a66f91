//! STL: binary, or text where `f32` would move the corners.

mod weld;

use std::fmt::Write;

use geometry::{Point, Vector, brep::place, direction};

use self::weld::Mesh;
use super::piece::{Piece, Prepared};

/// A unit normal, then three corners.
type Facet = [Vector; 4];

pub(super) fn write(model: &Prepared, warnings: &mut Vec<String>) -> Vec<u8> {
    let (closed, open): (Vec<&Piece>, Vec<&Piece>) =
        model.pieces.iter().partition(|piece| piece.is_solid("it cannot be printed as it is", warnings));
    let mut solids = Mesh::of(closed);
    // So far out, mending would move corners by as much as rounding does.
    if model.pieces.iter().any(Piece::is_far) {
        let advice = "move the model near the origin, or write 3MF";
        warnings.extend(solids.fault().map(|at| warning(&at, advice)));
        return text(&model.pieces.iter().flat_map(facets).collect::<Vec<_>>()).into_bytes();
    }
    solids.mend();
    warnings.extend(solids.fault().map(|at| warning(&at, "move the parts that meet there slightly, or write 3MF")));
    binary(&solids.triangles().map(facet).chain(open.into_iter().flat_map(facets)).collect::<Vec<_>>())
}

fn warning(at: &Point, advice: &str) -> String {
    format!("a reader that rounds to 32 bits will find that the surface is not manifold at {}; {advice}", place(at))
}

fn facets(piece: &Piece) -> Vec<Facet> {
    piece.triangles().map(|(corners, _)| facet(corners.map(|vertex| piece.brep.vertices[vertex]))).collect()
}

fn facet([a, b, c]: [Point; 3]) -> Facet {
    [direction((b - a).cross(&(c - a))).unwrap_or_default(), a.coords, b.coords, c.coords]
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
