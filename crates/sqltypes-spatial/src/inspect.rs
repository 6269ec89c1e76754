//! Each field's bytes and meaning.

use sqltypes_core::Field;
use sqltypes_core::Result;

use crate::Kind;
use crate::read::grammar::has_segments;
use crate::read::tables::xy;
use crate::wire::{FIGURE_SIZE, Flags, NULL_SRID, POINT_SIZE, SHAPE_SIZE, ShapeType};

/// Reports the fields up to and including the first fault, which it returns.
///
/// # Errors
///
/// Those of [`Spatial::from_bytes`](crate::Spatial::from_bytes).
pub fn inspect<K: Kind>(bytes: &[u8], mut report: impl FnMut(Field)) -> Result<()> {
    let report: &mut dyn FnMut(Field) = &mut report;
    let verdict = crate::Spatial::<K, &[u8]>::from_nullable_bytes(bytes).map(drop);
    let fault = verdict.as_ref().err().filter(|error| error.kind() != crate::ErrorKind::Truncated);
    let last = fault.and_then(|error| error.offset()).map_or(bytes.len(), |offset| offset as usize);
    let mut lister = Lister { bytes, offset: 0, last, report };
    if lister.list(K::GEODETIC).is_some() && verdict.is_ok() && lister.offset < bytes.len() {
        (lister.report)(Field { bytes: lister.offset..bytes.len(), meaning: "padding".into() });
    }
    verdict
}

struct Lister<'a> {
    bytes: &'a [u8],
    offset: usize,
    /// No field that starts after this is listed.
    last: usize,
    report: &'a mut dyn FnMut(Field),
}

impl Lister<'_> {
    fn field<const N: usize>(
        &mut self,
        meaning: impl FnOnce([u8; N]) -> String,
    ) -> Option<[u8; N]> {
        let raw = *self.bytes[self.offset..].first_chunk().filter(|_| self.offset <= self.last)?;
        (self.report)(Field { bytes: self.offset..self.offset + N, meaning: meaning(raw) });
        self.offset += N;
        Some(raw)
    }

    fn count(&mut self, what: &str) -> Option<u32> {
        self.field(|raw| format!("{what} count {}", u32::from_le_bytes(raw)))
            .map(u32::from_le_bytes)
    }

    fn list(&mut self, geodetic: bool) -> Option<()> {
        let srid = self.field(|raw| match i32::from_le_bytes(raw) {
            NULL_SRID => "SRID -1: NULL".into(),
            srid => format!("SRID {srid}"),
        })?;
        if srid == NULL_SRID.to_le_bytes() {
            return Some(());
        }
        let [version] = self.field(|[version]| format!("version {version}"))?;
        let [flags] = self.field(|[flags]| describe_flags(flags))?;
        let flags = Flags(flags);
        let points = if !flags.has(Flags::SHORTCUTS) {
            self.count("point")?
        } else {
            2 - u32::from(flags.has(Flags::ONE_POINT))
        };
        let names = if geodetic { ["latitude", "longitude"] } else { ["x", "y"] };
        for index in 0..points {
            self.field::<POINT_SIZE>(|raw| {
                let [first, second] = xy(&raw, false);
                format!("point {index}: {} {first:?}, {} {second:?}", names[0], names[1])
            })?;
        }
        for (bit, name) in [(Flags::Z, "Z"), (Flags::M, "M")] {
            for index in 0..if flags.has(bit) { points } else { 0 } {
                self.field(|raw| match f64::from_le_bytes(raw) {
                    value if value.is_nan() => format!("{name} {index}: NULL"),
                    value => format!("{name} {index}: {value:?}"),
                })?;
            }
        }
        if flags.has(Flags::SHORTCUTS) { Some(()) } else { self.list_tables(version) }
    }

    fn list_tables(&mut self, version: u8) -> Option<()> {
        let attributes = match version {
            1 => ["later ring", "point or line", "first ring", "unknown"],
            _ => ["unknown", "straight", "circular", "compound"],
        };
        let figures = self.count("figure")?;
        let start = self.offset;
        for index in 0..figures {
            self.field::<FIGURE_SIZE>(|[code, first @ ..]| {
                let kind = name(&attributes, code);
                let first = i32::from_le_bytes(first);
                format!("figure {index}: {kind}, from point {first}")
            })?;
        }
        let segmented = has_segments(version, &self.bytes[start..self.offset]);
        for index in 0..self.count("shape")? {
            self.field::<SHAPE_SIZE>(|[p0, p1, p2, p3, figure @ .., code]| {
                let kind = ShapeType::from_code(code).map_or("unknown", ShapeType::keyword);
                let parent = i32::from_le_bytes([p0, p1, p2, p3]);
                let figure = i32::from_le_bytes(figure);
                format!("shape {index}: {kind}, parent {parent}, from figure {figure}")
            })?;
        }
        let kinds = ["line", "arc", "line that opens a part", "arc that opens a part"];
        for index in 0..if segmented { self.count("segment")? } else { 0 } {
            self.field(|[code]| format!("segment {index}: {}", name(&kinds, code)))?;
        }
        Some(())
    }
}

fn name(names: &[&'static str], code: u8) -> &'static str {
    names.get(usize::from(code)).unwrap_or(&"unknown")
}

fn describe_flags(flags: u8) -> String {
    let names =
        ["Z", "M", "V (valid)", "P (one point)", "L (one segment)", "H (over a hemisphere)"];
    let set: Vec<_> =
        (0..8).filter(|bit| flags >> bit & 1 == 1).map(|bit| name(&names, bit)).collect();
    let listed = if set.is_empty() { "none".into() } else { set.join(", ") };
    if Flags(flags).has(Flags::VALID) {
        return format!("flags: {listed}");
    }
    format!("flags: {listed}; V is clear, so the server takes the shape as not valid")
}
