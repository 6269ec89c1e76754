//! One table of a GeoPackage, from its creation to its entry in the catalog.

use std::collections::BTreeSet;

use rusqlite::functions::FunctionFlags;
use rusqlite::types::ToSqlOutput;
use rusqlite::{Connection, Result};
use sqltypes::spatial::ShapeType;
use sqltypes::{Format, SqlType};
use sqltypes_core::bail;
use sqltypes_core::message::hint;
use sqltypes_core::text::double_quoted;
use sqltypes_table_batch::database::declared::Changes;
use sqltypes_table_batch::database::shape_summary::{Common, ShapeSummary};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::unique_names::UniqueNames;

use super::catalog::{self, Extension, ShapesEntry};
use super::columns::{LayerColumn, LayerContent};
use super::rows::Rows;
use super::spatial_index::SpatialIndex;
use super::{GEOPACKAGE, systems};

/// SQLite takes 2,000 columns, and one of them numbers the rows.
const MAX_COLUMNS: usize = 1999;

/// SQLite and the standard keep the names that start with these for their own tables.
const RESERVED_PREFIXES: [&str; 3] = ["sqlite_", "gpkg", "rtree_"];

pub(super) struct Layer {
    source: Schema,
    name: String,
    /// The name of the column that numbers the rows.
    key: String,
    pub(super) columns: Vec<LayerColumn>,
    row_count: i64,
    /// The number of the column of shapes with its index, unless this is a plain table.
    index: Option<(usize, SpatialIndex)>,
    shapes: ShapeSummary,
    curve_types: BTreeSet<&'static str>,
    long_decimals: BTreeSet<usize>,
}

impl Layer {
    /// Names the table and its columns, and tells of each name and type that changes.
    pub(super) fn new(
        source: &Schema,
        layer_names: &mut UniqueNames,
        reporter: &Reporter,
    ) -> sqltypes::Result<Self> {
        let place = &source.table.place;
        if source.columns.len() > MAX_COLUMNS {
            let count = source.columns.len();
            bail!(
                Limit,
                "{place}: a layer takes at most {MAX_COLUMNS} columns, and the table has {count}"
            );
        }
        let changes = Changes { database: GEOPACKAGE, table: &source.table, reporter };
        let wanted = source.name().parts.join(".");
        let name = layer_names.claim(&unreserved(&wanted));
        changes.tell_of_name("table", &wanted, &name);

        let shapes_column = source.columns.iter().position(|it| it.format() == Some(Format::Wkb));
        let mut column_names = UniqueNames::new(usize::MAX, true);
        let names = column_names.claim_all(&source.names().collect::<Vec<_>>());
        let mut columns = Vec::new();
        for (number, (column, name)) in source.columns.iter().zip(names).enumerate() {
            changes.tell_of_column(column, &name);
            let is_shapes = shapes_column == Some(number);
            if column.format() == Some(Format::Ewkt) {
                let text = "a layer has one column of shapes, so these are kept as text, in EWKT";
                let note = Notice::new(NoticeKind::LeftOut, text);
                reporter.tell(&source.table.about_column(column.field.name(), note));
            }
            columns.push(LayerColumn::new(name, column, is_shapes));
        }
        let key = column_names.claim("fid");
        let index = shapes_column
            .map(|column| (column, SpatialIndex::new(&name, &columns[column].name, &key)));
        Ok(Self {
            source: source.clone(),
            name,
            key,
            columns,
            row_count: 0,
            index,
            shapes: ShapeSummary::default(),
            curve_types: BTreeSet::new(),
            long_decimals: BTreeSet::new(),
        })
    }

    fn create_statement(&self) -> String {
        let mut sql = format!("CREATE TABLE {} (", double_quoted(&self.name));
        sql += &format!("{} INTEGER PRIMARY KEY NOT NULL", double_quoted(&self.key));
        for column in &self.columns {
            let constraint = if column.is_required { " NOT NULL" } else { "" };
            sql += &format!(", {} {}{constraint}", double_quoted(&column.name), column.type_name);
        }
        sql + ")"
    }

    pub(super) fn create(&self, database: &Connection) -> Result<()> {
        database.execute(&self.create_statement(), [])?;
        self.index.as_ref().map_or(Ok(()), |(_, index)| index.create(database))
    }

    pub(super) fn insert(&mut self, database: &Connection, rows: &Rows) -> Result<()> {
        let placeholders = ", ?".repeat(self.columns.len());
        let sql = format!("INSERT INTO {} VALUES (NULL{placeholders})", double_quoted(&self.name));
        let mut insert = database.prepare(&sql)?;
        for row in 0..rows.count {
            for column in 0..self.columns.len() {
                insert.raw_bind_parameter(
                    column + 1,
                    ToSqlOutput::Borrowed(rows.value(row, column)),
                )?;
            }
            insert.raw_execute()?;
        }
        if let Some((_, index)) = &mut self.index {
            // SQLite numbers the rows of a new table from 1.
            for &(row, sides) in &rows.boxes {
                index.add(database, self.row_count + 1 + row as i64, sides)?;
            }
        }
        self.row_count += rows.count as i64;
        self.shapes.merge(rows.shapes);
        self.curve_types.extend(&rows.curve_types);
        self.long_decimals.extend(&rows.long_decimals);
        Ok(())
    }

    /// Gives each column the type that its rows have turned out to allow, and lists the layer.
    pub(super) fn finish(mut self, database: &Connection, reporter: &Reporter) -> Result<()> {
        let first_statement = self.create_statement();
        self.settle_decimals(database, reporter)?;
        match self.index.take() {
            Some((column, index)) => self.finish_shapes(database, column, index, reporter)?,
            None => catalog::add_plain_table(database, &self.name)?,
        }
        let final_statement = self.create_statement();
        if final_statement != first_statement {
            // No stored value changes, so the table need not be copied.
            database.execute_batch("PRAGMA writable_schema = ON")?;
            let sql = "UPDATE sqlite_schema SET sql = ?1 WHERE type = 'table' AND name = ?2";
            database.execute(sql, [&final_statement, &self.name])?;
            database.execute_batch("PRAGMA writable_schema = OFF")?;
        }
        Ok(())
    }

    fn tell(&self, column: usize, notice: Notice, reporter: &Reporter) {
        let name = self.source.columns[column].field.name();
        reporter.tell(&self.source.table.about_column(name, notice));
    }

    fn settle_decimals(&mut self, database: &Connection, reporter: &Reporter) -> Result<()> {
        for column in 0..self.columns.len() {
            let LayerContent::Decimal(scale) = self.columns[column].content else { continue };
            if !self.long_decimals.contains(&column) {
                self.columns[column].type_name = "DOUBLE".into();
                continue;
            }
            let spell =
                move |call: &rusqlite::functions::Context<'_>| Ok(spelled(call.get(0)?, scale));
            database.create_scalar_function("spelled", 1, FunctionFlags::SQLITE_UTF8, spell)?;
            let table = double_quoted(&self.name);
            let name = double_quoted(&self.columns[column].name);
            let sql = format!(
                "UPDATE {table} SET {name} = spelled({name}) WHERE typeof({name}) = 'real'"
            );
            database.execute(&sql, [])?;
            self.columns[column].type_name = "TEXT".into();
            let text = "it becomes text, since SQLite's numbers keep only 15 digits";
            self.tell(column, Notice::new(NoticeKind::LeftOut, text), reporter);
        }
        Ok(())
    }

    fn finish_shapes(
        &mut self,
        database: &Connection,
        column: usize,
        index: SpatialIndex,
        reporter: &Reporter,
    ) -> Result<()> {
        let conversion = self.source.columns[column].conversion;
        let is_geography = conversion.is_some_and(|it| it.sql_type == SqlType::Geography);
        let srid = match self.shapes.srid {
            Common::Always(srid) => srid,
            _ if is_geography => 4326,
            _ => 0,
        };
        if let Some(warning) = systems::add(database, srid)? {
            self.tell(column, warning, reporter);
        }
        let has_no_edges = matches!(
            self.shapes.shape_type,
            Common::NoValue | Common::Always(ShapeType::Point | ShapeType::MultiPoint)
        );
        if is_geography && !has_no_edges && !self.shapes.has_flat_shapes {
            let text =
                "its edges follow the globe, and a GIS will draw them straight on a flat map";
            let note = Notice::new(NoticeKind::LeftOut, text)
                .with_hint(hint("{} splits shapes that cross 180 degrees", "cut_antimeridian"));
            self.tell(column, note, reporter);
        }
        if let Common::Always(shape_type) = self.shapes.shape_type {
            self.columns[column].type_name = shape_type.to_string();
        }
        let LayerColumn { name: column, type_name, .. } = &self.columns[column];
        let entry = ShapesEntry {
            column,
            type_name,
            system: systems::system_of(srid),
            z_and_m: [presence(self.shapes.has_z), presence(self.shapes.has_m)],
            extent: index.finish(database)?,
        };
        catalog::add_layer(database, &self.name, &entry)?;
        for curve_type in &self.curve_types {
            let name = &format!("gpkg_geom_{curve_type}");
            let extension =
                Extension { name, anchor: "extension_geometry_types", scope: "read-write" };
            catalog::add_extension(database, &self.name, column, &extension)?;
        }
        Ok(())
    }
}

fn unreserved(name: &str) -> String {
    let lower = name.to_lowercase();
    let is_reserved = RESERVED_PREFIXES.iter().any(|prefix| lower.starts_with(prefix));
    if is_reserved { format!("_{name}") } else { name.into() }
}

fn presence(has_it: Common<bool>) -> u8 {
    match has_it {
        Common::NoValue | Common::Always(false) => 0,
        Common::Always(true) => 1,
        Common::Varies => 2,
    }
}

/// Spells a decimal that was stored as a double. Its shortest digits are those that it came from.
fn spelled(number: f64, scale: u8) -> String {
    let shortest = number.to_string();
    let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
    if scale == 0 {
        return shortest;
    }
    format!("{whole}.{fraction:0<width$}", width = scale.into())
}
