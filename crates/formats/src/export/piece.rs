//! The model as every writer wants it: materials by number, and faces as polygons that a format allows.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use geometry::{Bounds, Brep, Face, Point, Vector, tolerance::COINCIDENT};

use super::{Contents, NamedBody, NamedLines, Paint};
use crate::import::Georeference;

/// Within this many metres of the origin, an `f32` is good to 0.03 mm.
const NEAR: f64 = 1024.0;

pub(super) struct Prepared<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub line_sets: Vec<LineSet<'a>>,
    /// The materials that some face has.
    pub paints: Vec<&'a Paint>,
    pub georeference: Option<&'a Georeference>,
    plain: &'a Paint,
}

/// A body that has faces, and no vertex that they do not use.
pub(super) struct Piece<'a> {
    pub name: &'a str,
    pub brep: Cow<'a, Brep>,
    /// For each face, an index into [`Prepared::paints`].
    pub paints: Vec<usize>,
}

/// At least one line, over vertices that they share.
pub(super) struct LineSet<'a> {
    pub name: &'a str,
    pub vertices: Vec<Point>,
    pub lines: Vec<[usize; 2]>,
}

impl<'a> LineSet<'a> {
    fn new(&NamedLines { name, lines }: &NamedLines<'a>) -> Self {
        let (mut vertices, mut index_of) = (Vec::new(), HashMap::new());
        let mut index = |point: Point| {
            *index_of.entry(point.coords.map(|part| (part + 0.0).to_bits())).or_insert_with(|| {
                vertices.push(point);
                vertices.len() - 1
            })
        };
        let lines = lines.iter().map(|line| line.map(&mut index)).collect();
        Self { name, vertices, lines }
    }
}

/// A point to measure `f32` coordinates from: the origin, unless `vertices` reach far from it.
pub(super) fn anchor(vertices: &[Point]) -> Vector {
    // Multiples of 8 m are themselves exact in an `f32`, as far out as a scene can reach.
    let middle = |bounds: Bounds| bounds.center().coords.map(|part| (part / 8.0).round() * 8.0);
    Bounds::around(vertices.iter().copied()).filter(|_| is_far(vertices)).map_or_else(Vector::zeros, middle)
}

fn is_far(vertices: &[Point]) -> bool {
    vertices.iter().any(|point| point.coords.amax() > NEAR)
}

/// A face, or a triangle of one.
pub(super) struct Polygon {
    pub corners: Vec<usize>,
    pub face: usize,
}

impl<'a> Prepared<'a> {
    pub fn new(contents: &'a Contents) -> Self {
        let mut paints: Vec<&Paint> = Vec::new();
        let mut number = |body: usize, face: &Face| {
            let paint =
                contents.body_paints.get(&body).or(contents.paints.get(&face.source)).unwrap_or(&contents.plain);
            paints.iter().position(|&known| known == paint).unwrap_or_else(|| {
                paints.push(paint);
                paints.len() - 1
            })
        };
        let piece = |(body, &NamedBody { name, brep }): (usize, &NamedBody<'a>)| {
            let used: HashSet<&usize> = brep.faces.iter().flat_map(Face::rings).flatten().collect();
            let mut brep = Cow::Borrowed(brep);
            if used.len() < brep.vertices.len() {
                brep.to_mut().compact();
            }
            Piece { name, paints: brep.faces.iter().map(|face| number(body, face)).collect(), brep }
        };
        let pieces =
            contents.bodies.iter().enumerate().filter(|(_, body)| !body.brep.faces.is_empty()).map(piece).collect();
        let line_sets = contents.lines.iter().filter(|set| !set.lines.is_empty()).map(LineSet::new).collect();
        Self { pieces, line_sets, paints, georeference: contents.georeference, plain: &contents.plain }
    }

    /// Whether some face has a material of its own.
    pub fn is_painted(&self) -> bool {
        self.paints.iter().any(|&paint| paint != self.plain)
    }

    /// The material of a face of `piece`.
    pub fn paint(&self, piece: &Piece, face: usize) -> &Paint {
        self.paints[piece.paints[face]]
    }

    /// The box around all pieces.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::around_all(self.pieces.iter().filter_map(|piece| piece.brep.bounds()))
    }

    /// Each piece, with the number of vertices before it.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Piece<'a>)> {
        self.pieces
            .iter()
            .scan(0, |next, piece| Some((std::mem::replace(next, *next + piece.brep.vertices.len()), piece)))
    }

    /// Each set of lines, with the number of vertices before it. Those of all bodies come first.
    pub fn numbered_lines(&self) -> impl Iterator<Item = (usize, &LineSet<'a>)> {
        let first = self.pieces.iter().map(|piece| piece.brep.vertices.len()).sum();
        self.line_sets.iter().scan(first, |next, set| Some((std::mem::replace(next, *next + set.vertices.len()), set)))
    }

    /// A different name for each piece: `allowed` makes one that the format can hold, and `taken` are not to be used.
    pub fn unique_names(&self, taken: &[&str], allowed: impl Fn(&str) -> String) -> Vec<String> {
        let mut names = Names::default();
        taken.iter().for_each(|name| _ = names.claim(name));
        let name = |piece: &Piece| allowed(if piece.name.trim().is_empty() { "body" } else { piece.name });
        self.pieces.iter().map(|piece| names.claim(&name(piece))).collect()
    }

    /// The EPSG number of the map's reference system, if it is named by just one.
    pub fn epsg_code(&self) -> Option<u32> {
        self.georeference?.epsg_code()
    }
}

/// The names that are in use, whatever their case, each with the last number that was put after it.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    /// `wanted` if it is free, or else the first of `wanted-2`, `wanted-3`, … that is.
    pub fn claim(&mut self, wanted: &str) -> String {
        let (key, mut name) = (wanted.to_lowercase(), wanted.to_owned());
        let mut number = self.0.get(&key).copied().unwrap_or(1);
        while self.0.contains_key(&name.to_lowercase()) {
            number += 1;
            name = format!("{wanted}-{number}");
        }
        self.0.insert(name.to_lowercase(), 1);
        self.0.insert(key, number);
        name
    }
}

impl Piece<'_> {
    /// Whether it is closed. If not, a warning says so, and what follows from that in this format.
    pub fn is_solid(&self, consequence: &str, warnings: &mut Vec<String>) -> bool {
        let is_closed = self.brep.is_closed();
        warnings.extend((!is_closed).then(|| format!("{:?} is open, so {consequence}", self.name)));
        is_closed
    }

    /// A point to measure `f32` coordinates from: the origin, unless the piece reaches far from it.
    pub fn anchor(&self) -> Vector {
        anchor(&self.brep.vertices)
    }

    /// Whether `f32` coordinates would move its corners noticeably.
    pub fn is_far(&self) -> bool {
        is_far(&self.brep.vertices)
    }

    /// All faces as triangles, each with its face's index.
    pub fn triangles(&self) -> impl Iterator<Item = ([usize; 3], usize)> {
        (0..self.brep.faces.len()).flat_map(|face| self.triangles_of(face).map(move |corners| (corners, face)))
    }

    /// The faces that are flat, convex quadrilaterals, which any reader fills rightly, and triangles for the rest.
    pub fn quads_and_triangles(&self) -> Vec<Polygon> {
        let polygons = self.brep.faces.iter().enumerate().flat_map(|(index, face)| {
            let is_whole = face.outer.len() == 4 && self.is_convex(face) && self.is_flat(face, COINCIDENT);
            let rings =
                if is_whole { vec![face.outer.clone()] } else { self.triangles_of(index).map(Vec::from).collect() };
            rings.into_iter().map(move |corners| Polygon { corners, face: index })
        });
        polygons.collect()
    }

    /// A face as its outline and holes if it is simple and flat to within `tolerance`, or else as triangles.
    pub fn flat_polygons(&self, index: usize, tolerance: f64) -> Vec<Vec<Vec<usize>>> {
        let face = &self.brep.faces[index];
        if self.is_flat(face, tolerance) && !self.crosses_itself(index) {
            vec![face.rings().cloned().collect()]
        } else {
            self.triangles_of(index).map(|corners| vec![corners.to_vec()]).collect()
        }
    }

    fn triangles_of(&self, face: usize) -> impl Iterator<Item = [usize; 3]> {
        self.brep.triangulate(&self.brep.faces[face]).into_iter().filter(|[a, b, c]| a != b && b != c && c != a)
    }

    fn is_flat(&self, face: &Face, tolerance: f64) -> bool {
        self.brep.plane(face).is_some_and(|plane| {
            face.rings().flatten().all(|&vertex| plane.distance(&self.brep.vertices[vertex]).abs() <= tolerance)
        })
    }

    /// Such a face cannot be filled without a triangle that looks the other way.
    fn crosses_itself(&self, face: usize) -> bool {
        let normal = self.brep.normal(&self.brep.faces[face]).unwrap_or_default();
        self.triangles_of(face).any(|corners| {
            let [a, b, c] = corners.map(|vertex| self.brep.vertices[vertex]);
            (b - a).cross(&(c - a)).dot(&normal) < -COINCIDENT * COINCIDENT
        })
    }

    fn is_convex(&self, face: &Face) -> bool {
        let Some(normal) = self.brep.normal(face).filter(|_| face.holes.is_empty()) else { return false };
        let corner = |place: usize| self.brep.vertices[face.outer[place % face.outer.len()]];
        (0..face.outer.len()).all(|place| {
            let (before, after) = (corner(place + 1) - corner(place), corner(place + 2) - corner(place + 1));
            before.cross(&after).dot(&normal) > COINCIDENT * before.norm() * after.norm()
        })
    }
}

impl Paint {
    /// Red, green, blue and opacity, from 0 to 1.
    pub(super) fn shares(&self) -> [f64; 4] {
        self.rgba.map(|part| f64::from(part) / 255.0)
    }
}
