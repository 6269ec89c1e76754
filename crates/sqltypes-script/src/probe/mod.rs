//! Between the two readings: looking at some rows' values, for what the scan could not settle.

pub(crate) mod column_types;
pub(crate) mod date_orders;
pub(crate) mod guards;
pub(crate) mod identities;
mod walk;
