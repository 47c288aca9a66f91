//! Makes the body of one site.

use super::{
    MOST_IN_BUILDING,
    graph::Graph,
    layout::{Claim, Layout, Role},
    search::{LID_MARGIN, probes, search},
    skin::{Side, Skin},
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
    /// Whether rounding errors spoilt every try.
    pub has_failed: bool,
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
        self.is_cut_short || self.has_failed || !self.gaps.is_empty() || !self.unhonoured.is_empty()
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

/// The space in which a site is solved.
pub(super) struct Setting {
    /// From its origin to the scene's. Working near the origin keeps the digits of a site on a map grid.
    pub shift: Vector,
    /// The box that is cut into cells.
    pub domain: Bounds,
    /// The length across the elements' positions.
    pub size: f64,
}

impl Setting {
    pub fn of(elements: &[FaceElement], extent: f64) -> Option<Self> {
        let bounds = Bounds::around(elements.iter().map(|element| element.position))?;
        let radii = elements.iter().filter_map(|element| element.bend).map(|bend| bend.radius.abs().min(10.0));
        let size = radii.fold(bounds.size().norm().max(bounds.max.z).max(SURVEY), f64::max);
        let shift = (bounds.center().coords.xy() / 64.0).map(|part| part.round() * 64.0).push(0.0);
        let margin = Vector::from(FARTHEST_MEETING).map(|sizes| (sizes * size).max(8.0 * LID_MARGIN).ceil());
        let min = (bounds.min - margin).sup(&Point::new(-extent, -extent, 0.0)).xy().coords.push(0.0);
        let max = (bounds.max + margin).inf(&Point::new(extent, extent, extent));
        Some(Self { shift, domain: Bounds { min: (min - shift).into(), max: max - shift }, size })
    }
}

/// The body of `elements`, which is valid or empty.
pub(super) fn solve(elements: &[FaceElement], extent: f64) -> Site {
    let Some(Setting { shift, domain, size }) = Setting::of(elements, extent) else { return Site::default() };
    if elements.len() > MOST_IN_BUILDING {
        return Site { areas: vec![0.0; elements.len()], is_cut_short: true, ..Site::default() };
    }
    // Planes that miss a common point by about the tolerance can defeat it. A nudge parts them for good.
    for nudge in [0.0, 1e-5, 1e-4, 1e-3] {
        let local = |(index, element): (usize, &FaceElement)| {
            let share = (index as f64 * 0.618_034).fract() + 0.5;
            FaceElement { position: element.position - shift + element.normal * nudge * share, ..*element }
        };
        let local: Vec<FaceElement> = elements.iter().enumerate().map(local).collect();
        let mut layout = Layout::new(&local, domain, size);
        let (inside, encloses) = search(&mut layout);
        if let Some(site) = finished(&layout, &inside, encloses, shift) {
            return site;
        }
    }
    Site { areas: vec![0.0; elements.len()], has_failed: true, ..Site::default() }
}

/// The body of the cells that are `inside`, moved by `shift`, unless rounding errors have spoilt it.
pub(super) fn finished(layout: &Layout, inside: &[bool], encloses: bool, shift: Vector) -> Option<Site> {
    let mut site = Site { encloses, ..assemble(layout, inside) };
    // Adding also turns -0 into 0, which reads better in files.
    site.brep.vertices.iter_mut().for_each(|point| *point += shift + Vector::zeros());
    if !site.brep.faces.is_empty() && site.brep.validate(COINCIDENT).is_err() {
        return None;
    }
    site.note_lids();
    site.plan = Hull::around(site.brep.vertices.iter().copied());
    Some(site)
}

fn assemble(layout: &Layout, inside: &[bool]) -> Site {
    let graph = Graph::new(layout);
    let exposed: Vec<u32> = graph.exposed(inside).collect();
    let side = |&side: &u32| {
        let claim = graph.nearest_claim(side, &layout.complex.middle(graph.facet(side)));
        Side { facet: side / 2, inner: side as usize % 2, claim: claim.map_or(0, |claim| claim.index) }
    };
    let skin = &Skin::new(&layout.complex, exposed.iter().map(side).collect());
    let places = |own: &[u32]| own.iter().filter_map(|side| exposed.binary_search(side).ok()).collect();
    let held: &Vec<Vec<usize>> =
        &(0..layout.elements.len()).map(|element| places(&graph.holding(element, inside))).collect();
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let mut holders = vec![Vec::new(); skin.sides.len()];
    for (element, sides) in held.iter().enumerate() {
        sides.iter().for_each(|&side| holders[side].push(element));
    }
    let surface = |side: &Side| {
        let claim = &layout.claims[side.claim as usize];
        (claim.plane, claim.surface)
    };
    let blank = |sides: &[usize]| {
        let first = claim(sides[0]);
        let holder = sides.iter().flat_map(|&side| &holders[side]).min().unwrap_or(&first.element);
        let is_floor = first.role == Role::Floor;
        Face::flat(Vec::new(), if is_floor { Source::Floor } else { Source::Element(*holder) })
    };
    let (mut brep, members) = skin.to_brep(&layout.complex, |a, b| surface(a) == surface(b), blank);

    let mut areas = vec![0.0; held.len()];
    for (face, sides) in brep.faces.iter_mut().zip(&members) {
        let first = claim(sides[0]);
        if first.role == Role::Element && layout.elements[first.element].bend.is_some() {
            // Only a mark: the caller knows the cylinder in the scene's coordinates.
            (face.source, face.surface) = (Source::Element(first.element), crate::Surface::Smooth);
        }
        for &side in sides {
            let nearest = [claim(side).element];
            let owners = if holders[side].is_empty() && claim(side).role == Role::Element {
                &nearest[..]
            } else {
                &holders[side]
            };
            owners.iter().for_each(|&owner| areas[owner] += graph.area(exposed[side]) / owners.len() as f64);
        }
    }
    if layout.complex.is_full() {
        // Missing faces then say nothing about the elements, and finding their causes would take longer than all the rest.
        return Site { brep, areas, is_cut_short: true, ..Site::default() };
    }
    let unhonoured = (0..held.len()).filter(|&index| held[index].is_empty());
    Site {
        brep,
        areas,
        unhonoured: unhonoured.map(|index| (index, !probes(layout, inside, index).contains(&false))).collect(),
        gaps: gaps(layout, skin, held, &members),
        ..Site::default()
    }
}

/// For each piece of the body, its lids and the faces that it borrows from the planes of another piece.
fn gaps(layout: &Layout, skin: &Skin, held: &[Vec<usize>], faces: &[Vec<usize>]) -> Vec<Gap> {
    let claim = |side: usize| &layout.claims[skin.sides[side].claim as usize];
    let mut pieces = Partition::new(skin.sides.len());
    for (a, b) in skin.neighbours() {
        pieces.join(a, b);
    }
    let piece_of: Vec<usize> = (0..skin.sides.len()).map(|side| pieces.find(side)).collect();
    let is_in = |element: usize, piece: usize| held[element].iter().any(|&side| piece_of[side] == piece);
    let mut gaps = std::collections::BTreeMap::<usize, Gap>::new();
    for (face, side) in faces.iter().map(|sides| sides[0]).enumerate() {
        let own = claim(side);
        let is_owner = |other: &Claim| other.surface == own.surface && is_in(other.element, piece_of[side]);
        let is_borrowed =
            || own.role == Role::Element && !layout.is_slight[own.element] && !layout.claims.iter().any(is_owner);
        if own.role == Role::Lid || is_borrowed() {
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
