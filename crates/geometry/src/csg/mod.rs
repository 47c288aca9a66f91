//! Solids from added and cut quadrics.
