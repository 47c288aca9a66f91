//! Drawings from exact visible regions.
