//! What a method tells the user when it could not do all that was asked.

use crate::{Point, Source};

/// A warning with the things and places that it is about, so that the viewport can show them.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Problem {
    /// The cause and what to do, naming the culprits.
    pub message: String,
    /// The parts of the scene at fault.
    pub sources: Vec<Source>,
    /// Segments to highlight. One with equal ends marks a point.
    pub marks: Vec<[Point; 2]>,
}

impl Problem {
    /// A problem with the scene as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// A problem with one part; the message follows the part's name.
    pub fn about(source: Source, predicate: impl std::fmt::Display) -> Self {
        Self { message: format!("{source} {predicate}"), sources: vec![source], marks: Vec::new() }
    }
}
