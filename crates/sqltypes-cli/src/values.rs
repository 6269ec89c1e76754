//! `decode` and `encode`: values from arguments, lines or a file, and a line of output for each.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use sqltypes::{
    Cell, CellConverter, Decoder, Direction, ErrorKind, Format, Pasted, SqlType, ValueBytes,
};
use sqltypes_table::Lines;

use crate::failure::{Failure, Result};
use crate::flags::{Flags, ForDecoding, ForEncoding};
use crate::messages::say_warning;
use crate::printer::{BytesAs, Printer};
use crate::streams::{create, input, open, seekable};

/// What Binary XML starts with.
const XML_SIGNATURE: [u8; 2] = [0xDF, 0xFF];
/// A document of this many bytes is printed as it is read. A shorter one is looked at whole.
const LONG_XML: usize = 4096;

#[derive(Args)]
pub(crate) struct DecodeArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    sql_type: SqlType,
    /// Hex, base64, or bytes as Python, PostgreSQL or Node print them. With none, standard input has one a line
    #[arg(value_name = "VALUE", conflicts_with = "file")]
    values: Vec<String>,
    /// wkt (default), ewkt, wkb, ewkb, geojson, gml, svg, mssql-wkt, mssql-wkb, x, y, srid, validity; path (default),
    /// parent, level, ltree; xml
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    #[command(flatten)]
    io: ValueIo,
    #[command(flatten)]
    flags: Flags<ForDecoding>,
}

#[derive(Args)]
pub(crate) struct EncodeArgs {
    /// geometry, geography, hierarchyid or xml
    #[arg(value_name = "TYPE")]
    sql_type: SqlType,
    /// WKT, hex WKB, GeoJSON, GML, a path or XML. With none, standard input has one a line
    #[arg(value_name = "TEXT", conflicts_with = "file")]
    values: Vec<String>,
    /// The input's format; needed only for ltree
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    #[command(flatten)]
    io: ValueIo,
    #[command(flatten)]
    flags: Flags<ForEncoding>,
}

#[derive(Args)]
struct ValueIo {
    /// Read one whole value from a file, raw or as text; - is standard input
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// The server's bytes are base64, not hex
    #[arg(long)]
    base64: bool,
    /// Read a JSON string or null a line, write {"ok": ...} or {"error": ...}, and go on after errors
    #[arg(long)]
    jsonl: bool,
    /// Write to a file, which appears whole or not at all
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub(crate) fn decode(args: &DecodeArgs) -> Result<()> {
    let mut decoder =
        args.flags.value_settings(Direction::Decode, args.sql_type)?.decoder(args.sql_type);
    if let Some(format) = args.to {
        decoder = decoder.format(format).map_err(Failure::of_call)?;
    }
    let mut converter = CellConverter::from(decoder.clone());
    if args.io.base64 {
        converter = converter.base64(true);
    }
    let printer = args.io.printer(&args.values, BytesAs::BareHex)?;
    Conversion { converter, decoder: Some(decoder), io: &args.io, printer }.run(&args.values)
}

pub(crate) fn encode(args: &EncodeArgs) -> Result<()> {
    let mut encoder =
        args.flags.value_settings(Direction::Encode, args.sql_type)?.encoder(args.sql_type);
    if let Some(format) = args.from {
        encoder = encoder.format(format).map_err(Failure::of_call)?;
    }
    let bytes_as = if args.io.base64 { BytesAs::Base64 } else { BytesAs::HexLiteral };
    let printer = args.io.printer(&args.values, bytes_as)?;
    Conversion { converter: encoder.into(), decoder: None, io: &args.io, printer }.run(&args.values)
}

impl DecodeArgs {
    pub(crate) fn lacks_input(&self) -> bool {
        self.values.is_empty() && self.io.file.is_none()
    }
}

impl EncodeArgs {
    pub(crate) fn lacks_input(&self) -> bool {
        self.values.is_empty() && self.io.file.is_none()
    }
}

impl ValueIo {
    fn printer(&self, values: &[String], bytes_as: BytesAs) -> Result<Printer> {
        let read = values.is_empty().then(|| input(self.file.as_deref()));
        Ok(Printer::new(create(self.output.as_deref(), read.as_ref())?, bytes_as, self.jsonl))
    }
}

/// A value as it was given.
enum Given<'a> {
    Null,
    Text(&'a str),
    Bytes(&'a [u8]),
}

struct Conversion<'a> {
    converter: CellConverter,
    /// Set when decoding.
    decoder: Option<Decoder>,
    io: &'a ValueIo,
    printer: Printer,
}

impl Conversion<'_> {
    fn run(mut self, values: &[String]) -> Result<()> {
        match &self.io.file {
            Some(path) if self.io.jsonl => self.lines(open(path)?.0)?,
            Some(path) => self.file(path)?,
            None if values.is_empty() => self.lines(io::stdin())?,
            None => self.arguments(values)?,
        }
        self.printer.finish()
    }

    fn arguments(&mut self, values: &[String]) -> Result<()> {
        for (value, number) in values.iter().zip(1..) {
            let pasted = Pasted::new(value);
            // Text to encode is taken exactly as it is, since spaces and quotes are a part of XML.
            let is_null = pasted.is_null() && (self.decoder.is_some() || pasted.text() == value);
            let given = if is_null { Given::Null } else { Given::Text(value) };
            let place: &dyn Display = &format_args!("value {number}");
            self.convert(given, (values.len() > 1).then_some(place))?;
        }
        Ok(())
    }

    fn lines(&mut self, source: impl Read + Send) -> Result<()> {
        let mut lines = Lines::new(source);
        for number in 1_u64.. {
            if lines.may_wait() {
                self.printer.out.flush()?;
            }
            let place: &dyn Display = &format_args!("line {number}");
            let Some(line) = lines.next_line().map_err(|error| Failure::from(error).at(place))?
            else {
                break;
            };
            if self.io.jsonl {
                self.json_line(line, place)?;
                continue;
            }
            let pasted = Pasted::new(line);
            match pasted.text() {
                "" => self.printer.hold_blank_line(),
                // bcp writes a NUL for a value with no bytes, since an empty field means NULL.
                "\0" => self.convert(Given::Bytes(&[]), Some(place))?,
                _ if pasted.is_null() => self.convert(Given::Null, Some(place))?,
                // A decoder finds the value itself, and checks the type of a cast around it.
                _ if self.decoder.is_some() => self.convert(Given::Text(line), Some(place))?,
                text => self.convert(Given::Text(text), Some(place))?,
            }
        }
        Ok(())
    }

    fn json_line(&mut self, line: &str, place: &dyn Display) -> Result<()> {
        match serde_json::from_str::<Option<String>>(line) {
            Ok(Some(text)) => self.convert(Given::Text(&text), Some(place)),
            Ok(None) => self.convert(Given::Null, Some(place)),
            Err(_) => self
                .printer
                .json_error(&format!("expected a JSON string or null, found `{line:.40}`")),
        }
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        let (mut source, name) = open(path)?;
        let unreadable = |error: io::Error| Failure::from(error).at(&name);
        let mut content = Vec::new();
        source.by_ref().take(LONG_XML as u64).read_to_end(&mut content).map_err(unreadable)?;
        let sql_type = self.converter.sql_type();
        if let Some(decoder) = &self.decoder
            && sql_type == SqlType::Xml
            && content.len() == LONG_XML
            && content.starts_with(&XML_SIGNATURE)
        {
            let warnings = stream_xml(decoder, path, content.chain(source), &mut self.printer.out);
            for warning in warnings.map_err(|failure| failure.at(&name))? {
                say_warning(&warning, warning.hint(), Some(&name));
            }
            return Ok(self.printer.out.write_all(b"\n")?);
        }
        source.read_to_end(&mut content).map_err(unreadable)?;
        if self.decoder.is_none() {
            return self.convert(Given::Bytes(&content), Some(&name));
        }
        match ValueBytes::from_file(sql_type, content, self.io.base64)
            .and_then(ValueBytes::into_whole)
        {
            Ok(bytes) => self.convert(Given::Bytes(&bytes), Some(&name)),
            Err(error) if error.kind() == ErrorKind::Null => self.convert(Given::Null, Some(&name)),
            Err(error) => Err(Failure::from(error).at(&name)),
        }
    }

    fn convert(&mut self, given: Given<'_>, place: Option<&dyn Display>) -> Result<()> {
        let is_decoding = self.decoder.is_some();
        let converted = match given {
            Given::Null => return self.printer.null(),
            Given::Bytes(bytes) => self.converter.convert(Cell::Bytes(bytes)),
            // In the server's own hex, a text with no digits is a value with no bytes.
            Given::Text(text) if is_decoding && Pasted::new(text).text().is_empty() => {
                self.converter.convert(Cell::Bytes(&[]))
            }
            Given::Text(text) if is_decoding && self.io.base64 => {
                self.converter.convert(Cell::String(text))
            }
            Given::Text(text) => self.converter.convert_alone(text),
        };
        match converted {
            Ok(converted) => {
                for warning in converted.warnings {
                    say_warning(warning, converted.hint_for(warning), place);
                }
                self.printer.value(converted.output)
            }
            Err(error) => self.printer.error(error, place),
        }
    }
}

/// Prints a document of any size. To be indented it is read twice.
fn stream_xml(
    decoder: &Decoder,
    path: &Path,
    source: impl Read,
    out: impl Write,
) -> Result<Vec<sqltypes::Warning>> {
    if decoder.changes_values() {
        return Ok(decoder.stream_xml_file(seekable(path, source)?, out)?);
    }
    Ok(decoder.stream_xml(source, out)?)
}
