//! Splits a DXF file, text or binary, into records of group codes and values.
//!
//! The `dxf` crate is not used for this, as it takes a blank line for the end of the file and keeps no line numbers.

use std::{borrow::Cow, fmt};

use dxf::ExpectedType;
use geometry::Point;

use crate::{
    Encoding, TextDecoder,
    import::{
        Fault,
        words::{self, quoted},
    },
    text::numbered_lines,
};

pub(super) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

const CODE_PAGE: &str = "$DWGCODEPAGE";
const VERSION: &str = "$ACADVER";

/// About 100 MB of a usual drawing.
const MOST_PAIRS: usize = 8_000_000;

#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    Line(usize),
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(out, "line {line}"),
            Self::Byte(byte) => write!(out, "byte {byte}"),
        }
    }
}

pub(super) struct Pair<'a> {
    pub code: i32,
    pub value: Cow<'a, str>,
    pub place: Place,
}

impl Pair<'_> {
    pub fn number(&self) -> Result<f64, Fault> {
        words::number(&self.value).map_err(|cause| format!("{}: {cause}", self.place))
    }
}

/// A pair with code 0, which names the kind, and the pairs up to the next.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [Pair<'a>]);

impl<'a> Record<'a> {
    pub fn kind(&self) -> &'a str {
        &self.0[0].value
    }

    pub fn fault(&self, cause: impl fmt::Display) -> Fault {
        format!("{}: {cause}", self.0[0].place)
    }

    pub fn text(&self, code: i32) -> Option<&'a str> {
        self.0.iter().find(|pair| pair.code == code).map(|pair| &*pair.value)
    }

    pub fn number_or(&self, code: i32, default: f64) -> Result<f64, Fault> {
        self.0.iter().find(|pair| pair.code == code).map_or(Ok(default), Pair::number)
    }

    /// Every number that has this code, in order.
    pub fn numbers(&self, code: i32) -> Result<Vec<f64>, Fault> {
        self.0.iter().filter(|pair| pair.code == code).map(Pair::number).collect()
    }

    /// Flags, a count or an index; 0 if absent.
    pub fn whole(&self, code: i32) -> Result<i64, Fault> {
        Ok(self.number_or(code, 0.0)? as i64)
    }

    /// The point whose x has this code. Only z may be absent.
    pub fn point(&self, code: i32) -> Result<Point, Fault> {
        if let Some(absent) = [code, code + 10].into_iter().find(|&code| self.text(code).is_none()) {
            return Err(self.fault(format!("{} lacks a coordinate (group {absent})", quoted(self.kind()))));
        }
        self.point_or_origin(code)
    }

    pub fn point_or_origin(&self, code: i32) -> Result<Point, Fault> {
        Ok(Point::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?, self.number_or(code + 20, 0.0)?))
    }

    /// The runs of pairs that each start with `code`, as a polyline's vertices do.
    pub fn runs(&self, code: i32) -> impl Iterator<Item = Record<'a>> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code).map(Record)
    }
}

/// The decoder of a file's text. Before AutoCAD 2007 that is in the code page that the header names.
pub(super) fn decoder(bytes: &[u8], asked: Option<Encoding>) -> TextDecoder {
    if bytes.is_ascii() {
        return TextDecoder::new(bytes, asked);
    }
    let variable = |name: &str| {
        let rest = &bytes[bytes.windows(name.len()).position(|word| word == name.as_bytes())? + name.len()..];
        // A group code comes first: a digit in text, and bytes below a space in a binary file.
        str::from_utf8(rest.split(|&byte| byte <= b' ').find(|word| word.len() > 1)?).ok()
    };
    let declared = variable(CODE_PAGE).and_then(|name| name.parse::<Encoding>().ok());
    // Some programs write UTF-8 whatever they declare. But a few East Asian letters can pass for it by chance,
    // and in true UTF-8 they would start at 0xe0.
    let is_binding = |declared: &Encoding| {
        !declared.is_single_byte()
            && variable(VERSION).is_some_and(|version| version < "AC1021")
            && bytes.iter().all(|&byte| byte < 0xe0)
    };
    TextDecoder::with_declared(bytes, asked.or(declared.filter(is_binding)), declared)
}

/// A name with each `\U+XXXX` as its letter. That is how old versions hold what their code page lacks.
pub(super) fn unescaped(name: &str) -> String {
    let mut runs = name.split("\\U+");
    let mut units: Vec<u16> = runs.next().unwrap_or_default().encode_utf16().collect();
    for run in runs {
        match run.split_at_checked(4).and_then(|(hex, rest)| Some((u16::from_str_radix(hex, 16).ok()?, rest))) {
            Some((unit, rest)) => units.extend([unit].into_iter().chain(rest.encode_utf16())),
            None => units.extend("\\U+".encode_utf16().chain(run.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}

fn push<'a>(pairs: &mut Vec<Pair<'a>>, pair: Pair<'a>) -> Result<(), Fault> {
    if pairs.len() == MOST_PAIRS {
        return Err(format!("{}: the drawing has over {MOST_PAIRS} values; purge it, or save a part", pair.place));
    }
    pairs.push(pair);
    Ok(())
}

pub(super) fn from_text(text: &str) -> Result<Vec<Pair<'_>>, Fault> {
    let lines = numbered_lines(text).skip_while(|(_, text)| text.is_empty());
    let is_double_spaced = lines.clone().skip(1).step_by(2).all(|(_, text)| text.is_empty());
    let mut lines = lines.step_by(if is_double_spaced { 2 } else { 1 }).peekable();
    let mut pairs = Vec::new();
    while let Some((code_line, code)) = lines.find(|(_, text)| !text.is_empty()) {
        let code =
            code.parse().map_err(|_| format!("line {code_line}: expected a DXF group code, not {}", quoted(code)))?;
        let (mut line, mut value) = lines.next().ok_or_else(|| format!("line {code_line}: the file is cut short"))?;
        if value.is_empty() {
            // Text may be empty. The line was only blank if a value must follow, or if what follows is no code.
            while lines.next_if(|(_, text)| text.is_empty()).is_some() {}
            let may_be_empty =
                code != 0 && matches!(ExpectedType::new(code), None | Some(ExpectedType::Str | ExpectedType::Binary));
            (line, value) =
                lines.next_if(|(_, text)| !may_be_empty || text.parse::<i32>().is_err()).unwrap_or((line, value));
        }
        push(&mut pairs, Pair { code, value: value.into(), place: Place::Line(line) })?;
        if (code, value) == (0, "EOF") {
            break;
        }
    }
    Ok(pairs)
}

/// The pairs of a binary file, and the decoder that its strings were read with.
pub(super) fn from_binary(bytes: &[u8], asked: Option<Encoding>) -> Result<(Vec<Pair<'_>>, TextDecoder), Fault> {
    let mut rest = &bytes[BINARY_MARK.len()..];
    // The first code is 0: one byte of it before release 13, and two since.
    let has_short_codes = rest.get(1) != Some(&0);
    let mut pairs: Vec<Pair> = Vec::new();
    // Strings beyond ASCII wait until the code page is known, from them and from the header.
    let (mut undecoded, mut evidence) = (Vec::new(), Vec::new());
    while !rest.is_empty() {
        let place = Place::Byte(bytes.len() - rest.len());
        let (code, value) = binary_pair(&mut rest, has_short_codes)
            .ok_or_else(|| format!("{place}: the file is damaged or cut short"))?;
        let value = match value {
            BinaryValue::Number(number) => format!("{number:e}").into(),
            BinaryValue::Text(text) if text.is_ascii() => String::from_utf8_lossy(text),
            BinaryValue::Text(text) => {
                undecoded.push((pairs.len(), text));
                evidence.extend(b"\n".iter().chain(text));
                "".into()
            }
        };
        if let Some(name) = pairs.last().map(|last| &*last.value).filter(|name| [CODE_PAGE, VERSION].contains(name)) {
            evidence.extend(format!("\n{name} {value}").bytes());
        }
        let is_last = code == 0 && value == "EOF";
        push(&mut pairs, Pair { code, value, place })?;
        if is_last {
            break;
        }
    }
    let decoder = decoder(&evidence, asked);
    undecoded.into_iter().for_each(|(index, text)| pairs[index].value = decoder.decode(text));
    Ok((pairs, decoder))
}

enum BinaryValue<'a> {
    Text(&'a [u8]),
    Number(f64),
}

fn binary_pair<'a>(rest: &mut &'a [u8], has_short_codes: bool) -> Option<(i32, BinaryValue<'a>)> {
    fn take<const SIZE: usize>(rest: &mut &[u8]) -> Option<[u8; SIZE]> {
        rest.split_off(..SIZE)?.try_into().ok()
    }
    let code = match if has_short_codes { take(rest)? } else { [u8::MAX] } {
        [u8::MAX] => i16::from_le_bytes(take(rest)?).into(),
        [code] => code.into(),
    };
    let number = match ExpectedType::new(code)? {
        ExpectedType::Str => {
            let length = rest.iter().position(|&byte| byte == 0)?;
            return Some((code, BinaryValue::Text(&rest.split_off(..=length)?[..length])));
        }
        ExpectedType::Binary => {
            let [length] = take(rest)?;
            rest.split_off(..usize::from(length))?.len() as f64
        }
        ExpectedType::Boolean if !has_short_codes => u8::from_le_bytes(take(rest)?).into(),
        ExpectedType::Boolean | ExpectedType::Short => i16::from_le_bytes(take(rest)?).into(),
        ExpectedType::Integer => i32::from_le_bytes(take(rest)?).into(),
        ExpectedType::Long => i64::from_le_bytes(take(rest)?) as f64,
        ExpectedType::Double => f64::from_le_bytes(take(rest)?),
    };
    Some((code, BinaryValue::Number(number)))
}
