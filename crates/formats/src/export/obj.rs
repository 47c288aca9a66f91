//! Wavefront OBJ: Z up, shared vertices, every digit kept.

use std::{fmt::Write, path::Path};

use super::piece::Prepared;

/// `library` is the name of the file of materials, if there is to be one.
pub(super) fn write(model: &Prepared, library: Option<&str>) -> String {
    let mut text = String::from("# Planewright model: metres, Z up\n");
    text.extend(library.map(|name| format!("mtllib {name}\n")));
    for (before, piece) in model.numbered() {
        let brep = &piece.brep;
        let _ = writeln!(text, "o {}", one_record(piece.name));
        for point in &brep.vertices {
            let _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z);
        }
        // Each material is named once, as some readers make a new mesh at every change.
        let mut faces: Vec<usize> = (0..brep.faces.len()).collect();
        faces.sort_by_key(|&face| piece.paints[face]);
        for run in faces.chunk_by(|&a, &b| piece.paints[a] == piece.paints[b]) {
            text.extend(library.map(|_| format!("usemtl {}\n", model.paint(piece, run[0]).name)));
            let mut polygon = |ring: &[usize]| {
                text.push('f');
                for vertex in ring {
                    let _ = write!(text, " {}", before + vertex + 1);
                }
                text.push('\n');
            };
            for face in run.iter().map(|&face| &brep.faces[face]) {
                if face.holes.is_empty() {
                    polygon(&face.outer);
                } else {
                    brep.triangulate(face).iter().for_each(|triangle| polygon(triangle));
                }
            }
        }
    }
    for (before, set) in model.numbered_lines() {
        let _ = writeln!(text, "o {}", one_record(set.name));
        set.vertices.iter().for_each(|point| _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z));
        set.lines.iter().for_each(|[from, to]| _ = writeln!(text, "l {} {}", before + from + 1, before + to + 1));
    }
    text
}

/// The name of the file of materials for the OBJ at `path`. It has no spaces, since `mtllib` takes a list.
pub(super) fn library_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    one_record(&stem).replace(char::is_whitespace, "_") + ".mtl"
}

pub(super) fn library(model: &Prepared) -> String {
    let mut text = String::from("# Planewright materials\n");
    for paint in &model.paints {
        let [red, green, blue, opacity] = paint.shares();
        let _ = writeln!(text, "newmtl {}\nKd {red:.4} {green:.4} {blue:.4}\nd {opacity:.4}\nillum 1", paint.name);
    }
    text
}

/// A line break would start a record, a backslash would swallow one, and `#` starts a comment.
fn one_record(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || "\\#\u{2028}\u{2029}".contains(letter), "_")
}
