//! Finds the loop that loose walls make, so that it can be roofed.
//!
//! The walls are given a level lid and trimmed as any elements are. The floor of what that closes is the loop.

use geometry::{Brep, Face, Point, Source, Vector, brep::ring_sides};
use rustc_hash::FxHashMap;

use crate::{
    Evaluator, Scene,
    parts::{Element, Node},
};

/// The most walls that are tried at once.
const MOST_WALLS: usize = 400;

/// How far behind each wall a lid's element is put, in metres.
const INSET: f64 = 0.3;

/// One wall of a loop.
#[derive(Debug, Clone)]
pub struct LoopWall {
    /// It is upright, and looks out.
    pub element: Element,
    /// The given wall that it is a face of.
    pub origin: usize,
    /// Whether that wall's own point is on it. A wall may make several sides.
    pub is_own: bool,
}

/// The outline and courtyards of the building that has wall `picked`, if `walls` close one.
pub fn find(walls: &[Element], picked: usize) -> Option<Vec<Vec<LoopWall>>> {
    let middle = Point::from(walls.iter().map(|wall| wall.position.coords).sum::<Vector>() / walls.len() as f64);
    let shift = middle.coords.xy().push(0.0);
    let plumb = |wall: &Element| {
        let normal = wall.unit_normal().xy().push(0.0);
        Element {
            curve: wall.curve,
            ..Element::flat((wall.position.xy() - shift.xy()).coords.push(1.5).into(), normal)
        }
    };
    let near = Vec::from_iter(walls.iter().map(plumb));
    let lid = |point: Point| Element::flat(Point::new(point.x, point.y, 3.0), Vector::z());
    let behind = |wall: &Element| lid(wall.position - wall.unit_normal() * INSET);
    let lids = [vec![behind(&near[picked])], near.iter().map(behind).collect(), vec![lid(Point::origin())]];
    let mut best: Option<Vec<Vec<LoopWall>>> = None;
    let used = |rings: &Vec<Vec<LoopWall>>| rings.iter().flatten().filter(|wall| wall.is_own).count();
    for lids in lids.into_iter().filter(|_| walls.len() <= MOST_WALLS) {
        let mut scene = Scene::latest();
        scene.extent = near.iter().map(|wall| 4.0 * wall.position.coords.amax()).fold(scene.extent, f64::max);
        scene.elements = near.iter().cloned().chain(lids).map(Node::Element).collect();
        scene.check().ok()?;
        let model = Evaluator::default().evaluate(&scene);
        let is_bounded = |brep: &&Brep| brep.vertices.iter().all(|point| point.coords.amax() < 0.99 * scene.extent);
        let bodies = model.bodies.iter().map(|body| &*body.brep).filter(is_bounded);
        let floors = bodies.flat_map(|brep| brep.faces.iter().map(move |face| (brep, face)));
        let loops = floors
            .filter(|(_, face)| face.source == Source::Floor)
            .filter_map(|(brep, floor)| around(brep, floor, walls, shift, |wall| model.turned.contains(&wall)));
        let found = loops.into_iter().find(|rings| rings.iter().flatten().any(|wall| wall.origin == picked));
        best = [found, best].into_iter().flatten().max_by_key(used);
        if best.as_ref().is_some_and(|rings| used(rings) == walls.len()) {
            break;
        }
    }
    best
}

/// The walls that stand on the sides of `floor`, which is `shift` from its place.
fn around(
    brep: &Brep,
    floor: &Face,
    walls: &[Element],
    shift: Vector,
    is_turned: impl Fn(usize) -> bool,
) -> Option<Vec<Vec<LoopWall>>> {
    let owners: FxHashMap<[usize; 2], Source> =
        brep.faces.iter().flat_map(|face| face.sides().map(|side| (side, face.source))).collect();
    let mut is_taken = vec![false; walls.len()];
    let mut of_ring = |ring: &Vec<usize>| {
        // The floor looks down, so its rings run against the walls.
        let onward = Vec::from_iter(ring.iter().rev().copied());
        let owned = |side: [usize; 2]| Some((owners.get(&side)?.index().filter(|&wall| wall < walls.len())?, side));
        let mut sides = ring_sides(&onward).map(owned).collect::<Option<Vec<_>>>()?;
        let start = sides.iter().position(|side| side.0 != sides[0].0).unwrap_or(0);
        sides.rotate_left(start);
        let wall = |run: &[(usize, [usize; 2])]| {
            let (origin, given) = (run[0].0, &walls[run[0].0]);
            let [from, to] = [run[0].1[0], run[run.len() - 1].1[1]].map(|end| brep.vertices[end] + shift);
            let mut element = if is_turned(origin) { given.turned() } else { given.clone() };
            let (normal, along) = (element.unit_normal().xy().normalize().push(0.0), to - from);
            element.normal = normal;
            let share = (element.position - from).dot(&along) / along.norm_squared();
            let is_here = element.curve.is_some() || (0.0..=1.0).contains(&share);
            let is_own = is_here && !std::mem::replace(&mut is_taken[origin], true);
            if element.curve.is_none() {
                // The rule for open sheets does not mind which way they look.
                element.normal = normal * normal.dot(&along.cross(&Vector::z())).signum() + Vector::zeros();
                element.position += along * if is_own { 0.0 } else { 0.5 - share };
            }
            LoopWall { element, origin, is_own }
        };
        Some(sides.chunk_by(|a, b| a.0 == b.0).map(wall).collect())
    };
    floor.rings().map(&mut of_ring).collect()
}
