//! The output of `decode` and `encode`: a line for each value.

use std::fmt::Display;
use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use sqltypes::binxml::label_as_utf8;
use sqltypes::{Error, Output};
use sqltypes_table::OutputFile;

use crate::failure::{Failure, Result};
use crate::messages::worded;

/// How bytes are printed.
#[derive(Clone, Copy)]
pub(crate) enum BytesAs {
    /// As GIS tools take WKB.
    BareHex,
    /// As T-SQL takes the server's bytes.
    HexLiteral,
    Base64,
}

pub(crate) struct Printer {
    pub(crate) out: OutputFile<'static>,
    bytes_as: BytesAs,
    /// Whether each line is a JSON object. An error is then a line too, and ends nothing.
    is_json: bool,
    blank_lines: usize,
    has_had_error: bool,
}

impl Printer {
    pub(crate) fn new(out: OutputFile<'static>, bytes_as: BytesAs, is_json: bool) -> Self {
        Self { out, bytes_as, is_json, blank_lines: 0, has_had_error: false }
    }

    /// Blank lines stay blank, so that rows line up, but those at the end are dropped.
    pub(crate) fn hold_blank_line(&mut self) {
        self.blank_lines += 1;
    }

    pub(crate) fn null(&mut self) -> Result<()> {
        self.line(None)
    }

    pub(crate) fn value(&mut self, output: Output<'_>) -> Result<()> {
        let text = match (output, self.bytes_as) {
            (Output::Null, _) => return self.null(),
            (Output::Text(text), _) => return self.line(Some(text)),
            (Output::Integer(number), _) => number.to_string(),
            (Output::Binary(bytes), BytesAs::BareHex) => const_hex::encode_upper(bytes),
            (Output::Binary(bytes), BytesAs::HexLiteral) => const_hex::encode_upper_prefixed(bytes),
            (Output::Binary(bytes), BytesAs::Base64) => BASE64_STANDARD.encode(bytes),
        };
        self.line(Some(&text))
    }

    fn line(&mut self, text: Option<&str>) -> Result<()> {
        self.release_blank_lines()?;
        match text {
            _ if self.is_json => {
                writeln!(self.out, "{{\"ok\": {}}}", serde_json::Value::from(text))?
            }
            Some(text) => writeln!(self.out, "{}", label_as_utf8(text))?,
            None => writeln!(self.out, "NULL")?,
        }
        Ok(())
    }

    fn release_blank_lines(&mut self) -> Result<()> {
        let blank_lines = "\n".repeat(std::mem::take(&mut self.blank_lines));
        Ok(self.out.write_all(blank_lines.as_bytes())?)
    }

    pub(crate) fn error(&mut self, error: Error, place: Option<&dyn Display>) -> Result<()> {
        self.release_blank_lines()?;
        match place {
            _ if self.is_json => self.json_error(&worded(&error)),
            Some(place) => Err(Failure::from(error).at(place)),
            None => Err(error.into()),
        }
    }

    pub(crate) fn json_error(&mut self, message: &str) -> Result<()> {
        self.has_had_error = true;
        Ok(writeln!(self.out, "{{\"error\": {}}}", serde_json::Value::from(message))?)
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.out.finish()?;
        if self.has_had_error { Err(Failure::Reported) } else { Ok(()) }
    }
}
