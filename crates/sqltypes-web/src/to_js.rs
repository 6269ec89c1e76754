//! Results and errors as plain JavaScript objects.

use js_sys::{Array, Object, Reflect, Uint8Array};
use sqltypes::{Converted, Error, ErrorKind, Format, Hint, Output, Warning};
use wasm_bindgen::JsValue;

pub(crate) fn object<const N: usize>(entries: [(&str, JsValue); N]) -> JsValue {
    let object = Object::new().into();
    for (key, value) in entries {
        Reflect::set(&object, &key.into(), &value).expect("a new object takes any key");
    }
    object
}

/// An error on its way out, as `{ kind, message, cause, offset }`.
pub struct Thrown {
    kind: ErrorKind,
    message: String,
    /// The message without advice about options, which the page does not have.
    cause: String,
    offset: Option<u64>,
}

impl Thrown {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, cause: message.clone(), message, offset: None }
    }
}

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self {
            kind: error.kind(),
            message: error.worded(spelled),
            cause: error.worded(|_| None),
            offset: error.offset(),
        }
    }
}

impl From<Thrown> for JsValue {
    fn from(thrown: Thrown) -> Self {
        object([
            ("kind", format!("{:?}", thrown.kind).into()),
            ("message", thrown.message.into()),
            ("cause", thrown.cause.into()),
            ("offset", thrown.offset.map_or(Self::NULL, |offset| (offset as f64).into())),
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
    let warnings: Array =
        converted.warnings.iter().map(|it| warning(it, converted.hint_for(it))).collect();
    object([("value", value), ("warnings", warnings.into())])
}

/// Gives `{ topic, message, cause }`. The topic marks the warnings that the page has its own answer to.
fn warning(warning: &Warning, hint: Option<Hint>) -> JsValue {
    let topic = match warning {
        Warning::HemisphereNotShown | Warning::LargerThanHemisphere => "hemisphere",
        Warning::NotValid(_) => "validity",
        Warning::UnlistedSrid(_) => "srid",
        _ => "other",
    };
    object([
        ("topic", topic.into()),
        ("message", warning.worded_with(hint, spelled).into()),
        ("cause", warning.worded(|_| None).into()),
    ])
}

fn spelled(hint: &Hint) -> Option<String> {
    Some(format!("the option {}", camel_case(hint.option())))
}

/// The library's `xy_only` is `xyOnly` here.
pub(crate) fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let mut joined = String::from(words.next().unwrap_or_default());
    for (initial, rest) in words.filter_map(|word| word.split_at_checked(1)) {
        joined.push_str(&initial.to_ascii_uppercase());
        joined.push_str(rest);
    }
    joined
}
