//! Binary PLY: one mesh of triangles over `f64` vertices, with face colours if the model has materials. Lines are edges.

use super::piece::Prepared;

pub(super) fn write(model: &Prepared) -> Vec<u8> {
    let (mut vertices, mut faces) = (Vec::new(), Vec::new());
    let (mut vertex_count, mut face_count) = (0, 0);
    let channels: &[&str] = if model.is_painted() { &["red", "green", "blue", "alpha"] } else { &[] };
    for (before, piece) in model.numbered() {
        vertices.extend(piece.brep.vertices.iter().flat_map(|point| point.iter()).flat_map(|part| part.to_le_bytes()));
        vertex_count += piece.brep.vertices.len();
        for (corners, face) in piece.triangles() {
            faces.push(3);
            faces.extend(corners.iter().flat_map(|vertex| ((before + vertex) as i32).to_le_bytes()));
            faces.extend(&model.paint(piece, face).rgba[..channels.len()]);
            face_count += 1;
        }
    }
    let (mut edges, mut edge_header) = (Vec::new(), String::new());
    for (before, set) in model.numbered_lines() {
        vertices.extend(set.vertices.iter().flat_map(|point| point.iter()).flat_map(|part| part.to_le_bytes()));
        vertex_count += set.vertices.len();
        edges.extend(set.lines.iter().flatten().flat_map(|vertex| ((before + vertex) as i32).to_le_bytes()));
        edge_header = format!("element edge {}\nproperty int vertex1\nproperty int vertex2\n", edges.len() / 8);
    }
    let colours: String = channels.iter().map(|channel| format!("property uchar {channel}\n")).collect();
    let header = format!(
        "ply\nformat binary_little_endian 1.0\ncomment Planewright model: metres, Z up\n\
         element vertex {vertex_count}\nproperty double x\nproperty double y\nproperty double z\n\
         element face {face_count}\nproperty list uchar int vertex_indices\n{colours}{edge_header}end_header\n"
    );
    [header.into_bytes(), vertices, faces, edges].concat()
}
