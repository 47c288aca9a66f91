//! The kinds of thing in a scene. Each module holds a kind's file form, its checks and its geometry.

pub mod construction;
pub mod elements;
pub mod finish;
pub mod interior;
pub mod look;
pub mod mesh;
pub mod neighbour;
pub mod opening;
pub mod roof;
pub mod segment;
pub mod sweep;
pub mod underlay;
pub mod wireframe;

use std::sync::Arc;

pub use construction::Construction;
pub use elements::{Element, Group, Node};
pub use finish::Finish;
use geometry::{Brep, Point, Problem};
pub use interior::{Partition, Room, Stair};
pub use look::{Look, Material, PartLook};
pub use mesh::Mesh;
pub use neighbour::Neighbour;
pub use opening::Opening;
pub use roof::Roof;
pub use segment::Segment;
pub use sweep::Sweep;
pub use underlay::Underlay;
pub use wireframe::Wireframe;

/// What one stage makes. A stage that fails passes on the best shape that it has.
#[derive(Debug, Default)]
pub(crate) struct Built {
    pub brep: Arc<Brep>,
    pub lines: Vec<[Point; 2]>,
    pub warnings: Vec<Problem>,
    pub errors: Vec<Problem>,
    pub search: Option<wireframe::Search>,
    pub rounding: Option<finish::Rounding>,
}

impl Built {
    pub fn of(brep: impl Into<Arc<Brep>>) -> Self {
        Self { brep: brep.into(), ..Self::default() }
    }

    pub fn failed(error: Problem) -> Self {
        Self { errors: vec![error], ..Self::default() }
    }
}
