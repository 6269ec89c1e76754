//! Data files: their tables, rows and values, and what is wrong with them.

use std::fs;
use std::io::Cursor;

use serde_json::{Value, json};
use sqltypes_mdf::{DataFile, ErrorKind};
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::database::build;
use sqltypes_tests::database::pages::{GAM_INTERVAL, PFS_INTERVAL, Pages, Protection};
use sqltypes_tests::database::samples::{self, EVERY_TYPE, numbered, numbered_csv};
use sqltypes_tests::database::table::{Cell, Table, hex, int, text};

use crate::convert_guesses::says;
use crate::convert_reading::convert;

fn file_of(table: Table) -> Vec<u8> {
    build(&[table]).file(1)
}

/// The kind and the text of the first error in the first table.
fn fault(pages: &Pages) -> (ErrorKind, String) {
    let read = || -> sqltypes_mdf::Result<()> {
        let mut rows = DataFile::new(Cursor::new(pages.file(1))).open()?.tables()[0].rows();
        while rows.next_row()?.is_some() {}
        Ok(())
    };
    let error = read().unwrap_err();
    (error.kind(), error.to_string())
}

#[track_caller]
fn assert_fault(pages: &Pages, kind: ErrorKind, words: &str) {
    let found = fault(pages);
    assert!(found.0 == kind && found.1.contains(words), "{found:?}");
}

#[test]
fn every_type_is_spelled_as_in_a_bacpac() {
    let ran = convert("--to jsonl", file_of(samples::every_type()));
    assert!(ran.err.contains("0 warnings"), "{}", ran.err);
    let rows: Vec<Value> = ran.ok().lines().map(|line| line.parse().unwrap()).collect();
    for (column, _, expected) in EVERY_TYPE {
        let name = column.split(' ').next().unwrap();
        assert_eq!(
            [&rows[0][name], &rows[1][name]],
            [&expected.parse().unwrap(), &Value::Null],
            "{name}"
        );
    }
}

#[test]
fn xml_is_text_unless_it_is_kept() {
    let file = file_of(Table::new("T", "Doc xml", [vec![hex("DFFF01B004F0016100EF000001F801F7")]]));
    assert_eq!(convert("-c Doc=keep", &file).ok(), "Doc\n0xDFFF01B004F0016100EF000001F801F7\n");
    assert_eq!(convert("--encode", &file).ok(), "Doc\n<a/>\n");
    let script = convert("--to sql --create-table", &file).ok();
    assert!(script.contains("[Doc] xml") && script.contains("N'<a/>'"), "{script}");
    let kept = convert("--to sql --create-table -c Doc=keep", &file).ok();
    assert!(kept.contains("[Doc] varbinary(max)") && kept.contains("(0xDFFF01"), "{kept}");
    assert!(convert("--to postgres", &file).ok().contains("\n<a/>\n"));
    assert!(convert("--to postgres -c Doc=keep", &file).ok().contains("\"Doc\" bytea"));
}

#[test]
fn a_chain_gives_the_order_and_partitions_follow_each_other() {
    let mut table = numbered("T", 5000);
    let later = table.partitions[0].split_off(900);
    table.partitions.extend([Vec::new(), later]);
    let mut pages = build(&[table]);
    for protection in [Protection::Checksum, Protection::TornBits, Protection::None] {
        pages.protection = protection;
        assert_eq!(convert("", pages.file(1)).ok(), numbered_csv(5000));
    }
}

#[test]
fn only_live_rows_come_and_older_ones_get_their_defaults() {
    let ran = convert("", file_of(samples::altered()));
    assert!(ran.err.contains("0 warnings"), "{}", ran.err);
    assert_eq!(ran.ok(), "Id,Name,Later,Level\n1,old,,7\n2,new,20,8\n5,new,50,8\n");
}

#[test]
fn large_values_are_joined_before_they_are_decoded() {
    let repeats = [1, 900, 3000, 20_000];
    let file = file_of(samples::large(&repeats));
    let rows = repeats.map(|count| format!("{0},{0}\n", "aé😀".repeat(count)));
    assert_eq!(convert("", &file).ok(), format!("New,Old\n{},\n", rows.concat()));
    convert("--max-row-size 1", file_of(samples::large(&[80_000])))
        .fails(1, &["row 1", "Old", "--max-row-size"]);
}

#[test]
fn what_no_real_file_has_confirmed_is_read_with_a_warning() {
    let packed = convert("", file_of(samples::packed()));
    assert!(
        packed.err.contains("compressed rows") && packed.err.contains("1 warning"),
        "{}",
        packed.err
    );
    assert_eq!(
        packed.ok(),
        "Id,Price,Code,Name,Blob\n1,123.45,ab ,жук,0x070707\n0,,   ,more than 8,\n"
    );
    let sparse = convert("", file_of(samples::sparse()));
    assert!(
        sparse.err.contains("sparse columns") && sparse.err.contains("1 warning"),
        "{}",
        sparse.err
    );
    assert_eq!(sparse.ok(), "Id,Name,Size,Note\n1,a,5,b\n2,,,c\n3,d,,\n");
}

#[test]
fn text_follows_its_collation_and_an_unknown_one_is_not_guessed() {
    let mut table = Table::new("T", "Word varchar(9)", [vec![hex("E4E0")]]);
    table.columns[0].collation = 0xD015;
    assert_eq!(convert("", file_of(table.clone())).ok(), "Word\nда\n");
    table.columns[0].collation = 0xD07F;
    convert("", file_of(table.clone())).fails(1, &["row 1", "Word", "--encoding"]);
    assert_eq!(convert("--encoding 1253", file_of(table)).ok(), "Word\nδΰ\n");
}

#[test]
fn a_table_has_its_definition() {
    let columns = "Id int key identity; Twice int computed; Name nvarchar(9); Size int persisted";
    let mut table = Table::new("T", columns, [vec![int(20), text("abc"), int(3)]]);
    for (column, expression) in
        table.columns[1..].iter_mut().zip(["([Id]*(2))", "(N'é')", "(len([Name]))"])
    {
        column.expression = Some(expression.into());
    }
    let file = file_of(table);
    let listed: Value = sqltypes(&["tables", "--json"], &file).ok().parse().unwrap();
    assert_eq!(listed[0]["keys"], json!([{"kind": "primary", "name": "PK_T", "columns": ["Id"]}]));
    assert_eq!(listed[0]["columns"][1]["default"], "(N'é')");
    assert_eq!(
        listed[0]["computed_columns"][1],
        json!({"name": "Size", "expression": "(len([Name]))"})
    );
    let ran = convert("", &file);
    assert!(ran.err.contains("not stored: `Twice`\n"), "{}", ran.err);
    assert_eq!(ran.ok(), "Id,Name,Size\n20,abc,3\n");
    let database = DataFile::new(Cursor::new(file)).open().unwrap();
    let identity = database.tables()[0].columns()[0].identity().unwrap();
    assert_eq!(
        (database.name(), identity.seed, identity.step, identity.next),
        ("Shop", 20, 10, Some(100))
    );
}

/// The tables reach into the second PFS interval, into the second GAM interval, and into file 3.
pub(crate) fn far_tables() -> Pages {
    let starts = [("A", (1, PFS_INTERVAL - 8)), ("B", (1, GAM_INTERVAL - 8)), ("C", (3, 0))];
    let table = |(name, start)| {
        let mut table = numbered(name, 5000);
        table.start = Some(start);
        table
    };
    build(&starts.map(table))
}

// Other systems may fill the file's holes, which would take 4 GB.
#[cfg(target_os = "linux")]
#[test]
fn pages_are_found_past_the_first_intervals_and_in_other_files() {
    let (pages, folder) = (far_tables(), tempfile::tempdir().unwrap());
    let [primary, secondary] = [(1, "a.mdf"), (3, "b.ndf")].map(|(file, name)| {
        let path = folder.path().join(name);
        pages.write_file(file, fs::File::create(&path).unwrap()).unwrap();
        path.display().to_string()
    });
    for table in ["A", "B"] {
        assert_eq!(sqltypes(&["convert", &primary, "--table", table], "").ok(), numbered_csv(5000));
    }
    sqltypes(&["convert", &primary, "--table", "C"], "").fails(1, &["file 3", "--with"]);
    assert_eq!(
        sqltypes(&["convert", &primary, "--table", "C", "--with", &secondary], "").ok(),
        numbered_csv(5000)
    );
    sqltypes(&["tables", &secondary], "").fails(1, &["secondary data file", ".mdf"]);
    sqltypes(
        &["convert", &primary, "--table=C", "--with", &secondary, "-o", &secondary, "--to=csv"],
        "",
    )
    .fails(2, &["read with"]);
}

#[test]
fn a_table_that_we_cannot_read_is_named_and_leaves_the_others() {
    let mut columnstore = numbered("Facts", 1);
    columnstore.compression = 3;
    let mut in_memory = numbered("Fast", 0);
    in_memory.partitions.clear();
    let with = |name, column| Table::new(name, column, [vec![Cell::Null]]);
    let typed = [
        with("Files", "Body varbinary(max) filestream"),
        with("Docs", "Doc json"),
        with("Near", "Point vector"),
    ];
    let file =
        build(&[&[columnstore, in_memory, numbered("Good", 2)], &typed[..]].concat()).file(1);
    for (table, word) in [
        ("Facts", "columnstore"),
        ("Fast", "memory-optimized"),
        ("Files", "FILESTREAM"),
        ("Docs", "json"),
        ("Near", "vector"),
    ] {
        convert(&format!("--table {table}"), &file).fails(1, &[table, word, "BACPAC"]);
    }
    assert_eq!(convert("--table Good", &file).ok(), numbered_csv(2));
    let listed = sqltypes(&["tables"], &file);
    assert_eq!((listed.code, listed.out.matches("dbo.").count()), (Some(1), 6));
}

#[test]
fn a_file_that_was_in_use_is_read_only_on_request() {
    let mut pages = build(&[numbered("T", 2)]);
    pages.all.get_mut(&(1, 16)).unwrap().lsn = 6;
    assert_fault(&pages, ErrorKind::Malformed, "page (1:16) is newer");
    convert("", pages.file(1)).fails(1, &["in use", ".ldf", "--allow-inconsistent"]);
    let ran = convert("--allow-inconsistent", pages.file(1));
    assert!(ran.err.contains("never committed") && ran.err.contains("1 warning"), "{}", ran.err);
    assert_eq!(ran.ok(), numbered_csv(2));
}

#[test]
fn old_and_encrypted_databases_are_refused_by_name() {
    let mut old = build(&[numbered("T", 1)]);
    let mut encrypted = old.clone();
    old.all.get_mut(&(1, 9)).unwrap().overwrite(100, &539_u16.to_le_bytes());
    assert_fault(&old, ErrorKind::Unrepresentable, "SQL Server 2000");
    encrypted.all.get_mut(&(1, 2)).unwrap().overwrite(96, &[0xA7; 8096]);
    assert_fault(&encrypted, ErrorKind::Unrepresentable, "TDE");
}

#[test]
fn a_column_that_is_longer_than_any_type_is_damage() {
    let mut table = Table::new("T", "Code char(3)", []);
    table.columns[0].length = 30_000;
    assert_fault(&build(&[table]), ErrorKind::Malformed, "its column `Code` 30000 bytes");
}

#[test]
fn the_chain_the_count_and_the_sizes_are_checked() {
    let sound = build(&[numbered("T", 1000)]);
    for (next, words) in
        [((0, 0), "leaves out"), ((1, 17), "comes twice"), ((1, 9), "not the table's")]
    {
        let mut pages = sound.clone();
        pages.all.get_mut(&(1, 16)).unwrap().next = next;
        assert_fault(&pages, ErrorKind::Malformed, words);
    }
    let mut drifted = numbered("T", 3);
    drifted.drift = -1;
    assert_eq!(
        says("", file_of(drifted), &["3 rows, and the catalog counts 2", "1 warning"]),
        numbered_csv(3)
    );
    let mut short = build(&[samples::large(&[2000])]);
    let piece = short.of_kind(3)[0];
    short.all.get_mut(&piece).unwrap().overwrite(98, &100_u16.to_le_bytes());
    assert_fault(&short, ErrorKind::Malformed, "to have 8040 bytes");
}
