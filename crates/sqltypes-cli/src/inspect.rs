//! `inspect`: a line for each field of a value.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Args;
use sqltypes::{SqlType, ValueBytes};

use crate::failure::Result;
use crate::streams::{create, open};

/// How many of a field's bytes are shown.
const SHOWN: usize = 16;

#[derive(Args)]
pub(crate) struct InspectArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    sql_type: SqlType,
    /// Hex, with or without 0x. With none, it is all of standard input
    #[arg(conflicts_with = "file")]
    value: Option<String>,
    /// Read the value from a file, raw or as text
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// The value is base64
    #[arg(long)]
    base64: bool,
}

impl InspectArgs {
    pub(crate) fn lacks_input(&self) -> bool {
        self.value.is_none() && self.file.is_none()
    }
}

pub(crate) fn run(args: &InspectArgs) -> Result<()> {
    let value = read(args)?;
    let mut out = create(None, None)?;
    let mut written = writeln!(out, "offset  {:35}  meaning", "bytes");
    let verdict = value.inspect(|field| {
        if written.is_ok() {
            written = write_field(&mut out, value.bytes(), field.bytes, &field.meaning);
        }
    });
    written?;
    if let Err(fault) = &verdict {
        let meaning = format!("ERROR: {}", fault.error.message());
        write_field(&mut out, value.bytes(), fault.start..value.bytes().len(), &meaning)?;
    }
    out.finish()?;
    Ok(verdict.map_err(|fault| fault.error)?)
}

fn read(args: &InspectArgs) -> Result<ValueBytes> {
    if let Some(text) = &args.value {
        return Ok(ValueBytes::from_text(args.sql_type, text, args.base64)?);
    }
    let (mut source, _) = open(args.file.as_deref().unwrap_or(Path::new("-")))?;
    let mut content = Vec::new();
    source.read_to_end(&mut content)?;
    Ok(ValueBytes::from_file(args.sql_type, content, args.base64)?)
}

fn write_field(
    out: &mut impl Write,
    value: &[u8],
    field: Range<usize>,
    meaning: &str,
) -> io::Result<()> {
    let shown = &value[field.start..field.end.min(field.start + SHOWN)];
    let hex = const_hex::encode_upper(shown) + if field.len() > SHOWN { "..." } else { "" };
    writeln!(out, "{:6}  {hex:35}  {meaning}", field.start)
}
