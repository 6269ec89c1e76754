//! A table of a GeoPackage, from its creation to its entry in the catalog.

use std::collections::{BTreeSet, HashSet};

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
use super::{GEOPACKAGE, decimals, systems};
use crate::write::schema_entries::SetAside;
use crate::write::spatial_index::union;

/// SQLite takes 2,000 columns, and one of them numbers the rows.
const MAX_COLUMNS: usize = 1999;

/// SQLite and the standard keep the names that start with these for their own tables.
const RESERVED_PREFIXES: [&str; 3] = ["sqlite_", "gpkg", "rtree_"];

/// The names that the file's layers and their indexes have so far.
pub(super) struct TakenNames {
    layers: UniqueNames,
    /// The names are in lower case, since SQLite ignores the case of ASCII letters.
    of_indexes: HashSet<String>,
}

impl TakenNames {
    pub(super) fn new() -> Self {
        Self { layers: UniqueNames::new(usize::MAX, true), of_indexes: HashSet::new() }
    }

    /// Takes the names of an index's tables, unless one is taken. The standard fixes those names.
    fn claim_index(&mut self, index: &SpatialIndex) -> bool {
        let names = index.table_names().map(|name| name.to_ascii_lowercase());
        let are_free = names.iter().all(|name| !self.of_indexes.contains(name));
        if are_free {
            self.of_indexes.extend(names);
        }
        are_free
    }
}

pub(super) struct Layer {
    source: Schema,
    name: String,
    /// The name of the column that numbers the rows.
    key: String,
    pub(super) columns: Vec<LayerColumn>,
    row_count: i64,
    /// The number of the column of shapes, unless this is a plain table.
    shapes_column: Option<usize>,
    index: Option<SpatialIndex>,
    /// The west, east, south and north of all shapes so far.
    extent: Option<[f64; 4]>,
    shapes: ShapeSummary,
    curve_types: BTreeSet<&'static str>,
    long_decimals: BTreeSet<usize>,
}

impl Layer {
    /// Names the table and its columns, and tells of each name and type that changes.
    pub(super) fn new(
        source: &Schema,
        taken: &mut TakenNames,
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
        let name = taken.layers.claim(&unreserved(&wanted));
        changes.tell_of_name("table", &wanted, &name);

        let shapes_column = source.columns.iter().position(|it| it.format() == Some(Format::Wkb));
        let mut column_names = UniqueNames::new(usize::MAX, true);
        let names = column_names.claim_all(&source.names().collect::<Vec<_>>());
        let mut columns = Vec::new();
        for (number, (column, name)) in source.columns.iter().zip(names).enumerate() {
            changes.tell_of_name("column", column.field.name(), &name);
            changes.tell_of_type(column);
            let is_shapes = shapes_column == Some(number);
            if column.format() == Some(Format::Ewkt) {
                let text = "a layer has one column of shapes, so these are kept as text, in EWKT";
                let note = Notice::new(NoticeKind::LeftOut, text);
                reporter.tell(&source.table.about_column(column.field.name(), note));
            }
            columns.push(LayerColumn::new(name, column, is_shapes));
        }
        let key = column_names.claim("fid");
        let mut index = shapes_column.map(|it| SpatialIndex::new(&name, &columns[it].name, &key));
        if index.take_if(|index| !taken.claim_index(index)).is_some() {
            let text =
                "the layer has no spatial index, since another layer's has the name that it needs";
            reporter.tell(&Notice::new(NoticeKind::LeftOut, text).within(place));
        }
        Ok(Self {
            source: source.clone(),
            name,
            key,
            columns,
            row_count: 0,
            shapes_column,
            index,
            extent: None,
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
        self.index.as_ref().map_or(Ok(()), |index| index.create(database))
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
        for &(row, sides) in &rows.boxes {
            self.extent = Some(self.extent.map_or(sides, |extent| union(extent, sides)));
            if let Some(index) = &mut self.index {
                // SQLite numbers the rows of a new table from 1.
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
    pub(super) fn finish(
        mut self,
        database: &Connection,
        set_aside: &mut SetAside,
        reporter: &Reporter,
    ) -> Result<()> {
        self.settle_decimals(database, reporter)?;
        match self.shapes_column {
            Some(column) => self.finish_shapes(database, column, reporter)?,
            None => catalog::add_plain_table(database, &self.name)?,
        }
        let index_entries = self.index.take().map(|index| index.finish(database)).transpose()?;
        // No stored value changes with the columns' types, so the table need not be copied.
        for entry in set_aside.take_new(database)?.iter_mut().filter(|it| it.name == self.name) {
            entry.sql = self.create_statement();
        }
        set_aside.add(index_entries.unwrap_or_default());
        Ok(())
    }

    fn tell(&self, column: usize, notice: Notice, reporter: &Reporter) {
        let name = self.source.columns[column].field.name();
        reporter.tell(&self.source.table.about_column(name, notice));
    }

    fn settle_decimals(&mut self, database: &Connection, reporter: &Reporter) -> Result<()> {
        let mut as_text = Vec::new();
        for (number, column) in self.columns.iter_mut().enumerate() {
            let LayerContent::Decimal(scale) = column.content else { continue };
            let is_long = self.long_decimals.contains(&number);
            column.type_name = if is_long { "TEXT" } else { "DOUBLE" }.into();
            if is_long {
                as_text.push((column.name.as_str(), scale));
            }
        }
        decimals::make_text(database, &self.name, &as_text)?;
        for &column in &self.long_decimals {
            let text = "it becomes text, since SQLite's numbers keep only 15 digits";
            self.tell(column, Notice::new(NoticeKind::LeftOut, text), reporter);
        }
        Ok(())
    }

    fn finish_shapes(
        &mut self,
        database: &Connection,
        column: usize,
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
            extent: self.extent,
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
