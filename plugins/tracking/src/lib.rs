//! Tracking streams in the ECS.
