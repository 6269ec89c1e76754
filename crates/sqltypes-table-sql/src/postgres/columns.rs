//! A table's columns as PostgreSQL gets them.

use std::collections::HashMap;

use sqltypes::{Format, SqlType};
use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::{Definition, Identity, Type};
use sqltypes_table_batch::database::declared::{identity_of, tells_rows_apart, type_of};
use sqltypes_table_batch::database::shape_summary::{Common, ShapeSummary};
use sqltypes_table_batch::schema::{Conversion, OutputColumn};
use sqltypes_table_batch::unique_names::UniqueNames;

use super::PostgresSettings;
use super::collation::Collation;
use super::names::names_of_columns;
use super::translate::Term;
use super::types::{translated, type_name};

pub(super) struct Columns {
    all: Vec<PostgresColumn>,
    /// Each column's place by its name in the input, and by that in lower case.
    exact: HashMap<String, usize>,
    in_lower_case: HashMap<String, usize>,
    names: UniqueNames,
    /// That of the table's database.
    pub(super) default_collation: Collation,
}

pub(super) struct PostgresColumn {
    /// The column's name in PostgreSQL, without quotes.
    pub(super) name: String,
    pub(super) source_name: String,
    /// The type that its rows are loaded as.
    pub(super) type_name: String,
    pub(super) content: CopyContent,
    /// The type that the input declares, unless the column has become something else on the way.
    pub(super) server_type: Option<DeclaredType>,
    pub(super) collation: Collation,
    pub(super) is_citext: bool,
    pub(super) is_required: bool,
    /// Whether it takes NULL only because nothing here would fill it.
    pub(super) has_lost_not_null: bool,
    pub(super) can_be_key: bool,
    /// How many bytes a value may have in an index.
    pub(super) max_bytes: usize,
    pub(super) identity: Option<Identity>,
    /// The T-SQL of its default.
    pub(super) default: Option<String>,
    /// The expression from which PostgreSQL computes it.
    pub(super) generated: Option<String>,
    pub(super) shapes: ShapeSummary,
}

/// What a column holds, as far as that changes how it is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CopyContent {
    Plain,
    /// Text without the spaces at its end.
    Unpadded,
    Bytes,
    Day,
    /// A time with this many digits of a second.
    Time(usize),
    /// Text that then becomes this type, if the server takes all of it.
    Document(&'static str),
    Shapes(SqlType),
    Nodes,
}

impl Columns {
    pub(super) fn new(default_collation: Collation) -> Self {
        Self {
            all: Vec::new(),
            exact: HashMap::new(),
            in_lower_case: HashMap::new(),
            names: names_of_columns(),
            default_collation,
        }
    }

    pub(super) fn claim_names(&mut self, wanted: &[String]) -> Vec<String> {
        self.names.claim_all(&wanted.iter().map(String::as_str).collect::<Vec<_>>())
    }

    pub(super) fn push(&mut self, column: PostgresColumn) {
        self.exact.entry(column.source_name.clone()).or_insert(self.all.len());
        self.in_lower_case
            .entry(column.source_name.trim().to_lowercase())
            .or_insert(self.all.len());
        self.all.push(column);
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.exact
            .get(name)
            .or_else(|| self.in_lower_case.get(&name.trim().to_lowercase()))
            .copied()
    }

    /// The column that has this name in the input.
    pub(super) fn named(&self, name: &str) -> Option<&PostgresColumn> {
        self.place_of(name).map(|place| &self.all[place])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &PostgresColumn> {
        self.all.iter()
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn add_shapes(&mut self, column: usize, shapes: ShapeSummary) {
        self.all[column].shapes.merge(shapes);
    }

    /// Adds a generated column, in the place of any that has the values which the server stored for it.
    pub(super) fn add_generated(
        &mut self,
        source_name: &str,
        wanted_name: &str,
        term: Term,
        settings: &PostgresSettings,
    ) {
        let stored = self.place_of(source_name);
        let name = stored
            .map_or_else(|| self.names.claim(wanted_name), |place| self.all[place].name.clone());
        let collation = term.collation.unwrap_or(self.default_collation);
        let column = PostgresColumn::generated(name, source_name, term, collation, settings);
        match stored {
            Some(place) => self.all[place] = column,
            None => self.push(column),
        }
    }
}

impl PostgresColumn {
    /// `declared_types` has the type of each column of the definition, by its name.
    pub(super) fn new(
        name: String,
        column: &OutputColumn,
        declared_types: &HashMap<&str, Type>,
        definition: &Definition,
        settings: &PostgresSettings,
    ) -> Self {
        let (of, declared) = (type_of(column), column.field.declared.as_ref());
        let own_type = declared.map(|declared| declared.declared_type.clone());
        let (type_name, content, server_type) = match column.conversion {
            Some(Conversion { sql_type, format: Some(Format::Ewkb) }) => {
                ("geometry".into(), CopyContent::Shapes(sql_type), own_type)
            }
            Some(Conversion { format: Some(Format::Ltree), .. }) => {
                ("ltree".into(), CopyContent::Nodes, own_type)
            }
            conversion => {
                let (type_name, content) = translated(&of, declared.is_some());
                let is_as_declared = conversion.is_none()
                    && declared_types.get(column.field.name()) == Some(&of.base);
                let is_kept_as_bytes = content == CopyContent::Bytes
                    && (of.base != Type::Binary || column.field.sql_type().is_some());
                let is_document = matches!(content, CopyContent::Document(_));
                (
                    type_name,
                    content,
                    Some(of.clone()).filter(|_| is_as_declared && !is_kept_as_bytes || is_document),
                )
            }
        };
        // The server fills such a column itself, in a way that we do not carry.
        let is_unfilled = declared.is_some_and(|it| {
            it.is_generated && it.default.is_none() && of.family != Family::RowVersion
        });
        let has_lost_not_null = column.is_required && is_unfilled && !settings.keys_only;
        let identity = identity_of(column);
        let mut column = Self {
            name,
            source_name: column.field.name().into(),
            type_name,
            content,
            server_type,
            collation: Collation::of(
                declared.and_then(|it| it.collation.as_deref()),
                definition.default_collation.as_deref(),
            ),
            is_citext: false,
            is_required: column.is_required && !has_lost_not_null,
            has_lost_not_null,
            can_be_key: tells_rows_apart(column) && !matches!(content, CopyContent::Document(_)),
            max_bytes: max_bytes(&of),
            identity,
            default: declared
                .and_then(|it| Some(it.default.as_ref()?.expression.clone()))
                .filter(|_| identity.is_none()),
            generated: None,
            shapes: ShapeSummary::default(),
        };
        column.use_citext_if(settings.citext);
        column
    }

    fn generated(
        name: String,
        source_name: &str,
        term: Term,
        collation: Collation,
        settings: &PostgresSettings,
    ) -> Self {
        let modifier = term.point_srid.map_or(String::new(), |srid| format!("(Point, {srid})"));
        let content = match term.of.base {
            Type::Geometry => CopyContent::Shapes(SqlType::Geometry),
            Type::Geography => CopyContent::Shapes(SqlType::Geography),
            Type::HierarchyId => CopyContent::Nodes,
            _ => CopyContent::Plain,
        };
        let mut column = Self {
            name,
            source_name: source_name.into(),
            type_name: type_name(&term.of) + &modifier,
            content,
            max_bytes: max_bytes(&term.of),
            server_type: Some(term.of),
            collation,
            is_citext: false,
            is_required: false,
            has_lost_not_null: false,
            can_be_key: true,
            identity: None,
            default: None,
            generated: Some(term.sql),
            shapes: ShapeSummary::default(),
        };
        column.use_citext_if(settings.citext);
        column
    }

    /// Whether it is text that the server compares with no regard to case.
    pub(super) fn ignores_case(&self) -> bool {
        let is_text = |of: &DeclaredType| {
            of.base == Type::Text && !matches!(of.family, Family::Xml | Family::Json)
        };
        self.server_type.as_ref().is_some_and(is_text) && self.collation.ignores_case
    }

    fn use_citext_if(&mut self, is_wanted: bool) {
        if is_wanted && self.ignores_case() {
            self.is_citext = true;
            self.type_name = "citext".into();
            // citext would not ignore the padding of a `char`.
            if self.server_type.as_ref().is_some_and(DeclaredType::is_padded) {
                self.content = CopyContent::Unpadded;
            }
        }
    }

    pub(super) fn is_row_version(&self) -> bool {
        self.server_type.as_ref().is_some_and(|of| of.family == Family::RowVersion)
    }

    pub(super) fn holds_exact_numbers(&self) -> bool {
        ["smallint", "integer", "bigint", "numeric"]
            .iter()
            .any(|name| self.type_name.starts_with(name))
    }

    /// The size of its values, if they have only one.
    pub(super) fn fixed_bytes(&self) -> Option<usize> {
        Some(match self.type_name.as_str() {
            "boolean" => 1,
            "smallint" => 2,
            "integer" | "real" | "date" => 4,
            "bigint" | "double precision" => 8,
            "uuid" => 16,
            _ if matches!(self.content, CopyContent::Time(_)) => 8,
            _ => return None,
        })
    }

    /// Why PostGIS's geography cannot hold this column of geography, if it cannot.
    pub(super) fn reason_to_stay_geometry(&self) -> Option<&'static str> {
        if self.shapes.has_curves {
            Some("PostGIS's geography has no curves")
        } else if self.shapes.has_flat_shapes {
            Some("some of its shapes were cut for a flat map")
        } else {
            None
        }
    }

    /// The most that can be said of all its shapes, such as `(PointZ, 4326)`. A GIS reads that.
    pub(super) fn type_modifier(&self) -> String {
        let ShapeSummary { shape_type, srid, has_z, has_m, .. } = self.shapes;
        let (Common::Always(srid), Common::Always(has_z), Common::Always(has_m)) =
            (srid, has_z, has_m)
        else {
            return String::new();
        };
        let name = match shape_type {
            Common::Always(shape_type) => shape_type.name(),
            _ => "Geometry",
        };
        let z = if has_z { "Z" } else { "" };
        let m = if has_m { "M" } else { "" };
        format!("({name}{z}{m}, {srid})")
    }
}

/// A character of UTF-16 has up to three bytes in UTF-8.
fn max_bytes(of: &DeclaredType) -> usize {
    const OF_ANY_NUMBER: usize = 24;
    let length = of.length.map_or(usize::MAX, |length| length as usize + 4);
    match of.base {
        Type::Text => length.saturating_mul(3),
        Type::Binary => length,
        Type::Geometry | Type::Geography | Type::Variant | Type::Unknown => usize::MAX,
        _ => OF_ANY_NUMBER,
    }
}
