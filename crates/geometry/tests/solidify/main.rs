//! Wireframes with known answers, untidy frames, and frames that are no solid.

#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod wires;

use std::f64::consts::TAU;

use common::{assert_close, seeded};
use planewright_geometry::{Brep, Point, Rotation, Vector, brep::ring_sides, solidify::MOST_SOLUTIONS};
use proptest::prelude::*;
use wires::{Wires, assert_says, counts, cube, messages};

#[test]
fn the_octahedron_gives_the_papers_table() {
    let found = Wires::spindle(4, &[(1.0, 0.0)], [-1.0, 1.0]).solve();
    assert_eq!(counts(&found), [11, 3, 1, 1]);
    assert_close(found.first().volume(), 4.0 / 3.0, 1e-12);
}

#[test]
fn solids_of_revolution_have_crossed_readings_and_one_solid() {
    // Even counts give several combinations. The crossed ones have two sides if half the count is odd, as for the
    // paper's hexagon, and are then rejected for cutting themselves.
    for (sides, combinations, orientable) in [(5, 1, 1), (6, 3, 3), (7, 1, 1), (8, 3, 1), (10, 3, 3), (12, 3, 1)] {
        let spindle = Wires::spindle(sides, &[(1.0, 0.0)], [-1.0, 2.0]).solve();
        let vase = Wires::spindle(sides, &[(1.0, 0.0), (1.5, 0.5), (0.8, 1.0)], [-1.0, 2.0]).solve();
        assert_eq!([&counts(&spindle)[1..], &counts(&vase)[1..]], [[combinations, orientable, 1]; 2], "{sides}");
        assert_close(spindle.first().volume(), sides as f64 / 2.0 * (TAU / sides as f64).sin(), 1e-12);
    }
}

#[test]
fn a_cube_in_a_cube_is_three_solids_and_the_courtyard_is_first() {
    let found = Wires::default().cube_in_a_cube(0.0).solve();
    assert_eq!((found.search.solutions, found.search.bound_met, found.solid(3)), (3, false, None));
    let mut open_axes = Vec::new();
    for solid in (0..3).map(|rank| found.solid(rank).unwrap()) {
        assert_eq!(solid.validate(1e-9), Ok(()));
        assert_close(solid.volume(), 4.0 * 26.0 / 6.0, 1e-12);
        open_axes
            .extend((0..3).filter(|&axis| solid.faces.iter().all(|face| solid.normal(face).unwrap()[axis] < 0.99)));
    }
    assert!(open_axes == [2, 0, 1] || open_axes == [2, 1, 0], "{open_axes:?}");
}

#[test]
fn ambiguous_objects_multiply_up_to_the_bound() {
    let row = |count: u32| (0..count).fold(Wires::default(), |wires, at| wires.cube_in_a_cube(f64::from(at) * 5.0));
    let found = row(3).solve();
    let solids: Vec<Brep> = (0..found.search.solutions).map(|rank| found.solid(rank).unwrap()).collect();
    assert_eq!(solids.len(), 27);
    assert!(solids.iter().enumerate().all(|(rank, solid)| solid.is_closed() && !solids[..rank].contains(solid)));

    let found = row(40).solve();
    assert_eq!((found.search.solutions, found.search.bound_met), (MOST_SOLUTIONS, true));
    assert_says(&found, "met the search's bound");
    assert!(found.first().is_closed());
}

#[test]
fn a_space_lattice_has_only_its_smallest_loops_as_candidates() {
    let mut wires = Wires::default();
    let steps = || (0..8).map(f64::from);
    for (a, b, axis) in steps().flat_map(|a| steps().flat_map(move |b| (0..3).map(move |axis| (a, b, axis)))) {
        wires = wires.path(&steps().map(|c| [0, 1, 2].map(|part| [a, b, c][(part + axis) % 3])).collect::<Vec<_>>());
    }
    let found = wires.solve();
    assert_eq!(found.search.candidate_faces, 3 * 8 * 49);
    assert!(found.first().is_closed() || !found.problems.is_empty());
}

#[test]
fn a_tolerance_that_makes_every_loop_flat_ends_at_the_bound() {
    let wires = Wires::spindle(12, &[(1.0, 0.0), (1.5, 0.5), (0.8, 1.0)], [-1.0, 2.0]);
    let found = wires.solve_with(|options| options.tolerance = Some(1000.0));
    assert!(found.search.candidate_faces < 100 * wires.edges.len());
    assert!(found.search.bound_met || found.search.solutions == 1, "{:?}", found.search);
}

#[test]
fn chimneys_courtyards_and_pits_make_holes() {
    let base = || Wires::default().block([0.0; 3], [10.0, 10.0, 3.0]);
    let cases = [
        (base().block([1.0, 1.0, 3.0], [2.0, 2.0, 5.0]), 302.0, 1),
        (base().block([1.0, 1.0, 3.0], [2.0, 2.0, 3.004]), 300.004, 1),
        (base().block([1.0, 1.0, 0.0], [3.0, 3.0, 3.0]), 288.0, 2),
        (base().block([1.0, 1.0, 2.0], [9.0, 9.0, 3.0]).block([4.0, 4.0, 2.0], [5.0, 5.0, 3.0]), 237.0, 2),
        (base().block([1.0, 1.0, 1.0], [2.0, 2.0, 2.0]), 299.0, 0),
    ];
    for (wires, volume, holes) in cases {
        let solid = wires.only_solid();
        assert_close(solid.volume(), volume, 1e-12);
        assert_eq!(solid.faces.iter().map(|face| face.holes.len()).sum::<usize>(), holes);
    }
}

#[test]
fn a_hole_may_touch_the_outline() {
    let mut wires = cube().path(&[[1.0, 0.5, 2.0], [0.5, 1.0, 2.0]]);
    wires.edges.extend([[4, 8], [4, 9]]);
    let solid = wires.only_solid();
    assert_eq!((solid.faces.len(), solid.area()), (7, 24.0));
}

#[test]
fn storeys_and_two_edge_vertices_are_kept() {
    let plan = [[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];
    let solid = Wires::default().prism(&plan, &[0.0, 3.0, 6.0, 9.0]).path(&[[1.0, 0.0, 0.0], [0.0; 3]]).only_solid();
    assert_eq!((solid.faces.len(), solid.vertices.len(), solid.volume()), (17, 21, 108.0));
}

#[test]
fn blocks_may_touch_at_a_face_an_edge_or_a_corner() {
    for corner in [[2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [2.0; 3]] {
        assert_close(cube().block(corner, corner.map(|part| part + 2.0)).only_solid().volume(), 16.0, 1e-12);
    }
    assert_close(cube().block([0.0; 3], [2.0; 3]).only_solid().volume(), 8.0, 1e-12);
}

#[test]
fn limits_narrow_the_candidates() {
    let octahedron = Wires::spindle(4, &[(1.0, 0.0)], [-1.0, 1.0]);
    assert_eq!(counts(&octahedron.solve_with(|options| options.max_corners = Some(3))), [8, 1, 1, 1]);
    let ell =
        Wires::default().prism(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]], &[0.0, 1.0]);
    assert_eq!(counts(&ell.solve()), [8, 1, 1, 1]);
    assert_eq!(counts(&ell.solve_with(|options| options.convex = true)), [6, 0, 0, 0]);
    let split = cube().path(&[[0.0; 3], [1.0, 0.0, 0.0]]);
    assert_eq!(
        counts(&split.solve_with(|options| (options.convex, options.max_corners) = (true, Some(4)))),
        [6, 1, 1, 1]
    );
}

#[test]
fn a_cone_of_many_sides_is_within_the_bound() {
    assert_eq!(Wires::spindle(501, &[(10.0, 0.0)], [-5.0, 5.0]).only_solid().faces.len(), 1002);
}

#[test]
fn stray_edges_are_named_and_the_solid_stands() {
    let found = cube().path(&[[2.0; 3], [3.0, 2.0, 2.0]]).solve();
    assert_says(&found, "wireframe 1 has a dangling edge: edge 13 from (2, 2, 2) to (3, 2, 2)");
    assert_eq!(found.problems[0].marks, [[Point::new(2.0, 2.0, 2.0), Point::new(3.0, 2.0, 2.0)]]);
    assert_eq!((found.search.solutions, found.first().volume()), (1, 8.0));

    let bridged = cube().block([0.5, 0.7, 2.0], [1.5, 1.7, 3.0]).path(&[[0.0, 0.0, 2.0], [0.5, 0.7, 2.0]]).solve();
    assert_says(&bridged, "an edge without two faces: edge 25 ");
    assert_close(bridged.first().volume(), 9.0, 1e-12);
}

#[test]
fn faces_appear_as_a_frame_is_drawn() {
    let faces_after =
        |count: usize| Wires { edges: cube().edges[..count].to_vec(), ..cube() }.solve().first().faces.len();
    assert_eq!((0..=12).map(faces_after).collect::<Vec<_>>(), [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 4, 6]);
}

#[test]
fn a_warped_loop_is_measured_and_a_wider_tolerance_accepts_it() {
    let mut wires = cube();
    wires.vertices[6].z += 0.2;
    let found = wires.solve();
    assert_says(&found, "a loop that is not flat: edges 5 6 7 8 ");
    assert_says(&found, "(50.");
    assert_eq!(
        (found.search.solutions, found.first().faces.len(), found.problems.len(), found.problems[0].marks.len()),
        (0, 5, 1, 4)
    );
    assert_eq!(wires.solve_with(|options| options.tolerance = Some(0.06)).search.solutions, 1);

    wires.vertices[6] += Vector::new(0.2, 0.2, 0.0);
    assert_says(&wires.solve(), "3 loops that are not flat");
}

#[test]
fn a_roof_is_flat_enough_although_crowded_corners_tilt_its_least_squares_plane() {
    let plan =
        [[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [19.5, 10.3], [19.0, 10.5], [18.5, 10.3], [18.0, 10.0], [0.0, 10.0]];
    let mut wires = Wires::default().prism(&plan, &[0.0, 3.0]);
    for (vertex, sign) in wires.vertices[8..].iter_mut().zip([1.0, -1.0, 1.0, -1.0, -1.0, -1.0, 1.0, -1.0]) {
        vertex.z += 0.007 * sign;
    }
    let found = wires.solve();
    assert_eq!((found.search.solutions, found.first().faces.len(), found.problems.len()), (1, 10, 0));
}

#[test]
fn each_kind_of_interference_is_refused_and_placed() {
    let pierced = cube().block([0.5, 0.5, 1.0], [1.5, 1.5, 3.0]).solve();
    assert_says(&pierced, "an edge piercing a face: edge 2");
    assert_eq!((pierced.search.solutions, pierced.first().faces.len()), (0, 12));

    // A lying prism whose widest corners are in the plane of the cube's top, and have no edge between them.
    let diamond = |y: f64, lift: f64| vec![[0.5, y, 2.0], [1.0, y, 1.5], [1.5, y, 2.0], [1.0, y, 2.5 + lift]];
    let through_vertices = cube().loft(&[diamond(0.5, 0.0), diamond(1.5, 0.0)]).solve();
    assert_says(&through_vertices, "faces that cut each other");
    assert_eq!(through_vertices.search.solutions, 0);

    let crossed = cube().block([1.0, 1.0, 0.0], [3.0, 3.0, 2.0]).solve();
    assert_says(&crossed, "4 pairs of crossing edges: edges 2 and 13 at (2, 1, 0)");
    assert_eq!(crossed.search.solutions, 0);
}

#[test]
fn unusable_edges_are_left_out() {
    let mut wires = cube().path(&[[f64::NAN; 3], [1e300; 3]]);
    wires.edges.extend([[0, 99], [3, 3]]);
    let found = wires.solve();
    assert_says(&found, "2 edges without usable ends: edge 13, edge 14");
    assert_eq!(found.first().volume(), 8.0);
}

/// A plan that is star-shaped about the origin.
fn plan() -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec(3.0..9.0, 4..14).prop_map(|radii: Vec<f64>| {
        let angle = |corner: usize| TAU * corner as f64 / radii.len() as f64;
        radii
            .iter()
            .enumerate()
            .map(|(corner, radius)| [radius * angle(corner).cos(), radius * angle(corner).sin()])
            .collect()
    })
}

fn area(plan: &[[f64; 2]]) -> f64 {
    ring_sides(plan).map(|[a, b]| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
}

fn shakes(size: f64) -> impl Strategy<Value = Vec<Vector>> {
    prop::collection::vec(prop::array::uniform3(-size..size).prop_map(Vector::from), 97)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn surveyed_prisms_with_short_edges_close(mut plan in plan(), shakes in shakes(0.001), turn in prop::array::uniform3(0.0..TAU)) {
        plan.insert(1, [plan[0][0], plan[0][1] + 0.01]);
        let mut wires = Wires::default().prism(&plan, &[0.0, 3.0, 6.0]).block([-0.5, -0.5, 6.0], [0.5, 0.5, 8.0]);
        for (point, shake) in wires.vertices.iter_mut().zip(shakes) {
            *point = Rotation::from_euler_angles(turn[0], turn[1], turn[2]) * *point + shake + Vector::new(1e5, 5e5, 0.0);
        }
        let found = wires.solve();
        prop_assert_eq!(messages(&found), "");
        assert_close(found.first().volume(), 6.0 * area(&plan) + 2.0, 2e-3);
        prop_assert_eq!(found.first().faces.len(), 2 * plan.len() + 7);
    }

    #[test]
    fn loose_overlapping_and_doubled_lines_close(plan in plan(), shakes in shakes(0.001)) {
        let tidy = Wires::default().prism(&plan, &[0.0, 3.0]);
        let mut shakes = shakes.into_iter().cycle();
        let mut wires = Wires::default();
        for (index, edge) in tidy.edges.iter().enumerate() {
            let [from, to] = edge.map(|vertex| tidy.vertices[vertex]);
            let spans: &[[f64; 2]] = [&[[0.0, 1.0]][..], &[[0.0, 1.0], [1.0, 0.0]], &[[0.0, 0.7], [0.4, 1.0]]][index % 3];
            for span in spans {
                wires = wires.path(&span.map(|share| (from + (to - from) * share + shakes.next().unwrap()).into()));
            }
        }
        let found = wires.solve();
        prop_assert_eq!(messages(&found), "");
        assert_close(found.first().volume(), 3.0 * area(&plan), 2e-3);
    }

    #[test]
    fn any_edges_on_a_grid_give_only_closed_solids(
        edges in prop::collection::vec(prop::array::uniform2(0..18_usize), 0..40),
        size in prop::sample::select(vec![1e-300, 1e-9, 1e-3, 1.0, 1e7]),
    ) {
        let corner = |at: usize| Point::new((at % 3) as f64, (at / 3 % 3) as f64, (at / 9) as f64) * size;
        let found = Wires { vertices: (0..18).map(corner).collect(), edges }.solve();
        prop_assert!(found.first().edges().iter().all(|uses| uses.len() <= 2));
        for solid in (0..found.search.solutions).map(|rank| found.solid(rank).unwrap()) {
            prop_assert!(solid.is_closed() && (solid.volume() > 0.0 || size < 1e-6));
        }
    }

    #[test]
    fn terraces_come_back_from_their_edges(heights in prop::collection::vec(1..4_u8, 9)) {
        // Columns that meet only along an edge are no manifold, so the heights rise one way.
        let mut heights = heights;
        heights.sort_unstable();
        let height = |x: i32, y: i32| if (0..3).contains(&x) && (0..3).contains(&y) { heights[(3 * x + y) as usize] } else { 0 };
        let is_full = |[x, y, z]: [i32; 3]| z >= 0 && z < height(x, y).into();
        let mut wires = Wires::default();
        for (cell, axis) in (0..64).flat_map(|at| (0..3).map(move |axis| ([at % 4, at / 4 % 4, at / 16], axis))) {
            let around = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[a, b]| {
                let mut cell = cell;
                cell[(axis + 1) % 3] -= a;
                cell[(axis + 2) % 3] -= b;
                is_full(cell)
            });
            prop_assume!(around != [true, false, true, false] && around != [false, true, false, true]);
            if around.iter().filter(|&&full| full).count() % 2 == 1 {
                let mut end = cell;
                end[axis] += 1;
                wires = wires.path(&[cell, end].map(|point| point.map(f64::from)));
            }
        }
        assert_close(wires.only_solid().volume(), heights.iter().map(|&height| f64::from(height)).sum(), 1e-12);
    }
}
