//! How long the `sheets` rule takes for 100 elements.

mod common;

use std::time::Duration;

use planewright_geometry::{
    Point, Rotation, Vector,
    elements::{FaceElement, sheets::trim},
};

/// Twenty flat-roofed houses, each turned its own way.
fn village() -> Vec<FaceElement> {
    let house = |number: u32| {
        let center = Point::new(f64::from(number % 5) * 20.0 - 40.0, f64::from(number / 5) * 20.0 - 30.0, 1.5);
        let turn = Rotation::from_euler_angles(0.0, 0.0, f64::from(number) * 0.37);
        let arms = [Vector::x() * 4.0, Vector::x() * -4.0, Vector::y() * 3.0, Vector::y() * -3.0, Vector::z() * 1.5];
        arms.map(|arm| FaceElement::flat(center + turn * arm, turn * arm))
    };
    (0..20).flat_map(house).flatten().collect()
}

/// One convex body, where every plane crosses every other.
fn dome() -> Vec<FaceElement> {
    let facet = |number: u32| {
        let (up, round) = ((f64::from(number) + 0.5) / 100.0, f64::from(number) * 2.399_963);
        let out = (1.0 - up * up).sqrt();
        let normal = Vector::new(out * round.cos(), out * round.sin(), up);
        FaceElement::flat(Point::from(normal * 10.0), normal)
    };
    (0..100).filter_map(facet).collect()
}

fn main() {
    for (name, elements) in [("20 houses", village()), ("one dome", dome())] {
        assert!(trim(&elements, 100.0).brep.is_closed());
        let seconds = common::median_seconds(Duration::from_secs(1), || trim(&elements, 100.0));
        common::print_in_frames(&format!("sheets, {} elements in {name}", elements.len()), seconds);
    }
}
