//! The slow oracle: a ray for each place, held against every face.

use planewright_geometry::{
    Brep, Frame, Point, Point2, Ray, Surface, Vector,
    brep::ring_sides,
    drawing::{Camera, Region, Settings, Trace},
};

use crate::draw;

fn contains(rings: &[Trace], at: &Point2) -> bool {
    let crosses = |[a, b]: &[Point2; 2]| (a.y > at.y) != (b.y > at.y) && ((b - a).perp(&(at - a)) > 0.0) == (b.y > a.y);
    rings.iter().flat_map(|ring| ring_sides(&ring.points)).filter(crosses).count() % 2 == 1
}

/// The ray through a place on the drawing.
fn ray(camera: &Camera, at: &Point2) -> Ray {
    let across = |back: &Vector| Frame::facing(back).right * at.x + Frame::facing(back).up * at.y;
    match *camera {
        Camera::Parallel(back) => {
            let back = back.normalize();
            Ray { origin: Point::from(across(&back) + back * 1e5), direction: -back }
        }
        Camera::Perspective { eye, target, .. } => {
            Ray { origin: eye, direction: (target + across(&(eye - target).normalize()) - eye).normalize() }
        }
    }
}

/// The direction of the lamp, which is above the viewer's left shoulder.
fn lamp(camera: &Camera) -> Vector {
    let back = -ray(camera, &Point2::origin()).direction;
    Frame::facing(&back).right * -0.48 + Frame::facing(&back).up * 0.6 + back * 0.64
}

/// Holds the regions and shadows at `count` places against the first face that a ray meets there.
#[track_caller]
pub fn assert_agrees_with_rays(bodies: &[Brep], settings: &Settings, count: u32, tolerance: f64) {
    let mut with_shadows = *settings;
    with_shadows.shadows = settings.section.is_none();
    let drawing = draw(bodies, &with_shadows);
    let [low, high] = drawing.bounds;
    let borders = || drawing.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| ring_sides(&ring.points));
    for step in 1..=count {
        let shares = [0.754_877_666, 0.569_840_291].map(|stride| (f64::from(step) * stride).fract());
        let at = low + (high - low).component_mul(&Point2::from(shares).coords);
        let mut ray = ray(&settings.camera, &at);
        if let Some(plane) = settings.section {
            ray.origin = ray.at(ray.hit_plane(&plane).unwrap() - 1e-9);
            ray.origin += ray.direction * 2e-9;
        }
        let hits: Vec<(f64, usize, usize)> =
            (0..bodies.len()).filter_map(|body| ray.hit(&bodies[body]).map(|(far, face)| (far, body, face))).collect();
        let normal = |body: usize, face: usize| bodies[body].normal(&bodies[body].faces[face]).unwrap();
        let is_cut =
            settings.section.is_some() && hits.iter().any(|hit| normal(hit.1, hit.2).dot(&ray.direction) > 0.0);
        let nearest = hits.iter().map(|hit| hit.0).fold(f64::INFINITY, f64::min);
        let found: Vec<&Region> = drawing.regions.iter().filter(|region| contains(&region.rings, &at)).collect();
        assert!(found.len() <= 1, "regions overlap at {at}");
        let agrees = match found.first().map(|region| (region, region.face)) {
            None => hits.is_empty(),
            Some((_, None)) => is_cut,
            Some((region, Some(own))) => hits.iter().any(|&(far, body, face)| {
                let (ours, theirs) = (&bodies[region.body].faces[own], &bodies[body].faces[face]);
                let is_same_curve =
                    ours.surface != Surface::Flat && (ours.surface, ours.source) == (theirs.surface, theirs.source);
                !is_cut && far <= nearest + tolerance && body == region.body && (own == face || is_same_curve)
            }),
        };
        let gap = |side: [Point2; 2]| {
            let [point, a, b] = [at, side[0], side[1]].map(|point| Point::from(point.coords.push(0.0)));
            (planewright_geometry::nearest_on_segment(&point, &a, &b) - point).norm()
        };
        assert!(
            agrees || borders().any(|side| gap(side) < tolerance),
            "at {at} rays meet {hits:?}, not {:?}",
            found.first().map(|r| (r.body, r.face))
        );

        let Some(&(_, body, face)) = hits.iter().find(|hit| hit.0 == nearest && with_shadows.shadows) else { continue };
        let lamp = lamp(&settings.camera);
        let slant = normal(body, face).dot(&lamp) * -normal(body, face).dot(&ray.direction).signum();
        let beam = Ray { origin: ray.at(nearest) + lamp * (1e-7 / slant.abs()), direction: lamp };
        let blocked = bodies.iter().filter_map(|body| Some(beam.hit(body)?.0)).reduce(f64::max);
        // An uneven face moves the edge of a shadow the more, the more the light grazes it.
        let mut fringes = drawing.shadows.iter().flat_map(|ring| ring_sides(&ring.points)).chain(borders());
        assert!(
            contains(&drawing.shadows, &at) == (slant > 0.0 && blocked.is_some())
                || fringes.any(|side| gap(side) * slant.abs() < tolerance),
            "at {at} the lamp at the cosine {slant} is blocked after {blocked:?}"
        );
    }
}
