//! Geomview's Object File Format, with or without colours, normals and texture coordinates.

use super::{
    Fault,
    soup::{MOST_CORNERS, Soup},
    words::{quoted, records},
};

pub(super) fn read(text: &str) -> Result<Soup, Fault> {
    let mut records = records(text);
    let mut header = records.next().ok_or("is empty")?;
    // The keyword is optional, and the counts may follow it on the same line, even with no space between.
    let keyword = header.peek().unwrap_or_default().to_ascii_uppercase();
    let mut joined_count = None;
    if let Some((kind, count)) = keyword.split_once("OFF") {
        header.next();
        if !kind.chars().all(|letter| "STCN".contains(letter)) || header.peek() == Some("BINARY") {
            return Err(header.fault("only three-dimensional OFF in text is read"));
        }
        joined_count = count.parse().ok();
        if header.peek().is_none() {
            header = records.next().ok_or_else(|| header.fault("the counts of vertices and faces are missing"))?;
        }
    } else if keyword.parse::<usize>().is_err() {
        return Err(header.fault(format!("an OFF file starts with OFF, not {}", quoted(&keyword))));
    }
    let vertex_count = joined_count.map_or_else(|| header.whole("the count of vertices"), Ok)?;
    let face_count = header.whole("the count of faces")?;
    let cut_short = |found: usize, count: usize, what: &str| {
        header.fault(format!("promises {count} {what}, but the file ends after {found}"))
    };

    let mut soup = Soup::default();
    for found in 0..vertex_count {
        soup.vertices.push(records.next().ok_or_else(|| cut_short(found, vertex_count, "vertices"))?.point()?);
        soup.check_size().map_err(|cause| header.fault(cause))?;
    }
    for found in 0..face_count {
        let mut words = records.next().ok_or_else(|| cut_short(found, face_count, "faces"))?;
        let corner_count = words.whole("the count of corners")?;
        let corner = |_| match words.whole("a vertex index")? {
            vertex if vertex < vertex_count => Ok(vertex),
            vertex => {
                Err(words.fault(format!("there is no vertex {vertex}; the file has {vertex_count}, counted from 0")))
            }
        };
        soup.add_polygon((0..corner_count.min(MOST_CORNERS + 1)).map(corner).collect::<Result<_, _>>()?);
        soup.check_size().map_err(|cause| words.fault(cause))?;
    }
    if let Some(extra) = records.next() {
        soup.warn(extra.fault(format!("what follows the {face_count} faces that the header counts is not read")));
    }
    Ok(soup)
}
