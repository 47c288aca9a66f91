//! Wavefront OBJ: Z up, shared vertices, every digit kept.

use std::fmt::Write;

use super::NamedBody;

pub(super) fn write(bodies: &[NamedBody]) -> String {
    let mut text = String::from("# Planewright model: metres, Z up\n");
    let mut first_vertex = 1;
    for NamedBody { name, brep } in bodies {
        // A line break would start a record, a backslash would swallow one, and `#` starts a comment.
        let name = name.replace(|letter: char| letter.is_control() || "\\#\u{2028}\u{2029}".contains(letter), "_");
        let _ = writeln!(text, "o {name}");
        for point in &brep.vertices {
            let _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z);
        }
        let mut polygon = |ring: &[usize]| {
            text.push('f');
            for vertex in ring {
                let _ = write!(text, " {}", vertex + first_vertex);
            }
            text.push('\n');
        };
        for face in &brep.faces {
            if face.holes.is_empty() {
                polygon(&face.outer);
            } else {
                brep.triangulate(face).iter().for_each(|triangle| polygon(triangle));
            }
        }
        first_vertex += brep.vertices.len();
    }
    text
}
