//! What a Parquet file says about a column, beyond its Arrow type.

use std::sync::Arc;

use parquet::schema::types::TypePtr;
use serde_json::Value;
use sqltypes_table_batch::batch::field::Field;

/// Travels with a column from a Parquet file, so that another such file can say the same.
#[derive(Clone)]
pub(crate) struct StoredColumn {
    pub(crate) parquet_type: TypePtr,
    /// The file's whole `geo` key.
    pub(crate) geo: Arc<Value>,
}

impl StoredColumn {
    pub(crate) fn of(field: &Field) -> Option<&Self> {
        field.form_details.as_ref()?.downcast_ref()
    }

    /// The column's entry in the `geo` key, if it has one.
    pub(crate) fn geo_entry(&self) -> Option<&Value> {
        Some(&self.geo["columns"][self.parquet_type.name()]).filter(|entry| entry.is_object())
    }
}
