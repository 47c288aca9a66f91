//! 3MF: a zip of XML, with one object for each body.

use std::{
    fmt::Write as _,
    io::{Cursor, Write as _},
};

use zip::{CompressionMethod, ZipWriter, result::ZipError, write::SimpleFileOptions};

use super::piece::Prepared;
use crate::text::xml_escaped;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;

const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;

/// The id of the list of materials. The objects' ids follow it.
const MATERIALS: usize = 1;

pub(super) fn write(model: &Prepared, warnings: &mut Vec<String>) -> Result<Vec<u8>, ZipError> {
    let document = document(model, warnings);
    let mut package = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, text) in
        [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS), ("3D/3dmodel.model", &document)]
    {
        package.start_file(name, options)?;
        write!(package, "{DECLARATION}{text}")?;
    }
    Ok(package.finish()?.into_inner())
}

fn document(model: &Prepared, warnings: &mut Vec<String>) -> String {
    let (mut resources, mut build) = (String::new(), String::new());
    if !model.paints.is_empty() {
        let _ = writeln!(resources, r#"<basematerials id="{MATERIALS}">"#);
        for paint in &model.paints {
            let colour = u32::from_be_bytes(paint.rgba);
            let _ = writeln!(resources, r##"<base name="{}" displaycolor="#{colour:08X}"/>"##, paint.name);
        }
        resources += "</basematerials>\n";
    }
    for (id, piece) in (MATERIALS + 1..).zip(&model.pieces) {
        let is_solid = piece.is_solid("it is written as a surface, which cannot be printed", warnings);
        let (kind, name, usual) =
            (if is_solid { "model" } else { "surface" }, xml_escaped(piece.name), piece.paints[0]);
        let _ = writeln!(
            resources,
            r#"<object id="{id}" type="{kind}" name="{name}" pid="{MATERIALS}" pindex="{usual}"><mesh><vertices>"#
        );
        // The text could hold every digit, but readers keep an `f32`.
        let anchor = piece.anchor();
        for point in piece.brep.vertices.iter().map(|point| point - anchor) {
            let _ = writeln!(resources, r#"<vertex x="{:?}" y="{:?}" z="{:?}"/>"#, point.x, point.y, point.z);
        }
        resources += "</vertices><triangles>\n";
        for ([a, b, c], face) in piece.triangles() {
            let _ = write!(resources, r#"<triangle v1="{a}" v2="{b}" v3="{c}""#);
            if piece.paints[face] != usual {
                let _ = write!(resources, r#" pid="{MATERIALS}" p1="{}""#, piece.paints[face]);
            }
            resources += "/>\n";
        }
        resources += "</triangles></mesh></object>\n";
        let [x, y, z] = anchor.into();
        let _ = writeln!(build, r#"<item objectid="{id}" transform="1 0 0 0 1 0 0 0 1 {x} {y} {z}"/>"#);
    }
    format!(
        "<model unit=\"meter\" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n\
         <metadata name=\"Application\">Planewright</metadata>\n\
         <resources>\n{resources}</resources>\n<build>\n{build}</build>\n</model>\n"
    )
}
