//! What is shown of a body.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use geometry::{Bounds, Plane, Ray, Source, Vector, brep::Shaded};
use scene::{
    parts::{Look, Material},
    stages::Solid,
};

use crate::Batch;

/// What a neighbour is made of, unless the user says.
const BACKDROP: Material = Material::Colour([205, 208, 212]);

/// The bodies of one building.
#[derive(Debug)]
pub struct Shapes(pub Vec<Shape>);

/// A body as triangles and lines.
#[derive(Debug)]
pub struct Shape {
    /// The body. Its faces have item sources.
    pub solid: Solid,
    /// Its triangles and lines.
    pub shaded: Arc<Shaded>,
    /// The box around them.
    pub bounds: Option<Bounds>,
    /// The box around its lines that bound no face. They are shown as creases, but are not within `bounds`.
    pub(crate) line_bounds: Option<Bounds>,
    /// The material of each face.
    pub materials: Vec<Material>,
    /// Its triangles and lines, ready to upload.
    pub batches: Vec<Batch>,
    /// Its size.
    pub figures: Figures,
    /// Its triangles before any were hidden.
    pub(crate) whole: Arc<Shaded>,
}

/// The size of what is shown. Planes that nothing has trimmed yet count only as far as they are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Figures {
    /// How many faces there are.
    pub faces: usize,
    /// How many edges leave it open.
    pub open_edges: usize,
    /// Square metres.
    pub area: f64,
    volume: f64,
}

impl Figures {
    /// Cubic metres, if it is closed.
    pub fn volume(&self) -> Option<f64> {
        (self.faces > 0 && self.open_edges == 0).then_some(self.volume)
    }

    pub(crate) fn and(self, other: Self) -> Self {
        let (faces, open_edges) = (self.faces + other.faces, self.open_edges + other.open_edges);
        Self { faces, open_edges, area: self.area + other.area, volume: self.volume + other.volume }
    }
}

/// What is inside `view_box`, with open edges where that cuts it.
pub fn shown(mut shaded: Shaded, view_box: Option<Bounds>) -> Shaded {
    let sides = |Bounds { min, max }| {
        (0..3)
            .map(|axis| Vector::ith(axis, 1.0))
            .flat_map(move |way| [Plane::through(&max, way), Plane::through(&min, -way)])
    };
    for side in view_box.into_iter().flat_map(sides) {
        let (kept, cut) = shaded.behind(&side);
        shaded = kept;
        shaded.open_edges.extend(cut);
    }
    shaded
}

impl Shape {
    pub(crate) fn of(solid: &Solid, looks: &BTreeMap<Source, Look>) -> Self {
        let (brep, view_box) = (&solid.brep, solid.view_box());
        let is_hidden = |source: &Source| looks.get(source).is_some_and(|look| look.hidden);
        let in_sight = solid.masses.iter().filter(|mass| !mass.sources.iter().any(is_hidden));
        let lines = Vec::from_iter(in_sight.flat_map(|mass| mass.lines.iter().copied()));
        let looks: Vec<Look> =
            brep.faces.iter().map(|face| looks.get(&face.source).copied().unwrap_or_default()).collect();
        let whole = Arc::new(shown(brep.shade(), view_box));
        let mut shaded = whole.clone();
        if looks.iter().all(|look| look.hidden) {
            shaded = Arc::default();
        } else if looks.iter().any(|look| look.hidden) {
            // Hidden faces keep their edges, as an outline of the whole.
            let seen = whole.triangles.iter().zip(&whole.triangle_faces).filter(|(_, face)| !looks[**face].hidden);
            let own = Arc::make_mut(&mut shaded);
            (own.triangles, own.triangle_faces) = seen.unzip();
        }
        let line_bounds = Bounds::around(lines.iter().flatten().copied());
        if !lines.is_empty() {
            Arc::make_mut(&mut shaded).creases.extend(lines);
        }
        let area = |corners: &[usize; 3]| {
            let [a, b, c] = corners.map(|corner| whole.corners[corner].0);
            (b - a).cross(&(c - a)).norm() / 2.0
        };
        let figures = Figures {
            faces: if view_box.is_some() { BTreeSet::from_iter(&whole.triangle_faces).len() } else { brep.faces.len() },
            open_edges: whole.open_edges.len(),
            area: whole.triangles.iter().map(area).sum(),
            volume: brep.volume(),
        };
        let bounds = Bounds::around(shaded.corners.iter().map(|(point, _)| *point));
        let is_neighbour = solid.masses.iter().all(|mass| mass.is_neighbour());
        let material =
            |look: &Look| if is_neighbour && look.material == Material::default() { BACKDROP } else { look.material };
        let materials: Vec<Material> = looks.iter().map(material).collect();
        if is_neighbour {
            let own = Arc::make_mut(&mut shaded);
            (own.creases, own.open_edges) = Default::default();
        }
        let (figures, whole) = if is_neighbour { Default::default() } else { (figures, whole) };
        let batches = Batch::all_of(&shaded, |face| Some(materials[face]));
        Self { solid: solid.clone(), shaded, bounds, line_bounds, materials, batches, figures, whole }
    }

    /// Whether it is a building of the site. Those are shown with no lines, and count in no figure.
    pub fn is_neighbour(&self) -> bool {
        self.solid.masses.iter().all(|mass| mass.is_neighbour())
    }

    /// The triangles that `sources` make, with no lines.
    pub(crate) fn faces_of(&self, sources: &BTreeSet<Source>) -> Shaded {
        let (mut own, whole) = (Shaded::default(), &self.shaded);
        let of_wall = |source| if let Source::Slope(wall) = source { Source::Element(wall) } else { source };
        let is_chosen =
            Vec::from_iter(self.solid.brep.faces.iter().map(|face| sources.contains(&of_wall(face.source))));
        for (triangle, &face) in whole.triangles.iter().zip(&whole.triangle_faces).filter(|(_, face)| is_chosen[**face])
        {
            own.triangles.push([0, 1, 2].map(|corner| own.corners.len() + corner));
            own.corners.extend(triangle.map(|corner| whole.corners[corner]));
            own.triangle_faces.push(face);
        }
        own
    }

    /// The first shown face that `ray` meets: its distance, its item source and its normal.
    pub(crate) fn hit(&self, ray: &Ray) -> Option<(f64, Source, Vector)> {
        let bounds = self.bounds?;
        let miss = (bounds.center() - ray.origin).cross(&ray.direction).norm() / ray.direction.norm();
        let (distance, face, normal) = (miss <= bounds.size().norm() / 2.0 + 1e-6).then(|| self.shaded.hit(ray))??;
        Some((distance, self.solid.brep.faces[face].source, normal))
    }
}
