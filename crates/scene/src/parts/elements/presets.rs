//! Ready-made groups, and the file in which users keep their own.

use std::path::Path;

use formats::FileError;
use geometry::{Motion, Point, Vector};
use serde::{Deserialize, Serialize};

use super::{Element, Group, Node, check_node};
use crate::{
    Invalid,
    check::{self, Checked},
    json,
};

/// The version of the presets file that is written, and the newest that is read.
const VERSION: u64 = 1;

/// The rise of the built-in roofs over one metre: 35°.
const PITCH: f64 = 0.7;

/// An element or a group that is placed in one go.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a preset, as a JSON object")]
pub struct Preset {
    /// What the user calls it.
    pub name: String,
    /// Held at the origin, with its front to the south.
    node: Node,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a presets file, as a JSON object")]
struct File {
    version: u64,
    presets: Vec<Preset>,
}

impl Preset {
    /// The paper's four, then the roofs and the dormer. A roof is held by its ridge, the others by their core.
    pub fn built_in() -> Vec<Self> {
        let front = |depth: f64, z: f64| flat([0.0, depth, z], [0.0, -1.0, 0.0]);
        let back = |depth: f64, z: f64| flat([0.0, depth, z], [0.0, 1.0, 0.0]);
        let side = |x: f64, depth: f64, z: f64| flat([x, depth, z], [x.signum(), 0.0, 0.0]);
        let slope = |[x, y]: [f64; 2], [ridge_x, ridge_y, ridge_z]: [f64; 3]| {
            flat([ridge_x + x, ridge_y + y, ridge_z - PITCH * x.hypot(y)], [PITCH * x, PITCH * y, x.hypot(y)])
        };
        let gable = vec![slope([0.0, -1.0], [0.0; 3]), slope([0.0, 1.0], [0.0; 3])];
        let hips = [1.0, -1.0].map(|x| slope([x, 0.0], [x, 0.0, 0.0]));
        let cheeks = [0.8, -0.8].map(|x| side(x, 0.3, -0.2));
        let dormer_roof = [0.4, -0.4].map(|x| slope([x, 0.0], [0.0, 0.3, 0.8 * PITCH]));
        let top = flat([0.0; 3], [0.0, 0.0, 1.0]);
        let presets = [
            ("corner", vec![front(0.0, 0.0), side(0.5, 0.5, 0.0)]),
            ("pilaster", vec![front(0.0, 0.0), side(0.25, 0.1, 0.0), side(-0.25, 0.1, 0.0)]),
            ("square column", vec![front(0.0, 0.0), side(0.2, 0.2, 0.0), back(0.4, 0.0), side(-0.2, 0.2, 0.0)]),
            ("block", vec![top, front(-0.5, -0.3), side(0.5, 0.0, -0.3), back(0.5, -0.3), side(-0.5, 0.0, -0.3)]),
            ("gable roof", gable.clone()),
            ("hip roof", [&gable[..], &hips].concat()),
            ("dormer", [&[front(0.0, 0.0)][..], &cheeks, &dormer_roof].concat()),
        ];
        presets.map(|(name, members)| Self { name: name.into(), node: Node::Group(Group::new(members, 0)) }).into()
    }

    /// A preset of `node`, held by its core; none if the name is blank or the node is not fit for a scene.
    pub fn from_node(name: &str, node: &Node) -> Option<Self> {
        check_node(node, 0).ok()?;
        let core = node.core()?;
        let mut node = node.moved(&upright(core.position, core.normal).inverse());
        leave_building(&mut node);
        let preset = Self { name: name.trim().into(), node };
        preset.check().is_ok().then_some(preset)
    }

    /// The preset held at `position`. It stays upright, and its front turns the way of `normal`.
    pub fn placed(&self, position: Point, normal: Vector) -> Node {
        let mut node = self.node.moved(&upright(position, normal));
        if let Node::Group(group) = &mut node {
            group.name = Some(self.name.clone());
        }
        node
    }

    /// Reads a presets file. One that does not exist holds none.
    pub fn load_all(path: &Path) -> Result<Vec<Self>, FileError> {
        if matches!(path.try_exists(), Ok(false)) {
            return Ok(Vec::new());
        }
        from_json(&formats::decode_text(&formats::read_bytes(path)?)).map_err(|fault| FileError::new(path, fault))
    }

    /// Writes a presets file, all or nothing, making its folder if need be.
    pub fn save_all(presets: &[Self], path: &Path) -> Result<(), FileError> {
        let unsaved = |cause: &dyn std::fmt::Display| FileError::new(path, format!("not saved: {cause}"));
        Self::check_all(presets).map_err(|fault| unsaved(&fault))?;
        let file = File { version: VERSION, presets: presets.to_vec() };
        let text = serde_json::to_string_pretty(&file).map_err(|error| unsaved(&error))?;
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| unsaved(&error))?;
        formats::write_atomically(path, (text + "\n").as_bytes())
    }

    /// Finds the first value that presets may not hold.
    #[doc(hidden)]
    pub fn check_all(presets: &[Self]) -> Checked {
        check::each("presets", presets, Self::check)
    }

    fn check(&self) -> Checked {
        check::require(!self.name.trim().is_empty(), "name", || "is blank; give the preset a name".into())?;
        check::require(!self.node.is_roofed(), "node", || "has a roof, and so is a whole building".into())?;
        check_node(&self.node, 0).map_err(|fault| fault.within("node"))
    }
}

/// A preset belongs to whatever it is placed on.
fn leave_building(node: &mut Node) {
    match node {
        Node::Element(element) => element.building = None,
        Node::Group(group) => {
            group.building = None;
            group.members.iter_mut().for_each(leave_building);
        }
    }
}

fn flat(position: [f64; 3], normal: [f64; 3]) -> Node {
    Node::Element(Element::flat(position.into(), normal.into()))
}

/// Takes the origin to `position`, and turns south to the level part of `normal` if it has one.
fn upright(position: Point, normal: Vector) -> Motion {
    let level = geometry::direction(normal).map(|normal| normal.xy()).filter(|level| level.norm() > 1e-3);
    Motion::new(position.coords, Vector::z() * level.map_or(0.0, |level| level.x.atan2(-level.y)))
}

fn from_json(text: &str) -> Result<Vec<Preset>, Invalid> {
    json::check_version(text, "a presets file", VERSION)?;
    let presets = json::parse::<File>(text)?.presets;
    Preset::check_all(&presets)?;
    Ok(presets)
}
