//! Keeps closed surfaces manifold for a reader that rounds to `f32` and joins corners by position.
//!
//! Detail that is finer than an `f32` goes, and corners that only touch are moved just apart.

use std::collections::{HashMap, HashSet};

use geometry::{Point, Vector};

use crate::export::piece::Piece;

/// Mending one triangle may spoil its neighbour. What is left after this many rounds is reported.
const MOST_ROUNDS: usize = 8;

/// Corners that touch move by this many steps of an `f32`.
const PARTING: f64 = 4.0;

/// The triangles of closed bodies, over corners that an `f32` holds exactly.
#[derive(Default)]
pub(super) struct Mesh {
    points: Vec<Point>,
    /// Each with a number for the face that it is part of. None once it has been taken out.
    triangles: Vec<Option<([usize; 3], usize)>>,
    /// For each point, the triangles that have or have had it.
    around: Vec<Vec<usize>>,
}

fn rounded(point: Point) -> Point {
    // Adding zero makes −0 and 0 one position.
    point.map(|part| f64::from(part as f32) + 0.0)
}

/// The distance from one `f32` to the next among `points`, within a factor of two.
fn step(points: &[Point]) -> f64 {
    points.iter().map(|point| point.coords.amax()).fold(0.0, f64::max) * f64::from(f32::EPSILON)
}

fn twice_the_area([a, b, c]: [Point; 3]) -> Vector {
    (b - a).cross(&(c - a))
}

fn rotations([a, b, c]: [usize; 3]) -> [[usize; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

impl Mesh {
    pub fn of<'a>(pieces: impl IntoIterator<Item = &'a Piece<'a>>) -> Self {
        let (mut mesh, mut faces) = (Self::default(), 0);
        for piece in pieces {
            let first = mesh.points.len();
            mesh.points.extend(piece.brep.vertices.iter().copied().map(rounded));
            let shifted = |(corners, face): ([usize; 3], usize)| Some((corners.map(|at| first + at), faces + face));
            mesh.triangles.extend(piece.triangles().map(shifted));
            faces += piece.brep.faces.len();
        }
        mesh
    }

    pub fn triangles(&self) -> impl Iterator<Item = [Point; 3]> {
        self.corners().map(|corners| self.places(corners))
    }

    /// A place where a reader would find a collapsed triangle, or the surface touching itself.
    pub fn fault(&self) -> Option<Point> {
        let collapsed = self.triangles().find(|&corners| twice_the_area(corners) == Vector::zeros());
        let touching = || self.coincident().first().or(self.repeated_sides().first().map(|side| &side[0])).copied();
        collapsed.map(|corners| corners[0]).or_else(|| touching().map(|point| self.points[point]))
    }

    pub fn mend(&mut self) {
        for round in 0..MOST_ROUNDS {
            let thin: Vec<usize> = (0..self.triangles.len()).filter(|&triangle| self.is_thin(triangle)).collect();
            let repeated = self.repeated_sides();
            if thin.is_empty() && repeated.is_empty() && self.coincident().is_empty() {
                return;
            }
            self.around = vec![Vec::new(); self.points.len()];
            (0..self.triangles.len()).for_each(|triangle| self.set(triangle, self.triangles[triangle]));
            repeated.into_iter().for_each(|side| self.split_diagonal(side));
            thin.into_iter().for_each(|triangle| self.remove_thin(triangle, round >= MOST_ROUNDS / 2));
            let moves: Vec<_> = self.coincident().into_iter().map(|point| (point, self.parted(point, round))).collect();
            moves.into_iter().for_each(|(point, place)| self.points[point] = place);
        }
    }

    fn corners(&self) -> impl Iterator<Item = [usize; 3]> {
        self.triangles.iter().flatten().map(|(corners, _)| *corners)
    }

    fn places(&self, corners: [usize; 3]) -> [Point; 3] {
        corners.map(|corner| self.points[corner])
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        (self.points[to] - self.points[from]).norm()
    }

    /// Whether rounding decides which way the triangle looks.
    fn is_thin(&self, triangle: usize) -> bool {
        self.triangles[triangle].is_some_and(|(corners, _)| {
            let longest = rotations(corners).map(|[a, b, _]| self.length(a, b)).into_iter().fold(0.0, f64::max);
            twice_the_area(self.places(corners)).norm() <= longest * step(&self.places(corners)) / 4.0
        })
    }

    /// The points in use that share their position with another.
    fn coincident(&self) -> Vec<usize> {
        let mut is_used = vec![false; self.points.len()];
        self.corners().flatten().for_each(|point| is_used[point] = true);
        let key = |point: usize| <[u64; 3]>::from(self.points[point].coords.map(f64::to_bits));
        let used = || (0..self.points.len()).filter(|&point| is_used[point]);
        let mut counts = HashMap::with_capacity(self.points.len());
        used().for_each(|point| *counts.entry(key(point)).or_insert(0) += 1);
        used().filter(|&point| counts[&key(point)] > 1).collect()
    }

    /// The edges with over two triangles, as when two faces are cut along the same diagonal.
    fn repeated_sides(&self) -> Vec<[usize; 2]> {
        let sides = self.corners().flat_map(rotations).map(|[from, to, _]| [from, to]);
        let mut sides: Vec<[usize; 2]> = sides.filter(|[from, to]| from < to).collect();
        sides.sort_unstable();
        sides.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
    }

    fn set(&mut self, triangle: usize, contents: Option<([usize; 3], usize)>) {
        self.triangles.resize(self.triangles.len().max(triangle + 1), None);
        self.triangles[triangle] = contents;
        for corner in contents.into_iter().flat_map(|(corners, _)| corners) {
            if !self.around[corner].contains(&triangle) {
                self.around[corner].push(triangle);
            }
        }
    }

    /// The triangles at `point`, each with its corners from that point on and its face.
    fn fan(&self, point: usize) -> impl Iterator<Item = (usize, [usize; 3], usize)> {
        self.around[point].iter().filter_map(move |&triangle| {
            let (corners, face) = self.triangles[triangle]?;
            Some((triangle, rotations(corners).into_iter().find(|turned| turned[0] == point)?, face))
        })
    }

    fn neighbours(&self, point: usize) -> HashSet<usize> {
        self.fan(point).map(|(_, [_, next, _], _)| next).collect()
    }

    /// Puts a corner in the middle of an edge, in a face that has it as a diagonal.
    fn split_diagonal(&mut self, [from, to]: [usize; 2]) {
        let along = |from: usize, to: usize| self.fan(from).filter(move |(_, corners, _)| corners[1] == to);
        let pair = along(from, to).find_map(|one| Some([one, along(to, from).find(|other| other.2 == one.2)?]));
        let middle = self.points.len();
        for (triangle, [a, b, c], face) in pair.into_iter().flatten() {
            self.points.resize(middle + 1, rounded(self.points[a].lerp(&self.points[b], 0.5)));
            self.around.resize(middle + 1, Vec::new());
            self.set(triangle, Some(([a, middle, c], face)));
            self.set(self.triangles.len(), Some(([middle, b, c], face)));
        }
    }

    /// Collapses a needle's short side or flips a cap's long one. If it `must`, it widens a triangle that is flat.
    fn remove_thin(&mut self, triangle: usize, must: bool) {
        let Some((corners, face)) = self.triangles[triangle].filter(|_| self.is_thin(triangle)) else { return };
        let mut sides = rotations(corners);
        sides.sort_by(|a, b| self.length(a[0], a[1]).total_cmp(&self.length(b[0], b[1])));
        let ([from, to, _], [a, b, c], step) = (sides[0], sides[2], step(&self.places(corners)));
        if self.length(from, to) <= 2.0 * step && self.collapse(from.max(to), from.min(to)) {
            return;
        }
        let across = self.fan(b).find(|(_, corners, _)| corners[1] == a);
        if let Some((other, [.., d], other_face)) = across
            && !must
            && d != c
            && !self.neighbours(c).contains(&d)
        {
            self.set(triangle, Some(([a, d, c], face)));
            self.set(other, Some(([d, b, c], other_face)));
        } else if must && twice_the_area(self.places(corners)) == Vector::zeros() {
            let aside = Vector::ith((self.points[b] - self.points[a]).iamin(), step);
            self.points[c] = rounded(self.points[c] + aside);
        }
    }

    /// Merges the point `gone` into its neighbour `kept`, unless that would pinch the surface.
    fn collapse(&mut self, gone: usize, kept: usize) -> bool {
        let (ours, theirs) = (self.neighbours(gone), self.neighbours(kept));
        if ours.intersection(&theirs).count() != 2 || ours.len() + theirs.len() == 6 {
            return false;
        }
        for (triangle, [_, b, c], face) in self.fan(gone).collect::<Vec<_>>() {
            self.set(triangle, (b != kept && c != kept).then_some(([kept, b, c], face)));
        }
        true
    }

    /// A new place for `point`, towards its own faces and so away from those that it touches.
    fn parted(&self, point: usize, round: usize) -> Point {
        let (mut towards, mut outward) = (Vector::zeros(), Vector::zeros());
        for (_, corners, _) in self.fan(point) {
            let [at, next, last] = self.places(corners);
            let [a, b] = [next, last].map(|end| (end - at).try_normalize(0.0).unwrap_or_default());
            towards += (a + b).try_normalize(0.0).unwrap_or_default() * (a - b).norm();
            outward += a.cross(&b);
        }
        let way = towards.try_normalize(1e-3).or(outward.try_normalize(0.0).map(|way| -way)).unwrap_or_else(Vector::z);
        // Equal bodies in one place move the same way, so after the first round they go different distances.
        let steps = PARTING + (round * (point % 7)) as f64;
        let ends: Vec<Point> = self.fan(point).flat_map(|(_, corners, _)| self.places(corners)).collect();
        rounded(self.points[point] + way * steps * step(&ends))
    }
}
