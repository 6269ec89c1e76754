//! PostGIS and ltree read the golden values, and give them back.

use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::{Row, golden};

use crate::cluster::Cluster;

/// Converts the rows' bytes, loads them with `\copy`, and gives back each row's `expressions`.
fn load(
    cluster: &Cluster,
    rows: &[&Row],
    conversion: &str,
    column_type: &str,
    expressions: &str,
) -> Vec<Vec<String>> {
    let export: String =
        rows.iter().zip(0..).map(|(row, id)| format!("{id},0x{}\n", row.text("hex"))).collect();
    let csv = sqltypes(&["convert", "--column", &format!("2={conversion}")], export).ok();
    cluster.sql(&format!("DROP TABLE IF EXISTS t; CREATE TABLE t (id int, v {column_type})"), "");
    cluster.sql("\\copy t FROM pstdin CSV", &csv);
    let found = cluster.sql(&format!("SELECT {expressions} FROM t ORDER BY id"), "");
    assert_eq!(found.lines().count(), rows.len());
    found.lines().map(|line| line.split('|').map(String::from).collect()).collect()
}

fn spatial(cluster: &Cluster, sql_type: &str) {
    let all = golden("spatial.jsonl");
    let rows: Vec<_> =
        all.iter().filter(|row| row.has("origin") && row.text("type") == sql_type).collect();
    let found = load(
        cluster,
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
    let found = load(cluster, &rows, "hierarchyid:ltree", "ltree", "to_json(v::text), nlevel(v)");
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
