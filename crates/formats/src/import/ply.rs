//! The Stanford polygon format, as text or binary: its `vertex`, `face` and `edge` elements.

use geometry::Point;

use super::{
    Fault,
    soup::{MOST_CORNERS, Soup},
    words::{Words, quoted},
};
use crate::{decode_text, text::numbered_lines};

/// A type of number, with its size in bytes.
#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    /// The type of its length, if it is a list.
    length: Option<Scalar>,
    kind: Scalar,
}

struct Element {
    line: usize,
    name: String,
    count: usize,
    properties: Vec<Property>,
}

/// The data after the header.
trait Values {
    /// Moves to the next record; false if there is none.
    fn start_record(&mut self) -> Result<bool, Fault>;
    fn value(&mut self, kind: Scalar) -> Result<f64, Fault>;
    fn fault(&self, cause: String) -> Fault;
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, Fault> {
    let mark = b"end_header";
    let is_end = |&at: &usize| bytes[at..].starts_with(mark) && matches!(bytes[at - 1], b'\n' | b'\r');
    let is_binary = |head: &&[u8]| numbered_lines(&decode_text(head)).any(|line| line.1.starts_with("format binary"));
    let end = (1..bytes.len()).find(is_end);
    // Binary data would take three times its size as text.
    let head = end.map(|end| &bytes[..end + mark.len()]).filter(is_binary);
    let text = decode_text(head.unwrap_or(bytes));
    let mut lines =
        numbered_lines(&text).filter(|(_, text)| !text.is_empty()).map(|(line, text)| Words::new(line, text));
    let (format, elements) = header(&mut lines)?;
    if format == "ascii" {
        return body(&elements, &mut Text { lines, words: Words::new(0, "") });
    }
    let end = end.ok_or("a binary PLY file was saved as text, which spoils it")?;
    let at = data_start(bytes, end + mark.len());
    body(&elements, &mut Binary { bytes, at, is_big_endian: format == "binary_big_endian" })
}

/// The byte after the line end that follows a header of this `length`.
fn data_start(bytes: &[u8], length: usize) -> usize {
    // Where all lines end in a carriage return alone, a line feed after the last is data.
    let uses_line_feeds = bytes[..length].contains(&b'\n');
    let run = |from: usize, of: &[u8]| from + bytes[from..].iter().take_while(|byte| of.contains(byte)).count();
    let line_end = run(length, b" \t");
    let after_returns = run(line_end, b"\r");
    if uses_line_feeds && bytes.get(after_returns) == Some(&b'\n') { after_returns + 1 } else { line_end + 1 }
}

fn header<'a>(lines: &mut impl Iterator<Item = Words<'a>>) -> Result<(&'a str, Vec<Element>), Fault> {
    let first = lines.next().ok_or("is empty")?;
    if !first.peek().is_some_and(|word| word.eq_ignore_ascii_case("ply")) {
        return Err(first.fault("a PLY file starts with \"ply\""));
    }
    let mut format = None;
    let mut elements: Vec<Element> = Vec::new();
    for mut words in lines {
        match words.word("a keyword")? {
            "format" => match words.word("the format")? {
                known @ ("ascii" | "binary_little_endian" | "binary_big_endian") => format = Some(known),
                other => return Err(words.fault(format!("{} is no PLY format", quoted(other)))),
            },
            "element" => {
                let (name, count) = (words.word("the element's name")?.to_lowercase(), words.whole("the count")?);
                elements.push(Element { line: words.line, name, count, properties: Vec::new() });
            }
            "property" => {
                let is_list = words.peek() == Some("list") && words.next().is_some();
                let length = is_list.then(|| scalar(&mut words)).transpose()?;
                let (kind, name) = (scalar(&mut words)?, words.word("the property's name")?.to_lowercase());
                let element = elements.last_mut().ok_or_else(|| words.fault("a property comes before any element"))?;
                element.properties.push(Property { name, length, kind });
            }
            "end_header" => {
                return Ok((format.ok_or_else(|| words.fault("the header has no \"format\" line"))?, elements));
            }
            _ => {}
        }
    }
    Err(first.fault("the header has no \"end_header\" line"))
}

fn scalar(words: &mut Words) -> Result<Scalar, Fault> {
    Ok(match words.word("the type")? {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        other => return Err(words.fault(format!("{} is no PLY type", quoted(other)))),
    })
}

impl Element {
    /// The places of the properties that hold its geometry; none if it has no part in the shape.
    fn wanted(&self) -> Result<Vec<usize>, Fault> {
        let choices: &[&[&str]] = match self.name.as_str() {
            "vertex" => &[&["x", "y", "z"]],
            "face" => &[&["vertex_indices"], &["vertex_index"]],
            "edge" => &[&["vertex1", "vertex2"], &["v1", "v2"], &["v0", "v1"], &["vertex_indices"], &["vertex_index"]],
            _ => return Ok(Vec::new()),
        };
        let place = |name: &&str| self.properties.iter().position(|property| property.name == *name);
        let found = choices.iter().find_map(|names| names.iter().map(place).collect());
        found.ok_or_else(|| {
            format!("line {}: a {} needs the properties {}", self.line, self.name, choices[0].join(", "))
        })
    }
}

fn body(elements: &[Element], values: &mut impl Values) -> Result<Soup, Fault> {
    let vertex_count = elements.iter().find(|element| element.name == "vertex").map_or(0, |element| element.count);
    let mut soup = Soup::default();
    for element in elements.iter().filter(|element| element.count > 0) {
        let wanted = element.wanted()?;
        if element.name == "tristrips" {
            soup.warn(format!("line {}: triangle strips are not read; export faces", element.line));
        }
        let mut record = vec![Vec::new(); element.properties.len()];
        for found in (0..element.count).take_while(|_| !element.properties.is_empty()) {
            if !values.start_record()? {
                let (line, count, name) = (element.line, element.count, quoted(&element.name));
                return Err(format!("line {line}: promises {count} of {name}, but the file ends after {found}"));
            }
            for (property, numbers) in element.properties.iter().zip(&mut record) {
                numbers.clear();
                let length = property.length.map_or(Ok(1.0), |kind| values.value(kind))?;
                if length.fract() != 0.0 || !(0.0..=MOST_CORNERS as f64).contains(&length) {
                    return Err(
                        values.fault(format!("a list must have from 0 to {MOST_CORNERS} items, not {length:?}"))
                    );
                }
                for _ in 0..length as usize {
                    numbers.push(values.value(property.kind)?);
                }
            }
            let numbers: Vec<f64> = wanted.iter().flat_map(|&place| &record[place]).copied().collect();
            add_record(&mut soup, &element.name, &numbers, vertex_count).map_err(|cause| values.fault(cause))?;
        }
    }
    if values.start_record()? {
        soup.warn(values.fault("what follows the elements that the header counts is not read".into()));
    }
    Ok(soup)
}

fn add_record(soup: &mut Soup, element: &str, numbers: &[f64], vertex_count: usize) -> Result<(), String> {
    let index = |&number: &f64| {
        let is_index = number.fract() == 0.0 && number >= 0.0 && (number as usize) < vertex_count;
        let cause = || format!("there is no vertex {number}; the file has {vertex_count}, counted from 0");
        is_index.then_some(number as usize).ok_or_else(cause)
    };
    let indices = || numbers.iter().map(index).collect::<Result<Vec<usize>, String>>();
    match (element, numbers) {
        ("vertex", &[x, y, z]) if numbers.iter().all(|part| part.is_finite()) => {
            soup.vertices.push(Point::new(x, y, z))
        }
        ("vertex", _) => return Err("a vertex needs three finite coordinates".into()),
        ("face", _) => soup.add_polygon(indices()?),
        ("edge", _) => soup.add_path(&indices()?, false),
        _ => {}
    }
    soup.check_size()
}

struct Text<'a, Lines> {
    lines: Lines,
    words: Words<'a>,
}

impl<'a, Lines: Iterator<Item = Words<'a>>> Values for Text<'a, Lines> {
    fn start_record(&mut self) -> Result<bool, Fault> {
        if self.words.peek().is_some() {
            return Err(self.words.fault("has more values than the header gives this element"));
        }
        Ok(self.lines.next().map(|words| self.words = words).is_some())
    }

    fn value(&mut self, _: Scalar) -> Result<f64, Fault> {
        // Scans have normals that are not numbers, so only what is used must be finite.
        match self.words.peek().map(str::parse) {
            Some(Ok(number)) => self.words.word("a value").and(Ok(number)),
            _ => self.words.number("a value that the header promises"),
        }
    }

    fn fault(&self, cause: String) -> Fault {
        self.words.fault(cause)
    }
}

struct Binary<'a> {
    bytes: &'a [u8],
    at: usize,
    is_big_endian: bool,
}

impl Values for Binary<'_> {
    fn start_record(&mut self) -> Result<bool, Fault> {
        Ok(self.at < self.bytes.len())
    }

    fn value(&mut self, kind: Scalar) -> Result<f64, Fault> {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = kind;
        let field =
            self.bytes.get(self.at..self.at + size).ok_or_else(|| self.fault("the file is cut short".into()))?;
        self.at += size;
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian { field.iter().fold(0, append) } else { field.iter().rev().fold(0, append) };
        let spare = 64 - 8 * size;
        Ok(match kind {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(_) => ((bits << spare) as i64 >> spare) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn fault(&self, cause: String) -> Fault {
        format!("byte {}: {cause}", self.at)
    }
}
