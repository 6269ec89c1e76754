//! `decode` and `encode`: values from arguments, lines or a file, and a line of output for each.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::Path;

use sqltypes::binxml::label_as_utf8;
use sqltypes::cell::{Action, CellConverter, Raw, Spelling, is_null_word, tidy};
use sqltypes::{Converted, Decoder, Encoder, Output as Value, SqlType};
use sqltypes_core::internal::{found, push_hex, to_base64};
use sqltypes_table::internal::OutputFile;

use crate::args::{DecodeArgs, EncodeArgs, ValueIo};
use crate::failure::{Failure, Result, say, with_flags};
use crate::streams::{create, open, seekable};
use crate::value_input::{Lines, value_in_file};

pub(crate) fn decode(args: &DecodeArgs) -> Result<()> {
    if (args.flags.has_spatial() || args.reorient) && !args.sql_type.is_spatial()
        || args.flags.has_xml() && args.sql_type != SqlType::Xml
    {
        return Err(Failure::usage(format!(
            "one of these options does not apply to {}",
            args.sql_type
        )));
    }
    let decoder = args.flags.apply(Decoder::new(args.sql_type)).reorient(args.reorient);
    let decoder = args.to.into_iter().try_fold(decoder, Decoder::format).map_err(Failure::usage)?;
    run(Action::Decode(decoder), &args.values, &args.io)
}

pub(crate) fn encode(args: &EncodeArgs) -> Result<()> {
    if (args.flags.has_any() || args.reorient) && !args.sql_type.is_spatial() {
        return Err(Failure::usage(
            "--srid, --validity and --reorient apply to geometry and geography",
        ));
    }
    let encoder = args.flags.apply(Encoder::new(args.sql_type)).reorient(args.reorient);
    let encoder =
        args.from.into_iter().try_fold(encoder, Encoder::format).map_err(Failure::usage)?;
    run(Action::Encode(encoder), &args.values, &args.io)
}

/// One value as it was given.
enum Given<'a> {
    Null,
    Text(&'a str),
    Bytes(&'a [u8]),
}

struct Conversion {
    cells: CellConverter,
    base64: bool,
    jsonl: bool,
    out: OutputFile<'static>,
    had_error: bool,
}

fn run(action: Action, values: &[String], io: &ValueIo) -> Result<()> {
    let input = io.file.as_deref().or(values.is_empty().then_some(Path::new("-")));
    let out = create(io.output.as_deref(), input)?;
    let mut conversion = Conversion {
        cells: CellConverter::new(action),
        base64: io.base64,
        jsonl: io.jsonl,
        out,
        had_error: false,
    };
    match &io.file {
        Some(path) if io.jsonl => conversion.lines(open(path)?.0)?,
        Some(path) => conversion.file(path)?,
        None if values.is_empty() => conversion.lines(io::stdin())?,
        None => {
            for (value, number) in values.iter().zip(1..) {
                let text = if matches!(conversion.cells.action, Action::Decode(_)) {
                    tidy(value)
                } else {
                    value
                };
                let given = if is_null_word(text) { Given::Null } else { Given::Text(text) };
                conversion.convert(
                    given,
                    (values.len() > 1).then_some(&format_args!("value {number}")),
                )?;
            }
        }
    }
    conversion.out.finish()?;
    if conversion.had_error { Err(Failure::Reported) } else { Ok(()) }
}

impl Conversion {
    fn lines(&mut self, source: impl Read + Send) -> Result<()> {
        let mut lines = Lines::new(source);
        let mut blank_lines = 0;
        for number in 1_u64.. {
            if lines.may_wait() {
                self.out.flush()?;
            }
            let place: &dyn Display = &format_args!("line {number}");
            let Some(line) = lines.next().map_err(|failure| failure.at(place))? else { break };
            if self.jsonl {
                match serde_json::from_str::<Option<String>>(line) {
                    Ok(text) => {
                        self.convert(text.as_deref().map_or(Given::Null, Given::Text), Some(place))?
                    }
                    Err(_) => self.json_error(format_args!(
                        "expected a JSON string or null, found {}",
                        found(line)
                    ))?,
                }
                continue;
            }
            // Blank lines stay blank, so that rows line up, but those at the end are dropped.
            let text = tidy(line);
            if text.is_empty() {
                blank_lines += 1;
                continue;
            }
            (0..std::mem::take(&mut blank_lines)).try_for_each(|_| self.out.write_all(b"\n"))?;
            let given = match text {
                "\0" => Given::Bytes(&[]),
                _ if is_null_word(text) => Given::Null,
                _ => Given::Text(text),
            };
            self.convert(given, Some(place))?;
        }
        Ok(())
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        let (mut source, name) = open(path)?;
        let in_file = |failure: Failure| failure.at(&name);
        let mut content = Vec::new();
        source.by_ref().take(2).read_to_end(&mut content).map_err(|error| in_file(error.into()))?;
        if let Action::Decode(decoder) = &self.cells.action
            && decoder.sql_type() == SqlType::Xml
            && content == [0xDF, 0xFF]
        {
            let warnings = match decoder.indents() {
                true => decoder.stream_xml_twice(
                    seekable(path, content.chain(source)).map_err(in_file)?,
                    &mut self.out,
                ),
                false => decoder.stream_xml(content.chain(source), &mut self.out),
            };
            let warnings = warnings.map_err(|error| in_file(error.into()))?;
            warnings.iter().for_each(|warning| say(format_args!("warning: {name}: {warning}")));
            return Ok(self.out.write_all(b"\n")?);
        }
        source.read_to_end(&mut content).map_err(|error| in_file(error.into()))?;
        let value = match &self.cells.action {
            Action::Decode(decoder) | Action::Keep(decoder) => {
                value_in_file(content, decoder.sql_type(), self.base64).map_err(in_file)?
            }
            Action::Encode(_) => Some(content),
        };
        self.convert(value.as_deref().map_or(Given::Null, Given::Bytes), Some(&name))
    }

    fn convert(&mut self, given: Given<'_>, place: Option<&dyn Display>) -> Result<()> {
        let is_encoding = matches!(self.cells.action, Action::Encode(_));
        let converted = match (&mut self.cells.action, given) {
            (_, Given::Null) => return self.print(None),
            (Action::Encode(encoder), Given::Text(text)) => encoder.encode(text),
            (_, Given::Bytes(bytes)) => self.cells.convert(Raw::Bytes(bytes)),
            // In hex as the server prints it, no digits are no bytes.
            (_, Given::Text("")) => self.cells.convert(Raw::Bytes(&[])),
            (_, Given::Text(text)) if self.base64 => {
                self.cells.spelling = Some(Spelling::Base64);
                self.cells.convert(Raw::String(text))
            }
            (_, Given::Text(text)) => self.cells.convert_alone(text),
        };
        let placed = |message: &dyn Display| {
            place.map_or_else(|| message.to_string(), |place| format!("{place}: {message}"))
        };
        match converted {
            Ok(converted) => {
                converted
                    .warnings
                    .iter()
                    .for_each(|warning| say(format_args!("warning: {}", placed(warning))));
                let text = spell(converted, is_encoding.then_some(self.base64));
                self.print(text.as_deref())
            }
            Err(error) if self.jsonl => self.json_error(error),
            Err(error) => Err(Failure::Data(placed(&error))),
        }
    }

    fn print(&mut self, text: Option<&str>) -> Result<()> {
        match self.jsonl {
            true => writeln!(self.out, "{{\"ok\": {}}}", serde_json::Value::from(text))?,
            false => writeln!(self.out, "{}", text.map_or("NULL".into(), label_as_utf8))?,
        }
        Ok(())
    }

    fn json_error(&mut self, message: impl Display) -> Result<()> {
        self.had_error = true;
        Ok(writeln!(self.out, "{{\"error\": {}}}", serde_json::Value::from(with_flags(message)))?)
    }
}

/// `base64` is set for the server's own bytes; WKB is bare hex.
fn spell(converted: Converted<'_>, base64: Option<bool>) -> Option<String> {
    let mut text = String::new();
    match (converted.output, base64) {
        (Value::Null, _) => return None,
        (Value::Text(value), _) => text.push_str(value),
        (Value::Integer(number), _) => text = number.to_string(),
        (Value::Binary(bytes), Some(true)) => text = to_base64(bytes),
        (Value::Binary(bytes), _) => {
            text.extend(base64.map(|_| "0x"));
            push_hex(&mut text, bytes);
        }
    }
    Some(text)
}
