//! Trims two shapes of many sheets: split where they meet, then grow from each core.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Shape, Sheet};
use crate::{Point, elements::region::Stretch, tolerance::COINCIDENT};

pub(super) fn trim_pair(a: &mut Shape, b: &mut Shape) {
    let meetings = [meetings(a, b), meetings(b, a)];
    if meetings[0].is_empty() {
        return;
    }
    let (split_a, split_b) = (split(a, b), split(b, a));
    a.sheets = grow(split_a, &a.core.position, &meetings[0]);
    b.sheets = grow(split_b, &b.core.position, &meetings[1]);
}

fn meetings(own: &Shape, other: &Shape) -> Vec<Stretch> {
    let near =
        own.sheets.iter().filter(|sheet| sheet.region.bounds().zip(other.bounds).is_some_and(|(a, b)| a.overlaps(&b)));
    near.flat_map(|a| other.sheets.iter().filter_map(|b| a.region.line_shared_with(&b.region))).collect()
}

/// The sheets of `own`, each cut along the whole of every line in which `other` meets it.
fn split(own: &Shape, other: &Shape) -> Vec<Sheet> {
    let mut sheets: Vec<Sheet> = own.sheets.iter().filter(|sheet| sheet.region.bounds().is_some()).cloned().collect();
    for cutter in &other.sheets {
        for index in 0..sheets.len() {
            if sheets[index].region.line_shared_with(&cutter.region).is_some()
                && let Some(region) = sheets[index].region.split_off(cutter.region.plane())
            {
                sheets.push(Sheet { region, ..sheets[index] });
            }
        }
    }
    sheets
}

/// The sheets that are reached from `core` without crossing one of `meetings`.
///
/// What lies across a meeting spreads too, as lost, so that where the other shape does not cut right
/// through, the nearer of the two fronts takes each sheet.
fn grow(sheets: Vec<Sheet>, core: &Point, meetings: &[Stretch]) -> Vec<Sheet> {
    let mut links = vec![Vec::new(); sheets.len()];
    for (second, b) in sheets.iter().enumerate() {
        for (first, a) in sheets[..second].iter().enumerate() {
            if let Some(side) = a.region.side_shared_with(&b.region) {
                let is_barred = meetings.iter().any(|meeting| meeting.overlaps(side));
                links[first].push((second, is_barred));
                links[second].push((first, is_barred));
            }
        }
    }
    let distances: Vec<f64> = sheets.iter().map(|sheet| sheet.region.distance(core)).collect();
    let from_own: Vec<f64> = sheets.iter().map(|sheet| sheet.region.distance(&sheet.element.position)).collect();
    let mut is_lost: Vec<Option<bool>> = vec![None; sheets.len()];
    let mut front = BinaryHeap::new();
    // Members that are not joined to the core grow from their own positions afterwards.
    let mut seed = Some(*core);
    while let Some(point) = seed {
        let open = || (0..sheets.len()).filter(|&index| is_lost[index].is_none());
        let gap = |index: usize| sheets[index].region.distance(&point);
        let least = open().map(gap).fold(f64::INFINITY, f64::min);
        front.extend(
            open().filter(|&index| gap(index) <= least + COINCIDENT / 100.0).map(|index| Reverse((0, false, index))),
        );
        while let Some(Reverse((_, lost, index))) = front.pop() {
            if is_lost[index].is_none() {
                is_lost[index] = Some(lost);
                let onward = links[index].iter().filter(|(_, is_barred)| !(lost && *is_barred));
                // The bits of non-negative floats sort as the floats do.
                front.extend(
                    onward.map(|&(next, is_barred)| Reverse((distances[next].to_bits() + 1, lost || is_barred, next))),
                );
            }
        }
        // What lies beyond a lost sheet is lost too.
        let mut beyond: Vec<usize> = (0..sheets.len()).filter(|&index| is_lost[index] == Some(true)).collect();
        while let Some(index) = beyond.pop() {
            for &(next, _) in &links[index] {
                if is_lost[next].is_none() {
                    is_lost[next] = Some(true);
                    beyond.push(next);
                }
            }
        }
        let open = (0..sheets.len()).filter(|&index| is_lost[index].is_none());
        let next =
            open.min_by(|&a, &b| from_own[a].total_cmp(&from_own[b]).then(distances[a].total_cmp(&distances[b])));
        seed = next.map(|index| sheets[index].element.position);
    }
    sheets.into_iter().zip(is_lost).filter(|(_, lost)| *lost == Some(false)).map(|(sheet, _)| sheet).collect()
}
