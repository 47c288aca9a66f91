//! The corpus solids, rounded. Run with `--nocapture` for the figures in docs/rounding.md.

use planewright_geometry::subdivide::{Scheme, subdivide};

use crate::{
    common::{Solid, corpus},
    shapes::{sharpest_turn, triangulated},
};

fn radius(solid: &Solid) -> f64 {
    solid.brep.bounds().unwrap().size().norm() / 300.0
}

#[test]
#[ignore = "needs ../shared"]
fn buildings_keep_the_full_radius_on_nine_tenths_of_their_edges() {
    let (mut length, mut full_length, mut pierced) = (0.0, 0.0, 0);
    for solid in corpus("buildings") {
        let made = subdivide(&solid.brep, Scheme::Combined, radius(&solid), 2).unwrap();
        assert_eq!((made.flipped.len(), made.brep.check_manifold()), (0, Ok(())), "{}", solid.name);
        assert!(made.brep.area() < solid.area, "{}", solid.name);
        assert!(sharpest_turn(&made.brep) < sharpest_turn(&solid.brep).max(160.0) + 1.0, "{}", solid.name);
        pierced += usize::from(triangulated(&made.brep).validate(1e-6).is_err());
        length += made.length;
        full_length += made.full_length();
    }
    println!("{:.1}% at full radius; {pierced} buildings cut themselves by over 1 µm", 100.0 * full_length / length);
    assert!(full_length >= 0.9 * length && pierced == 0);
}

#[test]
#[ignore = "needs ../shared"]
fn only_cylinder_flips_a_face() {
    let mut misses = Vec::new();
    for solid in corpus("buildings").into_iter().chain(corpus("polyhedra")) {
        for scheme in Scheme::ALL {
            let size = if scheme == Scheme::VectorSum { 0.2 } else { 3.0 * radius(&solid) };
            let made = subdivide(&solid.brep, scheme, size, 2).unwrap();
            assert_eq!(made.brep.check_manifold(), Ok(()), "{scheme:?} {}", solid.name);
            if scheme != Scheme::Cylinder && !made.flipped.is_empty() {
                misses.push(format!("{scheme:?} {} {:?}", solid.name, made.flipped));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
