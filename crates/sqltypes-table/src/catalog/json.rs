//! A list of tables as JSON, which the command prints and Python returns.

use serde_json::{Value, json};
use sqltypes_core::{Action, Key, KeyKind};

use super::{ColumnInfo, TableInfo};

impl TableInfo {
    /// All of it as one JSON object. A later release may add keys.
    pub fn to_json(&self) -> String {
        let columns: Vec<Value> = self.columns.iter().map(column).collect();
        let keys: Vec<Value> = self.keys.iter().map(key).collect();
        let error = self.error.as_ref().map(ToString::to_string);
        json!({"name": self.name, "rows": self.rows, "columns": columns, "keys": keys, "error": error}).to_string()
    }
}

fn column(column: &ColumnInfo) -> Value {
    json!({
        "name": column.name,
        "type": column.declared,
        "likely": column.likely,
        "nullable": column.is_nullable,
        "identity": column.is_identity,
    })
}

fn key(key: &Key) -> Value {
    let kind = match key.kind {
        KeyKind::Primary => "primary",
        KeyKind::Foreign(_) => "foreign",
        _ => "unique",
    };
    let mut object = json!({"kind": kind, "name": key.name, "columns": key.columns});
    if let KeyKind::Foreign(reference) = &key.kind {
        let dot = if reference.schema.is_empty() { "" } else { "." };
        object["references"] = json!({
            "table": format!("{}{dot}{}", reference.schema, reference.table),
            "columns": reference.columns,
            "on_delete": action(reference.on_delete),
            "on_update": action(reference.on_update),
        });
    }
    object
}

fn action(action: Action) -> &'static str {
    match action {
        Action::Cascade => "cascade",
        Action::SetNull => "set null",
        Action::SetDefault => "set default",
        _ => "no action",
    }
}
