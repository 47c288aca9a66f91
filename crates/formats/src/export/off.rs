//! OFF: one mesh of quadrilaterals and triangles, with a colour for each if the model has materials.

use std::fmt::Write;

use super::piece::{Polygon, Prepared};

pub(super) fn write(model: &Prepared) -> String {
    let (mut vertices, mut faces) = (String::new(), String::new());
    let is_painted = model.is_painted();
    for (before, piece) in model.numbered() {
        for point in &piece.brep.vertices {
            let _ = writeln!(vertices, "{} {} {}", point.x, point.y, point.z);
        }
        for Polygon { corners, face } in piece.quads_and_triangles() {
            let _ = write!(faces, "{}", corners.len());
            corners.iter().for_each(|vertex| _ = write!(faces, " {}", before + vertex));
            if is_painted {
                model.paint(piece, face).rgba.iter().for_each(|part| _ = write!(faces, " {part}"));
            }
            faces.push('\n');
        }
    }
    format!("OFF\n{} {} 0\n{vertices}{faces}", vertices.lines().count(), faces.lines().count())
}
