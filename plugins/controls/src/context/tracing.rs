//! Finds places on the underlays, and snaps to their lines.

use geometry::{Plane, Point, Point2, Ray, Vector, nearest_on_segment, snap::Snapped};
use model::ItemId;

use super::ToolContext;

/// A plane snaps to a line if the sine of their angle is below this.
const NEARLY_PARALLEL: f64 = 0.12;

impl ToolContext<'_> {
    /// The underlay that `ray` meets first, and the place. A drawing's outermost lines need some room round them.
    pub(crate) fn on_underlay(&self, ray: &Ray) -> Option<(ItemId, Point)> {
        let hits = self.document.underlays().filter_map(|(id, underlay, tracing)| {
            let distance = ray.hit_plane(&Plane::through(&underlay.position, Vector::z()))?;
            let (point, half) = (ray.at(distance), tracing.size / 2.0);
            let is_on_it = ((underlay.locate(&point).coords - half).abs() - half).max() <= 0.1 * half.max();
            is_on_it.then_some((distance, id, Point::new(point.x, point.y, underlay.position.z)))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id, point)| (id, point))
    }

    /// The underlays' lines that pass within `reach` of `point` in plan, at its level.
    fn lines_near(&self, point: Point, reach: f64) -> impl Iterator<Item = [Point; 2]> {
        self.document.underlays().filter(|_| !self.hand.freehand).flat_map(move |(_, underlay, tracing)| {
            let (own, margin) = (underlay.locate(&point), reach / underlay.scale);
            let is_near = move |[a, b]: &&[Point2; 2]| (own.sup(&a.inf(b)).inf(&a.sup(b)) - own).amax() <= margin;
            let placed = move |end: &Point2| underlay.place(end).xy().coords.push(point.z).into();
            let lines = tracing.lines.iter().filter(is_near).map(move |ends| ends.each_ref().map(placed));
            lines.filter(move |[from, to]| (nearest_on_segment(&point, from, to) - point).norm() <= reach)
        })
    }

    /// The end of a line within `reach` of `point`, or else the nearest point of a line.
    pub(crate) fn on_line(&self, point: Point, reach: f64) -> Option<Point> {
        let (lines, gap) = (Vec::from_iter(self.lines_near(point, reach)), |other: &Point| (other - point).norm());
        let end = lines.iter().flatten().copied().filter(|end| gap(end) <= reach).min_by_key(|end| gap(end).to_bits());
        end.or_else(|| {
            lines.iter().map(|[from, to]| nearest_on_segment(&point, from, to)).min_by_key(|on| gap(on).to_bits())
        })
    }

    /// The wall on a line that a plane is nearly on.
    pub(crate) fn wall_on_line(&self, position: Point, normal: Vector, reach: f64) -> Option<Snapped> {
        let walls = self.lines_near(position, reach).filter_map(|[from, to]| {
            let across = geometry::direction((to - from).cross(&Vector::z()))?;
            let wall = Plane::through(&from, across * across.dot(&normal).signum());
            (across.cross(&normal).norm() < NEARLY_PARALLEL).then_some(wall)
        });
        let nearest = walls.min_by_key(|wall| wall.distance(&position).abs().to_bits())?;
        Some(Snapped::free(nearest.project(&position), nearest.normal))
    }
}
