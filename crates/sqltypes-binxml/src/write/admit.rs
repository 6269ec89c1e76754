//! What a caller may hand to the writer: only what can be printed again.
//!
//! Whatever comes from a reader is copied as it is. So are the characters of values, which lenient
//! text can always spell.

use sqltypes_core::message::excerpt;
use sqltypes_core::{Result, error};

use crate::model::names::{QName, Symbol};
use crate::model::scope::Scope;
use crate::model::{markup, syntax};
use crate::{Event, Name, Value};

/// Gives the name that the caller means, by looking up a prefix such as that of `xml:lang`.
pub(super) fn name(scope: &mut Scope, given: Name<'_>, is_attribute: bool) -> Result<QName> {
    let mut name = scope.names.intern_name(given);
    if given.origin.is_stored {
        return Ok(name);
    }
    if let Some((prefix, local)) = given.local.split_once(':').filter(|_| given.prefix.is_empty()) {
        syntax::split_name(given.local)?;
        name.prefix = scope.names.intern(prefix);
        name.local = scope.names.intern(local);
    }
    let declared = scope.declared_prefix(name).filter(|_| is_attribute);
    let is_simple = |part: Symbol| scope.names[part].is_simple_name;
    let is_good = match declared {
        Some((prefix, _)) => prefix == Symbol::EMPTY || is_simple(prefix),
        None => is_simple(name.local) && (name.prefix == Symbol::EMPTY || is_simple(name.prefix)),
    };
    if !is_good {
        return Err(syntax::bad_name(&given.to_string()));
    }
    if declared.is_none() && name.prefix != Symbol::EMPTY && name.namespace == Symbol::EMPTY {
        name.namespace = scope.names[name.prefix].binding.ok_or_else(|| {
            error!(
                Malformed,
                "the prefix of {} is not declared yet; give its namespace with Name::qualified",
                excerpt(&given.to_string())
            )
        })?;
    }
    Ok(name)
}

pub(super) fn value(value: &Value<'_>) -> Result<()> {
    match value.code_page_text() {
        Some(text) if !text.origin.is_stored && text.as_utf16().is_none() => {
            text.to_str().map(drop)
        }
        _ => Ok(()),
    }
}

/// Fails for a time that its type would round or cannot reach.
pub(super) fn time(value: &Value<'_>) -> Result<()> {
    use Value::{
        DateTime, DateTime2, DateTimeOffset, SmallDateTime, Time2, TimeOffset, XsdDateTime, XsdTime,
    };
    match value {
        DateTime(_) | DateTime2(..) | DateTimeOffset(..) | SmallDateTime(_) | Time2(..)
        | TimeOffset(..) | XsdDateTime(_) | XsdTime(_) => value.encode(&mut Vec::new()),
        _ => Ok(()),
    }
}

/// Fails for text that a comment or the like cannot hold, since markup has no way to escape
/// anything.
pub(super) fn markup(event: Event<'_>) -> Result<()> {
    let text = &mut String::new();
    match event {
        Event::CData(data) if !data.is_stored() => markup::cdata(text, data),
        Event::Comment(data) if !data.is_stored() => markup::comment(text, data),
        Event::ProcessingInstruction { target, data } if !data.is_stored() => {
            markup::instruction(text, target, data)
        }
        Event::Declaration(it) if !it.version.is_stored() => markup::declaration(text, it),
        Event::DocType(it) if !it.name.is_stored() => markup::doctype(text, it),
        _ => Ok(()),
    }
}
