//! Reading models: every format, every way of saving text, faults and limits.

mod corpus;
mod drawings;
mod fuzz;
mod samples;
mod text;

use geometry::Point;
use planewright_formats::import::{Imported, Up};
use samples::{TEXTS, VOLUME, binaries, dxf_text, read, read_with, text};

#[track_caller]
fn assert_rooms(name: &str, model: &Imported, count: usize) {
    assert_eq!((model.bodies.len(), model.lines.len(), &model.warnings[..]), (count, 0, &[][..]), "{name}");
    for brep in model.bodies.iter().map(|body| &body.brep) {
        assert_eq!((brep.vertices.len(), brep.faces.len(), brep.validate(1e-9)), (8, 6, Ok(())), "{name}");
        assert!((brep.volume() - VOLUME).abs() < 1e-8, "{name}");
    }
}

#[test]
fn every_format_gives_the_room_welded_outward_and_merged() {
    for (name, bytes) in TEXTS[..7].iter().map(|&(name, text)| (name, text.into())).chain(binaries()) {
        assert_rooms(name, &read(name, bytes).unwrap(), if name.contains("city") { 2 } else { 1 });
    }
    for (name, text) in &TEXTS[7..] {
        let model = read(name, text).unwrap();
        assert_eq!((model.bodies.len(), model.line_vertices.len(), model.lines.len()), (0, 8, 12), "{name}");
    }
}

#[test]
fn however_text_is_saved_it_reads_the_same() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for (name, text) in TEXTS {
        let marked = format!("\u{feff}{text}");
        let saved = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            marked.into_bytes(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \n\n").into_bytes(),
            format!("\n\n{text}\n\n").into_bytes(),
            text.trim_end().into(),
        ];
        let clean = read(name, text).unwrap();
        for (way, bytes) in saved.iter().enumerate() {
            assert_eq!(read(&name.to_uppercase(), bytes).as_ref(), Ok(&clean), "{name}, saved in way {way}");
        }
    }
}

#[test]
fn a_dxf_names_its_code_page() {
    let named =
        text("room.dxf").replace("Café", "南館").replace("$INSUNITS", "$DWGCODEPAGE\n3\nANSI_932\n9\n$INSUNITS");
    let model = read("room.dxf", encoding_rs::SHIFT_JIS.encode(&named).0).unwrap();
    assert_eq!(model.bodies[0].name.as_deref(), Some("南館"));
}

#[test]
fn shift_jis_is_read_though_a_letter_holds_a_backslash() {
    let named = text("rooms.city.json").replace("Café", "表の家");
    let model = read("rooms.city.json", encoding_rs::SHIFT_JIS.encode(&named).0).unwrap();
    assert_eq!(model.buildings, ["Hall", "表の家"]);
}

#[test]
fn up_and_units_turn_and_scale() {
    let model =
        read_with("room.off", text("room.off"), |options| (options.up, options.units) = (Up::Y, "ft".parse().ok()));
    let brep = &model.unwrap().bodies[0].brep;
    assert!((brep.bounds().unwrap().size() / 0.3048 - geometry::Vector::new(4.0, 2.5, 3.0)).norm() < 1e-12);
    assert!(brep.volume() > 0.0);
    let in_millimetres = read("room.dxf", text("room.dxf").replace("$INSUNITS", "$OTHER")).unwrap();
    assert!(in_millimetres.warnings[0].contains("--units mm"));
}

#[test]
fn blocks_are_turned_mirrored_nested_and_repeated() {
    let bounds = read("room.dxf", text("room.dxf")).unwrap().bodies[0].brep.bounds().unwrap();
    assert!((bounds.min - Point::new(7.0, 0.0, 0.0)).norm() + (bounds.max - Point::new(10.0, 4.0, 2.5)).norm() < 1e-9);

    let blocks = "0 BLOCK 2 POST 10 1 20 0 0 LINE 10 1 20 0 11 2 21 0 31 1 0 ENDBLK 0 BLOCK 2 ROW 0 INSERT 2 post 70 2 44 5 0 ENDBLK";
    let model = read("posts.dxf", dxf_text(blocks, "0 INSERT 2 ROW 10 100 20 0 41 -2")).unwrap();
    let ends: Vec<[f64; 3]> = model.line_vertices.into_iter().map(Into::into).collect();
    assert_eq!(ends, [[100.0, 0.0, 0.0], [98.0, 0.0, 1.0], [90.0, 0.0, 0.0], [88.0, 0.0, 1.0]]);
}

#[test]
fn a_flat_polyline_has_its_own_plane_bulges_and_thickness() {
    let arch =
        read("arch.dxf", dxf_text("", "0 LWPOLYLINE 70 1 38 3 10 1 20 0 42 1 10 -1 20 0 210 0 220 -1 230 0")).unwrap();
    assert!(arch.lines.len() > 30 && arch.lines.len() == arch.line_vertices.len());
    let is_on_arch =
        |point: &Point| point.y == -3.0 && point.z > -1e-12 && (point.xz().coords.norm() - 1.0).abs() < 1e-12;
    assert!(arch.line_vertices.iter().all(is_on_arch), "{:?}", arch.line_vertices);
    let walls = read("walls.dxf", dxf_text("", "0 LWPOLYLINE 70 1 39 3 10 0 20 0 10 1 20 0 10 0 20 1")).unwrap();
    assert_eq!((walls.line_vertices.len(), walls.lines.len()), (6, 9));
}

#[test]
fn a_city_offers_its_buildings_and_levels_and_keeps_its_place() {
    for name in ["rooms.city.json", "rooms.city.jsonl"] {
        let hall = read_with(name, text(name), |options| options.buildings = vec!["Hall".into()]).unwrap();
        assert_rooms(name, &hall, 1);
        assert_eq!([&hall.buildings[..], &hall.lods], [["Café", "Hall"], ["0", "2.2"]]);
        let map = hall.georeference.unwrap();
        assert_eq!(map.to_map(&hall.bodies[0].brep.bounds().unwrap().min), Point::new(85010.0, 446000.0, 1.0));
        assert!(map.reference_system.unwrap().ends_with("7415"));

        let at_level = |lod: &str| read_with(name, text(name), |options| options.lod = Some(lod.into()));
        assert_eq!(at_level("0").unwrap().bodies[0].brep.faces.len(), 1);
        assert_rooms(name, &at_level("2").unwrap(), 2);
        assert!(at_level("3").unwrap_err().ends_with(r#"choose from "0", "2.2""#));
    }
}

#[test]
fn a_building_part_belongs_to_its_building_however_it_is_chosen() {
    for chosen in [vec![], vec!["Hall".to_owned()], vec!["Hall-1".to_owned()]] {
        let model = read_with("a.city.json", text("rooms.city.json"), |options| options.buildings = chosen.clone());
        let part = model.unwrap().bodies.pop().unwrap();
        assert_eq!((part.name.as_deref(), part.building.as_deref()), (Some("Hall-1"), Some("Hall")));
    }
}

#[test]
fn each_fault_names_file_line_and_cause() {
    let cases = [
        ("room.obj", "v 4 3 2.5", "v 4 3 2,5", "line 10: \"2,5\" has a comma"),
        ("room.obj", "v 4 3 2.5", "v 4 3", "line 10: z is missing"),
        ("room.obj", "v 4 3 2.5", "v 4 nan 2", "line 10: \"nan\" is not a finite number"),
        ("room.obj", "v 4 3 2.5", "v 4 3e9 2", "the vertex at (4e0, 3e9, 2e0) is over 1e8 m"),
        ("room.obj", "f 1 4 3 2", "f 1 4 3 9", "line 14: there is no vertex 9"),
        ("room.obj", "f 1 4 3 2", "f 0 3 2 1", "line 14: there is no vertex 0"),
        ("room.off", "8 6 12", "8 4000000000 12", "line 3: promises 4000000000 faces, but the file ends after 6"),
        ("room.ply", "4 0 3 2 1", "4 0 3 2 8", "line 20: there is no vertex 8"),
        ("room.ply", "float z", "float w", "line 4: a vertex needs the properties x, y, z"),
        ("room.stl", "endsolid Café", "", "line 85: the file ends before \"endsolid\""),
        ("room.dxf", "INSERT\n  2\nCafé", "INSERT\n2\nHall", "there is no block \"Hall\""),
        ("room.dxf", "SEQEND", "INSERT\n2\nCafé", "holds itself"),
        ("room-edges.dxf", "  0\nENDSEC\n  0\nEOF\n", "", "cut short"),
        ("rooms.city.jsonl", "[4, 5, 6, 7]", "[4, 5, 6, 70]", "line 2: object \"Café\": there is no vertex \"70\""),
        ("rooms.city.json", "\"Solid\"", "\"MultiSolid\"", "not nested as those of a \"MultiSolid\""),
    ];
    for (name, sound, damaged, expected) in cases {
        let message = read(name, text(name).replace(sound, damaged)).unwrap_err();
        assert!(message.starts_with(name) && message.contains(expected), "{message}");
    }
    for (name, bytes) in binaries() {
        let message = read(name, &bytes[..bytes.len() * 3 / 4]).unwrap_err();
        assert!(["byte", "line"].iter().any(|place| message.starts_with(&format!("{name}: {place} "))), "{message}");
    }
}

#[test]
fn small_files_that_would_grow_without_end_are_refused() {
    let blocks = "0 BLOCK 2 A 0 LINE 10 0 20 0 11 1 21 1 0 ENDBLK";
    let message = read("many.dxf", dxf_text(blocks, "0 INSERT 2 A 70 1500 71 1500")).unwrap_err();
    assert!(message.contains("over 5000000"), "{message}");

    let nested: String =
        (0..100).map(|depth| format!("0 BLOCK 2 B{depth} 0 INSERT 2 B{} 0 ENDBLK ", depth + 1)).collect();
    assert!(read("deep.dxf", dxf_text(&nested, "0 INSERT 2 B0")).unwrap_err().contains("over 64 blocks deep"));

    let shape = format!(r#"{{"type": "Solid", "boundaries": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    let deep =
        format!(r#"{{"type": "CityJSON", "CityObjects": {{"a": {{"type": "Building", "geometry": [{shape}]}}}}}}"#);
    assert!(read("deep.json", deep).unwrap_err().contains("line 1: object \"a\": recursion limit exceeded"));
}

#[test]
fn a_picture_is_read_on_white_and_the_way_up_that_the_camera_was_held() {
    let read = |bytes: &[u8]| planewright_formats::import::read_picture("plan".as_ref(), bytes);
    // Pillow wrote it 32 × 16, red at the upper left, with the tag that asks for a quarter turn clockwise.
    let jpeg = include_bytes!("../samples/turned.jpg");
    let photo = read(jpeg).unwrap().unwrap();
    let is_red = |x: usize, y: usize| photo.pixels[y * 16 + x][1] < 50;
    assert_eq!((photo.size, [is_red(13, 2), is_red(2, 2), is_red(13, 29)]), ([16, 32], [true, false, false]));
    let png = include_bytes!("../samples/clear.png");
    assert_eq!(read(png).unwrap().unwrap().pixels[..2], [[0; 3], [255; 3]]);
    assert!([&jpeg[..100], &png[..40]].iter().all(|cut| read(cut).unwrap_err().to_string().contains("damaged")));
}
