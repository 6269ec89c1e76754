//! Whole databases are loaded into PostgreSQL, and their cells and keys are compared with the input's.

use std::fs::{self, File};
use std::io::read_to_string;
use std::path::Path;

use roxmltree::{Document, Node};
use serde_json::Value;
use sqltypes_tests::bacpac;
use sqltypes_tests::vectors::golden_folder;

use crate::cluster::Cluster;
use crate::inputs::{real_bacpacs, rows_of, table_names};
use crate::loaded::Loaded;

/// Each key of the database, spelled as `key_in_model` spells it.
const KEYS: &str = "
    SELECT concat_ws(' ', contype, conrelid::regclass, names(conrelid, conkey),
        nullif(confrelid, 0)::regclass, names(confrelid, confkey))
    FROM pg_constraint WHERE contype IN ('p', 'u', 'f') AND convalidated
        AND connamespace::regnamespace::text NOT IN ('pg_catalog', 'public')
    UNION ALL
    SELECT concat_ws(' ', 'identity', attrelid::regclass, attname) FROM pg_attribute WHERE attidentity != ''";

const NAMES: &str = "
    CREATE FUNCTION names(relation oid, numbers smallint[]) RETURNS text RETURN (
        SELECT string_agg(attname, ',' ORDER BY place)
        FROM unnest(numbers) WITH ORDINALITY AS key (number, place)
        JOIN pg_attribute ON attrelid = relation AND attnum = number)";

impl Loaded<'_> {
    /// Compares every table with the input's rows as JSON, and gives the number of cells.
    fn compare_cells(&self, input: &Path) -> usize {
        assert!(!self.messages.contains("WARNING"), "{}", self.messages);
        table_names(input).iter().map(|table| self.compare_table(input, table)).sum()
    }

    fn compare_table(&self, input: &Path, table: &str) -> usize {
        let name = format!("\"{}\"", table.replacen('.', "\".\"", 1));
        let columns = self.query(&format!(
            "SELECT attname, atttypid::regtype FROM pg_attribute \
             WHERE attrelid = '{name}'::regclass AND attnum > 0 AND attgenerated = '' ORDER BY attnum"
        ));
        let (found, expected): (Vec<_>, Vec<_>) = columns.lines().map(comparable).unzip();
        let found = format!("SELECT {} FROM {name}", found.join(", "));
        let expected = format!("SELECT {} FROM expected", expected.join(", "));
        let rows = rows_of(input, table, "ewkt");
        let line = |row: &Value| row.to_string().replace('\\', "\\\\") + "\n";
        let lines: String = rows.iter().map(line).collect();
        let differences = self.query(&format!(
            "CREATE TEMP TABLE expected (cells json); COPY expected FROM stdin;\n{lines}\\.\n\
             ({found} EXCEPT ALL {expected}) UNION ALL ({expected} EXCEPT ALL {found}) LIMIT 2"
        ));
        assert!(differences.is_empty(), "{table} differs in {differences:.500}");
        rows.len() * columns.lines().count()
    }

    fn compare_keys(&self, bacpac: &Path) -> usize {
        let mut zip =
            zip::ZipArchive::new(File::open(bacpac).expect("it is there")).expect("a zip");
        let model = read_to_string(zip.by_name("model.xml").expect("a model")).expect("text");
        let model = Document::parse(model.trim_start_matches('\u{FEFF}')).expect("XML");
        let mut expected: Vec<_> = model.descendants().filter_map(key_in_model).collect();
        let found = self.query(&format!("{NAMES}; {KEYS}")).replace('"', "");
        let mut found: Vec<_> = found.lines().collect();
        expected.sort();
        found.sort();
        let missing: Vec<_> =
            expected.iter().filter(|key| !found.contains(&key.as_str())).collect();
        assert!(missing.is_empty(), "{} lacks {missing:?}", bacpac.display());
        assert_eq!(found, expected, "{}", bacpac.display());
        found.len()
    }
}

/// For a column's name and type, gives the SQL for its loaded value and for its expected one. The
/// second is PostgreSQL's own reading of the JSON, with no length or scale that could hide a loss.
fn comparable(column: &str) -> (String, String) {
    let (name, type_name) = column.split_once('|').expect("two fields");
    let loaded = format!("\"{name}\"");
    let text = format!("(cells ->> '{name}')");
    match type_name {
        "xml" | "json" => (format!("{loaded}::text"), text),
        // PostGIS moves a longitude past 180 into its range, so both sides get that treatment.
        "geometry" | "geography" => (
            format!("ST_AsEWKB({loaded}::geometry)"),
            format!("ST_AsEWKB({text}::{type_name}::geometry)"),
        ),
        "bytea" => (loaded, format!("decode(substr({text}, 3), 'hex')")),
        "ltree" => (format!("{loaded}::text"), format!("replace(trim({text}, '/'), '/', '.')")),
        "character" => (format!("{loaded}::text"), format!("rtrim({text})")),
        _ if type_name.starts_with("time") => {
            (loaded, format!(r"regexp_replace({text}, '(\.\d{{6}})\d', '\1')::{type_name}"))
        }
        _ => (loaded, format!("{text}::{type_name}")),
    }
}

/// Spells an element of a BACPAC's model, if it is a key or an identity column of a table.
fn key_in_model(element: Node<'_, '_>) -> Option<String> {
    let child = |name: &str| element.children().find(|it| it.attribute("Name") == Some(name));
    let targets = |relationship: &str| -> Vec<String> {
        let all = child(relationship).into_iter().flat_map(|it| it.descendants());
        let names =
            all.filter(|it| it.has_tag_name("References")).filter_map(|it| it.attribute("Name"));
        names.map(|name| name.replace(['[', ']'], "")).collect()
    };
    let columns = |relationship: &str| {
        let names = targets(relationship);
        names.iter().filter_map(|name| name.rsplit('.').next()).collect::<Vec<_>>().join(",")
    };
    let table = targets("DefiningTable").concat();
    match element.attribute("Type")? {
        "SqlPrimaryKeyConstraint" => Some(format!("p {table} {}", columns("ColumnSpecifications"))),
        "SqlUniqueConstraint" => Some(format!("u {table} {}", columns("ColumnSpecifications"))),
        // A unique index of all of a table's rows is a key too.
        "SqlIndex" if child("IsUnique").is_some() && child("FilterPredicate").is_none() => {
            let table = targets("IndexedObject").concat();
            is_table(element.document(), &table)
                .then(|| format!("u {table} {}", columns("ColumnSpecifications")))
        }
        "SqlForeignKeyConstraint" => {
            let other = targets("ForeignTable").concat();
            Some(format!("f {table} {} {other} {}", columns("Columns"), columns("ForeignColumns")))
        }
        "SqlSimpleColumn" if child("IsIdentity").is_some() => {
            let name = element.attribute("Name")?.replace(['[', ']'], "");
            let (table, column) = name.rsplit_once('.')?;
            Some(format!("identity {table} {column}"))
        }
        _ => None,
    }
}

fn is_table(model: &Document<'_>, name: &str) -> bool {
    let tables = model.descendants().filter(|it| it.attribute("Type") == Some("SqlTable"));
    tables.filter_map(|it| it.attribute("Name")).any(|own| own.replace(['[', ']'], "") == name)
}

/// A query of the hard cases, and its answer.
const ANSWERS: &[(&str, &str)] = &[
    (r#"SELECT "Note" FROM dbo."Owners" ORDER BY "Id""#, "one\n\\.\n\\! echo two\nx\u{FFFD}y"),
    (
        r#"SELECT "Photo", "Until", "Seen" AT TIME ZONE 'UTC', "Price", "Node" FROM dbo."Owners" WHERE "Id" = 10"#,
        r"\x00ff5c|9999-12-31 23:59:59.999999|2023-12-31 23:30:00.25|15.9900|1.2",
    ),
    (
        r#"SELECT max("Share"), min("Share") FROM dbo."Owners""#,
        "0.50000000000000000000|0.12345678901234567891",
    ),
    (r#"SELECT pg_typeof("Good"), pg_typeof("Bad") FROM dbo."Owners" LIMIT 1"#, "xml|text"),
    (r#"INSERT INTO dbo."Owners" ("Code") VALUES ('c') RETURNING "Id""#, "20"),
    ("SELECT convalidated, confdeltype FROM pg_constraint WHERE conname = 'FK_Sites'", "f|c"),
    (
        r#"SELECT pg_typeof("Place"), ST_AsEWKT("Place"), ST_AsEWKT("Plot") FROM dbo."Sites" WHERE fid = 7"#,
        "geography|SRID=4326;POINT(2 1 3 4)|SRID=27700;CIRCULARSTRING(0 0,1 1,2 0)",
    ),
    (r#"SELECT pg_typeof("Shape"), ST_SRID("Shape") FROM dbo."Arcs""#, "geometry|4326"),
    (r#"SELECT pg_typeof("Shape"), ST_SRID("Shape") FROM dbo."Sphere""#, "geometry|104001"),
    (
        r#"SELECT ST_AsText("Shape") FROM dbo."HoleFirst""#,
        "POLYGON((0 0,9 0,9 9,0 9,0 0),(1 1,1 2,2 2,1 1))",
    ),
    (r#"SELECT * FROM "gpkg ""x""; --".":y""#, "1|2|3"),
    ("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%USING gist%'", "7"),
];

pub(crate) fn check_own_cases() {
    let cluster = Cluster::start();
    let loaded = Loaded::from(&cluster, &golden_folder().join("hard-cases.sql"));
    for (query, answer) in ANSWERS {
        assert_eq!(loaded.query(query), *answer, "{query}");
    }
    for words in
        ["1 view is left out", "U+FFFD", "has no curves", r#""Bad" stays text"#, "does not hold"]
    {
        loaded.has_said(words);
    }
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let input = scratch.path().join("all.bacpac");
    let (model, row) = bacpac::every_type();
    fs::write(&input, bacpac::bytes(&model, &[("dbo.All", &row)])).expect("room for it");
    let cells = Loaded::from(&cluster, &input).compare_cells(&input);
    assert_eq!(cells, bacpac::EVERY_TYPE.len());
    println!("PostgreSQL loads the hard cases, and a value of every type");
}

pub(crate) fn check_real_files(shared: &Path) {
    let cluster = Cluster::start();
    let script = shared.join("exports/cases/ssms.sql");
    let mut cells = Loaded::from(&cluster, &script).compare_cells(&script);
    let mut keys = 0;
    let bacpacs = real_bacpacs(shared);
    for bacpac in &bacpacs {
        let loaded = Loaded::from(&cluster, bacpac);
        cells += loaded.compare_cells(bacpac);
        keys += loaded.compare_keys(bacpac);
    }
    let count = bacpacs.len();
    println!(
        "PostgreSQL loads {count} BACPACs and a script, with {cells} cells and {keys} keys and identities"
    );
}
