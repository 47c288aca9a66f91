//! Smooth shading for formats that only fill outlines: nested areas of rising tone, painted over each other.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Shade;
use crate::{Point2, brep::ring_sides};

/// A corner twice, or the two corners between which a level is crossed, the lighter first.
type Spot = [usize; 2];

impl Shade {
    /// The darkest and the lightest tone.
    pub fn tone_range(&self) -> [f64; 2] {
        self.corners.iter().fold([1.0, 0.0], |[low, high], corner| [corner.tone.min(low), corner.tone.max(high)])
    }

    /// For each of the rising `levels`, the rings round all that is at least so light, by the non-zero rule.
    pub fn bands(&self, levels: &[f64]) -> Vec<Vec<Vec<Point2>>> {
        let triangles = || self.triangles.iter().filter(|(_, shows)| *shows).map(|(corners, _)| corners);
        let sides: FxHashSet<[usize; 2]> = triangles().flat_map(|corners| ring_sides(corners)).collect();
        // How many of the levels each corner reaches.
        let ranks: Vec<usize> =
            self.corners.iter().map(|corner| levels.partition_point(|&level| level <= corner.tone)).collect();
        let mut borders: Vec<Vec<[Spot; 2]>> = vec![Vec::new(); levels.len()];
        for corners in triangles() {
            for [from, to] in ring_sides(corners).filter(|&[from, to]| !sides.contains(&[to, from])) {
                for (level, border) in borders.iter_mut().enumerate().take(ranks[from].max(ranks[to])) {
                    let spot = |own: usize, other: usize| if ranks[own] > level { [own, own] } else { [other, own] };
                    border.push([spot(from, to), spot(to, from)]);
                }
            }
            let [a, b, c] = corners.map(|corner| ranks[corner]);
            for (level, border) in borders.iter_mut().enumerate().take(a.max(b).max(c)).skip(a.min(b).min(c)) {
                let falls = |&[from, to]: &Spot| ranks[from] > level && ranks[to] <= level;
                let (exit, entry) =
                    (ring_sides(corners).find(falls), ring_sides(corners).map(|[from, to]| [to, from]).find(falls));
                border.extend(exit.zip(entry).map(<[Spot; 2]>::from));
            }
        }
        borders.iter().zip(levels).map(|(border, &level)| self.rings(border, level)).collect()
    }

    fn rings(&self, border: &[[Spot; 2]], level: f64) -> Vec<Vec<Point2>> {
        let mut onward: FxHashMap<Spot, SmallVec<[Spot; 1]>> = FxHashMap::default();
        border.iter().for_each(|&[from, to]| onward.entry(from).or_default().push(to));
        let place = |spot: Spot| {
            let [light, dark] = spot.map(|corner| self.corners[corner]);
            light.at.lerp(&dark.at, (light.tone - level) / (light.tone - dark.tone))
        };
        let ring = |&[mut spot, _]: &[Spot; 2]| {
            let mut ring = Vec::new();
            while let Some(next) = onward.get_mut(&spot).and_then(SmallVec::pop) {
                ring.push(if spot[0] == spot[1] { self.corners[spot[0]].at } else { place(spot) });
                spot = next;
            }
            (ring.len() >= 3).then_some(ring)
        };
        border.iter().filter_map(ring).collect()
    }
}
