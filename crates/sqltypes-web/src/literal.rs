//! For the page: a value as T-SQL.

use sqltypes::SqlType;
use sqltypes::cell::{push_bytes_literal, push_text_literal};
use wasm_bindgen::prelude::*;

use crate::to_js::Thrown;

/// The server takes its three CLR types as bytes, but xml only as text.
#[wasm_bindgen]
pub fn literal(sql_type: &str, bytes: &[u8]) -> Result<String, Thrown> {
    let mut sql = String::new();
    if sql_type.parse::<SqlType>()? != SqlType::Xml {
        push_bytes_literal(&mut sql, bytes, Some(sql_type));
        return Ok(sql);
    }
    let text = sqltypes::binxml::to_text(bytes)?;
    // The server keeps no declaration, and refuses `nvarchar` that names another encoding.
    let declared = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    let text = declared.map_or(&*text, |(_, rest)| rest);
    sql.push_str("CONVERT(xml, ");
    push_text_literal(&mut sql, text);
    // Style 1 keeps white space, and 3 also allows a DOCTYPE.
    Ok(sql + if text.contains("<!DOCTYPE") { ", 3)" } else { ", 1)" })
}
