//! The document: its parts, its file, and its evaluation stage by stage.
//!
//! `docs/scene-file.md` describes the file. The command line and the app evaluate a scene with the
//! same [`Evaluator`].

pub mod drawing;
pub mod files;
pub mod parts;

mod census;
mod check;
mod document;
mod evaluate;
mod json;
mod memo;
mod model;
mod report;
mod units;

pub use check::Invalid;
pub use document::{Rule, Scene};
pub use evaluate::Evaluator;
pub use model::{Body, Model, Origin};
pub use report::Report;
pub use units::Units;
