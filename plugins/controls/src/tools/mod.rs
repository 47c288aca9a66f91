//! What a tool is. Each is one type in one file here, and `toolbox.rs` lists them.

pub(crate) mod block;
pub(crate) mod interior;
pub(crate) mod opening;
pub(crate) mod preset;
pub(crate) mod roof;
pub(crate) mod round_edge;
pub(crate) mod select;
pub(crate) mod shape;
pub(crate) mod surface;
pub(crate) mod tape;
pub(crate) mod wall;
pub(crate) mod whole_roof;
pub(crate) mod wire;

mod face;
mod outline;
mod plans;
mod points;
mod stroke;
mod tool;

pub(crate) use stroke::Stroke;
pub use tool::{About, Family, Tool, Usage};
