//! The Rust side of the WebAssembly module. module/index.ts gives it its types and its errors.

pub mod figure;
mod options;
pub mod pasted;
mod to_js;

use js_sys::{Array, Uint8Array};
use sqltypes::{Cell, CellConverter, ErrorKind, Result, SqlType, ValueBytes};
use wasm_bindgen::prelude::*;

use self::to_js::{Thrown, object};

/// A value as JavaScript hands it in. A `Buffer` is a `Uint8Array`.
enum Given {
    Null,
    Bytes(Vec<u8>),
    Text(String),
}

impl Given {
    fn new(value: &JsValue) -> Result<Self, Thrown> {
        if value.is_null() {
            return Ok(Self::Null);
        }
        if let Some(text) = value.dyn_ref::<js_sys::JsString>() {
            // Half a character would be replaced on its way in.
            if !text.is_valid_utf16() {
                return Err(Thrown::new(
                    ErrorKind::Syntax,
                    "the text has half of a surrogate pair",
                ));
            }
            return Ok(Self::Text(text.into()));
        }
        match value.dyn_ref::<Uint8Array>() {
            Some(bytes) => Ok(Self::Bytes(bytes.to_vec())),
            None => Err(Thrown::new(
                ErrorKind::InvalidArgument,
                "expected a Uint8Array, a string or null",
            )),
        }
    }
}

fn named(sql_type: &JsValue) -> Result<SqlType> {
    sql_type.as_string().unwrap_or_default().parse()
}

/// Gives `{ value, warnings }`.
///
/// # Errors
///
/// Those of [`CellConverter::convert`], and `InvalidArgument` for a wrong option.
#[wasm_bindgen]
pub fn decode(sql_type: &JsValue, value: &JsValue, options: &JsValue) -> Result<JsValue, Thrown> {
    let decoder = options::decoder(named(sql_type)?, options)?;
    let format = decoder.output_format();
    let mut cells = CellConverter::from(decoder);
    let converted = match Given::new(value)? {
        Given::Null => return Ok(to_js::null()),
        Given::Bytes(bytes) => cells.convert(Cell::Bytes(&bytes)),
        Given::Text(text) => cells.convert_alone(&text),
    };
    Ok(to_js::converted(converted?, Some(format)))
}

/// Gives `{ value, warnings }`.
///
/// # Errors
///
/// Those of [`sqltypes::Encoder::encode`], and `InvalidArgument` for a wrong option.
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
///
/// # Errors
///
/// Those of [`ValueBytes::from_text`]. Damaged bytes are no error, but a `fault`.
#[wasm_bindgen]
pub fn inspect(sql_type: &JsValue, value: &JsValue) -> Result<JsValue, Thrown> {
    let sql_type = named(sql_type)?;
    let value = match Given::new(value)? {
        Given::Bytes(bytes) => ValueBytes::new(sql_type, bytes),
        Given::Text(text) => ValueBytes::from_text(sql_type, &text, false)?,
        Given::Null => return Err(Thrown::new(ErrorKind::Null, "NULL has no bytes")),
    };
    let fields = Array::new();
    let verdict = value.inspect(|field| {
        fields.push(&object([
            ("start", field.bytes.start.into()),
            ("end", field.bytes.end.into()),
            ("meaning", field.meaning.into()),
        ]));
    });
    let fault = verdict.err().map(|fault| {
        object([("start", fault.start.into()), ("error", Thrown::from(fault.error).into())])
    });
    Ok(object([
        ("bytes", Uint8Array::from(value.bytes()).into()),
        ("fields", fields.into()),
        ("fault", fault.unwrap_or(JsValue::NULL)),
    ]))
}
