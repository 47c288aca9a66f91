//! The camera as the tools see it: pixels to rays and back.

use bevy::prelude::*;
use geometry::{Frame, Point, Point2, Ray, Vector};

/// How the camera maps the scene to pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lens {
    /// In perspective, with this focal length in pixels.
    Perspective(f64),
    /// In parallel, with this many pixels to a metre.
    Parallel(f64),
}

/// Where the camera is. Pixels count from the window's top left.
#[derive(Resource, Debug, Clone, Copy, PartialEq)]
pub struct Viewpoint {
    /// The camera's position.
    pub eye: Point,
    /// The point that it orbits.
    pub focus: Point,
    /// The screen's right and up.
    pub frame: Frame,
    /// The pixel straight ahead.
    pub center: Point2,
    /// How it maps the scene to pixels.
    pub lens: Lens,
}

impl Default for Viewpoint {
    fn default() -> Self {
        let eye = Point::new(12.0, -18.0, 12.0);
        let frame = Frame::facing(&eye.coords.normalize());
        Self { eye, focus: Point::origin(), frame, center: Point2::new(640.0, 360.0), lens: Lens::Perspective(1000.0) }
    }
}

impl Viewpoint {
    /// The way that the camera looks.
    pub fn forward(&self) -> Vector {
        self.frame.up.cross(&self.frame.right)
    }

    /// The ray under a pixel.
    pub fn ray(&self, pixel: Point2) -> Ray {
        let across = self.frame.right * (pixel.x - self.center.x) - self.frame.up * (pixel.y - self.center.y);
        match self.lens {
            Lens::Perspective(focal) => {
                Ray { origin: self.eye, direction: (self.forward() * focal + across).normalize() }
            }
            Lens::Parallel(scale) => Ray { origin: self.eye + across / scale, direction: self.forward() },
        }
    }

    /// The length that one pixel covers at `point`; not positive behind the camera.
    pub fn pixel_size(&self, point: &Point) -> f64 {
        match self.lens {
            Lens::Perspective(focal) => (point - self.eye).dot(&self.forward()) / focal,
            Lens::Parallel(scale) => 1.0 / scale,
        }
    }

    /// The pixel at which a point in front of the camera appears.
    pub fn pixel(&self, point: &Point) -> Option<Point2> {
        let (size, flat) = (self.pixel_size(point), self.frame.flatten(&(point - self.eye.coords)));
        (size > 0.0).then(|| Point2::new(self.center.x + flat.x / size, self.center.y - flat.y / size))
    }

    /// Of `things`, the one that appears nearest to `pixel`, within `radius` pixels.
    pub(crate) fn nearest<T>(
        &self,
        pixel: Point2,
        radius: f64,
        things: impl IntoIterator<Item = T>,
        position: impl Fn(&T) -> Point,
    ) -> Option<T> {
        let gaps =
            things.into_iter().filter_map(|thing| Some(((self.pixel(&position(&thing))? - pixel).norm(), thing)));
        gaps.filter(|(gap, _)| *gap <= radius).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, thing)| thing)
    }
}
