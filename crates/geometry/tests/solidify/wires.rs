//! Frames to solve, and short ways to say what came of them.

use std::f64::consts::TAU;

use planewright_geometry::{
    Brep, Point, Source,
    brep::ring_sides,
    solidify::{Options, Solidified, solidify},
};

#[derive(Debug, Clone, Default)]
pub struct Wires {
    pub vertices: Vec<Point>,
    pub edges: Vec<[usize; 2]>,
}

impl Wires {
    pub fn path(mut self, points: &[[f64; 3]]) -> Self {
        let first = self.vertices.len();
        self.vertices.extend(points.iter().copied().map(Point::from));
        self.edges.extend((first + 1..self.vertices.len()).map(|vertex| [vertex - 1, vertex]));
        self
    }

    /// Rings of equal length, each joined to the next corner by corner.
    pub fn loft(mut self, rings: &[Vec<[f64; 3]>]) -> Self {
        for (level, ring) in rings.iter().enumerate() {
            let indices: Vec<usize> = (self.vertices.len()..).take(ring.len()).collect();
            self.vertices.extend(ring.iter().copied().map(Point::from));
            self.edges.extend(ring_sides(&indices));
            self.edges.extend(indices.iter().filter(|_| level > 0).map(|&vertex| [vertex - ring.len(), vertex]));
        }
        self
    }

    pub fn prism(self, plan: &[[f64; 2]], heights: &[f64]) -> Self {
        self.loft(&heights.iter().map(|&z| plan.iter().map(|&[x, y]| [x, y, z]).collect()).collect::<Vec<_>>())
    }

    pub fn block(self, [x, y, z]: [f64; 3], [far_x, far_y, top]: [f64; 3]) -> Self {
        self.prism(&[[x, y], [far_x, y], [far_x, far_y], [x, far_y]], &[z, top])
    }

    pub fn cube_in_a_cube(self, x: f64) -> Self {
        let first = self.vertices.len();
        let mut wires = self.block([x, 0.0, 0.0], [x + 3.0, 3.0, 3.0]).block([x + 1.0, 1.0, 1.0], [x + 2.0, 2.0, 2.0]);
        wires.edges.extend((first..first + 8).map(|vertex| [vertex, vertex + 8]));
        wires
    }

    /// Rings of `sides` corners, given by radius and height, between two tips on the axis.
    pub fn spindle(sides: usize, profile: &[(f64, f64)], tips: [f64; 2]) -> Self {
        let angle = |corner: usize| TAU * corner as f64 / sides as f64;
        let ring = |&(radius, z): &(f64, f64)| {
            (0..sides).map(|at| [radius * angle(at).cos(), radius * angle(at).sin(), z]).collect()
        };
        let mut wires = Self::default().loft(&profile.iter().map(ring).collect::<Vec<_>>());
        let count = wires.vertices.len();
        wires.vertices.extend(tips.map(|z| Point::new(0.0, 0.0, z)));
        wires.edges.extend((0..sides).flat_map(|corner| [[corner, count], [count - 1 - corner, count + 1]]));
        wires
    }

    pub fn solve(&self) -> Solidified {
        self.solve_with(|_| {})
    }

    pub fn solve_with(&self, set: impl FnOnce(&mut Options)) -> Solidified {
        let mut options = Options::default();
        set(&mut options);
        solidify(&self.vertices, &self.edges, &options, Source::Wireframe(0))
    }

    /// The one solid, found without complaint.
    #[track_caller]
    pub fn only_solid(&self) -> Brep {
        let found = self.solve();
        assert_eq!((found.search.solutions, messages(&found)), (1, String::new()), "{:?}", found.search);
        assert!(found.first().is_closed());
        found.first()
    }
}

pub fn cube() -> Wires {
    Wires::default().block([0.0; 3], [2.0; 3])
}

pub fn counts(found: &Solidified) -> [usize; 4] {
    let search = &found.search;
    [search.candidate_faces, search.combinations, search.orientable, search.solutions]
}

pub fn messages(found: &Solidified) -> String {
    found.problems.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join("\n")
}

#[track_caller]
pub fn assert_says(found: &Solidified, words: &str) {
    assert!(messages(found).contains(words), "{}", messages(found));
}
