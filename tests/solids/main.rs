//! Curves, rounding, openings and wireframes that have gone wrong, each with its right answer.

#[path = "../common/mod.rs"]
mod common;

mod checks;
mod curves;
mod openings;
mod rounding;
mod turned;
mod wireframes;
