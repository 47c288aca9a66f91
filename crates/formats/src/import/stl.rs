//! STL, as text or binary. Stored normals are not trusted.

use geometry::Point;

use super::{
    Fault,
    soup::Soup,
    words::{Words, quoted},
};
use crate::{Encoding, TextDecoder, text::numbered_lines};

const HEADER: usize = 84;
const TRIANGLE: usize = 50;

pub(super) fn read(bytes: &[u8], encoding: Option<Encoding>) -> Result<Soup, Fault> {
    if is_whole_binary(bytes) {
        return read_binary(bytes);
    }
    // Many binary files start with "solid" too, but text holds no zeros.
    let decoder = TextDecoder::new(bytes, encoding);
    let text = decoder.decode(bytes);
    let starts_as_text = text.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("solid"));
    let is_text = !text.trim_end_matches('\0').contains('\0') && (starts_as_text || !bytes.contains(&0));
    if is_text { Ok(read_text(text.trim_end_matches('\0'))?.decoded_by(decoder)) } else { read_binary(bytes) }
}

fn promised_triangles(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Whether the length is just what a binary header promises.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    promised_triangles(bytes)
        .and_then(|count| count.checked_mul(TRIANGLE))
        .is_some_and(|length| length == bytes.len() - HEADER)
}

fn read_binary(bytes: &[u8]) -> Result<Soup, Fault> {
    let count =
        promised_triangles(bytes).ok_or_else(|| format!("byte {}: the file ends within its header", bytes.len()))?;
    let records = bytes[HEADER..].chunks_exact(TRIANGLE);
    if records.len() < count {
        return Err(format!(
            "byte {}: the header promises {count} triangles, but the file ends after {}",
            bytes.len(),
            records.len()
        ));
    }
    let mut soup = Soup::default();
    if records.len() > count {
        soup.warn(format!("what follows the {count} triangles that the header counts is not read"));
    }
    for (index, record) in records.take(count).enumerate() {
        let numbers = record.as_chunks::<4>().0;
        let corners = [3, 6, 9]
            .map(|first| Point::from([0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[first + axis])))));
        if !corners.iter().all(|corner| corner.iter().all(|part| part.is_finite())) {
            return Err(format!(
                "byte {}: triangle {} has a coordinate that is not finite",
                HEADER + index * TRIANGLE,
                index + 1
            ));
        }
        let ring = soup.add_points(corners);
        soup.add_polygon(ring);
        soup.check_size().map_err(|cause| format!("byte {}: {cause}", HEADER + index * TRIANGLE))?;
    }
    Ok(soup)
}

fn read_text(text: &str) -> Result<Soup, Fault> {
    let mut soup = Soup::default();
    let mut corners = Vec::new();
    let mut unended = None;
    for (line, text) in numbered_lines(text) {
        let mut words = Words::new(line, text);
        while let Some(word) = words.next() {
            unended = Some(line);
            soup.check_size().map_err(|cause| words.fault(cause))?;
            match word.to_ascii_lowercase().as_str() {
                "solid" => soup.start_part(std::mem::replace(&mut words, Words::new(line, "")).name()),
                "endsolid" | "end" if corners.is_empty() => {
                    unended = None;
                    break;
                }
                "vertex" => corners.push(words.point()?),
                "endloop" if corners.len() < 3 => {
                    return Err(words.fault(format!("a facet needs three vertices, not {}", corners.len())));
                }
                "endloop" => {
                    let ring = soup.add_points(corners.drain(..));
                    soup.add_polygon(ring);
                }
                "normal" | "color" => words.by_ref().take(3).for_each(drop),
                "facet" | "outer" | "loop" | "endfacet" if corners.is_empty() => {}
                _ => return Err(words.fault(format!("{} does not belong here in an STL file", quoted(word)))),
            }
        }
    }
    unended.map_or(Ok(soup), |line| Err(format!("line {line}: the file ends before \"endsolid\"; it is cut short")))
}
