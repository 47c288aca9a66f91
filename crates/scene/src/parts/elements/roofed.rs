//! Groups that have a roof.
//!
//! Such a group is not trimmed. Its elements are upright walls, in order round the building, and each group in it is a
//! courtyard. So walls are carried, painted and pierced as any element is, and the roof follows them.

use geometry::{
    Point, Point2, Problem, Source, Vector, Vector2,
    outline::{self, Outline, Wall},
    roof::{self as raising, Raised, Slope},
};

use super::{Curve, Element, Group, Node, leaves};
use crate::parts::roof::{Roof, Tier};

/// How far up its slope a roof's own point is, in metres.
const UP_SLOPE: f64 = 1.0;

impl Roof {
    /// One of the faces of `wall`, as an element that moves with it.
    pub fn face(&self, wall: &Element, tier: Tier) -> Element {
        let plan = in_plan(wall);
        if tier == Tier::Wall {
            return Element { side: wall.side, ..upright(&plan, wall.position.z) };
        }
        let (foot, normal) =
            self.form().plane_over(&plan, wall.side.pitch.unwrap_or(self.pitch), tier == Tier::UpperRoof);
        Element::flat(foot + (-plan.normal * normal.z).push(normal.xy().norm()) * UP_SLOPE, normal)
    }

    /// The pitch at which one of the roof's faces over `wall` would pass through `point`.
    pub fn pitch_through(&self, wall: &Element, tier: Tier, point: &Point) -> f64 {
        let plan = in_plan(wall);
        let arm = point - self.form().plane_over(&plan, self.pitch, tier == Tier::UpperRoof).0;
        arm.z.atan2(-plan.normal.dot(&arm.xy())).to_degrees()
    }

    /// The roof's face over `wall` that is nearest to `point`.
    pub fn tier_at(&self, wall: &Element, point: &Point) -> Tier {
        let gap = |tier: Tier| {
            let face = self.face(wall, tier);
            face.normal.dot(&(point - face.position)).abs()
        };
        if gap(Tier::UpperRoof) < gap(Tier::Roof) { Tier::UpperRoof } else { Tier::Roof }
    }
}

/// An element that leans is taken as upright, and a level one as looking south.
fn in_plan(wall: &Element) -> Wall {
    let normal = wall.unit_normal().xy().try_normalize(1e-9).unwrap_or(-Vector2::y());
    Wall { position: wall.position.xy(), normal, radius: wall.curve.map(|curve| curve.radius) }
}

fn upright(wall: &Wall, z: f64) -> Element {
    let curve = wall.radius.map(|radius| Curve { radius, axis: Vector::z() });
    Element { curve, ..Element::flat(wall.position.coords.push(z).into(), wall.normal.push(0.0)) }
}

impl Group {
    /// Walls on `outline`, under `roof`.
    pub fn raised(outline: &Outline, roof: Roof) -> Self {
        let z = roof.base + (roof.height / 2.0).min(1.5);
        let walls = |ring: &Vec<_>| outline::walls_along(ring).iter().map(|wall| upright(wall, z)).collect();
        Self::roofed(outline.0.iter().map(walls).collect(), roof)
    }

    /// `rings` of walls under `roof`: the outline, and then the courtyards.
    pub fn roofed(rings: Vec<Vec<Element>>, roof: Roof) -> Self {
        let mut rings = rings.into_iter().map(|ring| Vec::from_iter(ring.into_iter().map(Node::Element)));
        let outer = rings.next().unwrap_or_default().into_iter();
        let members = outer.chain(rings.map(|ring| Node::Group(Self::new(ring, 0)))).collect();
        Self { roof: Some(roof), ..Self::new(members, 0) }
    }

    /// Its walls ring by ring, each with its place among all in the file's order.
    fn rings(&self) -> Vec<Vec<(usize, &Element)>> {
        let (mut rings, mut places) = (vec![Vec::new()], 0..);
        for member in &self.members {
            let walls = leaves(std::slice::from_ref(member)).into_iter().zip(&mut places);
            let walls = walls.map(|(wall, place)| (place, wall));
            match member {
                Node::Element(_) => rings[0].extend(walls),
                Node::Group(_) => rings.push(walls.collect()),
            }
        }
        rings
    }

    /// The corners between its walls, ring by ring, if it is taken to have a roof.
    pub fn corners(&self) -> Vec<Vec<Point2>> {
        outline::corners(&Vec::from_iter(
            self.rings().iter().map(|ring| ring.iter().map(|(_, wall)| in_plan(wall)).collect()),
        ))
    }

    /// The building of a group that has a roof. `index` gives what the sources of a wall hold, by its place in the group.
    pub fn raise(&self, index: impl Fn(usize) -> usize) -> Option<Raised> {
        let (roof, rings) = (self.roof?, self.rings());
        let all = rings.concat();
        let slope = |(_, wall): &(usize, &Element)| Slope {
            pitch: wall.side.pitch.unwrap_or(roof.pitch),
            gable: wall.side.gable,
        };
        let walls = Vec::from_iter(rings.iter().map(|ring| ring.iter().map(|(_, wall)| in_plan(wall)).collect()));
        let mut raised = raising::raise(&walls, &roof.form(), &Vec::from_iter(all.iter().map(slope)));
        let own = |wall: usize| index(all[wall].0);
        for face in &mut raised.brep.faces {
            face.source = face.source.index().map_or(face.source, |wall| face.source.with_index(own(wall)));
        }
        raised.turned.iter_mut().for_each(|wall| *wall = own(*wall));
        let first = Source::Element(index(0));
        raised.problem = raised.problem.map(|Problem { message, marks, .. }| Problem {
            marks,
            ..Problem::about(first, format!("is in a building that {message}"))
        });
        Some(raised)
    }
}
