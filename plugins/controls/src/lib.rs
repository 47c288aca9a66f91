//! Disc, remote, gamepad, mouse and keys as edits.
