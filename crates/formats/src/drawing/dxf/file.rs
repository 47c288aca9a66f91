//! The frame of a DXF file: its header, tables, blocks and objects, each with the handle that CAD insists on.
//!
//! The `dxf` crate is not used to write, as it has no hatches and no line weights on layers.

use geometry::Point2;

const ROOT: u32 = 1;
const GROUPS: u32 = 2;
const PLOT_STYLES: u32 = 3;
const PLOT_STYLE: u32 = 4;
/// The names and handles of the two blocks that every file has.
const SPACES: [(&str, u32); 2] = [("*Model_Space", 5), ("*Paper_Space", 6)];

pub(crate) struct Layer {
    pub name: String,
    /// An index into AutoCAD's colours.
    pub colour: u8,
    pub is_dashed: bool,
    /// In hundredths of a millimetre.
    pub weight: u8,
}

/// Records so far. They are given with `|` between codes and values, which only [`Self::text`] may hold.
pub(crate) struct File {
    lines: String,
    last_handle: u32,
}

impl File {
    /// A file that opens on the rectangle `extent`, ready for entities. `dashes` are a dash and a gap.
    pub fn new(extent: [Point2; 2], layers: &[Layer], [dash, gap]: [f64; 2]) -> Self {
        let mut file = Self { lines: String::new(), last_handle: SPACES[1].1 };
        let (middle, size) = (extent[0].lerp(&extent[1], 0.5), extent[1] - extent[0]);
        let view = format!(
            "10|0|20|0|11|1|21|1|12|{}|22|{}|16|0|26|0|36|1|40|{}|41|{}",
            middle.x,
            middle.y,
            size.y,
            size.x / size.y
        );
        let solid = || "3||72|65|73|0|40|0".to_owned();
        let dashed = format!("3|Dashed|72|65|73|2|40|{}|49|{dash}|74|0|49|-{gap}|74|0", dash + gap);
        let line_types = [("ByBlock", solid()), ("ByLayer", solid()), ("Continuous", solid()), ("DASHED", dashed)];
        let base = Layer { name: "0".into(), colour: 7, is_dashed: false, weight: 25 };
        let layers = std::iter::once(&base).chain(layers).map(|Layer { name, colour, is_dashed, weight }| {
            let line_type = if *is_dashed { "DASHED" } else { "Continuous" };
            (name.as_str(), format!("62|{colour}|6|{line_type}|370|{weight}|390|{PLOT_STYLE:X}"))
        });

        file.put("0|SECTION|2|CLASSES|0|ENDSEC|0|SECTION|2|TABLES");
        file.table("VPORT", "Viewport", &[("*Active", view)]);
        file.table("LTYPE", "Linetype", &line_types);
        file.table("LAYER", "Layer", &layers.collect::<Vec<_>>());
        file.table("STYLE", "TextStyle", &[("Standard", "40|0|41|1|50|0|71|0|42|2.5|3|arial.ttf|4|".into())]);
        file.table("VIEW", "View", &[]);
        file.table("UCS", "UCS", &[]);
        file.table("APPID", "RegApp", &[("ACAD", String::new())]);
        file.table("DIMSTYLE", "DimStyle", &[("Standard", String::new())]);
        file.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| (name, String::new())));
        file.put("0|ENDSEC|0|SECTION|2|BLOCKS");
        for (name, owner) in SPACES {
            file.owned("BLOCK", owner, "0");
            file.put(&format!("100|AcDbBlockBegin|2|{name}|70|0|10|0|20|0|30|0|3|{name}|1|"));
            file.owned("ENDBLK", owner, "0");
            file.put("100|AcDbBlockEnd");
        }
        file.put("0|ENDSEC|0|SECTION|2|ENTITIES");
        file
    }

    pub fn put(&mut self, records: &str) {
        self.lines += &records.replace('|', "\n");
        self.lines.push('\n');
    }

    /// A point whose x has `code`.
    pub fn point(&mut self, code: u16, point: Point2) {
        self.put(&format!("{code}|{}|{}|{}", point.x, code + 10, point.y));
    }

    /// One line of text, with nothing left in it that CAD would take for a code, such as `%%d` or `\U+00B0`.
    pub fn text(&mut self, words: &str) {
        let words =
            if words.contains("%%") || words.contains("%<") { words.replace('%', "%%%") } else { words.to_owned() };
        let words = words.replace('^', "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+");
        self.lines += &format!("1\n{words}\n");
    }

    /// Starts an entity in model space.
    pub fn entity(&mut self, kind: &str, layer: &str) {
        self.owned(kind, SPACES[0].1, layer);
    }

    pub fn finish(mut self) -> String {
        self.put(&format!(
            "0|ENDSEC|0|SECTION|2|OBJECTS|\
             0|DICTIONARY|5|{ROOT:X}|330|0|100|AcDbDictionary|281|1|\
             3|ACAD_GROUP|350|{GROUPS:X}|3|ACAD_PLOTSTYLENAME|350|{PLOT_STYLES:X}|\
             0|DICTIONARY|5|{GROUPS:X}|330|{ROOT:X}|100|AcDbDictionary|281|1|\
             0|ACDBDICTIONARYWDFLT|5|{PLOT_STYLES:X}|330|{ROOT:X}|100|AcDbDictionary|281|1|\
             3|Normal|350|{PLOT_STYLE:X}|100|AcDbDictionaryWithDefault|340|{PLOT_STYLE:X}|\
             0|ACDBPLACEHOLDER|5|{PLOT_STYLE:X}|330|{PLOT_STYLES:X}|0|ENDSEC|0|EOF"
        ));
        // AutoCAD 2007 is the first version whose text is UTF-8, and unit 6 is the metre.
        let header = format!(
            "0|SECTION|2|HEADER|9|$ACADVER|1|AC1021|9|$HANDSEED|5|{:X}|\
             9|$INSUNITS|70|6|9|$MEASUREMENT|70|1|9|$LWDISPLAY|290|1|0|ENDSEC|",
            self.handle()
        );
        header.replace('|', "\n") + &self.lines
    }

    fn handle(&mut self) -> u32 {
        self.last_handle += 1;
        self.last_handle
    }

    fn owned(&mut self, kind: &str, owner: u32, layer: &str) {
        let handle = self.handle();
        self.put(&format!("0|{kind}|5|{handle:X}|330|{owner:X}|100|AcDbEntity|8|{layer}"));
    }

    fn table(&mut self, kind: &str, class: &str, entries: &[(&str, String)]) {
        let (table, is_dimensions) = (self.handle(), kind == "DIMSTYLE");
        self.put(&format!("0|TABLE|2|{kind}|5|{table:X}|330|0|100|AcDbSymbolTable|70|{}", entries.len()));
        if is_dimensions {
            self.put("100|AcDbDimStyleTable");
        }
        for (name, fields) in entries {
            let handle = SPACES.iter().find(|space| space.0 == *name).map_or_else(|| self.handle(), |space| space.1);
            let code = if is_dimensions { 105 } else { 5 };
            self.put(&format!("0|{kind}|{code}|{handle:X}|330|{table:X}|100|AcDbSymbolTableRecord"));
            self.put(&format!("100|AcDb{class}TableRecord|2|{name}|70|0"));
            if !fields.is_empty() {
                self.put(fields);
            }
        }
        self.put("0|ENDTAB");
    }
}
