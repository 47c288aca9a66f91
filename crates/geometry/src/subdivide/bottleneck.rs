//! Parts of an edge along which its cut must be narrower than was asked.

/// Knots keep this share of a ramp from each other and from the corners.
pub(super) const SPACING: f64 = 0.25;

/// A distance along an edge, and the scale of the cut there.
pub(super) type Knot = (f64, f64);

/// A part of an edge along which the scale may not pass the straight line between two knots.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bottleneck {
    /// The side along which the distances are measured.
    pub edge: usize,
    pub ends: [Knot; 2],
}

/// The scale at `at` on the line between two knots.
pub(super) fn between([(from, first), (to, last)]: [Knot; 2], at: f64) -> f64 {
    if to > from { first + (last - first) * (at - from) / (to - from) } else { first.min(last) }
}

impl Bottleneck {
    /// The part where the scale is below 1, as it must be at one end.
    pub fn below_full(self) -> Self {
        let [(from, first), (to, last)] = self.ends;
        let full = || (from + (to - from) * (1.0 - first) / (last - first), 1.0);
        Self { ends: self.ends.map(|end| if end.1 > 1.0 { full() } else { end }), ..self }
    }

    /// The greatest scale at `at`, if it rises by 1 over `ramp` beyond the ends.
    /// The rise starts a little late, so that a knot may be moved by its spacing.
    pub fn allows(&self, at: f64, ramp: f64) -> f64 {
        let nearest = at.max(self.ends[0].0).min(self.ends[1].0);
        between(self.ends, nearest) + ((at - nearest).abs() / ramp - SPACING).max(0.0)
    }
}
