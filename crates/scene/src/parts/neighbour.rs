//! The buildings round a site, which are seen and cast shadows, and are no part of the model.

use std::sync::atomic::{AtomicUsize, Ordering};

use formats::import::Footprint;
use geometry::{Point, Point2, Source, outline::Outline, roof::MOST_CORNERS};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Built, Group,
    roof::{HIGHEST, PITCHES, Roof, Shape},
};
use crate::{
    Units,
    check::{self, Checked},
    items::renumber_faces,
};

/// The most neighbours in one scene.
pub const MOST_NEIGHBOURS: usize = 50_000;

/// The height of a storey, and how many a building has if its map does not say.
const STOREY: f64 = 3.0;
const USUAL_STOREYS: f64 = 2.0;

/// A building of the site.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a neighbour, as a JSON object")]
#[non_exhaustive]
pub struct Neighbour {
    /// What the user or the map calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its id on the map, which names the building when it is made editable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The corners of its outline, and then of each courtyard.
    pub rings: Vec<Vec<Point2>>,
    /// Its height and its roof.
    #[serde(default)]
    pub roof: Roof,
}

impl Neighbour {
    /// The building that a map's tags describe. The tags that cannot be used go to `unread`, as key and text.
    fn on_map<'a>(footprint: &'a Footprint, unread: &mut Vec<(&'static str, &'a str)>) -> Self {
        let mut read = |key: &'static str, parse: fn(&str) -> Option<f64>| {
            let text = footprint.tag(key)?;
            let value = parse(text).filter(|value| *value <= HIGHEST / STOREY);
            unread.extend(value.is_none().then_some((key, text)));
            // Some sources write -1 or 0 for a height that they do not know.
            value.filter(|value| *value > 0.0)
        };
        let mut either = |metres, storeys| read(metres, length).or(read(storeys, number).map(|count| count * STOREY));
        let (base, of_roof) =
            (either("min_height", "building:min_level").unwrap_or(0.0), either("roof:height", "roof:levels"));
        let (top, storeys, angle) =
            (read("height", length), read("building:levels", number), read("roof:angle", number));
        let named = footprint.tag("roof:shape").map(|name| (name, shape(name)));
        unread.extend(named.filter(|(_, shape)| shape.is_none()).map(|(name, _)| ("roof:shape", name)));

        let mut roof =
            Roof { shape: named.and_then(|(_, shape)| shape).unwrap_or(Shape::Flat), base, ..Roof::default() };
        roof.pitch = angle.map_or(roof.pitch, |angle| angle.clamp(*PITCHES.start(), *PITCHES.end()));
        let mut ridge = 0.0;
        if roof.slopes() {
            // The map's height is that of the ridge, and some wall must be left under it.
            let most = top.map_or(HIGHEST, |top| (top - base - 2.0).max((top - base) / 2.0));
            ridge = fit(&mut roof, &footprint.outline, of_roof, most.max(0.1));
        }
        let eaves = top.map_or(storeys.unwrap_or(USUAL_STOREYS) * STOREY, |top| top - ridge);
        roof.height = if eaves - base > 0.1 { eaves - base } else { STOREY };
        let name = footprint.tag("name").map(str::to_owned);
        Self { name, id: Some(footprint.id.clone()), rings: footprint.outline.0.clone(), roof }
    }

    fn outline(&self) -> Option<Outline> {
        Outline::of_rings(self.rings.iter().map(Vec::as_slice))
    }

    /// How far it lies from the origin, along X or Y.
    pub fn reach(&self) -> f64 {
        self.rings.iter().flatten().map(|corner| corner.coords.amax()).fold(0.0, f64::max)
    }

    /// The same building as walls that can be moved.
    pub fn editable(&self) -> Option<Group> {
        Some(Group { name: self.name.clone(), building: self.id.clone(), ..Group::raised(&self.outline()?, self.roof) })
    }

    pub(crate) fn check(&self) -> Checked {
        check::building(self.id.as_deref()).map_err(|fault| crate::Invalid { place: "id".into(), ..fault })?;
        let corners = self.rings.iter().map(Vec::len).sum::<usize>();
        let cause = || format!("have {corners} corners; a neighbour has from 3 to {MOST_CORNERS}");
        check::require((3..=MOST_CORNERS).contains(&corners), "rings", cause)?;
        check::each("rings", &self.rings, |ring| {
            ring.iter().try_for_each(|at| check::point("", &Point::new(at.x, at.y, 0.0)))
        })?;
        self.roof.check().map_err(|fault| fault.within("roof"))
    }

    /// Its faults are the map's, and not the user's to mend, so it has no warnings.
    pub(crate) fn build(&self, index: usize) -> Built {
        let mut brep = self.outline().map(|outline| self.roof.over(&outline).brep).unwrap_or_default();
        renumber_faces(&mut brep, |_| Source::Neighbour(index));
        Built::of(brep)
    }
}

/// The buildings of a map, and a warning of the tags that were not used. None if `progress` says to stop.
pub(crate) fn all_on_map(
    footprints: &[Footprint],
    progress: &(dyn Fn(f32) -> bool + Sync),
) -> Option<(Vec<Neighbour>, Option<String>)> {
    let done = AtomicUsize::new(0);
    let read = |footprint| {
        let (mut unread, share) = (Vec::new(), done.fetch_add(1, Ordering::Relaxed) as f32 / footprints.len() as f32);
        progress(share).then(|| (Neighbour::on_map(footprint, &mut unread), unread))
    };
    let (neighbours, unread): (Vec<_>, Vec<_>) =
        footprints.par_iter().map(read).collect::<Option<Vec<_>>>()?.into_iter().unzip();
    let mut faults =
        footprints.iter().zip(unread).flat_map(|(footprint, tags)| tags.into_iter().map(move |tag| (footprint, tag)));
    let named = faults.by_ref().take(3).map(|(footprint, (key, text))| format!("{key} {text:?} of {:?}", footprint.id));
    let (named, more) = (Vec::from_iter(named).join(", "), faults.count());
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    Some((
        neighbours,
        (!named.is_empty()).then(|| format!("these tags are not understood, so the usual is taken: {named}{more}")),
    ))
}

pub(crate) fn check_count(count: usize) -> Checked {
    check::require(count <= MOST_NEIGHBOURS, "neighbours", || {
        format!("there are {count}; the limit is {MOST_NEIGHBOURS}")
    })
}

/// Sets the pitch that makes the roof `wanted` high, or keeps it unless that is over the `most`. Gives the height.
fn fit(roof: &mut Roof, outline: &Outline, wanted: Option<f64>, most: f64) -> f64 {
    let height = |roof: &Roof| roof.over(outline).brep.bounds().map_or(0.0, |all| all.max.z - roof.base - roof.height);
    if roof.shape == Shape::Mansard {
        roof.rise = Some(roof.rise().min(0.7 * wanted.unwrap_or(most).min(most)).max(0.05));
    }
    let (now, fixed) = (height(roof), if roof.shape == Shape::Mansard { roof.rise() } else { 0.0 });
    let wanted = wanted.unwrap_or(now).min(most);
    if wanted == now || now <= fixed {
        return now;
    }
    let slope = roof.pitch.to_radians().tan() * (wanted - fixed) / (now - fixed);
    roof.pitch = slope.atan().to_degrees().clamp(*PITCHES.start(), *PITCHES.end());
    height(roof)
}

/// The nearest that there is to a value of `roof:shape`.
fn shape(name: &str) -> Option<Shape> {
    Some(match name.to_lowercase().replace(['_', ' '], "-").as_str() {
        "flat" => Shape::Flat,
        "skillion" | "lean-to" | "shed" | "monopitch" => Shape::Shed,
        "hipped" | "hip" | "pyramidal" | "pyramid" | "cone" | "conical" | "dome" | "onion" | "side-hipped" => {
            Shape::Hip
        }
        "gabled" | "gable" | "pitched" | "saltbox" | "gambrel" | "round" | "crosspitched" => Shape::Gable,
        "half-hipped" | "side-half-hipped" => Shape::HalfHip,
        "mansard" => Shape::Mansard,
        _ => return None,
    })
}

/// Of a list or a range, such as `3;4` or `10-12`, the first counts.
fn first_of(text: &str) -> &str {
    let text = text.trim_start_matches(['~', '≈', ' ']);
    let end = text
        .char_indices()
        .skip(1)
        .find(|&(place, letter)| letter == ';' || (letter == '-' && !text[..place].ends_with('\'')));
    end.map_or(text, |(place, _)| &text[..place])
}

fn number(text: &str) -> Option<f64> {
    first_of(text).trim_end_matches(['°', ' ']).replace(',', ".").parse().ok()
}

fn length(text: &str) -> Option<f64> {
    let spellings = [
        ("meters", "m"),
        ("metres", "m"),
        ("meter", "m"),
        ("metre", "m"),
        ("м", "m"),
        ("feet", "ft"),
        ("’", "'"),
        ("′", "'"),
        ("''", "\""),
        ("″", "\""),
    ];
    Units::Metric
        .parse(&spellings.iter().fold(first_of(text).to_lowercase(), |text, (long, short)| text.replace(long, short)))
}
