//! Recognising a column that nobody declared.

use std::borrow::Cow;

use sqltypes::cell::{Raw, SAMPLE_VALUES, Spelling, is_of_type, may_be_geography, text_type, tidy};
use sqltypes::{Decoder, Output, Result, SqlType};
use sqltypes_core::bail;
use sqltypes_core::internal::excerpt;

use crate::batch::Batch;
use crate::batch::cells::Cells;
use crate::batch::field::{Field, is_geoarrow};
use crate::event::Event;
use crate::options::Options;

/// One column of the sample.
pub(crate) fn sampled<'a>(sample: &[&'a Batch], column: usize) -> Result<Vec<Cow<'a, Cells>>> {
    // A type that has no text is no candidate.
    Ok(sample.iter().filter_map(|batch| batch.columns.get(column)?.cells().ok()).collect())
}

fn first_values<'a>(cells: &'a [Cow<'_, Cells>]) -> Vec<Raw<'a>> {
    cells
        .iter()
        .flat_map(|it| it.raws())
        .filter(|cell| cell.has_content())
        .take(SAMPLE_VALUES)
        .collect()
}

fn text_of(cell: Raw<'_>) -> &str {
    match cell {
        Raw::Field(text) | Raw::String(text) => tidy(text),
        Raw::Bytes(_) => "",
    }
}

/// The bytes of each value, in the spelling that suits this type best.
fn values_as(sql_type: SqlType, sample: &[Raw<'_>]) -> Vec<Vec<u8>> {
    let texts: Vec<_> = sample.iter().map(|cell| text_of(*cell)).collect();
    // No shape and no Binary XML is this short, which spares most columns the trial.
    let is_candidate = texts.iter().any(|text| text.len() >= 8);
    let spelling = is_candidate
        .then(|| Spelling::of_column(sql_type, &texts))
        .filter(|it| *it != Spelling::Text);
    let bytes_of = |cell: &Raw<'_>| match cell {
        Raw::Bytes(raw) => Some(raw.to_vec()),
        _ => {
            let mut bytes = Vec::new();
            spelling?.decode(text_of(*cell), &mut bytes).ok().map(|()| bytes)
        }
    };
    sample.iter().filter_map(bytes_of).collect()
}

/// How a request would name the column.
pub(super) fn flag(name: &str, index: usize) -> String {
    let is_word =
        name.len() < 40 && name.chars().all(char::is_alphanumeric) && !name.starts_with("column");
    if is_word { name.into() } else { (index + 1).to_string() }
}

/// The column's type, if its bytes leave no doubt. It fails if they are spatial, but of either type.
pub(crate) fn detect(
    name: &str,
    index: usize,
    cells: &[Cow<'_, Cells>],
    options: &Options,
) -> Result<Option<SqlType>> {
    let (sample, flag, name) = (first_values(cells), flag(name, index), excerpt(name));
    if sample.iter().any(|cell| text_of(*cell) == "System.Byte[]") {
        options.tell(Event::Warning(&format!(
            "column {name} has the text System.Byte[], which PowerShell writes in place of bytes"
        )));
    }
    // Some values may be damaged, but most of a column must agree.
    let most = |count: usize| count > 0 && count * 2 >= sample.len();
    let is_xml =
        |bytes: &&Vec<u8>| bytes.starts_with(&[0xDF, 0xFF]) && is_of_type(SqlType::Xml, bytes);
    if most(values_as(SqlType::Xml, &sample).iter().filter(is_xml).count()) {
        return Ok(Some(SqlType::Xml));
    }
    let is_geometry = |bytes: &[u8]| is_of_type(SqlType::Geometry, bytes);
    let mut spatial = values_as(SqlType::Geometry, &sample);
    spatial.retain(|bytes| is_geometry(bytes) || may_be_geography(bytes));
    if !most(spatial.len()) {
        return Ok(None);
    }
    match (spatial.iter().all(|it| is_geometry(it)), spatial.iter().all(|it| may_be_geography(it)))
    {
        (true, false) => Ok(Some(SqlType::Geometry)),
        (false, true) => Ok(Some(SqlType::Geography)),
        (true, true) if has_longitude_second(&spatial) => {
            let why = "its SRID is 4326, and a second number is past 90";
            options.tell(Event::Note(&format!("column {name} is read as geography, since {why}; the option column {flag}=geometry overrides that")));
            Ok(Some(SqlType::Geography))
        }
        _ => bail!(
            InvalidArgument,
            "column {name} could be geography or geometry; the bytes do not say which. Its first value is\n  \
             {}  with the option column {flag}=geography\n  {}  with the option column {flag}=geometry\n\
             or leave it as it is with the option column {flag}=keep",
            reading(SqlType::Geography, &spatial[0]),
            reading(SqlType::Geometry, &spatial[0]),
        ),
    }
}

/// As geometry, such a value would have a latitude past the pole.
fn has_longitude_second(values: &[Vec<u8>]) -> bool {
    let is_past_pole = |bytes: &Vec<u8>| {
        let bounds = sqltypes::spatial::Geometry::from_bytes(bytes).ok().and_then(|it| it.bounds());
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

/// The types that a column of text, WKB or GeoArrow could be encoded as, such as `geometry|geography`.
pub(crate) fn type_to_encode(field: &Field, cells: &[Cow<'_, Cells>]) -> Option<String> {
    let sample = first_values(cells);
    let mut shapes =
        sqltypes::Encoder::new(SqlType::Geometry).validity(sqltypes::spatial::Validity::Invalid);
    let type_of = |cell: &Raw<'_>| match *cell {
        Raw::Bytes(bytes) => shapes.encode_bytes(bytes).ok().map(|_| SqlType::Geometry),
        _ => text_type(text_of(*cell))
            .or_else(|| shapes.encode(text_of(*cell)).ok().map(|_| SqlType::Geometry)),
    };
    let types: Vec<_> = sample.iter().take(20).filter_map(type_of).collect();
    let is_from_gis = is_geoarrow(&field.arrow);
    match types
        .first()
        .filter(|_| types.len() * 2 >= sample.len().min(20))
        .or(is_from_gis.then_some(&SqlType::Geometry))?
    {
        SqlType::Geometry => Some("geometry|geography".into()),
        other => Some(other.to_string()),
    }
}

/// Whether the column is hex that, but for a few cells, is good hierarchyids. Any short hex may be.
pub(crate) fn may_be_hierarchyid(cells: &[Cow<'_, Cells>]) -> bool {
    let sample = first_values(cells);
    let is_good = |cell: &&Raw<'_>| match cell {
        Raw::Bytes(bytes) => is_of_type(SqlType::HierarchyId, bytes),
        _ => Spelling::BareHex.spells(SqlType::HierarchyId, text_of(**cell)),
    };
    let has_letters = sample.iter().any(|cell| text_of(*cell).parse::<f64>().is_err());
    has_letters && sample.iter().filter(is_good).count() * 10 > sample.len() * 9
}
