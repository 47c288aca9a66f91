//! How unlikely a face is to be what a person meant.
//!
//! The cost is a weighted sum of measures of the face, and only differences between bodies matter. The weights are a
//! logistic regression on which of two neighbouring bodies is the true one; `docs/face-elements.md` names the data.

use smallvec::SmallVec;

use super::layout::Role;
use crate::{Point, Vector, brep::ring_sides, nearest_on_segment};

/// Edges and faces narrower than this, in metres, come from the noise of a survey.
const SLIVER: f64 = 0.02;

/// A face whose normal has less height than the first is a wall, and one with more than the second is level.
pub(super) const WALL_TILT: f64 = 0.1;
const LEVEL_TILT: f64 = 0.995;

/// A turn counts as a whole corner once its cosine is this far below 1, which is at 14°.
const WHOLE_CORNER: f64 = 0.03;

/// A loop of a face's corners, with the face on its left.
pub(super) type Ring = SmallVec<[Point; 12]>;

/// What is measured of a face. Lengths and areas are in metres.
#[derive(Clone, Copy)]
enum Measure {
    Corners,
    ReflexCorners,
    /// 1 if any corner is reflex.
    Concavity,
    /// The squared cosines of the corners that are sharper than square.
    AcuteCorners,
    /// The corners that are not square.
    ObliqueCorners,
    Holes,
    /// The square roots of the edges' lengths.
    Edges,
    /// The same for the edges that have all of the face's elements on their outer side.
    HiddenEdges,
    /// The edges on which a wall from the ground carries on above a roof, and the square roots of their lengths.
    Sills,
    SillLengths,
    /// Level edges along the top of the face, along its lowest part, and along a bottom that lies higher.
    Ridges,
    Eaves,
    Gutters,
    /// The logarithm of the area for each element: it is less likely to be just there on a large face.
    Area,
    /// The logarithm of the squared perimeter over that of a square of the same area, for each element.
    Slenderness,
    /// How deep elements stand in a narrow band along the border, and in a wide one.
    NarrowMargin,
    WideMargin,
}

impl Measure {
    /// For a wall, a slope and a level face.
    fn weights(self) -> [f64; 3] {
        match self {
            Self::Corners => [-0.30, -0.47, 0.97],
            Self::ReflexCorners => [-0.31, 0.31, -0.72],
            Self::Concavity => [0.74, 0.33, 1.04],
            Self::AcuteCorners => [0.53, -0.58, 0.08],
            Self::ObliqueCorners => [0.43, 0.63, -0.07],
            Self::Holes => [0.0, -1.20, -1.02],
            Self::Edges => [0.22, 0.41, -0.65],
            Self::HiddenEdges => [0.90, 0.0, -0.21],
            Self::Sills => [-1.49, 0.0, 0.0],
            Self::SillLengths => [0.80, 0.0, 0.0],
            Self::Ridges => [0.86, 0.0, 0.0],
            Self::Eaves => [0.67, -1.57, 0.0],
            Self::Gutters => [0.68, 0.40, 0.0],
            Self::Area => [1.45, 0.47, 2.75],
            Self::Slenderness => [-1.03, 0.0, 0.59],
            Self::NarrowMargin => [2.06, 2.38, 1.89],
            Self::WideMargin => [1.29, 1.96, 0.0],
        }
    }
}

/// What a stray costs for being wider than a sliver, for being 0.3 m wide, for the square root of its area, and for its area.
///
/// The first is 3 more than the regression gave, or a sliver of some far plane could cap a pilaster to save its corners.
const STRAY_WALL: [f64; 4] = [5.10, 0.48, 1.71, 0.069];
const STRAY_ROOF: [f64; 4] = [5.59, 0.26, 0.70, 0.081];
const SEAM: [f64; 4] = [0.57, 0.0, 2.82, 0.099];

/// The shape of a face.
pub(super) struct Outline<'a> {
    pub rings: &'a [Ring],
    pub normal: Vector,
    pub area: f64,
    /// Of a curved face only the size is measured.
    pub is_curved: bool,
}

/// The distance from `point` to the border of a face.
pub(super) fn clearance(rings: &[Ring], point: &Point) -> f64 {
    let sides = rings.iter().flat_map(|ring| ring_sides(ring));
    sides.map(|[a, b]| (nearest_on_segment(point, &a, &b) - point).norm_squared()).fold(f64::MAX, f64::min).sqrt()
}

/// The cost of a face that holds elements at the positions `held`, or is a `stray` in some role.
pub(super) fn cost(outline: &Outline, held: &[Point], stray: Option<Role>) -> f64 {
    let Outline { rings, normal, area, is_curved } = *outline;
    let kind = usize::from(normal.z.abs() >= WALL_TILT) + usize::from(normal.z.abs() >= LEVEL_TILT);
    let mut total = 0.0;
    let mut add = |measure: Measure, amount: f64| total += measure.weights()[kind] * amount;
    if !is_curved {
        measure_border(outline, held, &mut add);
    }
    let perimeter: f64 = rings.iter().flat_map(|ring| ring_sides(ring)).map(|[a, b]| (b - a).norm()).sum();
    if !held.is_empty() {
        let count = held.len() as f64;
        add(Measure::Area, count * (area / count + 0.01).ln());
        add(Measure::Slenderness, count * (perimeter.powi(2) / (area + 1e-3) / 16.0).max(0.5).ln());
        for point in held {
            let depth = clearance(rings, point) * count * perimeter / area.max(f64::MIN_POSITIVE);
            add(Measure::NarrowMargin, (1.0 - depth / 0.5).max(0.0));
            add(Measure::WideMargin, (1.0 - depth / 1.5).max(0.0));
        }
    }
    let Some(role) = stray else { return total };
    let weights = match (role, kind) {
        (Role::Seam, _) => SEAM,
        (_, 0) => STRAY_WALL,
        _ => STRAY_ROOF,
    };
    let width = 2.0 * area / (perimeter + 1e-3);
    let amounts = [(width / SLIVER).min(1.0), (width / 0.3).min(1.0), area.sqrt(), area];
    total + weights.iter().zip(amounts).map(|(weight, amount)| weight * amount).sum::<f64>()
}

fn measure_border(&Outline { rings, normal, .. }: &Outline, held: &[Point], add: &mut impl FnMut(Measure, f64)) {
    let lowest = rings.iter().flatten().map(|point| point.z).fold(f64::MAX, f64::min);
    let mut reflex = 0.0;
    for ring in rings {
        let edge = |[a, b]: [Point; 2]| {
            let length = (b - a).norm();
            (length > SLIVER).then(|| (a, (b - a) / length, length))
        };
        let edges: SmallVec<[(Point, Vector, f64); 12]> = ring_sides(ring).filter_map(edge).collect();
        for [(start, along, length), (_, next, _)] in ring_sides(&edges) {
            let (cosine, inward) = (along.dot(&next), normal.cross(&along));
            // An edge counts as far as it ends in a corner, so that a slight kink adds nothing.
            let corner = ((1.0 - cosine) / WHOLE_CORNER).min(1.0);
            let size = corner * length.sqrt();
            add(Measure::Corners, corner);
            add(Measure::AcuteCorners, (-cosine).max(0.0).powi(2));
            add(Measure::ObliqueCorners, corner * (cosine.abs() * 10.0).min(1.0));
            add(Measure::Edges, size);
            if inward.dot(&next) < 0.0 && cosine > -0.9999 {
                reflex += corner;
            }
            if !held.is_empty() && held.iter().all(|point| inward.dot(&(point - start)) < 0.0) {
                add(Measure::HiddenEdges, size);
            }
            if lowest < 0.01 && inward.z > 0.1 && start.z > 0.1 {
                add(Measure::Sills, corner);
                add(Measure::SillLengths, size);
            }
            if along.z.abs() < 0.02 {
                let bottom = if start.z > lowest + 0.1 { Measure::Gutters } else { Measure::Eaves };
                add(if inward.z < 0.0 { Measure::Ridges } else { bottom }, corner);
            }
        }
    }
    add(Measure::ReflexCorners, reflex);
    add(Measure::Concavity, reflex.min(1.0));
    add(Measure::Holes, rings.len() as f64 - 1.0);
}
