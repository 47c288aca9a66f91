//! The paper's rule: two-sided sheets trim each other in pairs, nearest first.
//!
//! The result does not depend on the order of the elements. `docs/face-elements.md` lists the
//! degenerate cases.

mod floor;
mod merge;
mod region;

use std::cmp::Ordering;

use region::Region;

use super::{FaceElement, Trimmed};
use crate::{Problem, Source, tolerance::COINCIDENT};

/// One distinct element and what is left of its plane.
struct Sheet {
    /// The element's index in the input.
    index: usize,
    element: FaceElement,
    region: Region,
}

/// Trims `elements` within the box |x|, |y| ≤ `extent`, 0 ≤ z ≤ `extent`.
pub fn trim(elements: &[FaceElement], extent: f64) -> Trimmed {
    let mut order: Vec<usize> = (0..elements.len()).collect();
    order.sort_by(|&a, &b| by_geometry(&elements[a], &elements[b]));

    let mut sheets: Vec<Sheet> = Vec::with_capacity(elements.len());
    let mut sheet_of = vec![0; elements.len()];
    for index in order {
        let element = elements[index];
        if sheets.last().is_none_or(|last| last.element != element) {
            sheets.push(Sheet { index, element, region: Region::within_scene(element.plane(), extent) });
        }
        sheet_of[index] = sheets.len() - 1;
    }
    for (first, second) in pairs_by_distance(&sheets) {
        if let Ok([a, b]) = sheets.get_disjoint_mut([first as usize, second as usize]) {
            trim_pair(a, b);
        }
    }
    sheets.iter_mut().for_each(|sheet| sheet.region.sharpen());

    let areas: Vec<f64> = sheet_of.iter().map(|&sheet| sheets[sheet].region.area()).collect();
    let problems = (0..elements.len()).filter(|&index| areas[index] == 0.0).map(|index| {
        Problem::about(Source::Element(index), "makes no face: move it above the ground and within the scene's extent")
    });
    let problems = problems.collect();

    let mut brep = merge::merge_coplanar(&sheets);
    brep.mend_t_junctions(COINCIDENT);
    floor::add_floors(&mut brep);
    brep.orient();
    brep.drop_straight_vertices(COINCIDENT);
    Trimmed { brep, areas, problems }
}

/// An order that depends only on where elements are and how they face.
fn by_geometry(a: &FaceElement, b: &FaceElement) -> Ordering {
    let key = |element: &FaceElement| (<[f64; 3]>::from(element.position), <[f64; 3]>::from(element.normal));
    key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal)
}

/// All pairs by rising distance; ties go by the sheets' geometric order.
fn pairs_by_distance(sheets: &[Sheet]) -> impl Iterator<Item = (u32, u32)> + use<> {
    let mut pairs = Vec::with_capacity(sheets.len() * sheets.len() / 2);
    for (second, b) in (0u32..).zip(sheets) {
        for (first, a) in (0..second).zip(sheets) {
            // The bits of non-negative floats sort as the floats do.
            let distance = (a.element.position - b.element.position).norm_squared().to_bits();
            pairs.push(u128::from(distance) << 64 | u128::from(first) << 32 | u128::from(second));
        }
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|key| ((key >> 32) as u32, key as u32))
}

/// If the regions share a piece of their planes' common line, each keeps its own side of it.
fn trim_pair(a: &mut Sheet, b: &mut Sheet) {
    if a.region.shares_line_with(&b.region) {
        a.region.keep_side_of(&a.element.position, b.region.plane());
        b.region.keep_side_of(&b.element.position, a.region.plane());
    }
}
