//! A batch as the values that SQLite stores. Any thread can make them, and one thread inserts them.

use std::collections::BTreeSet;

use arrow_array::temporal_conversions::timestamp_us_to_datetime;
use geopackage_core::curve;
use geopackage_core::gpb::{Envelope, encode_header_into};
use rusqlite::types::ValueRef;
use sqltypes::spatial::ShapeType;
use sqltypes::{Result, ShapeFacts};
use sqltypes_core::error;
use sqltypes_core::text::push_hex;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::database::shape_summary::ShapeSummary;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::sink::Render;
use sqltypes_table_batch::times::{SpelledTime, TimeLosses, microseconds_in_utc};

use super::GEOPACKAGE;
use super::columns::{LayerColumn, LayerContent};
use super::systems::system_of;

/// A double gives back every decimal number that has no more digits than this.
const EXACT_DIGITS: usize = 15;

/// A DATETIME has milliseconds.
const TIME_DIGITS: usize = 3;

pub struct RowsRenderer(Vec<LayerContent>);

#[derive(Default)]
pub struct Rows {
    pub(super) count: usize,
    /// All the values of the first column, then those of the second, and so on.
    values: Vec<Stored>,
    /// The texts and the blobs.
    bytes: Vec<u8>,
    /// The row of each shape that is not empty, with its west, east, south and north.
    pub(super) boxes: Vec<(usize, [f64; 4])>,
    pub(super) shapes: ShapeSummary,
    /// The types with arcs that occur, which the file must announce.
    pub(super) curve_types: BTreeSet<&'static str>,
    /// The decimal columns with a value that no double holds.
    pub(super) long_decimals: BTreeSet<usize>,
}

/// A text or a blob is given by where it starts and ends in the bytes.
#[derive(Clone, Copy)]
enum Stored {
    Null,
    Integer(i64),
    Real(f64),
    Text(usize, usize),
    Blob(usize, usize),
}

/// What the values of one column of a batch have lost.
#[derive(Default)]
struct Losses {
    time: TimeLosses,
    has_nan: bool,
    has_nul: bool,
    has_other_type: bool,
}

impl RowsRenderer {
    pub(super) fn new(columns: &[LayerColumn]) -> Self {
        Self(columns.iter().map(|column| column.content).collect())
    }
}

impl Render for RowsRenderer {
    type Rows = Rows;

    fn render(&self, batch: &mut Batch) -> Result<Rows> {
        let mut rows = Rows { count: batch.rows, ..Rows::default() };
        rows.values.reserve(batch.rows * self.0.len());
        for (column, &content) in self.0.iter().enumerate() {
            let cells = batch.columns[column].cells()?;
            let facts = batch.shapes.iter().find(|(own, _)| *own == column);
            if let (LayerContent::Shapes, Some((_, facts))) = (content, facts) {
                rows.add_shapes(&cells, facts)?;
                continue;
            }
            let mut losses = Losses::default();
            for row in 0..batch.rows {
                let value = rows.stored(&cells, row, content, &mut losses);
                if matches!((content, value), (LayerContent::Decimal(_), Stored::Text(..))) {
                    rows.long_decimals.insert(column);
                }
                rows.values.push(value);
            }
            batch.remarks.extend(losses.warnings().into_iter().map(|warning| (column, warning)));
        }
        Ok(rows)
    }
}

impl Rows {
    pub(super) fn value(&self, row: usize, column: usize) -> ValueRef<'_> {
        match self.values[column * self.count + row] {
            Stored::Null => ValueRef::Null,
            Stored::Integer(number) => ValueRef::Integer(number),
            Stored::Real(number) => ValueRef::Real(number),
            Stored::Text(start, end) => ValueRef::Text(&self.bytes[start..end]),
            Stored::Blob(start, end) => ValueRef::Blob(&self.bytes[start..end]),
        }
    }

    fn add_shapes(&mut self, cells: &Cells, facts: &[Option<ShapeFacts>]) -> Result<()> {
        self.shapes = ShapeSummary::of(facts);
        for (row, shape) in facts.iter().enumerate() {
            let Some(shape) = shape else {
                self.values.push(Stored::Null);
                continue;
            };
            let wkb = cells.bytes(row);
            let scanned = curve::scan(wkb).map_err(|cause| {
                error!(Unrepresentable, "{GEOPACKAGE} cannot hold a shape: {cause}")
            })?;
            self.curve_types.extend(scanned.extension_types.iter().map(|name| name.as_str()));
            self.boxes.extend(scanned.xy_envelope.map(|sides| (row, sides)));
            // A point is its own box, so none is stored for it.
            let sides = scanned.xy_envelope.filter(|_| shape.shape_type != ShapeType::Point);
            let envelope = sides.map_or(Envelope::None, Envelope::Xy);
            let start = self.bytes.len();
            let system = system_of(shape.srid);
            encode_header_into(&mut self.bytes, system, &envelope, scanned.empty, false);
            self.bytes.extend_from_slice(wkb);
            self.values.push(Stored::Blob(start, self.bytes.len()));
        }
        Ok(())
    }

    fn stored(
        &mut self,
        cells: &Cells,
        row: usize,
        content: LayerContent,
        losses: &mut Losses,
    ) -> Stored {
        let text = cells.text(row);
        let typed = match (cells.kind(row), content) {
            (Kind::Null | Kind::Absent, _) => Some(Stored::Null),
            (Kind::Bare, _) if text.is_empty() => Some(Stored::Null),
            (_, LayerContent::Bytes | LayerContent::Shapes) => Some(self.blob(cells.bytes(row))),
            (Kind::Binary, _) => {
                let mut hex = String::from("0x");
                push_hex(&mut hex, cells.bytes(row));
                Some(self.text(&hex))
            }
            (_, LayerContent::Text) => {
                losses.has_nul |= text.contains('\0');
                Some(self.text(text))
            }
            (_, LayerContent::Boolean) => boolean(text).map(|truth| Stored::Integer(truth.into())),
            (_, LayerContent::Integer) => text.parse().ok().map(Stored::Integer),
            (_, LayerContent::Single) => text.parse::<f32>().ok().map(|it| Stored::Real(it.into())),
            (_, LayerContent::Decimal(_)) if significant_digits(text) > EXACT_DIGITS => {
                Some(self.text(text))
            }
            (_, LayerContent::Double | LayerContent::Decimal(_)) => {
                text.parse().ok().map(Stored::Real)
            }
            (_, LayerContent::DateTime) => {
                in_utc(text, &mut losses.time).map(|time| self.text(&time))
            }
        };
        losses.has_nan |= matches!(typed, Some(Stored::Real(number)) if number.is_nan());
        losses.has_other_type |= typed.is_none();
        typed.unwrap_or_else(|| self.text(text))
    }

    fn text(&mut self, text: &str) -> Stored {
        self.bytes.extend_from_slice(text.as_bytes());
        Stored::Text(self.bytes.len() - text.len(), self.bytes.len())
    }

    fn blob(&mut self, bytes: &[u8]) -> Stored {
        self.bytes.extend_from_slice(bytes);
        Stored::Blob(self.bytes.len() - bytes.len(), self.bytes.len())
    }
}

impl Losses {
    fn warnings(&self) -> Vec<Notice> {
        let mut warnings = self.time.warnings(GEOPACKAGE, TIME_DIGITS);
        if self.has_nan {
            warnings.push(Notice::doubtful("SQLite has no NaN, so each becomes NULL"));
        }
        if self.has_nul {
            warnings.push(Notice::doubtful(
                "a text has a NUL, which is stored, but at which a GIS ends that text",
            ));
        }
        if self.has_other_type {
            warnings
                .push(Notice::doubtful("a value does not have its column's type, and stays text"));
        }
        warnings
    }
}

fn boolean(text: &str) -> Option<bool> {
    if text == "1" || text.eq_ignore_ascii_case("true") {
        return Some(true);
    }
    (text == "0" || text.eq_ignore_ascii_case("false")).then_some(false)
}

fn significant_digits(number: &str) -> usize {
    let significant = number.trim_matches(['-', '0', '.']);
    significant.bytes().filter(u8::is_ascii_digit).count()
}

/// Spells a time as the standard demands, such as `2024-03-04T05:06:07.123Z`.
fn in_utc(text: &str, losses: &mut TimeLosses) -> Option<String> {
    let time = SpelledTime::new(text).cut(TIME_DIGITS, losses);
    let is_spelled_whole = time.whole.len() == 19 && time.whole.as_bytes()[10] == b'T';
    if is_spelled_whole && time.is_in_utc() {
        return Some(format!("{}.{:0<TIME_DIGITS$}Z", time.whole, time.fraction));
    }
    let moment = timestamp_us_to_datetime(microseconds_in_utc(text)?)?;
    Some(moment.format("%Y-%m-%dT%H:%M:%S%.3fZ").to_string())
}
