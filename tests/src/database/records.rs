//! Where a table's columns lie in a record, and the records of its rows.

use super::large::LargeValues;
use super::table::{Cell, State, Table};
use super::{put, u16_bytes};

const IS_POINTER: usize = 0x8000;

/// Where a stored column lies.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The column's index in its table.
    pub(super) column: usize,
    /// A negative one counts the variable parts.
    pub(super) offset: i16,
    pub(super) null_bit: u16,
    pub(super) bit: u8,
}

/// A value as its record holds it, and whether it only points at the real one.
type Part = (Vec<u8>, bool);

pub(super) fn places(table: &Table) -> Vec<Place> {
    let (mut fixed_end, mut parts, mut null_bit) = (4, 0, 0);
    let mut last_bit: Option<Place> = None;
    let mut places = Vec::new();
    for (index, column) in table.columns.iter().enumerate().filter(|(_, it)| !it.is("computed")) {
        let mut place = Place { column: index, ..Place::default() };
        if !column.is("sparse") {
            null_bit += 1;
            place.null_bit = null_bit;
            let shared_byte = last_bit.filter(|last| column.type_code == 104 && last.bit < 7);
            if !column.is_fixed || table.compression != 0 {
                parts += 1;
                place.offset = -parts;
            } else if let Some(last) = shared_byte {
                (place.offset, place.bit) = (last.offset, last.bit + 1);
            } else {
                place.offset = fixed_end;
                fixed_end += column.length as i16;
            }
            last_bit = if column.type_code == 104 { Some(place) } else { last_bit };
        }
        places.push(place);
    }
    places
}

/// The records of a row: its own, and its stub if it has moved. It has a cell for each stored column.
pub(super) fn records(
    table: &Table,
    places: &[Place],
    state: State,
    cells: &[Cell],
    large: &mut LargeValues<'_>,
) -> Vec<Vec<u8>> {
    let part = |cell: &Cell| match cell {
        Cell::Null => None,
        Cell::Bytes(bytes) => Some((bytes.clone(), false)),
        Cell::Large(bytes) => Some((large.with_root_in_row(bytes), true)),
        Cell::Text(bytes) => Some((large.with_text_pointer(bytes.as_deref()), true)),
    };
    let parts: Vec<Option<Part>> = cells.iter().map(part).collect();
    if table.compression != 0 {
        return vec![compressed_record(state, &parts)];
    }
    let stub = (state == State::Moved).then(|| vec![4, 0, 0, 0, 0, 0, 0, 0, 0]);
    stub.into_iter().chain([plain_record(table, places, state, parts)]).collect()
}

/// A record that has only a fixed part.
pub(super) fn fixed_record(fixed_part: &[u8]) -> Vec<u8> {
    [&[0, 0], &u16_bytes(4 + fixed_part.len()), fixed_part].concat()
}

fn plain_record(
    table: &Table,
    places: &[Place],
    state: State,
    cells: Vec<Option<Part>>,
) -> Vec<u8> {
    let mut record = vec![0; 4];
    let mut nulls = Vec::new();
    let mut parts: Vec<Part> = Vec::new();
    let mut sparse = Vec::new();
    for (place, cell) in places.iter().zip(cells) {
        let column = &table.columns[place.column];
        if column.is("sparse") {
            sparse.extend(cell.map(|part| (place.column + 1, part)));
            continue;
        }
        nulls.push(cell.is_none());
        let (mut bytes, is_pointer) = cell.unwrap_or_default();
        let Ok(offset) = usize::try_from(place.offset) else {
            parts.push((bytes, is_pointer));
            continue;
        };
        bytes.resize(column.length as usize, 0);
        bytes[0] = bytes[0] << place.bit | record.get(offset).unwrap_or(&0);
        put(&mut record, offset, &bytes);
    }
    parts.extend((!sparse.is_empty()).then(|| (sparse_vector(sparse), true)));
    parts.extend((state == State::Moved).then(|| (vec![0, 4, 0, 0, 0, 0, 0, 0, 0, 0], true)));
    while parts.pop_if(|(bytes, _)| bytes.is_empty()).is_some() {}
    let kind = match state {
        State::Moved => 1,
        State::Ghost => 6,
        State::Live | State::Freed => 0,
    };
    record[0] = 0x10 | kind << 1 | if parts.is_empty() { 0 } else { 0x20 };
    let fixed_end = u16_bytes(record.len());
    put(&mut record, 2, &fixed_end);
    record.extend(u16_bytes(nulls.len()));
    record.extend(
        nulls.chunks(8).map(|eight| {
            eight.iter().rev().fold(0, |bits, is_null| bits << 1 | u8::from(*is_null))
        }),
    );
    if !parts.is_empty() {
        record.extend(u16_bytes(parts.len()));
        record.extend(ends_and_values(&parts, record.len() + 2 * parts.len()));
    }
    record
}

/// The end of each part, if the first starts at `start`, and then the parts.
fn ends_and_values(parts: &[Part], start: usize) -> Vec<u8> {
    let mut end = start;
    let mut bytes = Vec::new();
    for (value, is_pointer) in parts {
        end += value.len();
        bytes.extend(u16_bytes(end | if *is_pointer { IS_POINTER } else { 0 }));
    }
    bytes.extend(parts.iter().flat_map(|(value, _)| value));
    bytes
}

fn sparse_vector(cells: Vec<(usize, Part)>) -> Vec<u8> {
    let (ids, parts): (Vec<usize>, Vec<Part>) = cells.into_iter().unzip();
    let start: Vec<u8> = [5, ids.len()].into_iter().chain(ids).flat_map(u16_bytes).collect();
    let values = ends_and_values(&parts, start.len() + 2 * parts.len());
    [start, values].concat()
}

/// The cells must be in their compressed forms, and fewer than 31.
fn compressed_record(state: State, cells: &[Option<Part>]) -> Vec<u8> {
    let (mut codes, mut short, mut long) = (Vec::new(), Vec::new(), Vec::new());
    for cell in cells {
        codes.push(match cell {
            None => 0,
            Some((bytes, false)) if bytes.len() <= 8 => {
                short.extend(bytes);
                bytes.len() as u8 + 1
            }
            Some(part) => {
                long.push(part.clone());
                10
            }
        });
    }
    let ghost_bit = if state == State::Ghost { 4 } else { 0 };
    let mut record =
        vec![1 | ghost_bit | if long.is_empty() { 0 } else { 0x20 }, cells.len() as u8];
    record.extend(codes.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 4));
    record.extend::<Vec<u8>>(short);
    if !long.is_empty() {
        record.push(1);
        record.extend(u16_bytes(long.len()));
        record.extend(ends_and_values(&long, 0));
    }
    record
}
