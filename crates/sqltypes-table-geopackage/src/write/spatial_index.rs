//! A layer's R-tree.
//!
//! Inserting boxes one at a time would take SQLite longer than all else that we do. So we sort them
//! into tiles, and write whole nodes into the three tables in which SQLite keeps a tree.

use geopackage_core::triggers::{EXTENSION_NAME, EXTENSION_SCOPE, rtree_table_name};
use rusqlite::{Connection, Result, params};
use sqltypes_core::text::double_quoted;

use super::catalog::{self, Extension};
use crate::write::schema_entries::SchemaEntry;

/// How many boxes are sorted together, which bounds the memory.
const MAX_WAITING: usize = 1 << 20;

/// SQLite's limit for the entries of a node, at its default page size.
const NODE_ENTRIES: usize = 51;
const NODE_BYTES: usize = 4 + NODE_ENTRIES * 24;
const ROOT: i64 = 1;

pub(super) struct SpatialIndex {
    table: String,
    column: String,
    key: String,
    /// The rows that are in no node yet.
    waiting: Vec<Entry>,
    leaves: Vec<Entry>,
    last_node: i64,
}

/// A row or a node, with its west, east, south and north.
#[derive(Clone, Copy)]
struct Entry {
    id: i64,
    sides: [f32; 4],
}

impl SpatialIndex {
    pub(super) fn new(table: &str, column: &str, key: &str) -> Self {
        Self {
            table: table.into(),
            column: column.into(),
            key: key.into(),
            waiting: Vec::new(),
            leaves: Vec::new(),
            last_node: ROOT,
        }
    }

    /// The name of the tree, or with a suffix that of one of its tables or triggers.
    fn plain_name(&self, suffix: &str) -> String {
        rtree_table_name(&self.table, &self.column) + suffix
    }

    fn name(&self, suffix: &str) -> String {
        double_quoted(&self.plain_name(suffix))
    }

    /// The names of the tree and of the tables that hold it.
    pub(super) fn table_names(&self) -> [String; 4] {
        ["", "_rowid", "_node", "_parent"].map(|suffix| self.plain_name(suffix))
    }

    /// Creates the tree's three tables as SQLite would.
    pub(super) fn create(&self, database: &Connection) -> Result<()> {
        for (suffix, columns) in [
            ("_rowid", "rowid INTEGER PRIMARY KEY,nodeno"),
            ("_node", "nodeno INTEGER PRIMARY KEY,data"),
            ("_parent", "nodeno INTEGER PRIMARY KEY,parentnode"),
        ] {
            database.execute(&format!("CREATE TABLE {}({columns})", self.name(suffix)), [])?;
        }
        let extension =
            Extension { name: EXTENSION_NAME, anchor: "extension_rtree", scope: EXTENSION_SCOPE };
        catalog::add_extension(database, &self.table, &self.column, &extension)
    }

    pub(super) fn add(&mut self, database: &Connection, id: i64, sides: [f64; 4]) -> Result<()> {
        if self.waiting.len() == MAX_WAITING {
            self.pack_waiting(database)?;
        }
        let [west, east, south, north] = sides;
        let sides = [rounded_down(west), rounded_up(east), rounded_down(south), rounded_up(north)];
        self.waiting.push(Entry { id, sides });
        Ok(())
    }

    /// Writes the rest of the tree, and gives the entries that declare it and its triggers.
    pub(super) fn finish(mut self, database: &Connection) -> Result<Vec<SchemaEntry>> {
        let mut depth = 0;
        let mut level = std::mem::take(&mut self.waiting);
        if level.len() > NODE_ENTRIES || !self.leaves.is_empty() {
            self.waiting = level;
            self.pack_waiting(database)?;
            level = std::mem::take(&mut self.leaves);
            depth = 1;
        }
        while level.len() > NODE_ENTRIES {
            level = self.pack(database, &mut level, depth)?;
            depth += 1;
        }
        self.write_node(database, ROOT, depth, &level)?;
        self.link(database, depth, level.iter().map(|entry| (entry.id, ROOT)).collect())?;
        let tree = SchemaEntry {
            kind: "table".into(),
            name: self.plain_name(""),
            table: self.plain_name(""),
            root_page: 0,
            sql: format!(
                "CREATE VIRTUAL TABLE {} USING rtree(id, minx, maxx, miny, maxy)",
                self.name("")
            ),
        };
        Ok([tree].into_iter().chain(self.triggers()).collect())
    }

    fn pack_waiting(&mut self, database: &Connection) -> Result<()> {
        let mut rows = std::mem::take(&mut self.waiting);
        let leaves = self.pack(database, &mut rows, 0)?;
        self.leaves.extend(leaves);
        Ok(())
    }

    /// Puts entries that are near each other into nodes, and gives an entry for each node.
    fn pack(
        &mut self,
        database: &Connection,
        entries: &mut [Entry],
        depth: u16,
    ) -> Result<Vec<Entry>> {
        sort_into_tiles(entries);
        let mut nodes = Vec::new();
        let mut links = Vec::with_capacity(entries.len());
        for members in entries.chunks(NODE_ENTRIES) {
            self.last_node += 1;
            // Only the root states its depth.
            self.write_node(database, self.last_node, 0, members)?;
            links.extend(members.iter().map(|member| (member.id, self.last_node)));
            let sides = members.iter().map(|member| member.sides).fold(members[0].sides, union);
            nodes.push(Entry { id: self.last_node, sides });
        }
        self.link(database, depth, links)?;
        Ok(nodes)
    }

    fn write_node(
        &self,
        database: &Connection,
        id: i64,
        depth: u16,
        members: &[Entry],
    ) -> Result<()> {
        let mut bytes = Vec::with_capacity(NODE_BYTES);
        bytes.extend(depth.to_be_bytes());
        bytes.extend((members.len() as u16).to_be_bytes());
        for member in members {
            bytes.extend(member.id.to_be_bytes());
            bytes.extend(member.sides.iter().flat_map(|side| side.to_be_bytes()));
        }
        bytes.resize(NODE_BYTES, 0);
        let sql = format!("INSERT OR REPLACE INTO {} VALUES (?1, ?2)", self.name("_node"));
        database.prepare_cached(&sql)?.execute(params![id, bytes])?;
        Ok(())
    }

    /// Records which node holds each entry. At depth 0 the entries are rows.
    fn link(&self, database: &Connection, depth: u16, mut links: Vec<(i64, i64)>) -> Result<()> {
        let table = self.name(if depth == 0 { "_rowid" } else { "_parent" });
        let mut insert = database.prepare(&format!("INSERT INTO {table} VALUES (?1, ?2)"))?;
        // SQLite is fastest at adding to the end of a table.
        links.sort_unstable();
        for link in links {
            insert.execute(link)?;
        }
        Ok(())
    }

    /// The triggers that the standard prescribes, by which a GIS keeps the tree true as it edits.
    fn triggers(&self) -> [SchemaEntry; 6] {
        let tree = self.name("");
        let table = double_quoted(&self.table);
        let shape = double_quoted(&self.column);
        let key = double_quoted(&self.key);
        let has_shape = format!("(NEW.{shape} NOT NULL AND NOT ST_IsEmpty(NEW.{shape}))");
        let same_key = format!("OLD.{key} = NEW.{key}");
        let remove_old = format!("DELETE FROM {tree} WHERE id = OLD.{key};");
        let remove_both = format!("DELETE FROM {tree} WHERE id IN (OLD.{key}, NEW.{key});");
        let put_new = format!(
            "INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, ST_MinX(NEW.{shape}), \
             ST_MaxX(NEW.{shape}), ST_MinY(NEW.{shape}), ST_MaxY(NEW.{shape}));"
        );
        let shape_update = format!("UPDATE OF {shape}");
        let trigger = |suffix: &str, event: &str, condition: &str, steps: &str| {
            let name = self.name(suffix);
            SchemaEntry {
                kind: "trigger".into(),
                name: self.plain_name(suffix),
                table: self.table.clone(),
                root_page: 0,
                sql: format!(
                    "CREATE TRIGGER {name} AFTER {event} ON {table} WHEN {condition} BEGIN {steps} END"
                ),
            }
        };
        [
            trigger("_insert", "INSERT", &has_shape, &put_new),
            trigger("_update1", &shape_update, &format!("{same_key} AND {has_shape}"), &put_new),
            trigger(
                "_update2",
                &shape_update,
                &format!("{same_key} AND NOT {has_shape}"),
                &remove_old,
            ),
            trigger(
                "_update3",
                "UPDATE",
                &format!("NOT {same_key} AND {has_shape}"),
                &format!("{remove_old} {put_new}"),
            ),
            trigger(
                "_update4",
                "UPDATE",
                &format!("NOT {same_key} AND NOT {has_shape}"),
                &remove_both,
            ),
            trigger("_delete", "DELETE", &format!("OLD.{shape} NOT NULL"), &remove_old),
        ]
    }
}

/// Sorts the entries into strips from west to east, and each strip from south to north.
fn sort_into_tiles(entries: &mut [Entry]) {
    let middle =
        |entry: &Entry, first_side: usize| entry.sides[first_side] + entry.sides[first_side + 1];
    entries.sort_unstable_by(|a, b| middle(a, 0).total_cmp(&middle(b, 0)));
    let nodes_in_a_strip = entries.len().div_ceil(NODE_ENTRIES).isqrt() + 1;
    for strip in entries.chunks_mut(nodes_in_a_strip * NODE_ENTRIES) {
        strip.sort_unstable_by(|a, b| middle(a, 2).total_cmp(&middle(b, 2)));
    }
}

pub(super) fn union<T: PartialOrd + Copy>(a: [T; 4], b: [T; 4]) -> [T; 4] {
    let least = |side: usize| if b[side] < a[side] { b[side] } else { a[side] };
    let greatest = |side: usize| if b[side] > a[side] { b[side] } else { a[side] };
    [least(0), greatest(1), least(2), greatest(3)]
}

/// The tree has single precision, and a box must not shrink.
fn rounded_down(side: f64) -> f32 {
    let nearest = side as f32;
    if f64::from(nearest) > side { nearest.next_down() } else { nearest }
}

fn rounded_up(side: f64) -> f32 {
    -rounded_down(-side)
}
