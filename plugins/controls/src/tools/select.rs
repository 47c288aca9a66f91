//! Selecting and moving, with nothing to place.

use super::{About, Family, Tool, Usage};
use crate::Device;

pub(crate) struct Select;

impl Tool for Select {
    fn about(&self, _: Device) -> About {
        let hint = "Drag a face to push or pull it, or drag a box to select. Ctrl adds. Right-drag orbits, with Shift pans; the wheel zooms.";
        let about = About::new("select", "select", "V", Family::Faces, hint);
        About { usage: Usage::Selects, button_hint: "selects the nearest", ..about }
    }
}
