//! Face elements for tests and benchmarks.
#![allow(dead_code, reason = "each file uses some of them")]

use std::ops::Range;

use planewright_geometry::{Brep, Frame, Point, Point2, Rotation, Vector, brep::ring_sides, elements::FaceElement};
use proptest::{prelude::*, sample::Index};

pub fn element(position: [f64; 3], normal: [f64; 3]) -> FaceElement {
    FaceElement::flat(position.into(), normal.into()).unwrap()
}

/// An element that looks up.
pub fn roof(position: [f64; 3]) -> FaceElement {
    element(position, [0.0, 0.0, 1.0])
}

/// A wall at the middle of each side of a counter-clockwise footprint.
pub fn walls(footprint: &[[f64; 2]], z: f64) -> Vec<FaceElement> {
    let wall =
        |[a, b]: [[f64; 2]; 2]| element([(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0, z], [b[1] - a[1], a[0] - b[0], 0.0]);
    ring_sides(footprint).map(wall).collect()
}

/// The south, east, north and west walls of a rectangle.
pub fn walls_between([west, south]: [f64; 2], [east, north]: [f64; 2], z: f64) -> Vec<FaceElement> {
    walls(&[[west, south], [east, south], [east, north], [west, north]], z)
}

/// One element in each face but the floor, where the corpus scorer puts it: at the middle of a roomy chord.
pub fn one_a_face(brep: &Brep) -> Vec<FaceElement> {
    let mut elements = Vec::new();
    for face in &brep.faces {
        let (normal, origin) = (brep.normal(face).unwrap(), brep.face_center(face));
        if normal.z < -0.99 && origin.z < 0.02 {
            continue;
        }
        let frame = Frame::facing(&normal);
        let flat = |vertex: usize| frame.flatten(&Point::from(brep.vertices[vertex] - origin));
        let sides: Vec<[Point2; 2]> = face.sides().map(|side| side.map(flat)).collect();
        let mut middles = Vec::new();
        for (u, v) in [(0, 1), (1, 0)] {
            let (low, high) =
                sides.iter().fold((f64::MAX, f64::MIN), |(low, high), [a, _]| (low.min(a[v]), high.max(a[v])));
            for step in [8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15] {
                let level = low + (high - low) * f64::from(step) / 16.0;
                let crossing = sides.iter().filter(|[a, b]| (a[v] > level) != (b[v] > level));
                let mut cuts: Vec<Point2> =
                    crossing.map(|[a, b]| a + (b - a) * ((level - a[v]) / (b[v] - a[v]))).collect();
                cuts.sort_by(|a, b| a[u].total_cmp(&b[u]));
                middles.extend(cuts.chunks_exact(2).map(|pair| pair[0] + (pair[1] - pair[0]) / 2.0));
            }
        }
        let room = |point: &Point2| {
            let gap = |[a, b]: &[Point2; 2]| {
                (a + (b - a) * ((point - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0) - point).norm()
            };
            sides.iter().map(gap).fold(f64::MAX, f64::min)
        };
        let most = middles.iter().map(room).fold(0.0, f64::max);
        let best = middles.iter().find(|point| room(point) >= 0.9 * most).unwrap();
        elements.extend(FaceElement::flat(origin + frame.right * best.x + frame.up * best.y, normal));
    }
    elements
}

/// Flat-roofed houses of five elements, 20 m apart on a square plot about the origin, each turned its own way.
pub fn town(houses: u32) -> Vec<FaceElement> {
    let side = f64::from(houses).sqrt().ceil() as u32;
    let house = |number: u32| {
        let place = |step: u32| (f64::from(step) - f64::from(side - 1) / 2.0) * 20.0;
        let half_height = 1.5 + (f64::from(number) * 0.618).fract();
        let center = Point::new(place(number % side), place(number / side), half_height);
        let turn = Rotation::from_euler_angles(0.0, 0.0, f64::from(number) * 0.37);
        let arms = [Vector::x() * 4.0, Vector::x() * -4.0, Vector::y() * 3.0, Vector::y() * -3.0];
        let arms = arms.map(|arm| turn * arm).into_iter().chain([Vector::z() * half_height]);
        arms.filter_map(move |arm| FaceElement::flat(center + arm, arm))
    };
    (0..houses).flat_map(house).collect()
}

/// One building of a little over 11 × `count` elements, and its volume: a podium that carries gabled houses with chimneys.
///
/// No two houses have the same size, pitch or heading, so hardly any elements share a plane.
pub fn houses_on_a_podium(count: u32) -> (Vec<FaceElement>, f64) {
    let side = f64::from(count).sqrt().ceil() as u32;
    let (half, angle) = (5.0 * f64::from(side), std::f64::consts::TAU / f64::from(4 * side));
    let corner =
        |step: u32| <[f64; 2]>::from((f64::from(step) * -angle).sin_cos()).map(|part| half + 1.5 * half * part);
    let mut elements = walls(&Vec::from_iter((0..4 * side).map(corner)), 2.0);
    elements.push(roof([10.0, 10.0, 4.0]));
    let mut volume = f64::from(2 * side) * (1.5 * half).powi(2) * angle.sin() * 4.0;
    for number in 0..count {
        let share = |step: f64| (f64::from(number) * step).fract();
        let (x, y, eaves, pitch) =
            (2.5 + share(0.618), 1.5 + share(0.414), 6.5 + share(0.732), 0.5 + share(0.236) / 2.0);
        let ridge = eaves + pitch * y;
        let house = [
            walls_between([-x, -y], [x, y], 5.5),
            [-1.0, 1.0]
                .map(|way| element([0.0, way * y / 2.0, ridge - pitch * y / 2.0], [0.0, way * pitch, 1.0]))
                .into(),
            walls_between([1.0, 0.4], [1.8, 1.0], ridge + 0.2),
            vec![roof([1.4, 0.7, ridge + 0.8])],
        ];
        let turn = Rotation::from_euler_angles(0.0, 0.0, f64::from(number) * 0.37);
        let shift = Vector::new(f64::from(number % side) + 0.5, f64::from(number / side) + 0.5, 0.0) * 10.0;
        let placed = |own: FaceElement| FaceElement::flat(turn * own.position + shift, turn * own.normal);
        elements.extend(house.concat().into_iter().filter_map(placed));
        volume += 4.0 * x * y * ((eaves + ridge) / 2.0 - 4.0) + 0.8 * 0.6 * (0.8 + pitch * 0.7);
    }
    (elements, volume)
}

/// A town whose houses stand from well apart to overlapping.
pub fn changing_town() -> impl Strategy<Value = Vec<FaceElement>> {
    (2..26_u32, 0.4..1.0_f64).prop_map(|(houses, closeness)| {
        let mut elements = town(houses);
        for house in elements.chunks_mut(5) {
            let shift = house[4].position.coords.xy().push(0.0) * (closeness - 1.0);
            house.iter_mut().for_each(|element| element.position += shift);
        }
        elements
    })
}

/// What a user might do to some elements.
#[derive(Debug, Clone)]
pub enum Change {
    Push(Index, f64),
    Replace(Index, Vec<FaceElement>),
    Add(Vec<FaceElement>),
    RemoveLast,
}

pub fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        3 => (any::<Index>(), -1.0..1.0).prop_map(|(index, length)| Change::Push(index, length)),
        2 => (any::<Index>(), 0.0..15.0).prop_map(|(index, length)| Change::Push(index, length)),
        1 => (any::<Index>(), on_a_grid_of(0..3)).prop_map(|(index, new)| Change::Replace(index, new)),
        1 => on_a_grid_of(1..3).prop_map(Change::Add),
        1 => Just(Change::RemoveLast),
    ]
}

impl Change {
    pub fn apply(self, elements: &mut Vec<FaceElement>) {
        let count = elements.len();
        match self {
            Self::Add(new) => elements.extend(new),
            _ if count == 0 => {}
            Self::Push(index, length) => {
                let element = index.get_mut(elements);
                element.position += element.normal * length;
            }
            Self::Replace(index, new) => drop(elements.splice(index.index(count)..=index.index(count), new)),
            Self::RemoveLast => elements.truncate(count - 1),
        }
    }
}

/// Small whole numbers make ties, duplicates and coplanar elements common.
pub fn on_a_grid() -> impl Strategy<Value = Vec<FaceElement>> {
    on_a_grid_of(1..14)
}

pub fn on_a_grid_of(count: Range<usize>) -> impl Strategy<Value = Vec<FaceElement>> {
    let one = ([0..5, 0..5, 0..4], [-1..2, -1..2, -1..2]).prop_filter_map("needs a direction", |(position, normal)| {
        FaceElement::flat(position.map(f64::from).into(), normal.map(f64::from).into())
    });
    prop::collection::vec(one, count)
}

/// Elements anywhere over a plot, facing any way.
pub fn at_random(count: Range<usize>) -> impl Strategy<Value = Vec<FaceElement>> {
    let one = ([-8.0..8.0, -8.0..8.0, 0.0..6.0], [-1.0..1.0, -1.0..1.0, -1.0..1.0])
        .prop_filter_map("needs a direction", |(position, normal)| FaceElement::flat(position.into(), normal.into()));
    prop::collection::vec(one, count)
}

/// Elements that touch a ball, which makes each one a face of a convex body.
pub fn around_a_ball() -> impl Strategy<Value = Vec<FaceElement>> {
    prop::collection::vec((0.0..std::f64::consts::TAU, -0.5..1.4_f64), 0..20).prop_map(|angles| {
        let fixed = [Vector::x(), -Vector::x(), Vector::y(), -Vector::y(), Vector::z()];
        let turned =
            angles.into_iter().map(|(round, up)| Vector::new(round.cos() * up.cos(), round.sin() * up.cos(), up.sin()));
        let touching = |normal: Vector| FaceElement::flat(Point::new(1.0, -2.0, 2.0) + normal * 3.0, normal).unwrap();
        fixed.into_iter().chain(turned).map(touching).collect()
    })
}

pub fn with_shuffled_copy(elements: Vec<FaceElement>) -> impl Strategy<Value = (Vec<FaceElement>, Vec<FaceElement>)> {
    (Just(elements.clone()), Just(elements).prop_shuffle())
}

/// The chimney of the paper's section on groups: a house, and then a block whose top comes first.
pub fn house_and_chimney() -> [Vec<FaceElement>; 2] {
    let house = [walls_between([0.0, 0.0], [4.0, 3.0], 1.0), vec![roof([3.0, 1.5, 2.0])]].concat();
    [house, [vec![roof([1.0, 1.5, 3.0])], walls_between([0.5, 1.0], [1.5, 2.0], 2.5)].concat()]
}

/// An upright cylinder about the origin, held at `z` on its east side.
pub fn round_wall(radius: f64, z: f64) -> FaceElement {
    element([radius.abs(), 0.0, z], [radius, 0.0, 0.0]).curved(radius, Vector::z()).unwrap()
}
