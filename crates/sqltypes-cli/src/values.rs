//! `decode` and `encode`: values from arguments, lines or a file, and a line of output for each.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::Path;

use sqltypes::binxml::label_as_utf8;
use sqltypes::cell::{Action, Codec, explain_cut, is_null_word, tidy};
use sqltypes::{Converted, Output as Value, SqlType};
use sqltypes_core::internal::{found, push_hex, to_base64};

use crate::args::{DecodeArgs, EncodeArgs, ValueIo};
use crate::failure::{Failure, Result, say};
use crate::output::Output;
use crate::text_input::open;
use crate::value_input::{Lines, value_in_file};

pub(crate) fn codec(base64: bool) -> Codec {
    if base64 { Codec::Base64 } else { Codec::PrefixedHex }
}

pub(crate) fn decode(args: &DecodeArgs) -> Result<()> {
    if (args.flags.has_spatial() || args.reorient) && !args.sql_type.is_spatial()
        || args.flags.has_xml() && args.sql_type != SqlType::Xml
    {
        return Err(Failure::usage(format!(
            "one of these options does not apply to {}",
            args.sql_type
        )));
    }
    let decoder = args.flags.decoder(args.sql_type, args.to)?.reorient(args.reorient);
    run(Action::Decode(decoder), &args.values, &args.io)
}

pub(crate) fn encode(args: &EncodeArgs) -> Result<()> {
    if (args.flags.has_any() || args.reorient) && !args.sql_type.is_spatial() {
        return Err(Failure::usage(
            "--srid, --validity and --reorient apply to geometry and geography",
        ));
    }
    let encoder = args.flags.encoder(args.sql_type, args.from)?.reorient(args.reorient);
    run(Action::Encode(encoder), &args.values, &args.io)
}

/// One value as it was given.
enum Given<'a> {
    Null,
    Text(&'a str),
    Bytes(&'a [u8]),
}

struct Conversion {
    action: Action,
    codec: Codec,
    jsonl: bool,
    out: Output,
    bytes: Vec<u8>,
    had_error: bool,
}

fn run(action: Action, values: &[String], io: &ValueIo) -> Result<()> {
    let input = io.file.as_deref().or(values.is_empty().then_some(Path::new("-")));
    let out = Output::create(io.output.as_deref(), input)?;
    let mut conversion = Conversion {
        action,
        codec: codec(io.base64),
        jsonl: io.jsonl,
        out,
        bytes: Vec::new(),
        had_error: false,
    };
    match &io.file {
        Some(path) if io.jsonl => conversion.lines(open(path)?.0)?,
        Some(path) => conversion.file(path)?,
        None if values.is_empty() => conversion.lines(io::stdin())?,
        None => {
            for (value, number) in values.iter().zip(1..) {
                let text = if matches!(conversion.action, Action::Decode(_)) {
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
    fn lines(&mut self, source: impl Read) -> Result<()> {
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
        if let Action::Decode(decoder) = &self.action
            && decoder.sql_type() == SqlType::Xml
            && content == [0xDF, 0xFF]
        {
            let warnings = decoder
                .stream_xml(content.chain(source), &mut self.out)
                .map_err(|error| in_file(error.into()))?;
            warnings.iter().for_each(|warning| say(format_args!("warning: {name}: {warning}")));
            return Ok(self.out.write_all(b"\n")?);
        }
        source.read_to_end(&mut content).map_err(|error| in_file(error.into()))?;
        let value = match &self.action {
            Action::Decode(decoder) => {
                value_in_file(content, decoder.sql_type(), self.codec).map_err(in_file)?
            }
            Action::Encode(_) => Some(content),
        };
        self.convert(value.as_deref().map_or(Given::Null, Given::Bytes), Some(&name))
    }

    fn convert(&mut self, given: Given<'_>, place: Option<&dyn Display>) -> Result<()> {
        let is_encoding = matches!(self.action, Action::Encode(_));
        let converted = match (&mut self.action, given) {
            (_, Given::Null) => return self.print(None),
            (Action::Encode(encoder), Given::Text(text)) => encoder.encode(text),
            (Action::Encode(encoder), Given::Bytes(bytes)) => encoder.encode_bytes(bytes),
            (Action::Decode(decoder), Given::Bytes(bytes)) => {
                decoder.decode(bytes).map_err(|error| explain_cut(error, 0, bytes.len()))
            }
            (Action::Decode(decoder), Given::Text(text)) => {
                (self.codec.decode(text, &mut self.bytes))
                    .and_then(|()| decoder.decode(&self.bytes))
                    .map_err(|error| explain_cut(error, text.len(), self.bytes.len()))
            }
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
                let text = spell(converted, is_encoding.then_some(self.codec));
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
        Ok(writeln!(self.out, "{{\"error\": {}}}", serde_json::Value::from(message.to_string()))?)
    }
}

/// `codec` is how the server's own bytes are spelled; WKB is bare hex.
fn spell(converted: Converted<'_>, codec: Option<Codec>) -> Option<String> {
    let mut text = String::new();
    match (converted.output, codec) {
        (Value::Null, _) => return None,
        (Value::Text(value), _) => text.push_str(value),
        (Value::Integer(number), _) => text = number.to_string(),
        (Value::Binary(bytes), Some(Codec::Base64)) => text = to_base64(bytes),
        (Value::Binary(bytes), _) => {
            text.extend(codec.map(|_| "0x"));
            push_hex(&mut text, bytes);
        }
    }
    Some(text)
}
