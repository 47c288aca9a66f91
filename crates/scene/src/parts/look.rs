//! How parts are shown: material, hidden, locked. None of it changes a shape.

use formats::export::Paint;
use geometry::{
    Brep, Face, Source, Surface,
    construct::{FittingKind, is_roof},
};
use serde::{Deserialize, Serialize};

use crate::{
    Scene,
    check::{self, Checked},
    items::Target,
};

/// What a part's faces are made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the materials name themselves")]
pub enum Material {
    /// The white of an architect's model.
    #[default]
    White,
    Brick,
    Stone,
    Glass,
    Tile,
    Timber,
    /// Any colour, as sRGB.
    Colour([u8; 3]),
}

impl Material {
    /// The materials that have a name, in the order in which to offer them.
    pub const NAMED: &[Self] = &[Self::White, Self::Brick, Self::Stone, Self::Glass, Self::Tile, Self::Timber];

    /// What to call it. It is one word, so that any format can hold it.
    pub fn name(self) -> String {
        match self {
            Self::Colour([red, green, blue]) => format!("colour-{red:02x}{green:02x}{blue:02x}"),
            named => format!("{named:?}").to_lowercase(),
        }
    }

    /// What frames, glass and door leaves are made of.
    #[doc(hidden)]
    pub fn of_fitting(kind: FittingKind) -> Self {
        match kind {
            FittingKind::Frame => Self::Colour([74, 80, 88]),
            FittingKind::Glass => Self::Glass,
            FittingKind::Leaf => Self::Timber,
        }
    }

    /// Itself if it was chosen; or else what suits this `face` of `brep`.
    #[doc(hidden)]
    pub fn or_by_role(self, brep: &Brep, face: &Face) -> Self {
        let normal = || brep.normal(face).unwrap_or_default();
        let (render, tiles, felt, boards) = ([243, 236, 222], [176, 96, 72], [150, 152, 156], [222, 196, 158]);
        Self::Colour(match (face.source, face.surface) {
            _ if self != Self::White => return self,
            (Source::Stair(_), _) => return Self::Timber,
            (Source::Floor, _) if normal().z > 0.5 => boards,
            (Source::Floor | Source::Opening(_) | Source::Partition(_), _)
            | (_, Surface::Smooth | Surface::Chamfer { .. }) => render,
            (_, Surface::Flat) if normal().z > 0.999 => felt,
            _ if is_roof(&normal()) => tiles,
            _ => render,
        })
    }

    pub(crate) fn paint(self) -> Paint {
        Paint { name: self.name(), rgba: self.rgba() }
    }

    /// Its sRGB colour and opacity.
    pub fn rgba(self) -> [u8; 4] {
        match self {
            Self::White => [246, 245, 241, 255],
            Self::Brick => [178, 98, 74, 255],
            Self::Stone => [196, 189, 172, 255],
            Self::Glass => [150, 196, 214, 110],
            Self::Tile => [112, 104, 110, 255],
            Self::Timber => [200, 160, 110, 255],
            Self::Colour([red, green, blue]) => [red, green, blue, 255],
        }
    }
}

/// How one part is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Look {
    /// What its faces are made of.
    pub material: Material,
    /// Whether the window leaves its faces out. It still shapes the model, and is exported.
    pub hidden: bool,
    /// Whether tools pass it by.
    pub locked: bool,
}

impl Look {
    pub(crate) fn is_usual(&self) -> bool {
        *self == Self::default()
    }
}

/// An entry of `looks`: a part, and how it is shown.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a look, as a JSON object")]
pub struct PartLook {
    of: Target,
    #[serde(default)]
    material: Material,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
}

impl PartLook {
    /// The entry that gives `source` its `look`. The floor has none, and the usual look needs none.
    pub fn new(source: Source, look: Look) -> Option<Self> {
        let index = source.index().filter(|_| !look.is_usual())?;
        let of = Target::KINDS.into_iter().map(|kind| kind(index)).find(|target| target.source() == source)?;
        Some(Self { of, material: look.material, hidden: look.hidden, locked: look.locked })
    }

    /// The part, and its look.
    pub fn entry(&self) -> (Source, Look) {
        (self.of.source(), Look { material: self.material, hidden: self.hidden, locked: self.locked })
    }
}

/// The scene has this many face `elements`.
pub(crate) fn check(scene: &Scene, elements: usize) -> Checked {
    check::each("looks", &scene.looks, |look| {
        let (count, parts) = look.of.list(scene, elements);
        check::index("of", look.of.source().index().unwrap_or(0), count, parts)
    })
}
