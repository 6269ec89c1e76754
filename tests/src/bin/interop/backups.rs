//! Real backups and data files, which come with every row.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use serde_json::{Value, json};
use sqltypes_bak::{Action, Backup, Database, Definition, Enforcement, IndexKind, KeyKind};
use sqltypes_core::declared::DeclaredType;
use sqltypes_mdf::{DataFile, cells_of_compressed_record, compressed_value_as_text};
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::{Row, from_hex, read, to_hex};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], |all| all)
}

fn text(value: &Value) -> &str {
    value.as_str().expect("text")
}

fn unzipped(path: &Path) -> Cursor<Vec<u8>> {
    let mut file = File::open(path).expect("a sample");
    let mut bytes = Vec::new();
    match path.extension().is_some_and(|extension| extension == "gz") {
        true => flate2::read::GzDecoder::new(file).read_to_end(&mut bytes),
        false => file.read_to_end(&mut bytes),
    }
    .expect("its bytes");
    Cursor::new(bytes)
}

fn open(folder: &Path, table: &Row) -> Database {
    let file = unzipped(&folder.join(table.text("file")));
    let others = list(&table.0["with"]).iter().map(|name| unzipped(&folder.join(text(name))));
    let opened = match table.text("file").contains(".MDF") {
        true => DataFile::new(file).open(),
        false => others.fold(Backup::new(file), Backup::with).open(),
    };
    opened.expect("it opens")
}

/// The command's rows as lists of cells. It must give no warning.
fn rows_of(file: &Path, options: &[String]) -> Vec<Vec<Value>> {
    let ran = sqltypes(
        &[&["convert".into(), file.display().to_string(), "--to=jsonl".into()], options].concat(),
        "",
    );
    assert!(ran.err.contains(" 0 warnings"), "{options:?}: {}", ran.err);
    let cells = |line: &str| {
        line.parse::<Value>().expect("JSON").as_object().expect("a row").values().cloned().collect()
    };
    ran.ok().lines().map(cells).collect()
}

/// Compares a table cell for cell, and gives how many cells were compared.
fn check_rows(folder: &Path, table: &Row, is_heap: bool, mut expected: Vec<Vec<Value>>) -> usize {
    let names: Vec<&Value> =
        list(&table.0["columns"]).iter().map(|column| &column["name"]).collect();
    let mut options = vec![format!("--table={}", table.text("table"))];
    options.extend((1..=names.len()).map(|number| format!("--column={number}=keep")));
    options.extend(
        list(&table.0["with"])
            .iter()
            .map(|name| format!("--with={}", folder.join(text(name)).display())),
    );
    let mut found = rows_of(&folder.join(table.text("file")), &options);
    let withheld = list(&table.0["withheld"]);
    for row in found.iter_mut().chain(&mut expected) {
        let mut names = names.iter();
        row.retain(|_| !names.next().is_some_and(|name| withheld.contains(name)));
        // A float that is a whole number is printed without its point.
        row.iter_mut()
            .filter(|cell| cell.is_number())
            .for_each(|cell| *cell = json!(cell.as_f64()));
    }
    if is_heap {
        found.sort_by_cached_key(|row| format!("{row:?}"));
        expected.sort_by_cached_key(|row| format!("{row:?}"));
    }
    assert_eq!(
        (json!(found.len()), found.len()),
        (table.0["rows"].clone(), expected.len()),
        "{options:?}"
    );
    found
        .iter()
        .zip(&expected)
        .for_each(|(found, expected)| assert_eq!(found, expected, "{options:?}"));
    found.iter().map(Vec::len).sum()
}

/// A definition in the words of the samples' list.
fn described(definition: &Definition) -> Value {
    let action = |action| if action == Action::Cascade { "CASCADE" } else { "NO ACTION" };
    let (mut primary, mut unique, mut foreign) = (Vec::new(), Vec::new(), Vec::new());
    let is_index = |name: &Option<String>| {
        definition.indexes.iter().any(|index| Some(&index.name) == name.as_ref())
    };
    for key in &definition.keys {
        match &key.kind {
            KeyKind::Primary => primary.clone_from(&key.columns),
            KeyKind::Foreign(target) => foreign.push(json!({
                "columns": key.columns,
                "table": format!("{}.{}", target.schema, target.table),
                "to": target.columns,
                "on_delete": action(target.on_delete),
                "on_update": action(target.on_update),
                "trusted": key.enforcement == Enforcement::Trusted,
            })),
            _ if is_index(&key.name) => {}
            _ => unique.push(&key.columns),
        }
    }
    unique.sort();
    foreign.sort_by_key(|key| key["columns"].to_string());
    let identity = definition.columns.iter().find_map(|column| {
        let identity = column.identity()?;
        let last = identity.next.filter(|next| *next != identity.seed).map(|next| (next - identity.step) as i64);
        Some(json!({"column": column.name(), "seed": identity.seed as i64, "step": identity.step as i64, "last": last}))
    });
    json!({
        "columns": definition.columns.iter().map(|it| json!({"name": it.name(), "type": it.to_string()})).collect::<Value>(),
        "key": primary,
        "unique": unique,
        "foreign": foreign,
        "identity": identity,
        "not_stored": definition.computed_columns.iter().map(|column| json!(column.name)).collect::<Value>(),
        "defaults": definition.columns.iter().filter(|column| column.default().is_some()).count(),
        "checks": definition.checks.len(),
        "indexes": definition.indexes.iter().filter(|index| index.kind == IndexKind::Plain).count(),
    })
}

fn check_samples(folder: &Path) {
    let mut rows: HashMap<(String, String), Vec<Vec<Value>>> = HashMap::new();
    for line in BufReader::new(unzipped(&folder.join("rows.jsonl.gz"))).lines() {
        let (file, table, cells) = serde_json::from_str(&line.expect("text")).expect("a row");
        rows.entry((file, table)).or_default().push(cells);
    }
    let tables = read(&folder.join("expected.jsonl"));
    let mut cells = 0;
    for of_file in tables.chunk_by(|one, other| one.text("file") == other.text("file")) {
        let database = open(folder, &of_file[0]);
        assert_eq!((database.tables().len(), database.warnings()), (of_file.len(), &[][..]));
        for table in of_file {
            let (file, name) = (table.text("file"), table.text("table"));
            let found =
                database.tables().iter().find(|it| it.to_string() == name).expect("the table");
            for (key, value) in described(found.definition()).as_object().expect("an object") {
                assert_eq!(*value, table.0[key], "{file}, {name}, {key}");
            }
            let expected = rows.remove(&(file.into(), name.into())).unwrap_or_default();
            // The heap with the moved rows has a primary key too.
            let is_heap = list(&table.0["key"]).is_empty() || name == "dbo.OrderDetail";
            cells += check_rows(folder, table, is_heap, expected);
        }
    }
    assert!(rows.is_empty(), "some rows are of no listed table");
    for (file, word) in [
        ("steps-differential.bak.gz", "differential"),
        ("steps-log.trn.gz", "log backup"),
        ("stripe-1.bak.gz", "striped"),
    ] {
        let ran = sqltypes(&["tables", &folder.join(file).display().to_string()], "");
        assert!(ran.code != Some(0) && ran.err.contains(word), "{}", ran.err);
    }
    println!(
        "{} tables of real backups and data files give their definitions and {cells} cells",
        tables.len()
    );
}

/// A BACPAC has an expression without its outer brackets, and the order of constraints means nothing.
fn comparable(file: &Path) -> Value {
    let mut tables: Value = sqltypes(&["tables", "--json", &file.display().to_string()], "")
        .ok()
        .parse()
        .expect("JSON");
    fn tidy(key: &str, value: &mut Value) {
        match value {
            Value::String(text) if matches!(key, "default" | "expression") => {
                *text = text.trim_matches(['(', ')']).into()
            }
            // A BACPAC keeps this one alias, where we name its base type as we do for all others.
            Value::String(text) if key == "type" && text == "sysname" => {
                *text = "nvarchar(128)".into()
            }
            // That is a guess from the first values, and no part of a definition.
            _ if key == "likely" => *value = Value::Null,
            Value::Object(members) => {
                members.iter_mut().for_each(|(key, member)| tidy(key, member))
            }
            Value::Array(items) => {
                items.iter_mut().for_each(|item| tidy("", item));
                if key != "columns" {
                    items.sort_by_key(|item| item["name"].to_string());
                }
            }
            _ => {}
        }
    }
    tidy("", &mut tables);
    tables
}

fn check_against_bacpac(backup: &Path, bacpac: &Path) {
    let [ours, theirs] = [backup, bacpac].map(comparable);
    assert_eq!(list(&ours).len(), list(&theirs).len());
    let mut rows = 0;
    for (ours, theirs) in list(&ours).iter().zip(list(&theirs)) {
        let name = text(&ours["name"]);
        for key in ["name", "columns", "keys", "computed_columns", "checks", "indexes"] {
            assert_eq!(ours[key], theirs[key], "{name}, {key}");
        }
        let [ours, theirs] =
            [backup, bacpac].map(|file| rows_of(file, &[format!("--table={name}")]));
        assert_eq!(ours.len(), theirs.len(), "{name}");
        ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs, "{name}"));
        rows += ours.len();
    }
    println!("AdventureWorksLT's backup has the definitions and the {rows} rows of its BACPAC");
}

fn check_compressed_value(bytes: &[u8], type_name: &str, expected: &Value) {
    let mut parts = type_name.split(['(', ',', ')']).filter(|part| !part.is_empty());
    let name = parts.next().expect("a type");
    let sizes: Vec<_> = parts.map(|size| size.parse().ok()).collect();
    let found = compressed_value_as_text(bytes, &DeclaredType::named(name, &sizes, type_name))
        .expect("a value");
    match expected {
        Value::String(text) => assert_eq!(found, *text, "{type_name}"),
        number => assert_eq!(found.parse().ok(), number.as_f64(), "{type_name}"),
    }
}

fn check_compressed_rows(folder: &Path) {
    let vectors = read(&folder.join("compressed-rows.jsonl"));
    for vector in &vectors {
        let (bytes, expected) = (vector.bytes(), &vector.0["value"]);
        let cells = || {
            cells_of_compressed_record(&bytes, vector.get("page_info").map(from_hex).as_deref())
                .expect("a record")
        };
        match vector.text("kind") {
            "value" => check_compressed_value(&bytes, vector.text("type"), expected),
            "record" => assert_eq!(
                cells()
                    .iter()
                    .map(|cell| cell.as_ref().map(|it| format!("0x{}", to_hex(it))))
                    .collect::<Value>(),
                *expected
            ),
            _ => {
                assert_eq!(cells().len(), list(expected).len());
                for ((cell, type_name), value) in
                    cells().iter().zip(list(&vector.0["type"])).zip(list(expected))
                {
                    check_compressed_value(cell.as_ref().expect("a value"), text(type_name), value);
                }
            }
        }
    }
    println!("{} compressed values and records that a server wrote are read", vectors.len());
}

pub(crate) fn check(shared: &Path) {
    let folder = shared.join("exports/public/backups");
    check_samples(&folder);
    check_against_bacpac(
        &folder.join("AdventureWorksLT2025.bak"),
        &shared.join("exports/public/bacpac/adventureworkslt2025.bacpac"),
    );
    check_compressed_rows(&folder);
}
