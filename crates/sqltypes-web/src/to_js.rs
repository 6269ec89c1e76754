//! Results and errors as plain JavaScript objects.

use std::fmt::Display;

use js_sys::{Array, Object, Reflect, Uint8Array};
use sqltypes::{Converted, Error, Format, Output};
use sqltypes_core::internal::spell_options;
use wasm_bindgen::JsValue;

pub(crate) fn object<const N: usize>(entries: [(&str, JsValue); N]) -> JsValue {
    let object = Object::new().into();
    for (key, value) in entries {
        Reflect::set(&object, &key.into(), &value).expect("a new object takes any key");
    }
    object
}

/// An error on its way out, as `{ kind, message, offset }`.
pub struct Thrown(Error);

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> Self {
        object([
            ("kind", format!("{:?}", error.kind()).into()),
            ("message", message(&error)),
            ("offset", error.offset().map_or(Self::NULL, |offset| (offset as f64).into())),
        ])
    }
}

pub(crate) fn null() -> JsValue {
    object([("value", JsValue::NULL), ("warnings", Array::new().into())])
}

pub(crate) fn converted(converted: Converted<'_>, format: Option<Format>) -> JsValue {
    let value = match converted.output {
        Output::Null => JsValue::NULL,
        Output::Text(text) if matches!(format, Some(Format::X | Format::Y)) => {
            js_sys::parse_float(text).into()
        }
        Output::Text(text) => text.into(),
        Output::Binary(bytes) => Uint8Array::from(bytes).into(),
        Output::Integer(number) => number.into(),
    };
    let warnings: Array = converted.warnings.iter().map(message).collect();
    object([("value", value), ("warnings", warnings.into())])
}

/// With the options' names in camel case.
fn message(message: &impl Display) -> JsValue {
    let camel_case = |name: &str| {
        let mut words = name.split('_');
        let first = format!("the option {}", words.next().unwrap_or_default());
        words
            .filter_map(|word| word.split_at_checked(1))
            .fold(first, |all, (head, tail)| all + &head.to_ascii_uppercase() + tail)
    };
    spell_options(&message.to_string(), camel_case).into()
}
