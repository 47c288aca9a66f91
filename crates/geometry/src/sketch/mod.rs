//! Points in space from a flat pointer, and the curves and surfaces that they control.
//!
//! After Nakajima, Agui and Hanyuda, "Solid Object Input System by Conformal Projection Method, Part II".

pub mod isometric;

mod closing;
mod curve;
mod draft;
mod grid;
mod sweep;

pub use closing::Closing;
pub use curve::curve;
pub use draft::{Draft, Stage};
pub use sweep::{MOST_FACETS, SweepError, sweep};
