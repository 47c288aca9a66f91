//! The stages from parts to finished buildings, as pure functions, and the bookkeeping that says what each one reads.
//!
//! ```text
//! items ── Sets ──> Parts ── make ──> Massing ── Buildings ──> masses ── join ── cut ── round ── construct ──> Finished
//! ```
//!
//! Each stage takes the type that the one before gives, which fixes their order. The editor's systems and
//! [`Evaluator`](crate::Evaluator) both call them. All sources here are [item sources](crate::items).
//!
//! The bookkeeping is brought up to date locally, and gives what it would give if it were started afresh.

mod assemble;
mod boxes;
mod buildings;
mod clusters;
mod construct;
mod cut;
mod cutters;
mod join;
mod make;
mod neighbours;
mod other_shape;
mod round;
mod sets;
mod trim;

use std::{
    any::Any,
    panic::{AssertUnwindSafe, catch_unwind},
};

pub use assemble::{assemble, problems};
pub use buildings::{BuildingId, Buildings};
pub use construct::{Finished, Fitout, construct};
pub use cut::{Cut, Cuts, cut};
pub use cutters::{Cutter, Cutters};
pub use join::{Joined, Solid, Solids, join};
pub use make::{Cache, Mass, Massing, Parts, make};
pub use other_shape::other_shape;
pub use round::{Rounded, Stacks, Step, round};
pub use sets::{SetId, Sets};

/// What a panic said.
pub fn panic_text(panic: &dyn Any) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("an internal error")
}

/// What `stage` gives, or what its panic said.
pub fn guarded<T>(stage: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(stage)).map_err(|panic| panic_text(&*panic).to_owned())
}
