//! Fits the cut of a door or window to the wall that it is in.
//!
//! Its jambs are straight, and its back keeps its depth behind every facet of a curved wall. It never runs on
//! behind a neighbouring wall.

use super::{
    piece::Piece,
    primitive::Primitive,
    wall::{Outline, Side, Wall},
};
use crate::{
    Bounds, Brep, Frame, Plane, Point, Problem, Source, Surface, Vector,
    box_tree::BoxTree,
    brep::place,
    tolerance::{CHORD_ERROR, SURVEY},
};

/// How far the cut starts in front of its wall, which may be uneven or lean a little.
const CLEARANCE: f64 = 0.05;

/// A plinth or pilaster up to this far proud of the wall is cut through. What stands out farther ends the recess.
const MOST_PROUD: f64 = 0.3;

/// A jamb that meets a curved wall at a cosine below this only grazes it.
const LEAST_SLANT: f64 = 0.2;

/// The most neighbours by which one recess is cut short.
const MOST_TRIMS: usize = 16;

/// A door, window or arch as it was asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Recess {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// Its middle, on the wall.
    pub middle: Point,
    /// The way that it looks, at length 1.
    pub normal: Vector,
    /// Its width, height and depth.
    pub size: [f64; 3],
    /// Whether its head is half round.
    pub is_arched: bool,
    /// Whether its sill is the ground.
    pub on_ground: bool,
}

/// What `recesses` take out of the closed `body`, in their order, with a warning for each that reaches past its wall.
///
/// The `other_cuts` are to be taken out of the same body.
pub fn fit(body: &Brep, recesses: &[Recess], other_cuts: &[Piece]) -> (Vec<Piece>, Vec<Problem>) {
    if recesses.is_empty() {
        return Default::default();
    }
    let tree =
        BoxTree::new(body.faces.iter().map(|face| body.face_bounds(face).unwrap_or(Bounds::at(Point::origin()))));
    let is_grounded = body.bounds().is_some_and(|bounds| bounds.min.z.abs() <= SURVEY);
    let fit_one = |recess: &Recess| {
        let (reach, mut near) = (recess.reach().grown(recess.size[2]), Vec::new());
        tree.search(&mut near, |_, bounds| bounds.overlaps(&reach), Vec::push);
        near.sort_unstable();
        recess.fitted(body.excerpt(&near), is_grounded, other_cuts).unwrap_or_else(|| (recess.piece(), None))
    };
    let (pieces, warnings): (Vec<_>, Vec<_>) = recesses.iter().map(fit_one).unzip();
    (pieces, warnings.into_iter().flatten().collect())
}

impl Recess {
    /// A rectangular recess.
    pub fn new(source: Source, middle: Point, normal: Vector, size: [f64; 3]) -> Self {
        Self { source, middle, normal, size, is_arched: false, on_ground: false }
    }

    /// What it takes out of a flat wall with nothing in the way.
    fn piece(&self) -> Piece {
        self.between(CLEARANCE, -self.size[2])
    }

    /// A box that holds what it takes out of any wall.
    fn reach(&self) -> Bounds {
        let [width, height, depth] = self.size;
        let Frame { right, up } = Frame::facing(&self.normal);
        let along = depth.max(MOST_PROUD + CLEARANCE) + width.max(height) / 2.0;
        let half = right.abs() * width / 2.0 + up.abs() * height / 2.0 + self.normal.abs() * along;
        Bounds { min: self.middle - half, max: self.middle + half }
    }

    /// Its piece and warning, given the body's faces `near` it. None if no wall is at its place.
    fn fitted(&self, near: Brep, is_grounded: bool, other_cuts: &[Piece]) -> Option<(Piece, Option<Problem>)> {
        let [width, height, depth] = self.size;
        let jambs = self.jambs().iter().flat_map(|jamb| jamb.planes(&Vector::zeros(), None)).collect();
        let outline = Outline {
            middle: self.middle,
            normal: self.normal,
            jambs,
            width: width.max(height),
            margin: SURVEY.min(width.min(height) / 100.0),
        };
        let cuts = other_cuts.iter().flat_map(|piece| &piece.primitives).map(Primitive::surface);
        let mut curved: Vec<Surface> = near.faces.iter().map(|face| face.surface).chain(cuts).collect();
        curved.retain(|surface| *surface != Surface::Flat);
        curved.dedup();
        let mut wall = Wall::find(near, &outline, CLEARANCE)?;

        let [lowest, highest] = wall.heights();
        let usual = highest + CLEARANCE;
        let mut fronts = vec![usual];
        fronts.extend(wall.steps().filter(|&step| step > highest && step <= MOST_PROUD).map(|step| step + CLEARANCE));
        fronts.sort_by(f64::total_cmp);
        let clear = fronts.into_iter().find(|&front| !wall.is_obstructed(front));
        let front = clear.unwrap_or(usual);
        let is_whole = clear.is_some() && wall.fills(-depth..front, is_grounded);

        let mut piece = self.between(front, lowest - depth);
        let back = |facets: &[Side]| {
            let depth = depth + self.skin(facets, &curved);
            facets.iter().map(|side| offset(side, -depth)).collect::<Vec<Side>>()
        };
        if let Some(facets) = wall.convex_facets(depth) {
            // At a jamb the wall is seen aslant, so the back lies farther along the opening than its depth.
            let slant = facets.iter().map(|(plane, _)| plane.normal.dot(&self.normal)).fold(1.0, f64::min);
            piece = self.between(front, lowest - depth / slant.max(LEAST_SLANT) - CLEARANCE);
            piece.sides.extend(facets.iter().map(|side| offset(side, front - highest + CLEARANCE / 100.0)));
            piece.less = back(&facets);
        } else if let Some(facets) = wall.concave_facets(depth) {
            piece = self.between(front, lowest - 2.0 * depth - CLEARANCE);
            piece.sides.extend(back(&facets).into_iter().map(|(plane, surface)| (plane.flipped(), surface)));
        }
        for _ in 0..MOST_TRIMS {
            let Some(planes) = wall.is_obstructed(front).then(|| wall.trim()).flatten() else { break };
            piece.sides.extend(planes.into_iter().map(|plane| (plane, Surface::Flat)));
        }
        let consequence = match clear {
            Some(_) => "reaches past the edge of its wall",
            None if wall.is_obstructed(front) => "is partly buried behind what stands in front of its wall",
            None => "is cut short where its wall ends",
        };
        let overhang = (!is_whole).then(|| Problem {
            marks: vec![[self.middle; 2]],
            ..Problem::about(
                self.source,
                format!("at {} {consequence}; move it, or make it smaller", place(&self.middle)),
            )
        });
        Some((piece, overhang))
    }

    /// The jambs, head and sill.
    fn jambs(&self) -> Vec<Primitive> {
        let Frame { right, up } = Frame::facing(&self.normal);
        let (radius, rise) = (self.size[0] / 2.0, self.size[1] / 2.0);
        let sill = if self.on_ground { (-Vector::z(), self.middle.z) } else { (-up, rise) };
        let mut jambs =
            [(right, radius), (-right, radius), (up, rise), sill].map(|(way, reach)| self.side(way, reach)).to_vec();
        let position = self.middle + up * (rise - radius);
        jambs.extend(self.is_arched.then_some(Primitive::Vault { position, axis: self.normal, radius }));
        jambs
    }

    fn side(&self, normal: Vector, reach: f64) -> Primitive {
        Primitive::HalfSpace { position: self.middle + normal * reach, normal }
    }

    /// All within the jambs between two heights above the middle.
    fn between(&self, front: f64, back: f64) -> Piece {
        let mut primitives = self.jambs();
        primitives.extend([self.side(self.normal, front), self.side(-self.normal, -back)]);
        Piece::new(self.source, primitives)
    }

    /// How much deeper it must go behind `facets` to break through a curved inner face that is at its depth.
    /// The two have facets of their own, and would leave slivers of wall between them.
    fn skin(&self, facets: &[Side], others: &[Surface]) -> f64 {
        let back = self.middle - self.normal * self.size[2];
        let extra = |other: &Surface| {
            let (gap, radius) = other.distance_and_radius(&back)?;
            (gap.abs() <= SURVEY && facets.iter().all(|(_, own)| own != other))
                .then(|| gap.abs() + 3.0 * CHORD_ERROR * (radius + self.size[2]))
        };
        others.iter().filter_map(extra).fold(0.0, f64::max)
    }
}

/// A facet moved `distance` along its normal, with the surface that it then stands for.
fn offset((plane, surface): &Side, distance: f64) -> Side {
    (Plane { offset: plane.offset + distance, ..*plane }, surface.offset(plane, distance))
}
