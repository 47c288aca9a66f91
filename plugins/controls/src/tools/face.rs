//! What the tools that place face elements share.

use geometry::{Point, Vector, snap::Snapped};
use scene::parts::{Element, Node};

use crate::{Addition, Device, context::ToolContext};

/// The plane that a disc means. One that is flown cannot feel the ground, so it is kept out of it.
pub(super) fn plane_of_disc(context: &mut ToolContext, position: Point, normal: Vector) -> Snapped {
    let mut aim = context.snap_plane(position, normal, context.reach(), &[]);
    if context.hand.device == Device::Gamepad {
        aim.position.z = aim.position.z.max(0.0);
    }
    context.show_figures(aim.position, Some(aim.normal), &[]);
    aim
}

pub(super) fn flat(aim: &Snapped) -> Option<Addition> {
    Some(Addition::Node(Node::Element(Element::flat(aim.position, aim.normal))))
}
