//! What each placing tool makes at a point and normal.

use geometry::{Frame, Point, Ray, Source, Vector, snap::Snapped};
use model::Patch;
use scene::parts::{Element, Node, Opening, Segment, elements::Curve, segment::Mode};

use crate::{Addition, Tool, bench::Bench};

/// The radius of a new curved element, and the size of a new segment, in metres.
const USUAL_SIZE: f64 = 2.0;

impl Bench<'_, '_> {
    /// What the tool in hand would add at `aim`. An opening goes on the element at index `wall`.
    pub(crate) fn addition_at(&self, aim: &Snapped, wall: Option<usize>) -> Option<Addition> {
        let Snapped { position, normal, .. } = *aim;
        let mut element = Element::flat(position, normal);
        Some(match self.session.tool {
            Tool::Wall | Tool::Roof => Addition::Node(Node::Element(element)),
            Tool::Curved => {
                element.curve = Some(Curve { radius: USUAL_SIZE, axis: Frame::facing(&normal).up });
                Addition::Node(Node::Element(element))
            }
            Tool::Preset(index) => Addition::Node(self.session.presets.get(index)?.placed(position, normal)),
            Tool::Opening(kind) => {
                let wall = wall.and_then(|index| Some((index, self.document.elements().nth(index)?.1)));
                Addition::Opening(Opening::new(kind, position, normal, wall))
            }
            Tool::Segment(preset) => {
                let mode = if self.session.cutting { Mode::Cut } else { Mode::Add };
                let mut segment = Segment::preset(preset, mode, position, USUAL_SIZE);
                segment.cuts_all = self.session.cutting;
                Addition::Segment(segment)
            }
            _ => return None,
        })
    }

    /// How far above the ground or a face the middle of what is placed goes.
    pub(super) fn lift(&self) -> f64 {
        if matches!(self.session.tool, Tool::Segment(_)) && !self.session.cutting { USUAL_SIZE / 2.0 } else { 0.0 }
    }

    /// `aim` as a flown disc means it, which cannot feel a wall or the ground, and the wall for an opening.
    ///
    /// An opening goes onto the face that is within `reach` before or behind it. A shape stays out of the ground.
    pub(super) fn landed(&self, mut aim: Snapped, reach: f64) -> (Snapped, Option<usize>) {
        if !matches!(self.session.tool, Tool::Opening(_)) {
            aim.position.z = aim.position.z.max(self.lift());
            return (aim, None);
        }
        let face = |way: f64| {
            let ray = Ray { origin: aim.position + aim.normal * way * reach, direction: aim.normal * -way };
            let (distance, shape, face, normal) = self.rebuilt.hit(&ray)?;
            let source = shape.brep.faces[face].source;
            let is_wall = distance <= 2.0 * reach && !matches!(source, Source::Opening(_));
            is_wall.then(|| ((distance - reach).abs(), ray.at(distance), normal, source))
        };
        match [1.0, -1.0].into_iter().filter_map(face).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, point, normal, source)) => {
                (Snapped::free(point, normal), if let Source::Element(index) = source { Some(index) } else { None })
            }
            None => {
                let wall = self.wall_near(aim.position, aim.normal, reach);
                (aim, wall)
            }
        }
    }

    /// The index of the element whose face a disc is held against, within `reach`.
    pub(super) fn wall_near(&self, position: Point, normal: Vector, reach: f64) -> Option<usize> {
        let gap = |element: &Element| {
            let probe = Opening::new(scene::parts::opening::Kind::Window, position, normal, Some((0, element)));
            let (on_wall, outward) = probe.place(Some(element));
            let gap = (on_wall - position).norm();
            // Of walls in one plane, the one whose element is nearest owns the spot.
            (gap <= reach && outward.dot(&normal).abs() > 0.7)
                .then(|| gap + (element.position - position).norm() / 100.0)
        };
        let gaps =
            self.document.elements().enumerate().filter_map(|(index, (_, element))| Some((gap(element)?, index)));
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
    }

    /// Adds what the prospect shows, and selects it.
    pub(crate) fn place(&mut self) {
        self.place_with(Patch::default());
    }

    /// The same, in one step with `more`.
    pub(super) fn place_with(&mut self, more: Patch) {
        if let Some(addition) = self.session.prospect.addition.take() {
            let (mut patch, id) = addition.patch(&self.document);
            patch.fill_from(more);
            self.commit("place", patch);
            self.session.selection = vec![id];
        }
    }
}
