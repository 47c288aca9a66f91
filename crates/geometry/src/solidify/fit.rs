//! The least-squares plane of a growing set of points.

use nalgebra::Matrix3;

use crate::{Plane, Point, Vector};

/// A plane fitted to all points so far. Adding a point takes constant time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    count: f64,
    mean: Point,
    scatter: Matrix3<f64>,
    /// Of either sign, and arbitrary while the points are in line.
    pub normal: Vector,
    /// The sum of the squared distances from the plane.
    misfit: f64,
    /// The mean squared distance from the points' long axis.
    width_squared: f64,
}

impl Fit {
    fn at(point: Point) -> Self {
        Self {
            count: 1.0,
            mean: point,
            scatter: Matrix3::zeros(),
            normal: Vector::z(),
            misfit: 0.0,
            width_squared: 0.0,
        }
    }

    /// The fit of one or more points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = Self::at(points.next()?);
        Some(points.fold(first, |sums, point| sums.adding(&point)).solved())
    }

    /// The sums with `point`. The plane is out of date until they are solved.
    fn adding(&self, point: &Point) -> Self {
        let (count, arm) = (self.count + 1.0, point - self.mean);
        let scatter = self.scatter + arm * (arm.transpose() * (self.count / count));
        Self { count, mean: self.mean + arm * (1.0 / count), scatter, ..*self }
    }

    fn solved(self) -> Self {
        let Self { count, scatter, .. } = self;
        let mut fit = Self { misfit: 0.0, width_squared: 0.0, ..self };
        // The adjugate's largest eigenvector is the scatter's smallest, and it dominates if the points are at all flat.
        let [x, y, z]: [Vector; 3] = [0, 1, 2].map(|axis| scatter.column(axis).into());
        let adjugate = Matrix3::from_columns(&[y.cross(&z), z.cross(&x), x.cross(&y)]);
        let spread = scatter.trace();
        let is_in_line = adjugate.trace() <= spread * spread * 1e-14;
        let guess = adjugate * adjugate.column(adjugate.diagonal().imax());
        if let Some(normal) = guess.try_normalize(0.0).filter(|_| !is_in_line) {
            fit.normal = normal;
            fit.misfit = normal.dot(&(scatter * normal));
            fit.width_squared = adjugate.trace() / spread / count;
        }
        fit
    }

    /// The fit with `point`, unless no face that is flat within `tolerance` could hold them all.
    ///
    /// The test is on the growth of the misfit, so a point far from a narrow run may tilt the plane
    /// freely, while one beside a broad run may not.
    pub fn admit(&self, point: &Point, tolerance: f64) -> Option<Self> {
        let allowed = tolerance * tolerance;
        // Most points are so far off a firm plane that no tilt of it could reach them, and need no new fit.
        let arm = point - self.mean;
        let leverage = 2.0 + arm.norm_squared() / (self.width_squared * self.count);
        if self.is_firm(tolerance) && arm.dot(&self.normal).powi(2) > 20.0 * allowed * leverage {
            return None;
        }
        let fit = self.adding(point).solved();
        (fit.misfit - self.misfit <= 9.0 * allowed && fit.misfit <= fit.count * allowed).then_some(fit)
    }

    /// Whether the points are so far from being in line that errors of `tolerance` hardly turn the plane.
    pub fn is_firm(&self, tolerance: f64) -> bool {
        self.width_squared > 25.0 * tolerance * tolerance
    }

    /// The normal on the side of `side`.
    pub fn normal_towards(&self, side: &Vector) -> Vector {
        if self.normal.dot(side) < 0.0 { -self.normal } else { self.normal }
    }

    pub fn plane(&self) -> Plane {
        Plane::through(&self.mean, self.normal)
    }

    /// The greatest distance of `points` from the plane.
    pub fn warp(&self, points: impl IntoIterator<Item = Point>) -> f64 {
        if self.width_squared == 0.0 {
            return 0.0;
        }
        points.into_iter().map(|point| self.normal.dot(&(point - self.mean)).abs()).fold(0.0, f64::max)
    }
}
