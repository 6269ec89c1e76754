//! A list of tables as JSON, which the command prints and Python returns.

use serde_json::{Value, json};
use sqltypes_core::{Action, Check, ComputedColumn, Index, Key, KeyKind, OtherObject};

use super::{ColumnInfo, TableInfo};

impl TableInfo {
    /// All of it as one JSON object. A later release may add keys.
    pub fn to_json(&self) -> String {
        let definition = &*self.definition;
        let column = |(index, info)| column(info, definition.columns.get(index));
        let computed = |it: &ComputedColumn| json!({"name": it.name, "expression": it.expression});
        let check = |it: &Check| json!({"name": it.name, "expression": it.expression});
        let object = |it: &OtherObject| json!({"kind": it.kind.as_str(), "name": it.name});
        let all = json!({
            "name": self.name,
            "rows": self.rows,
            "columns": self.columns.iter().enumerate().map(column).collect::<Value>(),
            "keys": self.keys.iter().map(key).collect::<Value>(),
            "computed_columns": definition.computed_columns.iter().map(computed).collect::<Value>(),
            "checks": definition.checks.iter().map(check).collect::<Value>(),
            "indexes": definition.indexes.iter().map(index).collect::<Value>(),
            "other_objects": self.other_objects.iter().map(object).collect::<Value>(),
            "error": self.error.as_ref().map(ToString::to_string),
        });
        all.to_string()
    }
}

fn column(column: &ColumnInfo, declared: Option<&sqltypes_core::Column>) -> Value {
    let mut object = json!({
        "name": column.name,
        "type": column.declared,
        "likely": column.likely,
        "nullable": column.is_nullable,
        "identity": column.is_identity,
    });
    if let Some(default) = declared.and_then(|it| it.default()) {
        object["default"] = json!(default.expression);
    }
    if let Some(collation) = declared.and_then(|it| it.collation()) {
        object["collation"] = json!(collation);
    }
    object
}

fn index(index: &Index) -> Value {
    let columns: Vec<_> = index.columns.iter().map(|column| &column.name).collect();
    json!({
        "name": index.name,
        "unique": index.is_unique,
        "columns": columns,
        "included_columns": index.included_columns,
        "filter": index.filter,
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
