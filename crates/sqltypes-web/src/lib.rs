//! The Rust side of the WebAssembly module. module/index.ts gives it its types and its errors.

pub mod figure;
pub mod guess;
pub mod literal;
mod options;
mod to_js;

use js_sys::{Array, Uint8Array};
use sqltypes::cell::{self, Action, CellConverter, Raw, explain_cut, is_null_word, tidy};
use sqltypes::{Result, SqlType};
use sqltypes_core::{bail, error};
use wasm_bindgen::prelude::*;

use self::to_js::{Thrown, object};

/// A value as JavaScript hands it in. A `Buffer` is a `Uint8Array`.
enum Given {
    Null,
    Bytes(Vec<u8>),
    Text(String),
}

impl Given {
    fn new(value: &JsValue) -> Result<Self> {
        if value.is_null() {
            return Ok(Self::Null);
        }
        if let Some(text) = value.dyn_ref::<js_sys::JsString>() {
            // Half a character would be replaced on its way in.
            if !text.is_valid_utf16() {
                bail!(Syntax, "the text has half of a surrogate pair");
            }
            return Ok(Self::Text(text.into()));
        }
        let bytes = value.dyn_ref::<Uint8Array>();
        let bytes = bytes
            .ok_or_else(|| error!(InvalidArgument, "expected a Uint8Array, a string or null"))?;
        Ok(Self::Bytes(bytes.to_vec()))
    }
}

fn named(sql_type: &JsValue) -> Result<SqlType> {
    sql_type.as_string().unwrap_or_default().parse()
}

/// Gives `{ value, warnings }`.
#[wasm_bindgen]
pub fn decode(sql_type: &JsValue, value: &JsValue, options: &JsValue) -> Result<JsValue, Thrown> {
    let decoder = options::decoder(named(sql_type)?, options)?;
    let format = decoder.output_format();
    let mut cells = CellConverter::new(Action::Decode(decoder));
    let converted = match Given::new(value)? {
        Given::Null => return Ok(to_js::null()),
        Given::Bytes(bytes) => cells.convert(Raw::Bytes(&bytes)),
        Given::Text(text) => cells.convert_alone(&text),
    };
    Ok(to_js::converted(converted?, Some(format)))
}

/// Gives `{ value, warnings }`.
#[wasm_bindgen]
pub fn encode(sql_type: &JsValue, value: &JsValue, options: &JsValue) -> Result<JsValue, Thrown> {
    let mut encoder = options::encoder(named(sql_type)?, options)?;
    let converted = match Given::new(value)? {
        Given::Null => return Ok(to_js::null()),
        Given::Bytes(bytes) => encoder.encode_bytes(&bytes),
        Given::Text(text) => encoder.encode(&text),
    };
    Ok(to_js::converted(converted?, None))
}

/// Gives `{ bytes, fields, fault }`.
#[wasm_bindgen]
pub fn inspect(sql_type: &JsValue, value: &JsValue) -> Result<JsValue, Thrown> {
    let sql_type = named(sql_type)?;
    let bytes = match Given::new(value)? {
        Given::Bytes(bytes) => bytes,
        Given::Text(text) if !is_null_word(tidy(&text)) => {
            cell::value_in_text(tidy(&text), sql_type, false)?
        }
        _ => return Err(error!(Null, "NULL has no bytes to inspect").into()),
    };
    let fields = Array::new();
    let verdict = cell::inspect(sql_type, &bytes, |field| {
        let (start, end) = (field.bytes.start.into(), field.bytes.end.into());
        fields.push(&object([("start", start), ("end", end), ("meaning", field.meaning.into())]));
    });
    let fault = verdict.err().map(|(start, error)| {
        object([
            ("start", start.into()),
            ("error", Thrown::from(explain_cut(error, 0, bytes.len())).into()),
        ])
    });
    Ok(object([
        ("bytes", Uint8Array::from(&bytes[..]).into()),
        ("fields", fields.into()),
        ("fault", fault.unwrap_or(JsValue::NULL)),
    ]))
}
