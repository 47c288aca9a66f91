//! What the benchmark draws.

use std::f64::consts::TAU;

use planewright_geometry::{
    Bounds, Brep, Face, Motion, Point, Rotation, Source, Vector,
    csg::{self, Piece, Primitive},
};

/// Segments, each with whether it is cut.
pub type Segments = Vec<(bool, Vec<Primitive>)>;

fn block(min: [f64; 3], max: [f64; 3]) -> Vec<Primitive> {
    vec![Primitive::Box { bounds: Bounds { min: min.into(), max: max.into() }, rotation: Rotation::identity() }]
}

fn rod(start: [f64; 3], axis: Vector, radius: f64, length: f64) -> Vec<Primitive> {
    let position = Point::from(start);
    let ends = [(position, -axis), (position + axis * length, axis)];
    let ends = ends.map(|(position, normal)| Primitive::HalfSpace { position, normal });
    vec![Primitive::Cylinder { position, axis, radius }, ends[0], ends[1]]
}

/// Three CSG models of rising size, as the paper's tables have.
pub fn models() -> [(&'static str, Segments); 3] {
    let up = Vector::z();
    let mut plate = vec![(false, block([-2.0, -2.0, 0.0], [2.0, 2.0, 1.0]))];
    plate.extend([(false, rod([0.0, 0.0, 1.0], up, 1.2, 1.5)), (true, rod([0.0, 0.0, -1.0], up, 0.7, 4.0))]);

    let mut arcade =
        vec![(false, block([0.0, 0.0, 0.0], [13.0, 7.0, 0.4])), (false, block([0.0, 0.0, 4.0], [13.0, 7.0, 6.0]))];
    for bay in (0..5).map(|bay| 0.5 + 3.0 * f64::from(bay)) {
        arcade.extend([0.5, 6.5].map(|y| (false, rod([bay, y, 0.4], up, 0.35, 3.6))));
        arcade.extend((bay < 12.0).then(|| (true, rod([bay + 1.5, -1.0, 4.0], Vector::y(), 1.1, 9.0))));
    }

    let mut hall =
        vec![(false, block([-4.0, -4.0, 0.0], [4.0, 4.0, 5.0])), (false, rod([0.0, 0.0, 5.0], up, 3.3, 1.0))];
    hall.push((false, vec![Primitive::Sphere { center: Point::new(0.0, 0.0, 6.0), radius: 3.0 }]));
    hall.extend([
        (true, rod([-5.0, 0.0, 2.0], Vector::x(), 1.5, 10.0)),
        (true, rod([0.0, -5.0, 2.0], Vector::y(), 1.5, 10.0)),
    ]);
    [("drilled boss", plate), ("arcade", arcade), ("domed hall", hall)]
}

pub fn evaluate(segments: &Segments) -> Brep {
    let pieces = |cut: bool| -> Vec<Piece> {
        let chosen = segments.iter().enumerate().filter(|(_, segment)| segment.0 == cut);
        chosen.map(|(index, segment)| Piece::new(Source::Segment(index), segment.1.clone())).collect()
    };
    csg::evaluate(&pieces(false), &pieces(true)).expect("the model is bounded").0
}

/// Gabled houses of seven faces on a square grid, each turned its own way, so close that they hide each other.
pub fn town(houses: usize) -> Brep {
    let gable = [(-3.0, 0.0), (3.0, 0.0), (3.0, 5.0), (0.0, 8.0), (-3.0, 5.0)];
    let vertices: Vec<Point> = [-4.0, 4.0].iter().flat_map(|&y| gable.map(|(x, z)| Point::new(x, y, z))).collect();
    let sides = (0..5).map(|corner| vec![corner, corner + 5, (corner + 1) % 5 + 5, (corner + 1) % 5]);
    let rings = sides.chain([vec![0, 1, 2, 3, 4], vec![9, 8, 7, 6, 5]]);
    let faces: Vec<Face> = rings.map(|ring| Face::flat(ring, Source::Mesh(0))).collect();
    let (mut town, across) = (Brep::default(), houses.isqrt());
    for house in 0..houses {
        let place = Vector::new((house % across) as f64, (house / across) as f64, 0.0) * 11.0;
        let motion = Motion::new(place, Vector::z() * (house as f64 * 0.618_034 * TAU));
        town.append(&Brep { vertices: vertices.iter().map(|point| motion * point).collect(), faces: faces.clone() });
    }
    town
}
