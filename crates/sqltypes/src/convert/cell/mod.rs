//! Values as they stand in a table's cells, for the other sqltypes crates. Not public API.

mod converter;
mod cuts;
mod raw;
mod spelling;

pub use self::converter::{Action, CellConverter, SAMPLE_VALUES};
pub use self::cuts::{explain_cut, is_cut_by_excel};
pub use self::raw::{Raw, is_null_word, is_of_type, may_be_geography, tidy};
pub use self::spelling::{Spelling, text_type};
pub use super::geoparquet::GeoColumn;
