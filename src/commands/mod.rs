//! One module for each command: its options, and what it does with them.

pub mod build;
pub mod completions;
pub mod draw;
pub mod run;
pub mod simulate;
pub mod solidify;
pub mod subdivide;
pub mod track;
