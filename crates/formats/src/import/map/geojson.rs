//! GeoJSON, whole or with one feature to a line.

use std::borrow::Cow;

use geojson::{Feature, Geometry, GeometryValue, JsonObject, Position, feature::Id};
use geometry::Point2;
use serde::Deserialize;
use serde_json::{Value, value::RawValue};

use super::{Map, OSM_CREDIT, Tags, add_tag, check_length, projection::System};
use crate::import::{Fault, ImportOptions, Imported};

/// The longest feature, in bytes.
const LARGEST_FEATURE: usize = 4 << 20;

const KINDS: [&str; 5] = ["FeatureCollection", "Feature", "Polygon", "MultiPolygon", "GeometryCollection"];

/// What other sources call the tags of OpenStreetMap.
const ALIASES: [(&str, &str); 7] = [
    ("building_levels", "building:levels"),
    ("levels", "building:levels"),
    ("num_floors", "building:levels"),
    ("min_floor", "building:min_level"),
    ("building:height", "height"),
    ("roof_shape", "roof:shape"),
    ("roof_height", "roof:height"),
];

/// The features stay text until their turn, so that a bad one costs only itself.
#[derive(Deserialize)]
struct Top<'a> {
    #[serde(rename = "type")]
    kind: Cow<'a, str>,
    #[serde(default, borrow)]
    features: Vec<&'a RawValue>,
    #[serde(borrow)]
    crs: Option<&'a RawValue>,
    #[serde(borrow)]
    attribution: Option<&'a RawValue>,
    #[serde(borrow)]
    copyright: Option<&'a RawValue>,
}

/// Whether JSON text says that it is GeoJSON.
pub(in crate::import) fn is_meant(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Typed {
        #[serde(rename = "type")]
        kind: Option<String>,
    }
    match serde_json::Deserializer::from_str(text.trim_start_matches('\u{1e}')).into_iter::<Typed>().next() {
        Some(Ok(typed)) => typed.kind.is_some_and(|kind| KINDS.contains(&kind.as_str())),
        _ => text.contains("\"FeatureCollection\""),
    }
}

pub(in crate::import) fn read(text: &str, options: &ImportOptions) -> Result<Imported, Fault> {
    check_length(text)?;
    // A sequence may start each line with a record separator.
    let text = if text.starts_with('\u{1e}') { Cow::Owned(text.replace('\u{1e}', " ")) } else { Cow::Borrowed(text) };
    let mut reader = Reader { text: &text, line: (0, 1), tagged: Map::default(), others: Ok(Map::default()) };
    let (mut system, mut credit) = (System::default(), None);
    for object in serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let object = object.map_err(|error| error.to_string())?;
        let top: Top =
            serde_json::from_str(object.get()).map_err(|error| format!("line {}: {error}", reader.line_of(object)))?;
        let small = |raw: Option<&RawValue>| {
            serde_json::from_str::<Value>(raw.filter(|raw| raw.get().len() < 2000)?.get()).ok()
        };
        system =
            small(top.crs).and_then(|crs| Some(System::named(crs["properties"]["name"].as_str()?))).unwrap_or(system);
        credit = credit.or_else(|| Some(small(top.attribution.or(top.copyright))?.as_str()?.to_owned()));
        match &*top.kind {
            "FeatureCollection" => top.features.into_iter().try_for_each(|feature| reader.add(feature, true))?,
            kind => reader.add(object, kind == "Feature")?,
        }
    }
    let map = if reader.tagged.buildings.is_empty() { reader.others? } else { reader.tagged };
    let is_osm = credit.as_ref().is_some_and(|credit: &String| credit.to_lowercase().contains("openstreetmap"));
    Map { system, credit: credit.filter(|_| !is_osm).or(is_osm.then(|| OSM_CREDIT.into())).or(map.credit), ..map }
        .finish(&options.buildings)
}

struct Reader<'a> {
    text: &'a str,
    /// An offset, and the line that it is on.
    line: (usize, usize),
    /// The features that say that they are buildings. If there are none, every polygon is one.
    tagged: Map,
    others: Result<Map, Fault>,
}

impl Reader<'_> {
    /// Pieces come in the file's order, so the text is counted through once.
    fn line_of(&mut self, piece: &RawValue) -> usize {
        let offset = (piece.get().as_ptr().addr() - self.text.as_ptr().addr()).max(self.line.0);
        self.line = (offset, self.line.1 + self.text[self.line.0..offset].matches('\n').count());
        self.line.1
    }

    fn add(&mut self, raw: &RawValue, is_feature: bool) -> Result<(), Fault> {
        let line = self.line_of(raw);
        let feature = match (raw.get().len() <= LARGEST_FEATURE, is_feature) {
            (false, _) => Err("are over 4 MB long"),
            (true, true) => serde_json::from_str::<Feature>(raw.get()).map_err(|_| "are no valid GeoJSON"),
            (true, false) => {
                serde_json::from_str::<Geometry>(raw.get()).map(Feature::from).map_err(|_| "are no valid GeoJSON")
            }
        };
        let Feature { id, geometry, properties, .. } = match feature {
            Ok(feature) => feature,
            Err(reason) => {
                for map in [Some(&mut self.tagged), self.others.as_mut().ok()].into_iter().flatten() {
                    map.leave_out(reason, format!("the one at line {line}"));
                }
                return self.tagged.count(3);
            }
        };
        let properties = flattened(properties.unwrap_or_default());
        let property = |key: &str| properties.iter().find(|(own, _)| own == key).map(|(_, value)| value.clone());
        let mut tags = Tags::new();
        for (key, value) in &properties {
            add_tag(&mut tags, ALIASES.iter().find(|(alias, _)| alias == key).map_or(key, |(_, tag)| *tag), value);
        }
        let id = id.map(|id| match id {
            Id::String(text) => text,
            Id::Number(number) => number.to_string(),
        });
        let osm_id = ["@id", "osm_way_id", "osm_id"].into_iter().find_map(property);
        let is_osm = osm_id.is_some() || id.iter().any(|id| id.starts_with("way/") || id.starts_with("relation/"));
        let id = id.or(osm_id).or_else(|| property("id")).filter(|id| !id.trim().is_empty());
        let building = property("building");
        let mut polygons = Vec::new();
        geometry.into_iter().for_each(|geometry| add_polygons(geometry.value, building.is_some(), &mut polygons));
        let add_to = |map: &mut Map| {
            map.credit = map.credit.take().or(is_osm.then(|| OSM_CREDIT.into()));
            let id = id.unwrap_or_else(|| format!("building {}", map.buildings.len() + 1));
            polygons.into_iter().try_for_each(|rings| map.add(&id, rings, &tags))
        };
        match (building.as_deref(), &mut self.others) {
            (Some("no" | "false"), _) | (None, Err(_)) => {}
            (Some(_), _) => add_to(&mut self.tagged)?,
            (None, Ok(others)) => {
                if let Err(fault) = add_to(others) {
                    self.others = Err(fault);
                }
            }
        }
        Ok(())
    }
}

/// The properties as text, with their keys in lower case. Converters put tags in `tags` or in `other_tags`.
fn flattened(properties: JsonObject) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for (key, value) in properties {
        match (key.to_lowercase(), value) {
            (key, Value::Object(tags)) if key == "tags" => all.extend(flattened(tags)),
            (key, Value::String(pairs)) if key == "other_tags" => {
                let pairs = pairs.trim_matches('"').split("\",\"").filter_map(|pair| pair.split_once("\"=>\""));
                all.extend(pairs.map(|(key, value)| (key.to_owned(), value.replace("\\\"", "\""))));
            }
            (key, Value::String(text)) if !text.is_empty() => all.push((key, text)),
            (key, value @ (Value::Number(_) | Value::Bool(_))) => all.push((key, value.to_string())),
            _ => {}
        }
    }
    all
}

/// A closed line counts only if it `is_building`.
fn add_polygons(geometry: GeometryValue, is_building: bool, polygons: &mut Vec<Vec<Vec<Point2>>>) {
    let point = |position: &Position| position.as_slice().first_chunk().copied().map(Point2::from);
    let rings = |rings: &[Vec<Position>]| rings.iter().map(|ring| ring.iter().filter_map(point).collect()).collect();
    match geometry {
        GeometryValue::Polygon { coordinates } => polygons.push(rings(&coordinates)),
        GeometryValue::MultiPolygon { coordinates } => polygons.extend(coordinates.iter().map(|one| rings(one))),
        GeometryValue::LineString { coordinates } if is_building && coordinates.first() == coordinates.last() => {
            polygons.push(rings(&[coordinates]));
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.into_iter().for_each(|inner| add_polygons(inner.value, is_building, polygons));
        }
        _ => {}
    }
}
