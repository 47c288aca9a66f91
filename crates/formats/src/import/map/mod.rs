//! Maps: the buildings of GeoJSON and OSM XML, as outlines in metres with their tags.

pub(super) mod geojson;
pub(super) mod osm;
pub(super) mod projection;

use geometry::{Bounds, Point, Point2, outline::Outline};
use projection::System;

use super::{
    Fault, Georeference, Imported,
    words::{quoted, some_of},
};

/// The longest map, in bytes. Parsed, it takes several times as much.
const LARGEST_MAP: usize = 64 << 20;

/// The most buildings in one map.
const MOST_BUILDINGS: usize = 50_000;

/// The most corners of all of them.
const MOST_CORNERS: usize = 1_000_000;

/// A building farther than this from the middle, in metres, is a slip or belongs on another map.
const FARTHEST: f64 = 100_000.0;

const OSM_CREDIT: &str = "© OpenStreetMap contributors";

/// The tags that are kept, as OpenStreetMap names them.
const TAGS: [&str; 9] = [
    "name",
    "height",
    "min_height",
    "building:levels",
    "building:min_level",
    "roof:shape",
    "roof:height",
    "roof:levels",
    "roof:angle",
];

type Tags = Vec<(&'static str, String)>;

/// A building on a map.
#[derive(Debug, Clone, PartialEq)]
pub struct Footprint {
    /// What the map knows it by.
    pub id: String,
    /// In metres from the georeference's origin.
    pub outline: Outline,
    tags: Tags,
}

impl Footprint {
    /// The text of a tag, by its name in OpenStreetMap.
    pub fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|(own, _)| *own == key).map(|(_, value)| value.as_str())
    }
}

/// What a reader found, in the file's own coordinates.
#[derive(Default)]
struct Map {
    system: System,
    /// Each is an id, an outer ring with its holes, and tags.
    buildings: Vec<(String, Vec<Vec<Point2>>, Tags)>,
    corners: usize,
    credit: Option<String>,
    /// The ids or places of what is left out, by the reason.
    left_out: std::collections::BTreeMap<&'static str, Vec<String>>,
    warnings: Vec<String>,
}

/// Keeps `value` if `key` is one of [`TAGS`] and has none yet.
fn add_tag(tags: &mut Tags, key: &str, value: &str) {
    let known = TAGS.into_iter().find(|&tag| tag == key && tags.iter().all(|(other, _)| *other != tag));
    tags.extend(known.filter(|_| !value.trim().is_empty()).map(|tag| (tag, value.trim().chars().take(255).collect())));
}

fn check_length(text: &str) -> Result<(), Fault> {
    match text.len() {
        ..=LARGEST_MAP => Ok(()),
        _ => Err(format!("is larger than the limit for a map, {} MB; export a smaller area", LARGEST_MAP >> 20)),
    }
}

impl Map {
    fn add(&mut self, id: &str, rings: Vec<Vec<Point2>>, tags: &Tags) -> Result<(), Fault> {
        self.count(rings.iter().map(|ring| ring.len().max(3)).sum())?;
        if rings.iter().map(Vec::len).sum::<usize>() > geometry::roof::MOST_CORNERS {
            self.leave_out("have too many corners", quoted(id));
        } else if self.buildings.len() == MOST_BUILDINGS {
            return Err(format!("has over {MOST_BUILDINGS} buildings; export a smaller area"));
        } else {
            self.buildings.push((id.chars().take(255).collect(), rings, tags.clone()));
        }
        Ok(())
    }

    fn count(&mut self, corners: usize) -> Result<(), Fault> {
        self.corners += corners;
        match self.corners {
            ..=MOST_CORNERS => Ok(()),
            _ => Err(format!("its buildings have over {MOST_CORNERS} corners; export a smaller area")),
        }
    }

    fn leave_out(&mut self, reason: &'static str, what: String) {
        self.left_out.entry(reason).or_default().push(what);
    }

    /// Projects the buildings, with the origin in the middle of them.
    fn finish(mut self, chosen: &[String]) -> Result<Imported, Fault> {
        let mut all = std::mem::take(&mut self.buildings);
        let mut ids = Vec::from_iter(all.iter().map(|(id, ..)| id.clone()));
        ids.dedup();
        if let Some(unknown) = chosen.iter().find(|id| !ids.contains(id)) {
            return Err(format!(
                "has no building {}; it has {}",
                quoted(unknown),
                some_of(ids.iter().map(|id| quoted(id)))
            ));
        }
        all.retain(|(id, ..)| chosen.is_empty() || chosen.contains(id));
        // A median is not led astray by a stray point.
        let median = |axis: usize| {
            let mut parts = Vec::from_iter(all.iter().filter_map(|(_, rings, _)| Some(rings.first()?.first()?[axis])));
            parts.sort_by(f64::total_cmp);
            parts.get(parts.len() / 2).copied().unwrap_or(0.0)
        };
        let middle = Point2::new(median(0), median(1));
        let (reference_system, project) = self.system.to_metres(middle, &mut self.warnings)?;
        let middle = project(middle).unwrap_or(middle);
        let near = |point: Point2| project(point).filter(|point| (point - middle).norm() <= FARTHEST);

        let mut footprints = Vec::with_capacity(all.len());
        for (id, rings, tags) in all {
            let projected = |ring: Vec<Point2>| ring.into_iter().map(near).collect::<Option<Vec<_>>>();
            let Some(rings) = rings.into_iter().map(projected).collect::<Option<Vec<_>>>() else {
                self.leave_out("lie over 100 km from the rest", quoted(&id));
                continue;
            };
            match Outline::of_rings(rings.iter().map(Vec::as_slice)) {
                Some(outline) if outline.self_contact().is_none() => footprints.push(Footprint { id, outline, tags }),
                Some(_) => self.leave_out("cross or touch themselves", quoted(&id)),
                None => self.leave_out("have no area", quoted(&id)),
            }
        }
        let told = |(reason, all): (&str, Vec<String>)| format!("left out buildings that {reason}: {}", some_of(all));
        let warnings = [self.warnings, self.left_out.into_iter().map(told).collect()].concat();
        let corners = footprints.iter().flat_map(|footprint| &footprint.outline.0[0]);
        let Some(bounds) = Bounds::around(corners.map(|point| Point::new(point.x, point.y, 0.0))) else {
            return Err(["holds no building's outline".into()]
                .into_iter()
                .chain(warnings)
                .collect::<Vec<_>>()
                .join("; "));
        };
        let origin = bounds.center().map(f64::round);
        let corners = footprints.iter_mut().flat_map(|footprint| &mut footprint.outline.0).flatten();
        // A tenth of a millimetre is finer than any map, and keeps the scene's file short.
        corners.for_each(|point| *point = (*point - origin.xy().coords).map(|part| (part * 1e4).round() / 1e4));
        let georeference = Some(Georeference::new(reference_system, origin));
        Ok(Imported { footprints, georeference, buildings: ids, credit: self.credit, warnings, ..Imported::default() })
    }
}
