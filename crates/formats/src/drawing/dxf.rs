//! DXF at full size in metres, to be traced over and measured in CAD.

use dxf::{
    Color, Drawing, LwPolylineVertex,
    entities::{Entity, EntityType, LwPolyline, Solid, Spline, Text},
    enums::{AcadVersion, DrawingUnits, HorizontalTextJustification, Units},
    tables::{Layer, LineType, ViewPort},
};
use geometry::{
    Brep, Face, Point2, Source,
    drawing::{Region, Stroke},
};

use super::{
    page::{Anchor, Page, Path, Placed},
    style::{DASHES, Pen},
};

/// The height of capitals, by which DXF measures text, in font sizes.
const CAPITALS: f64 = 0.69;

const NOTES: &str = "ANNOTATIONS";
const CUT_FILL: &str = "SECTION-FILL";

struct Writer<'a> {
    file: Drawing,
    /// The view whose coordinates the file keeps.
    frame: &'a Placed,
}

impl Page {
    /// The page as a DXF file. A single view keeps its own coordinates; the other views of a sheet lie round the first.
    pub fn to_dxf(&self) -> Result<Vec<u8>, String> {
        let mut writer = Writer { file: Drawing::new(), frame: self.views.first().ok_or("the page has no view")? };
        writer.set_up(self);
        for view in &self.views {
            let cuts = view.figure.drawing.regions.iter().filter(|region| region.face.is_none());
            cuts.flat_map(triangles)
                .for_each(|corners| writer.solid(&corners.map(|corner| view.place(corner)), CUT_FILL));
        }
        for (layer, pens) in Pen::LAYERS {
            for &pen in pens {
                self.paths(pen).iter().for_each(|path| writer.path(path, &layer.to_uppercase(), pen));
            }
        }
        self.blots.iter().for_each(|blot| writer.solid(blot, NOTES));
        self.texts.iter().for_each(|text| writer.text(text));
        let mut bytes = Vec::new();
        writer.file.save(&mut bytes).map_err(|error| error.to_string())?;
        Ok(bytes)
    }
}

impl Writer<'_> {
    fn set_up(&mut self, page: &Page) {
        let (low, high, middle) =
            (self.point(Point2::origin()), self.point(page.size.into()), self.point((page.size / 2.0).into()));
        let header = &mut self.file.header;
        // The first version whose text is UTF-8.
        header.version = AcadVersion::R2007;
        (header.default_drawing_units, header.drawing_units) = (Units::Meters, DrawingUnits::Metric);
        (header.minimum_drawing_extents, header.maximum_drawing_extents) = (low, high);
        header.display_linewieght_in_model_and_layout_tab = true;
        // The same model gives the same file.
        (header.creation_date, header.creation_date_universal) = Default::default();
        (header.update_date, header.update_date_universal) = Default::default();
        (header.fingerprint_guid, header.version_guid) = Default::default();

        while self.file.remove_view_port(0).is_some() {}
        let view_height = page.size.y.max(page.size.x / 1.5) / self.frame.zoom;
        self.file.add_view_port(ViewPort {
            name: "*ACTIVE".into(),
            view_center: middle,
            view_height,
            ..ViewPort::default()
        });
        let [dash, gap] = DASHES.map(|widths| widths * Pen::Note.width() / self.frame.zoom);
        self.file.add_line_type(LineType {
            name: "DASHED".into(),
            element_count: 2,
            total_pattern_length: dash + gap,
            dash_dot_space_lengths: vec![dash, -gap],
            complex_line_type_element_types: vec![0, 0],
            ..LineType::default()
        });
        self.file.add_layer(Layer { name: CUT_FILL.into(), color: Color::from_index(8), ..Layer::default() });
        for (name, pens) in Pen::LAYERS {
            let (line_type, colour) = if pens[0].is_dashed() { ("DASHED", 8) } else { ("CONTINUOUS", 7) };
            let (name, color) = (name.to_uppercase(), Color::from_index(colour));
            self.file.add_layer(Layer { name, color, line_type_name: line_type.into(), ..Layer::default() });
        }
    }

    fn point(&self, point: Point2) -> dxf::Point {
        let point = self.frame.unplace(point);
        dxf::Point::new(point.x, point.y, 0.0)
    }

    fn add(&mut self, shape: EntityType, layer: &str, pen: Pen) {
        let mut entity = Entity::new(shape);
        entity.common.layer = layer.into();
        entity.common.lineweight_enum_value = (pen.width() * 100.0).round() as i16;
        self.file.add_entity(entity);
    }

    /// Lines and arcs make polylines, and Bézier curves make splines.
    fn path(&mut self, path: &Path, layer: &str, pen: Pen) {
        let is_cubic = |stroke: &Stroke| matches!(stroke, Stroke::Cubic(..));
        let strokes: Vec<(Point2, Stroke)> = path.walk().collect();
        for run in strokes.chunk_by(|a, b| is_cubic(&a.1) == is_cubic(&b.1)) {
            let shape = if is_cubic(&run[0].1) {
                self.spline(run)
            } else {
                self.polyline(run, path.is_closed && run.len() == strokes.len())
            };
            self.add(shape, layer, pen);
        }
    }

    fn polyline(&self, run: &[(Point2, Stroke)], is_closed: bool) -> EntityType {
        let vertex = |(start, stroke): (Point2, Stroke)| {
            let (dxf::Point { x, y, .. }, bulge) =
                (self.point(start), if let Stroke::Arc(angle, _) = stroke { (angle / 4.0).tan() } else { 0.0 });
            LwPolylineVertex { x, y, bulge, ..LwPolylineVertex::default() }
        };
        let end = run.last().filter(|_| !is_closed).map(|(_, stroke)| (stroke.end(), Stroke::Line(stroke.end())));
        let vertices = run.iter().copied().chain(end).map(vertex).collect();
        EntityType::LwPolyline(LwPolyline { flags: is_closed.into(), vertices, ..LwPolyline::default() })
    }

    fn spline(&self, run: &[(Point2, Stroke)]) -> EntityType {
        const PLANAR: i32 = 8;
        let mut control_points = vec![self.point(run[0].0)];
        for (_, stroke) in run {
            if let Stroke::Cubic(first, second, end) = *stroke {
                control_points.extend([first, second, end].map(|point| self.point(point)));
            }
        }
        // Threefold knots make a B-spline of a chain of Bézier curves.
        let knots = (0..=run.len()).flat_map(|knot| [knot as f64; 3]);
        let knot_values = [0.0].into_iter().chain(knots).chain([run.len() as f64]).collect();
        EntityType::Spline(Spline {
            flags: PLANAR,
            degree_of_curve: 3,
            knot_values,
            control_points,
            ..Spline::default()
        })
    }

    fn solid(&mut self, corners: &[Point2], layer: &str) {
        // The third and fourth corners are in crossed order, and equal in a triangle.
        let [first_corner, second_corner, third_corner, fourth_corner] =
            [0, 1, corners.len() - 1, 2].map(|place| self.point(corners[place]));
        self.add(
            EntityType::Solid(Solid { first_corner, second_corner, third_corner, fourth_corner, ..Solid::default() }),
            layer,
            Pen::Note,
        );
    }

    fn text(&mut self, text: &super::page::Text) {
        let shape = Text {
            value: literal(&text.words),
            location: self.point(text.at),
            second_alignment_point: self.point(text.at),
            text_height: text.size * CAPITALS / self.frame.zoom,
            rotation: if text.is_upright { 90.0 } else { 0.0 },
            horizontal_text_justification: match text.anchor {
                Anchor::Start => HorizontalTextJustification::Left,
                Anchor::Middle => HorizontalTextJustification::Center,
                Anchor::End => HorizontalTextJustification::Right,
            },
            ..Text::default()
        };
        self.add(EntityType::Text(shape), NOTES, Pen::Note);
    }
}

/// Text with nothing left that CAD would take for a code, such as `%%d` or `\U+00B0`.
fn literal(words: &str) -> String {
    let words = if words.contains("%%") || words.contains("%<") { words.replace('%', "%%%") } else { words.to_owned() };
    words.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
}

fn triangles(region: &Region) -> Vec<[Point2; 3]> {
    let mut brep = Brep::default();
    let mut rings = region.rings.iter().map(|ring| {
        let first = brep.vertices.len();
        brep.vertices.extend(ring.points.iter().map(|point| geometry::Point::from(point.coords.push(0.0))));
        (first..brep.vertices.len()).collect()
    });
    let outer = rings.next().unwrap_or_default();
    let face = Face { holes: rings.collect(), ..Face::flat(outer, Source::Floor) };
    brep.triangulate(&face).into_iter().map(|corners| corners.map(|corner| brep.vertices[corner].xy())).collect()
}
