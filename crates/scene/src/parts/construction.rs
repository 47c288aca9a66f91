//! How thick a building's walls, roof and floors are, and how high its storeys.

use geometry::construct::{HEADROOM, MOST_STOREYS, Thicknesses};
use serde::{Deserialize, Serialize};

use crate::check::{self, Checked};

/// A slab leaves this much more than the headroom that makes a storey, in metres.
const SPARE: f64 = 0.1;

/// What makes buildings of solid bodies. What is not given has its usual value, or for one building the scene's.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a construction, as a JSON object")]
#[non_exhaustive]
pub struct Construction {
    /// The thickness of faces within 10° of upright, and of those that look down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wall: Option<f64>,
    /// That of the other faces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roof: Option<f64>,
    /// That of slabs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<f64>,
    /// From one level to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storey: Option<f64>,
    /// How far sloping roofs carry on past their walls, measured level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eaves: Option<f64>,
    /// What single storeys have of their own, from the ground up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub storeys: Vec<StoreySettings>,
}

/// What one storey has of its own.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a storey, as a JSON object")]
#[non_exhaustive]
pub struct StoreySettings {
    /// What the user calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// From its level to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
}

/// One of the numbers of a [`Construction`].
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Wall,
    Roof,
    Floor,
    Storey,
    Eaves,
}

impl Dimension {
    pub const ALL: [Self; 5] = [Self::Wall, Self::Roof, Self::Floor, Self::Storey, Self::Eaves];

    /// Its field in the file, its usual value, and its range.
    pub fn about(self) -> (&'static str, f64, [f64; 2]) {
        match self {
            Self::Wall => ("wall", 0.3, [0.01, 100.0]),
            Self::Roof => ("roof", 0.3, [0.01, 100.0]),
            Self::Floor => ("floor", 0.2, [0.01, 100.0]),
            Self::Storey => ("storey", 3.0, [1.8, 1000.0]),
            Self::Eaves => ("eaves", 0.0, [0.0, 10.0]),
        }
    }

    fn check(self, field: &str, value: f64) -> Checked {
        check::length_within(field, value, self.about().2)
    }
}

impl Construction {
    /// The value that is in force.
    #[doc(hidden)]
    pub fn get(&self, dimension: Dimension) -> f64 {
        [self.wall, self.roof, self.floor, self.storey, self.eaves][dimension as usize].unwrap_or(dimension.about().1)
    }

    /// The value as it is given.
    #[doc(hidden)]
    pub fn given(&mut self, dimension: Dimension) -> &mut Option<f64> {
        match dimension {
            Dimension::Wall => &mut self.wall,
            Dimension::Roof => &mut self.roof,
            Dimension::Floor => &mut self.floor,
            Dimension::Storey => &mut self.storey,
            Dimension::Eaves => &mut self.eaves,
        }
    }

    /// The settings of the storey with `number` levels below it, which are added if need be.
    #[doc(hidden)]
    pub fn storey_mut(&mut self, number: usize) -> &mut StoreySettings {
        self.storeys.resize(self.storeys.len().max(number + 1), StoreySettings::default());
        &mut self.storeys[number]
    }

    /// With what it does not give taken from `shared`.
    pub(crate) fn over(&self, shared: Option<&Self>) -> Self {
        let (mut own, mut all) = (self.clone(), shared.cloned().unwrap_or_default());
        for dimension in Dimension::ALL {
            *all.given(dimension) = own.given(dimension).or(*all.given(dimension));
        }
        for (number, StoreySettings { name, height }) in own.storeys.into_iter().enumerate() {
            let storey = all.storey_mut(number);
            (storey.name, storey.height) = (name.or(storey.name.take()), height.or(storey.height));
        }
        all
    }

    pub(crate) fn thicknesses(&self) -> Thicknesses {
        let [wall, roof, floor, _, eaves] = Dimension::ALL.map(|dimension| self.get(dimension));
        Thicknesses { wall, roof, floor, eaves }
    }

    /// What the storey with `number` levels below it is called.
    pub(crate) fn storey_name(&self, number: usize) -> String {
        let given =
            self.storeys.get(number).and_then(|storey| storey.name.clone()).filter(|name| !name.trim().is_empty());
        given.unwrap_or_else(|| if number == 0 { "Ground floor".into() } else { format!("Floor {number}") })
    }

    pub(crate) fn check(&self) -> Checked {
        Dimension::ALL
            .into_iter()
            .try_for_each(|dimension| dimension.check(dimension.about().0, self.get(dimension)))?;
        check::require(self.storeys.len() <= MOST_STOREYS, "storeys", || {
            format!("there are {}; the limit is {MOST_STOREYS}", self.storeys.len())
        })?;
        let floor = self.get(Dimension::Floor);
        let leaves_headroom = |field: &str, height: f64| {
            Dimension::Storey.check(field, height)?;
            check::require(height - floor >= HEADROOM + SPARE - 1e-9, field, || {
                format!("{height} m leaves less than {} m under a floor of {floor} m", HEADROOM + SPARE)
            })
        };
        leaves_headroom("storey", self.get(Dimension::Storey))?;
        check::each("storeys", &self.storeys, |storey| {
            storey.height.map_or(Ok(()), |height| leaves_headroom("height", height))
        })
    }
}
