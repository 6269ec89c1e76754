//! What a sink says about itself. The plan and the sources know nothing else of the output.

use sqltypes::Format;

use crate::option_name::OptionName;

#[derive(Clone, Copy)]
pub struct Needs {
    /// The output's name for messages, such as `GeoParquet`.
    pub name: &'static str,
    /// The format of a spatial column for which none is asked.
    pub shape_format: Format,
    /// Set if the first such column has a format of its own.
    pub main_shape_format: Option<Format>,
    /// The format of a hierarchyid column for which none is asked.
    pub node_format: Format,
    /// Whether a column for which no format is asked stays, or becomes, the server's bytes.
    pub takes_stored_bytes: bool,
    /// Whether it has any use for the server's bytes.
    pub allows_encoding: bool,
    /// Whether the shapes of a GIS are converted without being asked for.
    pub converts_gis_shapes: bool,
    /// What it demands of the spatial columns in one format, if it does.
    pub shape_rules: Option<ShapeRules>,
    pub typing: Typing,
    /// Whether a second column of the same name would hide the first.
    pub unique_names: bool,
    /// Whether it can write a JSON key that is in none of the first rows.
    pub takes_new_keys: bool,
    /// Whether it has a place for a Feature's id, apart from the properties.
    pub takes_feature_ids: bool,
    /// Whether it can have a server mend the shapes that are not valid.
    pub mends_shapes: bool,
    /// Whether it is T-SQL, in which a cell may be an expression, and no number is infinite.
    pub takes_expressions: bool,
    /// Whether it carries defaults, checks, indexes, sequences and computed columns, or tells of them itself.
    pub takes_definitions: bool,
    /// Whether its tables exist with their keys, so that a table must come after those that it points at.
    pub fills_existing_tables: bool,
    /// The options that have an effect on this output, and not on every one.
    pub used_options: &'static [OptionName],
}

/// How much the output says about the types of its columns.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Typing {
    /// Each cell stands for itself, as text or as a JSON value.
    #[default]
    Cells,
    /// Each column is an Arrow array.
    Arrow,
    /// Each column is declared to a database, which parses every value's one standard spelling.
    Declared,
}

/// The columns in `format` come with the facts of each shape, and must keep these rules.
#[derive(Clone, Copy)]
pub struct ShapeRules {
    pub format: Format,
    pub allows_curves: bool,
    pub allows_mixed_srids: bool,
    pub polygons: Polygons,
}

/// What becomes of a geography polygon that is not one small shell with holes after it.
#[derive(Clone, Copy, PartialEq)]
pub enum Polygons {
    /// A polygon is written as it is stored, with a warning.
    AsStored,
    /// A polygon's shell is put first. One with no small shell gets a warning.
    ShellFirst,
    /// A polygon's shell is put first. One with no small shell is a bad value.
    SmallShellFirst,
}

impl Needs {
    /// An output of plain text, which asks for nothing.
    pub const fn plain(name: &'static str) -> Self {
        Self {
            name,
            shape_format: Format::Wkt,
            main_shape_format: None,
            node_format: Format::Path,
            takes_stored_bytes: false,
            allows_encoding: true,
            converts_gis_shapes: false,
            shape_rules: None,
            typing: Typing::Cells,
            unique_names: true,
            takes_new_keys: false,
            takes_feature_ids: false,
            mends_shapes: false,
            takes_expressions: false,
            takes_definitions: false,
            fills_existing_tables: false,
            used_options: &[],
        }
    }

    /// What follows from this for a source.
    pub fn reading(&self) -> Reading {
        Reading {
            typing: self.typing,
            keeps_originals: false,
            feature_ids_apart: self.takes_feature_ids,
            takes_expressions: self.takes_expressions,
            takes_definitions: self.takes_definitions,
        }
    }
}

/// The choices that a source has in how it gives its values.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub typing: Typing,
    /// Whether each row of a text keeps that text, for a file of rejects.
    pub keeps_originals: bool,
    /// Whether a Feature's id gets a column of its own, which is not one of its properties.
    pub feature_ids_apart: bool,
    /// Whether a cell may be a T-SQL expression.
    pub takes_expressions: bool,
    /// Whether the output tells of computed columns itself.
    pub takes_definitions: bool,
}
