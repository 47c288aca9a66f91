//! DXF at full size in metres, to be traced over and measured in CAD.

pub(crate) mod file;

use geometry::{Point2, drawing::Stroke};

use self::file::{File, Layer};
use super::{
    page::{Anchor, Page, Path, Placed, Text},
    style::{DASHES, Pen},
};

/// The height of capitals, by which DXF measures text, in font sizes.
const CAPITALS: f64 = 0.69;

const NOTES: &str = "ANNOTATIONS";
const CUT_FILL: &str = "SECTION-FILL";

/// AutoCAD's colours for ink and for grey.
const COLOURS: [u8; 2] = [7, 8];

struct Writer<'a> {
    file: File,
    /// The view whose coordinates the file keeps.
    frame: &'a Placed,
}

impl Page {
    /// The page as a DXF file. A single view keeps its own coordinates; the other views of a sheet lie round the first.
    pub fn to_dxf(&self) -> String {
        let frame = &self.views[0];
        let layer = |name: &str, pen: Pen, is_grey: bool| Layer {
            name: name.to_uppercase(),
            colour: COLOURS[usize::from(is_grey)],
            is_dashed: pen.is_dashed(),
            weight: weight(pen),
        };
        let lines = Pen::LAYERS.map(|(name, pens)| layer(name, pens[0], pens[0].is_dashed()));
        let layers: Vec<Layer> = std::iter::once(layer(CUT_FILL, Pen::Note, true)).chain(lines).collect();
        let extent = [Point2::origin(), self.size.into()].map(|corner| frame.unplace(corner));
        let dashes = DASHES.map(|widths| widths * Pen::Note.width() / frame.zoom);
        let mut writer = Writer { file: File::new(extent, &layers, dashes), frame };

        for view in &self.views {
            for region in view.figure.drawing.regions.iter().filter(|region| region.face.is_none()) {
                let rings = region.rings.iter().map(|ring| match Path::of(ring, |point| view.place(point)) {
                    path if !path.strokes.iter().any(is_cubic) => path,
                    _ => Path::polygon(ring.points.iter().map(|&point| view.place(point)).collect()),
                });
                writer.hatch(&rings.collect::<Vec<_>>(), CUT_FILL);
            }
        }
        for (name, pens) in Pen::LAYERS {
            for &pen in pens {
                let own_weight = (pen != pens[0]).then(|| weight(pen));
                self.paths(pen).iter().for_each(|path| writer.path(path, &name.to_uppercase(), own_weight));
            }
        }
        self.blots.iter().for_each(|blot| writer.hatch(&[Path::polygon(blot.clone())], NOTES));
        self.texts.iter().for_each(|text| writer.text(text));
        writer.file.finish()
    }
}

fn weight(pen: Pen) -> u8 {
    (pen.width() * 100.0).round() as u8
}

fn is_cubic(stroke: &Stroke) -> bool {
    matches!(stroke, Stroke::Cubic(..))
}

impl Writer<'_> {
    fn point(&mut self, code: u16, point: Point2) {
        self.file.point(code, self.frame.unplace(point));
    }

    /// Lines and arcs make polylines, and Bézier curves make splines.
    fn path(&mut self, path: &Path, layer: &str, own_weight: Option<u8>) {
        let strokes: Vec<(Point2, Stroke)> = path.walk().collect();
        for run in strokes.chunk_by(|a, b| is_cubic(&a.1) == is_cubic(&b.1)) {
            self.file.entity(if is_cubic(&run[0].1) { "SPLINE" } else { "LWPOLYLINE" }, layer);
            if let Some(weight) = own_weight {
                self.file.put(&format!("370|{weight}"));
            }
            if is_cubic(&run[0].1) {
                self.spline(run);
                continue;
            }
            let is_closed = path.is_closed && run.len() == strokes.len();
            self.file.put(&format!(
                "100|AcDbPolyline|90|{}|70|{}",
                run.len() + usize::from(!is_closed),
                u8::from(is_closed)
            ));
            self.corners(run.iter().copied());
            if !is_closed {
                self.point(10, run[run.len() - 1].1.end());
            }
        }
    }

    /// The start of each stroke, with how much the stroke bulges.
    fn corners(&mut self, strokes: impl Iterator<Item = (Point2, Stroke)>) {
        for (start, stroke) in strokes {
            self.point(10, start);
            self.file
                .put(&format!("42|{}", if let Stroke::Arc(angle, _) = stroke { (angle / 4.0).tan() } else { 0.0 }));
        }
    }

    fn spline(&mut self, run: &[(Point2, Stroke)]) {
        let count = run.len();
        self.file.put(&format!(
            "100|AcDbSpline|210|0|220|0|230|1|70|8|71|3|72|{}|73|{}|74|0",
            3 * count + 5,
            3 * count + 1
        ));
        // Threefold knots make a B-spline of a chain of Bézier curves.
        for knot in [0].into_iter().chain((0..=count).flat_map(|knot| [knot; 3])).chain([count]) {
            self.file.put(&format!("40|{knot}"));
        }
        let handles = run.iter().flat_map(|(_, stroke)| match *stroke {
            Stroke::Cubic(first, second, end) => [first, second, end],
            other => [other.end(); 3],
        });
        for point in std::iter::once(run[0].0).chain(handles) {
            self.point(10, point);
            self.file.put("30|0");
        }
    }

    /// A solid fill within an outline and its holes, which have no Bézier curves.
    fn hatch(&mut self, rings: &[Path], layer: &str) {
        self.file.entity("HATCH", layer);
        self.file.put(&format!("100|AcDbHatch|10|0|20|0|30|0|210|0|220|0|230|1|2|SOLID|70|1|71|0|91|{}", rings.len()));
        for (place, ring) in rings.iter().enumerate() {
            self.file.put(&format!("92|{}|72|1|73|1|93|{}", if place == 0 { 3 } else { 2 }, ring.strokes.len()));
            self.corners(ring.walk());
            self.file.put("97|0");
        }
        self.file.put("75|0|76|1|98|0");
    }

    fn text(&mut self, text: &Text) {
        let justification = match text.anchor {
            Anchor::Start => 0,
            Anchor::Middle => 1,
            Anchor::End => 2,
        };
        self.file.entity("TEXT", NOTES);
        self.file.put("100|AcDbText");
        self.point(10, text.at);
        self.file.put(&format!("30|0|40|{}", text.size * CAPITALS / self.frame.zoom));
        self.file.text(&text.words);
        self.file.put(&format!("50|{}|72|{justification}", if text.is_upright { 90 } else { 0 }));
        self.point(11, text.at);
        self.file.put("31|0|100|AcDbText");
    }
}
