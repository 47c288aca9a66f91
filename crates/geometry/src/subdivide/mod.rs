//! Chamfers and rounded edges.
