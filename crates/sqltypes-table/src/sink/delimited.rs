//! CSV and TSV.

use std::borrow::Cow;

use sqltypes::Format;
use sqltypes_core::internal::push_hex;
use wide::u8x16;

use crate::batch::Batch;
use crate::batch::cells::{Cells, Kind};
use crate::form::Form;
use crate::plan::Plan;

pub(crate) struct Delimited {
    separator: u8,
    guard_formulas: bool,
    /// bcp writes no bytes as a NUL, since nothing at all is NULL.
    for_bcp: bool,
    /// Alone on its line a NULL is an empty row, which readers skip. It is written as `""` unless
    /// that is a value of the column.
    quotes_lone_null: bool,
    /// Which columns pass through, and so print their bytes after `0x`.
    passes: Vec<bool>,
}

impl Delimited {
    /// CSV of columns that all pass through.
    pub(crate) fn plain(width: usize) -> Self {
        Self {
            separator: b',',
            guard_formulas: false,
            for_bcp: false,
            quotes_lone_null: true,
            passes: vec![true; width],
        }
    }

    pub(super) fn new(plan: &Plan) -> Self {
        let (options, columns) = (&plan.layout.options, 0..plan.layout.columns.len());
        let may_be_empty =
            |column| matches!(plan.format(column), Some(Format::Ltree | Format::Xml));
        Self {
            separator: if plan.layout.form == Some(Form::Tsv) { b'\t' } else { b',' },
            guard_formulas: options.guard_formulas,
            for_bcp: options.encode,
            quotes_lone_null: !options.encode && !columns.clone().any(may_be_empty),
            passes: columns.map(|column| plan.converter(column).is_none()).collect(),
        }
    }

    pub(crate) fn header<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<u8> {
        let mut out = Vec::new();
        for name in names {
            self.text(&mut out, name);
            out.push(self.separator);
        }
        out.pop();
        out.push(b'\n');
        out
    }

    pub(crate) fn render(&self, columns: &[Cow<'_, Cells>], batch: &Batch) -> Vec<u8> {
        let (mut out, mut hex) = (Vec::with_capacity(batch.size + batch.size / 4), String::new());
        let columns: Vec<(&Cells, bool)> =
            columns.iter().map(|it| &**it).zip(self.passes.iter().copied()).collect();
        for row in 0..batch.rows {
            let start = out.len();
            for &(cells, passes) in &columns {
                match cells.padded(row) {
                    (Kind::Null | Kind::Absent | Kind::Bare, _, 0) => {}
                    (Kind::Nul, ..) if self.for_bcp => out.push(0),
                    (Kind::Binary, _, 0) if self.for_bcp && !passes => out.push(0),
                    (Kind::Binary, bytes, length) => {
                        hex.clear();
                        hex.extend(passes.then_some("0x"));
                        push_hex(&mut hex, &bytes[..length]);
                        out.extend(hex.as_bytes());
                    }
                    (_, bytes, length @ 1..)
                        if !self.guard_formulas && self.copy_if_plain(&mut out, bytes, length) => {}
                    _ => self.text(&mut out, cells.text(row)),
                }
                out.push(self.separator);
            }
            out.truncate(start.max(out.len().saturating_sub(1)));
            if self.quotes_lone_null && out.len() == start {
                out.extend(b"\"\"");
            }
            out.push(b'\n');
        }
        out
    }

    /// Most cells are short and need no quotes, so it copies whole blocks while it looks at them.
    #[inline]
    fn copy_if_plain(&self, out: &mut Vec<u8>, padded: &[u8], length: usize) -> bool {
        let start = out.len();
        for block in padded.as_chunks::<16>().0 {
            let (bytes, left) = (u8x16::new(*block), start + length - out.len());
            let is = |byte: u8| bytes.cmp_eq(u8x16::splat(byte));
            let plain = (is(self.separator) | is(b'"') | is(b'\n') | is(b'\r'))
                .move_mask()
                .trailing_zeros() as usize;
            if plain < left.min(16) {
                break;
            }
            out.extend_from_slice(block);
            if left <= 16 {
                out.truncate(start + length);
                return true;
            }
        }
        out.truncate(start);
        false
    }

    /// Empty text is quoted, which is how PostgreSQL tells it from NULL.
    fn text(&self, out: &mut Vec<u8>, text: &str) {
        let is_formula = self.guard_formulas && is_formula(text);
        let is_special = |byte: u8| byte == self.separator || matches!(byte, b'"' | b'\n' | b'\r');
        if !is_formula && !text.is_empty() && !text.bytes().any(is_special) {
            return out.extend(text.as_bytes());
        }
        out.push(b'"');
        out.extend(is_formula.then_some(b'\''));
        for part in text.split_inclusive('"') {
            out.extend(part.as_bytes());
            out.extend(part.ends_with('"').then_some(b'"'));
        }
        out.push(b'"');
    }
}

/// A signed number is no formula.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start_matches(' ');
    start.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !start.parse::<f64>().is_ok_and(f64::is_finite)
}
