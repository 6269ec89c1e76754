//! The grammar of the system tables that say where all rows are. The offsets count from a record's byte 4.

use std::collections::{HashMap, HashSet};

use nom::Parser;
use nom::combinator::cond;
use sqltypes_core::kit::parse::{byte, field, le_u32};
use sqltypes_core::{Result, bail, error};

use crate::boot::{Boot, VERSION_2008};
use crate::layout::{Field, Rowset, fixed_size};
use crate::page::{Bytes, Page, PageId, at, kind, le_u16, parse, pointer};
use crate::pager::{Pager, new_buffer};
use crate::record::{PlainRecord, Record, Records};
use crate::walk::Walk;

/// The object ids of `sysrscols` and `sysrowsets`, and of the two tables that SQL Server 2005 has for the first.
const SYSRSCOLS: i64 = 3;
const SYSROWSETS: i64 = 5;
const SYSROWSETCOLUMNS: i64 = 4;
const SYSHOBTCOLUMNS: i64 = 13;

const WHAT: &str = "a longer row of a system table";
const IS_DROPPED: u32 = 2;
const IS_SPARSE: u32 = 0x100;

pub(super) struct Storage {
    /// The partitions of each object's heap or clustered index, in order.
    by_object: HashMap<i32, Vec<Rowset>>,
    /// The object of every rowset, those of other indexes too.
    pub(super) owners: HashMap<i64, i32>,
}

/// A row of `sysallocunits`.
struct Unit {
    holds_rows: bool,
    rowset: i64,
    first_page: Option<PageId>,
    first_iam: Option<PageId>,
}

fn int(input: &[u8]) -> Bytes<'_, i32> {
    field(WHAT).map(i32::from_le_bytes).parse(input)
}

fn long(input: &[u8]) -> Bytes<'_, i64> {
    field(WHAT).map(i64::from_le_bytes).parse(input)
}

fn unit(input: &[u8]) -> Bytes<'_, Unit> {
    (at(8, byte(WHAT)), at(9, long), at(23, pointer), at(35, pointer))
        .map(|(kind, rowset, first_page, first_iam)| Unit {
            holds_rows: kind == 1,
            rowset,
            first_page,
            first_iam,
        })
        .parse(input)
}

/// A row of `sysrowsets`, and whether it holds its object's own rows.
fn rowset(input: &[u8], has_compression: bool) -> Bytes<'_, (Rowset, bool)> {
    let (rest, (id, owner_type, object, index, partition, row_count, compression)) = (
        at(0, long),
        at(8, byte(WHAT)),
        at(9, int),
        at(13, int),
        at(17, int),
        at(27, long),
        cond(has_compression, at(35, byte(WHAT))),
    )
        .parse(input)?;
    let compression = compression.unwrap_or(0);
    let rowset = Rowset {
        id,
        object,
        is_clustered: index == 1,
        partition,
        row_count,
        compression,
        ..Rowset::default()
    };
    Ok((rest, (rowset, owner_type == 1 && matches!(index, 0 | 1))))
}

/// A row of `sysrscols`: a rowset and one of its fields.
fn rowset_field(input: &[u8]) -> Bytes<'_, (i64, Field)> {
    let names = (at(0, long), at(8, int), at(12, int));
    let of = (at(24, byte(WHAT)), at(25, le_u16(WHAT)), at(36, le_u32(WHAT)));
    let place = (at(40, le_u16(WHAT)), at(44, le_u16(WHAT)), at(48, byte(WHAT)));
    let (
        rest,
        ((rowset, column_id, physical_id), (type_code, detail, status), (offset, null_bit, bit)),
    ) = (names, of, place).parse(input)?;
    let field = Field {
        column_id,
        physical_id,
        type_code,
        size: fixed_size(type_code, detail),
        offset: offset as i16,
        null_bit,
        bit,
        is_sparse: status & IS_SPARSE != 0,
        is_dropped: status & IS_DROPPED != 0,
    };
    Ok((rest, (rowset, field)))
}

/// A row of SQL Server 2005's `syshobtcolumns`. The field's column is not known yet.
fn old_field(input: &[u8]) -> Bytes<'_, (i64, Field)> {
    let of = (at(18, byte(WHAT)), at(19, le_u16(WHAT)));
    let place = (at(27, le_u16(WHAT)), at(31, byte(WHAT)), at(33, le_u16(WHAT)));
    let (rest, (rowset, physical_id, (type_code, size), (offset, bit, null_bit))) =
        (at(0, long), at(8, int), of, place).parse(input)?;
    let field = Field {
        physical_id,
        type_code,
        size,
        offset: offset as i16,
        null_bit,
        bit,
        is_dropped: true,
        ..Field::default()
    };
    Ok((rest, (rowset, field)))
}

impl Storage {
    pub(super) fn read(pager: &Pager, boot: &Boot) -> Result<Self> {
        let units = read_units(pager, boot.first_page_of_units)?;
        let with_units = |mut rowset: Rowset| {
            for unit in units.get(&rowset.id).into_iter().flatten() {
                if unit.holds_rows {
                    rowset.has_unit = true;
                    rowset.first_iam = unit.first_iam;
                    rowset.first_page = unit.first_page;
                } else {
                    rowset.has_large_values |= unit.first_iam.is_some();
                }
            }
            rowset
        };
        let fixed = |object: i64| {
            with_units(Rowset { id: object << 16, is_clustered: true, ..Rowset::default() })
        };
        let is_2005 = boot.version < VERSION_2008;
        let mut fields = match is_2005 {
            true => read_old_fields(pager, &fixed(SYSHOBTCOLUMNS), &fixed(SYSROWSETCOLUMNS))?,
            false => read_fields(pager, &fixed(SYSRSCOLS), rowset_field)?,
        };
        let mut storage = Self { by_object: HashMap::new(), owners: HashMap::new() };
        for_each_row(pager, &fixed(SYSROWSETS), |record| {
            let (rowset, has_own_rows) =
                parse(record.fixed_part(), |input| rowset(input, !is_2005))?;
            storage.owners.insert(rowset.id, rowset.object);
            if has_own_rows {
                let fields = fields.remove(&rowset.id).unwrap_or_default();
                storage
                    .by_object
                    .entry(rowset.object)
                    .or_default()
                    .push(with_units(Rowset { fields, ..rowset }));
            }
            Ok(())
        })?;
        storage.by_object.values_mut().for_each(|all| all.sort_by_key(|rowset| rowset.partition));
        Ok(storage)
    }

    pub(super) fn rowsets_of(&self, object: i32) -> &[Rowset] {
        self.by_object.get(&object).map_or(&[], Vec::as_slice)
    }
}

/// The allocation units by their rowsets. Their own table is found only by its chain.
fn read_units(pager: &Pager, first: PageId) -> Result<HashMap<i64, Vec<Unit>>> {
    let mut units: HashMap<i64, Vec<Unit>> = HashMap::new();
    let mut buffer = new_buffer();
    let mut seen = HashSet::new();
    let mut next = Some(first);
    while let Some(id) = next {
        if !seen.insert(id) {
            bail!(Malformed, "the chain of its pages is damaged: {id} comes twice");
        }
        let page = pager.read(id, &mut buffer)?.of_kind(kind::ROWS, "a page of rows")?;
        visit_page(page, &mut |record| {
            let unit = parse(record.fixed_part(), unit)?;
            units.entry(unit.rowset).or_default().push(unit);
            Ok(())
        })?;
        next = page.header.next;
    }
    Ok(units)
}

type FieldParser = fn(&[u8]) -> Bytes<'_, (i64, Field)>;

fn read_fields(
    pager: &Pager,
    table: &Rowset,
    parser: FieldParser,
) -> Result<HashMap<i64, Vec<Field>>> {
    let mut fields: HashMap<i64, Vec<Field>> = HashMap::new();
    for_each_row(pager, table, |record| {
        let (rowset, field) = parse(record.fixed_part(), parser)?;
        fields.entry(rowset).or_default().push(field);
        Ok(())
    })?;
    Ok(fields)
}

/// SQL Server 2005 has the fields in one table, and their columns in another.
fn read_old_fields(
    pager: &Pager,
    places: &Rowset,
    columns: &Rowset,
) -> Result<HashMap<i64, Vec<Field>>> {
    let mut owners = HashMap::new();
    for_each_row(pager, columns, |record| {
        let (rowset, column_id, physical_id, status) =
            parse(record.fixed_part(), (long, int, int, le_u32(WHAT)))?;
        owners.insert((rowset, physical_id), (column_id, status));
        Ok(())
    })?;
    let mut fields = read_fields(pager, places, old_field)?;
    for (rowset, own) in &mut fields {
        for field in own {
            let Some((column_id, status)) = owners.get(&(*rowset, field.physical_id)) else {
                continue;
            };
            field.column_id = *column_id;
            field.is_dropped = status & IS_DROPPED != 0;
        }
    }
    Ok(fields)
}

/// Passes each row of a system table. Those are never compressed.
pub(super) fn for_each_row(
    pager: &Pager,
    rowset: &Rowset,
    mut visit: impl FnMut(&PlainRecord<'_>) -> Result<()>,
) -> Result<()> {
    if !rowset.has_unit {
        bail!(Malformed, "the system table of rowset {} has no allocation unit", rowset.id);
    }
    let mut walk = Walk::new(pager, rowset)?;
    let mut buffer = new_buffer();
    while walk.next_page(&mut buffer)? {
        visit_page(Page::again(&buffer)?, &mut visit)?;
    }
    Ok(())
}

fn visit_page(
    page: Page<'_>,
    visit: &mut impl FnMut(&PlainRecord<'_>) -> Result<()>,
) -> Result<()> {
    let records = Records::of(page, false)?;
    for slot in 0..page.header.slot_count {
        let visited = match records.row(slot)? {
            Some(Record::Plain(record)) => visit(&record),
            Some(Record::Compressed(_)) => {
                Err(error!(Malformed, "expected a row of a system table, found a compressed one"))
            }
            None => Ok(()),
        };
        visited.map_err(|error| records.placed(error, slot))?;
    }
    Ok(())
}
