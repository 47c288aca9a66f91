//! Files as other programs save them, against the counts that other readers give.

use std::collections::HashSet;

use geometry::{Brep, Point};

use crate::samples::read_with;

/// The distinct vertices and edges, with coordinates rounded to six decimals.
fn distinct(segments: impl Iterator<Item = [Point; 2]>) -> [usize; 2] {
    let rounded =
        |ends: [Point; 2]| ends.map(|point| <[i64; 3]>::from(point.coords.map(|part| (part * 1e6).round() as i64)));
    let edges: HashSet<[[i64; 3]; 2]> = segments.map(rounded).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    [edges.iter().flatten().collect::<HashSet<_>>().len(), edges.len()]
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_has_its_known_counts() {
    // Lines that only trace a body's edges are dropped, so two files that have some are listed with none.
    let files = [
        ("room_lines.dxf", [0, 0], [10, 24, 16], Some(10.9669)),
        ("survey_leica_disto.dxf", [11, 10], [0, 0, 0], None),
        ("polyline3d_dxflib.dxf", [4, 4], [0, 0, 0], None),
        ("cube_wire_blender.obj", [8, 12], [0, 0, 0], None),
        ("mixed_blender.obj", [32, 32], [10, 17, 12], None),
        ("wall_hole_rhino.obj", [0, 0], [35, 46, 13], Some(1066.67)),
        ("chamfer_cube.off", [0, 0], [24, 48, 26], Some(6.42133)),
        ("cube_edges.ply", [0, 0], [8, 13, 7], Some(1.0)),
        ("sketchup_ascii.stl", [0, 0], [304, 858, 572], Some(4.9147)),
        ("room_binary.stl", [0, 0], [14, 36, 24], Some(5.17771e10)),
    ];
    let mut misses = Vec::new();
    for (name, lines, faces, volume) in files {
        let bytes =
            std::fs::read(format!("{}/../../../shared/corpus/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for keep_triangles in [true, false] {
            let as_stored = |options: &mut planewright_formats::import::ImportOptions| {
                (options.keep_triangles, options.units) = (keep_triangles, "m".parse().ok());
            };
            let model = read_with(name, &bytes, as_stored).unwrap();
            let mut all = Brep::default();
            model.bodies.iter().for_each(|body| all.append(&body.brep));
            let sides = all.faces.iter().flat_map(|face| face.sides());
            let [vertices, edges] = distinct(sides.map(|side| side.map(|vertex| all.vertices[vertex])));
            let found = (
                distinct(model.lines.iter().map(|line| line.map(|end| model.line_vertices[end]))),
                [vertices, edges, all.faces.len()],
            );
            let has_volume = volume.is_none_or(|volume| all.is_closed() && (all.volume() / volume - 1.0).abs() < 1e-5);
            if !has_volume || (keep_triangles && found != (lines, faces)) {
                misses.push(format!("{name}: {found:?}, volume {}", all.volume()));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
