//! Unions of closed bodies, against formulas and against counting cells.

mod common;

use std::collections::HashSet;

use common::{assert_close, corpus, seeded};
use planewright_geometry::{Bounds, Brep, Motion, Source, Vector, csg};
use proptest::prelude::*;

fn block(min: [f64; 3], max: [f64; 3], mesh: usize) -> Brep {
    Brep::block(Bounds { min: min.into(), max: max.into() }, Source::Mesh(mesh))
}

fn moved(body: &Brep, motion: &Motion) -> Brep {
    Brep { vertices: body.vertices.iter().map(|point| motion * point).collect(), faces: body.faces.clone() }
}

#[track_caller]
fn united(bodies: &[Brep]) -> Brep {
    let (brep, warnings) = csg::union(&bodies.iter().collect::<Vec<_>>()).unwrap();
    assert_eq!((warnings, brep.validate(1e-6)), (vec![], Ok(())));
    brep
}

#[test]
fn an_annex_loses_the_shared_wall_and_keeps_its_sources() {
    for motion in [Motion::identity(), Motion::new(Vector::new(85e3, 446e3, 0.0), Vector::z() * 0.4)] {
        let bodies = [block([0.0; 3], [6.0, 4.0, 3.0], 0), block([6.0, 1.0, 0.0], [9.0, 3.0, 2.0], 1)];
        let brep = united(&bodies.map(|body| moved(&body, &motion)));
        assert_close(brep.volume(), 84.0, 1e-8);
        assert_close(brep.area(), 108.0 + 32.0 - 8.0, 1e-8);
        let count = |mesh: usize| brep.faces.iter().filter(|face| face.source == Source::Mesh(mesh)).count();
        assert_eq!([count(0), count(1)], [6, 5]);
    }
}

#[test]
fn flush_faces_of_one_source_merge() {
    let brep = united(&[block([0.0; 3], [2.0; 3], 0), block([2.0, 0.0, 0.0], [5.0, 2.0, 2.0], 0)]);
    assert_eq!((brep.faces.len(), brep.vertices.len()), (6, 8));
}

#[test]
fn an_open_body_is_refused_by_name() {
    let mut open = block([1.0; 3], [3.0; 3], 1);
    open.faces.pop();
    let problem = csg::union(&[&block([0.0; 3], [2.0; 3], 0), &open]).unwrap_err();
    assert!(problem.message.contains("not a closed surface") && problem.sources.contains(&Source::Mesh(1)));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn blocks_on_a_grid_have_the_volume_and_area_of_their_cells(
        blocks in prop::collection::vec(([0..3, 0..3, 0..2], [1..4, 1..4, 1..3]), 2..5),
        turn in prop::option::of(prop::array::uniform3(0.0..3.0)),
    ) {
        let motion = turn.map_or(Motion::identity(), |turn| Motion::new(Vector::new(40.0, -7.0, 3.0), turn.into()));
        let (mut cells, mut bodies) = (HashSet::new(), Vec::new());
        for (low, size) in blocks {
            let high: [i32; 3] = [0, 1, 2].map(|axis| low[axis] + size[axis]);
            for x in low[0]..high[0] {
                cells.extend((low[1]..high[1]).flat_map(|y| (low[2]..high[2]).map(move |z| [x, y, z])));
            }
            bodies.push(moved(&block(low.map(f64::from), high.map(f64::from), bodies.len()), &motion));
        }
        let onward = |&[x, y, z]: &[i32; 3]| [[x + 1, y, z], [x, y + 1, z], [x, y, z + 1]];
        let joints = cells.iter().flat_map(onward).filter(|cell| cells.contains(cell)).count();
        let brep = united(&bodies);
        assert_close(brep.volume(), cells.len() as f64, 1e-7);
        assert_close(brep.area(), (6 * cells.len() - 2 * joints) as f64, 1e-7);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_surveyed_building_takes_a_block_through_its_middle() {
    for solid in corpus("buildings") {
        let Bounds { min, max } = solid.brep.bounds().unwrap();
        let wing = block([min.x - 2.0, -1.013, 0.0], [max.x + 2.0, 1.017, 2.003], 1);
        let (brep, warnings) = csg::union(&[&solid.brep, &wing]).unwrap();
        assert_eq!((warnings, brep.check_manifold()), (vec![], Ok(())), "{}", solid.name);
        let (own, added) = (solid.brep.volume(), wing.volume());
        assert!((own.max(added)..own + added + 1e-3 * own).contains(&brep.volume()), "{}", solid.name);
    }
}
