//! A value as T-SQL.

use sqltypes_core::Result;
use sqltypes_core::text::{push_bytes_literal, push_xml_literal};

use crate::SqlType;

/// The T-SQL for a value's bytes, such as `CAST(0x5B40 AS hierarchyid)`. The server takes `xml` only
/// as text, so that is printed.
///
/// # Errors
///
/// For `xml`, those of [`to_text`](crate::binxml::to_text).
pub fn sql_literal(sql_type: SqlType, bytes: &[u8]) -> Result<String> {
    let mut sql = String::new();
    match sql_type {
        SqlType::Xml => push_xml_literal(&mut sql, &sqltypes_binxml::to_text(bytes)?),
        _ => push_bytes_literal(&mut sql, bytes, Some(&sql_type.to_string())),
    }
    Ok(sql)
}
