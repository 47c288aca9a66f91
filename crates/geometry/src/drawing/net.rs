//! Splits segments where they touch or cross, until they meet only at their ends.

use super::ordered_by;
use crate::{Bounds, Point, Point2, box_tree::BoxTree, brep::Welder};

/// Points within this many grains are one.
const WELD: f64 = 4.0;

/// A segment is led through every point within this many grains of it.
pub(super) const REACH: f64 = 12.0;

/// Splitting moves segments a little, which can make new crossings. Two or three rounds are usual.
const MOST_ROUNDS: i32 = 32;

/// Splitting has made a crowd once there are this many segments for each that was given.
const CROWDED: usize = 4;

/// With this many, it is going round in a knot.
const KNOTTED: usize = 16;

/// A stretch of an edge in the picture.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub ends: [Point2; 2],
    pub edge: usize,
}

/// A stretch of an edge between two points of a net, the lower index first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    pub ends: [usize; 2],
    pub edge: usize,
}

pub(super) struct Net {
    pub points: Vec<Point2>,
    /// In order, so that those that coincide are together.
    pub segments: Vec<Segment>,
}

/// Twice the area of a triangle, with the exact sign: positive if it runs counter-clockwise.
pub(super) fn turn(corners: [Point2; 3]) -> f64 {
    let [a, b, c] = corners.map(|point| robust::Coord { x: point.x, y: point.y });
    robust::orient2d(a, b, c)
}

/// The box round a segment of the picture.
pub(super) fn box_around([start, end]: [Point2; 2]) -> Bounds {
    Bounds::between(lifted(start), lifted(end))
}

pub(super) fn lifted(point: Point2) -> Point {
    Point::new(point.x, point.y, 0.0)
}

impl Net {
    /// A net whose segments coincide or meet at most at their ends.
    pub fn without_crossings(pieces: Vec<Stretch>) -> Self {
        Self::new(pieces, true)
    }

    /// A net whose segments may cross, but coincide wherever they run along each other.
    pub fn without_overlaps(pieces: Vec<Stretch>) -> Self {
        Self::new(pieces, false)
    }

    fn new(pieces: Vec<Stretch>, splits_crossings: bool) -> Self {
        let mut splitter = Splitter { welder: Welder::new(WELD), reach: REACH, splits_crossings, cuts: Vec::new() };
        // Each segment with whether it has yet to be held against the others.
        let mut segments = Vec::with_capacity(pieces.len());
        for Stretch { ends, edge } in pieces {
            let [from, to] = ends.map(|end| splitter.welder.index(lifted(end)));
            segments.extend(Segment::new(from, to, edge).map(|segment| (segment, true)));
        }
        let given = segments.len();
        for round in 0..MOST_ROUNDS {
            // In a knot of points, detours could undo each other for ever, and double the segments in each round.
            if segments.len() > KNOTTED * given {
                splitter.reach /= 4.0;
            } else if round > 5 {
                splitter.reach /= 2.0;
            }
            if round > 0 && segments.len() > CROWDED * given {
                // Many edges run along one line. Those that coincide are held against the others only once.
                segments.sort_unstable_by_key(|&(segment, is_new)| (segment.ends, !is_new, segment.edge));
            }
            let is_first = |&index: &usize| index == 0 || segments[index].0.ends != segments[index - 1].0.ends;
            let firsts: Vec<usize> = (0..segments.len()).filter(is_first).collect();
            let at = |place: usize| (firsts[place], segments[firsts[place]].0);
            let tree =
                BoxTree::new((0..firsts.len()).map(|place| box_around(splitter.ends(&at(place).1)).grown(REACH / 2.0)));
            let settled = |place: usize| (!segments[firsts[place]].1).then_some(0);
            tree.pairs(settled, |a, b| splitter.meet([at(a), at(b)]));
            if splitter.cuts.is_empty() {
                break;
            }
            segments = splitter.split(&segments);
        }
        let firsts: Vec<usize> = segments.iter().map(|(segment, _)| segment.ends[0]).collect();
        let order = ordered_by(&firsts, splitter.welder.points().len());
        let mut segments: Vec<Segment> = order.into_iter().map(|place| segments[place].0).collect();
        segments.chunk_by_mut(|a, b| a.ends[0] == b.ends[0]).for_each(<[Segment]>::sort_unstable);
        Self { points: splitter.welder.points().iter().map(|point| point.xy()).collect(), segments }
    }

    /// The segments, with those that coincide together.
    pub fn bundles(&self) -> impl Iterator<Item = &[Segment]> {
        self.segments.chunk_by(|a, b| a.ends == b.ends)
    }
}

impl Segment {
    fn new(from: usize, to: usize, edge: usize) -> Option<Self> {
        (from != to).then(|| Self { ends: [from.min(to), from.max(to)], edge })
    }
}

struct Splitter {
    welder: Welder,
    reach: f64,
    splits_crossings: bool,
    /// A segment, how far along it, and the point to lead it through.
    cuts: Vec<(usize, f64, usize)>,
}

impl Splitter {
    fn point(&self, index: usize) -> Point2 {
        self.welder.points()[index].xy()
    }

    fn ends(&self, segment: &Segment) -> [Point2; 2] {
        segment.ends.map(|end| self.point(end))
    }

    fn meet(&mut self, [first, second]: [(usize, Segment); 2]) {
        let known = self.cuts.len();
        for ((index, segment), (_, other)) in [(first, second), (second, first)] {
            let [start, end] = self.ends(&segment);
            let square = (end - start).norm_squared();
            for vertex in other.ends {
                let (from_start, from_end) = (self.point(vertex) - start, self.point(vertex) - end);
                // Both parts must be shorter than the whole, so that splitting ends.
                if from_start.perp(&(end - start)).powi(2) <= self.reach * self.reach * square
                    && from_start.norm_squared().max(from_end.norm_squared()) < square
                {
                    self.cuts.push((index, from_start.dot(&(end - start)), vertex));
                }
            }
        }
        if !self.splits_crossings
            || self.cuts.len() > known
            || first.1.ends.iter().any(|end| second.1.ends.contains(end))
        {
            return;
        }
        let ([a, b], [c, d]) = (self.ends(&first.1), self.ends(&second.1));
        let (before, after) = (turn([c, d, a]), turn([c, d, b]));
        if before * after < 0.0 && turn([a, b, c]) * turn([a, b, d]) < 0.0 {
            let crossing = a.lerp(&b, before / (before - after));
            let vertex = self.welder.index(lifted(crossing));
            self.cuts.extend([
                (first.0, (crossing - a).dot(&(b - a)), vertex),
                (second.0, (crossing - c).dot(&(d - c)), vertex),
            ]);
        }
    }

    fn split(&mut self, segments: &[(Segment, bool)]) -> Vec<(Segment, bool)> {
        self.cuts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        let mut parts = Vec::with_capacity(segments.len() + self.cuts.len());
        let (mut cuts, mut own) = (&self.cuts[..], &self.cuts[..0]);
        for (index, &(Segment { ends, edge }, _)) in segments.iter().enumerate() {
            // One that coincides with the last has its cuts.
            if index == 0 || ends != segments[index - 1].0.ends {
                (own, cuts) = cuts.split_at(cuts.iter().take_while(|cut| cut.0 == index).count());
            }
            let [mut from, to] = ends;
            for &(_, _, vertex) in own {
                parts.extend(Segment::new(from, vertex, edge).map(|part| (part, true)));
                from = vertex;
            }
            parts.extend(Segment::new(from, to, edge).map(|part| (part, !own.is_empty())));
        }
        self.cuts.clear();
        parts
    }
}
