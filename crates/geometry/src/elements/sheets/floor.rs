//! Closes the loops that open edges make on the ground.

use crate::{
    Bounds, Brep, Face, Frame, Source, Vector,
    brep::{Edges, Partition, ring_sides},
    overlap::for_each_overlap,
    planar,
    tolerance::COINCIDENT,
};

/// Adds a floor inside each loop. A loop within a loop is a courtyard, and gets none.
pub(super) fn add_floors(brep: &mut Brep, edges: &Edges) {
    let on_ground = |ends: &[usize; 2]| ends.iter().all(|&vertex| brep.vertices[vertex].z.abs() <= COINCIDENT);
    let rim = edges.iter().filter(|uses| uses.len() == 1).map(|uses| uses[0].ends).filter(on_ground);
    let rim: Vec<[usize; 2]> = rim.collect();
    let floors = match sole_floor(brep, &rim) {
        Some(floor) => vec![floor],
        None => plots(brep, rim).iter().flat_map(|plot| floors(brep, plot)).collect(),
    };
    brep.faces.extend(floors);
}

/// The floor of a short rim that is one plain loop, as most are.
fn sole_floor(brep: &Brep, rim: &[[usize; 2]]) -> Option<Face> {
    let &[first, second] = rim.first().filter(|_| rim.len() <= 32)?;
    let mut ring = Vec::with_capacity(rim.len());
    let (mut before, mut here) = (first, second);
    while ring.len() < rim.len() && !ring.contains(&before) {
        ring.push(before);
        let mut onward = rim.iter().filter(|ends| ends.contains(&here) && !ends.contains(&before));
        let (Some(&[a, b]), None) = (onward.next(), onward.next()) else { return None };
        (before, here) = (here, if a == here { b } else { a });
    }
    let mut floor = (ring.len() == rim.len() && before == first).then(|| Face::flat(ring, Source::Floor))?;
    let upward = brep.area_vector(&floor).z;
    if upward > 0.0 {
        floor.flip();
    }
    (upward != 0.0).then_some(floor)
}

/// Gathers the edges that are joined, or whose loops may lie within each other.
fn plots(brep: &Brep, rim: Vec<[usize; 2]>) -> Vec<Vec<[usize; 2]>> {
    let mut sets = Partition::new(brep.vertices.len());
    rim.iter().for_each(|&[from, to]| sets.join(from, to));
    let chains = sets.gather(rim.iter().copied(), |ends| ends[0]);
    let around = |chain: &Vec<[usize; 2]>| {
        Some(Bounds::around(chain.iter().flatten().map(|&vertex| brep.vertices[vertex]))?.grown(COINCIDENT))
    };
    for_each_overlap(&chains.iter().map(around).collect::<Vec<_>>(), |a, b| {
        sets.join(chains[a][0][0], chains[b][0][0])
    });
    sets.gather(rim, |ends| ends[0])
}

fn floors(brep: &Brep, rim: &[[usize; 2]]) -> Vec<Face> {
    // Sheets have no inside yet, so every edge may have floor on either side.
    let both_ways: Vec<[usize; 2]> = rim.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let down = -Vector::z();
    let cells = planar::faces_left_of(&both_ways, &brep.vertices, &down, Source::Floor);

    let frame = Frame::facing(&down);
    let flat = |vertex: usize| frame.flatten(&brep.vertices[vertex]);
    let holes: Vec<&Vec<usize>> = cells.iter().flat_map(|cell| &cell.holes).collect();
    let is_floor = |cell: &&Face| {
        let corner = cell.outer[0];
        let surrounds = |hole: &&&Vec<usize>| {
            let is_own = cell.holes.contains(hole);
            !is_own
                && (hole.contains(&corner)
                    || planar::encloses(ring_sides(hole).map(|side| side.map(flat)), &flat(corner)))
        };
        holes.iter().filter(surrounds).count() % 2 == 0
    };
    cells.iter().filter(is_floor).cloned().collect()
}
