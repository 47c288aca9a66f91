//! The `sheets` rule on 100 elements, beside the plain sort of all pairs, and on towns.

mod common;
#[path = "../tests/common/mod.rs"]
mod samples;
#[path = "common/towns.rs"]
mod towns;

use std::time::Duration;

use common::{median_seconds, paired_seconds, print_in_frames};
use planewright_geometry::{
    Point, Vector,
    elements::{
        FaceElement, Node,
        sheets::{Cache, trim, trim_tree},
    },
};
use samples::{all_pairs, elements::town};
use towns::EXTENT;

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
    let budget = Duration::from_millis(300);
    for (name, elements) in [("20 houses", town(20)), ("one dome", dome())] {
        assert!(trim(&elements, 100.0).brep.is_closed());
        let seconds = median_seconds(budget, || trim(&elements, 100.0));
        print_in_frames(&format!("sheets, {} elements in {name}", elements.len()), seconds);
    }

    let elements = town(200);
    let (found, expected) = (trim(&elements, EXTENT).areas, all_pairs::areas(&elements, EXTENT));
    assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-6));
    let [ours, plain] = paired_seconds(
        || median_seconds(budget, || trim(&elements, EXTENT)),
        || median_seconds(budget, || all_pairs::areas(&elements, EXTENT)),
    );
    println!("sheets, 1,000 elements: {:.2} ms, {:.1} times as fast as all pairs", ours * 1e3, plain / ours);
    towns::print_town_growth("sheets", trim);

    let (mut nodes, mut cache) = (Vec::from_iter(elements.into_iter().map(Node::Element)), Cache::default());
    towns::print_drag("sheets", trim, |elements, moved, spent| {
        nodes[moved] = Node::Element(elements[moved]);
        cache.recycle(spent);
        trim_tree(&nodes, EXTENT, &mut cache)
    });
}
