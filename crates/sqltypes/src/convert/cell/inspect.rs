//! One pasted value, field by field.

use sqltypes_core::internal::Field;
use sqltypes_core::{Error, ErrorKind};

use super::{Spelling, explain_cut};
use crate::spatial::{Geodetic, Planar};
use crate::{Encoder, Output, SqlType, binxml, hierarchyid, spatial};

/// The server's bytes that a text spells or, like WKT, stands for.
pub fn value_in_text(text: &str, sql_type: SqlType, base64: bool) -> crate::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match if base64 { Spelling::Base64 } else { Spelling::of_value(sql_type, text) } {
        Spelling::Text => {
            if let Output::Binary(encoded) = Encoder::new(sql_type).encode(text)?.output {
                bytes.extend(encoded);
            }
        }
        spelling => {
            spelling.decode(text, &mut bytes).map_err(|error| explain_cut(error, text.len(), 0))?
        }
    }
    Ok(bytes)
}

/// Reports each field up to the first fault. With that comes the offset of the unexplained bytes.
pub fn inspect(
    sql_type: SqlType,
    bytes: &[u8],
    mut report: impl FnMut(Field),
) -> Result<(), (usize, Error)> {
    let mut listed = 0;
    let report = &mut |field: Field| {
        listed = field.bytes.end;
        report(field);
    };
    let verdict = match sql_type {
        SqlType::Geometry => spatial::inspect::<Planar>(bytes, report),
        SqlType::Geography => spatial::inspect::<Geodetic>(bytes, report),
        SqlType::HierarchyId => hierarchyid::inspect(bytes, report),
        SqlType::Xml => binxml::inspect(bytes, report),
    };
    verdict.map_err(|error| {
        // A shape that is cut short goes wrong after its last whole field.
        let is_cut = error.kind() == ErrorKind::Truncated && sql_type.is_spatial();
        let start = error.offset().filter(|_| !is_cut).map_or(listed, |offset| offset as usize);
        (start.min(bytes.len()), error)
    })
}
