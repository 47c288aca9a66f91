//! Outlines and roofs, against formulas and a distance that needs no skeleton.

mod common;

use common::{assert_close, seeded};
use planewright_geometry::{
    Brep, Point, Point2, Ray, Source, Surface, Vector, Vector2,
    brep::ring_sides,
    nalgebra::Isometry2,
    outline::{self, Outline, Wall},
    roof::{self, Raised, Roof, Shape, Slope},
};
use proptest::prelude::*;

const EAVES: f64 = 3.0;
const AT_45: Slope = Slope { pitch: 45.0, gable: None };
const SHAPES: [Shape; 7] =
    [Shape::Flat, Shape::Parapet, Shape::Shed, Shape::Hip, Shape::Gable, Shape::HalfHip, Shape::Mansard];
const RECTANGLE: [[f64; 2]; 4] = [[0.0, 0.0], [10.0, 0.0], [10.0, 6.0], [0.0, 6.0]];
const L: [[f64; 2]; 6] = [[0.0, 0.0], [12.0, 0.0], [12.0, 6.0], [6.0, 6.0], [6.0, 12.0], [0.0, 12.0]];

fn ring(corners: &[[f64; 2]]) -> Vec<Point2> {
    corners.iter().copied().map(Point2::from).collect()
}

fn lines(corners: &[[f64; 2]]) -> Vec<[Point2; 2]> {
    ring_sides(&ring(corners)).collect()
}

fn walls(rings: &[Vec<Point2>]) -> Vec<Vec<Wall>> {
    rings.iter().map(|ring| outline::walls_along(ring)).collect()
}

fn raised(walls: &[Vec<Wall>], shape: Shape, slope: impl FnMut(usize) -> Slope) -> Raised {
    let slopes = Vec::from_iter((0..walls.concat().len()).map(slope));
    roof::raise(walls, &Roof { shape, base: 0.0, eaves: EAVES, rise: 1.0 }, &slopes)
}

#[track_caller]
fn solid(walls: &[Vec<Wall>], shape: Shape, slope: impl FnMut(usize) -> Slope) -> Brep {
    let raised = raised(walls, shape, slope);
    assert_eq!(raised.problem, None, "{shape:?} on {:?}", outline::corners(walls));
    assert_eq!(raised.brep.validate(1e-3), Ok(()));
    raised.brep
}

fn height_at(brep: &Brep, point: Point2) -> f64 {
    let ray = Ray { origin: Point::new(point.x, point.y, 1000.0), direction: -Vector::z() };
    1000.0 - brep.shade().hit(&ray).unwrap().0
}

fn gables(brep: &Brep, walls: usize) -> Vec<usize> {
    (0..walls).filter(|&wall| brep.faces.iter().all(|face| face.source != Source::Slope(wall))).collect()
}

#[test]
fn each_roof_on_a_rectangle_has_the_volume_of_its_formula() {
    // What a hip roof at 45° holds over a rectangle.
    let hip = |long: f64, short: f64| short * short * (3.0 * long - short) / 12.0;
    let inset = 1.0 / 70_f64.to_radians().tan();
    let steep = 60.0 - 16.0 * inset + 4.0 * inset * inset / 3.0;
    let volumes = [
        0.0,
        60.0 - 9.4 * 5.4,
        60.0 * 3.0,
        hip(10.0, 6.0),
        10.0 * 9.0,
        10.0 * 5.0 + hip(10.0, 4.0),
        steep + hip(10.0 - 2.0 * inset, 6.0 - 2.0 * inset),
    ];
    for ((shape, volume), faces) in SHAPES.into_iter().zip(volumes).zip([6, 14, 6, 9, 7, 9, 13]) {
        let brep = solid(&walls(&[ring(&RECTANGLE)]), shape, |_| AT_45);
        assert_close(brep.volume() - 60.0 * EAVES, volume, 1e-9);
        assert_eq!(brep.faces.len(), faces, "{shape:?}");
    }
}

#[test]
fn gables_are_the_ends_of_the_wings_unless_others_are_chosen() {
    assert_eq!(gables(&solid(&walls(&[ring(&L)]), Shape::Gable, |_| AT_45), 6), [1, 4]);
    let square = walls(&[ring(&[[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [0.0, 6.0]])]);
    assert_eq!(gables(&solid(&square, Shape::Gable, |_| AT_45), 4), [0, 2]);
    let second = |wall| Slope { gable: (wall == 1).then_some(true), ..AT_45 };
    assert_eq!(gables(&solid(&square, Shape::Gable, second), 4), [1, 3]);
    assert_eq!(gables(&solid(&square, Shape::Hip, second), 4), [1]);
    let kinked = walls(&[ring(&[[0.0, 0.0], [10.0, 0.0], [10.1, 3.0], [10.0, 6.0], [0.0, 6.0]])]);
    assert_eq!(gables(&solid(&kinked, Shape::Gable, |_| AT_45), 5), [1, 2, 4]);
}

#[test]
fn over_a_convex_outline_the_roof_is_the_lowest_of_its_planes() {
    let corners = ring(&[[0.0, 0.0], [9.0, -1.0], [12.0, 4.0], [7.0, 9.0], [-1.0, 6.0]]);
    let (pitches, walls) = ([20.0, 60.0, 35.0, 45.0, 75.0], walls(&[corners]));
    let brep = solid(&walls, Shape::Hip, |wall| Slope { pitch: pitches[wall], gable: None });
    for point in (1..8).flat_map(|x| (1..6).map(move |y| Point2::new(x.into(), y.into()))) {
        let rise = |(wall, pitch): (&Wall, f64)| (wall.position - point).dot(&wall.normal) * pitch.to_radians().tan();
        let lowest = walls[0].iter().zip(pitches).map(rise).fold(f64::INFINITY, f64::min);
        assert_close(height_at(&brep, point), EAVES + lowest, 1e-9);
    }
}

#[test]
fn a_round_wall_gets_a_cone_and_an_apse_half_of_one() {
    let round = Wall { position: Point2::new(4.0, 0.0), normal: Vector2::x(), radius: Some(4.0) };
    let tower = solid(&[vec![round]], Shape::Hip, |_| AT_45);
    assert_close(tower.volume(), std::f64::consts::PI * 16.0 * (EAVES + 4.0 / 3.0), 3e-3);
    let apex = |surface| matches!(surface, Surface::Cone { apex, .. } if (apex.z - 7.0).abs() < 1e-9);
    assert!(tower.faces.iter().filter(|face| face.source == Source::Slope(0)).all(|face| apex(face.surface)));

    let flat = |x, y, normal| Wall { position: Point2::new(x, y), normal, radius: None };
    let nave = [flat(-5.0, 4.0, Vector2::y()), flat(-10.0, 0.0, -Vector2::x()), flat(-5.0, -4.0, -Vector2::y())];
    for shape in SHAPES {
        solid(&[[&[round], &nave[..]].concat()], shape, |_| AT_45);
    }
    let church = solid(&[[&[round], &nave[..]].concat()], Shape::Gable, |_| AT_45);
    assert_close(church.volume(), tower.volume() / 2.0 + 10.0 * (8.0 * EAVES + 16.0), 1e-3);
}

#[test]
fn the_pieces_of_an_arc_become_one_curved_wall() {
    let on_arc = |step: i32| (f64::from(step) * 5.0).to_radians().sin_cos();
    let arc = (-18..=18).map(on_arc).map(|(sine, cosine)| [10.0 + 3.0 * cosine, 3.0 + 3.0 * sine]);
    let found = outline::walls_along(&ring(&Vec::from_iter([[0.0, 6.0], [0.0, 0.0]].into_iter().chain(arc))));
    assert_eq!(found.len(), 4);
    assert_close(found.iter().find_map(|wall| wall.radius).unwrap(), 3.0, 1e-9);
}

#[test]
fn walls_that_are_moved_past_each_other_still_make_a_building_or_say_where_they_cross() {
    let mut moved = walls(&[ring(&L)]);
    moved[0][3].position.x = 15.0;
    let other_l = raised(&moved, Shape::Flat, |_| AT_45);
    assert_close(other_l.brep.volume(), (12.0 * 6.0 + 15.0 * 6.0) * EAVES, 1e-9);
    assert_eq!(other_l.turned, [2]);
    moved[0][3].position.x = -2.0;
    let crossed = raised(&moved, Shape::Hip, |_| AT_45);
    assert_eq!(crossed.problem.unwrap().message, "has walls that cross or touch at (0.000, 6.000)");
    assert_eq!(crossed.brep.faces.len(), 6);
}

#[test]
fn walls_in_line_that_part_get_a_step_and_so_do_their_slopes() {
    let mut all = walls(&[ring(&RECTANGLE)]);
    all[0][0].position.x = 2.0;
    let second = Wall { position: Point2::new(8.0, 0.0), ..all[0][0] };
    all[0].insert(1, second);
    let steeper = solid(&all, Shape::Gable, |wall| Slope { pitch: if wall == 1 { 60.0 } else { 45.0 }, gable: None });
    assert_close(height_at(&steeper, Point2::new(4.9, 1.0)), EAVES + 1.0, 1e-9);
    assert_close(height_at(&steeper, Point2::new(5.1, 1.0)), EAVES + 3_f64.sqrt(), 1e-9);
    all[0][1].position.y = -1.0;
    assert_close(solid(&all, Shape::Flat, |_| AT_45).volume(), 65.0 * EAVES, 1e-9);
}

fn areas(lines: &[[Point2; 2]]) -> (Vec<f64>, Vec<String>) {
    let found = outline::find(lines, 0.05).unwrap();
    let mut areas = Vec::from_iter(found.outlines.iter().map(|outline| (outline.area() * 1e6).round() / 1e6));
    areas.sort_by(f64::total_cmp);
    (areas, found.problems.into_iter().map(|problem| problem.message).collect())
}

fn square(x: f64, y: f64, size: f64) -> Vec<[Point2; 2]> {
    lines(&[[x, y], [x + size, y], [x + size, y + size], [x, y + size]])
}

#[test]
fn courtyards_terraces_and_islands_are_told_apart() {
    let nested = [square(0.0, 0.0, 20.0), square(5.0, 5.0, 10.0), square(9.0, 9.0, 2.0)].concat();
    assert_eq!(areas(&nested), (vec![4.0, 300.0], vec![]));
    let terrace = [square(0.0, 0.0, 6.0), square(6.0, 1.0, 4.0), square(10.0, 1.0, 5.0)].concat();
    assert_eq!(areas(&terrace), (vec![16.0, 25.0, 36.0], vec![]));
    let divided = [lines(&RECTANGLE), vec![[Point2::new(4.0, 0.02), Point2::new(4.0, 6.03)]]].concat();
    assert_eq!(areas(&divided), (vec![24.0, 36.0], vec![]));
}

#[test]
fn what_stays_open_or_crosses_itself_is_named_and_the_rest_is_kept() {
    let bow = lines(&[[20.0, 0.0], [24.0, 4.0], [24.0, 0.0], [20.0, 4.0]]);
    let stub = [Point2::new(10.0, 6.0), Point2::new(11.0, 6.0)];
    let (found, problems) = areas(&[&lines(&RECTANGLE), &[stub][..], &bow, &square(40.0, 0.0, 3.0)[..3]].concat());
    assert_eq!(found, [60.0]);
    for place in ["crosses itself at (22.000, 2.000)", "end at (11.000, 6.000)", "(40.000, 3.000)"] {
        assert!(problems.iter().any(|problem| problem.contains(place)), "{place} in {problems:?}");
    }
    assert_eq!(problems.len(), 3);
}

/// The sides of some cells of a grid. Cells that would touch only at a corner are joined.
fn grid_lines(filled: &[bool], widths: &[u8]) -> Vec<[Point2; 2]> {
    const SIZE: usize = 7;
    let mut cells = [[false; SIZE + 2]; SIZE + 2];
    filled.iter().enumerate().for_each(|(index, &cell)| cells[1 + index % SIZE][1 + index / SIZE] = cell);
    let corners = || (0..=SIZE).flat_map(|x| (0..=SIZE).map(move |y| (x, y)));
    let is_pinch = |cells: &[[bool; SIZE + 2]], (x, y): (usize, usize)| {
        cells[x][y] == cells[x + 1][y + 1] && cells[x + 1][y] == cells[x][y + 1] && cells[x][y] != cells[x + 1][y]
    };
    while let Some((x, y)) = corners().find(|&corner| is_pinch(&cells, corner)) {
        (cells[x][y], cells[x + 1][y]) = (true, true);
    }
    let reach = |widths: &[u8]| f64::from(widths.iter().sum::<u8>());
    let at = |x: usize, y: usize| Point2::new(reach(&widths[..x]), reach(&widths[SIZE..SIZE + y]));
    let upright = corners().filter(|&(x, y)| cells[x][y] != cells[x + 1][y]).map(|(x, y)| [at(x, y - 1), at(x, y)]);
    let level = corners().filter(|&(x, y)| cells[x][y] != cells[x][y + 1]).map(|(x, y)| [at(x - 1, y), at(x, y)]);
    upright.chain(level).collect()
}

fn grid_outlines() -> impl Strategy<Value = Vec<Outline>> {
    (prop::collection::vec(prop::bool::weighted(0.6), 49), prop::collection::vec(1_u8..4, 14))
        .prop_map(|(filled, widths)| outline::find(&grid_lines(&filled, &widths), 0.05).unwrap().outlines)
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Where all walls are square to each other, a roof at 45° is as high as the largest square about the point is wide.
    #[test]
    fn a_hip_roof_on_a_grid_has_the_right_height_however_it_is_turned_and_wherever_it_starts(
        outlines in grid_outlines(),
        (angle, start, far) in (0.0..6.3, 0_usize..100, prop::sample::select(vec![0.0, 500_000.0])),
        points in prop::collection::vec((0.0..16.0, 0.0..16.0), 12),
    ) {
        let motion = Isometry2::new(Vector2::new(far, -far), angle);
        for outline in outlines {
            let moved = |ring: &Vec<Point2>| {
                Vec::from_iter(ring.iter().cycle().skip(start).take(ring.len()).map(|point| motion * point))
            };
            let plain = solid(&walls(&outline.0), Shape::Hip, |_| AT_45);
            let turned = solid(&walls(&Vec::from_iter(outline.0.iter().map(moved))), Shape::Hip, |_| AT_45);
            assert_close(turned.volume(), plain.volume(), 1e-7);
            for point in points.iter().map(|&(x, y)| Point2::new(x, y)).filter(|point| outline.holds(point)) {
                let gap = |[a, b]: [Point2; 2]| (point.sup(&a.inf(&b)).inf(&a.sup(&b)) - point).amax();
                let rise = outline.0.iter().flat_map(|ring| ring_sides(ring)).map(gap).fold(f64::INFINITY, f64::min);
                assert_close(height_at(&plain, point), EAVES + rise, 1e-9);
                assert_close(height_at(&turned, motion * point), EAVES + rise, 1e-6);
            }
        }
    }

    #[test]
    fn every_shape_and_any_choice_of_pitches_and_gables_is_a_solid_on_a_grid(
        outlines in grid_outlines(),
        choices in prop::collection::vec((prop::sample::select(vec![30.0, 45.0, 45.0, 60.0]), 0..6), 17),
    ) {
        for outline in outlines {
            let walls = walls(&outline.0);
            for shape in SHAPES {
                prop_assert!(solid(&walls, shape, |_| AT_45).volume() >= outline.area() * EAVES - 1e-6);
            }
            let chosen = |wall: usize| Slope { pitch: choices[wall % 17].0, gable: Some(choices[wall % 17].1 == 0) };
            prop_assert!(solid(&walls, Shape::Hip, chosen).volume() >= outline.area() * EAVES - 1e-6);
        }
    }

    #[test]
    fn careless_lines_give_the_outlines_that_were_meant(
        outlines in grid_outlines(),
        slips in prop::collection::vec((-0.04..0.04_f64, -0.04..0.04_f64, 0..4), 13),
        (angle, far) in (0.0..6.3, prop::sample::select(vec![0.0, 500_000.0])),
    ) {
        let (motion, mut drawn) = (Isometry2::new(Vector2::new(far, far), angle), Vec::new());
        let sides = outlines.iter().flat_map(|outline| &outline.0).flat_map(|ring| ring_sides(ring));
        for ([from, to], &(early, late, habit)) in sides.zip(slips.iter().cycle()) {
            let along = (to - from).normalize();
            let (start, end, aside) = (from + along * early, to + along * late, Vector2::new(along.y, -along.x) * 0.01);
            drawn.extend(match habit {
                0 => vec![[end, start]],
                1 => vec![[start, end], [start.lerp(&end, 0.2) + aside, start.lerp(&end, 0.7) + aside]],
                2 => vec![[start, start.lerp(&end, 0.5)], [start.lerp(&end, 0.5), end]],
                _ => vec![[start, end], [start, end]],
            });
        }
        let found = outline::find(&Vec::from_iter(drawn.iter().map(|ends| ends.map(|end| motion * end))), 0.05).unwrap();
        prop_assert_eq!(found.problems, vec![]);
        let figures = |all: &[Outline]| {
            (all.len(), all.iter().flat_map(|one| &one.0).flatten().count(), all.iter().map(Outline::area).sum::<f64>())
        };
        let (found, meant) = (figures(&found.outlines), figures(&outlines));
        prop_assert_eq!((found.0, found.1), (meant.0, meant.1));
        assert_close(found.2, meant.2, 1e-6);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_shape_is_a_solid_on_every_real_footprint_and_the_hip_roof_is_the_known_one() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/corpus/footprints.jsonl");
    let mut faults = Vec::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        let rings: Vec<Vec<[f64; 2]>> = serde_json::from_value(record["rings"].clone()).unwrap();
        let found = outline::find(&Vec::from_iter(rings.iter().flat_map(|ring| lines(ring))), 0.05).unwrap();
        let [outline] = &found.outlines[..] else { panic!("{}: {found:?}", record["name"]) };
        for shape in SHAPES {
            let Raised { brep, problem, .. } = raised(&walls(&outline.0), shape, |_| AT_45);
            let share = (brep.volume() - EAVES * outline.area()) / record["roof_volume"].as_f64().unwrap();
            if problem.is_some() || brep.validate(1e-3).is_err() || (shape == Shape::Hip && (share - 1.0).abs() > 1e-3)
            {
                faults.push(format!("{} {shape:?}: {share}, {problem:?}", record["name"]));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}
