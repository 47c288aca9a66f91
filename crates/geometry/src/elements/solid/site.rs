//! Makes the body of one site.

use super::{
    MOST_IN_BUILDING,
    graph::area,
    label::Labels,
    layout::{Layout, Role},
    search::{LID_MARGIN, Search, probes},
};
use crate::{
    Bounds, Brep, Face, Hull, Point, Source, Vector,
    brep::Partition,
    elements::FaceElement,
    tolerance::{COINCIDENT, SURVEY},
};

/// How far beyond a site its planes may meet, along each axis in its own sizes. Walls that only lean
/// together, as hand-held ones do, leave a gap instead of making a spike.
const FARTHEST_MEETING: [f64; 3] = [4.0, 4.0, 8.0];

/// A body, with elements counted within its site.
#[derive(Debug, Default)]
pub(super) struct Site {
    pub brep: Brep,
    pub plan: Hull,
    pub areas: Vec<f64>,
    /// The elements that lie on no face, each with whether it is inside the body.
    pub unhonoured: Vec<(usize, bool)>,
    pub gaps: Vec<Gap>,
    /// Whether the elements enclose anything without lids.
    pub encloses: bool,
    /// Whether there were too many elements or cells to finish.
    pub is_cut_short: bool,
}

/// The open sides of one piece of the body.
#[derive(Debug, Default)]
pub(super) struct Gap {
    /// The faces that stand in for missing elements.
    faces: Vec<usize>,
    /// Those faces as a shape.
    pub lids: Brep,
    /// The elements next to them.
    pub elements: Vec<usize>,
}

impl Site {
    pub fn has_problems(&self) -> bool {
        self.is_cut_short || !self.gaps.is_empty() || !self.unhonoured.is_empty()
    }

    fn note_lids(&mut self) {
        for gap in &mut self.gaps {
            let faces = gap.faces.iter().map(|&face| self.brep.faces[face].clone()).collect();
            gap.lids = Brep { vertices: self.brep.vertices.clone(), faces };
            gap.lids.compact();
        }
    }

    /// The body without its lids, and without a floor that only they touch.
    pub fn opened(&self) -> Brep {
        let mut is_kept = vec![true; self.brep.faces.len()];
        self.gaps.iter().flat_map(|gap| &gap.faces).for_each(|&face| is_kept[face] = false);
        let mut is_joined: Vec<bool> = self.brep.faces.iter().map(|face| face.source != Source::Floor).collect();
        for uses in self.brep.edges().iter().filter(|uses| uses.iter().all(|side| is_kept[side.face])) {
            uses.iter().for_each(|side| is_joined[side.face] = true);
        }
        let mut stays = is_kept.into_iter().zip(is_joined);
        let mut open = self.brep.clone();
        open.faces.retain(|_| stays.next() == Some((true, true)));
        open.compact();
        open
    }
}

/// The body of `elements`, which is valid or empty.
pub(super) fn solve(elements: &[FaceElement], extent: f64, search: Search) -> Site {
    let Some(bounds) = Bounds::around(elements.iter().map(|element| element.position)) else { return Site::default() };
    if elements.len() > MOST_IN_BUILDING {
        return Site { areas: vec![0.0; elements.len()], is_cut_short: true, ..Site::default() };
    }
    let radii = elements.iter().filter_map(|element| element.bend).map(|bend| bend.radius.abs().min(10.0));
    let size = radii.fold(bounds.size().norm().max(bounds.max.z).max(SURVEY), f64::max);
    // Working near the origin keeps the digits of a site on a map grid.
    let shift = (bounds.center().coords.xy() / 64.0).map(|part| part.round() * 64.0).push(0.0);
    let margin = Vector::from(FARTHEST_MEETING).map(|sizes| (sizes * size).max(8.0 * LID_MARGIN).ceil());
    let wide = Bounds { min: bounds.min - margin, max: bounds.max + margin };
    let domain = Bounds {
        min: wide.min.sup(&Point::new(-extent, -extent, 0.0)).xy().coords.push(0.0).into(),
        max: wide.max.inf(&Point::new(extent, extent, extent)),
    };
    let domain = Bounds { min: domain.min - shift, max: domain.max - shift };

    // Planes that miss a common point by about the tolerance can defeat it. A nudge parts them for good.
    for nudge in [0.0, 1e-5, 1e-4, 1e-3] {
        let local = |(index, element): (usize, &FaceElement)| {
            let share = (index as f64 * 0.618_034).fract() + 0.5;
            FaceElement { position: element.position - shift + element.normal * nudge * share, ..*element }
        };
        let local: Vec<FaceElement> = elements.iter().enumerate().map(local).collect();
        let mut layout = Layout::new(&local, domain, size);
        let (labels, encloses) = search(&mut layout);
        let mut site = Site { encloses, ..assemble(&layout, &labels) };
        // Adding also turns -0 into 0, which reads better in files.
        site.brep.vertices.iter_mut().for_each(|point| *point += shift + Vector::zeros());
        if site.brep.faces.is_empty() || site.brep.validate(COINCIDENT).is_ok() {
            site.note_lids();
            site.plan = Hull::around(site.brep.vertices.iter().copied());
            return site;
        }
    }
    let unhonoured = (0..elements.len()).map(|index| (index, false)).collect();
    Site { areas: vec![0.0; elements.len()], unhonoured, ..Site::default() }
}

fn side_area(layout: &Layout, labels: &Labels, side: usize) -> f64 {
    area(&layout.complex, &layout.complex.facets[labels.skin.sides[side].facet as usize])
}

fn assemble(layout: &Layout, labels: &Labels) -> Site {
    let Labels { skin, held, .. } = labels;
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let mut holders = vec![Vec::new(); skin.sides.len()];
    for (element, sides) in held.iter().enumerate() {
        sides.iter().for_each(|&side| holders[side].push(element));
    }
    let surface = |claim: u32| layout.surface(claim);
    let blank = |sides: &[usize]| {
        let first = claim(sides[0]);
        let holder = sides.iter().flat_map(|&side| &holders[side]).min().unwrap_or(&first.element);
        let is_floor = first.role == Role::Floor;
        Face::flat(Vec::new(), if is_floor { Source::Floor } else { Source::Element(*holder) })
    };
    let (mut brep, members) = skin.to_brep(&layout.complex, |a, b| surface(a.claim) == surface(b.claim), blank);

    let mut areas = vec![0.0; held.len()];
    for (face, sides) in brep.faces.iter_mut().zip(&members) {
        if let (.., Some(curved)) = surface(skin.sides[sides[0]].claim) {
            // Only a mark: the caller knows the cylinder in the scene's coordinates.
            (face.source, face.surface) = (Source::Element(curved), crate::Surface::Smooth);
        }
        for &side in sides {
            let nearest = [claim(side).element];
            let owners = if holders[side].is_empty() && claim(side).role == Role::Element {
                &nearest[..]
            } else {
                &holders[side]
            };
            owners.iter().for_each(|&owner| areas[owner] += side_area(layout, labels, side) / owners.len() as f64);
        }
    }
    let unhonoured = (0..held.len()).filter(|&index| held[index].is_empty());
    Site {
        brep,
        areas,
        unhonoured: unhonoured.map(|index| (index, !probes(layout, labels, index).contains(&false))).collect(),
        gaps: gaps(layout, labels, &members),
        is_cut_short: layout.complex.is_full(),
        ..Site::default()
    }
}

/// For each piece of the body, its lids and the faces that it borrows from the planes of another piece.
fn gaps(layout: &Layout, labels: &Labels, faces: &[Vec<usize>]) -> Vec<Gap> {
    let Labels { skin, held, strays, .. } = labels;
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let mut pieces = Partition::new(skin.sides.len());
    for (a, b) in skin.neighbours() {
        pieces.join(a, b);
    }
    let piece_of: Vec<usize> = (0..skin.sides.len()).map(|side| pieces.find(side)).collect();
    let is_in = |element: usize, piece: usize| held[element].iter().any(|&side| piece_of[side] == piece);
    let mut gaps = std::collections::BTreeMap::<usize, Gap>::new();
    for (face, side) in faces.iter().map(|sides| sides[0]).enumerate() {
        let is_borrowed = || strays.binary_search(&side).is_ok() && !is_in(claim(side).element, piece_of[side]);
        if claim(side).role == Role::Lid || is_borrowed() {
            gaps.entry(piece_of[side]).or_default().faces.push(face);
        }
    }
    for (&piece, gap) in &mut gaps {
        let open: Vec<usize> = gap.faces.iter().flat_map(|&face| &faces[face]).copied().collect();
        let pairs = skin.neighbours().flat_map(|(a, b)| [(a, b), (b, a)]);
        let beside = pairs.filter(|(a, b)| claim(*b).role == Role::Element && open.contains(a));
        gap.elements = beside.map(|(_, b)| claim(b).element).filter(|&element| is_in(element, piece)).collect();
    }
    gaps.into_values().collect()
}
