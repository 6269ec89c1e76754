//! Any type to and from any of its formats. Every front end calls this.

mod cell;
mod decoder;
mod encoder;
mod literal;
mod names;
mod outcome;
mod pasted;
mod reshaping;
mod settings;
mod value_bytes;

#[doc(hidden)]
pub use cell::Spelling;
pub use cell::{Cell, CellConverter};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use literal::sql_literal;
pub use names::{Format, SqlType};
pub use outcome::{Converted, Output, ShapeFacts, Warning};
pub use pasted::Pasted;
pub use settings::{Direction, Setting, Settings, Takes};
pub use value_bytes::{Fault, ValueBytes};
