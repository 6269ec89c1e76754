//! Where a table's columns are in each of its partitions, or why its rows cannot be read.

use std::collections::HashMap;

use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result, Type, error};

use super::columns::{Described, IS_FILESTREAM};
use super::objects::Object;
use super::storage::Storage;
use super::system::System;
use crate::layout::{Field, Rowset, code};
use crate::page::parse;
use crate::table::{OlderRows, Partition, PlacedColumn};
use crate::value::variant::variant;
use crate::warning::{Warning, WarningKind};

/// The table of added columns' defaults, which SQL Server has from 2012 on.
const SYSSEOBJVALUES: i32 = 9;
const PAGE_COMPRESSION: u8 = 2;
const IS_MEMORY_OPTIMIZED: i64 = 8;
/// The greatest length that the catalog states, which is that of `sql_variant`. A `max` type has -1 there.
const MAX_COLUMN_BYTES: i64 = 8016;

pub(super) struct Partitions<'a> {
    storage: &'a Storage,
    /// For each rowset, the sql_variant that each added column has in older rows, by a number of that column.
    defaults: HashMap<i64, HashMap<i32, Vec<u8>>>,
}

fn refusal(reason: &str) -> Error {
    error!(
        Unrepresentable,
        "{reason}, which we cannot read; on a server, export it to a BACPAC or a script"
    )
}

impl<'a> Partitions<'a> {
    pub(super) fn read(system: &System<'_>, storage: &'a Storage) -> Result<Self> {
        let mut defaults: HashMap<i64, HashMap<i32, Vec<u8>>> = HashMap::new();
        if !storage.rowsets_of(SYSSEOBJVALUES).is_empty() {
            let names = [("class", 1), ("rowset", 2), ("column", 3), ("value", 5)];
            system.visit_as(SYSSEOBJVALUES, names.into_iter(), |row| {
                if row.number("class")? == 1 {
                    // A value that is not in its row is kept as no bytes, and fails where it is needed.
                    let value = row.bytes("value").unwrap_or_default().into();
                    defaults
                        .entry(row.number("rowset")?)
                        .or_default()
                        .insert(row.id("column")?, value);
                }
                Ok(())
            })?;
        }
        Ok(Self { storage, defaults })
    }

    pub(super) fn of(
        &self,
        table: &Object,
        described: &mut Described<'_>,
        is_columnstore: bool,
    ) -> Result<Vec<Partition>> {
        let rowsets = self.storage.rowsets_of(table.id);
        let has_pages = rowsets.iter().any(|rowset| rowset.first_iam.is_some());
        if is_columnstore || rowsets.iter().any(|rowset| rowset.compression > PAGE_COMPRESSION) {
            return Err(refusal("it is a columnstore table"));
        }
        if rowsets.is_empty() || table.more_status & IS_MEMORY_OPTIMIZED != 0 && !has_pages {
            return Err(refusal(
                "it has no pages of its own, and is most likely a memory-optimized table",
            ));
        }
        if described.rows.is_empty() || rowsets.iter().any(|rowset| !rowset.has_unit) {
            return Err(error!(Malformed, "the catalog lacks its columns or its allocation unit"));
        }
        check_types(described)?;
        let partitions: Vec<_> =
            rowsets.iter().map(|it| self.partition(it, described)).collect::<Result<_>>()?;
        let unconfirmed = unconfirmed_forms(&partitions, described);
        if has_pages && !unconfirmed.is_empty() {
            let text = format!(
                "it has {}, which we have seen in no whole file; compare some of its rows with the server's",
                unconfirmed.join(" and ")
            );
            described.warnings.push(Warning::new(WarningKind::Unconfirmed, text));
        }
        Ok(partitions)
    }

    fn partition(&self, rowset: &Rowset, described: &Described<'_>) -> Result<Partition> {
        let by_id: HashMap<i32, &Field> =
            rowset.fields.iter().filter(|it| !it.is_dropped).map(|it| (it.column_id, it)).collect();
        let mut fields = Vec::new();
        for (row, reading) in described.rows.iter().zip(&described.readings) {
            let name = excerpt(&row.name);
            let field = **by_id.get(&row.id).ok_or_else(|| {
                error!(Malformed, "the catalog has no place for its column {name}")
            })?;
            let holds_bytes = matches!(
                reading.of,
                Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId
            );
            if field.type_code == code::VARBINARY && !holds_bytes {
                return Err(refusal(&format!(
                    "its column {name} is stored as bytes, most likely by Always Encrypted"
                )));
            }
            fields.push(field);
        }
        let older_rows = self.older_rows(rowset, &fields, described);
        let columns = fields
            .into_iter()
            .zip(older_rows)
            .map(|(field, older_rows)| PlacedColumn { field, older_rows });
        let has_sparse_columns = rowset.fields.iter().any(|field| field.is_sparse);
        Ok(Partition {
            rowset: Rowset { fields: Vec::new(), ..rowset.clone() },
            columns: columns.collect(),
            has_sparse_columns,
        })
    }

    /// No file has shown whether the catalog names a default's column by its id or by its physical id.
    /// So each way is tried, and one under which some default does not fit its column is ruled out.
    fn older_rows(
        &self,
        rowset: &Rowset,
        fields: &[Field],
        described: &Described<'_>,
    ) -> Vec<OlderRows> {
        let Some(defaults) = self.defaults.get(&rowset.id) else {
            return vec![OlderRows::Null; fields.len()];
        };
        let ways: [fn(&Field) -> i32; 2] = [|field| field.column_id, |field| field.physical_id];
        let by_way = |number_of: fn(&Field) -> i32| -> Option<Vec<OlderRows>> {
            let numbers: std::collections::HashSet<i32> =
                rowset.fields.iter().map(number_of).collect();
            let has_dropped = rowset.fields.iter().any(|field| field.is_dropped);
            defaults.keys().all(|number| has_dropped || numbers.contains(number)).then_some(())?;
            let older = |(field, reading): (&Field, &crate::value::Reading)| {
                let Some(stored) = defaults.get(&number_of(field)) else {
                    return Some(OlderRows::Null);
                };
                if reading.of == Type::Variant {
                    return Some(OlderRows::Default(stored.clone()));
                }
                let found = parse(stored, variant)
                    .ok()
                    .filter(|found| found.type_code == field.type_code)?;
                Some(OlderRows::Default(found.value.into()))
            };
            fields.iter().zip(&described.readings).map(older).collect()
        };
        let fitting: Vec<_> = ways.into_iter().filter_map(by_way).collect();
        let agreed = |column: usize| match &fitting[..] {
            [only] => only[column].clone(),
            [one, other] if one[column] == other[column] => one[column].clone(),
            // A column that is NOT NULL has a default under the right way.
            [one, other] if !described.definition.columns[column].is_nullable() => {
                match (&one[column], &other[column]) {
                    (OlderRows::Null, found) | (found, OlderRows::Null) => found.clone(),
                    _ => OlderRows::Unknown,
                }
            }
            _ => OlderRows::Unknown,
        };
        (0..fields.len()).map(agreed).collect()
    }
}

fn check_types(described: &Described<'_>) -> Result<()> {
    for (row, column) in described.rows.iter().zip(&described.definition.columns) {
        let name = excerpt(&row.name);
        if row.status & IS_FILESTREAM != 0 {
            return Err(refusal(&format!("its column {name} is FILESTREAM")));
        }
        if column.column_type() == Type::Unknown {
            return Err(refusal(&format!("its column {name} is of the type {column}")));
        }
        // A compressed value is padded to this length, so a wrong one could take any amount of memory.
        if row.length > MAX_COLUMN_BYTES {
            return Err(error!(
                Malformed,
                "the catalog gives its column {name} {} bytes, and no type has more than {MAX_COLUMN_BYTES}",
                row.length
            ));
        }
    }
    Ok(())
}

/// The ways in which the table is stored whose rules could be wrong with no check failing.
fn unconfirmed_forms(partitions: &[Partition], described: &Described<'_>) -> Vec<&'static str> {
    let is_vardecimal = |column: &PlacedColumn| {
        matches!(column.field.type_code, code::DECIMAL | code::NUMERIC) && column.field.offset < 0
    };
    let any = |test: &dyn Fn(&Partition) -> bool| partitions.iter().any(test);
    let forms = [
        ("compressed rows", any(&|it| it.rowset.compression != 0)),
        ("sparse columns", any(&|it| it.has_sparse_columns)),
        (
            "vardecimal columns",
            any(&|it| it.rowset.compression == 0 && it.columns.iter().any(is_vardecimal)),
        ),
        ("columns made under ANSI_PADDING OFF", described.readings.iter().any(|it| it.is_trimmed)),
    ];
    forms.into_iter().filter(|(_, has_it)| *has_it).map(|(words, _)| words).collect()
}
