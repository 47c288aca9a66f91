//! Subdivision against known volumes, true cylinders, and shapes with no room.

#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod shapes;

use std::f64::consts::{PI, SQRT_2, TAU};

use common::{assert_close, seeded};
use planewright_geometry::{
    Brep, Point, Rotation, Surface, Vector,
    subdivide::{Refusal, Scheme, Subdivided, subdivide},
};
use proptest::prelude::*;
use shapes::{assert_sound, block, cells, cut_edges, prism, section, sharpest_turn, tripod};

fn cut(brep: &Brep, scheme: Scheme, size: f64, levels: u32) -> Subdivided {
    subdivide(brep, scheme, size, levels).unwrap()
}

fn share(made: &Subdivided) -> f64 {
    made.full_length() / made.length
}

const ELL: [[f64; 2]; 6] = [[0.0, 0.0], [8.0, 0.0], [8.0, 4.0], [4.0, 4.0], [4.0, 8.0], [0.0, 8.0]];

#[test]
fn a_cube_has_the_known_faces_and_volumes() {
    let table: [(Scheme, f64, &[f64]); 7] = [
        (Scheme::DooSabin, 0.0, &[0.708333, 0.649089, 0.634125]),
        (Scheme::CutWidth, 0.1, &[0.945333]),
        (Scheme::Bisector, 0.1 * SQRT_2, &[0.945333]),
        (Scheme::VectorSum, 0.2, &[0.802667]),
        (Scheme::Cylinder, 0.1, &[0.980483, 0.976878, 0.976026]),
        (Scheme::Minimum, 0.1, &[0.980483, 0.977010, 0.976190]),
        (Scheme::Combined, 0.1, &[0.980483, 0.976922, 0.976087]),
    ];
    for (scheme, size, volumes) in table {
        for ((levels, faces), &volume) in (1..).zip([26, 98, 386]).zip(volumes) {
            let made = cut(&block([1.0; 3]), scheme, size, levels);
            assert_eq!((made.brep.faces.len(), share(&made)), (faces, 1.0), "{scheme:?} {levels}");
            assert_close(made.brep.volume(), volume, 5e-7);
            // At the third level `cylinder` shows its flaw even on a cube.
            if (scheme, levels) != (Scheme::Cylinder, 3) {
                assert_sound(&made);
            }
        }
    }
}

#[test]
fn strips_converge_on_the_true_cylinder_at_acute_obtuse_and_hollow_edges() {
    let radius = 0.2;
    for (degrees, scheme) in
        [30, 90, 150, 210, 270, 320].into_iter().flat_map(|at| [(at, Scheme::Cylinder), (at, Scheme::Combined)])
    {
        // A wedge about the X axis, with the edge in question at the origin.
        let half = f64::from(degrees).to_radians() / 2.0;
        let rim =
            [-1.0, -0.5, 0.0, 0.5, 1.0].map(|share: f64| [9.0 * (share * half).cos(), 9.0 * (share * half).sin()]);
        let wedge = prism(&[&[&[[0.0; 2]], &rim[..]].concat()], 20.0);
        let axis = Point::new(radius / half.sin() * half.cos().signum(), 0.0, 10.0);
        let turn = (PI - 2.0 * half).abs();
        for levels in 1..=if scheme == Scheme::Cylinder { 3 } else { 6 } {
            let mut profile = section(&cut(&wedge, scheme, radius, levels).brep, 10.0);
            profile.retain(|point| point.xy().coords.norm() < 2.0);
            assert_eq!(profile.len(), 1 << levels, "{degrees}° {scheme:?} {levels}");
            // The corners of a polygon whose sides touch the circle: their error falls fourfold with each level.
            let expected = radius / (turn / f64::from(2 << levels)).cos();
            profile.iter().for_each(|point| assert_close((point - axis).norm(), expected, 1e-9));
        }
    }
}

#[test]
fn a_rounded_cube_tends_to_the_true_one() {
    let truth = 0.8_f64.powi(3) + 6.0 * 0.64 * 0.1 + 3.0 * 0.8 * PI * 0.01 + 4.0 / 3.0 * PI * 0.001;
    assert_close(cut(&block([1.0; 3]), Scheme::Combined, 0.1, 6).brep.volume(), truth, 3e-4);
}

#[test]
fn cylinder_flips_faces_where_minimum_and_combined_do_not() {
    let slab = block([4.0, 3.0, 0.1]);
    let plain = cut(&slab, Scheme::Cylinder, 0.2, 1);
    // The slab's four narrow sides, and the strips between them, now look into it.
    let looks_in = |brep: &Brep| {
        let outward = |face| brep.normal(face).unwrap().dot(&(brep.face_center(face) - Point::new(2.0, 1.5, 0.05)));
        brep.faces.iter().filter(|face| outward(face) < 0.0).count()
    };
    assert_eq!(looks_in(&plain.brep), 8);
    assert!(plain.flipped.len() >= 4);
    for (scheme, levels) in
        [Scheme::Minimum, Scheme::Combined].into_iter().flat_map(|scheme| [1, 2, 3].map(|at| (scheme, at)))
    {
        let made = cut(&slab, scheme, 0.2, levels);
        assert_eq!(looks_in(&made.brep), 0);
        assert_sound(&made);
    }
}

#[test]
fn cylinder_flips_faces_near_a_vertex_as_in_the_papers_figure_10() {
    let spike = prism(&[&[[0.0, 0.0], [9.0, -1.5], [9.0, 1.5]]], 6.0);
    let plain = cut(&spike, Scheme::Cylinder, 0.1, 4);
    assert!(!plain.flipped.is_empty() && sharpest_turn(&plain.brep) > 150.0);
    for scheme in [Scheme::Minimum, Scheme::Combined] {
        let made = cut(&spike, scheme, 0.1, 4);
        assert_eq!(made.flipped, []);
        assert!(sharpest_turn(&made.brep) < 90.0, "{scheme:?} {}", sharpest_turn(&made.brep));
    }
}

#[test]
fn minimum_with_a_huge_radius_is_the_vector_sum() {
    let [minimum, sum] = [(Scheme::Minimum, 50.0), (Scheme::VectorSum, 0.25)]
        .map(|(scheme, size)| cut(&block([1.0, 2.0, 3.0]), scheme, size, 2));
    assert_close(minimum.brep.volume(), sum.brep.volume(), 1e-12);
    assert_eq!(share(&minimum), 0.0);
}

#[test]
fn every_scheme_takes_concave_faces_holes_and_hollow_edges() {
    let court = prism(&[&ELL, &[[1.0, 1.0], [1.0, 3.0], [3.0, 3.0], [3.0, 1.0]]], 3.0);
    for (shape, scheme) in [court, tripod()].iter().flat_map(|shape| Scheme::ALL.map(|scheme| (shape, scheme))) {
        let made = cut(shape, scheme, 0.1, if scheme.is_chamfer() { 1 } else { 2 });
        assert_sound(&made);
        assert!(made.brep.area() < shape.area(), "{scheme:?}");
        assert!(matches!(scheme, Scheme::DooSabin | Scheme::VectorSum) || share(&made) == 1.0, "{scheme:?}");
    }
}

#[test]
fn schemes_chain_as_in_the_papers_figure_7() {
    let smoothed = |alpha: f64| cut(&cut(&tripod(), Scheme::VectorSum, alpha, 1).brep, Scheme::DooSabin, 0.0, 2);
    let [tight, loose] = [0.1, 0.25].map(smoothed);
    assert_sound(&tight);
    assert_sound(&loose);
    assert!(loose.brep.volume() < tight.brep.volume() && tight.brep.volume() < 7.0);

    let once = |brep: &Brep| cut(brep, Scheme::DooSabin, 0.0, 1).brep;
    assert_close(once(&once(&block([1.0; 3]))).volume(), 0.649089, 5e-7);
}

#[test]
fn coplanar_neighbours_and_two_edge_vertices_go_first() {
    let eight: Vec<[i32; 3]> = (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]).collect();
    let made = cut(&cells(&eight), Scheme::Combined, 0.2, 2);
    assert_eq!(made.brep.faces.len(), 98);
    assert_close(made.brep.volume() / 8.0, 0.976922, 5e-7);
}

#[test]
fn an_open_sheet_keeps_its_border() {
    let mut tray = block([4.0, 3.0, 2.0]);
    tray.faces.remove(1);
    let border = |brep: &Brep| {
        let mut ends: Vec<_> =
            brep.open_edges().into_iter().flatten().map(|vertex| <[f64; 3]>::from(brep.vertices[vertex])).collect();
        ends.sort_by(|a, b| a.partial_cmp(b).unwrap());
        ends
    };
    for scheme in Scheme::ALL {
        let made = cut(&tray, scheme, 0.1, 2);
        assert_eq!((border(&made.brep), made.flipped.len()), (border(&tray), 0), "{scheme:?}");
        assert!(made.brep.faces.len() > 50 && made.brep.area() < tray.area(), "{scheme:?}");
    }
    // The upright fillets run out only just below the rim.
    assert!(share(&cut(&tray, Scheme::Combined, 0.1, 2)) > 0.95);
}

#[test]
fn a_short_edge_limits_only_its_surroundings() {
    // Lying down, so that a level section crosses the long edges. One wall has a step of 10 mm.
    let mut house = prism(&[&[[0.0, 0.0], [0.0, -5.0], [6.0, -5.0], [6.0, 5.0], [0.01, 5.0], [0.01, 0.0]]], 3.0);
    house.vertices.iter_mut().for_each(|point| *point = Point::new(point.z, point.x, point.y));
    let made = cut(&house, Scheme::Combined, 0.2, 3);
    assert_sound(&made);
    assert!(made.limited.iter().flatten().all(|point| point.z.abs() < 0.6 && point.y < 0.02), "{:?}", made.limited);
    let profile: Vec<Point> =
        section(&made.brep, -0.7).into_iter().filter(|point| point.x < 1.0 && point.y < 1.0).collect();
    assert_eq!(profile.len(), 8);
    profile
        .iter()
        .for_each(|point| assert_close((point - Point::new(0.2, 0.2, -0.7)).norm(), 0.2 / (PI / 32.0).cos(), 1e-3));
}

#[test]
fn fillets_narrow_where_a_hole_comes_near_the_outline() {
    let slab = prism(
        &[&[[0.0, 0.0], [20.0, 0.0], [20.0, 9.0], [0.0, 9.0]], &[[9.0, 0.05], [9.0, 3.0], [11.0, 3.0], [11.0, 0.05]]],
        3.0,
    );
    for scheme in [Scheme::Combined, Scheme::CutWidth, Scheme::Bisector] {
        let made = cut(&slab, scheme, 0.2, if scheme.is_chamfer() { 1 } else { 3 });
        assert_sound(&made);
        assert!(
            made.limited.iter().flatten().all(|point| (point.x - 10.0).abs() < 1.7 && point.y < 0.7),
            "{:?}",
            made.limited
        );
        assert!(share(&made) > 0.85 && share(&made) < 1.0);
    }
}

#[test]
fn chosen_edges_get_their_own_radii_and_the_rest_stay_sharp() {
    let radius_at = |x: f64, y: f64| {
        [(0.0, 0.0, 0.5), (8.0, 4.0, 1.5), (4.0, 4.0, 1.0)]
            .iter()
            .find(|at| (at.0, at.1) == (x, y))
            .map_or(0.0, |at| at.2)
    };
    let made = cut_edges(&prism(&[&ELL], 3.0), Scheme::Combined, 6, |edge| {
        if edge.ends[0].z == edge.ends[1].z { 0.0 } else { radius_at(edge.ends[0].x, edge.ends[0].y) }
    });
    assert_sound(&made);
    assert_eq!((made.length, share(&made), made.brep.faces.len()), (9.0, 1.0, 8 + 3 * 63));
    // Two convex fillets take material, and the hollow one adds some.
    assert_close(made.brep.volume(), 3.0 * (48.0 - (1.0 - PI / 4.0) * (0.25 + 2.25 - 1.0)), 1e-5);
}

#[test]
fn chosen_edges_meet_in_mitres() {
    let made = cut_edges(&block([4.0, 3.0, 2.0]), Scheme::CutWidth, 1, |edge| {
        if edge.ends.iter().all(|end| end.z == 2.0) { 0.5 } else { 0.0 }
    });
    assert_sound(&made);
    let hipped_roof = 0.5 / 6.0 * (12.0 + 4.0 * 3.5 * 2.5 + 6.0);
    assert_close(made.brep.volume(), 18.0 + hipped_roof, 1e-12);
}

#[test]
fn fillets_shade_as_cylinders_and_flat_faces_stay_flat() {
    let brep = cut(&block([4.0; 3]), Scheme::Combined, 0.5, 3).brep;
    assert_eq!(brep.faces.iter().filter(|face| face.surface == Surface::Flat).count(), 6);
    let shaded = brep.shade();
    assert_eq!(shaded.creases.len(), 0);
    for (point, normal) in shaded.corners {
        let nearest_center = point.map(|part| part.clamp(0.5, 3.5));
        assert!((point - nearest_center).angle(&normal).to_degrees() < 12.0);
    }
}

#[test]
fn too_many_faces_and_bad_sizes_are_refused() {
    let cube = block([1.0; 3]);
    let refusal = subdivide(&cube, Scheme::Combined, 0.1, 12).unwrap_err();
    assert_eq!(refusal, Refusal::TooManyFaces { levels: 12, faces: 6.0 * 4_f64.powi(12) + 2.0 });
    assert!(refusal.to_string().contains("100663298 faces"));
    assert!(subdivide(&cube, Scheme::DooSabin, 0.0, u32::MAX).is_err());
    for size in [-0.1, f64::NAN, f64::INFINITY] {
        assert!(matches!(subdivide(&cube, Scheme::CutWidth, size, 1), Err(Refusal::BadSize(_))));
    }
    assert_eq!(cut(&cube, Scheme::Combined, 0.0, u32::MAX).brep.volume(), 1.0);
}

#[test]
fn a_radius_far_too_large_gives_what_fits() {
    for (scheme, size) in Scheme::ALL
        .into_iter()
        .filter(|&scheme| scheme != Scheme::Cylinder)
        .flat_map(|scheme| [(scheme, 3.0), (scheme, 1e8)])
    {
        assert_sound(&cut(&tripod(), scheme, size, 2));
    }
}

fn limited_scheme() -> impl Strategy<Value = Scheme> {
    prop::sample::select(Scheme::ALL.into_iter().filter(|&scheme| scheme != Scheme::Cylinder).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn jagged_prisms_never_pass_through_themselves(
        corners in prop::collection::vec((1.0..9.0, prop::sample::select(vec![0.002, 0.05, 0.5])), 4..10),
        (scheme, size, levels) in (limited_scheme(), 0.02..0.45, 1..3_u32),
        height in prop::sample::select(vec![0.05, 3.0]),
    ) {
        let at = |place: f64, radius: f64| {
            let angle = TAU * place / corners.len() as f64;
            [radius * angle.cos(), radius * angle.sin()]
        };
        let pair = |(place, &(radius, gap)): (usize, &(f64, f64))| [at(place as f64, radius), at(place as f64 + gap, radius)];
        let plan: Vec<[f64; 2]> = corners.iter().enumerate().flat_map(pair).collect();
        let made = cut(&prism(&[&plan], height), scheme, size, levels);
        prop_assert_eq!((made.flipped.len(), made.brep.check_manifold()), (0, Ok(())));
        prop_assert_eq!(shapes::triangulated(&made.brep).validate(1e-3), Ok(()));
    }

    #[test]
    fn any_choice_of_edges_leaves_a_solid(choice in any::<u64>(), scheme in limited_scheme(), levels in 1..3_u32) {
        let count = std::cell::Cell::new(0);
        let made = cut_edges(&tripod(), scheme, levels, |_| {
            let bits = choice.rotate_right(count.replace(count.get() + 2)) & 3;
            [0.0, 0.0, 0.1, 0.2][bits as usize]
        });
        prop_assert_eq!((made.flipped.len(), made.brep.check_manifold()), (0, Ok(())));
        prop_assert!((made.brep.volume() / 7.0 - 1.0).abs() < 0.3);
    }

    #[test]
    fn the_result_does_not_depend_on_where_the_body_stands(turn in prop::array::uniform3(0.0..TAU), scheme in limited_scheme()) {
        let here = prism(&[&ELL], 3.0);
        let mut there = here.clone();
        let turn = Rotation::from_euler_angles(turn[0], turn[1], turn[2]);
        there.vertices.iter_mut().for_each(|point| *point = turn * *point + Vector::new(1e5, 5e5, 0.0));
        let [here, there] = [here, there].map(|shape| cut(&shape, scheme, 0.2, 2).brep);
        prop_assert_eq!(here.faces.len(), there.faces.len());
        assert_close(here.volume(), there.volume(), 1e-7);
    }

    #[test]
    fn any_faces_at_all_are_cut_without_a_panic(
        rings in prop::collection::vec(prop::collection::vec(0..8_usize, 3..6), 0..5),
        merged in 0..8_usize,
        scheme in prop::sample::select(Scheme::ALL.to_vec()),
    ) {
        let mut brep = block([1.0; 3]);
        brep.vertices[merged] = brep.vertices[0];
        for (place, ring) in rings.into_iter().enumerate() {
            brep.faces.push(planewright_geometry::Face { outer: ring, ..brep.faces[place].clone() });
        }
        let made = cut(&brep, scheme, 0.1, 2);
        prop_assert!(made.brep.vertices.iter().flat_map(Point::iter).all(|part| part.is_finite()));
        prop_assert!(made.brep.is_closed() || !brep.is_closed());
    }
}
