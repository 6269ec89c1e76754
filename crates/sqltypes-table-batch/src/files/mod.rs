//! Where tables come from and go to.

pub mod input;
pub mod output;
pub mod temporary;
