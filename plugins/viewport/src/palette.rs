//! The colours that the viewport and the panels share, as sRGB.

/// Lines and text.
pub const INK: [u8; 3] = [44, 47, 54];
/// What is selected or about to be made.
pub const ACCENT: [u8; 3] = [24, 110, 214];
/// Open edges and problems.
pub const WARNING: [u8; 3] = [222, 84, 24];
/// What has snapped, and what is well.
pub const SNAPPED: [u8; 3] = [16, 142, 92];
/// The sky at the horizon, and straight up.
pub(crate) const HORIZON: [u8; 3] = [226, 234, 238];
pub(crate) const ZENITH: [u8; 3] = [116, 168, 226];
/// X, Y and Z.
pub const AXES: [[u8; 3]; 3] = [[206, 66, 66], [64, 150, 70], [60, 104, 206]];

pub(crate) fn tint([red, green, blue]: [u8; 3], opacity: f32) -> bevy::color::Color {
    bevy::color::Alpha::with_alpha(&bevy::color::Color::srgb_u8(red, green, blue), opacity)
}
