//! The document: its parts, its file, and its evaluation stage by stage.
//!
//! `docs/scene-file.md` describes the file, and [`Evaluator`] makes its model.
//!
//! The modules `enclosure`, `items` and `stages` are public only for the editor's crates, and may change in any release.

pub mod drawing;
#[doc(hidden)]
pub mod enclosure;
pub mod files;
#[doc(hidden)]
pub mod items;
pub mod parts;
pub mod raise;
#[doc(hidden)]
pub mod stages;

mod check;
mod counts;
mod document;
mod evaluate;
mod json;
mod model;
mod report;
mod schedule;
mod structure;
mod units;

pub use check::Invalid;
pub use document::{BuildingSettings, Rule, Scene, Trimming};
pub use evaluate::Evaluator;
pub use items::Origin;
pub use model::{Body, Model};
pub use report::Report;
#[doc(hidden)]
pub use structure::Structure;
pub use units::Units;
