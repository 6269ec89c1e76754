//! Any type to and from any of its formats. Every front end calls this.

#[doc(hidden)]
pub mod cell;
mod decoder;
mod encoder;
mod geoparquet;
mod names;
mod outcome;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use names::{Format, SqlType};
pub use outcome::{Converted, Output, Warning};
