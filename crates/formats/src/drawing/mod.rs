//! Writers of drawings.
