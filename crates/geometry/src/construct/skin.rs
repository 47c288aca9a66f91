//! The walls and roofs under a body's faces, as convex obstacles that the air must keep out of.
//!
//! A point inside is nearest to a face, to a reflex edge or to a vertex. So there is a prism under each face, a mitre at
//! each reflex edge and a cone at such vertices. They overlap slightly, and end at their neighbours' inner planes.

use smallvec::SmallVec;

use super::{
    Thicknesses,
    exact::{Exact, Side},
    tree::{Convex, Fill, Tree},
};
use crate::{
    Bounds, Brep, Face, Plane, Point, Surface, Vector,
    box_tree::BoxTree,
    brep::ring_sides,
    planar,
    tolerance::{FLAT_DEGREES, SURVEY},
};

/// How far obstacles reach into each other, in metres.
pub(super) const OVERLAP: f64 = 2e-5;
/// A wall leans by at most this angle's sine: 10°.
const LEAN: f64 = 0.173_65;
/// A mitre is cut off this many thicknesses from its edge.
const MITRE_LIMIT: f64 = 2.0;
/// A face takes the plane of a larger one if it lies this near to it, so that a surveyed wall has one inner face.
const FLUSH: f64 = SURVEY / 5.0;
/// Only the planes of this many of the largest faces are tried for that.
const MOST_SHARED: usize = 300;

/// The wall or roof under one face.
pub(super) struct Layer {
    pub face: usize,
    pub plane: Plane,
    /// A point of the plane within the body's bounds.
    pub anchor: Point,
    pub thickness: f64,
    pub is_roof: bool,
    /// How far the face's corners are off the plane, and a little more.
    pub margin: f64,
    /// It looks into the building.
    pub inner: Side,
    /// The face in convex parts.
    pub parts: Vec<Vec<Point>>,
}

pub(super) struct Skin {
    /// The largest first. The underside of the ground slab has none.
    pub layers: Vec<Layer>,
    of_face: Vec<Option<usize>>,
    boxes: BoxTree,
}

/// Whether a face with this unit normal is a roof, and no wall.
pub fn is_roof(normal: &Vector) -> bool {
    normal.z > LEAN
}

impl Skin {
    /// The skin of `body`, but for its faces below `ground`.
    pub fn new(body: &Brep, ground: Option<f64>, sizes: &Thicknesses, exact: &mut Exact) -> Self {
        let areas = Vec::from_iter(body.faces.iter().map(|face| body.area_vector(face).norm()));
        let mut order = Vec::from_iter(0..body.faces.len());
        order.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
        let (mut layers, mut of_face) = (Vec::<Layer>::new(), vec![None; body.faces.len()]);
        for (index, face) in order.into_iter().map(|index| (index, &body.faces[index])) {
            let corners = || face.rings().flatten().map(|&vertex| &body.vertices[vertex]);
            let Some(own) = body.plane(face) else { continue };
            if own.normal.z < -0.5 && ground.is_some_and(|ground| corners().all(|corner| corner.z < ground)) {
                continue;
            }
            let gap = |plane: &Plane| corners().map(|corner| plane.distance(corner).abs()).fold(0.0, f64::max);
            let parallel = FLAT_DEGREES.to_radians().cos();
            let is_flush =
                |other: &&Layer| other.plane.normal.dot(&own.normal) > parallel && gap(&other.plane) <= FLUSH;
            let shared = layers.iter().take(if face.surface == Surface::Flat { MOST_SHARED } else { 0 }).find(is_flush);
            let (plane, anchor) = shared.map_or((own, body.face_center(face)), |other| (other.plane, other.anchor));
            let is_roof = is_roof(&plane.normal);
            let thickness = if is_roof { sizes.roof } else { sizes.wall };
            let inner = exact.side(&(anchor - plane.normal * thickness), &-plane.normal);
            let (margin, parts) = (gap(&plane) + OVERLAP, convex_parts(body, face, &plane.normal));
            of_face[index] = Some(layers.len());
            layers.push(Layer { face: index, plane, anchor, thickness, is_roof, margin, inner, parts });
        }
        let around = |face: &Face| body.face_bounds(face).unwrap_or(Bounds::at(Point::origin()));
        Self { layers, of_face, boxes: BoxTree::new(body.faces.iter().map(around)) }
    }

    /// The place among the layers of a face's.
    pub fn of_face(&self, face: usize) -> Option<usize> {
        self.of_face[face]
    }

    /// Whether `point` is in `body`, by the faces above it.
    pub fn holds(&self, body: &Brep, point: &Point) -> bool {
        let is_over = |_: &bool, bounds: &Bounds| {
            bounds.max.z >= point.z && (0..2).all(|axis| (bounds.min[axis]..=bounds.max[axis]).contains(&point[axis]))
        };
        let mut is_inside = false;
        self.boxes.search(&mut is_inside, is_over, |is_inside, index| {
            let face = &body.faces[index];
            if planar::encloses(face.sides().map(|side| side.map(|vertex| body.vertices[vertex].xy())), &point.xy()) {
                let is_under = |plane: Plane| plane.distance(point) * plane.normal.z < 0.0;
                *is_inside ^= face.outer.iter().all(|&vertex| body.vertices[vertex].z > point.z)
                    || body.plane(face).is_some_and(is_under);
            }
        });
        is_inside
    }

    pub fn obstacles(&self, body: &Brep, tree: &mut Tree) -> Vec<(Convex, Fill)> {
        let mut obstacles = Vec::new();
        for (number, layer) in self.layers.iter().enumerate() {
            for part in &layer.parts {
                let sides = layer.prism(part, &layer.plane.normal, &mut tree.exact);
                obstacles.extend(tree.convex(&sides).map(|prism| (prism, Fill::Shell(number))));
            }
        }
        let mut is_reflex = vec![false; body.vertices.len()];
        for uses in body.edges().iter() {
            let [a, b] = uses else { continue };
            let Some(pair) = self.of_face[a.face].zip(self.of_face[b.face]) else { continue };
            let [from, to] = if a.forward { a.ends } else { [a.ends[1], a.ends[0]] }.map(|end| body.vertices[end]);
            if let Some(sides) = mitre([&self.layers[pair.0], &self.layers[pair.1]], [from, to], &mut tree.exact) {
                a.ends.into_iter().for_each(|end| is_reflex[end] = true);
                obstacles.extend(tree.convex(&sides).map(|mitre| (mitre, self.owner([pair.0, pair.1]))));
            }
        }
        let mut corners = Vec::new();
        for (number, layer) in self.layers.iter().enumerate() {
            for ring in body.faces[layer.face].rings() {
                let at = |place: usize| ring[place % ring.len()];
                let reflex = (0..ring.len()).filter(|&place| is_reflex[ring[place]]);
                corners.extend(reflex.map(|place| (ring[place], number, [at(place + 1), at(place + ring.len() - 1)])));
            }
        }
        corners.sort_unstable();
        for fan in corners.chunk_by(|a, b| a.0 == b.0) {
            let apex = body.vertices[fan[0].0];
            let arms =
                |ends: &[usize; 2]| ends.map(|end| (body.vertices[end] - apex).try_normalize(0.0).unwrap_or_default());
            let around = Vec::from_iter(fan.iter().map(|(_, layer, ends)| (&self.layers[*layer], arms(ends))));
            let cone = cone(&apex, &around, &mut tree.exact).and_then(|sides| tree.convex(&sides));
            let cone = cone.filter(|cone| tree.reach(cone, &apex) > 0.25 * around[0].0.thickness);
            obstacles.extend(cone.map(|cone| (cone, self.owner(fan.iter().map(|corner| corner.1)))));
        }
        obstacles
    }

    /// A joint belongs to the largest wall at it, or else to the largest roof.
    fn owner(&self, layers: impl IntoIterator<Item = usize>) -> Fill {
        Fill::Shell(layers.into_iter().min_by_key(|&layer| (self.layers[layer].is_roof, layer)).unwrap_or(0))
    }
}

impl Layer {
    /// The sides of the layer under a convex `part` of its face, as swept along the unit vector `out`.
    pub fn prism(&self, part: &[Point], out: &Vector, exact: &mut Exact) -> SmallVec<[Side; 12]> {
        let mut sides = SmallVec::from_iter([self.inner]);
        sides.push(exact.side(&(self.anchor + self.plane.normal * self.margin), &self.plane.normal));
        let aside = |[from, to]: [Point; 2]| Some((from, (to - from).cross(out).try_normalize(0.0)?));
        let borders: SmallVec<[(Point, Vector); 8]> = ring_sides(part).filter_map(aside).collect();
        for [(_, before), (corner, normal)] in ring_sides(&borders) {
            sides.push(exact.side(&(corner + normal * OVERLAP), &normal));
            // Moving the sides out would draw a sharp corner into a long spike.
            if before.dot(&normal) < -0.95 {
                let tip = out.cross(&(before - normal)).normalize();
                sides.push(exact.side(&(corner + tip * OVERLAP), &tip));
            }
        }
        sides
    }
}

/// The sides of what fills the gap between two prisms, if the first face's edge from `from` to `to` is reflex.
fn mitre([a, b]: [&Layer; 2], [from, to]: [Point; 2], exact: &mut Exact) -> Option<[Side; 8]> {
    let (along, [ours, theirs]) = ((to - from).try_normalize(0.0)?, [a.plane.normal, b.plane.normal]);
    if a.inner == b.inner || ours.cross(&theirs).dot(&along) > 0.0 {
        return None;
    }
    let [into_a, into_b] = [ours.cross(&along).try_normalize(0.0)?, along.cross(&theirs).try_normalize(0.0)?];
    // The two agree, but each vanishes for one extreme of the angle.
    let out = (ours + theirs + into_a + into_b).try_normalize(1e-9)?;
    let out = (out - along * along.dot(&out)).try_normalize(1e-9)?;
    let depth = a.thickness.max(b.thickness);
    let beyond = OVERLAP + MITRE_LIMIT * depth * along.dot(&ours).abs().max(along.dot(&theirs).abs());
    let mut side = |point: Point, normal: Vector, reach: f64| exact.side(&(point + normal * reach), &normal);
    Some([
        a.inner,
        b.inner,
        side(from, into_a, OVERLAP),
        side(from, into_b, OVERLAP),
        side(from, -along, beyond),
        side(to, along, beyond),
        side(from, out, OVERLAP),
        side(from, -out, MITRE_LIMIT * depth),
    ])
}

/// The sides of what is nearest to a vertex, given each face there with its edges onward and back.
fn cone(apex: &Point, fan: &[(&Layer, [Vector; 2])], exact: &mut Exact) -> Option<Vec<Side>> {
    let (mut arms, mut out, mut tilt, mut depth) = (Vec::new(), Vector::zeros(), 0.0_f64, 0.0_f64);
    for (layer, [on, back]) in fan {
        let normal = layer.plane.normal;
        let angle = on.cross(back).dot(&normal).atan2(on.dot(back)).rem_euclid(std::f64::consts::TAU);
        // Then only the points straight under the vertex are nearest to it.
        if angle.to_degrees() > 180.0 + FLAT_DEGREES {
            return None;
        }
        arms.push(*on);
        arms.extend((angle > 2.0).then(|| normal.cross(&(on - back)).normalize()));
        (out, tilt, depth) = (out + normal * angle, tilt.max(on.dot(&normal).abs()), depth.max(layer.thickness));
    }
    arms.push(out.try_normalize(1e-9)?);
    let (reach, beyond) = (MITRE_LIMIT * depth, OVERLAP + MITRE_LIMIT * depth * tilt);
    let limits = (0..3).flat_map(|axis| [-1.0, 1.0].map(|way| (Vector::ith(axis, way), reach)));
    let sides = arms.into_iter().filter(|arm| arm.norm() > 0.5).map(|arm| (arm, beyond)).chain(limits);
    let sides = sides.map(|(normal, reach)| exact.side(&(apex + normal * reach), &normal));
    Some(fan.iter().map(|(layer, _)| layer.inner).chain(sides).collect())
}

/// A face as convex polygons: its triangles, merged wherever that leaves a convex one.
pub(super) fn convex_parts(body: &Brep, face: &Face, normal: &Vector) -> Vec<Vec<Point>> {
    let turns_left = |corners: [usize; 3]| {
        let [a, b, c] = corners.map(|vertex| body.vertices[vertex]);
        (b - a).cross(&(c - b)).dot(normal) >= -1e-9 * (b - a).norm() * (c - b).norm()
    };
    let points = |ring: &Vec<usize>| ring.iter().map(|&vertex| body.vertices[vertex]).collect();
    let (outer, count) = (&face.outer, face.outer.len());
    if face.holes.is_empty() && (0..count).all(|place| turns_left([0, 1, 2].map(|step| outer[(place + step) % count])))
    {
        return vec![points(outer)];
    }
    let mut rings = Vec::from_iter(body.triangulate(face).into_iter().map(Vec::from));
    let sides = rings.iter().enumerate().flat_map(|(index, ring)| ring_sides(ring).map(move |side| (side, index)));
    let mut ring_of = rustc_hash::FxHashMap::from_iter(sides);
    let mut diagonals =
        Vec::from_iter(ring_of.keys().copied().filter(|&[a, b]| a < b && ring_of.contains_key(&[b, a])));
    diagonals.sort_unstable_by_key(|&[a, b]| (!(body.vertices[a] - body.vertices[b]).norm().to_bits(), a, b));
    for [a, b] in diagonals {
        let (kept, gone) = (ring_of[&[a, b]], ring_of[&[b, a]]);
        let starting_at = |ring: &[usize], vertex: usize| {
            let place = ring.iter().position(|&other| other == vertex).unwrap_or(0);
            [&ring[place..], &ring[..place]].concat()
        };
        let (first, second) = (starting_at(&rings[kept], b), starting_at(&rings[gone], a));
        if kept != gone
            && turns_left([first[first.len() - 2], a, second[1]])
            && turns_left([second[second.len() - 2], b, first[1]])
        {
            ring_sides(&second).for_each(|side| _ = ring_of.insert(side, kept));
            rings[kept] = [&first[..first.len() - 1], &second[..second.len() - 1]].concat();
            rings[gone].clear();
        }
    }
    rings.iter().filter(|ring| !ring.is_empty()).map(points).collect()
}
