//! NatNet's model definitions, of which we need only the names of rigid bodies.

use std::collections::BTreeMap;

use super::Version;
use crate::{
    Malformed,
    bytes::{Read, Reader},
};

const RIGID_BODY: u32 = 1;

/// The name of each body, by id. What follows an item that cannot be read is left out.
pub(super) fn read(mut reader: Reader, version: Version) -> Read<BTreeMap<i32, String>> {
    let mut names = BTreeMap::new();
    let outcome = (0..reader.count()?).try_for_each(|_| {
        let kind = reader.get()?;
        if version.since(4, 1) {
            let size = reader.count()?;
            let mut item = reader.part(size)?;
            names.extend((kind == RIGID_BODY).then(|| name_and_id(&mut item)).transpose()?);
        } else {
            names.extend(unsized_item(&mut reader, kind, version)?);
        }
        Ok(())
    });
    if names.is_empty() { outcome.map(|()| names) } else { Ok(names) }
}

fn name_and_id(reader: &mut Reader) -> Read<(i32, String)> {
    let name = reader.text()?;
    Ok((reader.get()?, name))
}

fn skip_texts(reader: &mut Reader, count: usize) -> Read<()> {
    (0..count).try_for_each(|_| reader.text().map(drop))
}

fn body(reader: &mut Reader, version: Version) -> Read<(i32, String)> {
    let named = name_and_id(reader)?;
    reader.take(16)?;
    if version.since(3, 0) {
        let markers = reader.count()?;
        reader.take(markers.saturating_mul(16))?;
        skip_texts(reader, if version.since(4, 0) { markers } else { 0 })?;
    }
    Ok(named)
}

/// Before 4.1 an item has no size, so each kind must be read through.
fn unsized_item(reader: &mut Reader, kind: u32, version: Version) -> Read<Option<(i32, String)>> {
    // The bytes before its names, how many names, the bytes after them, and whether a list of names ends it.
    let (before, texts, after, ends_in_list) = match kind {
        RIGID_BODY => return body(reader, version).map(Some),
        2 => {
            name_and_id(reader)?;
            return (0..reader.count()?).try_for_each(|_| body(reader, version).map(drop)).map(|()| None);
        }
        0 => (0, 1, 0, true),
        3 => (4, 1, 161 * 4 + 8, true),
        4 => (4, 2, 8, true),
        5 => (0, 1, 28, false),
        _ => return Err(Malformed("it defines an unknown kind of item")),
    };
    reader.take(before)?;
    skip_texts(reader, texts)?;
    reader.take(after)?;
    let listed = if ends_in_list { reader.count()? } else { 0 };
    skip_texts(reader, listed).map(|()| None)
}
