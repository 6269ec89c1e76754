//! A table as PostgreSQL gets it, and the statements right before and after its rows.

use std::collections::HashSet;

use sqltypes::SqlType;
use sqltypes_core::text::double_quoted;
use sqltypes_table_batch::database::declared::Changes;
use sqltypes_table_batch::database::shape_summary::Common;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;

use super::collation::Collation;
use super::columns::{Columns, CopyContent, PostgresColumn};
use super::frame::{attempt, code};
use super::left_out::{LeftOut, NOT_TRANSLATED, Part};
use super::names::{Names, create_schema, qualified};
use super::{MAX_COLUMNS, POSTGRESQL, PostgresSettings, translate};

pub(super) struct PostgresTable {
    /// The table as the input has it.
    pub(super) source: Schema,
    /// The table's schema's name in PostgreSQL, without quotes.
    pub(super) schema: Option<String>,
    /// The table's own name in PostgreSQL, without quotes.
    pub(super) own_name: String,
    /// Both names, as a statement has them.
    pub(super) name: String,
    /// The source's columns in their order, and then the computed ones that the source does not store.
    pub(super) columns: Columns,
}

impl PostgresTable {
    /// No key or index of PostgreSQL's has more columns.
    pub(super) const MAX_KEY_COLUMNS: usize = 32;

    /// Names the table and its columns, and tells of each name and type that changes.
    pub(super) fn new(
        source: &Schema,
        names: &mut Names,
        settings: &PostgresSettings,
        reporter: &Reporter,
    ) -> Self {
        let changes = Changes { database: POSTGRESQL, table: &source.table, reporter };
        let definition = &source.table.definition;
        let default_collation = Collation::of(None, definition.default_collation.as_deref());
        let schema = match &source.asked_name {
            Some(asked) => names.schema_as_asked(asked),
            None => names.schema_of(&source.table.name, !default_collation.ignores_case),
        };
        let schema = schema.map(|(wanted, schema)| {
            changes.tell_of_name("schema", &wanted, &schema);
            schema
        });
        let wanted_table = names.cased(source.name().split().1);
        let own_name = names.relation(schema.as_deref(), &wanted_table);
        changes.tell_of_name("table", &wanted_table, &own_name);

        let mut columns = Columns::new(default_collation);
        let wanted: Vec<String> = source.names().map(|name| names.cased(name)).collect();
        let declared =
            definition.columns.iter().map(|column| (column.name(), column.column_type())).collect();
        for ((column, wanted), name) in
            source.columns.iter().zip(&wanted).zip(columns.claim_names(&wanted))
        {
            changes.tell_of_name("column", wanted, &name);
            changes.tell_of_type(column);
            columns.push(PostgresColumn::new(name, column, &declared, definition, settings));
        }
        let name = qualified(schema.as_deref(), &own_name);
        Self { source: source.clone(), schema, own_name, name, columns }
    }

    /// Makes a generated column of each computed one that can be translated. One that cannot keeps any
    /// values that the source has for it.
    pub(super) fn add_computed_columns(
        &mut self,
        names: &Names,
        settings: &PostgresSettings,
        left_out: &mut LeftOut,
    ) {
        let definition = self.source.table.definition.clone();
        for computed in &definition.computed_columns {
            let is_stored = self.columns.named(&computed.name).is_some();
            let term = translate::computed(&computed.expression, &self.columns);
            let reason = match term {
                _ if !is_stored && settings.selects_columns => {
                    "it is not among the columns that were selected"
                }
                _ if self.columns.len() >= MAX_COLUMNS => {
                    "the table has no room for another column"
                }
                None => NOT_TRANSLATED,
                Some(term) => {
                    self.columns.add_generated(
                        &computed.name,
                        &names.cased(&computed.name),
                        term,
                        settings,
                    );
                    continue;
                }
            };
            left_out.add(
                Part::ComputedColumn,
                self.name_of_part(&computed.name),
                reason,
                &computed.expression,
            );
        }
    }

    /// How a message names one of its columns, checks or indexes.
    pub(super) fn name_of_part(&self, name: &str) -> String {
        format!("{}.{name}", self.source.table.name)
    }

    /// The columns of a key or an index, unless one is missing, comes twice or no longer tells rows apart.
    pub(super) fn key_columns(&self, names: &[String]) -> Option<Vec<&PostgresColumn>> {
        let mut seen = HashSet::new();
        let column = |name: &String| {
            self.columns.named(name).filter(|column| column.can_be_key && seen.insert(&column.name))
        };
        names
            .iter()
            .map(column)
            .collect::<Option<_>>()
            .filter(|_| (1..=Self::MAX_KEY_COLUMNS).contains(&names.len()))
    }

    /// The statements that create its extensions and its schema.
    pub(super) fn requirements(&self) -> Vec<String> {
        let extensions = self.columns.iter().filter_map(|column| match column.content {
            CopyContent::Shapes(_) => Some("postgis"),
            CopyContent::Nodes => Some("ltree"),
            _ => column.is_citext.then_some("citext"),
        });
        let statements = extensions.map(|name| format!("CREATE EXTENSION IF NOT EXISTS {name};\n"));
        statements.chain(self.schema.as_deref().and_then(create_schema)).collect()
    }

    /// The columns that COPY fills.
    pub(super) fn copied_columns(&self) -> impl Iterator<Item = &PostgresColumn> {
        self.columns.iter().filter(|column| column.generated.is_none())
    }

    pub(super) fn create_statement(&self) -> String {
        let line = |column: &PostgresColumn| {
            let name = double_quoted(&column.name);
            let constraint = if column.is_required { " NOT NULL" } else { "" };
            // citext has no length of its own.
            let length =
                column.server_type.as_ref().and_then(|of| of.length).filter(|_| column.is_citext);
            let limit = length.map_or(String::new(), |length| {
                format!(" CHECK (length(rtrim({name}::text)) <= {length})")
            });
            format!("    {name} {}{constraint}{limit}", column.type_name)
        };
        let lines: Vec<_> = self.copied_columns().map(line).collect();
        format!("CREATE TABLE {} (\n{}\n);\n", self.name, lines.join(",\n"))
    }

    /// A table that exists may have other columns too, and in another order.
    pub(super) fn copy_statement(&self, names_columns: bool) -> String {
        let names: Vec<_> =
            self.copied_columns().map(|column| double_quoted(&column.name)).collect();
        let list = if names_columns && !names.is_empty() {
            format!(" ({})", names.join(", "))
        } else {
            String::new()
        };
        format!("COPY {}{list} FROM stdin;\n", self.name)
    }

    /// The statements that give each column the type that its rows have turned out to allow.
    pub(super) fn final_types(&self, reporter: &Reporter) -> String {
        let mut sql = String::new();
        for column in self.copied_columns() {
            let tell =
                |note| reporter.tell(&self.source.table.about_column(&column.source_name, note));
            let (final_type, codes): (String, &[&str]) = match column.content {
                CopyContent::Document(type_name) => (type_name.into(), &[]),
                CopyContent::Shapes(sql_type) => {
                    (shape_type_name(column, sql_type, tell), &[code::POSTGIS])
                }
                _ => continue,
            };
            if final_type != column.type_name {
                let name = double_quoted(&column.name);
                sql += &attempt(
                    &format!(
                        "ALTER TABLE {} ALTER {name} TYPE {final_type} USING {name}::{final_type}",
                        self.name
                    ),
                    &format!("{}.{name} stays {}", self.name, column.type_name),
                    codes,
                );
            }
        }
        sql
    }
}

fn shape_type_name(column: &PostgresColumn, sql_type: SqlType, tell: impl Fn(Notice)) -> String {
    let modifier = column.type_modifier();
    if matches!(column.shapes.shape_type, Common::Always(_)) && !modifier.is_empty() {
        let text = format!(
            "it is narrowed to {modifier}, which all of its shapes are, and will take no other"
        );
        tell(Notice::new(NoticeKind::Requirement, text));
    }
    if sql_type == SqlType::Geometry {
        return format!("geometry{modifier}");
    }
    if let Some(reason) = column.reason_to_stay_geometry() {
        let text =
            format!("it becomes geometry, whose edges are straight on a flat map, since {reason}");
        tell(Notice::doubtful(text));
        return format!("geometry{modifier}");
    }
    if !matches!(column.shapes.srid, Common::NoValue | Common::Always(4326)) {
        let text = "it has an SRID other than 4326; unless spatial_ref_sys has that in degrees, the column stays \
                    geometry, and psql warns of it";
        tell(Notice::new(NoticeKind::Requirement, text));
    }
    format!("geography{modifier}")
}
