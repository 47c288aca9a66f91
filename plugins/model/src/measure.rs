//! The figures that an architect asks of a massing model.

use std::sync::Arc;

use geometry::{
    Bounds, Point,
    construct::{HEADROOM, MOST_STOREYS},
};

use crate::{Shape, Shapes};

/// How far above its lowest point the footprint is taken, in metres. It clears the unevenness of a survey.
const PLINTH: f64 = 0.02;

/// The closed bodies of a model, measured. Where bodies overlap and are not joined, each counts.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Measures {
    /// The area that stands on the ground, in square metres.
    pub footprint: f64,
    /// From the lowest point to the highest, in metres.
    pub height: f64,
    /// How many storeys have any floor.
    pub storeys: usize,
    /// The floor of all storeys, in square metres.
    pub floor_area: f64,
}

impl Measures {
    /// Measures with a floor every `storey_height` metres in what is not constructed, unless no shown body is closed.
    pub fn of(buildings: &[Arc<Shapes>], storey_height: f64) -> Option<Self> {
        let closed = || buildings.iter().flat_map(|shapes| &shapes.0).filter(|shape| shape.figures.volume().is_some());
        let bounds = Bounds::around_all(closed().filter_map(Shape::bounds_above_ground))?;
        let section = |level: f64, with_constructed: bool| -> f64 {
            let triangles =
                closed().filter(|shape| with_constructed || shape.solid.structure.is_none()).flat_map(|shape| {
                    shape.whole.triangles.iter().map(|triangle| triangle.map(|corner| shape.whole.corners[corner].0))
                });
            triangles.map(|corners| shadow_above(corners, level)).sum()
        };
        let solid = Bounds::around_all(
            closed().filter(|shape| shape.solid.structure.is_none()).filter_map(|shape| shape.bounds),
        );
        let levels = (0..MOST_STOREYS).map(|storey| bounds.min.z + storey as f64 * storey_height + HEADROOM);
        let levels = levels.take_while(|&level| solid.is_some_and(|solid| level < solid.max.z));
        let floors = Vec::from_iter(levels.map(|level| section(level, false)));
        let constructed = || closed().filter_map(|shape| Some(&shape.solid.structure.as_ref()?.layout.storeys));
        let floor_area = floors
            .iter()
            .chain(constructed().flatten().map(|storey| &storey.gross_area))
            .fold(0.0, |sum, floor| sum + floor);
        Some(Self {
            footprint: section(bounds.min.z + PLINTH, true),
            height: bounds.size().z,
            storeys: constructed().map(Vec::len).fold(floors.len(), usize::max),
            floor_area,
        })
    }
}

/// The signed area in plan of the part of a triangle above `level`. Over a closed body these sum to its section.
fn shadow_above(corners: [Point; 3], level: f64) -> f64 {
    let whole = (corners[1] - corners[0]).xy().perp(&(corners[2] - corners[0]).xy()) / 2.0;
    let mut heights = corners.map(|corner| corner.z - level);
    heights.sort_by(f64::total_cmp);
    let tip = |own: f64, second: f64, third: f64| own / (own - second) * own / (own - third);
    match heights {
        [_, _, high] if high <= 0.0 => 0.0,
        [low, _, _] if low > 0.0 => whole,
        [low, middle, high] if middle <= 0.0 => whole * tip(high, middle, low),
        [low, middle, high] => whole * (1.0 - tip(low, middle, high)),
    }
}
