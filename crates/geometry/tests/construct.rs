//! Construction against formulas, and against counting the cubes of a fine grid.

mod common;

use std::f64::consts::PI;

use common::{
    assert_close,
    briefs::{block, brief, opening, partition, window_row},
    corpus, seeded,
};
use planewright_geometry::{
    Bounds, Brep, Face, Point, Rotation, Source, Vector,
    construct::{Brief, Constructed, OpeningKind, Role, Stair, construct, elements},
    csg::{self, Piece, Primitive},
};
use proptest::prelude::*;

/// Constructs `mass`, and holds the material to be sound and its elements to add up to it.
#[track_caller]
fn built(mass: &Brep, brief: &Brief) -> Constructed {
    let made = construct(mass, brief).unwrap();
    assert_eq!(made.brep.validate(1e-5), Ok(()));
    assert_close(volume_of_elements(mass, brief), made.brep.volume(), 2e-4);
    made
}

fn volume_of_elements(mass: &Brep, brief: &Brief) -> f64 {
    let solid = elements(mass, brief).unwrap().0.into_iter().filter(|element| !matches!(element.role, Role::Space(_)));
    solid.map(|element| element.brep.volume() - element.holes.iter().map(|(_, volume)| volume).sum::<f64>()).sum()
}

fn areas(made: &Constructed, storey: usize) -> Vec<f64> {
    made.layout.storeys[storey].rooms.iter().map(|room| (room.area * 1e5).round() / 1e5).collect()
}

fn warnings(made: &Constructed) -> String {
    made.warnings.iter().map(|warning| warning.message.clone() + "\n").collect()
}

/// A house of 10 by 6 with walls 3 high, under a ridge along X that is `rise` higher.
fn gabled(rise: f64) -> Brep {
    let section = [(0.0, 0.0), (6.0, 0.0), (6.0, 3.0), (3.0, 3.0 + rise), (0.0, 3.0)];
    let vertices = [0.0, 10.0].into_iter().flat_map(|x| section.map(|(y, z)| Point::new(x, y, z))).collect();
    let sides = (0..5).map(|place| vec![place, (place + 1) % 5, (place + 1) % 5 + 5, place + 5]);
    let rings = sides.chain([vec![4, 3, 2, 1, 0], vec![5, 6, 7, 8, 9]]);
    Brep { vertices, faces: rings.enumerate().map(|(place, ring)| Face::flat(ring, Source::Element(place))).collect() }
}

fn stair(position: [f64; 3], direction: Vector) -> Stair {
    Stair { source: Source::Stair(0), position: position.into(), direction, width: 1.0 }
}

#[test]
fn a_box_has_the_known_material_and_rooms_wherever_it_stands() {
    for (turn, shift) in
        [(0.0, Vector::zeros()), (0.7, Vector::new(512_345.0, -87_654.0, 0.0)), (2.0, Vector::z() * 41.5)]
    {
        let turn = Rotation::from_scaled_axis(Vector::z() * turn);
        let (mut mass, mut brief) = (block([10.0, 6.0, 6.0]), brief());
        mass.vertices.iter_mut().for_each(|vertex| *vertex = turn * *vertex + shift);
        brief.sizes.roof = 0.25;
        let made = built(&mass, &brief);
        assert_close(made.brep.volume(), 90.282, 1e-7);
        assert_eq!(made.layout.storeys.len(), 2);
        for storey in &made.layout.storeys {
            assert_close(storey.gross_area, 60.0, 1e-7);
            assert_close(storey.net_area, 50.76, 1e-7);
        }
        brief.partitions = vec![partition([4.0, 3.0, 1.0], [1.0, 0.0]), partition([7.0, 3.0, 1.0], [0.0, 1.0])];
        brief
            .partitions
            .iter_mut()
            .for_each(|own| (own.position, own.normal) = (turn * own.position + shift, turn * own.normal));
        let mut rooms = areas(&built(&mass, &brief), 0);
        rooms.sort_by(f64::total_cmp);
        assert_eq!(rooms, [14.9725, 14.9725, 19.71]);
    }
}

#[test]
fn an_attic_is_a_storey_where_it_has_headroom_and_eaves_carry_the_roof_on() {
    let (plumb, mut brief) = (0.3 * 2.0_f64.sqrt(), brief());
    let made = built(&gabled(3.0), &brief);
    assert_close(made.layout.storeys[1].net_area, 9.4 * 2.0 * (1.5 - plumb), 1e-7);
    assert_eq!(built(&gabled(1.7), &brief).layout.storeys.len(), 1);
    brief.sizes.eaves = 0.5;
    assert_close(built(&gabled(3.0), &brief).brep.volume() - made.brep.volume(), (11.0 * 7.0 - 60.0) * plumb, 1e-6);
}

#[test]
fn openings_go_right_through_and_doors_stand_on_their_floors() {
    let (mass, mut brief) = (block([10.0, 6.0, 6.0]), brief());
    brief.partitions.push(partition([4.0, 3.0, 4.0], [1.0, 0.0]));
    let before = built(&mass, &brief).brep.volume();
    brief.openings = vec![
        window_row([5.0, 0.0, 1.5], -1.0, 9),
        opening(OpeningKind::Door, [5.0, 0.0, 1.3], [0.0, -1.0, 0.0], [0.9, 2.1]),
        opening(OpeningKind::Door, [4.0, 2.0, 4.6], [1.0, 0.0, 0.0], [0.9, 2.1]),
        opening(OpeningKind::Window, [2.0, 3.0, 6.0], [0.0, 0.0, 1.0], [1.0, 1.0]),
        opening(OpeningKind::Arch, [9.7, 3.0, 1.3], [-1.0, 0.0, 0.0], [2.0, 2.4]),
    ];
    let made = built(&mass, &brief);
    // Three windows of the row fit on a storey, and on the ground the door has the place of one.
    assert_eq!((made.layout.holes.len(), warnings(&made).as_str()), (4 + 5, ""));
    let arch = 2.0 * 1.4 + 12.0 * (PI / 24.0).sin();
    assert_close(before - made.brep.volume(), 0.3 * (5.0 * 1.44 + 1.89 + 1.0 + arch) + 0.1 * 1.89, 1e-6);
    let sills = made.layout.holes[..2].iter().map(|door| ((door.middle.z - 1.05) * 1e9).round() / 1e9);
    assert_eq!(Vec::from_iter(sills), [0.0, 3.0]);
    assert!(
        made.layout.holes.iter().flat_map(|hole| hole.fittings()).all(|fitting| fitting.brep.validate(1e-9).is_ok())
    );
}

#[test]
fn a_window_over_a_corner_is_cut_with_a_warning() {
    let mut brief = brief();
    brief.openings.push(opening(OpeningKind::Window, [0.4, 0.0, 1.5], [0.0, -1.0, 0.0], [1.2, 1.2]));
    let made = built(&block([10.0, 6.0, 3.0]), &brief);
    assert!(warnings(&made).contains("opening 1 at (0.4, 0, 1.5) reaches past the edge"), "{}", warnings(&made));
}

#[test]
fn a_stair_has_equal_risers_and_a_well_or_says_that_it_does_not_fit() {
    let (mass, mut brief) = (block([10.0, 6.0, 6.0]), brief());
    let before = built(&mass, &brief).brep.volume();
    brief.stairs.push(stair([1.0, 0.8, 0.0], Vector::x()));
    let made = built(&mass, &brief);
    let (flight, riser) = (made.layout.flights[0], 3.0 / 17.0);
    assert_eq!((flight.risers, flight.riser, warnings(&made).as_str()), (17, riser, ""));
    let side = 17.0 * 0.25 * (riser / 2.0 + 0.25) - 0.25 * 0.25 / 2.0 * 0.25 / riser;
    assert_close(made.brep.volume() - before, side - 13.0 * 0.25 * 0.2, 1e-6);
    for (position, cause) in [([7.0, 0.8, 0.0], "runs into a wall"), ([1.0, 0.8, 3.0], "no storey above")] {
        brief.stairs = vec![stair(position, Vector::x())];
        let made = built(&mass, &brief);
        assert!(warnings(&made).starts_with("stair 1 does not fit") && warnings(&made).contains(cause));
        assert_close(made.brep.volume(), before, 1e-9);
    }
}

#[test]
fn a_round_tower_with_a_dome_has_the_shell_of_its_formula() {
    let (position, axis) = (Point::origin(), Vector::z());
    let slice = |low: f64, high: f64| {
        [(low, -axis), (high, axis)]
            .map(|(z, normal)| Primitive::HalfSpace { position: position + axis * z, normal })
            .to_vec()
    };
    let drum = [vec![Primitive::Cylinder { position, axis, radius: 4.0 }], slice(0.0, 4.0)].concat();
    let dome = vec![Primitive::Sphere { center: position + axis * 4.0, radius: 4.0 }];
    let mass =
        csg::evaluate(&[Piece::new(Source::Segment(0), drum), Piece::new(Source::Segment(1), dome)], &[]).unwrap().0;
    let mut brief = Brief { storey: 20.0, ..brief() };
    let whole = |radius: f64| PI * radius * radius * (4.0 + 2.0 / 3.0 * radius);
    let plain = built(&mass, &brief).brep.volume();
    assert_close(plain, whole(4.0) - whole(3.7) + PI * 16.0 * 0.2, 5e-3);
    brief.openings.push(opening(OpeningKind::Door, [4.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 2.0]));
    let made = built(&mass, &brief);
    assert_eq!(warnings(&made), "");
    assert_close(plain - made.brep.volume(), 0.6, 5e-3);
}

#[test]
fn thin_parts_stay_solid() {
    let mut brief = brief();
    let chimney =
        Brep::block(Bounds { min: Point::new(2.0, 2.0, 2.0), max: Point::new(2.5, 2.5, 9.0) }, Source::Mesh(1));
    let house = block([10.0, 6.0, 3.0]);
    let (plain, both) = (built(&house, &brief), built(&csg::union(&[&house, &chimney]).unwrap().0, &brief));
    assert_close(both.brep.volume() - plain.brep.volume(), 0.25 * 6.0, 1e-7);
    assert_eq!(both.layout.storeys.len(), 1);
    brief.sizes.wall = 4.0;
    let made = built(&house, &brief);
    assert!(warnings(&made).contains("mesh 1") && warnings(&made).contains("stays solid"));
    assert_close(made.brep.volume(), 60.0 * 3.2, 1e-9);
}

/// The side of the cubes that are counted, which is also the walls' thickness.
const CUBE: f64 = 0.25;
/// The cubes along a plot's side, and along a step of height.
const PLOT: i32 = 8;
const STEP: i32 = 6;

proptest! {
    #![proptest_config(seeded(40))]

    /// A cube is air if all 27 round it are in the mass or the ground under it, and it is in no slab.
    #[test]
    fn grid_buildings_have_the_air_and_rooms_that_cubes_count(
        heights in prop::array::uniform9(0..6_i32),
        cuts in prop::collection::vec((0..3 * PLOT, 0..3 * PLOT, any::<bool>()), 0..5),
    ) {
        let height = |x: i32, y: i32| {
            let is_on_site = (0..3 * PLOT).contains(&x) && (0..3 * PLOT).contains(&y);
            if is_on_site { heights[(x / PLOT * 3 + y / PLOT) as usize] * STEP } else { 0 }
        };
        let corner = |x: i32, y: i32, z: i32| Point::new(x.into(), y.into(), z.into()) * CUBE;
        let plots = (0..9).map(|plot| (plot / 3 * PLOT, plot % 3 * PLOT)).filter(|&(x, y)| height(x, y) > 0);
        let blocks = Vec::from_iter(plots.map(|(x, y)| Brep::block(Bounds { min: corner(x, y, 0), max: corner(x + PLOT, y + PLOT, height(x, y)) }, Source::Mesh(0))));
        let (mass, flaws) = csg::union(&Vec::from_iter(&blocks)).unwrap();
        prop_assume!(flaws.is_empty() && !blocks.is_empty());
        let mut brief = brief();
        (brief.sizes.wall, brief.sizes.roof, brief.sizes.floor) = (CUBE, CUBE, CUBE);
        let made = construct(&mass, &brief).unwrap();
        prop_assert_eq!(made.brep.validate(1e-5), Ok(()));

        let columns = || (0..3 * PLOT).flat_map(|x| (0..3 * PLOT).map(move |y| (x, y)));
        let ceiling = |(x, y): (i32, i32)| (0..9).map(|near| height(x + near / 3 - 1, y + near % 3 - 1) - 1).min().unwrap().max(0);
        let with_headroom = |level: i32| columns().filter(|&column| ceiling(column) >= level + 6).count() as f64 * CUBE * CUBE;
        let levels = Vec::from_iter([0, 12, 24].into_iter().filter(|&level| with_headroom(level) > 0.0));
        let cubes: usize = columns().map(|column| (0..ceiling(column)).filter(|z| !levels.contains(&(z + 1))).count()).sum();
        let slab = columns().filter(|&(x, y)| height(x, y) > 0).count() as f64 * CUBE.powi(3);
        assert_close(made.brep.volume() + cubes as f64 * CUBE.powi(3), mass.volume() + slab, 1e-4);
        prop_assert_eq!(made.layout.storeys.len(), levels.len());
        made.layout.storeys.iter().zip(&levels).for_each(|(storey, &level)| assert_close(storey.net_area, with_headroom(level), 1e-4));
        prop_assume!(!levels.is_empty());

        // Each partition takes the unbroken run of free cubes through its own.
        let mut taken = std::collections::BTreeSet::new();
        for (number, &(x, y, along_y)) in cuts.iter().enumerate() {
            let is_free = |column: &(i32, i32)| ceiling(*column) > 0 && !taken.contains(column);
            let run = |way: i32| (0..).map(move |step| if along_y { (x, y + way * step) } else { (x + way * step, y) }).take_while(is_free);
            taken.extend(Vec::from_iter(run(1).chain(run(-1))));
            let own = partition((corner(x, y, 2) + Vector::repeat(CUBE / 2.0)).into(), if along_y { [1.0, 0.0] } else { [0.0, 1.0] });
            brief.partitions.push(planewright_geometry::construct::Partition { source: Source::Partition(number), thickness: CUBE, ..own });
        }
        let divided = construct(&mass, &brief).unwrap();
        prop_assert_eq!(divided.brep.validate(1e-5), Ok(()));
        let under_partitions = taken.iter().filter(|&&column| ceiling(column) >= 6).count() as f64 * CUBE * CUBE;
        let rooms: f64 = divided.layout.storeys[0].rooms.iter().map(|room| room.area).sum();
        assert_close(rooms + under_partitions, divided.layout.storeys[0].net_area, 1e-3);
        assert_close(volume_of_elements(&mass, &brief), divided.brep.volume(), 1e-3);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn surveyed_roofs_take_eaves() {
    let mut brief = brief();
    brief.sizes.eaves = 0.5;
    let has_eaves = |solid: &common::Solid| {
        construct(&solid.brep, &brief).is_ok_and(|made| made.brep.is_closed() && !warnings(&made).contains("eaves"))
    };
    let count = corpus("buildings").into_iter().filter(has_eaves).count();
    assert!(count >= 144, "{count}");
}

#[test]
#[ignore = "needs ../shared"]
fn surveyed_buildings_are_sound_and_their_elements_add_up() {
    let mut misses = Vec::new();
    for solid in corpus("buildings") {
        let made = construct(&solid.brep, &brief()).map_err(|problem| problem.message).and_then(|made| {
            made.brep.validate(0.02).map_err(|defect| defect.to_string())?;
            let error = volume_of_elements(&solid.brep, &brief()) / made.brep.volume() - 1.0;
            if error.abs() < 1e-3 { Ok(()) } else { Err(format!("its elements are out by {error}")) }
        });
        misses.extend(made.err().map(|cause| format!("{}: {cause}", solid.name)));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
