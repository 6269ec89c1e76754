//! Markup that has no way to escape anything, and so must be checked.

use std::borrow::Cow;

use sqltypes_core::{Result, bail};

use crate::model::syntax;
use crate::{Declaration, DocType, Text};

fn checked(text: Text<'_>) -> Result<Cow<'_, str>> {
    let text = text.to_str()?;
    syntax::check_chars(&text).map(|()| text)
}

pub(crate) fn cdata(out: &mut String, text: Text<'_>) -> Result<()> {
    out.extend(["<![CDATA[", &checked(text)?.replace("]]>", "]]]]><![CDATA[>"), "]]>"]);
    Ok(())
}

pub(crate) fn comment(out: &mut String, text: Text<'_>) -> Result<()> {
    let text = checked(text)?;
    syntax::check_comment(&text)?;
    out.extend(["<!--", &text, "-->"]);
    Ok(())
}

pub(crate) fn instruction(out: &mut String, target: &str, data: Text<'_>) -> Result<()> {
    let data = checked(data)?;
    syntax::check_instruction(target, &data)?;
    out.extend(["<?", target, if data.is_empty() { "" } else { " " }, &data, "?>"]);
    Ok(())
}

pub(crate) fn declaration(out: &mut String, declaration: Declaration<'_>) -> Result<()> {
    let version = declaration.version.to_str()?;
    let encoding = declaration.encoding.map(Text::to_str).transpose()?;
    syntax::check_declaration(&version, encoding.as_deref())?;
    out.extend(["<?xml version=\"", &version, "\""]);
    if let Some(encoding) = encoding {
        out.extend([" encoding=\"", &encoding, "\""]);
    }
    if let Some(yes) = declaration.standalone {
        out.extend([" standalone=\"", if yes { "yes" } else { "no" }, "\""]);
    }
    out.push_str("?>");
    Ok(())
}

pub(crate) fn doctype(out: &mut String, mut doctype: DocType<'_>) -> Result<()> {
    // Text has no PUBLIC identifier without a system one.
    doctype.system = doctype.system.or(doctype.public.map(|_| "".into()));
    doctype.subset = doctype.subset.filter(|subset| !subset.is_empty());
    let start = out.len();
    out.extend(["<!DOCTYPE ", &checked(doctype.name)?]);
    if let Some(system) = doctype.system {
        match doctype.public {
            Some(public) => out.extend([" PUBLIC \"", &checked(public)?, "\" "]),
            None => out.push_str(" SYSTEM "),
        }
        let system = checked(system)?;
        let quote = if system.contains('"') { "'" } else { "\"" };
        out.extend([quote, &system, quote]);
    }
    if let Some(subset) = doctype.subset {
        out.extend([" [", &checked(subset)?, "]"]);
    }
    out.push('>');
    if syntax::doctype(&out[start..])? != doctype {
        bail!(Malformed, "a part of the DOCTYPE would read as another in text");
    }
    Ok(())
}
