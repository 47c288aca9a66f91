//! Face elements and their groups.

mod conversion;
mod editable;
mod presets;
mod roofed;

pub use conversion::{Conversion, convert_bodies, convert_shape};
pub use editable::{Editable, MOST_EDITABLE_FACES, NotEditable, make_editable};
use geometry::{Motion, Point, Vector, elements::FaceElement};
pub use presets::Preset;
use serde::{Deserialize, Serialize};

use super::roof::{Roof, Side, check_pitch};
use crate::{
    Invalid,
    check::{self, Checked},
};

/// The most face elements in one scene, but for the walls under roofs.
pub const MOST_ELEMENTS: usize = 20_000;

/// The most walls under roofs in one scene.
pub const MOST_WALLS: usize = 200_000;

/// The deepest that groups may nest.
pub const DEEPEST_NESTING: usize = 32;

/// A point on a face of the building, and the way that the face looks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The point.
    pub position: Point,
    /// Out of the building; any length.
    pub normal: Vector,
    /// What makes the face a cylinder.
    pub curve: Option<Curve>,
    /// In a group that has a roof, what that does over this wall.
    pub side: Side,
    /// What the user calls it.
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    pub building: Option<String>,
}

/// The bend of a cylindrical element.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Curve {
    /// Negative for a hollow.
    pub radius: f64,
    /// The direction in which the face is straight; any length.
    pub axis: Vector,
}

/// Elements that are trimmed among themselves first, and move as one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// Elements and groups, in scene coordinates.
    pub members: Vec<Node>,
    /// The index of the member that stands for the group.
    pub core: usize,
    /// With one, the members are the walls of a building in order, and its courtyards.
    pub roof: Option<Roof>,
    /// What the user calls it.
    pub name: Option<String>,
    /// The building that it belongs to; with none, the one that it touches.
    pub building: Option<String>,
}

/// An entry of `elements`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Entry", into = "Entry")]
pub enum Node {
    /// One face.
    Element(Element),
    /// Several.
    Group(Group),
}

impl Element {
    /// A flat element.
    pub fn flat(position: Point, normal: Vector) -> Self {
        Self { position, normal, curve: None, side: Side::default(), name: None, building: None }
    }

    /// The normal at length 1.
    pub fn unit_normal(&self) -> Vector {
        geometry::direction(self.normal).unwrap_or_else(Vector::z)
    }

    /// The element after `motion`.
    pub fn moved(&self, motion: &Motion) -> Self {
        let curve = self.curve.map(|curve| Curve { axis: motion * curve.axis, ..curve });
        Self { position: motion * self.position, normal: motion * self.normal, curve, ..self.clone() }
    }

    /// The same surface, looking the other way.
    pub fn turned(&self) -> Self {
        let curve = self.curve.map(|curve| Curve { radius: -curve.radius, ..curve });
        Self { normal: Vector::zeros() - self.normal, curve, ..self.clone() }
    }

    /// What the rules trim. There is one for every element that passes its check.
    pub(crate) fn plane(&self) -> Option<FaceElement> {
        let flat = FaceElement::flat(self.position, self.normal)?;
        self.curve.map_or(Some(flat), |curve| flat.curved(curve.radius, curve.axis))
    }

    /// Finds the first value that an element may not hold.
    pub fn check(&self) -> Checked {
        check::building(self.building.as_deref())?;
        check::point("position", &self.position)?;
        check::direction("normal", &self.normal)?;
        self.side.pitch.map_or(Ok(()), check_pitch)?;
        let Some(Curve { radius, axis }) = self.curve else { return Ok(()) };
        check::length("radius", radius.abs())?;
        check::direction("axis", &axis)?;
        let across = geometry::direction(axis).is_some_and(|axis| axis.cross(&self.unit_normal()).norm() > 1e-3);
        check::require(across, "axis", || "runs along the normal; it must lie in the face".into())
    }
}

impl Group {
    /// A group without a name.
    pub fn new(members: Vec<Node>, core: usize) -> Self {
        Self { members, core, roof: None, name: None, building: None }
    }
}

impl Node {
    /// The element that stands for the node: itself, or the core of its core.
    pub fn core(&self) -> Option<&Element> {
        match self {
            Self::Element(element) => Some(element),
            Self::Group(group) => group.members.get(group.core)?.core(),
        }
    }

    /// The building that it names, or that anything in it does.
    pub(crate) fn building(&self) -> Option<&str> {
        match self {
            Self::Element(element) => element.building.as_deref(),
            Self::Group(group) => group.building.as_deref().or_else(|| group.members.iter().find_map(Self::building)),
        }
    }

    /// Whether it is a group that has a roof.
    pub(crate) fn is_roofed(&self) -> bool {
        matches!(self, Self::Group(Group { roof: Some(_), .. }))
    }

    /// Whether it holds a roof, or anything that is said of one.
    pub(crate) fn mentions_roof(&self) -> bool {
        match self {
            Self::Element(element) => element.side != Side::default(),
            Self::Group(group) => group.roof.is_some() || group.members.iter().any(Self::mentions_roof),
        }
    }

    /// The node after `motion`.
    pub fn moved(&self, motion: &Motion) -> Self {
        match self {
            Self::Element(element) => Self::Element(element.moved(motion)),
            Self::Group(Group { members, core, roof, name, building }) => {
                let members = members.iter().map(|member| member.moved(motion)).collect();
                let roof = roof.map(|roof| roof.moved(motion));
                Self::Group(Group { members, core: *core, roof, name: name.clone(), building: building.clone() })
            }
        }
    }
}

/// The elements under `nodes`, in the file's order.
pub fn leaves(nodes: &[Node]) -> Vec<&Element> {
    let mut found = Vec::with_capacity(nodes.len());
    for node in nodes {
        match node {
            Node::Element(element) => found.push(element),
            Node::Group(group) => found.extend(leaves(&group.members)),
        }
    }
    found
}

/// Gives the number of elements.
pub(crate) fn check(nodes: &[Node]) -> Result<usize, Invalid> {
    check::each("elements", nodes, |node| check_node(node, 0))?;
    let count = leaves(nodes).len();
    let walls = nodes.iter().filter(|node| node.is_roofed()).map(|node| leaves(std::slice::from_ref(node)).len()).sum();
    check_counts(count - walls, walls).map(|()| count)
}

pub(crate) fn check_counts(free: usize, walls: usize) -> Checked {
    check::require(free <= MOST_ELEMENTS, "elements", || format!("there are {free}; the limit is {MOST_ELEMENTS}"))?;
    check::require(walls <= MOST_WALLS, "elements", || {
        format!("there are {walls} walls under roofs; the limit is {MOST_WALLS}")
    })
}

fn check_node(node: &Node, depth: usize) -> Checked {
    match node {
        Node::Element(element) => element.check(),
        Node::Group(Group { members, core, roof, building, .. }) => {
            check::building(building.as_deref())?;
            check::require(roof.is_none() || depth == 0, "roof", || {
                "is on a group within a group; move that out".into()
            })?;
            roof.as_ref().map_or(Ok(()), Roof::check).map_err(|fault| fault.within("roof"))?;
            check::require(depth < DEEPEST_NESTING, "group", || format!("groups nest at most {DEEPEST_NESTING} deep"))?;
            check::require(!members.is_empty(), "group", || "is empty; give it an element or remove it".into())?;
            check::index("core", *core, members.len(), "members")?;
            check::each("group", members, |member| check_node(member, depth + 1))?;
            let own = node.building();
            let other = members.iter().filter_map(Node::building).find(|&name| Some(name) != own);
            check::require(other.is_none(), "group", || {
                format!(
                    "is in one building, not in both {:?} and {:?}",
                    own.unwrap_or_default(),
                    other.unwrap_or_default()
                )
            })
        }
    }
}

/// The fields of both kinds of node. One struct, not an untagged enum, so that errors name the field.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an element or a group, as a JSON object")]
struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    building: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    axis: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pitch: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roof: Option<Roof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<Vec<Node>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    core: Option<usize>,
}

impl TryFrom<Entry> for Node {
    type Error = &'static str;

    fn try_from(entry: Entry) -> Result<Self, Self::Error> {
        let Entry { name, building, position, normal, radius, axis, pitch, gable, roof, group, core } = entry;
        if let Some(members) = group {
            if position.or(normal).or(axis).is_some() || radius.is_some() {
                return Err("a group has no position, normal, radius or axis of its own");
            } else if pitch.is_some() || gable.is_some() {
                return Err("`pitch` and `gable` are for one wall; a group's pitch goes in its `roof`");
            }
            return Ok(Self::Group(Group { members, core: core.unwrap_or(0), roof, name, building }));
        }
        if core.is_some() {
            return Err("`core` needs a `group`");
        } else if roof.is_some() {
            return Err("`roof` needs a `group` of walls");
        }
        let curve = match (radius, axis) {
            (Some(radius), Some(axis)) => Some(Curve { radius, axis: axis.into() }),
            (None, None) => None,
            _ => return Err("a curved element needs both `radius` and `axis`"),
        };
        let position = position.ok_or("missing field `position`")?.into();
        Ok(Self::Element(Element {
            position,
            normal: normal.ok_or("missing field `normal`")?.into(),
            curve,
            side: Side { pitch, gable },
            name,
            building,
        }))
    }
}

impl From<Node> for Entry {
    fn from(node: Node) -> Self {
        match node {
            Node::Group(Group { members, core, roof, name, building }) => Self {
                name,
                building,
                roof,
                group: Some(members),
                core: roof.is_none().then_some(core),
                ..Self::default()
            },
            Node::Element(Element { position, normal, curve, side, name, building }) => Self {
                pitch: side.pitch,
                gable: side.gable,
                name,
                building,
                position: Some(position.into()),
                normal: Some(normal.into()),
                radius: curve.map(|curve| curve.radius),
                axis: curve.map(|curve| curve.axis.into()),
                ..Self::default()
            },
        }
    }
}

/// Reads and writes one element as `elements` has it.
pub(crate) mod as_node {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    use super::{Element, Node};

    pub fn serialize<S: Serializer>(element: &Element, out: S) -> Result<S::Ok, S::Error> {
        Node::Element(element.clone()).serialize(out)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(text: D) -> Result<Element, D::Error> {
        match Node::deserialize(text)? {
            Node::Element(element) => Ok(element),
            Node::Group(_) => Err(D::Error::custom("expected an element, not a group")),
        }
    }
}
