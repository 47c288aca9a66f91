//! The least-squares plane of a growing set of points.

use crate::{Plane, Point, Vector};

/// A plane fitted to all points so far. Adding a point takes constant time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    count: f64,
    mean: Point,
    /// The symmetric matrix of second moments: its diagonal, then yz, zx and xy.
    scatter: [f64; 6],
    /// Of either sign, and arbitrary while the points are in line.
    pub normal: Vector,
    /// The sum of the squared distances from the plane.
    misfit: f64,
    /// The mean squared distance from the points' long axis.
    width_squared: f64,
}

impl Fit {
    fn at(point: Point) -> Self {
        Self { count: 1.0, mean: point, scatter: [0.0; 6], normal: Vector::z(), misfit: 0.0, width_squared: 0.0 }
    }

    /// The fit of one or more points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = Self::at(points.next()?);
        Some(points.fold(first, |sums, point| sums.adding(&point)).solved())
    }

    /// The sums with `point`. The plane is out of date until they are solved.
    #[inline]
    fn adding(&self, point: &Point) -> Self {
        let (count, arm) = (self.count + 1.0, point - self.mean);
        let step = arm * (1.0 / count);
        let ([xx, yy, zz, yz, zx, xy], [x, y, z]) = (self.scatter, (step * self.count).into());
        let scatter = [xx + x * arm.x, yy + y * arm.y, zz + z * arm.z, yz + y * arm.z, zx + z * arm.x, xy + x * arm.y];
        Self { count, mean: self.mean + step, scatter, ..*self }
    }

    #[inline]
    fn solved(self) -> Self {
        let [xx, yy, zz, yz, zx, xy] = self.scatter;
        let mut fit = Self { misfit: 0.0, width_squared: 0.0, ..self };
        // The adjugate's largest eigenvector is the scatter's smallest, and it dominates if the points are at all flat.
        let (a, b, c) = (yy * zz - yz * yz, zz * xx - zx * zx, xx * yy - xy * xy);
        let (d, e, f) = (zx * xy - xx * yz, xy * yz - yy * zx, yz * zx - zz * xy);
        let column = if a >= b && a >= c {
            Vector::new(a, f, e)
        } else if b >= c {
            Vector::new(f, b, d)
        } else {
            Vector::new(e, d, c)
        };
        let (spread, guess) = (xx + yy + zz, times([a, b, c, d, e, f], &column));
        let length = guess.norm();
        if a + b + c > spread * spread * 1e-14 && length > 0.0 {
            fit.normal = guess * (1.0 / length);
            fit.misfit = fit.normal.dot(&times(self.scatter, &fit.normal));
            fit.width_squared = (a + b + c) / (spread * self.count);
        }
        fit
    }

    /// Whether `point` is so far off a firm plane that no tilt of it could reach it. Most points are.
    pub fn is_beyond_reach(&self, point: &Point, tolerance: f64) -> bool {
        let (arm, width) = (point - self.mean, self.width_squared * self.count);
        let most = 20.0 * tolerance * tolerance * (2.0 * width + arm.norm_squared());
        self.is_firm(tolerance) && arm.dot(&self.normal).powi(2) * width > most
    }

    /// The fit with `point`, unless no face that is flat within `tolerance` could hold them all.
    ///
    /// The test is on the growth of the misfit, so a point far from a narrow run may tilt the plane
    /// freely, while one beside a broad run may not.
    #[inline]
    pub fn admit(&self, point: &Point, tolerance: f64) -> Option<Self> {
        let allowed = tolerance * tolerance;
        if self.is_beyond_reach(point, tolerance) {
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

    /// Whether a `ring` of the points is within `tolerance` of this plane, or of the one that a face would be given.
    /// Least squares lean towards crowded corners, and leave a lone one farther off than it need be.
    pub fn is_flat(&self, ring: impl Iterator<Item = Point> + Clone, tolerance: f64) -> bool {
        let by_area = || {
            let arms = ring.clone().map(|point| point - self.mean);
            let area: Vector = arms.clone().zip(arms.cycle().skip(1)).map(|(from, to)| from.cross(&to)).sum();
            area.try_normalize(0.0).map(|normal| Self { normal, ..*self })
        };
        let warp = self.warp(ring.clone());
        warp <= tolerance || warp <= 2.0 * tolerance && by_area().is_some_and(|fit| fit.warp(ring) <= tolerance)
    }

    /// The greatest distance of `points` from the plane.
    pub fn warp(&self, points: impl IntoIterator<Item = Point>) -> f64 {
        if self.width_squared == 0.0 {
            return 0.0;
        }
        points.into_iter().map(|point| self.normal.dot(&(point - self.mean)).abs()).fold(0.0, f64::max)
    }
}

/// A symmetric matrix, stored as [`Fit::scatter`] is, times a vector.
fn times([xx, yy, zz, yz, zx, xy]: [f64; 6], vector: &Vector) -> Vector {
    let (x, y, z) = (vector.x, vector.y, vector.z);
    Vector::new(xx * x + xy * y + zx * z, xy * x + yy * y + yz * z, zx * x + yz * y + zz * z)
}
