//! The keys, checks, defaults and indexes of a BACPAC's model, which stand apart from their tables.

use sqltypes_core::declared::Declared;
use sqltypes_core::{
    Action, Check, ColumnDefault, Definition, Enforcement, Index, IndexColumn, IndexKind, Key,
    KeyKind, Reference,
};

use crate::objects::{Object, last_part, schema_and_name};

/// A part of a table's definition.
pub(crate) enum TablePart {
    Key(Key),
    Check(Check),
    Default { column: String, default: ColumnDefault },
    Index(Index),
}

impl TablePart {
    /// The part that an object is, with the model's name for its table.
    pub(crate) fn of(object: &Object) -> Option<(String, Self)> {
        let part = match object.kind.as_str() {
            "SqlPrimaryKeyConstraint" => Self::Key(key(object, KeyKind::Primary)),
            "SqlUniqueConstraint" => Self::Key(key(object, KeyKind::Unique)),
            "SqlForeignKeyConstraint" => Self::Key(foreign_key(object)?),
            "SqlCheckConstraint" => Self::Check(check(object)?),
            "SqlDefaultConstraint" => default(object)?,
            "SqlIndex" => Self::Index(index(object, IndexKind::Plain)),
            "SqlSpatialIndex" => Self::Index(index(object, IndexKind::Spatial)),
            _ => Self::Index(index(object, IndexKind::Other)),
        };
        let owner = if let Self::Index(_) = part { "IndexedObject" } else { "DefiningTable" };
        Some((object.references(owner).next()?.into(), part))
    }

    pub(crate) fn is_key(&self) -> bool {
        match self {
            Self::Key(_) => true,
            Self::Index(index) => index.as_key().is_some(),
            Self::Check(_) | Self::Default { .. } => false,
        }
    }

    pub(crate) fn add_to(self, definition: &mut Definition) {
        match self {
            Self::Key(key) => definition.keys.push(key),
            Self::Check(check) => definition.checks.push(check),
            Self::Default { column, default } => {
                if let Some(found) = definition.columns.iter_mut().find(|it| it.name() == column) {
                    *found = Declared { default: Some(default), ..found.as_ref().clone() }.into();
                }
            }
            Self::Index(index) => {
                definition.keys.extend(index.as_key());
                definition.indexes.push(index);
            }
        }
    }
}

fn constraint_name(object: &Object) -> Option<String> {
    Some(last_part(&object.name)).filter(|name| !name.is_empty())
}

fn enforcement(object: &Object) -> Enforcement {
    if object.is("IsDisabled") { Enforcement::Disabled } else { Enforcement::Trusted }
}

fn key(object: &Object, kind: KeyKind) -> Key {
    let mut key = Key::default();
    key.kind = kind;
    key.name = constraint_name(object);
    key.columns = indexed_columns(object).into_iter().map(|column| column.name).collect();
    key.enforcement = enforcement(object);
    key
}

fn foreign_key(object: &Object) -> Option<Key> {
    let mut to = Reference::default();
    (to.schema, to.table) = schema_and_name(object.references("ForeignTable").next()?);
    to.columns = object.references("ForeignColumns").map(last_part).collect();
    to.on_delete = action(object.property("OnDeleteAction"));
    to.on_update = action(object.property("OnUpdateAction"));
    let mut key = key(object, KeyKind::Foreign(to));
    key.columns = object.references("Columns").map(last_part).collect();
    Some(key)
}

fn action(code: Option<&str>) -> Action {
    match code {
        Some("1") => Action::Cascade,
        Some("2") => Action::SetNull,
        Some("3") => Action::SetDefault,
        _ => Action::Refuse,
    }
}

fn check(object: &Object) -> Option<Check> {
    let mut check = Check::default();
    check.name = constraint_name(object);
    check.expression = object.property("CheckExpressionScript")?.into();
    check.enforcement = enforcement(object);
    Some(check)
}

fn default(object: &Object) -> Option<TablePart> {
    let mut default = ColumnDefault::default();
    default.name = constraint_name(object);
    default.expression = object.property("DefaultExpressionScript")?.into();
    Some(TablePart::Default { column: last_part(object.references("ForColumn").next()?), default })
}

fn index(object: &Object, kind: IndexKind) -> Index {
    let mut index = Index::default();
    index.name = last_part(&object.name);
    index.kind = kind;
    index.is_unique = object.is("IsUnique");
    index.columns = indexed_columns(object);
    index.included_columns = object.references("IncludedColumns").map(last_part).collect();
    index.filter = object.property("FilterPredicate").map(String::from);
    index.is_disabled = object.is("IsDisabled");
    index
}

/// A spatial or an XML index names its one column itself, and any other has a list of them.
fn indexed_columns(object: &Object) -> Vec<IndexColumn> {
    let column_of = |specification: &Object| {
        let mut column = IndexColumn::default();
        column.name = last_part(specification.references("Column").next()?);
        column.is_descending = specification.property("IsAscending") == Some("False");
        Some(column)
    };
    object.children("ColumnSpecifications").chain([object]).filter_map(column_of).collect()
}
