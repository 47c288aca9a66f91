//! AutoCAD's DXF: the lines and faces of model space, with blocks placed.

mod entities;
mod records;
mod spline;
mod visibility;

use std::collections::{BTreeMap, HashMap};

use geometry::{
    Point, Rotation, Vector,
    nalgebra::{Matrix4, Translation3},
};
use records::{Record, unescaped};
use visibility::Visibility;

use super::{
    Fault, ImportOptions,
    soup::{MOST_CORNERS, Soup},
    words::{quoted, some_of},
};

/// Blocks within blocks multiply, so a small file could otherwise fill the memory.
const MOST_PLACED: usize = MOST_CORNERS;
const DEEPEST_BLOCK: usize = 64;

/// Entities that annotate a drawing or only mark its structure. They are left out with no warning.
const ANNOTATIONS: &[&str] = &[
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "POINT",
    "DIMENSION",
    "LEADER",
    "MULTILEADER",
    "TOLERANCE",
    "HATCH",
    "VIEWPORT",
    "SEQEND",
    "IMAGE",
    "WIPEOUT",
    "XLINE",
    "RAY",
    "LIGHT",
    "ACAD_TABLE",
    "ENDBLK",
];

pub(super) fn read(bytes: &[u8], options: &ImportOptions) -> Result<Soup, Fault> {
    if bytes.starts_with(b"AC10") {
        return Err("byte 0: this is a DWG file; save it as DXF".into());
    }
    let text;
    let (pairs, decoder) = if bytes.starts_with(records::BINARY_MARK) {
        records::from_binary(bytes, options.encoding)?
    } else {
        let decoder = records::decoder(bytes, options.encoding);
        text = decoder.decode(bytes);
        (records::from_text(&text)?, decoder)
    };
    let all: Vec<Record> = Record(&pairs).runs(0).collect();
    let soup = Soup { splits_polygons: true, ..Soup::default() };
    let mut drawing = Drawing { soup, include_hidden: options.include_hidden, ..Drawing::default() };
    drawing.visibility.choose(&options.layers);
    let mut model_space = Vec::new();
    for section in all.split_inclusive(|record| record.kind() == "ENDSEC") {
        let Some(start) = section.iter().position(|record| record.kind() == "SECTION") else { continue };
        let [head, content @ .., end] = &section[start..] else {
            return Err(section[start].fault("the file is cut short"));
        };
        if end.kind() != "ENDSEC" {
            return Err(end.fault("the file ends within a section; it is cut short"));
        }
        match head.text(2) {
            Some("HEADER") => drawing.soup.unit = unit(*head)?,
            Some("TABLES") => drawing.visibility.read_layers(content)?,
            Some("ENTITIES") => model_space.push(content),
            Some("BLOCKS") => {
                for block in content.chunk_by(|_, next| next.kind() != "BLOCK") {
                    drawing.blocks.insert(block[0].text(2).unwrap_or_default().to_uppercase(), block);
                }
            }
            _ => {}
        }
    }
    for entities in model_space {
        drawing.place(entities, &Matrix4::identity(), "0")?;
    }
    let Drawing { mut soup, skipped, visibility, .. } = drawing;
    soup.notes.warnings.extend(visibility.note());
    soup.notes.layers = visibility.layers(&options.layers)?;
    if !skipped.is_empty() {
        let kinds = some_of(
            skipped.into_iter().map(|(kind, record)| format!("{} (first at {})", quoted(kind), record.0[0].place)),
        );
        soup.warn(format!("these are not read: {kinds}; explode or export them as lines or meshes"));
    }
    Ok(soup.decoded_by(decoder))
}

/// The length in metres of the unit that `$INSUNITS` names.
fn unit(header: Record) -> Result<Option<f64>, Fault> {
    const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
    let Some(variable) = header.runs(9).find(|variable| variable.kind() == "$INSUNITS") else { return Ok(None) };
    Ok(Some(match variable.whole(70)? {
        1 => 0.0254,
        2 => 0.3048,
        3 => 1609.344,
        4 => 1e-3,
        5 => 1e-2,
        6 => 1.0,
        7 => 1e3,
        8 => 0.0254e-6,
        9 => 0.0254e-3,
        10 => 0.9144,
        12 => 1e-9,
        13 => 1e-6,
        14 => 0.1,
        15 => 10.0,
        16 => 100.0,
        21 => SURVEY_FOOT,
        22 => SURVEY_FOOT / 12.0,
        23 => SURVEY_FOOT * 3.0,
        24 => SURVEY_FOOT * 5280.0,
        _ => return Ok(None),
    }))
}

#[derive(Default)]
struct Drawing<'a> {
    soup: Soup,
    visibility: Visibility,
    include_hidden: bool,
    /// Each block's records, its BLOCK first, by its name in capitals.
    blocks: HashMap<String, &'a [Record<'a>]>,
    /// The blocks that are being placed, outermost first.
    within: Vec<&'a str>,
    placed: usize,
    /// The first of each kind of entity that was not read.
    skipped: BTreeMap<&'a str, Record<'a>>,
}

impl<'a> Drawing<'a> {
    /// Adds entities. Those on layer 0 are on `outer_layer`, the layer that their block is inserted on.
    fn place(
        &mut self,
        records: &'a [Record<'a>],
        placement: &Matrix4<f64>,
        outer_layer: &'a str,
    ) -> Result<(), Fault> {
        let mut loose_faces = Vec::new();
        for run in records.chunk_by(|_, next| next.kind() == "VERTEX") {
            let entity = run[0];
            // Each copy of a block is read anew, so a long record counts for more.
            self.count(entity, run.iter().map(|record| 1 + record.0.len() / 64).sum())?;
            self.soup.check_size().map_err(|cause| entity.fault(cause))?;
            let is_on_paper = entity.whole(67)? == 1;
            if is_on_paper || ANNOTATIONS.contains(&entity.kind()) {
                continue;
            }
            let own_layer = entity.text(8).filter(|&layer| layer != "0");
            let layer = own_layer.unwrap_or(outer_layer);
            let is_left_out = match self.visibility.is_chosen(entity, layer) {
                Some(is_chosen) => !is_chosen,
                None => !self.include_hidden && self.visibility.leaves_out(entity, layer)?,
            };
            if is_left_out {
                continue;
            }
            if entity.kind() == "INSERT" {
                self.insert(entity, placement, layer)?;
                continue;
            }
            let Some(shape) = entities::shape(entity, &run[1..])? else {
                self.skipped.entry(entity.kind()).or_insert(entity);
                continue;
            };
            self.count(entity, shape.points.len() + shape.extra_work)?;
            let indices = self.soup.add_points(shape.points.iter().map(|point| placement.transform_point(point)));
            self.soup.lines.extend(shape.lines.iter().map(|line| line.map(|point| indices[point])));
            let is_mirrored = placement.determinant() < 0.0;
            let faces = shape.faces.into_iter().map(|mut ring| {
                ring.iter_mut().for_each(|point| *point = indices[*point]);
                if is_mirrored {
                    ring.reverse();
                }
                ring
            });
            if entity.kind() == "3DFACE" {
                loose_faces.extend(faces);
            } else {
                self.add_part(own_layer, faces.collect());
            }
        }
        self.add_part(None, loose_faces);
        Ok(())
    }

    /// Adds faces under the name of their block, or else of their layer.
    fn add_part(&mut self, layer: Option<&str>, faces: Vec<Vec<usize>>) {
        if !faces.is_empty() {
            self.soup.start_part(self.within.last().copied().or(layer).map(unescaped));
            faces.into_iter().for_each(|ring| self.soup.add_polygon(ring));
        }
    }

    fn count(&mut self, entity: Record, items: usize) -> Result<(), Fault> {
        self.placed = self.placed.saturating_add(items);
        let cause =
            || entity.fault(format!("the drawing has over {MOST_PLACED} entities and points with its blocks placed"));
        if self.placed > MOST_PLACED { Err(cause()) } else { Ok(()) }
    }

    fn insert(&mut self, insert: Record<'a>, outer: &Matrix4<f64>, layer: &'a str) -> Result<(), Fault> {
        let name = insert.text(2).unwrap_or_default();
        let missing = || insert.fault(format!("there is no block {}", quoted(name)));
        let block = *self.blocks.get(&name.to_uppercase()).ok_or_else(missing)?;
        if self.within.contains(&name) || self.within.len() >= DEEPEST_BLOCK {
            return Err(
                insert.fault(format!("block {} holds itself, or is over {DEEPEST_BLOCK} blocks deep", quoted(name)))
            );
        }
        let is_external = block[0].whole(70)? & 4 != 0;
        if is_external {
            self.skipped.entry("external reference").or_insert(insert);
        }
        let shift = |to: Point| Translation3::from(to).to_homogeneous();
        let scale = Vector::new(insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?, insert.number_or(43, 1.0)?);
        let turn = Rotation::from_euler_angles(0.0, 0.0, insert.number_or(50, 0.0)?.to_radians()).to_homogeneous();
        let array = outer * entities::own_axes(insert)?.to_homogeneous() * shift(insert.point_or_origin(10)?) * turn;
        let copy = Matrix4::new_nonuniform_scaling(&scale) * shift(-block[0].point_or_origin(10)?);
        let (columns, rows) = (insert.whole(70)?.max(1), insert.whole(71)?.max(1));
        let (across, up) = (insert.number_or(44, 0.0)?, insert.number_or(45, 0.0)?);
        self.count(insert, columns.saturating_mul(rows) as usize)?;

        self.within.push(name);
        let before = self.placed;
        for cell in 0..columns * rows {
            if cell == 1 {
                // The first copy tells what the others would come to, so a refusal need not wait for them.
                let (placed, others) = (self.placed, (columns * rows - 1) as usize);
                self.count(insert, (placed - before).saturating_mul(others))?;
                self.placed = placed;
            }
            let offset = Point::new((cell % columns) as f64 * across, (cell / columns) as f64 * up, 0.0);
            self.place(&block[1..], &(array * shift(offset) * copy), layer)?;
        }
        self.within.pop();
        Ok(())
    }
}
