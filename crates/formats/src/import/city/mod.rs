//! CityJSON 1.0 to 2.0 and CityJSONSeq: the chosen buildings at one level of detail, moved to the origin.

mod document;

use std::collections::{BTreeMap, BTreeSet};

use document::{CityObject, Document, Geometry, Templates};
use geometry::{Bounds, Point, nalgebra::Matrix4};
use serde::Deserialize;
use serde_json::Value;

use super::{
    Fault, Georeference, ImportOptions, Up,
    soup::{Soup, check_count},
    words::{quoted, some_of},
};

/// Each city object by its id, with the document that holds its vertices.
type Objects<'a> = BTreeMap<&'a str, (&'a CityObject<'a>, &'a Document<'a>)>;

/// Whether this JSON names its type or has city objects, as CityJSON does and a scene does not.
pub(super) fn is_meant(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Typed {
        #[serde(rename = "type")]
        kind: Option<String>,
        #[serde(rename = "CityObjects")]
        objects: Option<serde::de::IgnoredAny>,
    }
    match serde_json::Deserializer::from_str(text).into_iter::<Typed>().next() {
        Some(Ok(typed)) => (typed.kind.is_some() || typed.objects.is_some()) && text.trim_start().starts_with('{'),
        _ => text.contains("\"CityJSON") || text.contains("\"CityObjects\""),
    }
}

pub(super) fn read(text: &str, options: &ImportOptions) -> Result<Soup, Fault> {
    let documents = document::parse(text)?;
    if options.up != Up::Z {
        return Err("CityJSON always has Z up; leave out --up".into());
    }
    let templates = documents.iter().find_map(|document| document.templates.as_ref());
    let mut soup = Soup { unit: Some(1.0), parts_are_objects: true, ..Soup::default() };
    let mut objects = Objects::new();
    for document in &documents {
        for (id, object) in &document.objects {
            if objects.insert(id, (object, document)).is_some() {
                return Err(format!("line {}: the id {} is used twice", document.line, quoted(id)));
            }
        }
    }

    let mut lods = BTreeSet::new();
    let mut without_lod = Vec::new();
    let mut done = BTreeSet::new();
    let mut wanted = Vec::new();
    for root in choose(&objects, options, &mut soup)? {
        let family = family(root, &objects, &mut done);
        let shapes =
            || family.iter().flat_map(|&id| objects[id].0.geometry.iter().flatten().map(move |shape| (id, shape)));
        let own: BTreeSet<String> = shapes().map(|(_, shape)| lod(shape, templates)).collect();
        let is_asked = |lod: &&String| options.lod.as_ref().is_none_or(|asked| is_level(lod, asked));
        let best = own.iter().rfind(is_asked);
        without_lod.extend((best.is_none() && !own.is_empty()).then(|| quoted(root)));
        wanted.extend(shapes().filter(|(_, shape)| Some(&lod(shape, templates)) == best));
        lods.extend(own);
    }
    let place = |id: &str, cause: String| format!("line {}: object {}: {cause}", objects[id].1.line, quoted(id));
    let mut corners = 0;
    for &(id, shape) in wanted.iter().filter(|(_, shape)| shape.kind != "MultiPoint") {
        corners += template_of(shape, templates).unwrap_or(shape).corner_count();
        check_count(corners).map_err(|cause| place(id, format!("{cause} (--building)")))?;
    }
    let roots = roots(&objects);
    for (id, shape) in wanted {
        let first = soup.parts.len();
        add_shape(&mut soup, id, shape, &objects[id].1.vertices, templates).map_err(|cause| place(id, cause))?;
        let root = roots.get(id).copied().unwrap_or(id);
        soup.parts[first..].iter_mut().for_each(|part| part.building = Some(root.to_owned()));
    }
    if let Some(asked) = options.lod.as_ref().filter(|_| !without_lod.is_empty()) {
        let (asked, there) = (quoted(asked), some_of(lods.iter().map(|lod| quoted(lod))));
        if soup.vertices.is_empty() {
            return Err(format!("has no level of detail {asked}; choose from {there}"));
        }
        soup.warn(format!("left out for lack of level of detail {asked}: {}", some_of(without_lod)));
    }
    soup.notes.lods = lods.into_iter().collect();
    move_to_origin(&mut soup, documents.iter().find_map(Document::reference_system), options);
    Ok(soup)
}

/// The ids that were asked for; or else the buildings; or else, if there are none, everything.
fn choose<'a>(objects: &Objects<'a>, options: &ImportOptions, soup: &mut Soup) -> Result<Vec<&'a str>, Fault> {
    let (mut buildings, mut others): (Vec<&str>, Vec<&str>) =
        wholes(objects).partition(|&id| objects[id].0.kind.contains("Building"));
    if buildings.is_empty() {
        buildings = std::mem::take(&mut others);
    }
    soup.notes.buildings = buildings.iter().map(|&id| id.to_owned()).collect();
    if options.buildings.is_empty() {
        if !others.is_empty() {
            let others = some_of(others.into_iter().map(quoted));
            soup.warn(format!("objects that are not buildings are left out unless chosen (--building): {others}"));
        }
        return Ok(buildings);
    }
    let find = |asked: &String| {
        let missing = || {
            format!("has no building {}; choose from {}", quoted(asked), some_of(buildings.iter().copied().map(quoted)))
        };
        objects.get_key_value(asked.as_str()).map(|(&id, _)| id).ok_or_else(missing)
    };
    options.buildings.iter().map(find).collect()
}

/// The objects that are no group, and no part of another.
fn wholes<'a>(objects: &Objects<'a>) -> impl Iterator<Item = &'a str> {
    let owners = || objects.iter().filter(|(_, (object, _))| object.kind != "CityObjectGroup");
    let parts: BTreeSet<&str> =
        owners().flat_map(|(_, (object, _))| object.children.iter().flatten()).map(String::as_str).collect();
    owners().map(|(&id, _)| id).filter(move |id| !parts.contains(id))
}

/// For each object, the whole that it is or is part of.
fn roots<'a>(objects: &Objects<'a>) -> BTreeMap<&'a str, &'a str> {
    let mut done = BTreeSet::new();
    wholes(objects).flat_map(|root| family(root, objects, &mut done).into_iter().map(move |id| (id, root))).collect()
}

/// `root` and its parts, less those that are `done`.
fn family<'a>(root: &'a str, objects: &Objects<'a>, done: &mut BTreeSet<&'a str>) -> Vec<&'a str> {
    let mut family = Vec::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        if let Some((object, _)) = objects.get(id).filter(|_| done.insert(id)) {
            family.push(id);
            pending.extend(object.children.iter().flatten().rev().map(String::as_str));
        }
    }
    family
}

fn template_of<'a>(shape: &Geometry, templates: Option<&'a Templates>) -> Option<&'a Geometry<'a>> {
    templates?.templates.get(shape.template?)
}

fn lod(shape: &Geometry, templates: Option<&Templates>) -> String {
    match &template_of(shape, templates).unwrap_or(shape).lod {
        Value::String(lod) => lod.clone(),
        Value::Number(lod) => lod.to_string(),
        _ => String::new(),
    }
}

/// Whether `lod` is the level that was `asked` for, or a refinement of it, as 2.2 is of 2.
fn is_level(lod: &str, asked: &str) -> bool {
    lod.strip_prefix(asked).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        || asked.strip_suffix(".0") == Some(lod)
}

fn add_shape(
    soup: &mut Soup,
    id: &str,
    shape: &Geometry,
    vertices: &[Point],
    templates: Option<&Templates>,
) -> Result<(), String> {
    if shape.kind != "GeometryInstance" {
        return add_boundaries(soup, id, shape, &|index| vertex(vertices, index));
    }
    let found = template_of(shape, templates).zip(templates.map(|all| &all.vertices));
    let (template, own_vertices) = found.ok_or("its template is missing")?;
    let matrix = shape.matrix.map_or_else(Matrix4::identity, |rows| Matrix4::from_row_slice(&rows));
    let anchor = vertex(vertices, &shape.boundaries()?[0])?;
    add_boundaries(soup, id, template, &|index| {
        Ok(matrix.transform_point(&vertex(own_vertices, index)?) + anchor.coords)
    })
}

fn vertex(vertices: &[Point], index: &Value) -> Result<Point, String> {
    let point = index
        .as_f64()
        .filter(|&index| index >= 0.0 && index.fract() == 0.0)
        .and_then(|index| vertices.get(index as usize));
    point.copied().ok_or_else(|| {
        format!("there is no vertex {}; there are {}, counted from 0", quoted(&index.to_string()), vertices.len())
    })
}

fn add_boundaries(
    soup: &mut Soup,
    id: &str,
    shape: &Geometry,
    point: &dyn Fn(&Value) -> Result<Point, String>,
) -> Result<(), String> {
    let all = &shape.boundaries()?;
    let nested = |value| items(value, shape);
    let ring = |soup: &mut Soup, ring| -> Result<Vec<usize>, String> {
        // Empty rings and the ends of lines were not counted before.
        soup.check_size().map_err(|cause| format!("{cause} (--building)"))?;
        Ok(soup.add_points(nested(ring)?.iter().map(point).collect::<Result<Vec<_>, _>>()?))
    };
    // Each body is a list of shells, each a list of surfaces, each a list of rings.
    let bodies: Vec<&[Value]> = match shape.kind.as_str() {
        "MultiSurface" | "CompositeSurface" => vec![std::slice::from_ref(all)],
        "Solid" => vec![nested(all)?],
        "MultiSolid" | "CompositeSolid" => nested(all)?.iter().map(nested).collect::<Result<_, _>>()?,
        "MultiLineString" => {
            return nested(all)?.iter().try_for_each(|line| ring(soup, line).map(|path| soup.add_path(&path, false)));
        }
        "MultiPoint" => Vec::new(),
        other => return Err(format!("{} is no CityJSON geometry", quoted(other))),
    };
    for shells in bodies {
        soup.start_part(Some(id.to_owned()));
        for shell in shells {
            for surface in nested(shell)? {
                let Some((outer, holes)) = nested(surface)?.split_first() else { continue };
                let outer = ring(soup, outer)?;
                let holes = holes.iter().map(|hole| ring(soup, hole)).collect::<Result<_, _>>()?;
                soup.add_face(outer, holes);
            }
        }
    }
    Ok(())
}

fn items<'a>(value: &'a Value, shape: &Geometry) -> Result<&'a [Value], String> {
    let cause = || format!("the boundaries are not nested as those of a {} are", quoted(&shape.kind));
    value.as_array().map(Vec::as_slice).ok_or_else(cause)
}

/// Centres the model on whole map units and stands it on the ground.
fn move_to_origin(soup: &mut Soup, reference_system: Option<String>, options: &ImportOptions) {
    let Some(bounds) = Bounds::around(soup.vertices.iter().copied()) else { return };
    let origin = Point::new(bounds.center().x.round(), bounds.center().y.round(), bounds.min.z);
    soup.vertices.iter_mut().for_each(|point| *point -= origin.coords);
    let size = bounds.size();
    if size.xy().amax() < size.z / 1000.0 {
        soup.warn("its coordinates seem to be degrees; reproject it to a map grid in metres".into());
    }
    let unit = options.units.map_or(1.0, |units| units.metres());
    soup.notes.georeference = Some(Georeference { unit, ..Georeference::new(reference_system, origin) });
}
