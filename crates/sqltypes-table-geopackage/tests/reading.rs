//! Databases that SQLite itself has made.

use std::path::Path;
use std::sync::{Arc, Mutex};

use rusqlite::Connection;
use sqltypes::{ErrorKind, Result};
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::limits::{Limits, MIB};
use sqltypes_table_batch::needs::{Reading, Typing};
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::{Opening, TableFile};
use sqltypes_table_geopackage::{GeoPackage, LayerSettings, Layers};

/// Makes a database that lists one table, `t`, and leaves it open.
fn create(path: &Path, sql: &str) -> Connection {
    let database = Connection::open(path).unwrap();
    let contents = "CREATE TABLE gpkg_contents (table_name, data_type); INSERT INTO gpkg_contents VALUES ('t', 'attributes');";
    database.execute_batch(&format!("{contents} {sql}")).unwrap();
    database
}

/// The first column of `t`, as an output with types gets it, and all that was said.
fn read(path: &Path) -> Result<(Vec<String>, String)> {
    let said = Arc::new(Mutex::new(String::new()));
    let heard = said.clone();
    let listener = move |notice: &Notice| *heard.lock().unwrap() += &notice.to_string();
    let reporter = Reporter::new(Arc::new(listener), None);
    let limits = Limits { sample_bytes: MIB, max_row_bytes: MIB, max_expansion: 1 };
    let mut input = Input::from(path);
    let mut layers =
        Layers::read(&mut input, LayerSettings { times_as_text: false, limits }, &reporter)?;
    let reading = Reading { typing: Typing::Arrow, ..Reading::default() };
    let opening = Opening { table: Default::default(), reading, reporter: reporter.clone() };
    let mut pieces = layers.source(0, &mut input, opening)?.pieces;
    let mut texts = Vec::new();
    while let Some(job) = pieces.next()? {
        let batch = job()?;
        let cells = batch.cells()?;
        texts.extend((0..batch.rows).map(|row| cells[0].text(row).to_owned()));
        batch.remarks.iter().for_each(|(_, notice)| reporter.tell(notice));
    }
    Ok((texts, said.lock().unwrap().clone()))
}

fn read_made(sql: &str) -> Result<(Vec<String>, String)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("made.gpkg");
    drop(create(&path, sql));
    read(&path)
}

#[test]
fn gdals_older_times_are_read_and_a_missing_zone_is_told() {
    let with_time = |time| {
        read_made(&format!("CREATE TABLE t (a DATETIME); INSERT INTO t VALUES ('{time}')")).unwrap()
    };
    assert_eq!(
        with_time("2017/06/30 12:00:00+02"),
        (vec!["2017-06-30T12:00:00+02:00".into()], String::new())
    );
    assert!(with_time("2017-06-30T12:00:00").1.contains("no zone"));
}

#[test]
fn a_table_that_is_not_listed_is_told() {
    assert!(read_made("CREATE TABLE t (a); CREATE TABLE extra (b)").unwrap().1.contains("`extra`"));
}

#[test]
fn a_view_is_read_only_if_it_ends() {
    let counting = |inner: &str, outer: &str| {
        read_made(&format!(
            "CREATE VIEW t AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c {inner}) SELECT n FROM c {outer}"
        ))
    };
    assert_eq!(counting("WHERE n < 3", "").unwrap().0, ["1", "2", "3"]);
    assert_eq!(counting("", "WHERE n < 0").unwrap_err().kind(), ErrorKind::Limit);
}

#[cfg(unix)]
#[test]
fn the_log_of_an_open_file_is_read_and_respected_through_a_link() {
    let folder = tempfile::tempdir().unwrap();
    let [path, link] = ["open.gpkg", "link.gpkg"].map(|name| folder.path().join(name));
    let _open = create(
        &path,
        "CREATE TABLE t (a TEXT); PRAGMA journal_mode = WAL; INSERT INTO t VALUES ('new')",
    );
    std::os::unix::fs::symlink(&path, &link).unwrap();
    for name in [&path, &link] {
        assert_eq!(read(name).unwrap().0, ["new"]);
        let out = OutputFile::create(name.into(), None).unwrap();
        let error = GeoPackage::new(out, Reporter::default()).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert!(error.to_string().contains("open.gpkg-wal"), "{error}");
    }
}
