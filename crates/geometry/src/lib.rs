//! The boundary representation, and the methods that make and use it.
//!
//! Lengths are metres in `f64`, Z is up, and normals point out of the material.
//! Every result is deterministic. Nothing here reads a file or knows of Bevy.

pub mod brep;
#[doc(hidden)]
pub mod construct;
pub mod csg;
pub mod drawing;
pub mod elements;
pub mod linework;
#[doc(hidden)]
pub mod outline;
#[doc(hidden)]
pub mod roof;
pub mod sketch;
pub mod snap;
pub mod solidify;
pub mod subdivide;
pub mod tolerance;

mod bounds;
mod box_tree;
mod compat;
mod hull;
mod overlap;
mod planar;
mod plane;
mod problem;
mod ray;
mod shown;

pub use bounds::Bounds;
pub use brep::{Brep, Face, Source, Surface};
#[doc(hidden)]
pub use hull::Hull;
pub use nalgebra;
pub use plane::{Frame, Plane};
pub use problem::Problem;
pub use ray::Ray;

/// A place in the scene.
pub type Point = nalgebra::Point3<f64>;
/// A direction or displacement in the scene.
pub type Vector = nalgebra::Vector3<f64>;
/// A place in a plane or on a drawing.
pub type Point2 = nalgebra::Point2<f64>;
/// A direction or displacement in a plane.
pub type Vector2 = nalgebra::Vector2<f64>;
/// A turn about the origin.
pub type Rotation = nalgebra::UnitQuaternion<f64>;
/// A turn followed by a shift.
pub type Motion = nalgebra::Isometry3<f64>;

/// `vector` at length 1, unless it has no direction. Huge and tiny components are fine.
pub fn direction(vector: Vector) -> Option<Vector> {
    let largest = vector.amax();
    let usable = largest > 0.0 && vector.iter().all(|part| part.is_finite());
    usable.then(|| (vector / largest).normalize())
}

/// The point of the segment from `start` to `end` that is nearest to `point`.
pub fn nearest_on_segment(point: &Point, start: &Point, end: &Point) -> Point {
    let along = end - start;
    let share = (point - start).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    start + along * share.clamp(0.0, 1.0)
}

/// The least turn from one direction to another; none if they are opposite.
pub fn turn_between(from: &Vector, to: &Vector) -> Option<Rotation> {
    let parts = nalgebra::Quaternion::from_parts(from.norm() * to.norm() + from.dot(to), from.cross(to));
    Rotation::try_new(parts, tolerance::PARALLEL * from.norm() * to.norm())
}
