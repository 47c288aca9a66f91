//! Projected facets, the patches that they make, and the edges that can show.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Settings, camera::Projection, subject::Subject, trace::Bend};
use crate::{
    Bounds, Brep, Face, Plane, Point, Point2, Surface, Vector,
    brep::{EdgeUse, Partition, folds},
    nalgebra::Vector2,
    tolerance::{CHORD_ERROR, COINCIDENT, PARALLEL},
};

/// One side of a patch: of a flat face, or of all joined facets of a curved surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Label {
    pub patch: usize,
    pub is_back: bool,
}

/// A flat polygon in picture space that is not seen edge-on.
pub(super) struct Facet {
    pub body: usize,
    /// Its place among the faces of its subject.
    pub index: usize,
    pub label: Label,
    /// Whether the side that is turned to the eye can be seen at all.
    pub is_exposed: bool,
    pub is_cut: bool,
    pub is_curved: bool,
    /// Whether it is all of its patch, so that each of its sides is among the edges.
    pub is_whole: bool,
    /// How far a conic on it may lie from its chords, on the drawing; 0 if it is not part of a quadric.
    pub slack: f64,
    pub bounds: Bounds,
    /// How nearness grows to the right and up.
    pub slope: Vector2<f64>,
    /// How far its corners are nearer or farther than its plane.
    pub thickness: f64,
    middle: Point,
    sides: Range<usize>,
}

impl Facet {
    /// The nearness of its plane at a place in the picture.
    pub fn nearness(&self, at: &Point2) -> f64 {
        self.middle.z + self.slope.dot(&(at - self.middle.xy()))
    }

    /// How much nearer than its plane a point is.
    pub fn height(&self, point: &Point) -> f64 {
        point.z - self.nearness(&point.xy())
    }
}

/// What an edge is to the faces at it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The surface goes on with no fold worth a line.
    Seam,
    /// The surface folds, or passes through another.
    Crease,
    /// The surface ends, or turns away from the eye.
    Contour,
    /// The section plane ends an open sheet.
    Cut,
}

/// A segment in picture space across which something else may be seen.
pub(super) struct Edge {
    pub ends: [Point; 2],
    /// The facets that it lies on, which cannot hide it.
    pub facets: [Option<usize>; 2],
    pub patches: [usize; 2],
    pub role: Role,
    /// Whether it is not on the far side of a solid.
    pub is_exposed: bool,
    /// Whether it shows even with one face on both sides, as a sheet seen edge-on does.
    pub stands_alone: bool,
    pub bend: Option<Bend>,
}

impl Edge {
    /// A segment that divides the picture but belongs to no face.
    pub fn mark(ends: [Point; 2]) -> Self {
        let patches = [usize::MAX; 2];
        Self { ends, facets: [None; 2], patches, role: Role::Seam, is_exposed: true, stands_alone: false, bend: None }
    }
}

#[derive(Default)]
pub(super) struct Facets {
    pub all: Vec<Facet>,
    pub points: Vec<Point>,
    /// For each body, where its vertices start among the points.
    pub first_points: Vec<usize>,
    sides: Vec<[usize; 2]>,
}

impl Facets {
    pub fn new(
        subjects: &[Subject],
        projection: &Projection,
        section: Option<&Plane>,
        settings: &Settings,
    ) -> (Self, Vec<Edge>) {
        let (mut facets, mut edges, mut first_patch) = (Self::default(), Vec::new(), 0);
        for subject in subjects {
            let mut body = Body::new(subject, settings.crease_angle, first_patch);
            facets.add(&mut body, projection, settings.hidden_lines);
            let points = &facets.points[facets.points.len() - subject.brep.vertices.len()..];
            let found = subject.edges.iter().filter_map(|uses| body.edge(uses, points, projection, section));
            edges.extend(found.filter(|edge| edge.is_exposed || settings.hidden_lines));
            first_patch += subject.brep.faces.len();
        }
        (facets, edges)
    }

    /// The directed sides of a facet, as indices into the points.
    pub fn sides(&self, facet: &Facet) -> &[[usize; 2]] {
        &self.sides[facet.sides.clone()]
    }

    fn add(&mut self, body: &mut Body, projection: &Projection, keeps_far_side: bool) {
        let (subject, first) = (body.subject, self.points.len());
        self.first_points.push(first);
        self.points.extend(subject.brep.vertices.iter().map(|point| projection.project(point)));
        let points = &self.points[first..];
        for (index, face) in subject.brep.faces.iter().enumerate() {
            let arm = |vertex: usize| points[vertex] - points[face.outer[0]];
            let area: Vector = face.sides().map(|[from, to]| arm(from).cross(&arm(to))).sum();
            let facing = if area.z.abs() > PARALLEL * area.xy().amax() { area.z.signum() as i8 } else { 0 };
            let is_exposed = facing > 0 || !subject.is_solid;
            let is_kept = facing != 0 && (is_exposed || keeps_far_side);
            body.views.push((facing, is_kept.then_some(self.all.len())));
            let corners = || face.outer.iter().map(|&vertex| points[vertex]);
            let Some(bounds) = is_kept.then(|| Bounds::around(corners())).flatten() else { continue };
            let start = self.sides.len();
            self.sides.extend(face.sides().map(|side| side.map(|vertex| first + vertex)));
            let mut facet = Facet {
                body: self.first_points.len() - 1,
                index,
                label: Label { patch: body.patches[index], is_back: facing < 0 },
                is_exposed,
                is_cut: subject.face_of(index).is_none(),
                is_curved: face.surface != Surface::Flat,
                is_whole: body.is_whole[index],
                slack: slack(&subject.brep, face, projection),
                bounds,
                slope: -area.xy() / area.z,
                thickness: 0.0,
                middle: Point::from(corners().map(|corner| corner.coords).sum::<Vector>() / face.outer.len() as f64),
                sides: start..self.sides.len(),
            };
            let heights = face.rings().flatten().map(|&vertex| facet.height(&points[vertex]).abs());
            facet.thickness = heights.fold(0.0, f64::max);
            self.all.push(facet);
        }
    }
}

/// What is known of each face of one subject.
struct Body<'a> {
    subject: &'a Subject<'a>,
    crease_cosine: f64,
    normals: Vec<Vector>,
    /// See [`Brep::exceptions`].
    exceptions: FxHashSet<[usize; 2]>,
    patches: Vec<usize>,
    is_whole: Vec<bool>,
    /// Whether it is turned to the eye (1), edge-on (0) or turned away (-1), and its place among the facets.
    views: Vec<(i8, Option<usize>)>,
}

impl<'a> Body<'a> {
    fn new(subject: &'a Subject, crease_angle: f64, first_patch: usize) -> Self {
        let (brep, count) = (&*subject.brep, subject.brep.faces.len());
        let normals: Vec<Vector> = brep.faces.iter().map(|face| brep.normal(face).unwrap_or_default()).collect();
        let mut body = Self {
            subject,
            crease_cosine: crease_angle.to_radians().cos(),
            exceptions: brep.exceptions(&subject.edges, &normals),
            normals,
            patches: Vec::new(),
            is_whole: vec![true; count],
            views: Vec::with_capacity(count),
        };
        let mut patches = Partition::new(count);
        for uses in subject.edges.iter() {
            if let [a, b] = uses
                && a.forward != b.forward
                && body.continues(a, b)
            {
                patches.join(a.face, b.face);
                (body.is_whole[a.face], body.is_whole[b.face]) = (false, false);
            }
        }
        body.patches = (0..count).map(|face| first_patch + patches.find(face)).collect();
        body
    }

    /// Whether two neighbours belong to one patch.
    fn continues(&self, a: &EdgeUse, b: &EdgeUse) -> bool {
        let faces = &self.subject.original.faces;
        match [a, b].map(|side| self.subject.face_of(side.face)) {
            [first, second] if first == second => true,
            [Some(first), Some(second)] => match (&faces[first], &faces[second]) {
                (first, second) if first.surface == Surface::Flat || first.surface != second.surface => false,
                (first, _) if first.surface == Surface::Smooth => !self.is_crease(a, b),
                (first, second) => first.source == second.source || first.surface.is_free_form(),
            },
            _ => false,
        }
    }

    fn is_crease(&self, a: &EdgeUse, b: &EdgeUse) -> bool {
        let (first, second) =
            (self.normals[a.face], self.normals[b.face] * if a.forward == b.forward { -1.0 } else { 1.0 });
        let faces = &self.subject.brep.faces;
        let (one, other) = (&faces[a.face], &faces[b.face]);
        let are_flat = one.surface == Surface::Flat && other.surface == Surface::Flat;
        first.dot(&second) < self.crease_cosine - PARALLEL
            && self.subject.face_of(a.face) != self.subject.face_of(b.face)
            && (are_flat || folds([(one, &first), (other, &second)]) != self.exceptions.contains(&a.ends))
    }

    /// The edge that `uses` share, unless it lies within a patch.
    fn edge(
        &self,
        uses: &[EdgeUse],
        points: &[Point],
        projection: &Projection,
        section: Option<&Plane>,
    ) -> Option<Edge> {
        let (brep, a, b) = (&*self.subject.brep, &uses[0], uses.last()?);
        let facing = |side: &EdgeUse| self.views[side.face].0;
        let is_solid = self.subject.is_solid;
        let is_on = |plane: &Plane| a.ends.iter().all(|&end| plane.distance(&brep.vertices[end]).abs() <= COINCIDENT);
        let patches = [self.patches[a.face], self.patches[b.face]];
        let role = match uses.len() {
            1 if section.is_some_and(is_on) => Role::Cut,
            2 if facing(a) == facing(b) * if a.forward == b.forward { -1 } else { 1 } => {
                let is_inner = patches[0] == patches[1];
                let is_smooth = brep.faces[a.face].surface == Surface::Smooth;
                match (!is_inner || is_smooth) && self.is_crease(a, b) {
                    true => Role::Crease,
                    false if is_inner || facing(a) == 0 => return None,
                    false if self.crease_cosine == 1.0 => Role::Crease,
                    false => Role::Seam,
                }
            }
            _ => Role::Contour,
        };
        let slack = |side: &EdgeUse| slack(brep, &brep.faces[side.face], projection);
        let is_free_form = uses.iter().any(|side| brep.faces[side.face].surface.is_free_form());
        Some(Edge {
            ends: a.ends.map(|end| points[end]),
            facets: [a, b].map(|side| self.views[side.face].1),
            patches,
            role,
            is_exposed: !is_solid || uses.iter().any(|side| facing(side) > 0),
            stands_alone: role == Role::Cut || !is_solid && uses.iter().all(|side| facing(side) == 0),
            bend: Bend::between(patches, slack(a).max(slack(b))).or(is_free_form.then_some(Bend::FREE_FORM)),
        })
    }
}

fn slack(brep: &Brep, face: &Face, projection: &Projection) -> f64 {
    let radius = match face.surface {
        Surface::Flat | Surface::Smooth | Surface::Chamfer { .. } => return 0.0,
        Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => radius,
        Surface::Cone { apex, axis, .. } => {
            face.outer.iter().map(|&vertex| (brep.vertices[vertex] - apex).cross(&axis).norm()).fold(0.0, f64::max)
        }
    };
    face.outer.first().map_or(0.0, |&first| radius * CHORD_ERROR * projection.magnification(&brep.vertices[first]))
}
