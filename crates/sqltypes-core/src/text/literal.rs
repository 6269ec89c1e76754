//! Values as T-SQL literals.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::binary_text::push_hex;

/// A long chain of `+` overflows the server's stack, so text with more escapes is written as bytes.
const MAX_ESCAPES: usize = 50;

/// Appends bytes as a hex literal, cast to the type that `cast` names.
pub fn push_bytes_literal(out: &mut String, bytes: &[u8], cast: Option<&str>) {
    out.push_str(if cast.is_some() { "CAST(0x" } else { "0x" });
    push_hex(out, bytes);
    out.extend(cast.iter().flat_map(|it| [" AS ", it, ")"]));
}

/// No literal has a line break, so none has a line of `GO` or a backslash before a break. Nor does
/// any have `$(`, which sqlcmd would substitute.
pub fn push_text_literal(out: &mut String, text: &str) {
    let is_escaped = |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}');
    let escapes = text.matches(is_escaped).count() + text.matches("$(").count();
    if escapes > MAX_ESCAPES {
        return push_bytes_literal(
            out,
            &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
            Some("nvarchar(max)"),
        );
    }
    // Short strings that are joined are cut at 4,000 characters, unless the first is of a long type.
    out.push_str(if escapes > 0 && text.len() > 4000 {
        "CAST(N'' AS nvarchar(max)) + N'"
    } else {
        "N'"
    });
    let mut last = ' ';
    for character in text.chars() {
        match character {
            '\'' => out.push_str("''"),
            '(' if last == '$' => out.push_str("' + N'("),
            _ if is_escaped(character) => {
                out.push_str(&format!("' + NCHAR({}) + N'", u32::from(character)))
            }
            _ => out.push(character),
        }
        last = character;
    }
    out.push('\'');
}

/// Text that is cast to `xml`, in a way that keeps the white space between its elements.
pub fn push_xml_literal(out: &mut String, xml: &str) {
    // The server keeps no declaration, and refuses `nvarchar` that names another encoding.
    let declared = xml.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    let xml = declared.map_or(xml, |(_, rest)| rest);
    out.push_str("CONVERT(xml, ");
    push_text_literal(out, xml);
    // Style 1 keeps white space, and 3 also allows a DOCTYPE.
    out.push_str(if xml.contains("<!DOCTYPE") { ", 3)" } else { ", 1)" });
}
