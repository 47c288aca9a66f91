//! What a body shows within the outline of a door or window, before that is cut.

use std::ops::Range;

use crate::{
    Brep, Face, Frame, Plane, Point, Source, Surface, Vector,
    brep::{Partition, folds},
    tolerance::{COINCIDENT, FLAT_DEGREES, SURVEY},
};

/// A facet's plane, with the surface that it stands for.
pub(super) type Side = (Plane, Surface);

/// Flat faces of one part that turn by less than this many degrees are the facets of one curved wall, as in a mesh.
const FACET_DEGREES: f64 = 6.0;

/// A wall looks the same way as its opening to within the angle of this cosine.
const FACING: f64 = 0.85;

/// The endless prism through an opening.
pub(super) struct Outline {
    pub middle: Point,
    pub normal: Vector,
    pub jambs: Vec<Plane>,
    /// Its larger dimension.
    pub width: f64,
    /// What comes less far than this into the outline is flush with it.
    pub margin: f64,
}

/// The wall of an opening, and what stands round it.
pub(super) struct Wall<'a> {
    outline: &'a Outline,
    /// The body's faces near the opening, each with whether it is part of the wall.
    near: Vec<(Side, bool)>,
    /// The same faces, whole.
    whole: Brep,
    /// Their parts within the outline. A source is `Source::Mesh` of a place in `near`.
    within: Brep,
    /// Whether the wall's facets make a convex surface, and whether a concave one. A flat wall is neither.
    curvature: [bool; 2],
}

impl<'a> Wall<'a> {
    /// The wall that passes within `gap` of the outline's middle, among the faces of `within`.
    pub fn find(mut within: Brep, outline: &'a Outline, gap: f64) -> Option<Self> {
        let side = |face: Face| Some(((within.plane(&face)?, face.surface), face));
        let (sides, faces): (Vec<Side>, Vec<Face>) = within.faces.iter().cloned().filter_map(side).unzip();
        within.faces = faces;
        let mut walls = smooth_sets(&within, &sides, &outline.normal);
        let whole = within.clone();
        within.faces.iter_mut().enumerate().for_each(|(place, face)| face.source = Source::Mesh(place));
        outline.jambs.iter().for_each(|jamb| outline.clip(&mut within, jamb));

        let facing = |place: usize| sides[place].0.normal.dot(&outline.normal);
        let seen = || within.faces.iter().map(place_of);
        let candidates =
            seen().filter(|&place| facing(place) > FACING && sides[place].0.distance(&outline.middle).abs() <= gap);
        let height = |place: usize| sides[place].0.distance(&outline.middle).abs();
        let first = candidates.min_by(|&a, &b| (height(a) - facing(a)).total_cmp(&(height(b) - facing(b))))?;
        // A pilaster may part the wall.
        for place in seen().filter(|&place| facing(place) > 0.0 && sides[place].1 == sides[first].1) {
            let is_flush = || {
                is_parallel(&sides[place].0.normal, &sides[first].0.normal)
                    && (height(place) - height(first)).abs() <= SURVEY
            };
            if sides[first].1 != Surface::Flat && !sides[first].1.is_free_form() || is_flush() {
                walls.join(place, first);
            }
        }
        let near = (0..sides.len()).map(|place| (sides[place], walls.find(place) == walls.find(first))).collect();
        let mut wall = Self { outline, near, whole, within, curvature: [false; 2] };
        wall.curvature =
            [1.0, -1.0].map(|sign| !wall.is_flat() && wall.own().all(|face| wall.supports(&wall.side(face).0, sign)));
        Some(wall)
    }

    fn side(&self, face: &Face) -> &Side {
        &self.near[place_of(face)].0
    }

    fn is_own(&self, face: &Face) -> bool {
        self.near[place_of(face)].1
    }

    /// The parts of the wall itself.
    fn own(&self) -> impl Iterator<Item = &Face> {
        self.within.faces.iter().filter(|face| self.is_own(face))
    }

    fn corners(&self, face: &Face) -> impl Iterator<Item = Point> {
        face.outer.iter().map(|&vertex| self.within.vertices[vertex])
    }

    fn height(&self, point: &Point) -> f64 {
        self.outline.normal.dot(&(point - self.outline.middle))
    }

    fn is_flat(&self) -> bool {
        let mut sides = self.own().map(|face| self.side(face));
        let Some(first) = sides.next() else { return true };
        first.1 == Surface::Flat
            && sides.all(|side| side.1 == Surface::Flat && is_parallel(&side.0.normal, &first.0.normal))
    }

    /// Whether all of the wall is behind `plane`, or with a `sign` of -1 in front of it.
    fn supports(&self, plane: &Plane, sign: f64) -> bool {
        self.own().flat_map(|face| self.corners(face)).all(|corner| sign * plane.distance(&corner) <= SURVEY / 5.0)
    }

    /// The least and greatest height of a curved wall above the outline's middle; 0 for a flat one.
    pub fn heights(&self) -> [f64; 2] {
        let corners = self.own().flat_map(|face| self.corners(face));
        match self.is_flat() {
            true => [0.0; 2],
            false => corners
                .map(|corner| self.height(&corner))
                .fold([0.0; 2], |[low, high], own| [own.min(low), own.max(high)]),
        }
    }

    /// The facets of a wall that bulges. Some lie beyond the outline, and close in behind it within `depth`.
    pub fn convex_facets(&self, depth: f64) -> Option<Vec<Side>> {
        self.curvature[0].then(|| self.facets(1.0, depth))
    }

    /// The facets of a hollow wall.
    pub fn concave_facets(&self, depth: f64) -> Option<Vec<Side>> {
        self.curvature[1].then(|| self.facets(-1.0, depth))
    }

    fn facets(&self, sign: f64, depth: f64) -> Vec<Side> {
        let passes_beside = |face: &Face, normal: Vector, jamb: &Plane| {
            let corners = face.outer.iter().map(|&vertex| self.whole.vertices[vertex]);
            let mut swept = corners.flat_map(|corner| [corner, corner - normal * depth]);
            swept.all(|corner| jamb.distance(&corner) > -self.outline.margin)
        };
        let counts = |(((plane, _), is_own), face): &(&(Side, bool), &Face)| {
            *is_own
                && !self.outline.jambs.iter().any(|jamb| passes_beside(face, plane.normal, jamb))
                && self.supports(plane, sign)
        };
        self.near.iter().zip(&self.whole.faces).filter(counts).map(|((side, _), _)| *side).collect()
    }

    /// The heights of the other faces that look straight out of the outline.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        let steps = self.within.faces.iter().filter(|face| self.is_step(face));
        steps.map(|face| self.height(&self.within.face_center(face)))
    }

    fn is_step(&self, face: &Face) -> bool {
        !self.is_own(face) && is_parallel(&self.side(face).0.normal, &self.outline.normal)
    }

    /// Whether something stands across the surface that follows the wall and reaches the height `front`.
    pub fn is_obstructed(&self, front: f64) -> bool {
        let (lift, is_convex) = (front - self.heights()[1], self.curvature[0]);
        let above = |point: Point| match is_convex {
            true => self.own().map(|face| self.side(face).0.distance(&point)).fold(f64::MIN, f64::max) - lift,
            false => self.height(&point) - front,
        };
        let crosses = |face: &Face| {
            self.corners(face).any(|corner| above(corner) > 0.0) && self.corners(face).any(|corner| above(corner) < 0.0)
        };
        self.within.faces.iter().any(|face| !self.is_own(face) && crosses(face))
    }

    /// Whether the wall, with the steps at these `heights`, fills the outline.
    ///
    /// If the body `is_grounded`, nothing is missed below the ground.
    pub fn fills(&self, heights: Range<f64>, is_grounded: bool) -> bool {
        let Outline { middle, normal, width, .. } = *self.outline;
        let Frame { right, up } = Frame::facing(&normal);
        let corners = [-right - up, right - up, right + up, up - right].map(|way| middle + way * width);
        let mut whole = Brep { vertices: corners.to_vec(), faces: vec![Face::flat(vec![0, 1, 2, 3], Source::Floor)] };
        let ground = (is_grounded && normal.z.abs() < FACING).then(|| Plane::ground().flipped());
        self.outline.jambs.iter().chain(&ground).for_each(|jamb| self.outline.clip(&mut whole, jamb));
        let counts = |face: &&Face| {
            self.is_own(face) || self.is_step(face) && heights.contains(&self.height(&self.within.face_center(face)))
        };
        let filled: f64 =
            self.within.faces.iter().filter(counts).map(|face| self.within.area_vector(face).dot(&normal)).sum();
        filled >= whole.area() - self.outline.margin * width
    }

    /// Ends the outline at the one inside corner that leaves it the most wall, and returns the planes that do so.
    pub fn trim(&mut self) -> Option<Vec<Plane>> {
        let (edges, normal) = (self.within.edges(), self.outline.normal);
        let at_corner = |uses: &[crate::brep::EdgeUse]| {
            let [a, b] = uses else { return None };
            let (own, other) = if self.is_own(&self.within.faces[a.face]) { (a, b) } else { (b, a) };
            let [wall, neighbour] = [own, other].map(|side| &self.within.faces[side.face]);
            let [start, end] = own.ends.map(|vertex| self.within.vertices[vertex]);
            let along = if own.forward { end - start } else { start - end };
            let (own_plane, next_plane) = (self.side(wall).0, self.side(neighbour).0);
            let is_inside_corner = own_plane.normal.cross(&next_plane.normal).dot(&along) < 0.0;
            let jamb = Plane::through(&start, along.cross(&normal).try_normalize(0.0)?);
            // A neighbour that leans over the wall would be nicked by the front of the cut.
            let soffit = (next_plane.normal.dot(&normal) < -COINCIDENT).then(|| next_plane.flipped());
            (self.is_own(wall) && !self.is_own(neighbour) && is_inside_corner)
                .then(|| [jamb].into_iter().chain(soffit).collect::<Vec<_>>())
        };
        let trimmed = |planes: Vec<Plane>| {
            let mut left = self.within.clone();
            planes.iter().for_each(|plane| self.outline.clip(&mut left, plane));
            let area: f64 =
                left.faces.iter().filter(|face| self.is_own(face)).map(|face| left.area_vector(face).norm()).sum();
            (area, planes, left)
        };
        let (area, planes, left) =
            edges.iter().filter_map(at_corner).map(trimmed).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (area > 0.0).then(|| {
            self.within = left;
            planes
        })
    }
}

impl Outline {
    /// Keeps of `brep` what is well behind `jamb`.
    fn clip(&self, brep: &mut Brep, jamb: &Plane) {
        let plane = Plane { offset: jamb.offset - self.margin, ..*jamb };
        if brep.faces.iter().flat_map(|face| &face.outer).any(|&vertex| plane.distance(&brep.vertices[vertex]) > 0.0) {
            brep.clip(&plane, self.margin * 1e-6);
        }
    }
}

fn place_of(face: &Face) -> usize {
    if let Source::Mesh(place) = face.source { place } else { 0 }
}

fn is_parallel(a: &Vector, b: &Vector) -> bool {
    a.dot(b) > FLAT_DEGREES.to_radians().cos()
}

/// The faces that look along `normal` at all, in sets that no crease divides.
fn smooth_sets(brep: &Brep, sides: &[Side], normal: &Vector) -> Partition {
    let mut sets = Partition::new(brep.faces.len());
    for uses in brep.edges().iter() {
        let [a, b] = uses else { continue };
        let [one, other] = [a, b].map(|side| (&brep.faces[side.face], &sides[side.face].0.normal));
        let are_facets = one.0.source == other.0.source && one.1.dot(other.1) > FACET_DEGREES.to_radians().cos();
        if one.1.dot(normal).min(other.1.dot(normal)) > 0.01 && (are_facets || !folds([one, other])) {
            sets.join(a.face, b.face);
        }
    }
    sets
}
