//! What a BACPAC's model says of its tables and its other objects.

use std::collections::{HashMap, HashSet};
use std::io::Read;

use sqltypes_core::declared::{Counting, DeclaredType, range_of_sequence};
use sqltypes_core::message::excerpt;
use sqltypes_core::{ComputedColumn, ObjectKind, OtherObject, Result};

use crate::model_columns::{UserTypes, add_column};
use crate::model_constraints::TablePart;
use crate::objects::{self, Object, last_part, name_parts, schema_and_name};
use crate::table::Table;

/// Elements of these types only hold or configure other objects, so nobody misses them.
const CONTAINERS: [&str; 3] = ["SqlSchema", "SqlFilegroup", "SqlFile"];

pub(crate) struct Model {
    pub(crate) tables: Vec<Table>,
    pub(crate) others: Vec<OtherObject>,
}

pub(crate) fn read(source: impl Read) -> Result<Model> {
    let mut tables = Vec::new();
    let mut others = Vec::new();
    let mut types = UserTypes { aliases: HashMap::new(), clr: HashSet::new() };
    let mut collation = None;
    objects::for_each(source, |object| match object.kind.as_str() {
        "SqlTable" => tables.push(object),
        "SqlUserDefinedDataType" => drop(types.aliases.insert(object.name.clone(), object)),
        "SqlUserDefinedType" => drop(types.clr.insert(object.name)),
        "SqlDatabaseOptions" => collation = object.property("Collation").map(String::from),
        kind if CONTAINERS.contains(&kind) => {}
        _ => others.push((described(&object), TablePart::of(&object))),
    })?;
    let numbers: HashMap<_, _> = tables.iter().map(|table| &table.name).zip(0_usize..).collect();
    // An alias may come after the table that uses it, so the tables are made last.
    let mut made: Vec<_> = tables.iter().map(|object| table(object, &types)).collect();
    for table in &mut made {
        table.definition.default_collation.clone_from(&collation);
    }
    let mut listed = Vec::new();
    for (description, part) in others {
        let placed = part.and_then(|(table, part)| Some((*numbers.get(&table)?, part)));
        if !placed.as_ref().is_some_and(|(_, part)| part.is_key()) {
            listed.push(description);
        }
        if let Some((table, part)) = placed {
            part.add_to(&mut made[table].definition);
        }
    }
    Ok(Model { tables: made, others: listed })
}

fn table(object: &Object, types: &UserTypes) -> Table {
    let (schema, name) = schema_and_name(&object.name);
    let mut table = Table::new(schema, name);
    table.parts = Some(Vec::new());
    for column in object.children("Columns") {
        let name = last_part(&column.name);
        match column.kind.as_str() {
            "SqlSimpleColumn" => add_column(&mut table, name, column, types),
            "SqlComputedColumn" => add_computed_column(&mut table, name, column),
            kind => table.suspect = Some(format!("the column {}, a {kind:.40}", excerpt(&name))),
        }
    }
    table
}

fn add_computed_column(table: &mut Table, name: String, column: &Object) {
    let mut computed = ComputedColumn::default();
    computed.name.clone_from(&name);
    computed.expression = column.property("ExpressionScript").unwrap_or_default().into();
    computed.columns_before = table.definition.columns.len();
    table.definition.computed_columns.push(computed);
    table.computed_names.push(name);
}

/// An object's kind and name. A default goes by its column, since it often has no name.
fn described(object: &Object) -> OtherObject {
    let own_name = Some(object.name.as_str()).filter(|name| !name.is_empty());
    let name = object
        .references("ForColumn")
        .chain(own_name)
        .chain(object.references("DefiningTable"))
        .next();
    let mut described =
        OtherObject::new(kind_of(&object.kind), name_parts(name.unwrap_or_default()).join("."));
    described.counting =
        (described.kind == ObjectKind::Sequence).then(|| counting(object)).flatten();
    described
}

/// How a sequence counts. Its current value is its last one, or its start if it has given none.
fn counting(sequence: &Object) -> Option<Counting> {
    let number = |name: &str| sequence.property(name).and_then(|text| text.parse::<i128>().ok());
    let specifier = sequence.children("TypeSpecifier").next();
    let type_name =
        specifier.and_then(|it| it.references("Type").next()).map_or("bigint".into(), last_part);
    let range = range_of_sequence(DeclaredType::named(&type_name, &[], "").base);
    let (least, most) =
        (number("MinValue").unwrap_or(*range.start()), number("MaxValue").unwrap_or(*range.end()));
    let step = number("Increment").unwrap_or(1);
    let start = number("StartValue").unwrap_or(if step < 0 { most } else { least });
    let next = match number("CurrentValue") {
        Some(current) if current != start => Some(current.checked_add(step)?),
        current => current,
    };
    Some(Counting { start, next, step, least, most, cycles: sequence.is("IsCycling") })
}

fn kind_of(element_type: &str) -> ObjectKind {
    match element_type {
        "SqlCheckConstraint" => ObjectKind::Check,
        "SqlDefaultConstraint" => ObjectKind::Default,
        "SqlIndex"
        | "SqlSpatialIndex"
        | "SqlXmlIndex"
        | "SqlSelectiveXmlIndex"
        | "SqlColumnStoreIndex"
        | "SqlFullTextIndex"
        | "SqlJsonIndex"
        | "SqlVectorIndex" => ObjectKind::Index,
        "SqlSequence" => ObjectKind::Sequence,
        "SqlView" => ObjectKind::View,
        "SqlProcedure" => ObjectKind::Procedure,
        "SqlScalarFunction"
        | "SqlInlineTableValuedFunction"
        | "SqlMultiStatementTableValuedFunction" => ObjectKind::Function,
        "SqlDmlTrigger" | "SqlDatabaseDdlTrigger" | "SqlServerDdlTrigger" => ObjectKind::Trigger,
        "SqlSynonym" => ObjectKind::Synonym,
        "SqlExtendedProperty" => ObjectKind::ExtendedProperty,
        "SqlPermissionStatement" => ObjectKind::Permission,
        other => ObjectKind::Other(in_words(other.trim_start_matches("Sql"))),
    }
}

/// `TableType` as `table type`.
fn in_words(camel_case: &str) -> String {
    let mut words = String::new();
    for character in camel_case.chars() {
        if character.is_uppercase() && !words.is_empty() {
            words.push(' ');
        }
        words.extend(character.to_lowercase());
    }
    words
}
