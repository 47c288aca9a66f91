//! The sheets of one shape, split where another meets them, and which of them are kept.

use std::{cmp::Reverse, collections::BinaryHeap};

use smallvec::SmallVec;

use super::{Shape, Sheet};
use crate::{
    Plane, Point,
    elements::{FaceElement, region::Stretch},
    overlap::for_each_overlap,
    tolerance::COINCIDENT,
};

/// Where a sheet of the first shape meets one of the second.
pub(super) struct Meeting {
    pub stretch: Stretch,
    pub elements: [FaceElement; 2],
}

type Meetings = SmallVec<[usize; 2]>;

struct Piece {
    sheet: Sheet,
    /// The sheet that it was split from.
    parent: usize,
    /// The meetings along its sides.
    borders: Meetings,
    /// Its neighbours, each with the meetings that lie between.
    links: Vec<(usize, Meetings)>,
    /// From the core.
    distance: f64,
    is_start: bool,
    /// Whether it borders on a meeting from the side that the core is not on.
    is_beyond: bool,
}

/// Who asks for a piece. Of those that come at once, the first here gets it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Front {
    /// Lost, as it lies just beyond a meeting.
    Barred,
    Kept,
    /// Lost, as it is reached from a lost piece or round the end of a meeting.
    Lost,
}

pub(super) struct Pieces {
    pieces: Vec<Piece>,
    is_lost: Vec<Option<bool>>,
    /// For each meeting, whether a kept piece borders on it.
    pub reaches: Vec<bool>,
}

impl Pieces {
    /// The pieces of `shape`, which is number `own` in the `meetings`.
    pub fn new(shape: &Shape, meetings: &[Meeting], own: usize) -> Self {
        // Over all meetings, does the core see more of the other shape's front or of its back?
        let core = shape.core.position;
        let seen = |meeting: &Meeting| {
            let [from, to] = meeting.stretch.ends().map(|(end, _)| end - core);
            from.angle(&to).copysign(meeting.stretch.planes[1 - own].distance(&core))
        };
        let away = -meetings.iter().map(seen).sum::<f64>().signum();
        let piece = |(parent, sheet): (usize, Sheet)| {
            let is_border = |&index: &usize| sheet.region.sides().any(|side| meetings[index].stretch.overlaps(side));
            let borders: Meetings = (0..meetings.len()).filter(is_border).collect();
            let is_beyond = borders.iter().any(|&index| {
                let plane = meetings[index].stretch.planes[1 - own];
                sheet.region.points().any(|corner| away * plane.distance(&corner) > COINCIDENT)
            });
            let distance = sheet.region.distance(&core);
            Piece { sheet, parent, borders, links: Vec::new(), distance, is_start: false, is_beyond }
        };
        let mut pieces: Vec<Piece> = split(shape, meetings, own).into_iter().map(piece).collect();
        let least = pieces.iter().map(|piece| piece.distance).fold(f64::INFINITY, f64::min);
        pieces.iter_mut().for_each(|piece| piece.is_start = piece.distance <= least + COINCIDENT / 100.0);
        let boxes: Vec<_> = pieces.iter().map(|piece| piece.sheet.region.bounds()).collect();
        for_each_overlap(&boxes, |a, b| {
            if let Some(side) = pieces[a].sheet.region.side_shared_with(&pieces[b].sheet.region) {
                let borders = pieces[a].borders.iter().copied();
                let between: Meetings = borders.filter(|&index| meetings[index].stretch.overlaps(side)).collect();
                pieces[a].links.push((b, between.clone()));
                pieces[b].links.push((a, between));
            }
        });
        Self { pieces, is_lost: Vec::new(), reaches: vec![false; meetings.len()] }
    }

    /// Also grows from the pieces at a meeting that `plane` parts from `point`.
    pub fn start_beyond(&mut self, meeting: usize, plane: &Plane, point: &Point) {
        let away = -plane.distance(point).signum();
        for piece in self.pieces.iter_mut().filter(|piece| piece.borders.contains(&meeting)) {
            piece.is_start |= piece.sheet.region.points().any(|corner| away * plane.distance(&corner) > COINCIDENT);
        }
    }

    /// Keeps the pieces that are reached from the core without crossing a meeting that `stops` them.
    pub fn grow(&mut self, stops: &[bool]) {
        self.is_lost = vec![None; self.pieces.len()];
        let mut starts: Vec<usize> = (0..self.pieces.len()).filter(|&index| self.pieces[index].is_start).collect();
        while !starts.is_empty() {
            self.spread(&starts, stops);
            // Members that are not joined to the core grow from their own positions afterwards.
            let open = (0..self.pieces.len()).filter(|&index| self.is_lost[index].is_none());
            let nearness = |&index: &usize| {
                let Piece { sheet, distance, .. } = &self.pieces[index];
                (sheet.region.distance(&sheet.element.position).to_bits(), distance.to_bits())
            };
            starts = Vec::from_iter(open.min_by_key(nearness));
            starts.iter().for_each(|&index| self.pieces[index].is_start = true);
        }
        self.reaches.fill(false);
        for (piece, _) in self.pieces.iter().zip(&self.is_lost).filter(|(_, is_lost)| **is_lost == Some(false)) {
            piece.borders.iter().for_each(|&meeting| self.reaches[meeting] = true);
        }
    }

    /// What lies across a meeting spreads too, as lost. So where the other shape does not cut right
    /// through, the front that comes first takes each piece.
    fn spread(&mut self, starts: &[usize], stops: &[bool]) {
        let mut front: BinaryHeap<_> = starts.iter().map(|&index| Reverse((0, Front::Kept, index))).collect();
        while let Some(Reverse((_, winner, index))) = front.pop() {
            if self.is_lost[index].is_some() {
                continue;
            }
            let is_lost = winner != Front::Kept;
            self.is_lost[index] = Some(is_lost);
            for (next, between) in &self.pieces[index].links {
                let is_barred = between.iter().any(|&meeting| stops[meeting]);
                // The bits of non-negative floats sort as the floats do. What lies past two meetings comes last.
                let turn = if is_lost && is_barred { u64::MAX } else { self.pieces[*next].distance.to_bits() + 1 };
                let asks = match (is_lost, is_barred) {
                    (false, false) => Front::Kept,
                    (false, true) if self.pieces[*next].is_beyond => Front::Barred,
                    _ => Front::Lost,
                };
                front.push(Reverse((turn, asks, *next)));
            }
        }
    }

    /// What is left of the `parents`. One that lost nothing stays whole.
    pub fn into_kept(self, parents: &[Sheet]) -> Vec<Sheet> {
        let mut is_whole: Vec<bool> = parents.iter().map(|sheet| sheet.region.bounds().is_some()).collect();
        for (piece, is_lost) in self.pieces.iter().zip(&self.is_lost) {
            is_whole[piece.parent] &= *is_lost == Some(false);
        }
        let whole = parents.iter().zip(&is_whole).filter(|(_, is_whole)| **is_whole).map(|(sheet, _)| sheet.clone());
        let pieces = self.pieces.into_iter().zip(self.is_lost);
        let parts = pieces.filter(|(piece, is_lost)| !is_whole[piece.parent] && *is_lost == Some(false));
        whole.chain(parts.map(|(piece, _)| piece.sheet)).collect()
    }
}

/// The sheets of `shape` with their indices, cut along each meeting and across each end that no other continues.
fn split(shape: &Shape, meetings: &[Meeting], own: usize) -> Vec<(usize, Sheet)> {
    let mut cuts = Vec::new();
    for (index, meeting) in meetings.iter().enumerate() {
        for (end, across) in meeting.stretch.ends() {
            let continues = |(other, meeting): (usize, &Meeting)| {
                other != index && meeting.stretch.ends().iter().any(|(start, _)| (start - end).norm() <= COINCIDENT)
            };
            cuts.extend((!meetings.iter().enumerate().any(continues)).then_some((meeting, across)));
        }
    }
    cuts.extend(meetings.iter().map(|meeting| (meeting, meeting.stretch.planes[1 - own])));
    let mut pieces: Vec<(usize, Sheet)> = shape.sheets.iter().cloned().enumerate().collect();
    pieces.retain(|(_, sheet)| sheet.region.bounds().is_some());
    for (meeting, cutter) in cuts {
        for index in 0..pieces.len() {
            let (parent, sheet) = &mut pieces[index];
            if sheet.region.holds_part_of(&meeting.stretch, own)
                && let Some(region) = sheet.region.split_off(cutter)
            {
                let piece = (*parent, Sheet { region, ..*sheet });
                pieces.push(piece);
            }
        }
    }
    pieces
}
