//! From the model to the picture.
//!
//! The stages work in picture space: right, up and nearness, counted in grains. A grain is far below
//! anything visible and far above rounding error. Planes stay planes there, in perspective too.

use crate::{Bounds, Frame, Plane, Point, Point2, Vector, direction};

/// Where the eye is. Z is up in the picture; looking straight down, X is to the right.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Camera {
    /// Endlessly far away in this direction from the model.
    Parallel(Vector),
    /// At a point. The picture lies in the plane through the target, which is its origin.
    Perspective {
        /// The eye.
        eye: Point,
        /// What is in the middle of the picture.
        target: Point,
        /// The angle from the picture's bottom to its top, in degrees.
        field_of_view: f64,
        /// The picture's width over its height.
        aspect: f64,
    },
}

/// Towards the lamp, which is above the viewer's left shoulder: right, up and back. Its length is 1.
const LAMP: [f64; 3] = [-0.48, 0.6, 0.64];

pub(super) struct Projection {
    axes: Frame,
    /// From the model to the eye.
    pub back: Vector,
    /// The model's point at the origin of picture space.
    origin: Point,
    /// Metres to a grain; a power of two.
    grain: f64,
    lens: Option<Lens>,
}

struct Lens {
    /// From the eye to the picture.
    distance: f64,
    /// From the eye to the far side of the model, roughly.
    reach: f64,
    /// Half the picture's width and height.
    half: Point2,
}

impl Projection {
    /// The projection of a model within `bounds`, unless the camera looks nowhere.
    pub fn new(camera: &Camera, bounds: &Bounds) -> Option<Self> {
        let size = bounds.size().norm();
        let (back, origin, grain, lens) = match *camera {
            Camera::Parallel(back) => (back, bounds.center(), (size * 2e-9).min(1e-7).max(size * 2e-13), None),
            Camera::Perspective { eye, target, field_of_view, aspect } => {
                let distance = (eye - target).norm();
                let rise = distance * (field_of_view / 2.0).to_radians().tan();
                let half = Point2::new(rise * aspect, rise);
                let lens = Lens { distance, reach: (bounds.center() - eye).norm() + size / 2.0, half };
                (eye - target, eye, half.coords.min() * 2e-9, Some(lens))
            }
        };
        let (back, grain) = (direction(back)?, grain.log2().floor().exp2());
        grain.is_normal().then(|| Self { axes: Frame::facing(&back), back, origin, grain, lens })
    }

    /// A model's point in picture space.
    pub fn project(&self, point: &Point) -> Point {
        let arm = point - self.origin;
        let nearness = self.lens.as_ref().map_or_else(|| arm.dot(&self.back), |lens| lens.reach);
        Point::new(arm.dot(&self.axes.right), arm.dot(&self.axes.up), nearness)
            * (self.magnification(point) / self.grain)
    }

    /// The model's point at a point of picture space.
    pub fn unproject(&self, point: &Point) -> Point {
        let place = point.coords * self.grain;
        let across = self.axes.right * place.x + self.axes.up * place.y;
        match &self.lens {
            None => self.origin + across + self.back * place.z,
            Some(lens) => self.origin + (across - self.back * lens.distance) * (lens.reach / place.z),
        }
    }

    /// The same projection with grains so many times smaller.
    pub fn finer(self, times: f64) -> Self {
        Self { grain: self.grain / times, ..self }
    }

    /// The length on the drawing of a metre at `point`.
    pub fn magnification(&self, point: &Point) -> f64 {
        self.lens.as_ref().map_or(1.0, |lens| lens.distance / (self.origin - point).dot(&self.back))
    }

    /// A point of picture space on the drawing.
    pub fn on_drawing(&self, point: &Point2) -> Point2 {
        let shift = if self.lens.is_some() { Point2::origin() } else { self.axes.flatten(&self.origin) };
        shift + point.coords * self.grain
    }

    /// The eye, unless it is endlessly far away.
    pub fn eye(&self) -> Option<Point> {
        self.lens.as_ref().map(|_| self.origin)
    }

    /// How near to the eye things are cut off.
    pub fn near(&self) -> f64 {
        self.lens.as_ref().map_or(0.0, |lens| lens.reach * 1e-4)
    }

    /// The corners of a perspective's frame on the drawing.
    pub fn frame(&self) -> Option<[Point2; 2]> {
        self.lens.as_ref().map(|lens| [-lens.half, lens.half])
    }

    /// Whether a segment of picture space runs along the frame.
    pub fn is_on_frame(&self, ends: &[Point2; 2]) -> bool {
        let Some(lens) = &self.lens else { return false };
        let is_at =
            |axis: usize, limit: f64| ends.iter().all(|end| (end[axis] * self.grain / limit - 1.0).abs() < 1e-6);
        (0..2).any(|axis| is_at(axis, lens.half[axis]) || is_at(axis, -lens.half[axis]))
    }

    /// The outward planes of what a perspective takes in.
    pub fn limits(&self) -> Vec<Plane> {
        let Some(lens) = &self.lens else { return Vec::new() };
        let Frame { right, up } = self.axes;
        let sides = [(right, lens.half.x), (-right, lens.half.x), (up, lens.half.y), (-up, lens.half.y)];
        let side = |(out, half): (Vector, f64)| {
            Plane::through(&self.origin, (out * lens.distance + self.back * half).normalize())
        };
        let near = Plane::through(&(self.origin - self.back * self.near()), self.back);
        std::iter::once(near).chain(sides.map(side)).collect()
    }

    /// How light a surface with this unit normal is. Those that face away from the lamp still differ.
    pub fn tone(&self, normal: &Vector) -> f64 {
        0.5 + 0.5 * normal.dot(&self.lamp())
    }

    /// From the model to the lamp.
    pub fn lamp(&self) -> Vector {
        self.axes.right * LAMP[0] + self.axes.up * LAMP[1] + self.back * LAMP[2]
    }

    /// A point's place on the drawing in a parallel view.
    pub fn flatten(&self, point: &Point) -> Point2 {
        self.axes.flatten(point)
    }
}
