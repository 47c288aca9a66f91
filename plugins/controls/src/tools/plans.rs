//! The outlines among the lines of drawings and underlays.

use std::collections::BTreeMap;

use geometry::{
    Point, Point2,
    outline::{self, Found, Outline},
};
use model::{Document, ItemId, Items};

/// The outlines of each drawing, with its level. They are kept while the lines stay as they are.
#[derive(Default)]
pub(super) struct Plans {
    found_for: Option<(u64, f64)>,
    all: Vec<Plan>,
}

struct Plan {
    level: f64,
    lines: Vec<[Point2; 2]>,
    found: Result<Found, String>,
}

impl Plans {
    pub fn update(&mut self, document: &Document, tolerance: f64) {
        let before = self.found_for.replace((document.revision(), tolerance));
        if before == self.found_for {
            return;
        } else if before.is_some_and(|(_, before)| before != tolerance) {
            self.all.clear();
        }
        let mut drawings: BTreeMap<ItemId, Vec<[Point; 2]>> = BTreeMap::new();
        let mut edges = Vec::from_iter(document.wire_edges().filter(|(id, _)| document.is_free(*id)));
        edges.sort_unstable();
        for (id, [from, to]) in edges {
            let ends = document.wire_vertex(from).zip(document.wire_vertex(to));
            drawings.entry(document.parent(id).unwrap_or(id)).or_default().extend(ends.map(<[Point; 2]>::from));
        }
        for (id, underlay, tracing) in document.underlays() {
            drawings.insert(id, tracing.lines.iter().map(|ends| ends.map(|end| underlay.place(&end))).collect());
        }
        let mut earlier = std::mem::take(&mut self.all);
        for lines in drawings.into_values().filter(|lines| !lines.is_empty()) {
            let level = lines.iter().flatten().map(|end| end.z).fold(f64::INFINITY, f64::min);
            let lines = Vec::from_iter(lines.iter().map(|ends| ends.map(|end| end.xy())));
            let known =
                earlier.iter().position(|plan| plan.lines == lines).map(|place| earlier.swap_remove(place).found);
            let found = known.unwrap_or_else(|| outline::find(&lines, tolerance));
            self.all.push(Plan { level, lines, found });
        }
    }

    /// The levels of the drawings.
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        self.all.iter().map(|plan| plan.level)
    }

    /// The outline that holds `point` and is nearest to its level, that level, and whether its drawing has others.
    pub fn around(&self, point: &Point) -> Option<(&Outline, f64, bool)> {
        let holding = self.all.iter().filter_map(|plan| {
            let outlines = &plan.found.as_ref().ok()?.outlines;
            Some((outlines.iter().find(|outline| outline.holds(&point.xy()))?, plan.level, outlines.len() > 1))
        });
        holding.min_by_key(|(_, level, _)| (level - point.z).abs().to_bits())
    }

    /// Why no outline holds `point`.
    pub fn complaint(&self, point: &Point) -> String {
        let refusal =
            self.all.iter().find_map(|plan| plan.found.as_ref().err()).map(|cause| format!("The drawing {cause}"));
        let problems = self.all.iter().flat_map(|plan| &plan.found).flat_map(|found| &found.problems);
        let nearest =
            problems.min_by_key(|problem| problem.marks.iter().map(|[at, _]| (at - point).xy().norm().to_bits()).min());
        let nearest = nearest.map(|problem| format!("No closed outline is here: {}", problem.message));
        refusal.or(nearest).unwrap_or_else(|| "Click inside a closed outline of a drawing or an underlay".into())
    }
}
