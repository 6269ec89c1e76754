//! Options from a JavaScript object. A name or a value that is wrong is an error, never ignored.

use js_sys::{Array, Object};
use sqltypes::binxml::{ReadOptions, TextOptions};
use sqltypes::spatial::Validity;
use sqltypes::{Decoder, Encoder, Error, Result, SqlType};
use sqltypes_core::error;
use sqltypes_core::internal::excerpt;
use wasm_bindgen::{JsCast, JsValue};

struct Entry {
    name: String,
    value: JsValue,
}

impl Entry {
    fn all(options: &JsValue) -> impl Iterator<Item = Self> {
        let pairs =
            Object::entries(options.unchecked_ref()).into_iter().map(<Array>::unchecked_from_js);
        pairs
            .map(|pair| Self {
                name: pair.get(0).as_string().unwrap_or_default(),
                value: pair.get(1),
            })
            .filter(|entry| !entry.value.is_undefined())
    }

    fn expected(&self, what: &str) -> Error {
        error!(InvalidArgument, "expected {what} for {}", self.name)
    }

    fn unknown(&self, task: &str, sql_type: SqlType) -> Error {
        error!(InvalidArgument, "to {task} {sql_type} there is no option {}", excerpt(&self.name))
    }

    fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    fn text(&self) -> Result<String> {
        self.value.as_string().ok_or_else(|| self.expected("a string"))
    }

    fn number(&self) -> Result<f64> {
        self.value.as_f64().ok_or_else(|| self.expected("a number"))
    }

    fn integer(&self) -> Result<i32> {
        let number = self.number()?;
        Some(number as i32)
            .filter(|it| f64::from(*it) == number)
            .ok_or_else(|| self.expected("a 32-bit integer"))
    }

    fn validity(&self) -> Result<Validity> {
        match &*self.text()? {
            "check" => Ok(Validity::Check),
            "valid" => Ok(Validity::Valid),
            "invalid" => Ok(Validity::Invalid),
            _ => Err(self.expected("check, valid or invalid")),
        }
    }
}

pub(crate) fn decoder(sql_type: SqlType, options: &JsValue) -> Result<Decoder> {
    let (mut decoder, mut text) =
        (Decoder::new(sql_type).accept_text_xml(true), TextOptions::new());
    let (is_spatial, is_xml) = (sql_type.is_spatial(), sql_type == SqlType::Xml);
    for entry in Entry::all(options) {
        match &*entry.name {
            "to" => decoder = decoder.format(entry.text()?.parse()?)?,
            "xyOnly" if is_spatial => decoder = decoder.xy_only(entry.flag()?),
            "linearize" if is_spatial => decoder = decoder.linearize(entry.number()?),
            "reorient" if is_spatial => decoder = decoder.reorient(entry.flag()?),
            "cutAntimeridian" if is_spatial => decoder = decoder.cut_antimeridian(entry.flag()?),
            "pretty" if is_xml => text = text.pretty(entry.flag()?),
            "lenient" if is_xml => text = text.lenient(entry.flag()?),
            _ => return Err(entry.unknown("decode", sql_type)),
        }
    }
    Ok(decoder.xml_options(ReadOptions::new(), text))
}

pub(crate) fn encoder(sql_type: SqlType, options: &JsValue) -> Result<Encoder> {
    let is_spatial = sql_type.is_spatial();
    Entry::all(options).try_fold(Encoder::new(sql_type), |encoder, entry| match &*entry.name {
        "from" => encoder.format(entry.text()?.parse()?),
        "srid" if is_spatial => Ok(encoder.srid(entry.integer()?)),
        "validity" if is_spatial => Ok(encoder.validity(entry.validity()?)),
        "reorient" if is_spatial => Ok(encoder.reorient(entry.flag()?)),
        _ => Err(entry.unknown("encode", sql_type)),
    })
}
