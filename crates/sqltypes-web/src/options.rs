//! Options from a JavaScript object. A name or a value that is wrong is an error, never ignored.

use js_sys::{Array, Object};
use sqltypes::{Decoder, Direction, Encoder, ErrorKind, Format, Setting, Settings, SqlType, Takes};
use wasm_bindgen::{JsCast, JsValue};

use crate::to_js::{Thrown, camel_case};

pub(crate) fn decoder(sql_type: SqlType, options: &JsValue) -> Result<Decoder, Thrown> {
    let (settings, format) = read(options, Direction::Decode, sql_type)?;
    let decoder = settings.decoder(sql_type);
    Ok(match format {
        Some(format) => decoder.format(format)?,
        None => decoder,
    })
}

pub(crate) fn encoder(sql_type: SqlType, options: &JsValue) -> Result<Encoder, Thrown> {
    let (settings, format) = read(options, Direction::Encode, sql_type)?;
    let encoder = settings.encoder(sql_type);
    Ok(match format {
        Some(format) => encoder.format(format)?,
        None => encoder,
    })
}

fn read(
    options: &JsValue,
    direction: Direction,
    sql_type: SqlType,
) -> Result<(Settings, Option<Format>), Thrown> {
    let (task, format_key) = match direction {
        Direction::Decode => ("decode", "to"),
        Direction::Encode => ("encode", "from"),
    };
    let mut settings = Settings::new();
    let mut format = None;
    for pair in Object::entries(options.unchecked_ref()).into_iter().map(<Array>::unchecked_from_js)
    {
        let key = pair.get(0).as_string().unwrap_or_default();
        let value = pair.get(1);
        if value.is_undefined() {
            continue;
        }
        if key == format_key {
            format = Some(as_text(&key, &value, Takes::Text("FORMAT"))?.parse()?);
            continue;
        }
        let is_meant = |setting: &Setting| {
            camel_case(setting.name) == key && Settings::applies(setting.name, direction, sql_type)
        };
        let Some(setting) = Settings::all().find(is_meant) else {
            return Err(wrong_argument(format!("to {task} {sql_type} there is no option `{key}`")));
        };
        settings.set(setting.name, &as_text(&key, &value, setting.takes)?)?;
    }
    Ok((settings, format))
}

/// The value as the library takes it, if it has the right type.
fn as_text(key: &str, value: &JsValue, takes: Takes) -> Result<String, Thrown> {
    let (text, expected) = match takes {
        Takes::Switch => (value.as_bool().map(|truth| truth.to_string()), "true or false"),
        Takes::Number(_) => (value.as_f64().map(|number| number.to_string()), "a number"),
        _ => (value.as_string(), "a string"),
    };
    text.ok_or_else(|| wrong_argument(format!("expected {expected} for {key}")))
}

fn wrong_argument(message: String) -> Thrown {
    Thrown::new(ErrorKind::InvalidArgument, message)
}
