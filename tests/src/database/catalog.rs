//! Putting tables on pages, and describing them in the system tables.

use std::collections::BTreeMap;

use super::large::LargeValues;
use super::pages::{Id, Page, Pages, ROOM_OF_A_PAGE, pointer};
use super::records::{fixed_record, places, records};
use super::table::{Cell, Column, DEFAULT_COLLATION, State, Table, int, text};
use super::with_fields;
use crate::bacpac::utf16;

const DEFAULTS_OF_ADDED_COLUMNS: i32 = 9;
const OBJECTS: i32 = 34;
const COLUMNS: i32 = 41;
const INDEXES: i32 = 54;
const INDEX_COLUMNS: i32 = 55;
const TEXTS: i32 = 60;
const SCHEMAS: i32 = 64;

/// The system tables that are read like any other.
#[rustfmt::skip]
const SYSTEM_TABLES: [(i32, &str); 8] = [
    (DEFAULTS_OF_ADDED_COLUMNS, "class int key; rowset bigint; column int; other int; value sql_variant"),
    (OBJECTS, "id int key; name nvarchar(128); nsid int; status int; type char(2); pid int"),
    (COLUMNS, "id int key; number int; colid int; name nvarchar(128); xtype int; utype int; length int; prec int; scale int; \
        collationid int; status int; maxinrow int; xmlns int; dflt int; chk int; idtval varbinary(64)"),
    (INDEXES, "id int key; indid int; name nvarchar(128); status int; type int"),
    (INDEX_COLUMNS, "idmajor int key; idminor int; status int; intprop int; tinyprop1 int"),
    (TEXTS, "valclass int key; objid int; subobjid int; valnum int; value sql_variant; imageval varbinary(max)"),
    (SCHEMAS, "class int key; id int; name nvarchar(128)"),
    (74, "class int key; depid int; depsubid int; indepid int; indepsubid int"),
];

#[derive(Default)]
struct Catalog {
    pages: Pages,
    /// The records of the three tables that are read by fixed offsets.
    units: Vec<Vec<u8>>,
    rowsets: Vec<Vec<u8>>,
    fields: Vec<Vec<u8>>,
    /// The rows of the others, by their tables' ids.
    rows: BTreeMap<i32, Vec<Vec<Cell>>>,
    last_object: i32,
}

/// The id of the rowset of the first partition of the table at this index.
pub(super) fn rowset_of_table(index: usize) -> i64 {
    rowset_id(object_of_table(index), 0)
}

fn object_of_table(index: usize) -> i32 {
    1000 + index as i32
}

fn rowset_id(object: i32, partition: usize) -> i64 {
    i64::from(object) << 16 | partition as i64
}

/// A database of SQL Server 2022 that is named `Shop` and has these tables.
pub fn build(tables: &[Table]) -> Pages {
    let mut catalog = Catalog { last_object: object_of_table(tables.len()), ..Catalog::default() };
    catalog.add_row(SCHEMAS, vec![int(50), int(1), text("dbo")]);
    for (index, table) in tables.iter().enumerate() {
        let object = object_of_table(index);
        catalog.add_object(object, &table.name, "U ", 0);
        catalog.describe(object, table);
        catalog.add_key(object, table);
        catalog.store(object, table);
    }
    for (object, columns) in SYSTEM_TABLES {
        catalog.describe(object, &Table::new("", columns, []));
    }
    for (object, columns) in SYSTEM_TABLES {
        let rows = catalog.rows.remove(&object).unwrap_or_default();
        catalog.store(object, &Table::new("", columns, rows));
    }
    catalog.finish()
}

impl Catalog {
    fn add_row(&mut self, table: i32, cells: Vec<Cell>) {
        self.rows.entry(table).or_default().push(cells);
    }

    fn add_object(&mut self, id: i32, name: &str, kind: &str, parent: i32) {
        self.add_row(
            OBJECTS,
            vec![int(id), text(name), int(1), int(0), Cell::Bytes(kind.into()), int(parent)],
        );
    }

    fn add_text(&mut self, class: i32, object: i32, part: i32, expression: &str) {
        let is_utf16 = Cell::Bytes(vec![56, 1, 0, 0, 0, 0]);
        self.add_row(
            TEXTS,
            vec![int(class), int(object), int(part), int(0), is_utf16, text(expression)],
        );
    }

    fn describe(&mut self, object: i32, table: &Table) {
        for (column, id) in
            table.columns.iter().zip(1..).filter(|(column, _)| !column.is("dropped"))
        {
            let bits = [
                ("key", 1),
                ("required", 1),
                ("identity", 4),
                ("computed", 16),
                ("persisted", 16),
                ("filestream", 32),
            ];
            let status = bits
                .iter()
                .filter(|(word, _)| column.is(word))
                .fold(2, |status, (_, bit)| status | bit);
            let default = self.add_expression(object, id, column);
            let sizes = [
                column.user_type as i32,
                column.length as i32,
                column.precision.into(),
                column.scale.into(),
            ];
            let mut cells = vec![
                int(object),
                int(0),
                int(id),
                text(&column.name),
                int(column.type_code.into()),
            ];
            cells.extend(
                sizes
                    .into_iter()
                    .chain([column.collation as i32, status, 0, 0, default, 0])
                    .map(int),
            );
            // The last value that was given out is 90, the step 10 and the seed 20.
            cells.push(if column.is("identity") {
                Cell::Bytes(vec![90, 0, 0, 0, 10, 0, 0, 0, 20, 0, 0, 0, 0])
            } else {
                Cell::Null
            });
            self.add_row(COLUMNS, cells);
        }
    }

    /// Adds the text of a column's expression, and gives the id of its default, or 0.
    fn add_expression(&mut self, object: i32, id: i32, column: &Column) -> i32 {
        let Some(expression) = &column.expression else { return 0 };
        if column.is("computed") || column.is("persisted") {
            self.add_text(2, object, id, expression);
            return 0;
        }
        self.last_object += 1;
        self.add_object(self.last_object, &format!("DF_{}", column.name), "D ", object);
        self.add_text(1, self.last_object, 0, expression);
        self.last_object
    }

    fn add_key(&mut self, object: i32, table: &Table) {
        let key_columns = table.columns.iter().zip(1..).filter(|(column, _)| column.is("key"));
        for ((_, id), place) in key_columns.zip(1..) {
            self.add_row(INDEX_COLUMNS, [object, 1, 2, id, place].map(int).into());
        }
        if table.is_clustered() {
            self.add_row(
                INDEXES,
                vec![int(object), int(1), text(&format!("PK_{}", table.name)), int(0x29), int(1)],
            );
        }
    }

    fn store(&mut self, object: i32, table: &Table) {
        let places = places(table);
        for (partition, rows) in table.partitions.iter().enumerate() {
            let rowset = rowset_id(object, partition);
            self.pages.move_to(table.start.unwrap_or((1, 0)));
            let mut large = LargeValues { pages: &mut self.pages, owned: Vec::new() };
            let (mut kept, mut freed) = (Vec::new(), Vec::new());
            for (state, cells) in rows {
                let list = if *state == State::Freed { &mut freed } else { &mut kept };
                list.extend(records(table, &places, *state, cells, &mut large));
            }
            let large_pages = large.owned;
            self.add_rows(rowset, &kept, &freed, table);
            let large_iam = self.pages.add_unit(&large_pages[..large_pages.len().min(8)]);
            self.units.push(unit_record(2, rowset, (0, 0), large_iam));
            let count = rows
                .iter()
                .filter(|(state, _)| matches!(state, State::Live | State::Moved))
                .count();
            let count = (count * (table.repeats + 1)) as i64 + table.drift;
            let names: [(usize, &[u8]); 4] = [
                (0, &rowset.to_le_bytes()),
                (8, &[1]),
                (9, &object.to_le_bytes()),
                (13, &[table.is_clustered().into()]),
            ];
            let facts: [(usize, &[u8]); 3] = [
                (17, &[partition as u8 + 1]),
                (27, &count.to_le_bytes()),
                (35, &[table.compression]),
            ];
            self.rowsets.push(fixed_record(&with_fields(36, &[&names[..], &facts].concat())));
            for place in &places {
                let column = &table.columns[place.column];
                self.fields.push(field_record(rowset, column, place));
                if let Some(variant) = column.in_older_rows.clone() {
                    let rowset = Cell::Bytes(rowset.to_le_bytes().into());
                    let cells = vec![
                        int(1),
                        rowset,
                        int(place.column as i32 + 1),
                        int(0),
                        Cell::Bytes(variant),
                    ];
                    self.add_row(DEFAULTS_OF_ADDED_COLUMNS, cells);
                }
            }
        }
    }

    fn add_rows(&mut self, rowset: i64, kept: &[Vec<u8>], freed: &[Vec<u8>], table: &Table) {
        let once = filled_pages(kept);
        let pages: Vec<Page> =
            once.iter().cycle().take(once.len() * (table.repeats + 1)).cloned().collect();
        let freed = filled_pages(freed);
        let has_extents = pages.len() + freed.len() > 8;
        if has_extents {
            self.pages.start_extent();
        }
        let mut owned = self.add_chain(pages, table.is_clustered());
        let first = owned.first().copied().unwrap_or_default();
        for mut page in freed {
            page.is_allocated = false;
            owned.push(self.pages.add(page));
        }
        if has_extents {
            self.pages.start_extent();
        }
        let iam = self.pages.add_unit(&owned);
        self.units.push(unit_record(1, rowset, first, iam));
    }

    /// The first two pages of a chain change places, since its order need not be the file's.
    fn add_chain(&mut self, mut pages: Vec<Page>, is_linked: bool) -> Vec<Id> {
        let is_swapped = is_linked && pages.len() > 1;
        if is_swapped {
            pages.swap(0, 1);
        }
        let mut ids: Vec<Id> = pages.into_iter().map(|page| self.pages.add(page)).collect();
        if is_swapped {
            ids.swap(0, 1);
            for pair in ids.windows(2) {
                self.pages.all.entry(pair[0]).and_modify(|page| page.next = pair[1]);
                self.pages.all.entry(pair[1]).and_modify(|page| page.previous = pair[0]);
            }
        }
        ids
    }

    fn finish(mut self) -> Pages {
        let chained = Table::new("", "id int key", []);
        for (object, records) in
            [(3, std::mem::take(&mut self.fields)), (5, std::mem::take(&mut self.rowsets))]
        {
            self.add_rows(rowset_id(object, 0), &records, &[], &chained);
        }
        let first_of_units = self.add_chain(filled_pages(&self.units), true)[0];
        let mut boot = Page::new(13, &[]);
        boot.overwrite(100, &957_u16.to_le_bytes());
        boot.overwrite(148, &[utf16("Shop"), vec![0x20; 248]].concat());
        boot.overwrite(444, &[5]);
        boot.overwrite(488, &DEFAULT_COLLATION.to_le_bytes());
        boot.overwrite(612, &pointer(first_of_units));
        self.pages.all.insert((1, 9), boot);
        self.pages.add_maps();
        self.pages
    }
}

fn filled_pages(mut records: &[Vec<u8>]) -> Vec<Page> {
    let mut pages = Vec::new();
    while !records.is_empty() {
        let mut used = 0;
        let fits = |record: &&Vec<u8>| {
            used += record.len() + 2;
            used <= ROOM_OF_A_PAGE
        };
        let (own, others) = records.split_at(records.iter().take_while(fits).count().max(1));
        pages.push(Page::new(1, own));
        records = others;
    }
    pages
}

fn unit_record(kind: u8, rowset: i64, first_page: Id, first_iam: Id) -> Vec<u8> {
    fixed_record(&with_fields(
        41,
        &[
            (8, &[kind]),
            (9, &rowset.to_le_bytes()),
            (23, &pointer(first_page)),
            (35, &pointer(first_iam)),
        ],
    ))
}

fn field_record(rowset: i64, column: &Column, place: &super::records::Place) -> Vec<u8> {
    let id = (place.column as i32 + 1).to_le_bytes();
    let detail = match column.type_code {
        41..=43 => [column.scale, 0],
        106 => [column.precision, column.scale],
        _ => (column.length.max(0) as u16).to_le_bytes(),
    };
    let status = [if column.is("dropped") { 2 } else { 0 }, column.is("sparse").into()];
    let names: [(usize, &[u8]); 6] = [
        (0, &rowset.to_le_bytes()),
        (8, &id),
        (12, &id),
        (24, &[column.type_code]),
        (25, &detail),
        (36, &status),
    ];
    let position: [(usize, &[u8]); 3] = [
        (40, &place.offset.to_le_bytes()),
        (44, &place.null_bit.to_le_bytes()),
        (48, &[place.bit]),
    ];
    fixed_record(&with_fields(49, &[&names[..], &position].concat()))
}
