//! The validity check on sound and broken shells, and triangulation against areas.

mod common;

use common::{assert_close, corpus};
use planewright_geometry::{Bounds, Brep, Face, Point, Ray, Source, Vector, brep::Defect, tolerance};

fn block(min: [f64; 3], max: [f64; 3]) -> Brep {
    Brep::block(Bounds { min: min.into(), max: max.into() }, Source::Mesh(0))
}

fn defect_after(change: impl FnOnce(&mut Brep)) -> Defect {
    let mut brep = block([0.0; 3], [1.0; 3]);
    change(&mut brep);
    brep.validate(tolerance::COINCIDENT).unwrap_err()
}

fn triangulated(brep: &Brep) -> Brep {
    let triangles = brep.faces.iter().flat_map(|face| brep.triangulate(face));
    Brep {
        vertices: brep.vertices.clone(),
        faces: triangles.map(|corners| Face::flat(corners.to_vec(), Source::Mesh(0))).collect(),
    }
}

#[test]
fn a_block_far_from_the_origin_is_valid_and_exact() {
    let brep = block([5e5, 5e5, 0.0], [5e5 + 2.0, 5e5 + 3.0, 4.0]);
    assert_eq!((brep.validate(tolerance::COINCIDENT), brep.volume(), brep.area()), (Ok(()), 24.0, 52.0));
}

#[test]
fn each_defect_is_found() {
    assert_eq!(defect_after(|brep| brep.faces.clear()), Defect::Empty);
    assert_eq!(defect_after(|brep| brep.vertices[3].x = f64::NAN), Defect::NotFinite { vertex: 3 });
    assert_eq!(defect_after(|brep| brep.faces[2].outer[0] = 99), Defect::BadRing { face: 2 });
    assert_eq!(defect_after(|brep| brep.faces.iter_mut().for_each(Face::flip)), Defect::InsideOut);
    assert!(matches!(defect_after(|brep| brep.faces.truncate(5)), Defect::OpenEdge { .. }));
    assert!(matches!(defect_after(|brep| brep.faces[0].flip()), Defect::OpenEdge { .. }));
    assert!(matches!(defect_after(|brep| brep.vertices[7].z += 0.1), Defect::NotFlat { face: 1, .. }));
    assert!(matches!(defect_after(|brep| brep.append(&block([0.5; 3], [2.0; 3]))), Defect::Pierced { .. }));
    let pinched = defect_after(|brep| {
        brep.append(&block([1.0; 3], [2.0; 3]));
        brep.faces
            .iter_mut()
            .flat_map(|face| &mut face.outer)
            .filter(|vertex| **vertex == 8)
            .for_each(|vertex| *vertex = 7);
    });
    assert_eq!(pinched, Defect::Pinched { vertex: 7 });
}

#[test]
fn orienting_mends_any_set_of_flipped_faces() {
    for flips in 0..64 {
        let mut brep = block([0.0; 3], [1.0, 2.0, 3.0]);
        brep.faces
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| flips >> index & 1 == 1)
            .for_each(|(_, face)| face.flip());
        brep.orient();
        assert_eq!((brep.is_closed(), brep.volume()), (true, 6.0));
    }
}

#[test]
fn triangles_and_rays_leave_a_hole_empty() {
    let corners = [(0, 0), (2, 0), (4, 0), (4, 4), (0, 4), (1, 1), (1, 3), (3, 3), (3, 1)];
    let vertices = corners.map(|(x, y)| Point::new(f64::from(x), f64::from(y), 0.0)).to_vec();
    let face = Face { holes: vec![vec![5, 6, 7, 8]], ..Face::flat(vec![0, 1, 2, 3, 4], Source::Floor) };
    let brep = Brep { vertices, faces: vec![face] };
    assert_eq!((triangulated(&brep).area(), triangulated(&brep).open_edges()), (12.0, brep.open_edges()));
    let down_at = |x: f64| Ray { origin: Point::new(x, 2.0, 5.0), direction: -Vector::z() }.hit(&brep);
    assert_eq!((down_at(0.5), down_at(2.0)), (Some((5.0, 0)), None));
}

#[test]
fn a_face_that_crosses_itself_keeps_its_border() {
    let vertices = [(0.0, 0.0), (4.0, 3.0), (4.0, 0.0), (0.0, 1.0)].map(|(x, y)| Point::new(x, y, 0.0)).to_vec();
    let brep = Brep { vertices, faces: vec![Face::flat(vec![0, 1, 2, 3], Source::Floor)] };
    assert_eq!(triangulated(&brep).open_edges(), brep.open_edges());
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_solids_are_valid_and_triangulate_to_their_area() {
    for solid in corpus("buildings").into_iter().chain(corpus("polyhedra")) {
        assert_eq!(solid.brep.validate(1.5 * tolerance::SURVEY), Ok(()), "{}", solid.name);
        assert_close(solid.brep.area(), solid.area, 1e-6);
        assert_close(solid.brep.volume(), solid.volume, 1e-3);
        assert_close(triangulated(&solid.brep).area(), solid.area, 1e-3);
    }
}
