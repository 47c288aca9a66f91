//! Chooses the rule for one building, and turns round the elements that were placed backwards.
//!
//! The paper's [`sheets`] rule comes first. Where it leaves the building open, or an element without a face, the
//! [`solid`] rule takes over.

use super::{FaceElement, Node, Trimmed, sheets, solid};
use crate::{Bounds, Brep, Face, Source, tolerance::COINCIDENT};

/// A building of n elements is solved at most this over n² more times, in search of elements to turn.
const TRIAL_BUDGET: usize = 4000;

/// The least and the most such trials.
const TRIALS: [usize; 2] = [2, 30];

/// An element whose normal has less height than this is a wall.
const WALL_TILT: f64 = 0.2;

/// What both rules keep from one call to the next.
#[derive(Debug, Default)]
pub struct Cache {
    /// For the `sheets` rule.
    pub sheets: sheets::Cache,
    /// For the `solid` rule.
    pub solid: solid::Cache,
    /// How many problems the last building had, if turning elements did not help it.
    lasting_problems: usize,
}

/// A building, and how it was made.
#[derive(Debug, Clone, PartialEq)]
pub struct Chosen {
    /// The building.
    pub trimmed: Trimmed,
    /// Whether the `solid` rule made it.
    pub is_solid: bool,
    /// The elements that were taken as looking the other way, rising.
    pub turned: Vec<usize>,
}

/// Trims `nodes` by the first rule that closes them. In a step of a drag that is the `solid` rule in any case.
pub fn trim(nodes: &[Node], extent: f64, is_dragged: bool, cache: &mut Cache) -> Chosen {
    let mut elements = Vec::new();
    nodes.iter().for_each(|node| node.gather_leaves(&mut elements));
    let is_whole = |trimmed: &Trimmed| trimmed.problems.is_empty() && trimmed.brep.validate(COINCIDENT).is_ok();
    let sheets = (!is_dragged).then(|| sheets::trim_tree(nodes, extent, &mut cache.sheets)).filter(is_whole);
    let sheets = sheets.map(|trimmed| Chosen { turned: backwards(&trimmed.brep, &elements), trimmed, is_solid: false });
    match sheets {
        Some(sheets) if sheets.turned.is_empty() => sheets,
        sheets => {
            let trim = if is_dragged { solid::trim_dragged } else { solid::trim_cached };
            let trimmed = trim(&elements, extent, &mut cache.solid);
            let as_placed = Chosen { trimmed, is_solid: true, turned: Vec::new() };
            // Nothing is backwards if all elements have a face as they are, as round a cavity.
            let lasting = std::mem::take(&mut cache.lasting_problems);
            let is_settled = as_placed.trimmed.problems.len() <= if is_dragged { lasting } else { 0 };
            let best = match sheets {
                _ if is_settled => as_placed,
                Some(sheets) => sheets,
                None => with_best_turns(as_placed, &elements, extent),
            };
            if best.turned.is_empty() && best.trimmed.brep.is_closed() {
                cache.lasting_problems = best.trimmed.problems.len();
            }
            best
        }
    }
}

/// The elements that look against their face in `brep`.
fn backwards(brep: &Brep, elements: &[FaceElement]) -> Vec<usize> {
    let planes: Vec<_> = brep.faces.iter().map(|face| brep.plane(face)).collect();
    let is_backwards = |&index: &usize| {
        let FaceElement { position, normal, .. } = elements[index];
        // Coplanar faces are merged under one of their elements, and a cylinder has many faces.
        let rank = |(face, plane): (&Face, &Option<crate::Plane>)| {
            let agreement = plane.as_ref()?.normal.dot(&normal);
            let (is_own, gap) = (face.source == Source::Element(index), plane.as_ref()?.distance(&position).abs());
            let distance = (brep.face_center(face) - position).norm();
            (agreement.abs() > 0.9 && (is_own || gap <= COINCIDENT)).then_some((!is_own, distance, agreement))
        };
        let ranked = brep.faces.iter().zip(&planes).filter_map(rank);
        ranked.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).is_some_and(|(.., agreement)| agreement < 0.0)
    };
    (0..elements.len()).filter(is_backwards).collect()
}

/// Turns elements for as long as that leaves fewer problems, and gives each of them a face.
///
/// Turning some element often mends one problem by chance. So a closed body gives way only to one with no problem at all.
fn with_best_turns(as_placed: Chosen, elements: &[FaceElement], extent: f64) -> Chosen {
    let mut best = as_placed.clone();
    let mut trials = (TRIAL_BUDGET / elements.len().pow(2).max(1)).clamp(TRIALS[0], TRIALS[1]);
    let walls = backwards_walls(elements, extent);
    let mut tried = vec![Vec::new()];
    while let Some(turned) = candidates(&best, &walls, elements).find(|turned| !tried.contains(turned)) {
        let mut trial = elements.to_vec();
        turned.iter().for_each(|&index| trial[index] = trial[index].turned());
        let trimmed = solid::trim(&trial, extent);
        let fits = turned.iter().all(|&index| trimmed.areas[index] > 0.0) && stays_near(&trimmed.brep, elements);
        if trimmed.problems.len() < best.trimmed.problems.len() && fits {
            best = Chosen { trimmed, is_solid: true, turned: turned.clone() };
        }
        tried.push(turned);
        trials -= 1;
        if trials == 0 || best.trimmed.problems.is_empty() {
            break;
        }
    }
    if best.trimmed.problems.is_empty() || !as_placed.trimmed.brep.is_closed() { best } else { as_placed }
}

/// Whether a closed body ends, in plan, within half the elements' spread of them.
///
/// An element that is wrongly turned may close a long fin with the neighbour that it stood beside.
fn stays_near(brep: &Brep, elements: &[FaceElement]) -> bool {
    let Some(placed) = Bounds::around(elements.iter().map(|element| element.position)) else { return true };
    let Bounds { min, max } = placed.grown(placed.size().xy().norm() / 2.0);
    !brep.is_closed() || brep.vertices.iter().all(|vertex| vertex.xy() >= min.xy() && vertex.xy() <= max.xy())
}

/// Sets of elements to turn, the likeliest first. Those that `best` has turned stay so.
fn candidates(best: &Chosen, walls: &[usize], elements: &[FaceElement]) -> impl Iterator<Item = Vec<usize>> + use<> {
    // Geometric order keeps the result independent of the order of the elements.
    let sorted = |mut indices: Vec<usize>| {
        indices.sort_by(|&a, &b| elements[a].by_geometry(&elements[b]));
        indices
    };
    let all = sorted((0..elements.len()).collect());
    let having = |keep: &dyn Fn(usize) -> bool| Vec::from_iter(all.iter().copied().filter(|&index| keep(index)));
    let faceless = having(&|index| best.trimmed.areas[index] == 0.0);
    let undersides = having(&|index| elements[index].normal.z < -WALL_TILT);
    let named =
        having(&|index| best.trimmed.problems.iter().any(|problem| problem.sources.contains(&Source::Element(index))));
    let sets = [walls.to_vec(), faceless.clone(), [walls, &undersides].concat()];
    let singles = faceless.into_iter().chain(named).chain(all).map(|index| vec![index]);
    let kept = best.turned.clone();
    sets.into_iter().chain(singles).map(move |mut turned| {
        turned.extend(&kept);
        turned.sort_unstable();
        turned.dedup();
        turned
    })
}

/// The walls that look into the loop that they make on the ground, if they make one. Sheets find it whatever way they look.
fn backwards_walls(elements: &[FaceElement], extent: f64) -> Vec<usize> {
    let is_wall = |(_, element): &(usize, FaceElement)| element.normal.z.abs() < WALL_TILT;
    let (indices, walls): (Vec<usize>, Vec<FaceElement>) = elements.iter().copied().enumerate().filter(is_wall).unzip();
    let mut brep = sheets::trim(&walls, extent).brep;
    let floors = brep.faces.iter().filter(|face| face.source == Source::Floor);
    let upward: f64 = floors.map(|floor| brep.area_vector(floor).z).sum();
    if upward == 0.0 {
        return Vec::new();
    } else if upward > 0.0 {
        brep.faces.iter_mut().for_each(Face::flip);
    }
    backwards(&brep, &walls).into_iter().map(|wall| indices[wall]).collect()
}
