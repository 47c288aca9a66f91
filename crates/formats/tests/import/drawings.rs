//! A DXF's curves against formulas, and what it hides. `tests/peers/test_imports.py` checks both against ezdxf.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use geometry::Point;
use planewright_formats::import::Imported;

use crate::samples::{dxf_text, read, read_with};

fn drawing(entities: &str) -> Imported {
    read("plan.dxf", dxf_text("", entities)).unwrap()
}

fn length(model: &Imported) -> f64 {
    model.lines.iter().map(|&[from, to]| (model.line_vertices[to] - model.line_vertices[from]).norm()).sum()
}

fn is_loop(model: &Imported) -> bool {
    model.lines.len() == model.line_vertices.len()
}

#[test]
fn an_ellipse_is_whole_or_an_arc_and_turns_about_its_normal() {
    for end in ["6.283185307179586", "6.2832", "6.283185", "0"] {
        let whole = drawing(&format!("0 ELLIPSE 10 1 20 2 11 0 21 4 40 0.5 41 0 42 {end}"));
        let is_on_it = |point: &Point| (((point.x - 1.0) / 2.0).hypot((point.y - 2.0) / 4.0) - 1.0).abs() < 1e-12;
        assert!(is_loop(&whole) && whole.line_vertices.iter().all(is_on_it), "{end}");
        assert!((length(&whole) - 19.3769).abs() < 2e-3, "{}", length(&whole));
    }
    let half = drawing(&format!("0 ELLIPSE 10 0 20 0 11 4 21 0 230 -1 40 0.5 41 {} 42 {}", 1.5 * PI, 0.5 * PI));
    let ends = [half.line_vertices[0], *half.line_vertices.last().unwrap()];
    assert!((ends[0] - Point::new(0.0, 2.0, 0.0)).norm() + (ends[1] - Point::new(0.0, -2.0, 0.0)).norm() < 1e-12);
    assert!(half.line_vertices.iter().all(|point| point.x > -1e-12));
}

#[test]
fn a_rational_spline_is_the_circle_that_it_stands_for() {
    let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let points = corners.map(|(x, y)| format!("10 {x} 20 {y} 41 {} ", if x * y == 0 { 1.0 } else { FRAC_1_SQRT_2 }));
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|knot| format!("40 {knot} "));
    let circle = drawing(&format!("0 SPLINE 70 5 71 2 {}{}", knots.concat(), points.concat()));
    assert!(is_loop(&circle) && circle.line_vertices.iter().all(|point| (point.coords.norm() - 1.0).abs() < 1e-12));
    assert!((length(&circle) / (2.0 * PI) - 1.0).abs() < 4e-4 && circle.lines.len() < 150);
}

#[test]
fn a_spline_of_fit_points_passes_through_them_and_closes_smoothly() {
    let on_circle = |step: u8| Point::new((f64::from(step) * PI / 6.0).cos(), (f64::from(step) * PI / 6.0).sin(), 0.0);
    let points: String = (0..12).map(on_circle).map(|point| format!("11 {} 21 {} ", point.x, point.y)).collect();
    let ring = drawing(&format!("0 SPLINE 70 1 71 3 {points}"));
    assert!(is_loop(&ring) && ring.line_vertices.iter().all(|point| (point.coords.norm() - 1.0).abs() < 3e-4));
    assert!((0..12).all(|step| ring.line_vertices.iter().any(|point| (point - on_circle(step)).norm() < 1e-12)));
    // Its middle lies on its chord.
    assert!(length(&drawing("0 SPLINE 71 3 10 0 20 0 10 1 20 2 10 2 20 -2 10 3 20 0")) > 3.9);
}

#[test]
fn a_spline_that_defines_no_curve_is_left_out_with_a_warning() {
    for knots in ["40 0 40 1", "40 1 40 0 40 1 40 1", "40 0 40 0 40 0 40 0"] {
        let model = drawing(&format!("0 LINE 10 0 20 0 11 1 21 0 0 SPLINE 71 1 {knots} 10 0 20 0 10 1 20 1"));
        assert!(model.lines.len() == 1 && model.warnings[0].contains("\"SPLINE\" (first at line"), "{model:?}");
    }
}

#[test]
fn what_cad_hides_is_left_out_with_a_note_unless_asked_for() {
    // Each line's length is a bit of its own, so the total says which were read.
    let line = |more: &str, length: u32| format!("0 LINE {more} 10 0 20 {length} 11 {length} 21 {length} ");
    let block = format!("0 BLOCK 2 B {}{}{}0 ENDBLK", line("8 0", 1), line("8 SEEN", 2), line("8 Cold", 4));
    let layers = "0 SECTION 2 TABLES 0 LAYER 2 COLD 70 1 62 7 0 LAYER 2 DARK 70 0 62 -7 0 LAYER 2 LOCKED 70 4 62 7 \
        0 LAYER 2 UNUSED 70 1 0 ENDSEC ";
    let file = |entities: &str| layers.replace(' ', "\n") + &dxf_text(&block, &(line("8 LOCKED", 8) + entities));
    for (entities, expected, note) in [
        (line("8 cold", 16), 8.0, "left out a frozen layer (\"COLD\");"),
        (line("8 DARK", 16), 8.0, "left out a layer that is off (\"DARK\");"),
        (line("60 1", 16), 8.0, "left out an invisible entity;"),
        ("0 INSERT 8 SEEN 2 B".into(), 11.0, "COLD"),
        ("0 INSERT 8 DARK 2 B".into(), 10.0, "DARK"),
        ("0 INSERT 8 COLD 2 B".into(), 8.0, "COLD"),
        ("0 INSERT 60 1 2 B".into(), 8.0, "invisible"),
    ] {
        let shown = read("plan.dxf", file(&entities)).unwrap();
        assert_eq!((length(&shown), shown.warnings.len()), (expected, 1), "{entities}");
        assert!(shown.warnings[0].contains(note) && shown.warnings[0].contains("--include-hidden"), "{shown:?}");
        let all = read_with("plan.dxf", file(&entities), |options| options.include_hidden = true).unwrap();
        assert_eq!((length(&all), all.warnings.len()), (if entities.contains("INSERT") { 15.0 } else { 24.0 }, 0));
    }
    assert_eq!(read("plan.dxf", file("0 TEXT 8 COLD")).unwrap().warnings, [""; 0]);
}
