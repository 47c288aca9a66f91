//! Every tolerance that more than one place depends on.

/// Constructed points closer than this are one point, and a point this near a plane is on it.
///
/// Rounding error in a scene 100 km wide is a ten-thousandth of this; a hand is a thousand times coarser.
pub const COINCIDENT: f64 = 1e-6;

/// Directions are parallel when the sine of the angle between them is below this.
pub const PARALLEL: f64 = 1e-9;

/// How far surveyed vertices may lie off their face's plane. Most are within a tenth of it.
pub const SURVEY: f64 = 0.01;

/// Flat neighbours that meet at less than this many degrees show no line between them.
pub const FLAT_DEGREES: f64 = 1.0;

/// Where a curved face meets another at more than this many degrees, the edge is a crease.
pub const CREASE_DEGREES: f64 = 32.0;

/// Curved faces are meshed to within this share of their radius.
pub const CHORD_ERROR: f64 = 1e-3;

/// The largest coordinate that is accepted. It holds any map grid, with [`COINCIDENT`] still resolved.
pub const LARGEST_COORDINATE: f64 = 1e8;
