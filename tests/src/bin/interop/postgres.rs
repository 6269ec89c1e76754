//! PostgreSQL with PostGIS and ltree, in a temporary cluster on a local socket.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sqltypes_tests::command::{run, sqltypes};
use sqltypes_tests::vectors::{Row, golden};
use tempfile::TempDir;

struct Cluster {
    folder: TempDir,
    programs: PathBuf,
    /// PostgreSQL does not run as root.
    is_root: bool,
}

impl Cluster {
    fn start() -> Self {
        let versions = fs::read_dir("/usr/lib/postgresql").expect("Debian's PostgreSQL").flatten();
        let programs = versions
            .map(|version| version.path().join("bin"))
            .filter(|it| it.join("initdb").exists())
            .max();
        let is_root = run(Command::new("id").arg("-u"), b"").ok().trim() == "0";
        let cluster = Self {
            folder: tempfile::tempdir().expect("a scratch folder"),
            programs: programs.expect("initdb"),
            is_root,
        };
        if is_root {
            run(Command::new("chown").arg("postgres").arg(cluster.path()), b"").ok();
        }
        run(
            cluster.program("initdb").args([
                "-D",
                "data",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync",
            ]),
            b"",
        )
        .ok();
        let options = format!("-c listen_addresses= -k {}", cluster.path().display());
        run(
            cluster
                .program("pg_ctl")
                .args(["-D", "data", "-l", "log", "-w", "-o", &options, "start"]),
            b"",
        )
        .ok();
        cluster
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn program(&self, name: &str) -> Command {
        let mut command = Command::new(if self.is_root { "runuser" } else { "env" });
        if self.is_root {
            command.args(["-u", "postgres", "--"]);
        }
        command.arg(self.programs.join(name)).current_dir(self.path());
        command
    }

    fn sql(&self, statement: &str, input: &str) -> String {
        let mut psql = self.program("psql");
        run(
            psql.args(["-XqAt", "-d", "postgres", "-c", statement, "-h"]).arg(self.path()),
            input.as_bytes(),
        )
        .ok()
    }

    /// Converts the rows' bytes, loads them with `\copy`, and gives back each row's `expressions`.
    fn load(
        &self,
        rows: &[&Row],
        conversion: &str,
        column_type: &str,
        expressions: &str,
    ) -> Vec<Vec<String>> {
        let export: String =
            rows.iter().zip(0..).map(|(row, id)| format!("{id},0x{}\n", row.text("hex"))).collect();
        let csv = sqltypes(&["convert", "--column", &format!("2={conversion}")], export).ok();
        self.sql(&format!("DROP TABLE IF EXISTS t; CREATE TABLE t (id int, v {column_type})"), "");
        self.sql("\\copy t FROM pstdin CSV", &csv);
        let found = self.sql(&format!("SELECT {expressions} FROM t ORDER BY id"), "");
        assert_eq!(found.lines().count(), rows.len());
        found.lines().map(|line| line.split('|').map(String::from).collect()).collect()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        run(self.program("pg_ctl").args(["-D", "data", "-m", "immediate", "stop"]), b"");
    }
}

fn spatial(cluster: &Cluster, sql_type: &str) {
    let all = golden("spatial.jsonl");
    let rows: Vec<_> =
        all.iter().filter(|row| row.has("origin") && row.text("type") == sql_type).collect();
    let found = cluster.load(
        &rows,
        &format!("{sql_type}:ewkb"),
        "geometry",
        "encode(ST_AsEWKB(v, 'XDR'), 'hex'), ST_SRID(v)",
    );
    let back: String = found.iter().map(|row| format!("{}\n", row[0])).collect();
    let bytes = sqltypes(&["encode", sql_type], back).ok();
    let texts = sqltypes(&["decode", sql_type, "--to", "mssql-wkt"], bytes).ok();
    for ((row, text), found) in rows.iter().zip(texts.lines()).zip(&found) {
        assert_eq!(
            (text, &found[1]),
            (row.text("text"), &row.0["srid"].to_string()),
            "{}",
            row.name()
        );
    }
    let curved = rows.iter().filter(|row| row.text("text").contains("CIRCULAR")).count();
    assert!(curved > 0);
    println!(
        "PostGIS loads and gives back {} {sql_type} values, {curved} of them with arcs",
        rows.len()
    );
}

fn ltree(cluster: &Cluster) {
    let all = golden("hierarchyid.jsonl");
    let rows: Vec<_> = all.iter().filter(|row| !row.has("error")).collect();
    let found = cluster.load(&rows, "hierarchyid:ltree", "ltree", "to_json(v::text), nlevel(v)");
    let back: String = found.iter().map(|row| format!("{}\n", row[0])).collect();
    let bytes = sqltypes(&["encode", "hierarchyid", "--from", "ltree", "--jsonl"], back).ok();
    for ((row, line), found) in rows.iter().zip(bytes.lines()).zip(&found) {
        assert_eq!(line, format!("{{\"ok\": \"0x{}\"}}", row.text("hex")));
        assert_eq!(found[1], (row.text("path").matches('/').count() - 1).to_string());
    }
    println!("ltree loads and gives back {} paths", rows.len());
}

pub(crate) fn check() {
    let cluster = Cluster::start();
    cluster.sql("CREATE EXTENSION postgis; CREATE EXTENSION ltree", "");
    spatial(&cluster, "geometry");
    spatial(&cluster, "geography");
    ltree(&cluster);
}
