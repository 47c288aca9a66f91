//! What is shown of a body.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use geometry::{Bounds, Brep, Plane, Ray, Source, Vector, brep::Shaded};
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
    /// Its faces, and then those of its frames, glass and doors.
    brep: Arc<Brep>,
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
    /// Its triangles before any were hidden; if it is constructed, those of its outside.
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
    /// What the cut through a body is filled with.
    pub const CUT: Material = Material::Colour([72, 76, 86]);

    pub(crate) fn of(solid: &Solid, looks: &BTreeMap<Source, Look>) -> Self {
        let (mut brep, view_box, mut fitted) = (solid.brep.clone(), solid.view_box(), Vec::new());
        for (&kind, fitting) in solid.structure.iter().flat_map(|structure| &structure.fittings) {
            Arc::make_mut(&mut brep).append(fitting);
            fitted.extend(std::iter::repeat_n(Material::of_fitting(kind), fitting.faces.len()));
        }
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
            faces: if view_box.is_some() {
                BTreeSet::from_iter(&whole.triangle_faces).len()
            } else {
                solid.brep.faces.len()
            },
            open_edges: whole.open_edges.len(),
            area: if fitted.is_empty() { whole.triangles.iter().map(area).sum() } else { solid.brep.area() },
            volume: solid.brep.volume(),
        };
        let bounds = Bounds::around(shaded.corners.iter().map(|(point, _)| *point));
        let is_neighbour = solid.masses.iter().all(|mass| mass.is_neighbour());
        let material = |(look, face): (&Look, &geometry::Face)| match look.material {
            Material::White if is_neighbour => BACKDROP,
            chosen => chosen.or_by_role(&brep, face),
        };
        let materials: Vec<Material> = looks.iter().zip(&solid.brep.faces).map(material).chain(fitted).collect();
        let whole = solid.structure.as_ref().map_or(whole, |structure| Arc::new(structure.mass.shade()));
        if is_neighbour {
            let own = Arc::make_mut(&mut shaded);
            (own.creases, own.open_edges) = Default::default();
        }
        let (figures, whole) = if is_neighbour { Default::default() } else { (figures, whole) };
        let batches = Batch::all_of(&shaded, |face| Some(materials[face]));
        Self { solid: solid.clone(), brep, shaded, bounds, line_bounds, materials, batches, figures, whole }
    }

    /// What is left behind `plane`, ready to upload. The cut through a closed body with nothing hidden is filled.
    pub fn behind(&self, plane: &Plane) -> Vec<Batch> {
        let is_all_shown = self.shaded.triangle_faces.chunk_by(|a, b| a == b).count() == self.brep.faces.len();
        if self.figures.volume().is_none() || !is_all_shown || self.line_bounds.is_some() {
            return Batch::behind(&self.shaded, plane, |face| Some(self.materials[face]));
        }
        let mut numbered = Brep::clone(&self.brep);
        numbered.faces.iter_mut().enumerate().for_each(|(place, face)| face.source = Source::Mesh(place));
        let kept = numbered.behind(plane);
        Batch::all_of(&kept.shade(), |face| {
            Some(kept.faces[face].source.index().map_or(Self::CUT, |place| self.materials[place]))
        })
    }

    /// The box around it, without its ground slab and eaves.
    pub fn bounds_above_ground(&self) -> Option<Bounds> {
        self.solid.structure.as_ref().map_or(self.bounds, |structure| structure.mass.bounds())
    }

    /// Whether it is a building of the site. Those are shown with no lines, and count in no figure.
    pub fn is_neighbour(&self) -> bool {
        self.solid.masses.iter().all(|mass| mass.is_neighbour())
    }

    /// The triangles that `sources` make, with no lines.
    pub(crate) fn faces_of(&self, sources: &BTreeSet<Source>) -> Shaded {
        let (mut own, whole) = (Shaded::default(), &self.shaded);
        let of_wall = |source| if let Source::Slope(wall) = source { Source::Element(wall) } else { source };
        let is_chosen = Vec::from_iter(self.brep.faces.iter().map(|face| sources.contains(&of_wall(face.source))));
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
        Some((distance, self.brep.faces[face].source, normal))
    }
}
