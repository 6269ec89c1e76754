//! A script's statements. `table` lists them, and the other files parse what follows their first words.

pub(crate) mod calls;
mod control;
mod harmless;
pub(crate) mod kinds;
mod objects;
pub(crate) mod routine_bodies;
mod session;
pub(crate) mod table;
mod tables;
