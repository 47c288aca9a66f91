//! Pens and colours.

use geometry::drawing::LineKind;

/// Red, green and blue.
pub(super) type Colour = [u8; 3];

pub(super) const INK: Colour = [22, 22, 26];
pub(super) const PAPER: Colour = [255; 3];
/// The fill of a section's cut.
pub(super) const POCHE: Colour = [84, 86, 94];

/// A hidden line's dash and gap, in widths of its pen.
pub(super) const DASHES: [f64; 2] = [9.0, 6.0];

/// The colour of a tone from 0 to 1: cool in shadow and warm in light, like a white model.
pub(super) fn colour_of(tone: f64) -> Colour {
    let (shadow, light) = ([130.0, 134.0, 144.0], [255.0, 253.0, 247.0]);
    [0, 1, 2].map(|part| (shadow[part] + (light[part] - shadow[part]) * tone).round() as u8)
}

/// What a line is drawn with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pen {
    Model(LineKind),
    Ground,
    Note,
    Frame,
}

impl Pen {
    /// The layers from the bottom up, each with its pens.
    pub const LAYERS: [(&str, &[Self]); 5] = [
        ("hidden", &[Self::Model(LineKind::Hidden)]),
        ("creases", &[Self::Model(LineKind::Crease)]),
        ("outlines", &[Self::Model(LineKind::Outline), Self::Model(LineKind::Profile)]),
        ("section", &[Self::Model(LineKind::Cut)]),
        ("annotations", &[Self::Note, Self::Frame, Self::Ground]),
    ];

    /// The width in millimetres, from the usual series of technical pens.
    pub fn width(self) -> f64 {
        match self {
            Self::Model(LineKind::Hidden | LineKind::Crease) | Self::Note => 0.13,
            Self::Model(LineKind::Outline) => 0.25,
            Self::Model(LineKind::Profile) | Self::Frame => 0.35,
            Self::Model(LineKind::Cut) => 0.5,
            Self::Ground => 0.7,
        }
    }

    pub fn colour(self) -> Colour {
        if self.is_dashed() { [72, 76, 88] } else { INK }
    }

    pub fn is_dashed(self) -> bool {
        self == Self::Model(LineKind::Hidden)
    }
}
