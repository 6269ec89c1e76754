//! Values as they stand in a table's cells, for the other sqltypes crates. Not public API.

mod converter;
mod cuts;
mod inspect;
mod literal;
mod raw;
mod spelling;

pub use self::converter::{Action, CellConverter, SAMPLE_VALUES};
pub use self::cuts::{explain_cut, is_cut_by_excel};
pub use self::inspect::{inspect, value_in_text};
pub use self::literal::{push_bytes_literal, push_text_literal};
pub use self::raw::{Raw, is_null_word, is_of_type, may_be_geography, tidy};
pub use self::spelling::{Spelling, text_type};
pub use super::geoparquet::GeoColumn;
pub use super::outcome::may_be_geography_srid;
