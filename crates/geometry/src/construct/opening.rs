//! Finds the wall, roof or partition of each opening, and cuts it through.

use super::{
    Brief, Hole, MOST_OPENINGS, Opening, OpeningKind, Partition, exact::Side, site::Site, skin::is_roof,
    storeys::middles_first, tree::Fill,
};
use crate::{
    Bounds, Frame, Plane, Point, Point2, Problem, Ray, Surface, Vector,
    brep::{place, ring_sides},
    planar,
    tolerance::SURVEY,
};

/// An opening is on a wall if it is within this many metres of either face.
const REACH: f64 = 0.3;
/// It looks along its wall's normal, one way or the other, to within the angle of this cosine.
const FACING: f64 = 0.7;
/// How far a cut runs on past the inner face, and how far before an outer face that is not simply flat it starts.
const BEYOND: f64 = 0.01;
const CLEARANCE: f64 = 0.05;
/// The straight pieces of an arch's head.
const ARCH_STEPS: usize = 24;

/// What an opening goes through.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Host {
    /// It lies well within this flat face of the outside, and has room behind it.
    Face(usize),
    /// Any other part of the shell.
    Shell,
    Partition(usize),
}

/// An opening in its wall.
struct Fit {
    hole: Hole,
    host: Host,
    /// What is wrong with it, if anything. A row leaves such a one out.
    fault: Option<&'static str>,
}

impl Hole {
    /// The point at `flat`, to the right and up from its middle, and `depth` behind the face.
    pub fn place(&self, flat: &Point2, depth: f64) -> Point {
        let Frame { right, up } = Frame::facing(&self.normal);
        self.middle + right * flat.x + up * flat.y - self.normal * depth
    }

    /// Its outline about its middle, `inset` on every side. It runs counter-clockwise from the left end of the sill.
    pub fn outline(&self, inset: f64) -> Vec<Point2> {
        let [across, up] = self.size.map(|size| size / 2.0 - inset.min(size / 4.0));
        let mut outline = vec![Point2::new(-across, -up), Point2::new(across, -up)];
        if self.kind == OpeningKind::Arch {
            // One that is wider than it is high gets a flatter head.
            let rise = across.min(1.9 * up);
            let angles = (0..=ARCH_STEPS).map(|step| std::f64::consts::PI * step as f64 / ARCH_STEPS as f64);
            outline.extend(angles.map(|angle| Point2::new(across * angle.cos(), up - rise + rise * angle.sin())));
        } else {
            outline.extend([Point2::new(across, up), Point2::new(-across, up)]);
        }
        outline
    }

    /// Points just within its outline, and its middle.
    fn probes(&self) -> Vec<Point2> {
        let outline = self.outline(SURVEY);
        let corners =
            outline.iter().enumerate().filter(|(place, _)| *place < 4 || place % 4 == 2).map(|(_, corner)| *corner);
        corners.chain([Point2::origin()]).collect()
    }

    fn bounds(&self) -> Bounds {
        let corners =
            self.outline(0.0).into_iter().flat_map(|corner| self.depths.map(|depth| self.place(&corner, depth)));
        Bounds::around(corners).unwrap_or(Bounds::at(self.middle))
    }

    /// Whether two that are near each other share any of their wall, or touch.
    fn meets(&self, other: &Self) -> bool {
        let apart = Frame::facing(&self.normal).flatten(&(other.middle - self.middle).into());
        self.normal.dot(&other.normal) > FACING
            && (0..2).all(|axis| apart[axis].abs() < (self.size[axis] + other.size[axis]) / 2.0 + 1e-4)
    }
}

impl Site {
    /// Places every opening and its copies. Single ones come first, so that a row leaves room for a door.
    pub fn place_openings(&mut self, brief: &Brief) {
        let (singles, rows): (Vec<&Opening>, Vec<&Opening>) =
            brief.openings.iter().partition(|opening| !opening.is_repeated());
        let mut taken: Vec<Bounds> = Vec::new();
        for opening in singles.into_iter().chain(rows) {
            let own = self.storey_at(opening.places[0].0.z - self.origin.z).unwrap_or(0);
            let above = self.storeys.iter().skip(own).filter(|_| opening.on_each_storey);
            let mut lifts = Vec::from_iter(above.map(|storey| storey.level - self.storeys[own].level));
            lifts.extend(lifts.is_empty().then_some(0.0));
            let copies = lifts.iter().enumerate().flat_map(|(row, lift)| {
                opening
                    .places
                    .iter()
                    .enumerate()
                    .map(move |(column, (point, normal))| ([row, column], point + Vector::z() * *lift, *normal))
            });
            let (count, mut is_near) = (self.holes.len(), false);
            for (copy, point, normal) in copies {
                let Some(Fit { hole, mut host, fault }) =
                    self.fit(opening, point - self.origin, normal, &brief.partitions)
                else {
                    continue;
                };
                is_near = true;
                let bounds = hole.bounds().grown(1e-4);
                let overlapped = Vec::from_iter(
                    (0..taken.len())
                        .filter(|&other| taken[other].overlaps(&bounds) && self.holes[other].0.meets(&hole)),
                );
                if opening.is_repeated() && (fault.is_some() || !overlapped.is_empty()) {
                    continue;
                } else if self.holes.len() == MOST_OPENINGS {
                    self.used.extend(brief.openings.iter().map(|opening| opening.source));
                    let cause = format!("is cut short, as a building has at most {MOST_OPENINGS} openings");
                    return self.warnings.push(Problem::about(opening.source, cause));
                }
                if let Some(fault) = fault {
                    let at = hole.middle + self.origin;
                    let problem = Problem::about(
                        opening.source,
                        format!("at {} {fault}; move it, or make it smaller", place(&at)),
                    );
                    self.warnings.push(Problem { marks: vec![[at; 2]], ..problem });
                }
                if !overlapped.is_empty() && matches!(host, Host::Face(_)) {
                    host = Host::Shell;
                }
                taken.push(bounds);
                self.holes.push((Hole { copy, ..hole }, host));
            }
            self.used.extend(is_near.then_some(opening.source));
            if is_near && self.holes.len() == count {
                self.warnings.push(Problem::about(
                    opening.source,
                    "is a row of which none fits its wall; move it, or make it smaller",
                ));
            }
        }
    }

    fn fit(&self, opening: &Opening, middle: Point, normal: Vector, partitions: &[Partition]) -> Option<Fit> {
        let (source, kind, size) = (opening.source, opening.kind, opening.size);
        let storey = self.storey_at(middle.z).or((!self.storeys.is_empty()).then_some(0));
        let (copy, depths, thickness, is_external, stands) = Default::default();
        let hole = Hole { source, copy, kind, storey, middle, normal, size, depths, thickness, is_external, stands };
        self.fit_in_partition(&hole, opening, partitions).or_else(|| self.fit_in_shell(hole, opening))
    }

    /// Slides a door, or an arch that is near the floor, along its wall until it stands there.
    fn stand(&self, hole: &mut Hole, opening: &Opening) {
        let (Some(storey), up) = (hole.storey, Frame::facing(&hole.normal).up) else { return };
        let gap = (hole.middle.z - self.storeys[storey].level) / up.z - hole.size[1] / 2.0;
        hole.stands = up.z > 0.5
            && (hole.kind == OpeningKind::Door || opening.stands || hole.kind == OpeningKind::Arch && gap < 0.5);
        if hole.stands {
            hole.middle -= up * gap;
        }
    }

    fn fit_in_partition(&self, hole: &Hole, opening: &Opening, partitions: &[Partition]) -> Option<Fit> {
        let candidates = self.partition_storeys.iter().filter(|(_, storey)| Some(*storey) == hole.storey);
        let gaps = candidates.filter_map(|&(index, _)| {
            let Partition { position, normal, thickness, .. } = partitions[index];
            let plane = Plane::through(&(position - self.origin), normal * normal.dot(&hole.normal).signum());
            let (gap, on_plane) = (plane.distance(&hole.middle).abs() - thickness / 2.0, plane.project(&hole.middle));
            let is_on_it = gap <= REACH / 2.0 && plane.normal.dot(&hole.normal) > FACING;
            (is_on_it && self.tree.fill_at(&on_plane) == Fill::Partition(index)).then_some((gap, index, plane))
        });
        let (_, index, plane) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let (thickness, normal) = (partitions[index].thickness, plane.normal);
        let middle = plane.project(&hole.middle) + normal * thickness / 2.0;
        let mut hole = Hole { middle, normal, thickness, depths: [-BEYOND, thickness + BEYOND], ..hole.clone() };
        self.stand(&mut hole, opening);
        let is_within =
            |probe: &Point2| self.tree.fill_at(&hole.place(probe, thickness / 2.0)) == Fill::Partition(index);
        let fault = (!hole.probes().iter().all(is_within)).then_some("reaches past the edge of its partition");
        Some(Fit { hole, host: Host::Partition(index), fault })
    }

    fn fit_in_shell(&self, mut hole: Hole, opening: &Opening) -> Option<Fit> {
        let (outside, reach) = (self.outside(), REACH + self.sizes.wall.max(self.sizes.roof));
        // The wall that is met from `start` in front of the middle, no more than `end` behind it.
        let hit = |way: Vector, start: f64, end: f64| {
            let (distance, face) = Ray { origin: hole.middle + way * start, direction: -way }.hit(outside)?;
            let plane = outside.plane(&outside.faces[face]).filter(|plane| plane.normal.dot(&way) > FACING)?;
            (distance <= start + end).then_some((hole.middle + way * (start - distance), way, face, plane))
        };
        // It is looked for from close by first, since eaves or a porch may stand before it.
        let (middle, way, face, plane) = hit(hole.normal, CLEARANCE, CLEARANCE)
            .or_else(|| hit(hole.normal, reach, REACH))
            .or_else(|| hit(-hole.normal, reach, REACH))?;
        let is_flat = outside.faces[face].surface == Surface::Flat;
        let normal =
            if is_flat { plane.normal } else { outside.faces[face].surface.normal_at(&middle, &way).unwrap_or(way) };
        let thickness = if is_roof(&plane.normal) { self.sizes.roof } else { self.sizes.wall };
        hole = Hole { middle, normal, thickness, is_external: true, depths: [-CLEARANCE, thickness + BEYOND], ..hole };
        self.stand(&mut hole, opening);

        let probes = hole.probes();
        let is_interior = |fill: Fill| !matches!(fill, Fill::Outside | Fill::Shell(_));
        let has_room = |probe: &Point2, depth: f64| {
            let point = hole.place(probe, depth);
            point.z > self.base && is_interior(self.tree.fill_at(&point))
        };
        if is_flat && self.is_well_within(&hole, face) && probes.iter().all(|probe| has_room(probe, hole.depths[1])) {
            return Some(Fit { hole, host: Host::Face(face), fault: None });
        }

        // On a curve the wall falls away from the opening's plane, the more so the more it turns.
        let span = hole.size[0].max(hole.size[1]);
        let face_depth = |probe: &Point2| {
            let (distance, face) = Ray { origin: hole.place(probe, -span / 2.0), direction: -normal }.hit(outside)?;
            let facing = outside.normal(&outside.faces[face])?.dot(&normal);
            let allowed =
                2.0 * SURVEY + probe.coords.norm() * (1.0 - facing * facing).max(0.0).sqrt() / facing.max(0.3);
            (facing > 0.3 && (distance - span / 2.0).abs() <= allowed).then_some((distance - span / 2.0, facing))
        };
        let faces = Vec::from_iter(probes.iter().map(face_depth));
        let (mut depths, mut is_through) = (hole.depths, true);
        for (probe, (depth, facing)) in probes.iter().zip(&faces).filter_map(|(probe, face)| Some((probe, (*face)?))) {
            let steps = (0..=20).map(|step| depth + thickness / facing * (1.0 + f64::from(step) / 20.0) + BEYOND);
            let end = steps.clone().find(|&depth| has_room(probe, depth));
            // A part that is too thin to be hollow is cut right through.
            let end =
                end.or_else(|| steps.clone().find(|&depth| !self.skin.holds(&self.body, &hole.place(probe, depth))));
            is_through &= end.is_some();
            depths = [depths[0].min(depth - CLEARANCE), depths[1].max(end.unwrap_or(0.0) + 2.0 * BEYOND)];
        }
        let fault = match (faces.contains(&None), is_through) {
            (true, _) => Some("reaches past the edge of its wall"),
            (false, false) => Some("is partly blocked by a wall or roof behind it"),
            (false, true) => None,
        };
        Some(Fit { hole: Hole { depths, ..hole }, host: Host::Shell, fault })
    }

    /// Whether a face of the outside has the whole of `hole` in it, clear of its edges.
    fn is_well_within(&self, hole: &Hole, face: usize) -> bool {
        let (outside, frame) = (self.outside(), Frame::facing(&hole.normal));
        let flat = |vertex: usize| frame.flatten(&(outside.vertices[vertex] - hole.middle).into());
        let sides = || outside.faces[face].sides().map(|side| side.map(flat));
        let half = hole.size.map(|size| size / 2.0 + 1e-3);
        let is_clear = |[a, b]: [Point2; 2]| {
            let across = (b - a).yx().abs().dot(&crate::Vector2::from(half));
            (0..2).any(|axis| a[axis].min(b[axis]) > half[axis] || a[axis].max(b[axis]) < -half[axis])
                || a.coords.perp(&b.coords).abs() > across
        };
        sides().all(is_clear) && planar::encloses(sides(), &Point2::origin())
    }

    /// The sides of what a hole takes out, from the depth `front` on. The last is that front.
    pub fn prism(&mut self, hole: &Hole, front: f64) -> Vec<Side> {
        let exact = &mut self.tree.exact;
        let jamb = |[from, to]: [Point2; 2]| {
            let [from, to] = [from, to].map(|end| hole.place(&end, 0.0));
            Some(exact.side(&from, &(to - from).cross(&hole.normal).try_normalize(0.0)?))
        };
        let mut sides = Vec::from_iter(ring_sides(&hole.outline(0.0)).filter_map(jamb));
        if let Some(storey) = hole.storey.filter(|_| hole.stands) {
            sides[0] = exact.level(self.storeys[storey].level).flipped();
        }
        let [back, front] = [hole.depths[1], front].map(|depth| hole.middle - hole.normal * depth);
        sides.extend([exact.side(&back, &-hole.normal), exact.side(&front, &hole.normal)]);
        sides
    }

    /// Takes the holes out of the cells. Unless they `stand_proud`, those in the shell end on their outer faces.
    ///
    /// Returns each one's sides.
    pub fn cut_holes(&mut self, stand_proud: bool) -> Vec<Vec<Side>> {
        let mut prisms = vec![Vec::new(); self.holes.len()];
        let mut rising = Vec::from_iter(0..self.holes.len());
        rising.sort_by(|&a, &b| self.holes[a].0.middle.z.total_cmp(&self.holes[b].0.middle.z));
        for index in middles_first(rising.len()).into_iter().map(|place| rising[place]) {
            let (hole, host) = self.holes[index].clone();
            prisms[index] = self.prism(&hole, if stand_proud || !hole.is_external { hole.depths[0] } else { 0.0 });
            let is_host = |fill: Fill| match host {
                Host::Partition(partition) => fill == Fill::Partition(partition),
                Host::Face(_) | Host::Shell => matches!(fill, Fill::Shell(_) | Fill::Outside),
            };
            self.tree.paint(&prisms[index], is_host, Fill::Opening(index));
        }
        prisms
    }
}
