//! Tells the user which sides are open, and which elements could not be honoured.

use super::{
    MOST_IN_BUILDING,
    site::{Gap, Site},
};
use crate::{Brep, Face, Frame, Point, Problem, Source, Vector, elements::FaceElement};

/// How many lines hatch an open side.
const HATCHES: u32 = 8;

/// The most elements that one message lists.
const MOST_NAMED: usize = 8;

/// The problems of `site`, whose element `i` is `elements[indices[i]]`.
pub(super) fn of_site(site: &Site, has_lids: bool, indices: &[usize], elements: &[FaceElement]) -> Vec<Problem> {
    // Once the solver has given up, missing faces say nothing about the elements.
    if let Some(cause) = giving_up(site, indices.len()) {
        return vec![about(indices[0], elements, &cause)];
    }
    let mut problems: Vec<Problem> = site.gaps.iter().map(|gap| open_sides(gap, has_lids, indices)).collect();
    for &(local, is_buried) in &site.unhonoured {
        let cause = if is_buried {
            "is not honoured: it lies inside the body; move it out, or add faces to make a recess for it"
        } else {
            "is not honoured: the solver found no closed body with a face there; turn it round, or add faces beside it"
        };
        problems.push(about(indices[local], elements, cause));
    }
    problems
}

/// Why the solver gave up on a site of `count` elements, if it did.
fn giving_up(site: &Site, count: usize) -> Option<String> {
    let cause = if count > MOST_IN_BUILDING {
        format!("it has {count} elements, and the limit is {MOST_IN_BUILDING}; model it in parts that do not touch")
    } else if site.is_cut_short {
        format!(
            "its {count} planes cross too often to finish, so the shape is rough; model it in parts that do not touch"
        )
    } else if site.has_failed {
        "rounding errors left no valid solid; moving any of its faces by a millimetre may help".into()
    } else {
        return None;
    };
    Some(format!("is in a building on which the solver gave up: {cause}"))
}

pub(super) fn about(index: usize, elements: &[FaceElement], cause: &str) -> Problem {
    Problem { marks: vec![[elements[index].position; 2]], ..Problem::about(Source::Element(index), cause) }
}

fn open_sides(gap: &Gap, has_lids: bool, indices: &[usize]) -> Problem {
    let brep = &gap.lids;
    let mut named: Vec<usize> = gap.elements.iter().map(|&local| indices[local]).collect();
    named.sort_unstable();
    named.dedup();
    let faces = || brep.faces.iter();
    let mut sides: Vec<&str> = faces().filter_map(|face| brep.normal(face)).map(side_name).collect();
    sides.sort_unstable();
    sides.dedup();
    let mut numbers: Vec<String> = named.iter().take(MOST_NAMED).map(|index| (index + 1).to_string()).collect();
    numbers.extend((named.len() > MOST_NAMED).then(|| format!("{} more", named.len() - MOST_NAMED)));
    let beside = match named.len() {
        0 => String::new(),
        1 => format!(" beside element {}", numbers[0]),
        _ => format!(" beside elements {}", listed(&numbers)),
    };
    let for_now = if has_lids { ", and closed there only for now" } else { "" };
    Problem {
        message: format!("the body is open to the {}{beside}{for_now}; add a face across each gap", listed(&sides)),
        sources: named.into_iter().map(Source::Element).collect(),
        marks: faces().flat_map(|face| hatch(brep, face)).collect(),
    }
}

fn side_name(normal: Vector) -> &'static str {
    let axis = normal.iamax();
    [["west", "east"], ["south", "north"], ["bottom", "top"]][axis][usize::from(normal[axis] > 0.0)]
}

fn listed(words: &[impl std::borrow::Borrow<str>]) -> String {
    match words {
        [most @ .., last] if !most.is_empty() => format!("{} and {}", most.join(", "), last.borrow()),
        _ => words.concat(),
    }
}

/// The face's outline, and slanting lines across it.
fn hatch(brep: &Brep, face: &Face) -> Vec<[Point; 2]> {
    let sides: Vec<[Point; 2]> = face.sides().map(|side| side.map(|vertex| brep.vertices[vertex])).collect();
    let Frame { right, up } = Frame::facing(&brep.normal(face).unwrap_or_else(Vector::z));
    let level = |point: &Point| (right - up).dot(&point.coords);
    let (low, high) = sides
        .iter()
        .map(|side| level(&side[0]))
        .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
    let mut marks = sides.clone();
    for line in 1..=HATCHES {
        let at = low + (high - low) * f64::from(line) / f64::from(HATCHES + 1);
        let crossing = sides.iter().filter(|[a, b]| (level(a) > at) != (level(b) > at));
        let mut ends: Vec<Point> =
            crossing.map(|[a, b]| a + (b - a) * ((at - level(a)) / (level(b) - level(a)))).collect();
        ends.sort_by(|a, b| (right + up).dot(&a.coords).total_cmp(&(right + up).dot(&b.coords)));
        marks.extend(ends.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
    }
    marks
}
