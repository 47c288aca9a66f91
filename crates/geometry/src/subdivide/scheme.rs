//! The seven schemes, and the names that users know them by.

/// Where a step puts the new corners of a face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scheme {
    /// At weighted means of the face's corners. The whole body tends to a smooth surface.
    DooSabin,
    /// At a distance from each corner, along the line that halves its angle.
    Bisector,
    /// At a width from each edge.
    CutWidth,
    /// At a share of the sum of each corner's two edges.
    VectorSum,
    /// At the width that makes each edge tend to a cylinder. Nothing is limited, so faces may flip.
    Cylinder,
    /// As `Cylinder`, but never beyond a quarter of an edge.
    Minimum,
    /// `Cylinder` along the edges, and `DooSabin` around the original vertices.
    Combined,
}

impl Scheme {
    /// Every scheme, in the paper's order.
    pub const ALL: [Self; 7] = [
        Self::DooSabin,
        Self::Bisector,
        Self::CutWidth,
        Self::VectorSum,
        Self::Cylinder,
        Self::Minimum,
        Self::Combined,
    ];

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::DooSabin => "doo-sabin",
            Self::Bisector => "bisector",
            Self::CutWidth => "cut-width",
            Self::VectorSum => "vector-sum",
            Self::Cylinder => "cylinder",
            Self::Minimum => "minimum",
            Self::Combined => "combined",
        }
    }

    /// The name of its size, if it has one. `alpha` is a share of an edge, and the others are lengths.
    pub fn parameter(self) -> Option<&'static str> {
        match self {
            Self::DooSabin => None,
            Self::Bisector => Some("distance"),
            Self::CutWidth => Some("width"),
            Self::VectorSum => Some("alpha"),
            Self::Cylinder | Self::Minimum | Self::Combined => Some("radius"),
        }
    }

    /// Whether it cuts edges flat, where the others round them.
    pub fn is_chamfer(self) -> bool {
        matches!(self, Self::Bisector | Self::CutWidth | Self::VectorSum)
    }

    pub(super) fn has_radius(self) -> bool {
        matches!(self, Self::Cylinder | Self::Minimum | Self::Combined)
    }

    /// Whether its cuts grow with the faces, and have no size in metres.
    pub(super) fn is_relative(self) -> bool {
        matches!(self, Self::DooSabin | Self::VectorSum)
    }

    /// Whether its cuts run parallel to their edges.
    pub(super) fn is_parallel(self) -> bool {
        matches!(self, Self::CutWidth | Self::Cylinder | Self::Combined)
    }
}

impl std::str::FromStr for Scheme {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let unknown = || format!("there is no scheme {name:?}; choose from {}", Self::ALL.map(Self::name).join(", "));
        Self::ALL.into_iter().find(|scheme| scheme.name() == name).ok_or_else(unknown)
    }
}
