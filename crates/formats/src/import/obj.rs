//! Wavefront OBJ: `v`, `f`, `l` and `o`.

use super::{
    Fault,
    soup::{MOST_CORNERS, Soup},
    words::{Words, quoted},
};
use crate::text::numbered_lines;

/// Statements about looks and grouping, which do not change the shape.
const IGNORED: &[&str] = &[
    "vt",
    "vn",
    "vp",
    "vc",
    "g",
    "s",
    "p",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
];

pub(super) fn read(text: &str) -> Result<Soup, Fault> {
    let mut soup = Soup::default();
    // A face may come before its vertices, so the highest index is checked at the end.
    let mut highest = None;
    let (mut first_skipped, mut skipped) = (None, 0);
    for (line, statement) in statements(text) {
        let mut words = Words::new(line, &statement);
        let Some(keyword) = words.next().map(str::to_ascii_lowercase) else { continue };
        match keyword.as_str() {
            "v" => soup.vertices.push(words.point()?),
            "o" => soup.start_part(words.name()),
            "f" | "fo" | "l" => {
                let index = |word| vertex_index(word, soup.vertices.len()).map_err(|cause| words.fault(cause));
                let corners = words.clone().take(MOST_CORNERS + 1).map(index).collect::<Result<Vec<usize>, Fault>>()?;
                if corners.len() < 2 {
                    return Err(words.fault(format!("\"{keyword}\" needs more vertices than {}", corners.len())));
                }
                highest = highest.max(corners.iter().max().map(|&vertex| (vertex, std::cmp::Reverse(line))));
                if keyword == "l" { soup.add_path(&corners, false) } else { soup.add_polygon(corners) }
            }
            _ if IGNORED.contains(&keyword.as_str()) => {}
            _ => {
                first_skipped.get_or_insert((line, keyword));
                skipped += 1;
            }
        }
        soup.check_size().map_err(|cause| format!("line {line}: {cause}"))?;
    }
    let count = soup.vertices.len();
    if let Some((vertex, line)) = highest.filter(|&(vertex, _)| vertex >= count) {
        return Err(format!("line {}: there is no vertex {}; the file has {count}", line.0, vertex + 1));
    }
    if let Some((line, keyword)) = first_skipped {
        let keyword = quoted(&keyword);
        soup.warn(format!(
            "line {line}: {keyword} is not read ({skipped} such lines); export curves and surfaces as polygons"
        ));
    }
    Ok(soup)
}

/// Each statement with its first line, continuations joined and comments dropped.
fn statements(text: &str) -> impl Iterator<Item = (usize, String)> {
    let lines = numbered_lines(text).map(|(line, text)| (line, text.split('#').next().unwrap_or_default().trim_end()));
    let mut lines = lines.filter(|(_, text)| !text.is_empty());
    std::iter::from_fn(move || {
        let (line, first) = lines.next()?;
        let mut statement = first.to_owned();
        // A name may end in a backslash: a Windows folder does, and so do some letters in Shift JIS.
        let is_name = matches!(first.split_whitespace().next(), Some("o" | "g" | "usemtl" | "mtllib"));
        while statement.ends_with(if is_name { " \\" } else { "\\" }) {
            statement.pop();
            statement.push(' ');
            statement.extend(lines.next().map(|(_, text)| text));
        }
        Some((line, statement))
    })
}

/// The vertex of a corner such as `7`, `-1` or `7/2/5`, counted from 0.
fn vertex_index(corner: &str, vertices_so_far: usize) -> Result<usize, String> {
    let word = corner.split('/').next().unwrap_or_default();
    match word.parse::<isize>() {
        Ok(0) => Err("there is no vertex 0; OBJ counts from 1".into()),
        Ok(index @ 1..) => Ok(index.unsigned_abs() - 1),
        Ok(back) => vertices_so_far
            .checked_add_signed(back)
            .ok_or_else(|| format!("there is no vertex {back}; only {vertices_so_far} come before this line")),
        Err(_) => Err(format!("{} is not a vertex number", quoted(corner))),
    }
}
