//! What the sinks for databases share.

pub mod declared;
pub mod shape_summary;
