//! The live document as entities.
