//! What the drivers' values have to do with bytes. Both give these columns as binary.

use alloc::string::ToString;

use crate::Result;

/// Reads a tiberius column with `read`, which gives `None` for bytes that mean NULL.
#[cfg(feature = "tiberius")]
pub fn from_tiberius<'a, T>(
    column: &'a tiberius::ColumnData<'static>,
    read: impl FnOnce(&'a [u8]) -> Result<Option<T>>,
) -> tiberius::Result<Option<T>> {
    let refused =
        |message: &dyn ToString| tiberius::error::Error::Conversion(message.to_string().into());
    match column {
        tiberius::ColumnData::Binary(None) => Ok(None),
        tiberius::ColumnData::Binary(Some(bytes)) => read(bytes).map_err(|error| refused(&error)),
        _ => Err(refused(&"expected a geometry, geography, hierarchyid or binary column")),
    }
}

/// Reads an mssql-types value with `read`, which gives `None` for bytes that mean NULL.
#[cfg(feature = "mssql-types")]
pub fn from_mssql<T>(
    value: &mssql_types::SqlValue,
    read: impl FnOnce(&[u8]) -> Result<Option<T>>,
) -> Result<Option<T>, mssql_types::TypeError> {
    use mssql_types::{SqlValue, TypeError};
    match value {
        SqlValue::Null => Ok(None),
        SqlValue::Binary(bytes) => {
            read(bytes).map_err(|error| TypeError::InvalidBinary(error.to_string()))
        }
        other => Err(TypeError::TypeMismatch {
            expected: "a UDT or VARBINARY",
            actual: other.type_name().into(),
        }),
    }
}
