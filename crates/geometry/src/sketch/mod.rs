//! Isometric input, curves and swept surfaces.
