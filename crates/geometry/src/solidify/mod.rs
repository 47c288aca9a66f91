//! Solids from wireframes.
