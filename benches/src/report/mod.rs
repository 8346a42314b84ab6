//! How results are shown.

pub mod chart;
pub mod speeds;
pub mod table;
pub mod targets;
