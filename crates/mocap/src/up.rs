//! Which of a source's axes points up.

use std::{f64::consts::PI, str::FromStr};

use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::Message;

/// An axis and its sign.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Up {
    axis: usize,
    is_negative: bool,
}

impl Up {
    /// As Motive has it.
    pub const Y: Self = Self { axis: 1, is_negative: false };
    /// As the model has it.
    pub const Z: Self = Self { axis: 2, is_negative: false };

    /// The axis that is nearest to a direction.
    pub(crate) fn along(direction: &Vector3<f64>) -> Self {
        Self { axis: direction.iamax(), is_negative: direction[direction.iamax()] < 0.0 }
    }

    /// The least turn that makes this axis +Z. A turn never mirrors, as swapping two axes would.
    pub(crate) fn turn(self) -> UnitQuaternion<f64> {
        let up = Vector3::ith(self.axis, if self.is_negative { -1.0 } else { 1.0 });
        UnitQuaternion::rotation_between(&up, &Vector3::z()).unwrap_or(UnitQuaternion::from_euler_angles(PI, 0.0, 0.0))
    }

    /// Turns a message so that this axis becomes +Z. A body's own axes are renamed in the same way.
    pub fn stand(self, message: &mut Message) {
        turn_message(message, self.turn());
    }
}

pub(crate) fn turn_message(message: &mut Message, turn: UnitQuaternion<f64>) {
    let matrix = turn.to_rotation_matrix().into_inner().map(f64::round);
    let turned = |point: [f64; 3]| <[f64; 3]>::from(matrix * Vector3::from(point));
    match message {
        Message::Pose(pose) => {
            let rotation = Quaternion::from(pose.rotation);
            pose.rotation = Quaternion::from_parts(rotation.w, matrix * rotation.imag()).coords.into();
            pose.position = turned(pose.position);
        }
        Message::Markers(markers) => markers.points.iter_mut().flatten().for_each(|point| *point = turned(*point)),
        Message::OfHand(own) => turn_message(&mut own.message, turn),
        _ => {}
    }
}

impl FromStr for Up {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim().trim_start_matches(['+', '-']);
        let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name));
        Ok(Self {
            axis: axis.ok_or("the up axis must be x, y or z, or -x, -y or -z")?,
            is_negative: text.trim().starts_with('-'),
        })
    }
}
