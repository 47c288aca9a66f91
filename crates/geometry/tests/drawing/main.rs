//! Drawings against rays, against counting cells, and against formulas.

#[path = "../common/mod.rs"]
mod common;
mod rays;

use std::f64::consts::{PI, TAU};

use common::{assert_close, corpus, seeded};
use planewright_geometry::{
    Bounds, Brep, Face, Plane, Point, Point2, Rotation, Source, Surface, Vector,
    brep::ring_sides,
    csg::{self, Piece, Primitive},
    drawing::{self, Camera, Canvas, Drawing, LineKind, Region, Settings, Stroke},
    subdivide::{Scheme, subdivide},
};
use proptest::prelude::*;
use rays::assert_agrees_with_rays;

fn draw(bodies: &[Brep], settings: &Settings) -> Drawing {
    drawing::draw(&bodies.iter().collect::<Vec<_>>(), settings, |_| {})
}

fn from(back: [f64; 3]) -> Settings {
    Settings::new(Camera::Parallel(back.into()))
}

fn block(min: [f64; 3], max: [f64; 3]) -> Brep {
    Brep::block(Bounds { min: min.into(), max: max.into() }, Source::Mesh(0))
}

fn solid(primitives: Vec<Primitive>) -> Brep {
    csg::evaluate(&[Piece::new(Source::Segment(0), primitives)], &[]).unwrap().0
}

fn rod(position: Point, axis: Vector, radius: f64, reach: f64) -> Vec<Primitive> {
    let end = |normal: Vector| Primitive::HalfSpace { position: position + normal * reach, normal };
    vec![Primitive::Cylinder { position, axis, radius }, end(axis), end(-axis)]
}

fn length(drawing: &Drawing, kinds: impl Fn(LineKind) -> bool) -> f64 {
    let traces = drawing.lines.iter().filter(|line| kinds(line.kind)).map(|line| &line.trace);
    traces.flat_map(|trace| trace.walk().zip(trace.walk().skip(1))).map(|(a, b)| (b - a).norm()).sum()
}

/// A box, rod, ball or cone. Its numbers are whole or halves, so that surfaces touch and coincide.
fn primitives() -> impl Strategy<Value = Vec<Primitive>> {
    let axis =
        prop_oneof![3 => (0..3_usize).prop_map(|axis| Vector::ith(axis, 1.0)), 1 => direction().prop_map(Vector::from)];
    (0..8, [-2..3, -2..3, -2..3], [1..4, 1..4, 1..4], axis).prop_map(|(kind, place, size, axis)| {
        let (center, half) = (Point::from(place.map(f64::from)) / 2.0, Vector::from(size.map(f64::from)) / 2.0);
        let axis = axis.normalize();
        match kind {
            0 => vec![Primitive::Sphere { center, radius: half.x }],
            1 => vec![
                Primitive::Cone { apex: center, axis, half_angle: half.x / 2.0 },
                Primitive::HalfSpace { position: center + axis * (2.0 * half.y), normal: axis },
            ],
            2..5 => rod(center, axis, half.x, half.y),
            _ => vec![Primitive::Box {
                bounds: Bounds { min: center - half, max: center + half },
                rotation: Rotation::identity(),
            }],
        }
    })
}

fn direction() -> impl Strategy<Value = [f64; 3]> {
    [-1.0..1.0, -1.0..1.0, -1.0..1.0]
}

/// Any direction, or one along an axis or diagonal, where edges coincide.
fn view() -> impl Strategy<Value = [f64; 3]> {
    let exact = [-1..2, -1..2, -1..2].prop_filter("no direction", |parts| *parts != [0; 3]);
    let axis = (0..3_usize, prop::bool::ANY)
        .prop_map(|(axis, is_up)| Vector::ith(axis, if is_up { 1.0 } else { -1.0 }).into());
    prop_oneof![direction(), exact.prop_map(|parts| parts.map(f64::from)), axis]
}

fn grid_blocks() -> impl Strategy<Value = Vec<([i32; 3], [i32; 3])>> {
    prop::collection::vec(([0..4, 0..4, 0..4], [1..4, 1..4, 1..4]), 1..8)
}

fn bodies_of(blocks: &[([i32; 3], [i32; 3])]) -> Vec<Brep> {
    blocks.iter().map(|(min, size)| block(min.map(f64::from), [0, 1, 2].map(|i| f64::from(min[i] + size[i])))).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn regions_of_csg_scenes_agree_with_rays(
        pieces in prop::collection::vec((primitives(), prop::bool::weighted(0.4)), 1..5),
        views in prop::collection::vec(view(), 3),
    ) {
        let pieces = |cut: bool| -> Vec<Piece> {
            let chosen = pieces.iter().enumerate().filter(|(index, piece)| (piece.1 && *index > 0) == cut);
            chosen.map(|(index, piece)| Piece::new(Source::Segment(index), piece.0.clone())).collect()
        };
        let body = csg::evaluate(&pieces(false), &pieces(true));
        prop_assume!(body.is_ok());
        let bodies = [body.unwrap().0];
        views.into_iter().for_each(|back| assert_agrees_with_rays(&bodies, &from(back), 40, 1e-6));
    }

    #[test]
    fn curved_bodies_that_pass_through_each_other_agree_with_rays(
        pieces in prop::collection::vec(primitives(), 2..5),
        back in view(),
        cut in prop::option::weighted(0.3, -2..3),
    ) {
        let bodies: Vec<Brep> = pieces.into_iter().map(solid).collect();
        let mut settings = from(back);
        settings.section = cut.map(|step| Plane { normal: Vector::from(back).normalize(), offset: f64::from(step) * 0.5 + 1e-3 });
        assert_agrees_with_rays(&bodies, &settings, 80, 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn flush_and_abutting_blocks_agree_with_rays(blocks in grid_blocks(), back in view(), turn in prop::option::of(direction())) {
        let (mut bodies, turn) = (bodies_of(&blocks), Rotation::new(Vector::from(turn.unwrap_or_default())));
        bodies.iter_mut().flat_map(|body| &mut body.vertices).for_each(|point| *point = turn * *point);
        assert_agrees_with_rays(&bodies, &from((turn * Vector::from(back)).into()), 200, 1e-6);
    }

    #[test]
    fn a_perspective_agrees_with_rays_even_from_inside(blocks in grid_blocks(), eye in direction(), field_of_view in 20.0..120.0) {
        let target = Point::new(3.0, 3.0, 3.0);
        let camera = Camera::Perspective { eye: target + Vector::from(eye) * 6.0, target, field_of_view, aspect: 1.5 };
        assert_agrees_with_rays(&bodies_of(&blocks), &Settings::new(camera), 200, 1e-6);
    }

    #[test]
    fn open_sheets_agree_with_rays(triangles in prop::collection::vec([[0..4, 0..4, 0..4], [0..4, 0..4, 0..4], [0..4, 0..4, 0..4]], 1..12), back in view()) {
        let sheet = |corners: &[[i32; 3]; 3]| Brep {
            vertices: corners.map(|corner| corner.map(f64::from).into()).to_vec(),
            faces: vec![Face::flat(vec![0, 1, 2], Source::Mesh(0))],
        };
        assert_agrees_with_rays(&triangles.iter().map(sheet).collect::<Vec<_>>(), &from(back), 200, 1e-6);
    }

    /// In plan, a line lies between just those cells whose heights differ.
    #[test]
    fn the_plan_of_joined_blocks_has_the_area_and_lines_of_its_cells(blocks in grid_blocks()) {
        let piece = |(index, body): (usize, &Brep)| {
            Piece::new(Source::Segment(index), vec![Primitive::Box { bounds: body.bounds().unwrap(), rotation: Rotation::identity() }])
        };
        let body = csg::evaluate(&bodies_of(&blocks).iter().enumerate().map(piece).collect::<Vec<_>>(), &[]).unwrap().0;
        let height = |x: i32, y: i32| {
            let over = blocks.iter().filter(|(min, size)| (0..size[0]).contains(&(x - min[0])) && (0..size[1]).contains(&(y - min[1])));
            over.map(|(min, size)| min[2] + size[2]).max()
        };
        let cells = || (-1..8).flat_map(|x| (-1..8).map(move |y| (x, y)));
        let steps = cells().flat_map(|(x, y)| [height(x + 1, y), height(x, y + 1)].map(|next| next != height(x, y)));
        let drawing = draw(&[body], &from([0.0, 0.0, 1.0]));
        assert_close(drawing.regions.iter().map(Region::area).sum(), cells().filter_map(|(x, y)| height(x, y)).count() as f64, 1e-6);
        assert_close(length(&drawing, |_| true), steps.filter(|&differs| differs).count() as f64, 1e-6);
    }
}

#[test]
fn a_cube_far_from_the_origin_has_one_profile_three_creases_and_three_hidden_edges() {
    let mut settings = from([3.0, -2.0, 1.0]);
    settings.hidden_lines = true;
    let cube = [block([5e5, 4e5, 0.0], [5e5 + 1.0, 4e5 + 1.0, 1.0])];
    let drawing = draw(&cube, &settings);
    let axes: f64 = [9.0, 4.0, 1.0].map(|square: f64| (1.0 - square / 14.0).sqrt()).iter().sum();
    for (kind, times) in
        [(LineKind::Profile, 2.0), (LineKind::Crease, 1.0), (LineKind::Hidden, 1.0), (LineKind::Outline, 0.0)]
    {
        assert_close(length(&drawing, |own| own == kind), times * axes, 1e-6);
    }
    let profile = &drawing.lines.last().unwrap().trace;
    assert!(profile.is_closed && profile.points.len() == 6, "{profile:?}");
    assert_close(drawing.regions.iter().map(Region::area).sum(), 6.0 / 14_f64.sqrt(), 1e-6);

    // Straight on, every hidden edge is behind a visible one.
    settings.camera = Camera::Parallel(Vector::y());
    assert_eq!(draw(&cube, &settings).lines.len(), 1);
}

#[test]
fn a_cylinder_is_one_region_with_true_shading_and_a_few_curves() {
    let drawing = draw(&[solid(rod(Point::origin(), Vector::z(), 1.0, 1.0))], &from([0.0, -0.8, 0.6]));
    let (sides, lids): (Vec<&Region>, Vec<&Region>) = drawing.regions.iter().partition(|region| region.shade.is_some());
    assert_eq!((sides.len(), lids.len()), (1, 1));
    assert_close(sides[0].area(), 4.0 * 0.8, 1e-3);
    assert_close(lids[0].area(), PI * 0.6, 1e-3);

    let (mut start, strokes) = lids[0].rings[0].strokes();
    assert!(strokes.len() <= 8, "{strokes:?}");
    for stroke in strokes {
        let Stroke::Cubic(a, b, end) = stroke else { panic!("{stroke:?} is no part of an ellipse") };
        let middle = (start.coords + a.coords * 3.0 + b.coords * 3.0 + end.coords) / 8.0;
        assert_close(middle.x.hypot((middle.y - 0.8) / 0.6), 1.0, 2e-3);
        start = end;
    }

    // One row of pixels across the side, against Lambert's law and against the gradient.
    let (mut pixels, tones) = ([0_u8; 200], std::array::from_fn(|level| level as u8));
    drawing.paint(&mut Canvas {
        pixels: &mut pixels,
        width: 200,
        corner: Point2::new(-1.0, -0.5),
        density: 100.0,
        tones: &tones,
        cut: 0,
    });
    let tone = |x: f64| 0.5 + 0.5 * (-0.48 * x + (1.0 - x * x).sqrt() * (0.64 * 0.8 - 0.6 * 0.6));
    (0..200).for_each(|column| {
        assert_close(f64::from(pixels[column]) / 255.0, tone((column as f64 - 99.5) / 100.0), 0.004)
    });
    let gradient = drawing.shades[0].gradient.as_ref().unwrap();
    for &(share, own) in &gradient.stops {
        assert_close(own, tone(gradient.ends[0].lerp(&gradient.ends[1], share).x.clamp(-1.0, 1.0)), 1e-6);
    }
}

#[test]
fn a_ball_is_a_disc_of_two_arcs_whose_bands_have_the_areas_of_caps() {
    let drawing =
        draw(&[solid(vec![Primitive::Sphere { center: Point::origin(), radius: 2.0 }])], &from([0.3, 0.5, 0.4]));
    assert_eq!((drawing.regions.len(), drawing.lines.len()), (1, 1));
    let (_, strokes) = drawing.lines[0].trace.strokes();
    let [Stroke::Arc(first, _), Stroke::Arc(second, _)] = strokes[..] else { panic!("{strokes:?}") };
    assert_close((first + second).abs(), TAU, 1e-3);

    // The tone 0.9 lies on a circle of radius 0.6 × 2 about the lamp's direction, seen at the cosine 0.64.
    let rings = &drawing.shades[0].bands(&[0.9])[0];
    let area = rings.iter().flat_map(|ring| ring_sides(ring)).map(|[a, b]| a.coords.perp(&b.coords) / 2.0).sum();
    assert_close(area, PI * 1.44 * 0.64, 5e-3);
}

#[test]
fn a_rod_through_a_slab_gets_its_circle_and_leaves_a_hole_in_the_slabs_region() {
    let bodies = [block([-3.0, -3.0, -1.0], [3.0, 3.0, 0.0]), solid(rod(Point::origin(), Vector::z(), 1.0, 0.5))];
    let drawing = draw(&bodies, &from([0.0, -0.6, 0.8]));
    let top = drawing.regions.iter().find(|region| region.body == 0 && region.normal.z == 1.0).unwrap();
    assert_eq!(top.rings.len(), 2);
    assert_close(top.area(), (36.0 - PI) * 0.8 - 2.0 * 0.5 * 0.6, 1e-3);
    // The slab's front edge, and the near halves of the rod's rim and of the circle where it goes in.
    assert_close(length(&drawing, |kind| kind == LineKind::Crease), 6.0 + 5.672_33, 1e-3);
}

#[test]
fn a_section_fills_the_cut_but_not_a_floor_that_lies_in_it() {
    let piece = |body: Brep| {
        Piece::new(
            Source::Segment(0),
            vec![Primitive::Box { bounds: body.bounds().unwrap(), rotation: Rotation::identity() }],
        )
    };
    let room = [csg::evaluate(&[piece(block([0.0; 3], [5.0, 4.0, 3.0]))], &[piece(block([0.5; 3], [4.5, 3.5, 2.5]))])
        .unwrap()
        .0];
    for (height, expected) in [(1.0, 8.0), (0.5, 8.0), (0.25, 20.0), (3.0, 0.0)] {
        let mut settings = from([0.0, 0.0, 1.0]);
        settings.section = Some(Plane { normal: Vector::z(), offset: height });
        let drawing = draw(&room, &settings);
        assert_close(
            drawing.regions.iter().filter(|region| region.face.is_none()).map(Region::area).sum(),
            expected,
            1e-6,
        );
        assert_close(drawing.regions.iter().map(Region::area).sum(), 20.0, 1e-6);
    }
}

#[test]
fn walls_without_a_roof_or_floor_are_lines_in_plan_and_heavy_where_cut() {
    let mut walls = block([0.0; 3], [4.0, 3.0, 2.0]);
    walls.faces.drain(..2);
    let (walls, mut settings) = ([walls], from([0.0, 0.0, 1.0]));
    let drawing = draw(&walls, &settings);
    assert_eq!((drawing.regions.len(), drawing.lines.len()), (0, 1));
    assert_close(length(&drawing, |kind| kind == LineKind::Profile), 14.0, 1e-6);
    settings.section = Some(Plane { normal: Vector::z(), offset: 1.0 });
    assert_close(length(&draw(&walls, &settings), |kind| kind == LineKind::Cut), 14.0, 1e-6);
}

#[test]
fn the_crease_angle_hides_the_facets_of_a_mesh() {
    let mut prism = solid(rod(Point::origin(), Vector::z(), 1.0, 1.0));
    prism.faces.iter_mut().for_each(|face| face.surface = Surface::Flat);
    let (prism, mut settings) = ([prism], from([0.0, -1.0, 0.0]));
    assert_close(length(&draw(&prism, &settings), |kind| kind == LineKind::Crease), 51.0 * 2.0, 1e-6);
    settings.crease_angle = 5.0;
    assert_eq!(draw(&prism, &settings).lines.len(), 1);
}

#[test]
fn a_smooth_ring_is_one_region_that_passes_in_front_of_itself() {
    let point = |index: usize| {
        let (round, tube) = (TAU * (index / 24) as f64 / 48.0, TAU * (index % 24) as f64 / 24.0);
        Point::new((2.0 + 0.7 * tube.cos()) * round.cos(), (2.0 + 0.7 * tube.cos()) * round.sin(), 0.7 * tube.sin())
    };
    let facet = |index: usize| {
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(round, tube)| (index / 24 + round) % 48 * 24 + (index + tube) % 24);
        Face { surface: Surface::Smooth, ..Face::flat(corners.to_vec(), Source::Sweep(0)) }
    };
    let ring = [Brep { vertices: (0..48 * 24).map(point).collect(), faces: (0..48 * 24).map(facet).collect() }];
    let settings = from([0.1, -1.0, 0.5]);
    let drawing = draw(&ring, &settings);
    assert_eq!((drawing.regions.len(), drawing.regions[0].rings.len()), (1, 2));
    assert!(
        length(&drawing, |kind| kind == LineKind::Outline) > 0.5
            && length(&drawing, |kind| kind == LineKind::Crease) == 0.0
    );
    assert_agrees_with_rays(&ring, &settings, 300, 1e-6);
}

#[test]
fn rounded_corners_show_no_specks() {
    let rounded = subdivide(&block([0.0; 3], [10.0, 6.0, 3.0]), Scheme::Combined, 0.12, 2).unwrap().brep;
    assert!(rounded.shade().creases.is_empty());
    let drawing = draw(&[rounded], &from([1.0, -1.0, 1.0]));
    assert!(drawing.lines.iter().map(|line| line.kind).eq([LineKind::Profile]));
}

#[test]
fn the_tip_of_a_cone_stays_sharp() {
    let base = Primitive::HalfSpace { position: Point::origin(), normal: -Vector::z() };
    let cone =
        solid(vec![Primitive::Cone { apex: Point::new(0.0, 0.0, 1.0), axis: -Vector::z(), half_angle: 0.6 }, base]);
    let (_, strokes) = draw(&[cone], &from([0.0, -1.0, 0.0])).lines[0].trace.strokes();
    assert!(matches!(strokes[..], [Stroke::Line(_), Stroke::Line(_), Stroke::Line(_)]), "{strokes:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_corpus_agrees_with_rays_in_every_named_view() {
    for solid in corpus("buildings").into_iter().chain(corpus("polyhedra")) {
        println!("{}", solid.name);
        let bodies = [solid.brep];
        for back in
            [[1.0, -1.0, 1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, -1.0, 0.0]]
        {
            assert_agrees_with_rays(&bodies, &from(back), 500, 0.005);
        }
    }
}
