//! `inspect`: a line for each field of a value.

use std::io::{Read, Write};
use std::path::Path;

use sqltypes::cell::{explain_cut, inspect, is_null_word, tidy, value_in_text};
use sqltypes_core::internal::{Field, to_hex};

use crate::args::InspectArgs;
use crate::failure::{Failure, Result, with_flags};
use crate::streams::{create, open};
use crate::value_input::value_in_file;

/// How many of a field's bytes are shown.
const SHOWN: usize = 16;

pub(crate) fn run(args: &InspectArgs) -> Result<()> {
    let bytes = read(args)?.ok_or_else(|| Failure::data("NULL has no bytes to inspect"))?;
    let mut out = create(None, None)?;
    let mut written = writeln!(out, "offset  {:35}  meaning", "bytes");
    let mut line = |field: Field| {
        let raw = &bytes[field.bytes.clone()];
        let hex = to_hex(&raw[..raw.len().min(SHOWN)]) + if raw.len() > SHOWN { "..." } else { "" };
        if written.is_ok() {
            written = writeln!(out, "{:6}  {hex:35}  {}", field.bytes.start, field.meaning);
        }
    };
    let verdict = inspect(args.sql_type, &bytes, &mut line);
    if let Err((start, error)) = &verdict {
        line(Field {
            bytes: *start..bytes.len(),
            meaning: format!("ERROR: {}", with_flags(error.message())),
        });
    }
    written?;
    out.finish()?;
    Ok(verdict.map_err(|(_, error)| explain_cut(error, 0, bytes.len()))?)
}

fn read(args: &InspectArgs) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match args.value.as_deref().map(tidy) {
        Some(text) if is_null_word(text) => Ok(None),
        Some(text) => Ok(Some(value_in_text(text, args.sql_type, args.base64)?)),
        None => {
            open(args.file.as_deref().unwrap_or(Path::new("-")))?.0.read_to_end(&mut bytes)?;
            value_in_file(bytes, args.sql_type, args.base64)
        }
    }
}
