//! Recognising a column that nobody declared.

use std::borrow::Cow;

use sqltypes::spatial::{GeographyRef, GeometryRef, Validity};
use sqltypes::{Cell, CellConverter, Decoder, Encoder, Output, Result, Spelling, SqlType};
use sqltypes_core::error;
use sqltypes_core::message::{excerpt, hint_with};
use sqltypes_core::text::{may_be_geography_srid, tidy};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::Cells;
use sqltypes_table_batch::batch::field::{Field, is_geoarrow, name_for_request};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;

/// What a column's first values look like.
pub enum Likeness {
    Nothing,
    /// The text that PowerShell writes in place of bytes.
    LostBytes,
    Sure(SqlType),
    /// Either type would take the bytes, but as geometry a latitude would be past the pole.
    GeographyByItsAxes,
    /// Geography or geometry, with the first value.
    EitherShape(Vec<u8>),
}

/// Gives a column of the sample. A type that has no text gives nothing, and so is no candidate.
pub fn sampled<'a>(sample: &[&'a Batch], column: usize) -> Vec<Cow<'a, Cells>> {
    sample.iter().filter_map(|batch| batch.columns.get(column)?.cells().ok()).collect()
}

fn first_values<'a>(cells: &'a [Cow<'_, Cells>]) -> Vec<Cell<'a>> {
    cells
        .iter()
        .flat_map(|it| it.present())
        .filter(|cell| cell.has_content())
        .take(CellConverter::SAMPLE)
        .collect()
}

fn text_of(cell: Cell<'_>) -> &str {
    match cell {
        Cell::Field(text) | Cell::String(text) => tidy(text),
        Cell::Bytes(_) => "",
    }
}

/// Decodes each value to bytes, using whichever spelling suits this type best.
fn values_as(sql_type: SqlType, sample: &[Cell<'_>]) -> Vec<Vec<u8>> {
    let texts: Vec<_> = sample.iter().map(|cell| text_of(*cell)).collect();
    // No shape and no Binary XML is this short, so most columns need not be decoded at all.
    let is_candidate = texts.iter().any(|text| text.len() >= 8);
    let spelling = is_candidate
        .then(|| Spelling::of_column(sql_type, &texts))
        .filter(|it| *it != Spelling::Text);
    let bytes_of = |cell: &Cell<'_>| match cell {
        Cell::Bytes(raw) => Some(raw.to_vec()),
        _ => {
            let mut bytes = Vec::new();
            spelling?.decode(text_of(*cell), &mut bytes).ok().map(|()| bytes)
        }
    };
    sample.iter().filter_map(bytes_of).collect()
}

/// The column's type, if its bytes leave no doubt. It fails if they are spatial, but of either type.
pub(crate) fn guess(
    fields: &[Field],
    index: usize,
    sample: &[&Batch],
    reporter: &Reporter,
) -> Result<Option<SqlType>> {
    let name = excerpt(fields[index].name());
    let request = |sentence, wanted| {
        hint_with(sentence, "column", format!("{}={wanted}", name_for_request(fields, index)))
    };
    match likeness(&sampled(sample, index)) {
        Likeness::Nothing => Ok(None),
        Likeness::Sure(sql_type) => Ok(Some(sql_type)),
        Likeness::LostBytes => {
            let text = format!("column {name} has the text System.Byte[], which PowerShell writes in place of bytes");
            reporter.tell(&Notice::doubtful(text));
            Ok(None)
        }
        Likeness::GeographyByItsAxes => {
            let text = format!("column {name} is read as geography, since its SRID is 4326, and a second number is past 90");
            reporter.tell(&Notice::new(NoticeKind::Guess, text).with_hint(request("{} overrides that", "geometry")));
            Ok(Some(SqlType::Geography))
        }
        Likeness::EitherShape(first) => Err(error!(
            InvalidArgument,
            "column {name} could be geography or geometry; the bytes do not say which. Its first value is\n  \
             {}  as geography\n  {}  as geometry\nand only you know the column's type",
            reading(SqlType::Geography, &first),
            reading(SqlType::Geometry, &first),
        )
        .with_hint(request("give {}", "geography"))
        .with_hint(request("or {}", "geometry"))
        .with_hint(request("or leave it as it is with {}", "keep"))),
    }
}

pub fn likeness(cells: &[Cow<'_, Cells>]) -> Likeness {
    let sample = first_values(cells);
    // Some values may be damaged, but most of a column must agree.
    let is_most = |count: usize| count > 0 && count * 2 >= sample.len();
    let is_xml = |bytes: &&Vec<u8>| bytes.starts_with(&[0xDF, 0xFF]) && SqlType::Xml.takes(bytes);
    if is_most(values_as(SqlType::Xml, &sample).iter().filter(is_xml).count()) {
        return Likeness::Sure(SqlType::Xml);
    }
    let mut shapes = values_as(SqlType::Geometry, &sample);
    shapes.retain(|bytes| SqlType::Geometry.takes(bytes) || may_be_geography(bytes));
    if !is_most(shapes.len()) {
        let has_lost_bytes = sample.iter().any(|cell| text_of(*cell) == "System.Byte[]");
        return if has_lost_bytes { Likeness::LostBytes } else { Likeness::Nothing };
    }
    let all_may_be_geometry = shapes.iter().all(|bytes| SqlType::Geometry.takes(bytes));
    let all_may_be_geography = shapes.iter().all(|bytes| may_be_geography(bytes));
    match (all_may_be_geometry, all_may_be_geography) {
        (true, false) => Likeness::Sure(SqlType::Geometry),
        (false, true) => Likeness::Sure(SqlType::Geography),
        (true, true) if has_longitude_second(&shapes) => Likeness::GeographyByItsAxes,
        _ => Likeness::EitherShape(shapes.swap_remove(0)),
    }
}

/// Whether the server could have written these bytes for a geography column.
fn may_be_geography(bytes: &[u8]) -> bool {
    GeographyRef::from_bytes(bytes).is_ok_and(|value| may_be_geography_srid(value.srid()))
}

/// Whether the second stored number can only be a longitude, since as a latitude it would be past
/// the pole.
fn has_longitude_second(values: &[Vec<u8>]) -> bool {
    let is_past_pole = |bytes: &Vec<u8>| {
        let bounds = GeometryRef::from_bytes(bytes).ok().and_then(|it| it.bounds());
        bounds.is_some_and(|it| it.min_y < -90.0 || it.max_y > 90.0)
    };
    values.iter().all(|bytes| bytes.starts_with(&4326_i32.to_le_bytes()))
        && values.iter().any(is_past_pole)
}

fn reading(sql_type: SqlType, bytes: &[u8]) -> String {
    const SHOWN: usize = 72;
    match Decoder::new(sql_type).decode(bytes).map(|converted| converted.output) {
        Ok(Output::Text(text)) if text.len() > SHOWN => format!("{}...", &text[..SHOWN]),
        Ok(Output::Text(text)) => text.into(),
        _ => "not readable".into(),
    }
}

/// The type that a column of text, WKB or GeoArrow could be encoded as. Any shape counts as geometry.
pub fn type_to_encode(field: &Field, cells: &[Cow<'_, Cells>]) -> Option<SqlType> {
    if is_geoarrow(&field.arrow) {
        return Some(SqlType::Geometry);
    }
    let mut sample = first_values(cells);
    sample.truncate(20);
    let mut shapes = Encoder::new(SqlType::Geometry).validity(Validity::Invalid);
    let type_of = |cell: &Cell<'_>| match *cell {
        Cell::Bytes(bytes) => shapes.encode_bytes(bytes).ok().map(|_| SqlType::Geometry),
        _ => SqlType::of_text(text_of(*cell))
            .or_else(|| shapes.encode(text_of(*cell)).ok().map(|_| SqlType::Geometry)),
    };
    let types: Vec<_> = sample.iter().filter_map(type_of).collect();
    types.first().copied().filter(|_| types.len() * 2 >= sample.len())
}

/// Whether nearly all cells are hex of good hierarchyids. That proves little, since most short hex
/// is.
pub fn may_be_hierarchyid(cells: &[Cow<'_, Cells>]) -> bool {
    let sample = first_values(cells);
    let is_good = |cell: &&Cell<'_>| match cell {
        Cell::Bytes(bytes) => SqlType::HierarchyId.takes(bytes),
        _ => Spelling::BareHex.spells(SqlType::HierarchyId, text_of(**cell)),
    };
    let has_letters = sample.iter().any(|cell| text_of(*cell).parse::<f64>().is_err());
    has_letters && sample.iter().filter(is_good).count() * 10 > sample.len() * 9
}
