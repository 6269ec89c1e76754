//! The statements before and after one table's rows.

use sqltypes::SqlType;
use sqltypes_core::text::double_quoted;
use sqltypes_table_batch::database::declared::Changes;
use sqltypes_table_batch::database::shape_summary::Common;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;

use super::POSTGRESQL;
use super::columns::{CopyContent, PostgresColumn};
use super::names::{Names, attempt, column_names, qualified};

pub(super) struct PostgresTable {
    /// The table as the input has it.
    pub(super) source: Schema,
    /// Its schema's name in PostgreSQL, without quotes.
    pub(super) schema: Option<String>,
    /// Its own name in PostgreSQL, without quotes.
    pub(super) own_name: String,
    /// Both names, as a statement has them.
    pub(super) name: String,
    pub(super) columns: Vec<PostgresColumn>,
}

impl PostgresTable {
    /// Names the table and its columns, and tells of each name and type that changes.
    pub(super) fn new(source: &Schema, names: &mut Names, reporter: &Reporter) -> Self {
        let changes = Changes { database: POSTGRESQL, table: &source.table, reporter };
        let (wanted_schema, wanted_table) = source.name().split();
        let schema = wanted_schema.map(|wanted| {
            let schema = names.schema(&wanted);
            changes.tell_of_name("schema", &wanted, &schema);
            schema
        });
        let own_name = names.relation(schema.as_deref(), wanted_table);
        changes.tell_of_name("table", wanted_table, &own_name);

        let wanted_columns: Vec<&str> = source.names().collect();
        let mut columns = Vec::new();
        for (column, name) in source.columns.iter().zip(column_names(&wanted_columns)) {
            changes.tell_of_column(column, &name);
            columns.push(PostgresColumn::new(name, column));
        }
        let name = qualified(schema.as_deref(), &own_name);
        Self { source: source.clone(), schema, own_name, name, columns }
    }

    /// The statements that create its extensions and its schema.
    pub(super) fn requirements(&self) -> Vec<String> {
        let extensions = self.columns.iter().filter_map(|column| match column.content {
            CopyContent::Shapes(_) => Some("postgis"),
            CopyContent::Nodes => Some("ltree"),
            _ => None,
        });
        let mut statements: Vec<_> =
            extensions.map(|name| format!("CREATE EXTENSION IF NOT EXISTS {name};\n")).collect();
        if let Some(schema) = &self.schema {
            statements.push(format!("CREATE SCHEMA IF NOT EXISTS {};\n", double_quoted(schema)));
        }
        statements
    }

    pub(super) fn create_statement(&self) -> String {
        let line = |column: &PostgresColumn| {
            let constraint = if column.is_required { " NOT NULL" } else { "" };
            format!("    {} {}{constraint}", double_quoted(&column.name), column.type_name)
        };
        let lines: Vec<_> = self.columns.iter().map(line).collect();
        format!("CREATE TABLE {} (\n{}\n);\n", self.name, lines.join(",\n"))
    }

    /// The statements that give each column the type that its rows have turned out to allow.
    pub(super) fn final_types(&self, reporter: &Reporter) -> String {
        let mut sql = String::new();
        for (column, source_name) in self.columns.iter().zip(self.source.names()) {
            let tell = |note| reporter.tell(&self.source.table.about_column(source_name, note));
            let final_type = match column.content {
                CopyContent::Document(type_name) => type_name.into(),
                CopyContent::Shapes(sql_type) => shape_type_name(column, sql_type, tell),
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
                );
            }
        }
        sql
    }

    /// Such as `"Id", "Name"`.
    pub(super) fn column_list(&self, columns: &[usize]) -> String {
        let names: Vec<_> =
            columns.iter().map(|&column| double_quoted(&self.columns[column].name)).collect();
        names.join(", ")
    }
}

fn shape_type_name(column: &PostgresColumn, sql_type: SqlType, tell: impl Fn(Notice)) -> String {
    let modifier = column.type_modifier();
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
