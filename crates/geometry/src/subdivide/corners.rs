//! Where each scheme would put the new corners, given all the room that it wants.

use std::f64::consts::TAU;

use super::{
    level::Level,
    limits::TIE,
    links::Side,
    mesh::{Kind, Polygon},
    scheme::Scheme,
};
use crate::Vector;

/// A corner whose sine is below this is too nearly straight, or too sharp, to have a plane of its own.
const FIRM_SINE: f64 = 0.2;

/// A corner whose sine is below this is straight, but for the last digits of its points.
const STRAIGHT_SINE: f64 = 1e-6;

/// A new corner goes at most this many cut widths along a nearly straight side, or beyond a reflex corner.
const MITRE_LIMIT: f64 = 3.0;

/// The corner between the side that arrives at a point and the side that leaves it.
struct Corner<'a> {
    arriving: &'a Side,
    leaving: &'a Side,
    /// The sine of the angle inside the face, negative at a reflex corner.
    sine: f64,
    is_firm: bool,
}

impl<'a> Corner<'a> {
    fn new(arriving: &'a Side, leaving: &'a Side, normal: &Vector) -> Self {
        let cross = arriving.along.cross(&leaving.along);
        let (seen, whole) = (cross.dot(normal), cross.norm());
        let is_firm = seen.abs() > FIRM_SINE.max(0.7 * whole);
        Self { arriving, leaving, sine: if is_firm { whole.copysign(seen) } else { seen }, is_firm }
    }

    fn is_straight(&self) -> bool {
        !self.is_firm && self.arriving.along.dot(&self.leaving.along) > 0.0
    }

    /// The shift to where two lines meet that run at these widths from the arriving and the leaving side.
    fn mitre(&self, [before, after]: [f64; 2]) -> Vector {
        let (arriving, leaving) = (self.arriving, self.leaving);
        let (even, uneven) = if self.is_firm {
            let half = 0.5 / self.sine;
            ((leaving.along - arriving.along) * half, (leaving.along + arriving.along) * half)
        } else {
            let inverse = |sum: Vector| sum / sum.norm_squared().max(1e-24);
            // On a straight side the turn is rounding error, and so would be the way in which the corner slides.
            let turn = Some(arriving.inward - leaving.inward).filter(|turn| turn.norm() > STRAIGHT_SINE);
            (inverse(arriving.inward + leaving.inward), turn.map(inverse).unwrap_or_default())
        };
        let (even, uneven) = (even * (before + after), uneven * (before - after));
        let limit = (MITRE_LIMIT * before.max(after)).powi(2);
        let excess = |shift: &Vector| if shift.norm_squared() > limit { limit / shift.norm_squared() } else { 1.0 };
        // Lines of unequal width meet at infinity on a straight side, so their difference fades out on the way.
        even * if self.sine < 0.0 { excess(&even).sqrt() } else { 1.0 } + uneven * excess(&uneven)
    }

    /// As [`Self::mitre`] at the end of a strip, where the width from its long side is kept whatever the end's angle.
    fn strip_end(&self, [before, after]: [f64; 2], is_leaving_long: bool) -> Vector {
        let (onward, back) = ((self.leaving.along, self.leaving.length), (-self.arriving.along, self.arriving.length));
        let ((long, end), (width, end_width)) =
            if is_leaving_long { ((onward, back), (after, before)) } else { ((back, onward), (before, after)) };
        let (sine, cosine) = (long.0.cross(&end.0).norm().max(1e-12), long.0.dot(&end.0).abs());
        let most = (0.4 * long.1).min(0.2 * end.1 / cosine).min(MITRE_LIMIT * end_width);
        end.0 * (width / sine) + long.0 * (end_width / sine).min(most)
    }

    /// The paper's equation 5.
    fn minimum(&self, [before, after]: [f64; 2]) -> Vector {
        let most = [self.leaving.length / 4.0, self.arriving.length / 4.0];
        if self.is_straight() || self.sine < 0.0 {
            let room = if self.is_firm { -self.sine } else { 1.0 };
            return self.mitre([before.min(most[0] * room), after.min(most[1] * room)]);
        }
        let sine = self.sine.max(f64::MIN_POSITIVE);
        self.leaving.along * (before / sine).min(most[0]) - self.arriving.along * (after / sine).min(most[1])
    }

    fn bisector(&self, distance: f64) -> Vector {
        let (arriving, leaving) = (self.arriving, self.leaving);
        let halfway =
            if self.is_firm { (leaving.along - arriving.along) * self.sine } else { arriving.inward + leaving.inward };
        halfway.try_normalize(0.0).unwrap_or_default() * distance
    }

    /// The paper's equation 2, reversed at a reflex corner so that the new corner is in the face.
    fn vector_sum(&self, [before, after]: [f64; 2]) -> Vector {
        let (onward, back) = (before * self.leaving.length, after * self.arriving.length);
        if self.is_straight() && self.sine.abs() < FIRM_SINE / 10.0 {
            // The sum would stay on the side, and cut nothing off.
            return self.bisector(onward.min(back) / 2.0);
        }
        (self.leaving.along * onward - self.arriving.along * back) * self.sine.signum()
    }
}

impl Level<'_> {
    fn corner(&self, side: usize) -> Corner<'_> {
        let leaving = &self.sides[side];
        Corner::new(&self.sides[leaving.previous], leaving, &self.mesh.faces[leaving.face].normal)
    }

    pub fn is_convex(&self, face: &Polygon) -> bool {
        let turns_left = |side: &Side| side.along.dot(&self.sides[side.previous].inward) > -1e-6;
        face.rings.len() == 1 && self.sides[self.mesh.corners_of(face)].iter().all(turns_left)
    }

    /// Whether the corners of `face` go to Doo and Sabin's means, which lie outside a concave face.
    pub fn takes_means(&self, face: &Polygon) -> bool {
        match self.scheme {
            Scheme::DooSabin => face.kind != Kind::Original || self.is_convex(face),
            Scheme::Combined => face.kind == Kind::NearVertex,
            _ => false,
        }
    }

    /// For each side that owns a new point, the shift from its old one. See [`Level::start_of`].
    pub fn ideal_shifts(&self) -> Vec<Vector> {
        let mut shifts = Vec::with_capacity(self.sides.len());
        for face in &self.mesh.faces {
            let corners = self.mesh.corners_of(face);
            if self.takes_means(face) {
                self.push_means(face, &mut shifts);
            } else if self.scheme == Scheme::DooSabin {
                let width = self.quarter_width(face);
                shifts.extend(corners.map(|side| self.corner(side).mitre([width; 2])));
            } else {
                shifts.extend(corners.map(|side| self.corner_shift(side)));
            }
        }
        for (point, fan) in self.links.fans.iter().enumerate() {
            if let Some(first) = fan.filter(|_| !self.is_fixed[point]) {
                if self.links.around(first).any(|side| self.sides[side].cut.is_none()) {
                    self.slide_along_sharp_edges(first, &mut shifts);
                } else if self.is_first && matches!(self.scheme, Scheme::Minimum | Scheme::Combined) {
                    self.draw_back_overhangs(first, &mut shifts);
                }
            }
        }
        shifts
    }

    /// The shift as if both sides were cut: a sharp one stands in with the width of the other.
    fn corner_shift(&self, side: usize) -> Vector {
        let corner = self.corner(side);
        let share = self.mesh.shares[corner.leaving.from];
        let widths = match (corner.arriving.cut, corner.leaving.cut) {
            (None, None) => return Vector::zeros(),
            (None, _) => [side; 2],
            (_, None) => [corner.leaving.previous; 2],
            _ => [corner.leaving.previous, side],
        };
        let widths = widths.map(|side| self.widths[side] * share);
        let is_long = |side: &Side| side.cut.is_some_and(|cut| cut.stretch.is_some());
        let is_original = self.mesh.faces[corner.leaving.face].kind == Kind::Original;
        match self.scheme {
            Scheme::Bisector => corner.bisector((widths[0] + widths[1]) / 2.0),
            Scheme::VectorSum => corner.vector_sum(widths),
            Scheme::Minimum => corner.minimum(widths),
            Scheme::Combined if is_long(corner.arriving) != is_long(corner.leaving) && !is_original => {
                corner.strip_end(widths, is_long(corner.leaving))
            }
            _ => corner.mitre(widths),
        }
    }

    /// The paper's equation 1. Its cosine splits into two sums, so a face takes linear time.
    fn push_means(&self, face: &Polygon, shifts: &mut Vec<Vector>) {
        let ring = &self.mesh.corners[self.mesh.corners_of(face)];
        let count = ring.len() as f64;
        let (sine, cosine) = if ring.len() == 4 { (1.0, 0.0) } else { (TAU / count).sin_cos() };
        let turns =
            std::iter::successors(Some((1.0, 0.0)), |(x, y)| Some((x * cosine - y * sine, x * sine + y * cosine)));
        let arms = ring.iter().map(|&point| self.mesh.points[point] - self.mesh.points[ring[0]]).zip(turns);
        let add = |[all, by_x, by_y]: [Vector; 3], (arm, (x, y))| [all + arm, by_x + arm * x, by_y + arm * y];
        let [mean, by_x, by_y] = arms.clone().fold([Vector::zeros(); 3], add).map(|sum| sum * (1.0 / count));
        shifts.extend(arms.map(|(arm, (x, y))| (mean - arm) * 0.75 + (by_x * x + by_y * y) * 0.5));
    }

    /// A quarter of the width of a long band with the area and outline of `face`: what the means cut from a rectangle.
    fn quarter_width(&self, face: &Polygon) -> f64 {
        let sides = &self.sides[self.mesh.corners_of(face)];
        let origin = self.mesh.points[sides[0].from];
        let twice_area = |side: &Side| (origin - self.mesh.points[side.from]).dot(&side.inward) * side.length;
        sides.iter().map(twice_area).sum::<f64>() / (4.0 * sides.iter().map(|side| side.length).sum::<f64>())
    }

    /// At the tip of a thin wedge the first cut of its sharp edge goes deeper than those of its end face, whose
    /// corner would hang over it. That corner is drawn back as far.
    fn draw_back_overhangs(&self, first: usize, shifts: &mut [Vector]) {
        for index in self.links.around(first) {
            let (leaving, arriving) = (&self.sides[index], &self.sides[self.sides[index].previous]);
            let (Some(left), Some(right)) = (arriving.twin, leaving.twin) else { continue };
            let is_acute = leaving.along.dot(&arriving.along) < -0.5 && leaving.along.dot(&arriving.inward) > 0.0;
            let ratio = |beside: usize, along: &Vector| shifts[beside].dot(along) / shifts[index].dot(along);
            let lead = ratio(left, &arriving.along).min(ratio(self.sides[right].next, &leaving.along));
            if is_acute && (1.15..MITRE_LIMIT).contains(&lead) {
                shifts[index] *= lead;
            }
        }
    }

    /// The faces beside an edge that stays sharp share one new point, which slides along it to meet the cuts.
    fn slide_along_sharp_edges(&self, first: usize, shifts: &mut [Vector]) {
        let around = self.links.around(first);
        let wish = |corner_side: usize, cut_side: usize| {
            let corner = self.corner(corner_side);
            self.sides[cut_side].cut.filter(|_| !corner.is_straight() && corner.sine != 0.0)?;
            let width = if self.scheme.is_parallel() {
                self.widths[cut_side] * self.mesh.shares[corner.leaving.from]
            } else {
                shifts[corner_side].dot(&self.sides[cut_side].inward)
            };
            let sine = if corner.sine < 0.0 { corner.sine.min(-1.0 / MITRE_LIMIT) } else { corner.sine };
            Some((self.sides[cut_side].length, width / sine))
        };
        let run_out = around.clone().map(|side| shifts[side].norm()).filter(|&far| far > 0.0).fold(f64::MAX, f64::min);
        let slide = |side: usize| {
            let beyond = self.sides[self.sides[side].twin.filter(|_| self.sides[side].cut.is_none())?].next;
            let wishes = [wish(side, self.sides[side].previous), wish(beyond, beyond)].into_iter().flatten();
            // Where the two cuts disagree, the longer has its way, and of equals the one that goes less far.
            let longer = |a: (f64, f64), b: (f64, f64)| match a.0 - b.0 {
                lead if lead.abs() <= TIE => (a.0, a.1.min(b.1)),
                lead if lead > 0.0 => a,
                _ => b,
            };
            let distance = wishes.reduce(longer).map(|(_, distance)| distance);
            Some((side, distance.unwrap_or(run_out.min(self.sides[side].length / 2.0))))
        };
        for (side, distance) in around.filter_map(slide).collect::<smallvec::SmallVec<[_; 4]>>() {
            shifts[side] = self.sides[side].along * distance;
        }
    }
}
