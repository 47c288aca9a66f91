//! Finds the boxes that overlap, among many that are spread over the ground.

use crate::Bounds;

/// Below this many boxes it is quickest to try every pair.
const FEW: usize = 16;

/// Calls `found` once for each two `boxes` that share a point, the lower index first.
///
/// The plan is cut into rows about as deep as a box, and each is swept from west to east. For one
/// pass over boxes of like size that costs less than building a tree.
pub(crate) fn for_each_overlap(boxes: &[Option<Bounds>], mut found: impl FnMut(usize, usize)) {
    let all = || boxes.iter().enumerate().filter_map(|(index, bounds)| Some((index, bounds.as_ref()?)));
    if boxes.len() < FEW {
        for (second, b) in all() {
            all().filter(|(first, a)| *first < second && a.overlaps(b)).for_each(|(first, _)| found(first, second));
        }
        return;
    }
    let depth = 2.0 * all().map(|(_, bounds)| bounds.size().y).sum::<f64>() / all().count() as f64;
    let south = all().map(|(_, bounds)| bounds.min.y).fold(f64::INFINITY, f64::min);
    let north = all().map(|(_, bounds)| bounds.max.y).fold(south, f64::max);
    let depth = depth.max((north - south) / boxes.len() as f64).max(f64::MIN_POSITIVE);
    let row = |y: f64| ((y - south) / depth) as usize;
    let mut rows: Vec<Vec<(Bounds, usize, bool)>> = vec![Vec::new(); row(north) + 1];
    for (index, bounds) in all() {
        let first = row(bounds.min.y);
        (first..=row(bounds.max.y)).for_each(|row| rows[row].push((*bounds, index, row == first)));
    }
    for row in &mut rows {
        row.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        for (place, (a, first, a_starts)) in row.iter().enumerate() {
            for (b, second, b_starts) in row[place + 1..].iter().take_while(|(b, ..)| b.min.x <= a.max.x) {
                // Only the first row that they share reports them.
                if (*a_starts || *b_starts) && a.overlaps(b) {
                    found(*first.min(second), *first.max(second));
                }
            }
        }
    }
}
