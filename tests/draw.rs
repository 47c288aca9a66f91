//! Drawings from the shell, read back by other people's readers, and as the window asks for them.

mod common;

use std::sync::Mutex;

use common::Folder;
use dxf::entities::EntityType;
use geometry::{Plane, Point, Vector};
use resvg::{tiny_skia::Pixmap, usvg};
use scene::{
    Evaluator, Model, Scene,
    drawing::{self, Options, View},
};
use serde_json::Value;

const COTTAGE: &str = include_str!("../assets/examples/cottage.json");

/// A 4 × 3 × 2 block with a round hole of radius 1 from top to bottom.
const PLATE: &str = r#"{"version": 1, "segments": [
    {"elements": [{"box": {"min": [10, 20, 0], "max": [14, 23, 2]}}]},
    {"mode": "cut", "elements": [{"cylinder": {"position": [12, 21.5, 0], "axis": [0, 0, 1], "radius": 1}}]}]}"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("plate.json", PLATE).write("cottage.json", COTTAGE);
    folder
}

fn json(folder: &Folder, arguments: &str) -> Value {
    folder.report(&format!("draw {arguments} -o out.json"));
    serde_json::from_str(&folder.read("out.json")).unwrap()
}

/// The area of the regions on one kind of surface.
fn area(drawing: &Value, surface: &str) -> f64 {
    let regions = drawing["regions"].as_array().unwrap().iter().filter(|region| region["surface"] == surface);
    let rings =
        regions.flat_map(|region| serde_json::from_value::<Vec<Vec<[f64; 2]>>>(region["rings"].clone()).unwrap());
    let shoelace = |ring: Vec<[f64; 2]>| {
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
    };
    rings.map(shoelace).sum::<f64>() / 2.0
}

fn texts(svg: &str) -> Vec<String> {
    let document = usvg::roxmltree::Document::parse(svg).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| Some(node.text()?.to_owned()))
        .collect()
}

fn model(text: &str) -> Model {
    Evaluator::default().evaluate(&Scene::from_json(text).unwrap())
}

#[test]
fn json_has_the_regions_of_each_view_and_section() {
    let (folder, pi) = (folder(), std::f64::consts::PI);
    let cases = [
        ("--view plan", [12.0 - pi, 0.0, 0.0]),
        ("--view north", [8.0, 0.0, 0.0]),
        ("--view -1,0,0", [6.0, 0.0, 0.0]),
        ("--section z=1", [0.0, 0.0, 12.0 - pi]),
        ("--section y=21.5", [0.0, 4.0, 4.0]),
        ("--section x=12 --view west", [0.0, 4.0, 2.0]),
        ("--section 12,0,0:-2,0,0", [0.0, 4.0, 2.0]),
    ];
    for (flags, expected) in cases {
        let drawing = json(&folder, &format!("plate.json {flags}"));
        let found = ["flat", "cylinder", "cut"].map(|surface| area(&drawing, surface));
        assert!((0..3).all(|kind| (found[kind] - expected[kind]).abs() < 3e-3), "{flags}: {found:?}");
    }
}

#[test]
fn the_sample_of_the_json_format_is_still_what_is_written() {
    let sample: Value = serde_json::from_str(include_str!("samples/drawing-version-1.json")).unwrap();
    let folder = Folder::new();
    folder.write("flag.obj", "o flag\nv 0 0 0\nv 2 0 0\nv 0 0 1\nf 1 2 3\n");
    assert_eq!(json(&folder, "flag.obj --view south"), sample);
}

#[test]
fn svg_is_true_to_scale_with_layers_arcs_and_gradients() {
    let folder = folder();
    folder.report("draw plate.json -o plan.svg --view plan --scale 1:50");
    let svg = folder.read("plan.svg");
    let tree =
        usvg::Tree::from_str(&svg, &usvg::Options { dpi: 25.4, ..usvg::Options::default() }, &Default::default())
            .unwrap();
    let outlines = tree.node_by_id("outlines").unwrap().abs_bounding_box().unwrap();
    assert!((outlines.width() - 80.0).abs() + (outlines.height() - 60.0).abs() < 0.01, "{outlines:?}");
    assert_eq!(svg.matches("A20 20 ").count(), 8, "the hole is four arcs in its fill and four in its line");

    folder.report("draw plate.json -o iso.svg --hidden-lines --shadows");
    let svg = folder.read("iso.svg");
    let tree = usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    assert!(
        ["fills", "shadows", "hidden", "creases", "outlines", "annotations"]
            .iter()
            .all(|layer| tree.node_by_id(layer).is_some())
    );
    assert_eq!((svg.matches("<linearGradient").count(), svg.matches("stroke-dasharray").count()), (1, 1));
}

#[test]
fn dxf_is_at_full_size_where_the_model_is() {
    let folder = folder();
    folder.report("draw plate.json -o plan.dxf --section z=1");
    let file = dxf::Drawing::load_file(folder.path("plan.dxf")).unwrap();
    let on = |layer: &'static str| {
        file.entities().filter(move |entity| entity.common.layer == layer).map(|entity| &entity.specific)
    };
    let cuts: Vec<_> = on("SECTION")
        .filter_map(|shape| if let EntityType::LwPolyline(line) = shape { Some(&line.vertices) } else { None })
        .collect();
    let (outer, hole) =
        (cuts.iter().find(|ring| ring.len() == 4).unwrap(), cuts.iter().find(|ring| ring.len() == 2).unwrap());
    assert!(
        outer.iter().all(|at| ((at.x - 12.0).abs() - 2.0).abs() + ((at.y - 21.5).abs() - 1.5).abs() < 1e-9),
        "{outer:?}"
    );
    assert!(
        hole.iter().all(|at| ((at.x - 12.0).hypot(at.y - 21.5) - 1.0).abs() + (at.bulge.abs() - 1.0).abs() < 1e-6),
        "{hole:?}"
    );
    assert_eq!(folder.read("plan.dxf").matches("\nSECTION-FILL\n100\nAcDbHatch\n").count(), 1);

    let first = folder.read("plan.dxf");
    folder.report("draw plate.json -o plan.dxf --section z=1");
    assert!(folder.read("plan.dxf") == first, "the same model gives the same file");
}

#[test]
fn a_sheet_is_a3_with_six_views_and_their_dimensions() {
    let folder = folder();
    folder.report("draw cottage.json -o sheet.svg --sheet --scale 1:100");
    let svg = folder.read("sheet.svg");
    assert!(svg.contains(r#"width="420mm" height="297mm""#));
    let texts = texts(&svg);
    let count = |words: &str| texts.iter().filter(|text| text.ends_with(words)).count();
    let expected =
        [("ELEVATION", 4), ("PLAN", 1), ("ISOMETRIC", 1), ("cottage", 1), ("10.00", 3), ("6.00", 3), ("6.40", 4)];
    assert_eq!(expected.map(|(words, _)| (words, count(words))), expected);

    folder.report("draw cottage.json -o sheet.pdf --sheet --section x=5");
    let pdf = String::from_utf8_lossy(&std::fs::read(folder.path("sheet.pdf")).unwrap()).into_owned();
    assert!(pdf.starts_with("%PDF") && pdf.contains("1190.55") && pdf.contains("841.88") && pdf.contains("ToUnicode"));
    folder.report("draw cottage.json -o sheet.png --sheet --pixels 840");
    let picture = Pixmap::load_png(folder.path("sheet.png")).unwrap();
    assert_eq!((picture.width(), picture.height()), (840, 594));
}

#[test]
fn what_users_typed_stays_text() {
    const NAME: &str = "</text><script>&amp; | \"家\" ]]> é";
    let folder = Folder::new();
    let mesh = serde_json::json!({"name": NAME, "vertices": [[0, 0, 0], [1, 0, 0], [0, 0, 1]], "faces": [[[0, 1, 2]]]});
    folder.write("in.json", serde_json::json!({"version": 1, "meshes": [mesh]}).to_string());
    for extension in ["svg", "dxf", "pdf", "png", "json"] {
        folder
            .command(&format!("draw in.json -o out.{extension} --title"))
            .arg(format!("{NAME}\n0\nEOF"))
            .assert()
            .success();
    }
    let (svg, title) = (folder.read("out.svg"), format!("{NAME} 0 EOF"));
    assert!(texts(&svg).contains(&title) && !svg.contains("<script"));
    assert!(usvg::roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some(NAME)));
    let file = dxf::Drawing::load_file(folder.path("out.dxf")).unwrap();
    assert!(file.entities().any(|entity| matches!(&entity.specific, EntityType::Text(text) if text.value == title)));
    assert_eq!(serde_json::from_str::<Value>(&folder.read("out.json")).unwrap()["regions"][0]["body"], NAME);
}

#[test]
fn bad_requests_are_refused_and_leave_the_file_alone() {
    let folder = folder();
    folder.write("out.svg", "old").write("empty.json", r#"{"version": 1}"#);
    let cases = [
        ("plate.json -o out.jpg", "out.jpg: a drawing's name must end in .svg"),
        ("plate.json -o plate.json", "plate.json: is the input"),
        ("plate.json -o out.json --sheet", "JSON holds one view"),
        ("plate.json -o out.png --pixels 0", "from 1 to 12000 pixels"),
        ("plate.json -o out.png --pixels 4000000000", "from 1 to 12000 pixels"),
        ("empty.json -o out.svg", "the model has no faces"),
        ("plate.json -o out.svg --view 0,0,0", "cannot be all zeros"),
        ("plate.json -o out.svg --view 1,nan,0", "expected iso, plan"),
        ("plate.json -o out.svg --scale 1:0", "like 1:100"),
        ("plate.json -o out.svg --scale 10:1", "the most is 5 m"),
        ("plate.json -o out.svg --sheet --scale 1:10", "do not fit on an A3 sheet; 1:50 does"),
        ("plate.json -o out.svg --section z=-1", "the section leaves nothing in view"),
        ("plate.json -o out.svg --section w=1", "expected x=N"),
        ("plate.json -o out.svg --crease-angle nan", "between 0 and 180"),
        ("plate.json -o out.svg --eye 0,0,0 --target 0,0,0", "must be apart"),
        ("plate.json -o out.svg --eye 0,0,0 --target -1,-1,0", "nothing is in view"),
        ("plate.json -o out.svg --eye 0,0,0 --field-of-view 180", "the field of view lies between"),
    ];
    for (arguments, expected) in cases {
        let message = folder.refusal(&format!("draw {arguments}"));
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    assert_eq!((folder.read("out.svg"), folder.read("plate.json")), ("old".into(), PLATE.into()));
}

#[test]
fn the_preview_shows_the_cut_and_the_cameras_frame() {
    let (model, mut options) = (model(PLATE), Options::default());
    let red = |options: &Options, x: usize, y: usize| {
        drawing::preview(&model, options, 300, 200).unwrap().rgba[(y * 300 + x) * 4]
    };
    options.view = View::Plan;
    options.section = Some(Plane { normal: Vector::z() * 2.0, offset: 2.0 });
    assert!(red(&options, 150, 100) == 255 && red(&options, 60, 100) < 100);

    // The south face is 10 m away, and the picture is 4 m high there: 50 pixels to a metre.
    let field_of_view = 2.0 * 0.2_f64.atan().to_degrees();
    options.view =
        View::Perspective { eye: Point::new(12.0, 10.0, 1.0), target: Point::new(12.0, 11.0, 1.0), field_of_view };
    options.section = None;
    let is_blank = [(47, 100), (53, 100), (150, 47), (150, 53)].map(|(x, y)| red(&options, x, y) == 255);
    assert_eq!(is_blank, [true, false, true, false]);
    assert!(drawing::preview(&model, &options, 0, 200).is_err() && drawing::preview(&model, &options, 1, 1).is_ok());
}

#[test]
fn progress_rises_from_nothing_to_all() {
    let (folder, shares, mut options) = (Folder::new(), Mutex::new(Vec::new()), Options::default());
    options.sheet = true;
    drawing::export(&model(PLATE), &options, &folder.path("out.svg"), &|share| shares.lock().unwrap().push(share))
        .unwrap();
    let shares = shares.into_inner().unwrap();
    assert!(
        shares.is_sorted() && shares.len() > 10 && (shares[0], shares[shares.len() - 1]) == (0.0, 1.0),
        "{shares:?}"
    );
}
