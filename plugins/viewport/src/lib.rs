//! Meshes, lines and the camera.
