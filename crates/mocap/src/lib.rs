//! Tracking messages, protocol decoders, takes and calibration.
