//! Names in other code pages, and headers that mix line ends.

use crate::samples::{binaries, read, read_with, text};

/// Names that buildings and their parts may have, by the code page of their language.
const NAMES: [(&str, &str); 13] = [
    (
        "1252",
        "Café,Küche,Größe,Fenêtre,Baño,Façade,Kjøkken,Salão,Città,Dörr,Intérieur,Vægge,Château d'eau,Salle à manger,Außenwände",
    ),
    ("1250", "Stěna,Ściana,Kuchyň,Střecha,Łazienka,Tető,Piętro,Pereți,Kuća"),
    ("1251", "Диск,Стена,Дом 1,Крыша,Я,Стіна,Первый этаж"),
    ("1253", "Τοίχος,Στέγη,Σπίτι"),
    ("1254", "Çatı,Kapı,Giriş,Yağmur"),
    ("1255", "קיר,גג,בית"),
    ("1256", "جدار,سقف"),
    ("1257", "Māja,Sienų,Virtuvė"),
    ("874", "ผนัง,หลังคา"),
    ("932", "壁,屋根,南館,表の家,ディスク"),
    ("936", "门,屋顶,墙体,一层平面"),
    ("949", "벽,지붕,건물"),
    ("950", "牆,屋頂,建築"),
];

fn encoding(page: &str) -> &'static encoding_rs::Encoding {
    let labels = [("932", "shift_jis"), ("936", "gbk"), ("949", "euc-kr"), ("950", "big5")];
    let label = labels.iter().find(|known| known.0 == page).map_or(format!("windows-{page}"), |known| known.1.into());
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap()
}

#[test]
fn a_name_is_read_rightly_or_gets_a_warning_and_the_option_settles_it() {
    let mut faults = Vec::new();
    for (page, name) in NAMES.iter().flat_map(|&(page, names)| names.split(',').map(move |name| (page, name))) {
        for file in ["room.obj", "room.stl", "room.dxf", "rooms.city.json"] {
            let named = text(file).replace("Café", name);
            let (bytes, _, is_lossy) = encoding(page).encode(&named);
            if is_lossy {
                continue;
            }
            let has_name = |model: &planewright_formats::import::Imported| {
                model.bodies.iter().any(|body| body.name.as_deref() == Some(name))
            };
            let settled = read_with(file, &bytes, |options| options.encoding = Some(page.parse().unwrap())).unwrap();
            assert!(has_name(&settled) && settled.warnings.is_empty(), "{name} in {file}: {:?}", settled.warnings);
            let guessed = read(file, &bytes).unwrap();
            let is_warned = guessed.warnings.iter().any(|warning| warning.contains("--encoding"));
            // Western names were always read rightly, and a guess must not spoil that.
            faults.extend((!has_name(&guessed) && (!is_warned || page == "1252")).then_some((name, file)));
        }
    }
    assert_eq!(faults, []);
}

#[test]
fn a_comment_in_another_code_page_spoils_no_name() {
    let comment = b"# \xf1\xf2\xe5\xed\xe0\n".as_slice();
    for name in ["Hall", "Гостиная и столовая у южной стены"] {
        let model = read("room.obj", [comment, text("room.obj").replace("Café", name).as_bytes()].concat()).unwrap();
        assert_eq!((model.bodies[0].name.as_deref(), model.warnings.len()), (Some(name), 0));
    }
}

#[test]
fn a_dxf_may_escape_letters_or_declare_the_wrong_code_page() {
    let escaped = read("room.dxf", text("room.dxf").replace("Café", "\\U+5357\\U+9928 \\U+12")).unwrap();
    assert_eq!(escaped.bodies[0].name.as_deref(), Some("南館 \\U+12"));
    let declared = text("room.dxf").replace("$INSUNITS", "$DWGCODEPAGE\n3\nANSI_1252\n9\n$INSUNITS");
    let read_as = |name: &str, page: &str| read("room.dxf", encoding(page).encode(&declared.replace("Café", name)).0);
    assert_eq!(read_as("Fenêtre", "1252").unwrap().warnings, [""; 0]);
    assert!(read_as("Стена", "1251").unwrap().warnings[0].contains("--encoding"));
}

#[test]
fn a_binary_ply_header_may_mix_line_ends() {
    let (name, mut clean) = binaries().swap_remove(1);
    let length = clean.windows(11).position(|line| line == b"end_header\n").unwrap() + 11;
    let header = String::from_utf8(clean[..length - 1].to_vec()).unwrap();
    // The first byte of the data looks like a line end too.
    clean[length] = b'\n';
    for (within, last) in
        [("\n", "\r\n"), ("\r\n", "\n"), ("\r\n", "\r\n"), ("\r", "\r"), ("\r\r\n", "\r\r\n"), ("\n", " \n")]
    {
        let mixed = [header.replace('\n', within).as_bytes(), last.as_bytes(), &clean[length..]].concat();
        assert_eq!(read(name, mixed), Ok(read(name, &clean).unwrap()), "{within:?} {last:?}");
    }
}
