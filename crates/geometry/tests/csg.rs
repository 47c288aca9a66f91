//! CSG bodies against formulas and against counting cells.

mod common;

use std::f64::consts::PI;

use common::{assert_close, corpus, seeded};
use planewright_geometry::{
    Bounds, Brep, Frame, Point, Rotation, Source, Surface, Vector,
    csg::{self, Piece, Primitive},
    tolerance::{CHORD_ERROR, SURVEY},
};
use proptest::prelude::*;

fn block(min: [f64; 3], max: [f64; 3]) -> Primitive {
    Primitive::Box { bounds: Bounds { min: min.into(), max: max.into() }, rotation: Rotation::identity() }
}

fn rod(axis: Vector, radius: f64) -> Primitive {
    Primitive::Cylinder { position: Point::origin(), axis, radius }
}

fn ball(center: [f64; 3], radius: f64) -> Primitive {
    Primitive::Sphere { center: center.into(), radius }
}

fn below(height: f64, normal: Vector) -> Primitive {
    Primitive::HalfSpace { position: Point::from(normal * height), normal }
}

fn evaluate(added: &[&[Primitive]], cut: &[&[Primitive]]) -> Result<Brep, String> {
    let piece = |(index, primitives): (usize, &&[Primitive])| Piece::new(Source::Segment(index), primitives.to_vec());
    let pieces: Vec<Piece> = added.iter().chain(cut).enumerate().map(piece).collect();
    let (added, cut) = pieces.split_at(added.len());
    csg::evaluate(added, cut).map(|(brep, _)| brep).map_err(|problem| problem.message)
}

#[track_caller]
fn assert_volume(added: &[&[Primitive]], cut: &[&[Primitive]], expected: f64) -> Brep {
    let brep = evaluate(added, cut).unwrap();
    assert_eq!(brep.validate(1e-6), Ok(()));
    println!("volume {:.5} of {expected:.5}", brep.volume());
    assert_close(brep.volume() / expected, 1.0, 2.0 * CHORD_ERROR);
    brep
}

#[test]
fn separate_buildings_are_each_cut_and_a_cavity_stays_in_its_own() {
    let solid =
        |min: [f64; 3], max: [f64; 3]| Brep::block(Bounds { min: min.into(), max: max.into() }, Source::Mesh(0));
    let mut body = solid([1.0; 3], [3.0; 3]);
    body.faces.iter_mut().for_each(|face| face.flip());
    for west in [0.0, 10.0, 20.0] {
        body.append(&solid([west, 0.0, 0.0], [west + 4.0, 4.0, 4.0]));
    }
    let cut = |primitive| Piece::new(Source::Segment(0), vec![primitive]);
    let (tunnel, top) = (cut(block([2.0, 1.5, 1.5], [12.0, 2.5, 2.5])), cut(below(-3.5, -Vector::z())));
    let left = csg::subtract(&body, &[tunnel, top]).unwrap().unwrap();
    assert_eq!(left.validate(1e-6), Ok(()));
    assert_close(left.volume(), 3.0 * 16.0 * 3.5 - 8.0 - 1.0 - 2.0, 1e-9);
}

#[test]
fn a_drilled_plate_has_its_volume_and_remembers_the_drill() {
    let brep =
        assert_volume(&[&[block([-2.0, -2.0, 0.0], [2.0, 2.0, 2.0])]], &[&[rod(Vector::z(), 1.0)]], 32.0 - 2.0 * PI);
    let (flat, curved): (Vec<_>, Vec<_>) = brep.faces.iter().partition(|face| face.surface == Surface::Flat);
    assert_eq!((flat.len(), flat.iter().map(|face| face.holes.len()).sum()), (6, 2));
    assert!(flat.iter().all(|face| face.source == Source::Segment(0)));
    let drill = Surface::Cylinder { position: Point::origin(), axis: Vector::z(), radius: 1.0 };
    assert!(curved.iter().all(|face| (face.source, face.surface) == (Source::Segment(1), drill)));
}

#[test]
fn a_dome_has_its_volume_and_keeps_to_the_chord_error() {
    let dome = [ball([0.0; 3], 3.0), below(0.0, -Vector::z())];
    let brep = assert_volume(&[&dome], &[], 18.0 * PI);
    let facets = brep.faces.iter().filter(|face| face.surface != Surface::Flat);
    assert!(facets.map(|face| brep.plane(face).unwrap().offset).all(|reach| reach >= 3.0 * (1.0 - CHORD_ERROR)));
    assert_volume(&[&dome], &[&[ball([0.0; 3], 2.0)]], 38.0 / 3.0 * PI);
    let drum = [rod(Vector::z(), 3.0), below(0.0, Vector::z()), below(2.0, -Vector::z())];
    let brep = assert_volume(&[&dome, &drum], &[], 36.0 * PI);
    assert_eq!(brep.faces.iter().filter(|face| face.surface == Surface::Flat).count(), 1);
}

#[test]
fn crossed_rods_have_the_volumes_of_steinmetz() {
    let capped = |axis: Vector| [rod(axis, 1.0), below(3.0, axis), below(3.0, -axis)];
    assert_volume(&[&capped(Vector::x()), &capped(Vector::y())], &[], 12.0 * PI - 16.0 / 3.0);
    assert_volume(&[&[rod(Vector::x(), 1.0), rod(Vector::y(), 1.0)]], &[], 16.0 / 3.0);
}

#[test]
fn a_cone_and_a_lens_have_their_volumes_far_from_the_origin() {
    let apex = Point::new(5e5, 4e5, 3.0);
    let cone = Primitive::Cone { apex, axis: -Vector::z(), half_angle: PI / 4.0 };
    assert_volume(
        &[&[cone, Primitive::HalfSpace { position: apex - Vector::z() * 3.0, normal: -Vector::z() }]],
        &[],
        9.0 * PI,
    );
    assert_volume(&[&[ball([5e5, 0.0, 0.0], 2.0), ball([5e5, 0.0, 1.0], 2.0)]], &[], 6.75 * PI);
}

#[test]
fn cuts_may_end_an_endless_segment() {
    let slant = Vector::new(1.0, 2.0, 2.0) / 3.0;
    assert_volume(&[&[rod(slant, 1.0)]], &[&[below(0.0, slant)], &[below(-2.0, -slant)]], 2.0 * PI);
    // The same surface in a cut leaves no skin.
    let post = [rod(slant, 1.0), below(0.0, -slant), below(4.0, slant)];
    let brep = assert_volume(&[&post], &[&[rod(slant, 1.0), below(1.0, slant)]], 3.0 * PI);
    assert_close(brep.area(), 8.0 * PI, CHORD_ERROR);
}

#[test]
fn endless_and_empty_bodies_are_refused_by_name() {
    let cube = block([0.0; 3], [1.0; 3]);
    let refusal = |added: &[&[Primitive]], cut: &[&[Primitive]]| evaluate(added, cut).unwrap_err();
    assert!(refusal(&[&[cube], &[rod(Vector::z(), 1.0)]], &[]).starts_with("segment 2 is unbounded"));
    assert!(refusal(&[&[below(0.0, Vector::z())]], &[]).starts_with("segment 1 is unbounded"));
    assert!(refusal(&[&[cube]], &[&[cube]]).ends_with("the cuts remove everything"));
    assert!(
        refusal(&[&[cube, below(-1.0, Vector::z())]], &[]).ends_with("segment 1 is empty: its elements share no point")
    );
    assert!(refusal(&[], &[&[cube]]).ends_with("none has the mode \"add\""));
}

proptest! {
    #![proptest_config(seeded(600))]

    /// Blocks on a grid abut and lie flush all the time. Turning the grid takes away exact arithmetic.
    #[test]
    fn blocks_on_a_grid_have_the_volume_and_area_of_their_cells(
        blocks in prop::collection::vec(([0..3, 0..3, 0..3], [1..3, 1..3, 1..3], prop::bool::weighted(0.3)), 1..7),
        turn in prop_oneof![Just([0.0; 3]), [0.0..1e-30, 0.0..1e-30, 0.0..3.0], [0.0..3.0, 0.0..3.0, 0.0..3.0]],
    ) {
        let is_solid = |cell: [i32; 3]| {
            let mut over = blocks.iter().filter(|(min, size, _)| (0..3).all(|i| (min[i]..min[i] + size[i]).contains(&cell[i])));
            over.clone().next().is_some() && over.all(|(_, _, is_cut)| !is_cut)
        };
        let cells: Vec<[i32; 3]> = (0..64).map(|n| [n % 4, n / 4 % 4, n / 16]).filter(|&cell| is_solid(cell)).collect();
        let beside = |cell: [i32; 3], side: usize| [0, 1, 2].map(|i| cell[i] + [-1, 1][side % 2] * i32::from(i == side / 2));
        let bare = cells.iter().flat_map(|&cell| (0..6).map(move |side| beside(cell, side))).filter(|&cell| !is_solid(cell));

        let rotation = Rotation::new(Vector::from(turn));
        let pieces = |cut: bool| -> Vec<Piece> {
            let piece = |(index, (min, size, _)): (usize, &([i32; 3], [i32; 3], bool))| {
                let half = Vector::from(size.map(f64::from)) * 0.35;
                let center = rotation * (Point::from(min.map(f64::from)) * 0.7 + half);
                let bounds = Bounds { min: center - half, max: center + half };
                Piece::new(Source::Segment(index), vec![Primitive::Box { bounds, rotation }])
            };
            blocks.iter().enumerate().filter(|(_, block)| block.2 == cut).map(piece).collect()
        };
        match csg::evaluate(&pieces(false), &pieces(true)) {
            Ok((brep, _)) => {
                prop_assert_eq!(brep.validate(1e-6), Ok(()));
                assert_close(brep.volume(), cells.len() as f64 * 0.343, 1e-8);
                assert_close(brep.area(), bare.count() as f64 * 0.49, 1e-7);
                // Only a face whose rings keep apart has triangles that do not overlap.
                let triangles = brep.faces.iter().flat_map(|face| brep.triangulate(face)).map(|corners| corners.map(|at| brep.vertices[at]));
                assert_close(triangles.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum(), brep.area(), 1e-7);
            }
            Err(problem) => prop_assert!(cells.is_empty(), "{}", problem.message),
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_door_can_be_cut_into_every_surveyed_building() {
    for solid in corpus("buildings") {
        let body = &solid.brep;
        let on_ground = |[a, b]: &[usize; 2]| body.vertices[*a].z.max(body.vertices[*b].z) < SURVEY;
        let walls = body.faces.iter().filter(|face| body.normal(face).is_some_and(|normal| normal.z.abs() < 0.01));
        let feet = walls.flat_map(|face| face.sides().filter(on_ground).map(move |side| (face, side)));
        let length = |[a, b]: [usize; 2]| (body.vertices[a] - body.vertices[b]).norm();
        let Some((wall, [a, b])) = feet.max_by(|a, b| length(a.1).total_cmp(&length(b.1))) else { continue };
        let (foot, normal) = (body.vertices[a].lerp(&body.vertices[b], 0.5), body.normal(wall).unwrap());
        let (right, up) = (Frame::facing(&normal).right, Vector::z());
        let sides = [(right, 0.1), (-right, 0.1), (up, 0.2), (-up, 0.0), (normal, 0.05), (-normal, 0.1)];
        let door = sides.map(|(normal, reach)| Primitive::HalfSpace { position: foot + normal * reach, normal });
        let cut = csg::subtract(body, &[Piece::new(Source::Opening(0), door.to_vec())]).unwrap().unwrap();

        assert_eq!(cut.check_manifold(), Ok(()), "{}", solid.name);
        // Two jambs, a head and a back, and no skin of floor under them.
        let own = cut.faces.iter().filter(|face| face.source == Source::Opening(0));
        assert_close(own.map(|face| cut.area_vector(face).norm()).sum(), 0.1, 0.005);
        assert!(cut.faces.len() <= body.faces.len() + 4, "{}: {} faces", solid.name, cut.faces.len());
    }
}
