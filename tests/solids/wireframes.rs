//! Wire blocks that share faces, and solids that touch themselves as STL.

use serde_json::{Value, json};

use crate::{
    checks::{add, as_stl, assert_near, block, case, clean_solid, evaluate, stl_volume},
    common::Folder,
};

/// The frame of some blocks, each with vertices of its own or else as loose lines.
fn frame(blocks: &[[[f64; 3]; 2]], as_lines: bool) -> Value {
    let (mut vertices, mut edges) = (Vec::new(), Vec::new());
    for ends in blocks {
        let (first, corner) = (vertices.len(), |bits: usize| [0, 1, 2].map(|axis| ends[bits >> axis & 1][axis]));
        let pairs = (0..8).flat_map(|bits| [1, 2, 4].map(|bit| [bits, bits | bit])).filter(|[a, b]| a != b);
        if as_lines {
            vertices.extend(pairs.flatten().map(corner));
            edges.extend((first..vertices.len()).step_by(2).map(|start| [start, start + 1]));
        } else {
            vertices.extend((0..8).map(corner));
            edges.extend(pairs.map(|pair| pair.map(|bits| first + bits)));
        }
    }
    json!({"version": 1, "wireframes": [{"vertices": vertices, "edges": edges}]})
}

fn cells(counts: [usize; 3]) -> Vec<[[f64; 3]; 2]> {
    let corner =
        |at: usize| [at % counts[0], at / counts[0] % counts[1], at / counts[0] / counts[1]].map(|part| part as f64);
    (0..counts.iter().product()).map(corner).map(|min| [min, min.map(|part| part + 1.0)]).collect()
}

#[track_caller]
fn assert_skin(scene: &Value, volume: f64, area: f64) {
    let brep = clean_solid(scene);
    assert_near(brep.volume(), volume, 1e-6);
    assert_near(brep.area(), area, 1e-6);
}

#[test]
fn four_blocks_have_one_skin() {
    assert_skin(&case("four-blocks"), 192.0, 224.0);
}

#[test]
fn stacks_of_blocks_have_one_skin_whether_drawn_as_blocks_or_as_lines() {
    let mut stepped = cells([2, 2, 1]);
    stepped[0][1][2] = 2.5;
    for as_lines in [false, true] {
        assert_skin(&frame(&cells([2, 2, 1]), as_lines), 4.0, 16.0);
        assert_skin(&frame(&cells([2, 2, 2]), as_lines), 8.0, 24.0);
        assert_skin(&frame(&cells([4, 3, 2]), as_lines), 24.0, 52.0);
        assert_skin(&frame(&stepped, as_lines), 5.5, 22.0);
    }
}

#[test]
fn whole_blocks_tell_a_courtyard_from_a_block_and_may_be_staggered() {
    let mut blocks = cells([3, 3, 1]);
    assert_skin(&frame(&blocks, false), 9.0, 30.0);
    blocks.remove(4);
    assert_skin(&frame(&blocks, false), 8.0, 32.0);
    assert_skin(&frame(&[[[0.0; 3], [2.0; 3]], [[1.0, 1.0, 2.0], [3.0, 3.0, 4.0]]], false), 16.0, 46.0);
}

#[test]
fn what_touches_is_manifold_as_stl() {
    assert_near(stl_volume(&as_stl(&case("windows-corner-to-corner"))).unwrap(), 360.0 - 2.0 * 0.288, 1e-3);
    for corner in [[1.0, 1.0, 0.0], [1.0; 3]] {
        for shift in [0.0, 900.0] {
            let unit = |min: [f64; 3]| add(&[block(min.map(|part| part + shift), min.map(|part| part + shift + 1.0))]);
            let scene = json!({"version": 1, "segments": [unit([0.0; 3]), unit(corner)]});
            assert_near(stl_volume(&as_stl(&scene)).unwrap(), 2.0, 1e-3);
        }
    }
}

#[test]
fn an_edge_too_short_for_stl_collapses_no_triangle() {
    let segments =
        [add(&[block([900.0, 0.0, 0.0], [904.0, 4.0, 4.0])]), add(&[block([901.0, 0.0, 3.0], [904.000_01, 4.0, 5.0])])];
    assert_near(stl_volume(&as_stl(&json!({"version": 1, "segments": segments}))).unwrap(), 76.0, 1e-3);
}

#[test]
fn detail_that_f32_cannot_hold_far_out_gets_a_warning_with_its_place() {
    let scene = json!({"version": 1, "segments": [add(&[block([5e5, 0.0, 0.0], [5e5 + 0.001, 1.0, 1.0])])]});
    let warnings =
        Folder::new().write("in.json", scene.to_string()).report("build in.json -o out.stl")["warnings"].to_string();
    assert!(warnings.contains("(500000"), "{warnings}");
}

#[test]
fn a_closed_mesh_that_is_pinched_gets_a_warning_with_its_place() {
    let vertices = [[1, 2, 3], [2, 2, 3], [1, 3, 3], [1, 2, 4], [0, 2, 3], [1, 1, 3], [1, 2, 2]];
    let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3], [0, 4, 5], [0, 6, 4], [0, 5, 6], [4, 6, 5]];
    let scene = json!({"version": 1, "meshes": [{"vertices": vertices, "faces": faces.map(|ring| [ring])}]});
    let warnings = evaluate(&scene).warnings;
    assert!(warnings[0].message.contains("touches itself at (1, 2, 3)"), "{warnings:?}");
}
