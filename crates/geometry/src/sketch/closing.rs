//! Turns a swept surface into a sheet, or into a closed body.

use super::{
    SweepError,
    grid::{Grid, add_facet},
};
use crate::{Brep, Face, Point, Source, Vector, planar, tolerance::COINCIDENT};

/// What is added to a swept surface.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Closing {
    /// Nothing: it stays an open sheet.
    None,
    /// A base between the rails, and a face at each end.
    Caps,
    /// A second surface this far inside, and a rim.
    Thickness(f64),
}

impl Closing {
    pub(super) fn apply(self, grid: &Grid, sections: usize, source: Source) -> Result<Brep, SweepError> {
        let mut brep = Brep { vertices: grid.points.clone(), faces: Vec::with_capacity(2 * grid.points.len()) };
        let is_inside_out = looks_inward(grid);
        // A sheet's side is known now, which spares a second pass over its faces.
        let wound =
            |[a, b, c, d]: [usize; 4]| if self == Self::None && is_inside_out { [a, d, c, b] } else { [a, b, c, d] };
        grid.facets().for_each(|(_, corners)| add_facet(&mut brep, wound(corners), source));
        match self {
            Self::None => {}
            Self::Caps => cap(&mut brep, grid, sections, source)?,
            Self::Thickness(thickness) => {
                thicken(&mut brep, grid, if is_inside_out { thickness } else { -thickness }, source)?
            }
        }
        if self != Self::None && brep.volume() < 0.0 {
            brep.faces.iter_mut().for_each(Face::flip);
        }
        if self != Self::None || grid.has_shared_vertices() {
            brep.compact();
        }
        Ok(brep)
    }
}

fn facet_area(points: &[Point], [a, b, c, d]: [usize; 4]) -> Vector {
    (points[c] - points[a]).cross(&(points[d] - points[b])) / 2.0
}

/// Whether the facets face the chords between the rails or, where the sections are straight, the ground.
fn looks_inward(grid: &Grid) -> bool {
    let (mut bulge, mut total, mut area) = (0.0, Vector::zeros(), 0.0);
    for (row, corners) in grid.facets() {
        let [start, end] = [0, grid.columns - 1].map(|column| grid.points[grid.vertex(row, column)]);
        let middle = nalgebra::center(&grid.points[corners[0]], &grid.points[corners[1]]);
        let facet = facet_area(&grid.points, corners);
        bulge += facet.dot(&(middle - crate::nearest_on_segment(&middle, &start, &end)));
        total += facet;
        area += facet.abs().sum();
    }
    if bulge.abs() > COINCIDENT * area { bulge < 0.0 } else { total.z < 0.0 }
}

fn cap(brep: &mut Brep, grid: &Grid, sections: usize, source: Source) -> Result<(), SweepError> {
    let last = grid.columns - 1;
    let mut base = Brep { vertices: std::mem::take(&mut brep.vertices), faces: Vec::new() };
    for row in grid.strips() {
        add_facet(
            &mut base,
            [(row, 0), (row + 1, 0), (row + 1, last), (row, last)].map(|(row, column)| grid.vertex(row, column)),
            source,
        );
    }
    brep.faces.extend(as_one_if_flat(&base, source).unwrap_or(base.faces));
    brep.vertices = base.vertices;

    for (row, section) in [(0, 1), (grid.rows() - 1, sections)].into_iter().filter(|_| !grid.is_ring) {
        let mut end = Face::flat((0..grid.columns).map(|column| grid.vertex(row, column)).collect(), source);
        if row == 0 {
            end.flip();
        }
        let plane = brep.plane(&end).filter(|_| brep.area_vector(&end).norm() > COINCIDENT);
        let plane = plane.ok_or(SweepError::NothingToCap { section })?;
        if end.outer.iter().all(|&vertex| plane.distance(&brep.vertices[vertex]).abs() <= COINCIDENT / 10.0) {
            brep.faces.push(end);
        } else {
            brep.triangulate(&end).into_iter().for_each(|[a, b, c]| add_facet(brep, [a, b, c, c], source));
        }
    }
    Ok(())
}

/// The faces united, if they all lie in one plane and look the same way.
fn as_one_if_flat(strip: &Brep, source: Source) -> Option<Vec<Face>> {
    let plane = strip.plane(strip.faces.first()?)?;
    let lies_flat = |face: &Face| {
        strip.area_vector(face).dot(&plane.normal) > 0.0
            && face.outer.iter().all(|&vertex| plane.distance(&strip.vertices[vertex]).abs() <= COINCIDENT / 10.0)
    };
    strip
        .faces
        .iter()
        .all(lies_flat)
        .then(|| planar::faces_left_of(&border(strip), &strip.vertices, &plane.normal, source))
}

/// The sides that no other face shares, as their faces run.
fn border(sheet: &Brep) -> Vec<[usize; 2]> {
    let directed = |side: &crate::brep::EdgeUse| if side.forward { side.ends } else { [side.ends[1], side.ends[0]] };
    sheet.edges().open().map(|uses| directed(&uses[0])).collect()
}

/// Adds a copy of the sheet, `shift` along its normals, and the rim between the two.
fn thicken(brep: &mut Brep, grid: &Grid, shift: f64, source: Source) -> Result<(), SweepError> {
    let (rim, copy) = (border(brep), grid.points.len());
    brep.vertices.extend(grid.points.iter().zip(grid.normals()).map(|(point, normal)| point + normal * shift));
    for (row, [a, b, c, d]) in grid.facets() {
        let moved = [a, d, c, b].map(|vertex| vertex + copy);
        if facet_area(&brep.vertices, moved).dot(&facet_area(&brep.vertices, [a, b, c, d])) > 0.0 {
            return Err(SweepError::TooThick { thickness: shift.abs(), section: grid.sections[row] });
        }
        add_facet(brep, moved, source);
    }
    rim.into_iter().for_each(|[from, to]| add_facet(brep, [to, from, from + copy, to + copy], source));
    Ok(())
}
