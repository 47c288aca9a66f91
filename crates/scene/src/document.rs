//! The scene as it is saved, in all its versions.

use std::{borrow::Cow, collections::BTreeMap};

use formats::import::Georeference;
use geometry::Source;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{
    check::{self, Checked},
    parts::{
        Construction, Finish, Group, Look, Material, Mesh, Neighbour, Node, Opening, PartLook, Partition, Roof, Room,
        Segment, Stair, Sweep, Underlay, Wireframe, elements, look, neighbour, roof::Tier,
    },
};

/// How face elements become a building.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rule {
    /// Two-sided sheets trim each other, nearest first. The result may be open.
    #[default]
    Sheets,
    /// Elements have an outside, and the result is always closed.
    Solid,
}

/// What the file's `rule` can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Trimming {
    /// For each building, [`Rule::Sheets`] if that closes it and gives every element a face, or else [`Rule::Solid`].
    #[default]
    Auto,
    /// [`Rule::Sheets`].
    Sheets,
    /// [`Rule::Solid`].
    Solid,
}

/// What a named building has of its own.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a building's settings, as a JSON object")]
#[non_exhaustive]
pub struct BuildingSettings {
    /// How its face elements are trimmed, whatever the scene's rule is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Trimming>,
    /// Its rounding, after that of its parts and before that of the scene.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finish: Vec<Finish>,
    /// Its construction, as far as that differs from the scene's. With one it is constructed even if the rest is not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub construction: Option<Construction>,
}

/// Everything that a user made. Start from [`Scene::latest`], or for the defaults of version 1 from [`Scene::default`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// Where a text editor finds the JSON Schema. It is kept, and never followed.
    schema: Option<String>,
    /// How the face elements are trimmed, or under [`Trimming::Auto`] what is tried first.
    pub rule: Rule,
    /// Whether the `solid` rule takes over where `sheets` fails. [`Rule`] is released without room for a third case.
    falls_back: bool,
    /// Face elements are cut to |x|, |y| ≤ extent and 0 ≤ z ≤ extent.
    pub extent: f64,
    /// Whether closed bodies that overlap or share part of a face are one.
    pub join: bool,
    /// What makes buildings of the closed bodies. With none they are solid.
    pub construction: Option<Construction>,
    /// The settings of named buildings.
    pub buildings: BTreeMap<String, BuildingSettings>,
    /// Face elements and their groups.
    pub elements: Vec<Node>,
    /// Edges that become solids.
    pub wireframes: Vec<Wireframe>,
    /// Bodies given face by face.
    pub meshes: Vec<Mesh>,
    /// The added and cut pieces of CSG bodies.
    pub segments: Vec<Segment>,
    /// Doors, windows and arches.
    pub openings: Vec<Opening>,
    /// Inner walls.
    pub partitions: Vec<Partition>,
    /// The names of rooms.
    pub rooms: Vec<Room>,
    /// Stairs.
    pub stairs: Vec<Stair>,
    /// Curved surfaces between two rails.
    pub sweeps: Vec<Sweep>,
    /// The buildings round the site.
    pub neighbours: Vec<Neighbour>,
    /// Plans and pictures to trace.
    pub underlays: Vec<Underlay>,
    /// Whose map data it holds. Drawings print this.
    pub credits: Vec<String>,
    /// The materials of parts, and which are hidden or locked.
    pub looks: Vec<PartLook>,
    /// Rounding for what the face elements make.
    pub elements_finish: Vec<Finish>,
    /// Rounding for what the segments make.
    pub segments_finish: Vec<Finish>,
    /// Rounding for every closed body, after its own.
    pub finish: Vec<Finish>,
    /// Where the scene lies on a map, if it came from one or from a city model.
    pub georeference: Option<Georeference>,
}

/// A scene's file. The defaults of `rule` and `join` depend on its version.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a scene, as a JSON object")]
struct File<'a> {
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    schema: Option<String>,
    #[serde(serialize_with = "whole")]
    version: f64,
    rule: Option<Trimming>,
    extent: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    join: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    construction: Option<Construction>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    buildings: Cow<'a, BTreeMap<String, BuildingSettings>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    elements: Cow<'a, [Node]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    wireframes: Cow<'a, [Wireframe]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    meshes: Cow<'a, [Mesh]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    segments: Cow<'a, [Segment]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    openings: Cow<'a, [Opening]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    partitions: Cow<'a, [Partition]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    rooms: Cow<'a, [Room]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    stairs: Cow<'a, [Stair]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    sweeps: Cow<'a, [Sweep]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    neighbours: Cow<'a, [Neighbour]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    underlays: Cow<'a, [Underlay]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    credits: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    looks: Cow<'a, [PartLook]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    elements_finish: Cow<'a, [Finish]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    segments_finish: Cow<'a, [Finish]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    finish: Cow<'a, [Finish]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    georeference: Option<Georeference>,
}

/// Some programs write every number with a point, so a version is read as any number.
fn whole<S: Serializer>(version: &f64, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_u64(*version as u64)
}

impl From<File<'_>> for Scene {
    fn from(file: File) -> Self {
        let is_recent = file.version >= 2.0;
        let mut scene = Self {
            schema: file.schema,
            rule: Rule::Sheets,
            falls_back: false,
            extent: file.extent.unwrap_or(100.0),
            join: file.join.unwrap_or(is_recent),
            buildings: file.buildings.into_owned(),
            elements: file.elements.into_owned(),
            wireframes: file.wireframes.into_owned(),
            meshes: file.meshes.into_owned(),
            segments: file.segments.into_owned(),
            construction: file.construction,
            openings: file.openings.into_owned(),
            partitions: file.partitions.into_owned(),
            rooms: file.rooms.into_owned(),
            stairs: file.stairs.into_owned(),
            sweeps: file.sweeps.into_owned(),
            neighbours: file.neighbours.into_owned(),
            underlays: file.underlays.into_owned(),
            credits: file.credits.into_owned(),
            looks: file.looks.into_owned(),
            elements_finish: file.elements_finish.into_owned(),
            segments_finish: file.segments_finish.into_owned(),
            finish: file.finish.into_owned(),
            georeference: file.georeference,
        };
        scene.set_trimming(file.rule.unwrap_or(if is_recent { Trimming::Auto } else { Trimming::Sheets }));
        scene
    }
}

impl<'a> Deserialize<'a> for Scene {
    fn deserialize<D: Deserializer<'a>>(text: D) -> Result<Self, D::Error> {
        File::deserialize(text).map(Self::from)
    }
}

impl Serialize for Scene {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let version = self.version();
        let file = File {
            schema: self.schema.clone(),
            version: version as f64,
            rule: Some(self.trimming()),
            extent: Some(self.extent),
            join: (version >= 2).then_some(self.join),
            buildings: Cow::Borrowed(&self.buildings),
            elements: self.elements[..].into(),
            wireframes: self.wireframes[..].into(),
            meshes: self.meshes[..].into(),
            segments: self.segments[..].into(),
            construction: self.construction.clone(),
            openings: self.openings[..].into(),
            partitions: self.partitions[..].into(),
            rooms: self.rooms[..].into(),
            stairs: self.stairs[..].into(),
            sweeps: self.sweeps[..].into(),
            neighbours: self.neighbours[..].into(),
            underlays: self.underlays[..].into(),
            credits: self.credits[..].into(),
            looks: self.looks[..].into(),
            elements_finish: self.elements_finish[..].into(),
            segments_finish: self.segments_finish[..].into(),
            finish: self.finish[..].into(),
            georeference: self.georeference.clone(),
        };
        file.serialize(out)
    }
}

impl Default for Scene {
    fn default() -> Self {
        File::default().into()
    }
}

impl Scene {
    /// The newest version of the file that is read and written.
    pub const VERSION: u64 = 2;

    /// The range of `extent`. Beyond it, rounding error would near the tolerance of trimming.
    pub const EXTENTS: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

    /// An empty scene with the defaults of the newest version: the rule is `auto`, and bodies are joined.
    pub fn latest() -> Self {
        File { version: Self::VERSION as f64, ..File::default() }.into()
    }

    /// How the face elements are trimmed.
    pub fn trimming(&self) -> Trimming {
        match self.rule {
            Rule::Sheets if self.falls_back => Trimming::Auto,
            Rule::Sheets => Trimming::Sheets,
            Rule::Solid => Trimming::Solid,
        }
    }

    /// Sets [`Self::trimming`].
    pub fn set_trimming(&mut self, trimming: Trimming) {
        self.falls_back = trimming == Trimming::Auto;
        self.rule = if trimming == Trimming::Solid { Rule::Solid } else { Rule::Sheets };
    }

    /// The construction that is in force for a building.
    #[doc(hidden)]
    pub fn construction_of(&self, building: Option<&str>) -> Option<Construction> {
        let own = building.and_then(|name| self.buildings.get(name)?.construction.as_ref());
        own.map(|own| own.over(self.construction.as_ref())).or_else(|| self.construction.clone())
    }

    /// Whether any building is to be constructed.
    #[doc(hidden)]
    pub fn has_construction(&self) -> bool {
        self.construction.is_some() || self.buildings.values().any(|own| own.construction.is_some())
    }

    /// Every list of rounding steps that is no single part's own.
    #[doc(hidden)]
    pub fn shared_finishes(&mut self) -> impl Iterator<Item = &mut Vec<Finish>> {
        let named = self.buildings.values_mut().map(|own| &mut own.finish);
        [&mut self.elements_finish, &mut self.segments_finish, &mut self.finish].into_iter().chain(named)
    }

    /// The lowest version of the file that holds it.
    pub(crate) fn version(&self) -> u64 {
        let has_names = || {
            self.elements.iter().any(|node| node.building().is_some())
                || self.buildings_named().any(|(.., name)| name.is_some())
        };
        let has_drawing = self.wireframes.iter().any(|frame| frame.drawing);
        let is_new = self.join || self.trimming() == Trimming::Auto || !self.buildings.is_empty() || has_drawing;
        let has_roofs = || {
            self.elements.iter().any(Node::mentions_roof)
                || self.openings.iter().any(|opening| opening.on != Tier::Wall)
        };
        let has_site = !self.neighbours.is_empty() || !self.underlays.is_empty() || !self.credits.is_empty();
        let has_interior = !self.partitions.is_empty() || !self.rooms.is_empty() || !self.stairs.is_empty();
        let has_rows = self.openings.iter().any(|opening| opening.repeat.is_some());
        if is_new || has_site || self.construction.is_some() || has_interior || has_rows || has_names() || has_roofs() {
            2
        } else {
            1
        }
    }

    /// The list, index and building of each part that is no element or group.
    fn buildings_named(&self) -> impl Iterator<Item = (&'static str, usize, &Option<String>)> {
        fn list<'a, T>(
            field: &'static str,
            parts: &'a [T],
            name: fn(&T) -> &Option<String>,
        ) -> impl Iterator<Item = (&'static str, usize, &'a Option<String>)> {
            parts.iter().enumerate().map(move |(index, part)| (field, index, name(part)))
        }
        (list("wireframes", &self.wireframes, |part| &part.building))
            .chain(list("meshes", &self.meshes, |part| &part.building))
            .chain(list("segments", &self.segments, |part| &part.building))
            .chain(list("openings", &self.openings, |part| &part.building))
            .chain(list("partitions", &self.partitions, |part| &part.building))
            .chain(list("rooms", &self.rooms, |part| &part.building))
            .chain(list("stairs", &self.stairs, |part| &part.building))
            .chain(list("sweeps", &self.sweeps, |part| &part.building))
    }

    /// The look of each part that has an entry in `looks`; the last entry counts. A roof has its group's material.
    pub fn looks_by_source(&self) -> BTreeMap<Source, Look> {
        let (mut looks, mut first) = (BTreeMap::from_iter(self.looks.iter().map(PartLook::entry)), 0);
        for node in &self.elements {
            let walls = first..first + elements::leaves(std::slice::from_ref(node)).len();
            if let Node::Group(Group { roof: Some(Roof { material, .. }), .. }) = *node
                && material != Material::default()
            {
                looks.extend(walls.clone().map(|wall| (Source::Slope(wall), Look { material, ..Look::default() })));
            }
            first = walls.end;
        }
        looks
    }

    /// Finds the first value that a scene may not hold.
    pub fn check(&self) -> Checked {
        check::require(Self::EXTENTS.contains(&self.extent), "extent", || {
            format!("must be from {} to {} m, not {}", Self::EXTENTS.start(), Self::EXTENTS.end(), self.extent)
        })?;
        if let Some(map) = &self.georeference {
            check::point("georeference.origin", &map.origin)?;
            check::length("georeference.unit", map.unit)?;
        }
        let elements = elements::check(&self.elements)?;
        check::each("wireframes", &self.wireframes, Wireframe::check)?;
        check::each("meshes", &self.meshes, Mesh::check)?;
        check::each("segments", &self.segments, Segment::check)?;
        check::each("openings", &self.openings, |opening| opening.check(elements))?;
        check::each("partitions", &self.partitions, Partition::check)?;
        check::each("rooms", &self.rooms, Room::check)?;
        check::each("stairs", &self.stairs, Stair::check)?;
        self.construction.iter().try_for_each(Construction::check).map_err(|fault| fault.within("construction"))?;
        check::each("sweeps", &self.sweeps, Sweep::check)?;
        neighbour::check_count(self.neighbours.len())?;
        check::each("neighbours", &self.neighbours, Neighbour::check)?;
        check::each("underlays", &self.underlays, Underlay::check)?;
        for (field, index, name) in self.buildings_named() {
            check::building(name.as_deref()).map_err(|fault| fault.within(&format!("{field}[{index}]")))?;
        }
        look::check(self, elements)?;
        for (name, own) in &self.buildings {
            let construction = self.construction_of(Some(name));
            construction
                .iter()
                .try_for_each(Construction::check)
                .map_err(|fault| fault.within(&format!("buildings.{name}.construction")))?;
            check::each("finish", &own.finish, Finish::check)
                .map_err(|fault| fault.within(&format!("buildings.{name}")))?;
        }
        check::each("elements_finish", &self.elements_finish, Finish::check)?;
        check::each("segments_finish", &self.segments_finish, Finish::check)?;
        check::each("finish", &self.finish, Finish::check)
    }
}
