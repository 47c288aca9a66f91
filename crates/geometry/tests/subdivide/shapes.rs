//! Shapes to cut, and checks that share no code with the step.

use planewright_geometry::{
    Bounds, Brep, Face, Point, Source, Vector,
    brep::{Welder, ring_sides},
    subdivide::{Dissolved, Edge, Scheme, Subdivided},
};

pub fn block(size: [f64; 3]) -> Brep {
    Brep::block(Bounds { min: Point::origin(), max: size.into() }, Source::Floor)
}

/// An upright prism on an outline that runs counter-clockwise, and holes that run clockwise.
pub fn prism(rings: &[&[[f64; 2]]], height: f64) -> Brep {
    let mut brep = Brep::default();
    let mut bottoms = Vec::new();
    for ring in rings {
        let bottom: Vec<usize> = (brep.vertices.len()..).step_by(2).take(ring.len()).collect();
        brep.vertices.extend(ring.iter().flat_map(|&[x, y]| [0.0, height].map(|z| Point::new(x, y, z))));
        brep.faces.extend(ring_sides(&bottom).map(|[a, b]| Face::flat(vec![a, b, b + 1, a + 1], Source::Floor)));
        bottoms.push(bottom);
    }
    let mut floor = Face { holes: bottoms[1..].to_vec(), ..Face::flat(bottoms[0].clone(), Source::Floor) };
    let mut roof = floor.clone();
    roof.rings_mut().flatten().for_each(|vertex| *vertex += 1);
    floor.flip();
    brep.faces.extend([floor, roof]);
    brep
}

/// The unit squares around some cells of a grid.
pub fn cells(full: &[[i32; 3]]) -> Brep {
    let (mut welder, mut faces) = (Welder::new(1e-6), Vec::new());
    let cube = block([1.0; 3]);
    for (cell, side) in full.iter().flat_map(|cell| cube.faces.iter().map(move |side| (cell, side))) {
        let corner = Vector::from(cell.map(f64::from));
        if !full.contains(&(corner + cube.normal(side).unwrap()).map(|part| part as i32).into()) {
            let ring = side.outer.iter().map(|&vertex| welder.index(cube.vertices[vertex] + corner)).collect();
            faces.push(Face::flat(ring, Source::Floor));
        }
    }
    Brep { vertices: welder.into_points(), faces }
}

pub fn tripod() -> Brep {
    cells(&[[0, 0, 0], [1, 0, 0], [2, 0, 0], [0, 1, 0], [0, 2, 0], [0, 0, 1], [0, 0, 2]])
}

pub fn cut_edges(brep: &Brep, scheme: Scheme, levels: u32, size: impl Fn(&Edge) -> f64) -> Subdivided {
    let dissolved = Dissolved::new(brep);
    let sizes: Vec<f64> = dissolved.edges().map(|edge| size(&edge)).collect();
    dissolved.subdivide(scheme, levels, &sizes).unwrap()
}

/// The most degrees by which the surface turns at any edge. Beside a flipped face it turns back on itself.
pub fn sharpest_turn(brep: &Brep) -> f64 {
    let normals: Vec<Vector> = brep.faces.iter().map(|face| brep.normal(face).unwrap_or_default()).collect();
    let edges = brep.edges();
    let turns =
        edges.iter().filter(|uses| uses.len() == 2).map(|uses| normals[uses[0].face].angle(&normals[uses[1].face]));
    turns.fold(0.0, f64::max).to_degrees()
}

/// Where the edges of `brep` pass through the level plane at `height`.
pub fn section(brep: &Brep, height: f64) -> Vec<Point> {
    let ends = brep.edges().iter().map(|uses| uses[0].ends.map(|vertex| brep.vertices[vertex])).collect::<Vec<_>>();
    let crossing = ends.into_iter().filter(|[a, b]| (a.z < height) != (b.z < height));
    crossing.map(|[a, b]| a.lerp(&b, (height - a.z) / (b.z - a.z))).collect()
}

#[track_caller]
pub fn assert_sound(made: &Subdivided) {
    assert_eq!(made.flipped, []);
    assert_eq!(made.brep.check_manifold(), Ok(()));
    assert_eq!(triangulated(&made.brep).validate(1e-7), Ok(()));
}

/// Twisted faces are split, so that the test for piercing can be exact.
pub fn triangulated(brep: &Brep) -> Brep {
    let triangles = brep.faces.iter().flat_map(|face| brep.triangulate(face));
    Brep {
        faces: triangles.map(|ring| Face::flat(ring.to_vec(), Source::Floor)).collect(),
        vertices: brep.vertices.clone(),
    }
}
