//! What an eye sees of some bodies, as closed regions and lines.
//!
//! The stages follow Kawakami, Kakazu and Okino, "A study on extraction of visible boundary faces from
//! CSG model": find silhouettes, project, remove hidden pieces, split at crossings, label each edge with
//! the faces beside it, gather and nest loops, shade. Regions are the cells of one planar map, so they
//! cannot overlap. All facets of a curved surface make one region.

mod bands;
mod camera;
mod curves;
mod facets;
mod intersections;
mod lines;
mod loose;
mod map;
mod net;
mod raster;
mod regions;
mod shade;
mod shadows;
mod subject;
mod trace;
mod visibility;

pub use camera::Camera;
pub use curves::Stroke;
pub use loose::draw_with_lines;
pub use raster::Canvas;
pub use shade::{Gradient, Shade};
pub use shadows::SHADOW_TONE;
pub use trace::Trace;

use self::{camera::Projection, facets::Facets, map::Map, net::Net, subject::Subject, visibility::Occluders};
use crate::{Bounds, Brep, Plane, Point2, Vector, tolerance::FLAT_DEGREES};

/// What to draw.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the eye is.
    pub camera: Camera,
    /// What lies in front of this plane is cut away, and the cut of each closed body is filled.
    pub section: Option<Plane>,
    /// Whether to find the lines that are out of sight as well.
    pub hidden_lines: bool,
    /// Faces that meet at less than this many degrees show no line between them. At 0, tangent ones do too.
    pub crease_angle: f64,
    /// Whether to find cast shadows.
    pub shadows: bool,
}

impl Settings {
    /// The visible lines of whole bodies.
    pub fn new(camera: Camera) -> Self {
        Self { camera, section: None, hidden_lines: false, crease_angle: FLAT_DEGREES, shadows: false }
    }
}

/// One view, in metres to the right and up.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Drawing {
    /// The areas in which one face is seen.
    pub regions: Vec<Region>,
    /// The lines, joined end to end, the lightest kind first.
    pub lines: Vec<Line>,
    /// The light on each curved surface that has regions.
    pub shades: Vec<Shade>,
    /// The rings round the cast shadows, which lie over the regions in [`SHADOW_TONE`]. Holes run clockwise.
    pub shadows: Vec<Trace>,
    /// The lower left and upper right corners; in perspective, those of the picture's frame.
    pub bounds: [Point2; 2],
}

/// A connected area in which one face, or one curved surface, is seen.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Region {
    /// The outline, counter-clockwise, then the holes, clockwise.
    pub rings: Vec<Trace>,
    /// The body, by its place among those given.
    pub body: usize,
    /// The body's face, or one facet of the curved surface. The filled cut of a section has none.
    pub face: Option<usize>,
    /// That face's outward normal. It points away from the eye where a sheet is seen from behind.
    pub normal: Vector,
    /// How light that face is, from 0 to 1.
    pub tone: f64,
    /// For a curved surface, its place in [`Drawing::shades`].
    pub shade: Option<usize>,
}

impl Region {
    /// The area on the drawing, holes taken off.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| crate::planar::signed_area(&ring.points)).sum()
    }
}

/// A stroke of the pen.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Line {
    /// Where it runs.
    pub trace: Trace,
    /// What it shows.
    pub kind: LineKind,
}

/// What a line shows, from the lightest to the heaviest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineKind {
    /// An edge that is out of sight, and not behind a visible line.
    Hidden,
    /// Two faces meet, and both are seen.
    Crease,
    /// A face ends in front of another.
    Outline,
    /// A face ends in front of nothing.
    Profile,
    /// The section plane passes through a surface.
    Cut,
}

/// The steps of [`draw`], in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Cutting, projecting, and finding silhouettes and lines of intersection.
    Edges,
    /// Removing hidden pieces and splitting at crossings.
    Wires,
    /// Finding the faces on both sides of each edge.
    Labels,
    /// Gathering loops, joining lines and casting shadows.
    Loops,
}

/// Draws `bodies`, which may be open or pass through each other, and reports each stage as it ends.
///
/// The drawing is empty if nothing is in view or the camera looks nowhere.
pub fn draw(bodies: &[&Brep], settings: &Settings, mut finished: impl FnMut(Stage)) -> Drawing {
    let bounds = Bounds::around_all(bodies.iter().filter_map(|body| body.bounds()));
    let Some((projection, extent)) = bounds.and_then(|bounds| Projection::new(&settings.camera, &bounds)).zip(bounds)
    else {
        return Drawing::default();
    };
    let section = settings.section.map(|plane| subject::clear_of_faces(plane, bodies));
    let subjects: Vec<Subject> =
        bodies.iter().map(|body| Subject::new(body, section.as_ref(), &projection, false)).collect();
    let (facets, mut edges) = Facets::new(&subjects, &projection, section.as_ref(), settings);
    let occluders = Occluders::new(&facets);
    intersections::add(&occluders, &mut edges);
    finished(Stage::Edges);

    let (seen, hidden) = occluders.sort_pieces(&edges, settings.hidden_lines);
    let map = Map::new(Net::without_crossings(seen));
    finished(Stage::Wires);

    let sights = map.look_into_cells(|probe| occluders.nearest(probe));
    finished(Stage::Labels);

    let view =
        regions::Labelled { map: &map, sights: &sights, facets: &facets, edges: &edges, projection: &projection };
    let (regions, shades) = view.regions(&subjects, &occluders);
    let lines = view.lines(hidden);
    let rings = regions.iter().map(|region| &region.rings[0]);
    let points = rings.chain(lines.iter().map(|line| &line.trace)).flat_map(|trace| &trace.points);
    let bounds = projection.frame().or_else(|| corners(points.copied())).unwrap_or_default();
    let eye = shadows::Eye { subjects: &subjects, occluders: &occluders, projection: &projection };
    let shadows = if settings.shadows { shadows::cast(&eye, edges, section.as_ref(), &extent) } else { Vec::new() };
    finished(Stage::Loops);
    Drawing { regions, lines, shades, shadows, bounds }
}

/// The lower left and upper right corners of the rectangle round some points.
fn corners(points: impl IntoIterator<Item = Point2>) -> Option<[Point2; 2]> {
    points.into_iter().map(|point| [point; 2]).reduce(|[low, high], [point, _]| [low.inf(&point), high.sup(&point)])
}

/// The places in `keys`, ordered by their keys, which are below `count`. It takes linear time.
fn ordered_by(keys: &[usize], count: usize) -> Vec<usize> {
    let mut starts = vec![0; count + 1];
    keys.iter().for_each(|&key| starts[key + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    let mut order = vec![0; keys.len()];
    for (place, &key) in keys.iter().enumerate() {
        order[starts[key]] = place;
        starts[key] += 1;
    }
    order
}
