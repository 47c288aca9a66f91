//! Readers of models.
