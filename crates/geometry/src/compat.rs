//! Released items that nothing here uses any more.

use crate::{Brep, Problem, csg::Piece};

/// Callers cut building by building, so there is nothing to keep between calls.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Cache(());

impl Cache {
    /// The same as [`crate::csg::subtract`].
    pub fn subtract(&mut self, body: &Brep, cut: &[Piece]) -> Result<Option<Brep>, Problem> {
        crate::csg::subtract(body, cut)
    }
}
