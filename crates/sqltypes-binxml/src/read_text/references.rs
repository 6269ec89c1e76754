//! Line ends, references and the white space of attributes, as XML 1.0 normalises them.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use sqltypes_core::message::excerpt;
use sqltypes_core::{Result, bail, error};

use crate::model::syntax::{forbidden, is_xml_char};

pub(super) fn line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The character of `&name;`. Only the five predefined entities are expanded.
pub(super) fn reference(name: &str) -> Result<char> {
    let quoted = || excerpt(&format!("&{name};"));
    let Some(number) = name.strip_prefix('#') else {
        let character = resolve_xml_entity(name).and_then(|text| text.chars().next());
        return character.ok_or_else(|| {
            error!(
                Unrepresentable,
                "the entity {} is not expanded; write its text in its place",
                quoted()
            )
        });
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    let code = code.ok_or_else(|| error!(Syntax, "{} is not a character reference", quoted()))?;
    char::from_u32(code).filter(|character| is_xml_char(*character)).ok_or_else(|| forbidden(code))
}

pub(super) fn attribute_value(raw: &str) -> Result<Cow<'_, str>> {
    const SPECIAL: [char; 5] = ['&', '<', '\t', '\n', '\r'];
    if !raw.bytes().any(|byte| SPECIAL.contains(&byte.into())) {
        return Ok(raw.into());
    }
    let raw = line_ends(raw);
    let mut value = String::new();
    let mut rest = &*raw;
    while let Some(index) = rest.find(SPECIAL) {
        value.push_str(&rest[..index]);
        let special = rest.as_bytes()[index];
        rest = &rest[index + 1..];
        value.push(match (special, if special == b'&' { rest.split_once(';') } else { None }) {
            (b'&', Some((name, after))) => {
                rest = after;
                reference(name)?
            }
            (b'&' | b'<', _) => {
                bail!(Syntax, "`{}` must be escaped in an attribute", char::from(special))
            }
            _ => ' ',
        });
    }
    Ok((value + rest).into())
}
